//! A run of records as bars in time, with the links between them.

use super::record_title;
use crate::base::time::{Span, Timestamp};
use crate::base::units::duration;
use crate::draw::plot::{self, AXIS_HEIGHT, Axes};
use crate::draw::{Anchor, Area, Canvas, Font, Palette, Shape, point};
use crate::model::Model;
use crate::record::{CallId, Link, NodeNames, RecordId};

const LABEL: Font = Font::regular(11.5);
const CALL_WIDTH: f32 = 64.0;

/// The axis fits the starts of the rows, since those are what a window is about. Bars may run past its end.
pub struct Timeline<'a> {
    pub model: &'a Model,
    pub names: &'a NodeNames,
    /// In time order.
    pub rows: &'a [RecordId],
    /// The calls as they are applied. A link between two of them is drawn as new.
    pub applied: &'a dyn Fn(RecordId) -> CallId,
    pub marked: &'a [RecordId],
    pub selected: &'a dyn Fn(RecordId) -> bool,
    /// Drawn around the start of the first marked record.
    pub window: Option<Span>,
    pub width: f32,
}

impl Timeline<'_> {
    pub const ROW: f32 = 20.0;
    pub const AXIS: f32 = AXIS_HEIGHT + 2.0;

    pub fn draw(&self, palette: &Palette) -> Canvas {
        let mut canvas = Canvas::default();
        let Some((&first, &last)) = self.rows.first().zip(self.rows.last()) else { return canvas };
        let origin = self.start(first);
        let reach = (self.start(last) - origin).seconds().max(0.01);
        let seconds = -0.04 * reach..1.15 * reach;
        let (left, bottom) = ((self.width * 0.46).min(340.0), self.rows.len() as f32 * Self::ROW);
        let plot = Area { left, top: 0.0, right: self.width - CALL_WIDTH, bottom };
        let x = |time: Timestamp| {
            let share = ((time - origin).seconds() - seconds.start) / (seconds.end - seconds.start);
            plot.left + plot.width() * share.clamp(0.0, 1.0) as f32
        };
        for (row, &id) in
            self.rows.iter().enumerate().filter(|(_, id)| self.marked.contains(id) || (self.selected)(**id))
        {
            let ground = if self.marked.contains(&id) { palette.selection } else { palette.related };
            canvas.fill(Area::around(point(self.width / 2.0, middle(row)), self.width, Self::ROW), 0.0, ground);
        }
        if let Some((&anchor, window)) = self.marked.first().zip(self.window) {
            let [from, to] = [-1.0, 1.0].map(|way| x(self.start(anchor) + Span::from_seconds(way * window.seconds())));
            canvas.fill(
                Area { left: from, right: to, ..plot },
                0.0,
                crate::draw::Color { alpha: 34, ..palette.accent },
            );
        }
        let figures = |seconds: &f64| if *seconds < 0.0 { String::new() } else { short(*seconds) };
        let axis = Area { top: bottom - 0.25, ..plot };
        plot::time_axis(
            &mut canvas,
            axis,
            Axes { x: seconds.clone(), y: 0.0..1.0, x_figures: Some(&figures) },
            palette,
        );
        for (row, &id) in self.rows.iter().enumerate() {
            let (course, call, y) = (&self.model.record(id).course, self.model.call_of_record(id), middle(row));
            let mark = self.marked.iter().position(|&marked| marked == id).map_or("", |at| ["A", "B"][at.min(1)]);
            canvas.text(point(8.0, y), Anchor::Left, mark, Font::bold(11.5), palette.accent, 12.0);
            let title = record_title(self.model, self.names, id);
            canvas.text(point(22.0, y), Anchor::Left, &title, LABEL, palette.text, plot.left - 26.0);
            let color = palette.series(call.index());
            let bar = Area {
                left: x(course.start),
                right: x(course.end).max(x(course.start) + 3.0),
                top: y - 3.0,
                bottom: y + 3.0,
            };
            canvas.fill(bar, 2.0, color.on(palette.surface, 0.45));
            canvas.shapes.push(Shape::Dot { centre: point(bar.left, y), radius: 3.5, color });
            canvas.text(
                point(self.width - 8.0, y),
                Anchor::Right,
                &format!("call {call}"),
                LABEL,
                color,
                CALL_WIDTH - 10.0,
            );
        }
        for link in self.links() {
            self.link(&mut canvas, &link, &x, palette);
        }
        canvas
    }

    fn links(&self) -> Vec<Link> {
        let mut links: Vec<Link> = self.rows.iter().flat_map(|&id| self.model.joins.links_at(id)).copied().collect();
        links.sort_by_key(Link::in_order);
        links.dedup();
        links
    }

    /// From one start to the other. A record that is out of sight lies beyond the edge.
    fn link(&self, canvas: &mut Canvas, link: &Link, x: &dyn Fn(Timestamp) -> f32, palette: &Palette) {
        let bottom = self.rows.len() as f32 * Self::ROW;
        let end = |id: RecordId| {
            let y = self.rows.binary_search(&id).map_or_else(|row| (row as f32 * Self::ROW).min(bottom), middle);
            point(x(self.start(id)), y)
        };
        let is_new = (self.applied)(link.left) != (self.applied)(link.right);
        let (color, width) = if is_new { (palette.accent, 2.2) } else { (palette.text, 1.2) };
        let (from, to) = (end(link.in_order().0), end(link.in_order().1));
        let points = vec![from, point(from.x, to.y), to];
        canvas.shapes.push(Shape::Line { points, color, width, dashed: !link.is_certain });
    }

    fn start(&self, id: RecordId) -> Timestamp {
        self.model.record(id).course.start
    }
}

fn middle(row: usize) -> f32 {
    (row as f32 + 0.5) * Timeline::ROW
}

fn short(seconds: f64) -> String {
    match seconds {
        ..1e-9 => "0".to_owned(),
        ..1.0 => format!("{} ms", (seconds * 1e4).round() / 10.0 + 0.0),
        ..1000.0 => format!("{} s", (seconds * 100.0).round() / 100.0),
        _ => {
            duration(Span::from_seconds(seconds)).replace(" 00 s", "").split(' ').take(2).collect::<Vec<_>>().join(" ")
        }
    }
}
