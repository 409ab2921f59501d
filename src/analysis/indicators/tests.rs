use proptest::prelude::*;

use super::*;
use crate::testing::mobile::{avp, diameter, number};
use crate::testing::{Capture, script, seeded};

/// The value and the number of samples of each named indicator.
fn figures<const N: usize>(capture: &Capture, names: [&str; N]) -> [(Option<f64>, usize); N] {
    let model = capture.model();
    let calls: Vec<CallId> = (0..model.calls.len()).map(CallId::at).collect();
    let all = Measures::of(&model, &calls).unwrap().indicators(&model, Span::from_secs(2));
    names.map(|name| {
        let found = all.iter().find(|indicator| indicator.name == name).unwrap_or_else(|| panic!("no {name}"));
        (found.value.map(|value| (value * 1e3).round() / 1e3), found.samples)
    })
}

/// Each line is a call of its own.
fn calls(lines: &[&str]) -> Capture {
    let own = |(id, line): (usize, &&str)| line.split('|').map(|step| format!("{step} id={id}|")).collect::<String>();
    script(&lines.iter().enumerate().map(own).collect::<String>())
}

#[test]
fn ratios_count_calls_and_not_legs() {
    let capture = calls(&[
        "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 200 INVITE 1 | b>a 200 INVITE 1",
        "a>b INVITE 1 | b>a 486 INVITE 1",
        "a>b INVITE 1 | b>a 603 INVITE 1",
        "a>b INVITE 1 | a>b CANCEL 1 | b>a 200 CANCEL 1 | b>a 487 INVITE 1",
        "a>b INVITE 1 | b>a 180 INVITE 1 | b>a 408 INVITE 1",
        "a>b INVITE 1 | b>a 408 INVITE 1",
        "a>b INVITE 1 | b>a 503 INVITE 1",
        "a>b INVITE 1",
        "a>b BYE 5",
    ]);
    assert_eq!(
        figures(
            &capture,
            ["asr", "ner", "partial_calls", "responses_2xx", "failure_responses", "registration_success"]
        ),
        [(Some(12.5), 8), (Some(62.5), 8), (Some(1.0), 9), (Some(2.0), 8), (Some(5.0), 8), (None, 0)]
    );
}

#[test]
fn a_challenge_fails_only_if_it_is_never_met() {
    let capture = calls(&[
        "a>b REGISTER 1 | b>a 401 REGISTER 1 wait=20 | a>b REGISTER 2 | b>a 200 REGISTER 2 wait=40 | a>b REGISTER 3 | b>a 200 REGISTER 3",
        "c>b REGISTER 1 | b>c 401 REGISTER 1 | c>b REGISTER 2 | b>c 401 REGISTER 2",
    ]);
    assert_eq!(
        figures(
            &capture,
            ["registration_success", "responses_4xx", "failure_responses", "reg1_p50", "reg2_p50", "reg4_p50"]
        ),
        [(Some(50.0), 2), (Some(3.0), 5), (Some(2.0), 5), (Some(0.02), 2), (Some(0.05), 1), (Some(0.01), 1)]
    );
}

#[test]
fn delays_run_from_the_first_copy() {
    let capture = script(
        "a>b INVITE 1 | a>b INVITE 1 wait=490 | b>c INVITE 1 via=a1 wait=20 | c>b 183 INVITE 1 | b>a 183 INVITE 1
        c>b 180 INVITE 1 wait=40 | b>a 180 INVITE 1 | c>b 200 INVITE 1 wait=3980 | b>a 200 INVITE 1 | a>b ACK 1 | b>c ACK 1 via=a1
        a>b BYE 2 wait=9970 | b>c BYE 2 via=a2 | c>b 200 BYE 2 | b>a 200 BYE 2
        a>b MESSAGE 1 id=m | b>a 200 MESSAGE 1 id=m wait=60",
    );
    let names =
        ["ringing_delay_p50", "answer_delay_p50", "talk_time_p50", "ses1_p50", "ses2_p50", "rel1_p50", "pmm1_p50"];
    assert_eq!(figures(&capture, names), [0.61, 4.61, 10.0, 0.63, 0.53, 0.03, 0.07].map(|seconds| (Some(seconds), 1)));
}

