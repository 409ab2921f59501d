//! What a capture holds, and above all what was passed over and why.

use egui::{Label, Ui, vec2};

use crate::base::units::{count, duration, grouped};
use crate::gui::action::Action;
use crate::gui::frames::FrameScope;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::theme::{BODY, SMALL, STRONG, TITLE};
use crate::gui::widgets::{self, heading, styled};

const ENCRYPTED_SHOWN: usize = 12;

pub fn instead_of_calls(ui: &mut Ui, scene: &Scene<'_>) {
    let title = if scene.session.is_complete && !scene.session.is_live {
        "This capture holds no call that can be read"
    } else {
        "No call so far"
    };
    egui::ScrollArea::vertical().auto_shrink(false).content_margin(28).show(ui, |ui| {
        ui.set_max_width(ui.available_width().min(720.0));
        ui.label(styled(title, TITLE, scene.palette.text));
        show(ui, scene);
    });
}

pub fn show(ui: &mut Ui, scene: &Scene<'_>) {
    let (model, palette) = (scene.model, scene.palette);
    let wrapped =
        |ui: &mut Ui, text: &str, color| _ = ui.add(Label::new(styled(text, BODY, color)).wrap().selectable(true));
    let period = model
        .index
        .period
        .map(|(first, last)| format!(" over {}, from {}", duration(last - first), scene.clock.date_and_time(first)));
    wrapped(ui, &format!("{}{}.", count(model.index.frames.len(), "frame"), period.unwrap_or_default()), palette.muted);
    if model.index.frames_dropped > 0 {
        let frames = count(model.index.frames_dropped as usize, "older frame");
        let text = format!("Let go to keep within the bound: {frames}. Calls that began in them lack their opening.");
        wrapped(ui, &text, palette.warning);
    }
    model.index.warnings.iter().for_each(|warning| wrapped(ui, &format!("⚠ {warning}"), palette.warning));
    let skipped = model.skipped();
    ui.add_space(10.0);
    heading(ui, if skipped.is_empty() { "NO FRAME WAS SKIPPED" } else { "SKIPPED FRAMES" });
    for &(reason, frames) in skipped {
        let row = widgets::row(ui, 40.0, false, || format!("{frames} {}", reason.name()))
            .on_hover_cursor(egui::CursorIcon::PointingHand);
        let (figure, words) = row.rect.split_left_right_at_x(row.rect.left() + 76.0);
        let (upper, lower) = words.shrink2(vec2(12.0, 2.0)).split_top_bottom_at_fraction(0.5);
        Line::new(ui.painter(), figure.with_max_y(upper.bottom()).with_min_y(upper.top())).right(
            &grouped(frames),
            STRONG,
            palette.text,
        );
        Line::new(ui.painter(), upper).left(reason.name(), STRONG, palette.accent);
        Line::new(ui.painter(), lower).left(reason.explanation(), SMALL, palette.muted);
        if row.on_hover_text(format!("{} Click to list them.", reason.explanation())).clicked() {
            scene.ask(Action::ListFrames(FrameScope::Skipped(reason)));
            if ui.stack().contained_in(egui::UiKind::Modal) {
                ui.close();
            }
        }
    }
    model.guess_at_undecoded().into_iter().for_each(|guess| wrapped(ui, guess, palette.text));
    let encrypted = model.encrypted();
    if !encrypted.is_empty() {
        ui.add_space(10.0);
        heading(ui, "ENCRYPTED");
    }
    encrypted.iter().take(ENCRYPTED_SHOWN).for_each(|line| wrapped(ui, line, palette.text));
    if encrypted.len() > ENCRYPTED_SHOWN {
        wrapped(ui, &format!("and {} more", encrypted.len() - ENCRYPTED_SHOWN), palette.muted);
    }
}
