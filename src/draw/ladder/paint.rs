//! Turns a run of a ladder's rows into shapes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::layout::{ARROW_DROP, LOOP_DROP, NOTE_HEIGHT};
use super::{Arrow, Band, Content, Ladder, Layout};
use crate::base::HashMap;
use crate::base::time::Span;
use crate::base::units::duration;
use crate::draw::{Anchor, Area, Canvas, Clock, Color, Font, Palette, Point, Shape, point};
use crate::index::MessageId;
use crate::protocol::{ProtocolId, Tone};

pub const HEAD_TITLE: Font = Font::bold(12.0);
pub const HEAD_DETAIL: Font = Font::regular(10.5);
pub const LABEL: Font = Font::bold(12.5);
pub const GIST: Font = Font::regular(11.0);
const BAND_LABEL: Font = Font::bold(11.5);
pub const TIME: Font = Font::regular(11.0);
/// Text may reach past its arrow's ends, since nothing else stands in its row.
const WIDEST_OVERHANG: f32 = 440.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Colouring {
    #[default]
    Leg,
    Protocol,
}

#[derive(Default)]
pub struct Marks {
    pub selected: Option<MessageId>,
    /// What belongs with the selected message. A response has the time that it took.
    pub related: HashMap<MessageId, Option<Span>>,
    pub hovered_row: Option<usize>,
}

pub struct Painter<'a> {
    pub ladder: &'a Ladder,
    pub layout: &'a Layout,
    pub clock: &'a Clock,
    pub colouring: Colouring,
    pub palette: &'a Palette,
    pub marks: &'a Marks,
}

/// A piece of a line of text.
type Run<'a> = (&'a str, Font, Color);

