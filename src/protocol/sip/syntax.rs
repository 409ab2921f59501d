//! A message's start line, headers and body.

use crate::base::bytes::{decimal, find, is_named, range_in};

pub const METHODS: [&str; 14] = [
    "INVITE",
    "ACK",
    "BYE",
    "CANCEL",
    "REGISTER",
    "OPTIONS",
    "PRACK",
    "SUBSCRIBE",
    "NOTIFY",
    "PUBLISH",
    "INFO",
    "REFER",
    "MESSAGE",
    "UPDATE",
];

pub struct Message<'a> {
    pub bytes: &'a [u8],
    pub line: &'a [u8],
    pub start: StartLine<'a>,
    headers_at: usize,
    scanned: Option<&'a Scanned<'a>>,
}

/// The headers of a message that is asked for many, found once.
pub struct Scanned<'a> {
    headers: Vec<Header<'a>>,
    body_at: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum StartLine<'a> {
    Request { method: &'a [u8], uri: &'a [u8], version: &'a [u8] },
    Response { version: &'a [u8], code: &'a [u8], reason: &'a [u8] },
}

#[derive(Clone, Copy)]
pub struct Header<'a> {
    /// As written. Empty for a line with no colon.
    pub name: &'a [u8],
    /// Trimmed, but still holding the line breaks of any folding.
    pub value: &'a [u8],
    pub line: &'a [u8],
}

pub struct Headers<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Where the body starts, once the empty line has been reached.
    pub body_at: Option<usize>,
    scanned: Option<std::slice::Iter<'a, Header<'a>>>,
}

impl<'a> Message<'a> {
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Option<Message<'a>> {
        let from = bytes.iter().position(|byte| !matches!(byte, b'\r' | b'\n'))?;
        if !is_token_byte(bytes[from]) {
            return None;
        }
        let end = find(&bytes[from..], *b"\n").map(|len| from + len);
        let line = &bytes[from..end.unwrap_or(bytes.len())];
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let start = StartLine::parse(line)?;
        Some(Message { bytes, line, start, headers_at: end.map_or(bytes.len(), |end| end + 1), scanned: None })
    }

    pub fn headers(&self) -> Headers<'a> {
        let (scanned, body_at) =
            (self.scanned.map(|scanned| scanned.headers.iter()), self.scanned.and_then(|scanned| scanned.body_at));
        Headers { bytes: self.bytes, at: self.headers_at, body_at, scanned }
    }

    pub fn scan(&self) -> Scanned<'a> {
        let mut all = self.headers();
        let mut headers = Vec::with_capacity(20);
        all.by_ref().for_each(|header| headers.push(header));
        Scanned { headers, body_at: all.body_at }
    }

    /// The same message, which no longer looks for its headers each time.
    pub fn with<'b>(&'b self, scanned: &'b Scanned<'b>) -> Message<'b> {
        Message { scanned: Some(scanned), ..*self }
    }

    /// The value of each header called `name`, in its long or its compact form.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a [u8]> {
        self.headers().filter(move |header| header.is(name)).map(|header| header.value)
    }

    pub fn value(&self, name: &str) -> Option<&'a [u8]> {
        match self.scanned {
            Some(scanned) => scanned.headers.iter().find(|header| header.is(name)).map(|header| header.value),
            None => self.values(name).next(),
        }
    }

    /// Where the body starts and how long it claims to be, unless the headers never end.
    pub fn body_extent(&self) -> Option<(usize, Option<usize>)> {
        let mut headers = self.headers();
        let mut declared = None;
        for header in headers.by_ref().filter(|header| header.is("content-length")) {
            declared = declared.or(decimal(header.value).and_then(|len| usize::try_from(len).ok()));
        }
        Some((headers.body_at?, declared))
    }

    /// Bytes beyond the declared length are no part of the message.
    pub fn body(&self) -> &'a [u8] {
        let (at, declared) = self.body_extent().unwrap_or((self.bytes.len(), None));
        let rest = &self.bytes[at..];
        declared.and_then(|len| rest.get(..len)).unwrap_or(rest)
    }

    pub fn status(&self) -> Option<u16> {
        match self.start {
            StartLine::Response { code, .. } => decimal(code).and_then(|code| code.try_into().ok()),
            StartLine::Request { .. } => None,
        }
    }

    pub fn range(&self, part: &[u8]) -> std::ops::Range<usize> {
        range_in(self.bytes, part)
    }
}

