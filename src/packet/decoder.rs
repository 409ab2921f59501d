//! Leads each frame through the walk and the reassembly that it needs.

use std::io::Read;

use super::fragments::{Fragments, Outcome};
use super::sctp::Associations;
use super::ss7::Segments;
use super::tcp::Connections;
use super::walk::{Context, End, Tree, walk};
use super::{Arrival, Header, MAX_MESSAGE, Payload, Sink, Skip};
use crate::base::endpoint::Flow;
use crate::base::time::{Span, Timestamp};
use crate::capture::{Frame, FrameId, LinkType};

/// For the unfinished messages of TCP, SCTP and SCCP together. Fragments have a limit of their own.
const MAX_HELD_BYTES: usize = 256 << 20;
/// Signalling packs to a tenth at best.
pub const MAX_INFLATION: usize = 100;
/// What holding a piece costs beside its bytes.
pub const OVERHEAD: usize = 512;

#[derive(Default)]
pub struct Decoder {
    /// Adding up what is held takes a pass over all of it, which is due only when this much more may be.
    added_since_count: usize,
    fragments: Fragments,
    connections: Connections,
    associations: Associations,
    segments: Segments,
}

/// Which waiting pieces to give up on.
#[derive(Clone, Copy)]
pub enum Deadline {
    At(Timestamp),
    EndOfInput,
}

impl Deadline {
    pub fn has_passed(self, since: Timestamp, patience: Span) -> bool {
        match self {
            Deadline::At(now) => (now - since).abs() > patience,
            Deadline::EndOfInput => true,
        }
    }
}

impl Decoder {
    pub fn feed(&mut self, id: FrameId, frame: &Frame<'_>, link: LinkType, sink: &mut impl Sink) {
        let Some(header) = Header::of_link(link) else { return sink.skip(&[id], Skip::UnknownLink, Flow::UNKNOWN) };
        self.decode(header, whole(frame, id, &[id]), sink);
        if self.added_since_count > MAX_HELD_BYTES / 4 {
            self.added_since_count = 0;
            if self.connections.held_bytes() + self.associations.held_bytes() + self.segments.held_bytes()
                > MAX_HELD_BYTES
            {
                sink.overflow();
                self.give_up(Deadline::EndOfInput, sink);
            }
        }
    }

    /// Hands on the pieces that have waited too long, as far as they go.
    pub fn pass_time(&mut self, now: Timestamp, sink: &mut impl Sink) {
        self.give_up(Deadline::At(now), sink);
    }

    /// Hands on everything that still waits, as far as it goes.
    pub fn finish(&mut self, sink: &mut impl Sink) {
        // Fragments can hold fragments, so one round may leave work for the next.
        while !self.fragments.is_empty() {
            self.give_up_fragments(Deadline::EndOfInput, sink);
        }
        self.give_up(Deadline::EndOfInput, sink);
    }

    fn give_up(&mut self, deadline: Deadline, sink: &mut impl Sink) {
        self.give_up_fragments(deadline, sink);
        self.connections.give_up(deadline, sink);
        self.associations.give_up(deadline, &mut self.segments, sink);
        self.segments.give_up(deadline, sink);
    }

    fn give_up_fragments(&mut self, deadline: Deadline, sink: &mut impl Sink) {
        for outcome in self.fragments.give_up(deadline) {
            self.reassembled(outcome, sink);
        }
    }

    fn decode(&mut self, header: Header, outer: Payload<'_>, sink: &mut impl Sink) {
        let (payload, end) = unwrap(header, outer);
        self.added_since_count += match end {
            End::Segment(_) | End::Piece(_) => payload.bytes.len() + OVERHEAD,
            // Every twenty bytes can be a piece.
            End::Chunks(_) => payload.bytes.len() * (1 + OVERHEAD / 20),
            _ => 0,
        };
        match end {
            End::Segment(segment) => self.connections.add(segment, payload, sink),
            End::Chunks(tag) => self.associations.add(tag, payload, &mut self.segments, sink),
            End::Piece(piece) => self.segments.add(piece, payload, sink),
            End::Fragment(fragment) => {
                if self.fragments.is_full() {
                    sink.overflow();
                    self.give_up_fragments(Deadline::EndOfInput, sink);
                }
                for outcome in self.fragments.add(fragment, payload) {
                    self.reassembled(outcome, sink);
                }
            }
            _ => deliver(payload, end, sink),
        }
    }

