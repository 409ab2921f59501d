//! What a message gives away.

use super::nas::Nas;
use super::pdu::{Element, Pdu};
use super::{Content, Tree, layers};
use crate::base::sense::{Marks, Sense};

/// An element that is removed gets this id, which is not assigned, so that no decoder stumbles over its zeros.
const REMOVED: Sense = Sense::Instead(&[0xff]);

/// Something within a list of bearers or sessions that tells of a user or a node.
pub enum Telling<'a> {
    Address(&'a [u8]),
    Nas(&'a [u8]),
    /// Bytes that are passed over without being understood.
    Unread(&'a [u8]),
}

pub fn mark(pdu: &Pdu<'_>, marks: &mut Marks<'_>) {
    let Some(elements) = pdu.elements() else { return marks.keep(pdu.bytes, 3) };
    marks.keep(pdu.bytes, elements.reader.at());
    for element in elements {
        let header = &pdu.bytes[element.at..element.contents.at()];
        marks.add(header, Sense::Plain);
        if mark_contents(pdu, &element, marks).is_none() {
            marks.add(&header[..2], REMOVED);
        }
    }
}

fn mark_contents(pdu: &Pdu<'_>, element: &Element<'_>, marks: &mut Marks<'_>) -> Option<()> {
    let (content, bytes) = (element.known?.1, element.contents.rest());
    match content {
        // A value of one byte is a setting.
        Content::Opaque(_) => return (bytes.len() == 1).then(|| marks.keep(bytes, 1)),
        Content::NodeName => {
            marks.keep(bytes, 2);
            marks.after(bytes, 2, Sense::TEXT);
            return Some(());
        }
        _ => {}
    }
    let mut tree = Tree::new(element.contents, pdu.dialect);
    layers::read(content, &mut tree)?;
    marks.within(pdu.bytes, tree.reader.since(element.contents.at()), Sense::Plain);
    for telling in tree.telling {
        match telling {
            Telling::Address(address) => marks.add(address, Sense::Address),
            Telling::Nas(message) => mark_nas(message, marks),
            Telling::Unread(bytes) => marks.add(bytes, Sense::ZERO),
        }
    }
    Some(())
}

/// A message keeps its name only where the record depends on it. Any other looks ciphered afterwards.
fn mark_nas(bytes: &[u8], marks: &mut Marks<'_>) {
    marks.add(bytes, Sense::ZERO);
    let is_five_g = bytes.first() == Some(&0x7e);
    let (security_len, header_len) = if is_five_g { (7, 3) } else { (6, 2) };
    let is_needed = |nas: &Nas| nas.imsi.is_some() || nas.turns_the_ue_away() || bytes.len() <= security_len;
    let Some(nas) = Nas::parse(bytes).filter(is_needed) else {
        // With a check value of zero, other decoders take a message to be in the clear.
        marks.add(bytes, Sense::Byte(0xaa));
        let ciphered: &[u8] = if is_five_g { &[0x7e, 2] } else { &[0x27] };
        return marks.within(bytes, 0..ciphered.len(), Sense::Instead(ciphered));
    };
    let clear = Nas::clear(bytes);
    marks.keep(bytes, header_len - 1);
    marks.keep(clear, header_len + 1);
    if nas.imsi.is_none() {
        return;
    }
    // An identity response has the identity first, and the others have one byte before it.
    let len_at = header_len + usize::from(!matches!(clear[header_len - 1], 0x56 | 0x5c)) + usize::from(is_five_g);
    let (identity, rest) = clear[len_at + 1..].split_at(clear[len_at].into());
    marks.keep(clear, len_at + 2);
    if is_five_g {
        marks.after(identity, 1, Sense::SplitImsi);
    } else {
        marks.add(identity, Sense::Digits(1, 0));
        mark_attach_request(rest, marks);
    }
}

/// The two parts that must follow the identity: the UE's algorithms, and the header of its request for a bearer.
fn mark_attach_request(rest: &[u8], marks: &mut Marks<'_>) {
    if let Some(&len @ 2..=13) = rest.first() {
        marks.keep(rest, 1 + usize::from(len) + 2 + 4);
    }
}
