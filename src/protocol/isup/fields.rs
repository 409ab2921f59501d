//! The named fields. ISUP and BICC have the same ones, each under its own name.

use crate::protocol::FieldSpec;
use crate::protocol::FieldType::{Number, Text};

macro_rules! fields_of {
    ($protocol:literal) => {
        fields_of!($protocol:
            "cic" Number "The circuit identification code.",
            "type" Text "The message type, such as IAM or REL.",
            "called_number" Text "The called party number of one message, without later digits.",
            "called_number.nature" Number "The nature of the called number: 3 is national, 4 international.",
            "calling_number" Text "The calling party number.",
            "calling_number.nature" Number "The nature of the calling number: 3 is national, 4 international.",
            "presentation" Number "Whether the calling number may be shown: 0 is allowed, 1 restricted.",
            "subsequent_number" Text "The digits that a SAM adds.",
            "redirecting_number" Text "The number that last diverted the call.",
            "original_called_number" Text "The number that was first called, before any diversion.",
            "redirection_number" Text "The number that the call is diverted to.",
            "connected_number" Text "The number that answered.",
            "generic_number" Text "Each further number, such as one that the caller supplied.",
            "location_number" Text "The number of the area that the caller is in.",
            "charge_number" Text "The number to be charged, in ANSI networks.",
            "category" Number "The calling party's category: 10 is an ordinary subscriber.",
            "event" Number "What a CPG reports: 1 is alerting.",
            "cause" Number "The Q.850 cause of a release.",
            "cause.location" Number "Where the cause arose: 0 is the user."
        )
    };
    ($protocol:literal: $($name:literal $kind:ident $help:literal),*) => {
        &[$(FieldSpec::new(concat!($protocol, ".", $name), $kind, $help)),*]
    };
}

pub const ISUP: &[FieldSpec] = fields_of!("isup");
pub const BICC: &[FieldSpec] = fields_of!("bicc");

pub const MEDIA: [FieldSpec; 2] = [
    FieldSpec::new("bicc.media", Text, "Address and port of each media description that is tunnelled."),
    FieldSpec::new("bicc.codec", Text, "Each codec of a tunnelled description."),
];
