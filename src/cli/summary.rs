//! The command `summary`.

use std::io::{self, Write};

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load;
use super::output::{Cell, Output};
use crate::base::text::printable;
use crate::base::units::grouped;
use crate::model::Model;
use crate::query::Level;

pub fn run(arguments: &TableArguments) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let (model, calls) = (loaded.model(), loaded.chosen_calls()?);
    let counts = [
        ("Frames", model.index.frames.len()),
        ("Messages", calls.iter().map(|&call| model.call(call).course.messages as usize).sum()),
        ("Records", calls.iter().map(|&call| model.call(call).records.len()).sum()),
        ("Calls", calls.len()),
        ("Streams", loaded.chosen(Level::Stream)?.into_iter().filter(|&chosen| chosen).count()),
    ];
    if arguments.format == Format::Table {
        return Ok(write_for_people(model, &counts)?);
    }
    let skipped = model.skipped().iter().map(|&(reason, frames)| (reason.name(), frames)).collect();
    let rest = [Cell::Json(skipped), model.index.warnings.clone().into(), model.encrypted().into()];
    let mut output = Output::new(
        arguments.format,
        &["frames", "messages", "records", "calls", "streams", "skipped", "warnings", "encrypted"],
    )?;
    output.row(&counts.iter().map(|count| count.1.into()).chain(rest).collect::<Vec<_>>())?;
    Ok(output.finish()?)
}

fn write_for_people(model: &Model, counts: &[(&str, usize)]) -> io::Result<()> {
    const ENCRYPTED_SHOWN: usize = 10;
    let mut out = io::stdout().lock();
    counts.iter().try_for_each(|(name, count)| writeln!(out, "{name:<10}{:>12}", grouped(*count)))?;
    let skipped = model
        .skipped()
        .iter()
        .map(|&(reason, frames)| format!("{:>20}  {:<20} {}", grouped(frames), reason.name(), reason.explanation()));
    let mut encrypted = model.encrypted();
    if encrypted.len() > ENCRYPTED_SHOWN {
        encrypted[ENCRYPTED_SHOWN] = format!("and {} more", encrypted.len() - ENCRYPTED_SHOWN);
        encrypted.truncate(ENCRYPTED_SHOWN + 1);
    }
    for (title, lines) in
        [("Skipped frames", skipped.collect()), ("Encrypted", encrypted), ("Warnings", model.index.warnings.clone())]
    {
        if !lines.is_empty() {
            writeln!(out, "\n{title}")?;
            lines.iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
        }
    }
    Ok(())
}
