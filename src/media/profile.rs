//! What a stream carries: from SDP where there is some, and otherwise from its packets.

use std::collections::BTreeMap;

use super::codec::{Codec, MediaKind};
use super::payload::{self, Frame, Packing};
use super::signalling::Description;
use super::{commonest, median};
use crate::base::endpoint::Flow;
use crate::base::time::Span;
use crate::index::RtpRow;
use crate::protocol::sdp;

const VIDEO_CLOCK: u32 = 90_000;
const STANDARD_CLOCKS: [u32; 6] = [8000, 16_000, 32_000, 44_100, 48_000, VIDEO_CLOCK];
/// The lengths of SRTP's authentication tags.
const TAG_BYTES: [i32; 3] = [4, 10, 16];

#[derive(Clone)]
pub struct Profile {
    pub kind: MediaKind,
    /// One for each payload type in use, the main one first.
    pub formats: Vec<Format>,
    /// The commonest bit rate of a codec that has several, in kbit/s, such as `12.65`.
    pub mode: Option<String>,
    pub packet_time: Option<Span>,
    pub is_encrypted: bool,
    pub(super) encryption_is_assumed: bool,
    /// Of the main codec's speech, where there is a `mode`.
    pub(super) bits_per_second: Option<u32>,
}

#[derive(Clone)]
pub struct Format {
    pub payload_type: u8,
    pub name: Option<String>,
    pub clock_rate: u32,
    pub packing: Option<Packing>,
    pub(super) codec: Codec,
    pub name_is_assumed: bool,
    pub(super) clock_is_assumed: bool,
}

impl Profile {
    /// `packets` is not empty.
    pub fn of(packets: &[RtpRow], flow: Flow, described: &[Description]) -> Profile {
        let mut by_type: BTreeMap<u8, Vec<&RtpRow>> = BTreeMap::new();
        for run in packets.chunk_by(|a, b| a.payload_type() == b.payload_type()) {
            by_type.entry(run[0].payload_type()).or_default().extend(run);
        }
        let identify = |packets| {
            let declared = declaration(packets, flow, described);
            (Format::of(packets, declared.map(|(_, format)| format)), declared.map(|(within, _)| within), packets)
        };
        let mut all: Vec<_> = by_type.values().map(Vec::as_slice).map(identify).collect();
        all.sort_by_key(|(format, _, packets)| {
            let with_payload = packets.iter().filter(|packet| packet.size > 0).count();
            (format.codec.is_auxiliary(), std::cmp::Reverse(with_payload))
        });
        let (main, description, packets) = all[0].clone();
        let is_video = main.clock_rate == VIDEO_CLOCK && main.name.as_deref() != Some("MPA");
        let kind = description.map_or(if is_video { MediaKind::Video } else { MediaKind::Audio }, Description::kind);
        let is_declared_srtp = description.is_some_and(|description| description.media.is_encrypted());
        let frame = |packet: &RtpRow| payload::frame(main.codec, main.packing, packet).filter(|_| !is_declared_srtp);
        let speech = || successive(packets).filter(|(packet, _)| frame(packet) != Some(Frame::Silence));
        let ticks = commonest(speech().map(|(_, ticks)| ticks).filter(|&ticks| ticks > 0))
            .filter(|&ticks| kind == MediaKind::Audio && !main.codec.is_auxiliary() && ticks as u32 <= main.clock_rate);
        let encryption_is_assumed = !is_declared_srtp && has_tags(main.codec, packets);
        let is_encrypted = is_declared_srtp || encryption_is_assumed;
        let bits_per_second = match main.codec {
            _ if is_encrypted => None,
            Codec::Opus => opus_bit_rate(packets),
            _ => commonest(packets.iter().filter_map(|packet| match frame(packet)? {
                Frame::Speech { bits_per_second } => Some(bits_per_second),
                Frame::Silence => None,
            })),
        };
        let mut formats: Vec<Format> = all.into_iter().map(|(format, ..)| format).collect();
        for format in formats.iter_mut().filter(|format| format.clock_is_assumed) {
            format.clock_rate = main.clock_rate;
        }
        Profile {
            kind,
            formats,
            mode: bits_per_second.map(|bits| (f64::from(bits) / 1e3).to_string()),
            packet_time: ticks.map(|ticks| Span::from_seconds(f64::from(ticks) / f64::from(main.clock_rate))),
            is_encrypted,
            encryption_is_assumed,
            bits_per_second,
        }
    }

