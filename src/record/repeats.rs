//! Tells a message that was sent again from one that was captured again.

use super::Placement;
use crate::base::HashMap;
use crate::base::time::{Span, Timestamp};
use crate::index::{FlowId, Index, Message, MessageId};
use crate::packet::Transport;
use crate::protocol::{Detail, Exchange, Sending};

/// No sender repeats itself this fast, while a mirror port's copy comes much sooner.
const DUPLICATE_WITHIN: Span = Span::from_millis(50);
/// A copy that took another way, such as an agent's report, may lag. SIP first repeats after 500 ms.
const DUPLICATE_ELSEWHERE_WITHIN: Span = Span::from_millis(400);
/// Twice the life of a SIP transaction.
const RETRANSMISSION_WITHIN: Span = Span::from_secs(64);
/// MTP2 repeats at once, and soon uses a sequence number again.
const LINK_RETRANSMISSION_WITHIN: Span = Span::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Retransmission,
    Duplicate,
}

struct Sent {
    original: MessageId,
    route: u32,
    last_sent: Timestamp,
    flow: FlowId,
    unit: Option<Unit>,
}

/// What the layer below knows a message by, for protocols that send each message once.
#[derive(Clone, Copy, PartialEq)]
struct Unit {
    sequence: Option<u32>,
    /// How often the flow has given one number to different messages, as rebuilt traces do.
    reuses: u32,
}

pub fn mark(index: &Index, order: &[MessageId]) -> Vec<Placement> {
    let mut placements = vec![Placement::default(); order.len()];
    let mut recent: HashMap<u64, Sent> = HashMap::default();
    let mut latest_units: HashMap<FlowId, (Unit, u64)> = HashMap::default();
    let mut prune_at = 4096;
    let may_repeat = sieve(index);
    for &id in order {
        if !may_repeat[id.index()] {
            placements[id.index()].original = id;
            continue;
        }
        let message = index.message(id);
        let unit = unit_of(message, &mut latest_units);
        let first = || Sent { original: id, route: message.route, last_sent: message.time, flow: message.flow, unit };
        let sent = recent.entry(message.content).or_insert_with(first);
        let repeat = if sent.original == id { None } else { judge(message, unit, sent) };
        match repeat {
            None => *sent = first(),
            Some(Repeat::Retransmission) => sent.last_sent = message.time,
            Some(Repeat::Duplicate) => {}
        }
        placements[id.index()] = Placement { repeat, original: sent.original, ..Placement::default() };
        if recent.len() >= prune_at {
            recent.retain(|_, sent| message.time - sent.last_sent <= RETRANSMISSION_WITHIN);
            prune_at = prune_at.max(recent.len() * 2);
        }
    }
    placements
}

/// Whether each message needs a closer look. Most SIP is sent once, which a table of bits shows at little cost.
fn sieve(index: &Index) -> Vec<bool> {
    let last_bit = (index.messages.len() * 16).next_power_of_two() - 1;
    let places = || index.sip_contents.iter().map(|content| content.map(|it| it.get() as usize & last_bit));
    let mut words = vec![[0_u32; 2]; last_bit / 32 + 1];
    places().flatten().for_each(|place| {
        let ([once, twice], bit) = (&mut words[place / 32], 1 << (place % 32));
        *twice |= *once & bit;
        *once |= bit;
    });
    places().map(|place| place.is_none_or(|place| words[place / 32][1] >> (place % 32) & 1 == 1)).collect()
}

/// How a message relates to an earlier one with the same bytes between the same parties.
fn judge(message: &Message, unit: Option<Unit>, sent: &Sent) -> Option<Repeat> {
    let gap = message.time - sent.last_sent;
    // A transfer point passes a message on unchanged, so in SS7 a copy can also be on another flow.
    let took_another_way = message.route != sent.route || message.flow != sent.flow;
    if (unit == sent.unit && gap <= DUPLICATE_WITHIN) || (took_another_way && gap <= DUPLICATE_ELSEWHERE_WITHIN) {
        return Some(Repeat::Duplicate);
    }
    let within = match unit {
        None => RETRANSMISSION_WITHIN,
        Some(Unit { sequence: Some(_), reuses: 0 }) if unit == sent.unit => match message.transport {
            Transport::Mtp3 => LINK_RETRANSMISSION_WITHIN,
            _ => RETRANSMISSION_WITHIN,
        },
        Some(_) => return None,
    };
    (gap <= within).then_some(Repeat::Retransmission)
}

fn unit_of(message: &Message, latest: &mut HashMap<FlowId, (Unit, u64)>) -> Option<Unit> {
    let Detail::Exchange(Exchange { sending: Sending::Once { sequence }, .. }) = message.summary.detail else {
        return None;
    };
    let (unit, content) = latest.entry(message.flow).or_insert((Unit { sequence, reuses: 0 }, message.content));
    unit.reuses += u32::from(unit.sequence == sequence && *content != message.content);
    (unit.sequence, *content) = (sequence, message.content);
    Some(*unit)
}

impl Repeat {
    pub fn name(self) -> &'static str {
        match self {
            Repeat::Retransmission => "retransmission",
            Repeat::Duplicate => "duplicate",
        }
    }
}
