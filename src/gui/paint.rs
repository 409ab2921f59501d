//! Paints the shapes of `draw`, and single lines of text.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, pos2, vec2};

use crate::base::text::{printable, shorten};
use crate::draw::{Anchor, Area, Canvas, Color, Point, Shape};

/// More than any row can show, and little enough to lay out on every pass.
const LONGEST_LINE: usize = 400;

pub fn shapes(painter: &Painter, origin: Pos2, canvas: &Canvas) {
    let place = |point: Point| origin + vec2(point.x, point.y);
    let all = |points: &[Point]| points.iter().copied().map(place).collect::<Vec<_>>();
    for shape in &canvas.shapes {
        match *shape {
            Shape::Line { ref points, color, width, dashed: true } => {
                painter.extend(egui::Shape::dashed_line(&all(points), Stroke::new(width, color), 5.0, 3.0))
            }
            Shape::Line { ref points, color, width, .. } => match points[..] {
                [from, to] => _ = painter.line_segment([place(from), place(to)], Stroke::new(width, color)),
                _ => _ = painter.line(all(points), Stroke::new(width, color)),
            },
            Shape::Polygon { ref points, color } => {
                _ = painter.add(egui::Shape::convex_polygon(all(points), color, Stroke::NONE))
            }
            Shape::Box { area, radius, fill, outline } => {
                painter.rect(
                    rect(origin, area),
                    radius,
                    fill,
                    outline.map_or(Stroke::NONE, |color| Stroke::new(1.0, color)),
                    StrokeKind::Inside,
                );
            }
            Shape::Dot { centre, radius, color } => _ = painter.circle_filled(place(centre), radius, color),
            Shape::Text { at, anchor, ref text, font, color } => {
                let align = match anchor {
                    Anchor::Left => Align2::LEFT_CENTER,
                    Anchor::Centre => Align2::CENTER_CENTER,
                    Anchor::Right => Align2::RIGHT_CENTER,
                };
                painter.text(place(at), align, text, font.into(), color.into());
            }
        }
    }
}

pub fn rect(origin: Pos2, area: Area) -> Rect {
    Rect::from_min_max(origin + vec2(area.left, area.top), origin + vec2(area.right, area.bottom))
}

/// A strip that is filled with text from both ends.
pub struct Line<'a> {
    painter: &'a Painter,
    room: Rect,
    /// Something was cut off, so a tooltip should give all of it.
    pub is_cut: bool,
}

impl<'a> Line<'a> {
    pub fn new(painter: &'a Painter, room: Rect) -> Self {
        Line { painter, room, is_cut: false }
    }

    pub fn left(&mut self, text: &str, font: impl Into<FontId>, color: Color) -> &mut Self {
        self.put(Align::Min, text, font.into(), color)
    }

    pub fn right(&mut self, text: &str, font: impl Into<FontId>, color: Color) -> &mut Self {
        self.put(Align::Max, text, font.into(), color)
    }

    fn put(&mut self, side: Align, text: &str, font: FontId, color: Color) -> &mut Self {
        const GAP: f32 = 7.0;
        if text.is_empty() || self.room.width() < font.size {
            self.is_cut |= !text.is_empty();
            return self;
        }
        let mut job =
            LayoutJob::simple_singleline(printable(&shorten(text, LONGEST_LINE)).into_owned(), font, color.into());
        job.wrap = TextWrapping::truncate_at_width(self.room.width());
        let galley = self.painter.layout_job(job);
        let size = galley.size();
        self.is_cut |= galley.elided;
        let x = if side == Align::Min { self.room.left() } else { self.room.right() - size.x };
        self.painter.galley(pos2(x, self.room.center().y - size.y / 2.0), galley, color.into());
        if side == Align::Min {
            self.room.min.x += size.x + GAP;
        } else {
            self.room.max.x -= size.x + GAP;
        }
        self
    }
}
