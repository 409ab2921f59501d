//! Callscope, a call-flow investigator for SIP, IMS and VoLTE captures.
//!
//! The window and the command line are its interfaces. The library exports only their entry point.
//! `docs/architecture.md` tells how the modules fit together.

// Much of the engine has the window as its only user.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod analysis;
mod anonymise;
mod base;
mod capture;
mod cli;
mod correlate;
mod draw;
mod export;
mod findings;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzz;
#[cfg(feature = "gui")]
mod gui;
mod index;
mod investigation;
mod media;
mod model;
mod packet;
mod protocol;
mod query;
mod record;
mod scenario;
#[cfg(test)]
mod testing;

use std::process::ExitCode;

/// Does what the process's arguments ask for: runs a command, or opens the window.
pub fn run() -> ExitCode {
    cli::run()
}
