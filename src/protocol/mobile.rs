//! Encodings that the protocols of the mobile core share.

use std::net::{IpAddr, Ipv6Addr};

use crate::base::endpoint::Flow;

pub const QCI_HELP: &str = "The class of service: 1 is voice, 2 video, 5 IMS signalling, 9 best effort.";
pub const PRIORITY_HELP: &str = "Which bearer gives way when resources are short: 1 is the highest, 15 the lowest.";

/// Two digits to a byte, the low half first, up to the filler.
pub fn digits(bytes: &[u8]) -> String {
    let halves = bytes.iter().flat_map(|byte| [byte & 15, byte >> 4]);
    halves.map_while(|half| b"0123456789*#abc".get(usize::from(half)).copied().map(char::from)).collect()
}

/// Country and network code, as `001-01`.
pub fn plmn(bytes: &[u8]) -> Option<String> {
    let &[a, b, c] = bytes.first_chunk()?;
    Some(format!("{}-{}", digits(&[a, b | 0xf0]), digits(&[c, b >> 4 | 0xf0])))
}

pub fn ip_address(bytes: &[u8]) -> Option<IpAddr> {
    <[u8; 4]>::try_from(bytes).map(IpAddr::from).or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()
}

/// A UE owns a /64 and picks the rest itself, so only this much is the same in every protocol.
pub fn ue_prefix(address: Ipv6Addr) -> String {
    format!("{}/64", Ipv6Addr::from_bits(address.to_bits() >> 64 << 64))
}

/// A TEID is unique only at its address.
pub fn tunnel(address: IpAddr, teid: u32) -> String {
    format!("{teid}@{address}")
}

/// The same value for both directions of a connection.
pub fn either_way(flow: Flow) -> Flow {
    flow.min(flow.reversed())
}

/// The distinct parts that are not empty, as one line.
pub fn gist_of(parts: impl IntoIterator<Item = String>) -> String {
    const MOST_PARTS: usize = 8;
    let mut shown: Vec<String> = Vec::new();
    for part in parts {
        if !part.is_empty() && shown.len() < MOST_PARTS && !shown.contains(&part) {
            shown.push(part);
        }
    }
    shown.join(" · ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_network_code_has_two_or_three_digits() {
        assert_eq!(plmn(&[0x00, 0xf1, 0x10]).unwrap(), "001-01");
        assert_eq!(plmn(&[0x00, 0x31, 0x21]).unwrap(), "001-123");
    }
}
