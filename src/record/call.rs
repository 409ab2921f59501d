//! Calls: the records that belong together, and how they went as a whole.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::{Course, Joins, Outcome, Record, RecordId};
use crate::base::row_id;

row_id! {
    /// A call's place in the order of start times.
    CallId
}

#[derive(Clone)]
pub struct Call {
    /// In the order of their first messages.
    pub records: SmallVec<[RecordId; 4]>,
    /// The record on which the caller opened the call, or the nearest to it in the capture.
    pub first_leg: RecordId,
    pub course: Course,
}

/// Every call, and the call of every record.
#[derive(Clone)]
pub struct Calls {
    pub all: Vec<Call>,
    pub of_record: Vec<CallId>,
}

impl Calls {
    /// The connected groups of records.
    pub fn gather(records: &[Record], joins: &Joins) -> Calls {
        let mut groups = UnionFind::<u32>::new(records.len());
        for (at, record) in records.iter().enumerate() {
            groups.union(record.first_of_call.index() as u32, at as u32);
        }
        for link in joins.links() {
            groups.union(link.left.index() as u32, link.right.index() as u32);
        }
        let (mut all, mut of_record) = (Vec::new(), Vec::with_capacity(records.len()));
        let mut of_group: Vec<Option<CallId>> = vec![None; records.len()];
        for (at, group) in groups.into_labeling().into_iter().enumerate() {
            let call = *of_group[group as usize].get_or_insert_with(|| {
                all.push(Call { records: SmallVec::new(), first_leg: RecordId::at(at), course: Course::default() });
                CallId::at(all.len() - 1)
            });
            all[call.index()].records.push(RecordId::at(at));
            of_record.push(call);
        }
        all.iter_mut().for_each(|call| call.judge(records));
        Calls { all, of_record }
    }
}

impl Call {
    fn judge(&mut self, records: &[Record]) {
        let all = || self.records.iter().map(|id| &records[id.index()]);
        let rank = |record: &Record| (record.course.kind, record.course.outcome == Outcome::Partial);
        let Some(leg) = all().min_by_key(|record| rank(record)).map(|record| record.first_of_call) else { return };
        // Clocks of several capture points can disagree; the number of hops cannot. Each leg counts them anew.
        let of_leg = self.records.iter().copied().filter(|id| records[id.index()].first_of_call == leg);
        let first_leg =
            of_leg.min_by_key(|id| (rank(&records[id.index()]), records[id.index()].hops_before)).unwrap_or(leg);
        let first = &records[first_leg.index()];
        let is_callers = |record: &&Record| {
            record.from == first.from
                && record.course.kind == first.course.kind
                && record.hops_before == first.hops_before
        };
        let decisive = all().filter(is_callers).max_by_key(|record| precedence(&record.course)).unwrap_or(first);
        let Course { outcome, verdict, answered, released, .. } = decisive.course;
        let mut course = Course { outcome, verdict, answered, released, messages: 0, ..first.course };
        if course.released.is_none() {
            // The caller's leg ends at a node that left the path, and the release took another hop.
            let alike = all().filter(|record| record.first_of_call == leg || record.course.kind == course.kind);
            course.released =
                alike.filter_map(|record| record.course.released).filter(|&time| Some(time) >= answered).min();
        }
        for Record { course: leg, protocol, .. } in all() {
            (course.start, course.end) = (course.start.min(leg.start), course.end.max(leg.end));
            course.messages += leg.messages;
            // The subscriber of a Diameter session can be either party.
            if !protocol.has_numbers() {
                continue;
            }
            course.called = course.called.or(leg.called);
            let is_known = !leg.caller.is_empty() && !leg.caller_is_anonymous && leg.outcome != Outcome::Partial;
            if is_known && (course.caller_is_anonymous || course.caller.is_empty()) {
                (course.caller, course.caller_is_anonymous) = (leg.caller, false);
            }
        }
        (self.first_leg, self.course) = (first_leg, course);
    }
}

/// Of a caller's forks and tries, one that succeeded decides; failing that, the one where something happened last.
fn precedence(course: &Course) -> impl Ord + use<> {
    let first_success = course.answered.map(std::cmp::Reverse);
    (first_success, course.outcome != Outcome::Partial, course.verdict.map_or(course.start, |verdict| verdict.time))
}
