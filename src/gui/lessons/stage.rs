//! The ladder as far as the lesson has come, with the graph beside it.

use std::sync::Arc;

use egui::{Pos2, Rect, Role, ScrollArea, Sense, Stroke, Ui, UiBuilder, Vec2, WidgetInfo, pos2, vec2};

use super::Room;
use super::lesson::Lesson;
use crate::draw::graph::{self, Figure, LitMessage, Sight, Size};
use crate::draw::ladder::{Colouring, Content, Layout, Marks, Painter};
use crate::draw::{Canvas, Point};
use crate::gui::paint;
use crate::gui::widgets::Watch;

/// The graph gives way to a wide ladder, between these shares of the width.
const GRAPH_SHARES: (f32, f32) = (0.34, 0.42);
const NARROWEST_WITH_GRAPH: f32 = 860.0;
/// A ladder shrinks by up to this much before it scrolls sideways.
const SMALLEST: f32 = 0.86;

#[derive(Default)]
pub struct Stage {
    figure: Option<(Size, Figure)>,
    shown: Watch<(usize, [u32; 2])>,
    offset: Vec2,
    /// The furthest that the ladder could be scrolled in the last pass, and where it is due to be.
    reach: Vec2,
    wanted: Option<Vec2>,
}

impl Stage {
    /// Returns the stop of a row that was clicked.
    pub fn show(&mut self, ui: &mut Ui, room: &Room<'_>, lesson: &Lesson, at: usize, scale: f32) -> Option<usize> {
        let (whole, needed) = (ui.available_rect_before_wrap(), Layout::within(&lesson.ladder, room.clock, 0.0).width);
        let graph_width = match whole.width() / scale >= NARROWEST_WITH_GRAPH {
            true => {
                (whole.width() - needed * scale).clamp(whole.width() * GRAPH_SHARES.0, whole.width() * GRAPH_SHARES.1)
            }
            false => 0.0,
        };
        let (left, right) = whole.split_left_right_at_x((whole.right() - graph_width).round());
        if graph_width > 0.0 {
            self.graph(ui, room, lesson, at, right, scale);
        }
        let scale = scale * (left.width() / (needed * scale)).clamp(SMALLEST, 1.0);
        let layout = Layout::within(&lesson.ladder, room.clock, (left.width() / scale).floor());
        self.ladder(&mut ui.new_child(UiBuilder::new().max_rect(left)), room, lesson, at, &layout, scale)
    }

