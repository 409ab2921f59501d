//! IP reassembly that survives mirror ports, reused ids and lost fragments.

use std::collections::BTreeMap;

use super::decoder::{Deadline, OVERHEAD};
use super::walk::Fragment;
use super::{FrameList, Held, Payload, Skip};
use crate::base::endpoint::Flow;
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, fingerprint};

/// Fragments of one datagram leave their sender back to back.
const PATIENCE: Span = Span::from_secs(10);
/// A capture on all interfaces of a host shows each fragment several times.
const MAX_COPIES: usize = 8;
const MAX_HELD_BYTES: usize = 64 << 20;
/// Completed ones count too, while their copies are awaited.
const MAX_DATAGRAMS: usize = 1_000_000;

#[derive(Default)]
pub struct Fragments {
    datagrams: HashMap<Key, Datagram>,
    held_bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    flow: Flow,
    id: u32,
    protocol: u8,
}

pub enum Outcome {
    /// The IP payload of this protocol: whole, or its beginning, marked as cut.
    Datagram(u8, Held),
    Dropped(FrameList, Skip),
}

#[derive(Default)]
struct Datagram {
    copies: Vec<Pieces>,
    last_seen: Timestamp,
    /// The first fragment of a copy that was completed. What is left of other copies then tells nothing new.
    completed: Option<u64>,
    held_bytes: usize,
}

#[derive(Default)]
struct Pieces {
    by_offset: BTreeMap<usize, Held>,
    total_len: Option<usize>,
    /// How far the pieces reach without a hole.
    reach: usize,
}

impl Fragments {
    pub fn add(&mut self, fragment: Fragment, payload: Payload<'_>) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        let key = Key { flow: payload.context.flow, id: fragment.id, protocol: fragment.protocol };
        let datagram = self.datagrams.entry(key).or_default();
        let same_offset = datagram.copies.iter().find_map(|copy| copy.by_offset.get(&fragment.offset));
        let id_is_reused = same_offset.is_some_and(|held| !held.bytes.iter().zip(payload.bytes).all(|(a, b)| a == b));
        if id_is_reused || Deadline::At(payload.arrival.time).has_passed(datagram.last_seen, PATIENCE) {
            self.held_bytes -= datagram.held_bytes;
            std::mem::take(datagram).give_up(key.protocol, &mut outcomes);
        }
        datagram.last_seen = payload.arrival.time;
        self.held_bytes -= datagram.held_bytes;
        outcomes.extend(datagram.add(fragment, payload));
        self.held_bytes += datagram.held_bytes;
        outcomes
    }

    pub fn is_full(&self) -> bool {
        self.held_bytes > MAX_HELD_BYTES || self.datagrams.len() > MAX_DATAGRAMS
    }

    pub fn is_empty(&self) -> bool {
        self.datagrams.is_empty()
    }

    pub fn give_up(&mut self, deadline: Deadline) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for (key, datagram) in
            self.datagrams.extract_if(|_, datagram| deadline.has_passed(datagram.last_seen, PATIENCE))
        {
            self.held_bytes -= datagram.held_bytes;
            datagram.give_up(key.protocol, &mut outcomes);
        }
        // The table's order is random, and the output must not be.
        outcomes.sort_by_key(|outcome| match outcome {
            Outcome::Datagram(_, held) => Some(held.arrival),
            Outcome::Dropped(..) => None,
        });
        outcomes
    }
}

impl Datagram {
    fn add(&mut self, fragment: Fragment, payload: Payload<'_>) -> Option<Outcome> {
        let index = self
            .copies
            .iter()
            .position(|copy| !copy.by_offset.contains_key(&fragment.offset))
            .unwrap_or(self.copies.len());
        if index == MAX_COPIES {
            return Some(Outcome::Dropped(payload.frames.into(), Skip::Repeated));
        } else if index == self.copies.len() {
            self.copies.push(Pieces::default());
        }
        let copy = &mut self.copies[index];
        self.held_bytes += payload.bytes.len() + OVERHEAD;
        copy.add(fragment, payload);
        copy.total_len.filter(|&total| copy.reach >= total)?;
        let copy = self.copies.remove(index);
        self.held_bytes -= copy.by_offset.values().map(|held| held.bytes.len() + OVERHEAD).sum::<usize>();
        self.completed = copy.head();
        let (mut whole, surplus) = copy.join();
        if let Some(whole) = &mut whole {
            whole.frames.extend(surplus);
        }
        whole.map(|whole| Outcome::Datagram(fragment.protocol, whole))
    }

    fn give_up(self, protocol: u8, outcomes: &mut Vec<Outcome>) {
        for copy in self.copies {
            let repeats = self.completed.is_some() && copy.head().is_none_or(|head| Some(head) == self.completed);
            let (beginning, mut stranded) = copy.join();
            match beginning {
                Some(beginning) if repeats => stranded.extend(beginning.frames),
                Some(mut beginning) => {
                    beginning.context.cut = true;
                    outcomes.push(Outcome::Datagram(protocol, beginning));
                }
                None => {}
            }
            outcomes.push(Outcome::Dropped(stranded, if repeats { Skip::Repeated } else { Skip::Incomplete }));
        }
    }
}

impl Pieces {
    fn add(&mut self, fragment: Fragment, payload: Payload<'_>) {
        if !fragment.more {
            self.total_len = Some(fragment.offset + payload.bytes.len() + payload.context.missing as usize);
        }
        self.by_offset.insert(fragment.offset, Held::new(payload));
        for (&offset, held) in self.by_offset.range(fragment.offset..) {
            if offset > self.reach {
                break;
            }
            self.reach = self.reach.max(offset + held.bytes.len());
        }
    }

    fn head(&self) -> Option<u64> {
        self.by_offset.get(&0).map(|held| fingerprint(&held.bytes))
    }

    /// The run that starts at offset 0, and the frames of the pieces that are not in it.
    fn join(mut self) -> (Option<Held>, FrameList) {
        let (mut run, mut stranded) = (self.by_offset.remove(&0), FrameList::new());
        for (offset, piece) in self.by_offset {
            match &mut run {
                Some(run) if (offset..offset + piece.bytes.len()).contains(&run.bytes.len()) => {
                    run.append(&piece, run.bytes.len() - offset)
                }
                _ => stranded.extend(piece.frames),
            }
        }
        if let Some(run) = &mut run {
            run.context.missing = 0;
        }
        (run, stranded)
    }
}
