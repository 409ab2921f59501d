//! Writes rows as an aligned table, as CSV or as JSON lines.

use std::io::{self, Write};

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::Cell;
use crate::base::text::printable;

/// A table is aligned by its first rows, so that a long one need not be held in memory.
const ALIGNED_ROWS: usize = 2000;

pub struct TableWriter<W> {
    format: TableFormat,
    /// As JSON strings.
    names: Vec<String>,
    out: W,
    /// Table rows that wait for the column widths, each cell with whether it is a figure.
    held: Vec<Vec<(String, bool)>>,
    widths: Option<Vec<(usize, bool)>>,
    keeps_last_column_whole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableFormat {
    /// Aligned columns, with times in UTC.
    Table,
    Csv,
    /// One JSON object a line.
    Jsonl,
    /// What a spreadsheet takes from the clipboard.
    Tabs,
}

impl<W: Write> TableWriter<W> {
    pub fn begin(out: W, format: TableFormat, names: &[&str]) -> io::Result<Self> {
        let quoted = names.iter().map(|&name| Value::from(name).to_string()).collect();
        let mut writer =
            TableWriter { format, names: quoted, out, held: Vec::new(), widths: None, keeps_last_column_whole: false };
        match format {
            TableFormat::Table => writer.held.push(names.iter().map(|name| (name.to_uppercase(), false)).collect()),
            TableFormat::Csv | TableFormat::Tabs => {
                writer.row(&names.iter().map(|&name| name.into()).collect::<Vec<_>>())?
            }
            TableFormat::Jsonl => {}
        }
        Ok(writer)
    }

    /// For a table that ends in sentences.
    pub fn with_whole_last_column(self) -> Self {
        TableWriter { keeps_last_column_whole: true, ..self }
    }

    pub fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        debug_assert_eq!(cells.len(), self.names.len());
        match self.format {
            TableFormat::Table => {
                let row = self.held.push_mut(cells.iter().map(|cell| (cell.for_people(), cell.is_figure())).collect());
                if let Some((shown, cell)) = row.last_mut().zip(cells.last()).filter(|_| self.keeps_last_column_whole) {
                    shown.0 = printable(&cell.plain()).into_owned();
                }
                if self.held.len() >= ALIGNED_ROWS { self.write_held() } else { Ok(()) }
            }
            TableFormat::Csv | TableFormat::Tabs => {
                let delimiter = if self.format == TableFormat::Csv { b',' } else { b'\t' };
                let mut row =
                    csv::WriterBuilder::new().delimiter(delimiter).buffer_capacity(256).from_writer(Vec::new());
                row.write_record(cells.iter().map(Cell::for_spreadsheets))?;
                self.out.write_all(&row.into_inner().map_err(|error| error.into_error())?)
            }
            TableFormat::Jsonl => {
                for (place, (name, cell)) in self.names.iter().zip(cells).enumerate() {
                    [if place == 0 { "{" } else { "," }, name, ":"]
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
