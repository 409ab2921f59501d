use flate2::{Compress, Compression, FlushCompress};

use super::*;
use crate::record::Options;
use crate::scenario::built_in;
use crate::testing::wire::{self, SCTP, TCP, UDP};
use crate::testing::{Capture, excerpt_of, input, labels, load, message, model_of, socket, wrapping};

const A: &str = "192.0.2.1:5060";
const B: &str = "192.0.2.2:5060";

fn options(id: u32) -> Vec<u8> {
    message(&format!("a>b OPTIONS {id} id={id}"), "").into_bytes()
}

/// The numbers of the frames that are taken, the file read again, and the notes.
fn exported(model: Model, call: usize) -> (Vec<u64>, Model, Vec<String>) {
    let (excerpt, mut file) = (excerpt_of(model, &[call]), Vec::new());
    let frames = Frames::of(&excerpt).unwrap();
    let notes = frames.write(FileFormat::Pcapng, &mut file).unwrap();
    (frames.ids.iter().map(|frame| frame.number()).collect(), model_of(file), notes)
}

fn whole_messages(model: &Model) -> Vec<Vec<u8>> {
    assert!(model.order.iter().all(|&id| !model.message(id).cut));
    model.order.iter().map(|&id| model.bytes(id).unwrap()).collect()
}

#[test]
fn each_call_of_every_scenario_comes_back_with_the_same_messages_and_streams() {
    for scenario in built_in() {
        let model = model_of(scenario.capture().unwrap().0);
        let streams = |streams: Vec<&Stream>| {
            let mut all: Vec<_> = streams.iter().map(|it| (it.flow, it.figures.received, it.reports.len())).collect();
            all.sort();
            all
        };
        for call in (0..model.calls.len()).map(crate::record::CallId::at) {
            let (_, again, _) = exported(model.clone(), call.index() + 1);
            let messages: Vec<_> = model.messages_of(&[call]).iter().map(|&id| model.bytes(id).unwrap()).collect();
            assert!(whole_messages(&again) == messages, "{}, call {call}", scenario.name);
            assert_eq!(streams(again.media.streams.iter().collect()), streams(model.media.streams_of(call).collect()));
        }
    }
}

#[test]
fn a_shared_segment_brings_its_other_messages_whole_and_no_more() {
    let (all, mut capture) = ([1, 2, 3, 4, 5].map(options), Capture::default());
    capture.tcp(A, B, &all[0]).tcp(A, B, &all[1][..50]);
    capture.tcp(A, B, &[&all[1][50..], &all[2], &all[3][..50]].concat()).tcp(A, B, &all[3][50..]).tcp(A, B, &all[4]);
    let (frames, again, notes) = exported(capture.model(), 3);
    assert_eq!(frames, [2, 3, 4]);
    assert!(whole_messages(&again) == all[1..4] && notes[0].contains("2 messages of other calls"));
}

#[test]
fn the_gaps_that_other_calls_leave_do_not_move_copies_in_time() {
    let (mut capture, mut seq) = (Capture::default(), 1);
    for line in ["a>b INVITE 1", "a>b OPTIONS 1 id=2", "a>b INFO 2", "a>b OPTIONS 1 id=3", "a>b BYE 3"] {
        let segment = wire::tcp(5060, 5060, seq, message(line, "").as_bytes());
        capture.packet(socket(A), socket(B), TCP, &segment).packet(socket(A), socket(B), TCP, &segment).wait_ms(1500);
        seq += message(line, "").len() as u32;
    }
    let again = exported(capture.model(), 1).1;
    let times = again.order.iter().map(|&id| again.message(id).time);
    assert!(times.eq(again.index.frames.iter().map(|frame| frame.time)));
}

#[test]
fn a_connection_brings_its_own_opening() {
    let mut capture = Capture::default();
    for (id, seq) in [(1, 9000), (2, 1000)] {
        for (src, dst) in [(A, B), (B, A)] {
            let mut syn = wire::tcp(5060, 5060, seq, &[]);
            syn[13] = 0x02;
            capture.packet(socket(src), socket(dst), TCP, &syn);
        }
        capture.packet(socket(A), socket(B), TCP, &wire::tcp(5060, 5060, seq + 1, &options(id)));
    }
    assert_eq!(exported(capture.model(), 2).0, [4, 5, 6]);
}

