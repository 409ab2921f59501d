//! GTPv2-C (3GPP TS 29.274), which sets up the sessions and bearers of the packet core.

mod elements;
pub mod emit;
mod filters;
mod layers;
mod names;
mod senses;
mod summary;
mod syntax;

use super::FieldType::{Address, Number, Text};
use super::{FieldSpec, Protocol, Summary, read_from_layers};
use crate::base::layer::Layer;
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::Context;
use crate::protocol::mobile::gist_of;
use syntax::Message;

pub struct Gtpv2;

#[rustfmt::skip]
const FIELDS: &[FieldSpec] = &[
    FieldSpec::new("gtpv2.type", Number, "The message type."),
    FieldSpec::new("gtpv2.sequence", Number, "The number that pairs a response with its request."),
    FieldSpec::new("gtpv2.teid", Number, "The tunnel id of the header and of each F-TEID."),
    FieldSpec::new("gtpv2.tunnel", Text, "Each F-TEID as tunnel id and address: `7@192.0.2.1`."),
    FieldSpec::new("gtpv2.interface", Text, "The interface of each F-TEID, such as `S11 MME`."),
    FieldSpec::new("gtpv2.cause", Number, "Each cause, also that of a single bearer. 16 to 63 accept a request."),
    FieldSpec::new("gtpv2.imsi", Text, "The IMSI."),
    FieldSpec::new("gtpv2.msisdn", Text, "The subscriber's number."),
    FieldSpec::new("gtpv2.imei", Text, "The identity of the device."),
    FieldSpec::new("gtpv2.apn", Text, "The access point name."),
    FieldSpec::new("gtpv2.ue_address", Address, "The UE's IPv4 or IPv6 address."),
    FieldSpec::new("gtpv2.ue_prefix", Text, "The /64 prefix of the UE's IPv6 address."),
    FieldSpec::new("gtpv2.bearer", Number, "Each EPS bearer id."),
    FieldSpec::new("gtpv2.qci", Number, "The QoS class of each bearer."),
    FieldSpec::new("gtpv2.charging_id", Number, "The charging id of each bearer."),
    FieldSpec::new("gtpv2.media", Text, "Address and port of each end of each packet filter that names both."),
];

impl Protocol for Gtpv2 {
    fn name(&self) -> &'static str {
        "gtpv2"
    }

    fn title(&self) -> &'static str {
        "GTPv2-C"
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        Message::recognise(bytes, context).map(|message| summary::summarise(&message, context.flow, strings))
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        let Some(message) = Message::parse(bytes) else { return Vec::new() };
        let piggybacked = message.piggybacked().map(|second| layers::layer(&second).shifted(message.len));
        [layers::layer(&message)].into_iter().chain(piggybacked).collect()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        Message::parse(bytes).inspect(|&message| senses::mark(message, marks));
    }

    fn gist(&self, bytes: &[u8]) -> String {
        let (layers, mut parts) = (self.layers(bytes), Vec::new());
        read_from_layers(&layers, "gtpv2.cause", &mut |cause| parts.extend(cause.parse().map(names::cause)));
        for (field, prefix) in
            [("imsi", ""), ("apn", ""), ("ue_address", "UE "), ("bearer", "bearer "), ("qci", "QCI ")]
        {
            read_from_layers(&layers, &format!("gtpv2.{field}"), &mut |value| parts.push(format!("{prefix}{value}")));
        }
        // The MME has yet to give a new bearer its id.
        gist_of(parts.into_iter().filter(|part| part != "bearer 0"))
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        names::explain(label)
    }

    fn fields(&self) -> Vec<FieldSpec> {
        FIELDS.to_vec()
    }
}

#[cfg(test)]
mod tests;
