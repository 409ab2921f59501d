//! Paints an outline, row by row.

use crate::analysis::Cast;
use crate::analysis::tree::outline::{Outline, Part, Row};
use crate::base::text::shorten;
use crate::base::time::{Span, Timestamp};
use crate::base::units::duration;
use crate::draw::{Anchor, Area, Canvas, Caption, Clock, Color, Drawing, Font, Palette, Shape, point};
use crate::protocol::Tone;
use crate::record::CallId;

pub const ROW_HEIGHT: f32 = 24.0;
const MARGIN: f32 = 16.0;
const INDENT: f32 = 16.0;
const SMALL: Font = Font::regular(11.5);
const FILE_WIDTH: f32 = 980.0;

pub struct Painter<'a> {
    outline: &'a Outline,
    clock: &'a Clock,
    palette: &'a Palette,
    period: (Timestamp, Span),
    /// Where the result starts, where the two times end, and where the bars end.
    columns: [f32; 4],
}

impl<'a> Painter<'a> {
    pub fn new(outline: &'a Outline, clock: &'a Clock, width: f32, palette: &'a Palette) -> Painter<'a> {
        let calls = || outline.rows.iter().filter(|row| row.part == Part::Call);
        let start = calls().map(|row| row.start).min().unwrap_or_default();
        let length = calls().filter_map(|row| row.end).max().unwrap_or(start) - start;
        let right = width - MARGIN;
        let took = right - if width >= 860.0 { (width - 720.0).min(width * 0.25) } else { 0.0 };
        let columns = [took - 156.0 - (width * 0.19).clamp(90.0, 200.0), took - 72.0, took, right];
        Painter { outline, clock, palette, period: (start, length), columns }
    }

    pub fn heads(&self) -> Canvas {
        let (mut canvas, [result, at, took, right]) = (Canvas::default(), self.columns);
        for (x, anchor, title) in
            [(result, Anchor::Left, "Result"), (at, Anchor::Right, "Time"), (took, Anchor::Right, "Took")]
        {
            canvas.text(point(x, ROW_HEIGHT / 2.0), anchor, title, Font::bold(11.5), self.palette.muted, 80.0);
        }
        canvas.line(point(0.0, ROW_HEIGHT - 0.5), point(right + MARGIN, ROW_HEIGHT - 0.5), self.palette.border, 1.0);
        canvas
    }

    /// Where the sign lies that folds a row.
    pub fn handle(row: &Row) -> Area {
        Area::around(point(MARGIN + 5.0 + row.depth as f32 * INDENT, ROW_HEIGHT / 2.0), 20.0, ROW_HEIGHT)
    }

    pub fn row(&self, place: usize, is_folded: bool) -> Canvas {
        let (row, palette, [result, at, took, _]) = (&self.outline.rows[place], self.palette, self.columns);
        let (mut canvas, handle) = (Canvas::default(), Painter::handle(row).centre());
        for x in (1..=row.depth).map(|above| handle.x - above as f32 * INDENT) {
            canvas.line(point(x, 0.0), point(x, ROW_HEIGHT), palette.border, 1.0);
        }
        if self.outline.has_children(place) {
            let corners =
                [(-4.0, -2.2), (4.0, -2.2), (0.0, 3.0)].map(|(x, y)| if is_folded { (y, -x) } else { (x, y) });
            let points = corners.map(|(x, y)| point(handle.x + x, handle.y + y)).into();
            canvas.shapes.push(Shape::Polygon { points, color: palette.muted });
        } else {
            canvas.shapes.push(Shape::Dot { centre: handle, radius: 2.4, color: self.color(row.tone) });
        }
        let is_message = row.part == Part::Message;
        let font = if is_message { Font::regular(12.5) } else { Font::bold(12.5) };
        let ink = if is_message && row.tone == Tone::Error { palette.error } else { palette.text };
        let mut left = handle.x + 11.0;
        for (text, font, color) in [(&row.title, font, ink), (&row.detail, SMALL, palette.muted)] {
            let room = result - 10.0 - left;
            if room > 24.0 {
                left += canvas.text(point(left, handle.y), Anchor::Left, &shorten(text, 300), font, color, room) + 8.0;
            }
        }
        let (sign, color) = match row.tone {
            _ if row.result.is_empty() || is_message => ("", palette.warning),
            Tone::Success => ("✓ ", palette.good),
            Tone::Error => ("✗ ", palette.error),
            Tone::Progress => ("○ ", palette.warning),
            Tone::Plain | Tone::Detour => ("", palette.muted),
        };
        let words = format!("{sign}{}", shorten(&row.result, 300));
        canvas.text(point(result, handle.y), Anchor::Left, &words, SMALL, color, at - 84.0 - result);
        let time =
            self.clock.row_time(row.start, self.period.0, place.checked_sub(1).map(|up| self.outline.rows[up].start));
        canvas.text(point(at, handle.y), Anchor::Right, &time, SMALL, palette.muted, 80.0);
        let length = row.end.map(|end| duration(end - row.start)).unwrap_or_default();
        canvas.text(point(took, handle.y), Anchor::Right, &length, SMALL, palette.text, 68.0);
        self.bar(&mut canvas, row);
        canvas
    }

    /// When the row happened, on one scale for the whole outline.
    fn bar(&self, canvas: &mut Canvas, row: &Row) {
        let (left, right) = (self.columns[2] + 18.0, self.columns[3] - 3.0);
        if left < right {
            let share = |time: Timestamp| (time - self.period.0).seconds() / self.period.1.seconds().max(1e-9);
            let [from, to] = [row.start, row.end.unwrap_or(row.start)]
                .map(|time| left + (right - left) * share(time).clamp(0.0, 1.0) as f32);
            let color =
                self.color(row.tone).on(self.palette.surface, if row.part < Part::Transaction { 0.4 } else { 0.85 });
            canvas.fill(Area { left: from, top: 8.0, right: to.max(from + 3.0), bottom: 16.0 }, 1.5, color);
        }
    }

    fn color(&self, tone: Tone) -> Color {
        match tone {
            Tone::Success => self.palette.good,
            Tone::Error => self.palette.error,
            Tone::Detour => self.palette.warning,
            Tone::Plain | Tone::Progress => self.palette.muted,
        }
    }
}

pub fn drawing(cast: &Cast, calls: &[CallId], clock: &Clock, palette: &Palette) -> Drawing {
    let (outline, caption) = (Outline::of(cast, calls), Caption::of_calls(cast.model(), cast.names(), calls));
    let painter = Painter::new(&outline, clock, FILE_WIDTH, palette);
    let mut canvas = caption.draw(outline.rows.first().map(|row| row.start), clock, FILE_WIDTH, palette);
    let top = |row: usize| Caption::HEIGHT + (row + 1) as f32 * ROW_HEIGHT + 4.0;
    canvas.place(painter.heads(), Caption::HEIGHT);
    (0..outline.rows.len()).for_each(|row| canvas.place(painter.row(row, false), top(row)));
    let height = top(outline.rows.len()) + MARGIN;
    Drawing { title: caption.line(), width: FILE_WIDTH, height, background: palette.surface, shapes: canvas.shapes }
}