impl Painter<'_> {
    pub fn heads(&self) -> Canvas {
        let (mut canvas, palette) = (Canvas::default(), self.palette);
        for (place, lane) in self.ladder.lanes.iter().enumerate() {
            let (area, lines) = (self.layout.head(self.ladder, place), lane.head());
            canvas.line(
                point(area.centre().x, area.bottom),
                point(area.centre().x, self.layout.head_height),
                palette.guide,
                1.0,
            );
            canvas.card(area, 7.0, palette.panel, palette.guide);
            for (line, text) in lines.iter().enumerate() {
                let (font, color) = if line == 0 { (HEAD_TITLE, palette.text) } else { (HEAD_DETAIL, palette.muted) };
                // An address is of little use with its end cut off, so it first gets a little smaller.
                let room = area.width() - 6.0;
                let font =
                    Font { size: (font.size * (room / font.width(text)).clamp(0.84, 1.0) * 4.0).floor() / 4.0, ..font };
                canvas.text(
                    point(area.centre().x, self.layout.head_line_y(line, lines.len())),
                    Anchor::Centre,
                    text,
                    font,
                    color,
                    room,
                );
            }
        }
        canvas
    }

    /// The rows, and the lifelines over a range of heights.
    pub fn body(&self, rows: Range<usize>, heights: Range<f32>) -> Canvas {
        let mut canvas = self.grounds(rows.clone(), self.layout.width);
        for x in (0..self.ladder.lanes.len()).map(|lane| self.layout.x(lane)) {
            canvas.line(point(x, heights.start), point(x, heights.end), self.palette.guide, 1.0);
        }
        for row in rows {
            let area = self.layout.row(self.ladder, row);
            match &self.ladder.rows[row].content {
                Content::Arrow(arrow) => self.arrow(&mut canvas, arrow, area.top, self.ground(row)),
                Content::Band(band) => self.band(&mut canvas, band, area.top, self.ground(row)),
                Content::Note(note) => note.draw(&mut canvas, area, self.layout, self.palette),
                Content::Key(mark) => {
                    let (centre, text) =
                        (point(self.layout.x(mark.ends[0]), area.centre().y + 2.0), format!("key {}", mark.key));
                    canvas.card(Area::around(centre, 48.0, 18.0), 5.0, self.palette.panel, self.palette.accent);
                    canvas.text(centre, Anchor::Centre, &text, Font::bold(11.0), self.palette.accent, 44.0);
                }
                Content::Gap(pause) => self.gap(&mut canvas, *pause, area),
            }
        }
        canvas
    }

    /// Painted apart from the body, so that the column can stay in sight.
    pub fn times(&self, rows: Range<usize>) -> Canvas {
        let mut canvas = self.grounds(rows.clone(), self.layout.gutter);
        for row in rows {
            let area = self.layout.row(self.ladder, row);
            let is_selected =
                self.ladder.rows[row].arrow().is_some_and(|arrow| Some(arrow.message) == self.marks.selected);
            if is_selected {
                canvas.fill(Area { right: 3.0, ..area }, 0.0, self.palette.accent);
            }
            let (at, color) = (
                point(self.layout.gutter - 10.0, area.top + ARROW_DROP - 7.0),
                if is_selected { self.palette.text } else { self.palette.muted },
            );
            canvas.text(
                at,
                Anchor::Right,
                &self.ladder.time_text(row, self.clock).unwrap_or_default(),
                TIME,
                color,
                self.layout.gutter - 12.0,
            );
        }
        canvas
    }

    fn grounds(&self, rows: Range<usize>, right: f32) -> Canvas {
        let mut canvas = Canvas::default();
        for row in rows.filter(|&row| self.ground(row) != self.palette.surface) {
            canvas.fill(Area { right, ..self.layout.row(self.ladder, row) }, 0.0, self.ground(row));
        }
        canvas
    }

    fn ground(&self, row: usize) -> Color {
        match self.ladder.rows[row].arrow().map(|arrow| arrow.message) {
            Some(message) if Some(message) == self.marks.selected => self.palette.selection,
            Some(message) if self.marks.related.contains_key(&message) => self.palette.related,
            _ if Some(row) == self.marks.hovered_row => self.palette.panel,
            _ => self.palette.surface,
        }
    }

    fn arrow(&self, canvas: &mut Canvas, arrow: &Arrow, top: f32, ground: Color) {
        let palette = self.palette;
        let series = match self.colouring {
            Colouring::Leg => arrow.leg,
            Colouring::Protocol => ProtocolId::all().position(|protocol| protocol == arrow.protocol).unwrap_or(0),
        };
        let is_error = arrow.tone == Tone::Error;
        let color = if is_error { palette.error } else { palette.series(series) };
        let color = if arrow.repeat.is_some() || arrow.is_context { color.on(ground, 0.5) } else { color };
        let ([from, to], mut y) = (arrow.ends.map(|lane| self.layout.x(lane)), top + ARROW_DROP + 0.5);
        let mut points = vec![point(from, y)];
        let heading = if from == to {
            points.extend([point(from + 24.0, y), point(from + 24.0, y + LOOP_DROP)]);
            y += LOOP_DROP;
            -1.0
        } else {
            (to - from).signum()
        };
        points.push(point(to - heading * 7.0, y));
        canvas.shapes.push(Shape::Dot { centre: points[0], radius: 2.5, color });
        canvas.shapes.push(Shape::Line {
            points,
            color,
            width: if is_error { 2.0 } else { 1.4 },
            dashed: arrow.is_response,
        });
        canvas.shapes.push(arrowhead(point(to, y), heading, color));

        let label = if is_error { format!("✗ {}", arrow.label) } else { arrow.label.clone() };
        let (font, ink) = match arrow.tone {
            _ if arrow.repeat.is_some() || arrow.is_context => (Font { bold: false, ..LABEL }, palette.muted),
            Tone::Plain => (LABEL, palette.text),
            Tone::Progress => (Font { bold: false, ..LABEL }, palette.text),
            Tone::Success => (LABEL, palette.good),
            Tone::Detour => (LABEL, palette.warning),
            Tone::Error => (LABEL, palette.error),
        };
        let repeats = arrow.repeats_text().unwrap_or_default();
        let delay = self
            .marks
            .related
            .get(&arrow.message)
            .copied()
            .flatten()
            .map(|delay| format!("after {}", duration(delay)))
            .unwrap_or_default();
        let runs =
            [(&*label, font, ink), (&*repeats, Font::bold(11.0), palette.warning), (&*delay, GIST, palette.accent)];
        self.caption(canvas, &runs, [from, to], top + ARROW_DROP - 9.5, ground);
        for (line, note) in arrow.notes().enumerate() {
            let is_certain_link = line + 1 == arrow.notes().count() && matches!(arrow.joined_by, Some((_, true)));
            let ink = match line == 0 && !arrow.gist.is_empty() {
                true => palette.muted,
                false if is_certain_link => palette.accent,
                false => palette.warning,
            };
            self.caption(canvas, &[(&note, GIST, ink)], [from, to], y + 11.0 + line as f32 * NOTE_HEIGHT, ground);
        }
    }

    fn band(&self, canvas: &mut Canvas, band: &Band, top: f32, ground: Color) {
        const HALF: f32 = 9.5;
        let ([from, to], y, color) =
            (band.ends.map(|lane| self.layout.x(lane)), top + ARROW_DROP - 6.0, self.palette.of(band.mood));
        let (tint, heading) = (color.on(ground, 0.17), if to < from { -1.0 } else { 1.0 });
        // Between near lifelines the band grows to hold its label.
        let overhang =
            ((BAND_LABEL.width(&band.label) + 30.0 - (to - from).abs()) / 2.0).clamp(0.0, WIDEST_OVERHANG / 2.0);
        let within = |x: f32| x.clamp(self.layout.gutter, self.layout.width - 4.0);
        let (tail, tip) = (within(from - heading * overhang), within(to + heading * overhang));
        let neck = tip - heading * HALF;
        let mut points = vec![
            point(tail, y - HALF),
            point(neck, y - HALF),
            point(tip, y),
            point(neck, y + HALF),
            point(tail, y + HALF),
        ];
        if heading < 0.0 {
            points.reverse();
        }
        canvas.shapes.push(Shape::Polygon { points, color: tint });
        canvas.text(
            point((tail + neck) / 2.0, y),
            Anchor::Centre,
            &band.label,
            BAND_LABEL,
            color,
            (neck - tail).abs() - 8.0,
        );
        self.caption(canvas, &[(&band.gist, GIST, self.palette.muted)], [from, to], y + HALF + 9.0, ground);
    }

    /// One line of text, centred between two lifelines. It blanks any lifeline that it crosses.
    fn caption(&self, canvas: &mut Canvas, runs: &[Run<'_>], [from, to]: [f32; 2], y: f32, ground: Color) {
        const SPACE: f32 = 6.0;
        let (left_edge, right_edge) = (self.layout.gutter + 4.0, self.layout.width - 8.0);
        let room = ((to - from).abs() - 16.0).max(WIDEST_OVERHANG).min(right_edge - left_edge);
        let runs: Vec<_> = runs.iter().filter(|run| !run.0.is_empty()).collect();
        let tail: f32 = runs.iter().skip(1).map(|(text, font, _)| SPACE + font.width(text)).sum();
        let Some((first, font, _)) = runs.first() else { return };
        let first_width = font.width(&font.fit(first, room - tail));
        let width = first_width + tail;
        let mut x = ((from + to - width) / 2.0).min(right_edge - width).max(left_edge);
        if x < from.min(to) + 3.0 || x + width > from.max(to) - 3.0 || (to - from).abs() > self.layout.pitch {
            canvas.fill(Area::around(point(x + width / 2.0, y), width + 6.0, NOTE_HEIGHT), 0.0, ground);
        }
        for (place, (text, font, color)) in runs.into_iter().enumerate() {
            x += SPACE
                + canvas.text(
                    point(x, y),
                    Anchor::Left,
                    text,
                    *font,
                    *color,
                    if place == 0 { room - tail } else { tail },
                );
        }
    }

    fn gap(&self, canvas: &mut Canvas, pause: Span, area: Area) {
        let (palette, y) = (self.palette, area.centre().y.floor() + 2.5);
        let (left, right) = (self.layout.gutter, self.layout.width - 8.0);
        canvas.fill(Area { left, right, top: y - 7.0, bottom: y + 7.0 }, 0.0, palette.surface);
        canvas.dashes(point(left, y), point(right, y), palette.guide, 1.0);
        let text = format!("{} later", duration(pause));
        // On a ladder wider than the window, the middle may be out of sight.
        let middle = (self.layout.x(0) + self.layout.x(self.ladder.lanes.len().saturating_sub(1))) / 2.0;
        let centre = point(middle.min(self.layout.x(0) + 520.0), y);
        canvas.card(Area::around(centre, GIST.width(&text) + 18.0, 18.0), 9.0, palette.panel, palette.border);
        canvas.text(centre, Anchor::Centre, &text, GIST, palette.muted, right - left);
    }
}

fn arrowhead(tip: Point, heading: f32, color: Color) -> Shape {
    let base = tip.x - heading * 9.0;
    Shape::Polygon { points: vec![tip, point(base, tip.y + heading * 4.0), point(base, tip.y - heading * 4.0)], color }
}
