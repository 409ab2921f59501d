//! The menus that add operators, and the chips that list and remove them.

use egui::{Button, Frame, Margin, Ui, vec2};

use super::Built;
use super::forms::Form;
use crate::analysis::tree::{BranchId, By, Operator, Side, Tree};
use crate::base::text::shorten;
use crate::draw::tree::side_color;
use crate::gui::scene::Scene;
use crate::gui::theme::{BODY, SMALL};
use crate::gui::widgets::{heading, quiet, styled, switch};

const DEPTHS: [usize; 6] = [3, 5, 10, 20, 100, 500];

/// Those that can stand on the node.
pub fn menu(ui: &mut Ui, scene: &Scene<'_>, built: &Built, id: BranchId, form: &mut Option<Form>) {
    let (path, symbol) = (built.tree.path(id), built.tree.symbol(id).to_owned());
    let entry = |ui: &mut Ui, title: &str, help: &str| {
        let is_clicked = ui.button(styled(title, BODY, scene.palette.text)).on_hover_text(help).clicked();
        if is_clicked {
            ui.close();
        }
        is_clicked
    };
    let offer = |ui: &mut Ui, title: &str, help: &str, operators: Vec<Operator>| {
        if entry(ui, title, help) {
            scene.actions.edit(|edits| operators.into_iter().for_each(|operator| edits.tree.add(operator)));
        }
    };
    if let Some((_, above)) = path.split_last() {
        let (name, root) = (shorten(&symbol, 40), Operator::Root { symbol: symbol.clone() });
        offer(ui, &format!("Root at {name}"), "Every occurrence starts a sequence", vec![root.clone()]);
        offer(ui, &format!("What led to {name}"), "Root at it, and grow backwards", vec![root, Operator::Reverse]);
        ui.separator();
        // The root is where every sequence starts, so it cannot be passed over.
        if !(above.is_empty() && built.recipe.root().is_some()) {
            let skip = Operator::Skip { after: above.to_vec(), symbol: symbol.clone() };
            offer(ui, &format!("Skip {name} here"), "Drop it at this place only", vec![skip]);
        }
        for (place, after, help) in [
            ("from here", path.clone(), "Drop it in all that follows this node"),
            ("everywhere", Vec::new(), "Drop it in the whole tree"),
        ] {
            offer(
                ui,
                &format!("Skip {name} {place}"),
                help,
                vec![Operator::SkipFrom { after, symbol: symbol.clone() }],
            );
        }
    }
    if entry(ui, "Keep only…", "Choose the symbols that may follow this node, and drop all others") {
        *form = Some(Form::keep_only(built, id));
    }
    ui.separator();
    if path.len() > 1 {
        offer(ui, "Timing", "A histogram of the time from the node above", vec![Operator::Timing { at: path }]);
    }
    if entry(
        ui,
        if built.recipe.is_reversed() { "Grow forwards" } else { "Reverse" },
        "From the root, or with none from the ends",
    ) {
        scene.actions.edit(|edits| match edits.tree.is_reversed() {
            true => edits.tree.operators.retain(|operator| *operator != Operator::Reverse),
            false => edits.tree.add(Operator::Reverse),
        });
    }
    if entry(ui, "Compare…", "The calls of two filters side by side") {
        *form = Some(Form::compare(&built.recipe));
    }
    if id == Tree::TOP {
        ui.label(styled("A node's own menu has more.", SMALL, scene.palette.muted));
    }
}

pub fn sequences_menu(ui: &mut Ui, scene: &Scene<'_>) {
    let recipe = &scene.session.tree;
    heading(ui, "ONE FOR EACH");
    for (by, title) in By::ALL.into_iter().zip([
        "Record: one conversation on one hop",
        "Call: each message once, end to end",
        "Subscriber: all that one caller opened",
    ]) {
        if ui.radio(recipe.by == by, title).clicked() {
            scene.actions.edit(move |edits| edits.tree.by = by);
        }
    }
    if switch(ui, recipe.retransmissions, "With retransmissions") {
        scene.actions.edit(|edits| edits.tree.retransmissions ^= true);
    }
    heading(ui, "DEPTH");
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for depth in DEPTHS {
            let choice = ui.selectable_label(recipe.depth == depth, depth.to_string());
            if choice.accessible_name(format!("Depth {depth}")).clicked() {
                scene.actions.edit(move |edits| edits.tree.depth = depth);
            }
        }
    });
}

pub fn chips(ui: &mut Ui, scene: &Scene<'_>, built: Option<&Built>) {
    let (recipe, palette) = (&scene.session.tree, scene.palette);
    if recipe.operators.is_empty() {
        return;
    }
    Frame::new().inner_margin(Margin { left: 14, right: 10, top: 0, bottom: 0 }).show(ui, |ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding, ui.spacing_mut().interact_size.y) =
            (vec2(4.0, 5.0), vec2(8.0, 3.0), 20.0);
        let room = ui.available_width() - 50.0;
        ui.horizontal_wrapped(|ui| {
            for (place, operator) in recipe.operators.iter().enumerate() {
                let idle = built
                    .filter(|built| built.recipe == *recipe)
                    .and_then(|built| built.tree.why_idle(place, operator));
                let mut chip = egui::Atoms::default();
                let mut say = |text: &str, color, room| chip.push_right(styled(&SMALL.fit(text, room), SMALL, color));
                match operator {
                    Operator::Compare { filters } => filters.iter().zip(Side::BOTH).for_each(|(filter, side)| {
                        let text = format!("{}: {}", side.name(), if filter.is_empty() { "all" } else { filter });
                        say(&text, side_color(side, palette), room / 2.0)
                    }),
                    _ if idle.is_some() => say(&format!("○ {operator}"), palette.muted, room.min(300.0)),
                    _ => say(&operator.to_string(), palette.text, room.min(300.0)),
                }
                say("×", palette.muted, room);
                let chip = Button::new(chip)
                    .gap(7.0)
                    .fill(palette.raised)
                    .corner_radius(11)
                    .wrap_mode(egui::TextWrapMode::Extend);
                let help = format!(
                    "{operator}\n{}Click to remove it",
                    idle.map(|reason| format!("Here {reason}.\n")).unwrap_or_default()
                );
                if ui.add(chip).accessible_name(format!("Remove: {operator}")).on_hover_text(help).clicked() {
                    let operator = operator.clone();
                    scene.actions.edit(move |edits| edits.tree.operators.retain(|other| *other != operator));
                }
            }
            if recipe.operators.len() > 1 && ui.add(quiet(styled("Remove all", SMALL, palette.muted))).clicked() {
                scene.actions.edit(|edits| edits.tree.operators.clear());
            }
        });
    });
}
