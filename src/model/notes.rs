//! What the user wrote about calls and messages.

use std::collections::BTreeMap;

use super::Model;
use crate::index::MessageId;
use crate::record::CallId;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes(BTreeMap<Noted, String>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Noted {
    /// By one of its messages, so that the note follows when calls are joined or parted.
    Call(MessageId),
    Message(MessageId),
}

impl Notes {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Noted, &str)> {
        self.0.iter().map(|(noted, text)| (*noted, text.as_str()))
    }

    pub fn get(&self, noted: Noted) -> Option<&str> {
        self.0.get(&noted).map(String::as_str)
    }

    /// Empty text removes the note.
    pub fn set(&mut self, noted: Noted, text: &str) {
        match text.trim() {
            "" => self.0.remove(&noted),
            text => self.0.insert(noted, text.to_owned()),
        };
    }

    /// A call has several if it was joined from calls that each had one.
    pub fn on_call(&self, model: &Model, call: CallId) -> impl Iterator<Item = (Noted, &str)> {
        self.iter().filter(move |(noted, _)| matches!(noted, Noted::Call(message) if model.call_of(*message) == call))
    }

    /// Where the call's note is, or where a new one goes.
    pub fn place_for(&self, model: &Model, call: CallId) -> Option<Noted> {
        let first = || model.record(model.call(call).first_leg).messages.first().copied().map(Noted::Call);
        self.on_call(model, call).next().map(|(noted, _)| noted).or_else(first)
    }
}
