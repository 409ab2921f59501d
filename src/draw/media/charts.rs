//! The four charts of one stream, drawn with plotters.

use std::ops::Range;

use plotters::prelude::{Circle, EmptyElement, LineSeries, PathElement, Polygon, Rectangle};

use super::Sheet;
use super::layout::{EVENTS_HEIGHT, Panel};
use super::series::Series;
use crate::base::time::Span;
use crate::draw::plot::{self, Axes, Chart, Drawn, filled, fine, stroke};
use crate::draw::{Anchor, Area, Canvas, Color, Font, Palette, Quality, point};
use crate::media::Period;

const TITLE: Font = Font::bold(11.0);
const NOTE: Font = Font::regular(10.5);

/// The vertical axes, which all streams share so that they can be compared.
pub struct Scales {
    loss: f64,
    pub offsets: Range<f64>,
    jitter: f64,
}

pub struct Painter<'a> {
    pub sheet: &'a Sheet,
    pub panel: &'a Panel,
    pub series: &'a Series,
    pub scales: &'a Scales,
    pub times: &'a Range<f64>,
    pub palette: &'a Palette,
}

/// Of missing, late and early packets.
pub fn loss_colors(palette: &Palette) -> [Color; 3] {
    [palette.error, palette.late, palette.series(2)]
}

impl Scales {
    pub fn shared_by(all: &[Series], buffer: Span) -> Scales {
        let half = buffer.seconds() * 500.0;
        let loss =
            all.iter().flat_map(|series| &series.bins).map(|bin| bin.percentages().iter().sum()).fold(9.0, f64::max);
        let columns = || all.iter().flat_map(|series| &series.columns);
        let on_time = columns().filter_map(|column| column.offsets).flat_map(|(low, high)| [low, high]);
        let offsets = on_time.chain(all.iter().flat_map(|series| &series.outside).map(|mark| mark.1));
        // A few wild packets stand at the edge, and do not flatten the rest.
        let (low, high) = offsets.fold((-half, half), |(low, high), offset| {
            (low.min(offset.max(-5.0 * half)), high.max(offset.min(10.0 * half)))
        });
        let jitter = columns().map(|column| column.jitter).fold(4.5, f64::max).min(9000.0);
        Scales {
            loss: (loss * 1.12).min(100.0),
            offsets: low - (high - low) * 0.14..high + (high - low) * 0.1,
            jitter: jitter * 1.12,
        }
    }
}

