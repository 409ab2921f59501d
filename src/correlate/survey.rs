//! What the fields of a capture hold, for someone who is choosing among them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::{Correlator, Operand};
use crate::base::text::shorten;
use crate::protocol::ProtocolId;
use crate::query::{Field, all_fields};
use crate::record::RecordId;

/// Reading every field of every record would take as long as many loads.
const SAMPLED_RECORDS: usize = 300;
const SAMPLED_MESSAGES: usize = 24;
const LONGEST_VALUE: usize = 300;

pub struct Survey {
    /// Those that tell records apart best come first.
    pub fields: Vec<FieldSample>,
    pub records: usize,
    /// How many of the records were looked at.
    pub sampled: usize,
}

pub struct FieldSample {
    pub name: String,
    pub help: &'static str,
    pub examples: Vec<String>,
    /// Of the sampled records.
    pub having: usize,
    /// How many of those differ in their first value.
    pub distinct: usize,
}

/// The distinct values of each field that a record has, each with whether its first message holds it.
pub(super) type Contents = BTreeMap<String, Vec<(String, bool)>>;

impl Correlator {
    pub fn survey(&self, protocol: ProtocolId) -> io::Result<Survey> {
        const EXAMPLES: usize = 4;
        let all: Vec<usize> = (0..self.outlines.len()).filter(|&at| self.outlines[at].protocol == protocol).collect();
        let sample = all.iter().step_by(all.len().div_ceil(SAMPLED_RECORDS).max(1));
        let mut firsts: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for &at in sample.clone() {
            for (name, values) in self.contents(RecordId::at(at))? {
                firsts.entry(name).or_default().extend(values.into_iter().next().map(|(value, _)| value));
            }
        }
        let describe = |(name, values): (String, Vec<String>)| {
            let mut seen = BTreeSet::new();
            let distinct: Vec<&String> = values.iter().filter(|&value| seen.insert(value)).collect();
            let examples = distinct.iter().take(EXAMPLES).map(|&value| value.clone()).collect();
            let help = Field::named(&name).map_or("", |field| field.help);
            FieldSample { name, help, examples, having: values.len(), distinct: distinct.len() }
        };
        let mut fields: Vec<FieldSample> = firsts.into_iter().map(describe).collect();
        let is_number =
            |field: &FieldSample| [".caller", ".called", ".talk"].iter().any(|end| field.name.ends_with(end));
        fields.sort_by_key(|field| (!is_number(field), !field.name.contains('.'), std::cmp::Reverse(field.distinct)));
        Ok(Survey { fields, records: all.len(), sampled: sample.count() })
    }

    /// With every header, parameter and AVP that the record's messages show.
    pub(super) fn contents(&self, id: RecordId) -> io::Result<Contents> {
        let (model, mut contents) = (self.model(), Contents::new());
        let record = model.record(id);
        let mut add = |name: &str, value: &str, is_first: bool| {
            if !value.is_empty() && value.len() <= LONGEST_VALUE {
                let values = contents.entry(name.to_owned()).or_default();
                if values.iter().all(|(known, _)| known != value) {
                    values.push((shorten(value, LONGEST_VALUE).into_owned(), is_first));
                }
            }
        };
        let offered = all_fields().iter().filter(|field| field.describes_records_of(record.protocol));
        let (of_messages, of_record): (Vec<_>, Vec<_>) = offered.partition(|field| field.is_read_from_messages());
        for field in of_record {
            let column = self.column(record.protocol, &Operand::of(&field.name))?;
            column.iter().flat_map(|column| column.texts(id.index())).for_each(|value| add(&field.name, value, false));
        }
        let originals = record.messages.iter().filter(|&&message| model.placement(message).repeat.is_none());
        for (place, &message) in originals.take(SAMPLED_MESSAGES).enumerate() {
            let bytes = model.bytes(message)?;
            let mut names: BTreeSet<String> = of_messages.iter().map(|field| field.name.clone()).collect();
            for layer in record.protocol.layers(&bytes) {
                layer.visit(&mut |item| names.extend(item.field.clone()));
            }
            let is_useful = |name: &&str| !name.ends_with(".text") && !name.ends_with(".problem");
            let names: Vec<&str> = names.iter().map(String::as_str).filter(is_useful).collect();
            record.protocol.read_fields(&names, &bytes, &mut |at, value| add(names[at], value, place == 0));
        }
        Ok(contents)
    }
}
