//! One call, laid out for the checks: its messages without repeats, and their transactions.

use std::io;

use super::survey::Survey;
use super::{Fault, Finding, Namer, Severity, Thresholds};
use crate::base::HashMap;
use crate::base::text::{printable, shorten};
use crate::base::time::{Span, Timestamp};
use crate::base::units::count;
use crate::capture::FrameId;
use crate::index::{EncryptedEnds, Message, MessageId};
use crate::model::Model;
use crate::protocol::sip::{Facts, Method};
use crate::protocol::{Detail, Role, Tone, sdp};
use crate::record::{CallId, Course, NodeId, Outcome, Record, RecordId, Repeat, sort_by_time};

/// No check looks further from a message than so many others, which keeps the longest call linear.
const HORIZON: usize = 256;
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

pub struct Step<'a> {
    pub place: usize,
    pub id: MessageId,
    pub message: &'a Message,
    pub label: &'a str,
    pub time: Timestamp,
    pub record: RecordId,
    pub from: NodeId,
    pub to: NodeId,
    /// Its retransmissions.
    pub resent: Vec<&'a Message>,
    /// It is of a long-lived session beside the call, such as that on Gx.
    pub is_context: bool,
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Transaction<'a> {
    pub request: Option<&'a Step<'a>>,
    pub responses: Vec<&'a Step<'a>>,
    first_final: Option<&'a Step<'a>>,
}

pub fn steps(model: &Model, call: CallId) -> io::Result<Vec<Step<'_>>> {
    let mut messages = model.messages_of(&[call]);
    let context = model.context_of(call);
    for link in context.iter().filter(|link| !model.record(link.right).protocol.has_numbers()) {
        messages.extend(model.messages_during(link.right, call).iter().take(HORIZON));
    }
    sort_by_time(&model.index, &mut messages);
    let (mut steps, mut places) = (Vec::<Step<'_>>::new(), HashMap::<MessageId, usize>::default());
    for id in messages {
        let (message, placement, (from, to)) = (model.message(id), model.placement(id), model.ends(id));
        match (placement.repeat, places.get(&placement.original)) {
            (Some(Repeat::Retransmission), Some(&place)) => steps[place].resent.push(message),
            (Some(_), _) => {}
            (None, _) => {
                places.insert(id, steps.len());
                steps.push(Step {
                    place: steps.len(),
                    id,
                    message,
                    label: model.label(id),
                    time: message.time,
                    record: placement.record,
                    from,
                    to,
                    resent: Vec::new(),
                    is_context: model.call_of(id) != call,
                    bytes: model.bytes(id)?,
                });
            }
        }
    }
    Ok(steps)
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

impl<'a> Step<'a> {
    /// A finding about the sender, with `mark` on the message's arrow.
    pub fn finding(&self, fault: Fault, severity: Severity, mark: &str, event: impl AsRef<str>) -> Finding {
        Finding {
            mark: printable(mark).into_owned(),
            marked: vec![self.id],
            frames: vec![self.frame()],
            time: self.time,
            nodes: Some([self.from, self.to]),
            topic: format!("{} {:?} {:?} {mark}", self.label, self.cause(), self.sip().map(|facts| facts.method)),
            ..Finding::new(fault, severity, event)
        }
    }

    pub fn frame(&self) -> FrameId {
        self.message.frame
    }

    pub fn resent_frames(&self) -> impl Iterator<Item = FrameId> {
        self.resent.iter().map(|message| message.frame)
    }

    pub fn last_sent(&self) -> Timestamp {
        self.resent.last().map_or(self.time, |message| message.time)
    }

    pub fn protocol(&self) -> &'static str {
        self.message.protocol.name()
    }

    pub fn is_request(&self) -> bool {
        self.message.summary.role == Role::Request
    }

    pub fn is_error(&self) -> bool {
        self.message.summary.tone == Tone::Error
    }

    pub fn sip(&self) -> Option<&'a Facts> {
        self.message.summary.sip()
    }

    /// Of a SIP response.
    pub fn status(&self) -> Option<u16> {
        self.sip()?.status
    }

    /// Whether it is a SIP request of the method, or a response to one.
    pub fn is_of(&self, method: Method) -> bool {
        self.sip().is_some_and(|facts| facts.method == method)
    }

    pub fn is(&self, method: Method) -> bool {
        self.is_request() && self.is_of(method)
    }

    pub fn is_success(&self) -> bool {
        self.message.summary.tone == Tone::Success
    }

    /// The result code or cause of a protocol other than SIP.
    pub fn cause(&self) -> Option<u32> {
        match self.message.summary.detail {
            Detail::Exchange(exchange) => exchange.status,
            Detail::Sip(_) => None,
        }
    }

    pub fn values(&self, field: &str) -> Vec<String> {
        let mut values = Vec::new();
        self.message.protocol.read_field(field, &self.bytes, &mut |value| values.push(value.to_owned()));
        values
    }

    pub fn value(&self, field: &str) -> Option<String> {
        self.values(field).into_iter().next()
    }

    /// The `m=` sections of its SDP.
    pub fn media(&self) -> Vec<sdp::Media> {
        let protocol = self.message.protocol;
        match protocol.may_describe_media(&self.message.summary) && !self.message.cut {
            true => protocol.descriptions(&self.bytes).into_iter().flat_map(|session| session.media).collect(),
            false => Vec::new(),
        }
    }

    /// The label, at a length that a sentence can bear.
    pub fn title(&self) -> String {
        quote(self.label)
    }

    /// The method of a SIP message, also of a response.
    pub fn method(&self) -> String {
        quote(&self.value("sip.cseq.method").unwrap_or_else(|| "request".to_owned()))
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
