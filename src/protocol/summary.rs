//! What the index keeps of a message.

use super::{Exchange, sip};
use crate::base::strings::Symbol;

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub label: Symbol,
    pub tone: Tone,
    pub role: Role,
    /// The same in a request and its responses, and different from others between the same two nodes.
    pub transaction: u32,
    /// The same in the copies of a message on successive hops.
    pub across_hops: u32,
    /// Only shows that the peer is there.
    pub keep_alive: bool,
    pub detail: Detail,
}

/// What it takes to thread the message into a record.
#[derive(Clone, Copy, Debug)]
pub enum Detail {
    Sip(sip::Facts),
    Exchange(Exchange),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Progress,
    Success,
    /// A refusal that is part of normal working: a challenge, a redirection, a cancelled request.
    Detour,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Request,
    Response,
}

/// What a conversation is for. When one call holds several kinds, the first in this list names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Call,
    Registration,
    Subscription,
    Message,
    Options,
    #[default]
    Other,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Call => "call",
            Kind::Registration => "registration",
            Kind::Subscription => "subscription",
            Kind::Message => "message",
            Kind::Options => "options",
            Kind::Other => "other",
        }
    }
}

impl Summary {
    pub fn sip(&self) -> Option<&sip::Facts> {
        match &self.detail {
            Detail::Sip(facts) => Some(facts),
            Detail::Exchange(_) => None,
        }
    }
}
