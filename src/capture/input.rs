//! What can be opened, as a window of uncompressed bytes that moves through it.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::OpenError;
use super::compression::Compression;
use super::store::Store;

const READ_SIZE: usize = 128 << 10;

pub type Stream = Box<dyn Read + Send>;

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Path(PathBuf),
    /// A file or a folder of files, to be read on as they grow.
    Followed(PathBuf),
    Stdin,
    Bytes {
        name: String,
        bytes: Cow<'static, [u8]>,
    },
}

impl Input {
    /// `-` is standard input.
    pub fn from_argument(path: PathBuf) -> Input {
        if path.as_os_str() == "-" { Input::Stdin } else { Input::Path(path) }
    }

    pub fn name(&self) -> String {
        match self {
            Input::Path(path) | Input::Followed(path) => path.display().to_string(),
            Input::Stdin => "Standard input".to_owned(),
            Input::Bytes { name, .. } => name.clone(),
        }
    }

    /// Where to look for it in the file system. Not every system has such a name for standard input.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Input::Path(path) | Input::Followed(path) => Some(path),
            Input::Stdin => Some(Path::new("/dev/stdin")),
            Input::Bytes { .. } => None,
        }
    }

    /// Whether it can be read only once, and may never end.
    pub fn is_pipe(&self) -> bool {
        match self {
            Input::Path(path) => path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()),
            other => *other == Input::Stdin,
        }
    }

    pub fn short_name(&self) -> String {
        match self {
            Input::Path(path) | Input::Followed(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
            }
            _ => self.name(),
        }
    }
}

pub struct Window {
    stream: Stream,
    pub store: Arc<Store>,
    /// Pipes and compressed files cannot be read again at an offset, so their bytes are copied to the store.
    pub spooling: bool,
    /// What has been consumed is still wanted where it lies, so asking for more gives `WouldBlock`.
    pub is_held: bool,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// The store's offset of `buffer[0]`.
    base: u64,
    /// The size of the input as it lies on disk, where known, and how much of that has been read.
    pub size: Option<u64>,
    pub progress: Arc<AtomicU64>,
}

impl Window {
    pub fn open(input: &Input) -> Result<Window, OpenError> {
        let failed = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => OpenError::Missing(input.name()),
            _ => OpenError::Io(input.name(), error),
        };
        let (stream, file, size): (Stream, _, _) = match input {
            Input::Stdin => (Box::new(io::stdin()), None, None),
            Input::Bytes { bytes, .. } => (Box::new(io::Cursor::new(bytes.clone())), None, Some(bytes.len() as u64)),
            Input::Path(path) | Input::Followed(path) if path.is_dir() => return Err(OpenError::Folder(input.name())),
            Input::Path(path) | Input::Followed(path) => {
                let file = File::open(path).map_err(failed)?;
                let metadata = file.metadata().map_err(failed)?;
                if metadata.is_file() {
                    let store = Arc::new(Store::File(file));
                    (Box::new(FromStore { store: store.clone(), offset: 0 }), Some(store), Some(metadata.len()))
                } else {
                    (Box::new(file), None, None)
                }
            }
        };
        let progress = Arc::new(AtomicU64::new(0));
        let mut counted = Counted { stream, count: progress.clone() };
        let mut magic = Vec::new();
        counted.by_ref().take(4).read_to_end(&mut magic).map_err(failed)?;
        let compression = Compression::of(&magic);
        let stream: Stream = Box::new(io::Cursor::new(magic).chain(counted));
        let (stream, file) = match compression {
            Some(compression) => (compression.decode(stream, progress.clone()), None),
            None => (stream, file),
        };
        let (spooling, store) = (file.is_none(), file.unwrap_or_else(Store::spool));
        Ok(Window {
            stream,
            store,
            spooling,
            is_held: false,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            base: 0,
            size,
            progress,
        })
    }

    /// The bytes not yet consumed: at least `wanted` of them, unless the input ends first.
    #[inline]
    pub fn fill(&mut self, wanted: usize) -> io::Result<&[u8]> {
        if self.end - self.start < wanted {
            self.refill(wanted)?;
        }
        Ok(self.unread())
    }

    fn refill(&mut self, wanted: usize) -> io::Result<()> {
        if self.is_held {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.buffer.copy_within(self.start..self.end, 0);
        self.base += self.start as u64;
        (self.start, self.end) = (0, self.end - self.start);
        self.buffer.resize(self.buffer.len().max(wanted).max(READ_SIZE), 0);
        while self.end < wanted {
            let read = match self.stream.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result?,
            };
            if self.spooling {
                self.store.append(&self.buffer[self.end..self.end + read])?;
            }
            self.end += read;
        }
        Ok(())
    }

    /// Gives away the buffer with all that has been consumed, and goes on in `spare`, which takes `size` bytes at once.
    pub fn swap_buffer(&mut self, spare: &mut Vec<u8>, size: usize) {
        let left = self.end - self.start;
        spare.resize(size.max(left), 0);
        spare[..left].copy_from_slice(self.unread());
        std::mem::swap(&mut self.buffer, spare);
        (self.base, self.start, self.end, self.is_held) = (self.offset(), 0, left, false);
    }

    /// The place of the first unread byte in the buffer.
    pub fn start(&self) -> usize {
        self.start
    }

    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn consume(&mut self, len: usize) {
        self.start += len;
    }

    /// The store's offset of the first unread byte.
    pub fn offset(&self) -> u64 {
        self.base + self.start as u64
    }
}

struct FromStore {
    store: Arc<Store>,
    offset: u64,
}

impl Read for FromStore {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.store.read_at(self.offset, buffer).inspect(|&read| self.offset += read as u64)
    }
}

struct Counted {
    stream: Stream,
    count: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer).inspect(|&read| _ = self.count.fetch_add(read as u64, Ordering::Relaxed))
    }
}
