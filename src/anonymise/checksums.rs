//! Mends checksums. One that covers bytes that the capture lacks becomes 0, since the old one would tell of the original.

use super::addresses::{Addresses, octets};
use crate::base::bytes::Bytes;
use crate::base::endpoint::Address;
use crate::packet::{Header, Stage, check_bits};

/// Everything within the stage must be final.
pub fn mend(stage: &Stage, original: &[u8], clean: &mut [u8], addresses: &mut Addresses) {
    let (start, head_len) = (stage.range.start, stage.payload.start - stage.range.start);
    let (original, bytes) = (&original[stage.range.clone()], &mut clean[stage.range.clone()]);
    let len = stage.payload.end - start;
    let mut pseudo_header = |protocol: u64| {
        let ends = [stage.context.flow.src.address, stage.context.flow.dst.address].map(|address| match address {
            Address::Ip(address) => sum(&octets(addresses.get(address))),
            _ => 0,
        });
        ends[0] + ends[1] + protocol + len as u64
    };
    let (at, seed) = match stage.header {
        Header::Ip if bytes[0] >> 4 == 4 => return write(&mut bytes[..head_len], 10, Some(0)),
        Header::Udp if original.u16_at(6) == Some(0) => return,
        Header::Udp => (6, pseudo_header(17)),
        Header::Tcp => (16, pseudo_header(6)),
        Header::Icmp => (2, 0),
        Header::Icmpv6 => (2, pseudo_header(58)),
        Header::Gre if bytes[0] & 0xc0 != 0 => (4, 0),
        Header::Sctp => {
            bytes[8..12].fill(0);
            let checksum = if stage.context.cut { 0 } else { crc32c(bytes) };
            return bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
        }
        Header::Mtp2 | Header::Mtp2Extended if len + 2 == bytes.len() => {
            let checksum = check_bits(&bytes[..len]);
            return bytes[len..].copy_from_slice(&checksum.to_le_bytes());
        }
        _ => return,
    };
    write(&mut bytes[..len], at, (!stage.context.cut).then_some(seed));
    // In UDP, 0 means that there is no checksum.
    if stage.header == Header::Udp && !stage.context.cut && bytes[6..8] == [0, 0] {
        bytes[6..8].fill(0xff);
    }
}

/// The checksum of RFC 1071, or 0 without a seed.
fn write(bytes: &mut [u8], at: usize, seed: Option<u64>) {
    let Some(field) = bytes.get_mut(at..at + 2) else { return };
    field.fill(0);
    let Some(mut total) = seed.map(|seed| seed + sum(bytes)) else { return };
    while total > 0xffff {
        total = (total >> 16) + (total & 0xffff);
    }
    bytes[at..at + 2].copy_from_slice(&(!(total as u16)).to_be_bytes());
}

fn sum(bytes: &[u8]) -> u64 {
    bytes.chunks(2).map(|pair| u64::from(pair[0]) << 8 | u64::from(pair.u8_at(1).unwrap_or(0))).sum()
}

pub fn crc32c(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0x82f6_3b78 } else { 0 };
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}
