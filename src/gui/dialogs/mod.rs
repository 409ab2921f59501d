//! Dialogs. One is open at a time.

mod contents;
mod export;
mod help;
mod path;
mod purpose;
mod system;

pub use contents::instead_of_calls;
pub use purpose::Purpose;

use egui::{Button, Context, Id, Key, Modal, Ui};

use super::action::{Action, Actions};
use super::commands::Command;
use super::frames::FrameScope;
use super::order::Order;
use super::scene::Scene;
use super::settings::Settings;
use super::theme::{self, SMALL, STRONG, TITLE};
use super::widgets::{self, styled};
use crate::base::units::grouped;
use crate::capture::FrameId;
use crate::findings::Thresholds;

pub enum Dialog {
    /// The system's own file dialog is open.
    System(system::SystemDialog),
    Path(path::PathDialog),
    Rename {
        key: String,
        name: String,
    },
    GoToFrame(String),
    Thresholds(Thresholds),
    TransferNumbers(String),
    Export(Order),
    Note(crate::model::Noted, String),
    /// With what the user had asked for.
    Unsaved(Option<Box<Action>>),
    Details,
    Keys,
    Fields(String),
}

impl Dialog {
    /// Asks for a file with the system's dialog, or with our own where there is none.
    pub fn choose(ctx: &Context, purpose: Purpose, settings: &Settings, name: &str) -> Dialog {
        Dialog::System(system::SystemDialog::open(ctx, path::PathDialog::new(purpose, settings, name)))
    }

    pub fn type_path(purpose: Purpose, settings: &Settings, name: &str) -> Dialog {
        Dialog::Path(path::PathDialog::new(purpose, settings, name))
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ctx: &Context, scene: Option<&Scene<'_>>, actions: &Actions) -> bool {
        let (title, width) = match self {
            Dialog::System(dialog) => return dialog.poll(ctx, actions),
            Dialog::Path(dialog) => (dialog.purpose.title().to_owned(), 620.0),
            Dialog::Rename { key, .. } => (format!("Name for {key}"), 380.0),
            Dialog::GoToFrame(_) => ("Go to frame".to_owned(), 320.0),
            Dialog::TransferNumbers(_) => ("SRVCC transfer numbers".to_owned(), 440.0),
            Dialog::Export(_) => ("Export".to_owned(), 540.0),
            Dialog::Thresholds(_) => ("Thresholds of findings".to_owned(), 560.0),
            Dialog::Note(..) => ("Your note".to_owned(), 480.0),
            Dialog::Unsaved(_) => ("Save the investigation?".to_owned(), 420.0),
            Dialog::Details => ("What the capture holds".to_owned(), 680.0),
            Dialog::Keys => ("Keyboard".to_owned(), 760.0),
            Dialog::Fields(_) => ("Filter fields".to_owned(), 760.0),
        };
        let palette = theme::palette_of(ctx.theme());
        let frame = egui::Frame::window(&ctx.global_style()).inner_margin(20);
        let response = Modal::new(Id::unique(&title)).frame(frame).show(ctx, |ui| {
            ui.set_width(f32::min(width, ctx.content_rect().width() - 70.0));
            ui.horizontal(|ui| {
                ui.label(styled(&title, TITLE, palette.text));
                widgets::at_right(ui, |ui| {
                    _ = ui.add(widgets::quiet("×")).accessible_name("Close").clicked().then(|| ui.close())
                });
            });
            ui.add_space(6.0);
            self.contents(ui, scene, actions);
        });
        !response.should_close()
    }

