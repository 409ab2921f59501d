//! SIP (RFC 3261), read leniently and without copying.

pub mod body;
pub mod emit;
mod facts;
mod fields;
mod framing;
mod gist;
mod help;
mod key_press;
mod layers;
mod method;
mod problems;
mod senses;
pub mod syntax;
pub mod value;

pub use facts::{Facts, Tag, blank_summary, map_symbols};
pub use key_press::key_press;
pub use method::Method;
pub use senses::mark_headers;
pub use syntax::is_token;

use super::{FieldSpec, Protocol, Role, Summary, sdp};
use crate::base::layer::{Layer, Problem};
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::{Boundary, Context, Start};
use syntax::Message;

pub struct Sip;

pub fn summarise(bytes: &[u8], strings: &mut Interner) -> Option<Summary> {
    Message::parse(bytes).map(|message| facts::summarise(&message, strings))
}

impl Protocol for Sip {
    fn name(&self) -> &'static str {
        "sip"
    }

    fn title(&self) -> &'static str {
        "SIP"
    }

    fn summarise(&self, bytes: &[u8], _: &Context, strings: &mut Interner) -> Option<Summary> {
        summarise(bytes, strings)
    }

    fn boundary(&self, bytes: &[u8]) -> Boundary {
        framing::boundary(bytes)
    }

    fn find_start(&self, bytes: &[u8]) -> Option<Start> {
        framing::find_start(bytes)
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        Message::parse(bytes).map(|message| layers::layers(&message)).unwrap_or_default()
    }

    fn problems(&self, bytes: &[u8]) -> Vec<Problem> {
        Message::parse(bytes).map(|message| problems::check(&message)).unwrap_or_default()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        Message::parse(bytes).inspect(|message| senses::mark(message, marks));
    }

    fn gist(&self, bytes: &[u8]) -> String {
        Message::parse(bytes).map(|message| gist::gist(&message)).unwrap_or_default()
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        let first = label.split(' ').next()?;
        first.parse().map_or_else(|_| help::method(first.as_bytes()), help::status)
    }

    fn is_text(&self, _: &[u8]) -> bool {
        true
    }

    fn may_describe_media(&self, summary: &Summary) -> bool {
        summary.sip().is_some_and(|facts| {
            matches!(facts.method, Method::Invite | Method::Ack | Method::Prack | Method::Update)
                && matches!(facts.status, None | Some(101..300))
        })
    }

    fn descriptions(&self, bytes: &[u8]) -> Vec<sdp::Session> {
        Message::parse(bytes).map(|message| body::sessions(&message)).unwrap_or_default()
    }

    fn has_numbers(&self) -> bool {
        true
    }

    fn fields(&self) -> Vec<FieldSpec> {
        fields::specs()
    }

    fn encloses(&self, protocol: &str) -> bool {
        protocol == "isup"
    }

    fn role_labelled_by(&self, field: &str) -> Option<Role> {
        match field {
            "sip.method" => Some(Role::Request),
            "sip.status" => Some(Role::Response),
            _ => None,
        }
    }

    fn read_field(&self, name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
        if let Some(message) = Message::parse(bytes) {
            fields::read(name, &message, found);
        }
    }

    fn read_fields(&self, names: &[&str], bytes: &[u8], found: &mut dyn FnMut(usize, &str)) {
        match (names, Message::parse(bytes)) {
            ([name], Some(message)) => fields::read(name, &message, &mut |value| found(0, value)),
            (_, Some(message)) => fields::read_several(names, &message.with(&message.scan()), found),
            (_, None) => {}
        }
    }
}

#[cfg(test)]
mod tests;
