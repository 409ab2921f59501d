//! Interned text: each distinct string is kept once and named by four bytes.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::text;

/// A string in a [`Strings`] table. The default is the empty string, which also stands for "unknown".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub const EMPTY: Symbol = Symbol(0);

    pub fn is_empty(self) -> bool {
        self == Symbol::EMPTY
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// This symbol, or `other` if this one is empty.
    pub fn or(self, other: Symbol) -> Symbol {
        if self.is_empty() { other } else { self }
    }
}

/// The reading half of the table.
#[derive(Clone, Debug, Default)]
pub struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    #[inline]
    pub fn get(&self, symbol: Symbol) -> &str {
        &self.text[self.range(symbol)]
    }

    #[inline]
    fn range(&self, symbol: Symbol) -> std::ops::Range<usize> {
        match symbol.0 as usize {
            0 => 0..0,
            1 => 0..self.ends[0],
            n => self.ends[n - 2]..self.ends[n - 1],
        }
    }

    /// The number of symbols, the empty one included.
    pub fn len(&self) -> usize {
        self.ends.len() + 1
    }

    /// Every string, in the order of their symbols.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|symbol| self.get(Symbol(symbol)))
    }

    /// Adds a string without looking for an equal one.
    pub fn add(&mut self, text: &str) -> Symbol {
        if text.is_empty() {
            return Symbol::EMPTY;
        }
        self.text.push_str(text);
        self.ends.push(self.text.len());
        Symbol(self.ends.len() as u32)
    }

    pub fn known(&self, symbol: Symbol) -> Option<&str> {
        (!symbol.is_empty()).then(|| self.get(symbol))
    }
}

#[derive(Default)]
pub struct Interner {
    strings: Strings,
    /// Part of the hash stands beside each symbol, so that growing the table need not read the text.
    lookup: HashTable<(Symbol, u32)>,
    hasher: foldhash::fast::RandomState,
}

impl Interner {
    pub fn with_capacity(strings: usize) -> Interner {
        Interner { lookup: HashTable::with_capacity(strings), ..Interner::default() }
    }

    pub fn reserve(&mut self, strings: usize) {
        self.lookup.reserve(strings, |entry| spread(entry.1));
    }

    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text.as_bytes()).unwrap_or_else(|hash| self.insert(text, hash))
    }

    /// Interns text from the wire, which may be UTF-8 or Latin-1. What is known already needs no decoding.
    pub fn intern_bytes(&mut self, bytes: &[u8]) -> Symbol {
        self.find(bytes).unwrap_or_else(|hash| match text::decode(bytes) {
            Cow::Borrowed(same) => self.insert(same, hash),
            Cow::Owned(other) => self.intern(&other),
        })
    }

    /// The symbol here of each of another table's.
    pub fn intern_all(&mut self, other: &Strings) -> Vec<Symbol> {
        // In steps whose reads do not wait for each other, so that the processor fetches many at once.
        let hashes: Vec<u32> = other.iter().map(|text| self.hasher.hash_one(text.as_bytes()) as u32).collect();
        let likely = |&hash: &u32| self.lookup.find(spread(hash), |entry| entry.1 == hash).map(|entry| entry.0);
        let likely: Vec<Option<Symbol>> = hashes.iter().map(likely).collect();
        let places: Vec<_> = likely.iter().map(|symbol| self.strings.range(symbol.unwrap_or_default())).collect();
        let confirm = |((text, symbol), place): ((&str, Option<Symbol>), std::ops::Range<usize>)| {
            symbol
                .filter(|_| self.strings.text.as_bytes()[place] == *text.as_bytes())
                .unwrap_or_else(|| self.intern(text))
        };
        other.iter().zip(likely).zip(places).map(confirm).collect()
    }

    #[inline]
    fn insert(&mut self, text: &str, hash: u32) -> Symbol {
        let symbol = self.strings.add(text);
        self.lookup.insert_unique(spread(hash), (symbol, hash), |entry| spread(entry.1));
        symbol
    }

    /// Fails with the hash to enter the text under.
    #[inline]
    fn find(&self, text: &[u8]) -> Result<Symbol, u32> {
        if text.is_empty() {
            return Ok(Symbol::EMPTY);
        }
        let (hash, strings) = (self.hasher.hash_one(text) as u32, &self.strings);
        let is_it = |entry: &(Symbol, u32)| entry.1 == hash && strings.text.as_bytes()[strings.range(entry.0)] == *text;
        self.lookup.find(spread(hash), is_it).map(|entry| entry.0).ok_or(hash)
    }

    pub fn strings(&self) -> &Strings {
        &self.strings
    }

    pub fn into_strings(self) -> Strings {
        self.strings
    }
}

/// The table takes the place from a hash's low bits, and a tag from its high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
