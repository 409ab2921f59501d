//! Reads what is new in a growing file, or in a folder of rotating ones.
//!
//! A capture is known by its first frame and not by its name. So one that is renamed or packed after rotation is not
//! read twice, and one that takes over an old name is read from its start.

use std::collections::{BTreeMap, VecDeque};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use super::bookmark::{Bookmark, Version};
use super::reader::Reader;
use super::tap::Outlet;
use super::{Input, Interface, OpenError, Stores};
use crate::base::{HashMap, fingerprint};

/// A file that is no longer open and grows again is read anew, up to the frames that are news.
const MOST_OPEN: usize = 16;
/// A shorter file may yet become a capture.
const FILE_HEADER: u64 = 24;

pub struct Follower {
    path: PathBuf,
    is_missing: bool,
    seen: BTreeMap<PathBuf, Seen>,
    /// The one that changed last comes last.
    open: VecDeque<Open>,
    /// How many frames have been taken from each capture, by the fingerprint of its first.
    taken: HashMap<u64, u64>,
}

struct Seen {
    version: Version,
    was_complained_of: bool,
}

struct Open {
    path: PathBuf,
    reader: Reader,
    interfaces: Vec<Interface>,
    first_frame: Option<u64>,
    frames_read: u64,
    /// Where reading stands. A packed file has none, and cannot be resumed.
    bookmark: Option<Bookmark>,
}

impl Follower {
    pub fn new(path: PathBuf) -> Follower {
        Follower { path, is_missing: false, seen: BTreeMap::new(), open: VecDeque::new(), taken: HashMap::default() }
    }

    pub fn poll(&mut self, outlet: &mut Outlet) {
        if !std::mem::replace(&mut self.is_missing, !self.path.exists()) && self.is_missing {
            outlet
                .warn(format!("{} was deleted or moved. It is followed again if it comes back.", self.path.display()));
        }
        let files = self.files();
        // A file that has been moved away can still be written to.
        for open in self.open.iter_mut().filter(|open| !files.contains_key(&open.path)) {
            open.resume(&mut self.taken, outlet);
        }
        self.seen.retain(|path, _| files.contains_key(path));
        let is_changed =
            |(path, version): &(PathBuf, Version)| self.seen.get(path).is_none_or(|it| it.version != *version);
        let mut changed: Vec<_> = files.into_iter().filter(is_changed).collect();
        changed.sort_by_key(|(_, version)| version.modified);
        for (path, version) in changed {
            let complaint = self.read(&path, version, outlet);
            let seen = self.seen.entry(path).or_insert(Seen { version, was_complained_of: false });
            seen.version = version;
            if let Some(complaint) = complaint.filter(|_| !seen.was_complained_of) {
                seen.was_complained_of = true;
                outlet.warn(complaint);
            }
        }
    }

    fn files(&self) -> BTreeMap<PathBuf, Version> {
        let paths: Vec<PathBuf> = match std::fs::read_dir(&self.path) {
            // Programs that copy or save a file give it a hidden name until it is whole.
            Ok(entries) => {
                let shown = entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
                shown.map(|entry| entry.path()).collect()
            }
            Err(_) => vec![self.path.clone()],
        };
        paths.into_iter().filter_map(|path| Version::of(&path).map(|version| (path, version))).collect()
    }

    /// Returns what is wrong with the file.
    fn read(&mut self, path: &Path, version: Version, outlet: &mut Outlet) -> Option<String> {
        let known = self.open.iter().position(|open| open.path == path).and_then(|at| self.open.remove(at));
        let resumed = known.and_then(|mut open| {
            let complaint = open.resume(&mut self.taken, outlet);
            open.bookmark.as_ref()?.holds_in_file(path).then_some((open, complaint))
        });
        let (open, complaint) = match resumed.map(Ok).unwrap_or_else(|| self.read_anew(path, outlet)) {
            Ok(read) => read,
            Err(OpenError::Missing(_)) => return None,
            Err(OpenError::Io(_, error)) if error.kind() == ErrorKind::UnexpectedEof => return None,
            Err(_) if version.len < FILE_HEADER => return None,
            Err(error) => return Some(format!("{error} It is passed over.")),
        };
        self.open.extend(open.bookmark.is_some().then_some(open));
        self.open.drain(..self.open.len().saturating_sub(MOST_OPEN));
        complaint
    }

    fn read_anew(&mut self, path: &Path, outlet: &mut Outlet) -> Result<(Open, Option<String>), OpenError> {
        let mut interfaces = Vec::new();
        let mut reader = Reader::open(&Input::Path(path.to_owned()), &mut Stores::default(), &mut interfaces)?;
        let is_packed = std::mem::take(&mut reader.window.spooling);
        let mut open =
            Open { path: path.to_owned(), reader, interfaces, first_frame: None, frames_read: 0, bookmark: None };
        let complaint = open.read_on(&mut self.taken, outlet);
        open.bookmark.take_if(|_| is_packed);
        Ok((open, complaint))
    }
}

impl Open {
    /// Does nothing if what has been read is no longer there.
    fn resume(&mut self, taken: &mut HashMap<u64, u64>, outlet: &mut Outlet) -> Option<String> {
        self.bookmark.take().filter(|bookmark| bookmark.holds_in_store(&self.reader.window.store))?;
        self.read_on(taken, outlet)
    }

    fn read_on(&mut self, taken: &mut HashMap<u64, u64>, outlet: &mut Outlet) -> Option<String> {
        let failure = loop {
            match self.reader.advance(&mut self.interfaces) {
                Ok(true) if outlet.is_wanted() => {}
                Err(error) if error.kind() != ErrorKind::UnexpectedEof => break Some(error),
                // The rest of a frame that is cut has yet to be written.
                _ => break None,
            }
            let frame = self.reader.frame();
            let first = *self.first_frame.get_or_insert_with(|| fingerprint((frame.time, frame.data)));
            self.frames_read += 1;
            let taken = taken.entry(first).or_default();
            if self.frames_read > *taken {
                *taken = self.frames_read;
                outlet.send(&frame, &self.interfaces[frame.interface.index()]);
            }
        };
        let window = &self.reader.window;
        self.bookmark = Bookmark::in_store(&window.store, window.progress.load(Ordering::Relaxed));
        self.reader.damage().or(failure.map(|error| self.reader.ending(&error)))
    }
}
