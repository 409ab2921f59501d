//! What the overview's charts hold.

use std::collections::BTreeMap;

use super::Behind;
use super::bars::{Bar, Bars};
use crate::analysis::indicators::{Attempt, Measures, Spread};
use crate::base::time::{Span, Timestamp};
use crate::base::units::{count, grouped};
use crate::draw::{Clock, Mood, Quality};
use crate::protocol::Kind;
use crate::record::Outcome;

const MOST_PERIODS: i64 = 48;
const PERIODS: [(i64, &str); 14] = [
    (1, "second"),
    (2, "2 s"),
    (5, "5 s"),
    (10, "10 s"),
    (30, "30 s"),
    (60, "minute"),
    (120, "2 min"),
    (300, "5 min"),
    (900, "15 min"),
    (1800, "30 min"),
    (3600, "hour"),
    (10_800, "3 h"),
    (21_600, "6 h"),
    (DAY, "day"),
];
const DAY: i64 = 86_400;
const MOS_STEP: f64 = 0.25;

pub fn of(measures: &Measures, clock: &Clock) -> Vec<Bars> {
    let has_calls = measures.of_kind(Kind::Call).next().is_some();
    let all = [over_time(measures, has_calls, clock), codes(measures), set_up(measures), mos(measures)];
    // A capture of the core network alone is not told at length what it lacks.
    all.into_iter().filter(|chart| has_calls || !chart.bars.is_empty()).collect()
}

fn over_time(measures: &Measures, has_calls: bool, clock: &Clock) -> Bars {
    let is_counted = |attempt: &&Attempt| !has_calls || attempt.course.kind == Kind::Call;
    let (title, kind) = if has_calls { ("Call attempts", "kind == call && ") } else { ("Attempts", "") };
    let second = |attempt: &Attempt| (attempt.course.start - Timestamp::default()).seconds().floor() as i64;
    let seconds = || measures.attempts.iter().filter(is_counted).map(second);
    let Some((first, last)) = seconds().min().zip(seconds().max()) else { return Bars::default() };
    let days = (last - first) / (DAY * (MOST_PERIODS - 1)) + 1;
    let known = PERIODS.iter().find(|(period, _)| (last - first) / period < MOST_PERIODS);
    let (period, name) =
        known.map_or((days * DAY, format!("{days} days")), |&(period, name)| (period, name.to_owned()));
    let start = first - first.rem_euclid(period);
    let mut counts = vec![[0; 2]; ((last - start) / period + 1) as usize];
    for attempt in measures.attempts.iter().filter(is_counted) {
        let [all, failed] = &mut counts[((second(attempt) - start) / period) as usize];
        (*all, *failed) = (*all + 1, *failed + usize::from(attempt.course.outcome == Outcome::Failed));
    }
    let pattern = match period {
        ..60 => "%H:%M:%S",
        60..3600 => "%H:%M",
        3600..DAY => "%b %d %H:%M",
        _ => "%Y-%m-%d",
    };
    let bar = |(place, [all, failed]): (usize, [usize; 2])| {
        let [from, to] =
            [0, 1].map(|edge| Timestamp::default() + Span::from_secs(start + (place as i64 + edge) * period));
        let [since, until] = [from, to].map(|time| time.format(&jiff::tz::TimeZone::UTC, "%Y-%m-%d %H:%M:%S"));
        let label = from.format(&clock.zone, pattern);
        Bar {
            words: format!("{label}: {}, {} failed", count(all, "attempt"), grouped(failed)),
            behind: Behind::Filter(format!("{kind}start >= \"{since}\" && start < \"{until}\" && outcome != partial")),
            label,
            count: all,
            bad: failed,
        }
    };
    let (note, bars) =
        (format!("each {name}, failures at the foot"), counts.into_iter().enumerate().map(bar).collect());
    Bars { title: title.to_owned(), note, bars, ..Bars::default() }
}

fn codes(measures: &Measures) -> Bars {
    if measures.codes.is_empty() {
        return results(measures);
    }
    let bars = measures.codes.iter().map(|(code, counts)| Bar {
        label: code.to_string(),
        count: counts.responses,
        bad: counts.failures,
        words: format!("{code}: {}, {}", count(counts.responses, "response"), count(counts.failures, "failure")),
        behind: Behind::Filter(format!("sip.status == {code}")),
    });
    Bars {
        title: "Final responses".to_owned(),
        note: count(measures.failure_responses().part, "failure"),
        bars: bars.collect(),
        are_named: true,
        ..Bars::default()
    }
}

/// With no SIP: the causes and result codes that decided the attempts.
fn results(measures: &Measures) -> Bars {
    let mut counts = BTreeMap::<u32, [usize; 2]>::new();
    for course in measures.attempts.iter().map(|attempt| &attempt.course) {
        if let Some([all, failed]) = course.status().map(|code| counts.entry(code).or_default()) {
            (*all, *failed) = (*all + 1, *failed + usize::from(course.outcome == Outcome::Failed));
        }
    }
    let bars = counts.into_iter().map(|(code, [all, failed])| Bar {
        label: code.to_string(),
        count: all,
        bad: failed,
        words: format!("{code}: {}, {} failed", count(all, "attempt"), grouped(failed)),
        behind: Behind::Filter(format!("status == {code}")),
    });
    let (title, instead) = ("Causes and results".to_owned(), "No attempt ended with a code");
    Bars { title, bars: bars.collect(), are_named: true, instead, ..Bars::default() }
}

fn set_up(measures: &Measures) -> Bars {
    let delays: Vec<Span> = measures.of_kind(Kind::Call).filter_map(|call| call.course.setup()).collect();
    let bars = Bars::of_delays("Set-up delay", &delays, "call", |bin| {
        let below = bin.to.map(|to| format!(" && setup < {to}")).unwrap_or_default();
        Behind::Filter(format!("kind == call && setup >= {}{below}", bin.from))
    });
    Bars { instead: "No call was answered", ..bars }
}

fn mos(measures: &Measures) -> Bars {
    let bar = |step: usize| {
        let (from, to) = (1.0 + step as f64 * MOS_STEP, 1.0 + (step + 1) as f64 * MOS_STEP);
        let calls = measures.mos.iter().filter(|mos| (from..to).contains(*mos)).count();
        Bar {
            label: from.to_string(),
            count: calls,
            bad: if Quality::of(from, false).mood == Mood::Bad { calls } else { 0 },
            words: format!("{from} to {to}: {}", count(calls, "call")),
            behind: Behind::Filter(format!("mos >= {from} && mos < {to}")),
        }
    };
    let median = Spread::of(measures.mos.iter().copied()).percentile(50.0);
    Bars {
        title: "MOS".to_owned(),
        note: median.map(|median| format!("median {median:.1} · each call's worst stream")).unwrap_or_default(),
        bars: median.iter().flat_map(|_| 0..(4.0 / MOS_STEP) as usize).map(bar).collect(),
        are_named: false,
        instead: "No call has audio in the capture",
    }
}
