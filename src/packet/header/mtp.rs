//! The lower levels of SS7: MTP2 as captured from a timeslot, and MTP3 with its three forms of routing label.

use super::circuit::{self, Fit};
use super::{Header, sccp};
use crate::base::bytes::Bytes;
use crate::base::endpoint::PointCode;
use crate::packet::walk::{Context, End, Next, Routing, Step, Tree};
use crate::packet::{Skip, Transport};

/// Nothing on the wire says which form a network uses.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Itu,
    /// China uses the same one.
    Ansi,
    Japan,
}

pub fn pseudo_header(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let link = bytes.u16_at(2)?;
    tree.layer("mtp2-pseudo", 4, |layer| {
        layer.title = format!("Signalling link {link}");
        layer.add("Direction", if bytes[0] == 0 { "received" } else { "sent" }, 0..1);
        layer.add("Link", link, 2..4);
    });
    Step::to(if bytes[1] == 1 { Header::Mtp2Extended } else { Header::Mtp2 }, 4)
}

/// High-speed links extend each of the three fields to a `width` of two bytes.
pub fn mtp2(width: usize, bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    /// In the short header, stands for this length and all greater ones.
    const LONG: usize = 63;
    let field = |place: usize, short_mask: u8, long_mask: u16| match width {
        1 => bytes.u8_at(place).map(|byte| u16::from(byte & short_mask)),
        _ => bytes.u16_at(2 * place).map(|word| word.swap_bytes() & long_mask),
    };
    let (backward, forward) = (field(0, 0x7f, 0x0fff)?, field(1, 0x7f, 0x0fff)?);
    let (start, len) = (3 * width, usize::from(field(2, 0x3f, 0x01ff)?));
    let kind = match len {
        0 => "fill-in",
        1 | 2 => "link status",
        _ => "message",
    };
    context.signal_unit = Some(forward);
    tree.layer("mtp2", start, |layer| {
        layer.title = format!("MTP2, {kind} signal unit");
        layer.add("Backward sequence number", backward, 0..width);
        layer.add("Forward sequence number", forward, width..2 * width);
        layer.add("Length indicator", len, 2 * width..start);
    });
    let end = match len {
        ..=2 => return Step::end(End::Skip(Skip::NoData), start),
        LONG if width == 1 => bytes.len() - if ends_in_check_bits(bytes) { 2 } else { 0 },
        _ => start + len,
    };
    Some(Step { payload: start..end, next: Header::Mtp3.into() })
}

/// Some cards keep the two check bytes. With them, the CRC of a signal unit comes to a constant.
fn ends_in_check_bits(unit: &[u8]) -> bool {
    check_bits(unit) == !0xf0b8
}

/// The two check bytes that follow these bytes on the link, the low one first.
pub fn check_bits(unit: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc >> 1 ^ if crc & 1 == 1 { 0x8408 } else { 0 };
    !unit.iter().fold(0xffff, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift))
}

pub fn mtp3(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (network, service) = bytes.u8_at(0).map(|byte| (byte >> 6, byte & 0x0f))?;
    let (label, fit) = Label::infer(bytes, service);
    let end = label.end();
    let bits = bytes.get(1..end)?.iter().rev().fold(0u64, |bits, &byte| bits << 8 | u64::from(byte));
    let width = label.point_code_bits();
    let [dst, src] = [bits, bits >> width].map(|bits| PointCode((bits & ((1 << width) - 1)) as u32));
    if context.transport == Transport::Unknown {
        context.transport = Transport::Mtp3;
    }
    tree.layer("mtp3", end, |layer| {
        let basis = if fit == Fit::None { "assumed" } else { "inferred" };
        layer.title = format!("MTP3, {src} → {dst} ({} point codes {basis})", label.name());
        layer.add("Network indicator", network_name(network), 0..1);
        layer.add("Service indicator", service_name(service), 0..1).field("mtp3.service");
        layer.add("Destination point code", dst.0, 1..1 + width.div_ceil(8)).field("mtp3.dpc");
        layer.add("Originating point code", src.0, 1 + width / 8..1 + (2 * width).div_ceil(8)).field("mtp3.opc");
        layer.add("Link selector", bits >> (2 * width), end - 1..end);
    });
    Step::of(enter(context, src, dst, service, label == Label::Ansi), end)
}

/// Notes the routing label, and tells what follows it.
pub fn enter(context: &mut Context, src: PointCode, dst: PointCode, service: u8, is_wide: bool) -> Next {
    context.routing = Some(Routing { src, dst, service, is_wide, subsystems: [0; 2], titles: [0; 2] });
    match service {
        Routing::SCCP => Header::Sccp.into(),
        Routing::ISUP | Routing::BICC | Routing::GATEWAY_CONTROL => Next::End(End::Datagram),
        1 | 2 => Skip::KeepAlive.into(),
        _ => Skip::OtherSs7.into(),
    }
}

impl Label {
    /// The form after which the user part makes the most sense, and ITU's where none does better.
    fn infer(bytes: &[u8], service: u8) -> (Label, Fit) {
        let mut best = (Label::Itu, Fit::None);
        for label in [Label::Itu, Label::Ansi, Label::Japan] {
            let fit = match (service, bytes.get(label.end()..).unwrap_or_default()) {
                (Routing::SCCP, message) => sccp::fit(message),
                (Routing::ISUP, [_, _, message @ ..]) | (Routing::BICC, [_, _, _, _, message @ ..]) => {
                    circuit::fit(message)
                }
                (Routing::GATEWAY_CONTROL, [b'!', b'/', ..] | [b'M', b'E', b'G', ..]) => Fit::Exact,
                (Routing::GATEWAY_CONTROL, [0x30, _, 0xa1, ..] | [0x30, 0x81, _, 0xa1, ..]) => Fit::Exact,
                (Routing::GATEWAY_CONTROL, [0x30, 0x82, _, _, 0xa1, ..]) => Fit::Exact,
                _ => Fit::None,
            };
            match fit {
                Fit::Exact => return (label, fit),
                _ if fit > best.1 => best = (label, fit),
                _ => {}
            }
        }
        best
    }

    /// Counted from the service byte.
    fn end(self) -> usize {
        match self {
            Label::Itu => 5,
            Label::Ansi => 8,
            Label::Japan => 6,
        }
    }

    fn point_code_bits(self) -> usize {
        match self {
            Label::Itu => 14,
            Label::Ansi => 24,
            Label::Japan => 16,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Label::Itu => "ITU",
            Label::Ansi => "ANSI or Chinese",
            Label::Japan => "Japanese",
        }
    }
}

pub fn service_name(service: u8) -> String {
    let name = match service {
        0 => "Network management",
        1 | 2 => "Link test",
        Routing::SCCP => "SCCP",
        4 => "TUP",
        Routing::ISUP => "ISUP",
        12 => "ALCAP",
        Routing::BICC => "BICC",
        Routing::GATEWAY_CONTROL => "H.248",
        _ => "Unknown",
    };
    format!("{name} ({service})")
}

pub fn network_name(network: u8) -> String {
    format!("{} ({network})", if network & 2 == 0 { "International" } else { "National" })
}
