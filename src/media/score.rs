//! The three scores. `docs/media.md` gives their formulas and where the constants come from.

use super::Figures;
use super::codec::{Band, Codec, MediaKind};
use super::profile::Profile;
use super::stretch::{STRETCH_SECONDS, Stretch};

/// The packet time that the curves were fitted at, in seconds.
const FITTED_PACKET_TIME: f64 = 0.02;

// As tools/fit_mos.py prints them.
const G711: Curve = Curve { band: Band::Narrow, clean: 4.322, g: 0.99, k: 33.99, a: 1.191 };
const G729: Curve = Curve { band: Band::Narrow, clean: 3.619, g: 0.94, k: 41.57, a: 1.298 };
const AMR: Curve = Curve { band: Band::Narrow, clean: 4.069, g: 0.897, k: 31.55, a: 1.291 };
const AMR_WB: Curve = Curve { band: Band::Wide, clean: 3.987, g: 0.684, k: 16.68, a: 1.297 };
const OPUS: Curve = Curve { band: Band::Wide, clean: 4.508, g: 1.063, k: 44.28, a: 1.211 };

const G711_IMPAIRMENT: Impairment = Impairment { ie: 0.0, bpl: 25.1 };
const G729_IMPAIRMENT: Impairment = Impairment { ie: 11.0, bpl: 19.0 };
const G723_IMPAIRMENT: Impairment = Impairment { ie: 15.0, bpl: 16.1 };
const G722_IMPAIRMENT: Impairment = Impairment { ie: 5.0, bpl: 7.1 };
const AMR_WB_IMPAIRMENT: Impairment = Impairment { ie: 13.0, bpl: 4.3 };
const GSM_EFR_IMPAIRMENT: Impairment = Impairment { ie: 5.0, bpl: 10.0 };

#[derive(Clone, Copy, Debug)]
pub struct Scores {
    /// Listening quality, calibrated to PESQ.
    pub mos: f64,
    pub band: Band,
    pub worst: Stretch,
    pub e_model: f64,
    /// The formula published with the loss categories. It is far from PESQ, so base no verdict on it.
    pub window: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Slow,
    Dynamic,
}

/// The constants that a stream is scored with.
#[derive(Clone, Copy)]
pub struct Model {
    pub curve: Curve,
    impairment: Impairment,
    pub curve_is_borrowed: bool,
    pub impairment_is_borrowed: bool,
}

#[derive(Clone, Copy)]
pub struct Curve {
    band: Band,
    clean: f64,
    g: f64,
    k: f64,
    a: f64,
}

/// A codec's own impairment, and its robustness to loss (ITU-T G.113).
#[derive(Clone, Copy)]
struct Impairment {
    ie: f64,
    bpl: f64,
}

impl Model {
    /// Only speech has one.
    pub fn of(profile: &Profile) -> Option<Model> {
        let (main, rate) = (profile.main(), profile.bits_per_second.unwrap_or(0));
        if profile.kind != MediaKind::Audio || main.codec.is_auxiliary() || profile.packet_time.is_none() {
            return None;
        }
        let is_low_rate = || main.name.as_ref().is_some_and(|name| name.ends_with("-16") || name.ends_with("-24"));
        let (curve, is_fitted, impairment, is_listed) = match main.codec {
            Codec::Pcma | Codec::Pcmu => (G711, true, G711_IMPAIRMENT, true),
            Codec::G729 => (G729, true, G729_IMPAIRMENT, true),
            Codec::G723 => (G729, false, G723_IMPAIRMENT, true),
            Codec::Gsm | Codec::Ilbc => (G729, false, G729_IMPAIRMENT, false),
            Codec::G726 if is_low_rate() => (G729, false, G723_IMPAIRMENT, false),
            Codec::Amr => (AMR, rate == 12_200, GSM_EFR_IMPAIRMENT, false),
            Codec::G722 => (AMR_WB, false, G722_IMPAIRMENT, true),
            Codec::AmrWb => (AMR_WB, rate == 12_650, AMR_WB_IMPAIRMENT, false),
            Codec::Opus => (OPUS, (22_000..=26_000).contains(&rate), G722_IMPAIRMENT, false),
            _ if main.clock_rate <= 8000 => (G711, false, G711_IMPAIRMENT, false),
            _ if main.clock_rate <= 16_000 => (AMR_WB, false, AMR_WB_IMPAIRMENT, false),
            _ => (OPUS, false, G722_IMPAIRMENT, false),
        };
        let curve_is_borrowed = !is_fitted || (profile.step() - FITTED_PACKET_TIME).abs() > 1e-3;
        Some(Model { curve, impairment, curve_is_borrowed, impairment_is_borrowed: !is_listed })
    }

