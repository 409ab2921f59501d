//! The header and the AVPs, as borrowed views.

use std::ops::Range;

use super::dictionary::{self, Definition, Format};
use crate::base::bytes::Bytes;

pub const HEADER_LEN: usize = 20;
/// Real messages nest five or six deep.
pub const MAX_DEPTH: usize = 16;
pub const VENDOR_3GPP: u32 = 10415;

#[derive(Clone, Copy)]
pub struct Message<'a> {
    pub bytes: &'a [u8],
    /// As the header declares it.
    pub len: usize,
    pub flags: u8,
    pub command: u32,
    pub application: u32,
    pub hop_by_hop: u32,
    pub end_to_end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AvpId {
    pub vendor: u32,
    pub code: u32,
}

#[derive(Clone, Copy)]
pub struct Avp<'a> {
    pub id: AvpId,
    pub flags: u8,
    /// Where its header and its data start in the message.
    pub at: usize,
    pub data_at: usize,
    pub data: &'a [u8],
    /// The bytes that its length promises and its message or group lacks.
    pub missing: usize,
}

/// Stops at the first AVP whose header cannot be read, and then holds the rest.
pub struct Avps<'a> {
    pub rest: &'a [u8],
    pub at: usize,
}

pub const fn ietf(code: u32) -> AvpId {
    AvpId { vendor: 0, code }
}

pub const fn tgpp(code: u32) -> AvpId {
    AvpId { vendor: VENDOR_3GPP, code }
}

pub const USER_NAME: AvpId = ietf(1);
pub const SESSION_ID: AvpId = ietf(263);
pub const ORIGIN_HOST: AvpId = ietf(264);
pub const VENDOR_ID: AvpId = ietf(266);
pub const RESULT_CODE: AvpId = ietf(268);
pub const FAILED_AVP: AvpId = ietf(279);
pub const EXPERIMENTAL_RESULT: AvpId = ietf(297);
pub const EXPERIMENTAL_RESULT_CODE: AvpId = ietf(298);
pub const CC_REQUEST_TYPE: AvpId = ietf(416);
pub const SUBSCRIPTION_ID: AvpId = ietf(443);
pub const SUBSCRIPTION_ID_DATA: AvpId = ietf(444);
pub const SUBSCRIPTION_ID_TYPE: AvpId = ietf(450);
pub const ACCOUNTING_RECORD_TYPE: AvpId = ietf(480);
pub const RX_REQUEST_TYPE: AvpId = tgpp(533);
pub const PUBLIC_IDENTITY: AvpId = tgpp(601);
pub const SERVER_NAME: AvpId = tgpp(602);
pub const USER_IDENTITY: AvpId = tgpp(700);
pub const MSISDN: AvpId = tgpp(701);
pub const CALLING_PARTY_ADDRESS: AvpId = tgpp(831);
pub const CALLED_PARTY_ADDRESS: AvpId = tgpp(832);
pub const SERVICE_INFORMATION: AvpId = tgpp(873);
pub const IMS_INFORMATION: AvpId = tgpp(876);
pub const QCI: AvpId = tgpp(1028);

impl<'a> Message<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Message<'a>> {
        Some(Message {
            bytes,
            len: bytes.u24_at(1)? as usize,
            flags: bytes.u8_at(4)?,
            command: bytes.u24_at(5)?,
            application: bytes.u32_at(8)?,
            hop_by_hop: bytes.u32_at(12)?,
            end_to_end: bytes.u32_at(16)?,
        })
    }

    pub fn is_request(&self) -> bool {
        self.flags & 0x80 != 0
    }

    pub fn is_protocol_error(&self) -> bool {
        self.flags & 0x20 != 0
    }

    pub fn avps(&self) -> Avps<'a> {
        Avps { rest: &self.bytes[HEADER_LEN..self.len.clamp(HEADER_LEN, self.bytes.len())], at: HEADER_LEN }
    }

    /// Visits the AVPs at every depth, each with the group that holds it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Avp<'a>, Option<&Avp<'a>>)) {
        walk(self.avps(), None, 0, visit);
    }
}

fn walk<'a>(avps: Avps<'a>, group: Option<&Avp<'a>>, depth: usize, visit: &mut dyn FnMut(&Avp<'a>, Option<&Avp<'a>>)) {
    for avp in avps {
        visit(&avp, group);
        // What Failed-AVP quotes is no statement of this message.
        if depth < MAX_DEPTH && avp.id != FAILED_AVP && avp.is_grouped() {
            walk(avp.members(), Some(&avp), depth + 1, visit);
        }
    }
}

impl<'a> Avps<'a> {
    /// The first of this kind, if it is whole.
    pub fn get(mut self, id: AvpId) -> Option<Avp<'a>> {
        self.find(|avp| avp.id == id && avp.missing == 0)
    }
}

impl<'a> Iterator for Avps<'a> {
    type Item = Avp<'a>;

    fn next(&mut self) -> Option<Avp<'a>> {
        let (code, flags, len) = (self.rest.u32_at(0)?, self.rest.u8_at(4)?, self.rest.u24_at(5)? as usize);
        let (vendor, header_len) = if flags & 0x80 != 0 { (self.rest.u32_at(8)?, 12) } else { (0, 8) };
        let data = self.rest.get(header_len..len.min(self.rest.len()))?;
        let missing = len.saturating_sub(self.rest.len());
        let avp = Avp { id: AvpId { vendor, code }, flags, at: self.at, data_at: self.at + header_len, data, missing };
        let step = len.next_multiple_of(4).min(self.rest.len());
        (self.rest, self.at) = (&self.rest[step..], self.at + step);
        Some(avp)
    }
}

impl<'a> Avp<'a> {
    pub fn definition(&self) -> Option<&'static Definition> {
        dictionary::current().get(self.id)
    }

    pub fn is_grouped(&self) -> bool {
        self.definition().is_some_and(|definition| definition.format == Format::Grouped)
    }

    pub fn members(&self) -> Avps<'a> {
        Avps { rest: self.data, at: self.data_at }
    }

    pub fn number(&self) -> Option<u32> {
        self.data.try_into().ok().map(u32::from_be_bytes)
    }

    /// Without the padding.
    pub fn range(&self) -> Range<usize> {
        self.at..self.data_at + self.data.len()
    }
}
