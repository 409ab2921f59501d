//! Shell completions and manual pages, made from the same definitions as `--help`.

use std::io::{self, Write};
use std::path::Path;

use clap::CommandFactory;

use super::arguments::Arguments;
use super::failure::Failure;

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics when it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "callscope", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// One for the program, and one for each command.
pub fn pages(folder: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
        .map_err(|error| Failure::Failed(format!("{} could not be written: {error}.", folder.display())))
}
