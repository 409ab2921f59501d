//! The media of a call: for each stream a stack of charts, all on one time axis.
//!
//! [`Tracks`] holds what no buffer changes, a [`Sheet`] judges that for one buffer, and [`Sheet::draw`] lays it out.

mod charts;
mod heading;
mod layout;
mod series;

pub use layout::{Figure, Panel, Sight};

use std::ops::Range;
use std::sync::Arc;

use super::{Canvas, Caption, Clock, Drawing, Mood, Palette};
use crate::base::time::{Span, Timestamp};
use crate::base::units::count;
use crate::media::{Analysis, JudgedPacket, Stream, StreamId, Timeline};
use crate::model::Model;
use crate::protocol::Tone;
use crate::record::{CallId, NodeNames};

/// More cannot be compared by eye.
const MOST_STREAMS: usize = 24;
const MOST_EVENTS: usize = 2000;

pub struct Tracks {
    pub model: Arc<Model>,
    pub caption: Caption,
    /// Times in the charts are seconds since this.
    pub origin: Timestamp,
    /// All that there is to see, and what to show first.
    pub whole: Range<f64>,
    pub first_sight: Range<f64>,
    tracks: Vec<Track>,
    events: Vec<Event>,
    pub streams_left_out: usize,
}

struct Track {
    stream: StreamId,
    title: String,
    timeline: Timeline,
}

struct Event {
    at: f64,
    label: String,
    is_error: bool,
}

pub struct Sheet {
    pub tracks: Arc<Tracks>,
    pub buffer: Span,
    /// One for each track.
    analyses: Vec<Analysis>,
}

impl Tracks {
    pub fn of(model: Arc<Model>, names: &NodeNames, calls: &[CallId], streams: &[StreamId]) -> Tracks {
        let all = || streams.iter().map(|&id| &model.media[id]);
        let track = |stream: &Stream| Track {
            stream: stream.id,
            title: heading::title(&model, names, stream),
            timeline: Timeline::of(stream, &model.index),
        };
        let courses = || calls.iter().map(|&call| &model.call(call).course);
        let (first, last) = (
            all().map(|stream| stream.start).min().unwrap_or_default(),
            all().map(|stream| stream.end).max().unwrap_or_default(),
        );
        let origin = courses().map(|course| course.start).fold(first, Timestamp::min);
        let since = |time: Timestamp| (time - origin).seconds();
        let padded = |from: f64, to: f64| (from - (to - from) * 0.02).max(0.0)..to + ((to - from) * 0.02).max(0.1);
        let whole = padded(0.0, since(courses().map(|course| course.end).fold(last, Timestamp::max)));
        let first_sight = if since(last) - since(first) > whole.end / 2.0 {
            whole.clone()
        } else {
            padded(since(first), since(last))
        };
        // One leg tells the story; the others would repeat it.
        let messages = calls.iter().flat_map(|&call| &model.record(model.call(call).first_leg).messages);
        let told = messages.filter(|&&id| {
            model.placement(id).repeat.is_none()
                && !model.message(id).summary.keep_alive
                && !["100", "ACK", "PRACK"].iter().any(|routine| model.label(id).starts_with(routine))
        });
        let event = |&id| Event {
            at: since(model.message(id).time),
            label: model.label(id).to_owned(),
            is_error: model.message(id).summary.tone == Tone::Error,
        };
        let mut events: Vec<Event> = told.take(MOST_EVENTS).map(event).collect();
        events.sort_by(|a, b| a.at.total_cmp(&b.at));
        let caption = match all().next().filter(|_| calls.is_empty()) {
            Some(stream) => {
                let parties = format!("{} ↔ {}", stream.flow.src, stream.flow.dst);
                Caption {
                    parties,
                    verdict: "No signalling".to_owned(),
                    mood: Mood::Neutral,
                    quality: None,
                    links: None,
                    facts: vec![count(streams.len(), "stream")],
                }
            }
            None => Caption::of_calls(&model, names, calls),
        };
        // Key presses in a stream of their own must not part the two directions of speech.
        let mut speech_first: Vec<&Stream> = all().collect();
        speech_first.sort_by_key(|stream| stream.mos().is_none());
        let tracks = speech_first.into_iter().take(MOST_STREAMS).map(track).collect();
        Tracks {
            caption,
            origin,
            whole,
            first_sight,
            tracks,
            events,
            streams_left_out: streams.len().saturating_sub(MOST_STREAMS),
            model,
        }
    }

    pub fn streams(&self) -> impl Iterator<Item = (&Stream, &str)> {
        self.tracks.iter().map(|track| (&self.model.media[track.stream], track.title.as_str()))
    }

    pub fn since(&self, time: Timestamp) -> f64 {
        (time - self.origin).seconds()
    }

    /// A packet is drawn where it was due, so that a late one stands at the hole that it left.
    pub fn due(&self, packet: &JudgedPacket) -> f64 {
        self.since(packet.arrival) - f64::from(packet.offset_ms.unwrap_or(0.0)) / 1e3
    }
}

impl Sheet {
    pub fn new(tracks: Arc<Tracks>, buffer: Span) -> Sheet {
        Sheet { analyses: tracks.tracks.iter().map(|track| track.timeline.analyse(buffer)).collect(), tracks, buffer }
    }

    pub fn stream(&self, track: usize) -> &Stream {
        &self.tracks.model.media[self.tracks.tracks[track].stream]
    }

    pub fn analysis(&self, track: usize) -> &Analysis {
        &self.analyses[track]
    }

    /// All of it under its caption.
    pub fn drawing(&self, clock: &Clock, other_scores: bool, palette: &Palette) -> Drawing {
        let width = if self.analyses.len() > 1 { 1200.0 } else { 900.0 };
        let figure =
            self.draw(&Sight { times: self.tracks.first_sight.clone(), width, height: 680.0, other_scores }, palette);
        let (mut canvas, mut caption) = (Canvas::default(), self.tracks.caption.clone());
        // The call's own score is that of another buffer, perhaps.
        caption.quality = None;
        caption.facts.push(format!("buffer {:.0} ms", self.buffer.seconds() * 1e3));
        caption.facts.extend(
            (self.tracks.streams_left_out > 0)
                .then(|| format!("{} not shown", count(self.tracks.streams_left_out, "stream"))),
        );
        canvas.place(caption.draw(Some(self.tracks.origin), clock, width, palette), 0.0);
        canvas.place(figure.canvas, Caption::HEIGHT);
        Drawing {
            title: caption.line(),
            width,
            height: Caption::HEIGHT + figure.height,
            background: palette.surface,
            shapes: canvas.shapes,
        }
    }
}

#[cfg(test)]
mod tests;
