use std::f64::consts::TAU;

use audio_codec::CodecType;

use super::*;
use crate::media::{AudioError, DEFAULT_BUFFER, Playback, record};

/// Channels, sample rate and samples.
fn listen(model: &Model, playback: Playback) -> Result<(u16, u32, Vec<i16>), AudioError> {
    let wav = record(&model.index, &model.media.streams.iter().collect::<Vec<_>>(), playback)?.wav;
    let reader = hound::WavReader::new(&wav[..]).unwrap();
    Ok((reader.spec().channels, reader.spec().sample_rate, reader.into_samples().map(Result::unwrap).collect()))
}

/// One second of 440 Hz.
fn tone(rate: u32) -> Vec<i16> {
    (0..rate).map(|n| (8000.0 * (TAU * 440.0 * f64::from(n) / f64::from(rate)).sin()) as i16).collect()
}

fn encoded(rate: u32, ticks: u32, mut encode: impl FnMut(&[i16]) -> Vec<u8>) -> Vec<Sent> {
    let mut packets = coded(50, 97, ticks, &[]);
    packets
        .iter_mut()
        .zip(tone(rate).chunks(rate as usize / 50))
        .for_each(|(sent, sound)| sent.payload = encode(sound));
    packets
}

#[track_caller]
fn assert_is_the_tone(encoding: &str, rate: u32, packets: &[Sent]) {
    let model = signalled(&format!("audio RTP/AVP 97|a=rtpmap:97 {encoding}"), packets);
    let (channels, own_rate, samples) = listen(&model, Playback::AsCaptured).unwrap();
    assert_eq!((channels, own_rate, samples.len()), (1, rate, rate as usize), "{encoding}");
    let cycles = samples[samples.len() / 2..].array_windows().filter(|[a, b]| *a < 0 && *b >= 0).count();
    assert!((218..=222).contains(&cycles), "{encoding}: {cycles}");
}

#[test]
fn each_codec_gives_back_the_tone_that_went_in() {
    for (encoding, rate, ticks, mut encoder) in [
        ("PCMA/8000", 8000, 160, audio_codec::create_encoder(CodecType::PCMA)),
        ("PCMU/8000", 8000, 160, audio_codec::create_encoder(CodecType::PCMU)),
        ("G722/8000", 16_000, 160, audio_codec::create_encoder(CodecType::G722)),
        ("opus/48000/2", 48_000, 960, Box::new(audio_codec::opus::OpusEncoder::new(48_000, 1))),
    ] {
        assert_is_the_tone(encoding, rate, &encoded(rate, ticks, |sound| encoder.encode(sound)));
    }
}

#[cfg(feature = "amr")]
#[test]
fn amr_gives_back_the_tone_that_went_in() {
    use codec_core::types::{AudioCodec, CodecConfig};

    for (encoding, rate, config, mode) in
        [("AMR/8000", 8000, CodecConfig::amr_nb(), 7), ("AMR-WB/16000", 16_000, CodecConfig::amr_wb(), 2)]
    {
        let mut encoder = codec_core::codecs::amr::AmrCodec::new(&config.with_amr_mode_set(&[mode])).unwrap();
        let pack = |sound: &[i16]| [vec![0xf0, mode << 3 | 4], encoder.encode(sound).unwrap()].concat();
        assert_is_the_tone(encoding, rate, &encoded(rate, rate / 50, pack));
    }
}

#[test]
fn a_late_packet_is_heard_as_captured_but_not_as_played() {
    let mut packets = speech(50);
    delay(&mut packets[10..11], 90.0);
    let model = unsignalled(&without(packets, |n| n == 30));
    let silent = |playback| -> Vec<usize> {
        let samples = listen(&model, playback).unwrap().2;
        samples.chunks(160).enumerate().filter(|(_, packet)| packet.contains(&0)).map(|(n, _)| n).collect()
    };
    assert_eq!(silent(Playback::AsCaptured), [30]);
    assert_eq!(silent(Playback::AsPlayed(DEFAULT_BUFFER)), [10, 30]);
}

#[test]
fn the_caller_is_left_and_the_callee_right_at_the_higher_rate() {
    let (mut capture, mut answer) = (Capture::default(), coded(50, 9, 160, &[0x2a; 160]));
    delay(&mut answer, 2000.0);
    capture.answered_call("audio RTP/AVP 8 9").rtp(CALLER, CALLEE, &speech(50)).rtp(CALLEE, CALLER, &answer);
    let (channels, rate, samples) = listen(&capture.in_time_order(), Playback::AsCaptured).unwrap();
    assert_eq!((channels, rate, samples.len()), (2, 16_000, 2 * 3 * 16_000));
    let sounds =
        |second: usize, channel: usize| samples[second * 32_000..][channel..32_000].iter().step_by(2).any(|&s| s != 0);
    assert_eq!([sounds(0, 0), sounds(0, 1), sounds(2, 0), sounds(2, 1)], [true, false, false, true]);
}

#[test]
fn wild_timestamps_and_long_pauses_do_not_swell_the_file() {
    let mut packets = speech(50);
    packets[20].timestamp = 0x7000_0000;
    delay(&mut packets[40..], 1e9);
    let samples = listen(&unsignalled(&packets), Playback::AsCaptured).unwrap().2;
    assert_eq!(samples.len() / 8000, 60);
}

#[test]
fn a_codec_that_cannot_be_decoded_is_named() {
    let refusal = listen(&unsignalled(&coded(50, 18, 160, &[0; 20])), Playback::AsCaptured).unwrap_err();
    assert_eq!(refusal.to_string(), "Stream 1 is G729, which Callscope cannot decode.");
}
