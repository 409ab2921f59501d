//! Calls as cards of two lines, and one more for each column that those do not cover.

use egui::{Rect, Stroke, Ui, vec2};

use super::listing::Listing;
use super::{columns, respond};
use crate::base::units::duration;
use crate::draw::{Caption, Font, what};
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::settings::DEFAULT_COLUMNS;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{self, RowList, styled};
use crate::protocol::Kind;

const LINE: f32 = 18.0;
const PADDING: f32 = 8.0;

pub fn show(ui: &mut Ui, scene: &Scene<'_>, listing: &Listing, list: &mut RowList, reveal: Option<usize>) {
    let (model, palette) = (&listing.source.model, scene.palette);
    let extras: Vec<_> = listing.columns.iter().filter(|(field, _)| !DEFAULT_COLUMNS.contains(&&*field.name)).collect();
    let shows = |name: &str| listing.columns.iter().any(|(field, _)| field.name == name);
    let height = (2 + extras.len()) as f32 * LINE + 2.0 * PADDING;
    list.show(ui, "cards", height, listing.rows.len(), reveal, |ui, row| {
        let call = listing.rows[row];
        let (caption, course) = (Caption::of(model, &listing.source.names, call), &model.call(call).course);
        let is_selected = scene.session.place.calls.contains(&listing.call_in(scene, row));
        let response = widgets::row(ui, height, is_selected, || format!("Call {call}: {}", caption.line()));
        let (rect, painter) = (response.rect, ui.painter());
        painter.hline(rect.x_range(), rect.top() + 0.5, Stroke::new(1.0, palette.border.on(palette.panel, 0.7)));
        if is_selected {
            painter.rect_filled(Rect::from_min_size(rect.min, vec2(3.0, height)), 0.0, palette.accent);
        }
        let line = |number: usize| {
            Line::new(
                painter,
                Rect::from_min_size(
                    rect.min + vec2(12.0, PADDING + number as f32 * LINE),
                    vec2(rect.width() - 24.0, LINE),
                ),
            )
        };
        let mut is_cut = line(0).left(&caption.parties, STRONG, palette.text).is_cut;
        let talk = course.talk().filter(|_| course.kind == Kind::Call && shows("talk")).map(duration);
        let detail = what(model, call).filter(|_| shows("kind")).or(talk).unwrap_or_default();
        let start = if shows("start") { course.start.format(&scene.clock.zone, "%H:%M:%S") } else { String::new() };
        let mut second = line(1);
        second
            .right(&start, SMALL, palette.muted)
            .left(&caption.verdict, Font::bold(11.5), palette.of(caption.mood))
            .left(&detail, SMALL, palette.muted);
        is_cut |= second.is_cut;
        let values: Vec<_> = extras
            .iter()
            .map(|column| (columns::title(&column.0.name), columns::value(scene, listing, column, call)))
            .collect();
        for (number, (title, value)) in (2..).zip(&values) {
            is_cut |= line(number)
                .left(title, SMALL, palette.muted)
                .left(if value.is_empty() { "–" } else { value }, SMALL, palette.text)
                .is_cut;
        }
        respond(ui, &response, scene, listing, row);
        if is_cut {
            response.on_hover_ui(|ui| {
                ui.label(styled(&caption.line(), SMALL, palette.text));
                values
                    .iter()
                    .for_each(|(title, value)| _ = ui.label(styled(&format!("{title}: {value}"), SMALL, palette.text)));
            });
        }
    });
}
