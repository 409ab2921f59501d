//! The two ends of a message.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

/// What a node is known by on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Address {
    Ip(IpAddr),
    PointCode(PointCode),
}

/// The address of an SS7 node: 14 bits by ITU, 16 in Japan, 24 by ANSI and in China.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PointCode(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Endpoint {
    pub address: Address,
    pub port: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Flow {
    pub src: Endpoint,
    pub dst: Endpoint,
}

impl Address {
    pub fn ip(self) -> Option<IpAddr> {
        match self {
            Address::Ip(ip) => Some(ip),
            Address::PointCode(_) => None,
        }
    }
}

/// In one step where the derived one takes four, since every packet's addresses are hashed.
impl std::hash::Hash for Address {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match *self {
            Address::Ip(IpAddr::V4(ip)) => state.write_u32(ip.to_bits()),
            Address::Ip(IpAddr::V6(ip)) => state.write_u128(ip.to_bits()),
            Address::PointCode(code) => state.write_u64(u64::from(code.0) | 1 << 32),
        }
    }
}

impl PointCode {
    /// Whether it can only be one of 24 bits.
    pub fn is_wide(self) -> bool {
        self.0 > 0xffff
    }
}

impl Endpoint {
    /// Stands in where a capture holds a message without its addresses.
    pub const UNKNOWN: Endpoint = Endpoint::ip(IpAddr::V4(Ipv4Addr::UNSPECIFIED), 0);

    pub const fn ip(ip: IpAddr, port: u16) -> Self {
        Endpoint { address: Address::Ip(ip), port }
    }
}

impl Flow {
    pub const UNKNOWN: Flow = Flow { src: Endpoint::UNKNOWN, dst: Endpoint::UNKNOWN };

    pub fn reversed(self) -> Flow {
        Flow { src: self.dst, dst: self.src }
    }
}

impl From<SocketAddr> for Endpoint {
    fn from(socket: SocketAddr) -> Self {
        Endpoint::ip(socket.ip(), socket.port())
    }
}

impl From<PointCode> for Endpoint {
    fn from(code: PointCode) -> Self {
        Endpoint { address: Address::PointCode(code), port: 0 }
    }
}

impl fmt::Display for PointCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.to_be_bytes() {
            [0, network @ 1..=255, cluster, member] => write!(f, "PC {network}-{cluster}-{member}"),
            _ => write!(f, "PC {}", self.0),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Address::Ip(ip) => ip.fmt(f),
            Address::PointCode(code) => code.fmt(f),
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Address::Ip(ip) => SocketAddr::new(ip, self.port).fmt(f),
            Address::PointCode(code) => code.fmt(f),
        }
    }
}