fn websocket(frames: impl IntoIterator<Item = Vec<u8>>) -> Model {
    let mut capture = Capture::default();
    capture.tcp(A, B, b"GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n");
    capture.tcp(B, A, b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n");
    frames.into_iter().for_each(|frame| _ = capture.tcp(A, B, &frame));
    capture.model()
}

#[test]
fn a_websocket_message_brings_the_handshake() {
    let (frames, again, notes) = exported(websocket([1, 2, 3].map(|id| wrapping::masked_websocket(&options(id)))), 2);
    assert_eq!(frames, [1, 2, 4]);
    assert!(whole_messages(&again) == [options(2)] && notes.is_empty());
}

#[test]
fn a_compressed_websocket_message_brings_those_that_it_refers_back_to() {
    let mut deflater = Compress::new(Compression::best(), false);
    let compressed = [1, 2, 3].map(|id| {
        let mut packed = Vec::with_capacity(1000);
        deflater.compress_vec(&options(id), &mut packed, FlushCompress::Sync).unwrap();
        packed.truncate(packed.len() - 4);
        [&[0xc1, 126][..], &wire::be16(packed.len()), &packed].concat()
    });
    assert!(whole_messages(&exported(websocket(compressed), 2).1) == [options(1), options(2)]);
}

#[test]
fn a_bundle_stays_whole_and_is_reported() {
    let chunks = [1, 2].map(|id| wire::sctp_data(id, wire::WHOLE_MESSAGE, 0, &options(id))).concat();
    let mut capture = Capture::default();
    capture.packet(socket(A), socket(B), SCTP, &wire::sctp(5060, 5060, &chunks)).sctp(B, A, 0, &options(3));
    let (frames, _, notes) = exported(capture.model(), 1);
    assert!(frames == [1] && notes[0].contains("1 message of other calls"));
}

#[test]
fn fragments_of_media_icmp_errors_and_sender_reports_come_along() {
    let sdp = "v=0\r\nc=IN IP4 192.0.2.1\r\nm=audio 4000 RTP/AVP 8\r\n";
    let (invite, mut capture) = (message("a>b INVITE 1", sdp), Capture::default());
    let datagram = |src, dst, payload: &[u8]| {
        wire::ip(socket(src).ip(), socket(dst).ip(), UDP, &wire::udp(socket(src).port(), socket(dst).port(), payload))
    };
    capture.udp(A, B, invite.as_bytes());
    capture.packet(
        socket(B),
        socket(A),
        1,
        &[&[3, 3, 0, 0, 0, 0, 0, 0], &datagram(A, B, invite.as_bytes())[..]].concat(),
    );
    capture.udp(B, A, message("b>a 200 INVITE 1", &sdp.replace("2.1", "2.2")).as_bytes());
    for number in 0..6u16 {
        let header = [&[0x80, 8][..], &number.to_be_bytes(), &(u32::from(number) * 160).to_be_bytes(), &[0, 0, 0, 7]];
        let packet = datagram("192.0.2.1:4000", "192.0.2.2:4000", &[header.concat(), vec![0xd5; 160]].concat());
        wire::fragments(&packet, number, 96).iter().for_each(|piece| _ = capture.frame(wire::ethernet(piece)));
    }
    let sender_report = [&[0x80, 200, 0, 6, 0, 0, 0, 7][..], &[1; 20]].concat();
    capture.udp("192.0.2.1:4001", "192.0.2.2:4001", &sender_report);
    let wanted = capture.frames.len() as u64;
    capture.udp("192.0.2.3:4001", "192.0.2.4:4001", &sender_report).udp(A, B, &options(2));
    assert_eq!(exported(capture.model(), 1).0, (1..=wanted).collect::<Vec<_>>());
}

#[test]
fn mixed_link_types_need_pcapng_which_keeps_nanoseconds_and_cut_lengths() {
    let packet =
        |line| wire::ip(socket(A).ip(), socket(B).ip(), UDP, &wire::udp(5060, 5060, message(line, "").as_bytes()));
    let ethernet = wire::pcap(1, &[(0, wire::ethernet(&packet("a>b INVITE 1")))]);
    let mut raw = wire::pcap(101, &[(1_000_007, packet("a>b CANCEL 1"))]);
    raw[..4].copy_from_slice(&0xa1b2_3c4d_u32.to_le_bytes());
    raw[36..40].copy_from_slice(&1400_u32.to_le_bytes());
    let model = load(&[input(ethernet), input(raw)], &Options::default());
    let excerpt = excerpt_of(model.clone(), &[1]);
    let refusal = Frames::of(&excerpt).unwrap().write(FileFormat::Pcap, &mut Vec::new());
    assert!(matches!(refusal, Err(ExportError::MixedLinks(2))));
    let again = exported(model, 1).1;
    assert_eq!(labels(&again), ["INVITE", "CANCEL"]);
    assert_eq!((again.index.frames[1].time.nanos() % 1000, again.index.frames[1].wire_len), (7, 1400));
}
