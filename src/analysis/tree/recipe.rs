//! What the user has asked of the tree. Nodes are named by their symbols, so a recipe fits any capture.

use std::mem::discriminant;

use serde::{Deserialize, Serialize};

/// The symbols from the top of the tree down to a node. With none, it is the top itself.
pub type Path = Vec<String>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Recipe {
    pub by: By,
    pub retransmissions: bool,
    /// The longest path.
    pub depth: usize,
    /// The oldest first. Each names nodes as the tree had them when it was added.
    pub operators: Vec<Operator>,
}

/// What there is one sequence for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum By {
    /// One conversation on one hop
    #[default]
    Record,
    /// A whole call, with each message once from end to end
    Call,
    /// All the calls that one number or user opened
    Subscriber,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "operator")]
pub enum Operator {
    /// Every occurrence starts a sequence.
    Root {
        symbol: String,
    },
    Reverse,
    /// Drops `symbol` where it comes straight after the node.
    Skip {
        after: Path,
        symbol: String,
    },
    /// Drops `symbol` in all that follows the node.
    SkipFrom {
        after: Path,
        symbol: String,
    },
    /// Drops every other symbol in all that follows the node.
    KeepOnly {
        after: Path,
        symbols: Vec<String>,
    },
    Timing {
        at: Path,
    },
    Compare {
        filters: [String; 2],
    },
}

/// The part of a recipe that decides the sequences, which the other operators only walk.
#[derive(Clone, PartialEq)]
pub struct Sampling {
    pub by: By,
    pub retransmissions: bool,
    pub compared: Option<[String; 2]>,
}

impl Default for Recipe {
    fn default() -> Recipe {
        Recipe { by: By::default(), retransmissions: false, depth: 100, operators: Vec::new() }
    }
}

impl Recipe {
    /// An operator takes the place of one that it would contradict or repeat.
    pub fn add(&mut self, new: Operator) {
        self.operators.retain(|old| match (old, &new) {
            (Operator::KeepOnly { after: a, .. }, Operator::KeepOnly { after: b, .. }) => a != b,
            (Operator::Root { .. } | Operator::Compare { .. }, _) => discriminant(old) != discriminant(&new),
            _ => *old != new,
        });
        self.operators.push(new);
    }

    pub fn root(&self) -> Option<&str> {
        self.operators.iter().rev().find_map(|operator| match operator {
            Operator::Root { symbol } => Some(symbol.as_str()),
            _ => None,
        })
    }

    pub fn is_reversed(&self) -> bool {
        self.operators.contains(&Operator::Reverse)
    }

    pub fn sampling(&self) -> Sampling {
        let compared = self.operators.iter().rev().find_map(|operator| match operator {
            Operator::Compare { filters } => Some(filters.clone()),
            _ => None,
        });
        Sampling { by: self.by, retransmissions: self.retransmissions, compared }
    }
}

impl By {
    pub const ALL: [By; 3] = [By::Record, By::Call, By::Subscriber];

    pub fn name(self) -> &'static str {
        match self {
            By::Record => "record",
            By::Call => "call",
            By::Subscriber => "subscriber",
        }
    }
}

impl std::fmt::Display for Operator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let place = |path: &Path| if path.is_empty() { "the start".to_owned() } else { path.join(" → ") };
        match self {
            Operator::Root { symbol } => write!(f, "Root at {symbol}"),
            Operator::Reverse => write!(f, "Reverse"),
            Operator::Skip { after, symbol } if after.is_empty() => write!(f, "Skip {symbol} at the start"),
            Operator::Skip { after, symbol } => write!(f, "Skip {symbol} after {}", place(after)),
            Operator::SkipFrom { after, symbol } if after.is_empty() => write!(f, "Skip {symbol} everywhere"),
            Operator::SkipFrom { after, symbol } => write!(f, "Skip every {symbol} after {}", place(after)),
            Operator::KeepOnly { after, symbols } if after.is_empty() => write!(f, "Keep only {}", symbols.join(", ")),
            Operator::KeepOnly { after, symbols } => {
                write!(f, "Keep only {} after {}", symbols.join(", "), place(after))
            }
            Operator::Timing { at } => match at.split_last() {
                Some((symbol, before)) => write!(f, "Timing of {symbol} after {}", place(&before.to_vec())),
                None => write!(f, "Timing"),
            },
            Operator::Compare { filters } => {
                let [a, b] = filters.each_ref().map(|text| if text.is_empty() { "all" } else { text });
                write!(f, "Compare {a} with {b}")
            }
        }
    }
}