#[test]
fn a_call_is_dropped_when_its_release_names_a_fault() {
    let ended = |how: &str| format!("a>b INVITE 1 | b>a 200 INVITE 1 | a>b ACK 1 | {how}");
    let ends = [
        "a>b BYE 2",
        "a>b BYE 2 Reason:Q.850;cause=16",
        "a>b BYE 2 Reason:RELEASE_CAUSE;cause=1",
        "a>b BYE 2 Reason:Q.850;cause=41",
        "b>a BYE 2 back Reason:SIP;cause=503",
        "a>b INVITE 2 to=t | b>a 481 INVITE 2",
    ]
    .map(ended);
    assert_eq!(figures(&calls(&ends.each_ref().map(String::as_str)), ["dropped_calls"]), [(Some(3.0), 6)]);
}

#[test]
fn inadequate_attempts_are_a_ratio_of_totals() {
    let capture = calls(&[
        "a>b INVITE 1 | b>a 180 INVITE 1 | b>a 200 INVITE 1 wait=9000",
        "a>b INVITE 1 | b>a 180 INVITE 1 wait=2500 | b>a 200 INVITE 1",
        "a>b INVITE 1 | b>a 200 INVITE 1",
        "a>b INVITE 1 | b>a 200 INVITE 1",
        "a>b REGISTER 1 | b>a 403 REGISTER 1",
    ]);
    assert_eq!(figures(&capture, ["inadequately_handled"]), [(Some(40.0), 5)]);
}

#[test]
fn a_diameter_request_succeeds_fails_or_gets_no_answer() {
    let mut capture = Capture::default();
    for (id, result) in [(1, Some(2001)), (2, Some(2001)), (3, Some(5001)), (4, None)] {
        let session = avp(263, format!("session;{id}"));
        capture.tcp(
            "192.0.2.1:4000",
            "192.0.2.2:3868",
            &diameter(0x80, 300, 16_777_216, id, std::slice::from_ref(&session)),
        );
        if let Some(result) = result {
            let answer = diameter(0, 300, 16_777_216, id, &[session, number(268, result)]);
            capture.wait_ms(u64::from(id) * 10).tcp("192.0.2.2:3868", "192.0.2.1:4000", &answer);
        }
    }
    assert_eq!(
        figures(&capture, ["diameter_uar_success", "diameter_uar_delay_p50"]),
        [(Some(50.0), 4), (Some(0.03), 3)]
    );
}

#[test]
fn a_call_on_a_circuit_is_judged_by_its_cause() {
    let (iam, anm) = (vec![0x01, 0, 0x20, 1, 10, 3, 2, 0, 3, 4, 0x10, 0x24], vec![0x09, 0]);
    let rel = |cause: u8| vec![0x0c, 2, 0, 2, 0x82, 0x80 | cause];
    let mut capture = Capture::default();
    for (circuit, replies) in
        [vec![anm.clone(), rel(16)], vec![anm, rel(41)], vec![rel(17)], vec![rel(34)]].iter().enumerate()
    {
        let on_circuit = |message: &[u8]| [&[circuit as u8, 0], message].concat();
        capture.m3ua(1, 2, 5, &on_circuit(&iam));
        replies.iter().for_each(|reply| _ = capture.m3ua(2, 1, 5, &on_circuit(reply)));
    }
    assert_eq!(
        figures(&capture, ["asr", "ner", "dropped_calls", "isup_iam_success"]),
        [(Some(50.0), 4), (Some(75.0), 4), (Some(1.0), 2), (Some(50.0), 4)]
    );
}

#[test]
fn one_straggler_does_not_squeeze_a_histogram() {
    let spans = (0..200).map(|step| Span::from_millis(100 + step)).chain([Span::from_secs(60)]);
    let bins = Bins::of(&Spread::of_spans(spans)).unwrap();
    assert_eq!(
        bins,
        Bins { start: Span::from_millis(100), width: Span::from_millis(10), len: 21, is_open_ended: true }
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_delay_lies_between_the_edges_of_its_bin(micros in prop::collection::vec((0..5000i64, 0..7u32), 1..300)) {
        let spans: Vec<Span> = micros.iter().map(|&(digits, power)| Span::from_seconds((digits * 10i64.pow(power)) as f64 / 1e6)).collect();
        let bins = Bins::of(&Spread::of_spans(spans.iter().copied())).unwrap();
        prop_assert!(bins.len <= 26);
        for span in spans {
            let place = bins.place_of(span);
            prop_assert!(bins.edge(place) <= span && bins.end_of(place).is_none_or(|end| span < end));
        }
    }
}
