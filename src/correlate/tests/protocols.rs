//! The built-in rules, on each pair of protocols.

use super::*;
use crate::draw::ladder::{Ladder, Options};
use crate::record::CallId;
use crate::testing::mobile::{CX, GX, RX, avp, number, tgpp};

const NATIONAL: &str = "02025550142";

fn call() -> Leg {
    Leg::at(1.0, ALICE, BOB)
}

/// A leg that has nothing but its headers in common with [`call`].
fn unlike() -> Leg {
    Leg { ring: 5.0, talk: Some(3.0), ..Leg::at(4.0, "7001", "7002") }
}

#[test]
fn sip_legs_that_name_each_other_are_certain() {
    let uuid = "Session-ID:ab30317f1a784dc48ff824d0d3715d86;remote=";
    for (first, second, rule) in [
        ("P-Charging-Vector:icid-value=7f;orig-ioi=example.com", "P-Charging-Vector:ICID-Value=\"7f\"", "Charging id"),
        (&format!("{uuid}0"), &format!("{uuid}47"), "Session-ID"),
        ("", "X-CID:leg1@example.com", "X-CID names a leg"),
        ("X-Call-ID:abc", "X-Call-ID:abc", "X-Call-ID is shared"),
        ("", "Replaces:leg1@example.com;to-tag=t;from-tag=f", "Replaces"),
        (
            "Route:<sip:as;lr>,<sip:odi-41@scscf;lr>",
            "Route:<sip:odi-41@scscf;lr>",
            "Route back from an application server",
        ),
    ] {
        assert_joins(
            &Network::default().sip("a>b", &call(), first, None).sip("b>c", &unlike(), second, None).capture(),
            "1+2",
            &[rule],
        );
    }
}

#[test]
fn ids_that_name_nothing_join_nothing() {
    for (first, second) in [
        (
            "P-Charging-Vector:icid-value=7f;orig-ioi=example.com",
            "P-Charging-Vector:icid-value=7f;orig-ioi=example.net",
        ),
        ("Session-ID:00000000000000000000000000000000", "Session-ID:00000000000000000000000000000000"),
        ("Route:<sip:scscf;lr>", "Route:<sip:scscf;lr>"),
        ("X-CID:", "X-CID:"),
    ] {
        assert_joins(
            &Network::default().sip("a>b", &call(), first, None).sip("b>c", &unlike(), second, None).capture(),
            "1 2",
            &[],
        );
    }
}

#[test]
fn a_transfer_joins_the_calls_that_it_is_between() {
    let first = "a>b INVITE 1 id=1 | b>a 200 INVITE 1 id=1";
    let attended =
        "a>c INVITE 1 id=2@x called=7 wait=9000 | a>b REFER 2 id=1 to=t Refer-To:<sip:7@x?Replaces=2%40x%3Bto-tag%3Dt>";
    assert_joins(&script(&format!("{first} | {attended}")), "1+2", &["Refer-To with Replaces"]);
    let blind = "a>b REFER 2 id=1 to=t wait=9000 Refer-To:<sip:7@x> | b>c INVITE 1 id=2 called=7 | b>d INVITE 1 id=3 called=7 wait=9000";
    assert_joins(&script(&format!("{first} | {blind}")), "1+2 3", &["Refer-To?"]);
}

#[test]
fn a_back_to_back_agent_is_seen_by_numbers_by_sdp_or_by_timing() {
    let rewritten = call().after(0.02).between("7001", "7002");
    for (onward, port, rule) in [
        (Leg { talk: Some(9.0), ..call().after(0.02).between(ALICE, NATIONAL) }, 2, "Back-to-back agent: numbers?"),
        (Leg { talk: Some(9.0), ..rewritten.clone() }, 1, "Back-to-back agent: SDP?"),
        (rewritten.clone(), 2, "Back-to-back agent: timing?"),
    ] {
        assert_joins(
            &Network::default().sip("a>b", &call(), "", Some(1)).sip("b>c", &onward, "", Some(port)).capture(),
            "1+2",
            &[rule],
        );
    }
    let late = Leg { talk: Some(30.08), ..rewritten };
    assert_joins(&Network::default().sip("a>b", &call(), "", None).sip("b>c", &late, "", None).capture(), "1 2", &[]);
}

#[test]
fn a_border_controller_is_seen_by_the_origin_of_its_sdp() {
    let mut capture = Capture::default();
    for (line, [src, dst], origin) in
        [("a>b INVITE 1 id=1", [1, 2], 4711), ("c>d INVITE 1 id=2", [3, 4], 4711), ("e>f INVITE 1 id=3", [5, 6], 4712)]
    {
        let text = crate::testing::message(line, &format!("v=0\r\no=- {origin} 1 IN IP4 192.0.2.{src}\r\n"));
        capture.udp(&format!("192.0.2.{src}:5060"), &format!("192.0.2.{dst}:5060"), text.as_bytes());
    }
    assert_joins(&capture, "1+2 3", &["Border controller: SDP origin?"]);
}

