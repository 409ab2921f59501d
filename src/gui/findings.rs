//! The strip above the ladder that says what went wrong, and the dialog for its thresholds.

use egui::{DragValue, Frame, Grid, Label, Margin, Rect, ScrollArea, Sense, Ui, vec2};

use super::action::Action;
use super::commands::Command;
use super::scene::Scene;
use super::session::View;
use super::theme::{self, RADIUS, SMALL};
use super::widgets::{self, styled};
use crate::base::units::grouped;
use crate::draw::ladder::Told;
use crate::draw::{Font, Mood};
use crate::findings::{Severity, THRESHOLDS, Thresholds};
use crate::query::Filter;

const TEXT: Font = Font::regular(12.5);
const HEADING: Font = Font::bold(12.5);
const OUTSIDE: Margin = Margin { left: 16, right: 16, top: 5, bottom: 2 };
/// Until all are asked for.
const MOST_CAUSES: usize = 2;
const MOST_SHOWN: usize = 100;
const MOST_LINKS: usize = 4;

#[derive(Default)]
pub struct Strip {
    shows_all: bool,
}

impl Strip {
    /// Takes no room if there is nothing to tell.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, findings: &[Told]) {
        let Some(first) = findings.first() else { return };
        let (palette, mood) = (scene.palette, Mood::of(first.finding.severity));
        // A cause tells of its consequences, and a note matters little beside a fault.
        let leads = findings.iter().enumerate().filter(|(place, Told { finding, .. })| {
            *place == 0 || (!finding.is_consequence && finding.severity != Severity::Note)
        });
        let leads: Vec<&Told> = leads.map(|(_, told)| told).take(MOST_CAUSES).collect();
        let hidden = findings.len() - leads.len();
        let shown = if self.shows_all { findings.iter().take(MOST_SHOWN).collect() } else { leads };
        let card = Frame::new()
            .fill(palette.of(mood).on(palette.surface, 0.07).into())
            .corner_radius(RADIUS)
            .inner_margin(Margin { left: 12, right: 6, top: 6, bottom: 6 })
            .outer_margin(OUTSIDE);
        let height = ui.available_height() * 0.4;
        let response = card.show(ui, |ui| {
            ui.set_width(ui.available_width());
            (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (vec2(5.0, 5.0), 16.0);
            ScrollArea::vertical().id_salt("findings").max_height(height).auto_shrink([false, true]).show(ui, |ui| {
                for (place, told) in shown.iter().enumerate() {
                    ui.horizontal_wrapped(|ui| {
                        ui.spacing_mut().item_spacing.y = 1.0;
                        entry(ui, scene, told);
                        if place + 1 == shown.len() && hidden > 0 {
                            self.switch(ui, scene, hidden, findings.len() - shown.len());
                        }
                    });
                }
            });
        });
        let rect = response.response.rect - OUTSIDE;
        ui.painter().rect_filled(Rect::from_min_size(rect.min, vec2(3.0, rect.height())), 1.5, palette.of(mood));
    }

    fn switch(&mut self, ui: &mut Ui, scene: &Scene<'_>, hidden: usize, still_hidden: usize) {
        let title = match (self.shows_all, still_hidden) {
            (false, _) => format!("Show\u{a0}{}\u{a0}more", grouped(hidden)),
            (true, 0) => "Show\u{a0}fewer".to_owned(),
            (true, _) => format!("Show fewer ({} are left out)", grouped(still_hidden)),
        };
        ui.add_space(6.0);
        self.shows_all ^= ui.link(styled(&title, Font::bold(11.5), scene.palette.accent)).clicked();
    }
}

fn entry(ui: &mut Ui, scene: &Scene<'_>, told: &Told) {
    let (finding, palette) = (&told.finding, scene.palette);
    let heading = Label::new(styled(&told.heading(), HEADING, palette.of(Mood::of(finding.severity))));
    let heading = ui.add(heading.selectable(false).sense(Sense::click()));
    let event = ui.add(Label::new(styled(&finding.event, TEXT, palette.text)).selectable(false).sense(Sense::click()));
    if !finding.advice.is_empty() {
        ui.add(Label::new(styled(&finding.advice, TEXT, palette.muted)).selectable(false));
    }
    let whole = heading.on_hover_text(format!("{}: {}", finding.severity.name(), finding.fault.id())) | event;
    finding.frames.first().filter(|_| whole.clicked()).into_iter().for_each(|&it| scene.ask(Action::SelectFrame(it)));
    whole.context_menu(|ui| {
        if ui.button("Copy").clicked() {
            scene.ask(Action::Copy(told.line()));
        }
        if ui.button("List calls with this finding").clicked() {
            scene.ask(Action::Search(Filter::text_for("finding", finding.fault.id())));
        }
        if ui.button("Thresholds…").clicked() {
            scene.ask(Action::Run(Command::Thresholds));
        }
    });
    for (place, &frame) in finding.frames.iter().take(MOST_LINKS).enumerate() {
        let (is_first, is_last) = (place == 0, place + 1 == finding.frames.len().min(MOST_LINKS));
        let lead = if !is_first {
            ""
        } else if is_last {
            "Frame\u{a0}"
        } else {
            "Frames\u{a0}"
        };
        let text = format!("{lead}{frame}{}", if is_last { "" } else { "," });
        let link = ui.link(styled(&text, SMALL, palette.accent)).accessible_name(format!("Go to frame {frame}"));
        let describe = |ui: &mut Ui| {
            let what = scene.model.messages_in(frame).next().map(|message| scene.model.label(message));
            ui.label(styled(&format!("Frame {frame}: {}", what.unwrap_or("show it")), SMALL, palette.text));
        };
        if link.on_hover_ui(describe).clicked() {
            scene.ask(Action::SelectFrame(frame));
        }
    }
    if let Some(stream) = finding.stream
        && ui.link(styled("Charts", SMALL, palette.accent)).clicked()
    {
        scene.ask(Action::SelectStream(stream));
        scene.ask(Action::SwitchTo(View::Media));
    }
}

/// The contents of the dialog, above its buttons.
pub fn edit_thresholds(ui: &mut Ui, thresholds: &mut Thresholds) {
    let palette = theme::palette(ui);
    Grid::new("thresholds").num_columns(3).spacing([14.0, 10.0]).show(ui, |ui| {
        for threshold in &THRESHOLDS {
            ui.label(styled(threshold.title, HEADING, palette.text));
            let field = DragValue::new((threshold.value)(thresholds))
                .range(threshold.range.clone())
                .fixed_decimals(threshold.decimals)
                .speed(0.05)
                .suffix(threshold.unit);
            ui.add_sized([64.0, 24.0], field).accessible_name(threshold.title);
            ui.add(Label::new(styled(&format!("{}.", threshold.help), SMALL, palette.muted)).wrap());
            ui.end_row();
        }
    });
    ui.add_space(4.0);
    if ui.add_enabled(*thresholds != Thresholds::default(), widgets::quiet("Restore the defaults")).clicked() {
        *thresholds = Thresholds::default();
    }
}
