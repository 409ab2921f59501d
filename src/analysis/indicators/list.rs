//! The measures as named figures. Scripts rely on these names.

use super::{Measures, Ratio, Spread, Timing};
use crate::base::time::Span;
use crate::model::Model;
use crate::protocol::Kind;
use crate::record::Outcome;

const PERCENTILES: [u8; 3] = [50, 95, 99];
/// For MOS it is the low end that matters.
const MOS_PERCENTILES: [u8; 4] = [5, 25, 50, 95];

pub struct Indicator {
    pub name: String,
    /// `None` if there was nothing to measure.
    pub value: Option<f64>,
    pub unit: &'static str,
    pub samples: usize,
}

#[derive(Default)]
struct List(Vec<Indicator>);

impl Measures {
    /// An attempt that waits longer than `limit` is inadequately handled.
    pub fn indicators(&self, model: &Model, limit: Span) -> Vec<Indicator> {
        let (mut list, calls) = (List::default(), self.success(Kind::Call));
        list.count("attempts", calls.whole, "calls", calls.whole);
        list.add("attempts_per_second", self.attempts_per_second(), "1/s", calls.whole);
        for outcome in
            [Outcome::Answered, Outcome::Cancelled, Outcome::Redirected, Outcome::Failed, Outcome::Unfinished]
        {
            let count = self.of_kind(Kind::Call).filter(|call| call.course.outcome == outcome).count();
            list.count(&format!("{}_calls", outcome.name()), count, "calls", calls.whole);
        }
        list.count("partial_calls", self.partial_calls, "calls", calls.whole + self.partial_calls);
        list.ratio("asr", calls);
        list.ratio("ner", self.effectiveness());
        list.delays("ringing_delay", &self.ringing_delay());
        list.delays("answer_delay", &self.answer_delay());
        list.delays("talk_time", &self.talk_time());
        list.count("dropped_calls", self.dropped().part, "calls", calls.part);
        list.ratio("drop_ratio", self.dropped());
        list.ratio("registration_success", self.success(Kind::Registration));
        list.ratio("inadequately_handled", self.inadequate(limit));
        let Ratio { part: failures, whole: responses } = self.failure_responses();
        for class in 2..=6 {
            let count = self.codes.range(class * 100..(class + 1) * 100).map(|(_, code)| code.responses).sum();
            list.count(&format!("responses_{class}xx"), count, "responses", responses);
        }
        list.count("failure_responses", failures, "responses", responses);
        let mos = Spread::of(self.mos.iter().copied());
        for percent in MOS_PERCENTILES {
            list.add(&format!("mos_p{percent}"), mos.percentile(percent.into()), "MOS", mos.len());
        }
        for (timing, name, _) in Timing::ALL {
            list.delays(&name.to_lowercase(), &self.timing(timing));
        }
        for (kind, tally) in &self.requests {
            let name = identifier(&format!("{} {}", kind.protocol.name(), model.text(kind.label)));
            list.ratio(&format!("{name}_success"), tally.success());
            list.delays(&format!("{name}_delay"), &Spread::of_spans(tally.delays.iter().copied()));
        }
        list.0
    }
}

impl List {
    fn add(&mut self, name: &str, value: Option<f64>, unit: &'static str, samples: usize) {
        self.0.push(Indicator { name: name.to_owned(), value, unit, samples });
    }

    fn count(&mut self, name: &str, count: usize, unit: &'static str, samples: usize) {
        self.add(name, Some(count as f64), unit, samples);
    }

    fn ratio(&mut self, name: &str, ratio: Ratio) {
        self.add(name, ratio.percent(), "%", ratio.whole);
    }

    fn delays(&mut self, name: &str, spread: &Spread) {
        for percent in PERCENTILES {
            self.add(&format!("{name}_p{percent}"), spread.percentile(percent.into()), "s", spread.len());
        }
    }
}

/// `gtpv2_create_session_request`
fn identifier(words: &str) -> String {
    let parts = words.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("_").to_lowercase()
}
