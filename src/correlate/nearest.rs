//! Picks the matches whose records are each other's closest.

use super::Rule;
use super::groups::Groups;
use super::timing::Outline;
use crate::record::RecordId;

pub struct Picked {
    pub pair: [RecordId; 2],
    /// A record of another call that is as good a match for one of the two.
    pub rival: Option<RecordId>,
}

/// `pairs` are in order. Records that are already one call count as one candidate.
pub fn pick(outlines: &[Outline], rule: &Rule, pairs: &[[RecordId; 2]], groups: &Groups<'_>) -> Vec<Picked> {
    if pairs.is_empty() {
        return Vec::new();
    }
    // A record can end one link and begin another, unless the rule cannot tell its sides apart.
    let right_place = usize::from(!rule.is_symmetric());
    let places = |[left, right]: [RecordId; 2]| [(left, 0, right), (right, right_place, left)];
    let gap = |a: RecordId, b: RecordId| outlines[a.index()].gap(&outlines[b.index()]);
    let mut nearest: Vec<[Option<RecordId>; 2]> = vec![[None; 2]; outlines.len()];
    for (record, place, other) in pairs.iter().copied().flat_map(places) {
        let best = nearest[record.index()][place].get_or_insert(other);
        if gap(record, other) < gap(record, *best) {
            *best = other;
        }
    }
    let mut rivals = crate::base::HashMap::default();
    for (record, place, other) in pairs.iter().copied().flat_map(places) {
        let best = nearest[record.index()][place].unwrap_or(other);
        let as_good_until = outlines[record.index()].start + gap(record, best) + rule.margin;
        if best != other
            && outlines[record.index()].start + gap(record, other) <= as_good_until
            && !groups.are_one(best, other)
        {
            rivals.entry((record, place)).or_insert(other);
        }
    }
    let is_mutual = |pair: &[RecordId; 2]| {
        places(*pair).iter().all(|&(id, place, other)| nearest[id.index()][place] == Some(other))
    };
    let rival = |pair| places(pair).iter().find_map(|&(record, place, _)| rivals.get(&(record, place)).copied());
    pairs.iter().copied().filter(is_mutual).map(|pair| Picked { pair, rival: rival(pair) }).collect()
}
