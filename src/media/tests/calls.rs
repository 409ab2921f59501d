use std::sync::Arc;

use super::*;
use crate::base::time::Span;
use crate::media::{Assumption, Side};
use crate::query::{Columns, Filter, Level};
use crate::record::{CallId, NodeNames};

const PCMA: &str = "audio RTP/AVP 8";

fn later(mut packets: Vec<Sent>, millis: f64) -> Vec<Sent> {
    delay(&mut packets, millis);
    packets
}

fn calls(model: &Model) -> Vec<Option<u64>> {
    model.media.streams.iter().map(|stream| stream.call().map(CallId::number)).collect()
}

#[test]
fn one_end_is_enough_behind_nat_and_is_marked() {
    let mut capture = Capture::default();
    capture.answered_call(PCMA).rtp("203.0.113.9:31000", CALLEE, &speech(20)).rtp(CALLEE, CALLER, &speech(20));
    let model = capture.rtp("203.0.113.9:31000", "203.0.113.8:31000", &speech(20)).in_time_order();
    let told: Vec<_> = model.media.streams.iter().map(|one| (one.tie.map(|tie| tie.from), one.assumed())).collect();
    assert_eq!(told, [(Some(Side::Caller), vec![Assumption::Call]), (Some(Side::Callee), vec![]), (None, vec![])]);
}

#[test]
fn one_end_is_not_enough_for_a_stream_that_ran_before_the_call() {
    let mut capture = Capture::default();
    capture.rtp("203.0.113.9:31000", CALLEE, &speech(200)).rtp(CALLER, CALLEE, &later(speech(20), 2000.0));
    capture.signal(1500.0, "a>b INVITE 1", &sdp(CALLER, PCMA)).signal(1600.0, "b>a 200 INVITE 1", &sdp(CALLEE, PCMA));
    assert_eq!(calls(&capture.in_time_order()), [None, Some(1)]);
}

#[test]
fn ports_and_even_the_ssrc_can_be_reused_by_the_next_call() {
    let mut capture = Capture::default();
    for (start, id) in [(0.0, "id=one"), (2000.0, "id=two")] {
        capture.signal(start, &format!("a>b INVITE 1 {id}"), &sdp(CALLER, PCMA));
        capture.signal(start + 500.0, &format!("b>a 200 INVITE 1 {id}"), &sdp(CALLEE, PCMA));
        capture.rtp(CALLER, CALLEE, &later(speech(40), start)).signal(start + 1900.0, &format!("a>b BYE 2 {id}"), "");
    }
    let model = capture.rtp(CALLEE, CALLER, &later(speech(40), 60_000.0)).in_time_order();
    assert_eq!(calls(&model), [Some(1), Some(2), None]);
    assert!(model.media.streams.iter().all(|stream| stream.figures.expected == 40));
}

#[test]
fn early_media_belongs_to_a_call_that_fails_after_a_challenge() {
    let mut capture = Capture::default();
    capture.signal(0.0, "a>b INVITE 1", &sdp(CALLER, PCMA)).signal(10.0, "b>a 407 INVITE 1", "");
    capture.signal(20.0, "a>b INVITE 2", &sdp(CALLER, PCMA)).signal(1100.0, "b>a 183 INVITE 2", &sdp(CALLEE, PCMA));
    let model = capture.rtp(CALLEE, CALLER, &speech(50)).signal(2100.0, "b>a 486 INVITE 2", "").in_time_order();
    assert_eq!((calls(&model), only_stream(&model).assumed()), (vec![Some(1)], vec![]));
}

#[test]
fn a_reinvite_moves_the_media_unless_it_is_refused() {
    for (status, call) in [(200, Some(1)), (488, None)] {
        let mut capture = Capture::default();
        capture.answered_call(PCMA).signal(600.0, "a>b INVITE 2 to=t", &sdp("192.0.2.1:4002", PCMA));
        capture.signal(700.0, &format!("b>a {status} INVITE 2"), "").rtp(
            "192.0.2.7:7000",
            "192.0.2.1:4002",
            &speech(9),
        );
        assert_eq!(calls(&capture.in_time_order()), [call]);
    }
}