#[test]
fn a_message_is_followed_through_a_back_to_back_agent() {
    for onward in ["b>c", "c>d"] {
        let model = Network::default()
            .sip("a>b", &call(), "", None)
            .sip(onward, &call().after(0.02), "", None)
            .capture()
            .model();
        let [first, second] = [0, 1].map(|record| &model.records[record].messages);
        assert_eq!((model.on_previous_hop(second[0]), model.on_previous_hop(first[0])), (Some(first[0]), None));
        assert_eq!((model.on_previous_hop(first[1]), model.on_previous_hop(second[1])), (Some(second[1]), None));
        assert!(model.on_other_hops(first[2]).eq([second[2]]));
    }
}

#[test]
fn the_caller_comes_from_the_leg_that_knows() {
    let hidden = call().between("anonymous", BOB);
    let model = Network::default().sip("a>b", &hidden, "", None).isup([1, 2], 7, &call().after(0.1)).capture().model();
    assert_eq!((calls(&model), model.text(model.calls[0].course.caller)), ("1+2".to_owned(), "12025550101"));
    assert_eq!(model.calls[0].first_leg, RecordId::at(0));
}

#[test]
fn the_ladder_names_the_rule_under_the_first_arrow_of_a_joined_leg() {
    let mut network = Network::default();
    network.sip("a>b", &call(), "X-CID:1", Some(1)).sip("b>c", &call().after(0.02), "X-CID:1", Some(2));
    let capture = network.isup([1, 2], 7, &call().after(0.04)).capture();
    let ladder = Ladder::of(&capture.cast(), &[CallId::at(0)], &Options::default()).unwrap();
    let notes = ladder.arrows().flat_map(|(_, arrow)| arrow.notes()).filter(|note| note.contains("oined"));
    assert_eq!(notes.collect::<Vec<_>>(), ["Joined · X-CID is shared", "? Likely joined · SIP and ISUP"]);
    crate::testing::inspect_everything(capture.model());
}

#[test]
fn isup_and_isup() {
    assert_joins(
        &Network::default().isup([1, 2], 7, &call()).isup([2, 3], 9, &call().after(0.2)).capture(),
        "1+2",
        &["ISUP transit?"],
    );
    let far = Network::default().isup([1, 2], 7, &call()).isup([3, 4], 9, &call().after(0.2)).capture();
    assert_joins(&far, "1+2", &["ISUP on distant links?"]);
}

#[test]
fn isup_and_sip_in_national_and_international_form() {
    let onward = call().after(0.3).between("02025550101", NATIONAL);
    let with = |onward: &Leg| Network::default().isup([1, 2], 7, &call()).sip("a>b", onward, "", None).capture();
    assert_joins(&with(&onward), "1+2", &["SIP and ISUP?"]);
    assert_joins(&with(&Leg { talk: Some(28.0), ..onward.clone() }), "1 2", &[]);
    assert_joins(&with(&Leg { start: 2.1, ..onward }), "1 2", &[]);
}

#[test]
fn isup_and_cap() {
    let capture = Network::default().isup([1, 2], 7, &call()).cap([2, 9], &call().after(0.02), 1, None).capture();
    assert_joins(&capture, "1+2", &["ISUP and CAP?"]);
}

#[test]
fn cap_and_cap() {
    let mut network = Network::default();
    network.cap([2, 8], &call(), 1, None).cap([2, 9], &call().after(0.1).between(ALICE, CAROL), 1, None);
    assert_joins(&network.cap([2, 9], &call().after(0.3), 2, None).capture(), "1+2 3", &["CAP: call reference"]);
}

#[test]
fn a_ported_number_keeps_its_call() {
    let ported = "99912025550142";
    let mut network = Network::default();
    network.isup([1, 2], 7, &call()).cap([2, 9], &call().after(0.02), 1, Some(ported));
    assert_eq!(built_in(&network.isup([2, 3], 8, &call().after(0.05).between(ALICE, ported)).capture()).0, "1+2+3");
}

#[test]
fn a_service_number_leads_to_the_number_that_it_stands_for() {
    let dialled = call().between(ALICE, "18005550100");
    let mut network = Network::default();
    network.isup([1, 2], 7, &dialled).cap([2, 9], &dialled.after(0.02), 1, Some(CAROL));
    let capture = network.isup([2, 3], 8, &dialled.after(0.05).between(ALICE, CAROL)).capture();
    assert_joins(&capture, "1+2+3", &["ISUP and CAP?", "ISUP and CAP: translated?"]);
}

