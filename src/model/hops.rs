//! How one message relates to the others of its call.

use super::Model;
use crate::base::time::Span;
use crate::index::MessageId;
use crate::protocol::Role;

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

    /// The same message on the call's other hops.
    pub fn on_other_hops(&self, id: MessageId) -> impl Iterator<Item = MessageId> {
        let (own, mark) = (self.placement(id).record, self.message(id).summary.across_hops);
        let records = self.call(self.call_of(id)).records.iter().filter(move |&&record| record != own);
        let messages = records.flat_map(|&record| &self.record(record).messages).copied();
        messages.filter(move |&other| {
            self.message(other).summary.across_hops == mark && self.placement(other).repeat.is_none()
        })
    }

    /// The message as its sender had received it.
    pub fn on_previous_hop(&self, id: MessageId) -> Option<MessageId> {
        let (sender, time) = (self.ends(id).0, self.message(id).time);
        let received =
            self.on_other_hops(id).filter(|&other| self.ends(other).1 == sender && self.message(other).time <= time);
        received.max_by_key(|&other| (self.message(other).time, other))
    }
}
