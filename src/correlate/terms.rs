//! Values as a pair compares them: each becomes a number, and equal numbers agree.

use std::io;
use std::sync::Arc;

use regex::Regex;
use smallvec::{SmallVec, smallvec};

use super::table::plain;
use super::{Comparison, Correlator, Operand, Pair, Rule};
use crate::base::fingerprint;
use crate::protocol::ProtocolId;
use crate::query::number_in;
use crate::record::RecordId;

/// The terms of each record for one side of a pair. A term is the hash of a text, or the bits of a quantity.
#[derive(Default)]
pub struct Terms {
    /// Where each record's terms end. Empty if no record has any.
    ends: Vec<u32>,
    terms: Vec<u64>,
}

/// A pair with the terms of both its sides.
pub struct Prepared<'a> {
    pub pair: &'a Pair,
    pub sides: [Arc<Terms>; 2],
}

/// Turns the values of one side into terms.
pub struct Reader<'a> {
    pattern: Option<Regex>,
    comparison: &'a Comparison,
    is_left: bool,
}

impl Correlator {
    pub(super) fn prepare<'a>(&self, rule: &Rule, pair: &'a Pair) -> io::Result<Prepared<'a>> {
        let of_side = |side: usize| {
            let (protocol, operand) = (rule.sides[side].protocol, &pair.operands[side]);
            let read = || self.read_terms(protocol, operand, &pair.comparison, side);
            match pair.comparison {
                // The sides of a table differ even for one field.
                Comparison::Table(_) => read().map(Arc::new),
                // Quantities are the same whatever the tolerance.
                Comparison::WithinAmount(_) | Comparison::WithinPercent(_) => {
                    self.terms.get(&(protocol, operand.clone(), Comparison::WithinAmount(0.0)), read)
                }
                _ => self.terms.get(&(protocol, operand.clone(), pair.comparison.clone()), read),
            }
        };
        Ok(Prepared { pair, sides: [of_side(0)?, of_side(1)?] })
    }

    fn read_terms(&self, protocol: ProtocolId, operand: &Operand, how: &Comparison, side: usize) -> io::Result<Terms> {
        let column = self.column(protocol, operand)?.filter(|column| column.distinct().nth(1).is_some());
        let Some((column, reader)) = column.and_then(|column| Some((column, Reader::new(operand, how, side)?))) else {
            return Ok(Terms::default());
        };
        let of_value: Vec<_> = column.distinct().map(|value| reader.terms(value)).collect();
        let (mut ends, mut terms) = (Vec::with_capacity(self.outlines.len()), Vec::new());
        for row in 0..self.outlines.len() {
            let from = terms.len();
            column.symbols(row).iter().for_each(|symbol| terms.extend_from_slice(&of_value[symbol.index()]));
            terms[from..].sort_unstable();
            ends.push(terms.len() as u32);
        }
        Ok(Terms { ends, terms })
    }
}

impl Terms {
    /// In order.
    pub fn of(&self, record: RecordId) -> &[u64] {
        let Some(&end) = self.ends.get(record.index()) else { return &[] };
        &self.terms[record.index().checked_sub(1).map_or(0, |before| self.ends[before] as usize)..end as usize]
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }
}

impl Prepared<'_> {
    pub fn holds(&self, left: RecordId, right: RecordId) -> bool {
        match (self.sides[0].of(left), self.sides[1].of(right)) {
            ([], _) | (_, []) => self.pair.is_optional,
            (left, right) => self.pair.comparison.any_agree(left, right),
        }
    }
}

impl Comparison {
    pub(super) fn is_of_quantities(&self) -> bool {
        matches!(self, Comparison::WithinAmount(_) | Comparison::WithinPercent(_))
    }

