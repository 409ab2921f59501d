//! Puts payloads into Ethernet frames over IPv4, with right lengths, sequence numbers and checksums.

use std::net::{Ipv4Addr, SocketAddrV4};

use etherparse::{IpNumber, Ipv4Header, TcpHeader, UdpHeader};

use crate::base::HashMap;

/// What fits into one IP packet under any of the carriers.
pub const MAX_PAYLOAD: usize = 65_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carrier {
    Udp,
    Tcp,
    Sctp { payload_protocol: u32 },
}

/// Remembers how far each connection has come.
#[derive(Default)]
pub struct Framer {
    frame: Vec<u8>,
    sent: HashMap<(SocketAddrV4, SocketAddrV4), u32>,
    packets: u16,
}

impl Framer {
    /// The payload is at most [`MAX_PAYLOAD`] bytes.
    pub fn frame(&mut self, src: SocketAddrV4, dst: SocketAddrV4, carrier: Carrier, payload: &[u8]) -> &[u8] {
        const FITS: &str = "payloads are checked against MAX_PAYLOAD";
        let (protocol, len) = match carrier {
            Carrier::Udp => (IpNumber::UDP, 8 + payload.len()),
            Carrier::Tcp => (IpNumber::TCP, 20 + payload.len()),
            Carrier::Sctp { .. } => (IpNumber::SCTP, 28 + payload.len().next_multiple_of(4)),
        };
        let mut ip = Ipv4Header::new(len as u16, 64, protocol, src.ip().octets(), dst.ip().octets()).expect(FITS);
        self.packets = self.packets.wrapping_add(1);
        (ip.identification, ip.dont_fragment) = (self.packets, false);
        ip.header_checksum = ip.calc_header_checksum();
        self.frame.clear();
        for part in [&hardware_address(*dst.ip())[..], &hardware_address(*src.ip()), &[8, 0], &ip.to_bytes()] {
            self.frame.extend_from_slice(part);
        }
        match carrier {
            Carrier::Udp => {
                let udp = UdpHeader::with_ipv4_checksum(src.port(), dst.port(), &ip, payload).expect(FITS);
                self.frame.extend_from_slice(&udp.to_bytes());
                self.frame.extend_from_slice(payload);
            }
            Carrier::Tcp => {
                let mut tcp = TcpHeader::new(src.port(), dst.port(), self.advance(src, dst, payload.len()), u16::MAX);
                (tcp.ack, tcp.psh, tcp.acknowledgment_number) = (true, true, self.advance(dst, src, 0));
                tcp.checksum = tcp.calc_checksum_ipv4(&ip, payload).expect(FITS);
                self.frame.extend_from_slice(&tcp.to_bytes());
                self.frame.extend_from_slice(payload);
            }
            Carrier::Sctp { payload_protocol } => self.add_sctp(src, dst, payload_protocol, payload),
        }
        &self.frame
    }

    fn add_sctp(&mut self, src: SocketAddrV4, dst: SocketAddrV4, payload_protocol: u32, payload: &[u8]) {
        // Stream 0 is kept for management.
        const STREAM: u32 = 1;
        let (start, tsn) = (self.frame.len(), self.advance(src, dst, 1));
        let ports = u32::from(src.port()) << 16 | u32::from(dst.port());
        let tag = src.ip().to_bits().rotate_left(16) ^ dst.ip().to_bits() | 1;
        let (whole_chunk, in_stream) = (3 << 16 | (16 + payload.len() as u32), tsn.wrapping_sub(1) & 0xffff);
        let words = [ports, tag, 0, whole_chunk, tsn, STREAM << 16 | in_stream, payload_protocol];
        self.frame.extend(words.into_iter().flat_map(u32::to_be_bytes));
        self.frame.extend_from_slice(payload);
        self.frame.resize(start + 28 + payload.len().next_multiple_of(4), 0);
        let checksum = crc32c::crc32c(&self.frame[start..]);
        self.frame[start + 8..start + 12].copy_from_slice(&checksum.to_le_bytes());
    }

    fn advance(&mut self, src: SocketAddrV4, dst: SocketAddrV4, step: usize) -> u32 {
        let next = self.sent.entry((src, dst)).or_insert(1);
        std::mem::replace(next, next.wrapping_add(step as u32))
    }
}

/// Locally administered, and made from the IP address.
fn hardware_address(ip: Ipv4Addr) -> [u8; 6] {
    let [a, b, c, d] = ip.octets();
    [2, 0, a, b, c, d]
}

/// An M3UA data message of a national network between two point codes.
pub fn m3ua(src: u32, dst: u32, service: u8, message: &[u8]) -> Vec<u8> {
    let len = 24 + message.len().next_multiple_of(4);
    let words = [0x0100_0101, len as u32, 0x0210 << 16 | (16 + message.len() as u32), src, dst];
    let mut bytes = [&words.map(u32::to_be_bytes).concat()[..], &[service, 2, 0, 0], message].concat();
    bytes.resize(len, 0);
    bytes
}

/// SCCP unitdata of at most 255 bytes, which is routed on its subsystem.
pub fn unitdata(subsystem: u8, data: &[u8]) -> Vec<u8> {
    [&[9, 0x81, 3, 5, 7, 2, 0x42, subsystem, 2, 0x42, subsystem, data.len() as u8][..], data].concat()
}
