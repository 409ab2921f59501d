use super::*;
use crate::base::time::Span;
use crate::media::score::Pace;
use crate::media::{Category, DEFAULT_BUFFER, Timeline};
use crate::testing::{socket, wire};

#[test]
fn the_samples_show_the_faults_that_they_were_recorded_with() {
    let clean = model_of(include_bytes!("../../../samples/clean-audio.pcap").to_vec());
    let told = |model: &Model| -> Vec<_> {
        let streams = model.media.streams_of(crate::record::CallId::at(0));
        streams.map(|stream| (stream.figures.received, losses(stream.figures), stream.dtmf())).collect()
    };
    assert_eq!(told(&clean), [(306, [0; 3], "42#".to_owned()), (300, [0; 3], String::new())]);
    assert_eq!(told(&poor_audio()), [(606, [0; 3], "42#".to_owned()), (582, [18, 12, 3], String::new())]);
    assert!(clean.skipped().is_empty());
}

#[test]
fn each_packet_is_judged_anew_for_another_buffer() {
    let model = poor_audio();
    let timeline = Timeline::of(&model.media.streams[0], &model.index);
    let lost = |millis| losses(timeline.analyse(Span::from_millis(millis)).figures);
    assert_eq!([lost(160), lost(200), lost(300), lost(400)], [[18, 12, 1], [18, 8, 0], [18, 3, 0], [18, 0, 0]]);
    let analysis = timeline.analyse(DEFAULT_BUFFER);
    let first_late = analysis.packets.iter().find(|packet| packet.category == Category::Late).unwrap();
    assert!((first_late.offset_ms.unwrap() - 90.0).abs() < 4.0);
    let start = analysis.packets[0].arrival;
    let missing =
        analysis.gaps.iter().flat_map(|gap| gap.times()).map(|time| ((time - start).seconds() * 50.0).round());
    assert_eq!(missing.take(7).collect::<Vec<_>>(), [40.0, 77.0, 118.0, 163.0, 204.0, 300.0, 301.0]);
}

#[test]
fn reordering_within_the_buffer_is_no_loss_and_a_duplicate_hides_none() {
    let mut packets = speech(100);
    delay(&mut packets[20..21], 50.0);
    packets.extend([packets[30].clone(), packets[30].clone()]);
    let figures = figures(&without(packets, |sequence| sequence == 60));
    assert_eq!((figures.expected, figures.received, figures.duplicates, figures.reordered), (100, 99, 2, 1));
    assert_eq!(losses(figures), [1, 0, 0]);
}

#[test]
fn a_copy_in_a_tunnel_is_no_duplicate() {
    let (mut capture, packets) = (Capture::default(), speech(20));
    for packet in &packets {
        let udp = wire::udp(4000, 6000, &packet.bytes());
        let inner = wire::ip(socket(CALLER).ip(), socket(CALLEE).ip(), wire::UDP, &udp);
        let gtp = [&[0x30, 0xff][..], &wire::be16(inner.len()), &[0, 0, 0, 9], &inner].concat();
        capture.at_ms(packet.at_ms - 1.0).udp("198.51.100.1:2152", "198.51.100.2:2152", &gtp);
    }
    let figures = only_stream(&capture.rtp(CALLER, CALLEE, &packets[..15]).in_time_order()).figures;
    assert_eq!((figures.received, figures.duplicates), (20, 0));
}

#[test]
fn seventeen_losses_in_a_row_of_any_category_are_two_bursts() {
    let mut packets = speech(300);
    delay(&mut packets[110..117], 200.0);
    let figures = figures(&without(packets, |sequence| matches!(sequence, 100..110 | 200..207)));
    assert_eq!((losses(figures), figures.bursts), ([17, 7, 0], 2));
}

#[test]
fn the_first_packets_are_judged_by_the_median() {
    let mut packets = speech(100);
    delay(&mut packets[..1], -80.0);
    delay(&mut packets[2..3], 70.0);
    assert_eq!(losses(figures(&packets)), [0, 1, 1]);
}

