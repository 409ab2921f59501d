//! Bodies, with multipart ones taken apart.

use memchr::memmem;

use super::syntax::{Headers, Message};
use super::value::parameter;
use crate::base::bytes::{before, split_once};
use crate::protocol::sdp;

const MAX_NESTING: u8 = 8;

pub struct Part<'a> {
    /// The whole Content-Type, with its parameters.
    pub content_type: &'a [u8],
    pub bytes: &'a [u8],
}

impl Part<'_> {
    pub fn media_type(&self) -> &[u8] {
        before(self.content_type, b';').trim_ascii()
    }

    pub fn is(&self, media_type: &str) -> bool {
        self.media_type().eq_ignore_ascii_case(media_type.as_bytes())
    }

    pub fn is_sdp(&self) -> bool {
        self.is("application/sdp") || (self.content_type.is_empty() && self.bytes.starts_with(b"v=0"))
    }
}

/// The parts that are not themselves multipart, in order.
pub fn parts<'a>(message: &Message<'a>) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    collect(
        Part { content_type: message.value("content-type").unwrap_or_default(), bytes: message.body() },
        0,
        &mut parts,
    );
    parts
}

pub fn sessions(message: &Message<'_>) -> Vec<sdp::Session> {
    parts(message).iter().filter(|part| part.is_sdp()).map(|part| sdp::Session::parse(part.bytes)).collect()
}

fn collect<'a>(part: Part<'a>, depth: u8, parts: &mut Vec<Part<'a>>) {
    let is_multipart = before(part.content_type, b'/').trim_ascii().eq_ignore_ascii_case(b"multipart");
    let boundary = parameter(part.content_type, "boundary").filter(|_| is_multipart && depth < MAX_NESTING);
    let pieces = boundary.map(|boundary| pieces(part.bytes, boundary)).unwrap_or_default();
    if pieces.is_empty() && !part.bytes.is_empty() {
        parts.push(part);
    }
    for piece in pieces {
        let mut headers = Headers::of(piece);
        let content_type =
            headers.by_ref().filter(|header| header.is("content-type")).last().map(|header| header.value);
        let bytes = &piece[headers.body_at.unwrap_or(piece.len())..];
        collect(Part { content_type: content_type.unwrap_or_default(), bytes }, depth + 1, parts);
    }
}

/// What lies between the delimiter lines. The last piece may lack its closing one.
fn pieces<'a>(body: &'a [u8], boundary: &[u8]) -> Vec<&'a [u8]> {
    let delimiter = [b"--", boundary].concat();
    let ends_there = |after: &[u8]| after.starts_with(b"--") || after.first().is_none_or(u8::is_ascii_whitespace);
    let starts: Vec<usize> =
        memmem::find_iter(body, &delimiter).filter(|at| ends_there(&body[at + delimiter.len()..])).collect();
    let ends = starts.iter().skip(1).copied().chain([body.len()]);
    let between = starts.iter().zip(ends).map(|(start, end)| &body[start + delimiter.len()..end]);
    let inside = |piece: &'a [u8]| {
        let (_, piece) = split_once(piece, b'\n')?;
        Some(piece.strip_suffix(b"\r\n").or(piece.strip_suffix(b"\n")).unwrap_or(piece))
    };
    between.take_while(|piece| !piece.starts_with(b"--")).filter_map(inside).collect()
}
