//! The menus, and the buttons for back and forward.

use egui::containers::menu::MenuButton;
use egui::{Button, Ui};

use super::action::{Action, Actions, Undo};
use super::commands::{Command, Entry, MENUS};
use super::samples::SAMPLES;
use super::scene::Scene;
use super::session::View;
use super::settings::{Settings, Theme};
use super::widgets::{self, quiet};
use crate::capture::Input;

pub fn show(ui: &mut Ui, settings: &Settings, scene: Option<&Scene<'_>>, undo: &Undo, actions: &Actions) {
    let (back, forward) = scene.map(|scene| scene.session.can_go()).unwrap_or_default();
    let is_possible = |entry: &Entry| match entry.command {
        Command::Undo => !undo.done.is_empty(),
        Command::Redo => !undo.undone.is_empty(),
        Command::ForgetDictionaries => !settings.dictionaries.is_empty(),
        Command::Follow => scene.is_some_and(|scene| scene.session.followable().is_some()),
        Command::Pause => scene.is_some_and(|scene| scene.session.is_live),
        Command::Reload => scene.is_some_and(|scene| scene.session.can_reload()),
        Command::Back => back,
        Command::Forward => forward,
        Command::Export => scene.is_some_and(|scene| !scene.model.is_empty()),
        Command::SaveAudio | Command::Play => scene.is_some_and(|scene| !scene.session.streams().is_empty()),
        _ => scene.is_some() || !entry.needs_capture,
    };
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().button_padding.x = 7.0;
    for (title, groups) in MENUS {
        MenuButton::from_button(quiet(title)).ui(ui, |ui| {
            ui.set_min_width(230.0);
            for (place, group) in groups.iter().enumerate() {
                if place > 0 {
                    ui.separator();
                }
                for entry in *group {
                    let shortcut =
                        entry.shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
                    if ui.add_enabled(is_possible(entry), Button::new(entry.title).shortcut_text(shortcut)).clicked() {
                        actions.ask(Action::Run(entry.command));
                    }
                    extras_after(ui, entry.command, settings, actions);
                }
            }
        });
    }
    if let Some(scene) = scene {
        ui.add_space(4.0);
        for (sign, name, command, is_enabled) in
            [("←", "Back", Command::Back, back), ("→", "Forward", Command::Forward, forward)]
        {
            if ui.add_enabled(is_enabled, quiet(sign)).accessible_name(name).on_hover_text(name).clicked() {
                actions.ask(Action::Run(command));
            }
        }
        ui.add_space(6.0);
        view_tabs(ui, scene);
        ui.add_space(12.0);
    }
}

/// Where tabs would leave no room for the search bar, they fold into a menu.
fn view_tabs(ui: &mut Ui, scene: &Scene<'_>) {
    const ROOM_FOR_SEARCH: f32 = 330.0;
    let current = scene.session.place.view;
    let show = |view| scene.ask(Action::Run(Command::Show(view)));
    if View::ALL.iter().map(|(_, title)| widgets::tab_width(title)).sum::<f32>() + ROOM_FOR_SEARCH
        <= ui.available_width()
    {
        View::ALL
            .into_iter()
            .filter(|&(view, title)| widgets::tab(ui, title, view == current).clicked())
            .for_each(|(view, _)| show(view));
        return;
    }
    widgets::options_menu(ui, current.title(), |ui| {
        if let Some((view, _)) =
            View::ALL.into_iter().filter(|&(view, title)| ui.radio(view == current, title).clicked()).last()
        {
            show(view);
            ui.close();
        }
    });
}

/// Entries that are lists, and so not in the table of commands.
fn extras_after(ui: &mut Ui, command: Command, settings: &Settings, actions: &Actions) {
    let submenu = |ui: &mut Ui, title: &str, inputs: Vec<(String, Input)>| {
        ui.add_enabled_ui(!inputs.is_empty(), |ui| {
            ui.menu_button(title, |ui| {
                inputs
                    .into_iter()
                    .filter(|(name, _)| ui.button(name).clicked())
                    .for_each(|(_, input)| actions.ask(Action::Open(vec![input])));
            })
        });
    };
    match command {
        Command::OpenPath => {
            submenu(
                ui,
                "Recent",
                settings.recent_files.iter().map(|path| (path.clone(), Input::Path(path.into()))).collect(),
            );
            submenu(ui, "Samples", SAMPLES.iter().map(|sample| (sample.title.to_owned(), sample.input())).collect());
        }
        Command::ToggleTheme if settings.theme != Theme::System && ui.button("Follow the system's theme").clicked() => {
            actions.set(|settings| settings.theme = Theme::System);
        }
        _ => {}
    }
}
