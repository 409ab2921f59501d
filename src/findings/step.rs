//! One message of a call, as the checks see it.

use std::io;

use super::case::{HORIZON, quote};
use super::{Fault, Finding, Severity};
use crate::base::HashMap;
use crate::base::text::printable;
use crate::base::time::Timestamp;
use crate::capture::FrameId;
use crate::index::{Message, MessageId};
use crate::model::Model;
use crate::protocol::sip::{Facts, Method};
use crate::protocol::{Detail, Role, Tone, sdp};
use crate::record::{CallId, NodeId, RecordId, Repeat, sort_by_time};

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
