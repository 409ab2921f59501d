//! What a message gives away.

use super::dictionary::Format;
use super::syntax::{Avp, Avps, HEADER_LEN, MAX_DEPTH, Message, VENDOR_3GPP};
use crate::base::sense::{Marks, Sense};
use crate::protocol::sdp;

pub fn mark(message: &Message<'_>, marks: &mut Marks<'_>) {
    marks.keep(message.bytes, HEADER_LEN);
    mark_all(message.bytes, message.avps(), 0, marks);
}

fn mark_all(message: &[u8], avps: Avps<'_>, depth: usize, marks: &mut Marks<'_>) {
    for avp in avps {
        marks.within(message, avp.at..avp.data_at, Sense::Plain);
        match avp.definition().map(|definition| definition.format) {
            _ if is_secret(&avp) => {}
            Some(Format::Grouped) if depth < MAX_DEPTH => mark_all(message, avp.members(), depth + 1, marks),
            None if depth < MAX_DEPTH && looks_grouped(&avp) => mark_all(message, avp.members(), depth + 1, marks),
            Some(format) => mark_value(&avp, format, marks),
            None if avp.data.len() > 4 && is_text(avp.data) => marks.add(avp.data, Sense::TEXT),
            // No address or number is as small as an enumerated value.
            None if matches!(avp.data, [0, 0, 0, _]) => marks.add(avp.data, Sense::Plain),
            None => {}
        }
    }
}

/// Passwords, digests, authentication vectors and keys.
fn is_secret(avp: &Avp<'_>) -> bool {
    matches!(
        (avp.id.vendor, avp.id.code),
        (0, 2 | 103 | 121 | 462 | 464) | (VENDOR_3GPP, 609..=611 | 625 | 626 | 1411 | 1447..=1450 | 1453 | 1454)
    )
}

fn mark_value(avp: &Avp<'_>, format: Format, marks: &mut Marks<'_>) {
    let data = avp.data;
    match (format, avp.id.vendor, avp.id.code) {
        (Format::Unsigned | Format::Signed | Format::Float | Format::Time, ..) => marks.keep(data, 8),
        (Format::Grouped, ..) => {}
        (Format::Digits, ..) | (_, VENDOR_3GPP, 1433) => marks.add(data, Sense::DIGITS),
        (Format::Plmn, ..) => marks.add(data, Sense::NETWORK),
        (Format::Ipv6Prefix, ..) => {
            marks.keep(data, 2);
            marks.after(data, 2, Sense::Prefix);
        }
        (Format::Address, ..) => match data {
            [0, 8, number @ ..] if number.iter().all(u8::is_ascii_digit) => {
                marks.keep(data, 2);
                marks.add(number, Sense::TEXT);
            }
            [0, 1 | 2, address @ ..] if matches!(address.len(), 4 | 16) => {
                marks.keep(data, 2);
                marks.add(address, Sense::Address);
            }
            _ if data.len() > 4 && is_text(data) => marks.add(data, Sense::TEXT),
            _ => marks.add(data, Sense::Address),
        },
        // Subscriber profiles.
        (_, VENDOR_3GPP, 606 | 702) => marks.empty_xml(data),
        // Packet filters.
        (_, 0, 438) | (_, VENDOR_3GPP, 507 | 1012) => marks.add(data, Sense::TEXT_WITH_PORTS),
        (_, VENDOR_3GPP, 524 | 842 | 844 | 845) => sdp::mark(data, marks),
        // Charging ids and settings of the bearer.
        (_, VENDOR_3GPP, 2 | 5 | 10..=13 | 21 | 23 | 503 | 1014 | 1020 | 1060 | 1404) => marks.add(data, Sense::Plain),
        // The kind of location, without the location.
        (_, VENDOR_3GPP, 22) => marks.keep(data, 1),
        _ if format == Format::Text || is_text(data) => marks.add(data, Sense::TEXT),
        // The IMEI.
        (_, 0, 460) | (_, VENDOR_3GPP, 20) if data.len() == 8 => marks.add(data, Sense::DIGITS),
        _ => marks.add(data, Sense::Token),
    }
}

fn looks_grouped(avp: &Avp<'_>) -> bool {
    let mut members = avp.members();
    let is_sound = |member: Avp<'_>| member.missing == 0 && member.flags & 0x1f == 0 && member.id.code < 1 << 20;
    members.all(is_sound) && members.rest.is_empty()
}

fn is_text(data: &[u8]) -> bool {
    data.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}
