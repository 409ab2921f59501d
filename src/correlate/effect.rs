//! What changes from one way of joining to another.

use crate::model::Model;
use crate::record::CallId;

pub struct Effect {
    pub calls_before: usize,
    pub calls_after: usize,
    /// Calls of the new model, each with those of the old one whose records it holds.
    pub merged: Vec<(CallId, Vec<CallId>)>,
    /// Calls of the old model, each with those of the new one that its records went to.
    pub split: Vec<(CallId, Vec<CallId>)>,
    /// The records of calls that have no link. Keep-alives do not count.
    pub alone: usize,
    pub largest: Option<CallId>,
    /// For each rule, how many links it made.
    pub links: Vec<usize>,
}

impl Effect {
    /// Both models are of the same traffic.
    pub fn between(before: &Model, after: &Model, rules: usize) -> Effect {
        let calls = |model: &Model| (0..model.calls.len()).map(CallId::at);
        let spread = |own: &Model, other: &Model| -> Vec<(CallId, Vec<CallId>)> {
            let parts = |call: CallId| {
                let mut parts = own.call(call).records.iter().map(|&record| other.call_of_record(record));
                let first = parts.clone().next()?;
                let mut all: Vec<CallId> = parts.clone().any(|part| part != first).then(|| parts.by_ref().collect())?;
                all.sort_unstable();
                all.dedup();
                Some((call, all))
            };
            calls(own).filter_map(parts).collect()
        };
        let is_alone = |&call: &CallId| {
            let first = after.record(after.call(call).first_leg);
            after.records_of(call).all(|record| record.first_of_call == first.first_of_call)
                && !after.is_keep_alive(first)
        };
        let mut links = vec![0; rules];
        let all_links = after.joins.links().chain(after.joins.context());
        all_links.filter_map(|link| link.rule).for_each(|rule| links[rule.index()] += 1);
        Effect {
            calls_before: before.calls.len(),
            calls_after: after.calls.len(),
            merged: spread(after, before),
            split: spread(before, after),
            alone: calls(after).filter(is_alone).map(|call| after.call(call).records.len()).sum(),
            largest: calls(after).rev().max_by_key(|&call| after.call(call).records.len()),
            links,
        }
    }
}
