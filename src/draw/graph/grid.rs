//! Gives each party a cell. The way from caller to callee runs from left to right, the packet core lies in a row
//! below it, and every other party takes the free cell that leaves its edges shortest and clearest.

use petgraph::visit::Bfs;

use super::geometry::{distance, overlap};
use crate::analysis::flows::{Network, PartyId};
use crate::analysis::roles::NodeRole::{self, *};
use crate::draw::{Area, Point, point};

const PACKET_CORE: [&[NodeRole]; 4] = [&[Enb, Gnb], &[Mme, Amf], &[Sgw], &[Pgw]];
const ABOVE: &[NodeRole] = &[SCscf, ICscf, Hss, As, Mrfc, Scp, Dra, Ocs, Cdf];
const BELOW: &[NodeRole] = &[Pcrf, Mgw, Enb, Gnb, Mme, Sgw, Pgw];
/// A straight way is worth a drawing that is this much smaller.
const STRAIGHT_BONUS: f32 = 1.3;
/// In a mesh, only the first edges have a say.
const MOST_EDGES: usize = 90;
const ROUNDS: usize = 3;

/// Columns count in halves, so that a party can stand between two others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    half_column: i32,
    row: i32,
}

/// Parties that are connected, with the top left cell at 0, 0.
struct Island {
    cells: Vec<(PartyId, Cell)>,
    last: Cell,
}

struct Placer<'a> {
    network: &'a Network,
    /// Those that were taken out of the main way, and belong above it.
    lifted: Vec<PartyId>,
    edges: Vec<(PartyId, PartyId)>,
    cells: Vec<Option<Cell>>,
}

/// `room` is how many columns and rows would be seen at full size.
pub fn arrange(network: &Network, room: Point) -> Vec<Cell> {
    let mut best = (f32::MIN, Vec::new());
    for (is_folded, bonus) in [(false, STRAIGHT_BONUS), (true, 1.0)] {
        let islands = islands(network, is_folded);
        for columns in (2..=12).rev() {
            let (cells, last) = pack(&islands, columns, network.graph.node_count());
            let scale = (room.x / (last.column() + 1.0)).min(room.y / (last.row() + 1.0));
            if scale.min(1.0) * bonus > best.0 || best.1.is_empty() {
                best = (scale.min(1.0) * bonus, cells);
            }
        }
    }
    best.1
}

fn islands(network: &Network, is_folded: bool) -> Vec<Island> {
    let (graph, mut islands) = (&network.graph, Vec::new());
    let mut is_placed = vec![false; graph.node_count()];
    let lone: Vec<[PartyId; 1]> = graph.node_indices().map(|party| [party]).collect();
    for path in network.openings.iter().map(|path| &path[..]).chain(lone.iter().map(|path| &path[..])) {
        let Some(&first) = path.first().filter(|first| !is_placed[first.index()]) else { continue };
        let mut search = Bfs::new(graph, first);
        let members: Vec<PartyId> = std::iter::from_fn(|| search.next(graph)).collect();
        members.iter().for_each(|party| is_placed[party.index()] = true);
        let whole = without_loops(path);
        let way = without_bypassed(network, &whole);
        let lifted = whole.into_iter().filter(|party| !way.contains(party)).collect();
        islands.push(Placer::new(network, lifted).island(&members, &way, is_folded));
    }
    islands
}

/// A detour through servers leaves the main way and comes back to it.
fn without_loops(path: &[PartyId]) -> Vec<PartyId> {
    let mut way: Vec<PartyId> = Vec::new();
    for (step, &party) in path.iter().enumerate() {
        match way.iter().position(|&known| known == party) {
            // Where callers and callees are one party, the way out is all that there is.
            Some(0) if step > 1 => break,
            Some(earlier) => way.truncate(earlier + 1),
            None => way.push(party),
        }
    }
    way
}

