//! Thousands of interleaved calls whose truth is known.

use std::time::Instant;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::base::HashMap;
use crate::base::time::{Span, Timestamp};
use crate::testing::START_SECONDS;

/// The capture, and the call that each record belongs to, by the microsecond of its start.
fn traffic(calls: usize) -> (Capture, HashMap<i64, usize>) {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[5; 32]);
    let mut below = |limit: f64| f64::from(rng.next_u32()) / f64::from(u32::MAX) * limit;
    let (mut network, mut truth) = (Network::default(), HashMap::default());
    // When each circuit and port is free again. The lowest free one is taken, so all are used again at once.
    let mut busy_until: Vec<f64> = Vec::new();
    let mut earlier: Vec<Leg> = Vec::new();
    for call in 0..calls {
        let start = 1.0 + call as f64 * 0.05 + below(0.04);
        let [caller, called] = [202, 303].map(|area| format!("+1{area}{:07}", below(1e7) as u32));
        let talk = (below(1.0) < 0.8).then(|| 2.0 + below(40.0));
        let mut leg = Leg { ring: 0.5 + below(4.0), talk, ..Leg::at(start, &caller, &called) };
        match below(1.0) {
            ..0.2 => leg.called = BOB.to_owned(),
            ..0.3 if call >= 60 => {
                // Seven kinds of call take turns, so this is one of the same kind.
                let same = &earlier[call - 7 * (1 + below(7.0) as usize)];
                leg = leg.between(&same.caller, &same.called);
            }
            _ => {}
        }
        earlier.push(leg.clone());
        let free = busy_until.iter().position(|&until| until < start).unwrap_or(busy_until.len());
        busy_until.resize(busy_until.len().max(free + 1), 0.0);
        busy_until[free] = leg.end() + 0.01;
        let (circuit, port) = (free as u16, 4000 + 2 * free as u16);
        let mut known = |mut leg: Leg| {
            let micros = (((leg.start * 1e6) as i64)..).find(|micros| !truth.contains_key(micros)).unwrap();
            truth.insert(micros, call);
            leg.start = micros as f64 / 1e6;
            leg
        };
        let (first, next, last) = (known(leg.clone()), known(leg.after(0.005 + below(0.02))), 0.03 + below(0.02));
        let national = |leg: Leg| leg.between(&leg.caller.replace("+1", "0"), &leg.called.replace("+1", "0"));
        let (own_id, stuck_id) = (format!("P-Charging-Vector:icid-value={call}"), "P-Charging-Vector:icid-value=stuck");
        match call % 7 {
            0 | 1 | 3 | 6 if below(1.0) < 0.08 => {
                network.sip("a>b", &Leg { ring: 0.01, talk: None, ..first }, stuck_id, None)
            }
            0 => network.sip("a>b", &first, &own_id, None).sip("b>c", &next.between("7001", "7002"), &own_id, None),
            1 => network.sip("a>b", &first, stuck_id, None).sip("b>c", &national(next), stuck_id, None),
            2 => network.isup([1, 2], circuit, &first).isup([2, 3], circuit, &national(next)),
            3 => network.sip("d>e", &first, "", None).isup([4, 5], circuit, &national(next)),
            4 => network.isup([1, 2], circuit, &first).megaco(50, "ds/1", [port, 9], &next).sip(
                "e>d",
                &known(leg.after(last)),
                "",
                Some(port),
            ),
            5 => {
                let routed = format!("+1404{:07}", below(1e7) as u32);
                network.isup([1, 2], circuit, &first).cap([2, 9], &next, call as u16, Some(&routed));
                network.isup([2, 3], circuit, &known(leg.after(last)).between(&leg.caller, &routed))
            }
            _ => network.sip("f>g", &first, stuck_id, Some(port)).sip(
                "g>h",
                &next.between("7001", "7002"),
                "",
                Some(port),
            ),
        };
    }
    (network.capture(), truth)
}

#[test]
fn no_join_is_false_and_hardly_any_is_missed_in_any_order_of_the_rules() {
    let (capture, truth) = traffic(3000);
    let correlator = correlator(&capture);
    let model = correlator.correlate(&Setup::built_in()).unwrap().model;
    let zero = Timestamp::from_nanos(0) + Span::from_secs(START_SECONDS as i64);
    let true_call =
        |record: &crate::record::Record| truth[&(((record.course.start - zero).seconds() * 1e6).round() as i64)];
    for call in &model.calls {
        let parts: Vec<usize> = call.records.iter().map(|&record| true_call(model.record(record))).collect();
        assert!(parts.iter().all(|&part| part == parts[0]), "calls {parts:?} were welded");
    }
    let (needed, made) = (model.records.len() - 3000, model.records.len() - model.calls.len());
    assert!(needed > 3000 && made * 100 >= needed * 99, "{made} of {needed} joins");

    let links = |model: &Model| -> Vec<_> {
        model.joins.links().map(|link| (link.left, link.right, model.joins.rule_name(link.rule).to_owned())).collect()
    };
    let mut setup = Setup::built_in();
    for turn in [7, 19, 30] {
        setup.rules.reverse();
        setup.rules.rotate_left(turn);
        assert!(links(&correlator.correlate(&setup).unwrap().model) == links(&model));
    }
}

/// `cargo test --release --no-default-features -- --ignored --nocapture time_to_join_anew`
#[test]
#[ignore = "a measurement"]
fn time_to_join_anew() {
    let mut medians = Vec::new();
    for records in [100_000, 1_000_000] {
        let mut capture = Capture::default();
        for call in 0..records / 2 {
            // Half of the calls are joined by their charging id, and half by their numbers.
            let id = if call % 2 == 0 { format!("P-Charging-Vector:icid-value={call}") } else { String::new() };
            for (leg, hop) in ["a>b", "b>c"].into_iter().enumerate() {
                let line =
                    format!("{hop} INVITE 1 id={call}.{leg} caller=+1202{call:07} called=+1303{:07} {id}", call % 1000);
                let [src, dst] = [1, 2].map(|end| format!("192.0.2.{}:5060", leg + end));
                capture.at_ms((call * 10 + leg * 2) as f64).udp(
                    &src,
                    &dst,
                    crate::testing::message(&line, "").as_bytes(),
                );
            }
        }
        let (correlator, mut setup) = (correlator(&capture), Setup::built_in());
        correlator.correlate(&setup).unwrap();
        let edited = setup.rules.iter().position(|rule| rule.name == "Back-to-back agent: numbers").unwrap();
        let edit = |step: i64| {
            setup.rules[edited].window = Some(Span::from_millis(2000 + step));
            let began = Instant::now();
            assert_eq!(correlator.correlate(&setup).unwrap().model.calls.len(), records / 2);
            began.elapsed()
        };
        let mut times: Vec<_> = (1..=11).map(edit).collect();
        times.sort();
        println!("{records} records: {:.1?} after an edit (least {:.1?})", times[5], times[0]);
        medians.push(times[5].as_secs_f64());
    }
    println!("ten times as many take {:.1} times as long", medians[1] / medians[0]);
}
