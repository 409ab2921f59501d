//! The Graph view.

mod flows;
mod player;
mod stage;
mod what_if;

use std::io;
use std::sync::Arc;

use egui::{Button, CentralPanel, Frame, Margin, Panel, Ui};

use super::action::Action;
use super::calls::{Narrowing, Pick};
use super::commands::Command;
use super::derived::Derived;
use super::ladder;
use super::scene::Scene;
use super::theme::{self, SMALL};
use super::widgets::{self, Watch, quiet, styled};
use crate::analysis::Cast;
use crate::analysis::flows::{Folding, Network, Tally};
use crate::analysis::load::LoadModel;
use crate::analysis::procedures::Procedures;
use crate::base::units::count;
use crate::draw::graph::{self, Figure, Marks, Size};
use crate::draw::{Caption, Clock, Drawing, Palette};
use crate::record::CallId;

#[derive(Default)]
pub struct GraphView {
    pub shows_all: bool,
    is_unfolded: bool,
    asks_what_if: bool,
    built: Derived<Request, io::Result<Arc<Built>>>,
    subject: Watch<Subject>,
    stage: stage::Stage,
    flows: flows::FlowList,
    player: player::Player,
    what_if: what_if::WhatIf,
}

#[derive(Clone, PartialEq)]
struct Request {
    generation: u64,
    subject: Subject,
    narrowing: Option<Narrowing>,
    measures_traffic: bool,
}

/// What the user chose to see. It stays the same while more of the capture is read.
#[derive(Clone, PartialEq)]
enum Subject {
    Selected(Vec<CallId>, Folding),
    Listed(String, Option<super::calls::Scope>, Folding),
}

struct Built {
    cast: Arc<Cast>,
    calls: Vec<CallId>,
    is_of_list: bool,
    caption: Caption,
    network: Arc<Network>,
    traffic: Option<LoadModel>,
}

impl GraphView {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let request = self.request(scene);
        let built = self.built.get(ui.ctx(), request, |request| {
            let (cast, request) = (scene.session.cast.clone(), request.clone());
            move || Built::make(cast, &request).map(Arc::new)
        });
        let built = match built.as_deref() {
            Some(Ok(built)) => built.clone(),
            Some(Err(error)) => return widgets::nothing(ui, "The capture could not be read", &error.to_string()),
            None => return widgets::nothing(ui, "Following the messages…", ""),
        };
        if self.built.key().is_some_and(|request| self.subject.changed(request.subject.clone())) {
            self.stage.reset();
            self.flows.chosen = None;
        }
        let start = built.calls.first().map(|&call| built.cast.model().call(call).course.start);
        ladder::caption(ui, scene, &built.caption, start, (!self.built.is_current()).then(|| "Updating…".to_owned()));
        self.controls(ui, scene);
        if built.calls.is_empty() {
            let advice = if built.is_of_list { "Widen the search." } else { "Select one in the list." };
            return widgets::nothing(ui, "There is no call to draw", advice);
        }
        let mut marks = Marks { message: self.player.lit(scene, &built), ..Marks::default() };
        let (height, ground) = (ui.available_height(), theme::plain(scene.palette.surface));
        let (name, share) = if self.asks_what_if { ("what if", 0.54) } else { ("flows", 0.27) };
        let panel = Panel::bottom(name).resizable(true).default_size((height * share).min(400.0));
        panel.size_range(widgets::BAR_HEIGHT..=(height * 0.8).max(widgets::BAR_HEIGHT)).frame(ground).show(ui, |ui| {
            let rect = ui.available_rect_before_wrap();
            self.lower_part(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)), scene, &built, &mut marks);
            ui.advance_cursor_after_rect(rect);
        });
        marks.message = marks.message.take().filter(|_| marks.flow.is_none());
        CentralPanel::default().frame(ground).show(ui, |ui| {
            if self.stage.show(ui, scene, &built, marks) {
                self.flows.chosen = None;
                self.player.rewind();
            }
        });
    }

    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        if ui.add(quiet("Export…")).on_hover_text("The graph and its flows as PNG, SVG or PDF").clicked() {
            scene.ask(Action::Run(Command::Export));
        }
    }

    /// Makes the page of what is shown, with the nodes where the user put them, if it is of the calls asked for.
    pub fn exporter(&self) -> Option<impl FnOnce(&[CallId], &Clock, &Palette) -> Option<Drawing> + Send + use<>> {
        let (built, arranged) = self.stage.shown()?;
        Some(move |calls: &[CallId], clock: &Clock, palette: &Palette| {
            (calls == built.calls).then_some(())?;
            let figure = arranged.unwrap_or_else(|| Figure::of(built.network.clone(), Size::PAGE));
            Some(graph::drawing(&built.cast, &built.calls, &figure, clock, palette))
        })
    }

    fn request(&self, scene: &Scene<'_>) -> Request {
        let session = scene.session;
        let folding = if self.is_unfolded { Folding::Overflow } else { Folding::Handsets };
        let subject = match self.shows_all {
            true => Subject::Listed(session.filter.clone(), session.scope, folding),
            false => Subject::Selected(session.place.calls.clone(), folding),
        };
        // The list starts with calls alone, but registrations load the nodes too.
        let takes_all = self.asks_what_if && session.filter.is_empty() && session.scope.is_none();
        let narrowing = (self.shows_all && !takes_all).then(|| Narrowing::of(scene));
        Request { generation: session.generation, subject, narrowing, measures_traffic: self.asks_what_if }
    }

    fn controls(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        Frame::new().inner_margin(Margin { left: 16, right: 10, top: 5, bottom: 0 }).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                for (shows_all, title, help) in [
                    (false, "Selected", "The calls that are selected in the list"),
                    (true, "All listed", "All calls that the search and the chips leave"),
                ] {
                    let palette = scene.palette;
                    let (ink, fill) = match self.shows_all == shows_all {
                        true => (palette.surface, palette.accent),
                        false => (palette.text, palette.raised),
                    };
                    let chip = Button::new(styled(title, SMALL, ink)).fill(fill).corner_radius(11);
                    if ui.add(chip).on_hover_text(help).clicked() {
                        (self.shows_all, self.asks_what_if) = (shows_all, self.asks_what_if && shows_all);
                    }
                }
                widgets::at_right(ui, |ui| {
                    self.stage.controls(ui);
                    ui.add_space(6.0);
                    if self.player.show(ui, scene) {
                        self.flows.chosen = None;
                    }
                });
            });
        });
    }

    fn lower_part(&mut self, ui: &mut Ui, scene: &Scene<'_>, built: &Built, marks: &mut Marks) {
        widgets::bar(ui, |ui| {
            if widgets::tab(ui, "Flows", !self.asks_what_if).clicked() {
                self.asks_what_if = false;
            }
            if widgets::tab(ui, "What if", self.asks_what_if).clicked() {
                (self.asks_what_if, self.shows_all) = (true, true);
            }
            widgets::at_right(ui, |ui| {
                if self.asks_what_if {
                    self.what_if.controls(ui);
                } else if built.calls.len() > 1 && widgets::switch(ui, !self.is_unfolded, "Fold handsets") {
                    self.is_unfolded ^= true;
                }
            });
        });
        match built.traffic.as_ref().filter(|_| self.asks_what_if) {
            Some(traffic) => marks.gauges = Some(self.what_if.show(ui, scene, built, traffic)),
            None if self.asks_what_if => widgets::nothing(ui, "Measuring the procedures…", ""),
            None => marks.flow = self.flows.show(ui, scene, built),
        }
    }
}

