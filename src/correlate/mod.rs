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

use crate::model::Model;
use crate::protocol::ProtocolId;
use crate::query::{Column, Columns, Field, Filter, Level, Messages};
use crate::record::{NodeNames, RuleId};
use matches::Matches;
use terms::Terms;
use timing::Outline;

/// Joins the records of one capture. It keeps what it has read and worked out, so that an edit costs little.
pub struct Correlator {
    /// Of the model in which nothing is joined.
    unjoined: Columns,
    outlines: Vec<Outline>,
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
        let (columns, terms, filters, matches) = Default::default();
        let unjoined = Columns::new(Arc::new(model), NodeNames::default());
        Correlator { unjoined, outlines, protocols, columns, terms, filters, matches }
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
        let in_use: Vec<_> = numbered.filter(|(_, rule)| rule.is_enabled && self.can_apply(rule)).collect();
        self.read_fields_of(in_use.iter().map(|(_, rule)| *rule))?;
        let matches = on_two_cores(&in_use, |(_, rule)| self.matches.get(*rule, || Matches::find(self, rule)));
        let matches = matches.into_iter().collect::<io::Result<Vec<_>>>()?;
        let found: Vec<_> = in_use.iter().zip(&matches).map(|(&(id, rule), matches)| (id, rule, &**matches)).collect();
        let (joins, refusals) = assemble::assemble(self, setup, &found);
        Ok(Correlation { model: self.model().with_joins(Arc::new(joins)), refusals })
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
        let (mut of_first, of_others): (Vec<_>, _) =
            wanted.into_iter().partition(|(_, messages)| *messages == Messages::First);
        // Most fields are of first messages, so both cores take some of those.
        let passes: Vec<Vec<_>> = [of_first.split_off(of_first.len() / 2), of_first, of_others]
            .into_iter()
            .filter(|pass: &Vec<_>| !pass.is_empty())
            .collect();
        for (pass, columns) in passes.iter().zip(on_two_cores(&passes, |pass| self.unjoined.of_records(protocol, pass)))
        {
            for ((field, messages), column) in pass.iter().zip(columns?) {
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

/// The results come in the order of the items.
fn on_two_cores<T: Sync, R: Send + Sync>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = std::sync::atomic::AtomicUsize::new(0);
    let results: Vec<std::sync::OnceLock<R>> = items.iter().map(|_| Default::default()).collect();
    let take_turns = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
        places.take_while(|&at| at < items.len()).for_each(|at| _ = results[at].set(work(&items[at])));
    };
    std::thread::scope(|scope| {
        if items.len() > 1 {
            // Without a second thread, this one does it all.
            _ = std::thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    results.into_iter().filter_map(std::sync::OnceLock::into_inner).collect()
}

#[cfg(test)]
mod tests;
