//! The Tree view: the prefix tree of the listed calls, or the outline of the selected ones.

mod branches;
mod forms;
mod operators;
mod outline;
mod zoom;

use std::io;
use std::sync::Arc;

use egui::{Frame, Margin, Panel, ScrollArea, Sense, Ui, vec2};

use super::action::Action;
use super::calls::Narrowing;
use super::commands::Command;
use super::derived::Derived;
use super::scene::Scene;
use super::session::Session;
use super::widgets::{self, quiet};
use super::{overview, paint, theme};
use crate::analysis::tree::{Recipe, Sampling, Sequences, Tree};
use crate::base::units::count;
use crate::draw::Area;
use crate::draw::overview::{Bars, Figure};
use crate::draw::tree::{self, Layout, TIMING_HEIGHT};
use crate::query::Columns;
use branches::Branches;
use forms::Form;
use outline::OutlineView;

#[derive(Default)]
pub struct TreeView {
    /// Kept apart, since most operators leave the sequences as they are.
    sampled: Derived<(Narrowing, Sampling), io::Result<Sampled>>,
    built: Derived<((Narrowing, Sampling), Recipe), Built>,
    branches: Branches,
    form: Option<Form>,
    outline: OutlineView,
}

#[derive(Clone)]
struct Sampled {
    sequences: Arc<Sequences>,
    /// What the calls refer to. While a capture loads, the session may be one step further.
    source: Arc<Columns>,
}

struct Built {
    source: Arc<Columns>,
    recipe: Recipe,
    tree: Tree,
    layout: Layout,
    heading: (String, String),
    timings: Vec<(usize, Bars)>,
}

impl Session {
    /// Until the user chooses, a capture of one call shows its outline.
    pub fn shows_outline(&self) -> bool {
        self.wants_outline.unwrap_or(self.columns.model.calls.len() == 1)
    }
}

impl TreeView {
    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        if ui.add(quiet("Export…")).on_hover_text("As PNG, SVG or PDF").clicked() {
            scene.ask(Action::Run(Command::Export));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        if scene.session.shows_outline() {
            return self.outline.show(ui, scene);
        }
        let built = self.build(ui, scene);
        if let Some(Ok(built)) = &built {
            overview::heading(ui, scene, &built.heading.0, &built.heading.1, left_out(scene, built));
        }
        let known = built.as_ref().and_then(|built| built.as_deref().ok());
        controls(ui, scene, |ui| {
            if let Some(built) = known {
                let chosen = self.branches.chosen(built).map_or(Tree::TOP, |item| built.layout.items[item].what.node());
                widgets::options_menu(ui, "Operators", |ui| operators::menu(ui, scene, built, chosen, &mut self.form));
            }
            widgets::options_menu(ui, "Sequences", |ui| operators::sequences_menu(ui, scene));
            known.into_iter().for_each(|built| self.branches.controls(ui, scene, built));
            if !self.sampled.is_current() || !self.built.is_current() {
                ui.add(egui::Spinner::new().size(12.0)).accessible_name("Growing the tree");
            }
        });
        operators::chips(ui, scene, known);
        self.form.take_if(|form| !form.show(ui, scene));
        match built {
            None => {}
            Some(Err(reason)) => widgets::nothing(ui, "The tree cannot be grown", &reason),
            Some(Ok(built)) if built.tree[Tree::TOP].count() == 0 => nothing(ui, &built),
            Some(Ok(built)) => {
                timings(ui, scene, &built);
                self.branches.show(ui, scene, &built, &mut self.form);
            }
        }
    }

