//! The operators that need more than a click: keep only, and compare.

use egui::{Button, Key, Margin, ScrollArea, Ui};

use super::Built;
use crate::analysis::tree::{BranchId, Operator, Path, Recipe, Side};
use crate::draw::tree::{short_path, side_color};
use crate::gui::scene::Scene;
use crate::gui::theme::{self, BODY, SMALL, STRONG};
use crate::gui::widgets::{at_right, styled, text_field};
use crate::query::Filter;

const MOST_CHOICES: usize = 200;

pub enum Form {
    KeepOnly { title: String, after: Path, choices: Vec<(String, bool)> },
    Compare { filters: [String; 2], is_new: bool },
}

impl Form {
    /// Offers what follows the node now, and then the other symbols.
    pub fn keep_only(built: &Built, id: BranchId) -> Form {
        let (tree, after) = (&built.tree, built.tree.path(id));
        let kept = built.recipe.operators.iter().find_map(|operator| match operator {
            Operator::KeepOnly { after: own, symbols } if *own == after => Some(symbols),
            _ => None,
        });
        // Only what an earlier choice here has dropped is worth offering beyond that.
        let dropped = tree.sequences().symbols().filter(|_| kept.is_some());
        let mut seen = crate::base::HashSet::default();
        let symbols = tree.below(id).map(|id| tree.symbol(id)).chain(dropped).filter(|&symbol| seen.insert(symbol));
        let choice = |symbol: &str| (symbol.to_owned(), kept.is_some_and(|kept| kept.iter().any(|own| own == symbol)));
        let place = if after.is_empty() { "the start".to_owned() } else { short_path(tree, id, 2) };
        Form::KeepOnly {
            title: format!("After {place}, keep only"),
            choices: symbols.take(MOST_CHOICES).map(choice).collect(),
            after,
        }
    }

    pub fn compare(recipe: &Recipe) -> Form {
        Form::Compare { filters: recipe.sampling().compared.unwrap_or_default(), is_new: true }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) -> bool {
        let palette = scene.palette;
        let frame = theme::plain(palette.panel).stroke((1.0, palette.border)).corner_radius(8).inner_margin(10);
        let mut is_open = !ui.input(|input| input.key_pressed(Key::Escape));
        frame.outer_margin(Margin::symmetric(14, 2)).show(ui, |ui| {
            let (operator, is_entered) = self.fields(ui, scene);
            ui.horizontal(|ui| {
                at_right(ui, |ui| {
                    let apply = Button::new(styled("Apply", STRONG, palette.surface)).fill(palette.accent);
                    let is_applied = ui.add_enabled(operator.is_some(), apply).clicked() || is_entered;
                    is_open &= !ui.button("Cancel").clicked();
                    if let Some(operator) = operator.filter(|_| is_applied) {
                        scene.actions.edit(|edits| edits.tree.add(operator));
                        is_open = false;
                    }
                })
            });
        });
        is_open
    }

    /// The operator, if the fields make one, and whether Enter was pressed in them.
    fn fields(&mut self, ui: &mut Ui, scene: &Scene<'_>) -> (Option<Operator>, bool) {
        let palette = scene.palette;
        match self {
            Form::KeepOnly { title, after, choices } => {
                ui.label(styled(
                    if choices.is_empty() { "Nothing follows this node" } else { title },
                    STRONG,
                    palette.text,
                ));
                ScrollArea::vertical().id_salt("choices").max_height(120.0).show(ui, |ui| {
                    ui.horizontal_wrapped(|ui| {
                        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                        for (symbol, is_kept) in choices.iter_mut() {
                            ui.checkbox(is_kept, styled(&BODY.fit(symbol, 280.0), BODY, palette.text));
                        }
                    })
                });
                let symbols: Vec<String> =
                    choices.iter().filter(|choice| choice.1).map(|choice| choice.0.clone()).collect();
                ((!symbols.is_empty()).then(|| Operator::KeepOnly { after: after.clone(), symbols }), false)
            }
            Form::Compare { filters, is_new } => {
                ui.label(styled("Compare two filters, within the listed calls", STRONG, palette.text));
                let (mut is_entered, mut is_sound) = (false, true);
                let hints = [
                    "A search or a filter, such as sip.user_agent contains \"Desk\"",
                    "Another, or nothing for all calls",
                ];
                for ((text, side), hint) in filters.iter_mut().zip(Side::BOTH).zip(hints) {
                    ui.horizontal(|ui| {
                        ui.label(styled(side.name(), STRONG, side_color(side, palette)));
                        let field = text_field(ui, text, &format!("Filter {}", side.name()), hint);
                        if std::mem::take(is_new) {
                            field.request_focus();
                        }
                        is_entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                    });
                    if let Err(mistake) = Filter::parse(text) {
                        ui.label(styled(&mistake.message, SMALL, palette.error));
                        is_sound = false;
                    }
                }
                let filters = filters.each_ref().map(|text| text.trim().to_owned());
                ((is_sound && filters[0] != filters[1]).then_some(Operator::Compare { filters }), is_entered)
            }
        }
    }
}
