//! As much of the aligned packed encoding rules (ITU-T X.691) as the two protocols need.

use std::ops::Range;

/// Reads part of a message. Every method gives `None` at the end of that part.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// From the start of the message to the end of the part.
    bytes: &'a [u8],
    bit: usize,
}

/// The start of a SEQUENCE.
#[derive(Clone, Copy)]
pub struct Preamble<const OPTIONALS: usize> {
    extended: bool,
    /// The last is always the container of extensions.
    pub has: [bool; OPTIONALS],
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Reader<'a> {
        Reader { bytes, bit: 0 }
    }

    /// The byte that holds the next bit.
    pub fn at(&self) -> usize {
        self.bit / 8
    }

    /// The bytes from `start` to the one that holds the last bit read.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..self.bit.div_ceil(8)
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at()..]
    }

    pub fn bits(&mut self, count: u32) -> Option<u32> {
        (0..count).try_fold(0, |number, _| Some(number << 1 | u32::from(self.flag()?)))
    }

    pub fn flag(&mut self) -> Option<bool> {
        let set = self.bytes.get(self.at())? & 0x80 >> (self.bit % 8) != 0;
        self.bit += 1;
        Some(set)
    }

    pub fn align(&mut self) -> &mut Self {
        self.bit = self.bit.next_multiple_of(8);
        self
    }

    pub fn octets(&mut self, count: usize) -> Option<&'a [u8]> {
        let octets = self.align().rest().get(..count)?;
        self.bit += count * 8;
        Some(octets)
    }

    /// An aligned number of a fixed size.
    pub fn number(&mut self, octets: usize) -> Option<u64> {
        Some(self.octets(octets)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// An INTEGER whose range needs up to `most` bytes, and more than two.
    pub fn wide_number(&mut self, most: u32) -> Option<u64> {
        let len = self.bits(bits_for(most))? + 1;
        self.number(len as usize).filter(|_| len <= most)
    }

    /// The marker of a value that may lie beyond its first range. None in these protocols does yet.
    pub fn in_root(&mut self) -> Option<&mut Self> {
        (!self.flag()?).then_some(self)
    }

    /// The place of a value in an extensible ENUMERATED.
    pub fn enumerated(&mut self, root: u32) -> Option<u32> {
        if self.flag()? { Some(root + self.in_root()?.bits(6)?) } else { self.bits(bits_for(root)) }
    }

    /// Contents of 16 KB or more come in fragments, which are not read.
    pub fn length(&mut self) -> Option<usize> {
        match self.number(1)? as usize {
            short @ ..0x80 => Some(short),
            high @ ..0xc0 => Some((high & 0x3f) << 8 | self.number(1)? as usize),
            _ => None,
        }
    }

    /// An open type or an OCTET STRING: a reader for its contents.
    pub fn open(&mut self) -> Option<Reader<'a>> {
        let len = self.length()?;
        let bit = self.bit;
        self.octets(len)?;
        Some(Reader { bytes: &self.bytes[..self.at()], bit })
    }

    /// One member of a container: its id and its contents.
    pub fn element(&mut self) -> Option<(u16, Reader<'a>)> {
        let id = self.number(2)? as u16;
        let _criticality = self.bits(2)?;
        Some((id, self.open()?))
    }

    pub fn sequence<const OPTIONALS: usize>(&mut self) -> Option<Preamble<OPTIONALS>> {
        let mut preamble = Preamble { extended: self.flag()?, has: [false; OPTIONALS] };
        for has in &mut preamble.has {
            *has = self.flag()?;
        }
        Some(preamble)
    }

    /// Passes over the extensions at the end of a SEQUENCE.
    pub fn end<const OPTIONALS: usize>(&mut self, preamble: Preamble<OPTIONALS>) -> Option<()> {
        if preamble.has.last() == Some(&true) {
            (0..=self.number(2)?).try_for_each(|_| self.element().map(drop))?;
        }
        if preamble.extended {
            let known = self.in_root()?.bits(6)? + 1;
            let present = (0..known).try_fold(0, |present, _| Some(present + self.bits(1)?))?;
            (0..present).try_for_each(|_| self.open().map(drop))?;
        }
        Some(())
    }
}

/// The bits that tell so many values apart.
fn bits_for(values: u32) -> u32 {
    values.next_power_of_two().trailing_zeros()
}
