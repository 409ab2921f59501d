//! UDPTL, which carries fax (ITU-T T.38).

use std::ops::Range;

use crate::base::bytes::{Bytes, hex_preview};
use crate::base::layer::Layer;
use crate::base::sense::{Marks, Sense};

pub struct Packet {
    pub sequence: u16,
    pub primary: Range<usize>,
}

impl Packet {
    /// It has no mark of its own. Only its lengths, which must add up, tell it from other bytes.
    pub fn parse(bytes: &[u8]) -> Option<Packet> {
        let primary = field(bytes, 2).filter(|primary| !primary.is_empty())?;
        let count_at = match bytes.u8_at(primary.end)? {
            0 => primary.end + 1,
            0x80 => field(bytes, primary.end + 1)?.end,
            _ => return None,
        };
        let end = (0..bytes.u8_at(count_at)?).try_fold(count_at + 1, |at, _| Some(field(bytes, at)?.end))?;
        bytes[end..].iter().all(|&byte| byte == 0).then_some(Packet { sequence: bytes.u16_at(0)?, primary })
    }
}

/// The bytes that follow a length of one or two bytes.
fn field(bytes: &[u8], at: usize) -> Option<Range<usize>> {
    let (start, len) = match bytes.u8_at(at)? {
        short @ ..0x80 => (at + 1, usize::from(short)),
        _ => (at + 2, usize::from(bytes.u16_at(at)? & 0x3fff)),
    };
    (start + len <= bytes.len()).then_some(start..start + len)
}

pub fn layer(bytes: &[u8]) -> Option<Layer> {
    let Packet { sequence, primary } = Packet::parse(bytes)?;
    let mut layer = Layer::new("t38", format!("T.38 fax, sequence {sequence}"), 0..bytes.len());
    layer.add("Sequence number", sequence, 0..2);
    layer.add("Fax packet", hex_preview(&bytes[primary.clone()]), primary.clone());
    layer
        .add("Error recovery", hex_preview(&bytes[primary.end..]), primary.end..bytes.len())
        .help(Some("Copies of earlier packets, or their parity, which make up for loss."));
    Some(layer)
}

/// Keeps the outline of the packet and of the copies in it. Their data is the page, or the numbers of the two machines.
pub fn mark(bytes: &[u8], marks: &mut Marks<'_>) -> Option<()> {
    let primary = Packet::parse(bytes)?.primary;
    let has_copies = bytes[primary.end] == 0;
    let count_at = if has_copies { primary.end + 1 } else { field(bytes, primary.end + 1)?.end };
    marks.keep(bytes, primary.start);
    marks.within(bytes, primary.end..count_at + 1, Sense::Plain);
    mark_fax_packet(&bytes[primary], marks);
    let mut at = count_at + 1;
    for _ in 0..bytes[count_at] {
        let copy = field(bytes, at)?;
        marks.within(bytes, at..copy.start, Sense::Plain);
        at = copy.end;
        mark_fax_packet(if has_copies { &bytes[copy] } else { &[] }, marks);
    }
    Some(())
}

/// A type and a count, then fields: each a type, and with its first bit set a length and data.
fn mark_fax_packet(packet: &[u8], marks: &mut Marks<'_>) {
    marks.keep(packet, 2);
    let mut at = 2;
    while let Some(kind) = packet.u8_at(at) {
        let len = packet.u16_at(at + 1).filter(|_| kind & 0x80 != 0);
        marks.within(packet, at..at + if len.is_some() { 3 } else { 1 }, Sense::Plain);
        let Some(len) = len else { return };
        at += 4 + usize::from(len);
    }
}
