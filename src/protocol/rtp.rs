//! RTP (RFC 3550) and its telephone events (RFC 4733).

use std::ops::Range;

use crate::base::bytes::{Bytes, hex_preview};
use crate::base::layer::Layer;
use crate::base::units::count;

const FIXED_HEADER: usize = 12;

#[derive(Clone, Debug)]
pub struct Header {
    pub marker: bool,
    pub payload_type: u8,
    pub sequence: u16,
    pub timestamp: u32,
    pub ssrc: u32,
    /// As much of it as there is, without padding.
    pub payload: Range<usize>,
}

/// The payload of a telephone event.
#[derive(Clone, Copy)]
pub struct Event {
    pub number: u8,
    pub ended: bool,
    pub duration_ticks: u16,
}

impl Header {
    /// A quarter of all random bytes pass. Only a run of packets shows that they are RTP.
    #[inline(always)]
    pub fn parse(bytes: &[u8], cut: bool) -> Option<Header> {
        let [first @ 0x80..=0xbf, second] = bytes.array_at(0)? else { return None };
        let (ssrc, payload_type) = (bytes.u32_at(8)?, second & 0x7f);
        // These would be taken for RTCP on a shared port (RFC 5761).
        if (72..=79).contains(&payload_type) {
            return None;
        }
        let mut start = FIXED_HEADER + 4 * usize::from(first & 0x0f);
        if first & 0x10 != 0 {
            start += 4 + 4 * usize::from(bytes.u16_at(start + 2).unwrap_or(0));
        }
        let start = if cut { start.min(bytes.len()) } else { start };
        let room = bytes.len().checked_sub(start)?;
        // SRTP encrypts the count of padding, so one that is too large is no reason to refuse the packet.
        let padding = bytes.last().map(|&last| usize::from(last)).filter(|&n| first & 0x20 != 0 && !cut && n <= room);
        Some(Header {
            marker: second & 0x80 != 0,
            payload_type,
            sequence: bytes.u16_at(2)?,
            timestamp: bytes.u32_at(4)?,
            ssrc,
            payload: start..bytes.len() - padding.unwrap_or(0),
        })
    }
}

impl Event {
    pub fn parse([number, flags, high, low]: [u8; 4]) -> Event {
        Event { number, ended: flags & 0x80 != 0, duration_ticks: u16::from_be_bytes([high, low]) }
    }
}

/// The key of a telephone event. `!` is a hook flash.
pub fn event_key(number: u8) -> Option<char> {
    b"0123456789*#ABCD!".get(usize::from(number)).map(|&key| char::from(key))
}

/// `format` is the name of the payload type, which the packet alone does not tell.
pub fn layer(bytes: &[u8], cut: bool, format: Option<&str>, encrypted: bool) -> Option<Layer> {
    let Header { marker, payload_type, sequence, timestamp, ssrc, payload } = Header::parse(bytes, cut)?;
    let named = format.map_or_else(|| format!("payload type {payload_type}"), str::to_owned);
    let title = format!("{}, {named}, sequence {sequence}", if encrypted { "SRTP" } else { "RTP" });
    let mut layer = Layer::new("rtp", title, 0..bytes.len());
    layer.add("Marker", u8::from(marker), 1..2).help(Some("Set where speech resumes, or a picture ends."));
    let shown = format.map_or_else(|| payload_type.to_string(), |name| format!("{name} ({payload_type})"));
    layer.add("Payload type", shown, 1..2).help(Some("Names the codec. SDP gives the meaning of 96 and above."));
    layer.add("Sequence number", sequence, 2..4).help(Some("Rises by one with each packet, so a gap shows loss."));
    layer.add("Timestamp", timestamp, 4..8).help(Some("When the payload was sampled, in ticks of the codec's clock."));
    layer.add("SSRC", format_args!("{ssrc:#010x}"), 8..12).help(Some("A random number that names the stream."));
    let extension = FIXED_HEADER + 4 * usize::from(bytes[0] & 0x0f);
    for (at, source) in (FIXED_HEADER..extension).step_by(4).filter_map(|at| Some((at, bytes.u32_at(at)?))) {
        layer.add("Contributing source", format_args!("{source:#010x}"), at..at + 4);
    }
    if extension < payload.start {
        layer.add("Extension", hex_preview(&bytes[extension..payload.start]), extension..payload.start);
    }
    let is_event = !encrypted && format.is_some_and(|name| name.eq_ignore_ascii_case("telephone-event"));
    let at = payload.start;
    if let Some(event) = bytes[payload.clone()].array_at(0).filter(|_| is_event).map(Event::parse) {
        let number = event.number;
        let key = event_key(number).map_or_else(|| number.to_string(), |key| format!("Key {key} ({number})"));
        layer.add("Event", key, at..at + 1);
        layer.add("End of event", u8::from(event.ended), at + 1..at + 2);
        layer.add("Duration", count(event.duration_ticks.into(), "tick"), at + 2..at + 4);
    } else if !payload.is_empty() {
        let name = if encrypted { "Encrypted payload" } else { "Payload" };
        layer.add(name, hex_preview(&bytes[payload.clone()]), payload.clone());
    }
    if payload.end < bytes.len() {
        layer.add("Padding", count(bytes.len() - payload.end, "byte"), payload.end..bytes.len());
    }
    Some(layer)
}