/// An I-CSCF, or proxies that do not stay in the dialog, are passed by the rest of the call.
fn without_bypassed(network: &Network, whole: &[PartyId]) -> Vec<PartyId> {
    const MOST_BYPASSED: usize = 2;
    let weight = |a: usize, b: usize| {
        let link = whole.get(b).and_then(|&other| network.link_between(whole[a], other));
        link.map_or(0, |link| network.graph[link].traffic.messages)
    };
    let next = |&at: &usize| {
        let is_bypass = |&to: &usize| weight(at, to) > 0 && weight(at, to) * 4 >= weight(at, at + 1);
        (at + 2..=at + 1 + MOST_BYPASSED).rfind(is_bypass).or((at + 1 < whole.len()).then_some(at + 1))
    };
    std::iter::successors(Some(0), next).map(|at| whole[at]).collect()
}

/// Side by side as far as `columns` allow, and then below. Also gives the bottom right cell.
fn pack(islands: &[Island], columns: i32, parties: usize) -> (Vec<Cell>, Cell) {
    let (mut cells, mut corner, mut last) = (vec![Cell::default(); parties], Cell::default(), Cell::default());
    for island in islands {
        if corner.half_column > 0 && corner.half_column + island.last.half_column >= columns * 2 {
            corner = Cell { half_column: 0, row: last.row + 1 };
        }
        island.cells.iter().for_each(|&(party, cell)| cells[party.index()] = cell.plus(corner, 1));
        last = last.furthest(island.last.plus(corner, 1), i32::max);
        corner.half_column += island.last.half_column + 2;
    }
    (cells, last)
}

impl<'a> Placer<'a> {
    fn new(network: &'a Network, lifted: Vec<PartyId>) -> Self {
        let edges = network.graph.raw_edges().iter().map(|edge| (edge.source(), edge.target()));
        let edges = edges.filter(|(from, to)| from != to).take(MOST_EDGES).collect();
        Placer { network, lifted, edges, cells: vec![None; network.graph.node_count()] }
    }

    fn island(mut self, members: &[PartyId], way: &[PartyId], is_folded: bool) -> Island {
        let with_role = |roles: &&[NodeRole]| members.iter().copied().find(|&party| self.is_any(party, roles));
        let core: Vec<PartyId> = PACKET_CORE.iter().filter_map(with_role).collect();
        let has_policy = with_role(&&[Pcrf][..]).is_some();
        let is_core_alone = core.len() > 1 && way.iter().any(|party| core.contains(party));
        let way = if is_core_alone { &core } else { way };
        let across = if is_folded && way.len() > 3 { way.len().div_ceil(2).min(6) } else { way.len() };
        for (step, party) in way.iter().enumerate() {
            let (row, column) = (step / across, step % across);
            let column = if row % 2 == 0 { column } else { across - 1 - column };
            self.cells[party.index()] = Some(Cell { half_column: column as i32 * 2, row: row as i32 });
        }
        if core.len() > 1 && !is_core_alone {
            let (row, start) =
                (way.len().div_ceil(across) as i32 + i32::from(has_policy), across.saturating_sub(core.len()) as i32);
            for (step, party) in (0..).zip(&core) {
                self.cells[party.index()] = Some(Cell { half_column: start + step * 2, row });
            }
        }
        let free: Vec<PartyId> = members.iter().copied().filter(|party| self.cells[party.index()].is_none()).collect();
        for &party in (0..ROUNDS).flat_map(|_| &free) {
            self.cells[party.index()] = None;
            self.cells[party.index()] = Some(self.best_cell(party));
        }
        let (first, last) = self.corners();
        let cells = members.iter().filter_map(|&party| Some((party, self.cells[party.index()]?.plus(first, -1))));
        Island { cells: cells.collect(), last: last.plus(first, -1) }
    }

    fn is_any(&self, party: PartyId, roles: &[NodeRole]) -> bool {
        self.network.graph[party].role.is_some_and(|role| roles.contains(&role))
    }

    fn corners(&self) -> (Cell, Cell) {
        let corner =
            |pick: fn(i32, i32) -> i32| self.cells.iter().flatten().copied().reduce(|a, b| a.furthest(b, pick));
        (corner(i32::min).unwrap_or_default(), corner(i32::max).unwrap_or_default())
    }

