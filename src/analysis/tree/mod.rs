//! Message-sequence trees: the outline of one call, and the prefix tree of many.

mod compare;
mod end_to_end;
mod grow;
pub mod outline;
mod recipe;
mod rules;
mod sequences;
mod transactions;

pub use compare::Side;
pub use end_to_end::once_end_to_end;
pub use recipe::{By, Operator, Path, Recipe, Sampling};
pub use sequences::Sequences;
pub use transactions::{Transaction, transactions};

use std::ops::Range;
use std::sync::Arc;

use crate::base::row_id;
use crate::base::time::Span;
use crate::index::MessageId;
use crate::protocol::Tone;
use crate::record::CallId;
use sequences::{Step, SymbolId};

row_id! {
    /// A node's place in its tree. A parent comes before its children.
    BranchId
}

pub struct Tree {
    sequences: Arc<Sequences>,
    branches: Vec<Branch>,
    /// Those of one node lie together.
    visits: Vec<Visit>,
    /// For each operator of the recipe, the node that it acts on, if the tree has it.
    places: Vec<Option<BranchId>>,
}

/// A node, with the branch that leads to it.
pub struct Branch {
    symbol: SymbolId,
    pub parent: Option<BranchId>,
    /// The length of its path.
    pub depth: usize,
    /// The thickest first.
    pub children: Vec<BranchId>,
    /// Of each side of a comparison. With none, all count on the first.
    pub counts: [usize; 2],
    /// Of the time from the parent.
    pub median: Option<Span>,
    /// Some of its sequences go on below the depth that was asked for.
    pub is_cut: bool,
    visits: Range<usize>,
}

/// One sequence passing through one node. Both are places among the steps of all sequences.
#[derive(Clone, Copy)]
struct Visit {
    step: u32,
    /// The step that it had at the parent.
    before: u32,
    goes_on: bool,
}

impl Tree {
    /// The node above the first symbols. It has none of its own, and counts every sequence.
    pub const TOP: BranchId = BranchId::at(0);

    pub fn len(&self) -> usize {
        self.branches.len()
    }

    pub fn sequences(&self) -> &Sequences {
        &self.sequences
    }

    pub fn symbol(&self, id: BranchId) -> &str {
        self.sequences.text(self[id].symbol)
    }

    pub fn tone(&self, id: BranchId) -> Tone {
        self.sequences.tone(self[id].symbol)
    }

    pub fn path(&self, id: BranchId) -> Path {
        let upwards = std::iter::successors(Some(id), |&id| self[id].parent).take(self[id].depth);
        let mut path: Path = upwards.map(|id| self.symbol(id).to_owned()).collect();
        path.reverse();
        path
    }

    pub fn find(&self, path: &[String]) -> Option<BranchId> {
        path.iter().try_fold(Tree::TOP, |id, symbol| {
            self[id].children.iter().copied().find(|&child| self.symbol(child) == symbol)
        })
    }

    /// Of its parent, from 0 to 1.
    pub fn share(&self, id: BranchId) -> f64 {
        self[id].parent.map_or(1.0, |parent| self[id].count() as f64 / self[parent].count() as f64)
    }

    /// Every node below `id`, each before its children.
    pub fn below(&self, id: BranchId) -> impl Iterator<Item = BranchId> {
        let mut due: Vec<BranchId> = self[id].children.iter().rev().copied().collect();
        std::iter::from_fn(move || due.pop().inspect(|&id| due.extend(self[id].children.iter().rev())))
    }

    /// The message that each of the node's sequences has there, and its call.
    pub fn messages(&self, id: BranchId) -> impl Iterator<Item = (MessageId, CallId)> {
        self.visits_of(id).iter().map(|visit| self.step(visit.step).place())
    }

    /// The same, of the sequences that go on from the node, or else of those that end there.
    pub fn messages_that(&self, id: BranchId, go_on: bool) -> impl Iterator<Item = (MessageId, CallId)> {
        self.visits_of(id).iter().filter(move |visit| visit.goes_on == go_on).map(|visit| self.step(visit.step).place())
    }

    /// In the order of `messages`.
    pub fn sides(&self, id: BranchId) -> impl Iterator<Item = Side> {
        self.visits_of(id).iter().map(|visit| self.step(visit.step).side)
    }

    /// How many sequences of each side end at the node.
    pub fn ending(&self, id: BranchId) -> [usize; 2] {
        self.count_sides(self.visits_of(id).iter().filter(|visit| !visit.goes_on))
    }

    /// The node's message in the first of its sequences.
    pub fn example(&self, id: BranchId) -> Option<MessageId> {
        self.messages(id).next().map(|(message, _)| message)
    }

    /// The time from the parent in each sequence, in the order of `messages`. A first symbol has none.
    pub fn delays(&self, id: BranchId) -> impl Iterator<Item = Span> {
        let visits = if self[id].depth > 1 { self.visits_of(id) } else { &[] };
        visits.iter().map(|visit| (self.step(visit.step).time - self.step(visit.before).time).abs())
    }

    /// The node that the recipe's operator acts on. Root, reverse and compare act on the top.
    pub fn place_of(&self, operator: usize) -> Option<BranchId> {
        *self.places.get(operator)?
    }

    /// Why an operator, which has this place in the recipe, finds nothing to act on.
    pub fn why_idle(&self, place: usize, operator: &Operator) -> Option<String> {
        let symbols = match operator {
            Operator::Root { symbol } | Operator::Skip { symbol, .. } | Operator::SkipFrom { symbol, .. } => {
                std::slice::from_ref(symbol)
            }
            Operator::KeepOnly { symbols, .. } => symbols,
            _ => &[],
        };
        let absent = symbols.iter().find(|symbol| self.sequences.id(symbol).is_none());
        let no_node = || self.place_of(place).is_none().then(|| "the tree has no such node".to_owned());
        absent.map(|symbol| format!("no message is {symbol}")).or_else(no_node)
    }

    fn visits_of(&self, id: BranchId) -> &[Visit] {
        &self.visits[self[id].visits.clone()]
    }

    fn step(&self, place: u32) -> &Step {
        &self.sequences.steps[place as usize]
    }

    fn count_sides<'a>(&self, visits: impl Iterator<Item = &'a Visit>) -> [usize; 2] {
        let mut counts = [0; 2];
        visits.for_each(|visit| counts[self.step(visit.step).side as usize] += 1);
        counts
    }
}

impl Branch {
    pub fn count(&self) -> usize {
        self.counts[0] + self.counts[1]
    }
}

impl std::ops::Index<BranchId> for Tree {
    type Output = Branch;

    fn index(&self, id: BranchId) -> &Branch {
        &self.branches[id.index()]
    }
}

#[cfg(test)]
mod tests;
