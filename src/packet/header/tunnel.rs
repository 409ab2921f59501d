//! Tunnels and mirrors: GRE, ERSPAN, VXLAN, GENEVE, TZSP and GTP-U.

use super::ethernet::is_ethernet;
use super::{Header, after_ether_type, ether_type_name, ip};
use crate::base::bytes::{Bytes, hex_preview};
use crate::packet::Skip;
use crate::packet::walk::{Context, Next, Step, Tree};

pub fn gre(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (flags, ether_type) = (bytes.u16_at(0)?, bytes.u16_at(2)?);
    let mut len = 4;
    let mut optional = |bits: u16| {
        let at = (flags & bits != 0).then_some(len)?;
        len += 4;
        Some((bytes.u32_at(at)?, at..at + 4))
    };
    let [_checksum, key, sequence, _acknowledgement] = [0xc000, 0x2000, 0x1000, 0x0080].map(&mut optional);
    bytes.get(..len)?;
    context.pass(key.as_ref().map_or(0, |key| key.0.into()));
    let next = match ether_type {
        // ERSPAN type I has no header, and is told from type II by the missing sequence number.
        0x88be if sequence.is_none() && (is_ethernet(&bytes[len..]) || bytes.u8_at(len)? >> 4 != 1) => {
            Header::Ethernet.into()
        }
        0x88be | 0x22eb => Header::Erspan.into(),
        _ => after_ether_type(ether_type),
    };
    tree.layer("gre", len, |layer| {
        layer.title = "Generic Routing Encapsulation".into();
        layer.add("Flags", format_args!("{flags:#06x}"), 0..2);
        layer.add("Type", ether_type_name(ether_type), 2..4);
        if let Some((key, range)) = key {
            layer.add("Key", key, range).field("gre.key");
        }
        if let Some((sequence, range)) = sequence {
            layer.add("Sequence number", sequence, range);
        }
    });
    Step::of(next, len)
}

pub fn erspan(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (first, session) = (bytes.u16_at(0)?, bytes.u16_at(2)? & 0x3ff);
    let (kind, len, next) = match first >> 12 {
        2 => {
            let flags = bytes.u16_at(10)?;
            (
                "III",
                if flags & 1 == 1 { 20 } else { 12 },
                if flags >> 10 & 0x1f == 2 { Header::Ip } else { Header::Ethernet },
            )
        }
        _ => ("II", 8, Header::Ethernet),
    };
    bytes.get(..len)?;
    context.pass(session.into());
    tree.layer("erspan", len, |layer| {
        layer.title = format!("ERSPAN type {kind}, session {session}");
        layer.add("VLAN", first & 0xfff, 0..2);
        layer.add("Session", session, 2..4).field("erspan.session");
    });
    Step::to(next, len)
}

pub fn is_vxlan(payload: &[u8], on_its_port: bool) -> bool {
    payload.len() > 22 && payload[0] & 0xf8 == 0x08 && (on_its_port || is_ethernet(&payload[8..]))
}

pub fn vxlan(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let network = bytes.u32_at(4)? >> 8;
    context.pass(network.into());
    tree.layer("vxlan", 8, |layer| {
        layer.title = format!("VXLAN, network {network}");
        layer.add("Flags", format_args!("{:#04x}", bytes[0]), 0..1);
        layer.add("Network identifier", network, 4..7).field("vxlan.vni");
    });
    Step::to(Header::Ethernet, 8)
}

pub fn is_geneve(payload: &[u8], on_its_port: bool) -> bool {
    let [first @ ..0x40, _, high, low, ..] = *payload else { return false };
    let inner = payload.get(8 + usize::from(first) * 4..).unwrap_or_default();
    match u16::from_be_bytes([high, low]) {
        0x6558 => on_its_port || is_ethernet(inner),
        0x0800 | 0x86dd => on_its_port || ip::is_exactly_ip(inner),
        _ => false,
    }
}

pub fn geneve(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (len, ether_type, network) = (8 + usize::from(bytes.u8_at(0)? & 0x3f) * 4, bytes.u16_at(2)?, bytes.u24_at(4)?);
    let options = bytes.get(8..len)?;
    context.pass(network.into());
    tree.layer("geneve", len, |layer| {
        layer.title = format!("GENEVE, network {network}");
        layer.add("Type", ether_type_name(ether_type), 2..4);
        layer.add("Network identifier", network, 4..7).field("geneve.vni");
        if !options.is_empty() {
            layer.add("Options", hex_preview(options), 8..len);
        }
    });
    Step::of(after_ether_type(ether_type), len)
}

pub fn is_tzsp(payload: &[u8], on_its_port: bool) -> bool {
    matches!(payload, [1, 0 | 1, 0, 1, ..])
        && tzsp_len(payload).is_some_and(|len| on_its_port || is_ethernet(&payload[len..]))
}

fn tzsp_len(bytes: &[u8]) -> Option<usize> {
    const PADDING: u8 = 0;
    const END: u8 = 1;
    let mut at = 4;
    loop {
        match bytes.u8_at(at)? {
            PADDING => at += 1,
            END => return Some(at + 1),
            _ => at += 2 + usize::from(bytes.u8_at(at + 1)?),
        }
    }
}

pub fn tzsp(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let len = tzsp_len(bytes)?;
    tree.layer("tzsp", len, |layer| {
        layer.title = "TaZmen Sniffer Protocol".into();
        layer.add("Version", bytes[0], 0..1);
        layer.add("Tags", hex_preview(&bytes[4..len]), 4..len);
    });
    Step::to(Header::Ethernet, len)
}

const G_PDU: u8 = 0xff;

pub fn is_gtp_u(payload: &[u8], on_its_port: bool, cut: bool) -> bool {
    let [0x30..=0x37, kind, high, low, _, _, _, _, ..] = *payload else { return false };
    let len = usize::from(u16::from_be_bytes([high, low])) + 8;
    on_its_port || (kind == G_PDU && (len == payload.len() || (cut && len > payload.len())))
}

pub fn gtp_u(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (flags, kind, teid) = (bytes.u8_at(0)?, bytes.u8_at(1)?, bytes.u32_at(4)?);
    let fixed_len = if flags & 0x07 == 0 { 8 } else { 12 };
    let mut len = fixed_len;
    while flags & 0x04 != 0 && bytes.u8_at(len - 1)? != 0 {
        len += 4 * usize::from(bytes.u8_at(len).filter(|&words| words > 0)?);
    }
    let inner = bytes.get(len..)?;
    context.pass(teid.into());
    tree.layer("gtp-u", len, |layer| {
        layer.title = format!("GTP-U, TEID {teid:#010x}");
        layer.add("Flags", format_args!("{flags:#04x}"), 0..1);
        layer.add("Message type", if kind == G_PDU { "User data (255)".into() } else { kind.to_string() }, 1..2);
        layer.add("Length", bytes.u16_at(2).unwrap_or(0), 2..4);
        layer.add("Tunnel endpoint", format_args!("{teid:#010x}"), 4..8).field("gtp.teid");
        if len > fixed_len {
            layer.add("Extension headers", hex_preview(&bytes[fixed_len..len]), fixed_len..len);
        }
    });
    let next: Next = match inner.first().map(|first| first >> 4) {
        _ if kind != G_PDU => Skip::NoData.into(),
        _ if !ip::is_exactly_ip(inner) && is_ethernet(inner) => Header::Ethernet.into(),
        Some(4 | 6) => Header::Ip.into(),
        _ => Skip::NotIp.into(),
    };
    Step::of(next, len)
}
