//! Scenario text to capture bytes: lessons, samples and load. Knows no analysis.
//!
//! `read` turns text into a [`Scenario`], `play` acts one call of it out as packets, and `traffic` lays many calls
//! over each other. `docs/scenarios.md` describes the format.

mod addresses;
mod branching;
mod library;
mod play;
mod read;
mod step;
mod traffic;

pub use addresses::point_code;
pub use branching::{Branch, Branching};
pub use library::{built_in, text_of};
pub use play::{Cue, Part};
pub use step::Narration;
pub use traffic::{Load, Source, Traffic};

use std::fmt;
use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::sync::Arc;

use crate::record::{NodeRole, Outcome};
use step::Step;

#[derive(Debug, Default)]
pub struct Scenario {
    pub name: String,
    pub title: String,
    pub topic: String,
    pub summary: String,
    /// An exercise asks a question, and keeps its answer and its narration back until asked.
    pub question: String,
    pub answer: String,
    pub claims: Claims,
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// The steps before this one only set the stage.
    pub first_step: usize,
    /// The user's files that it was read from.
    pub files: Vec<PathBuf>,
}

/// What a scenario says that its capture will show.
#[derive(Debug, Default)]
pub struct Claims {
    /// Of the call that the first step after `begin` belongs to.
    pub outcome: Option<Outcome>,
    pub status: Option<u32>,
    pub procedure: Option<String>,
    /// How many calls, registrations and subscriptions its records join into.
    pub calls: Option<usize>,
    /// Nothing in it is a fault.
    pub is_healthy: Option<bool>,
}

/// A node's place in [`Scenario::nodes`].
pub type Actor = usize;

#[derive(Debug)]
pub struct Node {
    pub name: String,
    pub role: Option<NodeRole>,
    pub domain: String,
    pub host: String,
    pub address: Option<Ipv4Addr>,
    /// The address that it believes to have, behind a NAT.
    pub private: Option<Ipv4Addr>,
    pub number: Option<String>,
    /// The node whose subscription it shares.
    pub user: Option<Actor>,
    /// The node that sends and receives its media.
    pub gateway: Option<Actor>,
    pub is_back_to_back: bool,
}

impl Node {
    pub fn is(&self, role: NodeRole) -> bool {
        self.role == Some(role)
    }

    /// Whether SIP requests end here, rather than pass through.
    fn is_end(&self) -> bool {
        use NodeRole::*;
        self.is_back_to_back || matches!(self.role, None | Some(Ue | Mgcf | Mgc | Mrfc | Ssp))
    }
}

/// A line of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    pub file: Arc<str>,
    pub line: usize,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub struct Mistake {
    pub place: Place,
    pub reason: String,
}

impl Place {
    fn mistake(&self, reason: impl Into<String>) -> Mistake {
        Mistake { place: self.clone(), reason: reason.into() }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mistake { place: Place { file, line }, reason } = self;
        let stop = if reason.ends_with('?') { "" } else { "." };
        match line {
            0 => write!(f, "{file}: {reason}{stop}"),
            _ => write!(f, "{file}, line {line}: {reason}{stop}"),
        }
    }
}

#[cfg(test)]
mod tests;
