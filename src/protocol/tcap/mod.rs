//! TCAP (Q.773), and the two applications of it that take part in calls: CAP (TS 29.078) and MAP (TS 29.002).

mod cap;
pub mod emit;
mod facts;
mod layer;
mod map;
mod schema;
mod senses;
mod syntax;

use super::gateway::join;
use super::{Claim, FieldSpec, FieldType, Protocol, Summary};
use crate::base::layer::Layer;
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::packet::{Context, Routing};
use schema::Operation;
use syntax::{Component, ComponentKind, Message, Stage};

pub static CAP: Application = Application {
    name: "cap",
    title: "CAP",
    operations: cap::OPERATIONS,
    error_name: cap::error_name,
    fields: cap::FIELDS,
};
pub static MAP: Application = Application {
    name: "map",
    title: "MAP",
    operations: map::OPERATIONS,
    error_name: map::error_name,
    fields: map::FIELDS,
};
/// Any other application, and dialogues that do not show theirs.
pub static OTHER: Application =
    Application { name: "tcap", title: "TCAP", operations: &[], error_name: |_| None, fields: OTHER_FIELDS };

const OTHER_FIELDS: &[FieldSpec] = fields!("tcap":);

pub struct Application {
    name: &'static str,
    title: &'static str,
    operations: &'static [Operation],
    error_name: fn(u32) -> Option<&'static str>,
    fields: &'static [FieldSpec],
}

/// The fields that every application has, then its own.
macro_rules! fields {
    ($protocol:literal: $($name:literal $kind:ident $help:literal),* $(,)?) => {
        fields!(@all $protocol:
            "transaction" Text "Each transaction id, in hexadecimal.",
            "context" Text "The application context, as an object identifier.",
            "operation" Text "The name of each operation that is invoked or answered.",
            "error" Number "The code of each error that is returned."
            $(, $name $kind $help)*)
    };
    (@all $protocol:literal: $($name:literal $kind:ident $help:literal),*) => {
        &[$(FieldSpec::new(concat!($protocol, ".", $name), FieldType::$kind, $help)),*]
    };
}
use fields;

impl Protocol for Application {
    fn name(&self) -> &'static str {
        self.name
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn is_carried(&self, by_ss7: bool) -> bool {
        by_ss7
    }

    fn summarise(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        let routing = context.routing.filter(|routing| routing.service == Routing::SCCP)?;
        let message = Message::parse(bytes)?;
        let (application, claim) = recognise(&message, routing.subsystems);
        (application.name == self.name).then(|| facts::summarise(self, &message, claim, context, strings))
    }

    fn adopt(&self, bytes: &[u8], context: &Context, strings: &mut Interner) -> Option<Summary> {
        Some(facts::summarise(self, &Message::parse(bytes)?, Claim::Stated, context, strings))
    }

    fn layers(&self, bytes: &[u8]) -> Vec<Layer> {
        Message::parse(bytes).map(|message| layer::layers(self, &message)).unwrap_or_default()
    }

    fn mark(&self, bytes: &[u8], marks: &mut Marks<'_>) {
        Message::parse(bytes).inspect(|message| senses::mark(self, message, marks));
    }

    fn gist(&self, bytes: &[u8]) -> String {
        let mut facts: Vec<String> = Vec::new();
        for layer in self.layers(bytes) {
            layer.visit(&mut |item| {
                let lead = match item.field.as_deref().and_then(|field| field.split_once('.')).map(|parts| parts.1) {
                    Some("calling_number") => "from ",
                    Some("called_number" | "destination" | "forwarded_to") => "to ",
                    Some("roaming_number") => "roaming number ",
                    Some("service_key") => "service ",
                    Some("imsi") => "IMSI ",
                    Some("msisdn" | "event" | "cause" | "error") => "",
                    _ => return,
                };
                if facts.len() < 5 {
                    facts.push(format!("{lead}{}", item.value));
                }
            });
        }
        join(facts)
    }

    fn explain(&self, label: &str) -> Option<&'static str> {
        let first = label.split(' ').next()?;
        let operation = self.operations.iter().find(|operation| operation.label == first);
        operation.map(|operation| operation.help).or_else(|| match first {
            "Error" => Some("The operation failed."),
            "Reject" => Some("A component could not be understood."),
            "Result" => Some("The operation succeeded."),
            _ => Stage::ALL.into_iter().find(|stage| stage.name() == first).map(Stage::help),
        })
    }

    fn fields(&self) -> Vec<FieldSpec> {
        self.fields.to_vec()
    }

    fn has_numbers(&self) -> bool {
        !self.operations.is_empty()
    }
}

impl Application {
    fn operation(&self, component: &Component<'_>) -> Option<&'static Operation> {
        let code =
            component.code().filter(|_| matches!(component.kind, ComponentKind::Invoke | ComponentKind::Result))?;
        self.operations.iter().find(|operation| u32::from(operation.code) == code)
    }
}

/// By the application context, failing that by the operations, and last by the subsystems, which networks choose freely.
fn recognise(message: &Message<'_>, subsystems: [u8; 2]) -> (&'static Application, Claim) {
    if let Some(context) = message.context() {
        let application = match context.content {
            [4, 0, 0, 1, 0, 50..=52, _] | [4, 0, 0, 1, 20..=23, 3, _] => &CAP,
            [4, 0, 0, 1, 0, _, _] => &MAP,
            _ => &OTHER,
        };
        return (application, Claim::Stated);
    }
    let (application, claim) = if message.components().any(|one| cap::is_telling(&one)) || subsystems.contains(&146) {
        (&CAP, Claim::Guessed)
    } else if subsystems.iter().all(|number| matches!(number, 0 | 6..=10 | 145 | 147..=150)) && subsystems != [0; 2] {
        (&MAP, Claim::Guessed)
    } else {
        (&OTHER, Claim::Unknown)
    };
    // What an earlier dialogue with the same id was says nothing about a new one.
    (application, if message.stage == Stage::Begin { Claim::Stated } else { claim })
}

#[cfg(test)]
mod tests;
