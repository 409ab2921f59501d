//! The words above a stream's charts.

use super::Sheet;
use super::charts::loss_colors;
use super::layout::Panel;
use crate::base::endpoint::Endpoint;
use crate::base::units::{count, duration, grouped};
use crate::draw::quality::codec_words;
use crate::draw::{Anchor, Canvas, Font, Mood, Palette, Quality, point};
use crate::media::Stream;
use crate::model::Model;
use crate::record::NodeNames;

const TITLE: Font = Font::bold(13.0);
const TEXT: Font = Font::regular(11.0);
const LINE: f32 = 15.0;
const FIRST_LINE: f32 = 56.0;

pub fn title(model: &Model, names: &NodeNames, stream: &Stream) -> String {
    let name = |end: Endpoint| names.get(&end.address.to_string());
    match (name(stream.flow.src).zip(name(stream.flow.dst)), stream.tie.zip(stream.call())) {
        (Some((from, to)), _) => format!("{from} → {to}"),
        (None, None) => format!("Stream {}", stream.id),
        (None, Some((tie, call))) => {
            let is_alongside = |other: &&Stream| {
                other.tie.is_some_and(|other| other.from == tie.from)
                    && other.kind() == stream.kind()
                    && other.start <= stream.end
                    && stream.start <= other.end
            };
            let hops: Vec<_> = model.media.streams_of(call).filter(is_alongside).map(|other| other.id).collect();
            let hop = hops.iter().position(|&id| id == stream.id).filter(|_| hops.len() > 1);
            format!(
                "From the {}{}",
                tie.from.name(),
                hop.map(|hop| format!(" ({} of {})", hop + 1, hops.len())).unwrap_or_default()
            )
        }
    }
}

pub fn height(lines: usize) -> f32 {
    FIRST_LINE + lines as f32 * LINE - 4.0
}

/// What stands below the title and the counts.
pub fn lines(sheet: &Sheet, track: usize, other_scores: bool) -> Vec<(String, Mood)> {
    let (stream, figures) = (sheet.stream(track), &sheet.analysis(track).figures);
    let join = |parts: &[Option<String>]| parts.iter().flatten().cloned().collect::<Vec<_>>().join(" · ");
    let worst = figures.scores.filter(|scores| scores.mos - scores.worst.mos >= 0.1).map(|scores| scores.worst);
    let worst = worst.map(|worst| format!("worst MOS {:.1} from {:.0} s", worst.mos, sheet.tracks.since(worst.start)));
    let reported = stream
        .reports
        .iter()
        .rev()
        .find_map(|report| report.reception)
        .map(|reception| format!("receiver reports {} lost", reception.cumulative_lost));
    let assumed: Vec<_> = stream
        .assumed()
        .iter()
        .map(|assumption| assumption.name())
        .filter(|&name| other_scores || name != "mos_e_model")
        .collect();
    let scores = figures.scores.filter(|_| other_scores);
    let neutral = [
        format!("{} → {}", stream.flow.src, stream.flow.dst),
        join(&[
            Some(codec_words(stream)),
            Some(count(figures.expected as usize, "packet")),
            (figures.bursts > 0).then(|| count(figures.bursts as usize, "burst")),
        ]),
        join(&[worst, reported, stream.round_trip.map(|round_trip| format!("round trip {}", duration(round_trip)))]),
        join(&[
            scores.map(|scores| format!("E-model {:.2}", scores.e_model)),
            scores.map(|scores| format!("window {:.2} (far from PESQ)", scores.window)),
        ]),
    ];
    let doubtful = (!assumed.is_empty()).then(|| {
        (format!("Assumed: {}", assumed.join(", ").replace('_', " ").replace("mos", "MOS curve")), Mood::Doubtful)
    });
    neutral.into_iter().filter(|line| !line.is_empty()).map(|line| (line, Mood::Neutral)).chain(doubtful).collect()
}

