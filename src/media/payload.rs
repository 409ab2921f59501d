//! What the size and the first bytes of a payload tell about its codec's mode.

use super::codec::Codec;
use crate::index::RtpRow;

/// How AMR frames lie in a payload (RFC 4867).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Packing {
    BandwidthEfficient,
    OctetAligned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Frame {
    Speech {
        bits_per_second: u32,
    },
    /// A description of the background noise, or no data.
    Silence,
}

/// The bits of each frame type. A frame lasts 20 ms, and the last type listed describes silence.
const AMR_BITS: &[u32] = &[95, 103, 118, 134, 148, 159, 204, 244, 39];
const AMR_WB_BITS: &[u32] = &[132, 177, 253, 285, 317, 365, 397, 461, 477, 40];
/// The bytes of each frame type of EVS's primary mode (3GPP TS 26.445, annex A), likewise.
const EVS_BYTES: &[u32] = &[7, 18, 20, 24, 33, 41, 61, 80, 120, 160, 240, 320, 6];
const FRAMES_PER_SECOND: u32 = 50;
const NO_DATA: usize = 15;

/// The first frame of a packet, if the codec has modes and the payload is in the clear.
pub fn frame(codec: Codec, packing: Option<Packing>, packet: &RtpRow) -> Option<Frame> {
    match codec {
        Codec::Amr | Codec::AmrWb => amr(codec, packing?, packet),
        Codec::Evs => evs(packet),
        Codec::G729 => (packet.size == 2).then_some(Frame::Silence),
        Codec::G723 => (packet.size == 4).then_some(Frame::Silence),
        Codec::Opus => (packet.size <= 2).then_some(Frame::Silence),
        Codec::ComfortNoise => Some(Frame::Silence),
        _ => None,
    }
}

/// `None` unless the table of contents agrees with the size, which is what tells the packings apart.
fn amr(codec: Codec, packing: Packing, packet: &RtpRow) -> Option<Frame> {
    let table = if codec == Codec::Amr { AMR_BITS } else { AMR_WB_BITS };
    let head = Some(u32::from_be_bytes(packet.head)).filter(|_| packet.has_head)?;
    let width = if packing == Packing::OctetAligned { 8 } else { 6 };
    let (mut used, mut bits, mut first) = (if width == 8 { 8 } else { 4 }, 0, None);
    while used + width <= u32::BITS {
        let entry = head << used >> 26;
        let (has_more, frame_type) = (entry & 0x20 != 0, (entry >> 1 & 0x0f) as usize);
        let frame_bits = if frame_type >= NO_DATA - 1 { 0 } else { *table.get(frame_type)? };
        first.get_or_insert(frame_of(table, frame_type, frame_bits));
        used += width;
        bits += if width == 8 { frame_bits.next_multiple_of(8) } else { frame_bits };
        if !has_more {
            return first.filter(|_| (used + bits).div_ceil(8) == u32::from(packet.size));
        }
    }
    first.filter(|_| (used + bits).div_ceil(8) < u32::from(packet.size))
}

/// The compact format is known by its size alone. Any other size has a header.
fn evs(packet: &RtpRow) -> Option<Frame> {
    let size = u32::from(packet.size);
    if let Some(frame_type) = EVS_BYTES.iter().position(|&bytes| bytes == size) {
        let is_headed_silence = size == 7 && packet.head[0] & 0x80 != 0;
        return Some(if is_headed_silence { Frame::Silence } else { frame_of(EVS_BYTES, frame_type, size * 8) });
    } else if let Some(frame_type) = AMR_WB_BITS[..9].iter().position(|bits| (bits + 3).div_ceil(8) == size) {
        return Some(frame_of(AMR_WB_BITS, frame_type, AMR_WB_BITS[frame_type]));
    }
    let [first, second, ..] = Some(packet.head).filter(|_| packet.has_head)?;
    let entry = if first & 0x80 != 0 { second } else { first };
    let (table, unit) = if entry & 0x20 != 0 { (AMR_WB_BITS, 1) } else { (EVS_BYTES, 8) };
    let frame_type = usize::from(entry & 0x0f);
    let bits = if frame_type == NO_DATA { 0 } else { table.get(frame_type)? * unit };
    (bits.div_ceil(8) < size).then(|| frame_of(table, frame_type, bits))
}

fn frame_of(table: &[u32], frame_type: usize, bits: u32) -> Frame {
    if frame_type + 1 < table.len() {
        Frame::Speech { bits_per_second: bits * FRAMES_PER_SECOND }
    } else {
        Frame::Silence
    }
}

pub fn has_compact_evs_size(packet: &RtpRow) -> bool {
    EVS_BYTES.contains(&packet.size.into())
}

/// How long an Opus packet says that it lasts, at 48 kHz (RFC 6716, 3.1).
pub fn opus_ticks(packet: &RtpRow) -> Option<i32> {
    let [contents, count, ..] = Some(packet.head).filter(|_| packet.has_head)?;
    let frame = match usize::from(contents >> 3) {
        silk @ ..12 => [480, 960, 1920, 2880][silk % 4],
        hybrid @ ..16 => [480, 960][hybrid % 2],
        celt => [120, 240, 480, 960][celt % 4],
    };
    Some(frame * [1, 2, 2, i32::from(count & 0x3f)][usize::from(contents & 3)])
}

impl Packing {
    pub const ALL: [Packing; 2] = [Packing::BandwidthEfficient, Packing::OctetAligned];

    pub fn name(self) -> &'static str {
        match self {
            Packing::BandwidthEfficient => "bandwidth-efficient",
            Packing::OctetAligned => "octet-aligned",
        }
    }
}
