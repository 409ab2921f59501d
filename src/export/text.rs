//! A ladder in characters, for tickets and terminals.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::base::text::shorten;
use crate::base::units::duration;
use crate::draw::Clock;
use crate::draw::ladder::{Content, Ladder};

const NARROWEST_LANE: usize = 20;
const WIDEST_LANE: usize = 46;

/// One line, cell by cell. A wide character leaves the cell after it empty.
struct Line(Vec<String>);

pub fn write(ladder: &Ladder, clock: &Clock) -> String {
    let heads: Vec<Vec<String>> = ladder.lanes.iter().map(|lane| lane.head()).collect();
    let widest_head = heads.iter().flatten().map(|line| line.width() + 2).max().unwrap_or(0).min(WIDEST_LANE);
    let needs = ladder
        .arrows()
        .map(|(_, arrow)| (arrow.full_label().width() + 8).div_ceil(arrow.ends[0].abs_diff(arrow.ends[1]).max(1)));
    let pitch = needs.fold(widest_head, usize::max).clamp(NARROWEST_LANE, WIDEST_LANE);
    let times: Vec<String> =
        (0..ladder.rows.len()).map(|row| ladder.time_text(row, clock).unwrap_or_default()).collect();
    let gutter = times.iter().map(|time| time.width()).max().unwrap_or(0);
    let x = |lane: usize| gutter + 2 + widest_head / 2 + lane * pitch;
    let lifelines = |stroke: &str| {
        let mut line = Line(Vec::new());
        (0..heads.len()).for_each(|lane| line.put(x(lane), stroke));
        line
    };
    let mut lines = Vec::new();
    for place in 0..heads.iter().map(Vec::len).max().unwrap_or(0) {
        let line = lines.push_mut(Line(Vec::new()));
        for (lane, text) in
            heads.iter().enumerate().filter_map(|(lane, head)| Some((lane, shorten(head.get(place)?, pitch - 2))))
        {
            line.put(x(lane).saturating_sub(text.width() / 2), &text);
        }
    }
    lines.push(lifelines("|"));
    for (row, time) in ladder.rows.iter().zip(&times) {
        let mut line = lifelines(if matches!(row.content, Content::Gap(_)) { ":" } else { "|" });
        line.put(gutter - time.width(), time);
        let (from, notes) = match &row.content {
            Content::Gap(pause) => {
                line.put(x(0) + 2, &format!("({} later)", duration(*pause)));
                (0, Vec::new())
            }
            Content::Band(band) => {
                line.arrow(band.ends.map(x), "media", '=');
                (x(band.ends[0].min(band.ends[1])), vec![format!("{} · {}", band.label, band.gist)])
            }
            Content::Note(note) => {
                line.put(x(note.ends[0]) + 2, "Note:");
                (x(note.ends[0]), note.lines.clone())
            }
            Content::Key(mark) => {
                line.put(x(mark.ends[0]) + 2, &format!("key {}", mark.key));
                (0, Vec::new())
            }
            Content::Arrow(arrow) => {
                line.arrow(arrow.ends.map(x), &arrow.full_label(), '-');
                (x(arrow.ends[0].min(arrow.ends[1])), arrow.notes().collect())
            }
        };
        lines.push(line);
        notes.iter().for_each(|note| lines.push_mut(lifelines("|")).put(from + 2, &format!(" {note} ")));
    }
    let start = ladder.start().map(|start| clock.date_and_time(start)).unwrap_or_default();
    let lines = lines.iter().map(|line| line.0.concat().trim_end().to_owned());
    let findings = ladder.findings.iter().flat_map(|told| [String::new(), told.line()]);
    [ladder.caption.line(), start, String::new()]
        .into_iter()
        .chain(lines)
        .chain(findings)
        .map(|line| line + "\n")
        .collect()
}

impl Line {
    fn put(&mut self, mut at: usize, text: &str) {
        for c in text.chars() {
            let width = c.width().unwrap_or(0);
            self.0.resize(self.0.len().max(at + width), " ".to_owned());
            match width {
                0 => self.0.iter_mut().take(at).next_back().into_iter().for_each(|cell| cell.push(c)),
                _ => self.0[at..at + width]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(place, cell)| *cell = if place == 0 { c.into() } else { String::new() }),
            }
            at += width;
        }
    }

    fn arrow(&mut self, [from, to]: [usize; 2], label: &str, stroke: char) {
        let Some(span) = from.abs_diff(to).checked_sub(1) else { return self.put(from + 1, &format!("<-' {label} ")) };
        let label = format!(" {} ", shorten(label, span - 6));
        self.put(from.min(to) + 1, &stroke.to_string().repeat(span));
        self.put(from.min(to) + 1 + span.saturating_sub(label.width()) / 2, &label);
        if to > from { self.put(to - 1, ">") } else { self.put(to + 1, "<") }
    }
}
