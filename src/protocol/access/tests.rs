use crate::protocol::ngap::NGAP;
use crate::protocol::s1ap::S1AP;
use crate::protocol::{Protocol, Tone};
use crate::testing::mobile::*;
use crate::testing::{Capture, labels};

const STATION: &str = "192.0.2.1:5000";
const CORE: &str = "192.0.2.2:5001";
const ENB_ID: (usize, &[u8]) = (8, &[0x00, 5]);
const MME_ID: (usize, &[u8]) = (0, &[0x40, 1, 44]);
const GNB_ID: (usize, &[u8]) = (85, &[0x00, 5]);
const AMF_ID: (usize, &[u8]) = (10, &[0x80, 1, 0, 0, 0, 0]);
const NORMAL_RELEASE: &[u8] = &[0x20];
const CONNECTION_LOST: &[u8] = &[0x02, 0xa0];

fn attach() -> Vec<u8> {
    let nas = [7, 0x41, 0x71, 8, 0x09, 0x10, 0x10, 0, 0, 0, 0, 0x10, 2, 0xe0, 0xe0, 0, 4, 2, 1, 0xd0, 0x11];
    pdu(0, 12, &[ENB_ID, (26, &open(&nas))])
}

fn release(cause: &[u8]) -> [Vec<u8>; 2] {
    [pdu(0, 23, &[(99, &[0x50, 1, 44]), (2, cause)]), pdu(1, 23, &[MME_ID, ENB_ID])]
}

/// Bearer 6 with QCI 1, a guarantee of 128 bit/s, and tunnel 99 at 192.0.2.3.
fn voice_bearer() -> Vec<u8> {
    let qos = [0x0c, 0x80, 1, 0x08, 0x00, 128, 0, 128, 0, 128, 0, 128];
    let entry =
        [&qos[..], &[0x0f, 0x80, 192, 0, 2, 3, 0, 0, 0, 99], &open(&[0x27, 0, 0, 0, 0, 0, 0xaa, 0xbb])].concat();
    pdu(0, 5, &[MME_ID, ENB_ID, (16, &[vec![0], element(17, &entry)].concat())])
}

fn failed_bearer() -> Vec<u8> {
    pdu(1, 5, &[MME_ID, ENB_ID, (29, &[vec![0], element(35, &[0x0c, 0x06, 0x40])].concat())])
}

fn registration() -> Vec<u8> {
    let nas = [0x7e, 0, 0x41, 0x79, 0, 13, 1, 0x00, 0xf1, 0x10, 0xf0, 0xff, 0, 0, 0, 0, 0, 0, 0x10];
    pdu(0, 15, &[GNB_ID, (38, &open(&nas))])
}

/// Session 2 with tunnel 99 at 192.0.2.3, and flows of 5QI 5 and 9.
fn session() -> Vec<u8> {
    let flows = [0x04, 0x01, 0x00, 0x00, 5, 0x1c, 0x00, 0x20, 0x00, 0x00, 9, 0x1c, 0x00];
    let transfer = container(&[(139, &[0x01, 0xf0, 192, 0, 2, 3, 0, 0, 0, 99]), (136, &flows)]);
    pdu(0, 29, &[AMF_ID, GNB_ID, (74, &[&[0, 0, 2, 0x00, 0x20][..], &open(&transfer)].concat())])
}

/// Each message goes the way that its procedure says.
fn conversation(dialect: &super::Dialect, messages: &[Vec<u8>]) -> Capture {
    let mut capture = Capture::default();
    for message in messages {
        let is_down = values(dialect, &format!("{}.sender", dialect.name), message) == [dialect.sides[1]];
        let (src, dst) = if is_down { (CORE, STATION) } else { (STATION, CORE) };
        capture.sctp(src, dst, dialect.payload_protocol, message);
    }
    capture
}

fn s1ap_records(messages: &[&[Vec<u8>]]) -> Vec<String> {
    records(&conversation(&S1AP, &messages.concat()).model())
}

#[test]
fn a_connection_is_one_record_under_both_ids_until_they_are_used_again() {
    let set_up = [attach(), pdu(0, 9, &[MME_ID, ENB_ID]), pdu(1, 9, &[MME_ID, ENB_ID]), voice_bearer()];
    assert_eq!(
        s1ap_records(&[&set_up, &release(CONNECTION_LOST), &[pdu(0, 12, &[ENB_ID])]]),
        ["eNB 5 / MME 300: 001010000000001 succeeded - release 6", "eNB 5: - unfinished - open 1"]
    );
    assert_eq!(s1ap_records(&[&[voice_bearer()]]), ["eNB 5 / MME 300: - partial - open 1"]);
}

