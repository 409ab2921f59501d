//! Finds the messages in a stretch of a TCP stream that has no hole.

use std::ops::Range;

use super::LeftOut;
use crate::base::bytes::Bytes;
use crate::base::sense::{Marks, Sense};
use crate::packet::websocket::{self, FrameHeader};
use crate::packet::{Boundary, Header, Start};
use crate::protocol::{self, sip};

const HEP: &[u8] = b"HEP3";
/// How far to look for the next message at a time, which keeps the search linear.
const WINDOW: usize = 64 << 10;

pub struct Content {
    pub bytes: Vec<u8>,
    /// Where they lie in the stream, one part after another.
    pub ranges: Vec<Range<usize>>,
    pub header: Option<Header>,
    pub is_cut: bool,
}

/// Marks what lies between the messages. Also tells why the stream is left out if none of them is understood.
pub fn split(bytes: &[u8], marks: &mut Marks<'_>) -> (Vec<Content>, LeftOut) {
    if let [0x14..=0x17, 3, 1..=4, ..] = bytes {
        return (Vec::new(), LeftOut::Encrypted);
    }
    let (mut contents, mut reason, mut at) = (Vec::new(), LeftOut::NotDecoded, 0);
    let mut is_websocket = false;
    while at < bytes.len() {
        let rest = &bytes[at..];
        is_websocket =
            websocket::starts_text_frame(rest) || (is_websocket && websocket::boundary(rest) != Boundary::Foreign);
        let mut message = |len: usize, header| {
            let (range, is_cut) = (at..at + len.clamp(1, rest.len()), len > rest.len());
            contents.push(Content {
                bytes: bytes[range.clone()].to_vec(),
                ranges: vec![range.clone()],
                header,
                is_cut,
            });
            range.len()
        };
        at += if let Some(header) = FrameHeader::parse(rest).filter(|_| is_websocket) {
            reason = if header.compressed { LeftOut::Compressed } else { reason };
            websocket_frame(&header, bytes, at, &mut contents, marks)
        } else if let Boundary::Message(len) = websocket::handshake(rest) {
            is_websocket = true;
            sip::mark_headers(&rest[..len], marks);
            len
        } else if let Some(len) = rest.u16_at(4).filter(|_| rest.starts_with(HEP)) {
            message(len.into(), Some(Header::Hep3))
        } else {
            match protocol::boundary(rest) {
                Boundary::Message(len) => message(len, None),
                Boundary::Undecided => message(usize::MAX, None),
                Boundary::Filler(len) => {
                    marks.keep(rest, len);
                    len.max(1)
                }
                Boundary::Foreign => pass_over(&rest[..rest.len().min(WINDOW)], marks),
            }
        };
    }
    (contents, reason)
}

/// Blanks the bytes before the next message, and returns how many they are.
fn pass_over(bytes: &[u8], marks: &mut Marks<'_>) -> usize {
    let start = match protocol::find_start(&bytes[1..]) {
        Some(Start::At(at)) => 1 + at,
        _ => bytes.len(),
    };
    let len = memchr::memmem::find(&bytes[1..start], HEP).map_or(start, |at| 1 + at);
    // A message in text is looked for at the start of a line.
    marks.within(bytes, 0..len, Sense::SPACES);
    marks.within(bytes, len.saturating_sub(2)..len, Sense::Instead(b"\r\n"));
    len
}

/// The clean frame has a mask of zeros. Returns the frame's length.
fn websocket_frame(
    header: &FrameHeader,
    stream: &[u8],
    at: usize,
    contents: &mut Vec<Content>,
    marks: &mut Marks<'_>,
) -> usize {
    marks.keep(&stream[at..], header.len - header.mask.map_or(0, |mask| mask.len()));
    let range = at + header.len..stream.len().min(at + header.len + header.payload_len);
    let mask = header.mask.unwrap_or_default();
    let bytes = stream[range.clone()].iter().zip(mask.iter().cycle()).map(|(byte, mask)| byte ^ mask);
    let (len, is_cut) = (range.end - at, !header.last || range.len() < header.payload_len);
    match (header.opcode, contents.last_mut()) {
        (0, Some(message)) if message.is_cut => {
            message.bytes.extend(bytes);
            message.ranges.push(range);
            message.is_cut = is_cut;
        }
        (1 | 2, _) if !header.compressed => {
            contents.push(Content { bytes: bytes.collect(), ranges: vec![range], header: None, is_cut })
        }
        _ => {}
    }
    len
}
