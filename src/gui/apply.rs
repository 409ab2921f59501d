//! Carries out actions and commands.

use std::path::PathBuf;

use egui::{Context, ViewportCommand};

use super::action::{Action, Edits, Notice};
use super::app::App;
use super::commands::Command;
use super::dialogs::{Dialog, Purpose};
use super::live::Live;
use super::loading::Loading;
use super::order::{Order, What};
use super::session::{Session, View};
use super::settings::Theme;
use super::{Start, search};
use crate::base::units::count;
use crate::capture::Input;

impl App {
    pub fn apply(&mut self, ctx: &Context, action: Action) {
        if matches!(self.notice, Some(Notice::Done(_))) && !matches!(action, Action::Enter(_)) {
            self.notice = None;
        }
        let Some(action) = self.guard_work(action) else { return };
        match action {
            Action::Run(command) => self.run(ctx, command),
            Action::Open(inputs) if self.lessons.take(&inputs) => self.run(ctx, Command::Show(View::Lessons)),
            Action::Open(inputs) => {
                self.notice = None;
                self.start_opening(
                    ctx,
                    Start { view: super::samples::first_view(&inputs), inputs, ..Start::default() },
                );
            }
            Action::SaveWork(then) => self.save_work(ctx, false, Some(*then)),
            Action::DiscardWork(then) => self.discard_work(ctx, *then),
            Action::UsePaths(purpose, paths) => self.use_paths(ctx, purpose, paths),
            Action::Show(dialog) => self.dialog = Some(dialog),
            Action::Tell(notice) => self.notice = notice,
            Action::Copy(text) => {
                self.notice = Some(Notice::Done(format!("Copied {}", count(text.chars().count(), "character"))));
                ctx.copy_text(text);
            }
            Action::CopyExport(order) => self.copy_export(ctx, order),
            Action::Set(change) => change(&mut self.settings),
            Action::Keep { megabytes } => {
                self.settings.keep_mb = megabytes;
                self.live.iter().for_each(|live| live.set_keep_mb(megabytes));
            }
            Action::Edit(change) => self.edit(change),
            Action::Tune { continues, change } => self.tune(continues, change),
            other => self.with_session(|session| session.apply(other)),
        }
    }

