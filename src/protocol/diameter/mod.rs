//! Diameter (RFC 6733), with the 3GPP applications of the IMS and the packet core.

mod commands;
mod dictionary;
pub mod emit;
mod fields;
mod framing;
mod gist;
mod layers;
mod senses;
mod summary;
mod syntax;
mod value;

#[cfg(any(test, feature = "fuzzing"))]
pub use dictionary::Dictionary;
pub use dictionary::use_dictionaries;

use super::{FieldSpec, Protocol, Summary};
use crate::base::layer::{Layer, Problem};
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::{Boundary, Context, Start};
use syntax::Message;

pub struct Diameter;

impl Protocol for Diameter {
    fn name(&self) -> &'static str {
        "diameter"
    }

    fn title(&self) -> &'static str {
        "Diameter"
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        framing::recognise(bytes, context).map(|message| summary::summarise(&message, context.flow, strings))
    }

    fn boundary(&self, bytes: &[u8]) -> Boundary {
        framing::boundary(bytes)
    }

    fn find_start(&self, bytes: &[u8]) -> Option<Start> {
        framing::find_start(bytes)
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        Message::parse(bytes).map(|message| layers::layer(&message)).into_iter().collect()
    }

    fn problems(&self, bytes: &[u8]) -> Vec<Problem> {
        Message::parse(bytes).map(|message| layers::problems(&message)).unwrap_or_default()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        Message::parse(bytes).inspect(|message| senses::mark(message, marks));
    }

    fn gist(&self, bytes: &[u8]) -> String {
        Message::parse(bytes).map(|message| gist::gist(&message)).unwrap_or_default()
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        commands::explain(label)
    }

    fn fields(&self) -> Vec<FieldSpec> {
        fields::specs()
    }

    fn read_field(&self, name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
        if let Some(message) = Message::parse(bytes) {
            fields::read(name, &message, found);
        }
    }
}

#[cfg(test)]
mod tests;
