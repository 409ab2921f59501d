//! A record's requests, each with its responses.

use smallvec::SmallVec;

use crate::base::HashMap;
use crate::base::time::Span;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::{Role, Tone};
use crate::record::Record;

#[derive(Default)]
pub struct Transaction {
    /// `None` if it is not in the capture.
    pub request: Option<MessageId>,
    /// The first final response, unless a later one accepts, as another fork's may.
    pub answer: Option<MessageId>,
    /// In time order and without repeats. Never empty.
    pub messages: SmallVec<[MessageId; 4]>,
}

/// In the order of their first messages. A SIP ACK is one of its own.
pub fn transactions(model: &Model, record: &Record) -> Vec<Transaction> {
    let (mut all, mut latest) = (Vec::<Transaction>::new(), HashMap::<u32, usize>::default());
    for &id in record.messages.iter().filter(|&&id| model.placement(id).repeat.is_none()) {
        let summary = &model.message(id).summary;
        let is_request = summary.role == Role::Request;
        // Only SIP never uses an id again. Its request may come twice with other bytes, and its forks each answer.
        let is_same = |&place: &usize| summary.sip().is_some() || (!is_request && all[place].answer.is_none());
        let place = latest.get(&summary.transaction).copied().filter(is_same).unwrap_or(all.len());
        latest.insert(summary.transaction, place);
        all.resize_with(all.len().max(place + 1), Transaction::default);
        let transaction = &mut all[place];
        transaction.messages.push(id);
        let is_better = |known| summary.tone == Tone::Success && model.message(known).summary.tone != Tone::Success;
        if is_request {
            transaction.request = transaction.request.or(Some(id));
        } else if summary.tone != Tone::Progress && transaction.answer.is_none_or(is_better) {
            transaction.answer = Some(id);
        }
    }
    all
}

impl Transaction {
    /// From the first copy of the request to the first copy of the answer, unless the capture's clock went back.
    pub fn delay(&self, model: &Model) -> Option<Span> {
        Some(model.message(self.answer?).time - model.message(self.request?).time).filter(|&delay| delay >= Span::ZERO)
    }

    /// Whether its request is of a kind that always gets an answer. For some protocols the label does not tell.
    pub fn expects_answer(&self, model: &Model) -> bool {
        self.request.is_some_and(|request| match (model.message(request).protocol.name(), model.label(request)) {
            ("sip", label) => !label.eq_ignore_ascii_case("ACK"),
            ("diameter" | "mgcp", _) => true,
            ("gtpv2", label) => label.ends_with("Request"),
            _ => false,
        })
    }
}
