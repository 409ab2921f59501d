//! SS7 over SCTP: M3UA (RFC 4666 and its draft 6), M2UA (RFC 3331) and M2PA (RFC 4165).

use std::ops::Range;

use super::{Header, mtp};
use crate::base::bytes::{Bytes, hex_preview};
use crate::base::endpoint::{Flow, PointCode};
use crate::base::layer::Layer;
use crate::base::sense::{Marks, Sense};
use crate::packet::Skip;
use crate::packet::walk::{Context, End, Next, Step, Tree};

const COMMON_LEN: usize = 8;
/// Message classes with their type for user data.
const M3UA_DATA: [u8; 2] = [1, 1];
const M2UA_DATA: [u8; 2] = [6, 1];
const M2PA_DATA: [u8; 2] = [11, 1];

const PROTOCOL_DATA: u16 = 0x0210;

/// The adaptation layer that SCTP user data begins with. Many stacks leave the payload protocol at 0.
pub fn recognise(bytes: &[u8], payload_protocol: u32, flow: Flow) -> Option<Header> {
    let [1, 0, class, kind] = bytes.array_at(0)? else { return None };
    let length_agrees = (bytes.u32_at(4)? as usize).abs_diff(bytes.len()) < 4;
    let on_port = |port| length_agrees && (flow.src.port == port || flow.dst.port == port);
    match (payload_protocol, [class, kind]) {
        (_, M3UA_DATA) if length_agrees => Some(Header::M3ua),
        (_, M2UA_DATA) if length_agrees => Some(Header::M2ua),
        (_, M2PA_DATA) if length_agrees => Some(Header::M2pa),
        (2, _) => Some(Header::M2ua),
        (3, _) => Some(Header::M3ua),
        (5, _) => Some(Header::M2pa),
        _ if on_port(2904) => Some(Header::M2ua),
        _ if on_port(2905) => Some(Header::M3ua),
        _ if on_port(3565) => Some(Header::M2pa),
        _ => None,
    }
}

pub fn m3ua(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let kind: [u8; 2] = bytes.array_at(2).filter(|_| bytes.len() >= COMMON_LEN)?;
    if kind != M3UA_DATA {
        return management("m3ua", "M3UA", bytes, tree);
    }
    let (tag, data) = parameters(bytes).find(|(tag, _)| matches!(*tag, PROTOCOL_DATA | 2 | 3))?;
    if tag != PROTOCOL_DATA {
        // The drafts carry a whole MTP3 message, with tag 3 after a length indicator.
        let start = data.start + usize::from(tag == 3);
        tree.layer("m3ua", start.min(bytes.len()), |layer| describe("M3UA draft 6", bytes, data.start, layer));
        return Some(Step { payload: start..data.end, next: Header::Mtp3.into() });
    }
    let (at, label) = (data.start, bytes[data.clone()].array_at::<12>(0)?);
    let (src, dst, service) = (PointCode(label.u32_at(0)?), PointCode(label.u32_at(4)?), label[8]);
    tree.layer("m3ua", at + 12, |layer| {
        describe("M3UA", bytes, at, layer);
        layer.title = format!("M3UA, {src} → {dst}");
        layer.add("Originating point code", src.0, at..at + 4).field("mtp3.opc");
        layer.add("Destination point code", dst.0, at + 4..at + 8).field("mtp3.dpc");
        layer.add("Service indicator", mtp::service_name(service), at + 8..at + 9).field("mtp3.service");
        layer.add("Network indicator", mtp::network_name(label[9]), at + 9..at + 10);
        layer.add("Priority", label[10], at + 10..at + 11);
        layer.add("Link selector", label[11], at + 11..at + 12);
    });
    let next = mtp::enter(context, src, dst, service, src.is_wide() || dst.is_wide());
    Some(Step { payload: at + 12..data.end, next })
}

pub fn m2ua(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    if bytes.array_at(2).filter(|_| bytes.len() >= COMMON_LEN)? != M2UA_DATA {
        return management("m2ua", "M2UA", bytes, tree);
    }
    let (tag, data) = parameters(bytes).find(|(tag, _)| matches!(tag, 0x0300 | 0x0301))?;
    // The Japanese form begins with a byte of priority.
    let start = data.start + usize::from(tag == 0x0301);
    tree.layer("m2ua", start.min(bytes.len()), |layer| describe("M2UA", bytes, data.start, layer));
    Some(Step { payload: start..data.end, next: Header::Mtp3.into() })
}

