//! What a rule would match if it asked for a little less.

use std::io;

use super::matches::Matches;
use super::{Check, Correlator, Rule};
use crate::base::HashMap;
use crate::base::time::Span;
use crate::model::Model;
use crate::record::RecordId;

/// How far beyond a narrow window it is worth looking.
const HORIZON: Span = Span::from_secs(30);
const MOST_MISSES: usize = 60;

/// The start gaps of the records that agree on everything else.
#[derive(Default)]
pub struct Gaps {
    /// Between records that are each other's closest match.
    pub nearest: Vec<Span>,
    pub others: Vec<Span>,
    /// No wider gap was looked for.
    pub horizon: Option<Span>,
    /// Records that are left out because they agree with too many.
    pub crowded: usize,
}

/// Two records of different calls that fail just one demand.
pub struct NearMiss {
    pub records: [RecordId; 2],
    pub failed: Check,
}

impl Correlator {
    pub fn gaps(&self, rule: &Rule) -> io::Result<Gaps> {
        if !self.can_apply(rule) {
            return Ok(Gaps::default());
        }
        let wide = widened(rule);
        let matches = Matches::unguarded(self, &wide)?;
        let mut least: HashMap<RecordId, Span> = HashMap::default();
        for (&pair, record) in matches.pairs.iter().flat_map(|pair| pair.map(|record| (pair, record))) {
            least.entry(record).and_modify(|gap| *gap = self.gap(pair).min(*gap)).or_insert(self.gap(pair));
        }
        let crowded = matches.refused.iter().map(|(_, records)| records.len()).sum();
        let mut gaps = Gaps { horizon: wide.window, crowded, ..Gaps::default() };
        for &pair in &matches.pairs {
            let is_nearest = pair.iter().all(|record| least[record] == self.gap(pair));
            if is_nearest { &mut gaps.nearest } else { &mut gaps.others }.push(self.gap(pair));
        }
        Ok(gaps)
    }

    /// The closest in time come first. `joined` is the model that the rule helped to make.
    pub fn near_misses(&self, rule: &Rule, joined: &Model) -> io::Result<Vec<NearMiss>> {
        if !self.can_apply(rule) {
            return Ok(Vec::new());
        }
        let without_pair = |at: usize| {
            let mut pairs = rule.pairs.clone();
            pairs.remove(at);
            // With nothing to agree on and no window, every record would be a near miss of every other.
            Rule { window: rule.window.or(pairs.is_empty().then_some(Span::from_secs(1))), pairs, ..rule.clone() }
        };
        let others = [widened(rule), Rule { meet: None, ..rule.clone() }, Rule { overlap: false, ..rule.clone() }];
        let mut pairs = Vec::new();
        for lenient in (0..rule.pairs.len()).map(without_pair).chain(others).filter(|lenient| lenient != rule) {
            let mut found = Matches::unguarded(self, &lenient)?.pairs;
            found.retain(|&[left, right]| joined.call_of_record(left) != joined.call_of_record(right));
            pairs.append(&mut found);
        }
        // A record that the rule has already paired is the less likely to have been missed.
        let is_linked = |record: RecordId| {
            joined
                .joins
                .links_at(record)
                .any(|link| link.rule.is_some() && joined.joins.rule_name(link.rule) == rule.name)
        };
        pairs.retain(|pair| !pair.iter().all(|&record| is_linked(record)));
        pairs.sort_by_cached_key(|&pair| (pair.iter().any(|&record| is_linked(record)), self.gap(pair), pair));
        pairs.dedup();
        let mut misses = Vec::new();
        for records in pairs.into_iter().take(8 * MOST_MISSES) {
            let failed: Vec<Check> = self.check(rule, records)?.into_iter().filter(|check| !check.holds).collect();
            misses.extend(<[Check; 1]>::try_from(failed).ok().map(|[failed]| NearMiss { records, failed }));
            if misses.len() == MOST_MISSES {
                break;
            }
        }
        // Values that agree say more than a start at about the same time.
        misses.sort_by_key(|miss| miss.failed.pair.is_some() && rule.pairs.len() == 1);
        Ok(misses)
    }

    pub(super) fn gap(&self, [a, b]: [RecordId; 2]) -> Span {
        self.outlines[a.index()].gap(&self.outlines[b.index()])
    }
}

fn widened(rule: &Rule) -> Rule {
    let window = rule.window.map(|window| Span::from_seconds(window.seconds() * 4.0).max(HORIZON));
    Rule { window, ..rule.clone() }
}
