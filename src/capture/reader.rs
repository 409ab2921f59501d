//! One input, frame by frame, whatever its format.

use std::io;
use std::ops::Range;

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
    pub current: Option<Packet>,
    frames: usize,
    damaged_bytes: usize,
}

enum Format {
    Pcap(Pcap),
    Pcapng(Pcapng),
}

/// A frame at the start of the window.
pub struct Packet {
    pub time: Timestamp,
    pub interface: InterfaceId,
    pub data: Range<usize>,
    pub wire_len: u32,
    pub block_len: usize,
}

/// What a format found at the start of the window.
pub enum Found {
    Packet(Packet),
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
        Ok(Reader { name, window, store, format, current: None, frames: 0, damaged_bytes: 0 })
    }

    /// Moves to the next frame. At the end, `current` is `None` and `warnings` tells of any trouble.
    #[inline(always)]
    pub fn advance(&mut self, interfaces: &mut Vec<Interface>, warnings: &mut Vec<String>) {
        if let Some(packet) = self.current.take() {
            self.window.consume(packet.block_len);
        }
        let ending = loop {
            let found = match &mut self.format {
                Format::Pcap(pcap) => pcap.next(&mut self.window),
                Format::Pcapng(pcapng) => {
                    pcapng.next(&mut self.window, &mut Interfaces { all: interfaces, file: &self.name })
                }
            };
            match found {
                Ok(Found::Packet(packet)) => {
                    self.current = Some(packet);
                    self.frames += 1;
                    return;
                }
                Ok(Found::Other(len)) => self.window.consume(len),
                Ok(Found::Damage(len)) => {
                    self.window.consume(len);
                    self.damaged_bytes += len;
                }
                Ok(Found::End) => break Ok(()),
                Ok(Found::Cut) => break Err(io::ErrorKind::UnexpectedEof.into()),
                Err(error) => break Err::<(), io::Error>(error),
            }
        };
        let (name, frames) = (&self.name, count(self.frames, "frame"));
        if self.damaged_bytes > 0 {
            let bytes = grouped(self.damaged_bytes);
            warnings.push(format!("{name} is damaged: {bytes} unreadable bytes were passed over, and {frames} read."));
        }
        match ending {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                warnings.push(format!("{name} is cut off after {frames}; everything before the cut was read."));
            }
            Err(error) => warnings.push(format!("{name} could not be read beyond {frames}: {error}.")),
        }
    }

    #[inline(always)]
    pub fn frame(&self) -> Option<Frame<'_>> {
        let packet = self.current.as_ref()?;
        let data = &self.window.unread()[packet.data.clone()];
        let offset = self.window.offset() + packet.data.start as u64;
        let location = Location { offset, len: data.len() as u32, store: self.store };
        Some(Frame { time: packet.time, interface: packet.interface, data, wire_len: packet.wire_len, location })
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
