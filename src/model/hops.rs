//! How one message relates to the others of its call.

use super::Model;
use crate::base::time::Span;
use crate::index::MessageId;
use crate::protocol::{Kind, Role};
use crate::record::Record;

/// The longest that a back-to-back agent is taken to hold a message.
const RELAY_TIME: Span = Span::from_secs(2);

impl Model {
    /// The request and the responses of the message's transaction, in time order and without repeats.
    pub fn transaction_of(&self, id: MessageId) -> impl Iterator<Item = MessageId> {
        let transaction = self.message(id).summary.transaction;
        let messages = self.record(self.placement(id).record).messages.iter().copied();
        messages.filter(move |&other| {
            self.message(other).summary.transaction == transaction && self.placement(other).repeat.is_none()
        })
    }

    /// How long after its request a response came.
    pub fn response_time(&self, id: MessageId) -> Option<Span> {
        let response = Some(self.message(id)).filter(|message| message.summary.role == Role::Response)?;
        let request = self
            .transaction_of(id)
            .map(|other| self.message(other))
            .find(|other| other.summary.role == Role::Request)?;
        Some(response.time - request.time)
    }

    /// The same message on the call's other hops, also beyond a back-to-back agent.
    pub fn on_other_hops(&self, id: MessageId) -> impl Iterator<Item = MessageId> {
        let (own_id, mark) = (self.placement(id).record, self.message(id).summary.across_hops);
        let own = self.record(own_id);
        let others = self.call(self.call_of(id)).records.iter().filter(move |&&record| record != own_id);
        let alike = others.map(|&record| self.record(record)).filter(move |record| record.protocol == own.protocol);
        alike.flat_map(move |record| {
            // A Diameter relay keeps a message's ids, though each of its hops is a leg.
            let keeps_ids =
                record.first_of_call == own.first_of_call || (record.key == own.key && own.course.kind == Kind::Other);
            let copies = record.messages[..if keeps_ids { record.messages.len() } else { 0 }].iter().copied();
            let copies = copies.filter(move |&other| {
                self.message(other).summary.across_hops == mark && self.placement(other).repeat.is_none()
            });
            let original = self.placement(id).original;
            let relayed = (!keeps_ids).then(|| self.likest_in(record, original)).flatten();
            copies.chain(relayed.filter(|&other| self.likest_in(own, other) == Some(original)))
        })
    }

    /// The message as its sender had received it.
    pub fn on_previous_hop(&self, id: MessageId) -> Option<MessageId> {
        let (sender, time, own) = (self.ends(id).0, self.message(id).time, self.record(self.placement(id).record));
        let received = self.on_other_hops(id).filter(|&other| {
            // A border controller sends from another address than the one at which it receives.
            let leg = self.record(self.placement(other).record);
            let is_beyond_border = leg.first_of_call != own.first_of_call
                && ![leg.from, leg.to].iter().any(|node| [own.from, own.to].contains(node));
            (self.ends(other).1 == sender || is_beyond_border) && self.message(other).time <= time
        });
        received.max_by_key(|&other| (self.ends(other).1 == sender, self.message(other).time, other))
    }

    /// A back-to-back agent keeps no id. What it relays is of the same type, goes the same way and is close in time.
    fn likest_in(&self, record: &Record, id: MessageId) -> Option<MessageId> {
        let likeness = |id: MessageId| {
            let summary = &self.message(id).summary;
            let is_from_opener = self.ends(id).0 == self.record(self.placement(id).record).from;
            let sip = summary.sip().map(|facts| (facts.method, facts.status));
            (sip, sip.is_none().then_some(summary.label), is_from_opener)
        };
        let (wanted, time) = (likeness(id), self.message(id).time);
        // Each hop sends a 100 Trying of its own.
        if matches!(wanted.0, Some((_, Some(100)))) {
            return None;
        }
        let gap = |other: MessageId| self.message(other).time - time;
        let from = record.messages.partition_point(|&other| gap(other) < Span::ZERO && gap(other).abs() > RELAY_TIME);
        let near = record.messages[from..].iter().copied().take_while(|&other| gap(other) <= RELAY_TIME);
        near.filter(|&other| self.placement(other).repeat.is_none() && likeness(other) == wanted)
            .min_by_key(|&other| gap(other).abs())
    }
}
