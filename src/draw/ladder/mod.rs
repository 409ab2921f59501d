//! The ladder: a lifeline for each node, and a row for each message.
//!
//! A [`Ladder`] says what is shown. A [`Layout`] says where, for a given width, and paints any run of rows.

mod findings;
mod lanes;
mod layout;
mod media;
mod notes;
mod paint;
mod rows;

pub use findings::{Told, sign};
pub use lanes::{Arrangement, Lane};
pub use layout::Layout;
pub use media::Band;
pub use notes::Note;
pub use paint::{Colouring, Marks, Painter};
pub use rows::{Arrow, Content, Row};

use std::collections::BTreeSet;
use std::io;

use super::{Canvas, Caption, Clock, Drawing, Palette};
use crate::analysis::Cast;
use crate::base::time::Timestamp;
use crate::index::MessageId;
use crate::model::Notes;
use crate::protocol::ProtocolId;
use crate::record::{CallId, RecordId};

pub struct Ladder {
    pub caption: Caption,
    /// The root cause first.
    pub findings: Vec<Told>,
    pub lanes: Vec<Lane>,
    pub rows: Vec<Row>,
    /// Where each row starts, and then where the last one ends.
    tops: Vec<f32>,
    pub legs: Vec<RecordId>,
    pub left_out: LeftOut,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// A row for every retransmission and duplicate.
    pub unfold: bool,
    pub keep_alives: bool,
    pub hide_media: bool,
    pub hide_findings: bool,
    /// The rules that joined the legs go unnamed.
    pub hide_links: bool,
    pub hidden_protocols: BTreeSet<ProtocolId>,
    /// Each by its first message, which stays the same while more is loaded.
    pub hidden_legs: BTreeSet<MessageId>,
    pub arrangement: Arrangement,
    pub notes: Notes,
}

/// Messages that have no row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LeftOut {
    pub keep_alives: usize,
    pub switched_off: usize,
}

impl Ladder {
    pub fn of(cast: &Cast, calls: &[CallId], options: &Options) -> io::Result<Ladder> {
        let (model, names) = (cast.model(), cast.names());
        let legs: Vec<RecordId> = calls.iter().flat_map(|&call| &model.call(call).records).copied().collect();
        let mut lanes = lanes::Lanes::along_path(cast, calls, &options.arrangement);
        let (mut rows, left_out) = rows::of_messages(model, calls, &legs, options, &mut lanes)?;
        let findings = if options.hide_findings { Vec::new() } else { findings::of_calls(cast, calls)? };
        rows::mark(&mut rows, &findings::marks(&findings));
        if !options.hide_media {
            rows.extend(media::rows(model, calls, &mut lanes));
            rows.sort_by_key(|row| row.time);
        }
        let lanes = lanes.arrange(&mut rows);
        let rows = notes::weave_in(rows::with_gaps(rows), model, calls, &options.notes);
        let heights = rows
            .iter()
            .scan(layout::PADDING, |bottom, row| Some(std::mem::replace(bottom, *bottom + layout::height_of(row))));
        let mut tops: Vec<f32> = heights.collect();
        tops.push(rows.last().zip(tops.last()).map_or(layout::PADDING, |(row, top)| top + layout::height_of(row)));
        Ok(Ladder { caption: Caption::of_calls(model, names, calls), findings, lanes, rows, tops, legs, left_out })
    }

    pub fn start(&self) -> Option<Timestamp> {
        self.rows.first().map(|row| row.time)
    }

    /// The time beside a row. A gap and a note have none.
    pub fn time_text(&self, row: usize, clock: &Clock) -> Option<String> {
        let is_event = |row: &&Row| !matches!(row.content, Content::Gap(_) | Content::Note(_));
        let previous = self.rows[..row].iter().rfind(is_event).map(|row| row.time);
        Some(clock.row_time(Some(&self.rows[row]).filter(is_event)?.time, self.start()?, previous))
    }

    pub fn arrows(&self) -> impl Iterator<Item = (usize, &Arrow)> {
        self.rows.iter().enumerate().filter_map(|(place, row)| Some((place, row.arrow()?)))
    }

    /// All of it under its caption, as wide as its labels need.
    pub fn drawing(&self, clock: &Clock, colouring: Colouring, palette: &Palette) -> Drawing {
        let layout = Layout::roomy(self, clock);
        let painter = Painter { ladder: self, layout: &layout, clock, colouring, palette, marks: &Marks::default() };
        let (all, mut canvas) = (0..self.rows.len(), Canvas::default());
        canvas.place(self.caption.draw(self.start(), clock, layout.width, palette), 0.0);
        canvas.place(painter.heads(), Caption::HEIGHT);
        canvas.place(painter.body(all.clone(), -8.0..layout.height), Caption::HEIGHT + layout.head_height);
        canvas.place(painter.times(all), Caption::HEIGHT + layout.head_height);
        let bottom = Caption::HEIGHT + layout.head_height + layout.height + 12.0;
        let (findings, findings_height) = findings::draw(&self.findings, layout.width, palette);
        canvas.place(findings, bottom);
        let height = bottom + findings_height;
        Drawing {
            title: self.caption.line(),
            width: layout.width,
            height,
            background: palette.surface,
            shapes: canvas.shapes,
        }
    }
}

#[cfg(test)]
mod tests;
