//! The commands `flows` and `procedures`.

use super::arguments::TableArguments;
use super::failure::Failure;
use super::load::load;
use super::output::Output;
use crate::analysis::procedures::Procedures;

pub fn procedures(arguments: &TableArguments) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let procedures = Procedures::of(&loaded.cast());
    let mut output = Output::new(arguments.format, &["call", "start", "number", "procedure", "title", "main"])?;
    for call in loaded.chosen_calls()? {
        let main = procedures.of_call(call);
        for occurrence in procedures.in_call(call).iter().filter(|occurrence| !occurrence.is_sequel) {
            let procedure = occurrence.procedure;
            output.row(&[
                call.number().into(),
                occurrence.start.into(),
                procedure.number().into(),
                procedure.name().into(),
                procedure.title().into(),
                super::output::Cell::Json((Some(procedure) == main).into()),
            ])?;
        }
    }
    Ok(output.finish()?)
}
