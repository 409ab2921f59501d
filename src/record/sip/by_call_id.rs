//! A map whose keys begin with a Call-ID.

use std::hash::Hash;

use crate::base::HashMap;
use crate::base::strings::Symbol;

/// Most Call-IDs have one entry. Symbols and entries are both numbered as they turn up, so those of the calls
/// in progress lie close together, where a hash table would scatter them over more memory than the processor caches.
pub struct ByCallId<K, V> {
    /// For each symbol, the place of its first entry.
    first: Vec<Option<u32>>,
    others: HashMap<(Symbol, K), u32>,
    entries: Vec<(K, V)>,
}

impl<K, V> Default for ByCallId<K, V> {
    fn default() -> Self {
        ByCallId { first: Vec::new(), others: HashMap::default(), entries: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V> ByCallId<K, V> {
    #[inline]
    pub fn get(&self, call_id: Symbol, key: K) -> Option<&V> {
        Some(&self.entries[self.place(call_id, key)?].1)
    }

    #[inline]
    pub fn get_or_insert(&mut self, call_id: Symbol, key: K, value: V) -> &mut V {
        let place = self.place(call_id, key).unwrap_or_else(|| {
            let place = self.entries.len() as u32;
            self.first.resize(self.first.len().max(call_id.index() + 1), None);
            if *self.first[call_id.index()].get_or_insert(place) != place {
                self.others.insert((call_id, key), place);
            }
            self.entries.push((key, value));
            place as usize
        });
        &mut self.entries[place].1
    }

    #[inline]
    fn place(&self, call_id: Symbol, key: K) -> Option<usize> {
        let first = (*self.first.get(call_id.index())?)? as usize;
        if self.entries[first].0 == key { Some(first) } else { Some(*self.others.get(&(call_id, key))? as usize) }
    }
}
