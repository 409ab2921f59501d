//! What a message gives away.

use super::body::{self, Part};
use super::syntax::{Headers, Message, StartLine};
use crate::base::bytes::{lines, split_once};
use crate::base::sense::{Marks, Sense};
use crate::protocol::{isup, sdp};

#[rustfmt::skip]
const COUNTING: [&str; 16] = [
    "cseq", "rseq", "rack", "content-length", "max-forwards", "max-breadth", "expires", "min-expires", "session-expires",
    "min-se", "retry-after", "mime-version", "timestamp", "flow-timer", "resource-priority", "sec-websocket-version",
];
#[rustfmt::skip]
const TECHNICAL: [&str; 13] = [
    "allow", "allow-events", "supported", "require", "proxy-require", "unsupported", "accept", "accept-encoding",
    "content-encoding", "content-transfer-encoding", "date", "recv-info", "info-package",
];

pub fn mark(message: &Message<'_>, marks: &mut Marks<'_>) {
    let body_at = message.body_extent().map_or(message.bytes.len(), |extent| extent.0);
    marks.add(&message.bytes[..message.range(message.line).end], Sense::TEXT);
    if let StartLine::Response { code, .. } = message.start {
        marks.keep(code, 3);
    }
    mark_headers(&message.bytes[message.range(message.line).end..body_at], marks);
    blank(&message.bytes[body_at..], marks);
    if message.values("content-encoding").any(|coding| !coding.eq_ignore_ascii_case(b"identity")) {
        return;
    }
    let mut at = body_at;
    let parts = body::parts(message);
    for part in parts.iter().filter(|part| !part.bytes.is_empty()) {
        let range = message.range(part.bytes);
        mark_delimiters(message.bytes.get(at..range.start).unwrap_or_default(), marks);
        mark_part(part, marks);
        at = range.end;
    }
    mark_delimiters(message.bytes.get(at..body_at + message.body().len()).unwrap_or_default(), marks);
}

/// Lines of headers, as SIP and HTTP write them.
pub fn mark_headers(bytes: &[u8], marks: &mut Marks<'_>) {
    marks.add(bytes, Sense::TEXT);
    for header in Headers::of(bytes.trim_ascii_start()) {
        if header.name.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)) {
            marks.add(header.name, Sense::TECHNICAL);
        }
        if COUNTING.iter().any(|name| header.is(name)) {
            marks.add(header.value, Sense::TEXT_WITH_COUNTS);
        } else if TECHNICAL.iter().any(|name| header.is(name)) {
            marks.add(header.value, Sense::TECHNICAL);
        } else if header.is("warning") {
            marks.within(header.value, 0..4, Sense::TEXT_WITH_PORTS);
        }
    }
}

/// What lies between the parts of a multipart body: delimiter lines, each with the headers that follow it.
fn mark_delimiters(between: &[u8], marks: &mut Marks<'_>) {
    for line in lines(between) {
        if line.starts_with(b"--") {
            marks.add(line, Sense::TEXT);
        } else if line.get(..8).is_some_and(|head| head.eq_ignore_ascii_case(b"content-")) {
            mark_headers(line, marks);
        }
    }
}

fn mark_part(part: &Part<'_>, marks: &mut Marks<'_>) {
    let bytes = part.bytes;
    if part.is_sdp() {
        sdp::mark(bytes, marks);
    } else if part.is(isup::MEDIA_TYPE) {
        marks.add(bytes, Sense::ZERO);
        isup::mark_body(bytes, marks);
    } else if part.is("message/sipfrag") || part.is("application/simple-message-summary") {
        marks.add(bytes, Sense::TEXT);
    } else if part.is("application/dtmf") {
        mark_key(bytes, marks);
    } else if part.is("application/dtmf-relay") {
        marks.add(bytes, Sense::TEXT);
        let pairs = lines(bytes).filter_map(|line| split_once(line, b'='));
        pairs
            .filter(|pair| pair.0.trim_ascii().eq_ignore_ascii_case(b"signal"))
            .for_each(|pair| mark_key(pair.1, marks));
    } else if part.is("application/vnd.3gpp.sms") {
        // The type and the reference pair a message with its acknowledgement.
        marks.add(bytes, Sense::ZERO);
        marks.keep(bytes, 2);
    } else if part.media_type().ends_with(b"xml") {
        marks.empty_xml(bytes);
    } else {
        marks.add(bytes, Sense::SPACES);
    }
}

fn mark_key(signal: &[u8], marks: &mut Marks<'_>) {
    match signal.trim_ascii() {
        key @ ([b'*' | b'#' | b'A'..=b'D' | b'a'..=b'd'] | [b'1', b'0'..=b'6']) => marks.add(key, Sense::Plain),
        digits => marks.add(digits, Sense::Instead(b"0")),
    }
}

/// Leaves the line breaks alone.
fn blank(bytes: &[u8], marks: &mut Marks<'_>) {
    marks.add(bytes, Sense::Plain);
    lines(bytes).for_each(|line| marks.add(line, Sense::SPACES));
}
