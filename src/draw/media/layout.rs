//! Where each stream's panel and its charts lie.

use std::ops::Range;

use super::charts::{Painter, Scales};
use super::series::Series;
use super::{Sheet, heading};
use crate::draw::plot::{AXIS_HEIGHT, AXIS_WIDTH};
use crate::draw::{Area, Canvas, Palette, Point, point};
use crate::media::JudgedPacket;

const MARGIN: f32 = 12.0;
const PADDING: f32 = 10.0;
const NARROWEST_PANEL: f32 = 290.0;
const CHART_TITLE: f32 = 23.0;
pub const EVENTS_HEIGHT: f32 = 20.0;
/// Of MOS, loss, offsets and jitter.
const SHARES: [f32; 4] = [0.22, 0.22, 0.36, 0.2];

/// What is in sight, and how much room there is.
#[derive(Clone, PartialEq)]
pub struct Sight {
    pub times: Range<f64>,
    pub width: f32,
    /// A row of panels fills this if it can.
    pub height: f32,
    pub other_scores: bool,
}

pub struct Figure {
    pub canvas: Canvas,
    pub height: f32,
    pub panels: Vec<Panel>,
    pub times: Range<f64>,
    /// The offsets at the bottom and the top of their chart, in milliseconds.
    offsets: Range<f64>,
}

pub struct Panel {
    pub track: usize,
    pub frame: Area,
    pub heading: Area,
    /// The insides of the charts of MOS, loss, offsets and jitter.
    pub charts: [Area; 4],
}

impl Sheet {
    pub fn draw(&self, sight: &Sight, palette: &Palette) -> Figure {
        let lines = (0..self.analyses.len())
            .map(|track| heading::lines(self, track, sight.other_scores).len())
            .max()
            .unwrap_or(0);
        let panels = self.arrange(sight, heading::height(lines));
        let series: Vec<Series> =
            panels.iter().map(|panel| Series::of(self, panel.track, &sight.times, panel.charts[0].width())).collect();
        let (scales, mut canvas) = (Scales::shared_by(&series, self.buffer), Canvas::default());
        for (panel, series) in panels.iter().zip(&series) {
            canvas.card(panel.frame, 9.0, palette.surface, palette.border);
            heading::draw(&mut canvas, self, panel, sight.other_scores, palette);
            Painter { sheet: self, panel, series, scales: &scales, times: &sight.times, palette }.draw(&mut canvas);
        }
        let height = panels.last().map_or(0.0, |panel| panel.frame.bottom) + MARGIN;
        Figure { canvas, height, panels, times: sight.times.clone(), offsets: scales.offsets }
    }

    /// The hops of one direction stand side by side. Where each direction has one, the two do.
    fn arrange(&self, sight: &Sight, heading_height: f32) -> Vec<Panel> {
        let tracks: Vec<usize> = (0..self.analyses.len()).collect();
        let side = |track: &usize| self.stream(*track).tie.map(|tie| (tie.call, tie.from));
        let groups: Vec<&[usize]> =
            if tracks.len() <= 2 { vec![&tracks] } else { tracks.chunk_by(|a, b| side(a) == side(b)).collect() };
        let fitting = ((sight.width - MARGIN) / (NARROWEST_PANEL + MARGIN)) as usize;
        let across = groups.iter().map(|group| group.len()).max().unwrap_or(1).min(fitting).max(1);
        let width = ((sight.width - MARGIN) / across as f32 - MARGIN).max(160.0).floor();
        let fixed = heading_height + EVENTS_HEIGHT + 4.0 * CHART_TITLE + AXIS_HEIGHT + 4.0;
        let charts_height = (sight.height - MARGIN - 4.0 - fixed).clamp(230.0, 560.0);
        let mut panels = Vec::new();
        for (row, tracks) in groups.iter().flat_map(|group| group.chunks(across)).enumerate() {
            for (column, &track) in tracks.iter().enumerate() {
                let (left, top) = (
                    MARGIN + column as f32 * (width + MARGIN),
                    (4.0 + row as f32 * (fixed + charts_height + MARGIN)).floor(),
                );
                let frame = Area { left, top, right: left + width, bottom: top + fixed + charts_height };
                let heading = Area {
                    left: left + PADDING + 2.0,
                    top,
                    right: frame.right - PADDING - 2.0,
                    bottom: top + heading_height,
                };
                let mut bottom = heading.bottom + EVENTS_HEIGHT;
                let charts = SHARES.map(|share| {
                    let top = bottom + CHART_TITLE;
                    bottom = top + (charts_height * share).floor();
                    Area { left: left + AXIS_WIDTH, top, right: frame.right - PADDING - 2.0, bottom }
                });
                panels.push(Panel { track, frame, heading, charts });
            }
        }
        panels
    }
}

impl Panel {
    /// From the top of the first chart to the bottom of the last.
    pub fn plots(&self) -> Area {
        Area { bottom: self.charts[3].bottom, ..self.charts[0] }
    }

    pub fn x(&self, times: &Range<f64>, time: f64) -> f32 {
        self.charts[0].left + ((time - times.start) / (times.end - times.start)) as f32 * self.charts[0].width()
    }

    pub fn time_at(&self, times: &Range<f64>, x: f32) -> f64 {
        times.start + f64::from((x - self.charts[0].left) / self.charts[0].width()) * (times.end - times.start)
    }
}

impl Figure {
    /// Where a packet stands in the chart of offsets.
    pub fn place_of(&self, sheet: &Sheet, panel: &Panel, packet: &JudgedPacket) -> Point {
        let (chart, Range { start: low, end: high }) = (panel.charts[2], self.offsets.clone());
        let share = (f64::from(packet.offset_ms.unwrap_or(0.0)).clamp(low, high) - low) / (high - low);
        point(panel.x(&self.times, sheet.tracks.due(packet)), chart.bottom - share as f32 * chart.height())
    }

    /// The packet under the pointer: in the chart of offsets the nearest mark, and elsewhere the nearest in time.
    pub fn packet_at<'a>(&self, sheet: &'a Sheet, panel: &Panel, pointer: Point) -> Option<&'a JudgedPacket> {
        const REACH: f32 = 14.0;
        let near = panel.time_at(&self.times, pointer.x - REACH)..panel.time_at(&self.times, pointer.x + REACH);
        let weight =
            if (panel.charts[2].top - 4.0..panel.charts[2].bottom + 4.0).contains(&pointer.y) { 1.0 } else { 0.0 };
        let distance = |packet: &JudgedPacket| {
            let place = self.place_of(sheet, panel, packet);
            (place.x - pointer.x).hypot(weight * (place.y - pointer.y))
        };
        let packets =
            sheet.analysis(panel.track).packets.iter().filter(|packet| near.contains(&sheet.tracks.due(packet)));
        packets.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}
