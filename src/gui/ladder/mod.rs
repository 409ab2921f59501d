//! The Ladder view.

mod heads;
mod rows;
mod tools;

use std::io;
use std::sync::Arc;

use egui::{Pos2, Rect, Role, ScrollArea, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};

use super::action::Action;
use super::correlator::Page;
use super::derived::Derived;
use super::findings::Strip;
use super::paint::{self, Line};
use super::scene::Scene;
use super::session::Pane;
use super::theme::{BODY, SMALL, STRONG, TITLE};
use super::widgets::{self, Watch, styled};
use crate::analysis::Cast;
use crate::base::text::decode;
use crate::draw::ladder::{Content, Ladder, Layout, Marks, Options, Painter};
use crate::draw::{Caption, Mood};
use crate::index::MessageId;
use crate::record::CallId;

#[derive(Default)]
pub struct LadderView {
    built: Derived<(u64, Vec<CallId>, Options), io::Result<Built>>,
    /// Of the last pass, for the tools, which are drawn before the view.
    shown: Option<Arc<io::Result<Built>>>,
    strip: Strip,
    marks: Marks,
    marked: Watch<(u64, Option<MessageId>)>,
    calls: Watch<Option<MessageId>>,
    revealed: Watch<Option<usize>>,
    offset: Vec2,
}

/// A ladder with the model that its legs refer to.
struct Built {
    ladder: Ladder,
    cast: Arc<Cast>,
}

impl LadderView {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let session = scene.session;
        if session.place.calls.is_empty() {
            return widgets::nothing(
                ui,
                "This stream has no signalling in the capture",
                "The Media view has its charts.",
            );
        }
        self.shown = self.built.get(
            ui.ctx(),
            (session.generation, session.place.calls.clone(), session.ladder_options()),
            |(_, calls, options)| {
                let (cast, calls, options) = (session.cast.clone(), calls.clone(), options.clone());
                move || Ok(Built { ladder: Ladder::of(&cast, &calls, &options)?, cast: cast.clone() })
            },
        );
        let built = self.shown.clone();
        let Built { ladder, cast } = match built.as_deref() {
            None => return,
            Some(Err(error)) => return widgets::unreadable(ui, error),
            Some(Ok(built)) => built,
        };
        caption(ui, scene, &ladder.caption, ladder.start(), tools::left_out(ladder));
        self.strip.show(ui, scene, &ladder.findings);
        if ladder.rows.is_empty() {
            return widgets::nothing(
                ui,
                "Every message is hidden",
                "Switch legs, protocols or lifelines on again under Show.",
            );
        }
        self.mark(scene);
        let layout = Layout::within(ladder, scene.clock, ui.available_width());
        let selected_row =
            ladder.arrows().find(|(_, arrow)| Some(arrow.message) == self.marks.selected).map(|(row, _)| row);
        follow_keys(scene, ladder, selected_row);

        let mut area = ScrollArea::both().id_salt("ladder").auto_shrink(false);
        let is_other_call =
            self.calls.changed(ladder.legs.first().and_then(|&leg| cast.model().record(leg).messages.first().copied()));
        if is_other_call {
            self.offset = Vec2::ZERO;
        }
        if self.revealed.changed(selected_row) | is_other_call {
            selected_row.into_iter().for_each(|row| self.reveal(ladder, &layout, row, ui.available_size()));
            area = area.scroll_offset(self.offset);
        }
        self.offset = area
            .show_viewport(ui, |ui, viewport| self.canvas(ui, scene, ladder, &layout, viewport))
            .state
            .clamped_offset();
    }

    fn mark(&mut self, scene: &Scene<'_>) {
        let (model, selected) = (scene.model, scene.session.place.message);
        if !self.marked.changed((scene.session.generation, selected)) {
            return;
        }
        let shown = |message| if scene.session.ladder.unfold { message } else { model.placement(message).original };
        self.marks.selected = selected.map(shown);
        self.marks.related.clear();
        if let Some(message) = selected.map(|message| model.placement(message).original) {
            self.marks.related.extend(model.on_other_hops(message).map(|other| (other, None)));
            self.marks
                .related
                .extend(model.transaction_of(message).take(100).map(|other| (other, model.response_time(other))));
        }
    }

    fn reveal(&mut self, ladder: &Ladder, layout: &Layout, row: usize, size: Vec2) {
        let area = layout.row(ladder, row);
        self.offset.y =
            widgets::offset_to_show(area.top - 4.0, area.bottom + 8.0, self.offset.y, size.y - layout.head_height)
                .unwrap_or(self.offset.y);
        if let Some([a, b]) =
            ladder.rows[row].arrow().map(|arrow| arrow.ends.map(|lane| layout.x(lane) - layout.gutter))
        {
            let margin = layout.pitch / 2.0;
            self.offset.x =
                self.offset.x.max(a.max(b) + margin - (size.x - layout.gutter)).min(a.min(b) - margin).max(0.0);
        }
    }

    fn canvas(&mut self, ui: &mut Ui, scene: &Scene<'_>, ladder: &Ladder, layout: &Layout, viewport: Rect) {
        let (whole, _) = ui.allocate_exact_size(vec2(layout.width, layout.head_height + layout.height), Sense::hover());
        let sight = viewport.translate(whole.min.to_vec2());
        let origin = whole.min + vec2(0.0, layout.head_height);
        let heights = viewport.top()..viewport.bottom() - layout.head_height;
        let rows = layout.rows_within(ladder, heights.clone());
        let (heads, body) = sight.split_top_bottom_at_y(sight.top() + layout.head_height);
        self.marks.hovered_row = None;
        for row in rows.clone() {
            let rect = paint::rect(origin, layout.row(ladder, row)).intersect(body);
            let is_hovered = match &ladder.rows[row].content {
                Content::Arrow(arrow) => rows::arrow(ui, scene, ladder, arrow, rect),
                Content::Band(band) => rows::band(ui, scene, band, rect),
                Content::Note(note) => rows::note(ui, scene, note.noted, rect),
                Content::Key(mark) => rows::key(ui, scene, mark.key, mark.frame, rect),
                Content::Gap(_) => false,
            };
            self.marks.hovered_row = self.marks.hovered_row.or(is_hovered.then_some(row));
        }
        let painter = Painter {
            ladder,
            layout,
            clock: scene.clock,
            colouring: scene.settings.colouring,
            palette: scene.palette,
            marks: &self.marks,
        };
        let (gutter, lanes) = body.split_left_right_at_x(sight.left() + layout.gutter);
        paint::shapes(&ui.painter_at(lanes), origin, &painter.body(rows.clone(), heights));
        paint::shapes(&ui.painter_at(gutter), pos2(sight.left(), origin.y), &painter.times(rows));
        let head_origin = Pos2::new(whole.left(), sight.top());
        paint::shapes(&ui.painter_at(heads.with_min_x(lanes.left())), head_origin, &painter.heads());
        if viewport.top() > 1.0 {
            ui.painter().hline(sight.x_range(), heads.bottom(), egui::Stroke::new(1.0, scene.palette.border));
        }
        heads::respond(ui, scene, ladder, layout, head_origin, sight);
    }
}

