//! Writes rows as an aligned table, as CSV or as JSON lines.

use std::borrow::Cow;
use std::io::{self, BufWriter, StdoutLock, Write};

use jiff::tz::TimeZone;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::arguments::Format;
use crate::base::text::{printable, shorten};
use crate::base::time::{Span, Timestamp};
use crate::base::units;

/// A table is aligned by its first rows, so that a long one need not be held in memory.
const ALIGNED_ROWS: usize = 2000;
const WIDEST_CELL: usize = 100;

pub enum Cell<'a> {
    Null,
    Count(u64),
    Text(Cow<'a, str>),
    Time(Timestamp),
    Duration(Span),
    Json(Value),
}

pub struct Output {
    format: Format,
    names: &'static [&'static str],
    out: BufWriter<StdoutLock<'static>>,
    /// Table rows that wait for the column widths, each cell with whether it is a figure.
    held: Vec<Vec<(String, bool)>>,
    widths: Option<Vec<(usize, bool)>>,
    keeps_last_column_whole: bool,
}

impl Output {
    pub fn new(format: Format, names: &'static [&'static str]) -> io::Result<Output> {
        let mut output = Output {
            format,
            names,
            out: BufWriter::with_capacity(64 << 10, io::stdout().lock()),
            held: Vec::new(),
            widths: None,
            keeps_last_column_whole: false,
        };
        match format {
            Format::Table => output.held.push(names.iter().map(|name| (name.to_uppercase(), false)).collect()),
            Format::Csv => writeln!(output.out, "{}", names.join(","))?,
            Format::Jsonl => {}
        }
        Ok(output)
    }

    /// For a table that ends in sentences.
    pub fn with_whole_last_column(self) -> Output {
        Output { keeps_last_column_whole: true, ..self }
    }

    pub fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        debug_assert_eq!(cells.len(), self.names.len());
        match self.format {
            Format::Table => {
                let row = self.held.push_mut(cells.iter().map(|cell| (cell.for_people(), cell.is_figure())).collect());
                if let Some((shown, cell)) = row.last_mut().zip(cells.last()).filter(|_| self.keeps_last_column_whole) {
                    shown.0 = printable(&cell.plain()).into_owned();
                }
                if self.held.len() >= ALIGNED_ROWS { self.write_held() } else { Ok(()) }
            }
            Format::Csv => {
                let mut row = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
                row.write_record(cells.iter().map(Cell::for_spreadsheets))?;
                self.out.write_all(&row.into_inner().map_err(|error| error.into_error())?)
            }
            Format::Jsonl => {
                for (place, (name, cell)) in self.names.iter().zip(cells).enumerate() {
                    [if place == 0 { "{\"" } else { ",\"" }, name, "\":"]
                        .iter()
                        .try_for_each(|text| self.out.write_all(text.as_bytes()))?;
                    cell.write_json(&mut self.out)?;
                }
                self.out.write_all(b"}\n")
            }
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_held()?;
        self.out.flush()
    }

    fn write_held(&mut self) -> io::Result<()> {
        let measure = |column: usize| {
            let cells = || self.held.iter().map(move |row| &row[column]);
            (cells().map(|cell| cell.0.width()).max().unwrap_or(0), cells().any(|cell| cell.1))
        };
        let widths = self.widths.get_or_insert_with(|| (0..self.names.len()).map(measure).collect());
        for row in self.held.drain(..) {
            let mut line = String::new();
            for ((text, _), &(width, is_figure)) in row.iter().zip(widths.iter()) {
                let padding = " ".repeat(width.saturating_sub(text.width()));
                line.extend(if is_figure { [&padding, text, "  "] } else { [text, &padding, "  "] });
            }
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

impl Cell<'_> {
    pub fn figure(value: Option<f64>, decimals: i32) -> Self {
        let scale = 10f64.powi(decimals);
        value.map_or(Cell::Null, |value| Cell::Json(((value * scale).round() / scale).into()))
    }

    fn is_figure(&self) -> bool {
        matches!(self, Cell::Count(_) | Cell::Duration(_) | Cell::Json(Value::Number(_)))
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Cell::Null => out.write_all(b"null"),
            Cell::Count(count) => write!(out, "{count}"),
            Cell::Text(text) => Ok(serde_json::to_writer(out, text)?),
            Cell::Time(time) => write!(out, "{time}"),
            Cell::Duration(span) => write!(out, "{span}"),
            Cell::Json(value) => Ok(serde_json::to_writer(out, value)?),
        }
    }

    fn plain(&self) -> String {
        let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        match self {
            Cell::Null | Cell::Json(Value::Null) => String::new(),
            Cell::Count(count) => count.to_string(),
            Cell::Text(text) => text.to_string(),
            Cell::Time(time) => time.to_string(),
            Cell::Duration(span) => span.to_string(),
            Cell::Json(Value::Array(values)) if !values.iter().any(Value::is_object) => {
                values.iter().map(word).collect::<Vec<_>>().join(" ")
            }
            Cell::Json(value) => word(value),
        }
    }

    fn for_people(&self) -> String {
        match self {
            Cell::Null | Cell::Json(Value::Null) => "-".to_owned(),
            Cell::Time(time) => time.format(&TimeZone::UTC, "%Y-%m-%d %H:%M:%S%.3f"),
            Cell::Duration(span) => units::duration(*span),
            _ => shorten(&printable(&self.plain()), WIDEST_CELL).into_owned(),
        }
    }

    /// A spreadsheet would run text that begins like a formula. A phone number is harmless, and stays as it is.
    fn for_spreadsheets(&self) -> String {
        let text = printable(&self.plain()).into_owned();
        let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
            && !text.chars().skip(1).all(|c| c.is_ascii_digit() || c == '.');
        if is_formula { format!("'{text}") } else { text }
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Cell::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Cell::Text(text.into())
    }
}

impl From<u64> for Cell<'_> {
    fn from(count: u64) -> Self {
        Cell::Count(count)
    }
}

impl From<u32> for Cell<'_> {
    fn from(count: u32) -> Self {
        Cell::Count(count.into())
    }
}

impl From<usize> for Cell<'_> {
    fn from(count: usize) -> Self {
        Cell::Count(count as u64)
    }
}

impl From<Timestamp> for Cell<'_> {
    fn from(time: Timestamp) -> Self {
        Cell::Time(time)
    }
}

impl From<Span> for Cell<'_> {
    fn from(span: Span) -> Self {
        Cell::Duration(span)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Cell<'_> {
    fn from(values: Vec<T>) -> Self {
        Cell::Json(values.into())
    }
}
