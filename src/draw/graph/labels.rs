//! Puts each edge's name and counts beside it, where they cover nothing else.

use std::cmp::Reverse;

use super::geometry::{grown, meet};
use super::{Marks, Route};
use crate::analysis::flows::{Link, Network};
use crate::base::units::grouped;
use crate::draw::{Anchor, Area, Canvas, Color, Font, Palette, point};

const NAME: Font = Font::bold(11.5);
const COUNT: Font = Font::regular(11.5);
const LINE: f32 = 14.0;
const SPACE: f32 = 4.0;
/// Beyond this the count goes on a line of its own.
const WIDEST_LINE: f32 = 68.0;
const WIDEST_NAME: f32 = 90.0;

/// What is still free for text.
pub struct Room<'a> {
    bounds: Area,
    taken: Vec<Area>,
    routes: &'a [Route],
}

type Word = (String, Font, Color);

/// How far apart two cards must be for any label to fit between them.
pub fn gap(network: &Network) -> f32 {
    let widths = network.graph.edge_weights().flat_map(|link| lines(link, &Palette::LIGHT)).map(|line| width(&line));
    widths.fold(44.0, f32::max) + 16.0
}

/// Returns where each link's label is. One that finds no room is left to its tooltip.
pub fn paint(
    canvas: &mut Canvas,
    network: &Network,
    widths: &[f32],
    room: &mut Room<'_>,
    marks: &Marks,
    palette: &Palette,
) -> Vec<Option<Area>> {
    let (graph, mut areas) = (&network.graph, vec![None; widths.len()]);
    let mut links: Vec<_> = graph.edge_indices().collect();
    links.sort_by_key(|&id| (graph[id].failures.messages == 0, Reverse(graph[id].traffic.messages)));
    let lit_flow = marks.flow.and_then(|flow| network.flows.get(flow));
    for id in links {
        let lines = lines(&graph[id], palette);
        let size = (lines.iter().map(|line| width(line)).fold(0.0, f32::max), lines.len() as f32 * LINE);
        let clearance = widths[id.index()] / 2.0 + 3.5;
        let Some((area, covers_line)) = room.beside(id.index(), size, &[clearance, clearance + 12.0]) else { continue };
        if covers_line {
            canvas.fill(grown(area, 1.0), 3.0, palette.surface);
        }
        let is_faded = lit_flow
            .is_some_and(|flow| flow.path.windows(2).all(|hop| network.link_between(hop[0], hop[1]) != Some(id)));
        for (row, line) in lines.iter().enumerate() {
            let mut at = point(area.centre().x - width(line) / 2.0, area.top + (row as f32 + 0.5) * LINE);
            for (text, font, color) in line {
                let color = if is_faded { color.on(palette.surface, 0.4) } else { *color };
                at.x += canvas.text(at, Anchor::Left, text, *font, color, f32::INFINITY) + SPACE;
            }
        }
        areas[id.index()] = Some(area);
    }
    if let Some(message) = &marks.message {
        let size = (NAME.width(&message.label).min(170.0) + 16.0, 20.0);
        let link = network.link_between(message.ends.0, message.ends.1);
        if let Some((area, _)) = link.and_then(|link| room.beside(link.index(), size, &[9.0, 20.0, 32.0, 46.0, 62.0])) {
            canvas.fill(area, 10.0, message.color(palette));
            canvas.text(area.centre(), Anchor::Centre, &message.label, NAME, palette.surface, 170.0);
        }
    }
    areas
}

fn lines(link: &Link, palette: &Palette) -> Vec<Vec<Word>> {
    if link.is_inferred() {
        return vec![vec![("inferred".to_owned(), COUNT, palette.muted)]];
    }
    let name = (NAME.fit(&link.interfaces.join(", "), WIDEST_NAME).into_owned(), NAME, palette.text);
    let both = vec![name, (grouped(link.traffic.messages), COUNT, palette.muted)];
    let mut lines =
        if width(&both) <= WIDEST_LINE { vec![both] } else { both.into_iter().map(|word| vec![word]).collect() };
    if link.failures.messages > 0 {
        lines.push(vec![(format!("✗ {}", grouped(link.failures.messages)), NAME, palette.error)]);
    }
    lines
}

fn width(line: &[Word]) -> f32 {
    line.iter().map(|(text, font, _)| font.width(text) + SPACE).sum::<f32>() - SPACE
}

impl<'a> Room<'a> {
    pub fn new(bounds: Area, cards: &[Area], routes: &'a [Route]) -> Self {
        Room { bounds, taken: cards.to_vec(), routes }
    }

    /// Takes the first place that no line runs through, or else the first that is free of text. Tells which it was.
    pub fn take(&mut self, places: &[Area]) -> Option<(Area, bool)> {
        let Area { left, top, right, bottom } = self.bounds;
        let is_free = |area: &&Area| {
            let is_inside = area.left >= left && area.top >= top && area.right <= right && area.bottom <= bottom;
            is_inside && self.taken.iter().all(|&other| !meet(grown(**area, 1.5), other))
        };
        let is_clear = |area: &&Area| self.routes.iter().all(|route| !route.crosses(grown(**area, 4.0)));
        let clear = places.iter().filter(is_free).find(is_clear).map(|&area| (area, false));
        let found = clear.or_else(|| places.iter().find(is_free).map(|&area| (area, true)))?;
        self.taken.push(found.0);
        Some(found)
    }

    fn beside(&mut self, link: usize, (width, height): (f32, f32), clearances: &[f32]) -> Option<(Area, bool)> {
        let mut places = Vec::new();
        for clearance in clearances {
            for share in [0.5, 0.38, 0.62, 0.26, 0.74, 0.15, 0.85] {
                let (at, side) = self.routes[link].at(share);
                let reach = clearance + (side.x.abs() * width + side.y.abs() * height) / 2.0;
                // Above a line, or to the right of an upright one, comes first.
                let first = if side.y < -0.3 || (side.y.abs() <= 0.3 && side.x > 0.0) { reach } else { -reach };
                let place =
                    |reach: f32| Area::around(point(at.x + side.x * reach, at.y + side.y * reach), width, height);
                places.extend([place(first), place(-first)]);
            }
        }
        self.take(&places)
    }
}
