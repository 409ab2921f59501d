//! A report as one HTML file. It has no script and loads nothing, so it passes mail filters and opens anywhere.

mod ladder;

use std::io::{self, Write};

use super::svg::{self, escape};
use super::{Excerpt, ExportError};
use crate::analysis::flows::{Folding, Network};
use crate::base::units::{count, grouped};
use crate::capture::FrameId;
use crate::draw::ladder::{Ladder, Options, sign};
use crate::draw::media::{Sheet, Tracks};
use crate::draw::{Caption, Clock, Color, Drawing, Mood, Palette, graph};
use crate::findings::Finding;
use crate::media::StreamId;
use crate::model::{Noted, Notes};
use crate::record::CallId;

/// Beyond these a browser takes too long to open the file.
const MOST_LISTED: usize = 2000;
const MOST_DRAWN: usize = 100;
const MOST_MESSAGES: u32 = 10_000;
const MOST_POINTERS: usize = 6;
/// A wide drawing shrinks to this share before it scrolls.
const SMALLEST_SCALE: f32 = 0.7;

pub struct Report<'a> {
    pub excerpt: &'a Excerpt,
    /// The names of the capture files.
    pub sources: &'a [String],
    pub notes: &'a Notes,
    pub clock: &'a Clock,
}

impl Report<'_> {
    const PALETTE: &'static Palette = &Palette::LIGHT;

    /// Returns what the user should know about the file.
    pub fn write(&self, out: &mut dyn Write) -> Result<Vec<String>, ExportError> {
        let (model, calls) = (self.excerpt.model(), &self.excerpt.calls[..]);
        let is_loose = |id: &StreamId| model.media[*id].call().is_none();
        let loose: Vec<StreamId> = self.excerpt.streams.iter().copied().filter(is_loose).collect();
        if calls.is_empty() && loose.is_empty() {
            return Err(ExportError::Nothing("call"));
        }
        let messages_before = calls.iter().scan(0, |sum, &call| {
            Some(std::mem::replace(sum, u32::saturating_add(*sum, model.call(call).course.messages)))
        });
        let drawn = messages_before.take(MOST_DRAWN).take_while(|&sum| sum < MOST_MESSAGES).count();
        let left_out = (drawn < calls.len()).then(|| {
            let listed =
                if calls.len() > MOST_LISTED { format!(", and lists {}", grouped(MOST_LISTED)) } else { "".into() };
            format!("The report draws the first {} of {}{listed}.", grouped(drawn), count(calls.len(), "call"))
        });
        out.write_all(self.head(left_out.as_deref()).as_bytes())?;
        if calls.len() > 1 {
            out.write_all(self.list(drawn)?.as_bytes())?;
        }
        calls[..drawn].iter().try_for_each(|&call| out.write_all(self.call(call)?.as_bytes()))?;
        if !loose.is_empty() {
            writeln!(out, "<section><h2>Media with no signalling</h2>{}</section>", self.charts(&[], &loose))?;
        }
        let hint = if calls.is_empty() {
            "There are no messages."
        } else {
            "Click an arrow to read its message. The arrow keys then step through the ladder."
        };
        writeln!(out, "<aside><p class=\"muted\">{hint}</p></aside>\n</body></html>")?;
        Ok(left_out.into_iter().collect())
    }

    fn head(&self, left_out: Option<&str>) -> String {
        let (palette, excerpt) = (Report::PALETTE, self.excerpt);
        let colours = [
            ("surface", palette.surface),
            ("panel", palette.panel),
            ("border", palette.border),
            ("text", palette.text),
            ("muted", palette.muted),
            ("accent", palette.accent),
            ("selection", palette.selection),
            ("related", palette.related),
            ("good", palette.good),
            ("warning", palette.warning),
            ("error", palette.error),
        ];
        let variable =
            |(name, Color { rgb: [red, green, blue], .. })| format!("--{name}: #{red:02x}{green:02x}{blue:02x};");
        let origin = if excerpt.is_anonymised { "Anonymised".to_owned() } else { self.sources.join(", ") };
        let (calls, streams) = (count(excerpt.calls.len(), "call"), count(excerpt.streams.len(), "media stream"));
        format!(
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Call report: {title}</title>
<style>:root {{ {colours} }}
{style}</style></head><body>
<h1>Call report</h1>
<p class="muted">{origin} · {calls} · {streams} · Callscope {version}</p>
{left_out}
"#,
            title = escape(&Caption::of_calls(excerpt.model(), excerpt.cast.names(), &excerpt.calls).parties),
            colours = colours.map(variable).join(" "),
            style = include_str!("style.css"),
            origin = escape(&origin),
            version = env!("CARGO_PKG_VERSION"),
            left_out = left_out.map(|text| remark("doubtful", "Shortened", text, "")).unwrap_or_default(),
        )
    }

    fn list(&self, drawn: usize) -> io::Result<String> {
        let (model, names) = (self.excerpt.model(), self.excerpt.cast.names());
        let row = |(place, &call): (usize, &CallId)| {
            let caption = Caption::of(model, names, call);
            let parties = escape(&caption.parties);
            let parties = if place < drawn { format!(r##"<a href="#call{call}">{parties}</a>"##) } else { parties };
            let start = escape(&self.clock.date_and_time(model.call(call).course.start));
            let cause = self.excerpt.cast.findings_of(call)?.first().map(heading);
            let cause =
                cause.map(|(class, title)| format!("<span class=\"{class}\">{title}</span>")).unwrap_or_default();
            Ok(format!("<tr><td>{call}<td>{start}<td>{parties}<td>{}<td>{cause}\n", verdict(&caption)))
        };
        let rows = self.excerpt.calls.iter().take(MOST_LISTED).enumerate().map(row).collect::<io::Result<String>>()?;
        Ok(format!("<table><tr><th>Call<th>Start<th>Parties<th>Verdict<th>First finding\n{rows}</table>\n"))
    }

    fn call(&self, call: CallId) -> io::Result<String> {
        let (cast, model) = (&self.excerpt.cast, self.excerpt.model());
        let ladder = Ladder::of(cast, &[call], &Options::default())?;
        let (caption, start) = (&ladder.caption, escape(&self.clock.date_and_time(model.call(call).course.start)));
        let mut html = format!(
            "<section id=\"call{call}\"><h2>{}{}</h2>\n<p class=\"muted\">Call {call} · {start} · {}</p>\n",
            escape(&caption.parties),
            verdict(caption),
            facts(caption)
        );
        html.extend(ladder.findings.iter().map(|told| self.finding(&ladder, &told.finding)));
        html.extend(self.notes.on_call(self.excerpt.model(), call).map(|(_, note)| remark("own", "Note", note, "")));
        for id in model.messages_of(&[call]) {
            let Some(note) = self.notes.get(Noted::Message(id)) else { continue };
            let title = format!("Note on {}", model.label(id));
            html += &remark("own", &title, note, &self.pointer(&ladder, model.last_frame_of(id)));
        }
        html += &format!("<h3>Ladder</h3>\n{}", self.ladder(&ladder)?);
        let figure = graph::Figure::of(Network::of(cast, &[call], Folding::Handsets).into(), graph::Size::PAGE);
        html += &format!(
            "<h3>Graph</h3>\n{}",
            picture(graph::drawing(cast, &[call], &figure, self.clock, Report::PALETTE))
        );
        let streams: Vec<StreamId> = model.media.streams_of(call).map(|stream| stream.id).collect();
        if !streams.is_empty() {
            html += &self.charts(&[call], &streams);
        }
        Ok(html + "</section>\n")
    }

    fn charts(&self, calls: &[CallId], streams: &[StreamId]) -> String {
        let columns = &self.excerpt.cast.columns;
        let tracks = Tracks::of(columns.model.clone(), &columns.names, calls, streams);
        let drawing = Sheet::new(tracks.into(), columns.model.media.buffer).drawing(self.clock, false, Report::PALETTE);
        format!("<h3>Media</h3>\n{}", picture(drawing))
    }

    fn finding(&self, ladder: &Ladder, finding: &Finding) -> String {
        let (class, title) = heading(finding);
        let pointers = finding.frames.iter().take(MOST_POINTERS).map(|&frame| self.pointer(ladder, frame));
        remark(class, &title, &finding.text(), &pointers.collect::<String>())
    }

    /// A frame's number, which leads to its arrow if it has one.
    fn pointer(&self, ladder: &Ladder, frame: FrameId) -> String {
        let model = self.excerpt.model();
        let mut originals = model.messages_in(frame).map(|id| model.placement(id).original);
        match originals.find(|&id| ladder.arrows().any(|(_, arrow)| arrow.message == id)) {
            Some(id) => format!(r#" <label for="m{id}">frame&nbsp;{frame}</label>"#),
            None => format!(r#" <span class="muted">frame&nbsp;{frame}</span>"#),
        }
    }
}

/// The class that colours it, and its title. The sign tells the severity without colour.
fn heading(finding: &Finding) -> (&'static str, String) {
    let sign = if finding.is_consequence { "→" } else { sign(finding.severity) };
    (class_of(Mood::of(finding.severity)), format!("{sign} {}", finding.fault.title()))
}

fn verdict(caption: &Caption) -> String {
    format!(r#"<span class="{}">{}</span>"#, class_of(caption.mood), escape(&caption.verdict))
}

fn class_of(mood: Mood) -> &'static str {
    match mood {
        Mood::Good => "good",
        Mood::Neutral => "neutral",
        Mood::Doubtful => "doubtful",
        Mood::Bad => "bad",
    }
}

fn facts(caption: &Caption) -> String {
    let all: Vec<&str> =
        caption.facts.iter().chain(caption.quality.iter().map(|it| &it.score)).map(|it| &**it).collect();
    escape(&all.join(" · "))
}

/// `title` and `text` are plain text, and `pointers` is HTML.
fn remark(class: &str, title: &str, text: &str, pointers: &str) -> String {
    format!("<div class=\"remark {class}\"><b>{}</b><p>{}{pointers}</p></div>\n", escape(title), paragraphs(text))
}

/// Escaped, with its line breaks.
fn paragraphs(text: &str) -> String {
    text.trim_end().lines().map(escape).collect::<Vec<_>>().join("\n")
}

fn picture(drawing: Drawing) -> String {
    frame("picture", drawing.width, &svg(&drawing))
}

fn frame(class: &str, width: f32, contents: &str) -> String {
    let least = width * SMALLEST_SCALE;
    format!(
        "<div class=\"frame {class}\"><div style=\"max-width:{width:.0}px;min-width:{least:.0}px\">{contents}</div></div>\n"
    )
}

fn svg(drawing: &Drawing) -> String {
    svg::write(drawing, svg::Reader::Unknown)
}

#[cfg(test)]
mod tests;
