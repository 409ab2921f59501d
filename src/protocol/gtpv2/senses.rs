//! What a message gives away.

use super::layers::{GROUPS, MAX_DEPTH};
use super::syntax::{CAUSE, Element, Elements, F_TEID, IMSI, MSISDN, Message, TunnelEnd};
use crate::base::bytes::Bytes;
use crate::base::sense::{Marks, Sense};

/// An element that is removed gets this type, which is not assigned, so that no decoder stumbles over its zeros.
const REMOVED: Sense = Sense::Instead(&[250]);

pub fn mark(first: Message<'_>, marks: &mut Marks<'_>) {
    for message in [Some(first), first.piggybacked()].into_iter().flatten() {
        marks.keep(message.bytes, message.header_len);
        mark_all(message.bytes, message.elements(), 0, marks);
    }
}

fn mark_all(message: &[u8], elements: Elements<'_>, depth: usize, marks: &mut Marks<'_>) {
    for element in elements {
        let header = &message[element.data_at - 4..element.data_at];
        marks.add(header, Sense::Plain);
        if GROUPS.contains(&element.kind) && depth < MAX_DEPTH {
            mark_all(message, Elements { rest: element.data, at: element.data_at }, depth + 1, marks);
        } else if mark_value(&element, marks).is_none() {
            marks.add(&header[..1], REMOVED);
        }
    }
}

fn mark_value(element: &Element<'_>, marks: &mut Marks<'_>) -> Option<()> {
    let data = element.data;
    match element.kind {
        IMSI | MSISDN | 75 => marks.add(data, Sense::DIGITS),
        // Causes, counters, flags, ids of bearers and their QoS.
        CAUSE | 3 | 72 | 73 | 77 | 80..=82 | 92 | 94 | 95 | 97 | 99 | 100 | 114 | 126..=128 | 135 | 152 | 155 | 156 => {
            marks.add(data, Sense::Plain)
        }
        71 | 136 => mark_labels(data, marks),
        74 => marks.add(data, Sense::Address),
        79 => {
            let (head, addresses) = match data.first()? & 7 {
                1 => (1, [1..5, 0..0]),
                2 | 3 => (2, [2..18, 18..22]),
                _ => (1, [0..0, 0..0]),
            };
            marks.keep(data, head);
            addresses.into_iter().for_each(|range| marks.within(data, range, Sense::Address));
        }
        83 => marks.add(data, Sense::NETWORK),
        84 | 85 => mark_filters(data, marks)?,
        // The kinds of location, without the location.
        86 => marks.keep(data, 1),
        F_TEID => {
            let end = TunnelEnd::parse(data)?;
            marks.keep(data, 5);
            end.addresses.into_iter().flatten().for_each(|(_, range)| marks.within(data, range, Sense::Address));
        }
        _ => return None,
    }
    Some(())
}

/// A name in labels with their lengths in front, or else in plain text.
fn mark_labels(data: &[u8], marks: &mut Marks<'_>) {
    let mut rest = data;
    while let [len, after @ ..] = rest {
        let Some((label, next)) = after.split_at_checked(usize::from(*len)) else {
            return marks.add(data, Sense::TEXT);
        };
        marks.keep(rest, 1);
        marks.add(label, Sense::TEXT);
        rest = next;
    }
}

fn mark_filters(data: &[u8], marks: &mut Marks<'_>) -> Option<()> {
    let (operation, filters) = (data.first()? >> 5, usize::from(data.first()? & 15));
    marks.keep(data, if operation == 5 { 1 + filters } else { 1 });
    let mut at = 1;
    for _ in (0..filters).filter(|_| matches!(operation, 1 | 3 | 4)) {
        let end = at + 3 + usize::from(data.u8_at(at + 2)?);
        let mut components = data.get(at + 3..end)?;
        marks.within(data, at..at + 3, Sense::Plain);
        while let [kind, rest @ ..] = components {
            let (address_len, len) = match kind {
                0x10 | 0x11 => (4, 8),
                0x20 => (16, 32),
                0x21 | 0x23 => (16, 17),
                0x30 => (0, 1),
                0x40 | 0x50 | 0x70 => (0, 2),
                0x41 | 0x51 | 0x60 => (0, 4),
                0x80 => (0, 3),
                _ => return None,
            };
            marks.keep(components, 1 + len);
            marks.within(rest, 0..address_len, Sense::Address);
            components = rest.get(len..)?;
        }
        at = end;
    }
    Some(())
}
