//! Megaco, or H.248, with which a controller has a media gateway connect terminations.
//!
//! The long text, the compact text and the binary encoding are all read into one tree with the long names.

mod binary;
pub mod emit;
mod facts;
mod fields;
mod framing;
mod schema;
mod senses;
mod text;
mod words;

use std::borrow::Cow;
use std::ops::Range;

use super::gateway;
use super::sdp::{self, Session};
use super::{FieldSpec, Protocol, Summary};
use crate::base::layer::{Item, Layer, Problem};
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::{Boundary, Context, Start};
use facts::Transaction;

pub struct Megaco;

#[derive(Default)]
struct Message<'a> {
    /// The header's items, then the transactions.
    items: Vec<Item>,
    descriptions: Vec<Description<'a>>,
    problem: Option<Problem>,
}

/// The SDP of a Local or Remote descriptor: borrowed from text, or put together from binary properties.
struct Description<'a> {
    is_local: bool,
    text: Cow<'a, [u8]>,
}

impl Protocol for Megaco {
    fn name(&self) -> &'static str {
        "megaco"
    }

    fn title(&self) -> &'static str {
        "Megaco"
    }

    fn is_carried(&self, _by_ss7: bool) -> bool {
        true
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        let message = framing::begins_message(&bytes[framing::start(bytes)..]).then(|| Message::parse(bytes))?;
        Some(facts::summarise(&message.transactions().next().unwrap_or_default(), context, strings))
    }

    /// Transactions that share a message have nothing else in common, so each counts as a message.
    fn split(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Vec<(Range<usize>, Summary)> {
        let (message, mut start) = (Message::parse(bytes), 0);
        if message.transactions().nth(1).is_none() {
            return Vec::new();
        }
        let part = |one: Transaction<'_>| {
            (std::mem::replace(&mut start, one.end)..one.end, facts::summarise(&one, context, strings))
        };
        let mut parts: Vec<_> = message.transactions().map(part).collect();
        if let Some(last) = parts.last_mut().filter(|_| self.is_text(bytes)) {
            last.0.end = bytes.len();
        }
        parts
    }

    fn boundary(&self, bytes: &[u8]) -> Boundary {
        framing::boundary(bytes)
    }

    fn find_start(&self, bytes: &[u8]) -> Option<Start> {
        framing::find_start(bytes)
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        let message = Message::parse(bytes);
        let encoding = if self.is_text(bytes) { "text" } else { "binary" };
        let title = format!("Megaco ({encoding}), {}", message.transactions().next().unwrap_or_default().label());
        let mut layer = Layer { items: message.items, ..Layer::new("megaco", title, 0..bytes.len()) };
        layer.problems.extend(message.problem);
        layer.items.iter_mut().for_each(|item| fields::annotate(item, ""));
        let texts = message.descriptions.into_iter().filter_map(|description| match description.text {
            Cow::Borrowed(text) if !text.is_empty() => Some(gateway::sdp_layer(bytes, text)),
            _ => None,
        });
        [layer].into_iter().chain(texts).collect()
    }

    fn may_describe_media(&self, summary: &Summary) -> bool {
        !summary.keep_alive
    }

    /// Every description in the message's Local and Remote descriptors.
    fn descriptions(&self, bytes: &[u8]) -> Vec<Session> {
        Message::parse(bytes).descriptions.iter().flat_map(|description| gateway::sessions(&description.text)).collect()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        senses::mark(bytes, marks);
    }

    fn gist(&self, bytes: &[u8]) -> String {
        let message = Message::parse(bytes);
        let transaction = message.transactions().next().unwrap_or_default();
        let mut facts = transaction.gist();
        facts.extend(message.descriptions.iter().take(2).map(|description| sdp::gist(&description.text)));
        gateway::join(facts)
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        words::help(label.split(' ').next()?)
    }

    fn is_text(&self, bytes: &[u8]) -> bool {
        !matches!(bytes.get(framing::start(bytes)), Some(0x30 | 0xa0..=0xa4))
    }

    fn fields(&self) -> Vec<FieldSpec> {
        fields::FIELDS.to_vec()
    }

    fn read_field(&self, name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
        fields::read(name, bytes, found);
    }
}

impl Message<'_> {
    /// Also reads a transaction that was split from its message, and so has no header.
    fn parse(bytes: &[u8]) -> Message<'_> {
        let start = framing::start(bytes);
        let mut message = if Megaco.is_text(bytes) { text::parse(bytes, start) } else { binary::parse(bytes, start) };
        if message.problem.is_none() && message.transactions().next().is_none() {
            message.problem = Some(Problem { offset: bytes.len(), reason: "The message holds no transaction.".into() });
        }
        message
    }

    fn transactions(&self) -> impl Iterator<Item = Transaction<'_>> {
        self.items.iter().filter_map(Transaction::of)
    }
}

#[cfg(test)]
mod tests;
