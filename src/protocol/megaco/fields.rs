//! The named fields of Megaco.

use super::{Megaco, Message, facts, words};
use crate::base::layer::Item;
use crate::protocol::FieldType::{Number, Text};
use crate::protocol::{FieldSpec, Protocol, gateway, read_from_layers};

pub const FIELDS: [FieldSpec; 13] = [
    FieldSpec::new("megaco.sender", Text, "The name that the sender gives itself."),
    FieldSpec::new("megaco.transaction", Number, "The transaction id."),
    FieldSpec::new("megaco.context", Number, "Each context id, without the wildcards."),
    FieldSpec::new("megaco.command", Text, "The long name of each command."),
    FieldSpec::new("megaco.termination", Text, "Each termination in lower case, without those that hold a wildcard."),
    FieldSpec::new("megaco.mode", Text, "The mode of each stream, such as SendReceive."),
    FieldSpec::new("megaco.signal", Text, "Each signal that is to be played, such as cg/rt."),
    FieldSpec::new("megaco.event", Text, "Each event that was observed, such as al/of."),
    FieldSpec::new("megaco.error", Number, "Each error code."),
    FieldSpec::new("megaco.media", Text, "Address and port of each media description, local or remote."),
    FieldSpec::new("megaco.media.local", Text, "Address and port at which the gateway receives."),
    FieldSpec::new("megaco.media.remote", Text, "Address and port to which the gateway sends."),
    FieldSpec::new("megaco.codec", Text, "Each codec of a description."),
];

/// Gives the item and those within it their meanings and fields.
pub fn annotate(item: &mut Item, parent: &str) {
    if parent == "TransactionResponseAck" && item.value.is_empty() {
        item.value = std::mem::replace(&mut item.name, "Acknowledged".to_owned());
    }
    item.help = words::help(&item.name);
    let field = match &*item.name {
        "Sender" if parent.is_empty() => Some("megaco.sender"),
        "Transaction" | "Reply" | "Pending" | "Acknowledged" | "First" => Some("megaco.transaction"),
        "Context" if item.value.parse::<u32>().is_ok() => Some("megaco.context"),
        "Mode" => Some("megaco.mode"),
        "Error" => {
            item.value = facts::error_text(item);
            Some("megaco.error")
        }
        name if words::is_command(name) && !item.value.contains(['$', '*', ',']) => Some("megaco.termination"),
        _ => None,
    };
    item.field = field.filter(|_| !item.value.is_empty()).map(str::to_owned);
    item.children.iter_mut().for_each(|child| annotate(child, &item.name));
}

pub fn read(name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
    match name {
        "megaco.media" | "megaco.codec" => {
            gateway::read_media(name, &crate::protocol::Protocol::descriptions(&super::Megaco, bytes), found)
        }
        "megaco.media.local" | "megaco.media.remote" => {
            let descriptions = Message::parse(bytes).descriptions;
            for description in descriptions.iter().filter(|one| one.is_local == name.ends_with("local")) {
                gateway::read_media(name, &gateway::sessions(&description.text), found);
            }
        }
        "megaco.command" | "megaco.termination" | "megaco.signal" | "megaco.event" => {
            for transaction in Message::parse(bytes).transactions() {
                transaction.commands().iter().for_each(|command| read_command(name, command, found));
            }
        }
        _ => read_from_layers(&Megaco.layers(bytes), name, found),
    }
}

fn read_command(name: &str, command: &Item, found: &mut dyn FnMut(&str)) {
    match name {
        "megaco.command" => found(&command.name),
        "megaco.signal" => facts::within(command, "Signals").for_each(found),
        "megaco.event" => facts::within(command, "ObservedEvents").for_each(found),
        _ => {
            // Gateways do not answer in the letter case that they were asked in.
            let listed = command.value.trim_matches(['[', ']']).split(',').map(str::trim);
            listed.filter(|one| !one.contains(['$', '*'])).for_each(|one| found(&one.to_lowercase()));
        }
    }
}
