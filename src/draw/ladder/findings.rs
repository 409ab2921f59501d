//! Findings in a ladder: a few words on their arrows, and their whole text below an exported one.

use std::io;

use crate::analysis::Cast;
use crate::base::HashMap;
use crate::base::units::count;
use crate::draw::{Anchor, Area, Canvas, Font, Mood, Palette, point};
use crate::findings::{Finding, Severity};
use crate::index::MessageId;
use crate::record::CallId;

const TEXT: Font = Font::regular(12.0);
const HEADING: Font = Font::bold(12.0);
const LINE: f32 = 17.0;
const MARGIN: f32 = 16.0;
const WIDEST_TEXT: f32 = 900.0;
const MOST_DRAWN: usize = 12;
const MOST_FRAMES: usize = 6;

pub struct Told {
    pub finding: Finding,
    /// Only in a ladder of several calls.
    call: Option<CallId>,
}

/// Those of the call with the gravest first.
pub fn of_calls(cast: &Cast, calls: &[CallId]) -> io::Result<Vec<Told>> {
    let of_call = |&call: &CallId| {
        let told = |finding| Told { finding, call: Some(call).filter(|_| calls.len() > 1) };
        Ok(cast.findings_of(call)?.into_iter().map(told).collect())
    };
    let mut by_call: Vec<Vec<Told>> = calls.iter().map(of_call).collect::<io::Result<_>>()?;
    by_call.sort_by_key(|all| all.first().map(|told| told.finding.severity));
    Ok(by_call.into_iter().flatten().collect())
}

/// An arrow has room for one, and takes the first.
pub fn marks(findings: &[Told]) -> HashMap<MessageId, &str> {
    let marking = findings.iter().rev().map(|told| &told.finding).filter(|finding| !finding.mark.is_empty());
    marking.flat_map(|finding| finding.marked.iter().map(|&message| (message, finding.mark.as_str()))).collect()
}

/// The shapes, and the height that they take.
pub fn draw(findings: &[Told], width: f32, palette: &Palette) -> (Canvas, f32) {
    let (mut canvas, mut y) = (Canvas::default(), 0.0);
    let (left, room) = (MARGIN + 11.0, (width - 2.0 * MARGIN - 11.0).min(WIDEST_TEXT));
    for told in findings.iter().take(MOST_DRAWN) {
        let (top, color) = (y, palette.of(Mood::of(told.finding.severity)));
        let body = wrap(&told.body(), room).into_iter().map(|line| (line, TEXT, palette.text));
        for (line, font, color) in [(told.heading(), HEADING, color)].into_iter().chain(body) {
            canvas.text(point(left, y + LINE / 2.0), Anchor::Left, &line, font, color, room);
            y += LINE;
        }
        canvas.fill(Area { left: MARGIN, right: MARGIN + 3.0, top, bottom: y }, 1.5, color);
        y += 10.0;
    }
    if let more @ 1.. = findings.len().saturating_sub(MOST_DRAWN) {
        let text = format!("And {}.", count(more, "further finding"));
        canvas.text(point(left, y + LINE / 2.0), Anchor::Left, &text, TEXT, palette.muted, room);
        y += LINE + 10.0;
    }
    (canvas, y)
}

fn wrap(text: &str, room: f32) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| TEXT.width(&format!("{line} {word}")) <= room) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

impl Told {
    /// `✗ No ACK`. The sign tells the severity without colour.
    pub fn heading(&self) -> String {
        let call = self.call.map(|call| format!("Call {call}: ")).unwrap_or_default();
        let sign = if self.finding.is_consequence { "→" } else { sign(self.finding.severity) };
        format!("{sign} {call}{}", self.finding.fault.title())
    }

    /// All of it as plain text.
    pub fn line(&self) -> String {
        format!("{}. {}", self.heading(), self.body())
    }

    fn body(&self) -> String {
        let frames: Vec<String> = self.finding.frames.iter().take(MOST_FRAMES).map(ToString::to_string).collect();
        match frames.len() {
            0 => self.finding.text(),
            listed => {
                format!("{} Frame{} {}.", self.finding.text(), if listed > 1 { "s" } else { "" }, frames.join(", "))
            }
        }
    }
}

pub fn sign(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "✗",
        Severity::Warning => "⚠",
        Severity::Note => "•",
    }
}

impl Mood {
    pub fn of(severity: Severity) -> Mood {
        match severity {
            Severity::Error => Mood::Bad,
            Severity::Warning => Mood::Doubtful,
            Severity::Note => Mood::Neutral,
        }
    }
}
