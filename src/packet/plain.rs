//! A quick look at the commonest frames: whole UDP datagrams in no tunnel.
//!
//! All that the walk learns of such a frame follows from a few of its bytes. So once one frame of a media stream has
//! been walked, the others are known by those bytes.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use crate::base::bytes::Bytes;
use crate::capture::{Frame, LinkType};

const UDP: u8 = 17;
/// What lies behind this port depends on more than the first byte of the payload.
const IPSEC_PORT: u16 = 4500;

pub struct PlainDatagram {
    link_len: usize,
    ends: Range<usize>,
    pub payload: Range<usize>,
}

impl PlainDatagram {
    #[inline(always)]
    pub fn of(frame: &Frame<'_>, link: LinkType) -> Option<PlainDatagram> {
        let bytes = frame.data;
        let (mut ether_type, mut ip) = match link.0 {
            1 => (bytes.u16_at(12)?, 14),
            113 => (bytes.u16_at(14)?, 16),
            276 => (bytes.u16_at(0)?, 20),
            _ => return None,
        };
        if ether_type == 0x8100 {
            (ether_type, ip) = (bytes.u16_at(ip + 2)?, ip + 4);
        }
        // Addresses and ports lie side by side in both versions.
        let (ends, len) = match (ether_type, bytes.array_at(ip)?) {
            (0x0800, [0x45, _, high, low, _, _, 0 | 0x40, 0, _, UDP]) => {
                (ip + 12..ip + 24, u16::from_be_bytes([high, low]).checked_sub(20)?)
            }
            (0x86dd, [0x60..=0x6f, _, _, _, high, low, UDP, ..]) => (ip + 8..ip + 44, u16::from_be_bytes([high, low])),
            _ => return None,
        };
        let udp = ends.end - 4;
        let payload = udp + 8..udp + usize::from(len);
        let is_plain = bytes.u16_at(udp + 4)? == len
            && (payload.start..=bytes.len()).contains(&payload.end)
            && bytes.u16_at(udp)? != IPSEC_PORT
            && bytes.u16_at(udp + 2)? != IPSEC_PORT;
        is_plain.then_some(PlainDatagram { link_len: ip, ends, payload })
    }

    /// The same for frames that the walk gives the same context.
    #[inline(always)]
    pub fn way(&self, frame: &Frame<'_>) -> u64 {
        let mut hasher = foldhash::quality::FixedState::with_seed(frame.interface.number()).build_hasher();
        hasher.write(&frame.data[..self.link_len]);
        hasher.write(&frame.data[self.ends.clone()]);
        hasher.finish()
    }
}
