//! Small types that every other module shares. Knows nothing of captures or protocols.

pub mod bytes;
pub mod cores;
pub mod digits;
pub mod endpoint;
pub mod layer;
pub mod rows;
pub mod sense;
pub mod strings;
pub mod text;
pub mod time;
pub mod units;

use std::hash::{BuildHasher, Hash};

pub type HashMap<K, V> = hashbrown::HashMap<K, V, foldhash::fast::RandomState>;
pub type HashSet<K> = hashbrown::HashSet<K, foldhash::fast::RandomState>;

/// A hash that stands in for a value where only equality matters.
#[inline(always)]
pub fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// Declares the id of a table's rows. It counts from 0 inside the program and from 1 for people.
macro_rules! row_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        #[allow(dead_code, reason = "not every id is shown to people")]
        impl $name {
            pub const fn at(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }

            pub const fn number(self) -> u64 {
                self.0 as u64 + 1
            }

            /// The id that people know as `number`, if a table of `len` rows has it.
            pub fn from_number(number: u64, len: usize) -> Option<Self> {
                (1..=len as u64).contains(&number).then(|| Self::at(number as usize - 1))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.number().fmt(f)
            }
        }
    };
}
pub(crate) use row_id;
