//! Bytes from a capture in the notation of a scenario, where brackets are keywords that can read files.

use crate::protocol::sip::body::parts;
use crate::protocol::sip::syntax::Message;

/// One line that SIPp sends as it is, with any folding undone.
pub fn literal(bytes: &[u8]) -> String {
    let lines: Vec<String> = bytes.split(|&byte| byte == b'\n').map(|line| escape(line.trim_ascii())).collect();
    lines.join(" ")
}

/// The lines of the body, and whether any of it is not text.
pub fn body(message: &Message<'_>) -> (Vec<String>, bool) {
    let body = message.body();
    let is_binary = body.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let descriptions: Vec<_> =
        parts(message).iter().filter(|part| part.is_sdp()).map(|part| message.range(part.bytes)).collect();
    let (mut lines, mut media) = (Vec::new(), 0);
    for whole in body.split_inclusive(|&byte| byte == b'\n') {
        let line = whole.strip_suffix(b"\n").map_or(whole, |line| line.strip_suffix(b"\r").unwrap_or(line));
        let start = message.range(whole).start;
        let is_sdp = descriptions.iter().any(|range| range.contains(&start));
        lines.push(match is_sdp {
            true => sdp_line(line, &mut media).map(|line| line + "\n").unwrap_or_default(),
            // A line feed in binary data ends no line.
            false if is_binary && !whole.ends_with(b"\r\n") => escape(whole),
            false => escape(line) + "\n",
        });
    }
    (lines.concat().lines().map(str::to_owned).collect(), is_binary)
}

/// `media` counts the media lines so far. `None` for a line that names addresses which the replay does not have.
fn sdp_line(line: &[u8], media: &mut usize) -> Option<String> {
    let text = escape(line.trim_ascii());
    let words: Vec<&str> = text.split(' ').collect();
    Some(match words[..] {
        // This address means hold.
        ["c=IN", _, "0.0.0.0"] => text,
        ["c=IN", ..] => "c=IN IP[media_ip_type] [media_ip]".to_owned(),
        [owner, session, version, "IN", _, _] if owner.starts_with("o=") => {
            format!("{owner} {session} {version} IN IP[local_ip_type] [local_ip]")
        }
        [kind, port, ref rest @ ..] if kind.starts_with("m=") && port != "0" => {
            let offset = if *media == 0 { String::new() } else { format!("+{}", *media * 2) };
            *media += 1;
            format!("{kind} [media_port{offset}] {}", rest.join(" "))
        }
        _ if text.starts_with("a=rtcp:") || text.starts_with("a=candidate:") => None?,
        _ => text,
    })
}

/// SIPp trims its lines, and its XML reader looks for markup even in character data.
fn escape(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for (at, &byte) in bytes.iter().enumerate() {
        let is_plain = match (byte, bytes.get(at + 1)) {
            (b'[' | b']', _) | (b'\\', Some(b'x')) | (b'<', Some(b'!')) | (b' ', None) => false,
            (b' ', _) => at > 0,
            _ => byte.is_ascii_graphic(),
        };
        if is_plain { text.push(byte.into()) } else { text += &format!("\\x{byte:02X}") }
    }
    text
}
