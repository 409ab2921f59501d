//! A message: a start line, parameters one to a line, and SDP after an empty line.

use crate::base::bytes::{decimal, lines, range_in, split_once, words};

pub struct Message<'a> {
    pub line: &'a [u8],
    pub start: StartLine<'a>,
    pub transaction: u32,
    pub transaction_text: &'a [u8],
    pub head: &'a [u8],
    pub body: &'a [u8],
}

#[derive(Clone, Copy)]
pub enum StartLine<'a> {
    Command { verb: &'a [u8], endpoint: &'a [u8], version: &'a [u8] },
    Response { code: &'a [u8], comment: &'a [u8] },
}

pub struct Parameter<'a> {
    pub line: &'a [u8],
    /// Empty if the line is no parameter.
    pub name: &'a [u8],
    pub value: &'a [u8],
}

/// A verb of four letters or a code of three digits, then a space.
pub fn could_begin(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'A'..=b'Z' | b'a'..=b'z', _, _, _, b' ' | b'\t', ..] | [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b' ' | b'\t', ..]
    )
}

/// The messages of a datagram, between lines that hold a single dot.
pub fn piggybacked(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let dot = lines(rest).find(|&line| line == b".").map(|line| range_in(rest, line).start);
        let (message, after) = rest.split_at(dot.unwrap_or(rest.len()));
        let is_over = rest.is_empty();
        rest = after.get(1..).unwrap_or_default().trim_ascii_start();
        (!is_over).then_some(message)
    })
}

impl<'a> Message<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Message<'a>> {
        // Some gateways send the zero that ends their string.
        let bytes = bytes.strip_suffix(&[0]).unwrap_or(bytes);
        let line = lines(bytes).next().filter(|line| could_begin(line))?;
        let mut parts = words(line);
        let (first, transaction_text) = (parts.next()?, parts.next().filter(|id| id.len() <= 9)?);
        let transaction = decimal(transaction_text)? as u32;
        let after = |word| line[range_in(line, word).end..].trim_ascii();
        let start = if first[0].is_ascii_digit() {
            StartLine::Response { code: first, comment: after(transaction_text) }
        } else {
            let endpoint = parts.next()?;
            parts.next().filter(|word| word.eq_ignore_ascii_case(b"MGCP"))?;
            StartLine::Command { verb: first, endpoint, version: after(endpoint) }
        };
        let blank = lines(bytes).find(|line| line.trim_ascii().is_empty());
        let (head, body) = bytes.split_at(blank.map_or(bytes.len(), |blank| range_in(bytes, blank).start));
        Some(Message { line, start, transaction, transaction_text, head, body: body.trim_ascii() })
    }

    pub fn status(&self) -> Option<u32> {
        match self.start {
            StartLine::Response { code, .. } => decimal(code).map(|code| code as u32),
            StartLine::Command { .. } => None,
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'a>> + use<'a> {
        lines(self.head).skip(1).map(|line| {
            let parts = split_once(line, b':').map(|(name, value)| (name.trim_ascii(), value.trim_ascii()));
            let (name, value) = parts.filter(|(name, _)| name.iter().all(u8::is_ascii_graphic)).unwrap_or_default();
            Parameter { line, name, value }
        })
    }

    pub fn value(&self, name: &str) -> Option<&'a [u8]> {
        let found = self.parameters().find(|parameter| parameter.name.eq_ignore_ascii_case(name.as_bytes()));
        found.map(|parameter| parameter.value).filter(|value| !value.is_empty())
    }
}
