//! Bytes that stay on disk until someone looks at them.
//!
//! Everything is read with ordinary reads. A mapped file that shrinks would kill the program.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// A spool stays in memory up to this size, and then moves to a temporary file.
const SPOOL_IN_MEMORY: usize = 4 << 20;

/// A run of bytes in one of the [`Stores`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub(super) offset: u64,
    pub(super) len: u32,
    pub(super) store: u32,
}

impl Location {
    pub fn len(self) -> usize {
        self.len as usize
    }

    fn end(self) -> u64 {
        self.offset + u64::from(self.len)
    }

    pub fn part(self, range: Range<usize>) -> Location {
        Location { offset: self.offset + range.start as u64, len: range.len() as u32, store: self.store }
    }

    /// How far into `outer` this run starts, if it lies within it.
    pub fn offset_in(self, outer: Location) -> Option<usize> {
        let offset = self.offset.checked_sub(outer.offset)?;
        (self.store == outer.store && offset + u64::from(self.len) <= u64::from(outer.len)).then_some(offset as usize)
    }
}

/// One input's bytes, uncompressed.
pub(super) enum Store {
    File(File),
    Spool(Mutex<Spool>),
}

/// The newest bytes wait in `tail`, so that many small appends make one write.
#[derive(Default)]
pub(super) struct Spool {
    file: Option<File>,
    written: u64,
    tail: Vec<u8>,
}

impl Store {
    pub fn spool() -> Arc<Store> {
        Arc::new(Store::Spool(Mutex::default()))
    }

    /// Adds to a spool, and returns the offset of what was added.
    pub fn append(&self, bytes: &[u8]) -> io::Result<u64> {
        let Store::Spool(spool) = self else { return Err(io::ErrorKind::Unsupported.into()) };
        let Spool { file, written, tail } = &mut *spool.lock().unwrap_or_else(PoisonError::into_inner);
        if tail.len() > if file.is_some() { SPOOL_IN_MEMORY / 16 } else { SPOOL_IN_MEMORY } {
            let file = match file {
                Some(file) => file,
                None => file.insert(tempfile::tempfile().map_err(of_temporary_folder)?),
            };
            file.seek(SeekFrom::Start(*written)).and_then(|_| file.write_all(tail)).map_err(of_temporary_folder)?;
            *written += tail.len() as u64;
            tail.clear();
        }
        let offset = *written + tail.len() as u64;
        tail.extend_from_slice(bytes);
        Ok(offset)
    }

    /// Reads as `Read::read` does: it may return less than was asked for, and 0 at the end.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Store::File(file) => read_file_at(file, offset, buffer),
            Store::Spool(spool) => match &*spool.lock().unwrap_or_else(PoisonError::into_inner) {
                // A write that failed halfway has left bytes beyond `written`.
                Spool { file: Some(file), written, .. } if offset < *written => {
                    let len = buffer.len().min((written - offset).try_into().unwrap_or(usize::MAX));
                    read_file_at(file, offset, &mut buffer[..len])
                }
                Spool { written, tail, .. } => tail.get((offset - written) as usize..).unwrap_or_default().read(buffer),
            },
        }
    }
}

/// Needs no lock, so both cores can read at once.
fn read_file_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}

fn of_temporary_folder(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::new(
        error.kind(),
        format!("the temporary folder {} cannot be written ({})", folder.display(), error.kind()),
    )
}

/// The bytes of all inputs, and of everything that was pieced together from them.
#[derive(Clone)]
pub struct Stores(Vec<Arc<Store>>);

/// Keeps bytes that exist in no file as one run: reassembled, unmasked or inflated.
#[derive(Clone)]
pub struct Scratch(Arc<Store>);

impl Scratch {
    pub fn keep(&self, bytes: &[u8]) -> io::Result<Location> {
        Ok(Location { offset: self.0.append(bytes)?, len: bytes.len() as u32, store: 0 })
    }
}

impl Default for Stores {
    fn default() -> Self {
        Stores(vec![Store::spool()])
    }
}

impl Stores {
    pub(super) fn add(&mut self, store: Arc<Store>) -> u32 {
        self.0.push(store);
        self.0.len() as u32 - 1
    }

    pub fn scratch(&self) -> Scratch {
        Scratch(self.0[0].clone())
    }

    pub fn read(&self, location: Location) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read_with_more(location, 0, &mut bytes)?;
        Ok(bytes)
    }

    /// Reads `location`, and up to `more` bytes after it.
    fn read_with_more(&self, location: Location, more: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.resize(location.len() + more, 0);
        let mut filled = 0;
        while filled < location.len() {
            match self.0[location.store as usize].read_at(location.offset + filled as u64, &mut bytes[filled..])? {
                0 => {
                    return Err(io::Error::new(
                        io::ErrorKind::UnexpectedEof,
                        "the file has shrunk since it was opened",
                    ));
                }
                read => filled += read,
            }
        }
        bytes.truncate(filled);
        Ok(())
    }
}

/// Reads many locations in rough file order with few system calls.
pub struct ReadAhead<'a> {
    stores: &'a Stores,
    /// One window for each store, since neighbouring messages may alternate between them.
    windows: Vec<(Option<Location>, Vec<u8>)>,
}

impl<'a> ReadAhead<'a> {
    pub fn new(stores: &'a Stores) -> Self {
        ReadAhead { stores, windows: vec![(None, Vec::new()); stores.0.len()] }
    }

    pub fn read(&mut self, location: Location) -> io::Result<&[u8]> {
        self.read_with(location, || 32 << 10)
    }

    /// Reads ahead only as far as the locations that are `upcoming` lie close together.
    pub fn read_before(&mut self, location: Location, upcoming: impl Iterator<Item = Location>) -> io::Result<&[u8]> {
        /// Copying this much costs about as much as a system call.
        const WIDEST_GAP: u64 = 2 << 10;
        const MOST: u64 = 64 << 10;
        self.read_with(location, || {
            let mut end = location.end();
            for next in upcoming.take(256).filter(|next| next.store == location.store) {
                if next.offset > end + WIDEST_GAP || next.end() > location.end() + MOST {
                    break;
                }
                end = end.max(next.end());
            }
            (end - location.end()) as usize
        })
    }

    fn read_with(&mut self, location: Location, more: impl FnOnce() -> usize) -> io::Result<&[u8]> {
        let (held, bytes) = &mut self.windows[location.store as usize];
        if let Some(start) = held.and_then(|held| location.offset_in(held)) {
            return Ok(&bytes[start..start + location.len()]);
        }
        *held = None;
        self.stores.read_with_more(location, more(), bytes)?;
        *held = Some(location.part(0..bytes.len()));
        Ok(&bytes[..location.len()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scratch_bytes_read_back_after_moving_to_disk() {
        let stores = Stores::default();
        let kept: Vec<_> = (0..=255).map(|n| (n, stores.scratch().keep(&[n; 30_001]).unwrap())).collect();
        let mut ahead = ReadAhead::new(&stores);
        for (n, location) in kept {
            assert!(stores.read(location).unwrap() == [n; 30_001]);
            assert!(ahead.read(location).unwrap() == [n; 30_001]);
        }
    }
}
