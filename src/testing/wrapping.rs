//! Every encapsulation, as a way to wrap one IP packet in another or in a frame.

use std::net::IpAddr;

use super::wire::{self, UDP, be16, ether_type_of, ethernet, ethernet_with};

/// Carries an IP packet inside another.
#[derive(Clone, Copy, Debug)]
pub enum Tunnel {
    IpInIp,
    Gre,
    GreWithKey,
    GreEthernet(Tagging),
    Erspan1(Tagging),
    Erspan2(Tagging),
    Erspan3(Tagging),
    Vxlan(Tagging),
    Geneve(Tagging),
    Tzsp(Tagging),
    GtpU,
    GtpUWithExtension,
    Esp,
    EspInUdp,
}

/// What stands between an Ethernet header and its IP packet.
#[derive(Clone, Copy, Debug)]
pub enum Tagging {
    None,
    Vlan,
    DoubleVlan,
    Mpls,
    Pseudowire,
    PseudowireWithControlWord,
    Pppoe,
}

#[derive(Clone, Copy, Debug)]
pub enum Link {
    Ethernet(Tagging),
    Cooked1,
    Cooked2,
    Raw,
    Loopback,
    Nflog,
    CiscoHdlc,
    Ppp,
}

impl Tagging {
    pub const ALL: [Tagging; 7] = [
        Tagging::None,
        Tagging::Vlan,
        Tagging::DoubleVlan,
        Tagging::Mpls,
        Tagging::Pseudowire,
        Tagging::PseudowireWithControlWord,
        Tagging::Pppoe,
    ];

    pub fn frame(self, packet: &[u8]) -> Vec<u8> {
        const LABELS: [u8; 8] = [0, 1, 0x00, 64, 0, 2, 0x01, 64];
        let inner = ether_type_of(packet);
        let (ether_type, payload) = match self {
            Tagging::None => return ethernet(packet),
            Tagging::Vlan => (0x8100, [&[0, 42][..], &inner, packet].concat()),
            Tagging::DoubleVlan => (0x88a8, [&[0, 7, 0x81, 0, 0, 42][..], &inner, packet].concat()),
            Tagging::Mpls => (0x8847, [&LABELS, packet].concat()),
            Tagging::Pseudowire => (0x8847, [&LABELS[..], &ethernet(packet)].concat()),
            Tagging::PseudowireWithControlWord => (0x8847, [&LABELS[..], &[0; 4], &ethernet(packet)].concat()),
            Tagging::Pppoe => {
                (0x8864, [&[0x11, 0, 0, 9][..], &be16(packet.len() + 2), &ppp_protocol(packet), packet].concat())
            }
        };
        ethernet_with(be16(ether_type), &payload)
    }
}

impl Tunnel {
    pub fn all(tagging: Tagging) -> Vec<Tunnel> {
        use Tunnel::*;
        let with_ethernet = [GreEthernet, Erspan1, Erspan2, Erspan3, Vxlan, Geneve, Tzsp].map(|tunnel| tunnel(tagging));
        [IpInIp, Gre, GreWithKey, GtpU, GtpUWithExtension, Esp, EspInUdp].into_iter().chain(with_ethernet).collect()
    }

    pub fn wrap(self, packet: &[u8], in_ipv6: bool) -> Vec<u8> {
        const GRE: u8 = 47;
        let ends: [IpAddr; 2] = if in_ipv6 { ["2001:db8::a", "2001:db8::b"] } else { ["198.51.100.1", "198.51.100.2"] }
            .map(|end| end.parse().unwrap());
        let inner_protocol = if packet[0] >> 4 == 6 { 41 } else { 4 };
        let in_udp = |port, parts: &[&[u8]]| (UDP, wire::udp(40_000, port, &parts.concat()));
        let (protocol, payload) = match self {
            Tunnel::IpInIp => (inner_protocol, packet.to_vec()),
            Tunnel::Gre => (GRE, [&[0, 0][..], &ether_type_of(packet), packet].concat()),
            Tunnel::GreWithKey => {
                (GRE, [&[0xb0, 0][..], &ether_type_of(packet), &[0, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0, 1], packet].concat())
            }
            Tunnel::GreEthernet(tagging) => (GRE, [&[0, 0, 0x65, 0x58][..], &tagging.frame(packet)].concat()),
            Tunnel::Erspan1(tagging) => (GRE, [&[0, 0, 0x88, 0xbe][..], &tagging.frame(packet)].concat()),
            Tunnel::Erspan2(tagging) => (
                GRE,
                [&[0x10, 0, 0x88, 0xbe, 0, 0, 0, 1, 0x10, 0, 0, 3, 0, 0, 0, 0][..], &tagging.frame(packet)].concat(),
            ),
            Tunnel::Erspan3(tagging) => {
                (GRE, [&[0x10, 0, 0x22, 0xeb, 0, 0, 0, 1, 0x20, 0, 0, 3][..], &[0; 8], &tagging.frame(packet)].concat())
            }
            Tunnel::Vxlan(tagging) => in_udp(4789, &[&[8, 0, 0, 0, 0, 0, 99, 0], &tagging.frame(packet)]),
            Tunnel::Geneve(tagging) => {
                in_udp(6081, &[&[1, 0, 0x65, 0x58, 0, 0, 99, 0, 1, 2, 3, 0], &tagging.frame(packet)])
            }
            Tunnel::Tzsp(tagging) => in_udp(37008, &[&[1, 0, 0, 1, 0, 10, 1, 7, 1], &tagging.frame(packet)]),
            Tunnel::GtpU => in_udp(2152, &[&[0x30, 0xff], &be16(packet.len()), &[0, 0, 0, 77], packet]),
            Tunnel::GtpUWithExtension => in_udp(
                2152,
                &[&[0x34, 0xff], &be16(packet.len() + 8), &[0, 0, 0, 77, 0, 0, 0, 0x85, 1, 0, 1, 0], packet],
            ),
            Tunnel::Esp => (50, esp(inner_protocol, packet)),
            Tunnel::EspInUdp => in_udp(4500, &[&esp(inner_protocol, packet)]),
        };
        wire::ip(ends[0], ends[1], protocol, &payload)
    }
}

