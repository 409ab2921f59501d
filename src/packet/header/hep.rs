//! HEP, in which a capture agent reports a message together with the addresses it had.

use std::net::IpAddr;
use std::ops::Range;

use super::ip_protocol_name;
use crate::base::bytes::{Bytes, hex_preview};
use crate::base::layer::Layer;
use crate::base::sense::{Marks, Sense};
use crate::base::text;
use crate::packet::walk::{Context, End, Next, Step, Tree};
use crate::packet::{Skip, Transport};

pub const MAGIC: &[u8] = b"HEP3";

const IP_PROTOCOL: u16 = 2;
const SRC_V4: u16 = 3;
const DST_V4: u16 = 4;
const SRC_V6: u16 = 5;
const DST_V6: u16 = 6;
const SRC_PORT: u16 = 7;
const DST_PORT: u16 = 8;
const PAYLOAD: u16 = 15;
const COMPRESSED_PAYLOAD: u16 = 16;

/// Versions 1 and 2 have no magic number, only a header whose first bytes must agree.
pub fn is_hep_2(payload: &[u8]) -> bool {
    matches!(*payload, [1 | 2, len, 2 | 10 | 24 | 28 | 30, 6 | 17 | 22 | 132, ..] if matches!(len, 8 | 16 | 28 | 40 | 52))
}

pub fn hep_2(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let [version, _, family, protocol] = bytes.array_at(0)?;
    let width = if family == 2 { 4 } else { 16 };
    let (src_at, dst_at, end) = (8..8 + width, 8 + width..8 + 2 * width, 8 + 2 * width);
    let (src, dst) = (address(bytes.get(src_at.clone())?)?, address(bytes.get(dst_at.clone())?)?);
    let (src_port, dst_port) = (bytes.u16_at(4)?, bytes.u16_at(6)?);
    // Version 2 adds a time and an agent's number: ten bytes, which most senders pad to twelve.
    let packed = bytes.get(end + 10..end + 12).is_some_and(|after| after.iter().all(u8::is_ascii_uppercase));
    let len = match version {
        1 => end,
        _ if packed => end + 10,
        _ => end + 12,
    };
    bytes.get(..len)?;
    context.enter_ip(src, dst);
    context.enter_transport(transport(protocol), src_port, dst_port);
    tree.layer("hep", len, |layer| {
        layer.title = format!("HEP {version}, {} → {}", context.flow.src, context.flow.dst);
        layer.add("Protocol", ip_protocol_name(protocol), 3..4);
        layer.add("Source port", src_port, 4..6);
        layer.add("Destination port", dst_port, 6..8);
        layer.add("Source", src, src_at).field("ip.src");
        layer.add("Destination", dst, dst_at).field("ip.dst");
        if let Some(agent) = bytes.u16_at(end + 8).filter(|_| version == 2) {
            layer.add("Capture agent", agent.swap_bytes(), end + 8..end + 10).field("hep.agent");
        }
    });
    Step::end(End::Datagram, len)
}

pub fn hep_3(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let bytes = &bytes[..usize::from(bytes.u16_at(4)?).clamp(6, bytes.len())];
    let unknown = IpAddr::from([0; 4]);
    let (mut src, mut dst, mut src_port, mut dst_port, mut protocol) = (unknown, unknown, 0, 0, 0);
    let mut step =
        Step { payload: bytes.len()..bytes.len(), next: if context.cut { Skip::Cut } else { Skip::NoData }.into() };
    for (kind, range) in chunks(bytes) {
        let value = &bytes[range.clone()];
        match kind {
            IP_PROTOCOL => protocol = value.u8_at(0)?,
            SRC_V4 | SRC_V6 => src = address(value)?,
            DST_V4 | DST_V6 => dst = address(value)?,
            SRC_PORT => src_port = value.u16_at(0)?,
            DST_PORT => dst_port = value.u16_at(0)?,
            PAYLOAD => step = Step { payload: range, next: Next::End(End::Datagram) },
            COMPRESSED_PAYLOAD => step = Step { payload: range, next: Next::End(End::Compressed) },
            _ => {}
        }
    }
    context.enter_ip(src, dst);
    context.enter_transport(transport(protocol), src_port, dst_port);
    tree.layer("hep", step.payload.start, |layer| {
        layer.title = format!("HEP 3, {} → {}", context.flow.src, context.flow.dst);
        layer.add("Length", bytes.u16_at(4).unwrap_or(0), 4..6);
        chunks(bytes).for_each(|(kind, range)| describe_chunk(kind, &bytes[range.clone()], range, layer));
    });
    Some(step)
}

