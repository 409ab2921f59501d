//! Tells a message that was sent again from one that was captured again.

use super::Placement;
use crate::base::HashMap;
use crate::base::time::{Span, Timestamp};
use crate::index::{Index, MessageId};

/// No sender repeats itself this fast, while a mirror port's copy comes much sooner.
const DUPLICATE_WITHIN: Span = Span::from_millis(50);
/// A copy that took another way, such as an agent's report, may lag. SIP first repeats after 500 ms.
const DUPLICATE_ELSEWHERE_WITHIN: Span = Span::from_millis(400);
/// Twice the life of a SIP transaction.
const RETRANSMISSION_WITHIN: Span = Span::from_secs(64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Retransmission,
    Duplicate,
}

struct Sent {
    original: MessageId,
    route: u32,
    last_sent: Timestamp,
}

pub fn mark(index: &Index, order: &[MessageId]) -> Vec<Placement> {
    let mut placements = vec![Placement::default(); order.len()];
    let mut recent: HashMap<u64, Sent> = HashMap::default();
    let mut prune_at = 4096;
    for &id in order {
        let message = index.message(id);
        let first = || Sent { original: id, route: message.route, last_sent: message.time };
        let sent = recent.entry(message.content).or_insert_with(first);
        let gap = message.time - sent.last_sent;
        let repeat = if sent.original == id || gap > RETRANSMISSION_WITHIN {
            *sent = first();
            None
        } else if gap <= DUPLICATE_WITHIN || (message.route != sent.route && gap <= DUPLICATE_ELSEWHERE_WITHIN) {
            Some(Repeat::Duplicate)
        } else {
            sent.last_sent = message.time;
            Some(Repeat::Retransmission)
        };
        placements[id.index()] = Placement { repeat, original: sent.original, ..Placement::default() };
        if recent.len() >= prune_at {
            recent.retain(|_, sent| message.time - sent.last_sent <= RETRANSMISSION_WITHIN);
            prune_at = prune_at.max(recent.len() * 2);
        }
    }
    placements
}

impl Repeat {
    pub fn name(self) -> &'static str {
        match self {
            Repeat::Retransmission => "retransmission",
            Repeat::Duplicate => "duplicate",
        }
    }
}
