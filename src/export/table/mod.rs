//! The tables that commands print and that exports write, each defined once.

mod cell;
pub mod rows;
mod streams;
mod writer;

pub use cell::Cell;
pub use writer::{TableFormat, TableWriter};

use std::io::{self, Write};
use std::path::Path;

use super::{Excerpt, ExportError, extension};
use crate::correlate::Correlator;
use crate::protocol::FieldType;
use crate::query::{Field, Level};
use rows::Emit;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Table {
    #[default]
    Calls,
    Records,
    Messages,
    Links,
    Streams,
}

/// A table of an export.
pub enum Sheet {
    Of(Table),
    /// A row for each call, and a column for each of these fields.
    CallList(Vec<Field>),
}

impl Table {
    pub const ALL: [Table; 5] = [Table::Calls, Table::Records, Table::Messages, Table::Links, Table::Streams];

    pub fn name(self) -> &'static str {
        match self {
            Table::Calls => "calls",
            Table::Records => "records",
            Table::Messages => "messages",
            Table::Links => "links",
            Table::Streams => "streams",
        }
    }

    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Table::Calls => rows::CALLS,
            Table::Records => rows::RECORDS,
            Table::Messages => rows::MESSAGES,
            Table::Links => rows::LINKS,
            Table::Streams => streams::NAMES,
        }
    }

    /// What a filter chooses among.
    pub fn level(self) -> Level {
        match self {
            Table::Calls | Table::Links => Level::Call,
            Table::Records => Level::Record,
            Table::Messages => Level::Message,
            Table::Streams => Level::Stream,
        }
    }

    pub fn rows(self, excerpt: &Excerpt, emit: &mut Emit<'_>) -> io::Result<()> {
        let rows = match self {
            Table::Calls => rows::calls,
            Table::Records => rows::records,
            Table::Messages => rows::messages,
            Table::Streams => rows::streams,
            Table::Links => {
                let correlator = Correlator::new(excerpt.model().with_joins(Default::default()));
                return rows::links(excerpt.model(), &correlator, &excerpt.setup, &excerpt.calls, emit);
            }
        };
        rows(&excerpt.cast.columns, &excerpt.chosen(self.level()), emit)
    }
}

impl Sheet {
    pub fn write(&self, excerpt: &Excerpt, format: TableFormat, out: impl Write) -> io::Result<()> {
        let names: Vec<&str> = match self {
            Sheet::Of(table) => table.columns().to_vec(),
            Sheet::CallList(fields) => fields.iter().map(|field| field.name.as_str()).collect(),
        };
        let mut writer = TableWriter::begin(out, format, &names)?;
        match self {
            Sheet::Of(table) => table.rows(excerpt, &mut |cells| writer.row(cells))?,
            Sheet::CallList(fields) => call_list(excerpt, fields, &mut |cells| writer.row(cells))?,
        }
        writer.finish()
    }
}

impl TableFormat {
    pub fn of(path: &Path) -> Result<TableFormat, ExportError> {
        match &*extension(path) {
            "csv" => Ok(TableFormat::Csv),
            "jsonl" => Ok(TableFormat::Jsonl),
            _ => Err(ExportError::UnknownFormat(path.display().to_string(), ".csv or .jsonl")),
        }
    }
}

fn call_list(excerpt: &Excerpt, fields: &[Field], emit: &mut Emit<'_>) -> io::Result<()> {
    /// Finding the distinct values takes time by their square.
    const MOST_VALUES: usize = 1000;
    let read = |field| excerpt.cast.columns.get(field, Level::Call);
    let columns = fields.iter().map(read).collect::<io::Result<Vec<_>>>()?;
    for call in &excerpt.calls {
        let cells = fields.iter().zip(&columns).map(|(field, column)| {
            let is_figure = matches!(field.kind, FieldType::Number | FieldType::Time | FieldType::Duration);
            let value = |text: &str| match text.parse::<serde_json::Number>() {
                Ok(number) if is_figure => number.into(),
                _ => serde_json::Value::from(text),
            };
            match &column.values_for(excerpt.model(), Level::Call, call.index(), MOST_VALUES)[..] {
                [] => Cell::Null,
                [only] => Cell::Json(value(only)),
                several => Cell::Json(several.iter().map(|text| value(text)).collect()),
            }
        });
        emit(&cells.collect::<Vec<_>>())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests;