impl Link {
    pub fn all(tagging: Tagging) -> [Link; 8] {
        [
            Link::Ethernet(tagging),
            Link::Cooked1,
            Link::Cooked2,
            Link::Raw,
            Link::Loopback,
            Link::Nflog,
            Link::CiscoHdlc,
            Link::Ppp,
        ]
    }

    /// The link type's number, and the frame.
    pub fn frame(self, packet: &[u8]) -> (u32, Vec<u8>) {
        let (ether_type, is_v6) = (ether_type_of(packet), packet[0] >> 4 == 6);
        match self {
            Link::Ethernet(tagging) => (1, tagging.frame(packet)),
            Link::Cooked1 => (113, [&[0, 0, 3, 4, 0, 6][..], &[0; 8], &ether_type, packet].concat()),
            Link::Cooked2 => (276, [&ether_type[..], &[0, 0, 0, 0, 0, 1, 0xff, 0xfe, 4, 0], &[0; 8], packet].concat()),
            Link::Raw => (101, packet.to_vec()),
            Link::Loopback => (0, [&[if is_v6 { 30 } else { 2 }, 0, 0, 0][..], packet].concat()),
            Link::Nflog => (
                239,
                [
                    &[if is_v6 { 10 } else { 2 }, 0, 0, 1, 5, 0, 10, 0, 0, 0, 0, 0][..],
                    &(packet.len() as u16 + 4).to_le_bytes(),
                    &[9, 0],
                    packet,
                ]
                .concat(),
            ),
            Link::CiscoHdlc => (104, [&[0x0f, 0][..], &ether_type, packet].concat()),
            Link::Ppp => (9, [&[0xff, 3][..], &ppp_protocol(packet), packet].concat()),
        }
    }
}

/// With the null cipher, and a check value of 12 bytes.
pub fn esp(protocol: u8, payload: &[u8]) -> Vec<u8> {
    let padding: Vec<u8> = (1..=((payload.len() + 2).next_multiple_of(4) - payload.len() - 2) as u8).collect();
    [&[0, 0, 0x10, 1, 0, 0, 0, 1][..], payload, &padding, &[padding.len() as u8, protocol], &[0xc5; 12]].concat()
}

/// An agent's report of a UDP message from 192.0.2.1:5060 to 192.0.2.2:5070.
pub fn hep_3(message: &[u8]) -> Vec<u8> {
    let values: [(usize, &[u8]); 7] = [
        (1, &[2]),
        (2, &[UDP]),
        (3, &[192, 0, 2, 1]),
        (4, &[192, 0, 2, 2]),
        (7, &be16(5060)),
        (8, &be16(5070)),
        (15, message),
    ];
    let chunks: Vec<u8> = values
        .iter()
        .flat_map(|(kind, value)| [&[0, 0][..], &be16(*kind), &be16(value.len() + 6), value].concat())
        .collect();
    [b"HEP3", &be16(chunks.len() + 6)[..], &chunks].concat()
}

pub fn masked_websocket(message: &[u8]) -> Vec<u8> {
    const MASK: [u8; 4] = [0x37, 0xfa, 0x21, 0x3d];
    let masked: Vec<u8> = message.iter().zip(MASK.iter().cycle()).map(|(byte, mask)| byte ^ mask).collect();
    [&[0x81, 0xfe][..], &be16(message.len()), &MASK, &masked].concat()
}

fn ppp_protocol(packet: &[u8]) -> [u8; 2] {
    [0, if packet[0] >> 4 == 6 { 0x57 } else { 0x21 }]
}
