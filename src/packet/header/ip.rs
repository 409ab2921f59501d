//! IPv4, IPv6 with its extension headers, and ICMP.

use etherparse::{IpAuthHeaderSlice, Ipv4HeaderSlice, Ipv6FragmentHeaderSlice, Ipv6HeaderSlice, Ipv6RawExtHeaderSlice};

use super::{after_ip_protocol, ip_protocol_name};
use crate::base::bytes::{Bytes, hex_preview};
use crate::packet::Skip;
use crate::packet::walk::{Context, End, Fragment, Next, Step, Tree};

pub fn ip(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    match bytes.u8_at(0)? >> 4 {
        4 => ipv4(bytes, context, tree),
        6 => ipv6(bytes, context, tree),
        _ => None,
    }
}

fn ipv4(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let header = Ipv4HeaderSlice::from_slice(bytes).ok()?;
    let (len, protocol) = (header.slice().len(), header.protocol().0);
    let (src, dst) = (header.source_addr(), header.destination_addr());
    let offset = usize::from(header.fragments_offset().value()) * 8;
    let end = packet_end(header.total_len().into(), bytes, context);
    context.enter_ip(src.into(), dst.into());
    tree.layer("ipv4", len, |layer| {
        layer.title = format!("IPv4, {src} → {dst}");
        layer.add("Header length", len, 0..1);
        layer.add("DSCP", header.dcp().value(), 1..2).field("ip.dscp");
        layer.add("Total length", header.total_len(), 2..4);
        layer.add("Identification", format_args!("{:#06x}", header.identification()), 4..6);
        layer.add("Don't fragment", header.dont_fragment(), 6..7);
        layer.add("More fragments", header.more_fragments(), 6..7);
        layer.add("Fragment offset", offset, 6..8);
        layer.add("Time to live", header.ttl(), 8..9).field("ip.ttl");
        layer.add("Protocol", ip_protocol_name(protocol), 9..10);
        layer.add("Checksum", format_args!("{:#06x}", header.header_checksum()), 10..12);
        layer.add("Source", src, 12..16).field("ip.src");
        layer.add("Destination", dst, 16..20).field("ip.dst");
        if len > 20 {
            layer.add("Options", hex_preview(header.options()), 20..len);
        }
        note_missing(layer, context, bytes.len());
    });
    let fragment = Fragment { id: header.identification().into(), offset, more: header.more_fragments(), protocol };
    Some(Step { payload: len..end, next: after_fragment(fragment) })
}

fn ipv6(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let header = Ipv6HeaderSlice::from_slice(bytes).ok()?;
    let (src, dst, len) = (header.source_addr(), header.destination_addr(), usize::from(header.payload_length()));
    let end = packet_end(if len == 0 { 0 } else { 40 + len }, bytes, context);
    context.enter_ip(src.into(), dst.into());
    tree.layer("ipv6", 40, |layer| {
        layer.title = format!("IPv6, {src} → {dst}");
        layer.add("DSCP", header.dscp().value(), 0..2).field("ip.dscp");
        layer.add("Flow label", format_args!("{:#07x}", header.flow_label().value()), 1..4);
        layer.add("Payload length", len, 4..6);
        layer.add("Next header", ip_protocol_name(header.next_header().0), 6..7);
        layer.add("Hop limit", header.hop_limit(), 7..8).field("ip.ttl");
        layer.add("Source", src, 8..24).field("ip.src");
        layer.add("Destination", dst, 24..40).field("ip.dst");
        note_missing(layer, context, bytes.len());
    });
    Some(Step { payload: 40..end, next: after_ip_protocol(header.next_header().0) })
}

/// Cards that segment TCP themselves leave the length at 0; the packet then fills the frame.
fn packet_end(stated: usize, bytes: &[u8], context: &mut Context) -> usize {
    if stated == 0 {
        return bytes.len();
    }
    context.missing = stated.saturating_sub(bytes.len()) as u32;
    context.cut = context.missing > 0;
    stated
}

fn note_missing(layer: &mut crate::base::layer::Layer, context: &Context, at: usize) {
    if context.missing > 0 {
        layer.problem(at, format!("The last {} bytes of the packet were not captured.", context.missing));
    }
}

fn after_fragment(fragment: Fragment) -> Next {
    if fragment.more || fragment.offset > 0 {
        Next::End(End::Fragment(fragment))
    } else {
        after_ip_protocol(fragment.protocol)
    }
}

fn stated_len(bytes: &[u8]) -> Option<usize> {
    match bytes.u8_at(0)? {
        0x45..=0x4f => bytes.u16_at(2).map(usize::from).filter(|&len| len >= 20),
        0x60..=0x6f => bytes.u16_at(4).map(|len| usize::from(len) + 40),
        _ => None,
    }
}