    fn run(&mut self, ctx: &Context, command: Command) {
        match command {
            Command::Open => self.dialog = Some(Dialog::choose(ctx, Purpose::Open, &self.settings, "")),
            Command::OpenPath => self.dialog = Some(Dialog::type_path(Purpose::Open, &self.settings, "")),
            Command::ImportNames => self.dialog = Some(Dialog::choose(ctx, Purpose::ImportNames, &self.settings, "")),
            Command::Export | Command::SaveAudio => self.ask_where_to_write(ctx, command),
            Command::AddDictionary => {
                self.dialog = Some(Dialog::choose(ctx, Purpose::AddDictionary, &self.settings, ""))
            }
            Command::ForgetDictionaries => self.use_dictionaries(ctx, Vec::new()),
            Command::LoadRules | Command::SaveRules | Command::SaveRulesAs | Command::ResetRules => {
                self.run_on_rules(ctx, command)
            }
            Command::Play => self.play(ctx),
            Command::Reload => self.reload(ctx),
            Command::Follow => {
                let input = self.open.as_ref().and_then(|(session, _)| session.followable());
                input.into_iter().for_each(|input| self.apply(ctx, Action::Open(vec![input])));
            }
            Command::FollowPath => self.dialog = Some(Dialog::type_path(Purpose::Follow, &self.settings, "")),
            Command::Pause => self.live.iter_mut().for_each(|live| live.is_paused ^= live.has_published),
            Command::SaveCapture => {
                let name = jiff::Zoned::now().strftime("capture-%Y-%m-%d-%H%M%S.pcapng").to_string();
                self.dialog = Some(Dialog::choose(ctx, Purpose::SaveCapture, &self.settings, &name));
            }
            Command::CancelLoading => match &self.loading {
                Some(loading) => loading.cancel(),
                None => self.live.iter_mut().for_each(Live::stop),
            },
            Command::Close => {
                (self.open, self.loading, self.notice, self.lessons.is_open) = (None, None, None, false);
                (self.live, self.watch) = (None, None);
                self.leave_investigation();
            }
            Command::Save | Command::SaveAs => self.save_work(ctx, command == Command::SaveAs, None),
            Command::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo | Command::Redo => self.undo_or_redo(command == Command::Undo),
            Command::Find => search::focus(ctx),
            Command::GoToFrame => self.dialog = Some(Dialog::GoToFrame(String::new())),
            Command::Back => self.with_session(Session::go_back),
            Command::Forward => self.with_session(Session::go_forward),
            Command::Show(View::Lessons) if self.open.is_none() => self.lessons.is_open = true,
            Command::Show(view) => self.apply(ctx, Action::SwitchTo(view)),
            Command::ToggleTable => self.settings.calls_as_table ^= true,
            Command::ToggleInspector => self.settings.inspector ^= true,
            Command::ToggleTheme => {
                self.settings.theme = if ctx.theme() == egui::Theme::Dark { Theme::Light } else { Theme::Dark }
            }
            Command::ZoomIn => egui::gui_zoom::zoom_in(ctx),
            Command::ZoomOut => egui::gui_zoom::zoom_out(ctx),
            Command::ZoomReset => ctx.set_zoom_factor(1.0),
            Command::Details => self.dialog = Some(Dialog::Details),
            Command::Thresholds => self.dialog = Some(Dialog::Thresholds(self.settings.thresholds)),
            Command::TransferNumbers => {
                self.dialog = Some(Dialog::TransferNumbers(self.settings.transfer_numbers.join(", ")))
            }
            Command::Keys => self.dialog = Some(Dialog::Keys),
            Command::Fields => self.dialog = Some(Dialog::Fields(String::new())),
        }
    }

    fn reload(&mut self, ctx: &Context) {
        let Some((session, _)) = self.open.as_ref().filter(|(session, _)| session.can_reload()) else {
            return;
        };
        if Live::input_among(&session.inputs).is_some() {
            return self.apply(ctx, Action::Open(session.inputs.clone()));
        }
        let call = session.place.calls.first().map(|call| call.number());
        let start = Start { inputs: session.inputs.clone(), call, view: session.place.view, keep_mb: None };
        self.loading = Some(Loading::start(ctx, start, &self.settings, &self.rulebook));
        self.carry_work_over();
    }

    fn with_session(&mut self, change: impl FnOnce(&mut Session)) {
        if let Some((session, _)) = &mut self.open {
            change(session);
        }
    }

    fn use_paths(&mut self, ctx: &Context, purpose: Purpose, paths: Vec<PathBuf>) {
        let Some(path) = paths.first().cloned() else { return };
        match purpose {
            Purpose::Open => self.apply(ctx, Action::Open(paths.into_iter().map(Input::Path).collect())),
            Purpose::Follow => self.apply(ctx, Action::Open(vec![Input::Followed(path)])),
            Purpose::SaveCapture => self.save_capture(ctx, path),
            Purpose::SaveInvestigation => self.save_work_to(ctx, path),
            Purpose::ImportNames => {
                let mut names = self.settings.names.clone();
                self.notice = Some(
                    match std::fs::read(&path).map_err(|error| error.to_string()).and_then(|file| names.import(&file)) {
                        Ok(imported) => Notice::Done(format!("Imported {}", count(imported, "name"))),
                        Err(reason) => {
                            Notice::Trouble(format!("No names were imported from {}: {reason}.", path.display()))
                        }
                    },
                );
                self.edit(|edits| edits.names = names);
            }
            Purpose::AddDictionary => {
                let all: Vec<PathBuf> = self
                    .settings
                    .dictionaries
                    .iter()
                    .filter(|&known| *known != path)
                    .cloned()
                    .chain([path.clone()])
                    .collect();
                self.use_dictionaries(ctx, all);
            }
            Purpose::LoadRules | Purpose::SaveRules | Purpose::MappingTable(_) => self.use_rules_path(purpose, &path),
            Purpose::Export(order) => self.export(ctx, order, path),
        }
    }

