//! Writing a note, and the question about unsaved work.

use egui::{Button, Key, Modifiers, TextEdit, Ui, vec2};

use crate::gui::action::{Action, Actions};
use crate::gui::dialogs::Dialog;
use crate::gui::scene::Scene;
use crate::gui::theme::{self, SMALL, STRONG};
use crate::gui::widgets::{at_right, field_frame, styled};
use crate::model::Noted;

/// The entry of a context menu.
pub fn note_entry(ui: &mut Ui, scene: &Scene<'_>, noted: Noted) {
    let text = scene.session.notes.get(noted);
    if ui
        .add_enabled(
            scene.session.is_complete,
            Button::new(if text.is_some() { "Edit the note…" } else { "Add a note…" }),
        )
        .clicked()
    {
        scene.ask(Action::Show(Dialog::Note(noted, text.unwrap_or_default().to_owned())));
    }
}

pub fn edit_note(ui: &mut Ui, noted: Noted, text: &mut String, actions: &Actions) {
    let palette = theme::palette(ui);
    let is_confirmed = ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Enter));
    let field =
        TextEdit::multiline(text).frame(field_frame(ui, palette.guide)).desired_width(f32::INFINITY).desired_rows(5);
    let response =
        egui::ScrollArea::vertical().max_height(240.0).show(ui, |ui| ui.add(field).accessible_name("Note")).inner;
    if ui.memory(|memory| memory.focused().is_none()) {
        response.request_focus();
    }
    ui.label(styled(
        "It shows in ladders and reports, and is saved with the investigation. Ctrl+Enter confirms.",
        SMALL,
        palette.muted,
    ));
    if buttons(ui, &["OK", "Cancel"]) == Some(0) || is_confirmed {
        let text = text.clone();
        actions.edit(move |edits| edits.notes.set(noted, &text));
        ui.close();
    }
}

/// `then` is what the user had asked for.
pub fn ask_about_unsaved(ui: &mut Ui, then: &mut Option<Box<Action>>, actions: &Actions) {
    ui.label("This investigation has changes that are not saved.");
    match buttons(ui, &["Save", "Cancel", "Discard"])
        .filter(|&choice| choice != 1)
        .and_then(|choice| Some((choice, then.take()?)))
    {
        Some((0, then)) => actions.ask(Action::SaveWork(then)),
        Some((_, then)) => actions.ask(Action::DiscardWork(then)),
        None => {}
    }
}

/// From the right, the main one first. Each closes the dialog.
fn buttons(ui: &mut Ui, titles: &[&str]) -> Option<usize> {
    let (palette, mut chosen) = (theme::palette(ui), None);
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        at_right(ui, |ui| {
            for (place, &title) in titles.iter().enumerate() {
                let button = if place == 0 {
                    Button::new(styled(title, STRONG, palette.surface)).fill(palette.accent)
                } else {
                    Button::new(title)
                };
                chosen = chosen.or(ui.add(button.min_size(vec2(76.0, 28.0))).clicked().then_some(place));
            }
        });
    });
    chosen.inspect(|_| ui.close())
}
