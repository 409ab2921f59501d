//! SCCP (Q.713, T1.112). Connectionless messages lead on; connections carry the radio network's protocols.

use std::ops::Range;

use super::circuit::Fit;
use crate::base::bytes::Bytes;
use crate::base::layer::Item;
use crate::base::sense::{Marks, Sense};
use crate::base::{digits, fingerprint};
use crate::packet::Skip;
use crate::packet::walk::{Context, End, Next, Piece, Step, Tree};

/// A connectionless message.
struct Unitdata {
    called: Range<usize>,
    calling: Range<usize>,
    /// As declared, so it may reach beyond the bytes.
    data: Range<usize>,
    optional_at: Option<usize>,
    /// The first part follows the pointers, as it does from every known sender.
    is_tidy: bool,
}

/// Ranges are offsets into the message.
#[derive(Default)]
struct Party {
    point_code: Option<Range<usize>>,
    subsystem_at: Option<usize>,
    title: Option<Range<usize>>,
    is_odd: bool,
}

pub fn sccp(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let kind = bytes.u8_at(0)?;
    let name = message_name(kind);
    if !matches!(kind, 0x09 | 0x0a | 0x11..=0x14) {
        tree.layer("sccp", 1, |layer| {
            layer.title = format!("SCCP, {name}");
            layer.add("Message type", format_args!("{name} ({kind})"), 0..1);
        });
        return Step::end(End::Skip(Skip::OtherSs7), 1);
    }
    let (message, routing) = (Unitdata::parse(bytes)?, context.routing.as_mut()?);
    let parties = [&message.calling, &message.called].map(|range| Party::parse(bytes, range.clone(), routing.is_wide));
    routing.subsystems = parties.each_ref().map(|party| party.subsystem_at.map_or(0, |at| bytes[at]));
    routing.titles =
        parties.each_ref().map(|party| party.title.clone().map_or(0, |title| fingerprint(&bytes[title]) as u32 | 1));
    let (is_returned, segmentation) = (kind & 1 == 0, message.segmentation(bytes));
    tree.layer("sccp", message.data.start, |layer| {
        layer.title = format!("SCCP, {name}");
        layer.add("Message type", format_args!("{name} ({kind})"), 0..1);
        match is_returned {
            true => layer.add("Return cause", format_args!("{} ({})", return_cause(bytes[1]), bytes[1]), 1..2),
            false => layer.add("Protocol class", bytes[1] & 0x0f, 1..2),
        };
        layer.items.push(parties[1].describe("Called party", "sccp.called", bytes, message.called.clone()));
        layer.items.push(parties[0].describe("Calling party", "sccp.calling", bytes, message.calling.clone()));
        if let Some((at, piece)) = segmentation {
            let place = if piece.is_first { "first" } else { "later" };
            layer.add("Segmentation", format_args!("{place} segment, {} to follow", piece.remaining), at..at + 6);
            layer.range.end = layer.range.end.max(at + 6);
        }
    });
    let end = match segmentation {
        _ if is_returned => End::Skip(Skip::Returned),
        Some((_, piece)) if !piece.is_first || piece.remaining > 0 => End::Piece(piece),
        _ => End::Datagram,
    };
    Some(Step { payload: message.data, next: Next::End(end) })
}

/// Marks the two parties, and the optional parameters that segments need.
pub fn mark(bytes: &[u8], is_wide: bool, marks: &mut Marks<'_>) {
    let Some(message) = Unitdata::parse(bytes) else { return };
    for range in [message.called, message.calling] {
        let party = Party::parse(bytes, range.clone(), is_wide);
        let ends = [party.point_code.map(|code| code.end), party.subsystem_at.map(|at| at + 1)];
        let known = party.title.as_ref().map(|title| title.start).or(ends.into_iter().flatten().max());
        let known = known.unwrap_or(range.start + 1);
        marks.within(bytes, range.start - 1..known, Sense::Plain);
        let sense = if party.title.is_some() { Sense::Digits(0, party.is_odd.into()) } else { Sense::ZERO };
        marks.within(bytes, known..range.end, sense);
    }
    let mut at = message.optional_at.unwrap_or(bytes.len());
    while let Some([code @ 1..=255, len]) = bytes.array_at(at) {
        let end = at + 2 + usize::from(len);
        marks.within(bytes, at..if matches!(code, 0x10 | 0x12) { end } else { at + 2 }, Sense::Plain);
        at = end;
    }
}

pub(super) fn fit(bytes: &[u8]) -> Fit {
    match (bytes, Unitdata::parse(bytes)) {
        (_, Some(message)) if message.is_tidy && message.data.end <= bytes.len() => Fit::Exact,
        (_, Some(message)) if message.data.end == bytes.len() => Fit::Padded,
        (_, Some(message)) if message.is_tidy => Fit::Beginning,
        // Data on a connection, and the request, confirmation, release and its completion.
        ([0x06, _, _, _, _, 1, len, data @ ..], _) if usize::from(*len) == data.len() => Fit::Exact,
        ([0x01, _, _, _, 2 | 3, 2, ..] | [0x02, _, _, _, _, _, _, 2 | 3, 0 | 1, ..], _) => Fit::Padded,
        ([0x04, _, _, _, _, _, _, _, 0 | 1, ..] | [0x05, _, _, _, _, _, _], _) => Fit::Beginning,
        _ => Fit::None,
    }
}