pub fn m2pa(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let (kind, backward, forward) = (bytes.array_at(2)?, bytes.u24_at(9)?, bytes.u24_at(13)?);
    let end = (bytes.u32_at(4)? as usize).clamp(16, bytes.len());
    let has_message = kind == M2PA_DATA && end > 17;
    tree.layer("m2pa", if has_message { 17 } else { end }, |layer| {
        describe("M2PA", bytes, 0, layer);
        layer.add("Backward sequence number", backward, 9..12);
        layer.add("Forward sequence number", forward, 13..16);
        if has_message {
            layer.add("Priority", bytes[16] >> 6, 16..17);
        } else if let Some(state) = bytes[..end].u32_at(16) {
            layer.add("Link state", state, 16..20);
        }
    });
    match has_message {
        true => Some(Step { payload: 17..end, next: Header::Mtp3.into() }),
        false => Step::end(End::Skip(Skip::NoData), bytes.len()),
    }
}

fn management(protocol: &'static str, title: &str, bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    tree.layer(protocol, bytes.len(), |layer| describe(title, bytes, usize::MAX, layer));
    let is_heartbeat = matches!(bytes[2..4], [3, 3 | 6]);
    Step::of(Next::from(if is_heartbeat { Skip::KeepAlive } else { Skip::NoData }), bytes.len())
}

/// Marks the parameters around the user data, which begins at `payload_at`. Only numbers stay.
pub fn mark(bytes: &[u8], payload_at: usize, marks: &mut Marks<'_>) {
    for (tag, value) in parameters(bytes) {
        marks.within(bytes, value.start - 4..value.start, Sense::Plain);
        if !(value.start..=value.end).contains(&payload_at) {
            let is_number = matches!(tag, 0x0001 | 0x0006 | 0x0013 | 0x0200);
            marks.within(bytes, value, if is_number { Sense::Plain } else { Sense::ZERO });
        }
    }
}

/// Each tag, and where its value lies.
fn parameters(bytes: &[u8]) -> impl Iterator<Item = (u16, Range<usize>)> {
    let mut at = COMMON_LEN;
    std::iter::from_fn(move || {
        let (tag, len) = (bytes.u16_at(at)?, usize::from(bytes.u16_at(at + 2).filter(|&len| len >= 4)?));
        let value = at + 4..(at + len).min(bytes.len());
        at += len.next_multiple_of(4);
        Some((tag, value))
    })
}

/// The common header, and the parameters whose values begin before `end`.
fn describe(title: &str, bytes: &[u8], end: usize, layer: &mut Layer) {
    let name = message_name(bytes[2], bytes[3]);
    layer.title = format!("{title}, {name}");
    layer.add("Version", bytes[0], 0..1);
    layer.add("Message", format_args!("{name} (class {}, type {})", bytes[2], bytes[3]), 2..4);
    layer.add("Length", bytes.u32_at(4).unwrap_or(0), 4..8);
    for (tag, range) in parameters(bytes).take_while(|(_, range)| range.start < end) {
        let value = &bytes[range.clone()];
        let name = match tag {
            0x0001 => "Interface or network appearance",
            0x0004 => "Information",
            0x0006 => "Routing context",
            0x0009 => "Heartbeat data",
            0x000b => "Traffic mode",
            0x000c => "Error code",
            0x000d => "Status",
            0x0011 => "Process identifier",
            0x0012 => "Affected point code",
            0x0013 => "Correlation id",
            0x0200 => "Network appearance",
            _ => &format!("Parameter {tag:#06x}"),
        };
        let number = value.u32_at(0).filter(|_| value.len() == 4);
        layer.add(name, number.map_or_else(|| hex_preview(value), |number| number.to_string()), range);
    }
}

fn message_name(class: u8, kind: u8) -> &'static str {
    match (class, kind) {
        (1 | 6 | 11, 1) => "data",
        (0, 0) => "error",
        (0, 1) => "notify",
        (2, 1) => "destination unavailable",
        (2, 2) => "destination available",
        (2, 3) => "destination audit",
        (2, 4) => "congestion",
        (2, 5) => "user part unavailable",
        (2, 6) => "destination restricted",
        (3, 1) => "process up",
        (3, 2) => "process down",
        (3, 3) => "heartbeat",
        (4, 1) => "process active",
        (4, 2) => "process inactive",
        (3, 4..=6) | (4, 3 | 4) => "acknowledgement",
        (6, _) | (11, 2) => "link status",
        (9 | 10, _) => "registration",
        _ => "unknown message",
    }
}
