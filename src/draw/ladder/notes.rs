//! The user's notes in a ladder: a call's at its start, and a message's below its arrow.

use super::layout::NOTE_HEIGHT;
use super::paint::GIST;
use super::{Content, Layout, Row};
use crate::base::text::{printable, shorten};
use crate::draw::{Anchor, Area, Canvas, Palette, point};
use crate::model::{Model, Noted, Notes};
use crate::record::CallId;

const LINE_LENGTH: usize = 64;
const MOST_LINES: usize = 8;

pub struct Note {
    pub noted: Noted,
    /// The lifeline that it stands by.
    pub ends: [usize; 1],
    pub lines: Vec<String>,
}

pub fn weave_in(rows: Vec<Row>, model: &Model, calls: &[CallId], notes: &Notes) -> Vec<Row> {
    if notes.is_empty() {
        return rows;
    }
    let (mut all, mut unmet) = (Vec::with_capacity(rows.len()), calls.to_vec());
    for row in rows {
        let (time, Some((message, ends))) = (row.time, row.arrow().map(|arrow| (arrow.message, arrow.ends))) else {
            all.push(row);
            continue;
        };
        let as_row = |(noted, text)| Row {
            time,
            content: Content::Note(Note { noted, ends: [ends[0].min(ends[1])], lines: wrap(text) }),
        };
        if let Some(place) = unmet.iter().position(|&call| call == model.call_of(message)) {
            all.extend(notes.on_call(model, unmet.swap_remove(place)).map(as_row));
        }
        all.push(row);
        all.extend(notes.get(Noted::Message(message)).map(|text| as_row((Noted::Message(message), text))));
    }
    all
}

impl Note {
    pub(super) fn draw(&self, canvas: &mut Canvas, row: Area, layout: &Layout, palette: &Palette) {
        let widest = self.lines.iter().map(|line| GIST.width(line)).fold(0.0, f32::max);
        let width = (widest + 18.0).min(layout.width - layout.gutter - 12.0);
        let left = (layout.x(self.ends[0]) + 8.0).min(layout.width - 8.0 - width);
        let card = Area { left, right: left + width, top: row.top + 4.0, bottom: row.bottom - 4.0 };
        canvas.card(card, 5.0, palette.late.on(palette.surface, 0.16), palette.late.on(palette.surface, 0.6));
        for (place, line) in self.lines.iter().enumerate() {
            canvas.text(
                point(left + 9.0, card.top + 12.0 + place as f32 * NOTE_HEIGHT),
                Anchor::Left,
                line,
                GIST,
                palette.text,
                width - 17.0,
            );
        }
    }
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in text.lines() {
        let first = lines.len();
        for word in printable(paragraph).split_whitespace().map(|word| shorten(word, LINE_LENGTH)) {
            match lines[first..].last_mut().filter(|line| line.chars().count() + word.chars().count() < LINE_LENGTH) {
                Some(line) => line.extend([" ", &word]),
                None => lines.push(word.into_owned()),
            }
        }
    }
    if lines.len() > MOST_LINES {
        lines.truncate(MOST_LINES);
        lines[MOST_LINES - 1].push_str(" …");
    }
    lines
}
