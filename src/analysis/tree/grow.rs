//! Grows the tree: the sequences that reach a node are dealt out to its children by their next symbol.

use std::sync::Arc;

use super::rules::{Rules, Standing};
use super::sequences::{END, SymbolId};
use super::{Branch, BranchId, Recipe, Sequences, Tree, Visit};
use crate::analysis::indicators::median;
use crate::base::HashMap;

struct Walker<'a> {
    sequences: &'a Sequences,
    rules: &'a Rules<'a>,
    is_reversed: bool,
    /// For each set of dropped symbols, where every step leads. Without these, each of the sequences that a root
    /// starts would pass over the same dropped run again.
    jumps: HashMap<[Option<usize>; 2], Vec<u32>>,
}

impl Tree {
    /// Takes time in proportion to the steps, times the depth if there is a root.
    pub fn grow(sequences: Arc<Sequences>, recipe: &Recipe) -> Tree {
        let rules = Rules::of(recipe);
        let is_reversed = recipe.is_reversed();
        let mut walker = Walker { sequences: &sequences, rules: &rules, is_reversed, jumps: HashMap::default() };
        let mut tree =
            Tree { sequences: sequences.clone(), branches: Vec::new(), visits: Vec::new(), places: Vec::new() };
        let top = rules.top();
        let firsts = walker.firsts(recipe.root(), &top);
        tree.add(None, END, &firsts);
        let mut due = vec![(Tree::TOP, top)];
        while let Some((id, standing)) = due.pop() {
            let mut onward = if id == Tree::TOP { firsts.clone() } else { walker.onward(&standing, &mut tree, id) };
            if tree[id].depth >= recipe.depth {
                tree.branches[id.index()].is_cut = !onward.is_empty();
                continue;
            }
            let symbol = |visit: &Visit| sequences.steps[visit.step as usize].symbol;
            onward.sort_by_key(symbol);
            let mut groups: Vec<&[Visit]> = onward.chunk_by(|a, b| symbol(a) == symbol(b)).collect();
            groups.sort_by_key(|group| (std::cmp::Reverse(group.len()), sequences.text(symbol(&group[0]))));
            for group in groups {
                let child = tree.add(Some(id), symbol(&group[0]), group);
                due.push((child, rules.below(&standing, tree.symbol(child))));
            }
        }
        tree.visits[..firsts.len()].iter_mut().for_each(|visit| visit.goes_on = true);
        tree.places = rules.paths.iter().map(|path| tree.find(path.as_ref()?)).collect();
        tree
    }

    fn add(&mut self, parent: Option<BranchId>, symbol: SymbolId, visits: &[Visit]) -> BranchId {
        let (id, start) = (BranchId::at(self.branches.len()), self.visits.len());
        self.visits.extend_from_slice(visits);
        self.branches.push(Branch {
            symbol,
            parent,
            depth: parent.map_or(0, |parent| self[parent].depth + 1),
            children: Vec::new(),
            counts: self.count_sides(visits.iter()),
            median: None,
            is_cut: false,
            visits: start..self.visits.len(),
        });
        self.branches[id.index()].median = median(self.delays(id).collect());
        parent.into_iter().for_each(|parent| self.branches[parent.index()].children.push(id));
        id
    }
}

impl Walker<'_> {
    /// The first step of each sequence.
    fn firsts(&mut self, root: Option<&str>, top: &Standing<'_>) -> Vec<Visit> {
        let (steps, visit) = (&self.sequences.steps, |step: u32| Visit { step, before: step, goes_on: false });
        let places_of = |symbol| (0..steps.len() as u32).filter(move |&place| steps[place as usize].symbol == symbol);
        match root {
            Some(root) => self.sequences.id(root).into_iter().flat_map(places_of).map(visit).collect(),
            None => {
                let next = self.next(top);
                places_of(END).filter_map(next).map(visit).collect()
            }
        }
    }

    /// The next step of each of the node's sequences that has one.
    fn onward(&mut self, standing: &Standing<'_>, tree: &mut Tree, id: BranchId) -> Vec<Visit> {
        let (next, visits) = (self.next(standing), tree[id].visits.clone());
        let follow = |visit: &mut Visit| {
            let step = next(visit.step)?;
            visit.goes_on = true;
            Some(Visit { step, before: visit.step, goes_on: false })
        };
        tree.visits[visits].iter_mut().filter_map(follow).collect()
    }

    fn next<'b>(&'b mut self, standing: &Standing<'_>) -> impl Fn(u32) -> Option<u32> + use<'b> {
        let Walker { sequences, rules, is_reversed, .. } = *self;
        let key = [standing.sieved_at, rules.skips_at(standing)];
        let jumps = &*self.jumps.entry(key).or_insert_with(|| {
            let symbols = sequences.symbols().map(|symbol| rules.drops(standing, symbol));
            let is_dropped: Vec<bool> = [false].into_iter().chain(symbols).collect();
            let len = sequences.steps.len();
            // The outermost steps are ends, so a walk off the edge may as well stay there.
            let (mut jumps, mut kept) = (vec![0; len], 0);
            for place in (0..len).map(|place| if is_reversed { place } else { len - 1 - place }) {
                jumps[place] = kept;
                if !is_dropped[sequences.steps[place].symbol.index()] {
                    kept = place as u32;
                }
            }
            jumps
        });
        let steps: &'b [_] = &sequences.steps;
        move |step| Some(jumps[step as usize]).filter(|&next| steps[next as usize].symbol != END)
    }
}
