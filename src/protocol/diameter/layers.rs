//! The layer tree of a message, and what is wrong with it.

use super::dictionary::Format;
use super::syntax::{Avp, Avps, FAILED_AVP, HEADER_LEN, MAX_DEPTH, Message};
use super::{commands, fields, value};
use crate::base::bytes::hex_preview;
use crate::base::layer::{Item, Layer, Problem};
use crate::base::units::count;

const MESSAGE_FLAGS: [&str; 4] = ["request", "proxiable", "error", "retransmitted"];
const AVP_FLAGS: [&str; 3] = ["vendor-specific", "mandatory", "protected"];

pub fn layer(message: &Message<'_>) -> Layer {
    let (command, application) = (commands::find(message.command), commands::application(message.application));
    let direction = if message.is_request() { "Request" } else { "Answer" };
    let name = command.map_or_else(|| format!("Command-{}", message.command), |command| command.name.to_owned());
    let mut layer =
        Layer::new("diameter", format!("Diameter {application}, {name}-{direction}"), 0..message.bytes.len());
    layer.add("Version", message.bytes[0], 0..1);
    layer.add("Length", message.len, 1..4).help(Some("Of the whole message, in bytes."));
    layer.add("Flags", flags(message.flags, &MESSAGE_FLAGS), 4..5);
    let code = layer.add("Command", message.command, 5..8).field("diameter.command");
    code.help(command.map(|command| command.help)).add("Name", format!("{name}-{direction}"), 5..8);
    let interface = layer.add("Application", application, 8..12).field("diameter.application");
    interface.help(Some("The interface that the message belongs to.")).add("Number", message.application, 8..12);
    layer
        .add("Hop-by-hop id", message.hop_by_hop, 12..16)
        .field("diameter.hop_by_hop")
        .help(Some("Pairs an answer with its request on this connection."));
    layer
        .add("End-to-end id", message.end_to_end, 16..20)
        .field("diameter.end_to_end")
        .help(Some("Stays the same through relays, and reveals duplicates."));
    layer.items.extend(items(message.avps(), None, 0));
    layer.problems = problems(message);
    layer
}

fn items(mut avps: Avps<'_>, group: Option<&Avp<'_>>, depth: usize) -> Vec<Item> {
    let mut items: Vec<Item> = avps.by_ref().map(|avp| item(&avp, group, depth)).collect();
    if !avps.rest.is_empty() {
        items.push(Item::new("Not understood", hex_preview(avps.rest), avps.at..avps.at + avps.rest.len()));
    }
    items
}

fn item(avp: &Avp<'_>, group: Option<&Avp<'_>>, depth: usize) -> Item {
    let mut item = Item::new(name(avp), "", avp.range());
    let data = avp.data_at..avp.range().end;
    item.help(match avp.definition() {
        Some(definition) => definition.help.as_deref(),
        None => Some("This AVP is in no dictionary, so it shows as bytes. A dictionary of your own can name it."),
    });
    let header = item.add("Header", format!("code {}", avp.id.code), avp.at..avp.data_at);
    header.add("Code", avp.id.code, avp.at..avp.at + 4);
    header.add("Flags", flags(avp.flags, &AVP_FLAGS), avp.at + 4..avp.at + 5);
    header.add("Length", avp.range().len() + avp.missing, avp.at + 5..avp.at + 8);
    if avp.data_at > avp.at + 8 {
        header.add("Vendor", avp.id.vendor, avp.at + 8..avp.data_at);
    }
    match (value::text(avp), value::meaning(avp, group)) {
        _ if avp.is_grouped() && depth < MAX_DEPTH => {
            item.value = count(avp.members().count(), "AVP");
            item.children.extend(items(avp.members(), Some(avp), depth + 1));
        }
        (Some(number), Some(meaning)) => {
            item.value = meaning.to_owned();
            item.field(fields::of_avp(avp)).add("Number", number, data);
        }
        (Some(text), None) => {
            item.value = text.into_owned();
            item.field(fields::of_avp(avp));
        }
        (None, _) => item.value = hex_preview(avp.data),
    }
    item
}

pub fn problems(message: &Message<'_>) -> Vec<Problem> {
    let mut problems = Vec::new();
    let (declared, present) = (message.len, message.bytes.len());
    if declared != present {
        let reason = format!("The header promises {declared} bytes, and the message has {present}.");
        problems.push(Problem { offset: declared.max(HEADER_LEN).min(present), reason });
    }
    if message.is_request() && message.is_protocol_error() {
        problems.push(Problem { offset: 4, reason: "A request must not have the error flag.".to_owned() });
    }
    check(message.avps(), 0, &mut problems);
    problems
}

fn check(mut avps: Avps<'_>, depth: usize, problems: &mut Vec<Problem>) {
    for avp in avps.by_ref() {
        let fault = match avp.definition().map(|definition| definition.format) {
            _ if avp.missing > 0 => format!("promises {} more than there are", count(avp.missing, "byte")),
            // It quotes what is wrong with the request.
            _ if avp.id == FAILED_AVP => continue,
            Some(Format::Grouped) if depth >= MAX_DEPTH => format!("is nested more than {MAX_DEPTH} deep"),
            Some(Format::Grouped) => {
                check(avp.members(), depth + 1, problems);
                continue;
            }
            None | Some(Format::Text | Format::Bytes) => continue,
            Some(_) if value::text(&avp).is_some() => continue,
            Some(_) => format!("holds {}, which is no value of its type", count(avp.data.len(), "byte")),
        };
        problems.push(Problem { offset: avp.at, reason: format!("{} {fault}.", name(&avp)) });
    }
    if !avps.rest.is_empty() {
        let reason =
            format!("Decoding stops {} early: no AVP header can be read here.", count(avps.rest.len(), "byte"));
        problems.push(Problem { offset: avps.at, reason });
    }
}

fn name(avp: &Avp<'_>) -> String {
    match (avp.definition(), avp.id.vendor) {
        (Some(definition), _) => definition.name.0.clone(),
        (None, 0) => format!("AVP {}", avp.id.code),
        (None, vendor) => format!("AVP {} of vendor {vendor}", avp.id.code),
    }
}

/// `names` starts with the highest bit.
fn flags(bits: u8, names: &[&str]) -> String {
    let set: Vec<&str> = (0..).zip(names).filter(|(bit, _)| bits & (0x80 >> bit) != 0).map(|flag| *flag.1).collect();
    if set.is_empty() { "none".to_owned() } else { set.join(", ") }
}
