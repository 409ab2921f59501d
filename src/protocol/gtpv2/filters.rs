//! Traffic flow templates (3GPP TS 24.008): the packet filters that tie a bearer to a call's media.

use std::net::{IpAddr, SocketAddr};

use crate::base::bytes::{Bytes, hex_preview};
use crate::base::layer::Item;
use crate::base::units::count;
use crate::protocol::mobile::ip_address;

const OPERATIONS: [&str; 8] =
    ["Ignore", "Create", "Delete all", "Add", "Replace", "Delete", "No operation", "Reserved operation"];
const DIRECTIONS: [&str; 4] = ["any direction", "downlink", "uplink", "both directions"];

/// Adds the filters to `item`, and returns its value. `data` lies at `base` in the message.
pub fn describe(data: &[u8], base: usize, item: &mut Item) -> Option<String> {
    let (operation, filters) = (data.first()? >> 5, usize::from(data.first()? & 15));
    let mut at = 1;
    // The other operations list ids alone.
    for _ in (0..filters).filter(|_| matches!(operation, 1 | 3 | 4)) {
        let [id, precedence, len] = data.array_at(at)?;
        let end = at + 3 + usize::from(len);
        let components = data.get(at + 3..end)?;
        let filter =
            item.add(format!("Filter {}", id & 15), DIRECTIONS[usize::from(id >> 4 & 3)], base + at..base + end);
        filter.add("Precedence", precedence, base + at + 1..base + at + 2);
        describe_components(components, base + at + 3, filter)?;
        at = end;
    }
    Some(format!("{}, {}", OPERATIONS[usize::from(operation)], count(filters, "filter")))
}

fn describe_components(mut data: &[u8], mut at: usize, filter: &mut Item) -> Option<()> {
    const SIDES: [&str; 2] = ["Remote", "Local"];
    let mut ends: [(Option<IpAddr>, Option<u16>); 2] = Default::default();
    while let [kind, rest @ ..] = data {
        let len = match kind {
            0x10 | 0x11 => 8,
            0x20 => 32,
            0x21 | 0x23 => 17,
            0x30 => 1,
            0x40 | 0x50 | 0x70 => 2,
            0x41 | 0x51 | 0x60 => 4,
            0x80 => 3,
            _ => rest.len(),
        };
        let (value, range) = (rest.get(..len)?, at..at + 1 + len);
        let side = usize::from(matches!(kind, 0x11 | 0x23 | 0x40 | 0x41));
        let (name, text) = match kind {
            0x10 | 0x11 | 0x20 | 0x21 | 0x23 => {
                let (address, mask) = value.split_at(if len == 8 { 4 } else { 16 });
                let bits =
                    if len == 17 { mask[0].into() } else { mask.iter().map(|byte| byte.count_ones()).sum::<u32>() };
                ends[side].0 = ip_address(address).filter(|_| bits as usize == address.len() * 8);
                (format!("{} address", SIDES[side]), format!("{}/{bits}", ip_address(address)?))
            }
            0x40 | 0x41 | 0x50 | 0x51 => {
                ends[side].1 = value.u16_at(0);
                let last = value.u16_at(2).map(|last| format!("-{last}")).unwrap_or_default();
                (format!("{} port", SIDES[side]), format!("{}{last}", value.u16_at(0)?))
            }
            0x30 => ("Protocol".to_owned(), value[0].to_string()),
            _ => (format!("Component {kind}"), hex_preview(value)),
        };
        (data, at) = (&rest[len..], range.end);
        filter.add(name, text, range);
    }
    for (side, end) in SIDES.into_iter().zip(ends) {
        if let (Some(address), Some(port)) = end {
            filter
                .add(format!("{side} end"), SocketAddr::new(address, port), filter.range.clone())
                .field("gtpv2.media");
        }
    }
    Some(())
}
