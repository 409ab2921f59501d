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

/// How often, in frames, to look for pieces that have waited too long.
const SWEEP_EVERY: usize = 16_384;

#[derive(Default)]
pub struct Decoder {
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
        let context = Context::new(frame.interface, frame.wire_len as usize > frame.data.len());
        let arrival = Arrival { frame: id, time: frame.time };
        self.decode(
            header,
            Payload { bytes: frame.data, location: Some(frame.location), context, frames: &[id], arrival },
            sink,
        );
        if id.index() % SWEEP_EVERY == SWEEP_EVERY - 1 {
            self.give_up(Deadline::At(frame.time), sink);
        }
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
        match end {
            End::Segment(segment) => self.connections.add(segment, payload, sink),
            End::Chunks(tag) => self.associations.add(tag, payload, &mut self.segments, sink),
            End::Piece(piece) => self.segments.add(piece, payload, sink),
            End::Fragment(fragment) => {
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
    decoder.take(MAX_MESSAGE as u64 + 1).read_to_end(&mut bytes).map_err(|_| Skip::Malformed)?;
    if bytes.len() > MAX_MESSAGE { Err(Skip::OverLimit) } else { Ok(bytes) }
}
