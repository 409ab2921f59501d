use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::base::time::Span;
use crate::capture::FrameId;
use crate::media::{Assumption, Carried, MediaKind, Playback, record};
use crate::packet::Skip;
use crate::testing::wire;

const FAX: &[u8] = &[0, 0, 2, 0xc0, 1, 0, 1, 1, 6];

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

fn padded(head: &[u8], size: usize) -> Vec<u8> {
    head.iter().copied().chain(std::iter::repeat(0)).take(size).collect()
}

/// A receiver report on `SSRC`, and VoIP metrics with a MOS of 3.8.
fn reports() -> Vec<u8> {
    let reception = [0x81c9_0007, 9, SSRC, 0x4000_0005, 50, 80, 0x0002_0003, 0x8000];
    let metrics = [0x80cf_000a, 9, 0x0700_0008, SSRC, 0, 0, 0, 0, 0x507f_267f, 0, 0];
    [words(&reception), words(&metrics)].concat()
}

fn titles(model: &Model, frame: usize) -> Vec<String> {
    model.dissect_frame(FrameId::at(frame)).unwrap().layers().skip(3).map(|layer| layer.title.clone()).collect()
}

#[test]
fn dns_and_other_udp_that_begins_like_rtp_is_no_stream() {
    let mut capture = Capture::default();
    for id in 0..20 {
        let query = [&[0x80, id, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0][..], b"\x07example\x03com\0\0\x01\0\x01"].concat();
        capture.udp("192.0.2.1:5353", "192.0.2.2:5353", &query);
        capture.udp(CALLER, CALLEE, &padded(&[0x80, 1, 0, id], 40));
    }
    let model = capture.model();
    assert_eq!((model.media.streams.len(), model.skipped()), (0, &[(Skip::OtherUdp, 40)][..]));
}

#[test]
fn headers_alone_are_measured_but_not_heard() {
    let mut capture = Capture::default();
    capture.rtp(CALLER, CALLEE, &without(speech(50), |n| n == 9));
    capture.frames.iter_mut().for_each(|frame| frame.1.truncate(54));
    let mut file = wire::pcap(1, &capture.frames);
    file[24..].chunks_mut(16 + 54).for_each(|frame| frame[12] = 214);
    let model = model_of(file);
    let stream = only_stream(&model);
    assert_eq!((stream.codec(), losses(stream.figures), stream.mos().is_some()), (Some("PCMA"), [1, 0, 0], true));
    let refusal = stream.check_audible(&model.index).unwrap_err();
    assert_eq!(refusal.to_string(), "Stream 1 has no whole payload in the capture.");
}

#[test]
fn codec_and_mode_come_from_payload_headers_with_or_without_sdp() {
    for (name, clock, payload, told, packing) in [
        ("AMR", 8000, padded(&[0xf3, 0xc0], 32), "AMR 12.2", Some("bandwidth-efficient")),
        ("AMR", 8000, padded(&[0xf0, 0x14], 17), "AMR 5.9", Some("octet-aligned")),
        ("AMR-WB", 16_000, padded(&[0xf1, 0x40], 33), "AMR-WB 12.65", Some("bandwidth-efficient")),
        ("AMR-WB", 16_000, padded(&[0xf0, 0x44], 62), "AMR-WB 23.85", Some("octet-aligned")),
        ("EVS", 16_000, padded(&[], 33), "EVS 13.2", None),
        ("opus", 48_000, padded(&[0x78], 60), "opus 24", None),
    ] {
        let packets = coded(50, 97, clock / 50, &payload);
        let media = format!("audio RTP/AVP 97|a=rtpmap:97 {name}/{clock}");
        for (model, is_assumed) in [(signalled(&media, &packets), false), (unsignalled(&packets), true)] {
            let (stream, main) = (only_stream(&model), only_stream(&model).profile.main());
            assert_eq!((&*stream.codec_and_mode(), main.packing.map(|way| way.name())), (told, packing));
            assert_eq!((main.clock_rate, stream.profile.packet_time), (clock, Some(Span::from_millis(20))));
            assert_eq!(stream.assumed().starts_with(&[Assumption::Codec, Assumption::ClockRate]), is_assumed);
        }
    }
}

#[test]
fn srtp_is_known_by_sdp_or_by_its_tag() {
    let packets = coded(50, 8, 160, &[7; 170]);
    for (model, assumed) in
        [(signalled("audio RTP/SAVP 8", &packets), vec![]), (unsignalled(&packets), vec![Assumption::Encrypted])]
    {
        let stream = only_stream(&model);
        assert_eq!((stream.assumed(), stream.mos().is_some()), (assumed, true));
        let refusal = stream.check_audible(&model.index).unwrap_err();
        assert_eq!(refusal.to_string(), "Stream 1 is SRTP, whose audio is encrypted.");
    }
}