#[test]
fn a_connection_with_no_context_is_judged_by_its_reject_or_its_release() {
    let outcome = |nas: u8, cause| {
        let opening = [attach(), pdu(0, 11, &[MME_ID, ENB_ID, (26, &open(&[7, nas, 7]))])];
        let model = conversation(&S1AP, &[&opening[..], &release(cause)].concat()).model();
        let course = model.records[0].course;
        format!("{} {}", course.outcome.name(), model.text(course.verdict.unwrap().label))
    };
    assert_eq!(outcome(0x49, NORMAL_RELEASE), "succeeded normal-release");
    assert_eq!(outcome(0x44, NORMAL_RELEASE), "failed Attach reject");
    assert_eq!(outcome(0x49, CONNECTION_LOST), "failed radio-connection-with-ue-lost");
}

#[test]
fn a_handover_does_not_join_the_ue_that_had_the_id_before() {
    let other_ue: (usize, &[u8]) = (0, &[0, 9]);
    let handover = [pdu(0, 1, &[other_ue]), pdu(1, 1, &[other_ue, ENB_ID])];
    assert_eq!(s1ap_records(&[&[attach()], &handover])[1], "eNB 5 / MME 9: - succeeded - open 2");
}

#[test]
fn messages_about_no_ue_make_one_record_for_each_procedure() {
    let setup = pdu(0, 17, &[(60, b"\x01\x00lab")]);
    assert_eq!(values(&S1AP, "s1ap.node_name", &setup), ["lab"]);
    let pagings = [1, 2].map(|index| pdu(0, 10, &[(80, &[index, 0])]));
    assert_eq!(
        s1ap_records(&[&[setup, pdu(2, 17, &[(2, &[0x45])])], &pagings]),
        ["S1SetupRequest: - failed - final-response 2", "Paging: - succeeded - open 2"]
    );
}

#[test]
fn bearers_show_their_class_tunnel_and_cause() {
    assert_eq!(S1AP.gist(&voice_bearer()), "bearer 6 · QCI 1");
    assert_eq!(values(&S1AP, "s1ap.tunnel", &voice_bearer()), ["99@192.0.2.3"]);
    assert_eq!(S1AP.gist(&failed_bearer()), "bearer 6 · radio-resources-not-available");
    assert_eq!(conversation(&S1AP, &[failed_bearer()]).model().index.messages[0].summary.tone, Tone::Error);
    // The second value beyond those of the first release.
    assert_eq!(S1AP.gist(&release(&[0x08, 0x10])[0]), "not-supported-QCI-value");
}

#[test]
fn ngap_has_wider_ids_and_sessions_with_flows() {
    let model = conversation(&NGAP, &[registration(), session()]).model();
    assert_eq!(labels(&model), ["InitialUEMessage", "PDUSessionResourceSetupRequest"]);
    assert_eq!(records(&model), ["gNB 5 / AMF 4294967296: 001010000000001 unfinished - open 2"]);
    assert_eq!(NGAP.gist(&session()), "session 2 · 5QI 5 · 5QI 9");
    assert_eq!(values(&NGAP, "ngap.tunnel", &session()), ["99@192.0.2.3"]);
}

#[test]
fn the_protocol_is_told_by_its_payload_id_or_else_by_its_port() {
    let protocol = |port: u16, payload_protocol: u32| {
        let model = Capture::default().sctp(STATION, &format!("192.0.2.2:{port}"), payload_protocol, &attach()).model();
        model.records.first().map(|record| record.protocol.name())
    };
    let found = [protocol(9, 18), protocol(36412, 60 << 24), protocol(36412, 0), protocol(36422, 27), protocol(9, 0)];
    assert_eq!(found, [Some("s1ap"), Some("ngap"), Some("s1ap"), None, None]);
}

#[test]
fn a_cut_message_keeps_the_elements_before_the_cut() {
    reports_every_cut(&S1AP, &voice_bearer(), 2);
    reports_every_cut(&NGAP, &session(), 2);
    assert_eq!(values(&S1AP, "s1ap.core_ue_id", &voice_bearer()[..30]), ["300"]);
}

#[test]
fn damaged_messages_do_no_harm() {
    let messages = [attach(), voice_bearer(), failed_bearer(), release(CONNECTION_LOST)[0].clone()];
    survives_damage(&S1AP, &messages, |capture, bytes| _ = capture.sctp(STATION, CORE, 18, bytes));
    survives_damage(&NGAP, &[registration(), session()], |capture, bytes| _ = capture.sctp(STATION, CORE, 60, bytes));
}
