//! Where records meet at all, which rules out most of them for a rule before any value is read.

use super::Meet;
use super::timing::Outline;

pub struct Junctions {
    /// For each node, how many records it opened, and how many it received from another.
    ends: Vec<[u32; 2]>,
    records: u32,
    has_loops: bool,
}

impl Junctions {
    pub fn of(outlines: &[Outline], nodes: usize) -> Junctions {
        let mut ends = vec![[0; 2]; nodes];
        for record in outlines {
            ends[record.from.index()][0] += 1;
            ends[record.to.index()][1] += u32::from(record.to != record.from);
        }
        Junctions {
            ends,
            records: outlines.len() as u32,
            has_loops: outlines.iter().any(|record| record.from == record.to),
        }
    }

    /// False only if no record meets this one in that way.
    pub fn may_meet(&self, record: &Outline, meet: Option<Meet>, is_left: bool) -> bool {
        let (from, to) = (self.ends[record.from.index()], self.ends[record.to.index()]);
        match meet {
            None | Some(Meet::Anywhere) => true,
            Some(Meet::Onward) if is_left => to[0] > 0,
            // A node that talks to itself is left to the matching.
            Some(Meet::Onward) => from[1] > 0 || self.has_loops,
            // A capture that was taken at one node has that node in every record.
            Some(Meet::Never) => from[0] + from[1] < self.records && to[0] + to[1] < self.records,
        }
    }
}
