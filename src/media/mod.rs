//! Media streams: their calls, loss categories, scores and audio. Knows nothing of the window.
//!
//! `gather` finds the streams and `tie` their calls. `timeline` puts one stream in playing order,
//! and `analysis` judges it for one size of the receiver's buffer.

mod analysis;
mod arrivals;
mod audio;
mod codec;
mod dtmf;
mod gather;
mod payload;
mod profile;
mod reference;
mod reports;
mod score;
mod sequence;
mod signalling;
mod stream;
mod stretch;
mod tie;
mod timeline;

pub use analysis::{Analysis, Category, Figures, Gap, JudgedPacket};
pub use audio::{AudioError, Playback, Recording, record};
pub use codec::{Codec, MediaKind};
pub use dtmf::KeyPress;
pub use payload::Packing;
pub use reports::Report;
pub use stream::{Assumption, Stream, StreamId};
pub use tie::{Side, Tie};
pub use timeline::Timeline;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::HashSet;
use crate::base::cores;
use crate::base::time::{Span, Timestamp};
use crate::capture::FrameId;
use crate::index::{Fate, Index, RtpRow};
use crate::record::{CallId, Conversations};

pub const DEFAULT_BUFFER: Span = Span::from_millis(100);

pub type Period = Range<Timestamp>;

#[derive(Clone)]
pub struct Media {
    /// By start time.
    pub streams: Vec<Stream>,
    /// The size of the receiver's buffer that the streams' figures hold for.
    pub buffer: Span,
    /// By call, and then in the order of [`Media::streams_of`].
    by_call: Vec<(CallId, StreamId)>,
    /// The frames that completed an RTCP datagram.
    control_frames: Arc<HashSet<FrameId>>,
}

/// What a frame of media holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carried {
    Packet(StreamId),
    Rtcp,
}

impl Media {
    /// Also marks the frames of media as such.
    pub fn of(index: &mut Index, conversations: &Conversations) -> Media {
        let mut streams = gather::streams(index, conversations);
        let control_frames = reports::attach(index, &mut streams);
        let fates = Mutex::new(std::mem::take(&mut index.fates));
        let mark = |frames: &mut dyn Iterator<Item = &FrameId>| {
            let mut fates = fates.lock().unwrap_or_else(PoisonError::into_inner);
            for frame in frames.flat_map(|last| index.fragments_with(last)) {
                fates[frame.index()] = fates[frame.index()].max(Fate::Media);
            }
        };
        mark(&mut control_frames.iter());
        cores::for_each(&mut streams, |stream| {
            stream.measure(index, DEFAULT_BUFFER);
            // Now, while its packets are in the processor's cache.
            mark(&mut stream.packets(index).map(|packet| &packet.frame));
        });
        index.fates = fates.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut media =
            Media { streams, buffer: DEFAULT_BUFFER, by_call: Vec::new(), control_frames: Arc::new(control_frames) };
        media.follow_calls(&conversations.calls.of_record);
        media
    }

    /// A stream stays with its record, whichever call that is in.
    pub fn follow_calls(&mut self, of_record: &[CallId]) {
        let ties = self.streams.iter_mut().filter_map(|stream| stream.tie.as_mut());
        ties.for_each(|tie| tie.call = of_record[tie.record.index()]);
        let mut tied: Vec<_> = self.streams.iter().filter_map(|stream| Some((stream.tie?, stream.id))).collect();
        tied.sort_by_key(|(tie, id)| (tie.call, tie.from, tie.hop_order(), *id));
        self.by_call = tied.into_iter().map(|(tie, id)| (tie.call, id)).collect();
    }

    pub fn set_buffer(&mut self, index: &Index, buffer: Span) {
        if std::mem::replace(&mut self.buffer, buffer) != buffer {
            cores::for_each(&mut self.streams, |stream| stream.measure(index, buffer));
        }
    }

    /// Those from the caller's side and then those from the callee's, each in the order in which the media passes the hops.
    pub fn streams_of(&self, call: CallId) -> impl Iterator<Item = &Stream> {
        let from_first = &self.by_call[self.by_call.partition_point(|pair| pair.0 < call)..];
        from_first.iter().take_while(move |pair| pair.0 == call).map(|pair| &self[pair.1])
    }

    pub fn worst_mos(&self, call: CallId) -> Option<f64> {
        self.streams_of(call).filter_map(Stream::mos).min_by(f64::total_cmp)
    }

    pub fn worst_loss_percent(&self, call: CallId) -> Option<f64> {
        self.streams_of(call).map(|stream| stream.figures.loss_percent()).max_by(f64::total_cmp)
    }

    /// A datagram in fragments belongs to the frame that completed it.
    pub fn carried_by(&self, index: &Index, frame: FrameId) -> Option<Carried> {
        if self.control_frames.contains(&frame) {
            return Some(Carried::Rtcp);
        }
        let time = index.frames[frame.index()].time;
        let running = || self.streams.iter().filter(|stream| (stream.start..=stream.end).contains(&time));
        let is_it = |packet: &RtpRow| packet.frame == frame;
        let found = running().find(|stream| stream.packets_at(index, time).any(is_it));
        // Only garbled frame times defeat the search by time.
        let found = found.or_else(|| running().find(|stream| stream.packets(index).any(is_it)));
        found.map(|stream| Carried::Packet(stream.id))
    }
}

impl std::ops::Index<StreamId> for Media {
    type Output = Stream;

    fn index(&self, id: StreamId) -> &Stream {
        &self.streams[id.index()]
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// The value that comes most often, or the least of those that do.
fn commonest<T: Ord + Copy>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = std::collections::BTreeMap::new();
    for run in values.collect::<Vec<_>>().chunk_by(T::eq) {
        *counts.entry(run[0]).or_insert(0) += run.len();
    }
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

#[cfg(test)]
mod tests;
