//! The Correlator view: rules on the left, and on the right what they would do.

mod apply;
mod conditions;
mod editor;
mod fields;
mod pages;
mod pairs;
mod rulebook;
mod rules;
mod state;
mod timeline;
mod two_records;

pub use editor::correlate_on;
pub use rulebook::{KeptRules, Rulebook, Tuning};
pub use state::{Desk, Joined, Page};

use std::io;
use std::sync::Arc;

use egui::{Button, Event, Key, Panel, Role, Ui, WidgetInfo, vec2};

use super::action::Action;
use super::derived::Derived;
use super::paint::Line;
use super::scene::Scene;
use super::theme::{self, BODY, SMALL, STRONG};
use super::widgets::{self, quiet, styled};
use crate::base::units::{count, grouped};
use crate::correlate::{Correlation, Correlator, Effect, Refusal, Rule, Setup};
use crate::draw::Color;
use crate::draw::correlation::record_title;
use crate::model::Model;
use crate::record::RecordId;

#[derive(Default)]
pub struct CorrelatorView {
    preview: Derived<(u64, Setup), io::Result<Preview>>,
    editor: editor::Editor,
    timeline: timeline::TimelinePane,
    pages: pages::Pages,
    /// The last change came from a drag or from typing that still goes on, so the next is part of the same step.
    is_in_gesture: bool,
}

/// What the draft would make of the capture.
struct Preview {
    correlator: Arc<Correlator>,
    setup: Setup,
    before: Arc<Model>,
    after: Model,
    refusals: Vec<Refusal>,
    effect: Effect,
}

impl CorrelatorView {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let (session, draft) = (scene.session, &scene.rulebook.tuning.draft);
        let preview = self.preview.get(ui.ctx(), (session.generation, draft.clone()), |(_, setup)| {
            let (correlator, before, setup) =
                (session.joined.correlator.clone(), session.columns.model.clone(), setup.clone());
            move || {
                let Correlation { model: after, refusals } = correlator.correlate(&setup)?;
                let effect = Effect::between(&before, &after, setup.rules.len());
                Ok(Preview { correlator, setup, before, after, refusals, effect })
            }
        });
        self.is_in_gesture &= !ui.input(|input| input.events.iter().any(ends_gesture));
        let (ready, width) = (preview.as_deref().and_then(|preview| preview.as_ref().ok()), ui.available_width());
        let panel = Panel::left("rules").resizable(false).exact_size((width * 0.41).clamp(330.0, 560.0));
        panel.frame(theme::plain(scene.palette.panel)).show(ui, |ui| match session.desk.rule(draft) {
            Some((at, rule)) => {
                let mut changed = rule.clone();
                self.editor.show(ui, scene, at, &mut changed);
                if changed != *rule {
                    let continues = std::mem::replace(&mut self.is_in_gesture, true);
                    scene.ask(Action::Tune { continues, change: Box::new(move |tuning| tuning.replace(at, changed)) });
                }
            }
            None => rules::show(ui, scene, ready),
        });
        egui::CentralPanel::default().frame(theme::plain(scene.palette.surface)).show(ui, |ui| {
            match (&preview, preview.as_deref()) {
                (Some(shared), Some(Ok(preview))) => {
                    effect_bar(ui, scene, preview, self.preview.is_current());
                    self.timeline.show(ui, scene, preview, ui.available_height() * 0.5);
                    self.pages.show(ui, scene, shared);
                }
                (_, Some(Err(error))) => widgets::unreadable(ui, error),
                _ => widgets::nothing(ui, "Trying the rules…", ""),
            }
        });
    }

    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        rules::file_menu(ui, scene);
    }
}

fn ends_gesture(event: &Event) -> bool {
    match event {
        Event::PointerButton { pressed, .. } => *pressed,
        Event::Key { key, pressed, modifiers, .. } => {
            *pressed && (modifiers.command || [Key::Tab, Key::Enter].contains(key))
        }
        _ => false,
    }
}

/// Calls before and after, and the buttons that settle which it is to be.
fn effect_bar(ui: &mut Ui, scene: &Scene<'_>, preview: &Preview, is_current: bool) {
    let (effect, palette, tuning) = (&preview.effect, scene.palette, &scene.rulebook.tuning);
    let is_changed = tuning.draft != tuning.applied;
    let calls = match is_changed {
        true => format!("{} → {}", grouped(effect.calls_before), count(effect.calls_after, "call")),
        false => count(effect.calls_after, "call"),
    };
    let changes = [(effect.merged.len(), "merged"), (effect.split.len(), "split")].into_iter().filter(|_| is_changed);
    let facts = changes.chain([(effect.alone, "left alone"), (preview.refusals.len(), "refused")]);
    let facts: Vec<String> =
        facts.filter(|fact| fact.0 > 0).map(|(n, what)| format!("{} {what}", grouped(n))).collect();
    let facts = if is_current { facts.join(" · ") } else { "working…".to_owned() };
    widgets::bar(ui, |ui| {
        widgets::at_right(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 6.0;
            if is_changed {
                let apply = Button::new(styled("Apply", STRONG, palette.surface)).fill(palette.accent);
                if ui.add(apply).on_hover_text("Use the changed rules in every view").clicked() {
                    scene.actions.tune(|tuning| tuning.applied = tuning.draft.clone());
                }
                if ui.add(quiet("Discard")).on_hover_text("Go back to the rules that are applied").clicked() {
                    scene.actions.tune(|tuning| tuning.draft = tuning.applied.clone());
                }
            }
            let (rect, response) = ui.allocate_exact_size(ui.available_size(), egui::Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Effect: {calls}. {facts}")));
            Line::new(ui.painter(), rect.shrink2(vec2(4.0, 0.0))).left(&calls, STRONG, palette.text).left(
                &facts,
                SMALL,
                palette.muted,
            );
            response.on_hover_text(format!("{calls}. {facts}"));
        });
    });
}

/// A row of a list: a title with a note at its end, and a line of detail.
fn entry(ui: &mut Ui, title: &str, (note, color): (&str, Color), detail: &str) -> egui::Response {
    let palette = theme::palette(ui);
    let response = widgets::row(ui, 40.0, false, || format!("{title}. {note}. {detail}"));
    let (upper, lower) = response.rect.shrink2(vec2(12.0, 3.0)).split_top_bottom_at_fraction(0.52);
    let is_cut = Line::new(ui.painter(), upper).right(note, SMALL, color).left(title, BODY, palette.text).is_cut
        | Line::new(ui.painter(), lower).left(detail, SMALL, palette.muted).is_cut;
    if is_cut { response.on_hover_text(styled(&format!("{title}\n{detail}"), BODY, palette.text)) } else { response }
}

impl Preview {
    fn title(&self, scene: &Scene<'_>, record: RecordId) -> String {
        record_title(&self.after, &scene.session.columns.names, record)
    }

    /// The rule that is being edited, as it was tried.
    fn rule(&self, scene: &Scene<'_>) -> Option<&Rule> {
        scene.session.desk.rule(&self.setup).map(|(_, rule)| rule)
    }
}

/// Marks the records, and selects the call of the first.
fn look_at(scene: &Scene<'_>, records: &[RecordId], page: Option<Page>) {
    let marks: Vec<RecordId> = records.iter().copied().take(2).collect();
    let first = marks.first().and_then(|record| scene.model.records.get(record.index())?.messages.first());
    first.into_iter().for_each(|&message| scene.ask(Action::SelectMessage(message)));
    scene.actions.arrange(move |desk| (desk.marks, desk.page) = (marks, page.unwrap_or(desk.page)));
}
