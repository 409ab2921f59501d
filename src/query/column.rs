//! Columns: the values of one field for every row. Each costs one pass, and is then kept.

use std::fmt::{Display, Write};
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use super::registry::Source;
use super::{Field, contents, fields};
use crate::base::HashMap;
use crate::base::strings::{Interner, Strings, Symbol};
use crate::findings::{Examiner, Thresholds};
use crate::index::MessageId;
use crate::media::StreamId;
use crate::model::Model;
use crate::protocol::read_from_layers;
use crate::record::{CallId, NodeNames, RecordId};

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    Call,
    Record,
    Message,
    Stream,
}

pub struct Columns {
    pub model: Arc<Model>,
    pub names: NodeNames,
    pub examiner: Examiner,
    kept: Mutex<HashMap<(String, Level), Arc<Column>>>,
}

/// Values are text, each distinct one kept once, so that a comparison is made once for each.
pub struct Column {
    pub level: Level,
    /// Where each row's values end.
    pub(super) ends: Vec<u32>,
    pub(super) values: Vec<Symbol>,
    pub(super) strings: Strings,
}

/// Takes the values of the row that is being read.
pub struct Values<'a> {
    pub model: &'a Model,
    pub names: &'a NodeNames,
    pub(super) strings: Interner,
    pub(super) values: Vec<Symbol>,
    buffer: String,
}

impl Columns {
    pub fn new(model: Arc<Model>, names: NodeNames) -> Columns {
        Columns { examiner: Examiner::new(model.clone(), Thresholds::default()), model, names, kept: Mutex::default() }
    }

    pub fn with_thresholds(self, thresholds: Thresholds) -> Columns {
        Columns { examiner: Examiner::new(self.model.clone(), thresholds), kept: Mutex::default(), ..self }
    }

    /// The column that answers for `field` on rows of `subject`. Fails if the capture can no longer be read.
    pub fn get(&self, field: &Field, subject: Level) -> io::Result<Arc<Column>> {
        let key = (field.name.clone(), field.level(subject));
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(column) = kept().get(&key) {
            return Ok(column.clone());
        }
        let column = Arc::new(self.read(field, key.1)?);
        kept().insert(key, column.clone());
        Ok(column)
    }

    pub(super) fn values(&self) -> Values<'_> {
        let (strings, values, buffer) = Default::default();
        Values { model: &self.model, names: &self.names, strings, values, buffer }
    }

    fn read(&self, field: &Field, level: Level) -> io::Result<Column> {
        let model = &*self.model;
        let mut out = self.values();
        let mut ends = Vec::with_capacity(level.rows(model));
        if let Source::Content(protocol) = field.source {
            contents::of_all(model, protocol, &field.name, &mut out.strings, |id, symbol| {
                ends.resize(id.index(), out.values.len() as u32);
                out.values.push(symbol);
            })?;
            ends.resize(level.rows(model), out.values.len() as u32);
        }
        let header_items = fields::header_items(&field.name);
        for row in ends.len()..level.rows(model) {
            match field.source {
                Source::Course(read) if level == Level::Record => read(&model.records[row].course, &mut out),
                Source::Course(read) => read(&model.calls[row].course, &mut out),
                Source::CourseOf(protocol, read) if model.records[row].protocol == protocol => {
                    read(&model.records[row].course, &mut out)
                }
                Source::CourseOf(..) | Source::Content(_) => {}
                Source::Call(read) => read(CallId::at(row), &mut out),
                Source::Findings(read) => self.examiner.labels()?[row].iter().for_each(|&label| out.text(read(label))),
                Source::Record(read) => read(&model.records[row], &mut out),
                Source::Message(read) => read(MessageId::at(row), &mut out),
                Source::Stream(read) => read(&model.media.streams[row], &mut out),
                Source::Media(_, read) if level == Level::Stream => read(&model.media.streams[row], &mut out),
                Source::Media(read, _) => read(CallId::at(row), &mut out)?,
                Source::Headers => {
                    for buffer in model.dissect_headers(model.last_frame_of(MessageId::at(row)))?.0.buffers {
                        header_items
                            .iter()
                            .for_each(|name| read_from_layers(&buffer.layers, name, &mut |value| out.text(value)));
                    }
                }
            }
            ends.push(out.values.len() as u32);
        }
        Ok(Column { level, ends, values: out.values, strings: out.strings.into_strings() })
    }
}

