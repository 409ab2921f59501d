//! The search bar, which completes field names and points at mistakes.

use egui::text::{CCursor, CCursorRange, LayoutJob};
use egui::{Context, EventFilter, Id, Key, Modifiers, Rect, Stroke, TextEdit, TextFormat, Ui, pos2, vec2};

use super::action::Action;
use super::commands::Command;
use super::paint::Line;
use super::scene::Scene;
use super::session::Pane;
use super::theme::{BODY, SMALL, STRONG};
use super::widgets::{self, quiet, styled};
use crate::query::{Field, completions};

const SHOWN: usize = 8;

#[derive(Default)]
pub struct SearchBar {
    /// The names that were offered in the last pass, and which of them the arrows have reached.
    offered: Vec<&'static Field>,
    chosen: Option<usize>,
    is_dismissed: bool,
}

fn id() -> Id {
    Id::unique("search")
}

/// Selects what is there, so that typing replaces it.
pub fn focus(ctx: &Context) {
    ctx.memory_mut(|memory| memory.request_focus(id()));
    select(ctx, 0, usize::MAX);
}

fn select(ctx: &Context, from: usize, to: usize) {
    let mut state = TextEdit::load_state(ctx, id()).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(from), CCursor::new(to))));
    state.store(ctx, id());
}

impl SearchBar {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let (session, palette) = (scene.session, scene.palette);
        let mut text = session.search_text.clone();
        let had_focus = ui.memory(|memory| memory.has_focus(id()));
        let mut accepted = if had_focus { self.read_keys(ui, scene) } else { None };
        let fault = session.search_mistake.as_ref().map(|mistake| mistake.place.clone());
        let mut layouter = |ui: &Ui, buffer: &dyn egui::TextBuffer, _| {
            let (shown, mut job) = (buffer.as_str(), LayoutJob::default());
            let fault = fault.clone().filter(|_| shown == session.search_text).unwrap_or(0..0);
            let plain = TextFormat::simple(BODY.into(), palette.text.into());
            job.append(&shown[..fault.start], 0.0, plain.clone());
            job.append(
                &shown[fault.clone()],
                0.0,
                TextFormat { color: palette.error.into(), underline: Stroke::new(1.5, palette.error), ..plain.clone() },
            );
            job.append(&shown[fault.end..], 0.0, plain);
            ui.painter().layout_job(job)
        };
        let outline = [(session.search_mistake.is_some(), palette.error), (had_focus, palette.accent)]
            .iter()
            .find(|state| state.0)
            .map_or(palette.guide, |state| state.1);
        let mut frame = widgets::field_frame(ui, outline);
        (frame.inner_margin.left, frame.inner_margin.right) = (30, 30);
        let filter = EventFilter {
            tab: !self.offered.is_empty(),
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: false,
        };
        let edit = TextEdit::singleline(&mut text).id(id()).frame(frame).layouter(&mut layouter).event_filter(filter);
        let edit = edit
            .hint_text("Number, address, or filter: status >= 400")
            .desired_width((ui.available_width() - 58.0).min(760.0));
        let response = ui.add(edit).accessible_name("Search");
        magnifier(ui, response.rect, scene);
        let clear = Rect::from_center_size(response.rect.right_center() - vec2(16.0, 0.0), vec2(22.0, 20.0));
        if !text.is_empty() && ui.place(clear, quiet("×").small()).accessible_name("Clear the search").clicked() {
            text.clear();
        }
        ui.add_space(4.0);
        if ui
            .add(quiet(styled("Fields", BODY, palette.muted)))
            .on_hover_text("Every field that a filter can use")
            .clicked()
        {
            scene.ask(Action::Run(Command::Fields));
        }

