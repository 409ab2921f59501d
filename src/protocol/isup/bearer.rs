//! The bearer information of BICC (Q.765.5), within an application transport parameter.

use crate::base::bytes::{hex_preview, range_in};
use crate::base::layer::Item;

const CONTROL_INFORMATION: u8 = 8;

/// The SDP that two gateways exchange through their call servers (Q.1970).
pub fn tunnelled(value: &[u8]) -> Option<&[u8]> {
    /// In the second byte of the tunnel's header.
    const IP_BEARER_CONTROL: u8 = 0x20;
    elements(value).find_map(|element| match element {
        (CONTROL_INFORMATION, [_, protocol, text @ ..]) if protocol & 0x3f == IP_BEARER_CONTROL => Some(text),
        _ => None,
    })
}

pub fn describe(value: &[u8], message: &[u8], item: &mut Item) {
    for (id, content) in elements(value) {
        let name = match id {
            1 => "Action",
            2 => "Backbone connection id",
            3 => "Interworking function address",
            4 => "Codec list",
            5 => "Single codec",
            6 => "Compatibility report",
            7 => "Bearer characteristics",
            CONTROL_INFORMATION => "Bearer control information",
            9 => "Bearer control tunnelling",
            10 => "Bearer control unit",
            11 => "Signal",
            _ => &format!("Element {id}"),
        };
        item.add(name, hex_preview(content), range_in(message, content));
    }
}

/// Each element's id and content. There are none in a segment, or in another application's data.
pub fn elements(value: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    fn after_address(bytes: &[u8]) -> Option<&[u8]> {
        bytes.get(1 + usize::from(*bytes.first()?)..)
    }
    let addresses = match value {
        [0x85, _, 0xc0, rest @ ..] | [0x85, _, 0x40, _, rest @ ..] => Some(rest),
        _ => None,
    };
    let mut rest = addresses.and_then(after_address).and_then(after_address).unwrap_or_default();
    std::iter::from_fn(move || {
        let (id, len, after) = match *rest {
            [id, low @ 0x80..=0xff, ref after @ ..] => (id, usize::from(low & 0x7f), after),
            [id, low, high, ref after @ ..] => (id, usize::from(low) | usize::from(high & 0x0f) << 7, after),
            _ => return None,
        };
        let (content, next) = after.split_at_checked(len)?;
        rest = next;
        // The first byte says what to do if the element is not understood.
        Some((id, content.get(1..)?))
    })
}
