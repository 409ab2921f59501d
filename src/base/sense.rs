//! What each part of a header or message gives away. The anonymiser zeroes every byte that has no mark.

use std::ops::Range;

use super::bytes::range_in;

/// Where marks overlap, the later one holds.
pub struct Marks<'a> {
    bytes: &'a [u8],
    pub all: Vec<(Range<usize>, Sense)>,
}

#[derive(Clone, Copy)]
pub enum Sense {
    /// It identifies nobody.
    Plain,
    /// It gives way to these bytes, repeated to its length.
    Instead(&'static [u8]),
    /// It is filled with this byte.
    Byte(u8),
    Text(Style),
    /// IPv4 or IPv6, in binary.
    Address,
    /// The first bytes of an IPv6 address.
    Prefix,
    Mac,
    /// Two to a byte, the low half first, without so many halves at the start and at the end.
    Digits(usize, usize),
    /// An IMSI as 5G writes it: network code, four other bytes, then the subscriber's digits.
    SplitImsi,
    /// Opaque bytes that matter only for being equal elsewhere.
    Token,
}

/// How much of a text is known to be harmless. Addresses never are.
#[derive(Clone, Copy)]
pub struct Style {
    /// Numbers of up to so many digits are quantities.
    pub figures: usize,
    pub words: Words,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Words {
    Common,
    /// Also those of Megaco and MGCP, many of which are as short as initials.
    Gateway,
    All,
}

impl Sense {
    pub const ZERO: Sense = Sense::Byte(0);
    pub const SPACES: Sense = Sense::Instead(b" ");
    /// The network code 001-01, which is set aside for tests.
    pub const NETWORK: Sense = Sense::Instead(&[0x00, 0xf1, 0x10]);
    pub const DIGITS: Sense = Sense::Digits(0, 0);
    pub const TEXT: Sense = Sense::text(0, Words::Common);
    pub const TEXT_WITH_PORTS: Sense = Sense::text(5, Words::Common);
    pub const TEXT_WITH_COUNTS: Sense = Sense::text(10, Words::Common);
    /// Names of headers and codecs, and the like.
    pub const TECHNICAL: Sense = Sense::text(6, Words::All);

    pub const fn text(figures: usize, words: Words) -> Sense {
        Sense::Text(Style { figures, words })
    }
}

impl<'a> Marks<'a> {
    pub fn new(bytes: &'a [u8]) -> Marks<'a> {
        Marks { bytes, all: Vec::new() }
    }

    /// `part` is borrowed from the bytes that are being marked.
    pub fn add(&mut self, part: &[u8], sense: Sense) {
        if !part.is_empty() {
            self.all.push((range_in(self.bytes, part), sense));
        }
    }

    /// Marks as much of `range` as `part` has.
    pub fn within(&mut self, part: &[u8], range: Range<usize>, sense: Sense) {
        self.add(part.get(range.start..range.end.min(part.len())).unwrap_or_default(), sense);
    }

    pub fn keep(&mut self, part: &[u8], len: usize) {
        self.within(part, 0..len, Sense::Plain);
    }

    /// Marks what follows the first `len` bytes.
    pub fn after(&mut self, part: &[u8], len: usize, sense: Sense) {
        self.within(part, len..usize::MAX, sense);
    }

    /// Leaves a document that is empty and well formed.
    pub fn empty_xml(&mut self, part: &[u8]) {
        self.add(part, Sense::SPACES);
        self.add(part.get(..4).unwrap_or_default(), Sense::Instead(b"<x/>"));
    }
}
