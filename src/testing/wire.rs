//! Headers and files as bytes. Checksums are left at zero.

use std::net::IpAddr;

use super::START_SECONDS;

pub const TCP: u8 = 6;
pub const UDP: u8 = 17;
pub const SCTP: u8 = 132;
/// The flags of an SCTP chunk that is both the first and the last piece.
pub const WHOLE_MESSAGE: u8 = 3;

pub fn be16(number: usize) -> [u8; 2] {
    (number as u16).to_be_bytes()
}

pub fn ether_type_of(ip_packet: &[u8]) -> [u8; 2] {
    be16(if ip_packet[0] >> 4 == 6 { 0x86dd } else { 0x0800 })
}

pub fn ethernet(ip_packet: &[u8]) -> Vec<u8> {
    ethernet_with(ether_type_of(ip_packet), ip_packet)
}

pub fn ethernet_with(ether_type: [u8; 2], payload: &[u8]) -> Vec<u8> {
    [&[2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1][..], &ether_type, payload].concat()
}

pub fn ip(src: IpAddr, dst: IpAddr, protocol: u8, payload: &[u8]) -> Vec<u8> {
    match (src, dst) {
        (IpAddr::V4(src), IpAddr::V4(dst)) => [
            &[0x45, 0][..],
            &be16(20 + payload.len()),
            &[0, 0, 0, 0, 64, protocol, 0, 0],
            &src.octets(),
            &dst.octets(),
            payload,
        ]
        .concat(),
        (IpAddr::V6(src), IpAddr::V6(dst)) => {
            [&[0x60, 0, 0, 0][..], &be16(payload.len()), &[protocol, 64], &src.octets(), &dst.octets(), payload]
                .concat()
        }
        _ => panic!("one address of each family"),
    }
}

/// Cuts an IP packet with no options into fragments of `size` bytes, a multiple of 8.
pub fn fragments(packet: &[u8], id: u16, size: usize) -> Vec<Vec<u8>> {
    let is_v6 = packet[0] >> 4 == 6;
    let (header, payload) = packet.split_at(if is_v6 { 40 } else { 20 });
    let fragment = |(number, piece): (usize, &[u8])| {
        let (offset, more) = (number * size, usize::from((number + 1) * size < payload.len()));
        if is_v6 {
            let extension = [&[header[6], 0][..], &be16(offset | more), &[0, 0], &id.to_be_bytes()].concat();
            [&header[..4], &be16(8 + piece.len()), &[44], &header[7..], &extension, piece].concat()
        } else {
            [
                &header[..2],
                &be16(20 + piece.len()),
                &id.to_be_bytes(),
                &be16((offset / 8) | (more << 13)),
                &header[8..],
                piece,
            ]
            .concat()
        }
    };
    payload.chunks(size).enumerate().map(fragment).collect()
}

pub fn udp(src: u16, dst: u16, payload: &[u8]) -> Vec<u8> {
    [&src.to_be_bytes()[..], &dst.to_be_bytes(), &be16(8 + payload.len()), &[0, 0], payload].concat()
}

pub fn tcp(src: u16, dst: u16, seq: u32, payload: &[u8]) -> Vec<u8> {
    [
        &src.to_be_bytes()[..],
        &dst.to_be_bytes(),
        &seq.to_be_bytes(),
        &[0, 0, 0, 1, 0x50, 0x18, 0xff, 0xff, 0, 0, 0, 0],
        payload,
    ]
    .concat()
}

pub fn sctp(src: u16, dst: u16, chunks: &[u8]) -> Vec<u8> {
    [&src.to_be_bytes()[..], &dst.to_be_bytes(), &[0, 0, 0, 7, 0, 0, 0, 0], chunks].concat()
}

pub fn sctp_data(tsn: u32, flags: u8, payload_protocol: u32, payload: &[u8]) -> Vec<u8> {
    let mut chunk = [
        &[0, flags][..],
        &be16(16 + payload.len()),
        &tsn.to_be_bytes(),
        &[0; 4],
        &payload_protocol.to_be_bytes(),
        payload,
    ]
    .concat();
    chunk.resize(chunk.len().next_multiple_of(4), 0);
    chunk
}

/// Frames with their microseconds since the start.
pub fn pcap(link_type: u32, frames: &[(u64, Vec<u8>)]) -> Vec<u8> {
    let mut file: Vec<u8> =
        [0xa1b2_c3d4, 0x0004_0002, 0, 0, 262_144, link_type].into_iter().flat_map(u32::to_le_bytes).collect();
    for (micros, frame) in frames {
        let header = [
            (START_SECONDS + micros / 1_000_000) as u32,
            (micros % 1_000_000) as u32,
            frame.len() as u32,
            frame.len() as u32,
        ];
        file.extend(header.into_iter().flat_map(u32::to_le_bytes));
        file.extend(frame);
    }
    file
}
