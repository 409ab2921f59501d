//! UDPTL, which carries fax (ITU-T T.38).

use std::ops::Range;

use crate::base::bytes::{Bytes, hex_preview};
use crate::base::layer::Layer;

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
