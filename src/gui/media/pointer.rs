//! Hovering, clicking, dragging and zooming in the charts.

use egui::{CursorIcon, Pos2, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::{Drawn, MediaView};
use crate::draw::media::Panel;
use crate::draw::{Quality, point};
use crate::gui::action::Action;
use crate::gui::paint;
use crate::gui::scene::Scene;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::styled;
use crate::media::{Category, JudgedPacket};

impl MediaView {
    pub(super) fn respond(&mut self, ui: &Ui, scene: &Scene<'_>, drawn: &Drawn, origin: Pos2) {
        let (Drawn { sheet, figure }, palette) = (drawn, scene.palette);
        let mut hovered_time = None;
        for panel in figure.panels.iter().filter(|panel| ui.is_rect_visible(paint::rect(origin, panel.frame))) {
            let stream = sheet.stream(panel.track).id;
            let heading =
                ui.interact(paint::rect(origin, panel.heading), ui.scope_id().with((stream, 0)), Sense::CLICK);
            heading.widget_info(|| WidgetInfo::labeled(Role::Figure, true, sheet.describe(panel.track).join(". ")));
            if heading
                .on_hover_ui(|ui| {
                    sheet.describe(panel.track).iter().for_each(|line| _ = ui.label(styled(line, SMALL, palette.text)))
                })
                .clicked()
            {
                scene.ask(Action::SelectStream(stream));
            }
            if scene.session.place.stream == Some(stream) {
                ui.painter().rect_stroke(
                    paint::rect(origin, panel.frame),
                    9.0,
                    Stroke::new(1.0, palette.accent),
                    egui::StrokeKind::Inside,
                );
                let selected = sheet
                    .analysis(panel.track)
                    .packets
                    .iter()
                    .find(|packet| Some(packet.frame) == scene.session.place.frame);
                selected
                    .into_iter()
                    .for_each(|packet| ring(ui, drawn, panel, packet, origin, Stroke::new(2.0, palette.text)));
            }
            let plots = ui.interact(
                paint::rect(origin, panel.plots()),
                ui.scope_id().with((stream, 1)),
                Sense::CLICK | Sense::DRAG,
            );
            plots.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, format!("Charts of stream {stream}")));
            hovered_time = hovered_time.or(self.follow(ui, scene, drawn, panel, plots, origin));
        }
        // One line through all streams ties the hops together.
        for (panel, time) in figure.panels.iter().filter_map(|panel| Some((panel, hovered_time?))) {
            ui.painter().vline(
                origin.x + panel.x(&figure.times, time),
                paint::rect(origin, panel.plots()).y_range(),
                Stroke::new(1.0, palette.muted),
            );
        }
    }

    /// Returns the time under the pointer.
    fn follow(
        &mut self,
        ui: &Ui,
        scene: &Scene<'_>,
        drawn: &Drawn,
        panel: &Panel,
        plots: Response,
        origin: Pos2,
    ) -> Option<f64> {
        let (Drawn { sheet, figure }, tracks) = (drawn, &drawn.sheet.tracks);
        let pointer = plots.hover_pos().or(plots.interact_pointer_pos())? - origin;
        let (time, times) = (panel.time_at(&figure.times, pointer.x), self.times(tracks));
        let (zoom, sideways) =
            ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta().x + plots.drag_delta().x));
        if plots.double_clicked() {
            self.times = None;
        } else if zoom != 1.0 {
            self.zoom(tracks, 1.0 / f64::from(zoom), Some(time));
        } else if sideways != 0.0 {
            let length = times.end - times.start;
            self.look_at(tracks, times.start - f64::from(sideways / plots.rect.width()) * length, length);
        }
        if self.times(tracks) != times || plots.dragged() {
            ui.ctx().request_repaint();
            plots.on_hover_and_drag_cursor(CursorIcon::Grabbing);
            return None;
        }
        let packet = figure.packet_at(sheet, panel, point(pointer.x, pointer.y));
        if let Some(packet) = packet {
            ring(ui, drawn, panel, packet, origin, Stroke::new(1.2, scene.palette.text));
            if plots.clicked() {
                scene.ask(Action::SelectFrame(packet.frame));
            }
        }
        plots.on_hover_cursor(CursorIcon::Crosshair).on_hover_ui_at_pointer(|ui| {
            ui.label(styled(&format!("{time:.3} s"), STRONG, scene.palette.text));
            readings(drawn, panel, time, packet)
                .iter()
                .for_each(|line| _ = ui.label(styled(line, SMALL, scene.palette.text)));
        });
        Some(time)
    }
}

fn ring(ui: &Ui, Drawn { sheet, figure }: &Drawn, panel: &Panel, packet: &JudgedPacket, origin: Pos2, stroke: Stroke) {
    if figure.times.contains(&sheet.tracks.due(packet)) {
        let place = figure.place_of(sheet, panel, packet);
        ui.painter().circle_stroke(origin + vec2(place.x, place.y), 6.0, stroke);
    }
}

fn readings(Drawn { sheet, figure }: &Drawn, panel: &Panel, time: f64, packet: Option<&JudgedPacket>) -> Vec<String> {
    let (analysis, since) = (sheet.analysis(panel.track), |at| sheet.tracks.since(at));
    let reach = (figure.times.end - figure.times.start) * 5.0 / f64::from(panel.plots().width());
    let stretch = analysis.stretches.iter().find(|stretch| (since(stretch.start)..since(stretch.end)).contains(&time));
    let mos = stretch.and_then(|stretch| {
        let quality = Quality::of_stream(sheet.stream(panel.track), Some(stretch.mos))?;
        Some(format!("{} from {:.0} to {:.0} s", quality.score, since(stretch.start), since(stretch.end)))
    });
    let is_near = |gap: &&crate::media::Gap| {
        since(gap.start) - reach < time
            && time < since(gap.start) + gap.spacing.seconds() * f64::from(gap.count) + reach
    };
    let missing: u64 = analysis.gaps.iter().filter(is_near).map(|gap| u64::from(gap.count)).sum();
    let arrival = packet.map(|packet| match (packet.offset_ms, packet.category) {
        (None, _) => format!("Frame {}: no speech, so it has no due time", packet.frame),
        (Some(offset), Category::OnTime) => format!("Frame {}: within the buffer, {offset:+.1} ms", packet.frame),
        (Some(offset), Category::Late) => format!("Frame {}: lost, {offset:.0} ms late", packet.frame),
        (Some(offset), Category::Early) => format!("Frame {}: lost, {:.0} ms early", packet.frame, -offset),
    });
    let report = sheet
        .stream(panel.track)
        .reports
        .iter()
        .find(|report| (since(report.time) - time).abs() < reach)
        .and_then(|report| report.reception);
    let report = report.map(|reception| {
        format!(
            "The receiver reports {:.1} % lost, {} in all",
            reception.fraction_lost * 100.0,
            reception.cumulative_lost
        )
    });
    let lines = [
        mos,
        (missing > 0).then(|| format!("{missing} missing here")),
        arrival,
        packet.map(|packet| format!("Jitter {:.1} ms", packet.jitter_ms)),
        report,
    ];
    lines.into_iter().flatten().collect()
}
