//! What helps to find a rule: examples, effect, gaps, near misses and suggestions.

use super::*;
use crate::base::time::Span;

/// Four calls of two legs each that no built-in rule joins. `header` gives each leg's further header.
fn pairs_of_legs(header: impl Fn(usize, bool) -> String) -> Correlator {
    let mut network = Network::default();
    for call in 0..4 {
        let leg = Leg::at(call as f64 * 10.0, ALICE, &format!("+1202555014{}", call % 2));
        network.sip("a>b", &leg, &header(call, false), None);
        let onward = Leg::at(leg.start + 3.0, CAROL, &leg.called[8..]);
        network.sip("b>c", &onward, &header(call, true), None);
    }
    correlator(&network.capture())
}

fn by_number(window: f64, digits: u8) -> Setup {
    sip_rule(&format!(
        "window_s = {window}\npairs = [{{ left = 'called', right = 'called', match = 'suffix', digits = {digits} }}]"
    ))
}

#[test]
fn the_best_suggestion_pairs_off_the_whole_capture() {
    type Header<'a> = &'a dyn Fn(usize, bool) -> String;
    let id = |call: usize| format!("{:x}", 0x1234_5678_9abc_u64 * (call as u64 * 77 + 3));
    let cases: [(Header<'_>, &str); 6] = [
        (&|call, _| format!("X-Trace:{} X-Site:london-0001", id(call)), "sip.header.x-trace"),
        (&|call, is_onward| format!("X-Info:side={is_onward};ref={}", id(call)), "x-info"),
        (
            &|call, is_onward| {
                if is_onward { format!("X-B:B2B.{}.{call}", id(call)) } else { format!("X-A:{}", id(call)) }
            },
            "part of sip.header.x-a and sip.header.x-b",
        ),
        (&|call, is_onward| format!("X-Id:{}{is_onward}", id(call)), "sip.header.x-id, first"),
        (&|call, is_onward| format!("X-Id:{}{}", u8::from(is_onward), id(call)), "part of sip.header.x-id"),
        (&|_, _| String::new(), "sip.called, last 4 digits"),
    ];
    for (header, expected) in cases {
        let correlator = pairs_of_legs(header);
        let best = correlator.suggest([1, 0].map(RecordId::at)).unwrap().remove(0);
        assert!(best.rule.pairs[0].title().contains(expected), "{} for {expected}", best.rule.pairs[0].title());
        assert_eq!((best.paired, best.tangled), (8, 0));
        let setup = Setup { rules: vec![best.rule], ..Setup::default() };
        assert_eq!(calls(&correlator.correlate(&setup).unwrap().model), "1+2 3+4 5+6 7+8");
    }
}

#[test]
fn gaps_tell_the_nearest_from_the_others() {
    let gaps = pairs_of_legs(|_, _| String::new()).gaps(&by_number(1.0, 4).rules[0]).unwrap();
    assert_eq!((gaps.nearest, gaps.others.iter().min()), (vec![Span::from_secs(3); 4], Some(&Span::from_secs(17))));
}

#[test]
fn a_near_miss_names_the_one_demand_that_failed() {
    let correlator = pairs_of_legs(|_, _| String::new());
    for (setup, what, findings) in [
        (by_number(1.0, 4), "start within 1 s", "3 s apart"),
        (by_number(4.0, 7), "called, last 7 digits", "+12025550140 and 0140"),
    ] {
        let model = correlator.correlate(&setup).unwrap().model;
        let misses = correlator.near_misses(&setup.rules[0], &model).unwrap();
        let miss = misses.iter().find(|miss| miss.records == [0, 1].map(RecordId::at)).unwrap();
        assert_eq!((&*miss.failed.what, &*miss.failed.findings()), (what, findings));
    }
}

#[test]
fn the_effect_lists_what_merges_and_what_splits() {
    let correlator = pairs_of_legs(|_, _| String::new());
    let joined = correlator.correlate(&by_number(4.0, 4)).unwrap().model;
    let (there, back) =
        (Effect::between(correlator.model(), &joined, 1), Effect::between(&joined, correlator.model(), 1));
    assert_eq!(
        (there.calls_before, there.calls_after, there.merged.len(), there.alone, &there.links[..]),
        (8, 4, 4, 0, &[4][..])
    );
    assert_eq!((back.split, back.merged.len(), back.alone), (there.merged, 0, 8));
}

#[test]
fn a_survey_counts_the_records_that_have_a_field() {
    let correlator =
        pairs_of_legs(|call, is_onward| if is_onward { format!("X-Own:{}", call / 2) } else { String::new() });
    let survey = correlator.survey(ProtocolId::default()).unwrap();
    let own = survey.fields.iter().find(|field| field.name == "sip.header.x-own").unwrap();
    assert_eq!((own.having, survey.records, &own.examples[..]), (4, 8, &["0", "1"].map(str::to_owned)[..]));
}
