//! Tells Diameter by its content, and finds where its messages begin and end in a byte stream.

use memchr::memchr_iter;

use super::commands;
use super::syntax::{HEADER_LEN, Message, ORIGIN_HOST, SESSION_ID};
use crate::base::bytes::Bytes;
use crate::packet::{Boundary, Context, Start, Transport};

const PORT: u16 = 3868;
const PAYLOAD_PROTOCOL: u32 = 46;
const MAX_LEN: usize = 1 << 20;
/// Session-Id comes first where there is one, and Origin-Host soon.
const ORIGIN_WITHIN_AVPS: usize = 16;
const ORIGIN_WITHIN_BYTES: usize = 2048;

pub fn recognise<'a>(bytes: &'a [u8], context: &Context) -> Option<Message<'a>> {
    if bytes.first() != Some(&1) || matches!(context.transport, Transport::Udp | Transport::Mtp3) {
        return None;
    }
    let message = Message::parse(bytes)?;
    // Where the transport says that this is Diameter, a broken header is worth showing.
    let is_announced = context.chunk.is_some_and(|chunk| {
        chunk.payload_protocol == PAYLOAD_PROTOCOL
            || (chunk.payload_protocol == 0 && [context.flow.src.port, context.flow.dst.port].contains(&PORT))
    });
    let fits = message.len == bytes.len() || (context.cut && message.len > bytes.len());
    let is_likely = || could_start(bytes) && (is_known(&message) || names_its_origin(&message) == Some(true));
    (is_announced || (fits && is_likely())).then_some(message)
}

pub fn boundary(bytes: &[u8]) -> Boundary {
    match Message::parse(bytes) {
        _ if !could_start(bytes) => Boundary::Foreign,
        Some(message) if is_known(&message) => Boundary::Message(message.len),
        Some(message) => match names_its_origin(&message) {
            Some(true) => Boundary::Message(message.len),
            Some(false) => Boundary::Foreign,
            None => Boundary::Undecided,
        },
        None => Boundary::Undecided,
    }
}

/// Anything may stand in the middle of a stream, so a likely header is not enough there.
pub fn find_start(bytes: &[u8]) -> Option<Start> {
    let fills_the_segment = |message: Message<'_>| message.len == bytes.len() && is_known(&message);
    if could_start(bytes) && Message::parse(bytes).is_some_and(fills_the_segment) {
        return Some(Start::At(0));
    }
    memchr_iter(1, bytes).filter(|&at| could_start(&bytes[at..])).find_map(|at| {
        match Message::parse(&bytes[at..]).and_then(|message| names_its_origin(&message)) {
            Some(is_diameter) => is_diameter.then_some(Start::At(at)),
            None => Some(Start::PerhapsAt(at)),
        }
    })
}

/// Whether the header is possible as far as it goes.
fn could_start(bytes: &[u8]) -> bool {
    bytes.first() == Some(&1)
        && bytes.u8_at(1).is_none_or(|high| usize::from(high) << 16 < MAX_LEN)
        && bytes.u24_at(1).is_none_or(|len| len as usize >= HEADER_LEN)
        && bytes.u8_at(4).is_none_or(|flags| flags & 0x0f == 0)
        && bytes.u24_at(5).is_none_or(|command| command >= 256)
}

fn is_known(message: &Message<'_>) -> bool {
    (message.application < 256 || message.application >> 16 == 0x100) && commands::find(message.command).is_some()
}

/// Whether sound AVPs lead to a Session-Id or an Origin-Host made of text. `None` if more bytes must tell.
fn names_its_origin(message: &Message<'_>) -> Option<bool> {
    let mut avps = message.avps();
    for avp in avps.by_ref().take(ORIGIN_WITHIN_AVPS) {
        if avp.flags & 0x1f != 0 || avp.range().end + avp.missing > message.len.min(ORIGIN_WITHIN_BYTES) {
            return Some(false);
        } else if matches!(avp.id, SESSION_ID | ORIGIN_HOST) && avp.data.len() >= avp.missing.clamp(1, 4) {
            return Some(avp.data.iter().take(4).all(u8::is_ascii_graphic));
        }
    }
    (avps.rest.len() >= 12 || message.bytes.len() >= message.len).then_some(false)
}
