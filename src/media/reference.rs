//! The delay that the receiver expects, against which each packet is early or late.

use super::median;
use super::timeline::{Content, Entry};

const LARGEST_DRIFT: f64 = 500e-6;
/// Seconds after a lasting step in delay at which the receiver has adapted, less a margin for rounding.
const ADAPTS_AFTER: f64 = 1.0 - 1e-6;
const RESUMING_PACKETS: usize = 2;
/// Bounds the work for each packet, whatever the timestamps and the buffer.
const MOST_PACKETS: usize = 256;

/// Follows the packets of one epoch in playing order. Times are in seconds.
pub struct Reference<'a> {
    entries: &'a [Entry],
    half_buffer: f64,
    /// How many packets set the reference.
    sample: usize,
    transit: f64,
    last_media: f64,
    /// The entry from which another transit time holds.
    change: Option<(usize, f64)>,
}

impl<'a> Reference<'a> {
    pub fn new(entries: &'a [Entry], buffer: f64, packet_time: f64) -> Reference<'a> {
        // With a buffer of 2T + 1 packets, this is 4 + 2T.
        let sample = 3 + ((buffer / packet_time).round() as usize).clamp(1, MOST_PACKETS);
        let transit = typical_transit(entries, sample).unwrap_or(0.0);
        Reference { entries, half_buffer: buffer / 2.0, sample, transit, last_media: 0.0, change: None }
    }

    /// How long after its due time the entry `at` arrived. To be asked in order.
    #[inline(always)]
    pub fn offset(&mut self, at: usize) -> Option<f64> {
        let entry = Some(&self.entries[at]).filter(|entry| entry.content != Content::Untimed)?;
        if let Some((_, transit)) = self.change.take_if(|(from, _)| *from <= at) {
            self.transit = transit;
        }
        // Small steps towards every packet make it follow their median, and never faster than clocks drift.
        let reach = LARGEST_DRIFT * (entry.media - self.last_media).max(0.0);
        self.transit += (entry.transit() - self.transit).clamp(-reach, reach);
        self.last_media = self.last_media.max(entry.media);
        let offset = entry.transit() - self.transit;
        if offset.abs() > self.half_buffer && self.change.is_none() {
            self.change = self.lasting_step(at, offset.signum());
            // The buffer is empty when speech resumes, so a receiver adapts at no cost.
            let is_resuming = self.entries[at.saturating_sub(RESUMING_PACKETS)..=at].iter().any(|one| one.ends_silence);
            if let Some((_, transit)) = self.change.take_if(|_| is_resuming) {
                self.transit = transit;
            }
        }
        Some(entry.transit() - self.transit)
    }

    /// A step lasts if most packets of the next second show it, and those of the second after that still do.
    fn lasting_step(&self, at: usize, direction: f64) -> Option<(usize, f64)> {
        // With jitter, a step to just within the edge of the buffer would lose packets for ever.
        let is_displaced = |transit: f64| (transit - self.transit) * direction > self.half_buffer * 0.75;
        let ahead = &self.entries[at..];
        let end = ahead.iter().take(MOST_PACKETS).position(|entry| entry.media - ahead[0].media >= ADAPTS_AFTER)?;
        let timed = || ahead[..end].iter().filter(|entry| entry.content != Content::Untimed);
        if timed().filter(|entry| is_displaced(entry.transit())).count() * 2 < timed().count() {
            return None;
        }
        let settled = typical_transit(&ahead[end..], self.sample.max(end));
        settled.filter(|&transit| is_displaced(transit)).map(|transit| (at + end, transit))
    }
}

/// The median over the first packets that come in order.
fn typical_transit(entries: &[Entry], sample: usize) -> Option<f64> {
    let timed = || entries.iter().filter(|entry| entry.content != Content::Untimed).take(2 * MOST_PACKETS);
    let in_order = timed().filter(|entry| !entry.is_reordered).take(sample);
    median(in_order.map(Entry::transit).collect()).or_else(|| timed().next().map(Entry::transit))
}
