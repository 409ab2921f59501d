//! A message as two layers: the dialogue, and the application's operations within it.

use super::syntax::{
    ABORT_CAUSE, COMPONENTS, Component, ComponentKind, DESTINATION_ID, DIALOGUE, Message, ORIGINATING_ID,
};
use super::{Application, OTHER, facts, schema};
use crate::base::layer::{Item, Layer};
use crate::protocol::ber::{self, Element};
use crate::protocol::gateway::named;

pub fn layers(application: &Application, message: &Message<'_>) -> Vec<Layer> {
    let (bytes, stage) = (message.element.whole, message.stage);
    let field = |name| format!("{}.{name}", application.name);
    let mut layer = Layer::new("tcap", format!("TCAP, {}", stage.name()), 0..bytes.len());
    layer.add("Message type", stage.name(), 0..1).help(Some(stage.help()));
    layer.problems.extend(ber::check(bytes, bytes));
    let mut operations = None;
    for part in message.element.children() {
        let range = part.range(bytes);
        match part.tag {
            ORIGINATING_ID | DESTINATION_ID => {
                let (name, help) = match part.tag {
                    ORIGINATING_ID => ("Originating transaction id", "What the sender calls this dialogue."),
                    _ => ("Destination transaction id", "What the receiver calls this dialogue."),
                };
                layer.add(name, ber::hex(part.content), range).field(field("transaction")).help(Some(help));
            }
            ABORT_CAUSE => _ = layer.add("Abort cause", abort_cause(part), range),
            DIALOGUE => layer.items.push(dialogue(application, message, part)),
            COMPONENTS => {
                let title = format!("{}, {}", application.title, facts::label(application, message));
                let inner = operations.insert(Layer::new(application.name, title, range));
                if message.context().is_none() && application.name != OTHER.name {
                    let basis = "inferred from the dialogue, the operations or the subsystem";
                    inner.add("Application", format_args!("{}, {basis}", application.title), part.range(bytes));
                }
                inner.items.extend(part.children().map(|element| match Component::parse(element) {
                    Some(parsed) => component(application, &parsed, bytes),
                    None => element.describe(bytes),
                }));
            }
            _ => layer.items.push(part.describe(bytes)),
        }
    }
    [layer].into_iter().chain(operations).collect()
}

fn dialogue(application: &Application, message: &Message<'_>, portion: Element<'_>) -> Item {
    let bytes = message.element.whole;
    let Some(dialogue) = message.dialogue() else { return portion.describe(bytes) };
    let kind = match dialogue.tag {
        0x60 => "request",
        0x61 => "response",
        _ => "abort",
    };
    let mut item = Item::new("Dialogue", kind, portion.range(bytes));
    for part in dialogue.children() {
        let range = part.range(bytes);
        match (part.tag, part.first()) {
            (0xa1, Some(context)) => {
                let child = item.add("Application context", ber::object_identifier(context.content), range);
                child.field(format!("{}.context", application.name));
                child.help(Some("Names the protocol, the procedure and, in its last number, the version."));
            }
            (0xa2, Some(result)) => {
                item.add("Result", if result.number() == Some(0) { "accepted" } else { "rejected" }, range);
            }
            (tag, _) => {
                let name = match tag {
                    0x80 if kind == "abort" => "Abort source",
                    0x80 => "Protocol version",
                    0xa3 => "Diagnostic",
                    0xbe => "User information",
                    _ => "Unknown",
                };
                item.children.push(Item { name: name.to_owned(), ..part.describe(bytes) });
            }
        }
    }
    item
}

fn component(application: &Application, component: &Component<'_>, bytes: &[u8]) -> Item {
    let operation = application.operation(component);
    let mut item = Item::new(format!("{:?}", component.kind), "", component.element.range(bytes));
    item.help(operation.map(|operation| operation.help));
    if let Some(id) = component.invoke_id {
        let number = id.content.first().map(|&number| number.cast_signed().to_string());
        item.add("Invoke id", number.unwrap_or_default(), id.range(bytes));
    }
    if let Some(code) = component.code {
        let number = component.code().map_or_else(|| ber::hex(code.content), |number| number.to_string());
        let (name, value, field) = match component.kind {
            ComponentKind::Error => {
                ("Error", named(component.code().and_then(application.error_name), number), "error")
            }
            ComponentKind::Reject => ("Problem", format!("kind {}, code {number}", code.tag & 0x1f), ""),
            _ => ("Operation", operation.map_or(number, |operation| operation.name.to_owned()), "operation"),
        };
        item.add(name, &value, code.range(bytes)).field =
            (!field.is_empty()).then(|| format!("{}.{field}", application.name));
        item.value = value;
    }
    if let Some(parameter) = component.parameter {
        let members = operation.map(|operation| operation.members(component)).unwrap_or_default();
        let member = members.iter().find(|member| member.0 == parameter.tag);
        item.children.push(schema::describe(member, parameter, bytes, application.name));
    }
    item
}

fn abort_cause(cause: Element<'_>) -> String {
    const NAMES: [&str; 5] =
        ["Unknown message type", "Unknown transaction id", "Badly formatted", "Incorrect transaction", "No resources"];
    cause.number().map_or_else(|| ber::hex(cause.content), |code| named(NAMES.get(code as usize).copied(), code))
}