impl Unitdata {
    fn parse(bytes: &[u8]) -> Option<Unitdata> {
        let (first, pointers, width) = match bytes.u8_at(0)? {
            0x09 | 0x0a => (2, 3, 1),
            0x11 | 0x12 => (3, 4, 1),
            0x13 | 0x14 => (3, 4, 2),
            _ => return None,
        };
        let number = |at| match width {
            1 => bytes.u8_at(at).map(usize::from),
            _ => bytes.u16_at(at).map(|word| usize::from(word.swap_bytes())),
        };
        // A pointer of two bytes counts from its second one.
        let target = |place: usize| {
            let at = first + place * width;
            number(at).filter(|&pointer| pointer > 0).map(|pointer| at + width - 1 + pointer)
        };
        let address = |place| {
            let at = target(place)?;
            Some(at + 1..at + 1 + usize::from(bytes.u8_at(at)?)).filter(|range| range.end <= bytes.len())
        };
        let (called, calling, data_at) = (address(0)?, address(1)?, target(2)?);
        Some(Unitdata {
            is_tidy: (called.start - 1).min(calling.start - 1).min(data_at) == first + pointers * width,
            called,
            calling,
            data: data_at + width..data_at + width + number(data_at)?,
            optional_at: if pointers == 4 { target(3) } else { None },
        })
    }

    fn segmentation(&self, bytes: &[u8]) -> Option<(usize, Piece)> {
        let mut at = self.optional_at?;
        loop {
            match *bytes.get(at..)? {
                [0x10, 4, flags, a, b, c, ..] => {
                    let reference = u32::from_le_bytes([a, b, c, 0]);
                    return Some((at, Piece { is_first: flags & 0x80 != 0, remaining: flags & 0x0f, reference }));
                }
                [1..=255, len, ..] => at += 2 + usize::from(len),
                _ => return None,
            }
        }
    }
}

impl Party {
    fn parse(bytes: &[u8], range: Range<usize>, is_wide: bool) -> Party {
        let mut party = Party::default();
        let Some(&indicator) = bytes[range.clone()].first() else { return party };
        let mut at = range.start + 1;
        let mut take = |is_present: bool, len: usize| {
            let part = Some(at..at + len).filter(|part| is_present && part.end <= range.end)?;
            at = part.end;
            Some(part)
        };
        // ANSI marks its own coding as national, and puts the subsystem first.
        let is_ansi = is_wide && indicator & 0x80 != 0;
        if is_ansi {
            party.subsystem_at = take(indicator & 1 != 0, 1).map(|part| part.start);
            party.point_code = take(indicator & 2 != 0, 3);
        } else {
            party.point_code = take(indicator & 1 != 0, if is_wide { 3 } else { 2 });
            party.subsystem_at = take(indicator & 2 != 0, 1).map(|part| part.start);
        }
        let head = |place| bytes.u8_at(at + place).unwrap_or(0);
        let (head_len, is_odd) = match (indicator >> 2 & 0x0f, is_ansi) {
            (1, true) | (3, false) => (2, head(1) & 0x0f == 1),
            (1, false) => (1, head(0) & 0x80 != 0),
            (2, _) => (1, false),
            (4, false) => (3, head(1) & 0x0f == 1),
            _ => return party,
        };
        Party { title: Some(at + head_len..range.end).filter(|title| !title.is_empty()), is_odd, ..party }
    }

    fn describe(&self, name: &str, field: &str, bytes: &[u8], range: Range<usize>) -> Item {
        let mut item = Item::new(name, "", range.clone());
        if let Some(indicator) = bytes[range.clone()].first() {
            let basis = if indicator & 0x40 == 0 { "global title" } else { "subsystem" };
            item.add("Routed on", basis, range.start..range.start + 1);
        }
        if let Some(range) = self.point_code.clone() {
            let code = bytes[range.clone()].iter().rev().fold(0u32, |code, &byte| code << 8 | u32::from(byte));
            item.add("Point code", code, range);
        }
        if let Some(at) = self.subsystem_at {
            item.value = format!("{} ({})", subsystem_name(bytes[at]), bytes[at]);
            item.add("Subsystem", item.value.clone(), at..at + 1).field(format!("{field}.ssn"));
        }
        if let Some(range) = self.title.clone() {
            item.value = digits::signals(&bytes[range.clone()], self.is_odd);
            item.add("Global title", item.value.clone(), range).field(field);
        }
        item
    }
}

fn message_name(kind: u8) -> &'static str {
    match kind {
        0x01 => "connection request",
        0x02 => "connection confirm",
        0x03 => "connection refused",
        0x04 => "released",
        0x05 => "release complete",
        0x06 | 0x07 => "data on a connection",
        0x09 => "unitdata",
        0x11 => "extended unitdata",
        0x13 => "long unitdata",
        0x0a | 0x12 | 0x14 => "returned unitdata",
        0x10 => "inactivity test",
        _ => "other message",
    }
}

fn return_cause(cause: u8) -> &'static str {
    match cause {
        0 | 1 => "No translation for the address",
        2 => "Subsystem congested",
        3 => "Subsystem failed",
        4 => "No such user",
        5 => "MTP failure",
        6 => "Network congested",
        12 => "Too many hops",
        10 | 13 | 14 => "Segmentation failed",
        _ => "Other",
    }
}

fn subsystem_name(subsystem: u8) -> &'static str {
    match subsystem {
        1 => "SCCP management",
        5 => "MAP",
        6 => "HLR",
        7 => "VLR",
        8 => "MSC",
        9 => "EIR",
        142 => "RANAP",
        146 => "CAP",
        147 => "gsmSCF",
        149 => "SGSN",
        150 => "GGSN",
        254 => "BSSAP",
        _ => "Subsystem",
    }
}
