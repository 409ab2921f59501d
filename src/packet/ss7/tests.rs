use crate::capture::FrameId;
use crate::index::Fate;
use crate::model::Model;
use crate::packet::Skip;
use crate::testing::ss7::{ber, m3ua, packed, sigtran, survives_damage, unitdata, values};
use crate::testing::{Capture, labels, model_of, socket, wire};

const A: &str = "192.0.2.1:3000";
const B: &str = "192.0.2.2:3000";
const RELEASE: [u8; 8] = [7, 0, 0x0c, 2, 0, 2, 0x80, 0x90];
/// The service byte for ISUP, then a label from point code 1 to 2.
const ITU: [u8; 5] = [0x85, 2, 0x40, 0, 0];
const ANSI: [u8; 8] = [0x85, 3, 2, 1, 6, 5, 4, 9];
const JAPAN: [u8; 6] = [0x85, 0x40, 0x9c, 0x50, 0xc3, 0];

fn begin() -> Vec<u8> {
    let number = |tag, digits| ber(tag, &[&[0x91], &packed(digits, 15)]);
    let argument = ber(0x30, &[&number(0x80, "12025550142"), &[0x83, 1, 0], &number(0x86, "12025550100")]);
    let invoke = ber(0xa1, &[&[2, 1, 1, 2, 1, 22], &argument]);
    ber(0x62, &[&[0x48, 1, 9], &ber(0x6c, &[&invoke])])
}

fn m2pa(message: &[u8]) -> Vec<u8> {
    [&[1, 0, 11, 1, 0, 0][..], &wire::be16(17 + message.len()), &[0; 9], message].concat()
}

/// Extended unitdata to the global title 12025550100.
fn segment(flags: u8, data: &[u8]) -> Vec<u8> {
    let called = [&[11, 0x12, 6, 0, 0x11, 4][..], &packed("12025550100", 0)].concat();
    let len = data.len() as u8;
    [&[0x11, 1, 15, 4, 15, 17, 17 + len][..], &called, &[2, 0x42, 8, len], data, &[0x10, 4, flags, 1, 2, 3, 0]].concat()
}

fn lifelines(model: &Model) -> Vec<String> {
    let ends = model.order.iter().map(|&id| model.ends(id));
    ends.map(|(src, dst)| format!("{} > {}", model.nodes[src], model.nodes[dst])).collect()
}

fn layers(model: &Model, frame: usize) -> Vec<&'static str> {
    model.dissect_frame(FrameId::at(frame)).unwrap().layers().map(|layer| layer.protocol).skip(3).collect()
}

fn every_carrier() -> Capture {
    let mut capture = Capture::default();
    capture.sctp(A, B, 3, &m3ua(11, 12, 5, &RELEASE));
    capture.sctp(A, B, 3, &sigtran(1, 2, &[&ITU[..], &RELEASE].concat()));
    capture.sctp(A, B, 2, &sigtran(6, 0x0300, &[&ANSI[..], &RELEASE].concat()));
    capture.sctp(A, B, 5, &m2pa(&[&JAPAN[..], &RELEASE].concat()));
    capture.sctp(A, B, 0, &sigtran(6, 0x0300, &[&[0x83], &ANSI[1..], &unitdata(8, 6, &begin())].concat()));
    capture
}

#[test]
fn lifelines_are_point_codes_in_every_carrier_and_label() {
    let model = every_carrier().model();
    assert_eq!(labels(&model), ["REL", "REL", "REL", "REL", "SRI"]);
    let wide = "PC 4-5-6 > PC 1-2-3";
    assert_eq!(lifelines(&model), ["PC 11 > PC 12", "PC 1 > PC 2", wide, "PC 50000 > PC 40000", wide]);
    assert_eq!(model.index.flow_of(model.message(model.order[0])).src.to_string(), A);
    assert_eq!(layers(&model, 4), ["m2ua", "mtp3", "sccp", "tcap", "map"]);
}

#[test]
fn equal_point_codes_leave_the_lifelines_to_the_ip_addresses() {
    assert_eq!(
        lifelines(&Capture::default().sctp(A, B, 3, &m3ua(9, 9, 5, &RELEASE)).model()),
        ["192.0.2.1 > 192.0.2.2"]
    );
}

