//! The binary encoding, read by the rules of the schema.

use std::net::{IpAddr, SocketAddr};

use super::schema::{self, Format, Rule, Shape};
use super::{Description, Message};
use crate::base::bytes::{Bytes, hex_preview};
use crate::base::layer::Item;
use crate::base::text::decode;
use crate::protocol::ber::{self, Element};
use crate::protocol::sdp;

/// Annex C gives each kind of SDP line a property, from this one on.
pub const FIRST_SDP_PROPERTY: u32 = 0xb001;
pub const SDP_LINES: &[u8] = b"vosiuepcbzkatrm";

struct Reader<'a> {
    bytes: &'a [u8],
    message: Message<'a>,
}

pub fn parse(bytes: &[u8], start: usize) -> Message<'_> {
    let (mut reader, mut root) = (Reader { bytes, message: Message::default() }, Item::default());
    if let Some(element) = Element::read(&bytes[start..]) {
        reader.apply(if element.tag == 0x30 { schema::MESSAGE } else { schema::TRANSACTIONS }, element, &mut root);
    }
    // The lengths around the transactions are not held against a message: the first of several is kept without the rest.
    let problem = root.children.iter().find_map(|item| ber::check(bytes, &bytes[item.range.clone()]));
    Message { items: root.children, problem, ..reader.message }
}

impl Reader<'_> {
    /// The schema has no cycles, which bounds the depth.
    fn apply(&mut self, rules: &[Rule], element: Element<'_>, parent: &mut Item) {
        match rules.iter().find(|rule| rule.0 == element.tag) {
            Some(rule) => self.add(rule.1, element, parent),
            None => parent.children.push(element.describe(self.bytes)),
        }
    }

    fn add(&mut self, shape: Shape, element: Element<'_>, parent: &mut Item) {
        let range = element.range(self.bytes);
        match shape {
            Shape::Through(rules) => element.children().for_each(|child| self.apply(rules, child, parent)),
            Shape::Group(name, rules) => self.add(Shape::Through(rules), element, parent.add(name, "", range)),
            Shape::Leaf(name, format) => _ = parent.add(name, read(format, element), range),
            Shape::Value(_) if element.is_cut => {}
            Shape::Value(format) => {
                if !parent.value.is_empty() {
                    parent.value.push(',');
                }
                parent.value += &read(format, element);
            }
            Shape::PackageName => {
                if let (Some(package), Some(item)) = (element.content.u16_at(0), element.content.u16_at(2)) {
                    parent.name = schema::package_item(package, item);
                }
            }
            Shape::Opaque(name) => parent.children.push(Item { name: name.to_owned(), ..element.describe(self.bytes) }),
            Shape::Description(name) => self.description(element, parent.add(name, "", range)),
        }
    }

    fn description(&mut self, descriptor: Element<'_>, item: &mut Item) {
        let mut text = String::new();
        for property in descriptor.children().flat_map(Element::children).flat_map(Element::children) {
            self.add(schema::PROPERTY, property, item);
            let id = property.child(0x80).and_then(|name| name.content.u32_at(0));
            let kind = id.and_then(|id| SDP_LINES.get(id.checked_sub(FIRST_SDP_PROPERTY)? as usize));
            if let (Some(&kind), Some(line)) = (kind, item.children.last_mut()) {
                line.name = format!("SDP {}", char::from(kind));
                text += &format!("{}={}\r\n", char::from(kind), line.value);
            }
        }
        item.value = sdp::gist(text.as_bytes());
        self.message.descriptions.push(Description { is_local: item.name == "Local", text: text.into_bytes().into() });
    }
}

fn read(format: Format, element: Element<'_>) -> String {
    let number = element.number();
    let text = match format {
        Format::Number => number.map(|number| number.to_string()),
        Format::Text => Some(decode(element.content).into_owned()),
        Format::Wrapped => unwrapped(element.content),
        Format::Choice(names) => number.and_then(|number| names.get(number as usize)).map(|&name| name.to_owned()),
        Format::Context => number.map(|number| match number {
            0 => "-".to_owned(),
            0xffff_fffe => "$".to_owned(),
            0xffff_ffff => "*".to_owned(),
            _ => number.to_string(),
        }),
        Format::Termination => termination(element),
        Format::Sender => element.first().and_then(sender),
    };
    text.unwrap_or_else(|| hex_preview(element.content))
}

/// Early stacks leave out the inner element.
fn unwrapped(content: &[u8]) -> Option<String> {
    match Element::read(content).filter(|inner| !inner.is_cut && inner.whole.len() == content.len()) {
        Some(inner) if inner.tag == 0x16 => Some(decode(inner.content).into_owned()),
        Some(inner) if matches!(inner.tag, 0x01 | 0x02 | 0x0a) => inner.number().map(|number| number.to_string()),
        Some(inner) if inner.tag == 0x04 => Some(hex_preview(inner.content)),
        _ => content.iter().all(|byte| (b' '..=b'~').contains(byte)).then(|| decode(content).into_owned()),
    }
}

fn termination(element: Element<'_>) -> Option<String> {
    let id = element.child(0x81)?.content;
    Some(match element.at(&[0xa0, 0x04]).and_then(|wildcard| wildcard.content.first()) {
        Some(wildcard) => format!("{}/{}", ber::hex(id), if wildcard & 0x80 == 0 { '$' } else { '*' }),
        None if id.len() >= 4 && id.iter().all(|&byte| byte == 0xff) => "ROOT".to_owned(),
        None => ber::hex(id),
    })
}

fn sender(choice: Element<'_>) -> Option<String> {
    let host = || choice.child(0x80).map(|host| host.content);
    let ip: IpAddr = match choice.tag {
        0xa0 => host()?.array_at::<4>(0)?.into(),
        0xa1 => host()?.array_at::<16>(0)?.into(),
        0xa2 => return Some(decode(host()?).into_owned()),
        0x83 => return Some(decode(choice.content).into_owned()),
        _ => return Some(format!("MTP{{{}}}", ber::hex(choice.content))),
    };
    let port = choice.child(0x81).and_then(Element::number).and_then(|port| u16::try_from(port).ok());
    Some(port.map_or_else(|| ip.to_string(), |port| SocketAddr::new(ip, port).to_string()))
}
