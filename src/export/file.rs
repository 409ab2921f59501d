//! Writes a file whole or not at all, and never over an input.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::ExportError;
use crate::capture::Input;

pub fn write_file(path: &Path, bytes: &[u8], inputs: &[Input]) -> Result<(), ExportError> {
    stream_file(path, inputs, |file| file.write_all(bytes))
}

/// For contents that are too large to hold: `fill` writes them piece by piece.
pub fn stream_file(
    path: &Path,
    inputs: &[Input],
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), ExportError> {
    if inputs.iter().any(|input| is_input(path, input)) {
        return Err(ExportError::OverInput(path.display().to_string()));
    }
    replace(path, fill).map_err(|error| {
        // The error of a temporary file names that file, which the user never asked for.
        ExportError::Write(path.display().to_string(), error.kind().to_string())
    })
}

/// As [`stream_file`], for a `fill` that can fail for reasons of its own.
pub fn write_with<T>(
    path: &Path,
    inputs: &[Input],
    fill: impl FnOnce(&mut dyn Write) -> Result<T, ExportError>,
) -> Result<T, ExportError> {
    let mut outcome = None;
    let written = stream_file(path, inputs, |file| {
        let mut out = BufWriter::with_capacity(256 << 10, Watched { file, failure: None });
        let filled = fill(&mut out);
        let flushed = out.flush();
        if let Some(kind) = out.get_ref().failure {
            return Err(kind.into());
        }
        if outcome.insert(filled).is_ok() { flushed } else { Err(io::ErrorKind::Other.into()) }
    });
    match (outcome, written) {
        (Some(Err(own)), _) | (_, Err(own)) => Err(own),
        (outcome, Ok(())) => outcome.unwrap_or(Err(ExportError::Nothing("content"))),
    }
}

/// Tells a full disk from a capture that can no longer be read, which both reach `fill` as the same type.
struct Watched<'a> {
    file: &'a mut File,
    failure: Option<io::ErrorKind>,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write_all(bytes).inspect_err(|error| self.failure = Some(error.kind()));
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn is_input(path: &Path, input: &Input) -> bool {
    let Some(source) = input.path() else { return false };
    path.canonicalize().is_ok_and(|path| source.canonicalize().is_ok_and(|source| source == path))
}

fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // A link stays a link, and a pipe or device is written to as it is.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&mut File::create(path)?);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any other file would be, and not for its owner alone.
    let mut draft = tempfile::Builder::new().prefix(".callscope").make_in(folder, |path| File::create_new(path))?;
    fill(draft.as_file_mut())?;
    old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
