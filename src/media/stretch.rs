//! Cuts a stream into stretches of 10 s, the length that `mos` was calibrated on.

use super::score::Model;
use crate::base::time::{Span, Timestamp};

pub const STRETCH_SECONDS: f64 = 10.0;
/// A last stretch shorter than this joins the one before, or one lost packet would make it the worst.
const SHORTEST_SECONDS: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub start: Timestamp,
    pub end: Timestamp,
    pub mos: f64,
}

/// Takes the packets in playing order. Times are in seconds since the stream's start.
pub struct Stretches {
    packet_time: f64,
    origin: Option<f64>,
    parts: Vec<Part>,
    in_loss: bool,
}

struct Part {
    start: f64,
    end: f64,
    /// Where the next part begins at the earliest.
    limit: f64,
    /// How long each run of losses is.
    runs: Vec<f64>,
}

impl Stretches {
    pub fn new(packet_time: f64) -> Stretches {
        Stretches { packet_time, origin: None, parts: Vec::new(), in_loss: false }
    }

    /// Adds `count` packets, of which the first is due at `due`.
    #[inline(always)]
    pub fn add(&mut self, mut due: f64, spacing: f64, mut count: u32, are_lost: bool) {
        let (origin, packet_time) = (*self.origin.get_or_insert(due), self.packet_time);
        while count > 0 {
            // The middle of a packet is safely away from the edge of its stretch.
            let middle = due + packet_time / 2.0;
            if self.parts.last().is_none_or(|part| middle >= part.limit) {
                let limit = origin + (((middle - origin) / STRETCH_SECONDS).floor() + 1.0) * STRETCH_SECONDS;
                self.parts.push(Part { start: due, end: due, limit, runs: Vec::new() });
            }
            let Some(part) = self.parts.last_mut() else { return };
            let taken = if count == 1 { 1 } else { (((part.limit - middle) / spacing).ceil() as u32).clamp(1, count) };
            part.end = part.end.max(due + spacing * f64::from(taken - 1) + packet_time);
            match part.runs.last_mut() {
                _ if !are_lost => {}
                Some(run) if self.in_loss => *run += packet_time * f64::from(taken),
                _ => part.runs.push(packet_time * f64::from(taken)),
            }
            (self.in_loss, count, due) = (are_lost, count - taken, due + spacing * f64::from(taken));
        }
    }

    pub fn score(mut self, model: &Model, start: Timestamp) -> Vec<Stretch> {
        if let [.., before, last] = &mut self.parts[..]
            && last.end - before.end < SHORTEST_SECONDS
        {
            before.end = before.end.max(last.end);
            before.runs.append(&mut last.runs);
            self.parts.pop();
        }
        let time = |seconds| start + Span::from_seconds(seconds);
        let stretch = |part: &Part| {
            let mos = model.curve.mos(&part.runs, part.end - part.start);
            Stretch { start: time(part.start), end: time(part.end), mos }
        };
        self.parts.iter().map(stretch).collect()
    }
}
