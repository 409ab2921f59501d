//! The outline of a message: procedure, outcome and the list of elements.

use std::borrow::Cow;

use super::{Content, Dialect, Opener, Procedure, Reader};
use crate::packet::{Context, Transport};

const CAUSE_GROUPS: [&str; 5] = ["radio network", "transport", "NAS", "protocol", "miscellaneous"];

pub struct Pdu<'a> {
    pub dialect: &'a Dialect,
    pub bytes: &'a [u8],
    pub outcome: Outcome,
    pub code: u8,
    pub procedure: Option<&'a Procedure>,
    /// Of the whole message, as its header declares it. Unknown if the header is cut or the message fragmented.
    pub len: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Initiating,
    Successful,
    Unsuccessful,
}

pub struct Element<'a> {
    pub id: u16,
    pub at: usize,
    pub known: Option<(&'static str, Content)>,
    pub contents: Reader<'a>,
}

/// Stops at the first element that is not whole, and then stands at its start.
pub struct Elements<'a> {
    dialect: &'a Dialect,
    pub reader: Reader<'a>,
    pub due: u64,
}

pub struct Cause {
    pub group: &'static str,
    /// Its place within the group.
    pub number: u32,
    pub name: Cow<'static, str>,
}

impl<'a> Pdu<'a> {
    /// The two protocols look alike, so only SCTP can tell which this is.
    pub fn recognise(dialect: &'a Dialect, bytes: &'a [u8], context: &Context) -> Option<Pdu<'a>> {
        if !matches!(context.transport, Transport::Sctp | Transport::Unknown) {
            return None;
        }
        let is_on_port = [context.flow.src.port, context.flow.dst.port].contains(&dialect.port);
        let announced = context.chunk.map_or(0, |chunk| chunk.payload_protocol);
        // Some stacks send the number in the wrong byte order, and some send none.
        let is_ours = [announced, announced.swap_bytes()].contains(&dialect.payload_protocol);
        (is_ours || (is_on_port && announced == 0)).then(|| Pdu::parse(dialect, bytes))?
    }

    pub fn parse(dialect: &'a Dialect, bytes: &'a [u8]) -> Option<Pdu<'a>> {
        let (outcome, code) = match *bytes {
            [0x00, code, ..] => (Outcome::Initiating, code),
            [0x20, code, ..] => (Outcome::Successful, code),
            [0x40, code, ..] => (Outcome::Unsuccessful, code),
            _ => return None,
        };
        let mut reader = Reader::new(bytes);
        let len = reader.octets(3).and_then(|_| reader.length()).map(|len| reader.at() + len);
        let procedure = dialect.procedures.iter().find(|procedure| procedure.code == code);
        Some(Pdu { dialect, bytes, outcome, code, procedure, len })
    }

    pub fn label(&self) -> Cow<'static, str> {
        match self.procedure.and_then(|procedure| procedure.labels.get(self.outcome as usize)) {
            Some(&label) => label.into(),
            None => format!("Procedure {} {}", self.code, self.outcome.name()).into(),
        }
    }

    pub fn sender(&self) -> Option<&'static str> {
        let opener = self.procedure.map(|procedure| procedure.opener).filter(|&opener| opener != Opener::Either)?;
        let is_station = (opener == Opener::Station) == (self.outcome == Outcome::Initiating);
        Some(self.dialect.sides[usize::from(!is_station)])
    }

    pub fn elements(&self) -> Option<Elements<'a>> {
        let mut reader = Reader::new(&self.bytes[..self.len?.min(self.bytes.len())]);
        reader.octets(3)?;
        reader.length()?;
        reader.sequence::<0>()?;
        Some(Elements { dialect: self.dialect, due: reader.number(2)?, reader })
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        let (due, at, mut reader) = (self.due.checked_sub(1)?, self.reader.at(), self.reader);
        let (id, contents) = reader.element()?;
        (self.reader, self.due) = (reader, due);
        let known = self.dialect.elements.iter().find(|known| known.0 == id).map(|known| (known.1, known.2));
        Some(Element { id, at, known, contents })
    }
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["initiating", "successful", "unsuccessful"][self as usize]
    }
}

impl Dialect {
    /// The UE ids of the base station and of the core, as far as the element holds them.
    pub fn ue_ids(&self, content: Content, reader: &mut Reader<'_>) -> Option<[Option<u64>; 2]> {
        let [station, core] = self.id_bytes;
        match content {
            Content::StationId => Some([Some(reader.wide_number(station)?), None]),
            Content::BothIds => match reader.bits(2)? {
                0 => {
                    reader.sequence::<1>()?;
                    let core = reader.wide_number(core)?;
                    Some([Some(reader.wide_number(station)?), Some(core)])
                }
                1 => Some([None, Some(reader.wide_number(core)?)]),
                _ => None,
            },
            Content::CoreId => Some([None, Some(reader.wide_number(core)?)]),
            _ => None,
        }
    }

    pub fn cause(&self, reader: &mut Reader<'_>) -> Option<Cause> {
        let place = if self.choices_have_marker { reader.in_root()?.bits(3)? } else { reader.bits(3)? } as usize;
        let (causes, group) = (self.causes.get(place)?, CAUSE_GROUPS[place]);
        let number = reader.enumerated(causes.root)?;
        let name = causes.names.split_ascii_whitespace().nth(number as usize);
        Some(Cause { group, number, name: name.map_or_else(|| format!("{group} cause {number}").into(), Cow::from) })
    }
}
