use std::io::Write;

use super::{numbered, originals};
use crate::index::Loader;
use crate::model::Model;
use crate::record::Options;
use crate::testing::{Capture, input, load, model_of};

fn capture(count: usize) -> Capture {
    let mut capture = Capture::default();
    numbered(count).iter().for_each(|message| _ = capture.udp("192.0.2.1:5060", "192.0.2.2:5060", message));
    capture
}

fn times(model: &Model) -> Vec<String> {
    model.index.frames.iter().map(|frame| frame.time.to_string()).collect()
}

fn words(big_endian: bool, words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| if big_endian { word.to_be_bytes() } else { word.to_le_bytes() }).collect()
}

/// A pcapng section with one interface and one frame, stamped `ticks` in the given resolution, 100 s after `ticks` says.
fn section(big_endian: bool, link: u32, resolution: u8, ticks: u32, frame: &[u8]) -> Vec<u8> {
    let halves = |first: u32, second: u32| if big_endian { first << 16 | second } else { second << 16 | first };
    let block = |kind: u32, mut body: Vec<u8>| {
        body.resize(body.len().next_multiple_of(4), 0);
        let len = body.len() as u32 + 12;
        [words(big_endian, &[kind, len]), body, words(big_endian, &[len])].concat()
    };
    let offset = if big_endian { [0, 100] } else { [100, 0] };
    let options = [
        words(big_endian, &[halves(9, 1)]),
        vec![resolution, 0, 0, 0],
        words(big_endian, &[halves(14, 8), offset[0], offset[1], 0]),
    ]
    .concat();
    [
        block(0x0a0d_0d0a, words(big_endian, &[0x1a2b_3c4d, halves(1, 0), u32::MAX, u32::MAX])),
        block(1, [words(big_endian, &[halves(link, 0), 0]), options].concat()),
        block(6, [words(big_endian, &[0, 0, ticks, frame.len() as u32, frame.len() as u32]), frame.to_vec()].concat()),
    ]
    .concat()
}

#[test]
fn pcap_is_read_in_either_byte_order_and_resolution() {
    let frame = &capture(1).frames[0].1;
    for big_endian in [false, true] {
        for (magic, extra, time) in
            [(0xa1b2_c3d4, 0, "5.000007"), (0xa1b2_3c4d, 0, "5.000000007"), (0xa1b2_cd34, 8, "5.000007")]
        {
            let (version, len) = (if big_endian { 0x0002_0004 } else { 0x0004_0002 }, frame.len() as u32);
            let model = model_of(
                [words(big_endian, &[magic, version, 0, 0, 65_535, 1, 5, 7, len, len]), vec![0; extra], frame.clone()]
                    .concat(),
            );
            assert_eq!(
                (times(&model), model.message_count()),
                (vec![time.to_owned()], 1),
                "{magic:x}, big-endian: {big_endian}"
            );
        }
    }
}

#[test]
fn pcapng_sections_may_differ_in_byte_order_link_type_and_resolution() {
    let frames = capture(2).frames;
    let model = model_of(
        [section(false, 1, 3, 1500, &frames[0].1), section(true, 101, 0x80 | 10, 2560, &frames[1].1[14..])].concat(),
    );
    assert_eq!(times(&model), ["101.5", "102.5"]);
    assert!(originals(&model) == numbered(2));
}

#[test]
fn compression_is_known_by_content() {
    let file = capture(5).pcap();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&file).unwrap();
    let zstd = ruzstd::encoding::compress_to_vec(&file[..], ruzstd::encoding::CompressionLevel::Fastest);
    for packed in [gzip.finish().unwrap(), zstd] {
        assert!(originals(&model_of(packed)) == numbered(5));
    }
}

#[test]
fn a_file_cut_anywhere_gives_what_is_before_the_cut_and_a_warning() {
    let (file, whole) = (capture(2).pcap(), capture(1).pcap().len());
    for len in whole + 1..file.len() {
        let model = model_of(file[..len].to_vec());
        assert!(model.message_count() >= 1 && model.index.warnings[0].contains("cut off"), "{len} bytes");
    }
}

#[test]
fn reading_goes_on_after_a_damaged_frame_header() {
    let (mut file, second) = (capture(6).pcap(), capture(1).pcap().len());
    file[second..second + 16].fill(0xee);
    let model = model_of(file);
    assert_eq!(model.message_count(), 5);
    assert!(model.index.warnings[0].contains("damaged"));
}

#[test]
fn files_merge_by_time() {
    let (mut even, mut odd) = (capture(5), capture(5));
    even.frames.retain(|frame| frame.0 % 20_000 == 0);
    odd.frames.retain(|frame| frame.0 % 20_000 != 0);
    let model = load(&[input(odd.pcap()), input(even.pcap())], &Options::default());
    assert!(times(&model).is_sorted() && originals(&model) == numbered(5));
}

#[test]
fn what_is_no_capture_is_refused_in_one_sentence() {
    let refusal = |bytes: &[u8]| Loader::open(&[input(bytes.to_vec())]).err().unwrap().to_string();
    assert_eq!(refusal(b""), "test.pcap is empty.");
    assert_eq!(refusal(b"INVITE sip:a SIP/2.0"), "test.pcap is not a pcap or pcapng capture.");
    assert_eq!(refusal(&capture(1).pcap()[..10]), "test.pcap is cut or damaged within its file header.");
}

#[test]
fn a_file_that_shrinks_after_loading_gives_an_error() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&capture(1).pcap()).unwrap();
    let model = load(&[crate::capture::Input::Path(file.path().to_owned())], &Options::default());
    file.as_file().set_len(30).unwrap();
    assert!(model.bytes(model.order[0]).unwrap_err().to_string().contains("shrunk"));
}

#[test]
fn messages_keep_their_own_strings_across_batches_and_snapshots() {
    let (mut capture, padding) = (Capture::default(), "x".repeat(1000));
    for number in 0..2500 {
        let line = format!(
            "{} 1 id=c{} caller=u{}",
            ["a>b OPTIONS", "b>a 200 OPTIONS"][number / 1250],
            number % 1250,
            number % 1250
        );
        capture.udp(
            ["192.0.2.1:5060", "192.0.2.2:5060"][number / 1250],
            ["192.0.2.2:5060", "192.0.2.1:5060"][number / 1250],
            crate::testing::message(&line, &padding).as_bytes(),
        );
    }
    let mut loader = Loader::open(&[input(capture.pcap())]).unwrap();
    loader.advance();
    assert!(loader.snapshot().messages.iter().all(|message| !message.summary.label.is_empty()));
    while loader.advance() {}
    let model = Model::build(loader.finish(), &Options::default());
    assert_eq!(model.records.len(), 1250);
    for (number, record) in model.records.iter().enumerate() {
        assert_eq!(
            [record.key, record.course.caller].map(|symbol| model.text(symbol)),
            [format!("c{number}"), format!("u{number}")]
        );
        assert_eq!(model.transaction_of(record.messages[0]).count(), 2);
    }
}
