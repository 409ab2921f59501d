//! Tables on standard output.

use std::io::{self, BufWriter, StdoutLock};

use super::arguments::Format;
pub use crate::export::table::Cell;
use crate::export::table::{TableFormat, TableWriter};

pub type Output = TableWriter<BufWriter<StdoutLock<'static>>>;

impl Output {
    pub fn new(format: Format, names: &[&str]) -> io::Result<Output> {
        let format = match format {
            Format::Table => TableFormat::Table,
            Format::Csv => TableFormat::Csv,
            Format::Jsonl => TableFormat::Jsonl,
        };
        TableWriter::begin(BufWriter::with_capacity(64 << 10, io::stdout().lock()), format, names)
    }
}
