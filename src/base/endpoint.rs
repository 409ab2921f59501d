//! The two ends of a message.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

/// What a node is known by on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    Ip(IpAddr),
}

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
        }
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

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Address::Ip(ip) => ip.fmt(f),
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Address::Ip(ip) => SocketAddr::new(ip, self.port).fmt(f),
        }
    }
}