    fn graph(&mut self, ui: &mut Ui, room: &Room<'_>, lesson: &Lesson, at: usize, rect: Rect, scale: f32) {
        let size = Size { width: rect.width() / scale, height: rect.height() / scale };
        self.figure.take_if(|(known, figure)| *known != size || !Arc::ptr_eq(&figure.network, &lesson.network));
        let (_, figure) = self.figure.get_or_insert_with(|| (size, Figure::of(lesson.network.clone(), size)));
        let message = lesson.stops[at].message.and_then(|id| LitMessage::of(&lesson.network, lesson.cast.model(), id));
        let picture = figure.paint(figure.fit(size), &graph::Marks { message, ..Default::default() }, room.palette);
        enlarged(ui, rect, rect.min, picture.canvas, scale);
        ui.painter().vline(rect.left() + 0.5, rect.y_range(), Stroke::new(1.0, room.palette.border));
        let response = ui.interact(rect, ui.scope_id().with("graph"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Graph of the lesson's nodes"));
    }

    fn ladder(
        &mut self,
        ui: &mut Ui,
        room: &Room<'_>,
        lesson: &Lesson,
        at: usize,
        layout: &Layout,
        scale: f32,
    ) -> Option<usize> {
        let (ladder, stop, size) = (&lesson.ladder, &lesson.stops[at], ui.available_size());
        let last = stop.rows.checked_sub(1);
        let height = layout.head_height + last.map_or(0.0, |row| layout.row(ladder, row).bottom) + 28.0;
        let mut area = ScrollArea::both().id_salt("lesson ladder").auto_shrink(false);
        if self.shown.changed((at, [size.x, size.y].map(f32::to_bits))) {
            let ends = last.and_then(|row| match &ladder.rows[row].content {
                Content::Arrow(arrow) => Some(arrow.ends),
                Content::Band(band) => Some(band.ends),
                _ => None,
            });
            let ([a, b], margin) =
                (ends.unwrap_or_default().map(|lane| layout.x(lane) * scale), layout.pitch * scale * 0.6);
            let x = self.offset.x.max(a.max(b) + margin - size.x).min(a.min(b) - margin - layout.gutter * scale);
            self.wanted = Some(vec2(x, f32::INFINITY));
            ui.ctx().request_repaint();
        } else if let Some(wanted) = self.wanted.take() {
            // One pass later, since egui takes an offset beyond the size that it last saw for a pull, and springs back.
            area = area.scroll_offset(wanted.min(self.reach).max(Vec2::ZERO));
        }
        // The same holds for an offset that the ladder, grown shorter, no longer reaches.
        let reach = (vec2(layout.width, height) * scale - size).max(Vec2::ZERO);
        if self.wanted.is_some() {
            area = area.scroll_offset(self.offset.min(reach));
        }
        let output = area.show_viewport(ui, |ui, viewport| {
            let (whole, _) = ui.allocate_exact_size(vec2(layout.width, height) * scale, Sense::hover());
            let sight = viewport.translate(whole.min.to_vec2());
            let origin = whole.min + vec2(0.0, layout.head_height * scale);
            let (heads, body) = sight.split_top_bottom_at_y(sight.top() + layout.head_height * scale);
            let heights = viewport.top() / scale..viewport.bottom() / scale - layout.head_height;
            let rows = layout.rows_within(ladder, heights.clone());
            let rows = rows.start.min(stop.rows)..rows.end.min(stop.rows);
            let (mut marks, mut clicked) = (Marks { selected: stop.message, ..Marks::default() }, None);
            for (row, arrow) in rows.clone().filter_map(|row| Some((row, ladder.rows[row].arrow()?))) {
                let rect = (paint::rect(Pos2::ZERO, layout.row(ladder, row)) * scale).translate(origin.to_vec2());
                let response = ui.interact(rect.intersect(body), ui.scope_id().with(row), Sense::CLICK);
                let name = || format!("Message {}: {}", row + 1, arrow.full_label());
                response.widget_info(|| {
                    WidgetInfo::selected(Role::ListItem, true, Some(arrow.message) == stop.message, name())
                });
                marks.hovered_row = marks.hovered_row.or(response.hovered().then_some(row));
                clicked = clicked.or(response.clicked().then_some(arrow.message));
            }
            let painter = Painter {
                ladder,
                layout,
                clock: room.clock,
                colouring: Colouring::Protocol,
                palette: room.palette,
                marks: &marks,
            };
            let (gutter, lanes) = body.split_left_right_at_x(sight.left() + layout.gutter * scale);
            enlarged(ui, lanes, origin, painter.body(rows.clone(), heights), scale);
            enlarged(ui, gutter, pos2(sight.left(), origin.y), painter.times(rows), scale);
            enlarged(ui, heads.with_min_x(lanes.left()), pos2(whole.left(), sight.top()), painter.heads(), scale);
            if viewport.top() > 1.0 {
                ui.painter().hline(sight.x_range(), heads.bottom(), Stroke::new(1.0, room.palette.border));
            }
            clicked
        });
        (self.offset, self.reach) = (output.state.clamped_offset(), output.content_size - output.inner_rect.size());
        output.inner.and_then(|message| lesson.stops.iter().position(|stop| stop.message == Some(message)))
    }
}

/// The shapes are scaled, not their pixels, so text stays sharp.
fn enlarged(ui: &Ui, clip: Rect, origin: Pos2, canvas: Canvas, scale: f32) {
    paint::shapes(&ui.painter_at(clip), origin, &Sight { scale, origin: Point::default() }.canvas(canvas));
}