    pub(super) fn any_agree(&self, left: &[u64], right: &[u64]) -> bool {
        /// Times since 1970 are no finer than this as floating-point numbers.
        const ROUNDING: f64 = 1e-6;
        let any_within = |tolerance: &dyn Fn(f64, f64) -> f64| {
            let within = |a: f64, b: f64| (a - b).abs() <= tolerance(a, b);
            left.iter().any(|&a| right.iter().any(|&b| within(f64::from_bits(a), f64::from_bits(b))))
        };
        match *self {
            Comparison::WithinAmount(amount) => any_within(&|_, _| amount + ROUNDING.min(amount)),
            Comparison::WithinPercent(percent) => {
                any_within(&|a, b| a.abs().max(b.abs()) * percent / 100.0 * (1.0 + 1e-12))
            }
            _ => left.iter().any(|term| right.binary_search(term).is_ok()),
        }
    }

    /// Keys such that any left term shares one with each right term that it agrees with.
    /// Quantities fall into cells, and those of the right side reach into the next.
    #[inline(always)]
    pub(super) fn add_index_keys(&self, term: u64, is_left: bool, keys: &mut Vec<u64>) {
        let (place, reach) = match (self, f64::from_bits(term)) {
            (&Comparison::WithinAmount(amount), quantity) => (quantity, amount + 2e-6),
            (&Comparison::WithinPercent(percent), quantity) => {
                (quantity.abs().ln(), 1e-9 - (1.0 - percent / 100.0).ln())
            }
            _ => return keys.push(term),
        };
        let cell = |place: f64| (place / (2.0 * reach)).floor() as i64 as u64;
        if is_left {
            keys.push(cell(place))
        } else {
            keys.extend([0, 1].map(|step| cell(place - reach).wrapping_add(step)))
        }
    }
}

impl<'a> Reader<'a> {
    /// `None` if the regular expression is none.
    pub fn new(operand: &Operand, comparison: &'a Comparison, side: usize) -> Option<Reader<'a>> {
        let pattern = (!operand.extract.is_empty()).then(|| Regex::new(&operand.extract)).transpose().ok()?;
        Some(Reader { pattern, comparison, is_left: side == 0 })
    }

    /// The part of the value that is compared.
    pub fn extract<'v>(&self, value: &'v str) -> Option<&'v str> {
        let part = self.pattern.as_ref().map_or(Some(value), |pattern| Some(pattern.captures(value)?.get(1)?.as_str()));
        part.map(str::trim).filter(|part| !part.is_empty())
    }

    pub fn terms(&self, value: &str) -> SmallVec<[u64; 1]> {
        let Some(value) = self.extract(value) else { return SmallVec::new() };
        match self.comparison {
            Comparison::Equal => smallvec![fingerprint(value)],
            &Comparison::Suffix { digits } => smallvec![fingerprint(&ending(value, digits)[..])],
            &Comparison::Prefix { chars } => {
                smallvec![fingerprint(&value[..value.char_indices().nth(chars).map_or(value.len(), |(at, _)| at)])]
            }
            Comparison::WithinAmount(_) | Comparison::WithinPercent(_) => {
                number_in(value).map(f64::to_bits).into_iter().collect()
            }
            // A value that the table lacks is still a value, which matters to an optional pair.
            Comparison::Table(table) if self.is_left => {
                table.lookup(value).map(fingerprint).chain([fingerprint((value, "unmapped"))]).collect()
            }
            Comparison::Table(_) => smallvec![fingerprint(&*plain(value))],
        }
    }
}

/// The last digits of the longest number in the value. A value with no number that long counts as a whole.
pub fn ending(value: &str, digits: usize) -> SmallVec<[u8; 32]> {
    let bare: SmallVec<[u8; 32]> = value.bytes().filter(|byte| !b"+-.() ".contains(byte)).collect();
    let number = bare.rsplit(|byte| !byte.is_ascii_digit()).max_by_key(|run| run.len()).unwrap_or_default();
    number.len().checked_sub(digits).map_or_else(|| bare.clone(), |from| number[from..].into())
}
