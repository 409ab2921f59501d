//! Reads values and makes items of them in one go.

use std::fmt::Display;

use super::nas::Nas;
use super::senses::Telling;
use super::{Dialect, Reader};
use crate::base::bytes::hex_preview;
use crate::base::layer::Item;
use crate::protocol::mobile::{ip_address, tunnel};

/// What was read before a method gives `None` stays in `items`.
pub struct Tree<'a> {
    pub reader: Reader<'a>,
    pub(super) dialect: &'a Dialect,
    pub(super) items: Vec<Item>,
    pub(super) telling: Vec<Telling<'a>>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(reader: Reader<'a>, dialect: &'a Dialect) -> Tree<'a> {
        Tree { reader, dialect, items: Vec::new(), telling: Vec::new() }
    }

    /// Adds an item for what `read` reads.
    pub fn add<T: Display>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Reader<'a>) -> Option<T>,
    ) -> Option<&mut Item> {
        let start = self.reader.at();
        let value = read(&mut self.reader)?;
        Some(self.items.push_mut(Item::new(name, value, self.reader.since(start))))
    }

    /// The same for a value of the field with this last part.
    pub fn field<T: Display>(
        &mut self,
        name: &str,
        field: &str,
        read: impl FnOnce(&mut Reader<'a>) -> Option<T>,
    ) -> Option<&mut Item> {
        let field = self.field_name(field);
        Some(self.add(name, read)?.field(field))
    }

    pub(super) fn field_name(&self, last_part: &str) -> String {
        format!("{}.{last_part}", self.dialect.name)
    }

    /// Puts what `read` adds under one item, which takes its name and value from the first of them.
    pub fn group(&mut self, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let (start, before) = (self.reader.at(), self.items.len());
        let outcome = read(self);
        let children = self.items.split_off(before);
        if let Some(first) = children.first() {
            let name = first.name.trim_end_matches(" id");
            let item = Item::new(name, &first.value, self.reader.since(start));
            self.items.push(Item { children, ..item });
        }
        outcome
    }

    /// Lets `read` read from `contents`, and then carries on where it was.
    pub fn within(&mut self, contents: Reader<'a>, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let outer = std::mem::replace(&mut self.reader, contents);
        let outcome = read(self);
        self.telling.push(Telling::Unread(self.reader.align().rest()));
        self.reader = outer;
        outcome
    }

    pub fn cause(&mut self) -> Option<()> {
        let (start, field) = (self.reader.at(), self.field_name("cause"));
        let cause = self.dialect.cause(&mut self.reader)?;
        let range = self.reader.since(start);
        let item = self.items.push_mut(Item::new("Cause", cause.name, range.clone()));
        item.field(field).help(Some("Why the procedure was started, or why it failed."));
        item.add("Group", cause.group, range.clone());
        item.add("Number", cause.number, range);
        Some(())
    }

    pub fn nas(&mut self) -> Option<()> {
        let contents = self.reader.open()?;
        self.telling.push(Telling::Nas(contents.rest()));
        let (range, fields) = (self.reader.since(contents.at()), ["nas", "imsi"].map(|name| self.field_name(name)));
        let item = self.items.push_mut(Item::new("NAS message", hex_preview(contents.rest()), range.clone()));
        item.help(Some("Between UE and core, and only passed on by the base station. It is named unless ciphered."));
        if let Some(Nas { name, imsi }) = Nas::parse(contents.rest()) {
            item.field(&fields[0]).value = name.to_owned();
            imsi.inspect(|imsi| _ = item.add("IMSI", imsi, range).field(&fields[1]));
        }
        Some(())
    }

    /// A transport layer address, which may be IPv4, IPv6 or both, and a TEID.
    pub fn tunnel(&mut self) -> Option<()> {
        let start = self.reader.at();
        let bits = self.reader.in_root()?.bits(8)? as usize + 1;
        let octets = self.reader.octets(bits.div_ceil(8))?;
        let (teid_at, teid) = (self.reader.at(), self.reader.number(4)? as u32);
        let (first, second) = octets.split_at(if octets.len() == 20 { 4 } else { 0 });
        self.telling.extend([first, second].map(Telling::Address));
        for address in [first, second].into_iter().filter_map(ip_address) {
            let (field, range) = (self.field_name("tunnel"), self.reader.since(start));
            let item = self.items.push_mut(Item::new("Tunnel", tunnel(address, teid), range));
            item.field(field).help(Some("Where the user's packets are to be sent: tunnel id and address."));
        }
        let field = self.field_name("teid");
        self.items.push_mut(Item::new("TEID", teid, self.reader.since(teid_at))).field(field);
        Some(())
    }

    /// The maximum and guaranteed rates of both directions.
    pub fn bit_rates(&mut self, read: fn(&mut Reader<'_>) -> Option<u64>) -> Option<()> {
        let names = ["Maximum downlink", "Maximum uplink", "Guaranteed downlink", "Guaranteed uplink"];
        names
            .into_iter()
            .try_for_each(|name| self.add(name, |reader| Some(format!("{} bit/s", read(reader)?))).map(drop))
    }
}
