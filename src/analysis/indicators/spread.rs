//! Percentiles and histograms.

use crate::base::time::Span;

const MOST_BINS: f64 = 24.0;
/// No capture's clock is worth more.
const FINEST_BIN_SECONDS: f64 = 1e-6;

/// Values in rising order.
#[derive(Clone, Default)]
pub struct Spread(Vec<f64>);

/// Bins of one round width. The slowest hundredth may lie in a last one with no end, so that it squeezes no others.
#[derive(Clone, Debug, PartialEq)]
pub struct Bins {
    pub start: Span,
    pub width: Span,
    pub len: usize,
    pub is_open_ended: bool,
}

impl Spread {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Spread {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_unstable_by(f64::total_cmp);
        Spread(values)
    }

    /// In seconds.
    pub fn of_spans(spans: impl IntoIterator<Item = Span>) -> Spread {
        Spread::of(spans.into_iter().map(Span::seconds))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Between two values it is interpolated.
    pub fn percentile(&self, percent: f64) -> Option<f64> {
        let rank = self.0.len().checked_sub(1)? as f64 * percent / 100.0;
        let (low, high) = (self.0[rank.floor() as usize], self.0[rank.ceil() as usize]);
        Some(low + (high - low) * rank.fract())
    }

    pub fn span_at(&self, percent: f64) -> Option<Span> {
        self.percentile(percent).map(Span::from_seconds)
    }
}

/// Without sorting, since a tree needs one for every node.
pub fn median(mut spans: Vec<Span>) -> Option<Span> {
    let (middle, is_even) = (spans.len() / 2, spans.len().is_multiple_of(2));
    let (below, &mut upper, _) = (!spans.is_empty()).then(|| spans.select_nth_unstable(middle))?;
    let lower = below.iter().copied().max().filter(|_| is_even).unwrap_or(upper);
    Some(Span::from_seconds((lower.seconds() + upper.seconds()) / 2.0))
}

impl Bins {
    /// `seconds` must not be negative.
    pub fn of(seconds: &Spread) -> Option<Bins> {
        let (least, most) = (*seconds.0.first()?, *seconds.0.last()?);
        let bulk = seconds.0[(seconds.len() - 1) - seconds.len() / 100];
        // Values that are all alike get a bin that is narrow beside them.
        let width = round_step(((bulk - least) / (MOST_BINS - 1.0)).max(bulk / 200.0).max(FINEST_BIN_SECONDS));
        let mut bins =
            Bins { start: Span::ZERO, width: Span::from_seconds(width), len: usize::MAX, is_open_ended: false };
        bins.start = bins.edge(bins.place_of(Span::from_seconds(least)));
        let [last, beyond] = [bulk, most].map(|value| bins.place_of(Span::from_seconds(value)));
        bins.is_open_ended = beyond > last + 1;
        bins.len = beyond.min(last + 1) + 1;
        Some(bins)
    }

    pub fn place_of(&self, span: Span) -> usize {
        let place = (nanos(span).saturating_sub(nanos(self.start)) / nanos(self.width)).max(0);
        (place as usize).min(self.len - 1)
    }

    /// Where a bin starts. It holds that value, and not the next bin's.
    pub fn edge(&self, place: usize) -> Span {
        Span::from_seconds(self.start.seconds() + self.width.seconds() * place as f64)
    }

    pub fn end_of(&self, place: usize) -> Option<Span> {
        (!self.is_open_ended || place + 1 < self.len).then(|| self.edge(place + 1))
    }
}

fn nanos(span: Span) -> i64 {
    (span.seconds() * 1e9).round() as i64
}

/// The least of 1, 2, 5, 10, 20 and so on, in any decade, that is not under `least`.
fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|factor| factor * decade).into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade)
}