    fn best_cell(&self, party: PartyId) -> Cell {
        let (first, last) = self.corners();
        let taken: Vec<Cell> = self.cells.iter().flatten().copied().collect();
        let placed = |&(from, to): &(PartyId, PartyId)| self.cells[from.index()].zip(self.cells[to.index()]);
        let lines: Vec<(Cell, Cell)> = self.edges.iter().filter_map(placed).collect();
        let mut best = (f32::INFINITY, first);
        for row in first.row - 1..=last.row + 1 {
            // From the right, which settles a tie in favour of the way that calls go.
            for half_column in (first.half_column - 2..=last.half_column + 2).rev() {
                let cell = Cell { half_column, row };
                if taken.iter().all(|other| other.row != row || (other.half_column - half_column).abs() >= 2) {
                    let growth = cell
                        .furthest(last, i32::max)
                        .plus(last, -1)
                        .plus(cell.furthest(first, i32::min).plus(first, -1), -1);
                    let cost = growth.column() * 1.6 + growth.row() * 1.8 + self.cost(party, cell, &taken, &lines);
                    best = if cost < best.0 { (cost, cell) } else { best };
                }
            }
        }
        best.1
    }

    fn cost(&self, party: PartyId, cell: Cell, taken: &[Cell], lines: &[(Cell, Cell)]) -> f32 {
        const THROUGH_A_CARD: f32 = 30.0;
        const CROSSING: f32 = 7.0;
        let belongs_above = self.is_any(party, ABOVE) || self.lifted.contains(&party);
        let is_on_wrong_side = (belongs_above && cell.row >= 0) || (self.is_any(party, BELOW) && cell.row <= 0);
        let mut cost = f32::from(is_on_wrong_side) * 3.0;
        cost += lines.iter().filter(|&&line| cell.is_on(line)).count() as f32 * THROUGH_A_CARD;
        for &(from, to) in self.edges.iter().filter(|edge| edge.0 == party || edge.1 == party) {
            let Some(peer) = self.cells[if from == party { to } else { from }.index()] else { continue };
            let (start, end) = if from == party { (cell, peer) } else { (peer, cell) };
            let is_slanted = start.row != end.row && start.half_column != end.half_column;
            cost += 3.0 * distance(start.centre(), end.centre()).powf(1.5) + f32::from(is_slanted) * 0.8;
            cost += f32::from(end.half_column < start.half_column) * 1.2;
            cost += taken.iter().filter(|other| other.is_on((start, end))).count() as f32 * THROUGH_A_CARD;
            cost += lines.iter().filter(|&&line| cross(line, (start, end))).count() as f32 * CROSSING;
        }
        cost
    }
}

impl Cell {
    pub fn column(self) -> f32 {
        self.half_column as f32 / 2.0
    }

    pub fn row(self) -> f32 {
        self.row as f32
    }

    fn centre(self) -> Point {
        point(self.column(), self.row())
    }

    fn plus(self, other: Cell, times: i32) -> Cell {
        Cell { half_column: self.half_column + other.half_column * times, row: self.row + other.row * times }
    }

    fn furthest(self, other: Cell, pick: fn(i32, i32) -> i32) -> Cell {
        Cell { half_column: pick(self.half_column, other.half_column), row: pick(self.row, other.row) }
    }

    /// Whether a line between two other cells would run through its card.
    fn is_on(self, (from, to): (Cell, Cell)) -> bool {
        self != from
            && self != to
            && overlap(from.centre(), to.centre(), Area::around(self.centre(), 0.76, 0.64)).is_some()
    }
}

fn cross(a: (Cell, Cell), b: (Cell, Cell)) -> bool {
    let side = |(from, to): (Cell, Cell), cell: Cell| {
        let (way, aside) = (to.plus(from, -1), cell.plus(from, -1));
        (way.half_column * aside.row - way.row * aside.half_column).signum()
    };
    side(a, b.0) * side(a, b.1) < 0 && side(b, a.0) * side(b, a.1) < 0
}
