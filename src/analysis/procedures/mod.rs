//! Recognises the procedures of the IMS traffic model in calls. One call can hold several: set-up, re-INVITE, release.

mod catalogue;
mod registration;
mod session;
mod setup;

pub use catalogue::Procedure;

use super::Cast;
use crate::base::time::Timestamp;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::Kind;
use crate::protocol::sip::{Facts, Method};
use crate::record::{CallId, NodeId, Sampler};

/// Those of every call in a capture.
pub struct Procedures {
    /// By call, and then by time.
    all: Vec<Occurrence>,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub procedure: Procedure,
    pub call: CallId,
    /// The call's messages from then until the next occurrence belong to this one.
    pub start: Timestamp,
    /// It is the NOTIFY of a de-registration that is already counted on Cx.
    pub is_sequel: bool,
}

/// A SIP message that is no repeat.
#[derive(Clone, Copy)]
struct Step<'a> {
    id: MessageId,
    time: Timestamp,
    src: NodeId,
    dst: NodeId,
    facts: &'a Facts,
}

/// Reads the few messages whose summary does not tell enough.
struct Reader<'a> {
    model: &'a Model,
    sampler: Sampler<'a>,
}

impl Procedures {
    /// Takes one pass over the messages.
    pub fn of(cast: &Cast) -> Procedures {
        let model = cast.model();
        let mut reader = Reader { model, sampler: Sampler::new(&model.index) };
        let removals = registration::Removals::on_cx(&mut reader);
        let mut all: Vec<Occurrence> = removals.occurrences(model).collect();
        for call in (0..model.calls.len()).map(CallId::at) {
            let steps = steps_of(model, call);
            let found = match model.call(call).course.kind {
                Kind::Call => session::recognise(cast, call, &steps, &mut reader),
                Kind::Registration => registration::recognise(&steps),
                _ => Vec::new(),
            };
            all.extend(found.into_iter().map(|(start, procedure)| Occurrence {
                procedure,
                call,
                start,
                is_sequel: false,
            }));
            all.extend(removals.notices(call, &steps, &mut reader));
        }
        all.sort_by_key(|occurrence| (occurrence.call, occurrence.start));
        Procedures { all }
    }

    /// In time order. Calls that follow none of the 20, such as a text message, have none.
    pub fn in_call(&self, call: CallId) -> &[Occurrence] {
        let rest = &self.all[self.all.partition_point(|occurrence| occurrence.call < call)..];
        &rest[..rest.partition_point(|occurrence| occurrence.call == call)]
    }

    /// The one that says most about a call: the last that is more than a plain set-up or release.
    pub fn of_call(&self, call: CallId) -> Option<Procedure> {
        let all = || self.in_call(call).iter().map(|occurrence| occurrence.procedure);
        all().rfind(|procedure| !matches!(procedure, Procedure::BasicSetup | Procedure::ReleaseByUser)).or(all().next())
    }
}

fn steps_of(model: &Model, call: CallId) -> Vec<Step<'_>> {
    let step = |id| {
        let (message, (src, dst)) = (model.message(id), model.ends(id));
        let facts = message.summary.sip().filter(|_| model.placement(id).repeat.is_none())?;
        Some(Step { id, time: message.time, src, dst, facts })
    };
    model.messages_of(&[call]).into_iter().filter_map(step).collect()
}

impl Step<'_> {
    fn asks(&self, method: Method) -> bool {
        self.facts.method == method && self.facts.status.is_none()
    }

    /// The status, if it is a response to `method`.
    fn answers(&self, method: Method) -> Option<u16> {
        self.facts.status.filter(|_| self.facts.method == method)
    }
}

impl Reader<'_> {
    /// In lower case. A message that can no longer be read has no values.
    fn values(&mut self, id: MessageId, field: &str) -> Vec<String> {
        let values = self.sampler.read(self.model.message(id)).map(|sample| sample.values(field));
        values.into_iter().flatten().map(|value| value.to_lowercase()).collect()
    }

    fn mentions(&mut self, id: MessageId, field: &str, words: &[&str]) -> bool {
        self.values(id, field).iter().any(|value| words.iter().any(|word| value.contains(word)))
    }
}

fn is_challenge(status: u16) -> bool {
    matches!(status, 401 | 407)
}

#[cfg(test)]
mod tests;
