//! Past each limit comes a counted refusal, and what follows is still read.

use std::io::Write;

use super::*;
use crate::testing::{Capture, labels, model_of, socket, wire};

const A: &str = "192.0.2.1:5060";
const B: &str = "192.0.2.2:5060";

fn with_a_last_message(capture: &mut Capture) -> Model {
    let model = capture.udp(A, B, message("a>b REGISTER 1 id=last", "").as_bytes()).model();
    assert_eq!(labels(&model).last(), Some(&"REGISTER"));
    model
}

#[test]
fn a_flood_of_unfinished_fragments_is_given_up_on() {
    let mut capture = Capture::default();
    let packet = wire::ip(socket(A).ip(), socket(B).ip(), wire::UDP, &[0; 64_000]);
    for id in 0..2200 {
        capture.at_ms(0.0).frame(wire::ethernet(&wire::fragments(&packet, id, 32_000)[1]));
    }
    let model = with_a_last_message(&mut capture);
    assert_eq!(skipped(&model), [("incomplete fragment", 2200)]);
    assert!(model.index.warnings[0].starts_with("Reassembly reached its memory limit 1 time."));
}

#[test]
fn a_flood_of_unfinished_connections_is_given_up_on() {
    let mut capture = Capture::default();
    // Each waits behind a hole with many segments, and each segment costs more to hold than its one byte.
    for (port, seq) in (1..=120).flat_map(|port| (0..6000).map(move |seq| (port, 2 * seq))) {
        capture.at_ms(0.0).packet(socket(A), socket(B), wire::TCP, &wire::tcp(port, 80, seq, &[0xff]));
    }
    let model = with_a_last_message(&mut capture);
    assert_eq!(skipped(&model), [("other TCP", 720_000)]);
    assert!(model.index.warnings[0].starts_with("Reassembly reached its memory limit 1 time."));
}

#[test]
fn a_message_beyond_the_limit_is_counted() {
    let (mut capture, head) = (Capture::default(), "MESSAGE sip:b SIP/2.0\r\nContent-Length: 5000000\r\n\r\n");
    let model = with_a_last_message(capture.tcp(A, B, head.as_bytes()).wait_ms(2000));
    assert_eq!((labels(&model).len(), skipped(&model)), (1, vec![("over a limit", 1)]));
}

#[test]
fn very_long_headers_in_small_segments_still_make_a_whole_message() {
    let mut capture = Capture::default();
    let long = format!("MESSAGE sip:b SIP/2.0\r\n{}\r\n", "X-Filler: abcdefghijklmnopqrstuvwxyz\r\n".repeat(1000));
    long.as_bytes().chunks(50).for_each(|segment| _ = capture.tcp(A, B, segment));
    let model = with_a_last_message(&mut capture);
    assert!(originals(&model)[0] == long.as_bytes() && !model.index.messages[0].cut);
}

#[test]
fn a_file_that_unpacks_beyond_all_reason_gives_its_beginning() {
    let pack = |bytes: &[u8]| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    };
    let first = Capture::default().udp(A, B, message("a>b REGISTER 1", "").as_bytes()).pcap();
    let blank = wire::pcap(1, &[(0, vec![0; 250_000])]);
    let model = model_of([pack(&first), pack(&blank[24..]).repeat(1000)].concat());
    assert_eq!(labels(&model), ["REGISTER"]);
    assert!(model.index.frames.len() < 700, "{}", model.index.frames.len());
    assert!(model.index.warnings[0].contains("it unpacks to over 300 times its size"));
}
