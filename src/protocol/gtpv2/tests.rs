use super::Gtpv2;
use crate::protocol::Protocol;
use crate::testing::mobile::*;
use crate::testing::{Capture, labels};

const MME: &str = "192.0.2.1:2123";
const SGW: &str = "192.0.2.2:2123";

fn create_session(sequence: u32) -> Vec<u8> {
    let imsi = ie(1, 0, &[0x00, 0x01, 0x01, 0, 0, 0, 0, 0xf1]);
    gtp(
        32,
        Some(0),
        sequence,
        &[imsi, f_teid(0, 10, 7, 1), ie(71, 0, b"\x03ims\x07example"), ie(79, 0, &[1, 0, 0, 0, 0])],
    )
}

fn session_created(sequence: u32) -> Vec<u8> {
    let addresses = [3, 64, 0x20, 1, 0xd, 0xb8, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 9, 203, 0, 113, 7];
    gtp(33, Some(7), sequence, &[cause(16), f_teid(0, 11, 8, 2), ie(79, 0, &addresses)])
}

fn create_bearer() -> Vec<u8> {
    let filter = [0x21, 0x31, 0, 14, 0x10, 198, 51, 100, 1, 255, 255, 255, 255, 0x30, 17, 0x50, 0x0f, 0xa0];
    let qos = [&[0x08, 1][..], &[0, 0, 0, 0, 41].repeat(4)].concat();
    let bearer = [ie(73, 0, &[0]), ie(84, 0, &filter), f_teid(0, 1, 99, 2), ie(80, 0, &qos)].concat();
    gtp(95, Some(7), 1, &[ie(73, 0, &[5]), ie(93, 0, &bearer)])
}

fn cause(value: u8) -> Vec<u8> {
    ie(2, 0, &[value, 0])
}

#[test]
fn a_control_tunnel_is_one_record_and_a_reused_teid_makes_a_new_one() {
    let mut capture = Capture::default();
    capture.udp(MME, SGW, &create_session(1)).udp(SGW, MME, &session_created(1));
    capture.udp(SGW, MME, &create_bearer()).udp(MME, SGW, &gtp(96, Some(8), 1, &[cause(73)]));
    capture.udp(MME, SGW, &gtp(36, Some(8), 2, &[])).udp(SGW, MME, &gtp(37, Some(7), 2, &[cause(16)]));
    capture.udp(MME, SGW, &create_session(3)).udp(SGW, MME, &gtp(33, Some(0), 3, &[cause(78)]));
    capture.udp(MME, SGW, &gtp(34, Some(55), 4, &[]));
    assert_eq!(
        records(&capture.model()),
        [
            "TEID 7 / 8: 001010000000001 succeeded 16 release 6",
            "TEID 7: 001010000000001 failed 78 final-response 2",
            "TEID 55: - partial - open 1",
        ]
    );
}

#[test]
fn later_requests_may_go_to_the_address_in_the_f_teid() {
    let mut capture = Capture::default();
    capture.udp(MME, SGW, &create_session(1)).udp(SGW, MME, &gtp(33, Some(7), 1, &[cause(16), f_teid(0, 11, 8, 3)]));
    assert_eq!(capture.udp(MME, "192.0.2.3:2123", &gtp(34, Some(8), 2, &[])).model().records.len(), 1);
}

#[test]
fn echoes_of_two_peers_are_one_hidden_record() {
    let mut capture = Capture::default();
    for (sequence, (a, b)) in (1..).zip([(MME, SGW), (SGW, MME), (MME, SGW)]) {
        capture.udp(a, b, &gtp(1, None, sequence, &[ie(3, 0, &[1])])).udp(
            b,
            a,
            &gtp(2, None, sequence, &[ie(3, 0, &[1])]),
        );
    }
    let model = capture.model();
    assert_eq!(records(&model), ["Echo: - succeeded - open 6"]);
    assert!(model.index.messages.iter().all(|message| message.summary.keep_alive));
}

#[test]
fn fields_and_gists_tell_subscriber_addresses_and_bearers() {
    for (message, field, expected) in [
        (create_session(1), "ue_address", &[][..]),
        (session_created(1), "ue_address", &["2001:db8:0:1::9", "203.0.113.7"]),
        (session_created(1), "ue_prefix", &["2001:db8:0:1::/64"]),
        (session_created(1), "teid", &["7", "8"]),
        (create_bearer(), "tunnel", &["99@192.0.2.2"]),
        (create_bearer(), "media", &["198.51.100.1:4000"]),
    ] {
        assert_eq!(values(&Gtpv2, &format!("gtpv2.{field}"), &message), expected, "{field}");
    }
    assert_eq!(Gtpv2.gist(&create_session(1)), "001010000000001 · ims.example");
    assert_eq!(Gtpv2.gist(&create_bearer()), "bearer 5 · QCI 1");
    assert!(Gtpv2.explain("Create Bearer Response").unwrap().contains("dedicated"));
}

#[test]
fn a_piggybacked_message_is_a_layer_of_its_own() {
    let mut both = [session_created(1), create_bearer()].concat();
    both[0] |= 0x10;
    let model = Capture::default().udp(SGW, MME, &both).model();
    assert_eq!(labels(&model), ["Create Session Response + Create Bearer Request"]);
    assert_eq!(Gtpv2.layers(&both)[1].range, session_created(1).len()..both.len());
    assert_eq!(Gtpv2.problems(&both), []);
}

#[test]
fn on_another_port_only_a_flawless_message_counts() {
    let turn_channel_data = [&[0x40, 1, 0, 16, 0x80, 0, 0, 1][..], &[0; 12]].concat();
    let (a, b) = ("192.0.2.1:3478", "192.0.2.2:4000");
    let model = Capture::default().udp(a, b, &turn_channel_data).udp(a, b, &create_session(1)).model();
    assert_eq!(labels(&model), ["Create Session Request"]);
}

#[test]
fn cut_and_deeply_nested_messages_say_where_decoding_stopped() {
    reports_every_cut(&Gtpv2, &create_bearer(), 12);
    let nested = (0..5000).fold(Vec::new(), |inner, _| ie(93, 0, &inner));
    assert_eq!(Gtpv2.problems(&gtp(95, Some(1), 1, &[nested]))[0].reason, "Bearer context is nested more than 8 deep.");
}

#[test]
fn damaged_messages_do_no_harm() {
    let location = gtp(34, Some(8), 2, &[ie(86, 0, &[0x18, 0, 0xf1, 0x10, 0, 1, 0, 0xf1, 0x10, 0, 0, 1, 1])]);
    let messages = [create_session(1), session_created(1), create_bearer(), location];
    survives_damage(&Gtpv2, &messages, |capture, bytes| _ = capture.udp(MME, SGW, bytes));
}