impl<'a> StartLine<'a> {
    #[inline(always)]
    pub fn parse(line: &'a [u8]) -> Option<StartLine<'a>> {
        if let Some([b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b' ', reason @ ..]) = line.strip_prefix(b"SIP/2.0 ") {
            return Some(StartLine::Response { version: &line[..7], code: &line[8..11], reason: reason.trim_ascii() });
        }
        let (first, rest) = first_word(line);
        if is_version(first) {
            let (code, reason) = first_word(rest);
            return (!code.is_empty() && code.iter().all(u8::is_ascii_digit)).then_some(StartLine::Response {
                version: first,
                code,
                reason,
            });
        }
        if !is_token(first) {
            return None;
        }
        let last = rest.iter().rposition(u8::is_ascii_whitespace).map_or(0, |space| space + 1);
        let (uri, version) = rest.split_at(last);
        if is_version(version) {
            return Some(StartLine::Request { method: first, uri: uri.trim_ascii(), version });
        }
        // The snap length or a faulty sender took the version away.
        let has_sip_uri = ["sip:", "sips:", "tel:"].iter().any(|scheme| rest.starts_with(scheme.as_bytes()));
        let is_known = METHODS.iter().any(|method| method.as_bytes() == first);
        (is_known && has_sip_uri).then(|| StartLine::Request {
            method: first,
            uri: first_word(rest).0,
            version: &rest[rest.len()..],
        })
    }
}

impl<'a> Headers<'a> {
    /// The headers at the start of a body part.
    pub fn of(bytes: &'a [u8]) -> Headers<'a> {
        Headers { bytes, at: 0, body_at: None, scanned: None }
    }
}

impl<'a> Iterator for Headers<'a> {
    type Item = Header<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Header<'a>> {
        if let Some(scanned) = &mut self.scanned {
            return scanned.next().copied();
        }
        let rest = &self.bytes[self.at..];
        match rest {
            [] | [b'\r'] => return None,
            [b'\n', ..] | [b'\r', b'\n', ..] => {
                self.body_at = Some(self.at + if rest[0] == b'\n' { 1 } else { 2 });
                return None;
            }
            _ => {}
        }
        let mut len = 0;
        loop {
            len = find(&rest[len..], *b"\n").map_or(rest.len(), |at| len + at + 1);
            if !matches!(rest.get(len), Some(b' ' | b'\t')) {
                break;
            }
        }
        self.at += len;
        let line = rest[..len].trim_ascii_end();
        // The bytes after a short line let the search take many at once.
        Some(match find(&rest[..rest.len().min(len.max(16))], *b":").filter(|&colon| colon < line.len()) {
            Some(colon) => {
                Header { name: line[..colon].trim_ascii(), value: line[colon + 1..].trim_ascii_start(), line }
            }
            None => Header { name: &line[..0], value: line, line },
        })
    }
}

impl<'a> Header<'a> {
    #[inline(always)]
    pub fn is(&self, name: &str) -> bool {
        is_named(self.long_name(), name)
    }

    #[inline(always)]
    pub fn long_name(&self) -> &'a [u8] {
        if let [letter] = self.name { self.spelled_out(*letter) } else { self.name }
    }

    fn spelled_out(&self, letter: u8) -> &'a [u8] {
        match letter.to_ascii_lowercase() {
            b'a' => b"Accept-Contact",
            b'b' => b"Referred-By",
            b'c' => b"Content-Type",
            b'd' => b"Request-Disposition",
            b'e' => b"Content-Encoding",
            b'f' => b"From",
            b'i' => b"Call-ID",
            b'j' => b"Reject-Contact",
            b'k' => b"Supported",
            b'l' => b"Content-Length",
            b'm' => b"Contact",
            b'o' => b"Event",
            b'r' => b"Refer-To",
            b's' => b"Subject",
            b't' => b"To",
            b'u' => b"Allow-Events",
            b'v' => b"Via",
            b'x' => b"Session-Expires",
            b'y' => b"Identity",
            _ => self.name,
        }
    }
}

/// The first word, and the rest without its surrounding space.
#[inline]
pub fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = text.split_at(find(text, *b" \t\r\n\x0c").unwrap_or(text.len()));
    (word, rest.trim_ascii())
}

fn is_version(word: &[u8]) -> bool {
    matches!(word.split_at_checked(4), Some((name, [b'0'..=b'9', b'.', b'0'..=b'9'])) if is_named(name, "SIP/"))
}

pub fn is_token(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().copied().all(is_token_byte)
}

#[inline]
pub fn is_token_byte(byte: u8) -> bool {
    const IS_TOKEN: [bool; 256] = {
        let (mut all, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            all[byte as usize] = byte.is_ascii_alphanumeric()
                || matches!(byte, b'-' | b'.' | b'!' | b'%' | b'*' | b'_' | b'+' | b'`' | b'\'' | b'~');
            byte += 1;
        }
        all
    };
    IS_TOKEN[usize::from(byte)]
}
