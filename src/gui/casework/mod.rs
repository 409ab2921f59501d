//! The investigation that the window works on: opening it, saving it, and never losing it silently.

mod dialogs;
mod recovery;

pub use dialogs::{ask_about_unsaved, edit_note, note_entry};

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use egui::{Context, ViewportCommand};

use super::Start;
use super::action::{Action, Notice};
use super::app::App;
use super::commands::Command;
use super::correlator::{Rulebook, Tuning};
use super::derived::{Job, Poll};
use super::dialogs::{Dialog, Purpose};
use super::live::Live;
use super::loading::Loading;
use crate::base::units::count;
use crate::capture::Input;
use crate::export::write_file;
use crate::investigation::{self, EXTENSION, Opened, Stamp, Work};
use recovery::Recovery;

#[derive(Default)]
pub struct Casework {
    pub file: Option<PathBuf>,
    /// As the file has it, or as it was when the user let go of it.
    saved: Option<Work>,
    pub is_unsaved: bool,
    /// The rules in use came with the investigation, and must not replace the user's own in the settings.
    pub owns_rules: bool,
    opening: Option<Job<Result<(Start, Arriving), String>>>,
    arriving: Option<Arriving>,
    saving: Option<Job<Result<(PathBuf, Work), String>>>,
    /// What the user asked for before being asked to save.
    after_saving: Option<Action>,
    stamps: Arc<OnceLock<Result<Vec<Stamp>, String>>>,
    pub recovery: Recovery,
}

/// Waits for its captures to be read.
struct Arriving {
    opened: Opened,
    /// `None` when the open capture is only being read again.
    path: Option<PathBuf>,
}

impl Casework {
    pub fn new(recovery_folder: Option<PathBuf>) -> Casework {
        Casework { recovery: Recovery::in_folder(recovery_folder), ..Casework::default() }
    }

    pub fn is_busy(&self) -> bool {
        self.opening.is_some() || self.saving.is_some()
    }
}

impl App {
    /// Opens captures, or an investigation with its captures.
    pub fn start_opening(&mut self, ctx: &Context, start: Start) {
        (self.casework.opening, self.casework.arriving) = (None, None);
        if let Some(input) = Live::input_among(&start.inputs) {
            self.open.iter_mut().for_each(|(session, _)| session.is_live = false);
            (self.loading, self.live) = (None, Some(Live::start(ctx, input, start, &self.settings, &self.rulebook)));
            return;
        }
        let Some((path, stand_ins)) = investigation::among(&start.inputs) else {
            self.loading = Some(Loading::start(ctx, start, &self.settings, &self.rulebook));
            return;
        };
        self.casework.opening = Some(Job::spawn(ctx, move || {
            let opened = investigation::open(&path, &stand_ins)?;
            Ok((Start { inputs: opened.inputs.clone(), ..start }, Arriving { opened, path: Some(path) }))
        }));
    }

    /// Keeps the work for when the open capture has been read again.
    pub fn carry_work_over(&mut self) {
        let carried = self
            .work()
            .zip(self.open.as_ref())
            .map(|(work, (session, _))| work.carried(&session.columns.model, session.inputs.clone()));
        self.casework.arriving =
            carried.map(|opened| Arriving { opened, path: None }).or(self.casework.arriving.take());
    }

    /// The open capture has been closed, or has given way to another.
    pub fn leave_investigation(&mut self) {
        let casework = &mut self.casework;
        casework.stamps = Arc::default();
        if self.open.is_some() && casework.arriving.as_ref().is_some_and(|arriving| arriving.path.is_none()) {
            return;
        }
        (casework.file, casework.saved, casework.is_unsaved) = (None, None, false);
        if std::mem::take(&mut casework.owns_rules) {
            self.rulebook = Rulebook::restore(&self.settings.rules).0;
        }
    }

    /// Returns the action, unless the user must first be asked about unsaved work.
    pub fn guard_work(&mut self, action: Action) -> Option<Action> {
        if self.casework.is_unsaved && matches!(action, Action::Open(_) | Action::Run(Command::Close | Command::Quit)) {
            self.dialog = Some(Dialog::Unsaved(Some(Box::new(action))));
            return None;
        }
        Some(action)
    }

    pub fn discard_work(&mut self, ctx: &Context, then: Action) {
        (self.casework.saved, self.casework.is_unsaved) = (self.work(), false);
        self.apply(ctx, then);
    }

    /// Asks where to, unless the investigation has a file and `anew` is not set.
    pub fn save_work(&mut self, ctx: &Context, anew: bool, then: Option<Action>) {
        self.casework.after_saving = then;
        let first = self
            .open
            .as_ref()
            .and_then(|(session, _)| session.inputs.first())
            .map(Input::short_name)
            .unwrap_or_default();
        match self.casework.file.clone().filter(|_| !anew) {
            Some(file) => self.save_work_to(ctx, file),
            None => {
                let name = Path::new(&first).with_extension(EXTENSION).display().to_string();
                self.dialog = Some(Dialog::choose(ctx, Purpose::SaveInvestigation, &self.settings, &name));
            }
        }
    }

    pub fn save_work_to(&mut self, ctx: &Context, mut path: PathBuf) {
        if investigation::among(&[Input::Path(path.clone())]).is_none() {
            path.add_extension(EXTENSION);
        }
        let Some((work, write)) = self.work().zip(self.writer(None)) else {
            self.notice =
                Some(Notice::Trouble("An investigation can be saved once its captures have been read.".to_owned()));
            return;
        };
        self.casework.saving = Some(Job::spawn(ctx, move || write(&work, &path).map(|()| (path, work))));
    }

