//! A message as a tree of named parts.

use super::body::{self, Part};
use super::syntax::{Header, Message, StartLine, first_word};
use super::value::{NameAddress, Uri, Via, auth_parameters, list, parameters, unfold};
use super::{fields, help, problems};
use crate::base::bytes::{hex_preview, lines};
use crate::base::layer::{Item, Layer};
use crate::base::text::decode;
use crate::protocol::{isup, sdp};

const ADDRESS_HEADERS: [&str; 16] = [
    "from",
    "to",
    "contact",
    "route",
    "record-route",
    "path",
    "service-route",
    "refer-to",
    "referred-by",
    "diversion",
    "history-info",
    "p-asserted-identity",
    "p-preferred-identity",
    "p-called-party-id",
    "p-associated-uri",
    "remote-party-id",
];

/// The SIP layer, then one for each part of the body.
pub fn layers(message: &Message<'_>) -> Vec<Layer> {
    let parts = body::parts(message);
    let body = message.range(message.body());
    let mut layer =
        Layer::new("sip", format!("SIP, {}", decode(message.line)), message.range(message.line).start..body.end);
    layer.items.push(start_line(message));
    layer.items.extend(message.headers().map(|header| header_item(message, &header)));
    if body.end < message.bytes.len() {
        let surplus = body.end..message.bytes.len();
        layer.add(
            "Surplus",
            format_args!("{} bytes beyond Content-Length, which a receiver ignores", surplus.len()),
            surplus,
        );
    }
    layer.problems = problems::check(message);
    [layer]
        .into_iter()
        .chain(parts.iter().map(|part| body_layer(part).shifted(message.range(part.bytes).start)))
        .collect()
}

/// Adds a child for `part` of the message, unless that is empty.
fn add(item: &mut Item, message: &Message<'_>, name: &str, part: &[u8], field: Option<&str>) {
    if !part.is_empty() {
        item.add(name, unfold(part), message.range(part)).field = field.map(str::to_owned);
    }
}

fn start_line(message: &Message<'_>) -> Item {
    let mut item = Item::new("", decode(message.line), message.range(message.line));
    match message.start {
        StartLine::Request { method, uri, .. } => {
            (item.name, item.help) = ("Request line".to_owned(), help::method(method));
            add(&mut item, message, "Method", method, Some("sip.method"));
            add(&mut item, message, "Request-URI", uri, Some("sip.request_uri"));
            describe_uri(&mut item, message, uri, [Some("sip.request_uri.user"), None]);
        }
        StartLine::Response { code, reason, .. } => {
            (item.name, item.help) = ("Status line".to_owned(), message.status().and_then(help::status));
            add(&mut item, message, "Status code", code, Some("sip.status"));
            add(&mut item, message, "Reason phrase", reason, None);
        }
    }
    item
}

fn header_item(message: &Message<'_>, header: &Header<'_>) -> Item {
    let mut item = Item::new(decode(header.long_name()), unfold(header.value), message.range(header.line));
    if header.name.is_empty() {
        item.name = "Unreadable line".to_owned();
        return item;
    }
    item.field(fields::of_header(header)).help(help::header(header.long_name()));
    if header.is("cseq") {
        let (number, method) = first_word(header.value);
        add(&mut item, message, "Number", number, Some("sip.cseq"));
        add(&mut item, message, "Method", method, Some("sip.cseq.method"));
    } else if fields::is_auth(header) {
        describe_parameters(&mut item, message, header, auth_parameters(header.value));
    } else if list(header.value).nth(1).is_none() {
        describe_entry(&mut item, message, header, header.value);
    } else if header.value.contains(&b';') || header.value.contains(&b'<') {
        for (number, entry) in (1..).zip(list(header.value)) {
            describe_entry(
                item.add(format!("Entry {number}"), unfold(entry), message.range(entry)),
                message,
                header,
                entry,
            );
        }
    }
    item
}

fn describe_entry(item: &mut Item, message: &Message<'_>, header: &Header<'_>, entry: &[u8]) {
    if ADDRESS_HEADERS.iter().any(|name| header.is(name)) {
        let (address, [user, host, name]) = (NameAddress::parse(entry), fields::of_address(header));
        if !address.name.is_empty() {
            item.add("Display name", address.display_name(), message.range(address.name)).field =
                name.map(str::to_owned);
        }
        describe_uri(item, message, address.uri, [user, host]);
        describe_parameters(item, message, header, parameters(address.parameters, b';'));
    } else if header.is("via") {
        let via = Via::parse(entry);
        add(item, message, "Transport", via.transport, None);
        add(item, message, "Host", via.host, Some("sip.via.host"));
        describe_parameters(item, message, header, parameters(via.parameters, b';'));
    } else {
        describe_parameters(item, message, header, parameters(entry, b';').filter(|(_, value)| !value.is_empty()));
    }
}

fn describe_uri(item: &mut Item, message: &Message<'_>, text: &[u8], [user_field, host_field]: [Option<&str>; 2]) {
    let uri = Uri::parse(text);
    add(item, message, "Scheme", uri.scheme, None);
    if !uri.user.is_empty() {
        item.add("User", decode(&uri.plain_user()), message.range(uri.user)).field = user_field.map(str::to_owned);
    }
    add(item, message, "Host", uri.host, host_field);
    if let Some(port) = uri.port {
        item.add("Port", port, message.range(uri.host).end..message.range(uri.parameters).start);
    }
    add(item, message, "URI parameters", uri.parameters, None);
}

fn describe_parameters<'a>(
    item: &mut Item,
    message: &Message<'_>,
    header: &Header<'_>,
    parameters: impl Iterator<Item = (&'a [u8], &'a [u8])>,
) {
    for (name, value) in parameters {
        let range = message.range(name).start..message.range(value).end;
        item.add(decode(name), unfold(value), range).field(fields::of_parameter(header, name));
    }
}

fn body_layer(part: &Part<'_>) -> Layer {
    if part.is_sdp() {
        return sdp::layer(part.bytes);
    } else if part.is(isup::MEDIA_TYPE) {
        return isup::body_layer(part.bytes);
    }
    let media_type = decode(part.media_type());
    let protocol = match &*media_type.to_lowercase() {
        "message/sipfrag" => "sipfrag",
        name if name.ends_with("xml") => "xml",
        _ => "body",
    };
    let mut layer =
        Layer::new(protocol, format!("Body, {media_type}, {} bytes", part.bytes.len()), 0..part.bytes.len());
    if part.bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) {
        layer.add("Bytes", hex_preview(part.bytes), 0..part.bytes.len());
    } else {
        for line in lines(part.bytes).filter(|line| !line.is_empty()) {
            layer.add("Line", decode(line), crate::base::bytes::range_in(part.bytes, line));
        }
    }
    layer
}
