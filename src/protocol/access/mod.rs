//! What S1AP and NGAP share: both run between a base station and the core, in aligned PER, with the same outline.

mod layers;
mod nas;
mod pdu;
mod per;
mod senses;
mod summary;
mod tree;

pub use per::Reader;
pub use tree::Tree;

use super::FieldType::{Number, Text};
use super::mobile::gist_of;
use super::{FieldSpec, Protocol, Summary};
use crate::base::layer::Layer;
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::Context;
use pdu::Pdu;

/// All that sets one of the two protocols apart from the other.
pub struct Dialect {
    pub name: &'static str,
    pub title: &'static str,
    pub port: u16,
    pub payload_protocol: u32,
    /// What the base station and the core node are called.
    pub sides: [&'static str; 2],
    pub procedures: &'static [Procedure],
    /// The id, name and content of each element that is known.
    pub elements: &'static [(u16, &'static str, Content)],
    /// The most bytes in the UE id of the base station, and in that of the core.
    pub id_bytes: [u32; 2],
    /// S1AP marks a choice as extensible with a bit, where NGAP has a further branch.
    pub choices_have_marker: bool,
    /// What a bearer and its class are called in a gist.
    pub bearer_words: [&'static str; 2],
    /// For radio network, transport, NAS, protocol and other causes.
    pub causes: [Causes; 5],
    /// Causes that end a connection which has done its job.
    pub ordinary_causes: &'static [&'static str],
    pub fields: &'static [FieldSpec],
}

pub struct Procedure {
    pub code: u8,
    /// Of the opening message, the success and the failure, as far as it has them.
    pub labels: &'static [&'static str],
    pub opener: Opener,
    pub effect: Effect,
    pub help: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Opener {
    Station,
    Core,
    Either,
}

/// What a procedure does to the signalling connection of its UE.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    None,
    /// Starts it.
    Connects,
    /// Starts it, and decides whether it succeeds.
    HandsIn,
    /// Decides whether it succeeds.
    SetsUp,
    Releases,
    ReportsError,
}

#[derive(Clone, Copy)]
pub enum Content {
    /// Shown as bytes, with this help.
    Opaque(&'static str),
    StationId,
    CoreId,
    BothIds,
    /// The id that the core had for the UE before a path switch.
    FormerCoreId,
    Cause,
    Nas,
    NodeName,
    /// A list of bearers or sessions, and how to read one entry.
    List(fn(&mut Tree<'_>) -> Option<()>),
    /// The same for those that could not be set up, changed or removed.
    Failures(fn(&mut Tree<'_>) -> Option<()>),
}

pub struct Causes {
    /// How many values the first release had. The others are extensions.
    pub root: u32,
    /// Separated by white space.
    pub names: &'static str,
}

/// The fields of both protocols, which differ only in their prefix.
macro_rules! fields {
    ($name:literal) => {{
        use $crate::protocol::access::{number, text};
        &[
            number(concat!($name, ".procedure"), "The procedure code."),
            text(concat!($name, ".outcome"), "initiating, successful or unsuccessful."),
            text(concat!($name, ".sender"), "The kind of node that sends such a message, where only one kind does."),
            number(concat!($name, ".ran_ue_id"), "The base station's id for the UE."),
            number(concat!($name, ".core_ue_id"), "The core's id for the UE."),
            text(concat!($name, ".cause"), "Each cause, also that of a single bearer, such as `user-inactivity`."),
            number(concat!($name, ".bearer"), "Each E-RAB id or PDU session id."),
            number(concat!($name, ".qci"), "The QCI of each bearer, or the 5QI of each flow."),
            number(concat!($name, ".teid"), "Each user-plane tunnel id."),
            text(concat!($name, ".tunnel"), "Each user-plane tunnel as id and address: `7@192.0.2.1`."),
            text(concat!($name, ".nas"), "Each NAS message that is not ciphered, by name."),
            text(concat!($name, ".imsi"), "The IMSI, where a NAS message holds it in the clear."),
            text(concat!($name, ".node_name"), "The name that the sender gives itself."),
        ]
    }};
}
pub(super) use fields;

pub const fn text(name: &'static str, help: &'static str) -> FieldSpec {
    FieldSpec::new(name, Text, help)
}

pub const fn number(name: &'static str, help: &'static str) -> FieldSpec {
    FieldSpec::new(name, Number, help)
}

pub const fn procedure(
    code: u8,
    opener: Opener,
    effect: Effect,
    labels: &'static [&'static str],
    help: &'static str,
) -> Procedure {
    Procedure { code, labels, opener, effect, help }
}

pub const TRANSPORT_CAUSES: Causes = Causes { root: 2, names: "transport-resource-unavailable unspecified" };
pub const PROTOCOL_CAUSES: Causes = Causes {
    root: 7,
    names: "transfer-syntax-error abstract-syntax-error-reject abstract-syntax-error-ignore-and-notify
        message-not-compatible-with-receiver-state semantic-error abstract-syntax-error-falsely-constructed-message
        unspecified",
};

impl Protocol for Dialect {
    fn name(&self) -> &'static str {
        self.name
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        Pdu::recognise(self, bytes, context).map(|pdu| summary::summarise(&pdu, context, strings))
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        Pdu::parse(self, bytes).map(|pdu| layers::layer(&pdu)).into_iter().collect()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        Pdu::parse(self, bytes).inspect(|pdu| senses::mark(pdu, marks));
    }

    fn gist(&self, bytes: &[u8]) -> String {
        let [bearer, class] = self.bearer_words;
        let shown = [("nas", ""), ("imsi", ""), ("node_name", ""), ("bearer", bearer), ("qci", class), ("cause", "")];
        let mut parts = Vec::new();
        for layer in self.layers(bytes) {
            layer.visit(&mut |item| {
                let field = item.field.as_deref().and_then(|field| field.split_once('.')).map(|field| field.1);
                let prefix = shown.iter().find(|shown| Some(shown.0) == field).map(|shown| shown.1);
                parts.extend(prefix.map(|prefix| format!("{prefix}{}", item.value)));
            });
        }
        gist_of(parts)
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        self.procedures.iter().find(|procedure| procedure.labels.contains(&label)).map(|procedure| procedure.help)
    }

    fn fields(&self) -> Vec<FieldSpec> {
        self.fields.to_vec()
    }
}

#[cfg(test)]
mod tests;