impl Painter<'_> {
    pub fn draw(&self, canvas: &mut Canvas) {
        let (figures, scales, stream) =
            (&self.sheet.analysis(self.panel.track).figures, self.scales, self.sheet.stream(self.panel.track));
        let scale = figures.scores.map_or(format!("not scored for {}", stream.kind().name()), |scores| {
            format!("{}band scale", scores.band.name())
        });
        let reported = if stream.reports.iter().any(|report| report.jitter_ms.is_some()) {
            "ms; dots are the receiver's reports"
        } else {
            "ms"
        };
        self.shade(canvas);
        self.events(canvas);
        self.chart(canvas, 0, ["MOS", &scale], 1.0..5.0, |chart| self.mos(chart));
        self.chart(
            canvas,
            1,
            ["Loss", &format!("% of each {} s", self.series.bin_seconds)],
            0.0..scales.loss,
            |chart| self.loss(chart),
        );
        self.chart(canvas, 2, ["Arrival", "ms after due; the band is the buffer"], scales.offsets.clone(), |chart| {
            self.offsets(chart)
        });
        self.chart(canvas, 3, ["Jitter", reported], 0.0..scales.jitter, |chart| self.jitter(chart));
    }

    fn chart(
        &self,
        canvas: &mut Canvas,
        place: usize,
        [title, note]: [&str; 2],
        y: Range<f64>,
        series: impl FnOnce(&mut Chart<'_, '_>) -> Drawn,
    ) {
        let (plot, span) = (self.panel.charts[place], self.times.end - self.times.start);
        let used =
            canvas.text(point(plot.left, plot.top - 9.0), Anchor::Left, title, TITLE, self.palette.text, plot.width())
                + 6.0;
        canvas.text(
            point(plot.left + used, plot.top - 9.0),
            Anchor::Left,
            note,
            NOTE,
            self.palette.muted,
            plot.width() - used,
        );
        let figure = |seconds: &f64| match span {
            ..150.0 => format!("{} s", (seconds * 1e3).round() / 1e3),
            _ => format!("{}:{:02}", *seconds as u64 / 60, *seconds as u64 % 60),
        };
        plot::chart(
            canvas,
            plot,
            Axes { x: self.times.clone(), y, x_figures: (place == 3).then_some(&figure) },
            self.palette,
            series,
        );
    }

    fn in_sight(&self, period: &Period) -> Option<Range<f64>> {
        let (from, to) = (
            self.sheet.tracks.since(period.start).max(self.times.start),
            self.sheet.tracks.since(period.end).min(self.times.end),
        );
        (from < to).then_some(from..to)
    }

    fn shade(&self, canvas: &mut Canvas) {
        let (palette, track) = (self.palette, self.panel.track);
        let silences =
            self.sheet.tracks.tracks[track].timeline.silences.iter().map(|period| (period, "silence", palette.muted));
        let holds = self.sheet.stream(track).holds.iter().map(|period| (period, "hold", palette.warning));
        for (times, word, tint) in
            silences.chain(holds).filter_map(|(period, word, tint)| Some((self.in_sight(period)?, word, tint)))
        {
            let [left, right] = [times.start, times.end].map(|time| self.panel.x(self.times, time));
            if right - left >= 1.5 {
                self.panel
                    .charts
                    .iter()
                    .for_each(|&chart| canvas.fill(Area { left, right, ..chart }, 0.0, tint.on(palette.surface, 0.11)));
            }
            if right - left > NOTE.width(word) + 6.0 {
                canvas.text(
                    point((left + right) / 2.0, self.panel.charts[1].top + 9.0),
                    Anchor::Centre,
                    word,
                    NOTE,
                    tint,
                    right - left,
                );
            }
        }
    }

    /// Signalling and key presses, above the charts. A label gives way to the one before it.
    fn events(&self, canvas: &mut Canvas) {
        let (palette, plots, tracks) = (self.palette, self.panel.plots(), &self.sheet.tracks);
        let keys = self
            .sheet
            .stream(self.panel.track)
            .keys
            .iter()
            .map(|press| (tracks.since(press.time), press.key.to_string(), palette.accent));
        let messages = tracks
            .events
            .iter()
            .map(|event| (event.at, event.label.clone(), if event.is_error { palette.error } else { palette.muted }));
        let mut all: Vec<_> = messages.chain(keys).filter(|event| self.times.contains(&event.0)).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (y, mut free_from, mut last_x) =
            (self.panel.heading.bottom + EVENTS_HEIGHT / 2.0, self.panel.frame.left, f32::MIN);
        for (time, label, color) in all {
            let x = self.panel.x(self.times, time).floor() + 0.5;
            if x - last_x >= 3.0 {
                canvas.line(point(x, y + 7.0), point(x, y + 12.0), color, 1.0);
                self.panel
                    .charts
                    .iter()
                    .for_each(|chart| canvas.dashes(point(x, chart.top), point(x, chart.bottom), palette.guide, 1.0));
                last_x = x;
            }
            let width = NOTE.width(&label).min(90.0);
            let left = (x - width / 2.0).min(plots.right + 6.0 - width);
            if left >= free_from {
                free_from = left
                    + if label.len() > 1 { 5.0 } else { 1.0 }
                    + canvas.text(point(left, y), Anchor::Left, &label, NOTE, color, width);
            }
        }
    }

    fn mos(&self, chart: &mut Chart<'_, '_>) -> Drawn {
        for stretch in &self.sheet.analysis(self.panel.track).stretches {
            let Some(times) = self.in_sight(&(stretch.start..stretch.end)) else { continue };
            let color = self.palette.of(Quality::of(stretch.mos, false).mood);
            chart.draw_series([Rectangle::new(
                [(times.start, stretch.mos), (times.end, 1.0)],
                filled(Color { alpha: 36, ..color }),
            )])?;
            chart.draw_series(LineSeries::new(
                [(times.start, stretch.mos), (times.end, stretch.mos)],
                stroke(color, 2.0),
            ))?;
        }
        Ok(())
    }

    fn loss(&self, chart: &mut Chart<'_, '_>) -> Drawn {
        let length = self.series.bin_seconds;
        for bin in &self.series.bins {
            let (left, right) =
                ((bin.start + length * 0.08).max(self.times.start), (bin.start + length * 0.92).min(self.times.end));
            let parts = bin
                .percentages()
                .into_iter()
                .zip(loss_colors(self.palette))
                .filter(|(share, _)| *share > 0.0 && left < right);
            chart.draw_series(parts.scan(0.0, |below, (share, color)| {
                // One lost packet among thousands must still show.
                let bottom = std::mem::replace(below, *below + share.max(self.scales.loss * 0.025));
                Some(Rectangle::new([(left, *below), (right, bottom)], filled(color)))
            }))?;
        }
        Ok(())
    }

    fn offsets(&self, chart: &mut Chart<'_, '_>) -> Drawn {
        let (palette, half, range) = (self.palette, self.sheet.buffer.seconds() * 500.0, &self.scales.offsets);
        let [missing, late, early] = loss_colors(palette);
        chart.draw_series([Rectangle::new(
            [(self.times.start, half), (self.times.end, -half)],
            filled(Color { alpha: 30, ..palette.good }),
        )])?;
        let per_point = (range.end - range.start) / f64::from(self.panel.charts[2].height());
        let is_sparse = self.series.columns.len() < self.panel.charts[2].width() as usize / 4;
        for (time, (low, high)) in self.series.columns.iter().filter_map(|column| Some((column.time, column.offsets?)))
        {
            let [low, high] = [low, high].map(|offset| offset.clamp(range.start, range.end));
            if is_sparse && high - low < per_point {
                chart.draw_series([Circle::new((time, low), fine(1.8), filled(palette.accent))])?;
            } else {
                chart.draw_series([PathElement::new(
                    [(time, low - 0.8 * per_point), (time, high + 0.8 * per_point)],
                    stroke(palette.accent, 1.3),
                )])?;
            }
        }
        let size = if self.series.outside.len() > 120 { 0.55 } else { 1.0 };
        chart.draw_series(self.series.outside.iter().map(|&(time, offset)| {
            let (tip, color) = if offset > 0.0 { (-size, late) } else { (size, early) };
            let corners =
                [(0.0, 4.0 * tip), (-3.8 * tip, -2.8 * tip), (3.8 * tip, -2.8 * tip)].map(|(x, y)| (fine(x), fine(y)));
            EmptyElement::at((time, offset.clamp(range.start, range.end))) + Polygon::new(corners, filled(color))
        }))?;
        chart.draw_series(self.series.missing.iter().map(|&time| {
            EmptyElement::at((time, range.start)) + PathElement::new([(0, 0), (0, -fine(7.0))], stroke(missing, 1.5))
        }))?;
        Ok(())
    }

    fn jitter(&self, chart: &mut Chart<'_, '_>) -> Drawn {
        // The line does not bridge a pause.
        let pause = ((self.times.end - self.times.start) / 60.0).max(1.0);
        for run in self.series.columns.chunk_by(|a, b| b.time - a.time < pause) {
            chart.draw_series(LineSeries::new(
                run.iter().map(|column| (column.time, column.jitter.min(self.scales.jitter))),
                stroke(self.palette.accent, 1.3),
            ))?;
        }
        let reports = self.sheet.stream(self.panel.track).reports.iter().filter_map(|report| {
            Some((self.sheet.tracks.since(report.time), report.jitter_ms?.min(self.scales.jitter)))
        });
        chart.draw_series(
            reports
                .filter(|report| self.times.contains(&report.0))
                .map(|at| Circle::new(at, fine(2.6), filled(self.palette.text))),
        )?;
        Ok(())
    }
}
