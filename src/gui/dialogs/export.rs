//! Asks what to export, of which calls, and whether to anonymise it.

use egui::{Button, Ui, vec2};

use super::{Dialog, Purpose, confirm_beside};
use crate::base::units::count;
use crate::export::Side;
use crate::export::table::Table;
use crate::gui::action::Action;
use crate::gui::order::{Order, Picture, What, Which};
use crate::gui::scene::Scene;
use crate::gui::theme::SMALL;
use crate::gui::widgets::{heading, styled};

#[rustfmt::skip]
const GROUPS: [(&str, &[What]); 3] = [
    ("FILES", &[
        What::Capture, What::Report, What::Database, What::Audio,
        What::Scenario(Side::Caller), What::Scenario(Side::Callee),
    ]),
    ("DRAWINGS", &[
        What::Picture(Picture::Ladder), What::Picture(Picture::Graph), What::Picture(Picture::Outline),
        What::Picture(Picture::Tree), What::Picture(Picture::Media), What::Picture(Picture::Overview),
    ]),
    ("TABLES", &[
        What::CallList, What::Table(Table::Calls), What::Table(Table::Records), What::Table(Table::Messages),
        What::Table(Table::Links), What::Table(Table::Streams),
    ]),
];

pub fn show(ui: &mut Ui, order: &mut Order, scene: &Scene<'_>) {
    let (palette, place) = (scene.palette, &scene.session.place);
    ui.columns(GROUPS.len(), |columns| {
        for (ui, (title, choices)) in columns.iter_mut().zip(GROUPS) {
            heading(ui, title);
            choices.iter().for_each(|&what| _ = ui.radio_value(&mut order.what, what, what.title()));
        }
    });
    let endings = order.what.extensions().join(", .");
    ui.add(egui::Label::new(styled(&format!("{} As .{endings}", help(order.what)), SMALL, palette.muted)).truncate());
    ui.separator();
    ui.horizontal_wrapped(|ui| {
        let selected = match (&place.calls[..], place.stream) {
            ([], Some(_)) => "The selected stream".to_owned(),
            ([] | [_], _) => "The selected call".to_owned(),
            (calls, _) => format!("The {}", count(calls.len(), "selected call")),
        };
        let choices =
            [(Which::Selected, &*selected), (Which::Listed, "What the list shows"), (Which::All, "The whole capture")];
        for (which, title) in choices {
            ui.radio_value(&mut order.which, which, title);
            ui.add_space(12.0);
        }
    });
    ui.checkbox(&mut order.anonymise, "Anonymise");
    let obstacle = obstacle(*order, scene);
    let (words, color) = match obstacle {
        Some(obstacle) => (obstacle, palette.warning),
        None if !scene.session.is_complete => {
            ("The capture is still being read, so calls may be incomplete.", palette.warning)
        }
        None if order.anonymise => {
            ("Pseudonyms replace identities; credentials, voice, your names and notes stay out.", palette.muted)
        }
        None => ("Numbers, addresses and credentials stay as they were captured.", palette.muted),
    };
    ui.add(egui::Label::new(styled(words, SMALL, color)).truncate());
    let copy = |ui: &mut Ui| {
        let button = Button::new("Copy").min_size(vec2(76.0, 28.0));
        let response = ui.add_enabled(obstacle.is_none() && order.what.can_be_copied(), button);
        if response.on_hover_text("To the clipboard").clicked() {
            scene.ask(Action::CopyExport(*order));
            ui.close();
        }
    };
    if confirm_beside(ui, "Save…", obstacle.is_none(), copy) {
        let name = order.file_name(scene.session);
        scene.ask(Action::Show(Dialog::choose(ui.ctx(), Purpose::Export(*order), scene.settings, &name)));
        ui.close();
    }
}

fn help(what: What) -> &'static str {
    match what {
        What::Capture => "The original frames, with their fragments, segments and media.",
        What::Report => "Verdict, clickable ladder, graph and charts in one file.",
        What::Database => "The tables calls, records, messages, links and streams.",
        What::Scenario(_) => "A scenario for one side of the leg of the selected message.",
        What::Audio => "The caller on the left, and the callee on the right.",
        What::Picture(_) => "With the choices that you made in its view.",
        What::CallList => "With the columns and the order that the list has.",
        What::Table(_) => "With the fields that the command of that name prints.",
    }
}

fn obstacle(order: Order, scene: &Scene<'_>) -> Option<&'static str> {
    let (place, is_selected) = (&scene.session.place, order.which == Which::Selected);
    let has_media =
        if is_selected { !scene.session.streams().is_empty() } else { !scene.model.media.streams.is_empty() };
    let has_calls = if is_selected { !place.calls.is_empty() } else { !scene.model.calls.is_empty() };
    match order.what {
        _ if !has_calls && !has_media => Some("There is nothing to export. Select a call, or choose the list."),
        What::Audio if order.anonymise => Some("Anonymised audio would be silence."),
        What::Audio | What::Scenario(_) if !is_selected || place.calls.len() > 1 => {
            Some("This takes one selected call.")
        }
        What::Audio | What::Picture(Picture::Media) | What::Table(Table::Streams) => {
            (!has_media).then_some("There is no media to export.")
        }
        What::Capture | What::Report | What::Database => None,
        _ => (!has_calls).then_some("There is no signalling to export."),
    }
}
