//! UDP, TCP and SCTP.

use etherparse::{TcpHeaderSlice, UdpHeaderSlice};

use super::{Header, esp, hep, tunnel};
use crate::base::bytes::{Bytes, hex_preview};
use crate::base::endpoint::Flow;
use crate::packet::walk::{Context, End, Next, Segment, Step, Tree};
use crate::packet::{Skip, Transport, sctp};

pub fn udp(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let header = UdpHeaderSlice::from_slice(bytes).ok()?;
    let (src, dst, len) = (header.source_port(), header.destination_port(), usize::from(header.length()));
    let end = if len < 8 { bytes.len() } else { len.min(bytes.len()) };
    if len >= 8 {
        context.cut = len > bytes.len();
    }
    context.enter_transport(Transport::Udp, src, dst);
    tree.layer("udp", 8, |layer| {
        layer.title = format!("UDP, {src} → {dst}");
        layer.add("Source port", src, 0..2).field("udp.srcport");
        layer.add("Destination port", dst, 2..4).field("udp.dstport");
        layer.add("Length", len, 4..6);
        layer.add("Checksum", format_args!("{:#06x}", header.checksum()), 6..8);
    });
    Some(Step { payload: 8..end, next: within_udp(&bytes[8..end], context.flow, context.cut) })
}

/// Tunnels are known by content wherever that is safe, and by port where it is not.
fn within_udp(payload: &[u8], flow: Flow, cut: bool) -> Next {
    let on_port = |port| flow.src.port == port || flow.dst.port == port;
    match payload {
        [] => Skip::NoData.into(),
        [0xff] => Skip::KeepAlive.into(),
        _ if on_port(4500) && esp::is_in_udp(payload) => Header::Esp.into(),
        _ if flow.dst.port == 6635 && payload[0] < 0x80 && !payload[0].is_ascii_uppercase() => Header::Mpls.into(),
        // RTP, which is most of the traffic, begins with these values and no tunnel does.
        [0x80..=0xbf, ..] => Next::End(End::Datagram),
        _ if tunnel::is_gtp_u(payload, on_port(2152), cut) => Header::GtpU.into(),
        _ if tunnel::is_vxlan(payload, on_port(4789) || on_port(8472)) => Header::Vxlan.into(),
        _ if tunnel::is_geneve(payload, on_port(6081)) => Header::Geneve.into(),
        _ if tunnel::is_tzsp(payload, on_port(37008)) => Header::Tzsp.into(),
        _ if payload.starts_with(hep::MAGIC) => Header::Hep3.into(),
        _ if hep::is_hep_2(payload) => Header::Hep2.into(),
        [0x14..=0x17, 0xfe, 0xfd | 0xff, ..] => Skip::Tls.into(),
        _ if esp::is_clear_in_udp(payload) => Header::Esp.into(),
        _ => Next::End(End::Datagram),
    }
}

pub fn tcp(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let header = TcpHeaderSlice::from_slice(bytes).ok()?;
    let (src, dst, len) = (header.source_port(), header.destination_port(), header.slice().len());
    context.enter_transport(Transport::Tcp, src, dst);
    tree.layer("tcp", len, |layer| {
        let flags = [
            (header.syn(), "SYN"),
            (header.fin(), "FIN"),
            (header.rst(), "RST"),
            (header.psh(), "PSH"),
            (header.ack(), "ACK"),
        ];
        let flags = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect::<Vec<_>>().join(" ");
        layer.title = format!("TCP, {src} → {dst}, {flags}, {} bytes", bytes.len() - len);
        layer.add("Source port", src, 0..2).field("tcp.srcport");
        layer.add("Destination port", dst, 2..4).field("tcp.dstport");
        layer.add("Sequence number", header.sequence_number(), 4..8);
        layer.add("Acknowledgement", header.acknowledgment_number(), 8..12);
        layer.add("Flags", flags, 12..14);
        layer.add("Window", header.window_size(), 14..16);
        layer.add("Checksum", format_args!("{:#06x}", header.checksum()), 16..18);
        if len > 20 {
            layer.add("Options", hex_preview(header.options()), 20..len);
        }
    });
    let segment = Segment { seq: header.sequence_number(), syn: header.syn(), fin: header.fin() || header.rst() };
    Step::end(End::Segment(segment), len)
}

pub fn sctp(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (src, dst, tag, checksum) = (bytes.u16_at(0)?, bytes.u16_at(2)?, bytes.u32_at(4)?, bytes.u32_at(8)?);
    context.enter_transport(Transport::Sctp, src, dst);
    tree.layer("sctp", bytes.len(), |layer| {
        layer.add("Source port", src, 0..2).field("sctp.srcport");
        layer.add("Destination port", dst, 2..4).field("sctp.dstport");
        layer.add("Verification tag", format_args!("{tag:#010x}"), 4..8);
        layer.add("Checksum", format_args!("{checksum:#010x}"), 8..12);
        let names = sctp::describe_chunks(bytes, 12, layer);
        layer.title = format!("SCTP, {src} → {dst}, {}", names.join(" "));
    });
    Step::end(End::Chunks(tag), 12)
}
