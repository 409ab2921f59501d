//! Records that a rule matched, and that were kept apart all the same.

use super::matches::CROWD;
use crate::base::units::count;
use crate::model::Model;
use crate::record::{RecordId, RuleId};

#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub rule: RuleId,
    pub reason: Reason,
    pub records: Vec<RecordId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Crowd,
    Stuck,
    /// The records are the two nearest, and then their rival.
    Tie,
    SameHop,
}

impl Reason {
    /// Completes "They were not joined, because…".
    pub fn explanation(self) -> String {
        match self {
            Reason::Crowd => format!("more than {CROWD} records agree on all its pairs"),
            Reason::Stuck => "their value opens several calls".to_owned(),
            Reason::Tie => "two candidates are equally good".to_owned(),
            Reason::SameHop => "both calls take the same hop".to_owned(),
        }
    }
}

/// One sentence for each rule and reason.
pub fn warnings(refusals: &[Refusal], model: &Model) -> Vec<String> {
    let sentence = |alike: &[Refusal]| {
        let mut records: Vec<RecordId> = alike.iter().flat_map(|refusal| &refusal.records).copied().collect();
        records.sort_unstable();
        records.dedup();
        let some: Vec<String> = alike[0].records.iter().take(3).map(RecordId::to_string).collect();
        format!(
            "The rule \"{}\" did not join {}, because {}. Among them are records {}.",
            model.joins.rule_name(Some(alike[0].rule)),
            count(records.len(), "record"),
            alike[0].reason.explanation(),
            some.join(", ")
        )
    };
    refusals.chunk_by(|a, b| (a.rule, a.reason) == (b.rule, b.reason)).map(sentence).collect()
}
