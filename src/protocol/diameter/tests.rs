use super::dictionary::Dictionary;
use super::{Diameter, use_dictionaries};
use crate::packet::Start;
use crate::protocol::{Protocol, Tone};
use crate::testing::mobile::*;
use crate::testing::{Capture, labels};

const CLIENT: &str = "192.0.2.1:40001";
const SERVER: &str = "192.0.2.2:7000";

fn uar(id: u32) -> Vec<u8> {
    let identities =
        [avp(1, "001010000000001@ims.mnc001.mcc001.3gppnetwork.org"), tgpp(601, "sip:+12025550101@example.com")];
    diameter(REQUEST, 300, CX, id, &[avp(263, format!("i;{id}")), avp(264, "i.example.com"), identities.concat()])
}

fn uaa(id: u32, vendor: u32, code: u32) -> Vec<u8> {
    let result = avp(297, [number(266, vendor), number(298, code)].concat());
    diameter(ANSWER, 300, CX, id, &[avp(263, format!("i;{id}")), result])
}

fn aar() -> Vec<u8> {
    let flow = tgpp(507, "permit out 17 from 198.51.100.1 4000 to 2001:db8::7/128 5000-5001");
    let media =
        tgpp(517, [tgpp(520, [0; 4]), tgpp(519, [flow, tgpp(507, "permit in 17 from any to any")].concat())].concat());
    let prefix = avp(97, [0, 128, 0x20, 1, 0xd, 0xb8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 7]);
    let subscriber = avp(443, [number(450, 0), avp(444, "12025550101")].concat());
    diameter(
        REQUEST,
        265,
        RX,
        1,
        &[avp(263, "p;1"), tgpp(505, "icid-1"), media, subscriber, avp(8, [203, 0, 113, 7]), prefix],
    )
}

fn credit(flags: u8, kind: u32, result: u32) -> Vec<u8> {
    let imsi = avp(443, [number(450, 1), avp(444, "001010000000001")].concat());
    diameter(
        flags,
        272,
        GX,
        kind,
        &[avp(263, "g;1"), number(416, kind), if flags == REQUEST { imsi } else { number(268, result) }],
    )
}

fn between_peers(flags: u8, command: u32, id: u32, result: u32) -> Vec<u8> {
    let result = if flags == ANSWER { number(268, result) } else { Vec::new() };
    diameter(flags, command, 0, id, &[avp(264, "peer.example.com"), result])
}

fn conversation(messages: &[Vec<u8>]) -> Capture {
    let mut capture = Capture::default();
    for message in messages {
        let (src, dst) = if message[4] & 0x80 != 0 { (CLIENT, SERVER) } else { (SERVER, CLIENT) };
        capture.tcp(src, dst, message);
    }
    capture
}

fn problems(bytes: &[u8]) -> Vec<(usize, String)> {
    Diameter.problems(bytes).into_iter().map(|problem| (problem.offset, problem.reason)).collect()
}

#[test]
fn a_transaction_on_cx_is_a_record_with_its_user_and_result() {
    let model = conversation(&[uar(1), uar(2), uaa(2, 10415, 5001), uaa(1, 10415, 2001), uar(3)]).model();
    assert_eq!(labels(&model), ["UAR", "UAR", "UAA", "UAA", "UAR"]);
    assert_eq!(
        records(&model),
        [
            "i;1: +12025550101 succeeded 2001 final-response 2",
            "i;2: +12025550101 failed 5001 final-response 2",
            "i;3: +12025550101 unfinished - open 1",
        ]
    );
}

#[test]
fn a_session_lasts_from_its_initial_request_to_its_termination() {
    let all: Vec<_> = (1..=3).flat_map(|kind| [credit(REQUEST, kind, 0), credit(ANSWER, kind, 2001)]).collect();
    assert_eq!(records(&conversation(&all).model()), ["g;1: 001010000000001 succeeded 2001 release 6"]);
    assert_eq!(records(&conversation(&all[2..4]).model()), ["g;1: 001010000000001 partial - open 2"]);
    let refused = conversation(&[credit(REQUEST, 1, 0), credit(ANSWER, 1, 5030)]).model();
    assert_eq!(records(&refused), ["g;1: 001010000000001 failed 5030 final-response 2"]);
}

#[test]
fn an_answer_with_no_session_id_pairs_by_its_hop_by_hop_id() {
    let model = conversation(&[uar(1), diameter(0x60, 300, CX, 1, &[number(268, 3002)])]).model();
    assert_eq!(records(&model), ["i;1: +12025550101 failed 3002 final-response 2"]);
}