    /// Each step waits for the one before, and meanwhile the last picture stays.
    fn build(&mut self, ui: &Ui, scene: &Scene<'_>) -> Option<Result<Arc<Built>, String>> {
        let recipe = &scene.session.tree;
        let sampled = self.sampled.get(ui.ctx(), (Narrowing::of(scene), recipe.sampling()), |key| {
            let ((narrowing, sampling), source) = (key.clone(), scene.session.columns.clone());
            move || {
                Ok(Sampled { sequences: Sequences::of(&source, &narrowing.calls(&source)?, &sampling)?.into(), source })
            }
        })?;
        let Sampled { sequences, source } = match &*sampled {
            Ok(sampled) => sampled.clone(),
            Err(error) => return Some(Err(error.to_string())),
        };
        let built = self.built.get(ui.ctx(), (self.sampled.key()?.clone(), recipe.clone()), |(_, recipe)| {
            let recipe = recipe.clone();
            move || {
                let tree = Tree::grow(sequences, &recipe);
                let (layout, heading) = (Layout::of(&tree, &recipe), tree::heading(&tree, &recipe));
                Built { timings: tree::timings(&tree, &recipe), source, recipe, tree, layout, heading }
            }
        });
        built.map(Ok)
    }
}

/// The choice between the two trees, with further controls at the right.
fn controls(ui: &mut Ui, scene: &Scene<'_>, further: impl FnOnce(&mut Ui)) {
    Frame::new().inner_margin(Margin { left: 14, right: 10, top: 4, bottom: 0 }).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (is_outline, title, help) in [
                (false, "Listed calls", "Every way that the calls of the list took, as one tree"),
                (true, "Selected call", "Its legs, dialogs, transactions and messages"),
            ] {
                if ui.selectable_label(scene.session.shows_outline() == is_outline, title).on_hover_text(help).clicked()
                {
                    scene.ask(Action::ShowOutline(is_outline));
                }
            }
            widgets::at_right(ui, further);
        });
    });
}

fn left_out(scene: &Scene<'_>, built: &Built) -> Option<String> {
    // Until the user chooses a chip, the list holds calls alone.
    let is_unchosen = scene.session.scope.is_none() && scene.session.filter.is_empty() && !built.tree.is_compared();
    let others = built.source.model.calls.len() - built.tree.sequences().calls[0];
    match built.layout.left_out {
        0 => (is_unchosen && others > 0).then(|| format!("The chip All adds {}", count(others, "other conversation"))),
        nodes => Some(format!("{} summed up", count(nodes, "thin node"))),
    }
}

fn nothing(ui: &mut Ui, built: &Built) {
    let sequences = built.tree.sequences();
    let (title, advice) = match sequences.calls {
        [0, 0] if built.tree.is_compared() => {
            ("Neither filter finds a call", "They choose among the calls of the list.")
        }
        [0, 0] => ("The list holds no calls", "The tree grows from the calls that the search and the chips leave."),
        _ if sequences.symbols().next().is_none() => {
            ("No call names its caller", "Choose records or calls under Sequences.")
        }
        _ => ("The operators leave no message", "Remove one of them above."),
    };
    widgets::nothing(ui, title, advice);
}

fn timings(ui: &mut Ui, scene: &Scene<'_>, built: &Built) {
    if built.timings.is_empty() {
        return;
    }
    let frame = theme::plain(scene.palette.surface).inner_margin(Margin { left: 16, right: 0, top: 10, bottom: 4 });
    Panel::bottom("timings").resizable(false).frame(frame).show(ui, |ui| {
        let (mut figure, len) = (Figure::default(), built.timings.len() as f32);
        let each = (ui.available_width() / len).clamp(310.0, 760.0);
        for (place, (_, bars)) in built.timings.iter().enumerate() {
            let left = place as f32 * each;
            bars.draw(
                &mut figure,
                Area { left, top: 0.0, right: left + each - 18.0, bottom: TIMING_HEIGHT },
                scene.palette,
            );
        }
        ScrollArea::horizontal().id_salt("timings").show(ui, |ui| {
            let (rect, _) = ui.allocate_exact_size(vec2(each * len - 1.0, TIMING_HEIGHT), Sense::hover());
            paint::shapes(ui.painter(), rect.min, &figure.canvas);
            overview::respond(ui, scene, &built.source.model, &figure, rect.min);
        });
    });
}
