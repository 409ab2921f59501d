//! The window's rules: those in use, the draft, and the file that they belong to.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::capture::Input;
use crate::correlate::{Rule, Setup};
use crate::export::write_file;

pub struct Rulebook {
    pub tuning: Tuning,
    pub file: Option<PathBuf>,
    /// As the file has them, or the built-in ones if there is no file.
    saved: Vec<Rule>,
}

/// The part that undo covers.
#[derive(Clone, PartialEq)]
pub struct Tuning {
    pub applied: Setup,
    /// Shown in the Correlator only.
    pub draft: Setup,
}

/// What the settings keep, so that no edit is lost when the window closes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct KeptRules {
    file: Option<PathBuf>,
    /// The text of a rules file, where the rules differ from those that are saved.
    unsaved: Option<String>,
    /// The same, where the draft differs from the rules that are applied.
    draft: Option<String>,
}

impl Rulebook {
    /// The second value says what could not be restored.
    pub fn restore(kept: &KeptRules) -> (Rulebook, Option<String>) {
        let (mut applied, mut troubles) = (Setup::built_in(), Vec::new());
        troubles.extend(kept.file.as_ref().and_then(|file| applied.add_file(file).err()));
        let (file, saved) = (kept.file.clone().filter(|_| troubles.is_empty()), applied.rules.clone());
        let mut read = |text: &Option<String>| {
            let mut setup = Setup::built_in();
            let read = setup.add_text(text.as_ref()?, Path::new(""));
            read.map_err(|reason| troubles.push(format!("The unsaved rules in the settings are not in use: {reason}")))
                .ok()?;
            Some(setup)
        };
        let applied = read(&kept.unsaved).unwrap_or(applied);
        let draft = read(&kept.draft).unwrap_or_else(|| applied.clone());
        (Rulebook { tuning: Tuning { applied, draft }, file, saved }, troubles.into_iter().next())
    }

    pub fn kept(&self) -> KeptRules {
        let Tuning { applied, draft } = &self.tuning;
        KeptRules {
            file: self.file.clone(),
            unsaved: (applied.rules != self.saved).then(|| applied.to_text(Path::new(""))),
            draft: (draft.rules != applied.rules).then(|| draft.to_text(Path::new(""))),
        }
    }

    /// What the command line asks for goes on top of what was remembered.
    pub fn follow_arguments(&mut self, files: &[PathBuf], without_built_in: bool) -> Result<(), String> {
        let is_saved = self.is_saved() && self.file.is_none();
        for setup in [&mut self.tuning.applied, &mut self.tuning.draft] {
            let built_in = setup.rules.iter_mut().filter(|rule| without_built_in && rule.as_built_in() == Some(rule));
            built_in.for_each(|rule| rule.is_enabled = false);
            files.iter().try_for_each(|file| setup.add_file(file))?;
        }
        if let ([file], true, false) = (files, is_saved, without_built_in) {
            self.belong_to(file, self.tuning.applied.rules.clone());
        }
        Ok(())
    }

    pub fn is_saved(&self) -> bool {
        self.tuning.draft.rules == self.saved
    }

    /// Returns the built-in rules with those of the file, which become the saved ones.
    pub fn load(&mut self, path: &Path) -> Result<Vec<Rule>, String> {
        let mut setup = Setup::built_in();
        setup.add_file(path)?;
        self.belong_to(path, setup.rules.clone());
        Ok(setup.rules)
    }

    /// Writes the draft, which is what the user sees.
    pub fn save(&mut self, path: &Path, inputs: &[Input]) -> Result<(), String> {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let text = self.tuning.draft.to_text(path.parent().unwrap_or(&path));
        write_file(&path, text.as_bytes(), inputs).map_err(|error| error.to_string())?;
        self.belong_to(&path, self.tuning.draft.rules.clone());
        Ok(())
    }

    pub fn forget_file(&mut self) {
        (self.file, self.saved) = (None, Setup::built_in().rules);
    }

    fn belong_to(&mut self, path: &Path, saved: Vec<Rule>) {
        (self.file, self.saved) = (std::path::absolute(path).ok(), saved);
    }
}

impl Tuning {
    pub fn replace(&mut self, at: usize, mut rule: Rule) {
        let others = || self.draft.rules.iter().enumerate().filter(|(place, _)| *place != at);
        // Files tell rules apart by name.
        let wanted = rule.name.clone();
        for number in 2.. {
            if others().all(|(_, other)| other.name.trim() != rule.name.trim()) {
                break;
            }
            rule.name = format!("{} {number}", wanted.trim());
        }
        match self.draft.rules.get_mut(at) {
            Some(known) => *known = rule,
            None => self.draft.rules.push(rule),
        }
    }

    /// For what takes effect at once.
    pub fn in_both(&mut self, change: impl Fn(&mut Setup)) {
        change(&mut self.applied);
        change(&mut self.draft);
    }
}
