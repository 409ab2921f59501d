//! What the user wrote about calls and messages.

use std::collections::BTreeMap;

use super::{Model, Renumbering};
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

    /// Returns the text of those whose messages have gone.
    pub fn renumber(&mut self, renumbering: Renumbering<'_>) -> Vec<String> {
        let mut lost = Vec::new();
        for (noted, text) in std::mem::take(&mut self.0) {
            let moved = match noted {
                Noted::Message(id) => renumbering.message(id).map(Noted::Message),
                Noted::Call(id) => {
                    let messages = renumbering.old.messages_of(&[renumbering.old.call_of(id)]);
                    [id].into_iter().chain(messages).find_map(|id| renumbering.message(id)).map(Noted::Call)
                }
            };
            match moved.filter(|noted| !self.0.contains_key(noted)) {
                Some(noted) => _ = self.0.insert(noted, text),
                None => lost.push(text),
            }
        }
        lost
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
