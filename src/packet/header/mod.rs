//! The parse graph: each header, and which ones may follow it.
//!
//! Every decoder takes the bytes from its header on, and returns `None` if they cannot hold it.

pub mod circuit;
mod esp;
mod ethernet;
mod exported;
pub mod hep;
mod ip;
mod link;
mod mtp;
mod sccp;
mod senses;
mod sigtran;
mod transport;
mod tunnel;

pub use mtp::check_bits;

use std::fmt;

use super::Skip;
use super::walk::{Context, Next, Step, Tree};
use crate::capture::LinkType;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Header {
    Ethernet,
    Cooked1,
    Cooked2,
    Loopback,
    Nflog,
    CiscoHdlc,
    Ppp,
    ExportedPdu,
    Mtp2Pseudo,
    Mtp2,
    Mtp2Extended,
    Mtp3,
    M3ua,
    M2ua,
    M2pa,
    Sccp,
    Vlan,
    Mpls,
    Pseudowire,
    Pppoe,
    /// IPv4 or IPv6, as its first four bits say.
    Ip,
    Ipv6Options(u8),
    Ipv6Fragment,
    Authentication,
    Icmp,
    Icmpv6,
    Udp,
    Tcp,
    Sctp,
    Gre,
    Erspan,
    Vxlan,
    Geneve,
    Tzsp,
    GtpU,
    Esp,
    Hep2,
    Hep3,
}

impl Header {
    pub fn of_link(link: LinkType) -> Option<Header> {
        Some(match link.0 {
            0 | 108 => Header::Loopback,
            1 => Header::Ethernet,
            9 | 50 => Header::Ppp,
            12 | 14 | 101 | 228 | 229 => Header::Ip,
            51 => Header::Pppoe,
            104 => Header::CiscoHdlc,
            113 => Header::Cooked1,
            139 => Header::Mtp2Pseudo,
            140 => Header::Mtp2,
            141 => Header::Mtp3,
            239 => Header::Nflog,
            248 => Header::Sctp,
            252 => Header::ExportedPdu,
            276 => Header::Cooked2,
            _ => return None,
        })
    }

    pub fn of_ip_protocol(number: u8) -> Option<Header> {
        Some(match number {
            0 | 43 | 60 => Header::Ipv6Options(number),
            1 => Header::Icmp,
            4 | 41 => Header::Ip,
            6 => Header::Tcp,
            17 => Header::Udp,
            44 => Header::Ipv6Fragment,
            47 => Header::Gre,
            50 => Header::Esp,
            51 => Header::Authentication,
            58 => Header::Icmpv6,
            132 => Header::Sctp,
            137 => Header::Mpls,
            143 => Header::Ethernet,
            _ => return None,
        })
    }

    /// The header that a message of an SCTP user begins with, if any.
    pub fn of_user_data(bytes: &[u8], context: &Context) -> Option<Header> {
        sigtran::recognise(bytes, context.chunk.map_or(0, |chunk| chunk.payload_protocol), context.flow)
    }

    #[inline(always)]
    pub(super) fn decode(self, bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
        match self {
            Header::Ethernet => ethernet::ethernet(bytes, context, tree),
            Header::Cooked1 => link::cooked_1(bytes, context, tree),
            Header::Cooked2 => link::cooked_2(bytes, context, tree),
            Header::Loopback => link::loopback(bytes, tree),
            Header::Nflog => link::nflog(bytes, context, tree),
            Header::CiscoHdlc => link::cisco_hdlc(bytes, tree),
            Header::Ppp => link::ppp(bytes, tree),
            Header::ExportedPdu => exported::exported_pdu(bytes, context, tree),
            Header::Mtp2Pseudo => mtp::pseudo_header(bytes, tree),
            Header::Mtp2 => mtp::mtp2(1, bytes, context, tree),
            Header::Mtp2Extended => mtp::mtp2(2, bytes, context, tree),
            Header::Mtp3 => mtp::mtp3(bytes, context, tree),
            Header::M3ua => sigtran::m3ua(bytes, context, tree),
            Header::M2ua => sigtran::m2ua(bytes, tree),
            Header::M2pa => sigtran::m2pa(bytes, tree),
            Header::Sccp => sccp::sccp(bytes, context, tree),
            Header::Vlan => ethernet::vlan(bytes, context, tree),
            Header::Mpls => ethernet::mpls(bytes, context, tree),
            Header::Pseudowire => ethernet::control_word(bytes, tree),
            Header::Pppoe => ethernet::pppoe(bytes, tree),
            Header::Ip => ip::ip(bytes, context, tree),
            Header::Ipv6Options(kind) => ip::ipv6_options(kind, bytes, tree),
            Header::Ipv6Fragment => ip::ipv6_fragment(bytes, tree),
            Header::Authentication => ip::authentication(bytes, tree),
            Header::Icmp => ip::icmp(bytes, tree),
            Header::Icmpv6 => ip::icmpv6(bytes, tree),
            Header::Udp => transport::udp(bytes, context, tree),
            Header::Tcp => transport::tcp(bytes, context, tree),
            Header::Sctp => transport::sctp(bytes, context, tree),
            Header::Gre => tunnel::gre(bytes, context, tree),
            Header::Erspan => tunnel::erspan(bytes, context, tree),
            Header::Vxlan => tunnel::vxlan(bytes, context, tree),
            Header::Geneve => tunnel::geneve(bytes, context, tree),
            Header::Tzsp => tunnel::tzsp(bytes, tree),
            Header::GtpU => tunnel::gtp_u(bytes, context, tree),
            Header::Esp => esp::esp(bytes, context, tree),
            Header::Hep2 => hep::hep_2(bytes, context, tree),
            Header::Hep3 => hep::hep_3(bytes, context, tree),
        }
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_uppercase())
    }
}

fn after_ether_type(ether_type: u16) -> Next {
    Next::Header(match ether_type {
        0x0800 | 0x86dd => Header::Ip,
        0x8100 | 0x88a8 | 0x9100 | 0x9200 => Header::Vlan,
        0x8847 | 0x8848 => Header::Mpls,
        0x8864 => Header::Pppoe,
        0x6558 => Header::Ethernet,
        0x880b => Header::Ppp,
        _ => return Skip::NotIp.into(),
    })
}

fn after_ip_protocol(number: u8) -> Next {
    Header::of_ip_protocol(number).map_or(Skip::OtherIp.into(), Next::Header)
}

fn ether_type_name(ether_type: u16) -> String {
    let name = match ether_type {
        ..0x0600 => return format!("IEEE 802.3, {ether_type} bytes"),
        0x0800 => "IPv4",
        0x0806 => "ARP",
        0x22eb | 0x88be => "ERSPAN",
        0x6558 => "Ethernet",
        0x8100 | 0x88a8 | 0x9100 | 0x9200 => "VLAN",
        0x86dd => "IPv6",
        0x880b => "PPP",
        0x8847 | 0x8848 => "MPLS",
        0x8863 => "PPPoE discovery",
        0x8864 => "PPPoE",
        0x88cc => "LLDP",
        _ => "Unknown",
    };
    format!("{name} ({ether_type:#06x})")
}

fn ip_protocol_name(number: u8) -> String {
    format!("{} ({number})", etherparse::IpNumber(number).keyword_str().unwrap_or("Unknown"))
}