    pub fn fax() -> Profile {
        let format = Format { name: Some("T.38".to_owned()), codec: Codec::Fax, ..Format::unknown(0, 8000) };
        Profile {
            kind: MediaKind::Fax,
            formats: vec![format],
            mode: None,
            packet_time: None,
            is_encrypted: false,
            encryption_is_assumed: false,
            bits_per_second: None,
        }
    }

    pub fn main(&self) -> &Format {
        &self.formats[0]
    }

    pub fn format(&self, payload_type: u8) -> &Format {
        self.formats.iter().find(|format| format.payload_type == payload_type).unwrap_or(self.main())
    }

    /// The packet time in seconds, or the usual one where the stream is too short to tell.
    pub(super) fn step(&self) -> f64 {
        self.packet_time.map_or(0.02, Span::seconds)
    }
}

impl Format {
    fn unknown(payload_type: u8, clock_rate: u32) -> Format {
        let (name, packing, codec) = (None, None, Codec::Other);
        Format { payload_type, name, clock_rate, packing, codec, name_is_assumed: false, clock_is_assumed: true }
    }

    fn of(packets: &[&RtpRow], declared: Option<&sdp::Format>) -> Format {
        let payload_type = packets[0].payload_type();
        let number = payload_type.to_string();
        let fixed = sdp::Format::named_by(&number);
        let known = Some(declared.unwrap_or(&fixed)).filter(|format| format.name != number);
        let by_codec = known.and_then(|format| Codec::named(&format.name).clock_rate());
        let stated = by_codec.or(known.and_then(|format| format.clock_rate)).filter(|&rate| rate > 0);
        let clock_rate = stated.unwrap_or_else(|| nearest_clock(packets));
        let usual = known.map(|format| if format.name.eq_ignore_ascii_case(&fixed.name) { &fixed } else { format });
        let name = usual.map(|format| format.name.as_str()).or_else(|| guess_name(packets, clock_rate));
        let codec = name.map_or(Codec::Other, Codec::named);
        let is_aligned = known.is_some_and(|format| format.parameter("octet-align") == Some("1"));
        let agreed = if is_aligned { Packing::OctetAligned } else { Packing::BandwidthEfficient };
        // Not every sender keeps to the packing that it agreed to.
        let packing = matches!(codec, Codec::Amr | Codec::AmrWb)
            .then(|| [agreed].into_iter().chain(Packing::ALL).find(|&way| fits(codec, way, packets)).unwrap_or(agreed));
        Format {
            payload_type,
            name: name.map(str::to_owned),
            clock_rate,
            packing,
            codec,
            name_is_assumed: known.is_none() && name.is_some(),
            clock_is_assumed: stated.is_none(),
        }
    }
}

/// The receiver's description decides what a payload type means, and of those the one in force at its first use.
fn declaration<'a>(
    packets: &[&RtpRow],
    flow: Flow,
    described: &'a [Description],
) -> Option<(&'a Description, &'a sdp::Format)> {
    let (payload_type, time) = (Some(packets[0].payload_type()), packets[0].time);
    let listing = described.iter().filter_map(|description| {
        Some((description, description.media.formats.iter().find(|format| format.payload_type == payload_type)?))
    });
    listing.min_by_key(|(description, _)| {
        let lacks = |end| !description.endpoints().any(|endpoint| endpoint == end);
        (lacks(flow.dst), lacks(flow.src), description.time > time, (description.time - time).abs())
    })
}

