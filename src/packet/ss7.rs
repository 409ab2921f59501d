//! Leads SCTP user data through its SS7 headers, and joins the segments of SCCP messages.

use super::decoder::{Deadline, deliver, unwrap};
use super::walk::{End, Piece};
use super::{Header, Held, Payload, Sink, Skip};
use crate::base::HashMap;
use crate::base::endpoint::PointCode;
use crate::base::time::Span;

/// The longest that Q.714 lets a receiver wait.
const PATIENCE: Span = Span::from_secs(20);

#[derive(Default)]
pub struct Segments {
    unfinished: HashMap<Key, Unfinished>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    ends: (PointCode, PointCode),
    calling_title: u32,
    reference: u32,
}

/// Segments travel in order on one link, so there is nothing to sort.
struct Unfinished {
    held: Held,
    remaining: u8,
}

impl Segments {
    /// Takes one whole message of an SCTP user.
    pub fn user_data(&mut self, mut payload: Payload<'_>, sink: &mut impl Sink) {
        let Some(header) = Header::of_user_data(payload.bytes, &payload.context) else { return sink.payload(payload) };
        if payload.location.is_none() {
            payload.location = sink.rebuilt(payload.arrival.frame, payload.context.depth, payload.bytes);
        }
        match unwrap(header, payload) {
            (payload, End::Piece(piece)) => self.add(piece, payload, sink),
            (payload, end) => deliver(payload, end, sink),
        }
    }

    pub fn add(&mut self, piece: Piece, payload: Payload<'_>, sink: &mut impl Sink) {
        let (flow, Some(routing)) = (payload.context.flow, payload.context.routing) else { return };
        let key =
            Key { ends: (routing.src, routing.dst), calling_title: routing.titles[0], reference: piece.reference };
        let so_far = match self.unfinished.remove(&key) {
            Some(mut so_far) if !piece.is_first && piece.remaining + 1 == so_far.remaining => {
                so_far.held.append(&Held::new(payload), 0);
                Unfinished { remaining: piece.remaining, ..so_far }
            }
            Some(so_far) if so_far.holds(piece, payload.bytes) => {
                sink.skip(payload.frames, Skip::Repeated, flow);
                so_far
            }
            stale => {
                stale.into_iter().for_each(|stale| stale.hand_on(sink));
                if !piece.is_first {
                    return sink.skip(payload.frames, Skip::Incomplete, flow);
                }
                Unfinished { held: Held::new(payload), remaining: piece.remaining }
            }
        };
        match so_far.remaining == 0 || so_far.held.context.cut {
            true => so_far.hand_on(sink),
            false => _ = self.unfinished.insert(key, so_far),
        }
    }

    pub fn held_bytes(&self) -> usize {
        self.unfinished.values().map(|so_far| so_far.held.size()).sum()
    }

    pub fn give_up(&mut self, deadline: Deadline, sink: &mut impl Sink) {
        let is_late = |_: &Key, so_far: &mut Unfinished| deadline.has_passed(so_far.held.arrival.time, PATIENCE);
        let mut late: Vec<_> = self.unfinished.extract_if(is_late).collect();
        late.sort_by_key(|(key, so_far)| (so_far.held.arrival, *key));
        late.into_iter().for_each(|(_, so_far)| so_far.hand_on(sink));
    }
}

impl Unfinished {
    fn holds(&self, piece: Piece, bytes: &[u8]) -> bool {
        match piece.is_first {
            true => self.held.bytes.starts_with(bytes),
            false => piece.remaining >= self.remaining,
        }
    }

    fn hand_on(mut self, sink: &mut impl Sink) {
        self.held.context.cut |= self.remaining > 0;
        sink.payload(self.held.payload());
    }
}

#[cfg(test)]
mod tests;
