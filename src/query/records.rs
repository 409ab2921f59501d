//! Columns with one row for each record, read for one protocol and several fields in one pass.

use std::io;

use super::column::Values;
use super::contents::{self, Contents};
use super::registry::Source;
use super::{Column, Columns, Field, Level};
use crate::base::cores;
use crate::base::strings::Symbol;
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
        let from_bytes: Vec<_> = wanted.iter().filter(|(field, _)| field.is_read_from_messages()).collect();
        let names: Vec<&str> = from_bytes.iter().map(|(field, _)| field.name.as_str()).collect();
        let kinds: Vec<&Messages> = from_bytes.iter().map(|(_, messages)| messages).collect();
        let is_one_kind = kinds.iter().all(|&kind| kind == kinds[0]);
        let is_wanted = |at: usize, id| is_one_kind || kinds[at].include(model, id);
        let mut contents = contents::read(model, &among(model, protocol, &kinds), &names, is_wanted)?.into_iter();
        let tasks: Vec<_> = wanted
            .iter()
            .map(|want| (want, want.0.is_read_from_messages().then(|| contents.next()).flatten()))
            .collect();
        let gather = |((field, messages), contents): &(&(Field, Messages), Option<Contents>)| {
            self.gather(protocol, field, messages, contents.as_ref())
        };
        cores::map(&tasks, gather).into_iter().collect()
    }

    fn gather(
        &self,
        protocol: ProtocolId,
        field: &Field,
        messages: &Messages,
        contents: Option<&Contents>,
    ) -> io::Result<Column> {
        let (model, mut column) = (&*self.model, Gathering { values: self.values(), records: Vec::new() });
        let records = (0..model.records.len()).map(RecordId::at).filter(|&id| model.record(id).protocol == protocol);
        match (field.source, contents) {
            (_, Some(contents)) => contents.enter(&mut column.values.strings, |id, symbol| {
                column.records.push(model.placement(id).record);
                column.values.values.push(symbol);
            }),
            (Source::Message(read), _) => {
                for id in among(model, protocol, &[messages]) {
                    column.add(model.placement(id).record, |out| read(id, out));
                }
            }
            (Source::Course(read) | Source::CourseOf(_, read), _) => {
                records.for_each(|id| column.add(id, |out| read(&model.record(id).course, out)))
            }
            (Source::Record(read), _) => records.for_each(|id| column.add(id, |out| read(model.record(id), out))),
            _ => {
                let whole = self.get(field, Level::Record)?;
                records.for_each(|id| column.add(id, |out| copy_values(&whole, id, messages, out)));
            }
        }
        Ok(column.finish(model.records.len()))
    }
}

/// The messages of `protocol` that are of any of these kinds, and no repeats.
fn among(model: &Model, protocol: ProtocolId, kinds: &[&Messages]) -> Vec<MessageId> {
    let is_original = |id: &MessageId| model.placement(*id).repeat.is_none();
    if kinds.iter().all(|&kind| *kind == Messages::First) {
        let records = model.records.iter().filter(|record| record.protocol == protocol && !kinds.is_empty());
        return records.filter_map(|record| record.messages.first().copied()).filter(is_original).collect();
    }
    let is_wanted =
        |&id: &MessageId| model.message(id).protocol == protocol && kinds.iter().any(|kind| kind.include(model, id));
    model.order.iter().copied().filter(is_wanted).filter(is_original).collect()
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
            Messages::Labelled(_) => self.may_have_label(model.label(id)),
        }
    }

    pub fn may_have_label(&self, label: &str) -> bool {
        let (Messages::Labelled(word), label) = (self, label.as_bytes()) else { return true };
        label.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
            && label.get(word.len()).is_none_or(|&next| next == b' ')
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
