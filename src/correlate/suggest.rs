//! Finds rules that would join two records, and ranks them by how they fare on the rest of the capture.

use std::cmp::Reverse;
use std::io;

use petgraph::unionfind::UnionFind;

use super::matches::Matches;
use super::survey::{Contents, Survey};
use super::terms::ending;
use super::{Comparison, Correlator, Meet, Operand, Pair, Pick, Rule, Setup};
use crate::base::HashMap;
use crate::base::time::Span;
use crate::query::{Field, Messages};
use crate::record::RecordId;

/// Each field that is tried costs a column of the whole capture.
const TRIED_OF_EACH_KIND: usize = 8;
const OFFERED: usize = 6;
/// Shorter texts agree by chance.
const SHORTEST_ID: usize = 8;
const SHORTEST_NUMBER: usize = 3;

pub struct Suggestion {
    pub rule: Rule,
    /// What the two records have for its first pair.
    pub values: [String; 2],
    /// How many legs it pairs off with just one other.
    pub paired: usize,
    /// How many legs agree with several.
    pub tangled: usize,
}

/// How two values are alike, the most telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    SameId,
    Contained,
    Number,
    SameWord,
    Part,
}

struct Lead {
    likeness: Likeness,
    pair: Pair,
    values: [String; 2],
}

