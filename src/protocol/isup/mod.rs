//! ISUP (Q.763, T1.113), and BICC (Q.1902), which is ISUP with a wider circuit code and a bearer of its own.

mod bearer;
pub mod emit;
mod facts;
mod fields;
mod messages;
mod number;
mod parameters;
mod senses;

pub use number::{cause_of, digits_of};
pub use senses::{mark_cause, mark_number};

use super::gateway::{self, named};
use super::sdp::{self, Session};
use super::{FieldSpec, Protocol, Summary, q850, read_from_layers};
use crate::base::bytes::hex_preview;
use crate::base::layer::Layer;
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::circuit::Layout;
use crate::packet::{Context, Routing};
use messages::MessageType;

pub static ISUP: UserPart = UserPart { name: "isup", title: "ISUP", service: Routing::ISUP, circuit_len: 2 };
pub static BICC: UserPart = UserPart { name: "bicc", title: "BICC", service: Routing::BICC, circuit_len: 4 };
/// In a SIP body the message has no circuit code.
static BODY: UserPart = UserPart { circuit_len: 0, ..ISUP };

pub const MEDIA_TYPE: &str = "application/isup";

pub struct UserPart {
    name: &'static str,
    title: &'static str,
    service: u8,
    circuit_len: usize,
}

struct Message<'a> {
    circuit: Option<u32>,
    /// From the message type on.
    bytes: &'a [u8],
    layout: Layout,
}

impl Protocol for UserPart {
    fn name(&self) -> &'static str {
        self.name
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn is_carried(&self, by_ss7: bool) -> bool {
        by_ss7
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        context.routing.filter(|routing| routing.service == self.service)?;
        facts::summarise(&self.parse(bytes), context, strings)
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        let tunnelled = self.parse(bytes).tunnelled().map(|text| gateway::sdp_layer(bytes, text)).collect::<Vec<_>>();
        [self.layer(bytes)].into_iter().chain(tunnelled).collect()
    }

    fn may_describe_media(&self, _: &Summary) -> bool {
        self.name() == "bicc"
    }

    /// The session descriptions that a BICC message tunnels between two gateways.
    fn descriptions(&self, bytes: &[u8]) -> Vec<Session> {
        self.parse(bytes).tunnelled().flat_map(gateway::sessions).collect()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        marks.keep(bytes, self.circuit_len);
        senses::mark(&self.parse(bytes), marks);
    }

    fn gist(&self, bytes: &[u8]) -> String {
        let message = self.parse(bytes);
        let digits = |code| message.value(code).map(digits_of).filter(|digits| !digits.is_empty());
        let numbers = match (digits(parameters::CALLING), digits(parameters::CALLED)) {
            (Some(calling), Some(called)) => Some(format!("{calling} → {called}")),
            (_, called) => called.map(|called| format!("to {called}")),
        };
        let facts = [
            numbers,
            message.value(parameters::SUBSEQUENT).map(number::subsequent_digits),
            message.cause().map(|cause| named(q850::cause_name(cause.into()), cause)),
            message.value(parameters::EVENT).and_then(parameters::event_name).map(str::to_owned),
        ];
        let circuit = message.circuit.map(|circuit| format!("CIC {circuit}"));
        gateway::join(facts.into_iter().flatten().chain(message.tunnelled().map(sdp::gist)).chain(circuit))
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        MessageType::labelled(label).map(|kind| kind.help)
    }

    fn fields(&self) -> Vec<FieldSpec> {
        if self.service == Routing::BICC {
            fields::BICC.iter().chain(&fields::MEDIA).copied().collect()
        } else {
            fields::ISUP.to_vec()
        }
    }

    fn has_numbers(&self) -> bool {
        true
    }

    fn read_field(&self, name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
        match name {
            "bicc.media" | "bicc.codec" => gateway::read_media(name, &self.descriptions(bytes), found),
            _ => read_from_layers(&[self.layer(bytes)], name, found),
        }
    }
}

pub fn body_layer(bytes: &[u8]) -> Layer {
    BODY.layer(bytes)
}

/// `ISUP REL · User busy (17)`
pub fn body_gist(bytes: &[u8]) -> String {
    gateway::join([format!("ISUP {}", BODY.parse(bytes).label()), BODY.gist(bytes)])
}

pub fn mark_body(bytes: &[u8], marks: &mut Marks<'_>) {
    BODY.mark(bytes, marks);
}

pub fn read_body_field(name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
    BODY.read_field(name, bytes, found);
}

impl UserPart {
    fn parse<'a>(&self, bytes: &'a [u8]) -> Message<'a> {
        let (circuit, bytes) = bytes.split_at_checked(self.circuit_len).unwrap_or_default();
        let circuit = match *circuit {
            // ITU uses 12 of these bits and leaves the rest at 0. ANSI uses 14.
            [low, high] => Some(u32::from(u16::from_le_bytes([low, high]) & 0x3fff)),
            [a, b, c, d] => Some(u32::from_le_bytes([a, b, c, d])),
            _ => None,
        };
        Message { circuit, bytes, layout: Layout::of(bytes) }
    }

    fn layer(&self, bytes: &[u8]) -> Layer {
        let (message, start) = (self.parse(bytes), self.circuit_len.min(bytes.len()));
        let mut layer = Layer::new(self.name, format!("{}, {}", self.title, message.label()), 0..message.bytes.len());
        if !message.bytes.is_empty() {
            let item = layer.add("Message type", message.label(), 0..1);
            item.field(format!("{}.type", self.name)).help(message.kind().map(|kind| kind.help));
        }
        let described = message.layout.parameters.iter().map(|one| parameters::describe(one, message.bytes, self.name));
        layer.items.extend(described);
        if let Some(rest) = message.bytes.get(message.layout.end..).filter(|rest| !rest.is_empty()) {
            layer.add("Not read", hex_preview(rest), message.layout.end..message.bytes.len());
        }
        if let Some((offset, reason)) = message.layout.fault {
            layer.problem(offset, reason);
        }
        let mut layer = layer.shifted(start);
        layer.range.start = 0;
        if let Some(circuit) = message.circuit {
            let item = layer.add("Circuit", circuit, 0..start).field(format!("{}.cic", self.name));
            item.help(Some("Names the call between these two exchanges, until it is released and used again."));
            layer.items.rotate_right(1);
        }
        layer
    }
}

impl<'a> Message<'a> {
    fn kind(&self) -> Option<&'static MessageType> {
        MessageType::of(*self.bytes.first()?)
    }

    fn label(&self) -> std::borrow::Cow<'static, str> {
        match (self.kind(), self.bytes.first()) {
            (Some(kind), _) => kind.label.into(),
            (None, Some(code)) => format!("Type {code}").into(),
            (None, None) => "empty".into(),
        }
    }

    fn values(&self, code: u8) -> impl Iterator<Item = &'a [u8]> {
        let matching = self.layout.parameters.iter().filter(move |parameter| parameter.code == code);
        matching.map(|parameter| &self.bytes[parameter.value.clone()])
    }

    fn value(&self, code: u8) -> Option<&'a [u8]> {
        self.values(code).next()
    }

    fn cause(&self) -> Option<u8> {
        cause_of(self.value(parameters::CAUSE)?)
    }

    fn tunnelled(&self) -> impl Iterator<Item = &'a [u8]> {
        self.values(parameters::APPLICATION_TRANSPORT).filter_map(bearer::tunnelled)
    }
}

#[cfg(test)]
mod tests;
