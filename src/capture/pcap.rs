//! The classic pcap format: either byte order, micro- or nanoseconds, and the modified variant.

use std::io;

use super::input::Window;
use super::reader::{Found, Interfaces, MAX_BLOCK, Packet};
use super::{InterfaceId, LinkType};
use crate::base::bytes::Bytes;
use crate::base::time::Timestamp;

const MICROSECONDS: u32 = 0xa1b2_c3d4;
const NANOSECONDS: u32 = 0xa1b2_3c4d;
const MODIFIED: u32 = 0xa1b2_cd34;
/// The largest snap length that capture programs use.
const USUAL_MAX_FRAME: u32 = 256 << 10;

pub struct Pcap {
    big_endian: bool,
    nanos_per_tick: i64,
    record_header_len: usize,
    max_frame: u32,
    interface: InterfaceId,
    last_second: Option<u32>,
    /// After damage, a record must look right in more ways before it is believed.
    searching: bool,
}

impl Pcap {
    pub fn has_magic(head: &[u8]) -> bool {
        head.u32_at(0).is_some_and(|magic| is_magic(magic) || is_magic(magic.swap_bytes()))
    }

    pub fn open(window: &mut Window, interfaces: &mut Interfaces) -> Option<Pcap> {
        let mut head: [u8; 24] = window.unread().array_at(0)?;
        let big_endian = is_magic(head.u32_at(0)?);
        let magic = if big_endian { head.u32_at(0)? } else { head.u32_at(0)?.swap_bytes() };
        // The parser does not know the big-endian modified magic, and the rest of the header is the same.
        head[..4].copy_from_slice(&if big_endian { MICROSECONDS.to_be_bytes() } else { MICROSECONDS.to_le_bytes() });
        let (_, header) = pcap_parser::parse_pcap_header(&head).ok()?;
        window.consume(head.len());
        Some(Pcap {
            big_endian,
            nanos_per_tick: if magic == NANOSECONDS { 1 } else { 1000 },
            record_header_len: if magic == MODIFIED { 24 } else { 16 },
            max_frame: header.snaplen.clamp(USUAL_MAX_FRAME, MAX_BLOCK as u32),
            // The upper half of the field describes the frame check sequence.
            interface: interfaces.add(LinkType(header.network.0 as u16), None),
            last_second: None,
            searching: false,
        })
    }

    #[inline(always)]
    pub fn next(&mut self, window: &mut Window, packet: &mut Packet) -> io::Result<Found> {
        let head = window.fill(self.record_header_len)?;
        if head.len() < self.record_header_len {
            return Ok(match head.len() {
                0 => Found::End,
                left if self.searching => Found::Damage(left),
                _ => Found::Cut,
            });
        }
        let Some(captured) = self.believable_len(head) else {
            self.searching = true;
            return Ok(Found::Damage(1));
        };
        let block_len = self.record_header_len + captured;
        let bytes = window.fill(block_len)?;
        let parse = |block| match self.big_endian {
            true => pcap_parser::parse_pcap_frame_be(block),
            false => pcap_parser::parse_pcap_frame(block),
        };
        let Some((_, record)) = bytes.get(..block_len).and_then(|block| parse(block).ok()) else {
            return Ok(if self.searching { Found::Damage(1) } else { Found::Cut });
        };
        (self.searching, self.last_second) = (false, Some(record.ts_sec));
        let nanos = i64::from(record.ts_sec) * 1_000_000_000 + i64::from(record.ts_usec) * self.nanos_per_tick;
        *packet = Packet {
            time: Timestamp::from_nanos(nanos),
            interface: self.interface,
            data: self.record_header_len..block_len,
            wire_len: record.origlen,
            block_len,
        };
        Ok(Found::Packet)
    }

    #[inline(always)]
    fn believable_len(&self, head: &[u8]) -> Option<usize> {
        let word = |at| head.u32_at(at).map(|word| if self.big_endian { word } else { word.swap_bytes() });
        let (second, ticks, captured, on_wire) = (word(0)?, word(4)?, word(8)?, word(12)?);
        let zeroed = second == 0 && captured == 0;
        let fits_in = || {
            let near_in_time = self.last_second.is_none_or(|last| last.abs_diff(second) < 86_400);
            near_in_time
                && i64::from(ticks) * self.nanos_per_tick < 1_000_000_000
                && (14..=on_wire).contains(&captured)
                && on_wire <= self.max_frame
        };
        (captured <= self.max_frame && !zeroed && (!self.searching || fits_in())).then_some(captured as usize)
    }
}

fn is_magic(magic: u32) -> bool {
    matches!(magic, MICROSECONDS | NANOSECONDS | MODIFIED)
}
