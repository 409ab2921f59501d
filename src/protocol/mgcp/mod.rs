//! MGCP (RFC 3435), and its cable variant NCS.

mod facts;
mod senses;
mod syntax;
mod words;

use std::ops::Range;

use super::FieldType::{Number, Text};
use super::gateway::{self, named};
use super::sdp::{self, Session};
use super::{FieldSpec, Protocol, Summary, read_from_layers};
use crate::base::bytes::range_in;
use crate::base::layer::{Item, Layer};
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::base::text::decode;
use crate::packet::{Context, Transport};
use syntax::{Message, StartLine};

pub struct Mgcp;

const PORTS: [u16; 2] = [2427, 2727];

const FIELDS: [FieldSpec; 13] = [
    FieldSpec::new("mgcp.verb", Text, "The verb of a command, such as CRCX."),
    FieldSpec::new("mgcp.status", Number, "The code of a response."),
    FieldSpec::new("mgcp.transaction", Number, "The transaction id."),
    FieldSpec::new("mgcp.endpoint", Text, "Each endpoint that is named, in lower case."),
    FieldSpec::new("mgcp.call_id", Text, "The call id."),
    FieldSpec::new("mgcp.connection_id", Text, "The connection id."),
    FieldSpec::new("mgcp.mode", Text, "The mode of the connection, such as sendrecv."),
    FieldSpec::new("mgcp.signal", Text, "The signals that are to be played."),
    FieldSpec::new("mgcp.event", Text, "The events that were observed, such as dialled digits."),
    FieldSpec::new("mgcp.reason", Number, "The reason for which a gateway deletes a connection or restarts."),
    FieldSpec::new("mgcp.statistics", Text, "The counts of packets, loss and jitter of a connection."),
    FieldSpec::new("mgcp.media", Text, "Address and port of each media description."),
    FieldSpec::new("mgcp.codec", Text, "Each codec of a description."),
];

impl Protocol for Mgcp {
    fn name(&self) -> &'static str {
        "mgcp"
    }

    fn title(&self) -> &'static str {
        "MGCP"
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        if !syntax::could_begin(bytes) || !matches!(context.transport, Transport::Udp | Transport::Unknown) {
            return None;
        }
        let message = Message::parse(syntax::piggybacked(bytes).next()?)?;
        // A response does not name its protocol, so away from the usual ports every line must be right.
        let is_sure = matches!(message.start, StartLine::Command { .. })
            || [context.flow.src.port, context.flow.dst.port].iter().any(|port| PORTS.contains(port))
            || (words::status(message.status()?).is_some() && message.parameters().all(|line| !line.name.is_empty()));
        is_sure.then(|| facts::summarise(&message, context, strings))
    }

    fn split(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Vec<(Range<usize>, Summary)> {
        if syntax::piggybacked(bytes).next().is_some_and(|first| first.len() == bytes.len()) {
            return Vec::new();
        }
        let part = |part| Some((range_in(bytes, part), facts::summarise(&Message::parse(part)?, context, strings)));
        syntax::piggybacked(bytes).filter_map(part).collect()
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        let Some(message) = Message::parse(bytes) else { return Vec::new() };
        let mut layer = Layer::new("mgcp", format!("MGCP, {}", decode(message.line)), 0..bytes.len());
        layer.items.push(start_line(&message, bytes));
        for parameter in message.parameters() {
            let (name, range) = (decode(parameter.name), range_in(bytes, parameter.line));
            if name.is_empty() {
                layer.problem(range.start, "A line is not a parameter's name, a colon and a value.");
                layer.add("Unreadable line", decode(parameter.line), range);
                continue;
            }
            let (long_name, field, help) = words::parameter(&name).unwrap_or((&name, "", ""));
            let item = layer.add(long_name, decode(parameter.value), range);
            item.field = (!field.is_empty()).then(|| field.to_owned());
            item.help = (!help.is_empty()).then_some(help);
        }
        let description = (!message.body.is_empty()).then(|| gateway::sdp_layer(bytes, message.body));
        [layer].into_iter().chain(description).collect()
    }

    fn may_describe_media(&self, summary: &Summary) -> bool {
        !summary.keep_alive
    }

    /// The descriptions that follow the parameters. The answer to an audit can have two.
    fn descriptions(&self, bytes: &[u8]) -> Vec<Session> {
        Message::parse(bytes).map(|message| gateway::sessions(message.body)).unwrap_or_default()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        senses::mark(bytes, marks);
    }

    fn gist(&self, bytes: &[u8]) -> String {
        let Some(message) = Message::parse(bytes) else { return String::new() };
        let first = match message.start {
            StartLine::Command { endpoint, .. } => decode(endpoint).into_owned(),
            StartLine::Response { .. } => {
                message.status().filter(|&code| code >= 400).and_then(words::status).unwrap_or("").to_owned()
            }
        };
        let values = ["M", "S", "O", "RM", "E"].into_iter().filter_map(|name| message.value(name));
        let values = values.map(|value| decode(value).into_owned());
        gateway::join([first].into_iter().chain(values).chain([sdp::gist(message.body)]))
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        let first = label.split(' ').next()?;
        first.parse().map_or_else(|_| words::verb(first), words::status)
    }

    fn is_text(&self, _: &[u8]) -> bool {
        true
    }

    fn fields(&self) -> Vec<FieldSpec> {
        FIELDS.to_vec()
    }

    fn read_field(&self, name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
        match name {
            "mgcp.media" | "mgcp.codec" => gateway::read_media(name, &self.descriptions(bytes), found),
            "mgcp.endpoint" => read_from_layers(&self.layers(bytes), name, &mut |value| found(&value.to_lowercase())),
            _ => read_from_layers(&self.layers(bytes), name, found),
        }
    }
}

fn start_line(message: &Message<'_>, bytes: &[u8]) -> Item {
    let mut item = Item::new("Command line", decode(message.line), range_in(bytes, message.line));
    let id = Item::new("Transaction id", message.transaction, range_in(bytes, message.transaction_text));
    match message.start {
        StartLine::Command { verb, endpoint, version } => {
            let name = decode(verb).to_uppercase();
            item.add("Verb", &name, range_in(bytes, verb)).field("mgcp.verb").help(words::verb(&name));
            item.children.push_mut(id).field("mgcp.transaction");
            item.add("Endpoint", decode(endpoint), range_in(bytes, endpoint)).field("mgcp.endpoint");
            item.add("Version", decode(version), range_in(bytes, version));
        }
        StartLine::Response { code, comment } => {
            item.name = "Response line".to_owned();
            let status = named(message.status().and_then(words::status), decode(code));
            item.add("Code", status, range_in(bytes, code)).field("mgcp.status");
            item.children.push_mut(id).field("mgcp.transaction");
            item.add("Comment", decode(comment), range_in(bytes, comment));
        }
    }
    item
}

#[cfg(test)]
mod tests;
