//! Text from the wire and from users' files, made safe to show.

use std::borrow::Cow;

/// UTF-8 where it is valid and Latin-1 elsewhere, which is what older phones send. No byte is lost.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len() + 8);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    Cow::Owned(text)
}

/// One line with nothing that a terminal, an XML parser or a text layout would act on.
pub fn printable(text: &str) -> Cow<'_, str> {
    let acts = |c: char| {
        c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if is_plain(text) || !text.contains(acts) {
        return Cow::Borrowed(text);
    }
    let stand_in = |c: char| if c.is_whitespace() { ' ' } else { '·' };
    text.chars().map(|c| if acts(c) { stand_in(c) } else { c }).collect()
}

/// Whether it is all printable ASCII. Looking at every byte with no early way out lets the compiler take many at once.
pub fn is_plain(text: &str) -> bool {
    text.bytes().fold(0, |widest: u8, byte| widest.max(byte.wrapping_sub(b' '))) <= b'~' - b' '
}

/// At most `chars` characters, the last of them an ellipsis if anything was left out.
pub fn shorten(text: &str, chars: usize) -> Cow<'_, str> {
    match (text.len() > chars).then(|| text.chars().nth(chars)).flatten() {
        Some(_) => text.chars().take(chars.saturating_sub(1)).chain(['…']).collect(),
        None => Cow::Borrowed(text),
    }
}

/// Decodes a file that a person saved: UTF-8 or UTF-16, with or without a byte-order mark.
/// A legacy code page cannot be told from another, so it is refused with the line that shows it.
pub fn decode_file(bytes: &[u8]) -> Result<String, String> {
    let unmarked = match bytes {
        [first, 0, ..] if *first != 0 => encoding_rs::UTF_16LE,
        [0, second, ..] if *second != 0 => encoding_rs::UTF_16BE,
        _ => encoding_rs::UTF_8,
    };
    let (text, _, malformed) = unmarked.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match text.lines().position(|line| line.contains('\0') || (malformed && line.contains('\u{fffd}'))) {
        Some(line) => Err(format!("line {} is not UTF-8 or UTF-16 text; save the file as UTF-8", line + 1)),
        None => Ok(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latin_1_and_utf_8_are_both_read() {
        assert_eq!(decode(b"M\xfcller / M\xc3\xbcller"), "Müller / Müller");
    }

    #[test]
    fn escapes_and_line_breaks_are_disarmed() {
        assert_eq!(printable("a\x1b[2J\r\nb\u{202e}"), "a·[2J  b·");
    }

    #[test]
    fn files_are_read_in_any_unicode_form_and_refused_in_a_code_page() {
        let utf_16: Vec<u8> = "é\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(decode_file(&[b"\xff\xfe", utf_16.as_slice()].concat()).unwrap(), "é\n");
        assert_eq!(decode_file(&utf_16).unwrap(), "é\n");
        assert_eq!(decode_file(b"\xef\xbb\xbfa").unwrap(), "a");
        assert!(decode_file(b"a\n\xe9").unwrap_err().starts_with("line 2"));
    }
}
