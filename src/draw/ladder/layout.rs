//! Where lifelines and rows lie. The heads have a space of their own, so that they can stay in sight.

use std::ops::Range;

use super::paint::{GIST, HEAD_DETAIL, HEAD_TITLE, LABEL, TIME};
use super::{Content, Ladder, Row};
use crate::draw::{Area, Clock, point};

pub const PADDING: f32 = 4.0;
/// From a row's top to its arrow, and from one line of notes to the next.
pub const ARROW_DROP: f32 = 21.0;
pub const NOTE_HEIGHT: f32 = 14.0;
/// How far down a message to its own sender turns back.
pub const LOOP_DROP: f32 = 10.0;
const HEAD_LINE: f32 = 15.0;
const HEAD_GAP: f32 = 6.0;
const NARROWEST_LANE: f32 = 98.0;
const WIDEST_LANE: f32 = 340.0;

pub struct Layout {
    pub width: f32,
    /// Of all rows.
    pub height: f32,
    pub head_height: f32,
    /// The column of times at the left.
    pub gutter: f32,
    /// The distance between lifelines, and where the first one stands.
    pub pitch: f32,
    first_x: f32,
}

impl Layout {
    /// Fills `width` if the lifelines fit, and is wider otherwise.
    pub fn within(ladder: &Ladder, clock: &Clock, width: f32) -> Layout {
        let gutter = gutter(ladder, clock);
        let gaps = ladder.lanes.len().saturating_sub(1) as f32;
        let room = width - gutter - 8.0;
        // The outer lifelines need only half a head beside them, which leaves more for the arrows.
        let head = widest_head(ladder).clamp(NARROWEST_LANE, 190.0);
        let spread = ((room - head) / gaps.max(1.0)).min(WIDEST_LANE);
        let pitch = spread.max(room / (gaps + 1.0)).clamp(NARROWEST_LANE, WIDEST_LANE).floor();
        let used = gaps * pitch + head.min(pitch);
        Layout::new(
            ladder,
            gutter,
            pitch,
            (room - used).max(0.0) / 2.0 + head.min(pitch) / 2.0,
            width.max(gutter + used + 8.0),
        )
    }

    /// As wide as the labels need.
    pub fn roomy(ladder: &Ladder, clock: &Clock) -> Layout {
        const NARROWEST: f32 = 640.0;
        let needs = ladder.arrows().map(|(_, arrow)| {
            let text = LABEL.width(&arrow.full_label()).max(GIST.width(&arrow.gist).min(230.0));
            (text + 28.0) / arrow.ends[0].abs_diff(arrow.ends[1]).max(1) as f32
        });
        let (gutter, head) = (gutter(ladder, clock), widest_head(ladder).clamp(150.0, WIDEST_LANE));
        let pitch = needs.fold(head, f32::max).min(WIDEST_LANE).ceil();
        let width = gutter + ladder.lanes.len().saturating_sub(1) as f32 * pitch + head + 16.0;
        if width < NARROWEST {
            Layout::within(ladder, clock, NARROWEST)
        } else {
            Layout::new(ladder, gutter, pitch, head / 2.0, width.ceil())
        }
    }

    fn new(ladder: &Ladder, gutter: f32, pitch: f32, indent: f32, width: f32) -> Layout {
        let lines = ladder.lanes.iter().map(|lane| lane.head().len()).max().unwrap_or(1);
        let height = ladder.tops.last().copied().unwrap_or(0.0) + 3.0 * PADDING;
        Layout {
            width,
            height,
            head_height: lines as f32 * HEAD_LINE + 28.0,
            gutter,
            pitch,
            first_x: (gutter + indent).floor() + 0.5,
        }
    }

    pub fn x(&self, lane: usize) -> f32 {
        self.first_x + lane as f32 * self.pitch
    }

    /// The place among the lifelines that is nearest to `x`.
    pub fn lane_at(&self, ladder: &Ladder, x: f32) -> usize {
        (((x - self.first_x) / self.pitch).round().max(0.0) as usize).min(ladder.lanes.len().saturating_sub(1))
    }

    pub fn head(&self, ladder: &Ladder, lane: usize) -> Area {
        let room = self.pitch.min(2.0 * (self.first_x - self.gutter)) - HEAD_GAP;
        let width = (head_width(&ladder.lanes[lane].head()) + 12.0).max(NARROWEST_LANE).min(room);
        Area::around(point(self.x(lane), self.head_height / 2.0), width, self.head_height - 16.0)
    }

    pub fn head_line_y(&self, line: usize, lines: usize) -> f32 {
        self.head_height / 2.0 + (line as f32 - (lines - 1) as f32 / 2.0) * HEAD_LINE
    }

    pub fn row(&self, ladder: &Ladder, row: usize) -> Area {
        Area { left: 0.0, top: ladder.tops[row], right: self.width, bottom: ladder.tops[row + 1] }
    }

    /// The rows that reach into a range of heights.
    pub fn rows_within(&self, ladder: &Ladder, heights: Range<f32>) -> Range<usize> {
        let end = ladder.tops.partition_point(|&top| top < heights.end).min(ladder.rows.len());
        ladder.tops.partition_point(|&top| top <= heights.start).saturating_sub(1).min(end)..end
    }
}

pub fn height_of(row: &Row) -> f32 {
    match &row.content {
        Content::Arrow(arrow) => {
            let notes = usize::from(!arrow.gist.is_empty())
                + usize::from(arrow.trouble.is_some())
                + usize::from(arrow.joined_by.is_some());
            ARROW_DROP + 7.0 + notes as f32 * NOTE_HEIGHT + if arrow.ends[0] == arrow.ends[1] { LOOP_DROP } else { 0.0 }
        }
        Content::Band(_) => ARROW_DROP + 7.0 + NOTE_HEIGHT,
        Content::Key(_) => 24.0,
        Content::Note(note) => note.lines.len() as f32 * NOTE_HEIGHT + 18.0,
        Content::Gap(_) => 28.0,
    }
}

fn gutter(ladder: &Ladder, clock: &Clock) -> f32 {
    let widest = match clock.mode {
        crate::draw::TimeMode::SincePrevious => "+59 min 59 s".to_owned(),
        _ => ladder.rows.len().checked_sub(1).and_then(|last| ladder.time_text(last, clock)).unwrap_or_default(),
    };
    (TIME.width(&widest) + 22.0).ceil()
}

fn head_width(lines: &[String]) -> f32 {
    lines
        .iter()
        .enumerate()
        .map(|(place, line)| if place == 0 { HEAD_TITLE } else { HEAD_DETAIL }.width(line))
        .fold(0.0, f32::max)
        + 8.0
}

fn widest_head(ladder: &Ladder) -> f32 {
    ladder.lanes.iter().map(|lane| head_width(&lane.head()) + 12.0 + HEAD_GAP).fold(0.0, f32::max)
}
