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
    /// How each of the tokens is used.
    pub uses: [TokenUse; 3],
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
    /// If this request finds no record to join, it and its answer are a record of their own.
    pub can_stand_alone: bool,
    /// Nothing more is due if this message decides the outcome.
    pub closes_if_decisive: bool,
    /// It is a keep-alive if the request with the same first token was one.
    pub follows_request: bool,
    pub sending: Sending,
    pub claim: Claim,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TokenUse {
    #[default]
    FindAndTeach,
    /// As for a request's transaction id, which an earlier record may have used too.
    Teach,
    Find,
    /// Finds no record that has closed.
    WhileOpen,
    /// Holds only between two nodes: those of the message, and those of its record.
    /// They differ where a node has several addresses.
    BetweenNodes,
}

/// Whether equal bytes are the same message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sending {
    /// They are: each message has an id of its own, and its sender may repeat it.
    #[default]
    UntilAnswered,
    /// Only the layer below repeats, and then under the same sequence number.
    Once { sequence: Option<u32> },
}

/// How sure it is that the message is of the protocol that summarised it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Claim {
    /// Every message of the protocol shows it.
    #[default]
    Evident,
    /// This one settles it for the rest of its dialogue.
    Stated,
    /// An earlier message of the dialogue knows better. If there is none, the guess holds for later ones.
    Guessed,
    /// Only an earlier message of the dialogue can tell.
    Unknown,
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
