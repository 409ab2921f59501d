//! Media in a ladder: a band for each stream, and a mark for each key press.

use super::lanes::Lanes;
use super::{Content, Row};
use crate::base::text::printable;
use crate::capture::FrameId;
use crate::draw::quality::{codec_words, loss_words};
use crate::draw::{Mood, Quality};
use crate::media::{Assumption, Stream, StreamId};
use crate::model::Model;
use crate::record::CallId;

pub struct Band {
    pub stream: StreamId,
    pub ends: [usize; 2],
    /// Codec and score.
    pub label: String,
    pub gist: String,
    pub mood: Mood,
}

pub struct KeyMark {
    /// The lifeline of the sender.
    pub ends: [usize; 1],
    pub key: char,
    pub frame: FrameId,
}

/// In no particular order.
pub fn rows(model: &Model, calls: &[CallId], lanes: &mut Lanes<'_>) -> Vec<Row> {
    let mut rows = Vec::new();
    for stream in calls.iter().flat_map(|&call| model.media.streams_of(call)) {
        let Some(ends) = lanes.of_stream(stream) else { continue };
        rows.push(Row { time: stream.start, content: Content::Band(band(stream, ends)) });
        rows.extend(stream.keys.iter().map(|press| Row {
            time: press.time,
            content: Content::Key(KeyMark { ends: [ends[0]], key: press.key, frame: press.frame }),
        }));
    }
    rows
}

fn band(stream: &Stream, ends: [usize; 2]) -> Band {
    let quality = Quality::of_stream(stream, stream.mos());
    let score = quality
        .as_ref()
        .map(|quality| format!(" · {} {}", quality.score, quality.word.to_lowercase()))
        .unwrap_or_default();
    let inferred = if stream.assumed().contains(&Assumption::Call) { " · call inferred" } else { "" };
    let (label, gist) = (printable(&codec_words(stream)).into_owned() + &score, loss_words(stream) + inferred);
    Band { stream: stream.id, ends, label, gist, mood: quality.map_or(Mood::Neutral, |quality| quality.mood) }
}
