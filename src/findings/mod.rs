//! What went wrong in a call, in words, with the frames that show it. Knows no filter and no pixels.
//!
//! A [`Case`] holds one call ready for the checks, and `story` puts each cause before what followed from it.
//! A check blames the call only on evidence that a poor capture cannot fake. Anything less is a note.

mod backbone;
mod capture;
mod case;
mod causes;
mod content;
mod finding;
mod media;
mod refusal;
mod silence;
mod step;
mod story;
mod survey;
mod thresholds;
mod timing;

pub use finding::{Fault, Finding, Severity};
pub use thresholds::{THRESHOLDS, Thresholds};

use std::io;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use crate::model::Model;
use crate::record::{CallId, NodeId};
use case::Case;
use survey::Survey;

/// Examines the calls of one model, and does nothing until it is asked.
pub struct Examiner {
    model: Arc<Model>,
    pub thresholds: Thresholds,
    survey: OnceLock<Survey>,
    labels: OnceLock<io::Result<Vec<Labels>>>,
}

/// The findings of a call without their words, in the same order.
pub type Labels = SmallVec<[(Fault, Severity); 4]>;

/// How a sentence names a node.
pub type Namer<'a> = &'a dyn Fn(NodeId) -> String;

const CHECKS: &[fn(&Case<'_>) -> Vec<Finding>] = &[
    silence::unreachable,
    silence::no_response,
    silence::no_ack,
    refusal::of_call,
    refusal::within_call,
    refusal::dropped,
    backbone::errors,
    backbone::bearer_lost,
    content::malformed,
    content::keys_exposed,
    content::no_common_codec,
    timing::retransmissions,
    timing::slow_setup,
    timing::session_timer,
    media::check,
    capture::of_call,
];

impl Examiner {
    pub fn new(model: Arc<Model>, thresholds: Thresholds) -> Examiner {
        Examiner { model, thresholds, survey: OnceLock::new(), labels: OnceLock::new() }
    }

    /// The root cause first. Fails if the capture can no longer be read.
    pub fn of_call(&self, call: CallId, name: Namer<'_>) -> io::Result<Vec<Finding>> {
        let steps = step::steps(&self.model, call)?;
        let survey = self.survey.get_or_init(|| Survey::of(&self.model));
        let case = Case::new(&self.model, call, &steps, survey, &self.thresholds, name);
        Ok(story::tell(CHECKS.iter().flat_map(|check| check(&case)).collect()))
    }

    /// Those that belong to no call: of the files themselves, and of streams with no signalling.
    pub fn of_capture(&self) -> Vec<Finding> {
        let mut findings = media::of_loose_streams(&self.model, &self.thresholds);
        findings.extend(capture::of_files(&self.model));
        findings.sort_by_key(|finding| finding.severity);
        findings
    }

    /// For every call. The first use takes a pass over all messages.
    pub fn labels(&self) -> io::Result<&[Labels]> {
        let of_call = |call| {
            let findings = self.of_call(CallId::at(call), &|_| String::new())?;
            Ok(findings.iter().map(|finding| (finding.fault, finding.severity)).collect())
        };
        let labels = self.labels.get_or_init(|| (0..self.model.calls.len()).map(of_call).collect());
        labels.as_deref().map_err(|error| io::Error::new(error.kind(), error.to_string()))
    }

    /// Takes the labels that another examiner of the same model has found.
    pub fn adopt(&self, other: Examiner) {
        let is_alike = Arc::ptr_eq(&self.model, &other.model) && self.thresholds == other.thresholds;
        other.labels.into_inner().filter(|_| is_alike).into_iter().for_each(|labels| _ = self.labels.set(labels));
    }

    /// As `labels`, if someone has already waited for them.
    pub fn ready_labels(&self) -> Option<&[Labels]> {
        self.labels.get()?.as_deref().ok()
    }
}

#[cfg(test)]
mod tests;
