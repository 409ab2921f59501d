//! Finds the records that agree under one rule, by indexing values and sweeping through time.

use std::io;

use super::refusal::Reason;
use super::terms::Prepared;
use super::timing::{Outline, is_waiting};
use super::{Correlator, Meet, Rule, guards};
use crate::base::time::Timestamp;
use crate::base::{HashMap, fingerprint};
use crate::record::RecordId;

/// When more records than this agree, the values name no one call.
pub const CROWD: usize = 64;
/// Records with the same keys mostly agree, so this many of them at once are a crowd without asking.
const MOST_CANDIDATES: usize = 4 * CROWD;
/// Bounds the combinations of values that one record is indexed under.
const MOST_KEYS: usize = 4096;

#[derive(Default)]
pub struct Matches {
    /// The left record and the right, in order. A symmetric rule has the earlier one on the left.
    pub pairs: Vec<[RecordId; 2]>,
    /// Records that agree, and that a guard keeps apart.
    pub refused: Vec<(Reason, Vec<RecordId>)>,
}

/// Sorts by key, then by time, and a record's right side before its left so that it never meets itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u64);

struct Sweep<'a> {
    correlator: &'a Correlator,
    rule: &'a Rule,
    pairs: &'a [Prepared<'a>],
    /// Only a right record looks back for left ones.
    is_one_way: bool,
    /// The left and the right records that later ones can still be linked to.
    active: [Vec<RecordId>; 2],
    found: Vec<[RecordId; 2]>,
    crowded: Vec<RecordId>,
}

impl Matches {
    pub fn find(correlator: &Correlator, rule: &Rule) -> io::Result<Matches> {
        let mut matches = Matches::unguarded(correlator, rule)?;
        guards::refuse_welds(correlator, rule, &mut matches);
        Ok(matches)
    }

    /// Only crowds are left out, since listing their pairs would take too long.
    pub fn unguarded(correlator: &Correlator, rule: &Rule) -> io::Result<Matches> {
        let mut pairs = Vec::new();
        for pair in &rule.pairs {
            let prepared = pairs.push_mut(correlator.prepare(rule, pair)?);
            if !pair.is_optional && prepared.sides.iter().any(|terms| terms.is_empty()) {
                return Ok(Matches::default());
            }
        }
        if rule.mistake().is_some() {
            return Ok(Matches::default());
        }
        let entries = index(correlator, rule, &pairs)?;
        let (active, found, crowded) = Default::default();
        let is_one_way = rule.is_ordered() || rule.is_symmetric();
        let mut sweep = Sweep { correlator, rule, pairs: &pairs, is_one_way, active, found, crowded };
        for alike in entries.chunk_by(|a, b| a.key() == b.key()) {
            if alike.iter().any(|entry| entry.is_left() != alike[0].is_left()) {
                sweep.run(alike);
            }
        }
        let Sweep { mut found, mut crowded, .. } = sweep;
        crowded.sort_unstable();
        crowded.dedup();
        found.retain(|pair| pair.iter().all(|record| crowded.binary_search(record).is_err()));
        found.sort_unstable();
        found.dedup();
        Ok(Matches {
            pairs: found,
            refused: (!crowded.is_empty()).then_some((Reason::Crowd, crowded)).into_iter().collect(),
        })
    }
}

/// Each record under every combination of its values, so that only records that can agree come together.
fn index(correlator: &Correlator, rule: &Rule, pairs: &[Prepared<'_>]) -> io::Result<Vec<Entry>> {
    /// Stand-ins by which an optional pair holds when a side lacks the field.
    const LEFT_LACKS: u64 = u64::MAX / 3;
    const RIGHT_LACKS: u64 = u64::MAX / 5;
    let mut members: [Vec<RecordId>; 2] = Default::default();
    for ((side, members), is_left) in rule.sides.iter().zip(&mut members).zip([true, false]) {
        let passes = correlator.passing(&side.filter)?;
        let is_member = |&at: &usize| {
            let record = &correlator.outlines[at];
            passes[at] && record.protocol == side.protocol && correlator.junctions.may_meet(record, rule.meet, is_left)
        };
        members.extend((0..passes.len()).filter(is_member).map(RecordId::at));
    }
    let is_lacking = |pair: &Prepared<'_>, side: usize| {
        pair.pair.is_optional && members[side].iter().any(|&record| pair.sides[side].of(record).is_empty())
    };
    let lacking: Vec<[bool; 2]> = pairs.iter().map(|pair| [is_lacking(pair, 0), is_lacking(pair, 1)]).collect();
    let mut entries = Vec::with_capacity(members[0].len() + members[1].len());
    let (mut keys, mut combined, mut own) = (Vec::new(), Vec::new(), Vec::new());
    // Keys are numbered as they turn up, so that the sweep goes through the records in rough order.
    let mut numbers = HashMap::<u64, u32>::with_capacity_and_hasher(members[0].len(), Default::default());
    for (side, is_left) in [(0, true), (1, false)] {
        for &record in &members[side] {
            keys.clear();
            add_node_keys(&correlator.outlines[record.index()], rule.meet, is_left, &mut keys);
            for (pair, &[left_lacks, right_lacks]) in pairs.iter().zip(&lacking) {
                let terms = pair.sides[side].of(record);
                if let ([term], false) = (terms, left_lacks || right_lacks || pair.pair.comparison.is_of_quantities()) {
                    keys.iter_mut().for_each(|key| *key = fingerprint((*key, *term)));
                    continue;
                }
                own.clear();
                terms.iter().for_each(|&term| pair.pair.comparison.add_index_keys(term, is_left, &mut own));
                own.extend((left_lacks && (!is_left || terms.is_empty())).then_some(LEFT_LACKS));
                own.extend((right_lacks && is_left != terms.is_empty()).then_some(RIGHT_LACKS));
                combined.clear();
                for &key in &keys {
                    let room = MOST_KEYS - combined.len();
                    combined.extend(own.iter().take(room).map(|&term| fingerprint((key, term))));
                }
                std::mem::swap(&mut keys, &mut combined);
            }
            for &key in &keys {
                let next = numbers.len() as u32;
                let number =
                    if is_left { Some(*numbers.entry(key).or_insert(next)) } else { numbers.get(&key).copied() };
                entries.extend(number.map(|number| Entry::new(number, record, is_left)));
            }
        }
    }
    // Each side is nearly in order already, which the stable sort makes use of.
    entries.sort();
    entries.dedup();
    Ok(entries)
}

