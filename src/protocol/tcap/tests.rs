use super::*;
use crate::testing::ss7::{ber, bytes_of, isup_number, packed, records, survives_damage, unitdata, values};
use crate::testing::{Capture, labels};

const CAP_2: [u8; 7] = [4, 0, 0, 1, 0, 50, 1];
const MAP_ROUTING: [u8; 7] = [4, 0, 0, 1, 0, 5, 3];
const INAP: [u8; 7] = [4, 0, 1, 1, 1, 0, 0];

fn begin(id: u8, context: Option<[u8; 7]>, component: &[u8]) -> Vec<u8> {
    let dialogue = context.map(|context| {
        let request = ber(0x60, &[&ber(0xa1, &[&ber(0x06, &[&context])])]);
        ber(0x6b, &[&ber(0x28, &[&[6, 7, 0, 0x11, 0x86, 5, 1, 1, 1], &ber(0xa0, &[&request])])])
    });
    ber(0x62, &[&[0x48, 1, id], &dialogue.unwrap_or_default(), &ber(0x6c, &[component])])
}

fn go_on(own: u8, peers: u8, component: &[u8]) -> Vec<u8> {
    ber(0x65, &[&[0x48, 1, own, 0x49, 1, peers], &ber(0x6c, &[component])])
}

fn end(id: u8, component: &[u8]) -> Vec<u8> {
    ber(0x64, &[&[0x49, 1, id], &if component.is_empty() { Vec::new() } else { ber(0x6c, &[component]) }])
}

fn invoke(code: u8, argument: &[u8]) -> Vec<u8> {
    ber(0xa1, &[&[2, 1, 1, 2, 1, code], argument])
}

fn address(tag: u16, digits: &str) -> Vec<u8> {
    ber(tag, &[&[0x91], &packed(digits, 15)])
}

fn initial_dp() -> Vec<u8> {
    let (calling, imsi) = (ber(0x83, &[&isup_number("12025550101")]), ber(0x9f32, &[&packed("001010000000001", 15)]));
    let reference = ber(0x9f36, &[&[0xab, 0xcd]]);
    invoke(0, &ber(0x30, &[&[0x80, 1, 5], &calling, &imsi, &reference, &address(0x9f38, "12025550142")]))
}

fn send_routing_info() -> Vec<u8> {
    invoke(22, &ber(0x30, &[&address(0x80, "12025550142"), &[0x83, 1, 0], &address(0x86, "12025550100")]))
}

/// Each message with its sender, point code 1 or 2. Both ends have the same subsystem number.
fn dialogue(subsystem: u8, messages: &[(u32, Vec<u8>)]) -> Capture {
    let mut capture = Capture::default();
    for (src, message) in messages {
        capture.m3ua(*src, 3 - src, 3, &unitdata(subsystem, subsystem, message));
    }
    capture
}

fn translated_call(subsystem: u8) -> Capture {
    let connect = invoke(20, &ber(0x30, &[&ber(0xa0, &[&ber(0x04, &[&isup_number("12025550177")])])]));
    let messages = [
        (1, begin(1, Some(CAP_2), &initial_dp())),
        (2, go_on(9, 1, &connect)),
        (2, go_on(9, 1, &invoke(55, &[]))),
        (1, go_on(1, 9, &[0xa2, 3, 2, 1, 1])),
        (1, end(9, &[])),
    ];
    dialogue(subsystem, &messages)
}

#[test]
fn a_dialogue_stays_cap_on_any_subsystem_even_where_a_message_does_not_show_it() {
    for subsystem in [146, 200, 8] {
        let model = translated_call(subsystem).model();
        assert_eq!(records(&model), ["cap other 01: succeeded, 5 closed"]);
        assert_eq!(labels(&model), ["IDP", "CON", "AT", "Result", "End"]);
        let hidden: Vec<bool> = model.order.iter().map(|&id| model.message(id).summary.keep_alive).collect();
        assert_eq!(hidden, [false, false, true, true, false]);
    }
}

