//! What earlier messages tell about one whose own bytes do not say it.

use crate::base::{HashMap, HashSet};
use crate::protocol::{Claim, Detail, ProtocolId, Role, Summary, Token};

#[derive(Default)]
pub struct Dialogues {
    /// For protocols that share a carrier, as CAP and MAP share TCAP.
    protocols: HashMap<Token, ProtocolId>,
    /// The first token of each request that was a keep-alive.
    keep_alives: HashSet<Token>,
}

impl Dialogues {
    /// The protocol of the dialogue that the message continues, if the message itself leaves that in doubt.
    pub fn protocol_of(&self, summary: &Summary) -> Option<ProtocolId> {
        let Detail::Exchange(exchange) = &summary.detail else { return None };
        let tokens = exchange.tokens.iter().flatten();
        matches!(exchange.claim, Claim::Guessed | Claim::Unknown)
            .then(|| tokens.filter_map(|token| self.protocols.get(token)).next().copied())?
    }

    /// Remembers the message, and marks it as a keep-alive if it follows one.
    pub fn note(&mut self, protocol: ProtocolId, summary: &mut Summary) {
        let Detail::Exchange(exchange) = &summary.detail else { return };
        if matches!(exchange.claim, Claim::Stated | Claim::Guessed) {
            self.protocols.extend(exchange.tokens.iter().flatten().map(|&token| (token, protocol)));
        }
        let Some(token) = exchange.tokens[0] else { return };
        if exchange.follows_request {
            summary.keep_alive |= self.keep_alives.contains(&token);
        } else if summary.role == Role::Request && summary.keep_alive {
            self.keep_alives.insert(token);
        } else if summary.role == Role::Request {
            self.keep_alives.remove(&token);
        }
    }
}
