//! A stream's quality in words.

use super::Mood;
use crate::base::units::count;
use crate::media::{Assumption, MediaKind, Stream};
use crate::model::Model;
use crate::record::CallId;

/// A clean G.729 call scores 3.6, and must not look troubled.
const GOOD_MOS: f64 = 3.5;
const POOR_MOS: f64 = 3.0;

#[derive(Clone)]
pub struct Quality {
    /// `MOS 4.3`, or `MOS ≈3.9` where it rests on an assumption.
    pub score: String,
    pub word: &'static str,
    pub mood: Mood,
}

impl Quality {
    pub fn of(mos: f64, is_assumed: bool) -> Quality {
        let (word, mood) = match mos {
            GOOD_MOS.. => ("Good", Mood::Good),
            POOR_MOS.. => ("Fair", Mood::Doubtful),
            _ => ("Poor", Mood::Bad),
        };
        Quality { score: format!("MOS {}{mos:.1}", if is_assumed { "≈" } else { "" }), word, mood }
    }

    pub fn of_stream(stream: &Stream, mos: Option<f64>) -> Option<Quality> {
        let rests_on =
            |assumption: &Assumption| matches!(assumption, Assumption::Mos | Assumption::Codec | Assumption::ClockRate);
        Some(Quality::of(mos?, stream.assumed().iter().any(rests_on)))
    }

    /// That of its worst stream.
    pub fn of_call(model: &Model, call: CallId) -> Option<Quality> {
        let worst = model.media.worst_mos(call);
        Quality::of_stream(model.media.streams_of(call).find(|stream| stream.mos() == worst)?, worst)
    }
}

/// `AMR-WB 12.65 kbit/s`, with whether that is assumed, encrypted or no audio.
pub fn codec_words(stream: &Stream) -> String {
    let assumed = stream.assumed();
    let mark = |assumption| if assumed.contains(&assumption) { " (assumed)" } else { "" };
    let kind = if stream.kind() == MediaKind::Video { "video " } else { "" };
    let encrypted =
        if stream.profile.is_encrypted { format!(" in SRTP{}", mark(Assumption::Encrypted)) } else { String::new() };
    let unit = if stream.profile.mode.is_some() { " kbit/s" } else { "" };
    format!("{kind}{}{unit}{}{encrypted}", stream.codec_and_mode(), mark(Assumption::Codec))
}

/// `600 packets · 3.0 % missing · 2.0 % late`
pub fn loss_words(stream: &Stream) -> String {
    let figures = &stream.figures;
    let lost = [(figures.not_arrived, "missing"), (figures.late, "late"), (figures.early, "early")]
        .into_iter()
        .filter(|(packets, _)| *packets > 0);
    let shares = lost
        .map(|(packets, how)| format!("{} {how}", percent(100.0 * packets as f64 / figures.expected.max(1) as f64)));
    [count(figures.expected as usize, "packet")].into_iter().chain(shares).collect::<Vec<_>>().join(" · ")
}

/// A little loss never reads as none.
pub fn percent(percent: f64) -> String {
    match percent {
        0.0 => "0 %".to_owned(),
        ..0.05 => "<0.1 %".to_owned(),
        _ => format!("{percent:.1} %"),
    }
}