#[test]
fn a_relayed_session_is_one_record_on_each_hop() {
    let mut relayed = uar(1);
    relayed[15] = 9;
    let model = conversation(&[uar(1)]).tcp("192.0.2.2:40002", "192.0.2.3:3868", &relayed).model();
    assert_eq!(model.records.len(), 2);
    let [first, second] = [0, 1].map(|at| model.index.messages[at].summary);
    assert!(first.across_hops == second.across_hops && first.transaction != second.transaction);
}

#[test]
fn keep_alives_make_one_record_and_a_refused_connection_stays_visible() {
    let pairs = [257, 280, 280, 282].into_iter().zip(1..);
    let all: Vec<_> =
        pairs.flat_map(|(code, id)| [REQUEST, ANSWER].map(|flags| between_peers(flags, code, id, 2001))).collect();
    let model = conversation(&all).model();
    assert_eq!(records(&model), ["peer.example.com: - succeeded 2001 release 8"]);
    assert!(model.index.messages.iter().all(|message| message.summary.keep_alive));
    let refusal = conversation(&[between_peers(ANSWER, 257, 1, 3010)]).model().index.messages[0].summary;
    assert_eq!((refusal.keep_alive, refusal.tone), (false, Tone::Error));
}

#[test]
fn the_two_kinds_of_result_are_named_apart() {
    assert_eq!(Diameter.gist(&uaa(1, 10415, 5001)), "Cx · 5001 USER_UNKNOWN");
    assert_eq!(Diameter.gist(&credit(ANSWER, 1, 5001)), "Gx · 5001 AVP_UNSUPPORTED");
    assert_eq!(Diameter.gist(&uaa(1, 32473, 5001)), "Cx · 5001");
}

#[test]
fn the_fields_that_join_records_are_read_at_any_depth() {
    for (message, field, expected) in [
        (aar(), "session_id", &["p;1"][..]),
        (aar(), "icid", &["icid-1"]),
        (aar(), "msisdn", &["12025550101"]),
        (aar(), "ue_address", &["203.0.113.7", "2001:db8::7"]),
        (aar(), "ue_prefix", &["2001:db8::/64"]),
        (aar(), "media", &["198.51.100.1:4000", "[2001:db8::7]:5000"]),
        (aar(), "avp.media-type", &["0", "AUDIO"]),
        (aar(), "avp.10415.505", &["icid-1"]),
        (aar(), "avp.505", &[]),
        (uar(1), "imsi", &["001010000000001"]),
        (uar(1), "public_identity.user", &["+12025550101"]),
        (diameter(REQUEST, 265, RX, 1, &[tgpp(601, "sip:192.0.2.1:5060")]), "caller", &[]),
        (diameter(ANSWER, 300, CX, 1, &[avp(279, tgpp(601, "sip:quoted@example.com"))]), "public_identity", &[]),
        (diameter(REQUEST, 271, 3, 1, &[number(55, 3_908_988_800)]), "avp.event-timestamp", &["2023-11-14T22:13:20Z"]),
    ] {
        assert_eq!(values(&Diameter, &format!("diameter.{field}"), &message), expected, "{field}");
    }
}

#[test]
fn each_marked_item_is_found_by_its_field_and_covers_its_bytes() {
    let message = aar();
    let mut checked = Vec::new();
    Diameter.layers(&message)[0].visit(&mut |item| {
        if let Some(field) = &item.field {
            assert!(values(&Diameter, field, &message).contains(&item.value), "{field}");
            checked.push((item.name.clone(), message[item.range.clone()].to_vec()));
        }
    });
    assert!(checked.contains(&("Media-Type".to_owned(), tgpp(520, [0; 4]))));
}

#[test]
fn a_stream_is_cut_into_messages_and_resumed_in_the_middle() {
    let stream = [uar(1), aar(), uar(2)].concat();
    for (skipped, size) in [(0, 1), (0, 7), (0, 1400), (5, 3), (30, 50), (30, 1400)] {
        let mut capture = Capture::default();
        stream[skipped..].chunks(size).for_each(|segment| _ = capture.tcp(CLIENT, SERVER, segment));
        assert_eq!(labels(&capture.model()), ["UAR", "AAR", "UAR"][usize::from(skipped > 0)..], "{skipped} {size}");
    }
    assert_eq!(
        labels(&Capture::default().sctp(CLIENT, SERVER, 0, &uar(1)).udp(CLIENT, SERVER, &uar(2)).model()),
        ["UAR"]
    );
}

