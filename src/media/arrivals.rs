//! The order in which the packets of a source arrived.

use std::ops::Range;
use std::sync::Arc;

use crate::base::time::Timestamp;
use crate::index::{Packets, RtpRow};

/// A run of one source's packets, in order of arrival.
#[derive(Clone, Default)]
pub struct Arrivals {
    turns: Range<usize>,
    /// The place of each turn's packet. Mostly that is the turn itself, which takes no memory.
    places: Option<Arc<[u32]>>,
}

impl Arrivals {
    /// Frames can be out of time order, and times can be garbled. The order that agrees best with the sender's is right.
    pub fn of(rows: &Packets) -> (Arrivals, Vec<RtpRow>) {
        let (as_captured, packets) = (Arrivals { turns: 0..rows.len(), places: None }, rows.to_vec());
        if packets.is_sorted_by_key(|packet| packet.time) {
            return (as_captured, packets);
        }
        let mut places: Vec<u32> = (0..rows.len() as u32).collect();
        places.sort_by_key(|&place| packets[place as usize].time);
        let by_time: Vec<RtpRow> = places.iter().map(|&place| packets[place as usize]).collect();
        let steps_back = |all: &[RtpRow]| all.array_windows().filter(|[a, b]| b.steps_since(a) < 0).count();
        if steps_back(&by_time) > by_time.len() / 4 + steps_back(&packets) {
            return (as_captured, packets);
        }
        (Arrivals { places: Some(places.into()), ..as_captured }, by_time)
    }

    /// `turns` count from the source's first packet.
    pub fn part(&self, turns: Range<usize>) -> Arrivals {
        Arrivals { turns, places: self.places.clone() }
    }

    pub fn among<'a>(&'a self, rows: &'a Packets) -> impl Iterator<Item = &'a RtpRow> {
        self.turns.clone().map(move |turn| self.packet(rows, turn))
    }

    pub fn at<'a>(&'a self, rows: &'a Packets, time: Timestamp) -> impl Iterator<Item = &'a RtpRow> {
        let Range { start: mut first, end: mut beyond } = self.turns;
        while first < beyond {
            let middle = first.midpoint(beyond);
            if self.packet(rows, middle).time < time { first = middle + 1 } else { beyond = middle }
        }
        (first..self.turns.end).map(move |turn| self.packet(rows, turn)).take_while(move |packet| packet.time == time)
    }

    fn packet<'a>(&self, rows: &'a Packets, turn: usize) -> &'a RtpRow {
        &rows[self.places.as_ref().map_or(turn, |places| places[turn] as usize)]
    }
}
