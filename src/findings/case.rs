//! One call, laid out for the checks: its messages without repeats, and their transactions.

use super::step::Step;
use super::survey::Survey;
use super::{Namer, Severity, Thresholds};
use crate::base::HashMap;
use crate::base::text::shorten;
use crate::base::time::Span;
use crate::base::units::count;
use crate::index::EncryptedEnds;
use crate::model::Model;
use crate::protocol::Tone;
use crate::record::{CallId, Course, NodeId, Outcome, Record};

/// No check looks further from a message than so many others, which keeps the longest call linear.
pub const HORIZON: usize = 256;
const LONGEST_QUOTE: usize = 90;

pub struct Case<'a> {
    pub model: &'a Model,
    pub call: CallId,
    pub course: &'a Course,
    /// In time order.
    pub steps: &'a [Step<'a>],
    /// In the order of their first messages.
    pub transactions: Vec<Transaction<'a>>,
    /// The place of each step's transaction.
    transaction_places: Vec<usize>,
    pub survey: &'a Survey,
    pub thresholds: &'a Thresholds,
    namer: Namer<'a>,
}

#[derive(Default)]
pub struct Transaction<'a> {
    pub request: Option<&'a Step<'a>>,
    pub responses: Vec<&'a Step<'a>>,
    first_final: Option<&'a Step<'a>>,
}

impl<'a> Case<'a> {
    pub fn new(
        model: &'a Model,
        call: CallId,
        steps: &'a [Step<'a>],
        survey: &'a Survey,
        thresholds: &'a Thresholds,
        namer: Namer<'a>,
    ) -> Case<'a> {
        let (mut transactions, mut known) = (Vec::<Transaction<'a>>::new(), HashMap::default());
        let mut transaction_places = Vec::with_capacity(steps.len());
        for step in steps {
            let place = *known.entry((step.record, step.message.summary.transaction)).or_insert_with(|| {
                transactions.push(Transaction::default());
                transactions.len() - 1
            });
            match step.is_request() {
                true => _ = transactions[place].request.get_or_insert(step),
                false => transactions[place].responses.push(step),
            }
            if !step.is_request() && step.message.summary.tone != Tone::Progress {
                transactions[place].first_final.get_or_insert(step);
            }
            transaction_places.push(place);
        }
        let course = &model.call(call).course;
        Case { model, call, course, steps, transactions, transaction_places, survey, thresholds, namer }
    }

    pub fn name(&self, node: NodeId) -> String {
        (self.namer)(node)
    }

    /// The steps of the call itself.
    pub fn own_steps(&self) -> impl DoubleEndedIterator<Item = &'a Step<'a>> + use<'a> {
        self.steps.iter().filter(|step| !step.is_context)
    }

    pub fn after(&self, step: &Step<'_>) -> impl Iterator<Item = &'a Step<'a>> + Clone + use<'a> {
        self.steps[step.place + 1..].iter().take(HORIZON)
    }

    /// The nearest first.
    pub fn before(&self, step: &Step<'_>) -> impl Iterator<Item = &'a Step<'a>> + Clone + use<'a> {
        self.steps[..step.place].iter().rev().take(HORIZON)
    }

    pub fn transaction_of(&self, step: &Step<'_>) -> &Transaction<'a> {
        &self.transactions[self.transaction_places[step.place]]
    }

    pub fn record_of(&self, step: &Step<'_>) -> &'a Record {
        self.model.record(step.record)
    }

    /// The final response that decided the call on the caller's leg.
    pub fn verdict(&self) -> Option<&'a Step<'a>> {
        let verdict = self.course.verdict?;
        let caller = self.model.record(self.model.call(self.call).first_leg).from;
        let decides = |step: &&Step<'_>| {
            let has_status = step.status().is_none_or(|status| Some(u32::from(status)) == verdict.status);
            step.time == verdict.time && has_status && step.to == caller
        };
        self.own_steps().find(decides)
    }

    /// Whether its sender only passed it on.
    pub fn is_relayed(&self, step: &Step<'_>) -> bool {
        let mark = step.message.summary.across_hops;
        let is_same = |other: &Step<'_>| other.message.summary.across_hops == mark && other.label == step.label;
        self.before(step).any(|other| other.to == step.from && other.record != step.record && is_same(other))
    }

    /// Encrypted traffic between the two ends of a message, in which others may have travelled.
    pub fn encryption_beside(&self, step: &Step<'_>) -> Option<&'a EncryptedEnds> {
        let flow = self.model.index.flow_of(step.message);
        self.survey.encrypted_between(flow.src.address, flow.dst.address)
    }

    /// How long the capture shows signalling after a message.
    pub fn watched_after(&self, step: &Step<'_>) -> Span {
        self.survey.signalling_end - step.time
    }

    /// An error if the call came to nothing, and a warning if it went on all the same.
    pub fn harm(&self) -> Severity {
        if self.course.outcome.is_success() || self.course.outcome == Outcome::Partial {
            Severity::Warning
        } else {
            Severity::Error
        }
    }
}

impl<'a> Transaction<'a> {
    pub fn final_response(&self) -> Option<&'a Step<'a>> {
        self.first_final
    }
}

/// `twice`, `7 times`
pub fn times(number: usize) -> String {
    if number == 2 { "twice".to_owned() } else { count(number, "time") }
}

/// Text from the capture, within a sentence.
pub fn quote(text: &str) -> String {
    shorten(text.trim(), LONGEST_QUOTE).into_owned()
}
