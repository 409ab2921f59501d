//! Steps through a lesson, by key, by button or by the clock.

use std::time::Duration;

use egui::{Button, Context, Key, Margin, Modifiers, Panel, Slider, Ui, ViewportCommand, vec2};

use super::Room;
use super::lesson::Lesson;
use super::stage::Stage;
use super::words::WordsPane;
use crate::gui::action::Action;
use crate::gui::keys::{Keys, PAGE};
use crate::gui::theme::{self, BODY, SMALL, STRONG};
use crate::gui::widgets::{self, quiet, styled};

/// While playing, a stop lasts a moment, and longer by the time that it takes to read what is new.
const MOMENT_SECONDS: f64 = 0.9;
const LETTERS_A_SECOND: f64 = 22.0;
/// The height for which the type is made. A presentation is enlarged as if the screen had no more.
const PLAIN_HEIGHT: f32 = 620.0;

#[derive(Default)]
pub struct Player {
    at: usize,
    /// While playing, when the next stop is due by egui's clock.
    due: Option<f64>,
    pub is_presenting: bool,
    stage: Stage,
    words: WordsPane,
}

impl Player {
    pub fn rewind(&mut self) {
        *self = Player { is_presenting: self.is_presenting, ..Player::default() };
    }

    pub fn rest(&mut self, ctx: &Context) {
        self.due = None;
        self.present(ctx, false);
    }

    fn present(&mut self, ctx: &Context, is_wanted: bool) {
        if std::mem::replace(&mut self.is_presenting, is_wanted) != is_wanted {
            ctx.send_viewport_cmd(ViewportCommand::Fullscreen(is_wanted));
            ctx.request_repaint();
        }
    }

    /// From right to left.
    pub fn tools(&mut self, ui: &mut Ui, room: &Room<'_>, lesson: &Lesson) {
        if ui.add(quiet("Present")).on_hover_text("Full screen and large type, for a projector (F5)").clicked() {
            self.present(ui.ctx(), true);
        }
        if let Some(capture) = &lesson.capture
            && ui.add(quiet("Open as a capture")).on_hover_text("Look at it with all the other views").clicked()
        {
            room.actions.ask(Action::Open(vec![capture.clone()]));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, room: &Room<'_>, lesson: &Lesson) {
        let (palette, size) = (room.palette, ui.available_size());
        let scale = if self.is_presenting { (size.y / PLAIN_HEIGHT).min(size.x / 1000.0).max(1.0) } else { 1.0 };
        self.follow_keys(ui.ctx(), room.keys, lesson);
        self.follow_clock(ui.ctx(), lesson);
        let frame = theme::plain(palette.panel).inner_margin(Margin::symmetric(12, 6));
        Panel::bottom("lesson controls").frame(frame).show(ui, |ui| ui.horizontal(|ui| self.controls(ui, lesson)));
        let height = (size.y * 0.25).clamp(150.0, 200.0 * scale);
        Panel::bottom("lesson words").exact_size(height).frame(theme::plain(palette.panel)).show(ui, |ui| {
            self.words.show(ui, lesson, self.at, scale);
        });
        if let Some(stop) = self.stage.show(ui, room, lesson, self.at, scale) {
            (self.at, self.due) = (stop, None);
            ui.ctx().request_repaint();
        }
    }

    fn follow_keys(&mut self, ctx: &Context, keys: Keys, lesson: &Lesson) {
        // A presenter's remote control sends Page Up and Page Down, and means one step.
        let steps = keys.rows / PAGE + keys.rows % PAGE + keys.panes;
        self.at = self.at.saturating_add_signed(steps).min(lesson.stops.len() - 1);
        if steps != 0 {
            self.due = None;
        } else if keys.toggle {
            self.play_or_pause(ctx, lesson);
        }
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::F5) || (self.is_presenting && pressed(Key::Escape)) {
            self.present(ctx, !self.is_presenting);
        }
    }

    fn play_or_pause(&mut self, ctx: &Context, lesson: &Lesson) {
        self.due = self.due.is_none().then(|| ctx.input(|input| input.time));
        if self.due.is_some() && self.at + 1 == lesson.stops.len() {
            self.at = 0;
        }
    }

    fn follow_clock(&mut self, ctx: &Context, lesson: &Lesson) {
        let (now, last) = (ctx.input(|input| input.time), lesson.stops.len() - 1);
        if self.due.is_some_and(|due| now >= due) {
            let text = |at| {
                lesson
                    .words(at, self.words.is_revealed || lesson.riddle.is_none())
                    .map(|words| words.text)
                    .unwrap_or_default()
            };
            let (before, next) = (text(self.at), (self.at + 1).min(last));
            let letters = Some(text(next)).filter(|text| *text != before).map_or(0, |text| text.len());
            self.due = (next < last).then_some(now + MOMENT_SECONDS + letters as f64 / LETTERS_A_SECOND);
            self.at = next;
        }
        if let Some(due) = self.due {
            ctx.request_repaint_after(Duration::from_secs_f64((due - now).max(0.0)));
        }
    }

    fn controls(&mut self, ui: &mut Ui, lesson: &Lesson) {
        let (palette, last, before) = (theme::palette(ui), lesson.stops.len() - 1, self.at);
        let size = vec2(84.0, 26.0);
        if ui.add_enabled(self.at > 0, Button::new("Previous").min_size(size)).on_hover_text("← or Page Up").clicked()
        {
            self.at -= 1;
        }
        let next = Button::new(styled("Next", STRONG, palette.surface)).fill(palette.accent).min_size(size);
        if ui.add_enabled(self.at < last, next).on_hover_text("→ or Page Down").clicked() {
            self.at += 1;
        }
        let play = quiet(styled(if self.due.is_some() { "Pause" } else { "▶ Play" }, BODY, palette.accent));
        if ui.add(play.min_size(vec2(66.0, 26.0))).on_hover_text("Space").clicked() {
            self.play_or_pause(ui.ctx(), lesson);
            return ui.ctx().request_repaint();
        }
        let title = if self.words.shows_answer { "Back to the message" } else { "Show the answer" };
        if lesson.riddle.is_some() && ui.add(Button::new(title).min_size(vec2(150.0, 26.0))).clicked() {
            (self.words.is_revealed, self.words.shows_answer) = (true, !self.words.shows_answer);
        }
        widgets::at_right(ui, |ui| {
            if self.is_presenting && ui.add(quiet("Leave")).on_hover_text("Esc").clicked() {
                self.present(ui.ctx(), false);
            }
            let room = SMALL.width(&format!("Step {last} of {last}")) + 12.0;
            ui.add_sized(
                [room, 20.0],
                egui::Label::new(styled(&format!("Step {} of {last}", self.at), SMALL, palette.muted)),
            );
            ui.spacing_mut().slider_width = (ui.available_width() - 8.0).max(30.0);
            let slider =
                ui.add(Slider::new(&mut self.at, 0..=last).show_value(false).smart_aim(false).trailing_fill(true));
            slider.accessible_name("Step to show");
        });
        if self.at != before {
            self.due = None;
        }
    }
}