#[test]
fn an_ice_candidate_announces_even_a_single_packet() {
    let mut capture = Capture::default();
    capture.answered_call("audio RTP/AVP 8|a=candidate:1 1 UDP 99 203.0.113.9 31000 typ srflx");
    assert_eq!(calls(&capture.rtp(CALLEE, "203.0.113.9:31000", &speech(1)).in_time_order()), [Some(1)]);
}

#[test]
fn hold_is_a_span_and_no_loss_even_if_the_numbering_ran_on() {
    let mut capture = Capture::default();
    capture.answered_call(PCMA).rtp(CALLER, CALLEE, &without(speech(500), |n| (100..400).contains(&n)));
    for (time, cseq, offer, answer) in [(3000.0, 2, "sendonly", "recvonly"), (8900.0, 3, "sendrecv", "sendrecv")] {
        capture.signal(time, &format!("b>a INVITE {cseq} back"), &sdp(CALLEE, &format!("{PCMA}|a={offer}")));
        capture.signal(
            time + 50.0,
            &format!("a>b 200 INVITE {cseq} back"),
            &sdp(CALLER, &format!("{PCMA}|a={answer}")),
        );
    }
    let model = capture.in_time_order();
    let stream = only_stream(&model);
    assert_eq!(stream.holds.iter().map(|hold| hold.end - hold.start).collect::<Vec<_>>(), [Span::from_millis(5950)]);
    assert_eq!(losses(stream.figures), [0; 3]);
}

#[test]
fn streams_through_a_relay_stand_in_the_order_of_their_hops() {
    let (near, far, callee) = ("192.0.2.2:7000", "192.0.2.2:7002", "192.0.2.3:6000");
    let mut capture = Capture::default();
    capture.signal(0.0, "a>b INVITE 1", &sdp(CALLER, PCMA)).signal(10.0, "b>c INVITE 1 via=a1", &sdp(far, PCMA));
    capture.signal(20.0, "c>b 200 INVITE 1 via=a1", &sdp(callee, PCMA));
    capture.signal(30.0, "b>a 200 INVITE 1", &sdp(near, PCMA));
    let hops = [(CALLER, near), (far, callee), (callee, far), (near, CALLER)];
    hops.iter().rev().for_each(|(src, dst)| _ = capture.rtp(src, dst, &speech(10)));
    let model = capture.in_time_order();
    let sources: Vec<_> = model.media.streams_of(CallId::at(0)).map(|stream| stream.flow.src.to_string()).collect();
    assert_eq!(sources, hops.map(|hop| hop.0));
}

#[test]
fn keys_in_info_count_once_over_all_hops() {
    let mut capture = Capture::default();
    capture.answered_call(PCMA);
    for (cseq, kind, body) in
        [(2, "dtmf-relay", "Signal= 5\r\nDuration= 160"), (3, "dtmf-relay", "Signal=11"), (4, "dtmf", "*")]
    {
        for hop in ["a>b", "b>c"] {
            capture.signal(
                f64::from(cseq) * 1e3,
                &format!("{hop} INFO {cseq} to=t Content-Type:application/{kind}"),
                body,
            );
        }
    }
    let keys = capture.in_time_order().info_keys(CallId::at(0)).unwrap();
    let told: Vec<_> = keys.iter().map(|(_, press)| (press.key, press.duration)).collect();
    assert_eq!(told, [('5', Some(Span::from_millis(160))), ('#', None), ('*', None)]);
}

#[test]
fn calls_and_streams_are_filtered_by_media() {
    let columns = Columns::new(Arc::new(poor_audio()), NodeNames::default());
    let select = |text, level| columns.select(&Filter::parse(text).unwrap(), level).unwrap();
    for text in ["mos < 3.5", "loss == 5.5", "codec == pcma", "dtmf == \"42#\"", "streams == 2", "rtp.late == 12"] {
        assert_eq!(select(text, Level::Call), [true], "{text}");
    }
    assert_eq!(select("mos > 4", Level::Call), [false]);
    assert_eq!(select("mos > 4", Level::Stream), [false, true]);
    assert_eq!(select("rtp.from == callee and status == 200 and label == BYE", Level::Stream), [true, false]);
}