/// The heading of the selected calls, with a note at the end of its second line.
pub fn caption(
    ui: &mut Ui,
    scene: &Scene<'_>,
    caption: &Caption,
    start: Option<crate::base::time::Timestamp>,
    note: Option<String>,
) {
    let palette = scene.palette;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 56.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Heading, true, caption.line()));
    let (upper, lower) = rect.shrink2(vec2(16.0, 0.0)).with_min_y(rect.top() + 10.0).split_top_bottom_at_fraction(0.54);
    let upper = caption.links.as_ref().map_or(upper, |links| link_button(ui, scene, links, upper));
    let score = caption.quality.as_ref().filter(|_| scene.session.place.view != super::View::Media);
    let after = STRONG.width(&caption.verdict) + score.map_or(0.0, |quality| STRONG.width(&quality.score) + 7.0);
    let parties_width =
        (TITLE.width(&caption.parties) + 4.0).min(upper.width() - after.min(upper.width() / 2.0) - 12.0);
    let (parties, verdict) = upper.split_left_right_at_x(upper.left() + parties_width);
    Line::new(ui.painter(), parties).left(&caption.parties, TITLE, palette.text);
    let mut line = Line::new(ui.painter(), verdict.with_min_x(verdict.left() + 8.0));
    line.left(&caption.verdict, STRONG, palette.of(caption.mood));
    score.into_iter().for_each(|quality| _ = line.left(&quality.score, STRONG, palette.of(quality.mood)));
    let date = start.map(|start| start.format(&scene.clock.zone, "%Y-%m-%d %H:%M:%S %Z"));
    let facts: Vec<String> = caption.facts.iter().cloned().chain(date).collect();
    Line::new(ui.painter(), lower).right(&note.unwrap_or_default(), SMALL, palette.warning).left(
        &facts.join(" · "),
        SMALL,
        palette.muted,
    );
    response.on_hover_ui(|ui| {
        ui.label(styled(&caption.line(), BODY, palette.text));
        start
            .into_iter()
            .for_each(|start| _ = ui.label(styled(&scene.clock.date_and_time(start), SMALL, palette.muted)));
        if let [call] = scene.session.place.calls[..] {
            ui.label(styled(
                &format!("Call {call}. {}", scene.model.call(call).course.outcome.explanation()),
                SMALL,
                palette.muted,
            ));
        }
    });
    ui.add_space(-ui.spacing().item_spacing.y);
}

/// Leads to the reasons for the call's links. Returns the room that it leaves.
fn link_button(ui: &mut Ui, scene: &Scene<'_>, (text, mood): &(String, Mood), room: Rect) -> Rect {
    let width = (SMALL.width(text) + 22.0).min(room.width() / 3.0);
    let (rest, place) = room.split_left_right_at_x(room.right() - width);
    let button = egui::Button::new(styled(text, SMALL, scene.palette.of(*mood))).small().truncate();
    if ui.place(place, button).on_hover_text(format!("{text}. Click to see why these legs are one call.")).clicked() {
        scene.actions.arrange(|desk| desk.page = Page::Links);
        scene.ask(Action::SwitchTo(super::View::Correlator));
    }
    rest.with_max_x(rest.right() - 8.0)
}

fn follow_keys(scene: &Scene<'_>, ladder: &Ladder, selected_row: Option<usize>) {
    let keys = scene.keys_for(Pane::View);
    if keys.rows != 0 {
        let arrows: Vec<_> = ladder.arrows().collect();
        let target = keys.target(|| arrows.iter().position(|(row, _)| Some(*row) == selected_row), arrows.len());
        target.into_iter().for_each(|target| scene.ask(Action::SelectMessage(arrows[target].1.message)));
    } else if let Some(message) = scene.session.place.message.filter(|_| keys.copy) {
        copy_message(scene, message);
    }
}

pub fn copy_message(scene: &Scene<'_>, id: MessageId) {
    let protocol = scene.model.message(id).protocol;
    if let Ok(bytes) = scene.model.bytes(id) {
        let as_tree = || protocol.layers(&bytes).iter().map(|layer| layer.outline()).collect();
        scene.ask(Action::Copy(if protocol.is_text(&bytes) { decode(&bytes).into_owned() } else { as_tree() }));
    }
}
