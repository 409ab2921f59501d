//! What a message gives away.

use std::borrow::Cow;

use super::binary::{FIRST_SDP_PROPERTY, SDP_LINES};
use super::schema::{self, Format, Rule, Shape};
use super::{Message, framing};
use crate::base::bytes::Bytes;
use crate::base::sense::{Marks, Sense, Words};
use crate::protocol::ber::Element;
use crate::protocol::sdp;

const TEXT: Sense = Sense::text(0, Words::Gateway);

pub fn mark(bytes: &[u8], marks: &mut Marks<'_>) {
    let start = framing::start(bytes);
    marks.keep(bytes, start);
    if let Some(element) = Element::read(&bytes[start..]).filter(|element| element.tag == 0x30) {
        return apply(schema::MESSAGE, element, marks);
    }
    marks.after(bytes, start, TEXT);
    marks.add(framing::version(bytes[start..].trim_ascii_start()).unwrap_or_default(), Sense::Plain);
    let message = Message::parse(bytes);
    for acknowledgement in message.items.iter().filter(|item| item.name == "TransactionResponseAck") {
        marks.within(bytes, acknowledgement.range.clone(), Sense::text(10, Words::Gateway));
    }
    for description in &message.descriptions {
        if let Cow::Borrowed(text) = description.text {
            sdp::mark(text, marks);
        }
    }
}

/// The schema has no cycles, which bounds the depth.
fn apply(rules: &[Rule], element: Element<'_>, marks: &mut Marks<'_>) {
    marks.add(element.head(), Sense::Plain);
    match rules.iter().find(|rule| rule.0 == element.tag).map(|rule| rule.1) {
        Some(Shape::Through(rules) | Shape::Group(_, rules)) => {
            element.children().for_each(|child| apply(rules, child, marks))
        }
        Some(Shape::Leaf(_, format) | Shape::Value(format)) => mark_value(format, element, marks),
        // Each key of the two DTMF packages has an id of its own.
        Some(Shape::PackageName) if matches!(element.content, [0, 5 | 6, 0, 0x10..=0x19]) => {
            marks.keep(element.content, 3);
            marks.after(element.content, 3, Sense::Instead(&[0x10]));
        }
        Some(Shape::PackageName) => marks.keep(element.content, 4),
        Some(Shape::Description(_)) => mark_description(element, marks),
        Some(Shape::Opaque(_)) | None => element.mark_outline(marks, &mark_unknown),
    }
}

fn mark_value(format: Format, element: Element<'_>, marks: &mut Marks<'_>) {
    match format {
        Format::Number | Format::Choice(_) | Format::Context => marks.keep(element.content, 5),
        Format::Text => marks.add(element.content, TEXT),
        Format::Wrapped => match wrapped(element, marks) {
            Some(inner) if inner.tag == 0x16 => marks.add(inner.content, Sense::text(3, Words::Gateway)),
            Some(inner) => inner.mark_outline(marks, &|_, _| {}),
            None if element.content.len() == 1 => marks.keep(element.content, 1),
            None if is_text(element.content) => marks.add(element.content, Sense::text(3, Words::Gateway)),
            None => {}
        },
        Format::Termination => element.mark_outline(marks, &|id, marks| marks.keep(id.content, 8)),
        Format::Sender => {
            let Some(choice) = element.first() else { return };
            marks.add(element.head(), Sense::Plain);
            choice.mark_outline(marks, &|part, marks| match (choice.tag, part.tag) {
                (0xa0 | 0xa1, 0x80) => marks.add(part.content, Sense::Address),
                (0xa2, 0x80) | (0x83, _) => marks.add(part.content, TEXT),
                _ => marks.keep(part.content, 4),
            });
        }
    }
}

fn mark_description(descriptor: Element<'_>, marks: &mut Marks<'_>) {
    descriptor.mark_outline(marks, &|_, _| {});
    for property in descriptor.children().flat_map(Element::children).flat_map(Element::children) {
        apply(&[Rule(0x30, schema::PROPERTY)], property, marks);
        let id = property.child(0x80).and_then(|name| name.content.u32_at(0));
        let Some(&kind) = id.and_then(|id| SDP_LINES.get(id.checked_sub(FIRST_SDP_PROPERTY)? as usize)) else {
            continue;
        };
        for value in property.child(0xa1).into_iter().flat_map(Element::children) {
            let text = wrapped(value, marks).unwrap_or(value).content;
            sdp::mark_value(kind, text, marks);
        }
    }
}

/// Two bytes are the name of a parameter, or a small number.
fn mark_unknown(element: Element<'_>, marks: &mut Marks<'_>) {
    match wrapped(element, marks) {
        Some(inner) if inner.tag == 0x16 => marks.add(inner.content, Sense::Instead(b"0")),
        Some(inner) => inner.mark_outline(marks, &|_, _| {}),
        None if element.tag != 0x04 && element.content.len() == 2 => marks.keep(element.content, 2),
        None if is_text(element.content) => marks.add(element.content, TEXT),
        None => {}
    }
}

/// The one element within an octet string.
fn wrapped<'a>(outer: Element<'a>, marks: &mut Marks<'_>) -> Option<Element<'a>> {
    let fills = |inner: &Element<'_>| !inner.is_cut && inner.whole.len() == outer.content.len();
    let inner = Element::read(outer.content).filter(|inner| outer.tag == 0x04 && inner.tag <= 0x30 && fills(inner))?;
    marks.add(inner.head(), Sense::Plain);
    Some(inner)
}

fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| (b' '..=b'~').contains(byte))
}
