//! Records that serve a call: look-ups, policy sessions, bearers. They join one call, or stand beside several.

use std::collections::VecDeque;

use super::Correlator;
use super::groups::{Group, Groups};
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, HashSet};
use crate::protocol::Kind;
use crate::record::{Link, RecordId};

/// What serves a call can begin a little before it, and is torn down after it.
const LEAD: Span = Span::from_secs(-1);
const LAG: Span = Span::from_secs(5);

/// One way from a call to a record that serves it.
#[derive(Clone, Copy)]
struct Path {
    call: Group,
    /// The call's record from which the way begins.
    origin: RecordId,
    last: Link,
}

/// Returns the links that join, and those that lead to context. `serving` is in order of `left`.
pub fn resolve(correlator: &Correlator, serving: &[Link], groups: &mut Groups<'_>) -> (Vec<Link>, Vec<Link>) {
    if serving.is_empty() {
        return Default::default();
    }
    let (model, outlines) = (correlator.model(), &correlator.outlines);
    let periods = periods(correlator, groups);
    let is_active_in = |id: RecordId, (start, end): (Timestamp, Timestamp)| {
        let messages = &model.record(id).messages;
        let first = messages.get(messages.partition_point(|&id| model.message(id).time < start));
        first.is_some_and(|&first| model.message(first).time <= end || outlines[id.index()].kind != Kind::Other)
    };
    let from_call = |link: &Link| Path { call: groups.of(link.left), origin: link.left, last: *link };
    let mut waiting: VecDeque<Path> =
        serving.iter().map(from_call).filter(|it| periods.contains_key(&it.call)).collect();
    let (mut paths, mut seen, mut calls_served) = (Vec::new(), HashSet::default(), HashMap::<Group, usize>::default());
    while let Some(path) = waiting.pop_front() {
        let (record, own) = (path.last.right, groups.of(path.last.right));
        if own == path.call || !is_active_in(record, periods[&path.call]) || !seen.insert((own, path.call)) {
            continue;
        }
        *calls_served.entry(own).or_default() += 1;
        paths.push((own, path));
        if !periods.contains_key(&own) {
            let onward = serving[serving.partition_point(|link| link.left < record)..].iter();
            waiting.extend(onward.take_while(|link| link.left == record).map(|&last| Path { last, ..path }));
        }
    }
    let (mut links, mut context) = (Vec::new(), Vec::new());
    for (own, Path { call, origin, last }) in paths {
        let (course, (start, end)) = (&model.record(last.right).course, periods[&call]);
        let is_the_calls_own =
            calls_served[&own] == 1 && !periods.contains_key(&own) && start <= course.start && course.end <= end;
        if is_the_calls_own && groups.are_one(origin, last.left) && groups.join(last.left, last.right) {
            links.push(last);
        } else if !is_the_calls_own || !groups.are_one(origin, last.left) {
            context.push(Link { left: origin, ..last });
        }
    }
    (links, context)
}

/// The time in which each group can be served. One that only holds records which serve others has none.
fn periods(correlator: &Correlator, groups: &Groups<'_>) -> HashMap<Group, (Timestamp, Timestamp)> {
    let mut periods = HashMap::default();
    for (at, record) in correlator.model().records.iter().enumerate().filter(|it| it.1.course.kind != Kind::Other) {
        let (start, end) = (record.course.start + LEAD, record.course.end + LAG);
        let period = periods.entry(groups.of(RecordId::at(at))).or_insert((start, end));
        period.1 = period.1.max(end);
    }
    periods
}
