//! Links, tunnels, reassembly and checksums.

use etherparse::{NetSlice, SlicedPacket, TransportSlice};

use super::*;
use crate::testing::wrapping::{self, Link, Tagging, Tunnel};
use crate::testing::{labels, wire};

const A: &str = "192.0.2.1:5060";
const B: &str = "192.0.2.2:5060";
const NAMED: [&[u8]; 4] = [b"2025550142", b"marguerite", b"192.0.2.1", &[192, 0, 2, 1]];

fn packet() -> Vec<u8> {
    Capture::default().udp(A, B, &invite()).frames.remove(0).1.split_off(14)
}

pub fn in_every_tunnel() -> Capture {
    let mut capture = Capture::default();
    for (tunnel, in_ipv6) in Tunnel::all(Tagging::Vlan).into_iter().zip([false, true].into_iter().cycle()) {
        capture.frame(wire::ethernet(&tunnel.wrap(&packet(), in_ipv6)));
    }
    capture.udp("198.51.100.1:9060", "198.51.100.2:9060", &wrapping::hep_3(&invite()));
    capture
}

/// Five copies of one message, each cut up in another way.
pub fn in_pieces() -> Capture {
    let (mut capture, message) = (Capture::default(), invite());
    // The first fragment is fragmented again by its tunnel, and the second is not.
    for fragment in wire::fragments(&packet(), 1, 400) {
        for outer in wire::fragments(&Tunnel::GtpU.wrap(&fragment, false), fragment.len() as u16, 304).into_iter().rev()
        {
            capture.frame(wire::ethernet(&outer));
        }
    }
    message.chunks(37).for_each(|segment| _ = capture.tcp(A, B, segment));
    let again = capture.frames[capture.frames.len() - 3].1.clone();
    capture.frame(again);
    let masked = wrapping::masked_websocket(&message);
    masked.chunks(100).for_each(|segment| _ = capture.tcp("192.0.2.1:8080", B, segment));
    wrapping::hep_3(&message).chunks(100).for_each(|segment| _ = capture.tcp("198.51.100.1:9060", B, segment));
    for (tsn, flags, part) in [(2, 1, &message[45..]), (1, 2, &message[..45])] {
        let chunks = [wire::sctp_data(tsn, flags, 0, part), wire::sctp_data(tsn + 8, 3, 99, b"\x01opaque payload")];
        let (src, dst) = (A.parse().unwrap(), B.parse().unwrap());
        capture.packet(src, dst, wire::SCTP, &wire::sctp(5060, 5060, &chunks.concat()));
    }
    capture
}

#[track_caller]
fn assert_all_alike(model: &Model, count: usize) {
    assert_eq!(labels(model), vec!["INVITE"; count]);
    let first = model.bytes(model.order[0]).unwrap();
    for &id in &model.order {
        assert_eq!(model.bytes(id).unwrap().escape_ascii().to_string(), first.escape_ascii().to_string());
    }
}

#[test]
fn every_link_and_tunnel_is_cleaned() {
    for link in Link::all(Tagging::Pppoe) {
        let (link_type, frame) = link.frame(&packet());
        assert_all_alike(&without(wire::pcap(link_type, &[(0, frame)]), &NAMED), 1);
    }
    let capture = in_every_tunnel();
    let outer: [&[u8]; 4] = [&[198, 51, 100, 1], &[0x20, 1, 0x0d, 0xb8], &[2, 0, 0, 0, 0, 1], &[0xc5; 12]];
    let model = without(capture.pcap(), &[NAMED, outer].concat());
    assert_all_alike(&model, capture.frames.len());
    for message in model.index.messages.iter() {
        let via = format!("UDP {};", model.index.flow_of(message).src);
        assert!(holds(&model.bytes(model.order[0]).unwrap(), via));
    }
}

#[test]
fn a_message_in_pieces_is_cleaned_as_a_whole_and_so_is_each_copy_of_a_piece() {
    let capture = in_pieces();
    assert!(all_frames(&capture.model()).left_out.is_empty());
    assert_all_alike(&without(capture.pcap(), &[&NAMED[..], &[b"opaque", b"example"]].concat()), 5);
}

#[test]
fn the_tail_of_a_missed_message_is_blanked() {
    let mut capture = Capture::default();
    capture.tcp(A, B, &[b"name: Philippa\r\n", &invite()[..]].concat());
    assert_all_alike(&without(capture.pcap(), &[b"Philippa"]), 1);
}

#[test]
fn a_hep_password_is_removed() {
    let mut report = wrapping::hep_3(&invite());
    report.extend(b"\0\0\0\x0e\0\x0cinvite");
    let len = wire::be16(report.len());
    report[4..6].copy_from_slice(&len);
    assert_all_alike(&without(Capture::default().udp(A, B, &report).pcap(), &[b"invite"]), 1);
}

#[test]
fn an_icmp_error_still_quotes_its_message() {
    let mut capture = Capture::default();
    let error = [&[3, 3, 0, 0, 0, 0, 0, 0], &packet()[..48]].concat();
    capture.udp(A, B, &invite()).packet(B.parse().unwrap(), A.parse().unwrap(), 1, &error);
    assert_eq!(without(capture.pcap(), &[&[192, 0, 2, 1], b"+1202555"]).index.bounces.len(), 1);
}

#[test]
fn checksums_are_mended() {
    assert_eq!(checksums::crc32c(b"123456789"), 0xe306_9283);
    let mut capture = Capture::default();
    capture.udp(A, B, &invite()).tcp(A, B, &invite()).sctp(A, B, 0, &invite());
    capture.frames[0].1[40] = 1;
    let frames = all_frames(&capture.model()).frames;
    assert_eq!(frames.len(), 3);
    for frame in frames {
        let packet = SlicedPacket::from_ethernet(&frame.bytes).unwrap();
        let Some(NetSlice::Ipv4(ip)) = packet.net else { panic!("no IPv4") };
        let header = ip.header().to_header();
        assert_eq!(header.header_checksum, header.calc_header_checksum());
        match packet.transport {
            Some(TransportSlice::Udp(udp)) => {
                assert_eq!(udp.checksum(), udp.to_header().calc_checksum_ipv4(&header, udp.payload()).unwrap())
            }
            Some(TransportSlice::Tcp(tcp)) => {
                assert_eq!(tcp.checksum(), tcp.calc_checksum_ipv4(header.source, header.destination).unwrap())
            }
            _ => {
                let sctp = ip.payload().payload;
                assert_eq!(sctp[8..12], checksums::crc32c(&[&sctp[..8], &[0; 4], &sctp[12..]].concat()).to_le_bytes());
            }
        }
    }
}
