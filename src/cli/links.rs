//! The command that lists the links between records.

use super::arguments::TableArguments;
use super::failure::Failure;
use super::load::load_with_reasons;
use super::output::Output;
use crate::export::table::{Table, rows};
use crate::media::DEFAULT_BUFFER;

pub fn run(arguments: &TableArguments) -> Result<(), Failure> {
    let (loaded, correlator, setup) = load_with_reasons(&arguments.source, DEFAULT_BUFFER)?;
    let (calls, mut output) = (loaded.chosen_calls()?, Output::new(arguments.format, Table::Links.columns())?);
    rows::links(loaded.model(), &correlator, &setup, &calls, &mut |cells| output.row(cells))?;
    Ok(output.finish()?)
}
