//! What a rule says, and what can be wrong with it.

use std::sync::Arc;

use regex::Regex;

use super::table::Table;
use crate::base::time::Span;
use crate::protocol::ProtocolId;
use crate::query::{Field, Filter, Messages};

pub const DEFAULT_MARGIN: Span = Span::from_millis(1);

/// Links two records that are of its protocols, start within its window, and agree on all its pairs.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub name: String,
    pub about: String,
    pub is_enabled: bool,
    pub is_certain: bool,
    /// The left and the right.
    pub sides: [Side; 2],
    pub pairs: Vec<Pair>,
    pub window: Option<Span>,
    pub pick: Pick,
    /// A second candidate that is no more than this further away is as good as the nearest.
    pub margin: Span,
    pub meet: Option<Meet>,
    /// The right record starts no earlier than the left.
    pub ordered: bool,
    pub overlap: bool,
    /// The right record starts while a request of the left one waits for its answer.
    pub waiting: bool,
    /// The values name one call. One that is seen to open several joins nothing.
    pub unique: bool,
    /// The right record serves the left one's call, and never leads to another.
    pub attach: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub protocol: ProtocolId,
    pub filter: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pair {
    pub operands: [Operand; 2],
    pub comparison: Comparison,
    pub is_optional: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Operand {
    pub field: String,
    /// A regular expression whose first group is compared, or nothing.
    pub extract: String,
    pub messages: Messages,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Comparison {
    #[default]
    Equal,
    Suffix {
        digits: usize,
    },
    Prefix {
        chars: usize,
    },
    WithinPercent(f64),
    WithinAmount(f64),
    Table(Arc<Table>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pick {
    #[default]
    All,
    Nearest,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Meet {
    /// They have a node in common.
    Anywhere,
    /// The right record starts later, from the node that the left one went to.
    Onward,
    /// They have no node in common.
    Never,
}

impl Rule {
    pub fn new(name: String, protocols: [ProtocolId; 2]) -> Rule {
        Rule {
            name,
            about: String::new(),
            is_enabled: true,
            is_certain: true,
            sides: protocols.map(|protocol| Side { protocol, filter: String::new() }),
            pairs: Vec::new(),
            window: None,
            pick: Pick::All,
            margin: DEFAULT_MARGIN,
            meet: None,
            ordered: false,
            overlap: false,
            waiting: false,
            unique: false,
            attach: false,
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = (ProtocolId, &Operand)> + Clone {
        self.pairs.iter().flat_map(|pair| self.sides.iter().map(|side| side.protocol).zip(&pair.operands))
    }

    pub fn is_ordered(&self) -> bool {
        self.ordered || self.waiting || self.meet == Some(Meet::Onward)
    }

    /// Whether it says the same with its sides swapped.
    pub fn is_symmetric(&self) -> bool {
        let is_even =
            |pair: &Pair| pair.operands[0] == pair.operands[1] && !matches!(pair.comparison, Comparison::Table(_));
        self.sides[0] == self.sides[1] && self.pairs.iter().all(is_even) && !self.is_ordered() && !self.attach
    }

    /// The first thing that keeps it from working, as a sentence.
    pub fn mistake(&self) -> Option<String> {
        let of_pairs = || self.operands().find_map(|(protocol, operand)| operand.mistake(protocol));
        self.sides.iter().find_map(Side::mistake).or_else(of_pairs)
    }
}

impl Side {
    pub fn mistake(&self) -> Option<String> {
        Filter::parse(&self.filter).err().map(|error| format!("In the filter: {error}"))
    }
}

impl Pair {
    pub fn of(left: &str, right: &str, comparison: Comparison) -> Pair {
        Pair { operands: [left, right].map(Operand::of), comparison, is_optional: false }
    }

    /// `sip.called ~ isup.called`
    pub fn title(&self) -> String {
        let [left, right] = self.operands.each_ref().map(|operand| &operand.field);
        let fields = if left == right { left.clone() } else { format!("{left} and {right}") };
        let is_extracted = self.operands.iter().any(|operand| !operand.extract.is_empty());
        let fields = if is_extracted { format!("part of {fields}") } else { fields };
        match &self.comparison {
            Comparison::Equal => fields,
            Comparison::Suffix { digits } => format!("{fields}, last {digits} digits"),
            Comparison::Prefix { chars } => format!("{fields}, first {chars} characters"),
            Comparison::WithinPercent(percent) => format!("{fields}, within {percent} %"),
            Comparison::WithinAmount(amount) => format!("{fields}, within {amount}"),
            Comparison::Table(_) => format!("{fields}, by table"),
        }
    }
}

impl Operand {
    pub fn of(field: &str) -> Operand {
        Operand { field: field.to_owned(), ..Operand::default() }
    }

    pub fn mistake(&self, protocol: ProtocolId) -> Option<String> {
        let name = &self.field;
        if !Field::named(name).is_some_and(|field| field.is_of(protocol) && !name.ends_with('*')) {
            let nearest = nearest_field(name, protocol).map(|field| format!(" Did you mean {field}?"));
            return Some(format!(
                "{} records have no field \"{name}\".{}",
                protocol.title(),
                nearest.unwrap_or_default()
            ));
        } else if self.extract.is_empty() {
            return None;
        }
        match Regex::new(&self.extract).map(|pattern| pattern.captures_len()) {
            Ok(2..) => None,
            Ok(_) => Some(format!("The expression {} needs a group in brackets: the part to compare.", self.extract)),
            Err(error) => {
                let error = error.to_string();
                let reason = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
                Some(format!("{} is no regular expression: {}.", self.extract, reason.trim_end_matches('.')))
            }
        }
    }
}

/// A family such as `sip.header.*` is offered with the end of the mistyped name.
fn nearest_field(name: &str, protocol: ProtocolId) -> Option<String> {
    let (name, fields) = (name.to_lowercase(), crate::query::all_fields().iter());
    let spelled = fields.filter(|field| field.is_of(protocol)).filter_map(|field| match field.name.strip_suffix('*') {
        Some(stem) => Some(format!("{stem}{}", name.splitn(3, '.').nth(2).filter(|end| *end != "*")?)),
        None => Some(field.name.clone()),
    });
    let scored = spelled.map(|field| (strsim::normalized_damerau_levenshtein(&name, &field), field));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 0.4).map(|best| best.1)
}
