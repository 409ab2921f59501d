//! Where messages begin and end in a byte stream.

use memchr::{memchr, memmem, memrchr};

use super::syntax::{METHODS, Message, StartLine, is_token, is_token_byte};
use crate::base::bytes::split_once;
use crate::packet::{Boundary, Start};

/// A start line may be cut anywhere, so this much text is kept while its end is awaited.
const MAX_START_LINE: usize = 4 << 10;
const MAX_HEADERS: usize = 256 << 10;

pub fn boundary(bytes: &[u8]) -> Boundary {
    let blank = bytes.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
    if blank > 0 {
        return Boundary::Filler(blank);
    } else if !bytes.first().copied().is_some_and(is_token_byte) {
        return Boundary::Foreign;
    } else if memchr(b'\n', bytes).is_none() {
        return if could_be_start_line(bytes) { Boundary::Undecided } else { Boundary::Foreign };
    }
    match Message::parse(bytes).map(|message| message.body_extent()) {
        Some(Some((body_at, declared))) => Boundary::Message(body_at.saturating_add(declared.unwrap_or(0))),
        Some(None) if bytes.len() < MAX_HEADERS => Boundary::Undecided,
        Some(None) => Boundary::Message(bytes.len()),
        None => Boundary::Foreign,
    }
}

pub fn find_start(bytes: &[u8]) -> Option<Start> {
    let mut searched_to = 0;
    for version in memmem::find_iter(bytes, b"SIP/2.0") {
        if version < searched_to {
            continue;
        }
        let line_at = memrchr(b'\n', &bytes[..version]).map_or(0, |at| at + 1);
        let Some((_, after)) = split_once(&bytes[version..], b'\n') else { break };
        searched_to = bytes.len() - after.len();
        let Some(start) = start_within(&bytes[line_at..searched_to]).map(|at| line_at + at) else { continue };
        // A status line alone is also the body of the NOTIFY that reports on a transfer.
        match after.iter().position(|&byte| !is_token_byte(byte) && byte != b' ') {
            Some(colon) if after[colon] == b':' && is_token(after[..colon].trim_ascii_end()) => {
                return Some(Start::At(start));
            }
            None if after.len() < MAX_START_LINE => return Some(Start::PerhapsAt(start)),
            _ => {}
        }
    }
    let tail = bytes.iter().rev().take(MAX_START_LINE).take_while(|&&byte| is_line_byte(byte)).count();
    (tail > 0).then_some(Start::PerhapsAt(bytes.len() - tail))
}

/// The end of a body that has no final line break can stand before a start line.
fn start_within(line: &[u8]) -> Option<usize> {
    let line = line.trim_ascii_end();
    let known = METHODS.iter().copied().chain(["SIP/2.0"]).filter_map(|word| {
        let at = memmem::find_iter(line, word).find(|at| line.get(at + word.len()) == Some(&b' '))?;
        StartLine::parse(&line[at..]).map(|_| at)
    });
    // The rest of a method whose beginning was missed would read as a method of its own.
    let is_remnant = |method: &[u8]| METHODS.iter().any(|known| known.as_bytes().ends_with(method));
    let unknown = || match StartLine::parse(line)? {
        StartLine::Request { method, uri, .. } if uri.contains(&b':') && !is_remnant(method) => Some(0),
        _ => None,
    };
    known.min().or_else(unknown)
}

fn could_be_start_line(bytes: &[u8]) -> bool {
    bytes.len() < MAX_START_LINE && bytes.iter().all(|&byte| is_line_byte(byte))
}

fn is_line_byte(byte: u8) -> bool {
    byte >= b' ' || byte == b'\r' || byte == b'\t'
}
