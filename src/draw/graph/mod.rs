//! The signalling-flow graph: nodes as cards, edges named by interface, and flows as coloured strands along them.

mod cards;
mod edges;
mod geometry;
mod grid;
mod labels;
mod sheet;
mod zones;

pub use geometry::{Route, Sight, Size};
pub use sheet::drawing;

use std::sync::Arc;

use super::{Anchor, Area, Canvas, Color, Font, Mood, Palette, Point, point};
use crate::analysis::flows::{Network, PartyId};
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::Tone;

/// Below this scale, small print can no longer be read.
const SMALLEST_FULL: f32 = 0.72;
const ROW_GAP: f32 = 52.0;
/// Around the cards, for zones and labels.
const MARGIN: f32 = 32.0;
/// More strands than there are colours could not be told apart.
const COLOURED_FLOWS: usize = 5;

/// A network with a place for each of its parties.
#[derive(Clone)]
pub struct Figure {
    pub network: Arc<Network>,
    /// By party. They may be moved.
    pub centres: Vec<Point>,
    card: Size,
    /// Its cards leave out sign and address.
    is_compact: bool,
}

/// What stands out.
#[derive(Default)]
pub struct Marks {
    pub flow: Option<usize>,
    pub message: Option<LitMessage>,
    pub party: Option<PartyId>,
    /// By party, in place of the loads.
    pub gauges: Option<Vec<Option<Gauge>>>,
}

pub struct LitMessage {
    ends: (PartyId, PartyId),
    label: String,
    is_failure: bool,
}

/// The bar at the foot of a card.
#[derive(Clone)]
pub struct Gauge {
    pub share: f32,
    pub text: String,
    pub mood: Mood,
}

/// Shapes, and where each party and link came to lie.
pub struct Picture {
    pub canvas: Canvas,
    pub cards: Vec<Area>,
    pub routes: Vec<Route>,
    pub labels: Vec<Option<Area>>,
}

/// The colour of a flow's strand, if it has one.
pub fn flow_color(network: &Network, flow: usize, palette: &Palette) -> Option<Color> {
    (flow < COLOURED_FLOWS && network.flows.get(flow)?.round_trip).then(|| palette.series(flow))
}

impl Figure {
    /// `size` only decides whether a long row is folded back, and whether the cards must be small.
    pub fn of(network: Arc<Network>, size: Size) -> Figure {
        let full = Figure::with_cards(network.clone(), size, false);
        if full.fit(size).scale >= SMALLEST_FULL { full } else { Figure::with_cards(network, size, true) }
    }

    fn with_cards(network: Arc<Network>, size: Size, is_compact: bool) -> Figure {
        let card = cards::size(&network, is_compact);
        let pitch = point(card.width + labels::gap(&network), card.height + ROW_GAP);
        let cells = grid::arrange(&network, point(size.width / pitch.x, size.height / pitch.y));
        let centres = cells.iter().map(|cell| point(cell.column() * pitch.x, cell.row() * pitch.y)).collect();
        Figure { network, centres, card, is_compact }
    }

    /// All of it, in the middle of `size`.
    pub fn fit(&self, size: Size) -> Sight {
        Sight::fitting(self.bounds(), size)
    }

    pub fn bounds(&self) -> Area {
        let all = self.cards().into_iter().reduce(geometry::union);
        geometry::grown(all.unwrap_or(Area::around(Point::default(), 160.0, 20.0)), MARGIN)
    }

    pub fn paint(&self, sight: Sight, marks: &Marks, palette: &Palette) -> Picture {
        let (network, cards, mut canvas) = (&*self.network, self.cards(), Canvas::default());
        if cards.is_empty() {
            let (words, font) = ("No messages to draw", Font::regular(13.0));
            canvas.text(Point::default(), Anchor::Centre, words, font, palette.muted, f32::INFINITY);
        }
        let ends = network.graph.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index()));
        let routes: Vec<Route> = ends.map(|(from, to)| Route::between(&cards, from, to)).collect();
        let mut room = labels::Room::new(self.bounds(), &cards, &routes);
        zones::paint(&mut canvas, network, &cards, &mut room, palette);
        let widths = edges::paint(&mut canvas, network, &routes, marks, palette);
        cards::paint(&mut canvas, self, &cards, marks, palette);
        let labels = labels::paint(&mut canvas, network, &widths, &mut room, marks, palette);
        Picture {
            canvas: sight.canvas(canvas),
            cards: cards.iter().map(|&card| sight.area(card)).collect(),
            routes: routes.iter().map(|route| route.seen(sight)).collect(),
            labels: labels.into_iter().map(|label| label.map(|area| sight.area(area))).collect(),
        }
    }

    fn cards(&self) -> Vec<Area> {
        self.centres.iter().map(|&centre| Area::around(centre, self.card.width, self.card.height)).collect()
    }
}

impl LitMessage {
    /// `None` if the message takes no edge of this network.
    pub fn of(network: &Network, model: &Model, id: MessageId) -> Option<LitMessage> {
        let ends = network.ends(model, id).filter(|&(from, to)| network.link_between(from, to).is_some())?;
        let is_failure = model.message(id).summary.tone == Tone::Error;
        Some(LitMessage { ends, label: model.label(id).to_owned(), is_failure })
    }

    fn color(&self, palette: &Palette) -> Color {
        if self.is_failure { palette.error } else { palette.accent }
    }
}

#[cfg(test)]
mod tests;
