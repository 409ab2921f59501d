//! The lists of keys and of fields.

use egui::{Ui, vec2};

use super::{focused_field, tall_area};
use crate::gui::action::Action;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::theme::{self, BODY, SMALL, STRONG};
use crate::gui::widgets::{self, styled};
use crate::gui::{commands, keys};
use crate::query::all_fields;

pub fn keys(ui: &mut Ui) {
    let palette = theme::palette(ui);
    let shortcuts = commands::entries()
        .filter_map(|entry| Some((ui.ctx().format_shortcut(&entry.shortcut?), entry.title.trim_end_matches('…'))));
    let all: Vec<(String, &str)> =
        keys::DESCRIPTIONS.iter().map(|&(keys, what)| (keys.to_owned(), what)).chain(shortcuts).collect();
    tall_area(ui).show(ui, |ui| {
        ui.columns(2, |columns| {
            for (ui, half) in columns.iter_mut().zip(all.chunks(all.len().div_ceil(2))) {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (keys, what) in half {
                    let row = widgets::row(ui, 26.0, false, || format!("{what}: {keys}"));
                    Line::new(ui.painter(), row.rect.shrink2(vec2(8.0, 0.0))).right(keys, SMALL, palette.accent).left(
                        what,
                        BODY,
                        palette.text,
                    );
                }
            }
        });
    });
    ui.add_space(6.0);
    ui.label(styled(concat!("Callscope ", env!("CARGO_PKG_VERSION"), " · MIT or Apache-2.0"), SMALL, palette.muted));
}

pub fn fields(ui: &mut Ui, typed: &mut String, scene: Option<&Scene<'_>>) {
    let palette = theme::palette(ui);
    let syntax = "Compare with == != < <= > >= contains matches and in {404, 480..489}. Combine with && || ! and brackets. A field alone asks whether it is there.";
    ui.label(styled(syntax, BODY, palette.muted));
    focused_field(ui, typed, "Find a field", "Find a field");
    let wanted = typed.trim().to_lowercase();
    tall_area(ui).auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for field in all_fields()
            .iter()
            .filter(|field| field.name.contains(&wanted) || field.help.to_lowercase().contains(&wanted))
        {
            let (row, help) = (widgets::row(ui, 25.0, false, || field.name.clone()), field.help.replace('`', ""));
            let (name, rest) = row.rect.shrink2(vec2(8.0, 0.0)).split_left_right_at_x(row.rect.left() + 210.0);
            Line::new(ui.painter(), name).left(&field.name, STRONG, palette.text);
            let is_cut = Line::new(ui.painter(), rest)
                .right(field.kind.name(), SMALL, palette.accent)
                .left(&help, SMALL, palette.muted)
                .is_cut;
            if let Some(scene) = scene.filter(|_| row.clicked()) {
                scene.ask(Action::Search(field.name.trim_end_matches('*').to_owned()));
                ui.close();
            } else if is_cut {
                row.on_hover_text(help);
            }
        }
    });
}
