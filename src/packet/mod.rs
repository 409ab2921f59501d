//! Frames to payloads: walks the encapsulations, and reassembles IP, TCP and SCTP. Knows nothing of calls.

mod decoder;
pub mod emit;
mod fragments;
mod header;
mod plain;
pub mod sctp;
mod skip;
mod ss7;
mod stream;
mod tcp;
mod walk;
pub mod websocket;

pub use decoder::{Decoder, datagram_in};
pub use header::{Header, check_bits, circuit};
pub use plain::PlainDatagram;
pub use sctp::whole_messages as sctp_messages;
pub use skip::Skip;
pub use walk::{Context, End, Routing, Stage, Tree, walk};
pub use websocket::{describe as describe_websocket, starts_text_frame as starts_websocket_text};

use smallvec::SmallVec;

use crate::base::endpoint::Flow;
use crate::base::time::Timestamp;
use crate::capture::{FrameId, Location};

/// No signalling message comes near this size. It bounds every buffer that reassembles one.
pub const MAX_MESSAGE: usize = 4 << 20;

/// A datagram, or one message out of a stream.
#[derive(Clone, Copy)]
pub struct Payload<'a> {
    pub bytes: &'a [u8],
    /// Where the bytes can be read again, unless they were pieced together.
    pub location: Option<Location>,
    pub context: Context,
    /// Every frame that carried part of it.
    pub frames: &'a [FrameId],
    pub arrival: Arrival,
}

/// The frame that made a payload readable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrival {
    pub frame: FrameId,
    pub time: Timestamp,
}

type FrameList = SmallVec<[FrameId; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transport {
    Udp,
    Tcp,
    Sctp,
    WebSocket,
    /// Reported in the clear by a capture agent or an export.
    Tls,
    Mtp3,
    Unknown,
}

/// Takes what the decoder finds, and tells it where the messages of a stream begin and end.
pub trait Sink {
    fn payload(&mut self, payload: Payload<'_>);
    fn skip(&mut self, frames: &[FrameId], reason: Skip, flow: Flow);
    /// Too much was waiting for its missing pieces, and is about to be given up on.
    fn overflow(&mut self);

    /// An ICMP error, with the packet that it quotes.
    fn bounce(&mut self, quoted: Payload<'_>, reason: &'static str);
    /// Keeps an IP datagram that `frame` completed `depth` headers deep, or a payload that it inflated.
    fn rebuilt(&mut self, frame: FrameId, depth: u8, bytes: &[u8]) -> Option<Location>;
    /// What lies at the start of `bytes`, where a message is due.
    fn boundary(&self, bytes: &[u8]) -> Boundary;
    /// Where the first message starts in `bytes`, which begin at an unknown place in a stream.
    fn find_start(&self, bytes: &[u8]) -> Option<Start>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// A message of this length, which may exceed the bytes at hand.
    Message(usize),
    /// Perhaps a message; more bytes will tell.
    Undecided,
    /// So many bytes of keep-alive.
    Filler(usize),
    Foreign,
}

/// Ordered so that the smallest is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Start {
    At(usize),
    /// The bytes from here on are worth keeping until more arrive.
    PerhapsAt(usize),
}

impl<'a> Payload<'a> {
    pub fn part(self, range: std::ops::Range<usize>) -> Payload<'a> {
        let location = self.location.map(|location| location.part(range.clone()));
        Payload { bytes: &self.bytes[range], location, ..self }
    }
}

impl Transport {
    pub fn name(self) -> &'static str {
        match self {
            Transport::Udp => "udp",
            Transport::Tcp => "tcp",
            Transport::Sctp => "sctp",
            Transport::WebSocket => "websocket",
            Transport::Tls => "tls",
            Transport::Mtp3 => "mtp3",
            Transport::Unknown => "unknown",
        }
    }
}

/// A payload that waits for its neighbours.
struct Held {
    bytes: Vec<u8>,
    location: Option<Location>,
    context: Context,
    frames: FrameList,
    arrival: Arrival,
}

impl Held {
    fn new(payload: Payload<'_>) -> Held {
        let Payload { bytes, location, context, frames, arrival } = payload;
        Held { bytes: bytes.to_vec(), location, context, frames: frames.into(), arrival }
    }

    fn size(&self) -> usize {
        self.bytes.len() + decoder::OVERHEAD
    }

    /// Adds the part of `next` from `from` on.
    fn append(&mut self, next: &Held, from: usize) {
        self.bytes.extend_from_slice(&next.bytes[from..]);
        self.frames.extend_from_slice(&next.frames);
        self.location = None;
        self.arrival = self.arrival.max(next.arrival);
        self.context.cut = next.context.cut;
    }

    fn payload(&self) -> Payload<'_> {
        let Held { location, context, arrival, .. } = *self;
        Payload { bytes: &self.bytes, location, context, frames: &self.frames, arrival }
    }
}
