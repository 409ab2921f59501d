//! What must not weld calls together.

use super::*;

const STUCK: &str = "P-Charging-Vector:icid-value=stuck";

#[test]
fn a_charging_id_that_never_changes_joins_nothing() {
    let scripts = [
        vec![("a>b", Leg::at(1.0, ALICE, BOB)), ("a>b", Leg::at(2.0, CAROL, BOB))],
        vec![("a>b", Leg::at(1.0, ALICE, BOB)), ("a>b", Leg::at(5.0, ALICE, BOB))],
        vec![("a>b", Leg::at(1.0, ALICE, BOB)), ("b>a", Leg::at(100.0, BOB, ALICE))],
        vec![("a>b", Leg::at(1.0, ALICE, BOB)), ("c>b", Leg::at(1.5, CAROL, BOB))],
    ];
    for legs in scripts {
        let mut network = Network::default();
        legs.iter().for_each(|(hop, leg)| _ = network.sip(hop, leg, STUCK, None));
        let capture = network.capture();
        assert_eq!((&*built_in(&capture).0, reasons(&capture, &Setup::built_in())), ("1 2", vec![Reason::Stuck]));
    }
}

#[test]
fn the_forks_of_one_call_share_its_charging_id() {
    let (call, mut network) = (Leg::at(1.0, ALICE, BOB), Network::default());
    network.sip("a>b", &call, STUCK, None).sip("b>c", &Leg { talk: None, ..call.after(0.01) }, STUCK, None);
    assert_eq!(built_in(&network.sip("b>c", &call.after(0.02), STUCK, None).capture()).0, "1+2+3");
}

#[test]
fn a_server_with_two_addresses_may_send_the_call_back() {
    let (call, mut network) = (Leg::at(1.0, ALICE, BOB), Network::default());
    network.sip("a>b", &call, STUCK, None).sip("b>c", &call.after(0.01), STUCK, None);
    let (calls, links) = built_in(&network.sip("d>b", &call.after(0.02), STUCK, None).capture());
    assert!(calls == "1+2+3" && links.iter().all(|rule| rule == "Charging id"), "{calls} {links:?}");
}

#[test]
fn more_than_64_records_that_agree_are_reported() {
    let many = |records: usize| {
        script(&(0..records).map(|id| format!("a>b INVITE 1 id={id} X-Trace:same\n")).collect::<String>())
    };
    let pair = "pairs = [{ left = 'sip.header.x-trace', right = 'sip.header.X-Trace' }]";
    let calls = |records, settings: &str| {
        let Correlation { model, refusals } =
            correlator(&many(records)).correlate(&sip_rule(&format!("{settings}\n{pair}"))).unwrap();
        (model.calls.len(), warnings(&refusals, &model).concat())
    };
    assert_eq!(calls(64, ""), (1, String::new()));
    // In a narrow window few agree at once, but they would chain.
    for (records, settings) in [(65, ""), (65, "ordered = true"), (700, ""), (700, "window_s = 0.02")] {
        let (calls, warning) = calls(records, settings);
        assert_eq!(calls, records);
        assert!(warning.contains(&format!("did not join {records} records, because more than 64")), "{warning}");
    }
}

#[test]
fn a_popular_number_is_no_crowd() {
    let mut network = Network::default();
    for call in 0..300 {
        let leg = Leg::at(1.0 + f64::from(call) * 0.001, &format!("1202555{call:04}"), BOB);
        network.sip("a>b", &leg, "", None).isup([1, 2], call, &leg.after(0.2));
    }
    let Correlation { model, refusals } = correlator(&network.capture()).correlate(&Setup::built_in()).unwrap();
    assert!(model.calls.iter().all(|call| call.records.len() == 2));
    assert_eq!(refusals, []);
}

#[test]
fn of_two_equally_good_candidates_neither_is_joined() {
    let (call, mut network) = (Leg::at(1.0, ALICE, BOB), Network::default());
    network.sip("a>b", &call, "", None).sip("a>b", &call.after(0.01), "", None);
    let capture = network.isup([1, 2], 7, &call.after(0.1)).capture();
    assert_eq!((&*built_in(&capture).0, reasons(&capture, &Setup::built_in())), ("1 2 3", vec![Reason::Tie]));
}

#[test]
fn a_guess_does_not_join_two_calls_on_one_hop() {
    let capture = script("a>b INVITE 1 id=1 | a>b INVITE 1 id=2");
    let guess = sip_rule("certain = false\npairs = [{ left = 'caller', right = 'caller' }]");
    assert_eq!((&*joined(&capture, &guess), reasons(&capture, &guess)), ("1 2", vec![Reason::SameHop]));
}

#[test]
fn a_users_rule_does_not_weld_calls_through_a_registration() {
    let capture =
        script("a>b REGISTER 1 id=r | a>b INVITE 1 id=1 | a>b INVITE 1 id=2 wait=60000 | a>b REGISTER 2 id=r");
    let rule = sip_rule(
        "left_filter = 'kind == registration'\nright_filter = 'kind == call'\npairs = [{ left = 'caller', right = 'caller' }]",
    );
    let model = correlator(&capture).correlate(&rule).unwrap().model;
    assert_eq!((&*calls(&model), model.joins.context().len()), ("1 2 3", 2));
}

#[test]
fn a_parting_by_hand_cuts_every_chain_and_a_join_needs_no_rule() {
    let capture = script(
        "a>b INVITE 1 id=1 X-CID:x | b>c INVITE 1 id=2 X-CID:x | c>d INVITE 1 id=3 X-CID:x wait=50 | e>f INVITE 1 id=4 called=7",
    );
    let (model, mut setup) = (capture.model(), Setup::built_in());
    let pair = |a, b| [a, b].map(|record| Anchor::of(&model, RecordId::at(record)).unwrap());
    assert_eq!(joined(&capture, &setup), "1+2+3 4");
    setup.by_hand.set(pair(0, 2), false);
    assert_eq!(joined(&capture, &setup), "1+2 3 4");
    setup.by_hand.set(pair(3, 2), true);
    assert_eq!(joined(&capture, &setup), "1+2 3+4");
    setup.by_hand.set(pair(2, 0), true);
    assert_eq!(joined(&capture, &setup), "1+2+3+4");
}
