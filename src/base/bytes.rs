//! Reading from byte slices that may be too short.

use wide::u8x16;

pub trait Bytes {
    fn u8_at(&self, at: usize) -> Option<u8>;
    fn array_at<const N: usize>(&self, at: usize) -> Option<[u8; N]>;

    /// Big-endian, as are the wider readers.
    fn u16_at(&self, at: usize) -> Option<u16> {
        self.array_at(at).map(u16::from_be_bytes)
    }

    fn u24_at(&self, at: usize) -> Option<u32> {
        self.array_at(at).map(|[a, b, c]| u32::from_be_bytes([0, a, b, c]))
    }

    fn u32_at(&self, at: usize) -> Option<u32> {
        self.array_at(at).map(u32::from_be_bytes)
    }
}

impl Bytes for [u8] {
    fn u8_at(&self, at: usize) -> Option<u8> {
        self.get(at).copied()
    }

    fn array_at<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.get(at..)?.first_chunk().copied()
    }
}

/// Where `part`, a slice borrowed from `whole`, lies within it.
pub fn range_in(whole: &[u8], part: &[u8]) -> std::ops::Range<usize> {
    let start = (part.as_ptr() as usize).saturating_sub(whole.as_ptr() as usize).min(whole.len());
    start..(start + part.len()).min(whole.len())
}

/// The first bytes as hexadecimal, with an ellipsis if there are more.
pub fn hex_preview(bytes: &[u8]) -> String {
    const SHOWN: usize = 24;
    let mut text: String = bytes.iter().take(SHOWN).map(|byte| format!("{byte:02x}")).collect();
    if bytes.len() > SHOWN {
        text.push('…');
    }
    text
}

/// A decimal number made of digits alone.
pub fn decimal(digits: &[u8]) -> Option<u64> {
    if digits.is_empty() {
        return None;
    }
    digits.iter().try_fold(0u64, |number, digit| {
        digit.is_ascii_digit().then_some(())?;
        number.checked_mul(10)?.checked_add(u64::from(digit - b'0'))
    })
}

/// Where the first of the `wanted` bytes stands. Unlike `memchr` it is inlined, which pays on lines as short as SIP's.
#[inline(always)]
pub fn find<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> Option<usize> {
    let within = |chunk: &[u8; 16]| {
        let chunk = u8x16::from_array(*chunk);
        let hits = wanted.iter().fold(u8x16::splat(0), |hits, &byte| hits | chunk.simd_eq(u8x16::splat(byte)));
        std::num::NonZero::new(hits.to_bitmask()).map(|mask| mask.trailing_zeros() as usize)
    };
    let Some(last) = bytes.last_chunk() else {
        return bytes.iter().position(|byte| wanted.iter().any(|it| it == byte));
    };
    for (number, chunk) in bytes.as_chunks().0.iter().enumerate() {
        if let Some(at) = within(chunk) {
            return Some(number * 16 + at);
        }
    }
    within(last).map(|at| bytes.len() - 16 + at)
}

#[inline(always)]
pub fn split_once(bytes: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    find(bytes, [separator]).map(|at| (&bytes[..at], &bytes[at + 1..]))
}

/// As `eq_ignore_ascii_case`, but inlined, so that another length costs one comparison.
#[inline(always)]
pub fn is_named(bytes: &[u8], name: &str) -> bool {
    bytes.len() == name.len() && bytes.iter().zip(name.as_bytes()).all(|(a, b)| a == b || a.eq_ignore_ascii_case(b))
}

/// Everything up to the first `separator`, or all of it.
#[inline(always)]
pub fn before(bytes: &[u8], separator: u8) -> &[u8] {
    split_once(bytes, separator).map_or(bytes, |(head, _)| head)
}

/// Lines without their endings, which may be CRLF or a bare LF.
pub fn lines(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        bytes.first()?;
        let line;
        (line, bytes) = split_once(bytes, b'\n').unwrap_or((bytes, &[]));
        Some(line.strip_suffix(b"\r").unwrap_or(line))
    })
}

pub fn words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_wanted_byte_is_found_at_any_place_in_any_length() {
        for len in 0..70 {
            assert_eq!(find(&vec![b'a'; len], *b";,"), None);
            for at in 0..len {
                let bytes = [vec![b'a'; at], vec![b','], vec![b';'; len - at - 1]].concat();
                assert_eq!(find(&bytes, *b";,"), Some(at));
            }
        }
    }
}
