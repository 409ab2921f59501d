//! A message as it was sent, with highlighting.

use egui::text::LayoutJob;
use egui::{Margin, ScrollArea, TextFormat, Ui};

use super::field_menu;
use super::subject::{Subject, TextLine};
use crate::draw::{Color, Palette};
use crate::gui::scene::Scene;
use crate::gui::session::Pane;
use crate::gui::theme::mono;
use crate::gui::widgets;

pub const LINE_HEIGHT: f32 = 16.0;

pub fn show(ui: &mut Ui, scene: &Scene<'_>, subject: &Subject, lines: &[TextLine]) {
    scrolled(ui, scene, ("text", subject.key.message), |ui| {
        for (place, line) in lines.iter().enumerate() {
            let job = highlighted(line, place == 0, scene.palette);
            let response = widgets::message_line(ui, job);
            let Some(item) = &line.item else { continue };
            response.context_menu(|ui| field_menu(ui, scene, item));
            item.help.into_iter().for_each(|help| _ = response.clone().on_hover_text(help));
        }
    });
}

/// An area for lines of text, which the arrow keys scroll.
pub fn scrolled(
    ui: &mut Ui,
    scene: &Scene<'_>,
    id: impl std::hash::Hash + std::fmt::Debug,
    contents: impl FnOnce(&mut Ui),
) {
    ScrollArea::vertical()
        .id_salt(id)
        .auto_shrink(false)
        .content_margin(Margin { left: 14, right: 12, top: 10, bottom: 10 })
        .show(ui, |ui| {
            let rows = scene.keys_for(Pane::Inspector).rows.clamp(-10_000, 10_000);
            if rows != 0 {
                ui.scroll_with_delta(egui::vec2(0.0, -2.0 * LINE_HEIGHT * rows as f32));
            }
            ui.spacing_mut().item_spacing.y = 2.0;
            contents(ui);
        });
}

pub fn format(color: Color) -> TextFormat {
    TextFormat { line_height: Some(LINE_HEIGHT), ..TextFormat::simple(mono(), color.into()) }
}

/// Names stand out, and parameters step back.
fn highlighted(line: &TextLine, is_first: bool, palette: &Palette) -> LayoutJob {
    let (text, mut job) = (line.text.as_str(), LayoutJob::default());
    let mut add = |text: &str, color: Color| {
        let background = if line.has_problem {
            palette.warning.on(palette.surface, 0.16).into()
        } else {
            egui::Color32::TRANSPARENT
        };
        job.append(text, 0.0, TextFormat { background, ..format(color) });
    };
    let name_len = text
        .find(|c: char| !c.is_alphanumeric() && !"-_. ".contains(c))
        .filter(|&at| at > 0 && text[at..].starts_with([':', '=']));
    match name_len.filter(|_| !is_first) {
        None => add(if text.is_empty() { " " } else { text }, if is_first { palette.series(2) } else { palette.text }),
        Some(len) => {
            let (name, value) = text.split_at(len + 1);
            add(name, if name.ends_with(':') { palette.accent } else { palette.good });
            let after_address = value.rfind('>').filter(|_| !value.contains("\"<")).unwrap_or(0);
            let (main, parameters) =
                value.split_at(value[after_address..].find(';').map_or(value.len(), |at| after_address + at));
            add(main, palette.text);
            add(parameters, palette.muted);
        }
    }
    job
}
