//! Lays calls over each other in time, and writes their frames. It holds only the calls that are in progress.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};
use std::time::Duration;

use fastrand::Rng;

use super::addresses::{Cast, Plan};
use super::play::{Cue, Packet, Part, Turn, play};
use super::{Branching, Scenario};
use crate::base::time::Timestamp;
use crate::capture::{FileFormat, Writer};
use crate::packet::emit::Framer;

/// 2026-01-05 09:00 UTC. It is fixed, so that the same seed gives the same bytes.
const START: Duration = Duration::from_secs(1_767_603_600);
const PAUSE_BETWEEN_SCENARIOS: Duration = Duration::from_secs(5);

pub enum Source<'a> {
    /// Each scenario with its weight, which is above 0.
    Mix(Vec<(&'a Scenario, f64)>),
    Tree(&'a Branching),
}

#[derive(Clone, Copy)]
pub enum Load {
    /// Each scenario once, one after another.
    EachOnce,
    Poisson {
        calls: u64,
        per_second: f64,
    },
}

pub struct Traffic<'a> {
    pub source: Source<'a>,
    pub load: Load,
    pub seed: u64,
}

#[derive(Debug, Default, PartialEq)]
pub struct Totals {
    pub calls: u64,
    pub messages: u64,
    pub frames: u64,
    /// The most calls that were in progress at once.
    pub peak: usize,
}

/// The calls in progress, by the time of their next packet.
#[derive(Default)]
struct Agenda {
    due: BinaryHeap<Reverse<(Duration, usize)>>,
    calls: Vec<(Duration, std::vec::IntoIter<Packet>)>,
    vacant: Vec<usize>,
}

impl Scenario {
    /// One call as a pcap file, and why each of its frames was sent.
    pub fn capture(&self) -> io::Result<(Vec<u8>, Vec<Cue>)> {
        let (mut file, mut cues) = (Vec::new(), Vec::new());
        let traffic =
            Traffic { source: Source::Mix(vec![(self, 1.0)]), load: Load::EachOnce, seed: Traffic::DEFAULT_SEED };
        traffic.write(&mut file, FileFormat::Pcap, |cue| cues.push(cue))?;
        Ok((file, cues))
    }
}

impl Traffic<'_> {
    pub const DEFAULT_SEED: u64 = 1;

    /// Tells `written` of each frame.
    pub fn write(&self, sink: impl Write, format: FileFormat, mut written: impl FnMut(Cue)) -> io::Result<Totals> {
        let mix = if let Source::Mix(mix) = &self.source { &mix[..] } else { &[] };
        let plan = Plan::of(mix.iter().map(|entry| entry.0));
        let casts: Vec<Cast> = mix.iter().map(|entry| plan.cast(entry.0)).collect();
        let (mut writer, mut framer, mut agenda) = (Writer::new(sink, format)?, Framer::default(), Agenda::default());
        let (mut rng, mut totals) = (Rng::with_seed(self.seed), Totals::default());
        let (mut start, mut first_subscriber) = (Duration::ZERO, 0);
        let calls = if let Load::Poisson { calls, .. } = self.load { calls } else { mix.len().max(1) as u64 };
        for call in 0..=calls {
            while let Some((time, packet)) = agenda.next_before(if call == calls { Duration::MAX } else { start }) {
                let nanos = i64::try_from((START + time).as_nanos()).map_err(|_| io::ErrorKind::InvalidData)?;
                writer.frame(
                    Timestamp::from_nanos(nanos),
                    framer.frame(packet.src, packet.dst, packet.carrier, &packet.payload),
                )?;
                totals.frames += 1;
                totals.messages += u64::from(packet.cue.part != Part::Media);
                written(packet.cue);
            }
            if call == calls {
                break;
            }
            let packets = match (&self.source, self.load) {
                (Source::Tree(tree), _) => tree.play(call, &mut rng),
                (Source::Mix(_), load) => {
                    let at = if let Load::EachOnce = load { call as usize } else { draw(mix, &mut rng) };
                    let turn = Turn { call, first_subscriber };
                    first_subscriber += casts[at].subscribers;
                    play(mix[at].0, &casts[at], turn, &mut rng).map_err(io::Error::other)?
                }
            };
            let gap = match self.load {
                Load::EachOnce => packets.last().map_or(Duration::ZERO, |last| last.time) + PAUSE_BETWEEN_SCENARIOS,
                Load::Poisson { per_second, .. } => Duration::from_secs_f64(-(1.0 - rng.f64()).ln() / per_second),
            };
            agenda.add(start, packets);
            (start, totals.calls, totals.peak) = (start + gap, call + 1, totals.peak.max(agenda.due.len()));
        }
        Ok(totals)
    }
}

fn draw(mix: &[(&Scenario, f64)], rng: &mut Rng) -> usize {
    let mut left = rng.f64() * mix.iter().map(|entry| entry.1).sum::<f64>();
    let is_hit = |entry: &(&Scenario, f64)| {
        left -= entry.1;
        left < 0.0
    };
    mix.iter().position(is_hit).unwrap_or(mix.len() - 1)
}

impl Agenda {
    fn add(&mut self, start: Duration, packets: Vec<Packet>) {
        let Some(first) = packets.first().map(|packet| start + packet.time) else { return };
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.calls.push(Default::default());
            self.calls.len() - 1
        });
        self.calls[slot] = (start, packets.into_iter());
        self.due.push(Reverse((first, slot)));
    }

    fn next_before(&mut self, limit: Duration) -> Option<(Duration, Packet)> {
        let Reverse((time, slot)) = *self.due.peek().filter(|Reverse((time, _))| *time < limit)?;
        let (start, packets) = &mut self.calls[slot];
        let packet = packets.next()?;
        match packets.as_slice().first() {
            Some(next) => self.due.peek_mut()?.0.0 = *start + next.time,
            None => {
                self.due.pop();
                self.calls[slot] = Default::default();
                self.vacant.push(slot);
            }
        }
        Some((time, packet))
    }
}
