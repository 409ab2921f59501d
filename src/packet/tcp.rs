//! Puts the segments of each direction of a TCP connection in order.

use std::collections::BTreeMap;

use super::decoder::{Deadline, OVERHEAD};
use super::stream::Stream;
use super::walk::Segment;
use super::{Arrival, Held, MAX_MESSAGE, Payload, Sink, Skip};
use crate::base::HashMap;
use crate::base::endpoint::Flow;
use crate::base::time::{Span, Timestamp};

/// How long to wait for a missing segment. Senders retry well within this.
const PATIENCE: Span = Span::from_secs(10);
/// Without a SYN, the first segment seen may not be the first sent.
const PATIENCE_AT_START: Span = Span::from_secs(1);
const IDLE: Span = Span::from_secs(600);
/// A sequence number further off than this belongs to another connection between the same ports.
const MAX_JUMP: i64 = 16 << 20;
const MAX_DIRECTIONS: usize = 200_000;

#[derive(Default)]
pub struct Connections {
    directions: HashMap<Flow, Direction>,
}

/// Positions are sequence numbers that do not wrap, counted from `origin`.
struct Direction {
    origin: u32,
    /// The position that the stream needs next, once it is known where the stream starts.
    next: Option<i64>,
    waiting: BTreeMap<i64, Held>,
    /// Further copies of waiting segments. How to read them shows only once the stream has been read.
    copies: BTreeMap<i64, Vec<Held>>,
    waiting_bytes: usize,
    waiting_since: Timestamp,
    last_seen: Timestamp,
    closed: bool,
    stream: Stream,
}

impl Connections {
    pub fn add(&mut self, segment: Segment, payload: Payload<'_>, sink: &mut impl Sink) {
        let flow = payload.context.flow;
        if payload.bytes.is_empty() {
            sink.skip(payload.frames, if payload.context.cut { Skip::Cut } else { Skip::NoData }, flow);
            if !segment.syn && !payload.context.cut {
                if let Some(direction) = self.directions.get_mut(&flow).filter(|_| segment.fin) {
                    direction.closed = true;
                }
                return;
            }
        }
        if self.directions.len() >= MAX_DIRECTIONS {
            sink.overflow();
            self.give_up(Deadline::EndOfInput, sink);
        }
        let seq = segment.seq.wrapping_add(segment.syn.into());
        let direction = self.directions.entry(flow).or_insert_with(|| Direction::new(seq, segment.syn));
        if flow.src == flow.dst && !payload.bytes.is_empty() {
            // Traces rebuilt from a phone's log give both directions one address, and so mix two sequences.
            direction.last_seen = payload.arrival.time;
            return direction.stream.add(payload, sink);
        }
        let reopened = segment.syn && seq != direction.origin;
        if reopened || (direction.position(seq) - direction.next.unwrap_or(0)).abs() > MAX_JUMP {
            std::mem::replace(direction, Direction::new(seq, segment.syn)).finish(sink);
        }
        direction.add(seq, payload, sink);
    }

    pub fn held_bytes(&self) -> usize {
        self.directions.values().map(|direction| direction.waiting_bytes + direction.stream.held_bytes()).sum()
    }

    pub fn give_up(&mut self, deadline: Deadline, sink: &mut impl Sink) {
        let finished = self.directions.extract_if(|_, direction| {
            direction.stop_waiting(deadline, sink);
            deadline.has_passed(direction.last_seen, if direction.closed { PATIENCE } else { IDLE })
        });
        finished.collect::<Vec<_>>().into_iter().for_each(|(_, direction)| direction.finish(sink));
    }
}

impl Direction {
    fn new(origin: u32, from_syn: bool) -> Direction {
        Direction {
            origin,
            next: from_syn.then_some(0),
            waiting: BTreeMap::new(),
            copies: BTreeMap::new(),
            waiting_bytes: 0,
            waiting_since: Timestamp::default(),
            last_seen: Timestamp::default(),
            closed: false,
            stream: Stream::default(),
        }
    }

    fn position(&self, seq: u32) -> i64 {
        let next = self.next.unwrap_or(0);
        next + i64::from(seq.wrapping_sub(self.origin).wrapping_sub(next as u32) as i32)
    }

    fn add(&mut self, seq: u32, payload: Payload<'_>, sink: &mut impl Sink) {
        self.last_seen = payload.arrival.time;
        self.stop_waiting(Deadline::At(payload.arrival.time), sink);
        let position = self.position(seq);
        if self.next.is_some_and(|next| position <= next) {
            self.pass_on(position, payload, sink);
            return self.drain(payload.arrival, sink);
        }
        if self.waiting.is_empty() {
            self.waiting_since = payload.arrival.time;
        }
        self.waiting_bytes += payload.bytes.len() + OVERHEAD;
        if self.waiting.get(&position).is_some_and(|held| held.bytes.len() >= payload.bytes.len()) {
            self.copies.entry(position).or_default().push(Held::new(payload));
        } else if let Some(shorter) = self.waiting.insert(position, Held::new(payload)) {
            self.copies.entry(position).or_default().push(shorter);
        }
    }

    fn pass_on(&mut self, position: i64, payload: Payload<'_>, sink: &mut impl Sink) {
        let known = (self.next.unwrap_or(position) - position) as usize;
        if known >= payload.bytes.len() && !payload.bytes.is_empty() {
            return self.stream.read_again(payload, sink);
        } else if known < payload.bytes.len() {
            self.stream.add(payload.part(known..payload.bytes.len()), sink);
        }
        let end = position + payload.bytes.len() as i64 + i64::from(payload.context.missing);
        if payload.context.cut && self.next < Some(end) {
            self.stream.interrupt(sink);
        }
        self.next = self.next.max(Some(end));
    }

    /// Passes on the segments that now follow. The receiver could read none of them before `ready`.
    fn drain(&mut self, mut ready: Arrival, sink: &mut impl Sink) {
        while let Some(first) = self.waiting.first_entry().filter(|first| Some(*first.key()) <= self.next) {
            let (position, mut held) = first.remove_entry();
            self.waiting_bytes -= held.bytes.len() + OVERHEAD;
            ready = ready.max(held.arrival);
            held.arrival = ready;
            for copy in self.copies.get_mut(&position).into_iter().flatten() {
                copy.arrival = copy.arrival.max(ready);
            }
            self.pass_on(position, held.payload(), sink);
        }
        if let Some((_, first)) = self.waiting.first_key_value() {
            self.waiting_since = first.arrival.time;
            return;
        }
        for copy in std::mem::take(&mut self.copies).into_values().flatten() {
            self.waiting_bytes -= copy.bytes.len() + OVERHEAD;
            self.stream.read_again(copy.payload(), sink);
        }
    }

    /// Steps over each hole that has been open too long.
    fn stop_waiting(&mut self, deadline: Deadline, sink: &mut impl Sink) {
        while let Some(&first) = self.waiting.keys().next() {
            let patience = if self.next.is_some() { PATIENCE } else { PATIENCE_AT_START };
            if self.waiting_bytes <= MAX_MESSAGE && !deadline.has_passed(self.waiting_since, patience) {
                break;
            }
            self.stream.interrupt(sink);
            self.next = Some(first);
            self.drain(Arrival::default(), sink);
        }
    }

    fn finish(mut self, sink: &mut impl Sink) {
        self.stop_waiting(Deadline::EndOfInput, sink);
        self.stream.interrupt(sink);
    }
}
