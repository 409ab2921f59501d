//! The Media view's controls: the buffer, zoom, and listening.

use egui::{Frame, Margin, Slider, Ui};

use super::MediaView;
use crate::base::time::Span;
use crate::draw::media::Tracks;
use crate::gui::action::Action;
use crate::gui::commands::Command;
use crate::gui::scene::Scene;
use crate::gui::session::Listening;
use crate::gui::theme::BODY;
use crate::gui::widgets::{at_right, heading, options_menu, quiet, styled, switch};
use crate::media::MediaKind;

impl MediaView {
    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        let Some(tracks) = &self.shown else { return };
        if ui.add(quiet("Export…")).on_hover_text("The charts as PNG, SVG or PDF").clicked() {
            scene.ask(Action::Run(Command::Export));
        }
        options_menu(ui, "Show", |ui| {
            ui.set_max_width(280.0);
            if switch(ui, scene.settings.other_scores, "Other scores") {
                scene.actions.set(|settings| settings.other_scores ^= true);
            }
            ui.weak("The E-model is for comparing with other tools. The window formula was published with the loss categories; it is far from PESQ, so base no verdict on it.");
        });
        if tracks.streams().any(|(stream, _)| stream.kind() == MediaKind::Audio) {
            options_menu(ui, "Audio", |ui| audio_menu(ui, scene, tracks));
            if ui
                .add(quiet(styled("▶ Play", BODY, scene.palette.accent)))
                .on_hover_text("In the system's player. Choose what to hear under Audio.")
                .clicked()
            {
                scene.ask(Action::Run(Command::Play));
            }
        }
    }

    pub(super) fn controls(&mut self, ui: &mut Ui, scene: &Scene<'_>, tracks: &Tracks) {
        Frame::new().inner_margin(Margin { left: 16, right: 10, top: 4, bottom: 0 }).show(ui, |ui| {
            ui.horizontal(|ui| {
                let mut millis = (scene.session.buffer.seconds() * 1e3).round() as i64;
                let label = ui.label("Buffer").on_hover_text(
                    "The receiver's jitter buffer. A packet that misses it is as lost as one that never comes.",
                );
                ui.spacing_mut().slider_width = (ui.available_width() - 230.0).clamp(60.0, 260.0);
                let slider =
                    ui.add(Slider::new(&mut millis, 20..=600).step_by(10.0).suffix(" ms")).labelled_by(label.id);
                if slider.changed() {
                    scene.ask(Action::SetBuffer(Span::from_millis(millis)));
                }
                at_right(ui, |ui| {
                    ui.spacing_mut().item_spacing.x = 0.0;
                    let help = "Ctrl with the wheel zooms, dragging pans, and a double click shows all";
                    for (sign, name, factor) in
                        [("All", "Show all", f64::INFINITY), ("+", "Zoom in", 0.5), ("−", "Zoom out", 2.0)]
                    {
                        if ui.add(quiet(sign)).accessible_name(name).on_hover_text(help).clicked() {
                            if factor.is_finite() {
                                self.zoom(tracks, factor, None)
                            } else {
                                self.times = Some(tracks.whole.clone())
                            }
                        }
                    }
                });
            });
        });
    }
}

fn audio_menu(ui: &mut Ui, scene: &Scene<'_>, tracks: &Tracks) {
    let listening = scene.session.listening;
    heading(ui, "WHAT");
    if ui.radio(!listening.selected_only, "Both directions, the caller on the left").clicked() {
        scene.ask(Action::Listen(Listening { selected_only: false, ..listening }));
    }
    for (stream, title) in tracks.streams().filter(|(stream, _)| stream.kind() == MediaKind::Audio) {
        if ui
            .radio(
                listening.selected_only && scene.session.place.stream == Some(stream.id),
                format!("{title}, stream {}", stream.id),
            )
            .clicked()
        {
            scene.ask(Action::SelectStream(stream.id));
            scene.ask(Action::Listen(Listening { selected_only: true, ..listening }));
        }
    }
    heading(ui, "HOW");
    for (as_played, title) in
        [(true, "As the buffer would play it"), (false, "As captured, with late and early packets")]
    {
        if ui.radio(listening.as_played == as_played, title).clicked() {
            scene.ask(Action::Listen(Listening { as_played, ..listening }));
        }
    }
    ui.separator();
    if ui.button("Save as WAV…").clicked() {
        scene.ask(Action::Run(Command::SaveAudio));
        ui.close();
    }
}
