use super::*;
use crate::base::time::Span;
use crate::record::Repeat;
use crate::testing::ss7::{bytes_of, isup_number, m3ua, records, survives_damage, values};
use crate::testing::{Capture, message, socket, wire};

const ACM: &[u8] = &[0x06, 0x16, 0x14, 0];
const ANM: &[u8] = &[0x09, 0];
const RLC: &[u8] = &[0x10, 0];
const RSC: &[u8] = &[0x12];
/// The digits 42, then the signal that ends them.
const SAM: &[u8] = &[0x02, 2, 0, 3, 0x80, 0x24, 0x0f];

fn sized(value: &[u8]) -> Vec<u8> {
    [&[value.len() as u8], value].concat()
}

fn iam(called: &str) -> Vec<u8> {
    let (called, calling) = (sized(&isup_number(called)), sized(&isup_number("12025550101")));
    [&[0x01, 0, 0x20, 1, 10, 3, 2, 1 + called.len() as u8][..], &called, &[0x0a], &calling, &[0]].concat()
}

fn rel(cause: u8) -> Vec<u8> {
    vec![0x0c, 2, 0, 2, 0x82, 0x80 | cause]
}

/// Messages on circuit 7, each with its sender: point code 1 or 2.
fn on_circuit(messages: &[(u32, &[u8])]) -> Capture {
    let mut capture = Capture::default();
    for &(src, message) in messages {
        capture.m3ua(src, 3 - src, 5, &[&[7, 0], message].concat());
    }
    capture
}

fn call() -> Capture {
    on_circuit(&[(1, &iam("120255501")), (1, SAM), (2, ACM), (2, ANM), (1, &rel(16)), (2, RLC)])
}

fn repeats(capture: &Capture) -> Vec<Option<Repeat>> {
    let model = capture.model();
    model.order.iter().map(|&id| model.placement(id).repeat).collect()
}

#[test]
fn a_call_has_its_numbers_times_and_cause() {
    let columns = call().columns();
    assert_eq!(records(&columns.model), ["isup call 7: answered, 6 closed"]);
    let course = columns.model.records[0].course;
    assert_eq!((course.setup(), course.talk()), (Some(Span::from_millis(30)), Some(Span::from_millis(10))));
    for (field, expected) in [
        ("isup.caller", "12025550101"),
        ("isup.called", "12025550142"),
        ("isup.called_number", "120255501"),
        ("isup.called_number.nature", "International (4)"),
        ("isup.cic", "7"),
        ("isup.cause", "Normal clearing (16)"),
    ] {
        assert_eq!(values(&columns, field), [expected], "{field}");
    }
    assert_eq!(bytes_of(&columns.model, 4, "isup.cause"), [0x90]);
    assert_eq!(ISUP.gist(&columns.model.bytes(columns.model.order[0]).unwrap()), "12025550101 → 120255501 · CIC 7");
}

#[test]
fn a_reused_circuit_makes_new_records_though_the_bytes_are_the_same() {
    let iam = iam("12025550142F");
    let busy = [(1, &iam[..]), (2, &rel(17)), (1, RLC)];
    let given_up = [(1, &iam[..]), (1, &rel(16)), (2, &rel(16)), (2, RLC), (1, RLC)];
    let model = on_circuit(&[&busy[..], &busy, &given_up, &[(2, ANM)]].concat()).model();
    let failed = "isup call 7: failed 17, 3 closed";
    assert_eq!(
        records(&model),
        [failed, failed, "isup call 7: cancelled 16, 5 closed", "isup call 7: partial, 1 open"]
    );
}

#[test]
fn copies_and_retransmissions_of_a_chunk_are_marked() {
    let mut capture = on_circuit(&[(1, &iam("1"))]);
    let frame = capture.frames[0].1.clone();
    capture.frame(frame.clone()).wait_ms(1000).frame(frame);
    assert_eq!(repeats(&capture), [None, Some(Repeat::Duplicate), Some(Repeat::Retransmission)]);
}

#[test]
fn a_message_that_a_transfer_point_passes_on_counts_once() {
    let (mut capture, message) = (Capture::default(), m3ua(1, 2, 5, &[&[7, 0], &iam("1")[..]].concat()));
    capture.sctp("192.0.2.1:2905", "192.0.2.9:2905", 3, &message).sctp("192.0.2.9:2905", "192.0.2.2:2905", 3, &message);
    assert_eq!(repeats(&capture), [None, Some(Repeat::Duplicate)]);
}