#[test]
fn other_protocols_on_tcp_are_not_taken_for_diameter() {
    let http2 =
        b"\0\0\x06\x04\0\0\0\0\0\0\x01\0\0\x10\0\0\x01\x2c\x01\x04\0\0\0\x01\x82\x86\0\0\x04\x08\0\0\0\0\x01\0\0\x01\0";
    let mysql = b"\x01\0\0\x01\x01\x27\0\0\x02\x03def\0\0\0\x11@@version_comment\0\x0c\x21\0\x01\0\0\0\x0e";
    let client_hello = [&b"\x01\0\x01\xfc\x03\x03"[..], &[0x5a; 60]].concat();
    let mut state = 1_u64;
    let mut noise = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        // Small numbers, as binary protocols are full of.
        [0, 0, 0, 1, 1, 0x40, 0x80, (state >> 40) as u8][(state >> 61) as usize]
    };
    let binary: Vec<u8> = (0..200_000).map(|_| noise()).collect();
    for bytes in [&http2[..], mysql, &client_hello, &binary] {
        assert!(!matches!(Diameter.find_start(&bytes.repeat(3)), Some(Start::At(_))));
    }
}

#[test]
fn a_malformed_message_shows_what_was_understood_and_where_it_stopped() {
    let message = diameter(REQUEST, 300, CX, 1, &[avp(263, "abcd"), avp(268, "x"), vec![0, 0, 1, 8, 0x40, 0, 0, 3]]);
    let found = problems(&message);
    assert_eq!(found[0], (32, "Result-Code holds 1 byte, which is no value of its type.".to_owned()));
    assert_eq!(found[1], (44, "Decoding stops 8 bytes early: no AVP header can be read here.".to_owned()));
    assert_eq!(records(&conversation(&[message]).model()), ["abcd: - unfinished - open 1"]);
    reports_every_cut(&Diameter, &aar(), 20);
}

#[test]
fn nesting_is_bounded() {
    let nested = (0..5000).fold(avp(1, "deep"), |inner, _| avp(284, inner));
    let message = diameter(REQUEST, 300, CX, 1, &[nested]);
    assert_eq!(Diameter.layers(&message)[0].problems[0].reason, "Proxy-Info is nested more than 16 deep.");
    assert!(values(&Diameter, "diameter.avp.user-name", &message).is_empty());
}

#[test]
fn an_unknown_avp_shows_as_bytes_until_the_user_names_it() {
    let message = diameter(REQUEST, 300, CX, 1, &[vendor_avp(32473, 1, vendor_avp(32473, 2, [0, 0, 0, 3]))]);
    let last = || Diameter.layers(&message).remove(0).items.pop().map(|item| (item.name, item.value)).unwrap();
    assert_eq!(last(), ("AVP 1 of vendor 32473".to_owned(), "00000002c000001000007ed900000003".to_owned()));
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = "version = 1\n[avps.32473]\n1 = { name = 'Plan', type = 'grouped' }\n\
        2 = { name = 'Tier', type = 'Enumerated', values = { 3 = 'GOLD' } }";
    std::fs::write(&file, text).unwrap();
    use_dictionaries(&[file.path().to_owned()]).unwrap();
    assert_eq!(last(), ("Plan".to_owned(), "1 AVP".to_owned()));
    assert_eq!(values(&Diameter, "diameter.avp.tier", &message), ["3", "GOLD"]);
}

#[test]
fn a_mistake_in_a_dictionary_is_told_with_its_line() {
    for (text, line, word) in [
        ("[avps.1]", 1, "version = 1"),
        ("\nversion = 2\nfuture = true", 2, "format version 2"),
        ("version = 1\n[avps.acme]", 2, "not a number"),
        ("version = 1\n[avps.1]\n1 = { name = 'A', type = 'txt' }", 3, "txt"),
        ("version = 1\n[avps.1]\n\n1 = { name = 'A B', type = 'text' }", 4, "letters"),
        ("version = 1\n[avps.1]\n1 = { name = 'A', typ = 'text' }", 3, "typ"),
        ("version = 1\n[avps.1]\n1 = { name = 'A', type = 'text' }\n1 = { name = 'B', type = 'text' }", 4, "duplicate"),
    ] {
        let error = Dictionary::default().add(text.as_bytes()).unwrap_err();
        assert!(error.starts_with(&format!("line {line}:")) && error.contains(word), "{text}: {error}");
    }
}

#[test]
fn damaged_messages_do_no_harm() {
    let messages = [uar(1), uaa(1, 10415, 2001), aar(), credit(REQUEST, 1, 0)];
    survives_damage(&Diameter, &messages, |capture, bytes| {
        _ = capture.sctp(CLIENT, SERVER, 46, bytes).tcp(CLIENT, SERVER, bytes)
    });
}
