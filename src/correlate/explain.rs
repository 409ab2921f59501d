//! Why a rule holds for two records, or does not.

use std::io;

use super::terms::Reader;
use super::timing::is_waiting;
use super::{Correlator, Meet, Pair, Rule};
use crate::base::time::Span;
use crate::record::{Link, RecordId};

/// One demand of a rule, put to two records.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub what: String,
    /// What the left record has, and the right. A demand on both together has its finding on the left.
    pub values: [Option<String>; 2],
    pub holds: bool,
    /// The place of the pair in its rule, if it is one.
    pub pair: Option<usize>,
}

impl Correlator {
    /// Every demand of the rule: its pairs first.
    pub fn check(&self, rule: &Rule, records: [RecordId; 2]) -> io::Result<Vec<Check>> {
        let (model, [left, right]) = (self.model(), records.map(|id| &self.outlines[id.index()]));
        let of_pair = |(at, pair)| self.check_pair(rule, pair, records).map(|check| Check { pair: Some(at), ..check });
        let mut checks = rule.pairs.iter().enumerate().map(of_pair).collect::<io::Result<Vec<_>>>()?;
        let mut add = |what: String, values, holds| checks.push(Check { what, values, holds, pair: None });
        if let Some(window) = rule.window {
            let gap = Some(format!("{} apart", seconds(left.gap(right))));
            add(format!("start within {}", seconds(window)), [gap, None], left.gap(right) <= window);
        }
        if let Some(meet) = rule.meet {
            let hops = [left, right].map(|it| Some(format!("{} to {}", model.nodes[it.from], model.nodes[it.to])));
            add(meet.demand().to_owned(), hops, left.meets(right, meet));
        }
        if rule.is_ordered() {
            add("the right one starts later".to_owned(), [None, None], records[0] < records[1]);
        }
        if rule.overlap {
            add("their lifetimes overlap".to_owned(), [None, None], left.overlaps(right));
        }
        if rule.waiting {
            let holds = is_waiting(model, records[0], right.start);
            add("a request of the left one is waiting".to_owned(), [None, None], holds);
        }
        for ((side, record), name) in rule.sides.iter().zip(records).zip(["left", "right"]) {
            if !side.filter.trim().is_empty() {
                add(format!("{name}: {}", side.filter), [None, None], self.passing(&side.filter)?[record.index()]);
            }
        }
        Ok(checks)
    }

    /// Puts the records on the sides where they fare best. `None` if the rule is about other protocols.
    pub fn check_either_way(
        &self,
        rule: &Rule,
        [a, b]: [RecordId; 2],
    ) -> io::Result<Option<([RecordId; 2], Vec<Check>)>> {
        let fits = |records: &[RecordId; 2]| {
            rule.sides.iter().zip(records).all(|(side, id)| side.protocol == self.outlines[id.index()].protocol)
        };
        let ways = [[a.min(b), a.max(b)], [a.max(b), a.min(b)]].into_iter().filter(fits);
        let checked = ways.map(|records| Ok((records, self.check(rule, records)?))).collect::<io::Result<Vec<_>>>()?;
        Ok(checked.into_iter().min_by_key(|(_, checks)| checks.iter().filter(|check| !check.holds).count()))
    }

    /// The values that matched. `rules` are those that the link was made with.
    pub fn evidence(&self, rules: &[Rule], link: &Link) -> io::Result<Vec<String>> {
        let Some(rule) = link.rule.and_then(|id| rules.get(id.index())) else { return Ok(Vec::new()) };
        let checks =
            self.check_either_way(rule, [link.left, link.right])?.map(|(_, checks)| checks).unwrap_or_default();
        let matched = checks.into_iter().filter(|check| check.holds).filter_map(|check| match check.values {
            [Some(_), Some(_)] => Some(format!("{}: {}", check.what, check.findings())),
            [Some(finding), None] if check.pair.is_none() => Some(finding),
            _ => None,
        });
        Ok(matched.collect())
    }

    /// Shows two values that agree if there are any, and else the first of each side.
    fn check_pair(&self, rule: &Rule, pair: &Pair, records: [RecordId; 2]) -> io::Result<Check> {
        let of_side = |side: usize| -> io::Result<Vec<_>> {
            let column = self.column(rule.sides[side].protocol, &pair.operands[side])?;
            let values = column.iter().flat_map(|column| column.texts(records[side].index()));
            let mut values = values.peekable();
            let reader = values.peek().and_then(|_| Reader::new(&pair.operands[side], &pair.comparison, side));
            let read = |value: &str| {
                let mut terms = reader.as_ref().map(|reader| reader.terms(value)).unwrap_or_default();
                terms.sort_unstable();
                (value.to_owned(), terms)
            };
            Ok(values.map(read).collect())
        };
        let (left, right) = (of_side(0)?, of_side(1)?);
        let agreeing =
            left.iter().find_map(|a| Some([a, right.iter().find(|b| pair.comparison.any_agree(&a.1, &b.1))?]));
        let is_lacking = [&left, &right].iter().any(|values| values.iter().all(|value| value.1.is_empty()));
        let shown = agreeing.map_or([left.first(), right.first()], |values| values.map(Some));
        Ok(Check {
            what: pair.title(),
            values: shown.map(|value| value.map(|value| value.0.clone())),
            holds: agreeing.is_some() || (is_lacking && pair.is_optional),
            pair: None,
        })
    }
}

impl Check {
    /// What was found, in words. Empty for a demand that just holds or fails.
    pub fn findings(&self) -> String {
        match (&self.values, self.pair) {
            ([Some(left), Some(right)], _) if left == right => left.clone(),
            ([Some(left), Some(right)], _) => format!("{left} and {right}"),
            ([None, None], Some(_)) => "neither has it".to_owned(),
            ([Some(left), None], Some(_)) => format!("{left} and none"),
            ([None, Some(right)], Some(_)) => format!("none and {right}"),
            ([finding, _], None) => finding.clone().unwrap_or_default(),
        }
    }
}

impl Meet {
    pub fn demand(self) -> &'static str {
        match self {
            Meet::Anywhere => "they meet at a node",
            Meet::Onward => "the right one starts where the left one ends",
            Meet::Never => "they share no node",
        }
    }
}

/// `28 ms`, `1.5 s`
pub fn seconds(span: Span) -> String {
    match span.seconds() {
        seconds if seconds < 1.0 => format!("{} ms", (seconds * 1e4).round() / 10.0),
        seconds => format!("{} s", (seconds * 1e3).round() / 1e3),
    }
}