/// Whether an IP packet starts here and ends within the bytes, or beyond them if they are `cut`.
pub fn is_ip(bytes: &[u8], cut: bool) -> bool {
    stated_len(bytes).is_some_and(|len| cut || len <= bytes.len())
}

pub fn is_exactly_ip(bytes: &[u8]) -> bool {
    stated_len(bytes) == Some(bytes.len())
}

pub fn ipv6_options(kind: u8, bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let header = Ipv6RawExtHeaderSlice::from_slice(bytes).ok()?;
    let len = header.slice().len();
    tree.layer("ipv6-extension", len, |layer| {
        layer.title = match kind {
            0 => "IPv6 hop-by-hop options",
            43 => "IPv6 routing header",
            _ => "IPv6 destination options",
        }
        .into();
        layer.add("Next header", ip_protocol_name(header.next_header().0), 0..1);
        layer.add("Data", hex_preview(header.payload()), 2..len);
    });
    Step::of(after_ip_protocol(header.next_header().0), len)
}

pub fn ipv6_fragment(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let header = Ipv6FragmentHeaderSlice::from_slice(bytes).ok()?;
    let offset = usize::from(header.fragment_offset().value()) * 8;
    let fragment = Fragment {
        id: header.identification(),
        offset,
        more: header.more_fragments(),
        protocol: header.next_header().0,
    };
    tree.layer("ipv6-fragment", 8, |layer| {
        layer.title = format!("IPv6 fragment at {offset}");
        layer.add("Next header", ip_protocol_name(fragment.protocol), 0..1);
        layer.add("Fragment offset", offset, 2..4);
        layer.add("More fragments", fragment.more, 3..4);
        layer.add("Identification", format_args!("{:#010x}", fragment.id), 4..8);
    });
    Step::of(after_fragment(fragment), 8)
}

pub fn authentication(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let header = IpAuthHeaderSlice::from_slice(bytes).ok()?;
    tree.layer("ah", header.slice().len(), |layer| {
        layer.title = "IPsec authentication header".into();
        layer.add("Next header", ip_protocol_name(header.next_header().0), 0..1);
        layer.add("Security parameter index", format_args!("{:#010x}", header.spi()), 4..8);
        layer.add("Sequence number", header.sequence_number(), 8..12);
    });
    Step::of(after_ip_protocol(header.next_header().0), header.slice().len())
}

pub fn icmp(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let (meaning, is_error) = match bytes.array_at(0)? {
        [3, 0] => ("network unreachable", true),
        [3, 1] => ("host unreachable", true),
        [3, 3] => ("port unreachable", true),
        [3, 4] => ("packet too big", true),
        [3, 9 | 10 | 13] => ("blocked by a filter", true),
        [3, _] => ("destination unreachable", true),
        [11, 1] => ("reassembly timed out", true),
        [11, _] => ("time to live exceeded", true),
        [12, _] => ("parameter problem", true),
        [0, _] => ("echo reply", false),
        [5, _] => ("redirect", false),
        [8, _] => ("echo request", false),
        _ => ("notice", false),
    };
    control_message(("icmp", "ICMP"), meaning, is_error, bytes, tree)
}

pub fn icmpv6(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let meaning = match bytes.array_at(0)? {
        [1, 0] => "network unreachable",
        [1, 1] => "blocked by a filter",
        [1, 3] => "host unreachable",
        [1, 4] => "port unreachable",
        [1, _] => "destination unreachable",
        [2, _] => "packet too big",
        [3, 1] => "reassembly timed out",
        [3, _] => "hop limit exceeded",
        [4, _] => "parameter problem",
        [128, _] => "echo request",
        [129, _] => "echo reply",
        [133..=137, _] => "neighbour discovery",
        _ => "notice",
    };
    control_message(("icmpv6", "ICMPv6"), meaning, (1..=4).contains(&bytes[0]), bytes, tree)
}

fn control_message(
    names: (&'static str, &str),
    meaning: &'static str,
    is_error: bool,
    bytes: &[u8],
    tree: &mut Tree,
) -> Option<Step> {
    let len = bytes.len().min(8);
    tree.layer(names.0, len, |layer| {
        layer.title = format!("{}, {meaning}", names.1);
        layer.add("Type", bytes[0], 0..1);
        layer.add("Code", bytes[1], 1..2);
    });
    Step::end(if is_error { End::Quote(meaning) } else { End::Skip(Skip::Icmp) }, len)
}