    fn contents(&mut self, ui: &mut Ui, scene: Option<&Scene<'_>>, actions: &Actions) {
        match (self, scene) {
            (Dialog::Path(dialog), _) => dialog.show(ui, actions),
            (Dialog::Export(order), Some(scene)) => export::show(ui, order, scene),
            (Dialog::Note(noted, text), _) => super::casework::edit_note(ui, *noted, text, actions),
            (Dialog::Unsaved(then), _) => super::casework::ask_about_unsaved(ui, then, actions),
            (Dialog::Keys, _) => help::keys(ui),
            (Dialog::Fields(typed), _) => help::fields(ui, typed, scene),
            (Dialog::Details, Some(scene)) => _ = tall_area(ui).show(ui, |ui| contents::show(ui, scene)),
            (Dialog::Rename { key, name }, _) => {
                if ask_for_line(
                    ui,
                    name,
                    "Name",
                    "It is remembered for every capture. Leave it empty to forget it.",
                    true,
                ) {
                    let (key, name) = (key.clone(), name.clone());
                    actions.edit(move |edits| edits.names.set(key, &name));
                }
            }
            (Dialog::GoToFrame(typed), Some(scene)) => {
                let frames = scene.model.index.frames.len();
                let frame = |typed: &str| FrameId::from_number(typed.trim().replace(',', "").parse().ok()?, frames);
                let is_valid = frame(typed).is_some();
                if ask_for_line(ui, typed, "Frame number", &format!("From 1 to {}", grouped(frames)), is_valid) {
                    actions.ask(Action::ListFrames(FrameScope::All));
                    frame(typed).into_iter().for_each(|frame| actions.ask(Action::SelectFrame(frame)));
                }
            }
            (Dialog::Thresholds(thresholds), _) => {
                super::findings::edit_thresholds(ui, thresholds);
                if confirm(ui, "OK", true) {
                    let thresholds = *thresholds;
                    actions.set(move |settings| settings.thresholds = thresholds);
                    ui.close();
                }
            }
            (Dialog::TransferNumbers(typed), _) => {
                let help = "Your network's STN-SR numbers, parted by commas. A transfer INVITE to one of them is complete at its 200.";
                if ask_for_line(ui, typed, "Numbers", help, true) {
                    let numbers = typed
                        .split([',', ';'])
                        .map(str::trim)
                        .filter(|number| !number.is_empty())
                        .map(str::to_owned)
                        .collect();
                    actions.set(|settings| settings.transfer_numbers = numbers);
                    actions.ask(Action::Run(Command::Reload));
                }
            }
            _ => ui.close(),
        }
    }
}

/// Returns whether the line was confirmed, which also closes the dialog.
fn ask_for_line(ui: &mut Ui, text: &mut String, name: &str, help: &str, is_valid: bool) -> bool {
    focused_field(ui, text, name, "");
    ui.label(styled(help, SMALL, theme::palette(ui).muted));
    confirm(ui, "OK", is_valid).then(|| ui.close()).is_some()
}

/// A text field that has the focus unless something else has taken it.
fn focused_field(ui: &mut Ui, text: &mut String, name: &str, hint: &str) -> egui::Response {
    let response = widgets::text_field(ui, text, name, hint);
    if ui.memory(|memory| memory.focused().is_none()) {
        response.request_focus();
    }
    response
}

/// The closing row of buttons. Enter presses the main one.
fn confirm(ui: &mut Ui, title: &str, is_enabled: bool) -> bool {
    confirm_beside(ui, title, is_enabled, |_| {})
}

/// With further buttons next to the main one.
fn confirm_beside(ui: &mut Ui, title: &str, is_enabled: bool, others: impl FnOnce(&mut Ui)) -> bool {
    let (palette, mut is_confirmed) = (theme::palette(ui), false);
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        widgets::at_right(ui, |ui| {
            let main = Button::new(styled(title, STRONG, palette.surface))
                .fill(palette.accent)
                .min_size(egui::vec2(76.0, 28.0));
            let is_clicked = ui.add_enabled(is_enabled, main).clicked();
            others(ui);
            if ui.add(Button::new("Cancel").min_size(egui::vec2(76.0, 28.0))).clicked() || ui.should_close() {
                ui.close();
            } else {
                is_confirmed = is_clicked || (is_enabled && ui.input(|input| input.key_pressed(Key::Enter)));
            }
        });
    });
    is_confirmed
}

fn tall_area(ui: &Ui) -> egui::ScrollArea {
    let height = (ui.ctx().content_rect().height() - 200.0).clamp(120.0, 620.0);
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink([false, true])
}
