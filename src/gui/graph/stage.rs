//! The drawing itself: zoomed, panned, rearranged and clicked.

use std::sync::Arc;

use egui::{CursorIcon, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::{Built, tally_words};
use crate::analysis::flows::{LinkId, PartyId};
use crate::base::HashMap;
use crate::base::units::count;
use crate::draw::graph::{Figure, Marks, Picture, Sight, Size};
use crate::draw::{Point, point};
use crate::gui::derived::Derived;
use crate::gui::paint;
use crate::gui::scene::Scene;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{quiet, styled};

/// How near to a line the pointer must be.
const REACH: f32 = 8.0;
const INFERRED: &str =
    "A call reaches one and goes on from the other: they are one machine, or the hops between were not captured.";
const ADDRESSES_NAMED: usize = 6;

#[derive(Default)]
pub struct Stage {
    laid_out: Derived<(Identity, Size), (Arc<Built>, Figure)>,
    shown: Option<(Arc<Built>, Figure)>,
    /// `None` while all of the figure is kept in sight.
    sight: Option<Sight>,
    /// The size for which the figure was laid out when the user first moved a party, and how far each was moved.
    arranged_in: Option<Size>,
    moved: HashMap<String, Point>,
    chosen: Option<String>,
    /// Asked for by a button, and carried out once the middle of the stage is known.
    zoom: Option<f32>,
}

struct Identity(Arc<Built>);

impl PartialEq for Identity {
    fn eq(&self, other: &Identity) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Stage {
    /// Returns whether something was clicked that puts out the lit flow.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, built: &Arc<Built>, mut marks: Marks) -> bool {
        let (rect, ground) = ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
        ground.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Signalling-flow graph"));
        let size = Size { width: rect.width(), height: rect.height() };
        let laid_out =
            self.laid_out.get(ui.ctx(), (Identity(built.clone()), self.arranged_in.unwrap_or(size)), |key| {
                let (built, size) = (key.0.0.clone(), key.1);
                move || (built.clone(), Figure::of(built.network.clone(), size))
            });
        let Some((shown, mut figure)) = laid_out.as_deref().cloned() else { return false };
        let graph = &shown.network.graph;
        for (centre, party) in figure.centres.iter_mut().zip(graph.node_weights()) {
            let by = self.moved.get(&party.key).copied().unwrap_or_default();
            *centre = point(centre.x + by.x, centre.y + by.y);
        }
        if !Arc::ptr_eq(&shown, built) {
            marks = Marks::default();
        }
        marks.party = graph.node_indices().find(|&party| Some(&graph[party].key) == self.chosen.as_ref());
        let sight = self.steer(ui, &ground, figure.fit(size));
        let picture = figure.paint(sight, &marks, scene.palette);
        paint::shapes(&ui.painter_at(rect), rect.min, &picture.canvas);
        let mut was_clicked = links(ui, scene, &shown, &picture, &ground) || ground.clicked();
        if was_clicked {
            self.chosen = None;
        }
        for (party, &card) in graph.node_indices().zip(&picture.cards) {
            let (key, area) = (&graph[party].key, paint::rect(rect.min, card).intersect(rect));
            let response = card_response(ui, scene, &shown, party, area);
            if response.dragged() {
                let (by, moved) = (response.drag_delta() / sight.scale, self.moved.entry(key.clone()).or_default());
                *moved = point(moved.x + by.x, moved.y + by.y);
                (self.sight, self.arranged_in) = (Some(sight), self.arranged_in.or(Some(size)));
            } else if response.clicked() {
                shown.lead_to(scene, format!("Through {}", graph[party].title), &graph[party].traffic);
                (self.chosen, was_clicked) = (Some(key.clone()), true);
            }
        }
        self.shown = Some((shown, figure));
        was_clicked
    }

    /// From right to left.
    pub fn controls(&mut self, ui: &mut Ui) {
        const HELP: &str = "The wheel zooms. Drag the ground to pan, and a node to move it.";
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let is_in_sight = self.sight.is_none() && !self.moved.is_empty();
            let (title, help) =
                if is_in_sight { ("Reset", "Put the nodes back") } else { ("Fit", "Show all of the graph") };
            if ui.add(quiet(title)).on_hover_text(help).clicked() {
                if is_in_sight { self.reset() } else { self.sight = None }
            }
            for (sign, name, factor) in [("+", "Zoom in", 1.25), ("−", "Zoom out", 0.8)] {
                if ui.add(quiet(sign)).accessible_name(name).on_hover_text(HELP).clicked() {
                    self.zoom = Some(factor);
                }
            }
        });
    }

    pub fn reset(&mut self) {
        (self.sight, self.arranged_in, self.chosen) = (None, None, None);
        self.moved.clear();
    }

    /// What is drawn, and its figure if the user has rearranged it.
    pub fn shown(&self) -> Option<(Arc<Built>, Option<Figure>)> {
        self.shown.clone().map(|(built, figure)| (built, self.arranged_in.map(|_| figure)))
    }

    fn steer(&mut self, ui: &Ui, ground: &Response, fit: Sight) -> Sight {
        let (before, rect) = (self.sight.unwrap_or(fit), ground.rect);
        let local = |at: Pos2| point(at.x - rect.left(), at.y - rect.top());
        let mut sight = self.zoom.take().map_or(before, |factor| before.zoomed(factor, local(rect.center())));
        if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(rect)) {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp());
            sight = if factor == 1.0 { sight } else { sight.zoomed(factor, local(pointer)) };
        }
        sight.origin = point(sight.origin.x + ground.drag_delta().x, sight.origin.y + ground.drag_delta().y);
        if ground.double_clicked() {
            self.sight = None;
        } else if sight != before {
            self.sight = Some(sight);
        }
        self.sight.unwrap_or(fit)
    }
}