impl Correlator {
    /// The best come first. Each is known to join the two.
    pub fn suggest(&self, [a, b]: [RecordId; 2]) -> io::Result<Vec<Suggestion>> {
        let records = [a.min(b), a.max(b)];
        let protocols = records.map(|record| self.outlines[record.index()].protocol);
        let surveys = [self.survey(protocols[0])?, self.survey(protocols[1])?];
        let leads = best_leads([self.contents(records[0])?, self.contents(records[1])?], &surveys);
        for (side, protocol) in protocols.into_iter().enumerate() {
            self.read_fields(protocol, leads.iter().map(|lead| &lead.pair.operands[side]))?;
        }
        let of_party =
            |party: &str| leads.iter().find(|lead| lead.pair.operands.iter().all(|it| it.field.ends_with(party)));
        let both_numbers = of_party(".called").zip(of_party(".caller")).map(|(called, caller)| vec![called, caller]);
        let mut ranked = Vec::new();
        for leads in both_numbers.into_iter().chain(leads.iter().map(|lead| vec![lead])) {
            let pairs: Vec<Pair> = leads.iter().map(|lead| lead.pair.clone()).collect();
            let name =
                format!("By {}", pairs.iter().map(|it| &*it.operands[0].field).collect::<Vec<_>>().join(" and "));
            let plain = Rule { pairs, ..Rule::new(name, protocols) };
            let at_any_time = self.tally(&plain)?;
            let is_id = leads[0].likeness <= Likeness::Contained && at_any_time.1 * 4 <= at_any_time.0;
            let rule = if is_id { Rule { unique: true, ..plain } } else { self.close_in_time(plain, records) };
            let (paired, tangled) = if is_id { at_any_time } else { self.tally(&rule)? };
            let cleanliness = |(paired, tangled): (usize, usize)| paired as i64 - tangled as i64;
            // What looks like an id, and is the same in many calls, is only a word.
            let likeness =
                Some(leads[0].likeness).filter(|&it| is_id || it > Likeness::Contained).unwrap_or(Likeness::SameWord);
            let rank = (Reverse(cleanliness((paired, tangled))), Reverse(cleanliness(at_any_time)), likeness);
            ranked.push((rank, Suggestion { rule, values: leads[0].values.clone(), paired, tangled }));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        let mut offered: Vec<Suggestion> = Vec::new();
        for (_, suggestion) in ranked {
            if offered.len() < OFFERED
                && offered.iter().all(|known| known.values != suggestion.values || known.rule.pairs.len() > 1)
            {
                let model = self.correlate(&Setup { rules: vec![suggestion.rule.clone()], ..Setup::default() })?.model;
                offered.extend((model.call_of_record(a) == model.call_of_record(b)).then_some(suggestion));
            }
        }
        Ok(offered)
    }

    /// For values that other calls can have too.
    fn close_in_time(&self, rule: Rule, records: [RecordId; 2]) -> Rule {
        let [left, right] = records.map(|record| &self.outlines[record.index()]);
        let window = Span::from_seconds((left.gap(right).seconds() * 1.5).ceil().max(1.0));
        let meet = left.meets(right, Meet::Onward).then_some(Meet::Onward);
        Rule { window: Some(window), pick: Pick::Nearest, is_certain: false, meet, ..rule }
    }

    /// The legs that the rule's values pair off, and those that they tangle.
    fn tally(&self, rule: &Rule) -> io::Result<(usize, usize)> {
        let matches = Matches::unguarded(self, rule)?;
        let leg = |record: RecordId| self.outlines[record.index()].leg.index();
        let (mut chains, mut legs) = (UnionFind::<usize>::new(self.outlines.len()), Vec::new());
        for [left, right] in matches.pairs.iter().map(|pair| pair.map(leg)).filter(|[left, right]| left != right) {
            chains.union(left, right);
            legs.extend([left, right]);
        }
        legs.sort_unstable();
        legs.dedup();
        let mut sizes: HashMap<usize, usize> = HashMap::default();
        legs.iter().for_each(|&leg| *sizes.entry(chains.find_mut(leg)).or_default() += 1);
        let paired: usize = sizes.values().filter(|&&size| size == 2).sum();
        Ok((paired, legs.len() - paired + matches.refused.iter().map(|(_, records)| records.len()).sum::<usize>()))
    }
}

/// Of each kind of likeness, those whose fields differ most from record to record.
fn best_leads(contents: [Contents; 2], surveys: &[Survey; 2]) -> Vec<Lead> {
    let [left, right] = contents.each_ref().map(|contents| {
        let of_protocol = contents.iter().filter(|(name, _)| name.contains('.') && !name.ends_with(".talk"));
        let values = of_protocol.flat_map(|(name, values)| values.iter().take(6).map(move |value| (name, value)));
        let operand = |name: &String, is_first: bool| Operand {
            messages: if is_first && Field::named(name).is_some() { Messages::First } else { Messages::Any },
            ..Operand::of(name)
        };
        values.map(|(name, (value, is_first))| (operand(name, *is_first), value)).collect::<Vec<_>>()
    });
    let mut leads: Vec<Lead> = Vec::new();
    for ((left, a), (right, b)) in left.iter().flat_map(|left| right.iter().map(move |right| (left, right))) {
        if let Some((likeness, comparison, [left_extract, right_extract])) =
            compare([a, b], [&left.field, &right.field])
        {
            let operands = [
                Operand { extract: left_extract, ..left.clone() },
                Operand { extract: right_extract, ..right.clone() },
            ];
            let pair = Pair { operands, comparison, is_optional: false };
            leads.push(Lead { likeness, pair, values: [a.to_string(), b.to_string()] });
        }
    }
    leads.sort_by_cached_key(|lead| {
        let [left, right] = lead.pair.operands.each_ref().map(|operand| &operand.field);
        let variety =
            |survey: &Survey, name: &str| survey.fields.iter().find(|it| it.name == name).map_or(1, |it| it.distinct);
        let is_party = [".caller", ".called"].iter().any(|party| left.ends_with(party) && right.ends_with(party));
        let variety = variety(&surveys[0], left).min(variety(&surveys[1], right));
        (lead.likeness, !is_party, Reverse(variety), left != right, lead.values[0].len() + lead.values[1].len())
    });
    let mut best: Vec<Lead> = Vec::new();
    for lead in leads {
        let alike = best.iter().filter(|known| known.likeness == lead.likeness);
        if alike.clone().count() < TRIED_OF_EACH_KIND && alike.clone().all(|known| known.pair != lead.pair) {
            best.push(lead);
        }
    }
    best
}

/// How the values are alike, the match that would hold for them, and what to extract from each.
fn compare([a, b]: [&str; 2], fields: [&str; 2]) -> Option<(Likeness, Comparison, [String; 2])> {
    const ENOUGH_DIGITS: usize = 7;
    let is_id =
        |text: &str| text.len() >= SHORTEST_ID && text.contains(|c: char| c.is_ascii_digit()) && !is_address(text);
    let is_party = |name: &str| {
        ["caller", "called", "user", "number", "destination", "msisdn"].iter().any(|end| name.ends_with(end))
    };
    let is_same_field = fields[0].split_once('.').map(|it| it.1) == fields[1].split_once('.').map(|it| it.1);
    let as_they_are = || [String::new(), String::new()];
    if fields.into_iter().all(is_party) {
        let digits =
            (SHORTEST_NUMBER..=ENOUGH_DIGITS.min(a.len())).rfind(|&digits| ending(a, digits) == ending(b, digits))?;
        return Some((Likeness::Number, Comparison::Suffix { digits }, as_they_are()));
    } else if a == b && is_id(a) {
        return Some((Likeness::SameId, Comparison::Equal, as_they_are()));
    } else if a == b {
        let is_telling = a.len() >= SHORTEST_NUMBER && (is_same_field || a.contains(|c: char| c.is_ascii_digit()));
        return is_telling.then(|| (Likeness::SameWord, Comparison::Equal, as_they_are()));
    } else if fields.into_iter().any(is_party) {
        return None;
    } else if let Some(around) = b.split_once(a).filter(|_| is_id(a)) {
        return Some((Likeness::Contained, Comparison::Equal, [String::new(), pattern_around(around)]));
    } else if let Some(around) = a.split_once(b).filter(|_| is_id(b)) {
        return Some((Likeness::Contained, Comparison::Equal, [pattern_around(around), String::new()]));
    } else if !is_same_field {
        return None;
    }
    let start: String = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
    let end: String = a.chars().rev().zip(b.chars().rev()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
    if is_id(&start) && start.len() >= end.len() {
        return Some((Likeness::Part, Comparison::Prefix { chars: start.chars().count() }, as_they_are()));
    }
    let last_characters = format!("(.{{{}}})$", end.chars().count());
    is_id(&end).then(|| (Likeness::Part, Comparison::Equal, [last_characters.clone(), last_characters]))
}

fn is_address(text: &str) -> bool {
    text.parse::<std::net::IpAddr>().is_ok()
}

/// Keeps the words around a value, and lets anything with a digit in it vary.
fn pattern_around((before, after): (&str, &str)) -> String {
    let loosely = |text: &str| -> String {
        let characters: Vec<char> = text.chars().collect();
        let runs = characters.chunk_by(|a, b| a.is_alphanumeric() == b.is_alphanumeric()).map(String::from_iter);
        let is_figure = |run: &str| run.chars().filter(char::is_ascii_digit).count() * 2 >= run.len();
        runs.map(|run| if is_figure(&run) { "[[:alnum:]]+".to_owned() } else { regex::escape(&run) }).collect()
    };
    format!("^{}(.*){}$", loosely(before), loosely(after))
}