pub fn draw(canvas: &mut Canvas, sheet: &Sheet, panel: &Panel, other_scores: bool, palette: &Palette) {
    let (area, figures) = (panel.heading, &sheet.analysis(panel.track).figures);
    let quality = Quality::of_stream(sheet.stream(panel.track), figures.scores.map(|scores| scores.mos));
    let used = quality.map_or(0.0, |quality| {
        let text = format!("{} · {}", quality.score, quality.word);
        canvas.text(
            point(area.right, area.top + 19.0),
            Anchor::Right,
            &text,
            TITLE,
            palette.of(quality.mood),
            area.width(),
        ) + 10.0
    });
    canvas.text(
        point(area.left, area.top + 19.0),
        Anchor::Left,
        &sheet.tracks.tracks[panel.track].title,
        TITLE,
        palette.text,
        area.width() - used,
    );
    // The counts are the legend too, with the marks that the chart of arrivals uses.
    let mut x = area.left;
    let counts = [("■", figures.not_arrived, "missing"), ("▲", figures.late, "late"), ("▼", figures.early, "early")];
    for ((mark, packets, how), color) in counts.into_iter().zip(loss_colors(palette)) {
        let (font, ink) = if packets > 0 { (Font { bold: true, ..TEXT }, palette.text) } else { (TEXT, palette.muted) };
        x +=
            4.0 + canvas.text(point(x, area.top + 39.0), Anchor::Left, mark, Font::regular(9.0), color, area.right - x);
        x += 12.0
            + canvas.text(
                point(x, area.top + 39.0),
                Anchor::Left,
                &format!("{} {how}", grouped(packets as usize)),
                font,
                ink,
                area.right - x,
            );
    }
    for (place, (line, mood)) in lines(sheet, panel.track, other_scores).iter().enumerate() {
        canvas.text(
            point(area.left, area.top + FIRST_LINE + place as f32 * LINE),
            Anchor::Left,
            line,
            TEXT,
            palette.of(*mood),
            area.width(),
        );
    }
}

impl Sheet {
    /// Everything known about a stream, a sentence or a figure to a line.
    pub fn describe(&self, track: usize) -> Vec<String> {
        let (stream, figures) = (self.stream(track), &self.analysis(track).figures);
        let scores =
            figures.scores.map(|scores| format!("MOS {:.2} on the {}band scale", scores.mos, scores.band.name()));
        let counts = format!(
            "{} missing · {} late · {} early · {} reordered · {}",
            figures.not_arrived,
            figures.late,
            figures.early,
            figures.reordered,
            count(figures.duplicates as usize, "duplicate")
        );
        let facts = [
            Some(format!(
                "{} · stream {}{}",
                self.tracks.tracks[track].title,
                stream.id,
                stream.ssrc.map(|ssrc| format!(" · SSRC {ssrc:#010x}")).unwrap_or_default()
            )),
            scores,
            Some(counts),
            figures
                .jitter_mean_ms
                .zip(figures.jitter_max_ms)
                .map(|(mean, most)| format!("Jitter {mean:.1} ms on average, {most:.1} ms at most")),
            stream
                .profile
                .packet_time
                .zip(figures.pace)
                .map(|(time, pace)| format!("{} a packet · {} pace", duration(time), pace.name())),
            stream
                .reports
                .iter()
                .rev()
                .find_map(|report| report.metrics?.mos_listening)
                .map(|mos| format!("The receiver reports MOS {mos:.1}")),
            Some(stream.dtmf()).filter(|keys| !keys.is_empty()).map(|keys| format!("Keys {keys}")),
        ];
        let shown = lines(self, track, true).into_iter().filter(|line| line.1 == Mood::Neutral).map(|line| line.0);
        facts
            .into_iter()
            .flatten()
            .chain(shown)
            .chain(stream.assumed().iter().map(|assumption| assumption.explanation().to_owned()))
            .collect()
    }
}
