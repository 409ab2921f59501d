//! A compact row for each frame and message. Their bytes stay on disk. Knows nothing of records or calls.

mod backlog;
mod dialogues;
mod indexer;
mod ingest;
mod loader;
mod media;
mod prepared;
mod recorder;

pub use loader::Loader;
pub use media::{MediaRows, Packets, RtcpRow, RtpRow, Source};
pub use recorder::Recorder;

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use crate::base::endpoint::{Address, Flow};
use crate::base::rows::Rows;
use crate::base::strings::{Strings, Symbol};
use crate::base::time::Timestamp;
use crate::base::{HashMap, HashSet, row_id};
use crate::capture::{FrameId, FrameRow, Interface, Location, Stores};
use crate::packet::{Skip, Transport};
use crate::protocol::{ProtocolId, Summary, sip};

row_id! {
    /// A message's place in the order of decoding. It stays the same while more is loaded.
    MessageId
}

row_id! {
    /// A pair of endpoints that messages travel between.
    FlowId
}

#[derive(Clone, Default)]
pub struct Index {
    pub stores: Stores,
    pub interfaces: Vec<Interface>,
    pub frames: Rows<FrameRow>,
    /// How many came before the first of them, and were let go to keep live input within its bound.
    pub frames_dropped: u64,
    /// What became of each frame.
    pub fates: Vec<Fate>,
    pub messages: Rows<Message>,
    /// Part of each message's `content`, for a quick pass. `None` where equal bytes are not all that makes a repeat.
    pub sip_contents: Rows<Option<NonZeroU32>>,
    /// The messages do not stand by time and frame.
    pub is_out_of_order: bool,
    /// Between the parties that talk, which in SS7 are point codes.
    pub flows: Rows<Flow>,
    /// The packets that carried a flow between point codes.
    carriers: HashMap<FlowId, Flow>,
    pub strings: Strings,
    /// Each label that any message has.
    pub labels: HashSet<Symbol>,
    pub media: MediaRows,
    /// The frames of each message that has more than one.
    frame_lists: Rows<Box<[FrameId]>>,
    /// The datagram that a frame completed, by the depth of the fragment's header.
    pub rebuilt: HashMap<(FrameId, u8), Location>,
    pub bounces: Vec<Bounce>,
    /// The number of packets of each encrypted conversation.
    pub encrypted: BTreeMap<EncryptedEnds, usize>,
    pub warnings: Vec<String>,
    /// The times of the earliest and the latest frame.
    pub period: Option<(Timestamp, Timestamp)>,
}

/// When several apply to one frame, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// Waits for the rest of its datagram or message.
    Pending,
    Skipped(Skip),
    /// Part of a stream, or RTCP. It takes the whole capture to tell, so the model sets it.
    Media,
    Signalling,
}

#[derive(Clone, Copy)]
pub struct Message {
    /// Of the frame that completed it.
    pub time: Timestamp,
    pub frame: FrameId,
    frame_list: Option<u32>,
    pub location: Location,
    pub flow: FlowId,
    pub protocol: ProtocolId,
    pub transport: Transport,
    /// Its end is missing from the capture.
    pub cut: bool,
    /// The same for messages with the same bytes between the same endpoints.
    pub content: u64,
    /// Differs between copies seen on other interfaces or in other encapsulations.
    pub route: u32,
    pub summary: Summary,
}

/// An ICMP error that quotes a message.
#[derive(Clone, Copy)]
pub struct Bounce {
    pub message: MessageId,
    pub frame: FrameId,
    pub reason: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EncryptedEnds {
    pub kind: Skip,
    pub ends: [Address; 2],
    /// The lower of the two ports, which is the server's.
    pub port: Option<u16>,
}

impl Index {
    pub fn message(&self, id: MessageId) -> &Message {
        &self.messages[id.index()]
    }

    /// Moves the summary of a SIP message from another string table to that of the index.
    #[inline(always)]
    fn take_symbols(&mut self, id: MessageId, symbols: &[Symbol]) {
        let summary = &mut self.messages[id.index()].summary;
        sip::map_symbols(summary, |symbol| symbols[symbol.index()]);
        self.labels.insert(summary.label);
    }

    /// The ends of the innermost packet.
    pub fn flow_of(&self, message: &Message) -> Flow {
        self.carriers.get(&message.flow).copied().unwrap_or(self.flows[message.flow.index()])
    }

    pub fn label_of(&self, message: &Message) -> &str {
        self.strings.get(message.summary.label)
    }

    /// Every frame that carried part of the message, in order.
    pub fn frames_of<'a>(&'a self, message: &'a Message) -> &'a [FrameId] {
        message.frame_list.map_or(std::slice::from_ref(&message.frame), |list| &self.frame_lists[list as usize])
    }
}

impl std::fmt::Display for EncryptedEnds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} between {} and {}",
            if self.kind == Skip::Tls { "TLS" } else { "ESP" },
            self.ends[0],
            self.ends[1]
        )?;
        self.port.map_or(Ok(()), |port| write!(f, " on port {port}"))
    }
}

#[cfg(test)]
mod tests;
