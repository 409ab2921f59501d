//! The list of signalling flows. The one under the pointer, or else the chosen one, lights up in the graph.

use egui::{Rect, Ui, pos2, vec2};

use super::{Built, tally_words};
use crate::base::units::grouped;
use crate::draw::Font;
use crate::draw::graph::flow_color;
use crate::gui::action::Action;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::session::Pane;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{self, RowList, styled};

const ROW: f32 = 24.0;

#[derive(Default)]
pub struct FlowList {
    pub chosen: Option<usize>,
    list: RowList,
}

impl FlowList {
    /// Returns the flow to light.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, built: &Built) -> Option<usize> {
        let (network, palette, keys) = (&*built.network, scene.palette, scene.keys_for(Pane::View));
        let describe = |place: usize| {
            let flow = &network.flows[place];
            format!("{}: {}. {}", network.path_words(flow), tally_words(&flow.volume), flow.labels.join(", "))
        };
        let reveal = (keys.rows != 0).then(|| keys.target(|| self.chosen, network.flows.len())).flatten();
        let (mut hovered, mut clicked) = (None, None);
        if keys.copy {
            scene.ask(Action::Copy((0..network.flows.len()).map(describe).collect::<Vec<_>>().join("\n")));
        }
        self.list.show(ui, "flows", ROW, network.flows.len(), reveal, |ui, place| {
            let (flow, path) = (&network.flows[place], network.path_words(&network.flows[place]));
            let response = widgets::row(ui, ROW, self.chosen == Some(place), || format!("Flow {}", describe(place)));
            let room = response.rect.shrink2(vec2(16.0, 0.0));
            let swatch = Rect::from_center_size(pos2(room.left() + 8.0, room.center().y), vec2(16.0, 4.0));
            ui.painter().rect_filled(swatch, 2.0, flow_color(network, place, palette).unwrap_or(palette.guide));
            Line::new(ui.painter(), room.with_min_x(swatch.right() + 8.0))
                .right(&grouped(flow.volume.messages), Font::bold(12.0), palette.text)
                .left(&path, Font { size: 12.0, bold: flow.round_trip }, palette.text)
                .left(&flow.labels.join(", "), SMALL, palette.muted);
            hovered = hovered.or(response.hovered().then_some(place));
            clicked = clicked.or(response.clicked().then_some(place));
            response.on_hover_ui(|ui| {
                let kind = if flow.round_trip { "Requests with their first responses" } else { "One way" };
                ui.label(styled(&path, STRONG, palette.text));
                ui.label(styled(&format!("{kind}: {}", tally_words(&flow.volume)), SMALL, palette.text));
                ui.label(styled(&flow.labels.join(", "), SMALL, palette.muted));
            });
        });
        if let Some(place) = clicked.or(reveal) {
            self.chosen = Some(place);
            built.lead_to(scene, network.path_words(&network.flows[place]), &network.flows[place].volume);
        }
        hovered.or(self.chosen).filter(|&place| place < network.flows.len())
    }
}
