//! The status bar, and the banner for trouble.

use std::time::Duration;

use egui::{Label, Panel, ProgressBar, Ui};

use super::action::{Action, Actions, Notice};
use super::commands::Command;
use super::live::{self, Live};
use super::loading::Loading;
use super::scene::Scene;
use super::theme::{self, BODY, SMALL};
use super::widgets::{at_right, quiet, styled};
use crate::base::units::count;

pub fn show(
    ui: &mut Ui,
    scene: Option<&Scene<'_>>,
    loading: Option<&Loading>,
    live: Option<&Live>,
    notice: Option<&Notice>,
    actions: &Actions,
) {
    let palette = theme::palette(ui);
    ui.spacing_mut().interact_size.y = 20.0;
    ui.horizontal(|ui| {
        at_right(ui, |ui| {
            if let Some(loading) = loading {
                progress(ui, loading, actions);
            } else if let Some(live) = live {
                live::controls(ui, live, scene, actions);
            }
            if let Some(Notice::Done(text)) = notice.filter(|_| loading.is_none()) {
                ui.label(styled(&format!("✓ {text}"), SMALL, palette.good));
            }
            if let Some(scene) = scene {
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| contents(ui, scene));
            }
        });
    });
}

fn contents(ui: &mut Ui, scene: &Scene<'_>) {
    let (model, palette) = (scene.model, scene.palette);
    ui.spacing_mut().item_spacing.x = 14.0;
    let names: Vec<String> = scene.session.inputs.iter().map(|input| input.name()).collect();
    ui.label(styled(&crate::base::text::shorten(&scene.session.title(), 60), SMALL, palette.text))
        .on_hover_text(names.join("\n"));
    let skipped = |encrypted: bool| {
        model.skipped().iter().filter(|(reason, _)| reason.is_encrypted() == encrypted).map(|(_, frames)| frames).sum()
    };
    let figures = [
        (model.index.frames.len(), "frame"),
        (model.message_count(), "message"),
        (model.calls.len(), "conversation"),
        (model.media.streams.len(), "stream"),
    ];
    let figures: Vec<String> =
        figures.iter().filter(|figure| figure.0 > 0).map(|&(number, noun)| count(number, noun)).collect();
    ui.add(Label::new(styled(&figures.join(" · "), SMALL, palette.muted)).truncate());
    if model.media.buffer != crate::media::DEFAULT_BUFFER {
        ui.label(styled(&format!("buffer {:.0} ms", model.media.buffer.seconds() * 1e3), SMALL, palette.warning));
    }
    for (number, noun, ending, color) in [
        (skipped(false), "frame", " skipped (why?)", palette.accent),
        (skipped(true), "frame", " encrypted (why?)", palette.accent),
        (model.index.frames_dropped as usize, "older frame", " let go", palette.warning),
        (model.index.warnings.len(), "warning", "", palette.warning),
    ] {
        let text = count(number, noun) + ending;
        if number > 0 && SMALL.width(&text) < ui.available_width() && ui.link(styled(&text, SMALL, color)).clicked() {
            scene.ask(Action::Run(Command::Details));
        }
    }
}

fn progress(ui: &mut Ui, loading: &Loading, actions: &Actions) {
    ui.ctx().request_repaint_after(Duration::from_millis(120));
    let palette = theme::palette(ui);
    if ui.add(quiet(styled("Cancel", SMALL, palette.accent)).small()).clicked() {
        actions.ask(Action::Run(Command::CancelLoading));
    }
    if let Some(share) = loading.progress() {
        ui.add(ProgressBar::new(share).desired_width(160.0).desired_height(6.0).fill(palette.accent.into()))
            .accessible_name("Reading");
    }
    let share = loading.progress().map_or("…".to_owned(), |share| format!(", {:.0} %", share * 100.0));
    ui.label(styled(&format!("Reading{share}"), SMALL, palette.muted));
}

pub fn banner(ui: &mut Ui, text: &str, actions: &Actions) {
    let palette = theme::palette(ui);
    Panel::top("trouble").frame(theme::bar(palette, 6).fill(palette.warning.on(palette.surface, 0.13).into())).show(
        ui,
        |ui| {
            ui.horizontal(|ui| {
                ui.label(styled("⚠", BODY, palette.warning));
                ui.scope(|ui| {
                    ui.set_max_width(ui.available_width() - 90.0);
                    ui.add(Label::new(styled(text, BODY, palette.text)).wrap().selectable(true));
                });
                at_right(ui, |ui| {
                    if ui.add(quiet("Dismiss")).clicked() {
                        actions.ask(Action::Tell(None));
                    }
                });
            });
        },
    );
}
