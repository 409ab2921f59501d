//! The window's state, and one pass of drawing it.

use std::sync::Arc;

use egui::{CentralPanel, Panel, Ui, ViewportCommand};

use super::action::{Action, Actions, Notice, Undo};
use super::casework::Casework;
use super::correlator::{Joined, Rulebook};
use super::dialogs::Dialog;
use super::lessons::{Lessons, Room};
use super::live::{self, Live};
use super::loading::Loading;
use super::scene::Scene;
use super::session::{Session, View};
use super::settings::{Settings, SettingsFile};
use super::watch::FileWatch;
use super::workspace::Workspace;
use super::{Start, commands, derived, keys, menu, status, theme, welcome};
use crate::capture::Input;
use crate::draw::Clock;
use crate::model::Model;

pub struct App {
    pub settings: Settings,
    settings_file: SettingsFile,
    pub rulebook: Rulebook,
    /// The open capture stays until the next one has proved readable.
    pub open: Option<(Session, Workspace)>,
    pub loading: Option<Loading>,
    pub live: Option<Live>,
    pub watch: Option<FileWatch>,
    pub lessons: Lessons,
    pub casework: Casework,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    pub undo: Undo,
    /// Files that are being written, each of which ends in a notice.
    pub writing: Vec<derived::Job<Notice>>,
    pub audio_folder: Option<tempfile::TempDir>,
    start: Option<Start>,
    title: String,
}

