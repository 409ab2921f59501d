//! The header and the information elements, as borrowed views.

use std::net::IpAddr;
use std::ops::Range;

use super::names;
use crate::base::bytes::Bytes;
use crate::packet::{Context, Transport};
use crate::protocol::mobile::ip_address;

const PORT: u16 = 2123;

pub const IMSI: u8 = 1;
pub const CAUSE: u8 = 2;
pub const MSISDN: u8 = 76;
pub const F_TEID: u8 = 87;

#[derive(Clone, Copy)]
pub struct Message<'a> {
    /// To the end of the datagram.
    pub bytes: &'a [u8],
    pub kind: u8,
    /// Of the whole message, as the header declares it.
    pub len: usize,
    pub teid: Option<u32>,
    pub sequence: u32,
    pub header_len: usize,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub kind: u8,
    /// Tells elements of one kind apart within a message or group.
    pub instance: u8,
    pub data_at: usize,
    pub data: &'a [u8],
    /// The bytes that its length promises and its message or group lacks.
    pub missing: usize,
}

/// Stops where no header can be read, and then holds the rest.
pub struct Elements<'a> {
    pub rest: &'a [u8],
    pub at: usize,
}

/// What an F-TEID holds.
pub struct TunnelEnd {
    pub interface: u8,
    pub teid: u32,
    /// IPv4 and IPv6, each with its place in the element's data.
    pub addresses: [Option<(IpAddr, Range<usize>)>; 2],
}

impl<'a> Message<'a> {
    pub fn recognise(bytes: &'a [u8], context: &Context) -> Option<Message<'a>> {
        if bytes.first()? & 0xe3 != 0x40 || !matches!(context.transport, Transport::Udp | Transport::Unknown) {
            return None;
        }
        let message = Message::parse(bytes)?;
        let is_on_port = [context.flow.src.port, context.flow.dst.port].contains(&PORT);
        (is_on_port || message.is_flawless()).then_some(message)
    }

    pub fn parse(bytes: &'a [u8]) -> Option<Message<'a>> {
        let (teid, header_len) = if bytes.first()? & 0x08 != 0 { (Some(bytes.u32_at(4)?), 12) } else { (None, 8) };
        let sequence = bytes.u32_at(header_len - 4)? >> 8;
        Some(Message { bytes, kind: bytes[1], len: usize::from(bytes.u16_at(2)?) + 4, teid, sequence, header_len })
    }

    /// TURN channel data begins just as GTPv2 does, so on another port everything must fit.
    fn is_flawless(&self) -> bool {
        let mut elements = self.elements();
        (self.len == self.bytes.len() || self.piggybacked().is_some())
            && names::message(self.kind).is_some()
            && self.teid.is_some() == (self.kind > 3)
            && self.elements().next().is_some_and(|first| names::element(first.kind).is_some())
            && elements.all(|element| element.missing == 0 && element.kind != 0)
            && elements.rest.is_empty()
    }

    /// A second message in the same datagram.
    pub fn piggybacked(&self) -> Option<Message<'a>> {
        let rest = self.bytes.get(self.len..).filter(|_| self.bytes[0] & 0x10 != 0 && self.len >= self.header_len)?;
        Message::parse(rest).filter(|_| rest[0] >> 5 == 2)
    }

    pub fn end(&self) -> usize {
        self.len.clamp(self.header_len, self.bytes.len())
    }

    pub fn elements(&self) -> Elements<'a> {
        Elements { rest: &self.bytes[self.header_len..self.end()], at: self.header_len }
    }

    pub fn get(&self, kind: u8, instance: u8) -> Option<&'a [u8]> {
        let is_it = |element: &Element<'_>| (element.kind, element.instance, element.missing) == (kind, instance, 0);
        self.elements().find(is_it).map(|element| element.data)
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        let (&[kind, high, low, instance], rest) = self.rest.split_first_chunk()?;
        let len = usize::from(u16::from_be_bytes([high, low]));
        let (data, rest) = rest.split_at(len.min(rest.len()));
        let element = Element { kind, instance: instance & 15, data_at: self.at + 4, data, missing: len - data.len() };
        (self.rest, self.at) = (rest, element.data_at + data.len());
        Some(element)
    }
}

impl TunnelEnd {
    pub fn parse(data: &[u8]) -> Option<TunnelEnd> {
        let (flags, teid) = (data.u8_at(0)?, data.u32_at(1)?);
        let (mut addresses, mut at) = ([None, None], 5);
        for (slot, (flag, len)) in addresses.iter_mut().zip([(0x80, 4), (0x40, 16)]) {
            if flags & flag != 0 {
                *slot = Some((ip_address(data.get(at..at + len)?)?, at..at + len));
                at += len;
            }
        }
        Some(TunnelEnd { interface: flags & 0x3f, teid, addresses })
    }
}
