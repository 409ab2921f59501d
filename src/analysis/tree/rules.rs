//! The operators that drop symbols, arranged by the nodes that they stand on.

use super::{Operator, Path, Recipe};
use crate::base::HashMap;

/// A prefix tree of the operators' paths, whose top comes first.
pub struct Rules<'a> {
    pub places: Vec<Place<'a>>,
    /// For each operator, the path of its node now that the later operators have changed the tree.
    pub paths: Vec<Option<Path>>,
}

#[derive(Default)]
pub struct Place<'a> {
    pub children: HashMap<&'a str, usize>,
    skipped_here: Vec<&'a str>,
    sieves: Vec<Sieve<'a>>,
}

/// Acts on all that follows a node.
#[derive(Clone, Copy)]
pub enum Sieve<'a> {
    Drop(&'a str),
    KeepOnly(&'a [String]),
}

/// Where a walk down the tree stands among the rules.
#[derive(Clone)]
pub struct Standing<'a> {
    /// `None` once it has left every operator's path.
    pub place: Option<usize>,
    sieves: Vec<Sieve<'a>>,
    /// The last place that added a sieve. Walks that share it drop the same symbols.
    pub sieved_at: Option<usize>,
}

impl<'a> Rules<'a> {
    pub fn of(recipe: &'a Recipe) -> Rules<'a> {
        let mut rules = Rules { places: vec![Place::default()], paths: vec![None; recipe.operators.len()] };
        // The newest first, so that an older one follows its node when a newer one skips a symbol above it.
        for (number, operator) in recipe.operators.iter().enumerate().rev() {
            let path = match operator {
                Operator::Root { .. } | Operator::Reverse | Operator::Compare { .. } => &[][..],
                Operator::Skip { after, .. } | Operator::SkipFrom { after, .. } | Operator::KeepOnly { after, .. } => {
                    after
                }
                Operator::Timing { at } => at,
            };
            let (kept, is_whole) = rules.what_is_left(path, recipe.root());
            let place = kept.iter().fold(0, |place, symbol| rules.child(place, symbol));
            match operator {
                Operator::Skip { symbol, .. } => rules.places[place].skipped_here.push(symbol),
                Operator::SkipFrom { symbol, .. } => rules.places[place].sieves.push(Sieve::Drop(symbol)),
                Operator::KeepOnly { symbols, .. } => rules.places[place].sieves.push(Sieve::KeepOnly(symbols)),
                Operator::Timing { .. } if !is_whole => continue,
                _ => {}
            }
            rules.paths[number] = Some(kept.into_iter().map(str::to_owned).collect());
        }
        rules
    }

    pub fn top(&self) -> Standing<'a> {
        self.enter(Standing { place: None, sieves: Vec::new(), sieved_at: None }, Some(0))
    }

    pub fn below(&self, standing: &Standing<'a>, symbol: &str) -> Standing<'a> {
        self.enter(standing.clone(), standing.place.and_then(|place| self.places[place].children.get(symbol).copied()))
    }

    /// Whether the symbol is passed over when it comes next.
    pub fn drops(&self, standing: &Standing<'_>, symbol: &str) -> bool {
        let is_sieved = |sieve: &Sieve<'_>| match *sieve {
            Sieve::Drop(dropped) => dropped == symbol,
            Sieve::KeepOnly(kept) => kept.iter().all(|kept| kept != symbol),
        };
        standing.sieves.iter().any(is_sieved)
            || self.skips_at(standing).is_some_and(|place| self.places[place].skipped_here.contains(&symbol))
    }

    /// Its place, if a symbol is skipped there alone.
    pub fn skips_at(&self, standing: &Standing<'_>) -> Option<usize> {
        standing.place.filter(|&place| !self.places[place].skipped_here.is_empty())
    }

    fn enter(&self, mut standing: Standing<'a>, place: Option<usize>) -> Standing<'a> {
        standing.place = place;
        if let Some(sieves) = place.map(|place| &self.places[place].sieves).filter(|sieves| !sieves.is_empty()) {
            standing.sieves.extend(sieves);
            standing.sieved_at = place;
        }
        standing
    }

    /// The path without the symbols that the rules so far drop, and whether its last one stayed.
    fn what_is_left(&self, path: &'a [String], root: Option<&str>) -> (Vec<&'a str>, bool) {
        let (mut standing, mut kept, mut is_whole) = (self.top(), Vec::new(), true);
        for symbol in path {
            is_whole = (kept.is_empty() && root == Some(symbol)) || !self.drops(&standing, symbol);
            if is_whole {
                standing = self.below(&standing, symbol);
                kept.push(symbol.as_str());
            }
        }
        (kept, is_whole)
    }

    fn child(&mut self, parent: usize, symbol: &'a str) -> usize {
        let next = self.places.len();
        let child = *self.places[parent].children.entry(symbol).or_insert(next);
        self.places.resize_with(next.max(child + 1), Place::default);
        child
    }
}
