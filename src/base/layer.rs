//! The tree that shows a packet or message field by field, tied to its bytes.

use std::fmt::Display;
use std::ops::Range;

use super::text::printable;

/// One protocol's part of a buffer. All ranges are offsets into that buffer.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The short lower-case name that scripts see.
    pub protocol: &'static str,
    /// One line for people: the protocol's full name and what matters most.
    pub title: String,
    pub range: Range<usize>,
    pub items: Vec<Item>,
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Item {
    pub name: String,
    pub value: String,
    pub range: Range<usize>,
    pub children: Vec<Item>,
    /// The registry field that reads this item, so that it can be filtered by.
    pub field: Option<String>,
    /// What the item means, in a sentence.
    pub help: Option<&'static str>,
}

/// Something wrong with the bytes. Decoding goes on where it can.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub offset: usize,
    pub reason: String,
}

impl Layer {
    pub fn new(protocol: &'static str, title: impl Into<String>, range: Range<usize>) -> Self {
        Layer { protocol, title: title.into(), range, items: Vec::new(), problems: Vec::new() }
    }

    pub fn add(&mut self, name: impl Into<String>, value: impl Display, range: Range<usize>) -> &mut Item {
        self.items.push_mut(Item::new(name, value, range))
    }

    pub fn problem(&mut self, offset: usize, reason: impl Into<String>) {
        self.problems.push(Problem { offset, reason: reason.into() });
    }

    /// The same layer for bytes that lie `offset` further into a buffer.
    pub fn shifted(mut self, offset: usize) -> Self {
        self.range = self.range.start + offset..self.range.end + offset;
        self.items.iter_mut().for_each(|item| item.shift(offset));
        self.problems.iter_mut().for_each(|problem| problem.offset += offset);
        self
    }

    /// The layer as indented lines of text.
    pub fn outline(&self) -> String {
        let mut text = format!("{}\n", printable(&self.title));
        self.items.iter().for_each(|item| item.write_outline(1, &mut text));
        text
    }

    /// Visits every item, parents before their children.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Item)) {
        self.items.iter().for_each(|item| item.visit(visitor));
    }
}

impl Item {
    pub fn new(name: impl Into<String>, value: impl Display, range: Range<usize>) -> Self {
        Item { name: name.into(), value: value.to_string(), range, ..Item::default() }
    }

    pub fn add(&mut self, name: impl Into<String>, value: impl Display, range: Range<usize>) -> &mut Item {
        self.children.push_mut(Item::new(name, value, range))
    }

    pub fn field(&mut self, name: impl Into<String>) -> &mut Self {
        self.field = Some(name.into());
        self
    }

    pub fn help(&mut self, help: Option<&'static str>) -> &mut Self {
        self.help = help;
        self
    }

    fn write_outline(&self, depth: usize, text: &mut String) {
        let separator = if self.value.is_empty() { "" } else { ": " };
        text.extend([&"  ".repeat(depth), &*printable(&self.name), separator, &printable(&self.value), "\n"]);
        self.children.iter().for_each(|child| child.write_outline(depth + 1, text));
    }

    fn shift(&mut self, offset: usize) {
        self.range = self.range.start + offset..self.range.end + offset;
        self.children.iter_mut().for_each(|child| child.shift(offset));
    }

    fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Item)) {
        visitor(self);
        self.children.iter().for_each(|child| child.visit(visitor));
    }
}
