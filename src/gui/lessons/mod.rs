//! The Lessons view. It needs no capture, and takes the whole window.

mod catalogue;
mod comparison;
mod lesson;
mod player;
mod stage;
mod words;

use std::path::PathBuf;

use egui::{CentralPanel, Ui};

use super::action::Actions;
use super::derived::Derived;
use super::keys::Keys;
use super::scene::Scene;
use super::{theme, widgets};
use crate::capture::Input;
use crate::draw::{Clock, Palette};
use crate::record::CallId;
use crate::scenario::{self, Scenario};
use catalogue::Catalogue;
use comparison::ComparisonView;
use lesson::Lesson;
use player::Player;

#[derive(Default)]
pub struct Lessons {
    /// Whether it shows while no capture is open. With one, the session's view decides.
    pub is_open: bool,
    page: Page,
    /// Rises whenever a page is entered, so that a file is read anew.
    visit: u64,
    catalogue: Catalogue,
    lesson: Derived<(u64, Subject), Result<Lesson, String>>,
    player: Player,
    comparison: ComparisonView,
}

/// All that the view may read during one pass.
pub struct Room<'a> {
    pub scene: Option<&'a Scene<'a>>,
    pub palette: &'static Palette,
    pub clock: &'a Clock,
    pub keys: Keys,
    pub actions: &'a Actions,
}

#[derive(Clone, Default, PartialEq)]
enum Page {
    #[default]
    Catalogue,
    BuiltIn(usize),
    File(PathBuf),
    OwnCall,
    Comparison,
}

#[derive(Clone, PartialEq)]
enum Subject {
    BuiltIn(usize),
    File(PathBuf),
    /// With the session's generation.
    Call(u64, CallId),
}

impl Lessons {
    /// Opens the inputs as a lesson, if they are one scenario file.
    pub fn take(&mut self, inputs: &[Input]) -> bool {
        let [Input::Path(path)] = inputs else { return false };
        let is_scenario = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("scenario"));
        if is_scenario {
            self.enter(Page::File(path.clone()));
        }
        is_scenario
    }

    /// The menus and the status bar give way.
    pub fn is_presenting(&self) -> bool {
        self.player.is_presenting
    }

    /// For the passes in which another view shows.
    pub fn rest(&mut self, ctx: &egui::Context) {
        self.player.rest(ctx);
    }

    pub fn show(&mut self, ui: &mut Ui, room: &Room<'_>) {
        let call = room.scene.and_then(|scene| Some((scene, *scene.session.place.calls.first()?)));
        let next = CentralPanel::default().frame(theme::plain(room.palette.surface)).show(ui, |ui| {
            match (self.page.clone(), call) {
                (Page::BuiltIn(place), _) => self.teach(ui, room, Subject::BuiltIn(place)),
                (Page::File(path), _) => self.teach(ui, room, Subject::File(path)),
                (Page::OwnCall, Some((scene, call))) => {
                    self.teach(ui, room, Subject::Call(scene.session.generation, call))
                }
                (Page::Comparison, Some((scene, call))) => self.comparison.show(ui, scene, call),
                _ => self.catalogue.show(ui, room, call),
            }
        });
        if let Some(page) = next.inner {
            if page != self.page {
                self.player.rest(ui.ctx());
            }
            self.enter(page);
            ui.ctx().request_repaint();
        }
    }

    /// Entering a page again keeps the place in it.
    fn enter(&mut self, page: Page) {
        if page != self.page {
            self.player.rewind();
            self.comparison = ComparisonView::default();
        }
        (self.page, self.visit) = (page, self.visit + 1);
    }

    fn teach(&mut self, ui: &mut Ui, room: &Room<'_>, subject: Subject) -> Option<Page> {
        let lesson = self.lesson.get(ui.ctx(), (self.visit, subject.clone()), |(_, subject)| {
            let (subject, cast) = (subject.clone(), room.scene.map(|scene| scene.session.cast.clone()));
            move || {
                let made = match (subject, cast) {
                    (Subject::BuiltIn(place), _) => Lesson::of_scenario(&scenario::built_in()[place]),
                    (Subject::File(path), _) => {
                        Lesson::of_scenario(&Scenario::open(&path).map_err(|it| it.to_string())?)
                    }
                    (Subject::Call(_, call), cast) => Lesson::of_call(cast.ok_or("No capture is open.")?, call),
                };
                made.map_err(|error| format!("The messages could not be read: {error}."))
            }
        });
        let (lesson, mut next) = (lesson.filter(|_| self.lesson.is_current()), None);
        if !self.player.is_presenting {
            widgets::bar(ui, |ui| {
                next = back_button(ui);
                widgets::at_right(ui, |ui| {
                    if let Some(Ok(lesson)) = lesson.as_deref() {
                        self.player.tools(ui, room, lesson);
                    }
                    if matches!(subject, Subject::File(_)) && ui.add(widgets::quiet("Read the file again")).clicked() {
                        next = Some(self.page.clone());
                    }
                    if let Some(Ok(lesson)) = lesson.as_deref() {
                        title(ui, &lesson.title);
                    }
                });
            });
        }
        match lesson.as_deref() {
            None if self.lesson.is_current() => {
                widgets::nothing(ui, "The lesson could not be made", "This is a fault in Callscope.")
            }
            None => {}
            Some(Err(reason)) => {
                self.player.rest(ui.ctx());
                widgets::nothing(ui, "There is no lesson to show", reason);
            }
            Some(Ok(lesson)) => self.player.show(ui, room, lesson),
        }
        next
    }
}

fn back_button(ui: &mut Ui) -> Option<Page> {
    ui.add(widgets::quiet("← All lessons")).clicked().then_some(Page::Catalogue)
}

/// Fills what is left of a bar.
fn title(ui: &mut Ui, text: &str) {
    ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.add_space(8.0);
        ui.add(egui::Label::new(widgets::styled(text, theme::STRONG, theme::palette(ui).text)).truncate());
    });
}
