//! How far apart the records start that agree on a rule's pairs, with the rule's window drawn over it.

use plotters::prelude::{PathElement, Rectangle};

use crate::base::time::Span;
use crate::base::units::{duration, grouped};
use crate::correlate::Gaps;
use crate::draw::plot::{self, AXIS_HEIGHT, AXIS_WIDTH, Axes, filled, stroke};
use crate::draw::{Anchor, Area, Canvas, Color, Font, Palette, point};

/// The axis is in powers of ten of a second, since right and wrong matches lie orders of magnitude apart.
const DECADES: std::ops::Range<f64> = -3.0..3.2;
const BINS_PER_DECADE: f64 = 10.0;
const BINS: usize = 62;
const FIGURES: [&str; 7] = ["1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s", "1000 s"];
const LEGEND: Font = Font::regular(11.0);

pub fn histogram(gaps: &Gaps, window: Option<Span>, (width, height): (f32, f32), palette: &Palette) -> Canvas {
    let mut canvas = Canvas::default();
    let plot = Area { left: AXIS_WIDTH + 4.0, top: 30.0, right: width - 18.0, bottom: height - AXIS_HEIGHT - 2.0 };
    let [nearest, others] = [&gaps.nearest, &gaps.others].map(|gaps| bins(gaps));
    let tallest = nearest.iter().zip(&others).map(|(a, b)| a + b).fold(5.0, f64::max) * 1.1;
    let figures = |decade: &f64| match (decade - decade.round()).abs() < 1e-6 {
        true => FIGURES.get((decade.round() - DECADES.start) as usize).copied().unwrap_or_default().to_owned(),
        false => String::new(),
    };
    let (near_color, other_color) = (palette.good, palette.late);
    plot::chart(&mut canvas, plot, Axes { x: DECADES, y: 0.0..tallest, x_figures: Some(&figures) }, palette, |chart| {
        let edge = window.map_or(DECADES.end, decade);
        let inside = filled(Color { alpha: 30, ..palette.accent });
        chart.draw_series([Rectangle::new([(DECADES.start, tallest), (edge, 0.0)], inside)])?;
        for bin in 0..BINS {
            let [from, to] = [0.08, 0.92].map(|part| DECADES.start + (bin as f64 + part) / BINS_PER_DECADE);
            let stack = [(0.0, nearest[bin], near_color), (nearest[bin], nearest[bin] + others[bin], other_color)];
            let bars = stack.into_iter().filter(|(low, high, _)| high > low);
            chart
                .draw_series(bars.map(|(low, high, color)| Rectangle::new([(from, high), (to, low)], filled(color))))?;
        }
        let line = window.map(|_| PathElement::new([(edge, 0.0), (edge, tallest)], stroke(palette.accent, 1.5)));
        chart.draw_series(line).map(drop)
    });
    let share = |gaps: &[Span]| {
        let inside = gaps.iter().filter(|&&gap| window.is_none_or(|window| gap <= window)).count();
        format!("{} of {} inside", grouped(inside), grouped(gaps.len()))
    };
    let entries = [
        (palette.accent, window.map_or("No window".to_owned(), |window| format!("Window {}", duration(window)))),
        (near_color, format!("Nearest: {}", share(&gaps.nearest))),
        (other_color, format!("Further: {}", share(&gaps.others))),
    ];
    let mut x = 14.0;
    for (color, text) in entries.into_iter() {
        if x + 60.0 < width {
            canvas.fill(Area::around(point(x + 4.0, 14.0), 8.0, 8.0), 2.0, color);
            x += 28.0 + canvas.text(point(x + 13.0, 14.0), Anchor::Left, &text, LEGEND, palette.text, width - x - 20.0);
        }
    }
    canvas
}

fn decade(gap: Span) -> f64 {
    gap.seconds().max(1e-9).log10().clamp(DECADES.start, DECADES.end)
}

/// Gaps beyond either end of the axis count in the bin at that end.
fn bins(gaps: &[Span]) -> [f64; BINS] {
    let mut bins = [0.0; BINS];
    gaps.iter()
        .for_each(|&gap| bins[(((decade(gap) - DECADES.start) * BINS_PER_DECADE) as usize).min(BINS - 1)] += 1.0);
    bins
}
