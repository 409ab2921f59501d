//! Why a command stopped, and the exit code that says so.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::base::text::printable;
use crate::capture::OpenError;
use crate::export::ExportError;

pub enum Failure {
    /// Exit code 1: something could not be read or written.
    Failed(String),
    /// Exit code 2.
    Usage(String),
    /// Whoever read the output has seen enough.
    PipeClosed,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (message, code) = match self {
            Failure::Failed(message) => (message, 1),
            Failure::Usage(message) => (message, 2),
            Failure::PipeClosed => return ExitCode::SUCCESS,
        };
        tell("error", &message);
        ExitCode::from(code)
    }
}

/// Writes to standard error, which may be closed too.
pub fn tell(kind: &str, message: &str) {
    let lines: Vec<_> = message.lines().map(printable).collect();
    _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Failure {
        Failure::Failed(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::PipeClosed,
            _ => Failure::Failed(format!("Reading the capture or writing the output failed: {error}.")),
        }
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Failure {
        match error {
            ExportError::OverInput(_)
            | ExportError::UnknownFormat(..)
            | ExportError::AnonymisedAudio
            | ExportError::AnonymisedComparison => Failure::Usage(error.to_string()),
            _ => Failure::Failed(error.to_string()),
        }
    }
}
