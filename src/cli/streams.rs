//! The command `streams`.

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load_with_buffer;
use super::output::Output;
use crate::base::time::Span;
use crate::export::table::{Table, rows};
use crate::query::Level;

/// The first so many columns fit a terminal. CSV and JSON lines have all.
const IN_TABLE: usize = 16;

pub fn run(arguments: &TableArguments, buffer: Span) -> Result<(), Failure> {
    let (loaded, names) = (load_with_buffer(&arguments.source, buffer)?, Table::Streams.columns());
    let shown = if arguments.format == Format::Table { IN_TABLE } else { names.len() };
    let mut output = Output::new(arguments.format, &names[..shown])?;
    rows::streams(&loaded.columns, &loaded.chosen(Level::Stream)?, &mut |cells| output.row(&cells[..shown]))?;
    Ok(output.finish()?)
}
