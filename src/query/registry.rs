//! One registry of fields. Filters, table columns and the reference page all come from it.

use std::io;
use std::sync::LazyLock;

use super::Level;
use super::column::Values;
use super::{fields, media};
use crate::findings::{Fault, Severity};
use crate::index::MessageId;
use crate::media::Stream;
use crate::protocol::{FieldSpec, FieldType, ProtocolId};
use crate::record::{CallId, Course, Record};

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub kind: FieldType,
    pub help: &'static str,
    pub(super) source: Source,
}

/// How a field's values are read.
#[derive(Clone, Copy)]
pub enum Source {
    /// Records and calls both have it.
    Course(fn(&Course, &mut Values<'_>)),
    /// The records of one protocol have it.
    CourseOf(ProtocolId, fn(&Course, &mut Values<'_>)),
    Call(fn(CallId, &mut Values<'_>)),
    /// One value for each finding of a call.
    Findings(fn((Fault, Severity)) -> &'static str),
    Record(fn(&Record, &mut Values<'_>)),
    Message(fn(MessageId, &mut Values<'_>)),
    Stream(fn(&Stream, &mut Values<'_>)),
    /// Calls and streams both have it.
    Media(fn(CallId, &mut Values<'_>) -> io::Result<()>, fn(&Stream, &mut Values<'_>)),
    /// From the bytes of the messages of one protocol.
    Content(ProtocolId),
    /// From the headers of each message's frame.
    Headers,
}

static FIELDS: LazyLock<Vec<Field>> = LazyLock::new(|| {
    let of_protocols =
        ProtocolId::all().flat_map(|id| id.fields().into_iter().map(move |spec| (spec, Source::Content(id))));
    let of_headers = fields::OF_HEADERS.iter().map(|&spec| (spec, Source::Headers));
    let all = fields::OF_MODEL.iter().chain(media::FIELDS).copied().chain(of_protocols).chain(of_headers);
    all.map(|(FieldSpec { name, kind, help }, source)| Field { name: name.to_owned(), kind, help, source })
        .chain(ProtocolId::all().filter(|id| id.has_numbers()).flat_map(numbers_of))
        .collect()
});

/// `isup.caller`, `isup.called`, `isup.talk` and their like.
fn numbers_of(protocol: ProtocolId) -> impl Iterator<Item = Field> {
    fields::OF_MODEL.iter().filter_map(move |&(FieldSpec { name, kind, help }, source)| match source {
        Source::Course(read) if ["caller", "called", "talk"].contains(&name) => {
            let name = format!("{}.{name}", protocol.name());
            Some(Field { name, kind, help, source: Source::CourseOf(protocol, read) })
        }
        _ => None,
    })
}

pub fn all_fields() -> &'static [Field] {
    &FIELDS
}

/// The fields that a half-typed name could become, the likeliest first.
pub fn completions(typed: &str) -> Vec<&'static Field> {
    let typed = typed.to_lowercase();
    let mut found: Vec<_> = FIELDS.iter().filter(|field| field.name.contains(&typed) && field.name != typed).collect();
    found.sort_by_key(|field| !field.name.starts_with(&typed));
    found
}

impl Field {
    pub fn named(name: &str) -> Option<Field> {
        let name = name.to_lowercase();
        let in_family = |field: &&Field| {
            field.name.strip_suffix('*').is_some_and(|stem| name.len() > stem.len() && name.starts_with(stem))
        };
        let found = FIELDS.iter().find(|field| field.name == name).or_else(|| FIELDS.iter().find(in_family))?;
        Some(Field { name, ..found.clone() })
    }

    /// The field whose name is most like a mistyped one.
    pub fn nearest(name: &str) -> Option<&'static Field> {
        let name = name.to_lowercase();
        let likeness = |field: &Field| {
            let last_part = field.name.rsplit('.').next().unwrap_or_default();
            strsim::normalized_damerau_levenshtein(&name, &field.name)
                .max(0.9 * strsim::normalized_damerau_levenshtein(&name, last_part))
        };
        FIELDS.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|field| likeness(field) > 0.5)
    }

    /// What has the field's values, when rows of `subject` are asked for them.
    pub fn level(&self, subject: Level) -> Level {
        match self.source {
            Source::Course(_) if subject == Level::Record => Level::Record,
            Source::Media(..) if subject == Level::Stream => Level::Stream,
            Source::Stream(_) => Level::Stream,
            Source::Course(_) | Source::Call(_) | Source::Findings(_) | Source::Media(..) => Level::Call,
            Source::Record(_) | Source::CourseOf(..) => Level::Record,
            Source::Message(_) | Source::Content(_) | Source::Headers => Level::Message,
        }
    }
}
