//! Where a figure starts to count as a fault.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::base::time::Span;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Thresholds {
    pub slow_setup_s: f64,
    pub no_response_s: f64,
    pub retransmissions: f64,
    pub media_stopped_s: f64,
    pub poor_mos: f64,
}

/// One of the thresholds, as the flags and the dialog offer it.
pub struct Threshold {
    pub flag: &'static str,
    pub title: &'static str,
    pub help: &'static str,
    pub unit: &'static str,
    pub decimals: usize,
    pub range: RangeInclusive<f64>,
    pub value: fn(&mut Thresholds) -> &mut f64,
}

pub static THRESHOLDS: [Threshold; 5] = [
    Threshold {
        flag: "slow-setup-s",
        title: "Slow set-up",
        help: "The longest wait from the first request to ringing or an answer",
        unit: " s",
        decimals: 1,
        range: 0.1..=600.0,
        value: |all| &mut all.slow_setup_s,
    },
    Threshold {
        flag: "no-response-s",
        title: "No response",
        help: "The longest wait for a response to a request that is not repeated, as over TCP",
        unit: " s",
        decimals: 1,
        range: 0.1..=600.0,
        value: |all| &mut all.no_response_s,
    },
    Threshold {
        flag: "many-retransmissions",
        title: "Retransmissions",
        help: "How many on one hop of a call give a warning",
        unit: "",
        decimals: 0,
        range: 1.0..=1000.0,
        value: |all| &mut all.retransmissions,
    },
    Threshold {
        flag: "media-stopped-s",
        title: "Media stopped",
        help: "The longest that a stream may end before its call does",
        unit: " s",
        decimals: 1,
        range: 0.5..=600.0,
        value: |all| &mut all.media_stopped_s,
    },
    Threshold {
        flag: "poor-mos",
        title: "Poor audio",
        help: "The lowest MOS that is not poor, for a stream and for its worst 10 s",
        unit: "",
        decimals: 1,
        range: 1.0..=5.0,
        value: |all| &mut all.poor_mos,
    },
];

impl Default for Thresholds {
    fn default() -> Thresholds {
        Thresholds { slow_setup_s: 5.0, no_response_s: 8.0, retransmissions: 2.0, media_stopped_s: 5.0, poor_mos: 3.0 }
    }
}

impl Thresholds {
    /// With the default for any value that is out of range, as in a file that was edited by hand.
    pub fn checked(mut self) -> Thresholds {
        for Threshold { range, value, .. } in &THRESHOLDS {
            if !range.contains(value(&mut self)) {
                *value(&mut self) = *value(&mut Thresholds::default());
            }
        }
        self
    }

    pub(super) fn patience(&self) -> Span {
        Span::from_seconds(self.no_response_s)
    }
}