    /// `delay` is from mouth to ear, in seconds.
    pub fn scores(
        &self,
        figures: &Figures,
        loss_runs: u64,
        stretches: &[Stretch],
        delay: Option<f64>,
    ) -> Option<Scores> {
        let weight = |stretch: &Stretch| (stretch.end - stretch.start).seconds().max(1e-3);
        let total: f64 = stretches.iter().map(weight).sum();
        let mean_run = figures.lost() as f64 / loss_runs.max(1) as f64;
        Some(Scores {
            worst: *stretches.iter().min_by(|a, b| a.mos.total_cmp(&b.mos))?,
            mos: stretches.iter().map(|stretch| stretch.mos * weight(stretch)).sum::<f64>() / total,
            band: self.curve.band,
            e_model: self.e_model(figures.share(figures.lost()), mean_run, delay),
            window: window(figures, figures.pace?),
        })
    }

    /// ITU-T G.107, and G.107.1 for wideband.
    fn e_model(&self, loss: f64, mean_run: f64, delay: Option<f64>) -> f64 {
        let (best, burst_ratio, scale) = match self.curve.band {
            Band::Narrow => (93.2, (mean_run * (1.0 - loss)).max(1.0), 1.0),
            Band::Wide => (129.0, 1.0, 1.29),
        };
        let (Impairment { ie, bpl }, percent) = (self.impairment, loss * 100.0);
        let codec_and_loss = ie + (95.0 - ie) * percent / (percent / burst_ratio + bpl);
        let r = ((best - delay.map_or(0.0, delay_impairment) - codec_and_loss) / scale).clamp(0.0, 100.0);
        (1.0 + 0.035 * r + 7e-6 * r * (r - 60.0) * (100.0 - r)).clamp(1.0, 4.5)
    }
}

/// G.107's term for pure delay, which begins at 100 ms. Echo is taken to be cancelled.
fn delay_impairment(seconds: f64) -> f64 {
    let x = (seconds / 0.1).max(1.0).log2();
    let bend = |x: f64| (1.0 + x.powi(6)).powf(1.0 / 6.0);
    25.0 * (bend(x) - 3.0 * bend(x / 3.0) + 2.0)
}

impl Curve {
    /// For a stretch of `seconds` with runs of loss of these lengths, also in seconds.
    pub fn mos(&self, runs: &[f64], seconds: f64) -> f64 {
        let damage: f64 = runs.iter().map(|run| (run / FITTED_PACKET_TIME).powf(self.g)).sum();
        let per_stretch = damage * STRETCH_SECONDS / seconds.max(FITTED_PACKET_TIME);
        1.0 + (self.clean - 1.0) / (1.0 + (per_stretch / self.k).powf(self.a))
    }
}

/// Tóthfalusi (2021).
fn window(figures: &Figures, pace: Pace) -> f64 {
    let (s, e) = (figures.share(figures.late + figures.not_arrived), figures.share(figures.early));
    let (f, g, weights) = match pace {
        Pace::Slow => ((0.093, 0.18923), (0.48, 0.182), [0.002, 0.004, 0.008]),
        Pace::Dynamic if e <= 0.3 => ((0.453, 0.18796), (0.453, 0.18796), [0.012, 0.006, 0.002]),
        Pace::Dynamic => ((0.453, 0.18796), (0.747, 0.206), [0.012, 0.006, 0.002]),
    };
    let term = |share: f64, (slope, step): (f64, f64)| if share == 0.0 { 1.0 } else { 1.0 - share * slope - step };
    let weight = weights[usize::from(figures.bursts >= 10) + usize::from(figures.bursts > 15)];
    (5.0 * ((term(s, f) + term(e, g)) / 2.0 - weight * figures.bursts as f64)).clamp(1.0, 5.0)
}

impl Pace {
    /// By the share of the stream's time that the packets sent fill.
    pub fn of(filled: f64) -> Pace {
        if filled >= 0.8 { Pace::Dynamic } else { Pace::Slow }
    }

    pub fn name(self) -> &'static str {
        match self {
            Pace::Slow => "slow",
            Pace::Dynamic => "dynamic",
        }
    }
}
