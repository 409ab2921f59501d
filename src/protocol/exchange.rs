//! How a message of a core or gateway protocol tells which record it belongs to, and what it means there.

use std::hash::Hash;
use std::num::NonZeroU64;

use super::Kind;
use crate::base::fingerprint;
use crate::base::strings::Symbol;

#[derive(Clone, Copy, Debug, Default)]
pub struct Exchange {
    /// The message joins the record that knows the first of these that any does, and teaches it the others.
    /// So a reply that holds a transaction id and a new context id makes the record known by that context.
    pub tokens: [Option<Token>; 3],
    /// The record's key for people. A later message's key replaces a provisional one.
    pub key: Symbol,
    pub key_is_provisional: bool,
    pub opening: Opening,
    /// Of the record, which takes the weightiest kind among its messages.
    pub kind: Kind,
    pub event: Event,
    /// The result code or cause that goes with the event.
    pub status: Option<u32>,
    /// The event in a few words, where the label does not say it all: `User busy`.
    pub verdict: Symbol,
    /// Nothing more is due after this message.
    pub closes: bool,
    pub caller: Symbol,
    pub called: Symbol,
    /// `called` holds further digits of the number so far.
    pub called_continues: bool,
}

/// Something that names a record within one protocol: a session id, a circuit, a transaction between two nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token(NonZeroU64);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Opening {
    /// A record that starts with this message is partial.
    #[default]
    Never,
    /// Starts a record unless one that is still open knows its tokens.
    IfUnknown,
    /// Starts a record in any case, as on a circuit that is used again.
    Always,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Event {
    #[default]
    None,
    /// The first of these two decides the outcome. Later ones answer later requests.
    Accepted,
    Refused,
    /// An ordinary end. Before an answer it means that the opener gave up, or that the other side refused.
    Released,
}

impl Token {
    pub fn of(value: impl Hash) -> Option<Token> {
        NonZeroU64::new(fingerprint(value) | 1).map(Token)
    }
}
