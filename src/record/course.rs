//! How a record or a call went.

use crate::base::strings::Symbol;
use crate::base::time::{Span, Timestamp};
use crate::protocol::Kind;

#[derive(Clone, Copy, Debug, Default)]
pub struct Course {
    pub kind: Kind,
    pub start: Timestamp,
    pub end: Timestamp,
    pub caller: Symbol,
    pub caller_is_anonymous: bool,
    pub called: Symbol,
    /// Display names.
    pub caller_name: Symbol,
    pub called_name: Symbol,
    pub outcome: Outcome,
    /// The last final answer to the opening request.
    pub verdict: Option<Verdict>,
    pub answered: Option<Timestamp>,
    pub released: Option<Timestamp>,
    /// Retransmissions count, and duplicates do not.
    pub messages: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub status: Option<u32>,
    /// In words, such as `486 Busy Here`.
    pub label: Symbol,
    pub time: Timestamp,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Answered,
    Succeeded,
    Cancelled,
    Redirected,
    Failed,
    /// The capture holds no final answer.
    Unfinished,
    /// The capture does not hold the opening.
    #[default]
    Partial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClosedBy {
    Bye,
    Cancel,
    FinalResponse,
    ReinviteFailure,
    ExpiryZero,
    RanOut,
    Terminated,
    FatalResponse,
    Srvcc,
    Release,
}

impl Course {
    pub fn status(&self) -> Option<u32> {
        self.verdict?.status
    }

    /// From the first request to the answer.
    pub fn setup(&self) -> Option<Span> {
        Some(self.answered? - self.start)
    }

    /// From the answer to the release.
    pub fn talk(&self) -> Option<Span> {
        Some(self.released? - self.answered?)
    }
}

impl Outcome {
    pub fn success(kind: Kind) -> Outcome {
        if kind == Kind::Call { Outcome::Answered } else { Outcome::Succeeded }
    }

    pub fn is_success(self) -> bool {
        matches!(self, Outcome::Answered | Outcome::Succeeded)
    }

    pub fn name(self) -> &'static str {
        match self {
            Outcome::Answered => "answered",
            Outcome::Succeeded => "succeeded",
            Outcome::Cancelled => "cancelled",
            Outcome::Redirected => "redirected",
            Outcome::Failed => "failed",
            Outcome::Unfinished => "unfinished",
            Outcome::Partial => "partial",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Outcome::Answered => "The called side accepted the call.",
            Outcome::Succeeded => "The request was accepted.",
            Outcome::Cancelled => "The caller gave up before an answer.",
            Outcome::Redirected => "The caller was told to try another address.",
            Outcome::Failed => "The request was refused, and not tried again with success.",
            Outcome::Unfinished => "The capture holds no final answer.",
            Outcome::Partial => "The opening request is not in the capture, so caller and called are inferred.",
        }
    }
}

impl ClosedBy {
    pub fn name(self) -> &'static str {
        match self {
            ClosedBy::Bye => "bye",
            ClosedBy::Cancel => "cancel",
            ClosedBy::FinalResponse => "final-response",
            ClosedBy::ReinviteFailure => "reinvite-failure",
            ClosedBy::ExpiryZero => "expiry-zero",
            ClosedBy::RanOut => "ran-out",
            ClosedBy::Terminated => "terminated",
            ClosedBy::FatalResponse => "fatal-response",
            ClosedBy::Srvcc => "srvcc",
            ClosedBy::Release => "release",
        }
    }
}