impl Built {
    fn make(cast: Arc<Cast>, request: &Request) -> io::Result<Built> {
        let model = cast.model();
        let (calls, folding) = match (&request.subject, &request.narrowing) {
            (Subject::Selected(calls, folding), _) => (calls.clone(), *folding),
            (Subject::Listed(.., folding), Some(narrowing)) => (narrowing.calls(&cast.columns)?, *folding),
            (Subject::Listed(.., folding), None) => ((0..model.calls.len()).map(CallId::at).collect(), *folding),
        };
        let network = Arc::new(Network::of(&cast, &calls, folding));
        let mut caption = Caption::of_calls(model, cast.names(), &calls);
        if calls.len() > 1 {
            let nodes = network.graph.node_weights().map(|party| party.nodes.len()).sum();
            caption.facts.extend([count(nodes, "node"), count(network.flows.len(), "flow")]);
        }
        let traffic =
            request.measures_traffic.then(|| LoadModel::measure(model, &calls, &network, &Procedures::of(&cast)));
        let is_of_list = matches!(request.subject, Subject::Listed(..));
        Ok(Built { cast, calls, is_of_list, caption, network, traffic })
    }

    /// Lists the calls behind something, and shows the first of its messages in the inspector.
    fn lead_to(&self, scene: &Scene<'_>, title: String, tally: &Tally) {
        if self.is_of_list {
            self.list(scene, title, &tally.calls);
        }
        tally.first.into_iter().for_each(|message| scene.ask(Action::SelectMessage(message)));
    }

    fn list(&self, scene: &Scene<'_>, title: String, calls: &[CallId]) {
        scene.ask(Action::Pick(Some(Pick::new(title, self.cast.model(), calls.iter().copied()))));
    }
}

/// `24 messages in 2 calls, and 1 retransmission`
fn tally_words(tally: &Tally) -> String {
    let repeats =
        (tally.retransmissions > 0).then(|| format!(", and {}", count(tally.retransmissions, "retransmission")));
    format!(
        "{} in {}{}",
        count(tally.messages, "message"),
        count(tally.calls.len(), "call"),
        repeats.unwrap_or_default()
    )
}