#[inline(always)]
fn add_node_keys(record: &Outline, meet: Option<Meet>, is_left: bool, keys: &mut Vec<u64>) {
    let (from, to) = (record.from.number(), record.to.number());
    match meet {
        Some(Meet::Anywhere) => keys.extend([from, to]),
        Some(Meet::Onward) => keys.push(if is_left { to } else { from }),
        Some(Meet::Never) | None => keys.push(0),
    }
}

impl Sweep<'_> {
    /// `entries` have one key, and are in the order of their starts.
    fn run(&mut self, entries: &[Entry]) {
        let (outlines, rule) = (&self.correlator.outlines, self.rule);
        self.active.iter_mut().for_each(Vec::clear);
        let mut crowded_until: Option<Timestamp> = None;
        for entry in entries {
            let (record, side) = (entry.record(), usize::from(!entry.is_left()));
            let start = outlines[record.index()].start;
            let looks_back = side == 1 || !self.is_one_way;
            let mut is_crowd = false;
            if looks_back {
                let is_in_reach = |earlier: &RecordId| outlines[earlier.index()].reach(rule) >= start;
                self.active[1 - side].retain(is_in_reach);
                let agreeing = self.look_back(record, side);
                if agreeing > 0 && !self.is_one_way {
                    self.active[side].retain(is_in_reach);
                }
                is_crowd = agreeing > 0 && agreeing + self.active[side].len() >= CROWD;
            }
            if side == 0 || !self.is_one_way {
                self.active[side].push(record);
            }
            if is_crowd {
                let all = self.active.iter_mut().flat_map(|active| active.drain(..)).chain([record]);
                for member in all {
                    crowded_until = crowded_until.max(Some(outlines[member.index()].reach(rule)));
                    self.crowded.push(member);
                }
            } else if crowded_until >= Some(start) {
                self.crowded.push(record);
            }
        }
    }

    /// Notes the active records of the other side that agree with this one, and returns how many they are.
    fn look_back(&mut self, record: RecordId, side: usize) -> usize {
        let (candidates, outlines) = (&self.active[1 - side], &self.correlator.outlines);
        if candidates.len() > MOST_CANDIDATES {
            return candidates.len();
        }
        let mut agreeing = 0;
        for &other in candidates {
            let [left, right] = if side == 0 { [record, other] } else { [other, record] };
            let (a, b) = (&outlines[left.index()], &outlines[right.index()]);
            if left != right
                && self.rule.meet.is_none_or(|meet| a.meets(b, meet))
                && self.pairs.iter().all(|pair| pair.holds(left, right))
                && (!self.rule.waiting || is_waiting(self.correlator.model(), left, b.start))
            {
                agreeing += 1;
                // A leg's own next hop needs no link, but is a rival to any other record that would continue it.
                if a.leg != b.leg || self.rule.meet == Some(Meet::Onward) {
                    self.found.push([left, right]);
                }
            }
        }
        agreeing
    }
}

impl Entry {
    fn new(key: u32, record: RecordId, is_left: bool) -> Entry {
        Entry(u64::from(key) << 32 | (record.index() as u64) << 1 | u64::from(is_left))
    }

    fn key(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn record(self) -> RecordId {
        RecordId::at((self.0 as u32 >> 1) as usize)
    }

    fn is_left(self) -> bool {
        self.0 & 1 == 1
    }
}
