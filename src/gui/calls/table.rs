//! Calls as a table, sorted by a click on a heading.

use egui::{Role, Sense, Ui, WidgetInfo, vec2};
use egui_extras::{Column, TableBuilder};

use super::listing::Listing;
use super::{columns, respond};
use crate::draw::{Caption, Font};
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::widgets;
use crate::protocol::FieldType;
use crate::query::Field;

const ROW_HEIGHT: f32 = 23.0;

pub fn show(ui: &mut Ui, scene: &Scene<'_>, listing: &Listing, reveal: Option<usize>) {
    egui::ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        let (ctx_ui, names) = (
            ui.new_child(egui::UiBuilder::new()),
            listing.columns.iter().map(|(field, _)| &field.name).collect::<Vec<_>>(),
        );
        let mut table = TableBuilder::new(ui)
            .id_salt(names)
            .resizable(true)
            .sense(Sense::CLICK)
            .auto_shrink(false)
            .animate_scrolling(false)
            .min_scrolled_height(0.0);
        for (field, _) in &listing.columns {
            table = table.column(Column::initial(width_of(field)).at_least(40.0).clip(true));
        }
        table = table.column(Column::remainder().resizable(false));
        if let Some(row) = reveal {
            table = table.scroll_to_row(row, None);
        }
        let table = table.header(26.0, |mut header| {
            listing.columns.iter().for_each(|(field, _)| _ = header.col(|ui| heading(ui, scene, field)))
        });
        table.body(|body| {
            body.rows(ROW_HEIGHT, listing.rows.len(), |mut row| {
                let (place, palette) = (row.index(), scene.palette);
                let call = listing.rows[place];
                let caption = Caption::of(&listing.source.model, &listing.source.names, call);
                let is_selected = scene.session.place.calls.contains(&listing.call_in(scene, place));
                row.set_selected(is_selected);
                for column in &listing.columns {
                    row.col(|ui| match &*column.0.name {
                        "outcome" => widgets::cell(ui, &caption.verdict, palette.of(caption.mood), false),
                        "mos" => caption.quality.iter().for_each(|quality| {
                            widgets::cell(ui, quality.score.trim_start_matches("MOS "), palette.of(quality.mood), true)
                        }),
                        _ => widgets::cell(
                            ui,
                            &columns::value(scene, listing, column, call),
                            palette.text,
                            is_figure(&column.0),
                        ),
                    });
                }
                let (_, last) = row.col(|_| {});
                last.widget_info(|| {
                    WidgetInfo::selected(Role::ListItem, true, is_selected, format!("Call {call}: {}", caption.line()))
                });
                respond(&ctx_ui, &row.response(), scene, listing, place);
            });
        });
    });
}

fn heading(ui: &mut Ui, scene: &Scene<'_>, field: &Field) {
    let (title, is_sorted) = (columns::title(&field.name), scene.settings.sort_by == field.name);
    let response = ui.interact(ui.max_rect(), ui.next_auto_id(), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Sort by {title}")));
    let text = if is_sorted {
        format!("{title} {}", if scene.settings.sort_descending { '↓' } else { '↑' })
    } else {
        title
    };
    let color = if is_sorted || response.hovered() { scene.palette.text } else { scene.palette.muted };
    let mut line = Line::new(ui.painter(), ui.max_rect().shrink2(vec2(5.0, 0.0)));
    _ = if is_figure(field) {
        line.right(&text, Font::bold(11.5), color)
    } else {
        line.left(&text, Font::bold(11.5), color)
    };
    if response.on_hover_text(field.help).clicked() {
        let name = field.name.clone();
        scene.actions.set(move |settings| {
            (settings.sort_by, settings.sort_descending) = (name, is_sorted && !settings.sort_descending)
        });
    }
}

fn is_figure(field: &Field) -> bool {
    matches!(field.kind, FieldType::Number | FieldType::Duration)
}

fn width_of(field: &Field) -> f32 {
    match (&*field.name, field.kind) {
        ("kind", _) => 86.0,
        ("loss", _) => 64.0,
        (_, FieldType::Time) => 176.0,
        (_, FieldType::Duration) => 82.0,
        ("finding", _) => 200.0,
        (name, FieldType::Number) => (Font::bold(11.5).width(&columns::title(name)) + 26.0).max(54.0),
        _ => 140.0,
    }
}
