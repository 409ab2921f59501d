//! One rule, open for editing.

use egui::{ComboBox, Frame, Margin, ScrollArea, Ui};

use super::fields::FieldColumns;
use super::{conditions, pairs, rules};
use crate::correlate::{Comparison, Pair, Rule};
use crate::gui::action::Action;
use crate::gui::scene::Scene;
use crate::gui::session::View;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{self, Watch, quiet, styled};
use crate::protocol::ProtocolId;
use crate::query::Field;

#[derive(Default)]
pub struct Editor {
    fields: FieldColumns,
    /// Looking for it compiles the rule's expressions, which is too slow for every pass.
    mistake: Option<String>,
    checked: Watch<Rule>,
}

impl Editor {
    /// Changes `rule` as the user does.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, at: usize, rule: &mut Rule) {
        let palette = scene.palette;
        widgets::bar(ui, |ui| tools(ui, scene, at, rule));
        if self.checked.changed(rule.clone()) {
            self.mistake = rule.mistake();
        }
        ScrollArea::vertical().id_salt(("rule", at)).auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(12, 10)).show(ui, |ui| {
                ui.spacing_mut().item_spacing = egui::vec2(6.0, 6.0);
                // A built-in rule is known by its name.
                if rule.as_built_in().is_some() {
                    ui.label(styled(&rule.name, STRONG, palette.text));
                } else {
                    widgets::text_field(ui, &mut rule.name, "Name of the rule", "Name");
                }
                if !rule.about.is_empty() {
                    ui.label(styled(&rule.about, SMALL, palette.muted));
                }
                ui.columns(2, |columns| {
                    columns.iter_mut().enumerate().for_each(|(side, ui)| protocol(ui, scene, rule, side))
                });
                self.fields.show(ui, scene, rule);
                pairs::show(ui, scene, rule);
                self.mistake
                    .iter()
                    .for_each(|mistake| _ = ui.label(styled(&format!("⚠ {mistake}"), SMALL, palette.error)));
                conditions::show(ui, rule);
            });
        });
    }
}

fn tools(ui: &mut Ui, scene: &Scene<'_>, at: usize, rule: &mut Rule) {
    if ui.add(quiet("← All rules")).clicked() {
        scene.actions.arrange(|desk| desk.rule = None);
    }
    widgets::at_right(ui, |ui| {
        match rule.as_built_in() {
            Some(original) if ui.add_enabled(original != rule, quiet("Reset")).clicked() => *rule = original.clone(),
            None if ui.add(quiet("Delete")).clicked() => {
                scene.actions.tune(move |tuning| _ = tuning.draft.rules.remove(at));
                scene.actions.arrange(|desk| desk.rule = None);
            }
            _ => {}
        }
        if ui.add(quiet("Copy")).on_hover_text("Make a rule of your own from this one").clicked() {
            rules::add(scene, Rule { name: format!("{} (copy)", rule.name), is_enabled: true, ..rule.clone() });
        }
        ui.add_space(6.0);
        ui.checkbox(&mut rule.is_enabled, "In use");
    });
}

fn protocol(ui: &mut Ui, scene: &Scene<'_>, rule: &mut Rule, side: usize) {
    let (chosen, correlator) = (&mut rule.sides[side].protocol, &scene.session.joined.correlator);
    let name = ["Left", "Right"][side];
    let title = format!("{name}: {}", chosen.title());
    let choice =
        ComboBox::from_id_salt(("protocol", side)).selected_text(title).width(ui.available_width()).height(400.0);
    let shown = choice.show_ui(ui, |ui| {
        let (present, absent): (Vec<_>, Vec<_>) = ProtocolId::all().partition(|&protocol| correlator.holds(protocol));
        present.into_iter().for_each(|protocol| _ = ui.selectable_value(chosen, protocol, protocol.title()));
        ui.separator();
        widgets::heading(ui, "Not in this capture");
        absent.into_iter().for_each(|protocol| _ = ui.selectable_value(chosen, protocol, protocol.title()));
    });
    shown.response.accessible_name(format!("{name} protocol"));
}

/// Begins a rule that joins the records which have the same value in a field of the selected message.
pub fn correlate_on(scene: &Scene<'_>, field: &Field) {
    let Some(protocol) = scene.session.place.message.map(|message| scene.model.message(message).protocol) else {
        return;
    };
    let pairs = vec![Pair::of(&field.name, &field.name, Comparison::Equal)];
    rules::add(scene, Rule { pairs, ..Rule::new(format!("By {}", field.name), [protocol; 2]) });
    scene.ask(Action::SwitchTo(View::Correlator));
}
