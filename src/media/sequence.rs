//! Puts packets in the order in which they were sent, through wraps, copies and restarts.

use super::Period;
use super::codec::MediaKind;
use super::profile::Profile;
use crate::base::time::Span;
use crate::index::RtpRow;

/// A step in sequence up to this size is loss or reordering, whatever the timestamps say.
const SMALL_STEP: i32 = 32;
/// The limit that RFC 3550 suggests, for where the timestamps cannot tell.
const LARGEST_DROPOUT: i32 = 3000;
/// How far the sender's clock and the arrivals may disagree over one step, in seconds.
const LARGEST_DELAY: f64 = 10.0;
/// So long after a restart, packets from before it may still come.
const STRAGGLERS_WITHIN: Span = Span::from_secs(2);
const LONG_PAUSE: Span = Span::from_secs(1);

#[derive(Default)]
pub struct Sequenced {
    /// A sender that restarts its sequence numbers begins a new run. Each is in the order of sending, and not empty.
    pub runs: Vec<Vec<Slot>>,
    pub duplicates: u64,
}

/// The first copy of a packet.
#[derive(Clone, Copy)]
pub struct Slot {
    /// The sequence number, counted on through wraps.
    pub number: i64,
    /// Its place in the order of arrival.
    pub arrival: usize,
    /// A packet that was sent later had come before it.
    pub is_reordered: bool,
}

enum Fit {
    New { at: usize, number: i64 },
    CopyOf(usize),
}

struct Sequencer<'a> {
    packets: &'a [RtpRow],
    profile: &'a Profile,
    holds: &'a [Period],
}

pub fn sequence(packets: &[RtpRow], profile: &Profile, holds: &[Period]) -> Sequenced {
    let (sequencer, mut all) = (Sequencer { packets, profile, holds }, Sequenced::default());
    for (arrival, packet) in packets.iter().enumerate() {
        // Nearly every packet simply follows the one before.
        if let Some(run) = all.runs.last_mut()
            && let Some(&Slot { number, arrival: top, .. }) = run.last()
            && packet.steps_since(&packets[top]) == 1
        {
            run.push(Slot { number: number + 1, arrival, is_reordered: false });
            continue;
        }
        let is_open = |age: usize, run: &[Slot]| {
            age == 0 || packet.time - packets[run[run.len() - 1].arrival].time < STRAGGLERS_WITHIN
        };
        let mut open = all.runs.iter_mut().rev().take(2).enumerate().filter(|(age, run)| is_open(*age, run));
        match open.find_map(|(_, run)| Some((sequencer.fit(run, arrival)?, run))) {
            Some((Fit::New { at, number }, run)) => {
                run.insert(at, Slot { number, arrival, is_reordered: at < run.len() })
            }
            Some((Fit::CopyOf(first), _)) => all.duplicates += u64::from(packets[first].route == packet.route),
            None => all.runs.push(vec![Slot { number: 0, arrival, is_reordered: false }]),
        }
    }
    all
}

impl Sequencer<'_> {
    fn fit(&self, run: &[Slot], arrival: usize) -> Option<Fit> {
        let (top, packet) = (run.last()?, &self.packets[arrival]);
        let highest = &self.packets[top.arrival];
        let steps = packet.steps_since(highest);
        let number = top.number + i64::from(steps);
        if steps > 0 {
            return (steps == 1 || self.is_loss(highest, packet)).then_some(Fit::New { at: run.len(), number });
        }
        match run.binary_search_by_key(&number, |slot| slot.number) {
            Ok(at) => {
                let first = &self.packets[run[at].arrival];
                let is_replay = || packet.time - first.time > LONG_PAUSE && self.stays_behind(highest, arrival);
                let is_same = first.timestamp == packet.timestamp || steps == 0;
                (is_same && (first.route != packet.route || !is_replay())).then_some(Fit::CopyOf(run[at].arrival))
            }
            Err(at) => {
                let was_sent_before = (-LARGEST_DELAY..0.0).contains(&self.media_seconds(highest, packet));
                let is_near = -steps <= SMALL_STEP && (at > 0 || packet.time - highest.time < LONG_PAUSE);
                (is_near || (was_sent_before && -steps <= LARGEST_DROPOUT)).then_some(Fit::New { at, number })
            }
        }
    }

    /// Packets that are lost take time to send, and the sender's clock runs on meanwhile.
    fn is_loss(&self, before: &RtpRow, after: &RtpRow) -> bool {
        let (steps, pause) = (after.steps_since(before), after.time - before.time);
        let middle = before.time + Span::from_seconds(pause.seconds() / 2.0);
        if pause > LONG_PAUSE && self.holds.iter().any(|hold| hold.contains(&middle)) {
            // A relay that holds the call drops what the sender goes on numbering.
            return false;
        } else if steps <= SMALL_STEP {
            return true;
        }
        let media = self.media_seconds(before, after);
        let clocks_agree = (media - pause.seconds()).abs() < LARGEST_DELAY;
        match self.profile.kind {
            MediaKind::Audio => clocks_agree && media >= f64::from(steps) * self.profile.step() / 2.0,
            MediaKind::Fax => steps <= LARGEST_DROPOUT,
            MediaKind::Video | MediaKind::Other => clocks_agree && steps <= LARGEST_DROPOUT,
        }
    }

    /// Whether the packets from `arrival` on never take up again where `highest` left off, as when a recording is looped.
    fn stays_behind(&self, highest: &RtpRow, arrival: usize) -> bool {
        let next = self.packets[arrival..].get(..SMALL_STEP as usize).unwrap_or_default();
        next.last().is_some_and(|last| last.steps_since(&self.packets[arrival]) > 0)
            && next.iter().all(|packet| packet.steps_since(highest) <= 0)
    }

    fn media_seconds(&self, from: &RtpRow, to: &RtpRow) -> f64 {
        f64::from(to.ticks_since(from)) / f64::from(self.profile.format(to.payload_type()).clock_rate)
    }
}
