//! Columns with one row for each record, read for one protocol and several fields in one pass.

use std::borrow::Cow;
use std::io;

use smallvec::SmallVec;

use super::column::Values;
use super::registry::Source;
use super::{Column, Columns, Field, Level};
use crate::base::strings::Symbol;
use crate::capture::ReadAhead;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::ProtocolId;
use crate::record::RecordId;

/// The messages of a record that a field is read from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Messages {
    #[default]
    Any,
    First,
    /// Those whose label begins with this word, such as `REFER` or `183`.
    Labelled(String),
}

/// One column while it is being read.
struct Gathering<'a> {
    values: Values<'a>,
    /// The record of each of the values.
    records: Vec<RecordId>,
}

impl Columns {
    /// The distinct values that each record of `protocol` has for each field. Other records have none.
    pub fn of_records(&self, protocol: ProtocolId, wanted: &[(Field, Messages)]) -> io::Result<Vec<Column>> {
        let model = &*self.model;
        let mut columns: Vec<_> =
            wanted.iter().map(|_| Gathering { values: self.values(), records: Vec::new() }).collect();
        let mut of_messages = Vec::new();
        for (at, ((field, messages), column)) in wanted.iter().zip(&mut columns).enumerate() {
            let records =
                (0..model.records.len()).map(RecordId::at).filter(|&id| model.record(id).protocol == protocol);
            match field.source {
                Source::Content(_) | Source::Message(_) => of_messages.push(at),
                Source::Course(read) | Source::CourseOf(_, read) => {
                    records.for_each(|id| column.add(id, |out| read(&model.record(id).course, out)))
                }
                Source::Record(read) => records.for_each(|id| column.add(id, |out| read(model.record(id), out))),
                _ => {
                    let whole = self.get(field, Level::Record)?;
                    records.for_each(|id| column.add(id, |out| copy_values(&whole, id, messages, out)));
                }
            }
        }
        let is_first_enough = of_messages.iter().all(|&at| wanted[at].1 == Messages::First);
        let mut reader = ReadAhead::new(&model.index.stores);
        let all = if is_first_enough {
            model.records.iter().filter_map(|record| record.messages.first().copied()).collect()
        } else {
            Cow::from(&model.order[..])
        };
        for &id in all.iter().filter(|_| !of_messages.is_empty()) {
            let (message, placement) = (model.message(id), model.placement(id));
            if message.protocol != protocol || placement.repeat.is_some() {
                continue;
            }
            let (mut names, mut places) = (SmallVec::<[&str; 16]>::new(), SmallVec::<[usize; 16]>::new());
            for &at in of_messages.iter().filter(|&&at| is_first_enough || wanted[at].1.include(model, id)) {
                if let Source::Message(read) = wanted[at].0.source {
                    columns[at].add(placement.record, |out| read(id, out));
                } else {
                    names.push(&wanted[at].0.name);
                    places.push(at);
                }
            }
            if !names.is_empty() {
                protocol.read_fields(&names, reader.read(message.location)?, &mut |at, value| {
                    columns[places[at]].add(placement.record, |out| out.text(value))
                });
            }
        }
        Ok(columns.into_iter().map(|column| column.finish(model.records.len())).collect())
    }
}

fn copy_values(whole: &Column, record: RecordId, messages: &Messages, out: &mut Values<'_>) {
    let model = out.model;
    Level::Record.any_related(model, record.index(), whole.level, |row| {
        if whole.level != Level::Message || messages.include(model, MessageId::at(row)) {
            whole.texts(row).for_each(|text| out.text(text));
        }
        false
    });
}

impl Messages {
    pub fn named(word: &str) -> Messages {
        match word.trim() {
            "" | "any" => Messages::Any,
            "first" => Messages::First,
            label => Messages::Labelled(label.to_owned()),
        }
    }

    pub fn word(&self) -> &str {
        match self {
            Messages::Any => "",
            Messages::First => "first",
            Messages::Labelled(label) => label,
        }
    }

    fn include(&self, model: &Model, id: MessageId) -> bool {
        match self {
            Messages::Any => true,
            Messages::First => model.record(model.placement(id).record).messages.first() == Some(&id),
            Messages::Labelled(word) => {
                let label = model.label(id).as_bytes();
                label.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
                    && label.get(word.len()).is_none_or(|&next| next == b' ')
            }
        }
    }
}

impl Gathering<'_> {
    fn add(&mut self, record: RecordId, read: impl FnOnce(&mut Values<'_>)) {
        read(&mut self.values);
        self.records.resize(self.values.values.len(), record);
    }

    fn finish(self, rows: usize) -> Column {
        let mut found: Vec<(RecordId, Symbol)> = self.records.into_iter().zip(self.values.values).collect();
        found.sort_unstable();
        found.dedup();
        let mut ends = vec![0; rows];
        found.iter().for_each(|(record, _)| ends[record.index()] += 1);
        (1..rows).for_each(|row| ends[row] += ends[row - 1]);
        let values = found.into_iter().map(|(_, symbol)| symbol).collect();
        Column { level: Level::Record, ends, values, strings: self.values.strings.into_strings() }
    }
}

impl Field {
    pub fn is_read_from_messages(&self) -> bool {
        matches!(self.source, Source::Content(_))
    }

    /// Whether records of the protocol can have it.
    pub fn is_of(&self, protocol: ProtocolId) -> bool {
        match self.source {
            Source::Content(own) => own == protocol || protocol.encloses(own.name()),
            Source::CourseOf(own, _) => own == protocol,
            _ => true,
        }
    }

    /// Whether it is the protocol's own, or tells how a record went. These are the fields worth offering for a rule.
    pub fn describes_records_of(&self, protocol: ProtocolId) -> bool {
        match self.source {
            Source::Content(own) | Source::CourseOf(own, _) => own == protocol && !self.name.ends_with('*'),
            Source::Course(_) => !protocol.has_numbers() || !["caller", "called", "talk"].contains(&&*self.name),
            Source::Record(_) => self.name != "protocol",
            _ => false,
        }
    }
}