    fn reassembled(&mut self, outcome: Outcome, sink: &mut impl Sink) {
        match outcome {
            Outcome::Dropped(frames, reason) => sink.skip(&frames, reason, Flow::UNKNOWN),
            Outcome::Datagram(protocol, held) => {
                let Some(header) = Header::of_ip_protocol(protocol) else {
                    return sink.skip(&held.frames, Skip::OtherIp, held.context.flow);
                };
                let location = sink.rebuilt(held.arrival.frame, held.context.depth, &held.bytes);
                self.decode(header, Payload { location, ..held.payload() }, sink);
            }
        }
    }
}

/// The datagram that the decoder would hand on, if the frame holds one that needs no other frame. It names no frame.
#[inline(always)]
pub fn datagram_in<'a>(frame: &Frame<'a>, link: LinkType) -> Option<Payload<'a>> {
    let (payload, end) = unwrap(Header::of_link(link)?, whole(frame, FrameId::default(), &[]));
    matches!(end, End::Datagram).then_some(payload)
}

#[inline(always)]
fn whole<'a>(frame: &Frame<'a>, id: FrameId, frames: &'a [FrameId]) -> Payload<'a> {
    let context = Context::new(frame.interface, frame.wire_len as usize > frame.data.len());
    let arrival = Arrival { frame: id, time: frame.time };
    Payload { bytes: frame.data, location: Some(frame.location), context, frames, arrival }
}

/// Walks the headers of `outer`, and returns what they carry.
#[inline(always)]
pub fn unwrap(header: Header, outer: Payload<'_>) -> (Payload<'_>, End) {
    let mut context = outer.context;
    let (range, end) = walk(header, outer.bytes, 0, &mut context, &mut Tree::default());
    (Payload { context, ..outer.part(range) }, end)
}

/// Hands on a payload that needs no other packet.
#[inline(always)]
pub fn deliver(payload: Payload<'_>, end: End, sink: &mut impl Sink) {
    let flow = payload.context.flow;
    match end {
        End::Datagram => sink.payload(payload),
        End::Compressed => match inflate(payload.bytes) {
            Ok(bytes) => {
                let location = sink.rebuilt(payload.arrival.frame, payload.context.depth, &bytes);
                sink.payload(Payload { bytes: &bytes, location, ..payload });
            }
            Err(reason) => sink.skip(payload.frames, reason, flow),
        },
        End::Quote(reason) => {
            sink.skip(payload.frames, Skip::Icmp, flow);
            sink.bounce(unwrap(Header::Ip, payload).0, reason);
        }
        End::Skip(reason) => sink.skip(payload.frames, reason, flow),
        End::Segment(_) | End::Chunks(_) | End::Fragment(_) | End::Piece(_) => {
            sink.skip(payload.frames, Skip::Malformed, flow)
        }
    }
}

fn inflate(compressed: &[u8]) -> Result<Vec<u8>, Skip> {
    let decoder: Box<dyn Read> = match compressed {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::GzDecoder::new(compressed)),
        _ => Box::new(flate2::read::ZlibDecoder::new(compressed)),
    };
    let mut bytes = Vec::new();
    let most = MAX_MESSAGE.min(compressed.len() * MAX_INFLATION);
    decoder.take(most as u64 + 1).read_to_end(&mut bytes).map_err(|_| Skip::Malformed)?;
    if bytes.len() > most { Err(Skip::OverLimit) } else { Ok(bytes) }
}
