//! The inspector: the selected message as text, as layers, as bytes, and as changes from the hop before.

mod changes;
mod hex;
mod subject;
mod text;
mod tree;

use std::io;

use egui::{Frame, Label, Margin, Panel, Ui};
use serde::{Deserialize, Serialize};

use super::action::Action;
use super::derived::Derived;
use super::scene::Scene;
use super::session::Pane;
use super::theme::{self, BODY, SMALL};
use super::widgets::{self, Watch, styled};
use crate::base::layer::Item;
use crate::base::text::shorten;
use crate::draw::Font;
use crate::query::{Field, Filter};
use subject::{Key, Subject};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tab {
    #[default]
    Message,
    Layers,
    Bytes,
    Changes,
}

#[derive(Default)]
pub struct Inspector {
    subject: Derived<Key, io::Result<Subject>>,
    shown: Watch<(Option<crate::index::MessageId>, crate::capture::FrameId)>,
    tree: tree::Tree,
    hex: hex::Hex,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let (session, tab) = (scene.session, scene.settings.inspector_tab);
        widgets::bar(ui, |ui| {
            for (other, title) in
                [(Tab::Message, "Message"), (Tab::Layers, "Layers"), (Tab::Bytes, "Bytes"), (Tab::Changes, "Changes")]
            {
                if widgets::tab(ui, title, other == tab).clicked() {
                    scene.actions.set(move |settings| settings.inspector_tab = other);
                }
            }
        });
        let Some(frame) = session.place.frame else {
            return widgets::nothing(ui, "Nothing is selected", "Choose a message or a frame.");
        };
        let key = Key { generation: session.generation, frame, message: session.place.message, pinned: session.pinned };
        let subject = self.subject.get(ui.ctx(), key, |&key| {
            let model = session.columns.model.clone();
            move || Subject::read(&model, key)
        });
        let subject = match subject.as_deref() {
            None => return,
            Some(Err(error)) => return widgets::unreadable(ui, error),
            Some(Ok(subject)) => subject,
        };
        if self.shown.changed((subject.key.message, subject.key.frame)) {
            self.tree.selected = None;
        }
        heading(ui, scene, subject);
        ui.painter().rect_filled(ui.available_rect_before_wrap(), 0.0, scene.palette.surface);
        ui.painter().hline(ui.max_rect().x_range(), ui.cursor().top(), egui::Stroke::new(1.0, scene.palette.border));
        let keys = scene.keys_for(Pane::Inspector);
        if let Some(message) =
            subject.key.message.filter(|_| keys.copy && (self.tree.selected.is_none() || tab == Tab::Changes))
        {
            super::ladder::copy_message(scene, message);
        }
        match (tab, &subject.text) {
            (Tab::Message, Some(lines)) => text::show(ui, scene, subject, lines),
            (Tab::Message, None) => self.tree.show(ui, scene, subject, subject.key.message.is_some()),
            (Tab::Layers, _) => {
                let panel = Panel::bottom("hex")
                    .resizable(true)
                    .default_size(ui.available_height() * 0.3)
                    .size_range(60.0..=ui.available_height() * 0.7);
                panel
                    .frame(theme::plain(scene.palette.surface))
                    .show(ui, |ui| self.hex.show(ui, scene, subject, &mut self.tree));
                self.tree.show(ui, scene, subject, false);
            }
            (Tab::Bytes, _) => {
                Panel::bottom("field").frame(theme::bar(scene.palette, 6)).show(ui, |ui| {
                    let description = self
                        .tree
                        .description(subject)
                        .unwrap_or_else(|| "Click a byte to see which field it is part of.".to_owned());
                    ui.add(Label::new(styled(&description, SMALL, scene.palette.text)).truncate());
                });
                self.hex.show(ui, scene, subject, &mut self.tree);
            }
            (Tab::Changes, _) => changes::show(ui, scene, subject),
        }
    }
}

fn heading(ui: &mut Ui, scene: &Scene<'_>, subject: &Subject) {
    const PROBLEMS_SHOWN: usize = 3;
    let palette = scene.palette;
    Frame::new().inner_margin(Margin { left: 14, right: 12, top: 10, bottom: 4 }).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.add(Label::new(styled(&subject.title, Font::bold(14.0), palette.text)).truncate());
        subject
            .meaning
            .into_iter()
            .for_each(|meaning| _ = ui.label(styled(meaning, Font::regular(12.0), palette.text)));
        subject
            .facts(scene)
            .iter()
            .for_each(|fact| _ = ui.add(Label::new(styled(fact, SMALL, palette.muted)).truncate()));
        for problem in subject.problems.iter().take(PROBLEMS_SHOWN) {
            ui.label(styled(&format!("⚠ {problem}"), SMALL, palette.warning));
        }
        if let Some(more) = subject.problems.len().checked_sub(PROBLEMS_SHOWN).filter(|&more| more > 0) {
            ui.label(styled(&format!("and {more} more, under Layers"), SMALL, palette.warning));
        }
    });
}

/// The context menu of a field.
fn field_menu(ui: &mut Ui, scene: &Scene<'_>, item: &Item) {
    if ui.button("Copy value").clicked() {
        scene.ask(Action::Copy(item.value.clone()));
    }
    if ui.button("Copy name and value").clicked() {
        scene.ask(Action::Copy(format!("{}: {}", item.name, item.value)));
    }
    let Some(name) = item.field.as_deref().and_then(Field::named).map(|field| field.name) else { return };
    let filter = Filter::text_for(&name, &item.value);
    ui.separator();
    if Filter::parse(&filter).is_ok()
        && ui.button("Filter by it").on_hover_text(styled(&shorten(&filter, 200), BODY, scene.palette.text)).clicked()
    {
        scene.ask(Action::Search(filter));
    }
    if !scene.settings.columns.contains(&name) && ui.button("Add as a column").on_hover_text(&name).clicked() {
        scene.actions.edit(|edits| edits.columns.push(name));
    }
    if let Some(field) = item.field.as_deref().and_then(Field::named)
        && scene.session.place.message.is_some()
        && ui.button("Correlate on it").on_hover_text("Begin a rule that joins records with the same value").clicked()
    {
        super::correlator::correlate_on(scene, &field);
    }
}
