//! Link types other than Ethernet.

use super::{Header, after_ether_type, ether_type_name};
use crate::base::bytes::{Bytes, hex_preview};
use crate::packet::Skip;
use crate::packet::walk::{Context, End, Next, Step, Tree};

pub fn cooked_1(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (direction, ether_type) = (bytes.u16_at(0)?, bytes.u16_at(14)?);
    let (device, address) = (bytes.u16_at(2)?, &bytes[6..6 + usize::from(bytes.u16_at(4)?).min(8)]);
    context.pass(
        address
            .iter()
            .fold(u64::from(direction) << 16 | u64::from(device), |mark, &byte| mark.rotate_left(7) ^ u64::from(byte)),
    );
    tree.layer("sll", 16, |layer| {
        layer.title = format!("Linux cooked capture, {}", direction_name(direction));
        layer.add("Direction", direction_name(direction), 0..2);
        layer.add("Device type", device, 2..4);
        layer.add("Sender", hex_preview(address), 6..14);
        layer.add("Type", ether_type_name(ether_type), 14..16);
    });
    Step::of(after_ether_type(ether_type), 16)
}

pub fn cooked_2(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let head: [u8; 20] = bytes.array_at(0)?;
    let (ether_type, interface, direction) = (head.u16_at(0)?, head.u32_at(4)?, u16::from(head[10]));
    context.pass(u64::from(interface) << 16 | u64::from(direction));
    tree.layer("sll2", 20, |layer| {
        layer.title = format!("Linux cooked capture v2, {}", direction_name(direction));
        layer.add("Type", ether_type_name(ether_type), 0..2);
        layer.add("Interface index", interface, 4..8);
        layer.add("Direction", direction_name(direction), 10..11);
        layer.add("Sender", hex_preview(&head[12..12 + usize::from(head[11]).min(8)]), 12..20);
    });
    Step::of(after_ether_type(ether_type), 20)
}

fn direction_name(direction: u16) -> &'static str {
    match direction {
        0 => "received",
        1 => "broadcast",
        2 => "multicast",
        3 => "for another host",
        4 => "sent",
        _ => "unknown direction",
    }
}

pub fn loopback(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    // The family is in the byte order of the capturing machine, and IPv6 has a number for each system.
    let word = bytes.u32_at(0)?;
    let family = word.min(word.swap_bytes());
    tree.layer("loopback", 4, |layer| {
        layer.title = "Loopback".into();
        layer.add("Address family", family, 0..4);
    });
    Step::of(if matches!(family, 2 | 10 | 23 | 24 | 28 | 30) { Header::Ip.into() } else { Skip::NotIp.into() }, 4)
}

pub fn nflog(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    const PAYLOAD: u16 = 9;
    let group = bytes.u16_at(2)?;
    context.pass(group.into());
    // Attributes are in the capturing machine's byte order, which their small type numbers give away.
    let little_endian = bytes.u16_at(6).is_some_and(|kind| kind > 0xff);
    let half = |at| bytes.u16_at(at).map(|half| if little_endian { half.swap_bytes() } else { half });
    let mut at = 4;
    let payload = loop {
        match (half(at).map(usize::from), half(at + 2)) {
            (Some(len @ 4..), Some(PAYLOAD)) => break Some(at + 4..at + len),
            (Some(len @ 4..), Some(_)) => at += len.next_multiple_of(4),
            _ => break None,
        }
    };
    tree.layer("nflog", payload.as_ref().map_or(bytes.len(), |payload| payload.start), |layer| {
        layer.title = format!("Netfilter log, group {group}");
        layer.add("Address family", bytes[0], 0..1);
        layer.add("Group", group, 2..4);
    });
    match payload {
        Some(payload) => Some(Step { payload, next: Header::Ip.into() }),
        None => Step::end(End::Skip(Skip::NoData), bytes.len()),
    }
}

pub fn cisco_hdlc(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let ether_type = bytes.u16_at(2)?;
    tree.layer("chdlc", 4, |layer| {
        layer.title = "Cisco HDLC".into();
        layer.add("Address", format_args!("{:#04x}", bytes[0]), 0..1);
        layer.add("Type", ether_type_name(ether_type), 2..4);
    });
    Step::of(after_ether_type(ether_type), 4)
}

pub fn ppp(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let start = match bytes {
        // The serial link type is shared with Cisco's framing.
        [0x0f | 0x8f, 0, ..] => return cisco_hdlc(bytes, tree),
        [0xff, 0x03, ..] => 2,
        _ => 0,
    };
    let (protocol, end) = match bytes.u8_at(start)? {
        compressed if compressed & 1 == 1 => (compressed.into(), start + 1),
        _ => (bytes.u16_at(start)?, start + 2),
    };
    let (name, next): (_, Next) = match protocol {
        0x21 => ("IPv4", Header::Ip.into()),
        0x57 => ("IPv6", Header::Ip.into()),
        0x0281 | 0x0283 => ("MPLS", Header::Mpls.into()),
        0x8000.. => ("Link control", Skip::NotIp.into()),
        _ => ("Unknown", Skip::NotIp.into()),
    };
    tree.layer("ppp", end, |layer| {
        layer.title = "Point-to-Point Protocol".into();
        layer.add("Protocol", format_args!("{name} ({protocol:#06x})"), start..end);
    });
    Step::of(next, end)
}