#[test]
fn a_call_that_fails_before_its_second_leg_stays_alone() {
    let (refused, again) = (Leg { ring: 0.05, talk: None, ..call() }, Leg::at(1.6, ALICE, BOB));
    let mut network = Network::default();
    network.sip("a>b", &refused, "", None).sip("a>b", &again, "", None).isup([1, 2], 7, &again.after(0.05));
    assert_joins(&network.capture(), "1 2+3", &["SIP and ISUP?"]);
    // It does not take the leg of an answered call either, whose own first leg was not captured.
    network.isup([1, 2], 7, &Leg::at(0.9, ALICE, BOB)).sip("a>b", &refused, "", None);
    assert_joins(&network.capture(), "1 2", &[]);
}

#[test]
fn sip_and_megaco_with_a_port_that_is_used_again() {
    let (mut network, next) = (Network::default(), Leg::at(call().end() + 0.1, CAROL, BOB));
    for leg in [call(), next] {
        network.megaco(50, "ds/1/5", [4000, 5000], &leg).sip("a>b", &leg.after(0.01), "", Some(4000));
    }
    assert_joins(&network.capture(), "1+2 3+4", &["Megaco: media"; 2]);
}

#[test]
fn megaco_and_megaco() {
    let mut network = Network::default();
    network.megaco(50, "ds/1/5", [4000, 5000], &call()).megaco(51, "ds/2/1", [5000, 4000], &call().after(0.1));
    network.megaco(51, "ds/2/2", [5002, 4002], &call().after(0.2));
    assert_joins(&network.capture(), "1+2 3", &["Megaco: two contexts"]);
}

#[test]
fn isup_and_megaco_by_the_users_table_in_a_chain_of_three_protocols() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("circuits.csv"), "Circuit;Termination\n7;DS/1/5\n8;DS/1/6\n").unwrap();
    let mut setup = Setup::built_in();
    let template = setup.rules.iter().find(|rule| !rule.is_enabled).unwrap().clone();
    let copy = Setup { rules: vec![Rule { name: "Circuits".to_owned(), ..template }], ..Setup::default() };
    setup.add_text(&copy.to_text(Path::new("")).replace("enabled = false", ""), folder.path()).unwrap();
    let mut network = Network::default();
    for (leg, circuit, termination) in [(call(), 7, "ds/1/5"), (Leg::at(1.5, CAROL, BOB), 8, "ds/1/6")] {
        network.isup([1, 2], circuit, &leg).megaco(50, termination, [circuit * 2, 9], &leg.after(0.01));
        network.sip("a>b", &leg.after(0.02).between("7001", "7002"), "", Some(circuit * 2));
    }
    let capture = network.capture();
    assert_eq!((&*joined(&capture, &setup), &*built_in(&capture).0), ("1+2+3 4+5+6", "1 2+3 4 5+6"));
}

#[test]
fn the_hss_is_asked_while_the_request_waits() {
    let identity = [tgpp(601, format!("sip:{BOB}@example.com"))];
    let mut network = Network::default();
    network.sip("a>b", &call(), "", None).diameter(1.01, 'b', [CX, 302], "waits", &identity);
    network.diameter(1.02, 'c', [CX, 302], "elsewhere", &identity).diameter(9.0, 'b', [CX, 302], "later", &identity);
    assert_joins(&network.capture(), "1+2 3 4", &["Cx and Sh: called?"]);
}

#[test]
fn a_policy_session_that_outlives_two_calls_is_context_for_both() {
    let (mut network, address) = (Network::default(), avp(8, [198, 51, 100, 1]));
    network.diameter(0.0, 'p', [GX, 272], "gx", &[number(416, 1), address.clone()]);
    for (leg, icid) in [(Leg::at(10.0, ALICE, BOB), "one"), (Leg::at(100.0, ALICE, CAROL), "two")] {
        network.sip("a>b", &leg, &format!("P-Charging-Vector:icid-value={icid}"), None);
        network.diameter(leg.start + 0.1, 'b', [RX, 265], icid, &[tgpp(505, icid), address.clone()]);
        network.diameter(leg.start + 0.2, 'p', [GX, 272], "gx", &[number(416, 2)]);
    }
    let capture = network.capture();
    assert_joins(&capture, "1 2+3 4+5", &["Diameter: charging id"; 2]);
    for call in [1, 2].map(CallId::at) {
        let ladder = Ladder::of(&capture.cast(), &[call], &Options::default()).unwrap();
        let beside: Vec<_> = ladder.arrows().filter(|(_, arrow)| arrow.is_context).collect();
        assert_eq!((beside.len(), ladder.arrows().count()), (2, 8));
        assert_eq!(ladder.caption.links.unwrap().0, "1 certain link, 1 as context");
    }
}
