//! A stream in playing order, with all that does not depend on the size of the buffer.

use std::ops::Range;

use super::codec::{Codec, MediaKind};
use super::payload::{self, Frame};
use super::profile::Profile;
use super::sequence::sequence;
use super::{Period, Stream};
use crate::base::time::{Span, Timestamp};
use crate::index::{Index, RtpRow};

/// A shorter disagreement between timestamps and arrivals, in seconds, is always put down to the network.
const CLOCK_JUMP: f64 = 0.2;
/// A longer one that lasts is put down to a sender that stopped its clock.
const CLOCK_STOP: f64 = 1.0;
const SHORTEST_SILENCE: f64 = 0.1;

/// Build it once for a stream, and [`Timeline::analyse`] it for each size of buffer.
pub struct Timeline {
    /// When the sender sent no speech, other than on hold.
    pub silences: Vec<Period>,
    pub(super) start: Timestamp,
    pub(super) entries: Vec<Entry>,
    /// The entries between restarts of the sender's clock.
    pub(super) epochs: Vec<Range<usize>>,
    pub(super) duplicates: u64,
    pub(super) profile: Profile,
    pub(super) round_trip: Option<Span>,
}

/// A packet. Times are in seconds.
#[derive(Clone, Copy)]
pub struct Entry {
    pub packet: RtpRow,
    pub content: Content,
    /// Since the stream's start.
    pub arrival: f64,
    /// By its timestamp, since the start of its epoch.
    pub media: f64,
    /// How many sequence numbers just before it never appear.
    pub missing_before: u32,
    pub is_reordered: bool,
    /// Speech resumes with it.
    pub ends_silence: bool,
    pub jitter_ms: f32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Signal,
    ComfortNoise,
    /// Key presses, keep-alives and fax, whose timestamps do not say when they were sent.
    Untimed,
}

impl Timeline {
    pub fn of(stream: &Stream, index: &Index) -> Timeline {
        let packets: Vec<RtpRow> = stream.packets(index).copied().collect();
        let sequenced = sequence(&packets, &stream.profile, &stream.holds);
        let mut timeline = Timeline {
            silences: Vec::new(),
            start: stream.start,
            entries: Vec::with_capacity(packets.len()),
            epochs: Vec::new(),
            duplicates: sequenced.duplicates,
            profile: stream.profile.clone(),
            round_trip: stream.round_trip,
        };
        for run in &sequenced.runs {
            let (first, mut due) = (timeline.entries.len(), run[0].number);
            timeline.entries.extend(run.iter().map(|slot| {
                let packet = &packets[slot.arrival];
                Entry {
                    packet: *packet,
                    content: content(packet, &stream.profile),
                    arrival: (packet.time - stream.start).seconds(),
                    media: 0.0,
                    missing_before: (slot.number - std::mem::replace(&mut due, slot.number + 1)) as u32,
                    is_reordered: slot.is_reordered,
                    ends_silence: false,
                    jitter_ms: 0.0,
                }
            }));
            timeline.follow_clock(first, &stream.holds);
        }
        timeline.measure_jitter();
        timeline.find_silences(&stream.holds);
        timeline
    }

    pub(super) fn time(&self, seconds: f64) -> Timestamp {
        self.start + Span::from_seconds(seconds)
    }

    /// Gives media times to the run that begins at `first`, and divides it into epochs.
    fn follow_clock(&mut self, first: usize, holds: &[Period]) {
        let (mut epoch_start, mut last_timed, mut steps) = (first, None::<usize>, 0.0);
        for at in first..self.entries.len() {
            steps += f64::from(self.entries[at].missing_before) + 1.0;
            if self.entries[at].content == Content::Untimed {
                continue;
            }
            if let Some(before) = last_timed.map(|before| &self.entries[before]) {
                let media = self.media_between(before, &self.entries[at]);
                if self.restarts(before, at, (steps, media), holds) {
                    self.epochs.push(std::mem::replace(&mut epoch_start, at)..at);
                } else {
                    let has_skipped = media > (steps + 0.5) * self.length(before);
                    let after = (before.media + media, has_skipped || before.content == Content::ComfortNoise);
                    let entry = &mut self.entries[at];
                    (entry.media, entry.ends_silence) = after;
                }
            }
            (last_timed, steps) = (Some(at), 0.0);
        }
        self.epochs.push(epoch_start..self.entries.len());
    }

