//! The ladder's switches.

use std::collections::BTreeSet;

use egui::Ui;

use super::{Built, LadderView};
use crate::base::units::count;
use crate::draw::TimeMode;
use crate::draw::ladder::{Colouring, Ladder, Options};
use crate::gui::action::Action;
use crate::gui::commands::Command;
use crate::gui::scene::Scene;
use crate::gui::widgets::{heading, options_menu, quiet, switch};

impl LadderView {
    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        if scene.session.place.calls.is_empty() {
            return;
        }
        if ui.add(quiet("Export…")).on_hover_text("As PNG, SVG, PDF, text, Mermaid or PlantUML").clicked() {
            scene.ask(Action::Run(Command::Export));
        }
        options_menu(ui, "Show", |ui| {
            ui.set_min_width(250.0);
            egui::ScrollArea::vertical()
                .max_height(480.0)
                .content_margin(egui::Margin { right: 12, ..egui::Margin::ZERO })
                .show(ui, |ui| {
                    switches(ui, scene);
                    if let Some(Ok(built)) = self.shown.as_deref() {
                        parts(ui, scene, built);
                    }
                });
        });
        options_menu(ui, "Time", |ui| {
            for mode in
                TimeMode::ALL.into_iter().filter(|&mode| ui.radio(scene.settings.time == mode, mode.title()).clicked())
            {
                scene.actions.set(move |settings| settings.time = mode);
            }
        });
    }
}

fn switches(ui: &mut Ui, scene: &Scene<'_>) {
    let options = &scene.session.ladder;
    if switch(ui, options.unfold, "Retransmissions and duplicates") {
        scene.actions.edit(|edits| edits.ladder.unfold ^= true);
    }
    if switch(ui, options.keep_alives, "Keep-alives") {
        scene.actions.edit(|edits| edits.ladder.keep_alives ^= true);
    }
    if switch(ui, !options.hide_media, "Media and key presses") {
        scene.actions.edit(|edits| edits.ladder.hide_media ^= true);
    }
    ui.separator();
    heading(ui, "COLOUR BY");
    ui.horizontal(|ui| {
        for (colouring, title) in [(Colouring::Leg, "Leg"), (Colouring::Protocol, "Protocol")] {
            if ui.radio(scene.settings.colouring == colouring, title).clicked() {
                scene.actions.set(move |settings| settings.colouring = colouring);
            }
        }
    });
}

fn parts(ui: &mut Ui, scene: &Scene<'_>, Built { ladder, cast }: &Built) {
    const LEGS_LISTED: usize = 60;
    let (options, model, names) = (&scene.session.ladder, cast.model(), cast.names());
    ui.separator();
    heading(ui, "PROTOCOLS");
    for protocol in ladder.legs.iter().map(|&leg| model.record(leg).protocol).collect::<BTreeSet<_>>() {
        if switch(ui, !options.hidden_protocols.contains(&protocol), protocol.title()) {
            scene.actions.edit(move |edits| toggle(&mut edits.ladder.hidden_protocols, protocol));
        }
    }
    heading(ui, "LEGS");
    for (place, record) in ladder.legs.iter().map(|&leg| model.record(leg)).enumerate().take(LEGS_LISTED) {
        let [from, to] = [record.from, record.to].map(|node| cast.title_of(node));
        let Some(&first) = record.messages.first() else { continue };
        let mut is_shown = !options.hidden_legs.contains(&first);
        let swatch = egui::RichText::new("●").color(scene.palette.series(place));
        if ui.checkbox(&mut is_shown, (swatch, format!("{from} → {to}"))).clicked() {
            scene.actions.edit(move |edits| toggle(&mut edits.ladder.hidden_legs, first));
        }
    }
    if !options.arrangement.hidden.is_empty() {
        heading(ui, "HIDDEN LIFELINES");
    }
    for key in options
        .arrangement
        .hidden
        .iter()
        .filter(|key| switch(ui, false, names.get(key).unwrap_or(key)))
        .cloned()
        .collect::<Vec<_>>()
    {
        scene.actions.edit(move |edits| toggle(&mut edits.ladder.arrangement.hidden, key));
    }
    ui.separator();
    if ui.add_enabled(*options != Options::default(), egui::Button::new("Reset the ladder")).clicked() {
        scene.actions.edit(|edits| edits.ladder = Options::default());
    }
}

pub fn toggle<T: Ord>(set: &mut BTreeSet<T>, value: T) {
    if !set.remove(&value) {
        set.insert(value);
    }
}

/// A ladder never passes for complete when it is not.
pub fn left_out(ladder: &Ladder) -> Option<String> {
    match (ladder.left_out.switched_off, ladder.left_out.keep_alives) {
        (0, 0) => None,
        (0, keep_alives) => Some(format!("{} hidden", count(keep_alives, "keep-alive"))),
        (off, keep_alives) => Some(format!("{} hidden", count(off + keep_alives, "message"))),
    }
}
