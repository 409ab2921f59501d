//! A bar chart whose bars lead to their calls.

use plotters::prelude::Rectangle;

use super::{Behind, Figure, SMALL, Target, heading};
use crate::analysis::indicators::{Bins, Spread};
use crate::base::time::Span;
use crate::base::units::{count, duration};
use crate::draw::plot::{self, AXIS_HEIGHT, AXIS_WIDTH, Axes, filled};
use crate::draw::{Anchor, Area, Font, Palette, point};

const LABEL: Font = Font::regular(10.5);
const WIDEST_BAR: f32 = 34.0;

#[derive(Default)]
pub struct Bars {
    pub title: String,
    pub note: String,
    pub bars: Vec<Bar>,
    /// The labels name the bars themselves, and not places on a scale at which they start.
    pub are_named: bool,
    /// What to say if there are no bars.
    pub instead: &'static str,
}

pub struct Bar {
    pub label: String,
    pub count: usize,
    /// How many of them are drawn as trouble.
    pub bad: usize,
    pub words: String,
    pub behind: Behind,
}

/// One bar of a histogram of delays.
pub struct Bin<'a> {
    pub from: Span,
    pub to: Option<Span>,
    /// Places among the delays.
    pub members: &'a [usize],
    pub words: &'a str,
}

impl Bars {
    /// `noun` is what one delay is counted as.
    pub fn of_delays(title: &str, delays: &[Span], noun: &str, behind: impl Fn(Bin<'_>) -> Behind) -> Bars {
        let (spread, title) = (Spread::of_spans(delays.iter().copied()), title.to_owned());
        let Some(bins) = Bins::of(&spread) else { return Bars { title, ..Bars::default() } };
        let mut members = vec![Vec::new(); bins.len];
        delays.iter().enumerate().for_each(|(place, &delay)| members[bins.place_of(delay)].push(place));
        // Every edge is exact, and all have one unit.
        let in_seconds = bins.edge(bins.len) > Span::from_secs(2) || bins.start >= Span::from_secs(1);
        let (scale, unit) = if in_seconds { (1.0, "s") } else { (1e3, "ms") };
        let figure = |span: Span| format!("{} {unit}", (span.seconds() * scale * 1e6).round() / 1e6);
        let bar = |(place, members): (usize, &Vec<usize>)| {
            let (from, to) = (bins.edge(place), bins.end_of(place));
            let range =
                to.map_or(format!("{} or more", figure(from)), |to| format!("{} to {}", figure(from), figure(to)));
            Bar {
                label: format!("{}{}", if to.is_none() { "≥" } else { "" }, figure(from)),
                count: members.len(),
                bad: 0,
                words: format!("{range}: {}", count(members.len(), noun)),
                behind: behind(Bin { from, to, members, words: &range }),
            }
        };
        let [median, slow] = [50.0, 95.0].map(|percent| spread.span_at(percent).map(duration).unwrap_or_default());
        let note = format!("median {median} · 95 % within {slow}");
        Bars { title, note, bars: members.iter().enumerate().map(bar).collect(), ..Bars::default() }
    }

    pub fn draw(&self, figure: &mut Figure, area: Area, palette: &Palette) {
        let plot =
            Area { left: area.left + AXIS_WIDTH, top: area.top + 30.0, bottom: area.bottom - AXIS_HEIGHT, ..area };
        let bars = self.that_fit(plot.width());
        let note = match bars.len() < self.bars.len() {
            true => format!("{} of {} · {}", bars.len(), self.bars.len(), self.note),
            false => self.note.clone(),
        };
        heading(&mut figure.canvas, area, &self.title, &note, palette);
        if bars.is_empty() {
            let blank = Area { top: plot.top, ..area };
            figure.canvas.fill(blank, 6.0, palette.panel);
            figure.canvas.text(blank.centre(), Anchor::Centre, self.instead, SMALL, palette.muted, area.width() - 16.0);
            return;
        }
        // With room for at least four, the axis has no fractions.
        let most = (bars.iter().map(|bar| bar.count).max().unwrap_or(0) as f64 * 1.05).max(4.0);
        let pitch = plot.width() / bars.len() as f32;
        let half = f64::from((pitch * 0.84).min(WIDEST_BAR) / pitch) / 2.0;
        let first_shape = figure.canvas.shapes.len();
        plot::chart(
            &mut figure.canvas,
            plot,
            Axes { x: 0.0..bars.len() as f64, y: 0.0..most, x_figures: None },
            palette,
            |chart| {
                let parts = bars.iter().enumerate().flat_map(|(place, bar)| {
                    [(bar.count, palette.accent.on(palette.surface, 0.62)), (bar.bad, palette.error)]
                        .map(|part| (place, part))
                });
                // One among thousands must still show.
                chart.draw_series(parts.filter(|(_, (count, _))| *count > 0).map(|(place, (count, color))| {
                    let (middle, height) = (place as f64 + 0.5, (count as f64).max(most * 0.022));
                    Rectangle::new([(middle - half, height), (middle + half, 0.0)], filled(color))
                }))?;
                Ok(())
            },
        );
        // The upright lines of the grid stand at round numbers of bars, which mean nothing.
        let is_upright = |shape: &mut crate::draw::Shape| matches!(shape, crate::draw::Shape::Line { points, .. } if points[0].x == points[1].x && points[0].x > plot.left + 1.0);
        figure.canvas.shapes.extract_if(first_shape.., is_upright).for_each(drop);
        self.labels(figure, &bars, plot, palette);
        for (place, bar) in bars.iter().enumerate().filter(|(_, bar)| bar.count > 0) {
            let left = plot.left + place as f32 * pitch;
            let (area, name) = (Area { left, right: left + pitch, ..plot }, format!("{}, {}", self.title, bar.words));
            figure.targets.push(Target { area, name, help: "", behind: bar.behind.clone() });
        }
    }

    /// A named bar needs room for its name. Trouble goes before the rest, and then the larger.
    fn that_fit(&self, width: f32) -> Vec<&Bar> {
        let mut places: Vec<usize> = (0..self.bars.len()).collect();
        if self.are_named {
            places.sort_by_key(|&place| std::cmp::Reverse((self.bars[place].bad, self.bars[place].count)));
            places.truncate((width / (self.widest_label() + 2.0)) as usize);
            places.sort_unstable();
        }
        places.into_iter().map(|place| &self.bars[place]).collect()
    }

    fn widest_label(&self) -> f32 {
        self.bars.iter().map(|bar| LABEL.width(&bar.label)).fold(0.0, f32::max)
    }

    fn labels(&self, figure: &mut Figure, bars: &[&Bar], plot: Area, palette: &Palette) {
        let (pitch, canvas) = (plot.width() / bars.len() as f32, &mut figure.canvas);
        let has_room = |stride: &usize| self.are_named || *stride as f32 * pitch >= self.widest_label() + 14.0;
        let stride = [1, 2, 4, 5, 10, 20].into_iter().find(has_room).unwrap_or(bars.len());
        let is_centred = self.are_named || pitch > 2.0 * WIDEST_BAR;
        for (place, bar) in bars.iter().enumerate().step_by(stride) {
            let x = plot.left + (place as f32 + if is_centred { 0.5 } else { 0.0 }) * pitch;
            if x + LABEL.width(&bar.label) / 2.0 <= plot.right + 8.0 {
                canvas.line(point(x, plot.bottom), point(x, plot.bottom + 3.0), palette.guide, 1.0);
                let color = if self.are_named && bar.bad > 0 { palette.error } else { palette.muted };
                canvas.text(point(x, plot.bottom + 12.0), Anchor::Centre, &bar.label, LABEL, color, f32::INFINITY);
            }
        }
    }
}
