//! Calls: the records that belong together, and how they went as a whole.

use smallvec::SmallVec;

use super::{Course, Outcome, Record, RecordId};
use crate::base::row_id;

row_id! {
    /// A call's place in the order of start times.
    CallId
}

pub struct Call {
    /// In the order of their first messages.
    pub records: SmallVec<[RecordId; 4]>,
    /// The record on which the caller opened the call, or the nearest to it in the capture.
    pub first_leg: RecordId,
    pub course: Course,
}

pub fn gather(records: &mut [Record]) -> Vec<Call> {
    let mut members: Vec<SmallVec<[RecordId; 4]>> = Vec::new();
    for id in (0..records.len()).map(RecordId::at) {
        let first = records[id.index()].first_of_call;
        if first == id {
            members.push(SmallVec::new());
        }
        let call = if first == id { CallId::at(members.len() - 1) } else { records[first.index()].call };
        records[id.index()].call = call;
        members[call.index()].push(id);
    }
    members.into_iter().filter_map(|members| Call::of(members, records)).collect()
}

impl Call {
    fn of(members: SmallVec<[RecordId; 4]>, records: &[Record]) -> Option<Call> {
        let all = || members.iter().map(|id| &records[id.index()]);
        // Clocks of several capture points can disagree; the number of hops cannot.
        let first_leg = *members.iter().min_by_key(|id| {
            let record = &records[id.index()];
            (record.course.kind, record.course.outcome == Outcome::Partial, record.hops_before)
        })?;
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
            course.released =
                all().filter_map(|record| record.course.released).filter(|&time| Some(time) >= answered).min();
        }
        for Record { course: leg, .. } in all() {
            (course.start, course.end) = (course.start.min(leg.start), course.end.max(leg.end));
            course.messages += leg.messages;
            course.called = course.called.or(leg.called);
            if course.caller_is_anonymous && !leg.caller_is_anonymous && leg.outcome != Outcome::Partial {
                (course.caller, course.caller_is_anonymous) = (leg.caller, false);
            }
        }
        Some(Call { records: members, first_leg, course })
    }
}

/// Of a caller's forks and tries, one that succeeded decides; failing that, the one where something happened last.
fn precedence(course: &Course) -> impl Ord + use<> {
    let first_success = course.answered.map(std::cmp::Reverse);
    (first_success, course.outcome != Outcome::Partial, course.verdict.map_or(course.start, |verdict| verdict.time))
}