#[test]
fn cap_gives_the_fields_that_join_it_to_a_call() {
    let columns = translated_call(146).columns();
    for (field, expected) in [
        ("cap.caller", "12025550101"),
        ("cap.called", "12025550142"),
        ("cap.destination", "12025550177"),
        ("cap.imsi", "001010000000001"),
        ("cap.call_reference", "abcd"),
        ("cap.context", "0.4.0.0.1.0.50.1"),
    ] {
        assert_eq!(values(&columns, field), [expected], "{field}");
    }
    assert_eq!(bytes_of(&columns.model, 0, "cap.call_reference"), [0x9f, 0x36, 2, 0xab, 0xcd]);
}

#[test]
fn one_code_is_told_apart_by_its_argument_and_the_context_overrules_that() {
    let release = invoke(22, &[4, 2, 0x80, 0x95]);
    let messages =
        [(2, end(1, &release)), (1, begin(2, None, &send_routing_info())), (1, begin(3, Some(INAP), &initial_dp()))];
    assert_eq!(labels(&dialogue(8, &messages).model()), ["RC", "SRI", "Invoke 0"]);
    let refused = dialogue(200, &[(1, begin(1, None, &initial_dp())), (2, end(1, &release))]);
    assert_eq!(records(&refused.model()), ["cap other 01: failed 21, 2 closed"]);
}

fn routing() -> Capture {
    let numbers = ber(0xa3, &[&ber(0x89, &[&packed("001010000000001", 15)]), &address(0x04, "12025550199")]);
    let result = ber(0xa2, &[&[2, 1, 1], &ber(0x30, &[&[2, 1, 22], &numbers])]);
    let (ask, absent) = (begin(1, Some(MAP_ROUTING), &send_routing_info()), [0xa3, 6, 2, 1, 1, 2, 1, 27]);
    dialogue(6, &[(1, ask.clone()), (2, end(1, &result)), (1, ask), (2, end(1, &absent))])
}

#[test]
fn map_has_results_and_errors_and_may_use_an_id_again() {
    let columns = routing().columns();
    assert_eq!(records(&columns.model), ["map other 01: succeeded, 2 closed", "map other 01: failed 27, 2 closed"]);
    assert_eq!(labels(&columns.model), ["SRI", "SRI result", "SRI", "Error absentSubscriber"]);
    assert_eq!(
        [values(&columns, "map.called"), values(&columns, "map.roaming_number")],
        [["12025550142"], ["12025550199"]]
    );
}

#[test]
fn both_ends_may_use_the_same_id_for_different_dialogues() {
    let ask = begin(1, None, &send_routing_info());
    let model = dialogue(6, &[(1, ask.clone()), (2, ask), (2, end(1, &[]))]).model();
    assert_eq!(records(&model), ["map other 01: succeeded, 2 closed", "map other 01: unfinished, 1 open"]);
}

#[test]
fn a_trace_without_addresses_or_directions_is_threaded_by_its_ids() {
    let mut capture = Capture::default();
    for message in [begin(1, None, &send_routing_info()), end(1, &[])] {
        capture.sctp(
            "192.0.2.1:2905",
            "192.0.2.2:2905",
            3,
            &crate::testing::ss7::m3ua(0, 0, 3, &unitdata(6, 6, &message)),
        );
    }
    assert_eq!(records(&capture.model()), ["map other 01: succeeded, 2 closed"]);
}

#[test]
fn a_broken_message_shows_what_came_before_the_break() {
    let whole = begin(1, Some(CAP_2), &initial_dp());
    let broken = &whole[..whole.len() - 2];
    assert_eq!(CAP.gist(broken), "service 5 · from 12025550101 · IMSI 001010000000001");
    assert_eq!(CAP.problems(broken)[0].offset, whole.len() - 10);
}

#[test]
fn damage_does_no_harm() {
    survives_damage(&translated_call(146));
    survives_damage(&routing());
}
