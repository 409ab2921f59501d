//! What the information elements hold.

use std::fmt::Display;
use std::net::IpAddr;
use std::ops::Range;

use super::syntax::{CAUSE, Element, F_TEID, IMSI, MSISDN, TunnelEnd};
use super::{filters, names};
use crate::base::bytes::Bytes;
use crate::base::layer::Item;
use crate::base::text::decode;
use crate::protocol::mobile::{PRIORITY_HELP, QCI_HELP, digits, ip_address, plmn, tunnel, ue_prefix};

const RAT_TYPES: [&str; 10] =
    ["UTRAN", "GERAN", "WLAN", "GAN", "HSPA Evolution", "E-UTRAN", "Virtual", "NB-IoT", "LTE-M", "NR"];
const PDN_TYPES: [&str; 5] = ["IPv4", "IPv6", "IPv4v6", "Non-IP", "Ethernet"];

/// An element's item, with ranges counted from the start of its data.
struct Parts<'a> {
    item: &'a mut Item,
    data_at: usize,
}

/// Gives the item its value and parts. `None` if the data ends too early.
pub fn describe(element: &Element<'_>, item: &mut Item) -> Option<()> {
    let data = element.data;
    let mut parts = Parts { item, data_at: element.data_at };
    let (value, field) = match element.kind {
        IMSI => (digits(data), Some("gtpv2.imsi")),
        MSISDN => (digits(data), Some("gtpv2.msisdn")),
        51 => (digits(data.get(1..)?), None),
        75 => (digits(data), Some("gtpv2.imei")),
        71 => (dotted(data)?, Some("gtpv2.apn")),
        73 => ((data.first()? & 15).to_string(), Some("gtpv2.bearer")),
        94 => (data.u32_at(0)?.to_string(), Some("gtpv2.charging_id")),
        CAUSE => (cause(data, &mut parts)?, None),
        F_TEID => (tunnel_end(data, &mut parts)?, None),
        3 | 92 | 100 | 127 => (data.first()?.to_string(), None),
        72 => (format!("{} kbit/s up, {} kbit/s down", data.u32_at(0)?, data.u32_at(4)?), None),
        74 => (ip_address(data)?.to_string(), None),
        79 => (ue_addresses(data, &mut parts)?, None),
        80 => (bearer_qos(data, &mut parts)?, None),
        82 => (named(*data.first()?, &RAT_TYPES), None),
        83 => (plmn(data)?, None),
        84 | 85 => (filters::describe(data, element.data_at, parts.item)?, None),
        86 => (location(data, &mut parts)?, None),
        99 => (named(data.first()? & 7, &PDN_TYPES), None),
        126 => (data.u16_at(0)?.to_string(), None),
        136 => (dotted(data).unwrap_or_else(|| decode(data).into_owned()), None),
        _ => return Some(()),
    };
    (item.value, item.field) = (value, field.map(str::to_owned));
    Some(())
}

impl Parts<'_> {
    fn add(&mut self, name: &str, value: impl Display, range: Range<usize>) -> &mut Item {
        self.item.add(name, value, self.data_at + range.start..self.data_at + range.end)
    }
}

/// `names` starts with that of 1.
fn named(value: u8, names: &[&str]) -> String {
    let name = usize::from(value).checked_sub(1).and_then(|at| names.get(at));
    name.map_or_else(|| value.to_string(), |&name| name.to_owned())
}

/// Labels with their lengths in front, as in DNS.
fn dotted(mut data: &[u8]) -> Option<String> {
    let mut labels = Vec::new();
    while let [len @ 1..=255, rest @ ..] = data {
        let label;
        (label, data) = rest.split_at_checked(usize::from(*len))?;
        labels.push(decode(label));
    }
    Some(labels.join("."))
}