    fn use_dictionaries(&mut self, ctx: &Context, paths: Vec<PathBuf>) {
        match crate::protocol::diameter::use_dictionaries(&paths) {
            Ok(()) => {
                self.settings.dictionaries =
                    paths.into_iter().map(|path| path.canonicalize().unwrap_or(path)).collect();
                self.run(ctx, Command::Reload);
            }
            Err(reason) => self.notice = Some(Notice::Trouble(reason)),
        }
    }

    fn ask_where_to_write(&mut self, ctx: &Context, command: Command) {
        let Some((session, workspace)) = &self.open else { return };
        let audio = Order::of(What::Audio);
        self.dialog = Some(match command {
            Command::SaveAudio => {
                Dialog::choose(ctx, Purpose::Export(audio), &self.settings, &audio.file_name(session))
            }
            _ => Dialog::Export(Order::of_view(session, workspace.graph.shows_all)),
        });
    }

    fn edits(&self) -> Edits {
        let ladder = self.open.as_ref().map(|(session, _)| session.ladder.clone()).unwrap_or_default();
        Edits {
            ladder,
            tree: self.open.as_ref().map(|(session, _)| session.tree.clone()).unwrap_or_default(),
            notes: self.open.as_ref().map(|(session, _)| session.notes.clone()).unwrap_or_default(),
            names: self.settings.names.clone(),
            roles: self.settings.roles.clone(),
            columns: self.settings.columns.clone(),
            tuning: self.rulebook.tuning.clone(),
        }
    }

    fn restore(&mut self, Edits { ladder, tree, notes, names, roles, columns, tuning }: Edits) {
        self.take_tuning(tuning);
        if let Some((session, _)) = &mut self.open {
            session.ladder = ladder;
            (session.tree, session.notes) = (tree, notes);
            if names != self.settings.names || roles != self.settings.roles {
                session.replace_names(&names, &roles);
            }
        }
        (self.settings.names, self.settings.roles, self.settings.columns) = (names, roles, columns);
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Edits)) {
        let (before, mut after) = (self.edits(), self.edits());
        change(&mut after);
        if after != before {
            self.undo.done.push(before);
            self.undo.undone.clear();
            self.restore(after);
        }
    }

    fn undo_or_redo(&mut self, backwards: bool) {
        let now = self.edits();
        let (from, to) = if backwards {
            (&mut self.undo.done, &mut self.undo.undone)
        } else {
            (&mut self.undo.undone, &mut self.undo.done)
        };
        if let Some(edits) = from.pop() {
            to.push(now);
            self.restore(edits);
        }
    }
}

impl Session {
    fn apply(&mut self, action: Action) {
        match action {
            Action::SelectCalls(calls) => self.select_calls(calls),
            Action::SelectMessage(message) => self.select_message(message),
            Action::SelectFrame(frame) => self.select_frame(frame),
            Action::SelectStream(stream) => self.select_stream(stream),
            Action::SetBuffer(buffer) => self.buffer = buffer,
            Action::Listen(listening) => self.listening = listening,
            Action::SwitchTo(view) => self.switch_to(view),
            Action::ShowOutline(is_wanted) => self.wants_outline = Some(is_wanted),
            Action::ListFrames(scope) => {
                self.frame_scope = scope;
                self.switch_to(View::Frames);
            }
            Action::Arrange(change) => change(&mut self.desk),
            Action::Enter(pane) => self.pane = pane,
            Action::Pin(message) => self.pinned = message,
            Action::Search(text) => self.search(text),
            Action::Narrow(scope) => (self.scope, self.pick) = (Some(scope), None),
            Action::Pick(pick) => self.pick(pick),
            _ => {}
        }
    }
}
