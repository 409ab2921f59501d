//! Rules, links with their evidence, and calls. Knows no protocol: it sees named fields only.
//!
//! `terms` turns values into what is compared, `matches` finds the records that agree under one rule, and
//! `assemble` decides which of those become links. `docs/correlation.md` describes the rules and the guards.

mod assemble;
mod attach;
mod effect;
mod explain;
mod file;
mod groups;
mod guards;
mod hand;
mod junctions;
mod matches;
mod nearest;
mod refusal;
mod rule;
mod suggest;
mod survey;
mod table;
mod terms;
mod timing;
mod tuning;
mod write;

pub use effect::Effect;
pub use explain::Check;
pub use hand::{Anchor, ByHand};
pub use refusal::{Refusal, warnings};
pub use rule::{Comparison, Meet, Operand, Pair, Pick, Rule};
pub use suggest::Suggestion;
pub use survey::{FieldSample, Survey};
pub use table::Table;
pub use tuning::{Gaps, NearMiss};

use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::cores;
use crate::model::Model;
use crate::protocol::ProtocolId;
use crate::query::{Column, Columns, Field, Filter, Level, Messages};
use crate::record::{NodeNames, RuleId};
use junctions::Junctions;
use matches::Matches;
use terms::Terms;
use timing::Outline;

/// Joins the records of one capture. It keeps what it has read and worked out, so that an edit costs little.
pub struct Correlator {
    /// Of the model in which nothing is joined.
    unjoined: Columns,
    outlines: Vec<Outline>,
    junctions: Junctions,
    protocols: Vec<ProtocolId>,
    columns: Kept<(ProtocolId, String, Messages), Column>,
    terms: Kept<(ProtocolId, Operand, Comparison), Terms>,
    filters: Kept<String, Vec<bool>>,
    matches: Kept<Rule, Matches>,
}

/// All that the user has said about joining.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    pub rules: Vec<Rule>,
    pub by_hand: ByHand,
}

pub struct Correlation {
    pub model: Model,
    pub refusals: Vec<Refusal>,
}

impl Correlator {
    /// `model` is as [`Model::build`] made it.
    pub fn new(model: Model) -> Correlator {
        let outlines: Vec<Outline> = model.records.iter().map(Outline::of).collect();
        let protocols = ProtocolId::all().filter(|&id| outlines.iter().any(|record| record.protocol == id)).collect();
        let junctions = Junctions::of(&outlines, model.nodes.all.len());
        let (columns, terms, filters, matches) = Default::default();
        let unjoined = Columns::new(Arc::new(model), NodeNames::default());
        Correlator { unjoined, outlines, junctions, protocols, columns, terms, filters, matches }
    }

    pub fn model(&self) -> &Model {
        &self.unjoined.model
    }

    pub fn holds(&self, protocol: ProtocolId) -> bool {
        self.protocols.contains(&protocol)
    }

    /// Whether the rule is complete, and the capture holds both of its protocols.
    pub fn can_apply(&self, rule: &Rule) -> bool {
        !rule.pairs.is_empty() && rule.sides.iter().all(|side| self.holds(side.protocol))
    }

    /// Fails if the capture can no longer be read. A rule with a mistake joins nothing.
    pub fn correlate(&self, setup: &Setup) -> io::Result<Correlation> {
        let numbered = setup.rules.iter().enumerate().map(|(at, rule)| (RuleId::at(at), rule));
        let in_use: Vec<_> =
            numbered.filter(|(_, rule)| rule.is_enabled && self.can_apply(rule) && self.may_match(rule)).collect();
        self.read_fields_of(in_use.iter().map(|(_, rule)| *rule))?;
        let matches = cores::map(&in_use, |(_, rule)| self.matches.get(*rule, || Matches::find(self, rule)));
        let matches = matches.into_iter().collect::<io::Result<Vec<_>>>()?;
        let found: Vec<_> = in_use.iter().zip(&matches).map(|(&(id, rule), matches)| (id, rule, &**matches)).collect();
        let (joins, refusals) = assemble::assemble(self, setup, &found);
        Ok(Correlation { model: self.model().with_joins(Arc::new(joins)), refusals })
    }

