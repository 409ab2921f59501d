//! The what-if panel: the load model as one table, with a column for each node and a row for each procedure.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use egui::{Align, DragValue, Frame, Label, Layout, Margin, ScrollArea, Sense, Ui, vec2};

use super::Built;
use crate::analysis::flows::{Party, PartyId};
use crate::analysis::load::{Activity, LoadModel, Queue, Workload, first_to_give_out};
use crate::analysis::roles::NodeRole;
use crate::base::units::{count, duration};
use crate::draw::graph::Gauge;
use crate::draw::{Color, Font, Mood, percent};
use crate::gui::scene::Scene;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{quiet, styled};

/// In messages a second. A capture does not show what a node can do.
const ASSUMED_SERVICE_RATE: f64 = 1000.0;
/// Above this utilisation, delays rise steeply.
const BUSY: f64 = 0.8;
const ROW: f32 = 22.0;
const TITLE_WIDTH: f32 = 186.0;
const RATE_WIDTH: f32 = 76.0;
const FIGURE: Font = Font::regular(12.0);

/// What the user has changed.
#[derive(Default)]
pub struct WhatIf {
    factor: Option<f64>,
    rates: BTreeMap<Activity, f64>,
    /// By the key of the party.
    service_rates: BTreeMap<String, f64>,
}

struct Column<'a> {
    id: PartyId,
    party: &'a Party,
    queue: Queue,
    width: f32,
}

