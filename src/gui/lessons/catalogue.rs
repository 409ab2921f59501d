//! The lessons by topic, under the selected call of the user's own capture.

use egui::{
    Align, Button, CursorIcon, Id, Layout, Margin, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
    vec2,
};

use super::lesson::procedures_in;
use super::{Page, Room};
use crate::draw::{Caption, Font};
use crate::gui::action::Action;
use crate::gui::commands::Command;
use crate::gui::derived::Derived;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::theme::{self, BODY, SMALL, STRONG, TITLE};
use crate::gui::widgets::{heading, quiet, styled};
use crate::record::CallId;
use crate::scenario::{self, Scenario};

const WIDEST: f32 = 1440.0;
const NARROWEST_CARD: f32 = 290.0;
const CARD_HEIGHT: f32 = 84.0;
const GAP: f32 = 10.0;

#[derive(Default)]
pub struct Catalogue {
    procedures: Derived<(u64, CallId), String>,
}

impl Catalogue {
    pub fn show(&mut self, ui: &mut Ui, room: &Room<'_>, call: Option<(&Scene<'_>, CallId)>) -> Option<Page> {
        let (width, mut next) = (WIDEST.min(ui.available_width() - 56.0), None);
        let side = (ui.available_width() - width) / 2.0;
        ScrollArea::vertical().id_salt("catalogue").auto_shrink(false).show(ui, |ui| {
            if room.keys.rows != 0 {
                ui.scroll_with_delta(vec2(0.0, -50.0 * room.keys.rows.clamp(-100, 100) as f32));
            }
            ui.add_space(20.0);
            ui.horizontal(|ui| {
                ui.add_space(side);
                ui.vertical(|ui| {
                    ui.set_width(width);
                    head(ui, room);
                    next = call.and_then(|(scene, call)| self.own_call(ui, scene, call));
                    let numbered: Vec<(usize, &Scenario)> = scenario::built_in().iter().enumerate().collect();
                    for topic in numbered.chunk_by(|a, b| a.1.topic == b.1.topic) {
                        next = cards(ui, topic).or(next.take());
                    }
                    ui.add_space(24.0);
                });
            });
        });
        next
    }

    fn own_call(&mut self, ui: &mut Ui, scene: &Scene<'_>, call: CallId) -> Option<Page> {
        let (palette, session, mut next) = (scene.palette, scene.session, None);
        let procedures = self.procedures.get(ui.ctx(), (session.generation, call), |_| {
            let cast = session.cast.clone();
            move || procedures_in(&cast, call)
        });
        let procedures = procedures.as_deref().filter(|_| self.procedures.is_current());
        let caption = Caption::of(scene.model, &session.columns.names, call);
        ui.add_space(14.0);
        let frame = theme::plain(palette.related).stroke(Stroke::new(1.0, palette.accent.on(palette.surface, 0.3)));
        frame.corner_radius(12).inner_margin(Margin::symmetric(18, 14)).show(ui, |ui| {
            ui.set_width(ui.available_width());
            heading(ui, &format!("CALL {call} OF YOUR CAPTURE"));
            ui.label(styled(&format!("{} · {}", caption.parties, caption.verdict), TITLE, palette.text));
            ui.label(styled(procedures.map_or("Looking for its procedures…", |text| text), BODY, palette.muted));
            ui.horizontal(|ui| {
                ui.spacing_mut().button_padding = vec2(14.0, 6.0);
                let step = Button::new(styled("Step through it", STRONG, palette.surface)).fill(palette.accent);
                let compare = Button::new("Compare with a reference")
                    .fill(palette.surface)
                    .stroke(Stroke::new(1.0, palette.guide));
                for (button, page) in [(step, Page::OwnCall), (compare, Page::Comparison)] {
                    next = ui.add(button).clicked().then_some(page).or(next.take());
                }
            });
        });
        next
    }
}

fn head(ui: &mut Ui, room: &Room<'_>) {
    ui.horizontal(|ui| {
        ui.label(styled("Lessons", Font::bold(24.0), room.palette.text));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if room.scene.is_none() && ui.add(quiet("Back to the start")).clicked() {
                room.actions.ask(Action::Run(Command::Close));
            }
            if ui.add(quiet("Open your own scenario…")).on_hover_text("A file that ends in .scenario").clicked() {
                room.actions.ask(Action::Run(Command::Open));
            }
        });
    });
    let words = "Step through a flow, message by message. A language model wrote the narration: for details, trust the specifications.";
    ui.label(styled(words, BODY, room.palette.muted));
}

fn cards(ui: &mut Ui, topic: &[(usize, &Scenario)]) -> Option<Page> {
    let (palette, mut next) = (theme::palette(ui), None);
    ui.add_space(16.0);
    heading(ui, &topic.first()?.1.topic.to_uppercase());
    let across = (((ui.available_width() + GAP) / (NARROWEST_CARD + GAP)) as usize).max(1);
    let size = vec2((ui.available_width() + GAP) / across as f32, CARD_HEIGHT + GAP);
    let height = topic.len().div_ceil(across) as f32 * size.y - GAP;
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    for (cell, &(place, scenario)) in topic.iter().enumerate() {
        let corner = area.min + size * vec2((cell % across) as f32, (cell / across) as f32);
        let rect = Rect::from_min_size(corner, size - vec2(GAP, GAP));
        let response =
            ui.interact(rect, Id::unique(("lesson", place)), Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &scenario.title));
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let outline = if response.hovered() || response.has_focus() { palette.accent } else { palette.border };
        ui.painter().rect(rect, 9.0, palette.panel, Stroke::new(1.0, outline), StrokeKind::Inside);
        let inner = rect.shrink2(vec2(14.0, 8.0));
        let (upper, lower) = inner.split_top_bottom_at_y(inner.top() + 22.0);
        let mut job =
            egui::text::LayoutJob::simple(scenario.summary.clone(), SMALL.into(), palette.muted.into(), lower.width());
        job.wrap.max_rows = 3;
        let summary = ui.painter().layout_job(job);
        let is_cut = Line::new(ui.painter(), upper).left(&scenario.title, STRONG, palette.text).is_cut | summary.elided;
        ui.painter().galley(lower.min + vec2(0.0, 1.0), summary, palette.muted.into());
        if response.clicked() {
            next = Some(Page::BuiltIn(place));
        } else if is_cut {
            response.on_hover_text(format!("{}\n{}", scenario.title, scenario.summary));
        }
    }
    next
}
