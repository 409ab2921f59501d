mod carriers;
mod protocols;
mod pseudonyms;

pub use carriers::{in_every_tunnel, in_pieces};
pub use protocols::one_of_each;

use proptest::prelude::*;

use super::*;
use crate::capture::{FileFormat, Precision, Writer};
use crate::correlate::{Correlator, Setup};
use crate::scenario::{self, Load, Source, Traffic};
use crate::testing::{Capture, model_of, seeded};

const SDP: &str = "v=0\r\no=marguerite 7 7 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n\
    m=audio 4000 RTP/AVP 0 96 101\r\na=rtpmap:96 AMR/8000\r\na=rtpmap:101 telephone-event/8000\r\n";

fn invite() -> Vec<u8> {
    crate::testing::message("a>b INVITE 1", SDP).into_bytes()
}

fn all_frames(model: &Model) -> Anonymised {
    anonymise(model, &(0..model.index.frames.len()).map(FrameId::at).collect::<Vec<_>>()).unwrap()
}

/// The anonymised capture as a file.
fn cleaned(model: &Model) -> Vec<u8> {
    let (mut file, links) = (Vec::new(), model.index.interfaces.iter().map(|it| (it.link, None)).collect::<Vec<_>>());
    let mut writer = Writer::with_interfaces(&mut file, FileFormat::Pcapng, &links, Precision::Nanoseconds).unwrap();
    for frame in all_frames(model).frames {
        writer.frame_on(frame.interface.index() as u32, frame.time, &frame.bytes, frame.wire_len).unwrap();
    }
    file
}

fn holds(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    memchr::memmem::find(bytes, part.as_ref()).is_some()
}

/// Checks that the original holds each secret and the anonymised capture none, and returns the latter's model.
#[track_caller]
fn without(file: Vec<u8>, secrets: &[&[u8]]) -> Model {
    let clean = cleaned(&model_of(file.clone()));
    for secret in secrets {
        assert!(holds(&file, secret), "{} is not in the original", secret.escape_ascii());
        assert!(!holds(&clean, secret), "{} is left", secret.escape_ascii());
    }
    model_of(clean)
}

/// Each value that the messages have for a field.
fn values(model: &Model, field: &str) -> Vec<String> {
    let mut values = Vec::new();
    for &id in &model.order {
        let bytes = model.bytes(id).unwrap();
        model.message(id).protocol.read_field(field, &bytes, &mut |value| values.push(value.to_owned()));
    }
    values
}

/// All about records, calls and streams that names nobody.
fn outline(model: Model) -> Vec<String> {
    let model = Correlator::new(model).correlate(&Setup::built_in()).unwrap().model;
    let records = model.records.iter().map(|record| {
        let (course, call) = (&record.course, model.call_of(record.messages[0]));
        let repeats: Vec<_> =
            record.messages.iter().map(|&id| model.placement(id).repeat.map(|it| it.name())).collect();
        let faults = record.messages.iter().map(|&id| model.problems(id, &model.bytes(id).unwrap()).len());
        let (protocol, outcome, faults) = (record.protocol.name(), course.outcome.name(), faults.sum::<usize>());
        format!("{protocol} in {call}: {outcome} {:?} {repeats:?}, {faults} faults", course.status())
    });
    let streams = model.media.streams.iter().map(|stream| {
        let (loss, keys) = (stream.figures.loss_percent(), stream.keys.len());
        format!("{:?} {} {loss} {:?} {keys}", stream.call(), stream.codec_and_mode(), stream.mos())
    });
    records.chain(streams).collect()
}

#[test]
fn every_built_in_scenario_gives_the_same_calls_and_streams() {
    for scenario in scenario::built_in() {
        let traffic = Traffic { source: Source::Mix(vec![(scenario, 1.0)]), load: Load::EachOnce, seed: 1 };
        let mut file = Vec::new();
        traffic.write(&mut file, FileFormat::Pcap, drop).unwrap();
        let (model, name) = (model_of(file), &scenario.name);
        let clean = cleaned(&model);
        let numbers = model.records.iter().flat_map(|record| [record.course.caller, record.course.called]);
        for number in numbers.map(|number| model.text(number)).filter(|number| number.starts_with('+')) {
            assert!(!holds(&clean, number), "{name}: {number} is left");
        }
        assert_eq!(outline(model_of(clean)), outline(model), "{name}");
    }
}

#[test]
fn the_same_capture_gives_the_same_bytes_and_another_gives_other_pseudonyms() {
    let mut capture = crate::testing::script("a>b INVITE 1 | b>a 486 INVITE 1");
    let (model, first) = (capture.model(), all_frames(&capture.model()).frames.remove(1).bytes);
    assert_eq!(anonymise(&model, &[FrameId::at(1)]).unwrap().frames[0].bytes, first);
    capture.udp("192.0.2.1:53", "192.0.2.2:53", b"one more frame");
    assert_ne!(all_frames(&capture.model()).frames[1].bytes, first);
}

#[test]
fn what_cannot_be_cleaned_is_left_out_and_counted() {
    let mut capture = Capture::default();
    capture.udp("192.0.2.1:5060", "192.0.2.2:5060", &invite());
    capture.udp("192.0.2.1:53", "192.0.2.2:53", b"\x12\x34\x01\x00\x07example");
    capture.udp("192.0.2.1:53", "192.0.2.2:53", b"\x80\x00 begins as RTP does, and is none");
    capture.tcp("192.0.2.1:5061", "192.0.2.2:5061", &[0x17, 3, 3, 0, 2, 0xab, 0xcd]);
    let packet = capture.frames[0].1[14..].to_vec();
    capture.frame(crate::testing::wire::ethernet(&crate::testing::wire::fragments(&packet, 9, 200)[1]));
    let anonymised = all_frames(&capture.model());
    assert_eq!(anonymised.frames.len(), 1);
    let expected = [(LeftOut::NotDecoded, 2), (LeftOut::Incomplete, 1), (LeftOut::Encrypted, 1)];
    assert_eq!(anonymised.left_out, expected.into());
    assert!(anonymised.note().unwrap().starts_with("Left out 4 frames"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn damaged_frames_keep_their_length_or_are_counted(
        damages in prop::collection::vec((any::<usize>(), any::<usize>(), any::<u8>(), any::<bool>()), 1..40),
    ) {
        let mut capture = protocols::one_of_each();
        capture.frames.extend(carriers::in_pieces().frames.into_iter().chain(carriers::in_every_tunnel().frames));
        let frames = capture.frames.len();
        for (frame, at, byte, is_cut) in damages {
            let frame = &mut capture.frames[frame % frames].1;
            let at = at % frame.len();
            frame[at] = byte;
            frame.truncate(if is_cut { at + 1 } else { usize::MAX });
        }
        let anonymised = all_frames(&capture.model());
        prop_assert_eq!(anonymised.frames.len() + anonymised.left_out.values().sum::<usize>(), frames);
        prop_assert!(anonymised.frames.iter().all(|frame| frame.bytes.len() == frame.wire_len as usize));
    }
}
