//! A call's messages with each counted once, however many hops it took.

use super::sequences::counts;
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, fingerprint};
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::{Facts, Method};
use crate::record::{CallId, NodeId, RecordId};

/// A B2BUA may answer a request by itself first, and then pass it on.
const RELAYED_WITHIN: Span = Span::from_secs(1);

/// The first copy of each message, in time order.
///
/// Messages that look alike may still be several, such as the 180 of two forks. They are as many as one hop carried.
pub fn once_end_to_end(model: &Model, call: CallId, with_retransmissions: bool) -> Vec<MessageId> {
    let mut messages = model.messages_of(&[call]);
    messages.retain(|&id| counts(model, id, with_retransmissions));
    if model.records_of(call).nth(1).is_none() {
        return messages;
    }
    let mut relays = Relays::default();
    let (mut on_hop, mut in_all) = (HashMap::<_, u32>::default(), HashMap::<_, u32>::default());
    messages.retain(|&id| {
        let (message, placement) = (model.message(id), model.placement(id));
        let mark = match message.summary.sip() {
            Some(facts) => relays.mark(facts, placement.record, model.ends(id), message.time),
            None => fingerprint((message.protocol, message.summary.across_hops)),
        };
        let mark = (mark, placement.repeat.is_some());
        let (here, most) = (on_hop.entry((mark, placement.record)).or_default(), in_all.entry(mark).or_default());
        *here += 1;
        let is_new = *here > *most;
        *most = (*most).max(*here);
        is_new
    });
    messages
}

/// Follows SIP requests through proxies, which keep their ids, and through B2BUAs, which do not.
#[derive(Default)]
struct Relays {
    /// For the ids of each request, those that it had on its first hop.
    origins: HashMap<u64, u64>,
    /// The latest request of each method that a node received.
    received: HashMap<(NodeId, Method), Received>,
    /// The latest of each method on any hop, with that hop's ends.
    latest: HashMap<Method, (Received, [NodeId; 2])>,
    finals: HashMap<(RecordId, u64, Method), u16>,
    /// How often each node has had a request refused.
    refusals: HashMap<(NodeId, u64, Method), u32>,
}

#[derive(Clone, Copy)]
struct Received {
    origin: u64,
    record: RecordId,
    time: Timestamp,
}

impl Relays {
    fn mark(&mut self, facts: &Facts, record: RecordId, (src, dst): (NodeId, NodeId), time: Timestamp) -> u64 {
        // ACK and CANCEL have the ids of their INVITE, and so its origin.
        let ids = fingerprint((facts.call_id, facts.from_tag, facts.cseq));
        let is_due = |request: &&Received| {
            let is_open = !self.finals.contains_key(&(request.record, request.origin, facts.method));
            facts.status.is_none() && request.record != record && (is_open || time - request.time <= RELAYED_WITHIN)
        };
        // A border controller sends from another address than the one at which it receives.
        let beyond_border = self.latest.get(&facts.method).filter(|(_, ends)| !ends.contains(&src));
        let candidates = [self.received.get(&(src, facts.method)), beyond_border.map(|(request, _)| request)];
        let passed_on = candidates.into_iter().flatten().find(is_due).map(|request| request.origin);
        let origin = *self.origins.entry(ids).or_insert(passed_on.unwrap_or(ids));
        match facts.status {
            None => {
                self.received.insert((dst, facts.method), Received { origin, record, time });
                self.latest.insert(facts.method, (Received { origin, record, time }, [src, dst]));
            }
            Some(status @ 200..) => {
                self.finals.insert((record, origin, facts.method), status);
                *self.refusals.entry((dst, origin, facts.method)).or_default() += u32::from(status >= 300);
            }
            Some(_) => {}
        }
        // The ACK of one fork's refusal is not the ACK of another's answer.
        let acknowledged = self.finals.get(&(record, origin, Method::Invite)).filter(|_| facts.method == Method::Ack);
        // A request that is sent again after a redirection or a refusal is a further one.
        let tries = self.refusals.get(&(src, origin, facts.method)).filter(|_| facts.status.is_none());
        let (is_refused, tries) = (acknowledged.is_some_and(|&status| status >= 300), tries.copied().unwrap_or(0));
        fingerprint((origin, facts.method, facts.status, is_refused, tries))
    }
}
