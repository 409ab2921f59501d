//! The commands that list messages, records, calls and fields.

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load;
use super::output::Output;
use crate::export::table::{Table, rows};
use crate::query::all_fields;

pub fn messages(arguments: &TableArguments) -> Result<(), Failure> {
    list(arguments, Table::Messages, rows::messages)
}

pub fn records(arguments: &TableArguments) -> Result<(), Failure> {
    list(arguments, Table::Records, rows::records)
}

pub fn calls(arguments: &TableArguments) -> Result<(), Failure> {
    list(arguments, Table::Calls, rows::calls)
}

fn list(arguments: &TableArguments, table: Table, rows: rows::Rows) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let (chosen, mut output) = (loaded.chosen(table.level())?, Output::new(arguments.format, table.columns())?);
    rows(&loaded.columns, &chosen, &mut |cells| output.row(cells))?;
    Ok(output.finish()?)
}

pub fn fields(format: Format) -> Result<(), Failure> {
    let mut output = Output::new(format, &["name", "type", "help"])?;
    all_fields()
        .iter()
        .try_for_each(|field| output.row(&[field.name.as_str().into(), field.kind.name().into(), field.help.into()]))?;
    Ok(output.finish()?)
}
