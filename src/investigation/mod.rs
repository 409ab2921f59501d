//! An investigation: which captures, and all that the user added to them. Knows nothing of the window.

mod captures;
mod format;

pub use captures::Stamp;
#[cfg(any(test, feature = "fuzzing"))]
pub use format::File;

use std::path::{Path, PathBuf};

use crate::analysis::roles::Overrides;
use crate::analysis::tree::Recipe;
use crate::capture::Input;
use crate::correlate::Setup;
use crate::model::{Model, Notes};
use crate::record::NodeNames;

pub const EXTENSION: &str = "callscope";

/// An investigation whose captures have been found, and are those that it was made with.
pub struct Opened {
    pub inputs: Vec<Input>,
    /// The file that a recovery copy belongs to.
    pub original: Option<PathBuf>,
    /// Its notes are still empty, since they need the captures to be read.
    pub work: Work,
    notes: Vec<format::Note>,
}

#[derive(Clone, PartialEq)]
pub struct Work {
    pub setup: Setup,
    pub names: NodeNames,
    pub roles: Overrides,
    pub filter: String,
    pub tree: Recipe,
    pub notes: Notes,
}

/// The investigation among the files that were named, and the others, which stand in for captures that have moved.
pub fn among(inputs: &[Input]) -> Option<(PathBuf, Vec<Input>)> {
    let as_investigation = |input: &Input| match input {
        Input::Path(path) if path.extension().is_some_and(|own| own.eq_ignore_ascii_case(EXTENSION)) => {
            Some(path.clone())
        }
        _ => None,
    };
    let (place, path) = inputs.iter().enumerate().find_map(|(place, input)| Some((place, as_investigation(input)?)))?;
    Some((path, [&inputs[..place], &inputs[place + 1..]].concat()))
}

/// Reads every capture once, to check it. The error is a sentence.
pub fn open(path: &Path, stand_ins: &[Input]) -> Result<Opened, String> {
    let failed = |reason: String| format!("The investigation {} was not opened: {reason}.", path.display());
    let file = std::fs::read(path)
        .map_err(|error| error.to_string())
        .and_then(|bytes| format::File::parse(&bytes))
        .map_err(failed)?;
    let folder = folder_of(path);
    let inputs = file
        .captures
        .iter()
        .map(|capture| capture.find(&folder, stand_ins))
        .collect::<Result<_, _>>()
        .map_err(failed)?;
    let work = file.work(&folder).map_err(failed)?;
    Ok(Opened { inputs, original: file.recovery_of, work, notes: file.notes })
}

impl Opened {
    /// The notes, and how many of them name a message that `model` does not have.
    pub fn notes(&self, model: &Model) -> (Notes, usize) {
        let (mut notes, mut lost) = (Notes::default(), 0);
        for note in &self.notes {
            match note.noted(model) {
                Some(noted) => notes.set(noted, &note.text),
                None => lost += 1,
            }
        }
        (notes, lost)
    }
}

impl Work {
    /// For when the same captures are read again, and their messages may be numbered anew.
    pub fn carried(self, model: &Model, inputs: Vec<Input>) -> Opened {
        let notes = self.notes.iter().map(|(noted, text)| format::Note::of(model, noted, text)).collect();
        Opened { inputs, original: None, work: Work { notes: Notes::default(), ..self }, notes }
    }

    /// The text of the file at `path`. A recovery copy names the file that it belongs to.
    pub fn to_text(
        &self,
        model: &Model,
        stamps: &[Stamp],
        path: &Path,
        recovery_of: Option<PathBuf>,
    ) -> Result<String, String> {
        let file = format::File::of(self, model, stamps, &folder_of(path), recovery_of);
        toml::to_string(&file).map_err(|error| format!("The investigation cannot be written as text: {error}."))
    }
}

/// With links resolved, so that `..` leads where it seems to.
fn folder_of(path: &Path) -> PathBuf {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(&path);
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

#[cfg(test)]
mod tests;