#[test]
fn silence_suppression_is_no_loss_and_makes_the_pace_slow() {
    let mut packets = without(speech(1000), |n| n % 100 > 50);
    for (sequence, packet) in packets.iter_mut().enumerate() {
        if packet.sequence % 100 == 50 {
            (packet.payload_type, packet.payload, packet.at_ms) = (13, vec![60], packet.at_ms + 70.0);
        }
        packet.sequence = sequence as u16;
    }
    let model = unsignalled(&packets);
    let stream = only_stream(&model);
    assert_eq!((losses(stream.figures), stream.figures.pace), ([0; 3], Some(Pace::Slow)));
    assert_eq!(Timeline::of(stream, &model.index).silences.len(), 9);
    assert_eq!(figures(&speech(100)).pace, Some(Pace::Dynamic));
}

#[test]
fn a_pause_is_no_loss_whether_the_senders_clock_runs_on_or_stops() {
    for ticks in [0, 8000 * 30] {
        let mut packets = speech(400);
        delay(&mut packets[200..], 30_000.0);
        packets[200..].iter_mut().for_each(|packet| packet.timestamp += ticks);
        let figures = figures(&packets);
        assert_eq!((losses(figures), figures.jitter_max_ms.unwrap().round()), ([0; 3], 0.0));
    }
}

#[test]
fn a_stall_that_catches_up_is_late_loss() {
    let mut packets = speech(400);
    packets[100..160].iter_mut().for_each(|packet| packet.at_ms = 4200.0);
    assert_eq!(losses(figures(&packets)), [0, 58, 0]);
}

#[test]
fn both_counters_wrap() {
    let mut packets = without(speech(200), |sequence| sequence == 99);
    for packet in &mut packets {
        packet.sequence = packet.sequence.wrapping_sub(100);
        packet.timestamp = packet.timestamp.wrapping_sub(8000);
    }
    assert_eq!((figures(&packets).expected, losses(figures(&packets))), (200, [1, 0, 0]));
}

#[test]
fn a_sender_that_restarts_either_counter_loses_nothing() {
    for sequence_step in [0, 200, 2000, 30_000, -200i16, -50, -20_000] {
        for tick_step in [0, 8000, 1 << 30, -32_000, -900_000] {
            let mut packets = speech(400);
            for packet in &mut packets[200..] {
                packet.sequence = packet.sequence.wrapping_add_signed(sequence_step);
                packet.timestamp = packet.timestamp.wrapping_add_signed(tick_step);
            }
            let figures = figures(&packets);
            assert_eq!((figures.received, losses(figures)), (400, [0; 3]), "{sequence_step} {tick_step}");
        }
    }
}

#[test]
fn a_long_outage_is_loss_and_no_restart() {
    assert_eq!(losses(figures(&without(speech(5000), |sequence| (100..4100).contains(&sequence)))), [4000, 0, 0]);
}

#[test]
fn drift_is_followed_for_ten_minutes() {
    for ppm in [200.0, -200.0, 480.0] {
        let mut packets = coded(30_000, 18, 160, &[0; 20]);
        for packet in &mut packets {
            packet.at_ms = packet.at_ms * (1.0 + ppm / 1e6) + f64::from(packet.sequence % 7);
        }
        assert_eq!(losses(figures(&packets)), [0; 3]);
    }
}

#[test]
fn a_lasting_step_in_delay_costs_one_second() {
    for (millis, lost) in [(120.0, [0, 50, 0]), (-120.0, [0, 0, 50])] {
        let mut packets = speech(500);
        delay(&mut packets[200..], millis);
        assert_eq!(losses(figures(&packets)), lost);
    }
}

#[test]
fn a_step_in_delay_during_silence_costs_nothing() {
    let mut packets = speech(500);
    delay(&mut packets[200..], 1120.0);
    packets[200..].iter_mut().for_each(|packet| packet.timestamp += 8000);
    assert_eq!(losses(figures(&packets)), [0; 3]);
}

#[test]
fn jitter_is_that_of_rfc_3550() {
    let mut packets = speech(50);
    delay(&mut packets[20..21], 16.0);
    // 16 ms later and then 16 ms earlier: 1 ms, and then 1 + 15/16.
    assert!((figures(&packets).jitter_max_ms.unwrap() - 1.9375).abs() < 1e-4);
}

#[test]
fn garbled_frame_times_leave_the_counts_right() {
    let mut packets = speech(100);
    packets.iter_mut().for_each(|packet| packet.at_ms = f64::from(packet.sequence * 37 % 101) * 1e8);
    let figures = only_stream(&Capture::default().rtp(CALLER, CALLEE, &packets).model()).figures;
    assert_eq!((figures.expected, figures.received), (100, 100));
}
