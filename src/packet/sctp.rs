//! SCTP chunks to user messages.
//!
//! A repeated TSN is handed on like any other. Rebuilt traces reuse one TSN for different messages, so only
//! the content can tell a retransmission, and that is judged later.

use std::collections::BTreeMap;
use std::ops::Range;

use super::decoder::Deadline;
use super::ss7::Segments;
use super::walk::Chunk;
use super::{Held, Payload, Sink, Skip};
use crate::base::HashMap;
use crate::base::bytes::Bytes;
use crate::base::layer::Layer;
use crate::base::time::{Span, Timestamp};

const DATA: u8 = 0;
const INTERLEAVED_DATA: u8 = 64;
const PATIENCE: Span = Span::from_secs(10);
/// Pieces that one stream may have waiting, which bounds both memory and the search for a whole run.
const MAX_PIECES: usize = 1024;

#[derive(Default)]
pub struct Associations {
    unfinished: HashMap<Key, Pieces>,
}

/// No addresses, since an association may use several.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    ports: (u16, u16),
    tag: u32,
    stream: u16,
    interleaved_message: Option<u32>,
}

/// Pieces by their place, counted from the first one seen so that the order survives a wrap.
struct Pieces {
    origin: u32,
    by_place: BTreeMap<i32, Piece>,
    last_seen: Timestamp,
}

struct Piece {
    first: bool,
    last: bool,
    held: Held,
}

pub struct RawChunk {
    pub kind: u8,
    pub flags: u8,
    pub range: Range<usize>,
    pub cut: bool,
}

pub struct Data {
    pub chunk: Chunk,
    pub stream: u16,
    pub interleaved_message: Option<u32>,
    pub place: u32,
    pub first: bool,
    pub last: bool,
    pub user_data: Range<usize>,
}

impl Associations {
    pub fn add(&mut self, tag: u32, packet: Payload<'_>, users: &mut Segments, sink: &mut impl Sink) {
        let flow = packet.context.flow;
        sink.skip(packet.frames, Skip::NoData, flow);
        for raw in chunks(packet.bytes, 0) {
            let Some(data) = Data::parse(packet.bytes, &raw) else { continue };
            let mut payload = packet.part(data.user_data.clone());
            (payload.context.chunk, payload.context.cut) = (Some(data.chunk), raw.cut);
            if data.first && data.last {
                users.user_data(payload, sink);
                continue;
            }
            let key = Key {
                ports: (flow.src.port, flow.dst.port),
                tag,
                stream: data.stream,
                interleaved_message: data.interleaved_message,
            };
            let new = || Pieces { origin: data.place, by_place: BTreeMap::new(), last_seen: payload.arrival.time };
            let pieces = self.unfinished.entry(key).or_insert_with(new);
            pieces.add(&data, payload, users, sink);
            if pieces.by_place.is_empty() {
                self.unfinished.remove(&key);
            }
        }
    }

    pub fn held_bytes(&self) -> usize {
        self.unfinished.values().flat_map(|pieces| pieces.by_place.values()).map(|piece| piece.held.size()).sum()
    }

    pub fn give_up(&mut self, deadline: Deadline, users: &mut Segments, sink: &mut impl Sink) {
        for (_, mut pieces) in self.unfinished.extract_if(|_, pieces| deadline.has_passed(pieces.last_seen, PATIENCE)) {
            pieces.give_up(users, sink);
        }
    }
}

impl Pieces {
    fn add(&mut self, data: &Data, payload: Payload<'_>, users: &mut Segments, sink: &mut impl Sink) {
        let place = data.place.wrapping_sub(self.origin) as i32;
        self.last_seen = payload.arrival.time;
        match self.by_place.get(&place) {
            Some(piece) if piece.held.bytes == payload.bytes => {
                return sink.skip(payload.frames, Skip::Repeated, payload.context.flow);
            }
            Some(_) => self.give_up(users, sink),
            None if self.by_place.len() >= MAX_PIECES => self.give_up(users, sink),
            None => {}
        }
        self.by_place.insert(place, Piece { first: data.first, last: data.last, held: Held::new(payload) });
        let run_to = |step: i32, is_end: fn(&Piece) -> bool| {
            let places = std::iter::successors(Some(place), |place| place.checked_add(step));
            places
                .map_while(|place| Some((place, self.by_place.get(&place)?)))
                .find(|(_, piece)| is_end(piece))
                .map(|(place, _)| place)
        };
        if let Some(start) = run_to(1, |piece| piece.last).and_then(|_| run_to(-1, |piece| piece.first)) {
            self.hand_on(start, users, sink);
        }
    }

