//! Places the nodes. Time runs down, the thickest way runs straight, and each other branch turns off to the right.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{MARGIN, words};
use crate::analysis::tree::{BranchId, Recipe, Tree};
use crate::draw::{Area, Font, Point, point};
use crate::index::MessageId;
use crate::protocol::Tone;
use crate::record::CallId;

pub const ROW: f32 = 46.0;
pub const TITLE: Font = Font::bold(12.5);
pub const FIGURES: Font = Font::regular(11.0);
/// From the middle of a branch to its words, and from those to the next column's branch.
pub const INDENT: f32 = 16.0;
const AFTER_WORDS: f32 = 20.0;
const WIDEST_WORDS: f32 = 210.0;
/// More than anyone looks through. The thinnest of the others are summed up where they turn off.
const MOST_NODES: usize = 1500;

pub struct Layout {
    /// Each before all that lies below it.
    pub items: Vec<Item>,
    /// Where the branches of each column run, and last where a further one would.
    columns: Vec<f32>,
    pub width: f32,
    pub height: f32,
    /// How many nodes are only summed up.
    pub left_out: usize,
    /// The items that are error responses, the commonest first.
    pub failures: Vec<usize>,
}

pub struct Item {
    pub what: What,
    pub parent: Option<usize>,
    pub counts: [usize; 2],
    pub title: String,
    /// One text, or one for each side of a comparison.
    pub figures: Vec<String>,
    pub differs: bool,
    row: usize,
    column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Node(BranchId),
    /// The sequences that end at a node while others go on.
    End(BranchId),
    /// A node's children from this one on, or all that lies beyond the depth.
    More(BranchId, usize),
}

impl Layout {
    pub fn of(tree: &Tree, recipe: &Recipe) -> Layout {
        let is_shown = thickest(tree);
        let (mut items, mut children) = (Vec::<Item>::new(), Vec::<Vec<usize>>::new());
        let mut due = vec![(What::Node(Tree::TOP), tree[Tree::TOP].counts, None)];
        while let Some((what, counts, parent)) = due.pop() {
            let (title, figures) = words::label(tree, recipe, what, counts);
            let differs = match what {
                What::Node(id) => tree.differs(id),
                What::End(id) => tree.parts_at(id, counts),
                What::More(..) => false,
            };
            let row = parent.map_or(0, |parent: usize| items[parent].row + 1);
            parent.into_iter().for_each(|parent| children[parent].push(items.len()));
            if let What::Node(id) = what {
                let below = ways_on(tree, id, &is_shown).into_iter().rev();
                due.extend(below.map(|(what, counts)| (what, counts, Some(items.len()))));
            }
            items.push(Item { what, parent, counts, title, figures, differs, row, column: 0 });
            children.push(Vec::new());
        }
        assign_columns(&mut items, &children);
        let mut widths = vec![0f32; items.iter().map(|item| item.column + 1).max().unwrap_or(0)];
        items.iter().for_each(|item| widths[item.column] = widths[item.column].max(item.words_width()));
        let mut columns = vec![MARGIN + 10.0];
        widths.iter().for_each(|width| columns.push(columns[columns.len() - 1] + INDENT + width + AFTER_WORDS));
        let is_failure = |item: &Item| matches!(item.what, What::Node(id) if tree.tone(id) == Tone::Error);
        let mut failures: Vec<usize> = (0..items.len()).filter(|&place| is_failure(&items[place])).collect();
        failures.sort_by_key(|&place| Reverse(items[place].count()));
        Layout {
            failures,
            width: columns[columns.len() - 1],
            height: items.iter().map(|item| item.row + 1).max().unwrap_or(0) as f32 * ROW + MARGIN,
            left_out: is_shown.iter().filter(|is_shown| !**is_shown).count(),
            items,
            columns,
        }
    }

    pub fn centre(&self, item: &Item) -> Point {
        point(self.columns[item.column], (item.row as f32 + 0.5) * ROW + 4.0)
    }

    /// Around the dot and its words.
    pub fn area(&self, item: &Item) -> Area {
        let Point { x, y } = self.centre(item);
        Area { left: x - 13.0, top: y - 17.0, right: x + INDENT + item.words_width() + 6.0, bottom: y + 17.0 }
    }
}

impl Item {
    pub fn count(&self) -> usize {
        self.counts[0] + self.counts[1]
    }

    pub fn words_width(&self) -> f32 {
        let figures: f32 = self.figures.iter().map(|text| FIGURES.width(text) + 8.0).sum();
        (TITLE.width(&self.title) + if self.differs { 16.0 } else { 0.0 }).min(WIDEST_WORDS).max(figures - 8.0)
    }
}

impl What {
    /// The node, or the one that it hangs on.
    pub fn node(self) -> BranchId {
        let (What::Node(id) | What::End(id) | What::More(id, _)) = self;
        id
    }

    /// A message of each sequence that takes this way, and its call.
    pub fn messages(self, tree: &Tree) -> Box<dyn Iterator<Item = (MessageId, CallId)> + '_> {
        match self {
            What::Node(id) => Box::new(tree.messages(id)),
            What::End(id) => Box::new(tree.messages_that(id, false)),
            What::More(id, _) if tree[id].is_cut => Box::new(tree.messages_that(id, true)),
            What::More(id, first) => Box::new(tree[id].children[first..].iter().flat_map(|&id| tree.messages(id))),
        }
    }
}

/// For each node, whether it is drawn. Of equally thin branches the beginnings count most.
fn thickest(tree: &Tree) -> Vec<bool> {
    let (mut is_shown, rank) = (vec![false; tree.len()], |id| (tree[id].count(), Reverse(tree[id].depth), Reverse(id)));
    let mut due = BinaryHeap::from([rank(Tree::TOP)]);
    for _ in 0..MOST_NODES {
        let Some((_, _, Reverse(id))) = due.pop() else { break };
        is_shown[id.index()] = true;
        due.extend(tree[id].children.iter().copied().map(rank));
    }
    is_shown
}

/// All that hangs below a node, the thickest first. Together they have the node's count, unless it is a leaf.
fn ways_on(tree: &Tree, id: BranchId, is_shown: &[bool]) -> Vec<(What, [usize; 2])> {
    let shown = tree[id].children.iter().take_while(|child| is_shown[child.index()]);
    let mut ways: Vec<_> = shown.map(|&child| (What::Node(child), tree[child].counts)).collect();
    let ending = tree.ending(id);
    let rest =
        [0, 1].map(|side| tree[id].counts[side] - ending[side] - ways.iter().map(|way| way.1[side]).sum::<usize>());
    let more = (rest != [0; 2]).then_some((What::More(id, ways.len()), rest));
    ways.extend((ending != [0; 2] && ending != tree[id].counts).then_some((What::End(id), ending)));
    ways.extend(more);
    ways.sort_by_key(|(_, [a, b])| Reverse(a + b));
    ways
}

/// Each straight run takes the first column that is free in all of its rows. Lower branches go first, so none cross.
fn assign_columns(items: &mut [Item], children: &[Vec<usize>]) {
    let mut first_free = vec![0; items.iter().map(|item| item.row + 1).max().unwrap_or(0)];
    let mut due = vec![0];
    while let Some(start) = due.pop() {
        let run: Vec<usize> = std::iter::successors(Some(start), |&item| children[item].first().copied()).collect();
        let rows = &mut first_free[items[start].row..][..run.len()];
        let column = rows.iter().copied().max().unwrap_or(0);
        rows.fill(column + 1);
        for &item in &run {
            items[item].column = column;
            due.extend(children[item].iter().skip(1).rev());
        }
    }
}
