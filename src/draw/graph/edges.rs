//! The lines: a band for each link, as wide as its share of the messages, and the flows and the lit message on it.

use super::geometry::{between, distance, normal};
use super::{COLOURED_FLOWS, Marks, Route, flow_color};
use crate::analysis::flows::{Network, PartyId};
use crate::base::HashMap;
use crate::draw::{Canvas, Color, Palette, Point, Shape, point};

const STRAND: f32 = 2.0;
const STRAND_PITCH: f32 = 3.2;
/// Lines run on under the cards, so that a slanted one leaves no gap.
const UNDER_CARD: f32 = 9.0;
/// Half the width of an arrow's head.
const HEAD: f32 = 5.5;

/// Returns how wide each link came out.
pub fn paint(canvas: &mut Canvas, network: &Network, routes: &[Route], marks: &Marks, palette: &Palette) -> Vec<f32> {
    let heaviest = network.graph.edge_weights().map(|link| link.traffic.messages).max().unwrap_or(0).max(1);
    let mut strands: Vec<Vec<Color>> = vec![Vec::new(); routes.len()];
    for (place, flow) in network.flows.iter().enumerate().take(COLOURED_FLOWS) {
        let Some(color) = flow_color(network, place, palette) else { continue };
        for link in flow.path.windows(2).filter_map(|hop| network.link_between(hop[0], hop[1])) {
            let colors = &mut strands[link.index()];
            colors.extend(Some(color).filter(|color| !colors.contains(color)));
        }
    }
    let strength = if marks.flow.is_some() || marks.message.is_some() { 0.3 } else { 1.0 };
    let mut widths = Vec::new();
    for ((edge, route), colors) in network.graph.raw_edges().iter().zip(routes).zip(strands) {
        let (link, is_loop) = (&edge.weight, edge.source() == edge.target());
        if link.is_inferred() {
            canvas.shapes.push(Shape::Line {
                points: route.beside(0.0, 0.0),
                color: palette.muted,
                width: 1.4,
                dashed: true,
            });
            widths.push(2.0 * HEAD);
            continue;
        }
        let weighted = 2.0 + 11.0 * (link.traffic.messages as f32 / heaviest as f32);
        let width = if is_loop { 3.0 } else { weighted }.max(colors.len() as f32 * STRAND_PITCH + 1.5);
        let band = match link.failures.messages {
            0 => palette.guide.on(palette.surface, if colors.is_empty() { 1.0 } else { 0.55 }),
            _ => palette.error.on(palette.surface, if colors.is_empty() { 0.6 } else { 0.3 }),
        };
        line(canvas, route.beside(0.0, UNDER_CARD), band.on(palette.surface, 0.4 + 0.6 * strength), width);
        for (place, color) in colors.iter().enumerate() {
            let offset = (place as f32 - (colors.len() - 1) as f32 / 2.0) * STRAND_PITCH;
            line(canvas, route.beside(offset, UNDER_CARD), color.on(band, strength), STRAND);
        }
        widths.push(width.max(2.0 * HEAD));
    }
    let way = |from: PartyId, to: PartyId| {
        let link = network.link_between(from, to)?;
        let (route, is_forward) = (routes[link.index()].clone(), network.graph.edge_endpoints(link)?.0 == from);
        Some(if is_forward { route } else { route.reversed() })
    };
    if let Some((place, flow)) = marks.flow.and_then(|place| Some((place, network.flows.get(place)?))) {
        let color = flow_color(network, place, palette).unwrap_or(palette.text);
        let hops: Vec<(PartyId, PartyId)> = flow.path.windows(2).map(|hop| (hop[0], hop[1])).collect();
        let mut passes: HashMap<(PartyId, PartyId), f32> = HashMap::default();
        for &(from, to) in &hops {
            // A path that comes back over an edge keeps to the right.
            let is_shared = from != to && hops.contains(&(to, from));
            let earlier = passes.entry((from, to)).or_default();
            let offset = (f32::from(is_shared) + *earlier * 1.5) * HEAD * 0.9;
            *earlier += 1.0;
            way(from, to).into_iter().for_each(|route| arrow(canvas, route.beside(offset, -2.0), color));
        }
    } else if let Some((message, route)) = marks.message.as_ref().and_then(|it| Some((it, way(it.ends.0, it.ends.1)?)))
    {
        arrow(canvas, route.beside(0.0, -2.0), message.color(palette));
    }
    widths
}

fn line(canvas: &mut Canvas, points: Vec<Point>, color: Color, width: f32) {
    canvas.shapes.push(Shape::Line { points, color, width, dashed: false });
}

fn arrow(canvas: &mut Canvas, mut points: Vec<Point>, color: Color) {
    const LENGTH: f32 = 11.0;
    let Some(&tip) = points.last() else { return };
    let Some(behind) = points.iter().rposition(|&at| distance(at, tip) >= LENGTH) else { return };
    let base = between(tip, points[behind], LENGTH / distance(tip, points[behind]));
    let side = normal(base, tip);
    points.truncate(behind + 1);
    points.push(between(base, tip, 0.1));
    line(canvas, points, color, 3.2);
    let wing = |by: f32| point(base.x + side.x * by, base.y + side.y * by);
    canvas.shapes.push(Shape::Polygon { points: vec![tip, wing(HEAD), wing(-HEAD)], color });
}