    /// Hands on the run of pieces from `start`, marked as cut unless it reaches its last piece.
    fn hand_on(&mut self, start: i32, users: &mut Segments, sink: &mut impl Sink) {
        let Some(Piece { first, mut last, mut held }) = self.by_place.remove(&start) else { return };
        let mut place = start;
        while !last && !held.context.cut {
            place = place.wrapping_add(1);
            if self.by_place.get(&place).is_none_or(|next| next.first) {
                held.context.cut = true;
            } else if let Some(next) = self.by_place.remove(&place) {
                held.append(&next.held, 0);
                last = next.last;
            }
        }
        if first {
            users.user_data(held.payload(), sink)
        } else {
            sink.skip(&held.frames, Skip::Incomplete, held.context.flow)
        }
    }

    fn give_up(&mut self, users: &mut Segments, sink: &mut impl Sink) {
        while let Some(&start) = self.by_place.keys().next() {
            self.hand_on(start, users, sink);
        }
    }
}

impl Data {
    pub fn parse(bytes: &[u8], raw: &RawChunk) -> Option<Data> {
        let chunk = &bytes[raw.range.clone()];
        let (tsn, stream, first, last) = (chunk.u32_at(4)?, chunk.u16_at(8)?, raw.flags & 2 != 0, raw.flags & 1 != 0);
        let (header_len, payload_protocol, interleaved_message, place) = match raw.kind {
            DATA => (16, chunk.u32_at(12)?, None, tsn),
            INTERLEAVED_DATA if first => (20, chunk.u32_at(16)?, chunk.u32_at(12), 0),
            INTERLEAVED_DATA => (20, 0, chunk.u32_at(12), chunk.u32_at(16)?),
            _ => return None,
        };
        let user_data = raw.range.start + header_len..raw.range.end;
        Some(Data {
            chunk: Chunk { tsn, payload_protocol },
            stream,
            interleaved_message,
            place,
            first,
            last,
            user_data,
        })
    }
}

pub fn chunks(bytes: &[u8], mut at: usize) -> impl Iterator<Item = RawChunk> {
    std::iter::from_fn(move || {
        let len = usize::from(bytes.u16_at(at + 2).filter(|&len| len >= 4)?);
        let chunk = RawChunk {
            kind: bytes[at],
            flags: bytes[at + 1],
            range: at..(at + len).min(bytes.len()),
            cut: at + len > bytes.len(),
        };
        at += len.next_multiple_of(4);
        Some(chunk)
    })
}

/// Where the user data lies of each chunk from `start` on that holds a whole message.
pub fn whole_messages(bytes: &[u8], start: usize) -> impl Iterator<Item = (Chunk, Range<usize>)> {
    let data = chunks(bytes, start).filter_map(|raw| Data::parse(bytes, &raw));
    data.filter(|data| data.first && data.last).map(|data| (data.chunk, data.user_data))
}

/// Adds an item for each chunk from `start` on, and returns their names.
pub fn describe_chunks(bytes: &[u8], start: usize, layer: &mut Layer) -> Vec<&'static str> {
    const NAMES: [&str; 15] = [
        "DATA",
        "INIT",
        "INIT-ACK",
        "SACK",
        "HEARTBEAT",
        "HEARTBEAT-ACK",
        "ABORT",
        "SHUTDOWN",
        "SHUTDOWN-ACK",
        "ERROR",
        "COOKIE-ECHO",
        "COOKIE-ACK",
        "ECNE",
        "CWR",
        "SHUTDOWN-COMPLETE",
    ];
    let describe = |raw: RawChunk| {
        let name = if raw.kind == INTERLEAVED_DATA {
            "I-DATA"
        } else {
            NAMES.get(usize::from(raw.kind)).copied().unwrap_or("other")
        };
        let (at, item) = (raw.range.start, layer.add("Chunk", name, raw.range.clone()));
        if let Some(data) = Data::parse(bytes, &raw) {
            let part = match (data.first, data.last) {
                (true, true) => "whole message",
                (true, false) => "first piece",
                (false, false) => "middle piece",
                (false, true) => "last piece",
            };
            item.add("Holds", part, at + 1..at + 2);
            item.add("TSN", data.chunk.tsn, at + 4..at + 8);
            item.add("Stream", data.stream, at + 8..at + 10);
            item.add("Payload protocol", data.chunk.payload_protocol, data.user_data.start - 4..data.user_data.start);
        }
        name
    };
    chunks(bytes, start).map(describe).collect()
}
