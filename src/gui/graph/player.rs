//! Plays the messages of the selected calls over the graph.

use std::time::Duration;

use egui::{Align, Layout, Slider, Ui, vec2};

use super::Built;
use crate::draw::graph::LitMessage;
use crate::gui::action::Action;
use crate::gui::derived::Derived;
use crate::gui::scene::Scene;
use crate::gui::theme::{BODY, SMALL};
use crate::gui::widgets::{Watch, quiet, styled};
use crate::index::MessageId;
use crate::record::CallId;

/// Long enough to read a label.
const STEP_SECONDS: f64 = 0.7;

#[derive(Default)]
pub struct Player {
    messages: Derived<(u64, Vec<CallId>), Vec<MessageId>>,
    calls: Watch<Vec<CallId>>,
    message: Watch<Option<MessageId>>,
    /// Whether the selected message is lit. The first is not until it is asked for, so that the whole graph shows.
    has_begun: bool,
    /// While playing, when the next message is due by egui's clock.
    due: Option<f64>,
}

impl Player {
    /// Fills the rest of a row from right to left. Returns whether it moved to another message.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) -> bool {
        let (session, now) = (scene.session, ui.input(|input| input.time));
        let messages = self.messages.get(ui.ctx(), (session.generation, session.place.calls.clone()), |(_, calls)| {
            let (model, calls) = (session.columns.model.clone(), calls.clone());
            move || model.messages_of(&calls).into_iter().filter(|&id| model.placement(id).repeat.is_none()).collect()
        });
        if self.calls.changed(session.place.calls.clone()) {
            self.rewind();
        }
        let Some(messages) = messages.filter(|messages| !messages.is_empty()) else { return false };
        if self.message.changed(session.place.message) {
            self.has_begun |= messages[1..].iter().any(|&id| Some(id) == session.place.message);
        }
        let selected = messages.iter().position(|&id| self.has_begun && Some(id) == session.place.message);
        let before = selected.map_or(0, |place| place + 1);
        let mut step = before;
        let width = SMALL.width(&format!("{0} of {0}", messages.len())) + 6.0;
        ui.allocate_ui_with_layout(vec2(width, 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(width);
            ui.label(styled(&format!("{step} of {}", messages.len()), SMALL, scene.palette.muted));
        });
        ui.add_space(6.0);
        ui.spacing_mut().slider_width = (ui.available_width() - 76.0).max(30.0);
        let slider = ui.add(Slider::new(&mut step, 0..=messages.len()).show_value(false).smart_aim(false));
        if slider.accessible_name("Message to show").changed() {
            self.due = None;
        }
        let title = if self.due.is_some() { "Pause" } else { "▶ Play" };
        let button = quiet(styled(title, BODY, scene.palette.accent)).min_size(vec2(62.0, 0.0));
        if ui.add(button).on_hover_text("The selected call's messages, one after another").clicked() {
            self.due = self.due.is_none().then_some(now);
            step = if step == messages.len() && self.due.is_some() { 0 } else { step };
        }
        if self.due.is_some_and(|due| now >= due) {
            step = (step + 1).min(messages.len());
            self.due = (step < messages.len()).then_some(now + STEP_SECONDS);
        }
        if let Some(due) = self.due {
            ui.ctx().request_repaint_after(Duration::from_secs_f64((due - now).max(0.0)));
        }
        if step != before {
            self.has_begun = step > 0;
            scene.ask(Action::SelectMessage(messages[step.saturating_sub(1)]));
        }
        step != before
    }

    pub fn rewind(&mut self) {
        (self.has_begun, self.due) = (false, None);
    }

    pub fn lit(&self, scene: &Scene<'_>, built: &Built) -> Option<LitMessage> {
        // While a capture is read, the graph can be of an earlier model than the selection.
        let model = built.cast.model();
        let message = scene.session.place.message.filter(|id| self.has_begun && id.index() < model.order.len())?;
        LitMessage::of(&built.network, model, message)
    }
}
