//! Calls while they are being put together.

use petgraph::unionfind::UnionFind;

use super::matches::CROWD;
use super::timing::Outline;
use crate::protocol::Kind;
use crate::record::RecordId;

/// Stands for a group, until that is joined to another.
pub type Group = u32;

pub struct Groups<'a> {
    outlines: &'a [Outline],
    sets: UnionFind<Group>,
    /// The members of each group, as a ring.
    next: Vec<RecordId>,
    /// Records that the user has parted.
    apart: Vec<[RecordId; 2]>,
}

impl<'a> Groups<'a> {
    /// Each leg is a group.
    pub fn new(outlines: &'a [Outline], apart: Vec<[RecordId; 2]>) -> Groups<'a> {
        let (sets, next) = (UnionFind::new(outlines.len()), (0..outlines.len()).map(RecordId::at).collect());
        let mut groups = Groups { outlines, sets, next, apart: Vec::new() };
        outlines.iter().enumerate().for_each(|(at, record)| _ = groups.join(record.leg, RecordId::at(at)));
        Groups { apart, ..groups }
    }

    pub fn of(&self, record: RecordId) -> Group {
        self.sets.find(record.index() as Group)
    }

    pub fn are_one(&self, a: RecordId, b: RecordId) -> bool {
        self.of(a) == self.of(b)
    }

    /// Returns whether they are one now, which they are not if that would undo a parting.
    pub fn join(&mut self, a: RecordId, b: RecordId) -> bool {
        let (first, second) = (self.of(a), self.of(b));
        if first == second {
            return true;
        } else if self.apart.iter().any(|pair| [[first, second], [second, first]].contains(&pair.map(|id| self.of(id))))
        {
            return false;
        }
        self.sets.union(first, second);
        self.next.swap(a.index(), b.index());
        true
    }

    /// Whether both groups hold an opening request from one node to another. A call takes each hop once.
    pub fn repeat_a_hop(&self, a: RecordId, b: RecordId) -> bool {
        let hop = |record: &Outline| (record.protocol, record.from, record.to);
        self.openings(a).any(|ours| self.openings(b).any(|theirs| hop(ours) == hop(theirs)))
    }

    /// Whether the record's group already shows how the call came to the record's sender.
    pub fn has_arrival(&self, id: RecordId) -> bool {
        let record = &self.outlines[id.index()];
        self.openings(id).any(|other| other.to == record.from && other.start < record.start)
    }

    fn openings(&self, first: RecordId) -> impl Iterator<Item = &Outline> {
        let ring =
            std::iter::successors(Some(first), move |at| Some(self.next[at.index()]).filter(|&next| next != first));
        let members = ring.take(CROWD).map(|id| &self.outlines[id.index()]);
        members.filter(|record| record.kind == Kind::Call && !record.is_partial)
    }
}
