//! Files and pipes to timestamped frames. Knows no protocol.

mod batch;
mod bookmark;
mod compression;
mod feed;
mod follow;
mod input;
mod merge;
mod pcap;
mod pcapng;
mod reader;
mod store;
mod tap;
mod write;

pub use batch::Batch;
pub use bookmark::{Bookmark, Version};
pub use feed::Feed;
pub use input::Input;
pub use store::{Location, ReadAhead, Scratch, Stores};
pub use tap::Tap;
pub use write::{FileFormat, Precision, Writer};

use crate::base::row_id;
use crate::base::time::Timestamp;

row_id! {
    /// A frame's place among all frames read.
    FrameId
}

row_id! {
    /// An interface's place among those of all files read.
    InterfaceId
}

pub struct Frame<'a> {
    pub time: Timestamp,
    pub interface: InterfaceId,
    pub data: &'a [u8],
    /// The length on the wire, which exceeds that of `data` when the snap length cut the frame.
    pub wire_len: u32,
    pub location: Location,
}

/// A frame whose bytes are left where they lie.
#[derive(Clone, Copy)]
pub struct FrameRow {
    pub time: Timestamp,
    pub location: Location,
    pub wire_len: u32,
    pub interface: InterfaceId,
}

impl Frame<'_> {
    #[inline(always)]
    pub fn row(&self) -> FrameRow {
        FrameRow { time: self.time, location: self.location, wire_len: self.wire_len, interface: self.interface }
    }
}

impl FrameRow {
    #[inline(always)]
    pub fn with_data<'a>(&self, data: &'a [u8]) -> Frame<'a> {
        Frame { time: self.time, location: self.location, wire_len: self.wire_len, interface: self.interface, data }
    }
}

/// Where frames were captured.
#[derive(Clone, Debug)]
pub struct Interface {
    pub link: LinkType,
    pub name: Option<String>,
    pub file: String,
}

/// A number of the tcpdump.org registry of link-layer header types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkType(pub u16);

/// Why an input could not be read at all. Each is one sentence for the user.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("{0} does not exist.")]
    Missing(String),
    #[error("{0} is a folder, not a capture file. Name its files, or open the window with --follow.")]
    Folder(String),
    #[error("{0} is empty.")]
    Empty(String),
    #[error("{0} is not a pcap or pcapng capture.")]
    Foreign(String),
    #[error("{name} is {format}, not a pcap or pcapng capture; {remedy}.")]
    OtherFormat { name: String, format: &'static str, remedy: &'static str },
    #[error("{0} is cut or damaged within its file header.")]
    BrokenHeader(String),
    #[error("{0} could not be read: {1}.")]
    Io(String, std::io::Error),
}
