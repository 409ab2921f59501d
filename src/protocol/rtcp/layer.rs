//! One layer for each packet of an RTCP datagram.

use super::{
    DESCRIPTION, EXTENDED_REPORT, GOODBYE, Metrics, RECEIVER_REPORT, Reception, SENDER_REPORT, extended_blocks,
    is_readable, packets, reception_blocks,
};
use crate::base::bytes::{Bytes, hex_preview, range_in};
use crate::base::layer::{Item, Layer};
use crate::base::text::decode;

pub fn layers(bytes: &[u8]) -> Vec<Layer> {
    if is_readable(bytes) {
        return packets(bytes).map(|packet| layer(packet).shifted(range_in(bytes, packet).start)).collect();
    }
    let Some(mut layer) = bytes.get(..8).map(heading) else { return Vec::new() };
    layer.range.end = bytes.len();
    layer.add("Encrypted or incomplete", hex_preview(&bytes[8..]), 8..bytes.len());
    vec![layer]
}

fn heading(packet: &[u8]) -> Layer {
    let name = match packet[1] {
        SENDER_REPORT => "sender report",
        RECEIVER_REPORT => "receiver report",
        DESCRIPTION => "source description",
        GOODBYE => "goodbye",
        204 => "application data",
        205 => "transport feedback",
        206 => "payload feedback",
        EXTENDED_REPORT => "extended report",
        _ => "other packet",
    };
    let mut layer = Layer::new("rtcp", format!("RTCP, {name}"), 0..packet.len());
    layer.add("Type", format_args!("{name} ({})", packet[1]), 1..2);
    if let Some(sender) = packet.u32_at(4) {
        layer.add("Sender", format_args!("{sender:#010x}"), 4..8);
    }
    layer
}

fn layer(packet: &[u8]) -> Layer {
    let mut layer = heading(packet);
    let rest = packet.get(8..).unwrap_or_default();
    match packet[1] {
        SENDER_REPORT => {
            let names = ["NTP seconds", "NTP fraction", "RTP timestamp", "Packets sent", "Bytes sent"];
            for (name, at) in names.into_iter().zip((8..).step_by(4)) {
                layer.items.extend(packet.u32_at(at).map(|value| Item::new(name, value, at..at + 4)));
            }
        }
        DESCRIPTION => describe_source(packet, &mut layer),
        RECEIVER_REPORT | EXTENDED_REPORT => {}
        _ if rest.is_empty() => {}
        _ => _ = layer.add("Data", hex_preview(rest), 8..packet.len()),
    }
    for block in reception_blocks(packet) {
        layer.items.extend(Reception::parse(block).map(|report| reception(report, range_in(packet, block).start)));
    }
    for block in extended_blocks(packet) {
        let range = range_in(packet, block);
        layer.items.push(match Metrics::parse(block) {
            Some(report) => metrics(report, range.start),
            None => Item::new(format!("Block of type {}", block[0]), hex_preview(&block[4..]), range),
        });
    }
    layer
}

fn describe_source(packet: &[u8], layer: &mut Layer) {
    const NAMES: [&str; 7] = ["Canonical name", "Name", "Email", "Phone", "Location", "Tool", "Note"];
    let mut at = 8;
    while let Some([kind @ 1..=255, len]) = packet.array_at(at)
        && let Some(text) = packet.get(at + 2..at + 2 + usize::from(len))
    {
        let end = at + 2 + text.len();
        layer.add(*NAMES.get(usize::from(kind) - 1).unwrap_or(&"Other item"), decode(text), at..end);
        at = end;
    }
}

fn percent(share: f64) -> String {
    format!("{:.1} %", share * 100.0)
}

fn reception(report: Reception, at: usize) -> Item {
    let mut item = Item::new("Report on", format_args!("{:#010x}", report.ssrc), at..at + 24);
    item.add("Fraction lost", percent(report.fraction_lost), at + 4..at + 5).help(Some("Since the last report."));
    item.add("Packets lost", report.cumulative_lost, at + 5..at + 8).help(Some("Since the stream began."));
    item.add("Highest sequence number", report.highest_sequence, at + 8..at + 12);
    item.add("Jitter", report.jitter_ticks, at + 12..at + 16).help(Some("In ticks of the codec's clock."));
    item.add("Last sender report", format_args!("{:#010x}", report.last_stamp), at + 16..at + 20);
    item.add("Delay since then", format_args!("{:.3} s", report.seconds_since_stamp), at + 20..at + 24);
    item
}

fn metrics(report: Metrics, at: usize) -> Item {
    let mut item = Item::new("VoIP metrics of", format_args!("{:#010x}", report.ssrc), at..at + 36);
    let mos = |mos: f64| format!("{mos:.1}");
    for (name, value, range) in [
        ("Lost", Some(percent(report.lost)), 8..9),
        ("Discarded", Some(percent(report.discarded)), 9..10),
        ("Round trip", report.round_trip_ms.map(|millis| format!("{millis} ms")), 16..18),
        ("R factor", report.r_factor.map(|factor| factor.to_string()), 24..25),
        ("Listening MOS", report.mos_listening.map(mos), 26..27),
        ("Conversational MOS", report.mos_conversation.map(mos), 27..28),
    ] {
        item.add(name, value.as_deref().unwrap_or("not given"), at + range.start..at + range.end);
    }
    item
}
