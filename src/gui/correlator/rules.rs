//! The list of rules, and the menu for their file.

use egui::{Checkbox, Rect, ScrollArea, Ui, vec2};

use super::{Page, Preview};
use crate::base::units::count;
use crate::correlate::Rule;
use crate::gui::action::Action;
use crate::gui::commands::Command;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::theme::{BODY, SMALL};
use crate::gui::widgets::{self, quiet, styled};
use crate::protocol::ProtocolId;

pub fn show(ui: &mut Ui, scene: &Scene<'_>, preview: Option<&Preview>) {
    let (rules, correlator) = (&scene.rulebook.tuning.draft.rules, &scene.session.joined.correlator);
    widgets::bar(ui, |ui| {
        ui.add_space(4.0);
        ui.label(styled("Click a rule to open it", SMALL, scene.palette.muted));
        widgets::at_right(ui, |ui| {
            if ui.button("New rule").clicked() {
                add(scene, Rule::new("New rule".to_owned(), likeliest_protocols(scene)));
            }
        });
    });
    let links = |at: usize| preview.and_then(|preview| preview.effect.links.get(at).copied()).unwrap_or(0);
    let section = |at: usize| match &rules[at] {
        rule if rule.as_built_in().is_none() => 0,
        _ if links(at) > 0 => 1,
        rule if correlator.can_apply(rule) => 2,
        _ => 3,
    };
    let titles =
        ["Your rules", "Built in, and joining here", "Built in, with no link here", "Built in, for other protocols"];
    ScrollArea::vertical().id_salt("rule list").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (place, title) in titles.into_iter().enumerate() {
            for (line, at) in (0..rules.len()).filter(|&at| section(at) == place).enumerate() {
                if line == 0 {
                    egui::Frame::new()
                        .inner_margin(egui::Margin { left: 12, right: 0, top: 12, bottom: 4 })
                        .show(ui, |ui| widgets::heading(ui, title));
                }
                row(ui, scene, at, &rules[at], links(at));
            }
        }
    });
}

fn row(ui: &mut Ui, scene: &Scene<'_>, at: usize, rule: &Rule, links: usize) {
    let palette = scene.palette;
    let note = match rule.as_built_in() {
        _ if links > 0 => count(links, "link"),
        Some(original) if *original != (Rule { is_enabled: original.is_enabled, ..rule.clone() }) => {
            "changed".to_owned()
        }
        _ => String::new(),
    };
    let response = widgets::row(ui, 26.0, false, || format!("Rule: {}. {note}", rule.name));
    let (mut is_enabled, rect) = (rule.is_enabled, response.rect);
    let place = Rect::from_center_size(rect.left_center() + vec2(22.0, 0.0), vec2(20.0, 20.0));
    let switch = ui.place(place, Checkbox::without_text(&mut is_enabled)).accessible_name(format!("Use {}", rule.name));
    Line::new(ui.painter(), rect.with_min_x(place.right() + 4.0).with_max_x(rect.right() - 12.0))
        .right(&note, SMALL, palette.accent)
        .right(if rule.is_certain { "" } else { "likely" }, SMALL, palette.muted)
        .left(&rule.name, BODY, if rule.is_enabled { palette.text } else { palette.muted });
    if switch.changed() {
        let rule = Rule { is_enabled, ..rule.clone() };
        scene.actions.tune(move |tuning| tuning.replace(at, rule));
    } else if response
        .on_hover_text(styled(format!("{}\n{}", rule.name, rule.about).trim(), BODY, palette.text))
        .clicked()
    {
        scene.actions.arrange(move |desk| desk.rule = Some(at));
    }
}

/// Adds the rule to the draft, and opens it.
pub fn add(scene: &Scene<'_>, rule: Rule) {
    let at = scene.rulebook.tuning.draft.rules.len();
    scene.actions.tune(move |tuning| tuning.replace(at, rule));
    scene.actions.arrange(move |desk| (desk.rule, desk.page) = (Some(at), Page::Effect));
}

/// Those of the marked records, or else that of the selected call.
fn likeliest_protocols(scene: &Scene<'_>) -> [ProtocolId; 2] {
    let (model, session) = (scene.model, scene.session);
    let selected = session.place.calls.first().map(|&call| model.record(model.call(call).first_leg).protocol);
    let one = selected.or(model.records.first().map(|record| record.protocol)).unwrap_or_default();
    session.desk.two_marks(model).map_or([one; 2], |marks| marks.map(|record| model.record(record).protocol))
}

pub fn file_menu(ui: &mut Ui, scene: &Scene<'_>) {
    let book = scene.rulebook;
    let menu = egui::containers::menu::MenuButton::from_button(
        quiet("Rules file").right_text(egui::RichText::new("▼").size(7.0).weak()),
    );
    let entries = [
        (Command::LoadRules, "Load rules…"),
        (Command::SaveRules, "Save rules"),
        (Command::SaveRulesAs, "Save rules as…"),
        (Command::ResetRules, "Go back to the built-in rules"),
    ];
    let (button, _) = menu.ui(ui, |ui| {
        entries
            .into_iter()
            .filter(|(_, title)| ui.button(*title).clicked())
            .for_each(|(command, _)| scene.ask(Action::Run(command)));
    });
    button.accessible_name("Rules file");
    let name = book.file.as_ref().and_then(|file| file.file_name()).map(|name| name.to_string_lossy());
    let state = [name.as_deref(), (!book.is_saved()).then_some("not saved")].into_iter().flatten().collect::<Vec<_>>();
    if !state.is_empty() && ui.available_width() > 60.0 {
        ui.add_space(6.0);
        ui.add(egui::Label::new(styled(&state.join(", "), SMALL, scene.palette.muted)).truncate())
            .on_hover_text("Changes that are not saved to a file are kept for the next start of the window.");
    }
}
