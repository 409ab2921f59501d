//! The command line: arguments in, tables and files out.

mod arguments;
mod failure;
mod layers;
mod load;
mod nodes;
mod output;
mod summary;
mod tables;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::Failure;

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => Ok(()),
        Some(Command::Summary(table)) => summary::run(&table),
        Some(Command::Messages(table)) => tables::messages(&table),
        Some(Command::Layers { frame, table }) => layers::run(&table, frame),
        Some(Command::Records(table)) => tables::records(&table),
        Some(Command::Calls(table)) => tables::calls(&table),
        Some(Command::Nodes(arguments)) => nodes::run(&arguments),
        Some(Command::Fields { format }) => tables::fields(format),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
