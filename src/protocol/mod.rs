//! One module for each protocol: summary, named fields and layer tree. Knows no other packet.

mod access;
mod ber;
pub mod diameter;
mod exchange;
mod field;
mod gateway;
pub mod gtpv2;
pub mod isup;
pub mod megaco;
mod mgcp;
mod mobile;
mod ngap;
pub mod q850;
pub mod rtcp;
pub mod rtp;
pub mod s1ap;
pub mod sdp;
pub mod sip;
mod summary;
pub mod tcap;
pub mod udptl;

pub use exchange::{Claim, Event, Exchange, Opening, Sending, Token, TokenUse};
pub use field::{FieldSpec, FieldType, read_from_layers};
pub use summary::{Detail, Kind, Role, Summary, Tone};

use std::ops::Range;

use crate::base::layer::{Layer, Problem};
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::{Boundary, Context, Start};

/// Every protocol, in the order in which they are asked whether a payload is theirs.
static PROTOCOLS: &[&dyn Protocol] = &[
    &sip::Sip,
    &diameter::Diameter,
    &gtpv2::Gtpv2,
    &s1ap::S1AP,
    &ngap::NGAP,
    &isup::ISUP,
    &isup::BICC,
    &tcap::CAP,
    &tcap::MAP,
    &tcap::OTHER,
    &megaco::Megaco,
    &mgcp::Mgcp,
];

/// No method may panic, whatever the bytes.
pub trait Protocol: Sync {
    /// The lower-case name that scripts see.
    fn name(&self) -> &'static str;

    /// The name that people know.
    fn title(&self) -> &'static str;

    /// Whether it is asked about the payloads of SS7, or about all others.
    fn is_carried(&self, by_ss7: bool) -> bool {
        !by_ss7
    }

    /// What the index keeps of a message, or `None` if the payload is not of this protocol.
    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary>;

    /// The messages of a payload that `summarise` accepted, if it holds more than one.
    fn split(&self, _bytes: &[u8], _context: &Context, _strings: &mut Interner) -> Vec<(Range<usize>, Summary)> {
        Vec::new()
    }

    /// Summarises a message that does not show its protocol, but continues a dialogue of this one.
    fn adopt(&self, _bytes: &[u8], _context: &Context, _strings: &mut Interner) -> Option<Summary> {
        None
    }

    /// What lies at the start of a byte stream, where a message is due.
    fn boundary(&self, _bytes: &[u8]) -> Boundary {
        Boundary::Foreign
    }

    /// Where the first message starts in bytes from the middle of a stream.
    fn find_start(&self, _bytes: &[u8]) -> Option<Start> {
        None
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer>;

    fn problems(&self, bytes: &[u8]) -> Vec<Problem> {
        self.layers(bytes).into_iter().flat_map(|layer| layer.problems).collect()
    }

    /// Says what each part of a payload gives away, for the anonymiser, which zeroes all the rest.
    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>);

    /// What matters most beyond the label, for the second line of an arrow.
    fn gist(&self, bytes: &[u8]) -> String;

    /// What the label means, in a sentence.
    fn explain(&self, label: &str) -> Option<&'static str>;

    /// Whether people read these bytes as they are.
    fn is_text(&self, _bytes: &[u8]) -> bool {
        false
    }

    /// Whether the message is worth reading again for its [`Protocol::descriptions`].
    fn may_describe_media(&self, _summary: &Summary) -> bool {
        false
    }

    /// The session descriptions that the message carries.
    fn descriptions(&self, _bytes: &[u8]) -> Vec<sdp::Session> {
        Vec::new()
    }

    fn fields(&self) -> Vec<FieldSpec>;

    /// Whether its records offer `caller`, `called` and `talk` under the protocol's name.
    fn has_numbers(&self) -> bool {
        false
    }

    /// Whether its messages can enclose those of another protocol, whose fields `read_field` then reads too.
    fn encloses(&self, _protocol: &str) -> bool {
        false
    }

    /// Reports each value that the message has for the field `name`.
    fn read_field(&self, name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
        read_from_layers(&self.layers(bytes), name, found);
    }

    /// For a field that is the first word of the label of all messages in one role, that role.
    /// A filter on it then need not read the capture again.
    fn role_labelled_by(&self, _field: &str) -> Option<Role> {
        None
    }

    /// As `read_field` for several fields, each value with the place of its field among `names`.
    fn read_fields(&self, names: &[&str], bytes: &[u8], found: &mut dyn FnMut(usize, &str)) {
        for (at, name) in names.iter().enumerate() {
            self.read_field(name, bytes, &mut |value| found(at, value));
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProtocolId(u8);

impl ProtocolId {
    pub fn named(name: &str) -> Option<ProtocolId> {
        ProtocolId::all().find(|protocol| protocol.name().eq_ignore_ascii_case(name))
    }

    pub fn all() -> impl Iterator<Item = ProtocolId> {
        (0..PROTOCOLS.len() as u8).map(ProtocolId)
    }
}

impl std::ops::Deref for ProtocolId {
    type Target = dyn Protocol;

    fn deref(&self) -> &Self::Target {
        PROTOCOLS[usize::from(self.0)]
    }
}

/// Asks each protocol what lies at the start of a byte stream.
pub fn boundary(bytes: &[u8]) -> Boundary {
    let mut verdicts = PROTOCOLS.iter().map(|protocol| protocol.boundary(bytes));
    verdicts.find(|&verdict| verdict != Boundary::Foreign).unwrap_or(Boundary::Foreign)
}

pub fn find_start(bytes: &[u8]) -> Option<Start> {
    PROTOCOLS.iter().filter_map(|protocol| protocol.find_start(bytes)).min()
}
