//! The text encoding: `name = value { more, of, the, same }`, with long or compact names in any letter case.

use super::{Description, Message, framing, words};
use crate::base::bytes::range_in;
use crate::base::layer::{Item, Problem};
use crate::base::text::decode;

const MAX_DEPTH: usize = 24;

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    message: Message<'a>,
}

pub fn parse(bytes: &[u8], start: usize) -> Message<'_> {
    let mut reader = Reader { bytes, at: start, message: Message::default() };
    reader.header();
    let transactions = reader.list("", 0);
    if reader.peek().is_some() {
        reader.fail("A closing brace has no opening one.");
    }
    reader.message.items.extend(transactions);
    reader.message
}

impl<'a> Reader<'a> {
    fn header(&mut self) {
        self.peek();
        let Some(version) = framing::version(&self.bytes[self.at..]) else { return };
        let range = range_in(self.bytes, version);
        self.at = range.end;
        self.message.items.push(Item::new("Version", decode(version), range));
        self.peek();
        let start = self.at;
        let is_point_code = self.word().eq_ignore_ascii_case(b"MTP") && self.peek() == Some(b'{');
        if is_point_code {
            self.through(b'}');
        }
        let sender = self.bytes[start..self.at].trim_ascii_end();
        self.message.items.push(Item::new("Sender", decode(sender), start..start + sender.len()));
    }

    /// Reads up to a closing brace, or to the first fault.
    fn list(&mut self, parent: &str, depth: usize) -> Vec<Item> {
        let mut items = Vec::new();
        while self.message.problem.is_none() {
            match self.peek() {
                None | Some(b'}') => break,
                Some(b',') => self.at += 1,
                Some(_) if depth > MAX_DEPTH => self.fail("The braces nest too deep to be read."),
                Some(_) => items.extend(self.item(parent, depth)),
            }
        }
        items
    }

    fn item(&mut self, parent: &str, depth: usize) -> Option<Item> {
        let (start, is_quoted) = (self.at, self.bytes[self.at] == b'"');
        let word = decode(self.word());
        if self.at == start {
            self.fail("A name is missing.");
            return None;
        } else if is_quoted {
            return Some(Item::new("Text", word, start..self.at));
        }
        let mut item = Item::new(words::long_name(&word, parent).unwrap_or(&word), "", start..self.at);
        if let Some(relation @ (b'=' | b'<' | b'>' | b'#')) = self.peek() {
            self.at += 1;
            self.peek();
            let value = decode(self.word());
            item.value = match relation {
                b'=' => words::long_value(&value, &item.name).unwrap_or(&value).to_owned(),
                _ => format!("{} {value}", char::from(relation)),
            };
            item.range.end = self.at;
        }
        if self.peek() == Some(b'{') {
            self.at += 1;
            self.body(&mut item, depth);
            item.range.end = self.at;
        }
        Some(item)
    }

    fn body(&mut self, item: &mut Item, depth: usize) {
        match &*item.name {
            "Local" | "Remote" => {
                let text = self.through(b'}').trim_ascii();
                item.value = crate::protocol::sdp::gist(text);
                self.message.descriptions.push(Description { is_local: item.name == "Local", text: text.into() });
            }
            "DigitMap" => {
                let map = self.through(b'}').trim_ascii();
                item.add("Map", decode(map), range_in(self.bytes, map));
            }
            _ => {
                item.children = self.list(&item.name, depth + 1);
                match self.message.problem.is_none().then(|| self.peek()) {
                    Some(Some(_)) => self.at += 1,
                    _ => self.fail("The message ends before its braces are closed."),
                }
            }
        }
    }

    /// A name or a value. Quotes are dropped, and brackets are kept with all that they hold.
    fn word(&mut self) -> &'a [u8] {
        let start = self.at;
        match self.bytes.get(start) {
            Some(b'"') => {
                self.at += 1;
                return self.through(b'"');
            }
            Some(b'[') => _ = self.through(b']'),
            Some(b'<') => _ = self.through(b'>'),
            _ => {}
        }
        let is_part = |byte: &&u8| **byte > b' ' && !b"{},=<>#;\"".contains(byte);
        self.at += self.bytes[self.at..].iter().take_while(is_part).count();
        &self.bytes[start..self.at]
    }

    /// Returns what lies before `end`, and moves past that. A backslash escapes a brace.
    fn through(&mut self, end: u8) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let len = memchr::memchr_iter(end, rest).find(|&at| end != b'}' || !rest[..at].ends_with(b"\\"));
        self.at += len.map_or(rest.len(), |len| len + 1);
        if len.is_none() {
            self.fail("The message ends within brackets or quotes.");
        }
        &rest[..len.unwrap_or(rest.len())]
    }

    /// Moves past white space, comments and the zero that some gateways end with.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.at)? {
                0 | b' ' | b'\t' | b'\r' | b'\n' => self.at += 1,
                b';' => self.at += self.bytes[self.at..].iter().take_while(|byte| !b"\r\n".contains(byte)).count(),
                byte => return Some(byte),
            }
        }
    }

    fn fail(&mut self, reason: &str) {
        self.message.problem.get_or_insert_with(|| Problem { offset: self.at, reason: reason.to_owned() });
    }
}