/// Each packet that the next in sequence follows, with the ticks until that one.
fn successive<'a>(packets: &[&'a RtpRow]) -> impl Iterator<Item = (&'a RtpRow, i32)> {
    packets.array_windows().filter(|[a, b]| b.steps_since(a) == 1).map(|[a, b]| (*a, b.ticks_since(a)))
}

fn mostly(verdicts: impl Iterator<Item = bool>, share: f64) -> bool {
    let (passed, all) = verdicts.fold((0, 0), |(passed, all), verdict| (passed + u32::from(verdict), all + 1u32));
    all > 0 && f64::from(passed) >= share * f64::from(all)
}

/// The median over stretches of packets, so that neither jitter nor a restart misleads.
fn nearest_clock(packets: &[&RtpRow]) -> u32 {
    let stride = (packets.len() / 2).clamp(1, 250);
    let spans = packets.iter().zip(&packets[stride..]).filter(|(a, b)| b.time > a.time);
    let rates = spans.map(|(a, b)| f64::from(b.ticks_since(a)) / (b.time - a.time).seconds());
    let rate = median(rates.collect()).unwrap_or(0.0).max(1.0);
    let distance = |clock: &u32| (f64::from(*clock) / rate).ln().abs();
    STANDARD_CLOCKS.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(VIDEO_CLOCK)
}

fn fits(codec: Codec, packing: Packing, packets: &[&RtpRow]) -> bool {
    let with_payload = packets.iter().filter(|packet| packet.size > 0);
    mostly(with_payload.map(|packet| payload::frame(codec, Some(packing), packet).is_some()), 0.9)
}

fn guess_name(packets: &[&RtpRow], clock_rate: u32) -> Option<&'static str> {
    let is_amr = |codec| Packing::ALL.into_iter().any(|packing| fits(codec, packing, packets));
    let has_size = |size: i32| packets.iter().all(|packet| i32::from(packet.size) == size);
    let repeats_timestamps = || mostly(successive(packets).map(|(_, ticks)| ticks == 0), 0.5);
    let is_opus = || mostly(successive(packets).map(|(packet, ticks)| payload::opus_ticks(packet) == Some(ticks)), 0.7);
    match clock_rate {
        _ if has_size(4) || (TAG_BYTES.iter().any(|tag| has_size(4 + tag)) && repeats_timestamps()) => {
            Some("telephone-event")
        }
        8000 if is_amr(Codec::Amr) => Some("AMR"),
        16_000 if is_amr(Codec::AmrWb) => Some("AMR-WB"),
        16_000 if mostly(packets.iter().map(|packet| payload::has_compact_evs_size(packet)), 0.9) => Some("EVS"),
        48_000 if is_opus() => Some("opus"),
        _ => None,
    }
}

/// A codec of fixed bit rate shows when each payload is longer than its audio.
fn has_tags(codec: Codec, packets: &[&RtpRow]) -> bool {
    let ticks_per_byte = match codec {
        Codec::Pcma | Codec::Pcmu | Codec::G722 => 1,
        Codec::G729 => 8,
        _ => return false,
    };
    let excess = |(packet, ticks): (&RtpRow, i32)| i32::from(packet.size).saturating_sub(ticks / ticks_per_byte);
    mostly(successive(packets).map(|pair| TAG_BYTES.contains(&excess(pair))), 0.5)
}

/// To the nearest kbit/s.
fn opus_bit_rate(packets: &[&RtpRow]) -> Option<u32> {
    let sized = packets
        .iter()
        .filter(|packet| packet.size > 2)
        .filter_map(|packet| Some((f64::from(packet.size) * 8.0, f64::from(payload::opus_ticks(packet)?) / 48_000.0)));
    let (bits, seconds) = sized.fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    (seconds > 0.0).then(|| ((bits / seconds / 1e3).round() * 1e3) as u32)
}
