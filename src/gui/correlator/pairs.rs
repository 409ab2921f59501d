//! The pairs of a rule, each on a card.

use std::mem::discriminant;

use egui::{ComboBox, Margin, Slider, SliderClamping, Stroke, Ui};

use crate::base::units::count;
use crate::correlate::{Comparison, Operand, Pair, Rule};
use crate::gui::action::Action;
use crate::gui::dialogs::{Dialog, Purpose};
use crate::gui::scene::Scene;
use crate::gui::theme::{self, RADIUS, SMALL, STRONG};
use crate::gui::widgets::{self, quiet, styled};
use crate::query::Messages;

pub fn show(ui: &mut Ui, scene: &Scene<'_>, rule: &mut Rule) {
    let (palette, mut removed) = (scene.palette, None);
    for (at, pair) in rule.pairs.iter_mut().enumerate() {
        let card = theme::plain(palette.surface).stroke(Stroke::new(1.0, palette.border)).corner_radius(RADIUS);
        ui.push_id(at, |ui| {
            card.inner_margin(Margin::symmetric(9, 6)).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 3.0;
                removed = removed.or(heading(ui, pair, at).then_some(at));
                ui.horizontal(|ui| comparison(ui, scene, pair, at));
                details(ui, pair);
            });
        });
    }
    removed.into_iter().for_each(|at| _ = rule.pairs.remove(at));
}

/// Returns whether the pair is to go.
fn heading(ui: &mut Ui, pair: &Pair, at: usize) -> bool {
    let title = format!("{} = {}", pair.operands[0].field, pair.operands[1].field);
    let mut is_removed = false;
    ui.horizontal(|ui| {
        widgets::at_right(ui, |ui| {
            let name = format!("Remove pair {}", at + 1);
            is_removed = ui.add(quiet("✗").small()).accessible_name(&name).on_hover_text("Remove this pair").clicked();
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.add(egui::Label::new(styled(&title, STRONG, theme::palette(ui).text)).truncate());
            });
        });
    });
    is_removed
}

fn comparison(ui: &mut Ui, scene: &Scene<'_>, pair: &mut Pair, at: usize) {
    let kinds = [
        (Comparison::Equal, "Equal"),
        (Comparison::Suffix { digits: 7 }, "Last digits"),
        (Comparison::Prefix { chars: 8 }, "First characters"),
        (Comparison::WithinPercent(5.0), "Within a share"),
        (Comparison::WithinAmount(1.0), "Within an amount"),
    ];
    let current = kinds
        .iter()
        .find(|(kind, _)| discriminant(kind) == discriminant(&pair.comparison))
        .map_or("By table", |it| it.1);
    let choose_table =
        |ui: &Ui| scene.ask(Action::Show(Dialog::choose(ui.ctx(), Purpose::MappingTable(at), scene.settings, "")));
    let choice = ComboBox::from_id_salt("match").selected_text(current).width(132.0).show_ui(ui, |ui| {
        for (kind, title) in kinds {
            if ui.selectable_label(title == current, title).clicked() && title != current {
                pair.comparison = kind;
            }
        }
        if ui.selectable_label(current == "By table", "By table…").clicked() {
            choose_table(ui);
        }
    });
    choice.response.accessible_name(format!("Match of pair {}", at + 1));
    ui.spacing_mut().slider_width = (ui.available_width() - 76.0).max(40.0);
    let (slider, name) = match &mut pair.comparison {
        Comparison::Equal => return,
        Comparison::Table(table) => {
            let name = table.path.file_name().unwrap_or_default().to_string_lossy();
            let rows = if table.len() == 0 { "not found".to_owned() } else { count(table.len(), "row") };
            if ui.add(quiet(format!("{name}, {rows}")).truncate()).on_hover_text("Choose the table").clicked() {
                choose_table(ui);
            }
            return;
        }
        Comparison::Suffix { digits } => (Slider::new(digits, 1..=15), "Digits"),
        Comparison::Prefix { chars } => (Slider::new(chars, 1..=64), "Characters"),
        Comparison::WithinPercent(percent) => (Slider::new(percent, 0.0..=50.0).suffix(" %"), "Share"),
        Comparison::WithinAmount(amount) => {
            (Slider::new(amount, 0.0..=1000.0).logarithmic(true).smallest_positive(0.001), "Amount")
        }
    };
    super::conditions::named_slider(ui, slider.clamping(SliderClamping::Edits), name);
}

fn details(ui: &mut Ui, pair: &mut Pair) {
    let is_plain = |operand: &Operand| operand.extract.is_empty() && operand.messages == Messages::Any;
    let is_special = pair.is_optional || !pair.operands.iter().all(is_plain);
    let title = styled("Optional, extract, message", SMALL, theme::palette(ui).muted);
    egui::CollapsingHeader::new(title).default_open(is_special).show_unindented(ui, |ui| {
        ui.checkbox(&mut pair.is_optional, "Holds when either side lacks the field");
        ui.columns(2, |columns| {
            for ((ui, operand), side) in columns.iter_mut().zip(&mut pair.operands).zip(["Left", "Right"]) {
                widgets::text_field(ui, &mut operand.extract, &format!("{side} extract"), "Extract: ^id-(.*)$")
                    .on_hover_text("A regular expression. Its first group is compared in place of the whole value.");
                let mut message = operand.messages.word().to_owned();
                let field = widgets::text_field(ui, &mut message, &format!("{side} message"), "From any message");
                if field
                    .on_hover_text(
                        "Read the field only from the message called first, or from those with a label such as REFER.",
                    )
                    .changed()
                {
                    operand.messages = Messages::named(&message);
                }
            }
        });
    });
}