/// An edge answers to the pointer on its label, and anywhere near its line. Returns whether one was clicked.
fn links(ui: &Ui, scene: &Scene<'_>, built: &Built, picture: &Picture, ground: &Response) -> bool {
    let (graph, origin) = (&built.network.graph, ground.rect.min);
    let pointer = ui.ctx().pointer_hover_pos().filter(|&at| ground.rect.contains(at));
    let distances =
        |at: Pos2| picture.routes.iter().map(move |route| route.distance_to(point(at.x - origin.x, at.y - origin.y)));
    let nearest = pointer.and_then(|at| distances(at).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)));
    let mut was_clicked = false;
    for (id, edge) in graph.edge_indices().zip(graph.raw_edges()) {
        let (link, (middle, _)) = (&edge.weight, picture.routes[id.index()].at(0.5));
        let around = |at: Pos2| Rect::from_center_size(at, vec2(2.0 * REACH, 2.0 * REACH));
        let label = picture.labels[id.index()].map(|label| paint::rect(origin, label));
        let on_line =
            pointer.filter(|_| nearest.is_some_and(|(near, distance)| near == id.index() && distance <= REACH));
        let area = on_line.map(around).or(label).unwrap_or_else(|| around(origin + vec2(middle.x, middle.y)));
        let response = ui.interact(area.intersect(ground.rect), ui.scope_id().with(("link", id.index())), Sense::CLICK);
        let title = || link_title(built, id);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("{}: {}", title(), tally_words(&link.traffic)))
        });
        let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui(|ui| {
            ui.label(styled(&title(), STRONG, scene.palette.text));
            ui.label(styled(&tally_words(&link.traffic), SMALL, scene.palette.text));
            if link.is_inferred() {
                ui.label(styled(INFERRED, SMALL, scene.palette.muted));
            }
            if link.failures.messages > 0 {
                let words = format!("✗ Refusals: {}. A right click leads to them.", tally_words(&link.failures));
                ui.label(styled(&words, SMALL, scene.palette.error));
            }
        });
        if response.clicked() {
            built.lead_to(scene, title(), &link.traffic);
        } else if response.secondary_clicked() && link.failures.messages > 0 {
            built.lead_to(scene, format!("Refused on {}", title()), &link.failures);
        }
        was_clicked |= response.clicked();
    }
    was_clicked
}

fn link_title(built: &Built, id: LinkId) -> String {
    let (graph, edge) = (&built.network.graph, &built.network.graph.raw_edges()[id.index()]);
    let name = if edge.weight.is_inferred() { "Inferred".to_owned() } else { edge.weight.interfaces.join(", ") };
    format!("{name}, {} to {}", graph[edge.source()].title, graph[edge.target()].title)
}

fn card_response(ui: &Ui, scene: &Scene<'_>, built: &Built, id: PartyId, area: Rect) -> Response {
    let (party, palette) = (&built.network.graph[id], scene.palette);
    let response = ui.interact(area, ui.scope_id().with(("party", &party.key)), Sense::CLICK | Sense::DRAG);
    let load = || format!("Receives {}", count(party.load, "message"));
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Node {}. {}", party.title, load())));
    response.on_hover_cursor(CursorIcon::Grab).on_hover_ui(|ui| {
        let nodes = &built.cast.model().nodes;
        let addresses: Vec<String> =
            party.nodes.iter().take(ADDRESSES_NAMED).map(|&node| nodes[node].to_string()).collect();
        let more = if party.nodes.len() > ADDRESSES_NAMED { ", …" } else { "" };
        ui.label(styled(&party.title, STRONG, palette.text));
        ui.label(styled(&(addresses.join(", ") + more), SMALL, palette.text));
        ui.label(styled(&format!("{}. In all {}.", load(), tally_words(&party.traffic)), SMALL, palette.text));
        if let [node] = party.nodes[..] {
            built.cast.roles()[node]
                .sentences()
                .iter()
                .for_each(|line| _ = ui.label(styled(line, SMALL, palette.muted)));
        }
    })
}
