//! Runs the built program, as scripts do.

mod cli;