    /// A rule costs nothing in a capture that lacks the messages or the meetings that it is about.
    fn may_match(&self, rule: &Rule) -> bool {
        let mut needed = rule.pairs.iter().filter(|pair| !pair.is_optional).flat_map(|pair| &pair.operands);
        self.outlines.iter().any(|record| self.junctions.may_meet(record, rule.meet, true))
            && needed.all(|operand| {
                let is_of_messages =
                    Field::named(&operand.field).is_some_and(|it| it.level(Level::Record) == Level::Message);
                !is_of_messages
                    || self
                        .model()
                        .index
                        .labels
                        .iter()
                        .any(|&label| operand.messages.may_have_label(self.model().text(label)))
            })
    }

    fn read_fields_of<'a>(&self, rules: impl Iterator<Item = &'a Rule> + Clone) -> io::Result<()> {
        self.protocols.iter().try_for_each(|&protocol| {
            let operands = rules.clone().flat_map(Rule::operands).filter(|(own, _)| *own == protocol);
            self.read_fields(protocol, operands.map(|(_, operand)| operand))
        })
    }

    /// Reads the fields that are not yet known, many to a pass.
    pub fn read_fields<'a>(&self, protocol: ProtocolId, operands: impl Iterator<Item = &'a Operand>) -> io::Result<()> {
        let mut wanted: Vec<(Field, Messages)> = Vec::new();
        for operand in operands {
            let Some(field) = Field::named(&operand.field) else { continue };
            let is_known = self.columns.find(&(protocol, field.name.clone(), operand.messages.clone())).is_some()
                || wanted.iter().any(|(known, messages)| known.name == field.name && *messages == operand.messages);
            wanted.extend((!is_known).then(|| (field, operand.messages.clone())));
        }
        // First messages are few, and a pass for them alone need not look at the others.
        let (of_first, of_others): (Vec<_>, _) =
            wanted.into_iter().partition(|(_, messages)| *messages == Messages::First);
        for pass in [of_first, of_others] {
            for ((field, messages), column) in pass.iter().zip(self.unjoined.of_records(protocol, &pass)?) {
                self.columns.keep((protocol, field.name.clone(), messages.clone()), column);
            }
        }
        Ok(())
    }

    /// The values of each record, before any is extracted from. `None` if there is no such field.
    pub fn column(&self, protocol: ProtocolId, operand: &Operand) -> io::Result<Option<Arc<Column>>> {
        let Some(field) = Field::named(&operand.field) else { return Ok(None) };
        let key = (protocol, field.name.clone(), operand.messages.clone());
        let read = || Ok(self.unjoined.of_records(protocol, &[(field, operand.messages.clone())])?.remove(0));
        self.columns.get(&key, read).map(Some)
    }

    /// For each record, whether it passes. None passes a filter with a mistake.
    fn passing(&self, filter: &str) -> io::Result<Arc<Vec<bool>>> {
        self.filters.get(&filter.to_owned(), || match Filter::parse(filter) {
            Ok(filter) => self.unjoined.select(&filter, Level::Record),
            Err(_) => Ok(vec![false; self.outlines.len()]),
        })
    }
}

/// Results by what they were made from, the last used last. Dragging a slider makes many, so old ones are let go.
struct Kept<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V> Default for Kept<K, V> {
    fn default() -> Self {
        Kept(Mutex::default())
    }
}

impl<K: PartialEq + Clone, V> Kept<K, V> {
    const MOST: usize = 160;

    fn get(&self, key: &K, make: impl FnOnce() -> io::Result<V>) -> io::Result<Arc<V>> {
        self.find(key).map_or_else(|| Ok(self.keep(key.clone(), make()?)), Ok)
    }

    fn find(&self, key: &K) -> Option<Arc<V>> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let at = all.iter().position(|(known, _)| known == key)?;
        all[at..].rotate_left(1);
        all.last().map(|(_, value)| value.clone())
    }

    fn keep(&self, key: K, value: V) -> Arc<V> {
        let (mut all, value) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), Arc::new(value));
        if all.len() == Self::MOST {
            all.remove(0);
        }
        all.push((key, value.clone()));
        value
    }
}

#[cfg(test)]
mod tests;
