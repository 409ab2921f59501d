//! The outline of the selected calls.

use egui::{Sense, Ui, vec2};

use crate::analysis::tree::outline::{Outline, Part, Row};
use crate::base::HashSet;
use crate::base::units::duration;
use crate::draw::Caption;
use crate::draw::tree::outline::{Painter, ROW_HEIGHT};
use crate::gui::action::Action;
use crate::gui::derived::Derived;
use crate::gui::scene::Scene;
use crate::gui::session::Pane;
use crate::gui::theme::BODY;
use crate::gui::widgets::{self, RowList, Watch, styled};
use crate::gui::{ladder, paint};
use crate::index::MessageId;
use crate::record::CallId;

const LEVELS: [(Part, &str); 4] =
    [(Part::Leg, "Legs"), (Part::Dialog, "Dialogs"), (Part::Transaction, "Transactions"), (Part::Message, "Messages")];

pub struct OutlineView {
    built: Derived<(u64, Vec<CallId>), (Outline, Caption)>,
    /// The finest part that shows, but for the rows that the user has folded or unfolded since.
    level: Part,
    flipped: HashSet<(Part, MessageId)>,
    /// Several rows begin with the selected message. This tells which of them was clicked.
    part: Part,
    list: RowList,
    revealed: Watch<Option<MessageId>>,
}

impl Default for OutlineView {
    fn default() -> Self {
        let (built, flipped, list, revealed) = Default::default();
        OutlineView { built, level: Part::Message, flipped, part: Part::Message, list, revealed }
    }
}

impl OutlineView {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let session = scene.session;
        let built = self.built.get(ui.ctx(), (session.generation, session.place.calls.clone()), |(_, calls)| {
            let (cast, calls) = (session.cast.clone(), calls.clone());
            move || (Outline::of(&cast, &calls), Caption::of_calls(cast.model(), cast.names(), &calls))
        });
        let Some((outline, caption)) = built.as_deref() else { return };
        ladder::caption(ui, scene, caption, outline.rows.first().map(|row| row.start), None);
        super::controls(ui, scene, |ui| {
            widgets::options_menu(ui, "Unfold", |ui| {
                for (level, title) in LEVELS {
                    if ui.radio(self.level == level, format!("Down to {}", title.to_lowercase())).clicked() {
                        (self.level, self.flipped) = (level, HashSet::default());
                    }
                }
            });
        });
        if outline.rows.is_empty() {
            return widgets::nothing(
                ui,
                "This stream has no signalling in the capture",
                "The Media view has its charts.",
            );
        }
        let (shown, message) =
            (self.shown(outline), session.place.message.map(|id| scene.model.placement(id).original));
        let position = |part: Option<Part>| {
            let is_it = |row: &Row| Some(row.message) == message && part.is_none_or(|part| part == row.part);
            shown.iter().rposition(|&place| is_it(&outline.rows[place]))
        };
        let (selected, keys) = (position(Some(self.part)).or_else(|| position(None)), scene.keys_for(Pane::View));
        if let Some(target) = keys.target(|| selected, shown.len()) {
            self.select(scene, &outline.rows[shown[target]]);
        } else if let Some(row) = selected.map(|at| &outline.rows[shown[at]]).filter(|_| keys.toggle) {
            self.flip(row);
        } else if keys.copy {
            let lines = shown.iter().map(|&place| &outline.rows[place]).map(|row| "  ".repeat(row.depth) + &words(row));
            scene.ask(Action::Copy(lines.collect::<Vec<_>>().join("\n")));
        }
        let painter = Painter::new(outline, scene.clock, ui.available_width(), scene.palette);
        let (heads, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        paint::shapes(ui.painter(), heads.min, &painter.heads());
        let (reveal, mut list) = (selected.filter(|_| self.revealed.changed(message)), std::mem::take(&mut self.list));
        list.show(ui, "outline", ROW_HEIGHT, shown.len(), reveal, |ui, at| {
            let row = &outline.rows[shown[at]];
            let response = widgets::row(ui, ROW_HEIGHT, selected == Some(at), || words(row));
            paint::shapes(ui.painter(), response.rect.min, &painter.row(shown[at], self.is_folded(row)));
            let handle = paint::rect(response.rect.min, Painter::handle(row));
            if response.double_clicked() || (response.clicked() && ui.rect_contains_pointer(handle)) {
                self.flip(row);
            } else if response.clicked() {
                self.select(scene, row);
            }
            response.on_hover_ui(|ui| _ = ui.label(styled(&words(row), BODY, scene.palette.text)));
        });
        self.list = list;
    }

    /// The places of the rows that no folded row holds.
    fn shown(&self, outline: &Outline) -> Vec<usize> {
        let mut folded_at = usize::MAX;
        let is_shown = |&place: &usize| {
            let row = &outline.rows[place];
            let is_shown = row.depth <= folded_at;
            if is_shown {
                folded_at = if self.is_folded(row) { row.depth } else { usize::MAX };
            }
            is_shown
        };
        (0..outline.rows.len()).filter(is_shown).collect()
    }

    fn is_folded(&self, row: &Row) -> bool {
        (row.part >= self.level) != self.flipped.contains(&(row.part, row.message))
    }

    fn flip(&mut self, row: &Row) {
        if !self.flipped.remove(&(row.part, row.message)) {
            self.flipped.insert((row.part, row.message));
        }
    }

    fn select(&mut self, scene: &Scene<'_>, row: &Row) {
        self.part = row.part;
        scene.ask(Action::SelectMessage(row.message));
    }
}

fn words(row: &Row) -> String {
    let took = row.end.map(|end| duration(end - row.start)).unwrap_or_default();
    let parts = [&row.title, &row.detail, &row.result, &took].map(String::as_str);
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
}
