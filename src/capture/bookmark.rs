//! Tells a file that has grown from one that was cut or replaced.

use std::fs::File;
use std::path::Path;
use std::time::SystemTime;

use super::store::Store;

/// Enough to hold the time of at least one frame.
const KEPT: u64 = 4096;

/// A place in a file, with the bytes just before it.
pub struct Bookmark {
    end: u64,
    before: Vec<u8>,
}

/// Changes whenever a file does, and takes no reading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Version {
    pub(super) modified: Option<SystemTime>,
    pub len: u64,
}

impl Bookmark {
    pub fn in_file(path: &Path, end: u64) -> Option<Bookmark> {
        Bookmark::in_store(&Store::File(File::open(path).ok()?), end)
    }

    pub(super) fn in_store(store: &Store, end: u64) -> Option<Bookmark> {
        let mut before = vec![0; end.min(KEPT) as usize];
        let read = store.read_at(end - end.min(KEPT), &mut before).ok()?;
        (read == before.len()).then_some(Bookmark { end, before })
    }

    pub fn holds_in_file(&self, path: &Path) -> bool {
        Bookmark::in_file(path, self.end).is_some_and(|now| now.before == self.before)
    }

    pub(super) fn holds_in_store(&self, store: &Store) -> bool {
        Bookmark::in_store(store, self.end).is_some_and(|now| now.before == self.before)
    }
}

impl Version {
    /// `None` unless there is a plain file.
    pub fn of(path: &Path) -> Option<Version> {
        let found = path.metadata().ok().filter(|found| found.is_file())?;
        Some(Version { modified: found.modified().ok(), len: found.len() })
    }
}