impl App {
    pub fn new(mut settings_file: SettingsFile, start: Start) -> App {
        let casework = Casework::new(settings_file.folder().map(|folder| folder.join("recovery")));
        let (settings, trouble) = settings_file.load();
        let has_leftovers = !casework.recovery.leftovers.is_empty() && !start.inputs.is_empty();
        let trouble = trouble.or(has_leftovers
            .then(|| "There is unsaved work from an earlier run. Close this capture to recover it.".to_owned()));
        let (rulebook, rules_trouble) = Rulebook::restore(&settings.rules);
        let (notice, undo, start) = (trouble.or(rules_trouble).map(Notice::Trouble), Undo::default(), Some(start));
        App {
            settings,
            settings_file,
            rulebook,
            open: None,
            loading: None,
            live: None,
            watch: None,
            lessons: Lessons::default(),
            casework,
            dialog: None,
            notice,
            undo,
            writing: Vec::new(),
            audio_folder: None,
            start,
            title: String::new(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (ctx, actions) = (ui.ctx().clone(), Actions::default());
        ctx.set_theme(self.settings.theme);
        if let Some(start) = self.start.take() {
            if self.lessons.take(&start.inputs) || (start.inputs.is_empty() && start.view == View::Lessons) {
                self.lessons.is_open = true;
            } else if !start.inputs.is_empty() {
                self.start_opening(&ctx, start);
            }
        }
        self.take_results();
        self.follow_loading(&ctx);
        self.follow_live(&ctx);
        self.follow_casework(&ctx);
        if let Some(trouble) =
            self.open.as_mut().and_then(|(session, _)| session.follow_rules(&ctx, &self.rulebook.tuning.applied))
        {
            self.notice = Some(Notice::Trouble(trouble));
        }
        self.open.iter_mut().for_each(|(session, _)| session.follow_buffer(&ctx));
        self.open.iter_mut().for_each(|(session, _)| session.examine(&ctx, self.settings.thresholds));
        let dropped: Vec<Input> =
            ctx.input(|input| input.raw.dropped_files.iter().map(|file| Input::Path(file.path().to_owned())).collect());
        if !dropped.is_empty() {
            actions.ask(Action::Open(dropped));
        }
        if self.dialog.is_none() {
            commands::read_shortcuts(&ctx, self.open.is_some(), &actions);
        }
        self.panels(ui, &actions);
        welcome::drop_hint(&ctx);
        for action in actions.take() {
            self.apply(&ctx, action);
            ctx.request_repaint();
        }
        self.follow_window(&ctx);
    }

    fn panels(&mut self, ui: &mut Ui, actions: &Actions) {
        let palette = theme::palette(ui);
        let clock = Clock::new(self.settings.time);
        let keys = if self.dialog.is_none() { keys::read(ui.ctx()) } else { keys::Keys::default() };
        let (scene, workspace) = match &mut self.open {
            Some((session, workspace)) => (
                Some(Scene {
                    session,
                    model: &session.columns.model,
                    settings: &self.settings,
                    rulebook: &self.rulebook,
                    clock: &clock,
                    palette,
                    keys,
                    actions,
                }),
                Some(workspace),
            ),
            None => (None, None),
        };
        let mut open = scene.as_ref().zip(workspace);
        let room = Room { scene: scene.as_ref(), palette, clock: &clock, keys, actions };
        let teaches = scene.as_ref().map_or(self.lessons.is_open, |scene| scene.session.place.view == View::Lessons);
        if !teaches || self.dialog.is_some() {
            self.lessons.rest(ui.ctx());
        } else if self.lessons.is_presenting() {
            return self.lessons.show(ui, &room);
        }
        Panel::top("top").exact_size(42.0).frame(theme::bar(palette, 0)).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                menu::show(ui, &self.settings, scene.as_ref(), &self.undo, actions);
                if let Some((scene, workspace)) = &mut open {
                    workspace.search.show(ui, scene);
                }
            });
        });
        if let Some(Notice::Trouble(text)) = &self.notice {
            status::banner(ui, text, actions);
        }
        if open.is_some() || self.loading.is_some() || self.live.is_some() {
            Panel::bottom("status").frame(theme::bar(palette, 3)).show(ui, |ui| {
                status::show(
                    ui,
                    scene.as_ref(),
                    self.loading.as_ref(),
                    self.live.as_ref(),
                    self.notice.as_ref(),
                    actions,
                )
            });
        }
        match open {
            _ if teaches => self.lessons.show(ui, &room),
            Some((scene, workspace)) => workspace.show(ui, scene),
            None => {
                _ = CentralPanel::default().frame(theme::plain(palette.surface)).show(ui, |ui| match &self.live {
                    Some(live) => live::waiting(ui, live),
                    None => welcome::show(ui, &self.settings, &self.casework.recovery.leftovers, actions),
                })
            }
        }
        self.dialog.take_if(|dialog| !dialog.show(ui.ctx(), scene.as_ref(), actions));
    }

    fn take_results(&mut self) {
        self.writing.retain_mut(|job| match job.poll() {
            derived::Poll::Running => true,
            derived::Poll::Done(notice) => {
                self.notice = notice.or(Some(Notice::Trouble("The file could not be written.".to_owned())));
                false
            }
        });
        self.notice = self.watch.as_ref().and_then(FileWatch::poll).map(Notice::Trouble).or(self.notice.take());
    }

    /// Shows a model of what is being read, which `is_new` if it is the first.
    pub fn take_model(&mut self, start: &Start, is_new: bool, model: Arc<Model>, joined: Joined) {
        if let Some((session, _)) = self.open.as_mut().filter(|_| !is_new) {
            derived::discard(std::mem::replace(&mut session.joined, joined));
            return session.replace_model(model);
        }
        let is_same = self.open.as_ref().is_some_and(|(session, _)| session.inputs == start.inputs);
        if !is_same || self.live.is_some() {
            self.rulebook.tuning.in_both(|setup| setup.by_hand = Default::default());
        }
        let session = Session::new(start, model, joined, &self.settings.names, &self.settings.roles);
        (self.open, self.watch, self.undo) = (Some((session, Workspace::default())), None, Undo::default());
        self.settings.remember(&start.inputs);
        self.leave_investigation();
    }

    fn follow_window(&mut self, ctx: &egui::Context) {
        let file = self.casework.file.clone().map(|file| Input::Path(file).short_name());
        let name = file.or_else(|| self.open.as_ref().map(|(session, _)| session.title()));
        let state = if self.casework.is_busy() {
            " (working)"
        } else if self.casework.is_unsaved {
            " (unsaved)"
        } else {
            ""
        };
        let title = name.map_or(format!("Callscope{state}"), |name| format!("{name}{state} – Callscope"));
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        self.settings.zoom = ctx.zoom_factor();
        // A slider changes the draft of the rules on every pass.
        if !self.settings_file.holds(&self.settings) && !ctx.input(|input| input.pointer.any_down()) {
            self.save_settings();
        }
        // Not worth a write of its own while the window is being dragged to size.
        self.settings_file.window_size = Some((ctx.content_rect().size() * ctx.zoom_factor()).into());
    }

    pub fn save_settings(&mut self) {
        if let Err(trouble) = self.settings_file.save(&mut self.settings) {
            self.notice = Some(Notice::Trouble(trouble));
        }
    }
}
