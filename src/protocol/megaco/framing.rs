//! How a message begins, and where it ends in a TCP stream, which wraps each in a TPKT (RFC 1006).

use memchr::memmem;

use crate::base::bytes::Bytes;
use crate::packet::{Boundary, Start};

const TPKT: [u8; 2] = [3, 0];
const TPKT_LEN: usize = 4;
/// Enough of a TPKT to tell Megaco from H.323 and its other users.
const TELLING_LEN: usize = 20;

/// Where the message proper starts.
pub fn start(bytes: &[u8]) -> usize {
    if bytes.starts_with(&TPKT) { TPKT_LEN.min(bytes.len()) } else { 0 }
}

pub fn begins_message(bytes: &[u8]) -> bool {
    match bytes {
        [0x30, rest @ ..] => match after_length(rest) {
            [0xa1, rest @ ..] => matches!(after_length(rest), [0x80, 1, 1..=3, 0xa1, ..]),
            // An authentication header, which begins with an index and a sequence number.
            [0xa0, _, 0x80, 4, _, _, _, _, 0x81, 4, ..] => true,
            _ => false,
        },
        [b'!' | b'M' | b'm' | b' ' | b'\t' | b'\r' | b'\n', ..] => version(bytes.trim_ascii_start()).is_some(),
        _ => false,
    }
}

/// The digits of `MEGACO/1` or `!/1`.
pub fn version(text: &[u8]) -> Option<&[u8]> {
    let long =
        || text.split_at_checked(7).filter(|(word, _)| word.eq_ignore_ascii_case(b"MEGACO/")).map(|parts| parts.1);
    let rest = text.strip_prefix(b"!/").or_else(long)?;
    let len = rest.iter().take(3).position(|byte| !byte.is_ascii_digit()).filter(|&len| len > 0)?;
    rest[len].is_ascii_whitespace().then(|| &rest[..len])
}

fn after_length(bytes: &[u8]) -> &[u8] {
    let more = bytes.first().filter(|&&first| first > 0x80).map_or(0, |first| usize::from(first & 0x7f));
    bytes.get(1 + more..).unwrap_or_default()
}

pub fn boundary(bytes: &[u8]) -> Boundary {
    if bytes.is_empty() || !bytes.iter().zip(TPKT).all(|(&byte, wanted)| byte == wanted) {
        return Boundary::Foreign;
    }
    let head = &bytes[start(bytes)..bytes.len().min(TELLING_LEN)];
    match bytes.u16_at(2).map(usize::from) {
        Some(..TELLING_LEN) => Boundary::Foreign,
        Some(len) if begins_message(head) => Boundary::Message(len),
        _ if bytes.len() < TELLING_LEN => Boundary::Undecided,
        _ => Boundary::Foreign,
    }
}

pub fn find_start(bytes: &[u8]) -> Option<Start> {
    memmem::find_iter(bytes, &TPKT).find_map(|at| match boundary(&bytes[at..]) {
        Boundary::Message(_) => Some(Start::At(at)),
        // Some senders write the four bytes of the TPKT on their own.
        Boundary::Undecided if at == 0 => Some(Start::PerhapsAt(at)),
        _ => None,
    })
}
