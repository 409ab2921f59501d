//! The inside of header values: lists, parameters, addresses and URIs.

use std::borrow::Cow;

use memchr::memmem;

use super::syntax::first_word;
use crate::base::bytes::{before, decimal, find, is_named, split_once};
use crate::base::text;

/// `"Name" <uri>;parameters`, or any of its shorter forms.
#[derive(Clone, Copy)]
pub struct NameAddress<'a> {
    pub name: &'a [u8],
    pub uri: &'a [u8],
    pub parameters: &'a [u8],
    pub bracketed: bool,
}

#[derive(Clone, Copy)]
pub struct Uri<'a> {
    pub scheme: &'a [u8],
    /// With no password or parameter, and still escaped.
    pub user: &'a [u8],
    pub host: &'a [u8],
    pub port: Option<u16>,
    pub parameters: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Via<'a> {
    pub transport: &'a [u8],
    pub host: &'a [u8],
    pub port: Option<u16>,
    pub parameters: &'a [u8],
}

/// Splits at each `separator` that stands outside quotes and angle brackets. The pieces are trimmed.
pub fn split(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = find_outside(text, separator);
        rest = end.map(|end| &text[end + 1..]);
        Some(text[..end.unwrap_or(text.len())].trim_ascii())
    })
}

/// The entries of a comma list.
pub fn list(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    split(value, b',').filter(|entry| !entry.is_empty())
}

#[inline(always)]
fn find_outside(text: &[u8], wanted: u8) -> Option<usize> {
    let mut at = 0;
    loop {
        at += find(text.get(at..)?, [wanted, b'"', b'<'])?;
        at += match text[at] {
            byte if byte == wanted => return Some(at),
            b'"' => quoted_len(&text[at..])?,
            _ => find(&text[at..], *b">")?,
        };
    }
}

/// The length of the quoted string at the start of `text` with both its quotes, if it ends.
pub fn quoted_len(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// Each `name=value` between separators. A flag has an empty value, and quotes are taken off.
pub fn parameters(text: &[u8], separator: u8) -> impl Iterator<Item = (&[u8], &[u8])> {
    split(text, separator).filter(|piece| !piece.is_empty()).map(|piece| match split_once(piece, b'=') {
        Some((name, value)) => (name.trim_ascii_end(), unquote(value.trim_ascii_start())),
        None => (piece, &piece[piece.len()..]),
    })
}

#[inline(always)]
pub fn parameter<'a>(mut text: &'a [u8], name: &str) -> Option<&'a [u8]> {
    loop {
        text = text.strip_prefix(b";").unwrap_or(text);
        let end = find_outside(text, b';');
        if let Some((found, rest)) = text[..end.unwrap_or(text.len())].trim_ascii().split_at_checked(name.len())
            && is_named(found, name)
        {
            match rest.trim_ascii_start() {
                [] => return Some(rest),
                [b'=', value @ ..] => return Some(unquote(value.trim_ascii_start())),
                _ => {}
            }
        }
        text = &text[end?..];
    }
}

/// The parameters of a challenge or of credentials, which follow a scheme and are parted by commas.
pub fn auth_parameters(value: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    parameters(first_word(value).1, b',')
}

fn unquote(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\"").and_then(|text| text.strip_suffix(b"\"")).unwrap_or(text)
}

/// A value as one line of text, with any folding undone.
pub fn unfold(value: &[u8]) -> Cow<'_, str> {
    let text = text::decode(value);
    if text.contains('\n') { text.lines().map(str::trim).collect::<Vec<_>>().join(" ").into() } else { text }
}

