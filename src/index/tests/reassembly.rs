use super::{numbered, originals, skipped};
use crate::model::Model;
use crate::testing::wire::{self, SCTP, TCP, UDP};
use crate::testing::{Capture, labels, model_of, socket};

const A: &str = "192.0.2.1:5060";
const B: &str = "192.0.2.2:5060";

/// The given runs of a stream, each as one segment.
fn segments(stream: &[u8], runs: &[(usize, usize)]) -> Model {
    let mut capture = Capture::default();
    for &(from, to) in runs {
        capture.packet(
            socket(A),
            socket(B),
            TCP,
            &wire::tcp(5060, 5060, from as u32, &stream[from..to.min(stream.len())]),
        );
    }
    capture.model()
}

fn frames(model: &Model) -> Vec<Vec<u64>> {
    model
        .order
        .iter()
        .map(|&id| model.index.frames_of(model.message(id)).iter().map(|frame| frame.number()).collect())
        .collect()
}

fn cut_marks(model: &Model) -> Vec<bool> {
    model.order.iter().map(|&id| model.message(id).cut).collect()
}

fn datagram(message: &[u8]) -> Vec<u8> {
    wire::ip(socket(A).ip(), socket(B).ip(), UDP, &wire::udp(5060, 5060, message))
}

#[test]
fn a_message_lists_all_its_frames_and_has_the_time_of_the_last() {
    let stream = numbered(2).concat();
    let model = segments(&stream, &[(0, 50), (100, usize::MAX), (50, 100)]);
    assert_eq!(frames(&model), [vec![1, 2, 3], vec![2]]);
    assert!(model.order.iter().all(|&id| model.message(id).time == model.index.frames[2].time));
}

#[test]
fn a_capture_that_starts_in_mid_stream_resumes_at_the_next_start_line() {
    let messages = numbered(4);
    for start in 1..messages[0].len() {
        assert!(originals(&segments(&messages.concat(), &[(start, usize::MAX)])) == messages[1..], "from byte {start}");
    }
}

#[test]
fn a_missing_segment_cuts_one_message_and_spares_the_rest() {
    let messages = numbered(3);
    let hole = messages[0].len() + 90;
    let model = segments(&messages.concat(), &[(0, hole), (hole + 40, usize::MAX)]);
    assert_eq!(cut_marks(&model), [false, true, false]);
    assert!(originals(&model) == [&messages[0], &messages[1][..90], &messages[2]]);
}

#[test]
fn a_segment_sent_again_later_is_a_retransmission_of_its_messages() {
    let (message, mut capture) = (&numbered(1)[0], Capture::default());
    for _ in 0..2 {
        capture.packet(socket(A), socket(B), TCP, &wire::tcp(5060, 5060, 1, message)).wait_ms(300);
    }
    let model = capture.model();
    assert_eq!(model.placement(model.order[1]).repeat.map(|repeat| repeat.name()), Some("retransmission"));
}

#[test]
fn both_directions_of_a_trace_rebuilt_with_one_address_are_read() {
    let (messages, mut capture) = (numbered(2), Capture::default());
    for (seq, part) in [(1, &messages[0][..]), (1, &messages[1][..60]), (61, &messages[1][60..])] {
        capture.packet(socket(A), socket(A), TCP, &wire::tcp(5060, 5060, seq, part));
    }
    assert!(originals(&capture.model()) == messages);
}

#[test]
fn a_lost_fragment_leaves_the_beginning_marked_as_cut() {
    let pieces = wire::fragments(&datagram(&numbered(3)[2]), 9, 160);
    let model_without = |lost: usize| {
        let mut capture = Capture::default();
        pieces
            .iter()
            .enumerate()
            .filter(|(place, _)| *place != lost)
            .for_each(|(_, piece)| _ = capture.frame(wire::ethernet(piece)));
        capture.model()
    };
    assert_eq!((cut_marks(&model_without(1)), labels(&model_without(1))), (vec![true], vec!["MESSAGE"]));
    assert_eq!(skipped(&model_without(0)), [("incomplete fragment", pieces.len() - 1)]);
}

#[test]
fn a_packet_cut_by_the_snap_length_shows_what_is_there() {
    let frame = wire::ethernet(&datagram(&numbered(1)[0]));
    let mut file = wire::pcap(1, &[(0, frame[..120].to_vec())]);
    file[36..40].copy_from_slice(&(frame.len() as u32).to_le_bytes());
    let model = model_of(file);
    assert_eq!((cut_marks(&model), originals(&model)[0].len()), (vec![true], 78));
}

#[test]
fn sctp_pieces_are_joined_and_a_reused_tsn_with_other_bytes_is_new_data() {
    let (messages, mut capture) = (numbered(3), Capture::default());
    let chunks =
        [(8, 1, &messages[0][70..]), (7, 2, &messages[0][..70]), (0, 3, &messages[1][..]), (0, 3, &messages[2][..])];
    for (tsn, flags, part) in chunks {
        capture.packet(socket(A), socket(B), SCTP, &wire::sctp(5060, 5060, &wire::sctp_data(tsn, flags, 0, part)));
    }
    assert!(originals(&capture.model()) == messages);
}

#[test]
fn sip_quoted_in_an_icmp_error_is_evidence_and_no_message() {
    let (packet, mut capture) = (datagram(&numbered(1)[0]), Capture::default());
    capture.frame(wire::ethernet(&packet)).packet(
        socket(B),
        socket(A),
        1,
        &[&[3, 3, 0, 0, 0, 0, 0, 0], &packet[..]].concat(),
    );
    let model = capture.model();
    assert_eq!((model.index.messages.len(), model.index.bounces.len(), skipped(&model)), (1, 1, vec![("ICMP", 1)]));
}

#[test]
fn frames_out_of_time_order_give_messages_in_time_order() {
    let (messages, mut capture) = (numbered(2), Capture::default());
    capture.at_ms(500.0).udp(A, B, &messages[1]).at_ms(100.0).udp(A, B, &messages[0]);
    assert_eq!(frames(&capture.model()), [[2], [1]]);
}
