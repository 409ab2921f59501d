//! Ethernet, and the shims that follow it: VLAN, MPLS and PPPoE.

use etherparse::{Ethernet2HeaderSlice, SingleVlanHeaderSlice};

use super::{Header, after_ether_type, ether_type_name, ip};
use crate::base::bytes::Bytes;
use crate::packet::walk::{Context, Next, Step, Tree};

const SNAP: [u8; 6] = [0xaa, 0xaa, 0x03, 0, 0, 0];

pub fn ethernet(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let header = Ethernet2HeaderSlice::from_slice(bytes).ok()?;
    let type_at = if header.ether_type().0 < 0x0600 && bytes[14..].starts_with(&SNAP) { 20 } else { 12 };
    let ether_type = bytes.u16_at(type_at)?;
    context.pass(u64::from_be_bytes(bytes.array_at(4)?));
    tree.layer("ethernet", type_at + 2, |layer| {
        let mac = |address: [u8; 6]| address.map(|byte| format!("{byte:02x}")).join(":");
        layer.title = format!("Ethernet, {} → {}", mac(header.source()), mac(header.destination()));
        layer.add("Destination", mac(header.destination()), 0..6).field("eth.dst");
        layer.add("Source", mac(header.source()), 6..12).field("eth.src");
        layer.add("Type", ether_type_name(ether_type), type_at..type_at + 2);
    });
    Step::of(after_ether_type(ether_type), type_at + 2)
}

pub fn vlan(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let header = SingleVlanHeaderSlice::from_slice(bytes).ok()?;
    let id = header.vlan_identifier().value();
    context.pass(id.into());
    tree.layer("vlan", 4, |layer| {
        layer.title = format!("VLAN {id}");
        layer.add("Priority", header.priority_code_point().value(), 0..1).field("vlan.priority");
        layer.add("Identifier", id, 0..2).field("vlan.id");
        layer.add("Type", ether_type_name(header.ether_type().0), 2..4);
    });
    Step::of(after_ether_type(header.ether_type().0), 4)
}

pub fn mpls(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let entry = bytes.u32_at(0)?;
    let (label, bottom) = (entry >> 12, entry & 0x100 != 0);
    context.pass(label.into());
    tree.layer("mpls", 4, |layer| {
        layer.title = format!("MPLS, label {label}");
        layer.add("Label", label, 0..3).field("mpls.label");
        layer.add("Traffic class", entry >> 9 & 7, 2..3);
        layer.add("Bottom of stack", bottom, 2..3);
        layer.add("Time to live", entry & 0xff, 3..4);
    });
    Step::to(if bottom { under_labels(&bytes[4..], context.cut) } else { Header::Mpls }, 4)
}

/// MPLS does not say what it carries, and a MAC address can begin like an IP header or a control word.
fn under_labels(bytes: &[u8], cut: bool) -> Header {
    let control_word = bytes.u8_at(0).is_some_and(|first| first >> 4 == 0);
    if ip::is_exactly_ip(bytes) {
        Header::Ip
    } else if control_word && bytes.get(4..).is_some_and(is_ethernet) {
        Header::Pseudowire
    } else if is_ethernet(bytes) {
        Header::Ethernet
    } else if ip::is_ip(bytes, cut) {
        Header::Ip
    } else if control_word {
        Header::Pseudowire
    } else {
        Header::Ethernet
    }
}

/// Whether this looks like Ethernet that leads on to something we can walk.
pub fn is_ethernet(bytes: &[u8]) -> bool {
    match bytes.u16_at(12).map(after_ether_type) {
        Some(Next::Header(Header::Ip)) => ip::is_ip(&bytes[14..], true),
        Some(Next::Header(_)) => true,
        _ => false,
    }
}

pub fn control_word(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let sequence = bytes.u16_at(2)?;
    tree.layer("pseudowire", 4, |layer| {
        layer.title = "Pseudowire control word".into();
        layer.add("Sequence number", sequence, 2..4);
    });
    Step::to(Header::Ethernet, 4)
}

pub fn pppoe(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let (session, len) = (bytes.u16_at(2)?, bytes.u16_at(4)?);
    tree.layer("pppoe", 6, |layer| {
        layer.title = format!("PPPoE, session {session}");
        layer.add("Session", session, 2..4).field("pppoe.session");
        layer.add("Length", len, 4..6);
    });
    Step::to(Header::Ppp, 6)
}
