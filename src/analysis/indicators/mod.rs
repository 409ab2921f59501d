//! How the network did: ratios, delays and failures over many calls.

mod attempt;
mod benchmark;
mod exchanges;
mod list;
mod spread;

pub use attempt::Attempt;
pub use benchmark::Timing;
pub use exchanges::{Code, RequestKind, Tally};
pub use list::Indicator;
pub use spread::{Bins, Spread, median};

use std::collections::BTreeMap;
use std::io;

use super::tree::{once_end_to_end, transactions};
use crate::base::time::{Span, Timestamp};
use crate::model::Model;
use crate::protocol::Kind;
use crate::record::{CallId, NodeId, Outcome};
use exchanges::Exchanges;

/// Our own choice, not a standard's.
pub const DEFAULT_SLOW_LIMIT_MS: u32 = 5000;

/// What was measured on a set of calls. Each call counts once, however many legs it has.
pub struct Measures {
    /// Conversations of every kind whose opening is in the capture, by start time.
    pub attempts: Vec<Attempt>,
    /// Calls that began before the capture, and so are no attempts.
    pub partial_calls: usize,
    /// From the first message of the calls to the last.
    pub period: Option<(Timestamp, Timestamp)>,
    /// That of each call's worst stream.
    pub mos: Vec<f64>,
    pub timings: BTreeMap<Timing, Vec<(Span, CallId)>>,
    /// Final SIP responses, each once from end to end.
    pub codes: BTreeMap<u16, Code>,
    /// By protocol, the commonest first. A request counts once from end to end.
    pub requests: Vec<(RequestKind, Tally)>,
    /// The requests that each node received, the busiest first.
    pub nodes: Vec<(NodeId, Vec<(RequestKind, Tally)>)>,
}

/// So many of so many.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ratio {
    pub part: usize,
    pub whole: usize,
}

impl Measures {
    /// Fails if the capture can no longer be read.
    pub fn of(model: &Model, calls: &[CallId]) -> io::Result<Measures> {
        let (mut attempts, mut timings, mut exchanges) =
            (Vec::new(), BTreeMap::<_, Vec<_>>::new(), Exchanges::default());
        for &call in calls {
            let legs: Vec<_> = model.records_of(call).map(|record| (record, transactions(model, record))).collect();
            let once = once_end_to_end(model, call, false);
            attempts.extend(Attempt::of(model, call, &once)?);
            benchmark::measure(model, call, &legs, |timing, span| {
                timings.entry(timing).or_default().push((span, call))
            });
            exchanges.add(model, &legs, once);
        }
        let courses = || calls.iter().map(|&call| &model.call(call).course);
        let (codes, requests, nodes) = exchanges.finish(model);
        Ok(Measures {
            attempts,
            partial_calls: courses()
                .filter(|course| (course.kind, course.outcome) == (Kind::Call, Outcome::Partial))
                .count(),
            period: courses().map(|course| course.start).min().zip(courses().map(|course| course.end).max()),
            // Rounded as the filter's field is, so that a bar and its filter hold the same calls.
            mos: calls
                .iter()
                .filter_map(|&call| model.media.worst_mos(call))
                .map(|mos| (mos * 1e3).round() / 1e3)
                .collect(),
            timings,
            codes,
            requests,
            nodes,
        })
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Attempt> + Clone {
        self.attempts.iter().filter(move |attempt| attempt.course.kind == kind)
    }

    pub fn attempts_per_second(&self) -> Option<f64> {
        let (start, end) = self.period.filter(|(start, end)| end > start)?;
        Some(self.of_kind(Kind::Call).count() as f64 / (end - start).seconds())
    }

    /// The answer ratio of calls, and the like for other kinds.
    pub fn success(&self, kind: Kind) -> Ratio {
        Ratio::of(self.of_kind(kind), |attempt| attempt.course.outcome.is_success())
    }

    pub fn effectiveness(&self) -> Ratio {
        Ratio::of(self.of_kind(Kind::Call), |attempt| attempt.is_delivered)
    }

    /// Of the calls that were answered.
    pub fn dropped(&self) -> Ratio {
        Ratio::of(self.of_kind(Kind::Call).filter(|call| call.course.outcome.is_success()), |call| call.is_dropped)
    }

    /// Of calls, registrations and instant messages together.
    pub fn inadequate(&self, limit: Span) -> Ratio {
        Ratio::of(self.attempts.iter().filter(|attempt| attempt.is_judged()), |attempt| attempt.is_inadequate(limit))
    }

    pub fn ringing_delay(&self) -> Spread {
        Spread::of_spans(self.of_kind(Kind::Call).filter_map(|call| call.ringing))
    }

    pub fn answer_delay(&self) -> Spread {
        Spread::of_spans(self.of_kind(Kind::Call).filter_map(|call| call.course.setup()))
    }

    pub fn talk_time(&self) -> Spread {
        Spread::of_spans(self.of_kind(Kind::Call).filter_map(|call| call.course.talk()))
    }

    pub fn timing(&self, timing: Timing) -> Spread {
        Spread::of_spans(self.timings.get(&timing).into_iter().flatten().map(|(span, _)| *span))
    }

    /// Of the final SIP responses.
    pub fn failure_responses(&self) -> Ratio {
        let sum = |count: fn(&Code) -> usize| self.codes.values().map(count).sum();
        Ratio { part: sum(|code| code.failures), whole: sum(|code| code.responses) }
    }
}

impl Ratio {
    fn of<'a>(all: impl Iterator<Item = &'a Attempt> + Clone, test: impl Fn(&Attempt) -> bool) -> Ratio {
        Ratio { part: all.clone().filter(|attempt| test(attempt)).count(), whole: all.count() }
    }

    pub fn percent(self) -> Option<f64> {
        (self.whole > 0).then(|| 100.0 * self.part as f64 / self.whole as f64)
    }
}

#[cfg(test)]
mod tests;