impl WhatIf {
    /// Returns each party's utilisation, for its card.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, built: &Built, traffic: &LoadModel) -> Vec<Option<Gauge>> {
        let columns = self.columns(built, traffic);
        Frame::new().inner_margin(Margin { left: 16, right: 10, top: 6, bottom: 0 }).show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 1.0);
            ui.spacing_mut().interact_size.y = ROW - 2.0;
            ui.spacing_mut().button_padding.y = 1.0;
            self.verdict(ui, scene, &columns);
            ScrollArea::both().id_salt("what if").auto_shrink(false).show(ui, |ui| {
                self.node_rows(ui, scene, &columns);
                self.procedure_rows(ui, scene, built, traffic, &columns);
            });
        });
        let mut gauges = vec![None; built.network.graph.node_count()];
        for Column { id, queue, .. } in columns {
            gauges[id.index()] =
                Some(Gauge { share: queue.utilisation() as f32, text: use_words(queue), mood: mood(queue) });
        }
        gauges
    }

    /// From right to left.
    pub fn controls(&mut self, ui: &mut Ui) {
        let is_changed = self.factor.is_some() || !self.rates.is_empty() || !self.service_rates.is_empty();
        if ui.add_enabled(is_changed, quiet("As measured")).on_hover_text("Take back all changes").clicked() {
            *self = WhatIf::default();
        }
        self.factor = edit(ui, self.factor.unwrap_or(1.0), 0.0, "Factor on all rates").or(self.factor);
        ui.label("All rates × ");
    }

    /// The busiest first. Handsets serve nobody, and a folded party is no single queue.
    fn columns<'a>(&self, built: &'a Built, traffic: &LoadModel) -> Vec<Column<'a>> {
        let graph = &built.network.graph;
        let column = |id: PartyId| {
            let party = Some(&graph[id]).filter(|party| party.nodes.len() == 1 && party.role != Some(NodeRole::Ue))?;
            let queue = Queue {
                arrival_rate: traffic.arrival_rate(id.index(), |it| self.rate_of(it)) * self.factor.unwrap_or(1.0),
                service_rate: self.service_rates.get(&party.key).copied().unwrap_or(ASSUMED_SERVICE_RATE),
            };
            Some(Column { id, party, queue, width: (Font::bold(12.0).width(&party.title) + 12.0).clamp(74.0, 130.0) })
        };
        let mut columns: Vec<Column<'_>> = graph.node_indices().filter_map(column).collect();
        columns.sort_by_key(|column| Reverse(column.party.load));
        columns
    }

    fn rate_of(&self, workload: &Workload) -> f64 {
        self.rates.get(&workload.activity).copied().unwrap_or(workload.rate)
    }

    fn verdict(&self, ui: &mut Ui, scene: &Scene<'_>, columns: &[Column<'_>]) {
        let (palette, weakest) = (scene.palette, first_to_give_out(columns.iter().map(|it| (it.party, it.queue))));
        let words = match weakest {
            None => "No server gets any of this traffic.".to_owned(),
            Some((party, queue)) if queue.delay().is_none() => format!("✗ {} is overloaded.", party.title),
            Some((party, queue)) => {
                format!("{} gives out first, at {} times these rates.", party.title, figure(1.0 / queue.utilisation()))
            }
        };
        let mood = weakest.map_or(Mood::Neutral, |(_, queue)| mood(queue));
        ui.add(
            Label::new(styled(&words, STRONG, if mood == Mood::Neutral { palette.text } else { palette.of(mood) }))
                .truncate(),
        );
        let assumed = columns.iter().filter(|column| !self.service_rates.contains_key(&column.party.key)).count();
        if assumed > 0 {
            let note =
                format!("The service rate of {} is assumed: a capture does not show it.", count(assumed, "node"));
            ui.add(Label::new(styled(&note, SMALL, palette.warning)).truncate());
        }
        ui.add_space(3.0);
    }

    fn node_rows(&mut self, ui: &mut Ui, scene: &Scene<'_>, columns: &[Column<'_>]) {
        let palette = scene.palette;
        let row = |ui: &mut Ui, title: &str, help: &str, contents: &mut dyn FnMut(&mut Ui, &Column<'_>)| {
            ui.horizontal(|ui| {
                cell(ui, TITLE_WIDTH + RATE_WIDTH + 4.0, Align::Min, |ui| {
                    ui.label(styled(title, FIGURE, palette.muted)).on_hover_text(help);
                });
                columns.iter().for_each(|column| cell(ui, column.width, Align::Max, |ui| contents(ui, column)));
            });
        };
        let ink = |queue| if mood(queue) == Mood::Neutral { palette.text } else { palette.of(mood(queue)) };
        row(ui, "Node", "All but the handsets, the busiest first", &mut |ui, column| {
            text(ui, &column.party.title, Font::bold(12.0), palette.text)
        });
        row(
            ui,
            "Load, messages a second",
            "λ: each procedure's rate times its messages, summed",
            &mut |ui, column| text(ui, &figure(column.queue.arrival_rate), FIGURE, palette.text),
        );
        row(ui, "Service rate, messages a second", "μ: how many the node can handle", &mut |ui, column| {
            let edited = edit(ui, column.queue.service_rate, 0.001, &format!("Service rate of {}", column.party.title));
            self.service_rates.extend(edited.map(|rate| (column.party.key.clone(), rate)));
        });
        row(ui, "Utilisation", "ρ = λ/μ", &mut |ui, column| {
            text(ui, &use_words(column.queue), Font::bold(12.0), ink(column.queue))
        });
        row(ui, "Mean delay", "1/(μ − λ), for each message", &mut |ui, column| {
            text(ui, &column.queue.delay().map_or("no bound".to_owned(), duration), FIGURE, ink(column.queue))
        });
    }

    fn procedure_rows(
        &mut self,
        ui: &mut Ui,
        scene: &Scene<'_>,
        built: &Built,
        traffic: &LoadModel,
        columns: &[Column<'_>],
    ) {
        let (palette, head) = (scene.palette, Font::bold(10.5));
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            cell(ui, TITLE_WIDTH, Align::Min, |ui| text(ui, "PROCEDURE", head, palette.muted));
            cell(ui, RATE_WIDTH, Align::Max, |ui| text(ui, "A SECOND", head, palette.muted));
            ui.add_space(14.0);
            ui.label(styled("MESSAGES RECEIVED EACH TIME", head, palette.muted));
        });
        for workload in &traffic.workloads {
            let title = workload.activity.title();
            ui.horizontal(|ui| {
                cell(ui, TITLE_WIDTH, Align::Min, |ui| {
                    let link = Label::new(styled(title, FIGURE, palette.accent)).truncate().sense(Sense::click());
                    let help = format!("{} in {}", count(workload.count, "time"), duration(traffic.period));
                    if ui.add(link).on_hover_text(help).clicked() {
                        built.list(scene, title.to_owned(), &workload.calls);
                    }
                });
                cell(ui, RATE_WIDTH, Align::Max, |ui| {
                    let edited = edit(ui, self.rate_of(workload), 0.0, &format!("Rate of {title}"));
                    self.rates.extend(edited.map(|rate| (workload.activity, rate)));
                });
                for column in columns {
                    let load = workload.loads[column.id.index()];
                    let ink = if load > 0.0 { palette.text } else { palette.muted };
                    cell(ui, column.width, Align::Max, |ui| text(ui, &figure(load), FIGURE, ink));
                }
            });
        }
    }
}

fn cell(ui: &mut Ui, width: f32, side: Align, contents: impl FnOnce(&mut Ui)) {
    let layout = if side == Align::Min { Layout::left_to_right } else { Layout::right_to_left };
    let (rect, _) = ui.allocate_exact_size(vec2(width, ROW), Sense::hover());
    contents(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(layout(Align::Center))));
}

fn text(ui: &mut Ui, text: &str, font: Font, color: Color) {
    ui.add(Label::new(styled(text, font, color)).truncate());
}

/// Returns the new value, if the user dragged or typed one.
fn edit(ui: &mut Ui, mut value: f64, least: f64, name: &str) -> Option<f64> {
    let speed = (value * 0.01).max(0.001);
    let field = DragValue::new(&mut value).range(least..=1e9).speed(speed).custom_formatter(|value, _| figure(value));
    ui.add(field).accessible_name(name).changed().then_some(value).filter(|value| value.is_finite())
}

/// With three digits at least, and no zeros at the end of a fraction.
fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

fn use_words(queue: Queue) -> String {
    format!("{}{}", if queue.delay().is_none() { "✗ " } else { "" }, percent(queue.utilisation() * 100.0))
}

fn mood(queue: Queue) -> Mood {
    match queue.utilisation() {
        1.0.. => Mood::Bad,
        BUSY.. => Mood::Doubtful,
        _ => Mood::Neutral,
    }
}