#[test]
fn mtp2_is_read_with_and_without_its_check_bytes() {
    let long = [&ITU[..], &[7, 0, 9, 1, 0x20, 60], &[0; 61]].concat();
    let unit = [&[1, 2, 63][..], &long].concat();
    let shift = |crc: u16, _| if crc & 1 == 1 { crc >> 1 ^ 0x8408 } else { crc >> 1 };
    let check = !unit.iter().fold(0xffff, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift));
    let short = [&[1, 1, 13][..], &ITU, &RELEASE, &[0xaa, 0xbb]].concat();
    let frames = [short, unit.clone(), [&unit[..], &check.to_le_bytes()].concat(), vec![1, 2, 0]];
    let model = model_of(wire::pcap(140, &(0..).step_by(2_000_000).zip(frames).collect::<Vec<_>>()));
    let lengths: Vec<usize> = model.order.iter().map(|&id| model.bytes(id).unwrap().len()).collect();
    assert_eq!(lengths, [RELEASE.len(), long.len() - 5, long.len() - 5]);
    assert_eq!(model.index.flow_of(model.message(model.order[0])).dst.to_string(), "PC 2");
}

fn chunks(packets: &[Vec<u8>]) -> Model {
    let mut capture = Capture::default();
    for chunks in packets {
        capture.packet(socket(A), socket(B), wire::SCTP, &wire::sctp(3000, 3000, chunks));
    }
    capture.model()
}

#[test]
fn each_message_of_a_bundle_follows_its_own_header() {
    let chunk = |tsn, message: &[u8]| wire::sctp_data(tsn, wire::WHOLE_MESSAGE, 3, &m3ua(1, 2, 5, message));
    let model = chunks(&[[chunk(1, &RELEASE), chunk(2, &[8, 0, 9, 0])].concat()]);
    assert_eq!(labels(&model), ["REL", "ANM"]);
    assert_eq!(layers(&model, 0), ["m3ua", "isup", "m3ua", "isup"]);
}

#[test]
fn a_message_in_several_chunks_shows_its_headers() {
    let message = m3ua(1, 2, 5, &RELEASE);
    let model = chunks(&[wire::sctp_data(1, 2, 3, &message[..20]), wire::sctp_data(2, 1, 3, &message[20..])]);
    assert_eq!(layers(&model, 1), ["m3ua", "isup"]);
}

fn segments(order: &[usize]) -> Capture {
    let (message, mut capture) = (begin(), Capture::default());
    let pieces = [(0x82, &message[..16]), (1, &message[16..20]), (0, &message[20..])];
    for &at in order {
        capture.m3ua(1, 2, 3, &segment(pieces[at].0, pieces[at].1));
    }
    capture
}

#[test]
fn sccp_segments_are_joined_despite_copies() {
    let columns = segments(&[0, 0, 1, 1, 2]).columns();
    assert_eq!(values(&columns, "frame"), ["1", "3", "5"]);
    assert_eq!(values(&columns, "map.msisdn"), ["12025550142"]);
    assert_eq!(values(&columns, "sccp.called"), ["12025550100"]);
}

#[test]
fn a_lost_segment_leaves_a_cut_message() {
    let model = segments(&[0, 2]).model();
    assert_eq!((labels(&model), model.message(model.order[0]).cut), (vec!["SRI"], true));
    assert_eq!(model.index.fates[1], Fate::Skipped(Skip::Incomplete));
}

#[test]
fn what_holds_no_message_is_counted_under_its_reason() {
    let (mut capture, mut returned) = (Capture::default(), unitdata(8, 6, &begin()));
    returned[0] = 0x0a;
    capture.sctp(A, B, 3, &[1, 0, 3, 3, 0, 0, 0, 8]).m3ua(1, 2, 3, &returned).m3ua(
        1,
        2,
        3,
        &unitdata(142, 142, &[0, 9]),
    );
    let fates: Vec<Fate> = capture.model().index.fates.clone();
    assert_eq!(fates, [Skip::KeepAlive, Skip::Returned, Skip::OtherSs7].map(Fate::Skipped));
}

#[test]
fn damage_does_no_harm() {
    let mut capture = every_carrier();
    capture.frames.extend(segments(&[0, 1, 2]).frames);
    survives_damage(&capture);
}
