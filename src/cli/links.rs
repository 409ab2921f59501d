//! The command that lists the links between records.

use super::arguments::TableArguments;
use super::failure::Failure;
use super::load::load_with_reasons;
use super::output::{Cell, Output};
use crate::media::DEFAULT_BUFFER;

pub fn run(arguments: &TableArguments) -> Result<(), Failure> {
    let (loaded, correlator, setup) = load_with_reasons(&arguments.source, DEFAULT_BUFFER)?;
    let model = loaded.model();
    let mut output = Output::new(arguments.format, &["call", "left", "right", "rule", "certain", "evidence"])?;
    for call in loaded.chosen_calls()? {
        for link in model.links_of(call) {
            output.row(&[
                call.number().into(),
                link.left.number().into(),
                link.right.number().into(),
                model.joins.rule_name(link.rule).into(),
                Cell::Json(link.is_certain.into()),
                correlator.evidence(&setup.rules, &link)?.into(),
            ])?;
        }
    }
    Ok(output.finish()?)
}
