//! Interned text: each distinct string is kept once and named by four bytes.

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
    pub fn get(&self, symbol: Symbol) -> &str {
        match symbol.0 as usize {
            0 => "",
            1 => &self.text[..self.ends[0]],
            n => &self.text[self.ends[n - 2]..self.ends[n - 1]],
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
    pub fn intern(&mut self, text: &str) -> Symbol {
        if text.is_empty() {
            return Symbol::EMPTY;
        }
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = self.hasher.hash_one(text) as u32;
        let strings = &mut self.strings;
        if let Some(found) = self.lookup.find(spread(hash), |entry| entry.1 == hash && strings.get(entry.0) == text) {
            return found.0;
        }
        let symbol = strings.add(text);
        self.lookup.insert_unique(spread(hash), (symbol, hash), |entry| spread(entry.1));
        symbol
    }

    /// Interns text from the wire, which may be UTF-8 or Latin-1.
    pub fn intern_bytes(&mut self, bytes: &[u8]) -> Symbol {
        self.intern(&text::decode(bytes))
    }

    pub fn strings(&self) -> &Strings {
        &self.strings
    }

    pub fn into_strings(self) -> Strings {
        self.strings
    }
}
