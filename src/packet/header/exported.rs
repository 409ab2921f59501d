//! Exported PDUs: a message, often decrypted, with tags in place of its lower layers.

use std::net::IpAddr;

use super::{Header, hep};
use crate::base::bytes::{Bytes, before};
use crate::base::text;
use crate::packet::Transport;
use crate::packet::walk::{Context, End, Next, Step, Tree};

pub fn exported_pdu(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let unknown = IpAddr::from([0; 4]);
    let (mut src, mut dst, mut src_port, mut dst_port) = (unknown, unknown, 0, 0);
    let (mut transport, mut protocol, mut at) = (Transport::Unknown, &b""[..], 0);
    loop {
        let (tag, len) = (bytes.u16_at(at)?, usize::from(bytes.u16_at(at + 2)?));
        let value = bytes.get(at + 4..at + 4 + len)?;
        at += 4 + len;
        match tag {
            0 => break,
            12 | 13 => protocol = before(value, 0),
            20 | 22 => src = hep::address(value)?,
            21 | 23 => dst = hep::address(value)?,
            24 => {
                let kinds = [Transport::Unknown, Transport::Sctp, Transport::Tcp, Transport::Udp];
                transport = kinds.get(value.u32_at(0)? as usize).copied().unwrap_or(Transport::Unknown);
            }
            25 => src_port = value.u32_at(0)? as u16,
            26 => dst_port = value.u32_at(0)? as u16,
            _ => {}
        }
    }
    context.enter_ip(src, dst);
    context.enter_transport(transport, src_port, dst_port);
    tree.layer("exported-pdu", at, |layer| {
        layer.title = format!("Exported PDU, {} → {}", context.flow.src, context.flow.dst);
        layer.add("Protocol", text::decode(protocol), 0..at);
        layer.add("Source", src, 0..at).field("ip.src");
        layer.add("Destination", dst, 0..at).field("ip.dst");
    });
    let next = match protocol {
        b"ip" | b"ipv6" => Header::Ip.into(),
        b"eth" | b"eth_withoutfcs" | b"eth_withfcs" | b"eth_maybefcs" => Header::Ethernet.into(),
        b"udp" => Header::Udp.into(),
        b"tcp" => Header::Tcp.into(),
        b"sctp" => Header::Sctp.into(),
        b"m3ua" => Header::M3ua.into(),
        b"mtp3" => Header::Mtp3.into(),
        _ => Next::End(End::Datagram),
    };
    Step::of(next, at)
}