#[test]
fn video_and_announced_fax_have_no_mos() {
    let video = signalled("video RTP/AVP 96|a=rtpmap:96 H264/90000", &coded(50, 96, 1800, &[1; 900]));
    assert_eq!((only_stream(&video).kind(), only_stream(&video).mos()), (MediaKind::Video, None));
    let mut capture = Capture::default();
    capture.answered_call("image udptl t38");
    for sequence in [0, 1, 1, 2, 4] {
        let packet = [&[0, sequence], &FAX[2..]].concat();
        capture.udp(CALLER, CALLEE, &packet).udp("192.0.2.8:4000", "192.0.2.9:4000", &packet);
    }
    let model = capture.model();
    let fax = only_stream(&model);
    assert_eq!((fax.codec(), fax.mos(), losses(fax.figures)), (Some("T.38"), None, [1, 0, 0]));
    assert_eq!(titles(&model, 2), ["T.38 fax, sequence 0"]);
}

#[test]
fn a_key_pressed_twice_counts_twice_and_loses_nothing() {
    let mut packets = speech(100);
    for first in [20, 30] {
        for (n, packet) in packets[first..first + 8].iter_mut().enumerate() {
            let duration = wire::be16(160 * (n + 1).min(6));
            packet.payload = vec![7, if n >= 5 { 0x8a } else { 0x0a }, duration[0], duration[1]];
            (packet.payload_type, packet.marker, packet.timestamp) = (101, n == 0, first as u32 * 160);
        }
    }
    let model = unsignalled(&packets);
    let stream = only_stream(&model);
    assert_eq!((&*stream.dtmf(), losses(stream.figures)), ("77", [0; 3]));
    assert_eq!(stream.keys[1].duration, Some(Span::from_millis(120)));
    assert_eq!(titles(&model, 20), ["RTP, telephone-event, sequence 20, stream 1, codec assumed"]);
}

#[test]
fn rtcp_on_the_same_port_gives_loss_jitter_round_trip_and_mos() {
    let mut capture = Capture::default();
    capture.at_ms(1005.0).udp(CALLER, CALLEE, &words(&[0x80c8_0006, SSRC, 0x0001_0002, 0x0003_0004, 0, 0, 0]));
    let model = capture.at_ms(2105.0).udp(CALLEE, CALLER, &reports()).rtp(CALLER, CALLEE, &speech(50)).in_time_order();
    let stream = only_stream(&model);
    let [report] = stream.reports[..] else { panic!("{:?}", stream.reports) };
    assert_eq!((report.reception.unwrap().fraction_lost, report.jitter_ms), (0.25, Some(10.0)));
    assert_eq!((stream.reported_lost(), stream.reported_mos()), (Some(5), Some(3.8)));
    assert_eq!(stream.round_trip, Some(Span::from_millis(600)));
    assert!(stream.figures.scores.unwrap().e_model < 3.8);
    let carried = [0, 1].map(|frame| model.media.carried_by(&model.index, FrameId::at(frame)));
    assert_eq!(carried, [Some(Carried::Packet(stream.id)), Some(Carried::Rtcp)]);
    assert_eq!(titles(&model, 51), ["RTCP, receiver report", "RTCP, extended report"]);
    assert!(model.skipped().is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_media_never_panics_and_its_counts_add_up(
        codec in prop::sample::select(vec!["PCMA", "G722", "opus", "AMR", "AMR-WB", "EVS", "telephone-event", "x"]),
        payload in prop::collection::vec(any::<u8>(), 0..80),
        edits in prop::collection::vec((0..24usize, 0..40usize, any::<u8>(), 0..8u8), 0..30),
    ) {
        let mut datagrams: Vec<_> = coded(20, 97, 160, &payload).iter().map(Sent::bytes).collect();
        datagrams.extend([reports(), reports(), FAX.to_vec(), words(&[0x81ca_0002, SSRC, 0x0101_6100])]);
        for (which, at, byte, kind) in edits {
            match datagrams[which].get_mut(at) {
                Some(old) if kind > 0 => *old = byte,
                _ => datagrams[which].truncate(at),
            }
        }
        let mut capture = Capture::default();
        capture.answered_call(&format!("audio RTP/AVP 97|a=rtpmap:97 {codec}/8000"));
        datagrams.iter().for_each(|datagram| _ = capture.udp(CALLER, CALLEE, datagram));
        let model = capture.model();
        for stream in &model.media.streams {
            prop_assert!(stream.figures.lost() <= stream.figures.expected);
            prop_assert!(stream.mos().is_none_or(|mos| (1.0..=5.0).contains(&mos)));
            let recording = record(&model.index, &[stream], Playback::AsCaptured);
            prop_assert!(recording.is_err() || recording.is_ok_and(|recording| recording.wav.len() < 4 << 20));
        }
        for frame in 0..model.index.frames.len() {
            for buffer in model.dissect_frame(FrameId::at(frame)).unwrap().buffers {
                let mut furthest = 0;
                buffer.layers.iter().for_each(|layer| layer.visit(&mut |item| furthest = furthest.max(item.range.end)));
                prop_assert!(furthest <= buffer.bytes.len());
            }
        }
    }
}
