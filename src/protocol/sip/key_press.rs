//! DTMF in the body of an INFO request.

use super::body;
use super::syntax::Message;
use crate::base::bytes::{decimal, lines, split_once};
use crate::base::time::Span;
use crate::protocol::rtp;

/// The key, and for how long it was held if the message tells.
pub fn key_press(bytes: &[u8]) -> Option<(char, Option<Span>)> {
    body::parts(&Message::parse(bytes)?).iter().find_map(|part| {
        let value = |wanted: &[u8]| {
            let mut pairs = lines(part.bytes).filter_map(|line| split_once(line, b'='));
            pairs.find(|(name, _)| name.trim_ascii().eq_ignore_ascii_case(wanted)).map(|(_, value)| value.trim_ascii())
        };
        if part.is("application/dtmf") {
            return Some((key(part.bytes.trim_ascii())?, None));
        }
        let signal = value(b"signal").filter(|_| part.is("application/dtmf-relay"))?;
        let millis = value(b"duration").and_then(decimal).and_then(|millis| millis.try_into().ok());
        Some((key(signal)?, millis.map(Span::from_millis)))
    })
}

/// Some phones send the key itself, and others its event number.
fn key(signal: &[u8]) -> Option<char> {
    match signal {
        [key @ (b'*' | b'#' | b'A'..=b'D' | b'a'..=b'd')] => Some(char::from(key.to_ascii_uppercase())),
        _ => rtp::event_key(decimal(signal)?.try_into().ok()?),
    }
}
