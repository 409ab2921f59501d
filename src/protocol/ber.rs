//! The basic encoding rules of ASN.1, read without copying and as far as the bytes go.

use std::ops::Range;

use crate::base::bytes::{hex_preview, range_in};
use crate::base::layer::{Item, Problem};
use crate::base::sense::{Marks, Sense};

/// Real messages nest about twenty deep.
const MAX_DEPTH: usize = 40;

#[derive(Clone, Copy)]
pub struct Element<'a> {
    /// The identifier as it is written, such as `0x30`, `0xa1` or `0x9f32`.
    pub tag: u32,
    pub is_constructed: bool,
    pub content: &'a [u8],
    /// With identifier and length.
    pub whole: &'a [u8],
    /// Its length promises more than there is.
    pub is_cut: bool,
}

/// The elements that follow one another in `bytes`, up to the first that cannot be read.
pub fn elements(mut bytes: &[u8]) -> impl Iterator<Item = Element<'_>> {
    std::iter::from_fn(move || {
        let element = Element::read(bytes)?;
        bytes = &bytes[element.whole.len()..];
        Some(element)
    })
}

/// The first place where the encoding breaks off or nests too deep. `part` lies within `message`.
pub fn check(message: &[u8], part: &[u8]) -> Option<Problem> {
    fn first_fault(bytes: &[u8], depth: usize) -> Option<(&[u8], &'static str)> {
        if depth > MAX_DEPTH {
            return Some((bytes, "The elements nest too deep to be read."));
        }
        let mut at = 0;
        for element in elements(bytes) {
            let within = element.is_constructed.then(|| first_fault(element.content, depth + 1)).flatten();
            let own = element.is_cut.then_some((element.whole, "An element is longer than what holds it."));
            if let Some(fault) = within.or(own) {
                return Some(fault);
            }
            at += element.whole.len();
        }
        (at < bytes.len()).then(|| (&bytes[at..], "These bytes do not begin an element."))
    }
    first_fault(part, 0).map(|(at, reason)| Problem { offset: range_in(message, at).start, reason: reason.to_owned() })
}

impl<'a> Element<'a> {
    pub fn read(bytes: &'a [u8]) -> Option<Element<'a>> {
        let (tag, start, len) = head(bytes)?;
        let rest = &bytes[start..];
        let (len, trailer) = match len {
            Some(len) => (Some(len).filter(|&len| len <= rest.len()), 0),
            None => (indefinite_len(rest), 2),
        };
        let (content, whole) = len.map_or((rest, bytes), |len| (&rest[..len], &bytes[..start + len + trailer]));
        Some(Element { tag, is_constructed: bytes[0] & 0x20 != 0, content, whole, is_cut: len.is_none() })
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        elements(if self.is_constructed { self.content } else { &[] })
    }

    pub fn first(self) -> Option<Element<'a>> {
        self.children().next()
    }

    pub fn child(self, tag: u32) -> Option<Element<'a>> {
        self.children().find(|child| child.tag == tag)
    }

    /// The element that the tags lead to, one level each.
    pub fn at(self, path: &[u32]) -> Option<Element<'a>> {
        path.iter().try_fold(self, |element, &tag| element.child(tag))
    }

    /// The content as a number with no sign. Ids of 32 bits are often sent without the leading zero.
    pub fn number(self) -> Option<u32> {
        let digits = self.content.strip_prefix(&[0]).unwrap_or(self.content);
        let is_whole = !self.is_cut && !self.content.is_empty() && digits.len() <= 4;
        is_whole.then(|| digits.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    pub fn range(self, message: &[u8]) -> Range<usize> {
        range_in(message, self.whole)
    }

    /// The identifier and the length.
    pub fn head(self) -> &'a [u8] {
        &self.whole[..range_in(self.whole, self.content).start]
    }

    /// Marks the structure as plain, with the values that are too small or too formal to name anyone.
    /// `other` is asked about the rest.
    pub fn mark_outline(self, marks: &mut Marks<'_>, other: &dyn Fn(Element<'a>, &mut Marks<'_>)) {
        let mut open = vec![(self, 0)];
        while let Some((element, depth)) = open.pop() {
            marks.add(element.head(), Sense::Plain);
            match (element.tag, element.content.len()) {
                _ if element.is_constructed => {
                    open.extend(element.children().filter(|_| depth < MAX_DEPTH).map(|child| (child, depth + 1)))
                }
                (_, ..=1) | (0x02 | 0x0a, ..=3) | (0x06, _) => marks.add(element.content, Sense::Plain),
                _ => other(element, marks),
            }
        }
    }

    /// An element of unknown meaning, with all that it holds.
    pub fn describe(self, message: &[u8]) -> Item {
        self.describe_to(MAX_DEPTH, message)
    }

    fn describe_to(self, depth: usize, message: &[u8]) -> Item {
        let number = match self.tag.to_be_bytes() {
            [0, 0, 0, short] => u32::from(short & 0x1f),
            [0, 0, _, low] => u32::from(low),
            [_, _, high, low] => u32::from(high & 0x7f) << 7 | u32::from(low),
        };
        let name = match self.tag {
            0x01 => "Boolean",
            0x02 => "Integer",
            0x04 => "Octets",
            0x05 => "Null",
            0x06 => "Object identifier",
            0x0a => "Enumerated",
            0x30 => "Sequence",
            _ => &format!("[{number}]"),
        };
        let opens = self.is_constructed && depth > 0;
        let mut item =
            Item::new(name, if opens { String::new() } else { hex_preview(self.content) }, self.range(message));
        if opens {
            item.children.extend(self.children().map(|child| child.describe_to(depth - 1, message)));
        }
        item
    }
}

