//! Asks for a file with the system's dialog, and falls back on the path field where there is none.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Context, Key};

use super::path::{PathDialog, resolve};
use super::{Dialog, Purpose};
use crate::gui::action::{Action, Actions};
use crate::gui::derived::{Job, Poll};

/// Where there is no system dialog, it returns nothing faster than anyone could cancel one.
const NO_DIALOG_WITHIN: Duration = Duration::from_millis(500);

pub struct SystemDialog {
    /// The paths, and how long it took to get them.
    answer: Job<(Vec<PathBuf>, Duration)>,
    fallback: Option<PathDialog>,
}

impl SystemDialog {
    pub fn open(ctx: &Context, fallback: PathDialog) -> SystemDialog {
        let (purpose, (folder, name)) = (fallback.purpose, fallback.parts());
        let dialog =
            rfd::FileDialog::new().set_title(purpose.title()).set_directory(resolve(folder)).set_file_name(name);
        let dialog = purpose
            .extensions()
            .iter()
            .fold(dialog, |dialog, extension| dialog.add_filter(extension.to_uppercase(), &[extension]));
        let answer = Job::spawn(ctx, move || {
            let asked = Instant::now();
            let paths = match purpose {
                Purpose::Open => dialog.pick_files().unwrap_or_default(),
                _ if purpose.extensions().is_empty() => dialog.pick_file().into_iter().collect(),
                _ => dialog.save_file().into_iter().collect(),
            };
            (paths, asked.elapsed())
        });
        SystemDialog { answer, fallback: Some(fallback) }
    }

    /// Returns whether it is still open. Escape gives up on one that never shows.
    pub fn poll(&mut self, ctx: &Context, actions: &Actions) -> bool {
        let Poll::Done(answer) = self.answer.poll() else { return !ctx.input(|input| input.key_pressed(Key::Escape)) };
        match (answer.unwrap_or_default(), self.fallback.take()) {
            ((paths, took), Some(fallback)) if paths.is_empty() && took < NO_DIALOG_WITHIN => {
                actions.ask(Action::Show(Dialog::Path(fallback)))
            }
            ((paths, _), Some(fallback)) => actions.ask(Action::UsePaths(fallback.purpose, paths)),
            _ => {}
        }
        false
    }
}