    /// Takes what the jobs have brought, and keeps the recovery copy up to date.
    pub fn follow_casework(&mut self, ctx: &Context) {
        if let Some(Poll::Done(opened)) = self.casework.opening.as_ref().map(Job::poll) {
            self.casework.opening = None;
            match opened.unwrap_or_else(|| Err("The investigation could not be opened.".to_owned())) {
                Ok((start, arriving)) => {
                    self.start_opening(ctx, start);
                    self.casework.arriving = Some(arriving);
                }
                Err(reason) => self.notice = Some(Notice::Trouble(reason)),
            }
        }
        if let Some(arriving) = self.casework.arriving.take_if(|_| self.loading.is_none()) {
            self.take_up(arriving);
        }
        if let Some(Poll::Done(saved)) = self.casework.saving.as_ref().map(Job::poll) {
            self.finish_saving(ctx, saved.unwrap_or_else(|| Err("The investigation could not be saved.".to_owned())));
        }
        if self.casework.arriving.is_none() {
            self.keep_safe(ctx);
        }
        if self.casework.is_unsaved && ctx.input(|input| input.viewport().close_requested()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.guard_work(Action::Run(Command::Quit));
        }
    }

    fn take_up(&mut self, Arriving { opened, path }: Arriving) {
        let Some((session, _)) = self.open.as_mut().filter(|(session, _)| session.inputs == opened.inputs) else {
            return;
        };
        let (notes, lost) = opened.notes(&session.columns.model);
        let Work { setup, names, roles, filter, tree, .. } = opened.work;
        (session.notes, session.tree, session.brought) = (notes, tree, (names, roles));
        session.search(filter);
        session.replace_names(&self.settings.names, &self.settings.roles);
        let Some(path) = path else { return };
        self.rulebook = Rulebook::restore(&Default::default()).0;
        self.rulebook.tuning = Tuning { applied: setup.clone(), draft: setup };
        self.casework.owns_rules = true;
        if self.casework.recovery.adopt(&path) {
            self.casework.file = opened.original;
        } else if lost > 0 {
            // Saving to its own file would drop those notes.
            let text = format!(
                "{} on messages that were not read. The investigation's file stays as it is; save under another name.",
                count(lost, "note")
            );
            self.notice = Some(Notice::Trouble(format!("Left out: {text}")));
        } else {
            self.settings.remember(&[Input::Path(path.clone())]);
            (self.casework.file, self.casework.saved) = (Some(path), self.work());
        }
    }

    fn finish_saving(&mut self, ctx: &Context, saved: Result<(PathBuf, Work), String>) {
        let then = self.casework.after_saving.take();
        self.casework.saving = None;
        match saved {
            Ok((path, work)) => {
                self.notice = Some(Notice::Done(format!("Saved {}", path.display())));
                self.settings.remember(&[Input::Path(path.clone())]);
                (self.casework.file, self.casework.saved) = (Some(path), Some(work));
                self.keep_safe(ctx);
                then.into_iter().for_each(|action| self.apply(ctx, action));
            }
            Err(reason) => self.notice = Some(Notice::Trouble(reason)),
        }
    }

    fn keep_safe(&mut self, ctx: &Context) {
        let Casework { file, saved, .. } = &self.casework;
        // With no file, only what the settings do not keep is worth a question.
        let is_unsaved = |work: &Work| match (file, saved) {
            (Some(_), saved) => saved.as_ref() != Some(work),
            (None, Some(saved)) => saved.notes != work.notes || saved.setup.by_hand != work.setup.by_hand,
            (None, None) => !work.notes.is_empty() || work.setup.by_hand != Default::default(),
        };
        let unsaved = self.work().filter(is_unsaved).zip(self.writer(file.clone()));
        self.casework.is_unsaved = unsaved.is_some();
        match unsaved {
            Some((work, write)) => self.casework.recovery.keep(ctx, work, write),
            None => self.casework.recovery.clear(),
        }
    }

    fn work(&self) -> Option<Work> {
        let (session, _) = self.open.as_ref().filter(|(session, _)| session.is_complete)?;
        Some(Work {
            setup: self.rulebook.tuning.applied.clone(),
            names: session.columns.names.clone(),
            roles: session.roles.clone(),
            filter: session.filter.clone(),
            tree: session.tree.clone(),
            notes: session.notes.clone(),
        })
    }

    /// Slow the first time, when it reads the captures for their hashes.
    fn writer(
        &self,
        recovery_of: Option<PathBuf>,
    ) -> Option<impl FnOnce(&Work, &Path) -> Result<(), String> + Send + use<>> {
        let (session, _) = self.open.as_ref()?;
        let (model, inputs, stamps) =
            (session.columns.model.clone(), session.inputs.clone(), self.casework.stamps.clone());
        Some(move |work: &Work, path: &Path| {
            let stamps = stamps.get_or_init(|| Stamp::of_all(&inputs)).as_ref()?;
            let text =
                work.to_text(&model, stamps, path, recovery_of.and_then(|file| std::path::absolute(file).ok()))?;
            write_file(path, text.as_bytes(), &inputs).map_err(|error| error.to_string())
        })
    }
}