impl Column {
    /// Each distinct value, in the order of their symbols. The first is the empty one, which no row has.
    pub fn distinct(&self) -> impl Iterator<Item = &str> {
        self.strings.iter()
    }

    pub fn texts(&self, row: usize) -> impl Iterator<Item = &str> {
        self.symbols(row).iter().map(|&symbol| self.strings.get(symbol))
    }

    pub fn symbols(&self, row: usize) -> &[Symbol] {
        &self.values[row.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[row] as usize]
    }

    /// The distinct values that a row of `subject` has, up to `limit` of them.
    pub fn values_for(&self, model: &Model, subject: Level, row: usize, limit: usize) -> Vec<&str> {
        let mut found: Vec<Symbol> = Vec::new();
        subject.any_related(model, row, self.level, |related| {
            for &symbol in self.symbols(related) {
                if found.len() < limit && !found.contains(&symbol) {
                    found.push(symbol);
                }
            }
            found.len() == limit
        });
        found.into_iter().map(|symbol| self.strings.get(symbol)).collect()
    }
}

impl Level {
    pub fn rows(self, model: &Model) -> usize {
        match self {
            Level::Call => model.calls.len(),
            Level::Record => model.records.len(),
            Level::Message => model.index.messages.len(),
            Level::Stream => model.media.streams.len(),
        }
    }

    /// Whether `test` holds for any row of `other` that contains `row`, or that `row` contains.
    pub fn any_related(self, model: &Model, row: usize, other: Level, mut test: impl FnMut(usize) -> bool) -> bool {
        let call = CallId::at(row);
        match (self, other) {
            (Level::Call, Level::Call) | (Level::Record, Level::Record) | (Level::Message, Level::Message) => test(row),
            (Level::Call, Level::Record) => model.call(call).records.iter().any(|record| test(record.index())),
            (Level::Call, Level::Message) => {
                model.records_of(call).flat_map(|record| &record.messages).any(|message| test(message.index()))
            }
            (Level::Record, Level::Call) => test(model.call_of_record(RecordId::at(row)).index()),
            (Level::Record, Level::Message) => {
                model.record(RecordId::at(row)).messages.iter().any(|message| test(message.index()))
            }
            (Level::Message, Level::Call) => test(model.call_of(MessageId::at(row)).index()),
            (Level::Message, Level::Record) => test(model.placement(MessageId::at(row)).record.index()),
            (Level::Stream, Level::Stream) => test(row),
            (Level::Stream, _) => {
                let call = model.media[StreamId::at(row)].call();
                call.is_some_and(|call| Level::Call.any_related(model, call.index(), other, test))
            }
            (Level::Call, Level::Stream) => model.media.streams_of(call).any(|stream| test(stream.id.index())),
            (Level::Record, Level::Stream) => {
                let id = RecordId::at(row);
                let mut streams = model.media.streams_of(model.call_of_record(id));
                streams.any(|stream| stream.tie.is_some_and(|tie| tie.record == id) && test(stream.id.index()))
            }
            (Level::Message, Level::Stream) => {
                Level::Record.any_related(model, model.placement(MessageId::at(row)).record.index(), other, test)
            }
        }
    }
}

impl Values<'_> {
    /// Empty text is no value.
    pub fn text(&mut self, text: &str) {
        if !text.is_empty() {
            self.values.push(self.strings.intern(text));
        }
    }

    pub fn symbol(&mut self, symbol: Symbol) {
        self.text(self.model.text(symbol));
    }

    pub fn show(&mut self, value: impl Display) {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        _ = write!(buffer, "{value}");
        self.text(&buffer);
        self.buffer = buffer;
    }

    pub fn maybe(&mut self, value: Option<impl Display>) {
        value.into_iter().for_each(|value| self.show(value));
    }
}
