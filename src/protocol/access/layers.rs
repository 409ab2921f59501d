//! The layer tree of a message, and what is wrong with it.

use super::pdu::{Element, Pdu};
use super::{Content, Tree};
use crate::base::bytes::hex_preview;
use crate::base::layer::{Item, Layer};
use crate::base::text::decode;
use crate::base::units::count;

pub fn layer(pdu: &Pdu<'_>) -> Layer {
    let (dialect, present) = (pdu.dialect, pdu.bytes.len());
    let field = |last_part: &str| format!("{}.{last_part}", dialect.name);
    let mut layer = Layer::new(dialect.name, format!("{}, {}", dialect.title, pdu.label()), 0..present);
    layer
        .add("Outcome", pdu.outcome.name(), 0..1)
        .field(field("outcome"))
        .help(Some("Whether the message opens its procedure, or tells how that ended."));
    let procedure = layer.add("Procedure", pdu.code, 1..2).field(field("procedure"));
    procedure.help(pdu.procedure.map(|known| known.help)).add("Message", pdu.label(), 0..2);
    pdu.sender().inspect(|sender| _ = procedure.add("Sent by", sender, 0..2).field(field("sender")));
    if let Some(len) = pdu.len.filter(|&len| len != present) {
        layer.problem(len.min(present), format!("The header promises {len} bytes, and the message has {present}."));
    }
    let Some(mut elements) = pdu.elements() else {
        layer.problem(2, "Decoding stops after the procedure: the message is too short, or of 16 KB or more.");
        return layer;
    };
    for element in elements.by_ref() {
        let (item, is_whole) = item(pdu, &element);
        if !is_whole {
            layer.problem(
                element.at,
                format!("{} is malformed or of an unknown variant, and shown in part.", item.name),
            );
        }
        layer.items.push(item);
    }
    if elements.due > 0 {
        let lost = count(elements.due as usize, "element");
        layer.problem(elements.reader.at(), format!("Decoding stops here, with {lost} cut or missing."));
    }
    layer
}

/// Also tells whether all of the element was understood.
fn item(pdu: &Pdu<'_>, element: &Element<'_>) -> (Item, bool) {
    let (bytes, at) = (element.contents.rest(), element.contents.at());
    let name = element.known.map_or_else(|| format!("Element {}", element.id), |known| known.0.to_owned());
    let mut item = Item::new(name, hex_preview(bytes), element.at..at + bytes.len());
    let mut tree = Tree::new(element.contents, pdu.dialect);
    let content = element.known.map(|known| known.1);
    let is_whole = content.is_none_or(|content| read(content, &mut tree).is_some());
    item.add("Header", format!("id {}", element.id), element.at..at);
    match content {
        Some(Content::Opaque(help)) => item.help = Some(help),
        Some(Content::List(_) | Content::Failures(_) | Content::BothIds) => {
            item.value = tree.items.iter().map(|entry| entry.value.as_str()).collect::<Vec<_>>().join(", ");
            item.children.append(&mut tree.items);
        }
        _ => {
            if let Some(mut only) = tree.items.pop() {
                (item.value, item.field, item.help) = (only.value, only.field, only.help);
                item.children.append(&mut only.children);
            }
        }
    }
    (item, is_whole)
}

pub fn read(content: Content, tree: &mut Tree<'_>) -> Option<()> {
    match content {
        Content::Opaque(_) => Some(()),
        Content::StationId | Content::CoreId | Content::BothIds => ue_ids(content, tree),
        Content::FormerCoreId => ue_ids(Content::CoreId, tree),
        Content::Cause => tree.cause(),
        Content::Nas => tree.nas(),
        Content::NodeName => tree
            .field("Name", "node_name", |reader| {
                let len = reader.in_root()?.bits(8)? as usize + 1;
                reader.octets(len).map(decode)
            })
            .map(|item| _ = item.help(Some("The name that the sender gives itself."))),
        Content::List(entry) | Content::Failures(entry) => {
            (0..=tree.reader.number(1)?).try_for_each(|_| tree.group(entry))
        }
    }
}

fn ue_ids(content: Content, tree: &mut Tree<'_>) -> Option<()> {
    let start = tree.reader.at();
    let ids = tree.dialect.ue_ids(content, &mut tree.reader)?;
    for ((side, field), id) in tree.dialect.sides.into_iter().zip(["ran_ue_id", "core_ue_id"]).zip(ids) {
        if let Some(id) = id {
            let mut item = Item::new(format!("UE id of the {side}"), id, tree.reader.since(start));
            item.field(tree.field_name(field)).help(Some("Names the UE for as long as this connection lasts."));
            tree.items.push(item);
        }
    }
    Some(())
}
