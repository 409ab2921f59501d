//! Cleans text. Every word and number is replaced unless it is known to be harmless, and in the same way wherever it
//! stands, so a name within a Call-ID or an unknown header gets the pseudonym that it has in From.

use std::net::{IpAddr, Ipv6Addr};

use super::rewrite::Rewriter;
use super::vocabulary;
use crate::base::bytes::decimal;
use crate::base::sense::{Style, Words};

/// A run of so many digits within a word is a number in its own right.
const EMBEDDED_DIGITS: usize = 5;
/// No name of a parameter and no address is longer.
const LOOK_AROUND: usize = 48;

impl Rewriter<'_> {
    pub fn text(&mut self, text: &mut [u8], style: Style) {
        if !text.contains(&b'%') {
            return self.unescaped(text, style);
        }
        // A Call-ID is escaped within Refer-To, and must come out as it does elsewhere.
        let (mut plain, mut places, mut at) = (Vec::new(), Vec::new(), 0);
        while at < text.len() {
            let escaped = escape_at(&text[at..]);
            plain.push(escaped.unwrap_or(text[at]));
            places.push((at, escaped));
            at += if escaped.is_some() { 3 } else { 1 };
        }
        self.unescaped(&mut plain, style);
        for (byte, (at, escaped)) in plain.into_iter().zip(places) {
            match escaped {
                None => text[at] = byte,
                Some(original) if original == byte => {}
                Some(_) => text[at..at + 3].copy_from_slice(format!("%{byte:02X}").as_bytes()),
            }
        }
    }

    fn unescaped(&mut self, text: &mut [u8], style: Style) {
        let original = text.to_vec();
        let mut at = 0;
        while at < text.len() {
            let (before, rest, out) = (&original[at.saturating_sub(LOOK_AROUND)..at], &original[at..], &mut text[at..]);
            at += match rest[0] {
                b':' if rest.starts_with(b"::") => self.ipv6(rest, out).unwrap_or(1),
                b'+' => self.spaced_number(rest, out).unwrap_or(1),
                byte if is_in_word(byte) => self.token(before, rest, out, style),
                0 | b'\t' | b'\n' | b'\r' | b' '..=b'~' => 1,
                _ => {
                    out[0] = b'?';
                    1
                }
            };
        }
    }

    /// Cleans what begins with a letter or digit, and returns its length. So do the methods below.
    fn token(&mut self, before: &[u8], rest: &[u8], out: &mut [u8], style: Style) -> usize {
        if let Some(len) = self.ipv4(rest, out).or_else(|| self.ipv6(rest, out)).or_else(|| vocabulary::phrase(rest)) {
            return len;
        }
        let (word, after) = rest.split_at(run(rest, is_in_word));
        let len = word.len();
        if let Some(secret) = secret_after(word, after) {
            out[len + secret.start..len + secret.end]
                .iter_mut()
                .filter(|byte| **byte != b'=')
                .for_each(|byte| *byte = b'0');
            return len + secret.end;
        }
        if word.iter().all(u8::is_ascii_digit) {
            if len > style.figures && !is_quantity(before, word, after, style) {
                self.number(&mut out[..len]);
            }
        } else if style.words == Words::Gateway && before.ends_with(b"/") && matches!(word, [b'd' | b'D', b'0'..=b'9'])
        {
            // A key of Megaco's DTMF packages.
            out[1] = b'0';
        } else if !vocabulary::is_known(word, style.words) {
            self.word(&mut out[..len], style);
        }
        len
    }

    fn word(&self, word: &mut [u8], style: Style) {
        if !word.is_ascii() {
            self.pseudonyms.token(word);
            return word.iter_mut().for_each(|byte| *byte = b'a' + *byte % 26);
        }
        // The number after a name, as in `pcscf2`, is apart too.
        let is_numbered = word[run(word, |byte| byte.is_ascii_alphabetic())..].iter().all(u8::is_ascii_digit);
        let shortest = if style.words == Words::All {
            style.figures + 1
        } else if is_numbered {
            1
        } else {
            EMBEDDED_DIGITS
        };
        let (mut start, mut at) = (0, 0);
        while start < word.len() {
            let digits = run(&word[at..], |byte| byte.is_ascii_digit());
            if digits < shortest && at < word.len() {
                at += digits.max(1);
                continue;
            }
            if style.words != Words::All && !vocabulary::is_known(&word[start..at], style.words) {
                self.pseudonyms.word(&mut word[start..at]);
            }
            self.number(&mut word[at..at + digits]);
            at += digits;
            start = at;
        }
    }

    fn number(&self, digits: &mut [u8]) {
        digits.iter_mut().for_each(|digit| *digit -= b'0');
        self.pseudonyms.number(digits);
        digits.iter_mut().for_each(|digit| *digit += b'0');
    }

    /// `+1-202-555-0123` is one number.
    fn spaced_number(&self, rest: &[u8], out: &mut [u8]) -> Option<usize> {
        let written =
            &rest[1..1 + run(&rest[1..rest.len().min(LOOK_AROUND)], |byte| b"0123456789-.()".contains(&byte))];
        let mut digits: Vec<u8> = written.iter().copied().filter(u8::is_ascii_digit).collect();
        let has_country_code = (1..=3).contains(&run(written, |byte| byte.is_ascii_digit()));
        let ends_there = rest.get(1 + written.len()).is_none_or(|&byte| !is_in_word(byte));
        (has_country_code && ends_there && digits.len() >= 7).then_some(())?;
        self.number(&mut digits);
        out.iter_mut().filter(|byte| byte.is_ascii_digit()).zip(digits).for_each(|(byte, digit)| *byte = digit);
        Some(1 + written.len())
    }

    fn ipv4(&mut self, rest: &[u8], out: &mut [u8]) -> Option<usize> {
        let (mut octets, mut ends, mut at) = ([0u8; 4], [0; 4], 0);
        for place in 0..4 {
            let len = Some(run(rest.get(at..)?, |byte| byte.is_ascii_digit())).filter(|&len| len <= 3)?;
            (octets[place], ends[place]) = (decimal(&rest[at..at + len])?.try_into().ok()?, at + len);
            (place == 3 || rest.get(at + len) == Some(&b'.')).then_some(())?;
            at += len + 1;
        }
        let IpAddr::V4(pseudonym) = self.addresses.get(octets.into()) else { return None };
        for (octet, end) in pseudonym.octets().into_iter().zip(ends) {
            write_before(out, end, &octet.to_string());
        }
        Some(ends[3])
    }

    fn ipv6(&mut self, rest: &[u8], out: &mut [u8]) -> Option<usize> {
        let longest =
            &rest[..run(&rest[..rest.len().min(LOOK_AROUND)], |byte| byte.is_ascii_hexdigit() || byte == b':')];
        // A port or a colon may follow with no bracket between.
        let shorter = &longest[..longest.iter().rposition(|&byte| byte == b':')?];
        let (len, address) = [longest, shorter].into_iter().find_map(|text| {
            let goes_on = matches!(rest[text.len()..], [b'.', b'0'..=b'9', ..] | [b'g'..=b'z' | b'G'..=b'Z', ..]);
            Some((text.len(), str::from_utf8(text).ok().filter(|_| !goes_on)?.parse::<Ipv6Addr>().ok()?))
        })?;
        let IpAddr::V6(pseudonym) = self.addresses.get(address.into()) else { return None };
        // Groups of zero stay, and they alone can be left unwritten.
        let (mut groups, mut end) = (pseudonym.segments().into_iter().filter(|&group| group != 0), 0);
        for written in rest[..len].split(|&byte| byte == b':') {
            end += written.len();
            if written.iter().any(|&digit| digit != b'0') {
                let group = format!("{:01$x}", groups.next().unwrap_or(0), written.len());
                let is_upper = rest[..len].iter().any(u8::is_ascii_uppercase);
                write_before(out, end, &if is_upper { group.to_uppercase() } else { group }[..written.len()]);
            }
            end += 1;
        }
        Some(len)
    }
}

