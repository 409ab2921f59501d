//! What shows and steers live input: a part of the status bar, and the page before the first frame.

use std::time::Duration;

use egui::{Sense, Ui, vec2};

use super::Live;
use crate::base::units::count;
use crate::gui::action::{Action, Actions};
use crate::gui::commands::Command;
use crate::gui::scene::Scene;
use crate::gui::theme::{self, SMALL};
use crate::gui::widgets::{nothing, quiet, styled};

const BOUNDS_MB: [u32; 5] = [10, 50, 250, 1000, 4000];

/// From right to left.
pub fn show(ui: &mut Ui, live: &Live, scene: Option<&Scene<'_>>, actions: &Actions) {
    let (palette, scene) = (theme::palette(ui), scene.filter(|_| live.has_published));
    ui.spacing_mut().item_spacing.x = 2.0;
    let link = |text: &str| quiet(styled(text, SMALL, palette.accent)).small();
    let button = |ui: &mut Ui, text: &str, help: &str, command| {
        if ui.add(link(text)).on_hover_text(help).clicked() {
            actions.ask(Action::Run(command));
        }
    };
    button(ui, "Stop", "Take no more input. What has come stays open.", Command::CancelLoading);
    if scene.is_some() {
        button(ui, "Save…", "Save all the frames that are shown as a capture", Command::SaveCapture);
        let help = "While the window is paused, input is still recorded";
        button(ui, if live.is_paused { "Resume" } else { "Pause" }, help, Command::Pause);
    }
    let title = format!("Keep {}", size(live.keep_mb()));
    let (response, _) = egui::containers::menu::MenuButton::from_button(link(&title)).ui(ui, |ui| {
        for megabytes in BOUNDS_MB {
            if ui.radio(megabytes == live.keep_mb(), size(megabytes)).clicked() {
                actions.ask(Action::Keep { megabytes });
                ui.close();
            }
        }
    });
    response.on_hover_text("Beyond this, the oldest quarter of the frames is let go");
    ui.add_space(6.0);
    let (state, color) = match scene {
        None => (format!("Waiting for frames: {}", live.start.inputs[0].short_name()), palette.muted),
        Some(scene) if live.is_paused => {
            ui.ctx().request_repaint_after(Duration::from_millis(500));
            (format!("Paused, {} since", count(live.frames_beyond(scene.model) as usize, "frame")), palette.warning)
        }
        Some(_) => ("Live".to_owned(), palette.good),
    };
    ui.label(styled(&state, SMALL, color));
    let (dot, _) = ui.allocate_exact_size(vec2(12.0, 12.0), Sense::hover());
    ui.painter().circle_filled(dot.center(), 3.5, color);
    ui.add_space(10.0);
}

pub fn waiting(ui: &mut Ui, live: &Live) {
    let input = &live.start.inputs[0];
    let advice = if input.is_pipe() {
        "tcpdump holds frames back unless it is given -U."
    } else {
        "Calls appear here as soon as frames are written there."
    };
    ui.add_space(ui.available_height() * 0.35);
    nothing(ui, &format!("No frames yet from {}", input.name()), advice);
}

fn size(megabytes: u32) -> String {
    if megabytes.is_multiple_of(1000) { format!("{} GB", megabytes / 1000) } else { format!("{megabytes} MB") }
}
