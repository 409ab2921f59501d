//! Judges each packet of a stream against a receiver's buffer.

use super::codec::MediaKind;
use super::reference::Reference;
use super::score::{self, Pace, Scores};
use super::stretch::{Stretch, Stretches};
use super::timeline::{Content, Entry, Timeline};
use crate::base::time::{Span, Timestamp};
use crate::capture::FrameId;

const LOSSES_IN_A_BURST: u64 = 8;
/// More than this shows garbled frame times.
const LARGEST_JITTER_MS: f32 = 60_000.0;
/// Keeps a packet that lies exactly on the edge of the buffer within it, in seconds.
const ROUNDING: f64 = 1e-7;

pub struct Analysis {
    pub figures: Figures,
    /// The distinct packets, in playing order.
    pub packets: Vec<JudgedPacket>,
    pub gaps: Vec<Gap>,
    /// The score of each 10 s in which packets were sent. Empty where there is no MOS.
    pub stretches: Vec<Stretch>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    pub expected: u64,
    pub received: u64,
    pub duplicates: u64,
    pub reordered: u64,
    pub not_arrived: u64,
    /// Only audio is held against the buffer.
    pub late: u64,
    pub early: u64,
    pub bursts: u64,
    pub pace: Option<Pace>,
    pub jitter_max_ms: Option<f64>,
    pub jitter_mean_ms: Option<f64>,
    pub scores: Option<Scores>,
}

#[derive(Clone, Copy, Debug)]
pub struct JudgedPacket {
    pub frame: FrameId,
    pub arrival: Timestamp,
    /// How long after its due time it came. Key presses, keep-alives and fax have no due time.
    pub offset_ms: Option<f32>,
    pub category: Category,
    pub jitter_ms: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    OnTime,
    Early,
    Late,
}

/// Packets in a row that never arrived.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// When the first of them was due.
    pub start: Timestamp,
    pub spacing: Span,
    pub count: u32,
}

/// Losses of any category in a row.
#[derive(Default)]
struct LossRuns {
    current: u64,
    count: u64,
    bursts: u64,
}

impl Timeline {
    pub fn analyse(&self, buffer: Span) -> Analysis {
        let mut packets = Vec::with_capacity(self.entries.len());
        let analysis = self.judge(buffer, |packet| packets.push(packet));
        Analysis { packets, ..analysis }
    }

    /// Hands out the packets, and keeps none.
    pub(super) fn judge(&self, buffer: Span, mut take: impl FnMut(JudgedPacket)) -> Analysis {
        let (step, model) = (self.profile.step(), score::Model::of(&self.profile));
        let mut figures = self.count();
        let mut gaps = Vec::new();
        let (mut runs, mut stretches, mut last_due) = (LossRuns::default(), Stretches::new(step), 0.0);
        for epoch in &self.epochs {
            let entries = &self.entries[epoch.clone()];
            let mut reference = Reference::new(entries, buffer.seconds(), step);
            for (at, entry) in entries.iter().enumerate() {
                let offset = reference.offset(at);
                let due = entry.arrival - offset.unwrap_or(0.0);
                if let count @ 1.. = entry.missing_before {
                    let spacing = ((due - last_due) / f64::from(count + 1)).max(0.0);
                    gaps.push(Gap {
                        start: self.time(last_due + spacing),
                        spacing: Span::from_seconds(spacing),
                        count,
                    });
                    stretches.add(last_due + spacing, spacing, count, true);
                    runs.lose(count.into());
                }
                let category = self.category(entry, offset, buffer);
                figures.late += u64::from(category == Category::Late);
                figures.early += u64::from(category == Category::Early);
                if category == Category::OnTime {
                    runs.current = 0
                } else {
                    runs.lose(1)
                }
                stretches.add(due, step, 1, category != Category::OnTime);
                last_due = due;
                let (frame, arrival, jitter_ms) = (entry.packet.frame, entry.packet.time, entry.jitter_ms);
                let offset_ms = offset.map(|seconds| (seconds * 1e3) as f32);
                take(JudgedPacket { frame, arrival, offset_ms, category, jitter_ms });
            }
        }
        figures.bursts = runs.bursts;
        let stretches = model.map(|model| stretches.score(&model, self.start)).unwrap_or_default();
        // From mouth to ear: the network, the filling of a packet, and the wait in the buffer.
        let delay = self.round_trip.map(|round_trip| round_trip.seconds() / 2.0 + step + buffer.seconds() / 2.0);
        figures.scores = model.and_then(|model| model.scores(&figures, runs.count, &stretches, delay));
        Analysis { figures, packets: Vec::new(), gaps, stretches }
    }

    fn category(&self, entry: &Entry, offset: Option<f64>, buffer: Span) -> Category {
        let is_speech = self.profile.kind == MediaKind::Audio && entry.content == Content::Signal;
        match offset.filter(|offset| is_speech && offset.abs() > buffer.seconds() / 2.0 + ROUNDING) {
            None => Category::OnTime,
            Some(..0.0) => Category::Early,
            Some(_) => Category::Late,
        }
    }

    /// The figures that hold for any buffer.
    fn count(&self) -> Figures {
        let mut figures = Figures { duplicates: self.duplicates, ..Figures::default() };
        let (mut last_arrival, mut timed, mut jitter_sum, mut jitter_max) = (0f64, 0u64, 0.0, 0f32);
        for entry in &self.entries {
            figures.not_arrived += u64::from(entry.missing_before);
            figures.reordered += u64::from(entry.is_reordered);
            last_arrival = last_arrival.max(entry.arrival);
            if entry.content != Content::Untimed {
                timed += 1;
                jitter_sum += f64::from(entry.jitter_ms);
                jitter_max = jitter_max.max(entry.jitter_ms);
            }
        }
        figures.received = self.entries.len() as u64;
        figures.expected = figures.received + figures.not_arrived;
        let has_jitter = timed > 1 && jitter_max <= LARGEST_JITTER_MS;
        figures.jitter_max_ms = has_jitter.then_some(jitter_max.into());
        figures.jitter_mean_ms = has_jitter.then(|| jitter_sum / (timed - 1) as f64);
        let step = self.profile.step();
        let filled = figures.expected as f64 * step / (last_arrival + step);
        figures.pace = (self.profile.kind == MediaKind::Audio).then(|| Pace::of(filled));
        figures
    }
}

impl Figures {
    /// Of all three categories.
    pub fn lost(&self) -> u64 {
        self.not_arrived + self.late + self.early
    }

    pub fn loss_percent(&self) -> f64 {
        100.0 * self.share(self.lost())
    }

    pub(super) fn share(&self, packets: u64) -> f64 {
        packets as f64 / self.expected.max(1) as f64
    }
}

impl Gap {
    /// When each packet was due.
    pub fn times(self) -> impl Iterator<Item = Timestamp> {
        (0..self.count).map(move |place| self.start + Span::from_seconds(self.spacing.seconds() * f64::from(place)))
    }
}

impl LossRuns {
    fn lose(&mut self, packets: u64) {
        self.count += u64::from(self.current == 0);
        self.bursts += (self.current + packets) / LOSSES_IN_A_BURST - self.current / LOSSES_IN_A_BURST;
        self.current += packets;
    }
}
