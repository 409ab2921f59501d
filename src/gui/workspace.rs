//! The three panes around an open capture: calls, the chosen view, and the inspector.

use egui::{CentralPanel, Panel, Ui};

use super::action::Action;
use super::calls::CallList;
use super::correlator::CorrelatorView;
use super::frames::FrameList;
use super::graph::GraphView;
use super::inspector::Inspector;
use super::ladder::LadderView;
use super::media::MediaView;
use super::overview::OverviewView;
use super::scene::Scene;
use super::search::SearchBar;
use super::session::{Pane, View};
use super::tree::TreeView;
use super::{dialogs, theme, widgets};

/// In a narrower window the calls and the inspector share one side.
const ROOM_FOR_THREE: f32 = 1100.0;

#[derive(Default)]
pub struct Workspace {
    pub search: SearchBar,
    calls: CallList,
    ladder: LadderView,
    pub graph: GraphView,
    media: MediaView,
    tree: TreeView,
    overview: OverviewView,
    frames: FrameList,
    correlator: CorrelatorView,
    inspector: Inspector,
}

impl Workspace {
    /// The views keep what they made of one model until they have made it of the next, which only works while ids last.
    pub fn forget_ids(&mut self) {
        let old = std::mem::take(self);
        (self.search, self.graph.shows_all) = (old.search, old.graph.shows_all);
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let (palette, width) = (scene.palette, ui.available_width());
        let has_calls = !scene.model.is_empty();
        // The Correlator needs the room.
        let has_inspector = scene.settings.inspector && scene.session.place.view != View::Correlator;
        let panes = [has_calls.then_some(Pane::Calls), Some(Pane::View), has_inspector.then_some(Pane::Inspector)];
        move_between(&panes.into_iter().flatten().collect::<Vec<_>>(), scene);
        let side = theme::plain(palette.panel);
        let as_table = has_calls && scene.settings.calls_as_table;
        let as_cards = has_calls && !as_table;
        let mut calls = |ui: &mut Ui| pane(ui, scene, Pane::Calls, |ui| self.calls.show(ui, scene));
        let mut inspector = |ui: &mut Ui| pane(ui, scene, Pane::Inspector, |ui| self.inspector.show(ui, scene));
        // The sides may not squeeze out the view, however narrow the window or large the zoom.
        if as_cards && has_inspector && width < ROOM_FOR_THREE {
            Panel::left("both sides").default_size(300.0).size_range(280.0..=width * 0.45).frame(side).show(ui, |ui| {
                let heights = 130.0..=ui.available_height() * 0.7;
                Panel::top("calls above")
                    .resizable(true)
                    .default_size(ui.available_height() * 0.36)
                    .size_range(heights)
                    .frame(side)
                    .show(ui, calls);
                inspector(ui);
            });
        } else {
            if has_inspector {
                let panel = Panel::right("inspector").default_size((width * 0.27).clamp(340.0, 620.0));
                panel.size_range(290.0..=width * 0.42).frame(side).show(ui, inspector);
            }
            if as_table {
                let panel = Panel::top("call table").resizable(true).default_size(ui.available_height() * 0.34);
                panel.size_range(110.0..=ui.available_height() * 0.75).frame(side).show(ui, &mut calls);
            } else if as_cards {
                let panel = Panel::left("call cards").default_size((width * 0.2).clamp(286.0, 380.0));
                panel.size_range(260.0..=(width * 0.3).max(286.0)).frame(side).show(ui, &mut calls);
            }
        }
        CentralPanel::default()
            .frame(theme::plain(palette.surface))
            .show(ui, |ui| pane(ui, scene, Pane::View, |ui| self.view(ui, scene)));
    }

    fn view(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let current = scene.session.place.view;
        widgets::bar(ui, |ui| {
            ui.add_space(8.0);
            ui.label(widgets::styled(current.title(), theme::STRONG, scene.palette.text));
            widgets::at_right(ui, |ui| match current {
                View::Ladder => self.ladder.tools(ui, scene),
                View::Graph => self.graph.tools(ui, scene),
                View::Media => self.media.tools(ui, scene),
                View::Tree => self.tree.tools(ui, scene),
                View::Overview => self.overview.tools(ui, scene),
                View::Frames => self.frames.tools(ui, scene),
                View::Correlator => self.correlator.tools(ui, scene),
                View::Lessons => {}
            });
        });
        match current {
            View::Ladder | View::Graph | View::Media if scene.model.is_empty() => dialogs::instead_of_calls(ui, scene),
            View::Ladder => self.ladder.show(ui, scene),
            View::Graph => self.graph.show(ui, scene),
            View::Media => self.media.show(ui, scene),
            View::Tree | View::Overview if scene.model.is_empty() => dialogs::instead_of_calls(ui, scene),
            View::Tree => self.tree.show(ui, scene),
            View::Overview => self.overview.show(ui, scene),
            View::Frames => self.frames.show(ui, scene),
            View::Correlator => self.correlator.show(ui, scene),
            // It takes the place of all three panes.
            View::Lessons => {}
        }
    }
}

fn move_between(panes: &[Pane], scene: &Scene<'_>) {
    let target = match panes.iter().position(|&pane| pane == scene.session.pane) {
        Some(current) => panes[current.saturating_add_signed(scene.keys.panes).min(panes.len() - 1)],
        None => Pane::View,
    };
    if target != scene.session.pane {
        scene.ask(Action::Enter(target));
    }
}

/// A click anywhere in a pane gives it the keys, and a line along its top shows that it has them.
fn pane(ui: &mut Ui, scene: &Scene<'_>, pane: Pane, contents: impl FnOnce(&mut Ui)) {
    let rect = ui.available_rect_before_wrap();
    // Whatever it holds, a pane keeps the size that it was given.
    let mut inner = ui.new_child(egui::UiBuilder::new().max_rect(rect));
    inner.shrink_clip_rect(rect);
    contents(&mut inner);
    ui.advance_cursor_after_rect(rect);
    if scene.session.pane == pane {
        ui.painter().hline(
            rect.x_range(),
            rect.top() + 0.5,
            egui::Stroke::new(1.0, scene.palette.accent.on(scene.palette.panel, 0.6)),
        );
    } else if ui.rect_contains_pointer(rect) && ui.input(|input| input.pointer.any_pressed()) {
        scene.ask(Action::Enter(pane));
    }
}