        if response.changed() {
            (self.chosen, self.is_dismissed) = (None, false);
        }
        let stem = name_being_typed(&text).len();
        // A click on the list takes the focus from the field before it lands.
        let is_active = response.has_focus()
            || (!self.offered.is_empty() && ui.input(|input| input.pointer.any_down() || input.pointer.any_released()));
        self.offered = if is_active && stem >= 2 && !self.is_dismissed {
            completions(&text[text.len() - stem..])
        } else {
            Vec::new()
        };
        self.offered.truncate(SHOWN);
        if is_active || response.hovered() {
            accepted = accepted.or(self.hints(ui, response.rect, scene));
        }
        if let Some(field) = accepted {
            text.replace_range(
                text.len() - stem..,
                &field.name.strip_suffix('*').map_or_else(|| format!("{} ", field.name), str::to_owned),
            );
            response.request_focus();
            select(ui.ctx(), text.chars().count(), text.chars().count());
            self.chosen = None;
        }
        if text != session.search_text {
            scene.ask(Action::Search(text));
        }
    }

    /// Returns a name that the keys accepted.
    fn read_keys(&mut self, ui: &Ui, scene: &Scene<'_>) -> Option<&'static Field> {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let Some(last) = self.offered.len().checked_sub(1) else {
            if pressed(Key::ArrowDown) || pressed(Key::Enter) {
                ui.memory_mut(|memory| memory.surrender_focus(id()));
                scene.ask(Action::Enter(Pane::Calls));
            }
            return None;
        };
        if pressed(Key::ArrowDown) {
            self.chosen = Some(self.chosen.map_or(0, |chosen| (chosen + 1).min(last)));
        } else if pressed(Key::ArrowUp) {
            self.chosen = self.chosen.and_then(|chosen| chosen.checked_sub(1));
        } else if pressed(Key::Tab) || (self.chosen.is_some() && pressed(Key::Enter)) {
            return self.offered.get(self.chosen.unwrap_or(0)).copied();
        }
        None
    }

    /// The names on offer, or else the mistake. Returns a name that was clicked.
    fn hints(&self, ui: &Ui, below: Rect, scene: &Scene<'_>) -> Option<&'static Field> {
        let (palette, mistake) = (scene.palette, scene.session.search_mistake.as_ref());
        if self.offered.is_empty() && mistake.is_none() {
            return None;
        }
        let mut clicked = None;
        egui::Area::new(id().with("hints"))
            .order(egui::Order::Foreground)
            .fixed_pos(below.left_bottom() + vec2(0.0, 4.0))
            .show(ui.ctx(), |ui| {
                egui::Frame::popup(ui.style()).show(ui, |ui| {
                    ui.set_max_width(below.width().max(520.0) - 18.0);
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for (place, &field) in self.offered.iter().enumerate() {
                        let row = widgets::row(ui, 25.0, self.chosen == Some(place), || field.name.clone());
                        let mut line = Line::new(ui.painter(), row.rect.shrink2(vec2(8.0, 0.0)));
                        line.right(if place == self.chosen.unwrap_or(0) { "Tab" } else { "" }, SMALL, palette.accent);
                        line.left(&field.name, STRONG, palette.text).left(
                            &field.help.replace('`', ""),
                            SMALL,
                            palette.muted,
                        );
                        clicked = clicked.or(row.clicked().then_some(field));
                    }
                    if let Some(mistake) = mistake.filter(|_| self.offered.is_empty()) {
                        ui.label(styled(&mistake.message, BODY, palette.error));
                    }
                });
            });
        clicked
    }
}

/// The end of the text, if a field name is due there.
fn name_being_typed(text: &str) -> &str {
    let before = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "._-".contains(c));
    let word = &text[before.len()..];
    let lead = before.trim_end().to_lowercase();
    let is_due = lead.is_empty()
        || lead.ends_with(['&', '|', '(', '!'])
        || [" and", " or", "not"].iter().any(|keyword| lead.ends_with(keyword));
    if is_due && word.starts_with(char::is_alphabetic) && before.matches('"').count().is_multiple_of(2) {
        word
    } else {
        ""
    }
}

fn magnifier(ui: &Ui, field: Rect, scene: &Scene<'_>) {
    let (centre, stroke) = (pos2(field.left() + 15.0, field.center().y - 1.0), Stroke::new(1.4, scene.palette.muted));
    ui.painter().circle_stroke(centre, 4.5, stroke);
    ui.painter().line_segment([centre + vec2(3.5, 3.5), centre + vec2(7.0, 7.0)], stroke);
}
