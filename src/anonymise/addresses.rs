//! Pseudonyms for IP addresses. They are as long as the originals when written out, share a prefix where the
//! originals do, and are private where the originals are, which is what shows a NAT.

use std::collections::BTreeSet;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use regex::bytes::Regex;

use super::pseudonyms::{Key, Purpose};
use crate::base::HashMap;
use crate::base::endpoint::Address;
use crate::index::Fate;
use crate::model::Model;

/// More addresses than this clash under any key.
const MOST_IN_USE: usize = 1000;

/// Remembers its answers, since most frames have the addresses of the one before.
pub struct Addresses {
    key: Key,
    known: HashMap<IpAddr, IpAddr>,
}

/// The IPv4 addresses that a capture's messages and streams travel between or name.
pub struct InUse {
    addresses: BTreeSet<Ipv4Addr>,
    pattern: Regex,
}

impl Addresses {
    pub fn new(key: Key) -> Addresses {
        Addresses { key, known: HashMap::default() }
    }

    pub fn get(&mut self, address: IpAddr) -> IpAddr {
        *self.known.entry(address).or_insert_with(|| match address {
            IpAddr::V4(address) => ipv4(self.key, address).into(),
            IpAddr::V6(address) => ipv6(self.key, address).into(),
        })
    }
}

pub fn octets(address: IpAddr) -> Vec<u8> {
    match address {
        IpAddr::V4(address) => address.octets().to_vec(),
        IpAddr::V6(address) => address.octets().to_vec(),
    }
}

fn ipv4(key: Key, address: Ipv4Addr) -> Ipv4Addr {
    let original = address.octets();
    if matches!(original, [0, 0, 0, 0] | [127, 0, 0, 1] | [224, 0, 0 | 1, _] | [255, 255, 255, _]) {
        return address;
    }
    Ipv4Addr::from(std::array::from_fn::<u8, 4, _>(|at| {
        let (prefix, kind) = (&original[..at], kind_of(&original[..at], original[at]));
        let alike: Vec<u8> = (0..=255).filter(|&octet| kind_of(prefix, octet) == kind).collect();
        let place = alike.partition_point(|&octet| octet < original[at]);
        key.cycle(Purpose::Ipv4, key.hash(Purpose::Ipv4, alike[0].into(), prefix), alike)[place]
    }))
}

/// An octet is replaced by another of its kind: as many digits, and the same special range if it marks one.
fn kind_of(prefix: &[u8], octet: u8) -> (Option<u32>, Option<u8>) {
    let range = match (prefix, octet) {
        ([], 0 | 10 | 100 | 127 | 169 | 172 | 192 | 224..) | ([192], 168) | ([169], 254) | ([_, _, _], 0 | 255) => {
            Some(octet)
        }
        ([172], 16..=31) | ([100], 64..=127) => Some(0),
        _ => None,
    };
    (octet.max(1).checked_ilog10(), range)
}

fn ipv6(key: Key, address: Ipv6Addr) -> Ipv6Addr {
    if let Some(inner) = address.to_ipv4_mapped() {
        return ipv4(key, inner).to_ipv6_mapped();
    } else if address.is_loopback() {
        return address;
    }
    let mut groups = address.segments();
    // So many halves of a byte tell the scope.
    let scope = match groups[0] {
        0xfe00.. => 4,
        0xfc00.. => 2,
        _ => 1,
    };
    let mut seen = 0;
    for (place, group) in groups.iter_mut().enumerate() {
        let original = *group;
        // Leading zeros are not written out, so they stay, and the first digit after them must not become one.
        let digits = (u16::BITS - original.leading_zeros()).div_ceil(4);
        for digit in (0..digits).rev().filter(|digit| place > 0 || 4 - digit > scope) {
            let (shift, lowest) = (4 * digit, u8::from(digit + 1 == digits));
            let state = key.hash(
                Purpose::Ipv6,
                seen,
                &(u32::from(original) >> shift >> 4 << 8 | digits << 4 | digit).to_le_bytes(),
            );
            let half =
                lowest + key.shuffled(Purpose::Ipv6, state, 16 - lowest, (original >> shift & 15) as u8 - lowest);
            *group = *group & !(15 << shift) | u16::from(half) << shift;
        }
        seen = key.hash(Purpose::Ipv6, seen, &original.to_le_bytes());
    }
    groups.into()
}

impl InUse {
    pub fn of(model: &Model) -> InUse {
        let flows = model.index.messages.iter().map(|message| model.index.flow_of(message));
        let flows = flows.chain(model.media.streams.iter().map(|stream| stream.flow));
        let addresses =
            flows.flat_map(|flow| [flow.src.address, flow.dst.address]).filter_map(|address| match address {
                Address::Ip(IpAddr::V4(address)) => Some(address),
                _ => None,
            });
        let pattern = Regex::new(r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}").expect("the pattern is fixed");
        InUse { addresses: addresses.collect(), pattern }
    }

    pub fn add(&mut self, frame: &[u8], fate: Fate) {
        if fate == Fate::Signalling && self.addresses.len() <= MOST_IN_USE {
            let written = self.pattern.find_iter(frame).filter_map(|found| str::from_utf8(found.as_bytes()).ok());
            self.addresses.extend(written.filter_map(|text| text.parse::<Ipv4Addr>().ok()));
        }
    }

    /// Whether this key gives some address the place of another.
    pub fn has_clash(&self, key: Key) -> bool {
        self.addresses.iter().take(MOST_IN_USE).any(|&address| {
            let pseudonym = ipv4(key, address);
            pseudonym != address && self.addresses.contains(&pseudonym)
        })
    }
}
