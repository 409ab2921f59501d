//! The layer tree of a message, and what is wrong with it.

use super::syntax::{Elements, Message};
use super::{elements, names};
use crate::base::bytes::hex_preview;
use crate::base::layer::{Item, Layer, Problem};
use crate::base::units::count;

/// Real messages nest two deep.
pub const MAX_DEPTH: usize = 8;
pub const GROUPS: [u8; 4] = [93, 109, 180, 181];

pub fn layer(message: &Message<'_>) -> Layer {
    let (label, present) = (names::label(message.kind), message.bytes.len());
    let mut layer = Layer::new("gtpv2", format!("GTPv2-C, {label}"), 0..message.end());
    layer.add("Version", message.bytes[0] >> 5, 0..1);
    let kind = layer.add("Type", message.kind, 1..2).field("gtpv2.type");
    kind.help(names::message(message.kind).map(|known| known.help)).add("Name", label, 1..2);
    layer.add("Length", message.len - 4, 2..4).help(Some("The bytes that follow this field."));
    if let Some(teid) = message.teid {
        let item =
            layer.add("TEID", teid, 4..8).help(Some("The receiver's id for the session, or 0 before it has one."));
        item.field = (teid != 0).then(|| "gtpv2.teid".to_owned());
    }
    layer
        .add("Sequence number", message.sequence, message.header_len - 4..message.header_len - 1)
        .field("gtpv2.sequence")
        .help(Some("Pairs a response with its request."));
    if message.len != present && message.piggybacked().is_none() {
        layer.problem(
            message.end(),
            format!("The header promises {} bytes, and the message has {present}.", message.len),
        );
    }
    let items = items(message.elements(), 0, &mut layer.problems);
    layer.items.extend(items);
    layer
}

fn items(mut elements: Elements<'_>, depth: usize, problems: &mut Vec<Problem>) -> Vec<Item> {
    let mut items = Vec::new();
    for element in elements.by_ref() {
        let (at, known) = (element.data_at - 4, names::element(element.kind));
        let name = known.map_or_else(|| format!("Element {}", element.kind), |known| known.0.to_owned());
        let item =
            items.push_mut(Item::new(&name, hex_preview(element.data), at..element.data_at + element.data.len()));
        let header = format!("type {}, instance {}", element.kind, element.instance);
        item.help(known.map(|known| known.1)).add("Header", header, at..element.data_at);
        let mut fault =
            (element.missing > 0).then(|| format!("promises {} more than there are", count(element.missing, "byte")));
        if GROUPS.contains(&element.kind) && depth >= MAX_DEPTH {
            fault = Some(format!("is nested more than {MAX_DEPTH} deep"));
        } else if GROUPS.contains(&element.kind) {
            let members = self::items(Elements { rest: element.data, at: element.data_at }, depth + 1, problems);
            item.value = count(members.len(), "element");
            item.children.extend(members);
        } else if fault.is_none() && elements::describe(&element, item).is_none() {
            fault = Some("is too short or malformed".to_owned());
        }
        problems.extend(fault.map(|fault| Problem { offset: at, reason: format!("{name} {fault}.") }));
    }
    if !elements.rest.is_empty() {
        let reason = format!("Decoding stops {} early: no element fits in them.", count(elements.rest.len(), "byte"));
        problems.push(Problem { offset: elements.at, reason });
    }
    items
}