#[test]
fn a_rebuilt_trace_with_one_tsn_has_no_repeats() {
    let mut capture = Capture::default();
    for message in [ANM, RLC, ANM, RLC] {
        let chunk = wire::sctp_data(0, wire::WHOLE_MESSAGE, 3, &m3ua(2, 1, 5, &[&[7, 0], message].concat()));
        capture.packet(socket("192.0.2.2:1"), socket("192.0.2.1:1"), wire::SCTP, &wire::sctp(2905, 2905, &chunk));
    }
    assert_eq!(repeats(&capture), [None; 4]);
}

#[test]
fn maintenance_stays_apart_from_calls_and_a_reset_ends_one() {
    let (blo, bla) = (&[0x13][..], &[0x15][..]);
    let model = on_circuit(&[(1, RSC), (2, RLC), (1, &iam("1")), (2, blo), (1, bla), (2, RSC), (1, RLC)]).model();
    let done = "isup other 7: succeeded, 2 closed";
    assert_eq!(records(&model), [done, "isup call 7: failed, 3 closed", done]);
}

#[test]
fn the_ansi_iam_is_told_by_its_layout() {
    let called = sized(&isup_number("2025550142"));
    let ansi = [&[0x01, 0, 0x20, 1, 10, 3, 6, 0, 3, 0x80, 0x90, 0xa2][..], &called].concat();
    assert_eq!(body_gist(&ansi), "ISUP IAM · to 2025550142");
    assert_eq!([body_layer(&ansi).problems, body_layer(&[0x10]).problems], [[], []]);
}

#[test]
fn a_broken_message_shows_what_came_before_the_break() {
    let whole = iam("12025550142");
    let layer = body_layer(&whole[..whole.len() - 3]);
    assert!(layer.items.iter().any(|item| item.value == "12025550142"));
    assert_eq!(layer.problems[0].offset, 17);
    assert_eq!(body_layer(&[0x77, 1]).title, "ISUP, Type 119");
}

#[test]
fn isup_fields_read_the_bodies_of_sip() {
    let body = [b"--b\r\nContent-Type: application/ISUP\r\n\r\n", &rel(17)[..], b"\r\n--b--\r\n"].concat();
    let text = message("a>b BYE 2 Content-Type:multipart/mixed;boundary=b", &" ".repeat(body.len()));
    let bytes = [&text.as_bytes()[..text.len() - body.len()], &body].concat();
    let columns = Capture::default().udp("192.0.2.1:5060", "192.0.2.2:5060", &bytes).columns();
    assert_eq!(values(&columns, "isup.cause"), ["User busy (17)"]);
    assert_eq!(bytes_of(&columns.model, 0, "isup.cause"), [0x91]);
    assert_eq!(crate::protocol::sip::Sip.gist(&bytes), "ISUP REL · User busy (17)");
}

fn bicc() -> Capture {
    let sdp = b"v=0\r\nc=IN IP4 192.0.2.7\r\nm=audio 4000 RTP/AVP 8\r\n";
    let transport = [&[0x85, 0x81, 0xc0, 0, 0, 8, 0x83 + sdp.len() as u8, 0x83, 0x20, 0x20][..], sdp].concat();
    let (mut capture, circuit) = (Capture::default(), 70_000u32.to_le_bytes());
    capture.m3ua(1, 2, 13, &[&circuit[..], &iam("12025550142")].concat());
    capture.m3ua(2, 1, 13, &[&circuit[..], &[0x41, 1, 0x78], &sized(&transport), &[0]].concat());
    capture
}

#[test]
fn bicc_has_a_wide_circuit_code_and_tunnels_sdp() {
    let columns = bicc().columns();
    assert_eq!(records(&columns.model), ["bicc call 70000: unfinished, 2 open"]);
    assert_eq!(values(&columns, "bicc.media"), ["192.0.2.7:4000"]);
}

#[test]
fn damage_does_no_harm() {
    let mut capture = call();
    capture.frames.extend(bicc().frames);
    survives_damage(&capture);
}
