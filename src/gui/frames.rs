//! The Frames view: every frame of the capture, whatever became of it.

use egui::{Rect, Sense, Ui, vec2};

use super::action::Action;
use super::derived::Derived;
use super::paint::Line;
use super::scene::Scene;
use super::session::Pane;
use super::theme::SMALL;
use super::widgets::{self, RowList, Watch, styled};
use crate::base::units::grouped;
use crate::capture::FrameId;
use crate::draw::Font;
use crate::index::Fate;
use crate::model::Model;
use crate::packet::Skip;
use crate::record::CallId;

const ROW_HEIGHT: f32 = 22.0;
const TEXT: Font = Font::regular(12.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FrameScope {
    All,
    Signalling,
    Media,
    SelectedCalls,
    Skipped(Skip),
}

#[derive(Default)]
pub struct FrameList {
    /// `None` stands for all frames.
    chosen: Derived<(u64, FrameScope, Vec<CallId>), Option<Vec<FrameId>>>,
    list: RowList,
    revealed: Watch<Option<usize>>,
    /// The widest endpoint that has been in sight, so that the columns only ever grow.
    endpoint_width: f32,
}

impl FrameScope {
    fn title(self) -> String {
        match self {
            FrameScope::All => "All frames".to_owned(),
            FrameScope::Signalling => "Signalling".to_owned(),
            FrameScope::Media => "Media".to_owned(),
            FrameScope::SelectedCalls => "The selected call".to_owned(),
            FrameScope::Skipped(reason) => format!("Skipped: {}", reason.name()),
        }
    }

    fn frames(self, model: &Model, calls: &[CallId]) -> Option<Vec<FrameId>> {
        let with_fate = |wanted: Fate| {
            model
                .index
                .fates
                .iter()
                .enumerate()
                .filter(|(_, fate)| **fate == wanted)
                .map(|(at, _)| FrameId::at(at))
                .collect()
        };
        match self {
            FrameScope::All => None,
            FrameScope::Signalling => Some(with_fate(Fate::Signalling)),
            FrameScope::Media => Some(with_fate(Fate::Media)),
            FrameScope::Skipped(reason) => Some(with_fate(Fate::Skipped(reason))),
            FrameScope::SelectedCalls => Some(model.frames_of(calls)),
        }
    }
}

impl FrameList {
    pub fn tools(&self, ui: &mut Ui, scene: &Scene<'_>) {
        let current = scene.session.frame_scope;
        widgets::options_menu(ui, &current.title(), |ui| {
            let skipped = scene.model.skipped().iter().map(|&(reason, _)| FrameScope::Skipped(reason));
            for scope in [FrameScope::All, FrameScope::Signalling, FrameScope::Media, FrameScope::SelectedCalls]
                .into_iter()
                .chain(skipped)
            {
                if ui.radio(scope == current, scope.title()).clicked() {
                    scene.ask(Action::ListFrames(scope));
                    ui.close();
                }
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let (session, model, palette) = (scene.session, scene.model, scene.palette);
        let calls =
            if session.frame_scope == FrameScope::SelectedCalls { session.place.calls.clone() } else { Vec::new() };
        let chosen =
            self.chosen.get(ui.ctx(), (session.generation, session.frame_scope, calls), |(_, scope, calls)| {
                let (model, scope, calls) = (session.columns.model.clone(), *scope, calls.clone());
                move || {
                    // The first such question builds a table, which takes longer than a frame may.
                    _ = model.messages_in(FrameId::at(0)).next();
                    scope.frames(&model, &calls)
                }
            });
        let Some(chosen) = chosen.as_deref() else { return };
        let len = chosen.as_ref().map_or(model.index.frames.len(), Vec::len);
        if len == 0 {
            return widgets::nothing(ui, "No such frames", "Choose others at the top right.");
        }
        let frame_at = |row: usize| chosen.as_ref().map_or(FrameId::at(row), |frames| frames[row]);
        let selected = session
            .place
            .frame
            .and_then(|frame| chosen.as_ref().map_or(Some(frame.index()), |frames| frames.binary_search(&frame).ok()));
        let keys = scene.keys_for(Pane::View);
        keys.target(|| selected, len).into_iter().for_each(|row| scene.ask(Action::SelectFrame(frame_at(row))));
        if let Some(frame) = session.place.frame.filter(|_| keys.copy) {
            scene.ask(Action::Copy(cells(scene, frame).join("\t")));
        }

        let (header, _) = ui.allocate_exact_size(vec2(ui.available_width(), 26.0), Sense::hover());
        let last = FrameId::at(model.index.frames.len() - 1);
        let time_width = TEXT.width(&time_of(scene, last)).max(62.0) + 16.0;
        let number_width = TEXT.width(&grouped(last.index() + 1)).max(24.0) + 20.0;
        let endpoint = self.endpoint_width.max(70.0).min((header.width() - number_width - time_width) * 0.29);
        let widths = [number_width, time_width, endpoint, endpoint, 72.0, f32::INFINITY];
        paint_row(
            ui,
            header,
            widths,
            &["No.", "Time", "Source", "Destination", "Protocol", "What it holds"].map(str::to_owned),
            Font::bold(11.5),
            [palette.muted; 6],
        );
        ui.add_space(-ui.spacing().item_spacing.y);
        let reveal = selected.filter(|_| self.revealed.changed(selected));
        self.list.show(ui, "frames", ROW_HEIGHT, len, reveal, |ui, row| {
            let (frame, cells) = (frame_at(row), cells(scene, frame_at(row)));
            let response = widgets::row(ui, ROW_HEIGHT, selected == Some(row), || format!("Frame {}", cells.join(" ")));
            let ink =
                if matches!(model.index.fates[frame.index()], Fate::Skipped(_)) { palette.muted } else { palette.text };
            let widest = TEXT.width(&cells[2]).max(TEXT.width(&cells[3])) + 14.0;
            if widest > self.endpoint_width {
                self.endpoint_width = widest;
                ui.ctx().request_repaint();
            }
            let is_cut =
                paint_row(ui, response.rect, widths, &cells, TEXT, [palette.muted, palette.muted, ink, ink, ink, ink]);
            if response.clicked() {
                scene.ask(Action::SelectFrame(frame));
            } else if is_cut {
                response.on_hover_text_at_pointer(styled(
                    &format!("{} → {} · {} · {}", cells[2], cells[3], cells[4], cells[5]),
                    SMALL,
                    palette.text,
                ));
            }
        });
    }
}

fn time_of(scene: &Scene<'_>, frame: FrameId) -> String {
    let frames = &scene.model.index.frames;
    scene.clock.row_time(
        frames[frame.index()].time,
        frames[0].time,
        frame.index().checked_sub(1).map(|before| frames[before].time),
    )
}

fn cells(scene: &Scene<'_>, frame: FrameId) -> [String; 6] {
    let line = scene.model.describe_frame(frame);
    [grouped(frame.index() + 1), time_of(scene, frame), line.source, line.destination, line.protocol, line.contents]
}

/// Returns whether any text was cut.
fn paint_row(
    ui: &Ui,
    mut rest: Rect,
    widths: [f32; 6],
    cells: &[String; 6],
    font: Font,
    colors: [crate::draw::Color; 6],
) -> bool {
    let mut is_cut = false;
    for (place, text) in cells.iter().enumerate() {
        let (cell, after) = rest.split_left_right_at_x((rest.left() + widths[place]).min(rest.right()));
        let mut line = Line::new(ui.painter(), cell.shrink2(vec2(6.0, 0.0)));
        is_cut |=
            if place < 2 { line.right(text, font, colors[place]) } else { line.left(text, font, colors[place]) }.is_cut;
        rest = after;
    }
    is_cut
}
