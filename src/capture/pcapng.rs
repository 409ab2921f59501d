//! The pcapng format: sections in either byte order, each with its own interfaces and clocks.

use std::io;

use pcap_parser::{Block, InterfaceDescriptionBlock, OptionCode};

use super::input::Window;
use super::reader::{Found, Interfaces, MAX_BLOCK, Packet};
use super::{InterfaceId, LinkType};
use crate::base::bytes::Bytes;
use crate::base::time::Timestamp;

const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER: u32 = 0x1a2b_3c4d;
const SMALLEST_BLOCK: usize = 12;

pub struct Pcapng {
    big_endian: bool,
    interfaces: Vec<SectionInterface>,
    /// Simple packet blocks carry no time, so they take that of the frame before.
    last_time: Timestamp,
    searching: bool,
}

struct SectionInterface {
    id: InterfaceId,
    snap_len: u32,
    ticks_per_second: u128,
    offset_s: i64,
}

impl Pcapng {
    pub fn has_magic(head: &[u8]) -> bool {
        head.u32_at(0) == Some(SECTION)
    }

    pub fn open(head: &[u8]) -> Option<Pcapng> {
        let big_endian = section_is_big_endian(head).filter(|_| head.len() >= 24)?;
        Some(Pcapng { big_endian, interfaces: Vec::new(), last_time: Timestamp::default(), searching: false })
    }

    pub fn next(&mut self, window: &mut Window, packet: &mut Packet, interfaces: &mut Interfaces) -> io::Result<Found> {
        let head = window.fill(SMALLEST_BLOCK)?;
        if head.len() < SMALLEST_BLOCK {
            return Ok(if head.is_empty() { Found::End } else { self.cut() });
        }
        if let Some(big_endian) = section_is_big_endian(head) {
            self.big_endian = big_endian;
            self.interfaces.clear();
        }
        let (kind, len) = (self.word(head, 0), self.word(head, 4) as usize);
        let expected = !self.searching || matches!(kind, SECTION | INTERFACE | ENHANCED_PACKET);
        if !expected || !(SMALLEST_BLOCK..=MAX_BLOCK).contains(&len) || len % 4 != 0 {
            return Ok(self.damage());
        }
        let Some(block) = window.fill(len)?.get(..len) else { return Ok(self.cut()) };
        if self.word(block, len - 4) as usize != len {
            return Ok(self.damage());
        }
        self.searching = false;
        let found = match kind {
            INTERFACE => {
                self.add_interface(block, interfaces);
                return Ok(Found::Other(len));
            }
            ENHANCED_PACKET | SIMPLE_PACKET | OBSOLETE_PACKET => self.packet(kind, block),
            _ => return Ok(Found::Other(len)),
        };
        let Some(found) = found else { return Ok(Found::Damage(len)) };
        (self.last_time, *packet) = (found.time, found);
        Ok(Found::Packet)
    }

    fn damage(&mut self) -> Found {
        self.searching = true;
        Found::Damage(1)
    }

    fn cut(&self) -> Found {
        if self.searching { Found::Damage(1) } else { Found::Cut }
    }

    fn word(&self, bytes: &[u8], at: usize) -> u32 {
        let word = bytes.u32_at(at).unwrap_or(0);
        if self.big_endian { word } else { word.swap_bytes() }
    }

    fn parse<'a>(&self, block: &'a [u8]) -> Option<Block<'a>> {
        let parse = if self.big_endian { pcap_parser::parse_block_be } else { pcap_parser::parse_block_le };
        parse(block).ok().map(|(_, block)| block)
    }

    /// Adds one even if its options are damaged, since later blocks refer to interfaces by position.
    fn add_interface(&mut self, block: &[u8], interfaces: &mut Interfaces) {
        let description = match self.parse(block) {
            Some(Block::InterfaceDescription(description)) => Some(description),
            _ => None,
        };
        let option = |code| description.as_ref().and_then(|description| option(description, code));
        let name =
            option(OptionCode::IfName).map(|name| String::from_utf8_lossy(name).trim_end_matches('\0').to_owned());
        let ticks_per_second = match option(OptionCode::IfTsresol).and_then(|value| value.u8_at(0)).unwrap_or(6) {
            power @ ..0x80 => 10u128.saturating_pow(power.into()),
            power => 1 << (power & 0x7f),
        };
        let offset_s = option(OptionCode::IfTsoffset)
            .and_then(|value| value.array_at(0))
            .map_or(0, if self.big_endian { i64::from_be_bytes } else { i64::from_le_bytes });
        let id = interfaces.add(LinkType(self.first_half(self.word(block, 8))), name);
        self.interfaces.push(SectionInterface { id, snap_len: self.word(block, 12), ticks_per_second, offset_s });
    }

    /// The 16 bits of a word that come first in the file.
    fn first_half(&self, word: u32) -> u16 {
        (if self.big_endian { word >> 16 } else { word }) as u16
    }

    /// Reads the fixed fields only, so that damaged options do not cost a frame.
    #[inline(always)]
    fn packet(&self, kind: u32, block: &[u8]) -> Option<Packet> {
        let block_len = block.len();
        if kind == SIMPLE_PACKET {
            let (interface, wire_len) = (self.interfaces.first()?, self.word(block, 8));
            let snap_len = if interface.snap_len == 0 { u32::MAX } else { interface.snap_len };
            let captured = (wire_len.min(snap_len) as usize).min(block_len.checked_sub(16)?);
            return Some(Packet {
                time: self.last_time,
                interface: interface.id,
                data: 12..12 + captured,
                wire_len,
                block_len,
            });
        }
        let index =
            if kind == OBSOLETE_PACKET { self.first_half(self.word(block, 8)).into() } else { self.word(block, 8) };
        let interface = self.interfaces.get(index as usize)?;
        let time = interface.time(u64::from(self.word(block, 12)) << 32 | u64::from(self.word(block, 16)));
        let captured = self.word(block, 20) as usize;
        let packet = Packet {
            time,
            interface: interface.id,
            data: 28..28 + captured,
            wire_len: self.word(block, 24),
            block_len,
        };
        (captured <= block_len.checked_sub(32)?).then_some(packet)
    }
}

impl SectionInterface {
    fn time(&self, ticks: u64) -> Timestamp {
        let nanos = match self.ticks_per_second {
            1_000_000 => i128::from(ticks) * 1000,
            1_000_000_000 => i128::from(ticks),
            per_second => (u128::from(ticks) * 1_000_000_000 / per_second) as i128,
        };
        let nanos = nanos + i128::from(self.offset_s) * 1_000_000_000;
        Timestamp::from_nanos(nanos.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}

fn option<'a>(description: &'a InterfaceDescriptionBlock, code: OptionCode) -> Option<&'a [u8]> {
    description.options.iter().find(|option| option.code == code)?.as_bytes().ok()
}

/// The byte order of the section that starts here, if one does.
fn section_is_big_endian(head: &[u8]) -> Option<bool> {
    let order = head.u32_at(8).filter(|_| Pcapng::has_magic(head))?;
    (order == BYTE_ORDER || order.swap_bytes() == BYTE_ORDER).then_some(order == BYTE_ORDER)
}
