//! Bytes that stay on disk until someone looks at them.
//!
//! Everything is read with ordinary reads. A mapped file that shrinks would kill the program.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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
pub(super) struct Store(Mutex<Backing>);

enum Backing {
    File(File),
    Memory(Vec<u8>),
    /// The newest bytes wait in `tail`, so that many small appends make one write.
    Spool {
        file: File,
        written: u64,
        tail: Vec<u8>,
    },
}

impl Store {
    pub fn of_file(file: File) -> Arc<Store> {
        Arc::new(Store(Mutex::new(Backing::File(file))))
    }

    pub fn spool() -> Arc<Store> {
        Arc::new(Store(Mutex::new(Backing::Memory(Vec::new()))))
    }

    fn backing(&self) -> MutexGuard<'_, Backing> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds to a spool, and returns the offset of what was added.
    pub fn append(&self, bytes: &[u8]) -> io::Result<u64> {
        let mut backing = self.backing();
        if let Backing::Memory(held) = &mut *backing
            && held.len() > SPOOL_IN_MEMORY
        {
            *backing = Backing::Spool { file: tempfile::tempfile()?, written: 0, tail: std::mem::take(held) };
        }
        let (written, tail) = match &mut *backing {
            Backing::File(_) => return Err(io::ErrorKind::Unsupported.into()),
            Backing::Memory(held) => (0, held),
            Backing::Spool { file, written, tail } => {
                if tail.len() > SPOOL_IN_MEMORY / 16 {
                    file.seek(SeekFrom::Start(*written))?;
                    file.write_all(tail)?;
                    *written += tail.len() as u64;
                    tail.clear();
                }
                (*written, tail)
            }
        };
        let offset = written + tail.len() as u64;
        tail.extend_from_slice(bytes);
        Ok(offset)
    }

    /// Reads as `Read::read` does: it may return less than was asked for, and 0 at the end.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let from_memory =
            |held: &[u8], offset: u64, buffer: &mut [u8]| held.get(offset as usize..).unwrap_or_default().read(buffer);
        match &mut *self.backing() {
            Backing::Memory(held) => from_memory(held, offset, buffer),
            Backing::Spool { written, tail, .. } if offset >= *written => from_memory(tail, offset - *written, buffer),
            Backing::File(file) | Backing::Spool { file, .. } => {
                file.seek(SeekFrom::Start(offset))?;
                file.read(buffer)
            }
        }
    }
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
        let (held, bytes) = &mut self.windows[location.store as usize];
        if let Some(start) = held.and_then(|held| location.offset_in(held)) {
            return Ok(&bytes[start..start + location.len()]);
        }
        *held = None;
        self.stores.read_with_more(location, 32 << 10, bytes)?;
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
