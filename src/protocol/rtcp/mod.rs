//! RTCP (RFC 3550), with the VoIP metrics of extended reports (RFC 3611).

mod layer;
mod senses;

pub use layer::layers;
pub use senses::mark;

use crate::base::bytes::Bytes;

const SENDER_REPORT: u8 = 200;
const RECEIVER_REPORT: u8 = 201;
const DESCRIPTION: u8 = 202;
const GOODBYE: u8 = 203;
const EXTENDED_REPORT: u8 = 207;
const VOIP_METRICS: u8 = 7;
const BLOCK_LEN: usize = 24;

/// What one datagram says.
#[derive(Clone, Debug, Default)]
pub struct Compound {
    pub sender: u32,
    /// If not, it is SRTCP, or cut short, or no RTCP at all, and nothing else is read.
    pub is_readable: bool,
    /// The middle of a sender report's NTP time, which later reports quote.
    pub stamp: Option<u32>,
    pub receptions: Vec<Reception>,
    pub metrics: Vec<Metrics>,
}

/// How the stream `ssrc` reaches the party that reports.
#[derive(Clone, Copy, Debug)]
pub struct Reception {
    pub ssrc: u32,
    /// Since the last report, from 0 to 1.
    pub fraction_lost: f64,
    /// Duplicates can make it negative.
    pub cumulative_lost: i32,
    pub highest_sequence: u32,
    pub jitter_ticks: u32,
    /// The stamp of the last sender report received, or 0.
    pub last_stamp: u32,
    pub seconds_since_stamp: f64,
}

/// The VoIP metrics of the stream `ssrc`. Shares run from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Metrics {
    pub ssrc: u32,
    pub lost: f64,
    pub discarded: f64,
    pub round_trip_ms: Option<u16>,
    pub r_factor: Option<u8>,
    pub mos_listening: Option<f64>,
    pub mos_conversation: Option<f64>,
}

impl Compound {
    pub fn parse(bytes: &[u8]) -> Option<Compound> {
        let [0x80..=0xbf, SENDER_REPORT..=EXTENDED_REPORT, ..] = bytes else { return None };
        let mut compound =
            Compound { sender: bytes.u32_at(4)?, is_readable: is_readable(bytes), ..Compound::default() };
        for packet in packets(bytes).filter(|_| compound.is_readable) {
            if packet[1] == SENDER_REPORT {
                compound.stamp = packet.u32_at(10);
            }
            compound.receptions.extend(reception_blocks(packet).filter_map(Reception::parse));
            compound.metrics.extend(extended_blocks(packet).filter_map(Metrics::parse));
        }
        Some(compound)
    }
}

/// SRTCP leaves only the first header in the clear, and adds a trailer.
fn is_readable(bytes: &[u8]) -> bool {
    let mut all = packets(bytes);
    all.next().is_some_and(|first| first.len() == bytes.len() || all.next().is_some())
}

fn packets(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    counted_in_words(bytes).take_while(|packet| matches!(packet, [0x80..=0xbf, 192..=223, ..]))
}

/// Pieces whose third and fourth bytes count the words that follow the first.
fn counted_in_words(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || rest.split_off(..4 + 4 * usize::from(rest.u16_at(2)?)))
}

fn reception_blocks(packet: &[u8]) -> impl Iterator<Item = &[u8]> {
    let blocks = match packet[1] {
        SENDER_REPORT => packet.get(28..),
        RECEIVER_REPORT => packet.get(8..),
        _ => None,
    };
    blocks.unwrap_or_default().chunks_exact(BLOCK_LEN).take(usize::from(packet[0] & 0x1f))
}

fn extended_blocks(packet: &[u8]) -> impl Iterator<Item = &[u8]> {
    counted_in_words(packet.get(8..).filter(|_| packet[1] == EXTENDED_REPORT).unwrap_or_default())
}

impl Reception {
    fn parse(block: &[u8]) -> Option<Reception> {
        Some(Reception {
            ssrc: block.u32_at(0)?,
            fraction_lost: f64::from(block.u8_at(4)?) / 256.0,
            cumulative_lost: (block.u24_at(5)? << 8) as i32 >> 8,
            highest_sequence: block.u32_at(8)?,
            jitter_ticks: block.u32_at(12)?,
            last_stamp: block.u32_at(16)?,
            seconds_since_stamp: f64::from(block.u32_at(20)?) / 65_536.0,
        })
    }
}

impl Metrics {
    fn parse(block: &[u8]) -> Option<Metrics> {
        let block: [u8; 36] = block.array_at(0).filter(|block| block[0] == VOIP_METRICS)?;
        let mos = |tenths: u8| (10..=50).contains(&tenths).then(|| f64::from(tenths) / 10.0);
        Some(Metrics {
            ssrc: block.u32_at(4)?,
            lost: f64::from(block[8]) / 256.0,
            discarded: f64::from(block[9]) / 256.0,
            round_trip_ms: block.u16_at(16).filter(|&millis| millis != 0),
            r_factor: Some(block[24]).filter(|&factor| factor <= 120),
            mos_listening: mos(block[26]),
            mos_conversation: mos(block[27]),
        })
    }
}
