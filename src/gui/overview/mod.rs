//! The Overview.

use std::io;
use std::sync::Arc;

use egui::{DragValue, Pos2, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::action::Action;
use super::calls::{Narrowing, Pick};
use super::commands::Command;
use super::derived::Derived;
use super::paint::{self, Line};
use super::scene::Scene;
use super::session::Pane;
use super::theme::{BODY, SMALL, TITLE};
use super::widgets::{self, Watch, quiet, styled};
use crate::analysis::Cast;
use crate::base::time::Span;
use crate::draw::overview::{Behind, Figure, Overview};
use crate::draw::{Color, TimeMode};
use crate::model::Model;
use crate::query::Filter;

/// How far an arrow key scrolls.
const STEP: f32 = 48.0;

#[derive(Default)]
pub struct OverviewView {
    built: Derived<Subject, io::Result<Built>>,
    figure: Derived<(Subject, f32, bool), (Arc<Cast>, Figure)>,
    filter: Watch<String>,
}

/// The calls, the limit for slow attempts, and the clock.
type Subject = (Narrowing, u32, TimeMode);

#[derive(Clone)]
struct Built {
    overview: Arc<Overview>,
    /// What its calls refer to.
    cast: Arc<Cast>,
}

impl OverviewView {
    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        if ui.add(quiet("Export…")).on_hover_text("As PNG, SVG or PDF").clicked() {
            scene.ask(Action::Run(Command::Export));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let subject = (Narrowing::of(scene).of_every_kind(), scene.settings.slow_limit_ms, scene.clock.mode);
        let built = self.built.get(ui.ctx(), subject, |(narrowing, limit_ms, _)| {
            let (narrowing, cast, clock) = (narrowing.clone(), scene.session.cast.clone(), scene.clock.clone());
            let limit = Span::from_millis((*limit_ms).into());
            move || {
                Ok(Built {
                    overview: Overview::of(&cast, &narrowing.calls(&cast.columns)?, limit, &clock)?.into(),
                    cast,
                })
            }
        });
        let (Built { overview, cast }, subject) = match built.as_deref().zip(self.built.key()) {
            None => return widgets::nothing(ui, "Measuring…", ""),
            Some((Err(error), _)) => {
                return widgets::unreadable(ui, error);
            }
            Some((Ok(built), subject)) => (built.clone(), subject.clone()),
        };
        if overview.period.is_empty() {
            return widgets::nothing(
                ui,
                "There is nothing to sum up",
                "The overview is of the calls that the search and the chips leave.",
            );
        }
        let place = ui.available_rect_before_wrap();
        let (title, limit) = place.with_max_y(place.top() + 56.0).split_left_right_at_x(place.right() - 170.0);
        heading(
            &mut ui.new_child(egui::UiBuilder::new().max_rect(title)),
            scene,
            &overview.title,
            &overview.period,
            None,
        );
        ui.scope_builder(egui::UiBuilder::new().max_rect(limit.shrink2(vec2(16.0, 0.0))), |ui| slow_limit(ui, scene));

        let is_narrowed_anew = self.filter.changed(subject.0.filter.clone());
        let drawn =
            self.figure.get(ui.ctx(), (subject, ui.available_width(), scene.palette.is_dark), |&(_, width, _)| {
                let palette = scene.palette;
                move || (cast, overview.draw(width, palette))
            });
        let Some((cast, figure)) = drawn.as_deref() else { return };
        let keys = scene.keys_for(Pane::View);
        if keys.copy {
            scene.ask(Action::Copy(figure.targets.iter().map(|target| &*target.name).collect::<Vec<_>>().join("\n")));
        }
        let area = ScrollArea::vertical().id_salt("overview").auto_shrink(false);
        let area = if is_narrowed_anew { area.vertical_scroll_offset(0.0) } else { area };
        area.show(ui, |ui| {
            if keys.rows != 0 {
                ui.scroll_with_delta(vec2(0.0, (-STEP * keys.rows as f32).clamp(-figure.height, figure.height)));
            }
            let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), figure.height), Sense::hover());
            paint::shapes(ui.painter(), rect.min, &figure.canvas);
            respond(ui, scene, cast.model(), figure, rect.min);
        });
    }
}

fn slow_limit(ui: &mut Ui, scene: &Scene<'_>) {
    widgets::at_right(ui, |ui| {
        let mut limit_ms = scene.settings.slow_limit_ms;
        let value =
            DragValue::new(&mut limit_ms).range(1..=600_000).speed(20).suffix(" ms").update_while_editing(false);
        let help = "An attempt that waits longer for ringing or a final answer is inadequately handled";
        let field = ui.add(value).on_hover_text(help);
        if field.labelled_by(ui.label(styled("Slow after", SMALL, scene.palette.muted)).id).changed() {
            scene.actions.set(move |settings| settings.slow_limit_ms = limit_ms);
        }
    });
}

/// The heading of a view that sums up many calls, with a warning at the end of its second line.
pub fn heading(ui: &mut Ui, scene: &Scene<'_>, title: &str, facts: &str, warning: Option<String>) {
    let palette = scene.palette;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 56.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Heading, true, format!("{title} · {facts}")));
    let (upper, lower) = rect.shrink2(vec2(16.0, 0.0)).with_min_y(rect.top() + 10.0).split_top_bottom_at_fraction(0.54);
    let is_cut = Line::new(ui.painter(), upper).left(title, TITLE, palette.text).is_cut
        | Line::new(ui.painter(), lower)
            .right(&warning.unwrap_or_default(), SMALL, palette.warning)
            .left(facts, SMALL, palette.muted)
            .is_cut;
    if is_cut {
        response.on_hover_text(format!("{title}\n{facts}"));
    }
    ui.add_space(-ui.spacing().item_spacing.y);
}

/// Lets each bar, row and tile lead to its calls. `model` is the one that numbered them.
pub fn respond(ui: &Ui, scene: &Scene<'_>, model: &Model, figure: &Figure, origin: Pos2) {
    let palette = scene.palette;
    for (place, target) in figure.targets.iter().enumerate() {
        let rect = paint::rect(origin, target.area);
        if !ui.is_rect_visible(rect) {
            continue;
        }
        let response = ui.interact(rect, ui.scope_id().with(place), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &target.name));
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, 4.0, Color { alpha: 28, ..palette.accent });
        }
        let lead = match &target.behind {
            Behind::Filter(filter) => format!("A click filters by {filter}"),
            Behind::Calls(_, calls) if calls.is_empty() => "There are no calls to list".to_owned(),
            Behind::Calls(title, _) => format!("A click lists: {title}"),
        };
        let response = response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_ui(|ui| {
            ui.label(styled(&target.name, BODY, palette.text));
            for line in [target.help, &lead].into_iter().filter(|line| !line.is_empty()) {
                ui.label(styled(line, SMALL, palette.muted));
            }
        });
        match &target.behind {
            _ if !response.clicked() => {}
            Behind::Filter(filter) => scene.ask(Action::Search(Filter::text_for_both(&scene.session.filter, filter))),
            Behind::Calls(_, calls) if calls.is_empty() => {}
            Behind::Calls(title, calls) => {
                scene.ask(Action::Pick(Some(Pick::new(title.clone(), model, calls.iter().copied()))))
            }
        }
    }
}