/// Whether a number is a port, or the value of a parameter that counts something.
fn is_quantity(before: &[u8], digits: &[u8], after: &[u8], style: Style) -> bool {
    let last_run = |text: &'_ [u8], others: &[u8]| {
        text.len() - text.iter().rev().take_while(|byte| byte.is_ascii_alphanumeric() || others.contains(byte)).count()
    };
    // The numbers of a termination are those of a circuit, which stays too.
    if style.words == Words::Gateway && before.ends_with(b"/") {
        return digits.len() <= 4;
    } else if let Some(host) = before.strip_suffix(b":") {
        let (lead, last_label) = host.split_at(last_run(host, b"-"));
        let is_scheme = ["sip", "sips", "tel"].iter().any(|scheme| last_label.eq_ignore_ascii_case(scheme.as_bytes()));
        let is_host = matches!(lead.last(), Some(b'.' | b'@' | b']' | b'>')) || matches!(digits, b"5060" | b"5061");
        return digits.len() <= 5 && is_host && !is_scheme && !after.starts_with(b"@");
    }
    // The digits after the point of `q=0.5` belong to the same value.
    let lead =
        &before[..before.len() - before.iter().rev().take_while(|byte| b"0123456789.\" \t".contains(byte)).count()];
    let is_first = !before[lead.len()..].iter().any(u8::is_ascii_digit);
    let Some(name) = lead.strip_suffix(b"=").map(<[u8]>::trim_ascii_end) else { return false };
    (is_first || before.ends_with(b"."))
        && digits.len() <= vocabulary::most_digits(&name[last_run(name, b"-_/")..], style.words)
}

/// Where the value lies in `after`, if `word` announces a secret.
fn secret_after(word: &[u8], after: &[u8]) -> Option<std::ops::Range<usize>> {
    let separator = vocabulary::secret_separator(word)?;
    let spaces = |at: usize| at + run(&after[at..], |byte| byte == b' ');
    let start = Some(spaces(0)).filter(|&at| after.get(at) == Some(&separator)).map(|at| spaces(at + 1))?;
    Some(match after.get(start) {
        Some(b'"') => start + 1..start + 1 + run(&after[start + 1..], |byte| !b"\"\r\n".contains(&byte)),
        _ => start..start + run(&after[start..], |byte| !b",;|>&} \t\r\n".contains(&byte)),
    })
}

fn escape_at(text: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *text else { return None };
    Some((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8)
}

fn write_before(out: &mut [u8], end: usize, text: &str) {
    out[end - text.len()..end].copy_from_slice(text.as_bytes());
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

fn run(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}
