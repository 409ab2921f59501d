//! Writes a file whole or not at all, and never over an input.

use std::fs::File;
use std::io::{self, Write};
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

fn is_input(path: &Path, input: &Input) -> bool {
    let source = match input {
        Input::Path(source) => source.as_path(),
        Input::Stdin => Path::new("/dev/stdin"),
        Input::Bytes { .. } => return false,
    };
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