    /// Whether the sender set its clock anew in the `steps` sequence numbers and `media` seconds between `before` and the entry `at`.
    fn restarts(&self, before: &Entry, at: usize, (steps, media): (f64, f64), holds: &[Period]) -> bool {
        let entry = &self.entries[at];
        let delay = entry.arrival - before.arrival - media;
        if self.profile.formats.len() > 1 && self.clock_rate(before) != self.clock_rate(entry) {
            return true;
        } else if self.profile.kind != MediaKind::Audio {
            // Pictures are not always sent in the order in which they are shown.
            return delay.abs() > CLOCK_STOP && (media.abs() > CLOCK_STOP || self.lasts(at, delay.abs()));
        }
        let skipped = media - steps * self.profile.step();
        if media < 0.0 || (skipped > CLOCK_JUMP && -delay > CLOCK_JUMP.max(media / 2.0).min(CLOCK_STOP)) {
            return true;
        } else if delay < self.profile.step() {
            return false;
        }
        let is_held = holds.iter().any(|hold| hold.start <= entry.packet.time && before.packet.time <= hold.end);
        // Some senders stop their clock for a pause, or while they send a key press.
        let follows_pause = entry.packet.marker() || is_held;
        let follows_event = self.entries[at - 1].content == Content::Untimed;
        (delay > CLOCK_STOP || (delay > CLOCK_JUMP && follows_pause) || follows_event) && self.lasts(at, delay)
    }

    /// After a stall in the network the packets catch up. After a pause of the sender they do not.
    fn lasts(&self, at: usize, delay: f64) -> bool {
        const LOOK_AHEAD: usize = 50;
        let entry = &self.entries[at];
        let ahead = self.entries[at..].iter().take(LOOK_AHEAD).filter(|later| later.content != Content::Untimed);
        let mut caught_up = ahead.map(|later| self.media_between(entry, later) - (later.arrival - entry.arrival));
        caught_up.all(|seconds| seconds < (delay / 2.0).min(CLOCK_JUMP))
    }

    /// Opus can change the length of its packets at any time.
    fn length(&self, entry: &Entry) -> f64 {
        let is_opus = self.profile.main().codec == Codec::Opus && !self.profile.is_encrypted;
        let own = is_opus.then(|| payload::opus_ticks(&entry.packet)).flatten();
        own.map_or(self.profile.step(), |ticks| f64::from(ticks) / 48_000.0)
    }

    fn clock_rate(&self, entry: &Entry) -> u32 {
        let format = self.profile.format(entry.packet.payload_type());
        if format.codec.is_auxiliary() { self.profile.main().clock_rate } else { format.clock_rate }
    }

    fn media_between(&self, from: &Entry, to: &Entry) -> f64 {
        f64::from(to.packet.ticks_since(&from.packet)) / f64::from(self.clock_rate(to))
    }

    /// RFC 3550, 6.4.1, in the order of arrival and never across a restart.
    fn measure_jitter(&mut self) {
        let mut jitter = 0.0;
        for epoch in &self.epochs {
            let mut arrivals: Vec<&mut Entry> = self.entries[epoch.clone()].iter_mut().collect();
            arrivals.sort_by_key(|entry| (entry.packet.time, entry.packet.frame));
            let mut last_transit = None;
            for entry in arrivals {
                if entry.content != Content::Untimed
                    && let Some(last) = last_transit.replace(entry.transit())
                {
                    jitter += ((entry.transit() - last).abs() - jitter) / 16.0;
                }
                entry.jitter_ms = (jitter * 1e3) as f32;
            }
        }
    }

    fn find_silences(&mut self, holds: &[Period]) {
        let step = self.profile.step();
        for [before, entry] in self.entries.array_windows().filter(|_| self.profile.kind == MediaKind::Audio) {
            if [before, entry].iter().any(|entry| entry.content == Content::Untimed) {
                continue;
            }
            let is_noise = before.content == Content::ComfortNoise;
            if !is_noise && entry.arrival - before.arrival < SHORTEST_SILENCE {
                continue;
            }
            let sent = step * f64::from(entry.missing_before + 1);
            let unsent = self.media_between(before, entry).min(entry.arrival - before.arrival) - sent;
            if !is_noise && unsent < SHORTEST_SILENCE {
                continue;
            }
            let start = self.time(before.arrival + if is_noise { 0.0 } else { step });
            let period = start..entry.packet.time;
            let is_held = || holds.iter().any(|hold| hold.start < period.end && period.start < hold.end);
            if period.is_empty() || is_held() {
                continue;
            }
            let joins_from = self.time(before.arrival);
            match self.silences.last_mut() {
                Some(last) if is_noise && last.end >= joins_from => last.end = last.end.max(period.end),
                _ => self.silences.push(period),
            }
        }
    }
}

impl Entry {
    /// The packet's delay, plus a constant of its epoch.
    pub fn transit(&self) -> f64 {
        self.arrival - self.media
    }
}

fn content(packet: &RtpRow, profile: &Profile) -> Content {
    let format = profile.format(packet.payload_type());
    let is_readable = !profile.is_encrypted || format.codec == Codec::ComfortNoise;
    if matches!(format.codec, Codec::Event | Codec::Fax) || packet.size == 0 {
        Content::Untimed
    } else if is_readable && payload::frame(format.codec, format.packing, packet) == Some(Frame::Silence) {
        Content::ComfortNoise
    } else {
        Content::Signal
    }
}