fn cause(data: &[u8], parts: &mut Parts<'_>) -> Option<String> {
    let value = data.u8_at(0)?;
    parts.add("Number", value, 0..1).field("gtpv2.cause");
    if data.u8_at(1).is_some_and(|flags| flags & 1 != 0) {
        parts.add("Source", "a node beyond the sender", 1..2);
    }
    if let Some(kind) = data.u8_at(2) {
        parts.add("Offending element", names::element(kind).map_or(kind.to_string(), |known| known.0.to_owned()), 2..3);
    }
    Some(names::cause(value))
}

fn tunnel_end(data: &[u8], parts: &mut Parts<'_>) -> Option<String> {
    let end = TunnelEnd::parse(data)?;
    let mut value = names::interface(end.interface);
    parts.add("Interface", &value, 0..1).field("gtpv2.interface");
    parts.add("TEID", end.teid, 1..5).field = (end.teid != 0).then(|| "gtpv2.teid".to_owned());
    for (address, range) in end.addresses.into_iter().flatten() {
        value += &format!(", {}", tunnel(address, end.teid));
        parts.add("Address", address, range.clone());
        if end.teid != 0 {
            parts.add("Tunnel", tunnel(address, end.teid), 1..range.end).field("gtpv2.tunnel");
        }
    }
    Some(value)
}

fn ue_addresses(data: &[u8], parts: &mut Parts<'_>) -> Option<String> {
    let kind = data.first()? & 7;
    parts.add("PDN type", named(kind, &PDN_TYPES), 0..1);
    let ranges = match kind {
        1 => [Some(1..5), None],
        2 => [Some(2..18), None],
        3 => [Some(2..18), Some(18..22)],
        _ => [None, None],
    };
    let mut shown = Vec::new();
    for range in ranges.into_iter().flatten() {
        let address = ip_address(data.get(range.clone())?)?;
        shown.push(address.to_string());
        let item = parts.add("UE address", address, range.clone());
        if !address.is_unspecified() {
            item.field("gtpv2.ue_address");
            if let IpAddr::V6(address) = address {
                parts.add("UE prefix", ue_prefix(address), range.start..range.start + 8).field("gtpv2.ue_prefix");
            }
        }
    }
    Some(shown.join(", "))
}

fn bearer_qos(data: &[u8], parts: &mut Parts<'_>) -> Option<String> {
    let [priority, qci] = data.array_at(0)?;
    parts.add("Priority", priority >> 2 & 15, 0..1).help(Some(PRIORITY_HELP));
    parts.add("QCI", qci, 1..2).field("gtpv2.qci").help(Some(QCI_HELP));
    let rates = ["Maximum uplink", "Maximum downlink", "Guaranteed uplink", "Guaranteed downlink"];
    for (name, at) in rates.into_iter().zip((2..).step_by(5)) {
        let kbit_s = u64::from(data.u8_at(at)?) << 32 | u64::from(data.u32_at(at + 1)?);
        parts.add(name, format!("{kbit_s} kbit/s"), at..at + 5);
    }
    Some(format!("QCI {qci}"))
}

fn location(data: &[u8], parts: &mut Parts<'_>) -> Option<String> {
    const KINDS: [(&str, usize); 6] = [("CGI", 7), ("SAI", 7), ("RAI", 7), ("TAI", 5), ("ECGI", 7), ("LAI", 5)];
    let (flags, mut at, mut shown) = (*data.first()?, 1, Vec::new());
    for (_, (name, len)) in (0..).zip(KINDS).filter(|(bit, _)| flags >> bit & 1 != 0) {
        let part = data.get(at..at + len)?;
        let id = match name {
            "ECGI" => (part.u32_at(3)? & 0x0fff_ffff).to_string(),
            "TAI" | "LAI" => part.u16_at(3)?.to_string(),
            "RAI" => format!("{}-{}", part.u16_at(3)?, part.u8_at(5)?),
            _ => format!("{}-{}", part.u16_at(3)?, part.u16_at(5)?),
        };
        let value = format!("{}-{id}", plmn(part)?);
        parts.add(name, &value, at..at + len);
        shown.push(format!("{name} {value}"));
        at += len;
    }
    Some(shown.join(", "))
}
