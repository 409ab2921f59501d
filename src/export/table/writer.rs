//! Writes rows as an aligned table, as CSV or as JSON lines.

use std::io::{self, Write};

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::Cell;

/// A table is aligned by its first rows, so that a long one need not be held in memory.
const ALIGNED_ROWS: usize = 2000;

pub struct TableWriter<W> {
    format: TableFormat,
    /// As JSON strings.
    names: Vec<String>,
    out: W,
    held: Held,
    widths: Option<Vec<(usize, bool)>>,
    keeps_last_column_whole: bool,
}

/// The cells of the table rows that wait for the column widths.
#[derive(Default)]
struct Held {
    text: String,
    cells: Vec<HeldCell>,
}

struct HeldCell {
    place: std::ops::Range<usize>,
    width: usize,
    is_figure: bool,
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
        let mut writer = TableWriter {
            format,
            names: quoted,
            out,
            held: Held::default(),
            widths: None,
            keeps_last_column_whole: false,
        };
        match format {
            TableFormat::Table => {
                names.iter().for_each(|name| writer.held.add(false, |text| *text += &name.to_uppercase()))
            }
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
                for (place, cell) in cells.iter().enumerate() {
                    let is_whole = self.keeps_last_column_whole && place == cells.len() - 1;
                    self.held.add(cell.is_figure(), |text| cell.show(text, is_whole));
                }
                if self.held.cells.len() >= ALIGNED_ROWS * cells.len() { self.write_held() } else { Ok(()) }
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
        let (Held { text, cells }, columns) = (&mut self.held, self.names.len().max(1));
        let measure = |column: usize| {
            let cells = || cells.iter().skip(column).step_by(columns);
            (cells().map(|cell| cell.width).max().unwrap_or(0), cells().any(|cell| cell.is_figure))
        };
        let widths = self.widths.get_or_insert_with(|| (0..columns).map(measure).collect());
        let mut line = Vec::new();
        for row in cells.chunks(columns) {
            line.clear();
            for (cell, &(widest, is_figure)) in row.iter().zip(widths.iter()) {
                let padding = widest.saturating_sub(cell.width);
                let (before, after) = if is_figure { (padding, 2) } else { (0, padding + 2) };
                line.resize(line.len() + before, b' ');
                line.extend_from_slice(&text.as_bytes()[cell.place.clone()]);
                line.resize(line.len() + after, b' ');
            }
            self.out.write_all(line.trim_ascii_end())?;
            self.out.write_all(b"\n")?;
        }
        text.clear();
        cells.clear();
        Ok(())
    }
}

impl Held {
    fn add(&mut self, is_figure: bool, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        let text = &self.text[start..];
        let width = if text.is_ascii() { text.len() } else { text.width() };
        self.cells.push(HeldCell { place: start..self.text.len(), width, is_figure });
    }
}
