//! The commands `flows` and `procedures`.

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load;
use super::output::{Cell, Output};
use crate::analysis::flows::{Folding, Network};
use crate::analysis::procedures::Procedures;

pub fn flows(arguments: &TableArguments, fold: bool) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let folding = if fold { Folding::Handsets } else { Folding::Nothing };
    let network = Network::of(&loaded.cast(), &loaded.chosen_calls()?, folding);
    let names = &["path", "round_trip", "labels", "volume", "retransmissions", "calls", "roles"];
    let mut output = Output::new(arguments.format, names)?;
    for flow in &network.flows {
        let parties = || flow.path.iter().map(|&party| &network.graph[party]);
        let roles = parties().map(|party| party.role.map(|role| role.name()));
        // Names and labels hold spaces, so people need more than a space between them.
        let list = |words: Vec<&str>, separator: &str| match arguments.format {
            Format::Jsonl => Cell::from(words),
            Format::Table | Format::Csv => words.join(separator).into(),
        };
        output.row(&[
            match arguments.format {
                Format::Table => network.path_words(flow).into(),
                Format::Csv | Format::Jsonl => list(parties().map(|party| party.name.as_str()).collect(), " > "),
            },
            Cell::Json(flow.round_trip.into()),
            list(flow.labels.iter().map(String::as_str).collect(), ", "),
            flow.volume.messages.into(),
            flow.volume.retransmissions.into(),
            flow.volume.calls.len().into(),
            match arguments.format {
                Format::Jsonl => roles.collect::<Vec<_>>().into(),
                Format::Table | Format::Csv => list(roles.map(|role| role.unwrap_or("-")).collect(), " "),
            },
        ])?;
    }
    Ok(output.finish()?)
}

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
                Cell::Json((Some(procedure) == main).into()),
            ])?;
        }
    }
    Ok(output.finish()?)
}
