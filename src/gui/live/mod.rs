//! Live input in the window: a pipe, or files that grow.

mod controls;
mod recording;

pub use controls::{show as controls, waiting};

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;

use egui::Context;

use super::action::{Notice, Undo};
use super::app::App;
use super::correlator::Rulebook;
use super::lessons::Lessons;
use super::loading::{FAULT, reading_with};
use super::settings::Settings;
use super::{Start, View};
use crate::base::units::count;
use crate::capture::{Input, Tap};
use crate::media::DEFAULT_BUFFER;
use crate::model::{Model, Renumbering};
use recording::{Shared, Update, Wishes};

pub struct Live {
    pub start: Start,
    /// The window stands still, and recording goes on.
    pub is_paused: bool,
    /// The open capture is this one.
    pub has_published: bool,
    warnings_told: usize,
    shared: Arc<Shared>,
    thread: JoinHandle<()>,
}

impl Live {
    /// The input that is to be followed, if `inputs` is one such.
    pub fn input_among(inputs: &[Input]) -> Option<Input> {
        match inputs {
            [Input::Path(folder)] if folder.is_dir() => Some(Input::Followed(folder.clone())),
            // `callscope - < file` has an end, so none of it need be let go.
            [input @ Input::Stdin] if input.path().is_some_and(Path::is_file) => None,
            [input] if input.is_pipe() || matches!(input, Input::Followed(_)) => Some(input.clone()),
            _ => None,
        }
    }

    pub fn start(ctx: &Context, input: Input, start: Start, settings: &Settings, rulebook: &Rulebook) -> Live {
        let (options, setup) = reading_with(settings, rulebook);
        let shared = Arc::new(Shared::new(Wishes {
            setup,
            frames_dropped: 0,
            buffer: DEFAULT_BUFFER,
            thresholds: settings.thresholds,
            most_bytes: u64::from(start.keep_mb.unwrap_or(settings.keep_mb)) * 1_000_000,
        }));
        let (ctx, tap, own) = (ctx.clone(), Tap::open(input.clone()), shared.clone());
        let thread = std::thread::spawn(move || recording::record(tap, &options, &own, || ctx.request_repaint()));
        let start = Start { inputs: vec![input], ..start };
        Live { start, is_paused: false, has_published: false, warnings_told: 0, shared, thread }
    }

    /// What has come so far stays open.
    pub fn stop(&mut self) {
        self.is_paused = false;
        self.shared.must_stop.store(true, Ordering::Relaxed);
    }

    pub fn keep_mb(&self) -> u32 {
        (self.shared.wishes().most_bytes / 1_000_000) as u32
    }

    pub fn set_keep_mb(&self, megabytes: u32) {
        self.shared.wishes().most_bytes = u64::from(megabytes) * 1_000_000;
    }

    fn frames_beyond(&self, shown: &Model) -> u64 {
        let shown = shown.index.frames_dropped + shown.index.frames.len() as u64;
        self.shared.frames.load(Ordering::Relaxed).saturating_sub(shown)
    }

    fn poll(&self) -> Option<Update> {
        let has_ended = self.thread.is_finished();
        let fault = || Update { traffic: None, end: Some(Err(FAULT.to_owned())) };
        self.shared.update().take().or_else(|| has_ended.then(fault))
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.stop();
    }
}

impl App {
    pub fn follow_live(&mut self, ctx: &Context) {
        let Some(live) = &mut self.live else { return };
        if let Some((session, _)) = self.open.as_ref().filter(|_| live.has_published) {
            let mut wishes = live.shared.wishes();
            if wishes.setup != self.rulebook.tuning.applied {
                wishes.setup = self.rulebook.tuning.applied.clone();
            }
            (wishes.frames_dropped, wishes.buffer, wishes.thresholds) =
                (session.columns.model.index.frames_dropped, session.buffer, self.settings.thresholds);
        }
        // Nothing moves under a pressed button, an open menu, a dialog or a lesson.
        let is_teaching = self.open.as_ref().is_some_and(|(session, _)| session.place.view == View::Lessons);
        let is_held = is_teaching
            || self.dialog.is_some()
            || egui::Popup::is_any_open(ctx)
            || ctx.input(|it| it.pointer.any_down());
        if live.is_paused || (is_held && live.has_published) {
            return;
        }
        let Some(Update { traffic, end }) = live.poll() else { return };
        let (start, is_new) = (live.start.clone(), !live.has_published);
        if let Some((model, joined, examiner)) = traffic {
            live.has_published = true;
            let warnings = &model.index.warnings;
            let news = warnings.get(std::mem::replace(&mut live.warnings_told, warnings.len())..).unwrap_or_default();
            self.notice = news.last().cloned().map(Notice::Trouble).or(self.notice.take());
            if !is_new {
                self.let_go_of_oldest(&model);
            }
            self.take_model(&start, is_new, model, joined);
            if let Some((session, _)) = &mut self.open {
                session.columns.examiner.adopt(examiner);
                session.is_live = end.is_none();
                let trouble = session.finish_loading(start.call.filter(|_| end.is_some()));
                self.notice = trouble.map(Notice::Trouble).or(self.notice.take());
            }
        }
        if let Some(end) = end {
            self.live = None;
            let ended = || Notice::Done("The input has ended".to_owned());
            self.notice = end.err().map(Notice::Trouble).or(self.notice.take()).or_else(|| Some(ended()));
        }
    }

    /// Moves all that refers to frames and messages over to `new`, if that lacks the oldest of them.
    fn let_go_of_oldest(&mut self, new: &Model) {
        let Some((session, workspace)) = &mut self.open else { return };
        let old = session.columns.model.clone();
        let renumbering = Renumbering { old: &old, new };
        if renumbering.frames_dropped() == 0 {
            return;
        }
        let lost = session.notes.renumber(renumbering);
        if !lost.is_empty() {
            let (notes, texts) = (count(lost.len(), "note"), lost.join("” “"));
            self.notice = Some(Notice::Trouble(format!("Let go with the oldest frames, {notes}: “{texts}”")));
        }
        session.ladder.hidden_legs =
            session.ladder.hidden_legs.iter().filter_map(|&id| renumbering.message(id)).collect();
        session.pinned = session.pinned.and_then(|id| renumbering.message(id));
        session.pick = session.pick.take().map(|pick| pick.renumbered(renumbering));
        self.rulebook.tuning.in_both(|setup| setup.by_hand.drop_frames(renumbering.frames_dropped()));
        workspace.forget_ids();
        self.lessons = Lessons::default();
        self.undo = Undo::default();
    }
}
