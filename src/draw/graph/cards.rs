//! A party as a card: a sign of its kind, its title, its address, and its load.

use super::{Figure, Gauge, Marks, Size};
use crate::analysis::flows::{Network, Party};
use crate::analysis::roles::NodeRole::*;
use crate::base::units::grouped;
use crate::draw::{Anchor, Area, Canvas, Color, Font, Mood, Palette, Point, Shape, point};

const TITLE: Font = Font::bold(13.5);
const DETAIL: Font = Font::regular(10.5);
const FIGURE: Font = Font::bold(10.5);
const RADIUS: f32 = 9.0;
const PADDING: f32 = 9.0;
/// One long host name must not widen all cards.
const WIDEST_DETAIL: f32 = 116.0;
/// From the left of the card to its title.
const INDENT: f32 = 30.0;

/// All cards are as wide as the widest needs.
pub fn size(network: &Network, is_compact: bool) -> Size {
    let needed = |party: &Party| match is_compact {
        true => TITLE.width(&party.title) + PADDING,
        false => (TITLE.width(&party.title) + INDENT).max(DETAIL.width(&party.detail).min(WIDEST_DETAIL) + PADDING),
    };
    let (narrowest, height) = if is_compact { (76.0, 42.0) } else { (104.0, 56.0) };
    let widest = network.graph.node_weights().map(needed).fold(0.0, f32::max) + PADDING + 1.0;
    Size { width: widest.clamp(narrowest, 176.0).ceil(), height }
}

pub fn paint(canvas: &mut Canvas, figure: &Figure, cards: &[Area], marks: &Marks, palette: &Palette) {
    let network = &*figure.network;
    let heaviest = network.graph.node_weights().map(|party| party.load).max().unwrap_or(0).max(1);
    let lit_flow = marks.flow.and_then(|flow| network.flows.get(flow));
    for (id, &area) in network.graph.node_indices().zip(cards) {
        let party = &network.graph[id];
        let is_faded = lit_flow.is_some_and(|flow| !flow.path.contains(&id));
        let fade = |color: Color| if is_faded { color.on(palette.surface, 0.4) } else { color };
        let hue = fade(hue(party, palette));
        let (fill, outline) =
            (hue.on(palette.surface, if palette.is_dark { 0.14 } else { 0.07 }), hue.on(palette.surface, 0.6));
        for depth in [6.0, 3.0].into_iter().filter(|_| party.nodes.len() > 1) {
            let centre = point(area.centre().x - depth, area.centre().y - depth);
            canvas.card(Area::around(centre, area.width(), area.height()), RADIUS, fill, outline);
        }
        let message = marks.message.as_ref().filter(|message| message.ends.0 == id || message.ends.1 == id);
        if let Some(ring) = message.map(|it| it.color(palette)).or((marks.party == Some(id)).then_some(palette.accent))
        {
            canvas.fill(super::geometry::grown(area, 2.0), RADIUS + 2.0, ring);
        }
        canvas.card(area, RADIUS, fill, outline);
        let (left, room) = (area.left + PADDING, area.width() - 2.0 * PADDING);
        let line = area.top + if party.detail.is_empty() && !figure.is_compact { 20.0 } else { 15.0 };
        let indent = if figure.is_compact { 0.0 } else { INDENT - PADDING };
        canvas.text(point(left + indent, line), Anchor::Left, &party.title, TITLE, fade(palette.text), room - indent);
        if !figure.is_compact {
            sign(canvas, party, point(left + 8.0, line), hue, fill);
            canvas.text(point(left, area.top + 32.0), Anchor::Left, &party.detail, DETAIL, fade(palette.muted), room);
        }
        let load = Gauge { share: party.load as f32 / heaviest as f32, text: grouped(party.load), mood: Mood::Neutral };
        let gauge = marks.gauges.as_ref().map_or(Some(&load), |gauges| gauges.get(id.index())?.as_ref());
        let Some(Gauge { share, text, mood }) = gauge else { continue };
        let (ink, y) = (if *mood == Mood::Neutral { hue } else { fade(palette.of(*mood)) }, area.bottom - 10.5);
        let used = canvas.text(point(area.right - PADDING, y), Anchor::Right, text, FIGURE, ink, room - 8.0);
        let bar = Area { left, top: y - 2.0, right: area.right - PADDING - used.max(14.0) - 6.0, bottom: y + 2.0 };
        canvas.fill(bar, 2.0, ink.on(fill, 0.18));
        if *share > 0.0 {
            canvas.fill(Area { right: left + (bar.width() * share.min(1.0)).max(4.0), ..bar }, 2.0, ink);
        }
    }
}

fn hue(party: &Party, palette: &Palette) -> Color {
    palette.series(match party.role {
        None | Some(Ue) => 4,
        Some(Hss | Pcrf | Ocs | Cdf | Dra | Scp) => 2,
        Some(Enb | Gnb | Mme | Amf | Sgsn | Epdg | Sgw | Pgw) => 1,
        Some(Mgcf | Mgc | Mgw | Ssp) => 3,
        Some(_) => 0,
    })
}

/// A handset, a database, a mast, a server, or a ring for a node of no known kind.
fn sign(canvas: &mut Canvas, party: &Party, at: Point, ink: Color, ground: Color) {
    let off = |x: f32, y: f32| point(at.x + x, at.y + y);
    match party.role {
        Some(Ue) => {
            canvas.fill(Area::around(at, 10.5, 16.0), 2.5, ink);
            canvas.fill(Area::around(off(0.0, -0.8), 7.5, 10.5), 0.8, ground);
        }
        Some(Hss | Scp | Ocs | Cdf) => {
            for (y, color) in [(4.8, ink), (2.2, ground), (0.6, ink), (-2.0, ground), (-3.8, ink)] {
                canvas.fill(Area::around(off(0.0, y), 14.0, 6.5), 3.2, color);
            }
        }
        Some(Enb | Gnb) => {
            canvas
                .shapes
                .push(Shape::Polygon { points: vec![off(0.0, -3.0), off(3.5, 8.0), off(-3.5, 8.0)], color: ink });
            canvas.shapes.push(Shape::Dot { centre: off(0.0, -3.5), radius: 2.0, color: ink });
            for side in [-1.0, 1.0] {
                let points =
                    [(4.2, -8.0), (5.8, -5.2), (5.8, -1.8), (4.2, 1.0)].map(|(x, y)| off(x * side, y)).to_vec();
                canvas.shapes.push(Shape::Line { points, color: ink, width: 1.3, dashed: false });
            }
        }
        Some(_) => {
            for y in [-3.8, 3.8] {
                canvas.fill(Area::around(off(0.0, y), 15.0, 6.2), 1.8, ink);
                canvas.shapes.push(Shape::Dot { centre: off(-4.2, y), radius: 1.1, color: ground });
            }
        }
        None => {
            canvas.shapes.push(Shape::Dot { centre: at, radius: 6.0, color: ink });
            canvas.shapes.push(Shape::Dot { centre: at, radius: 3.2, color: ground });
        }
    }
}
