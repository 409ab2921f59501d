//! What is wrong with a message. It is read as far as it goes all the same.

use super::syntax::{Header, Message, StartLine, first_word, is_token, is_token_byte};
use super::value::{NameAddress, Via, list, quoted_len, split};
use crate::base::bytes::{before, decimal, split_once, words};
use crate::base::layer::Problem;
use crate::base::text::{decode, shorten};

const REQUIRED: [&str; 5] = ["Via", "From", "To", "Call-ID", "CSeq"];
const SINGLE: [&str; 6] = ["From", "To", "Call-ID", "CSeq", "Max-Forwards", "Content-Length"];

pub fn check(message: &Message<'_>) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut report = |part: &[u8], reason: String| problems.push(Problem { offset: message.range(part).start, reason });
    if let Some(reason) = start_line(message) {
        report(message.line, reason.to_owned());
    }
    let (mut present, mut seen) = ([false; REQUIRED.len()], [false; SINGLE.len()]);
    for header in message.headers() {
        let name = decode(header.long_name());
        if let Some(reason) = check_header(message, &header) {
            report(
                header.line,
                if name.is_empty() { reason.to_owned() } else { format!("{}: {reason}", shorten(&name, 40)) },
            );
        }
        if let Some(at) = REQUIRED.iter().position(|name| header.is(name)) {
            present[at] = true;
        }
        if SINGLE.iter().position(|name| header.is(name)).is_some_and(|at| std::mem::replace(&mut seen[at], true)) {
            report(header.line, format!("{name} may stand only once; the first one is used."));
        }
    }
    let end = &message.bytes[message.bytes.len()..];
    let Some((body_at, declared)) = message.body_extent() else {
        report(end, "The headers do not end with an empty line.".to_owned());
        return problems;
    };
    for (name, _) in REQUIRED.iter().zip(present).filter(|(_, present)| !present) {
        report(message.line, format!("The {name} header is missing."));
    }
    let actual = message.bytes.len() - body_at;
    if let Some(declared) = declared.filter(|&declared| declared > actual) {
        report(end, format!("Content-Length promises {declared} bytes, but the body has {actual}."));
    }
    problems
}

fn start_line(message: &Message<'_>) -> Option<&'static str> {
    let (StartLine::Request { version, .. } | StartLine::Response { version, .. }) = message.start;
    if version.is_empty() {
        return Some("The request line does not end with a SIP version.");
    } else if !version.eq_ignore_ascii_case(b"SIP/2.0") {
        return Some("The SIP version is not 2.0.");
    }
    match message.start {
        StartLine::Response { .. } if !matches!(message.status(), Some(100..700)) => {
            Some("The status code is not between 100 and 699.")
        }
        StartLine::Response { .. } => None,
        StartLine::Request { uri, .. } if uri.starts_with(b"<") => {
            Some("The Request-URI must not stand in angle brackets.")
        }
        StartLine::Request { uri, .. } if !uri.contains(&b':') => Some("The Request-URI has no scheme."),
        StartLine::Request { uri, .. } if uri.iter().any(u8::is_ascii_whitespace) => {
            Some("The Request-URI holds white space.")
        }
        StartLine::Request { uri, .. } if uri.starts_with(b"sip") && has_uri_headers(uri) => {
            Some("The Request-URI must not carry headers.")
        }
        StartLine::Request { method, uri, .. }
            if message.line.len() != method.len() + uri.len() + version.len() + 2 =>
        {
            Some("The request line has more than single spaces around its Request-URI and version.")
        }
        StartLine::Request { .. } => None,
    }
}

/// A question mark before the `@` is part of the user's name.
fn has_uri_headers(uri: &[u8]) -> bool {
    split_once(uri, b'@').map_or(uri, |(_, place)| place).contains(&b'?')
}

fn check_header(message: &Message<'_>, header: &Header<'_>) -> Option<&'static str> {
    let value = header.value;
    let beyond = |number: &[u8], limit: u32| decimal(number).is_none_or(|number| number > limit.into());
    match header.long_name().to_ascii_lowercase().as_slice() {
        [] => Some("A header line has no name and colon."),
        name if !is_token(name) => Some("the name holds characters that a header name may not."),
        b"from" | b"to" => address(value),
        b"contact" if value == b"*" => None,
        b"contact" | b"route" | b"record-route" => empty_entry(value).or_else(|| list(value).find_map(address)),
        b"via" => empty_entry(value)
            .or_else(|| list(value).any(|via| Via::parse(via).host.is_empty()).then_some("it names no host.")),
        b"cseq" => match (first_word(value), message.start) {
            ((number, _), _) if beyond(number, u32::MAX) => Some("the sequence number does not fit 32 bits."),
            ((_, named), StartLine::Request { method, .. }) if named != method => {
                Some("the method differs from that of the request line.")
            }
            _ => None,
        },
        b"content-length" if beyond(value, u32::MAX) => Some("the length is not a number of bytes."),
        b"max-forwards" if beyond(value, 255) => Some("the value is not between 0 and 255."),
        b"expires" if beyond(value, u32::MAX) => Some("the value is not a number of seconds that fits 32 bits."),
        b"warning" if first_word(value).0.len() != 3 => Some("the code does not have three digits."),
        b"date" if !value.ends_with(b"GMT") => Some("the time zone must be GMT."),
        _ => None,
    }
}

fn empty_entry(value: &[u8]) -> Option<&'static str> {
    split(value, b',')
        .flat_map(|entry| split(entry, b';'))
        .any(<[u8]>::is_empty)
        .then_some("a list entry or parameter is empty.")
}

fn address(value: &[u8]) -> Option<&'static str> {
    let address = NameAddress::parse(value);
    let inside = split_once(value.get(quoted_len(value).filter(|_| value.starts_with(b"\"")).unwrap_or(0)..)?, b'<')
        .map(|(_, after)| before(after, b'>'));
    let is_plain_word = |word: &[u8]| word.iter().all(|&byte| is_token_byte(byte) || !byte.is_ascii());
    if value.starts_with(b"\"") && quoted_len(value).is_none() {
        Some("a quotation mark is not closed.")
    } else if !value.starts_with(b"\"") && !words(address.name).all(is_plain_word) {
        Some("a display name with punctuation must stand in quotes.")
    } else if address.bracketed && inside.is_some_and(|uri| uri.iter().any(u8::is_ascii_whitespace)) {
        Some("there is white space inside the angle brackets.")
    } else if address.bracketed && !value.contains(&b'>') {
        Some("an angle bracket is not closed.")
    } else if !address.bracketed && has_uri_headers(address.uri) {
        Some("a URI with headers must stand in angle brackets.")
    } else if !address.uri.contains(&b':') {
        Some("the URI has no scheme.")
    } else {
        None
    }
}
