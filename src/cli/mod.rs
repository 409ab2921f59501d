//! The command line: arguments in, tables and files out.

mod arguments;
mod draw;
mod export;
mod failure;
mod findings;
mod flows;
mod generate;
mod kpis;
mod layers;
mod links;
mod load;
mod manual;
mod measure;
mod nodes;
mod output;
mod streams;
mod summary;
mod tables;
mod tree;
mod window;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::Failure;

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => window::run(arguments.window),
        Some(Command::Summary(table)) => summary::run(&table),
        Some(Command::Messages(table)) => tables::messages(&table),
        Some(Command::Layers { frame, table }) => layers::run(&table, frame),
        Some(Command::Records(table)) => tables::records(&table),
        Some(Command::Calls(table)) => tables::calls(&table),
        Some(Command::Links(table)) => links::run(&table),
        Some(Command::Streams { table, buffer }) => streams::run(&table, buffer.span()),
        Some(Command::Findings { table, buffer }) => findings::run(&table, buffer.span()),
        Some(Command::Export(arguments)) => export::run(&arguments),
        Some(Command::Draw(subject)) => draw::run(&subject),
        Some(Command::Generate(arguments)) => generate::run(&arguments),
        Some(Command::Nodes(arguments)) => nodes::run(&arguments),
        Some(Command::Flows { table, fold }) => flows::flows(&table, fold),
        Some(Command::Procedures(table)) => flows::procedures(&table),
        Some(Command::Tree(arguments)) => tree::run(&arguments),
        Some(Command::Kpis(arguments)) => kpis::run(&arguments),
        Some(Command::Fields { format }) => tables::fields(format),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Manual { output }) => manual::pages(&output),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