/// The tag, where the content starts, and its length unless that is left open.
fn head(bytes: &[u8]) -> Option<(u32, usize, Option<usize>)> {
    let first = *bytes.first().filter(|&&first| first != 0)?;
    let tag_len = if first & 0x1f == 0x1f { 2 + bytes[1..].iter().take(2).position(|&byte| byte < 0x80)? } else { 1 };
    let number = |digits: &[u8]| digits.iter().fold(0u32, |number, &byte| number << 8 | u32::from(byte));
    let (tag, start) = (number(&bytes[..tag_len]), tag_len + 1);
    match *bytes.get(tag_len)? {
        short @ ..0x80 => Some((tag, start, Some(short.into()))),
        0x80 if first & 0x20 != 0 => Some((tag, start, None)),
        long @ 0x81..=0x84 => {
            let end = start + usize::from(long & 0x07);
            Some((tag, end, Some(number(bytes.get(start..end)?) as usize)))
        }
        _ => None,
    }
}

/// The length of content that runs up to two zero bytes.
fn indefinite_len(content: &[u8]) -> Option<usize> {
    let (mut at, mut open) = (0usize, 1usize);
    loop {
        let rest = content.get(at..)?;
        if rest.starts_with(&[0, 0]) {
            open -= 1;
            if open == 0 {
                return Some(at);
            }
            at += 2;
        } else {
            let (_, start, len) = head(rest)?;
            open += usize::from(len.is_none());
            at = (at + start).checked_add(len.unwrap_or(0))?;
        }
    }
}

/// `0.4.0.0.1.0.50.1`
pub fn object_identifier(content: &[u8]) -> String {
    let number = |bytes: &[u8]| bytes.iter().fold(0u64, |number, byte| number << 7 | u64::from(byte & 0x7f));
    let arcs = content.split_inclusive(|&byte| byte < 0x80).map(number).enumerate().map(|(place, arc)| match place {
        0 => format!("{}.{}", (arc / 40).min(2), arc - 40 * (arc / 40).min(2)),
        _ => arc.to_string(),
    });
    arcs.collect::<Vec<_>>().join(".")
}

pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 0x0f])
        .filter_map(|half| char::from_digit(half.into(), 16))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn open_lengths_and_long_tags_are_read() {
        let bytes = [0x30, 0x80, 0xa1, 0x80, 0x9f, 0x32, 1, 7, 0, 0, 0x02, 0x81, 1, 9, 0, 0];
        let sequence = Element::read(&bytes).unwrap();
        assert_eq!(sequence.at(&[0xa1, 0x9f32]).and_then(Element::number), Some(7));
        assert_eq!(sequence.child(0x02).and_then(Element::number), Some(9));
        assert_eq!(check(&bytes, &bytes), None);
        assert_eq!(check(&bytes[..13], &bytes[..13]).unwrap().offset, 10);
    }

    #[test]
    fn nesting_is_bounded() {
        let bytes = [[0x30, 0x80].repeat(20_000), [0, 0].repeat(20_000)].concat();
        assert!(check(&bytes, &bytes).unwrap().reason.contains("too deep"));
        let item = Element::read(&bytes).unwrap().describe(&bytes);
        assert_eq!(std::iter::successors(Some(&item), |item| item.children.first()).count(), MAX_DEPTH + 1);
    }
}