impl<'a> NameAddress<'a> {
    #[inline]
    pub fn parse(value: &'a [u8]) -> NameAddress<'a> {
        let after_name = if value.first() == Some(&b'"') { quoted_len(value).unwrap_or(0) } else { 0 };
        // In `sip:a@b;instance="<urn:x>"` the bracket belongs to a parameter.
        let in_parameter = |open: &usize| after_name == 0 && value[..*open].ends_with(b"=\"");
        match find(&value[after_name..], *b"<").map(|at| after_name + at).filter(|open| !in_parameter(open)) {
            Some(open) => {
                let inside = &value[open + 1..];
                let (uri, parameters) = split_once(inside, b'>').unwrap_or((inside, &inside[inside.len()..]));
                NameAddress {
                    name: unquote(value[..open].trim_ascii()),
                    uri: uri.trim_ascii(),
                    parameters,
                    bracketed: true,
                }
            }
            None => {
                // Senders that forget the brackets still mean `user;parameter@host` as one URI.
                let host_at =
                    find(value, *b"@").filter(|&at| memmem::find(&value[..at], b"tag=").is_none()).unwrap_or(0);
                let (uri, parameters) = value.split_at(host_at + before(&value[host_at..], b';').len());
                NameAddress { name: &value[..0], uri: uri.trim_ascii(), parameters, bracketed: false }
            }
        }
    }

    /// The first address of a header that may list several.
    pub fn first(value: &'a [u8]) -> NameAddress<'a> {
        NameAddress::parse(list(value).next().unwrap_or(value))
    }

    #[inline]
    pub fn user(&self) -> Cow<'a, [u8]> {
        user_of(self.uri)
    }

    pub fn display_name(&self) -> Cow<'a, str> {
        let name = unfold(self.name);
        if !name.contains('\\') {
            return name;
        }
        let mut chars = name.chars();
        std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) })).collect()
    }
}

impl<'a> Uri<'a> {
    pub fn parse(uri: &'a [u8]) -> Uri<'a> {
        let uri = uri.strip_prefix(b"<").map_or(uri, |inner| before(inner, b'>'));
        let none = &uri[..0];
        let (scheme, rest) = split_once(uri, b':').unwrap_or((none, uri));
        let is = |name: &str| scheme.eq_ignore_ascii_case(name.as_bytes());
        let up_to = |text: &'a [u8], ends: [u8; 2]| text.split_at(find(text, ends).unwrap_or(text.len()));
        let (user, place) = match split_once(rest, b'@') {
            _ if is("tel") || is("urn") => {
                let (user, parameters) = up_to(rest, *b";?");
                return Uri { scheme, user, host: none, port: None, parameters };
            }
            Some((user, place)) => (up_to(user, *b";:").0, place),
            None => (none, rest),
        };
        let (place, parameters) = up_to(place, *b";?");
        let (host, port) = host_and_port(place);
        Uri { scheme, user, host, port, parameters: before(parameters, b'?') }
    }

    /// The user part with its `%` escapes undone.
    pub fn plain_user(&self) -> Cow<'a, [u8]> {
        unescape(self.user)
    }
}

/// The user part of a URI, with its escapes undone.
#[inline]
pub fn user_of(uri: &[u8]) -> Cow<'_, [u8]> {
    // Most begin as `sip:user@`, and need no closer look.
    let plain = uri.strip_prefix(b"sip:").and_then(|rest| Some(rest.split_at(find(rest, *b"@;:%")?)));
    if let Some((user, [b'@', ..])) = plain { user.into() } else { Uri::parse(uri).plain_user() }
}

#[inline]
pub fn unescape(text: &[u8]) -> Cow<'_, [u8]> {
    if find(text, *b"%").is_some() { without_escapes(text).into() } else { text.into() }
}

fn without_escapes(text: &[u8]) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (mut plain, mut rest) = (Vec::new(), text);
    while let Some((&first, after)) = rest.split_first() {
        let escaped = after
            .first_chunk()
            .filter(|_| first == b'%')
            .and_then(|&[high, low]| Some(digit(high)? << 4 | digit(low)?));
        plain.push(escaped.map_or(first, |byte| byte as u8));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    plain
}

impl<'a> Via<'a> {
    #[inline]
    pub fn parse(value: &'a [u8]) -> Via<'a> {
        let (sent, parameters) = value.split_at(before(value, b';').len());
        let after_version = match sent.strip_prefix(b"SIP/2.0/") {
            Some(rest) if find(rest, *b"/").is_none() => sent.len() - rest.len(),
            _ => sent.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1),
        };
        let (transport, place) = first_word(sent[after_version..].trim_ascii_start());
        let (host, port) = host_and_port(place);
        Via { transport, host, port, parameters }
    }
}

#[inline(always)]
fn host_and_port(place: &[u8]) -> (&[u8], Option<u16>) {
    let (host, port) = match place.strip_prefix(b"[").and_then(|inner| split_once(inner, b']')) {
        Some((host, after)) => (host, split_once(after, b':').map(|(_, port)| port)),
        None => split_once(place, b':').map_or((place, None), |(host, port)| (host, Some(port))),
    };
    (host.trim_ascii(), port.and_then(|port| decimal(port.trim_ascii())?.try_into().ok()))
}
