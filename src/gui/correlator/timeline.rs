//! The records on a timeline. A click marks one.

use egui::{Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::Preview;
use crate::base::units::duration;
use crate::draw::correlation::Timeline;
use crate::gui::action::Action;
use crate::gui::paint::{self, Line};
use crate::gui::scene::Scene;
use crate::gui::theme::{BODY, SMALL};
use crate::gui::widgets::{Watch, styled};
use crate::protocol::ProtocolId;
use crate::record::RecordId;

const LEGEND: &str = "Click two records to compare them. Links: solid is certain, dashed is likely, thick is new.";

#[derive(Default)]
pub struct TimelinePane {
    rows: Vec<RecordId>,
    listed: Watch<(usize, Option<[ProtocolId; 2]>)>,
    revealed: Watch<Option<RecordId>>,
    first: usize,
}

impl TimelinePane {
    /// Takes no more than `height`.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, preview: &Preview, height: f32) {
        let (model, palette) = (&preview.after, scene.palette);
        let rule = preview.rule(scene).filter(|rule| preview.correlator.can_apply(rule));
        let protocols = rule.map(|rule| rule.sides.each_ref().map(|side| side.protocol));
        let is_other_list = self.listed.changed((model.order.len(), protocols));
        if is_other_list {
            let is_listed = |id: &RecordId| {
                let record = model.record(*id);
                protocols.is_none_or(|protocols| protocols.contains(&record.protocol)) && !model.is_keep_alive(record)
            };
            self.rows = (0..model.records.len()).map(RecordId::at).filter(is_listed).collect();
        }
        let (legend, response) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
        let text = if self.rows.is_empty() { "The capture holds no record to join." } else { LEGEND };
        Line::new(ui.painter(), legend.shrink2(vec2(12.0, 0.0))).left(text, SMALL, palette.muted);
        response.on_hover_text(text);
        let in_sight =
            (((height - legend.height() - Timeline::AXIS) / Timeline::ROW).max(2.0) as usize).min(self.rows.len());
        let mut area = ScrollArea::vertical().id_salt("timeline").auto_shrink(false);
        let selected = scene.session.place.message.map(|message| scene.model.placement(message).record);
        if self.revealed.changed(selected) | is_other_list {
            let row = self.rows.partition_point(|&record| Some(record) < selected);
            if !(self.first..self.first + in_sight).contains(&row) {
                area = area.vertical_scroll_offset(row.saturating_sub(1) as f32 * Timeline::ROW);
            }
        }
        let own_height = in_sight as f32 * Timeline::ROW + Timeline::AXIS;
        area.max_height(own_height).min_scrolled_height(own_height).show_viewport(ui, |ui, viewport| {
            let size = vec2(ui.available_width(), self.rows.len() as f32 * Timeline::ROW + Timeline::AXIS);
            let sight = viewport.translate(ui.allocate_exact_size(size, Sense::hover()).0.min.to_vec2());
            self.first = ((viewport.top() / Timeline::ROW).round() as usize).min(self.rows.len() - in_sight);
            let timeline = Timeline {
                model,
                names: &scene.session.columns.names,
                rows: &self.rows[self.first..self.first + in_sight],
                applied: &|record| preview.before.call_of_record(record),
                marked: &scene.session.desk.marks,
                selected: &|record| scene.session.place.calls.contains(&scene.model.call_of_record(record)),
                window: rule.and_then(|rule| rule.window),
                width: size.x - 4.0,
            };
            paint::shapes(&ui.painter_at(sight), sight.min, &timeline.draw(palette));
            for (row, &record) in timeline.rows.iter().enumerate() {
                let rect =
                    Rect::from_min_size(sight.min + vec2(0.0, row as f32 * Timeline::ROW), vec2(size.x, Timeline::ROW));
                respond(ui, scene, preview, record, rect);
            }
        });
    }
}

fn respond(ui: &mut Ui, scene: &Scene<'_>, preview: &Preview, id: RecordId, rect: Rect) {
    let (model, palette, is_marked) = (&preview.after, scene.palette, scene.session.desk.marks.contains(&id));
    let (record, response) = (model.record(id), ui.interact(rect, ui.scope_id().with(id), Sense::click()));
    let title = format!("Record {}", preview.title(scene, id));
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_marked, &title));
    if response.hovered() || response.has_focus() {
        ui.painter().rect_stroke(rect, 0.0, egui::Stroke::new(1.0, palette.guide), egui::StrokeKind::Inside);
    }
    if response.clicked() {
        scene.actions.arrange(move |desk| desk.toggle_mark(id));
        record.messages.first().into_iter().for_each(|&message| scene.ask(Action::SelectMessage(message)));
    }
    response.on_hover_ui(|ui| {
        ui.label(styled(&title, BODY, palette.text));
        let (course, nodes) = (&record.course, &model.nodes);
        let start = scene.clock.date_and_time(course.start);
        let facts = [
            format!("{} → {}, {}", nodes[record.from], nodes[record.to], course.outcome.name()),
            format!("{start}, for {}", duration(course.end - course.start)),
            model.text(record.key).to_owned(),
        ];
        let links = model.joins.links_at(id).take(8).map(|link| {
            let other = if link.left == id { link.right } else { link.left };
            format!("Linked to record {other}: {}", model.joins.rule_name(link.rule))
        });
        facts.into_iter().chain(links).for_each(|line| _ = ui.label(styled(&line, SMALL, palette.muted)));
    });
}