/// The kind and value of each chunk that is not a vendor's own.
fn chunks(bytes: &[u8]) -> impl Iterator<Item = (u16, Range<usize>)> {
    let mut at = 6;
    let next = move || {
        let (vendor, kind, len) =
            (bytes.u16_at(at)?, bytes.u16_at(at + 2)?, bytes.u16_at(at + 4).filter(|&len| len >= 6)?);
        let value = at + 6..(at + usize::from(len)).min(bytes.len());
        at += usize::from(len);
        Some((vendor, kind, value))
    };
    std::iter::from_fn(next).filter(|chunk| chunk.0 == 0).map(|(_, kind, value)| (kind, value))
}

fn describe_chunk(kind: u16, value: &[u8], range: Range<usize>, layer: &mut Layer) {
    let number = value.iter().take(8).fold(0u64, |number, &byte| number << 8 | u64::from(byte));
    let ip = || address(value).map(|ip| ip.to_string()).unwrap_or_default();
    match kind {
        1 => layer.add("Address family", number, range),
        IP_PROTOCOL => layer.add("Protocol", ip_protocol_name(number as u8), range),
        SRC_V4 | SRC_V6 => layer.add("Source", ip(), range).field("ip.src"),
        DST_V4 | DST_V6 => layer.add("Destination", ip(), range).field("ip.dst"),
        SRC_PORT => layer.add("Source port", number, range),
        DST_PORT => layer.add("Destination port", number, range),
        9 => layer.add("Agent's time, seconds", number, range),
        10 => layer.add("Agent's time, microseconds", number, range),
        11 => layer.add("Payload type", number, range),
        12 => layer.add("Capture agent", number, range).field("hep.agent"),
        14 => layer.add("Authentication key", text::decode(value), range),
        PAYLOAD => layer.add("Payload", format_args!("{} bytes", value.len()), range),
        COMPRESSED_PAYLOAD => layer.add("Compressed payload", format_args!("{} bytes", value.len()), range),
        17 => layer.add("Correlation id", text::decode(value), range).field("hep.correlation_id"),
        _ => layer.add(format!("Chunk {kind}"), hex_preview(value), range),
    };
}

pub fn address(bytes: &[u8]) -> Option<IpAddr> {
    <[u8; 4]>::try_from(bytes).map(IpAddr::from).or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()
}

fn transport(protocol: u8) -> Transport {
    match protocol {
        6 => Transport::Tcp,
        17 => Transport::Udp,
        // Agents borrow this unused protocol number for TLS.
        22 => Transport::Tls,
        132 => Transport::Sctp,
        _ => Transport::Unknown,
    }
}

/// Marks the chunks of version 3, all but the payload. The password and vendors' chunks are left unmarked.
pub fn mark(bytes: &[u8], marks: &mut Marks<'_>) {
    let bytes = &bytes[..bytes.u16_at(4).map_or(0, usize::from).min(bytes.len())];
    let mut at = 6;
    while let Some(len @ 6..) = bytes.u16_at(at + 4) {
        marks.within(bytes, at..at + 6, Sense::Plain);
        at += usize::from(len);
    }
    for (kind, range) in chunks(bytes) {
        match kind {
            SRC_V4..=DST_V6 => marks.within(bytes, range, Sense::Address),
            1 | IP_PROTOCOL | SRC_PORT..=13 | 18 => marks.keep(&bytes[range], 4),
            17 | 19 => marks.within(bytes, range, Sense::TEXT),
            _ => {}
        }
    }
}
