//! One input, frame by frame, whatever its format.

use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering;

use super::input::Window;
use super::pcap::Pcap;
use super::pcapng::Pcapng;
use super::{Frame, Input, Interface, InterfaceId, LinkType, Location, OpenError, Stores};
use crate::base::time::Timestamp;
use crate::base::units::{count, grouped};

/// No real frame or block comes near this size; a length beyond it means damage.
pub const MAX_BLOCK: usize = 16 << 20;

pub struct Reader {
    name: String,
    pub window: Window,
    store: u32,
    format: Format,
    /// The frame that was moved to last.
    pub current: Packet,
    frames: usize,
    damaged_bytes: usize,
}

enum Format {
    Pcap(Pcap),
    Pcapng(Pcapng),
}

/// A frame at the start of the window.
#[derive(Default)]
pub struct Packet {
    pub time: Timestamp,
    pub interface: InterfaceId,
    pub data: Range<usize>,
    pub wire_len: u32,
    pub block_len: usize,
}

/// What a format found at the start of the window.
pub enum Found {
    /// The format has filled in the reader's packet.
    Packet,
    /// A block of this length that holds no frame.
    Other(usize),
    /// Bytes that make no sense. The format will look for its next block after so many.
    Damage(usize),
    End,
    Cut,
}

/// Lets a format announce the interfaces that it finds.
pub struct Interfaces<'a> {
    all: &'a mut Vec<Interface>,
    file: &'a str,
}

impl Interfaces<'_> {
    pub fn add(&mut self, link: LinkType, name: Option<String>) -> InterfaceId {
        self.all.push(Interface { link, name, file: self.file.to_owned() });
        InterfaceId::at(self.all.len() - 1)
    }
}

impl Reader {
    pub fn open(input: &Input, stores: &mut Stores, interfaces: &mut Vec<Interface>) -> Result<Reader, OpenError> {
        let name = input.name();
        let mut window = Window::open(input)?;
        let head = window.fill(24).map_err(|error| OpenError::Io(name.clone(), error))?;
        let format = if head.is_empty() {
            return Err(OpenError::Empty(name));
        } else if Pcap::has_magic(head) {
            let pcap = Pcap::open(&mut window, &mut Interfaces { all: interfaces, file: &name });
            Format::Pcap(pcap.ok_or_else(|| OpenError::BrokenHeader(name.clone()))?)
        } else if Pcapng::has_magic(head) {
            Format::Pcapng(Pcapng::open(head).ok_or_else(|| OpenError::BrokenHeader(name.clone()))?)
        } else {
            return Err(foreign(name, head));
        };
        let store = stores.add(window.store.clone());
        Ok(Reader { name, window, store, format, current: Packet::default(), frames: 0, damaged_bytes: 0 })
    }

    /// Moves to the next frame, if there is a whole one. A file that has grown since can be asked again.
    #[inline(always)]
    pub fn advance(&mut self, interfaces: &mut Vec<Interface>) -> io::Result<bool> {
        self.window.consume(std::mem::take(&mut self.current.block_len));
        loop {
            let found = match &mut self.format {
                Format::Pcap(pcap) => pcap.next(&mut self.window, &mut self.current),
                Format::Pcapng(pcapng) => {
                    let interfaces = &mut Interfaces { all: interfaces, file: &self.name };
                    pcapng.next(&mut self.window, &mut self.current, interfaces)
                }
            };
            match found? {
                Found::Packet => {
                    self.frames += 1;
                    return Ok(true);
                }
                Found::Other(len) => self.window.consume(len),
                Found::Damage(len) => {
                    self.window.consume(len);
                    self.damaged_bytes += len;
                }
                Found::End => return Ok(false),
                Found::Cut => return Err(io::ErrorKind::UnexpectedEof.into()),
            }
        }
    }

    /// What the user should know, once there is no further frame.
    pub fn warnings(&self, failure: Option<io::Error>) -> impl Iterator<Item = String> + use<> {
        let has_shrunk = self.window.size > Some(self.window.progress.load(Ordering::Relaxed)) && !self.window.spooling;
        let failure = failure.or(has_shrunk.then(|| io::ErrorKind::UnexpectedEof.into()));
        self.damage().into_iter().chain(failure.map(|error| self.ending(&error)))
    }

    pub fn damage(&self) -> Option<String> {
        (self.damaged_bytes > 0).then(|| {
            let (name, bytes, frames) = (&self.name, grouped(self.damaged_bytes), count(self.frames, "frame"));
            format!("{name} is damaged: {bytes} unreadable bytes were passed over, and {frames} read.")
        })
    }

    pub fn ending(&self, error: &io::Error) -> String {
        let (name, frames) = (&self.name, count(self.frames, "frame"));
        match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                format!("{name} is cut off after {frames}; everything before the cut was read.")
            }
            _ => format!("{name} could not be read beyond {frames}: {error}."),
        }
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame<'_> {
        let packet = &self.current;
        let data = &self.window.unread()[packet.data.clone()];
        let offset = self.window.offset() + packet.data.start as u64;
        let location = Location { offset, len: data.len() as u32, store: self.store };
        Frame { time: packet.time, interface: packet.interface, data, wire_len: packet.wire_len, location }
    }
}

fn foreign(name: String, head: &[u8]) -> OpenError {
    const CONVERT: &str = "convert it with editcap";
    const UNPACK: &str = "unpack it first";
    let (format, remedy) = match head {
        [b'P', b'K', 3, 4, ..] => ("a ZIP archive", UNPACK),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7-Zip archive", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("compressed with xz", UNPACK),
        [b'B', b'Z', b'h', ..] => ("compressed with bzip2", UNPACK),
        [0x04, 0x22, 0x4d, 0x18, ..] => ("compressed with LZ4", UNPACK),
        [b's', b'n', b'o', b'o', b'p', 0, ..] => ("a snoop file", CONVERT),
        [b'G', b'M', b'B', b'U', ..] => ("a Network Monitor file", CONVERT),
        _ => return OpenError::Foreign(name),
    };
    OpenError::OtherFormat { name, format, remedy }
}
