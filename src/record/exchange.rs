//! Records of every protocol but SIP. Each protocol says what its messages mean, and the threading is the same.

use super::course::Verdict;
use super::{ClosedBy, NodeId, Outcome, Record, RecordId};
use crate::base::HashMap;
use crate::base::strings::Symbol;
use crate::index::{Index, Message};
use crate::protocol::{Event, Exchange, Kind, Opening, ProtocolId, Role, Token};

#[derive(Default)]
pub struct Threader {
    known: HashMap<(ProtocolId, Token), RecordId>,
    has_final_key: HashMap<RecordId, bool>,
}

impl Threader {
    /// Finds the message's record and brings that up to date. Messages come in time order, without repeats.
    pub fn place(
        &mut self,
        index: &mut Index,
        message: &Message,
        exchange: &Exchange,
        (src, dst): (NodeId, NodeId),
        records: &mut Vec<Record>,
    ) -> RecordId {
        let tokens = || exchange.tokens.into_iter().flatten().map(|token| (message.protocol, token));
        let known = tokens().find_map(|token| self.known.get(&token).copied()).filter(|id| match exchange.opening {
            Opening::Never => true,
            Opening::IfUnknown => records[id.index()].closed_by.is_none(),
            Opening::Always => false,
        });
        let id = known.unwrap_or(RecordId::at(records.len()));
        if known.is_none() {
            let hop = if message.summary.role == Role::Response { (dst, src) } else { (src, dst) };
            let course = &mut records.push_mut(Record::new(id, message.protocol, Symbol::EMPTY, hop)).course;
            course.start = message.time;
            course.outcome = if exchange.opening == Opening::Never { Outcome::Partial } else { Outcome::Unfinished };
        }
        self.known.extend(tokens().map(|token| (token, id)));
        let record = &mut records[id.index()];
        if !exchange.key.is_empty()
            && self.has_final_key.get(&id).is_none_or(|&is_final| !is_final && !exchange.key_is_provisional)
        {
            record.key = exchange.key;
            self.has_final_key.insert(id, !exchange.key_is_provisional);
        }
        let course = &mut record.course;
        course.kind = course.kind.min(exchange.kind);
        course.caller = course.caller.or(exchange.caller);
        course.called = match exchange.called_continues {
            true => {
                index.strings.add(&[course.called, exchange.called].map(|digits| index.strings.get(digits)).concat())
            }
            false => course.called.or(exchange.called),
        };
        follow(record, message, exchange, src == record.from);
        id
    }
}

fn follow(record: &mut Record, message: &Message, exchange: &Exchange, from_opener: bool) {
    let course = &mut record.course;
    let outcome = match exchange.event {
        Event::None => None,
        Event::Accepted => Some(Outcome::success(course.kind)),
        Event::Released if from_opener => Some(Outcome::Cancelled),
        Event::Refused | Event::Released => Some(Outcome::Failed),
    };
    if let Some(outcome) = outcome.filter(|_| course.outcome == Outcome::Unfinished) {
        course.outcome = outcome;
        course.answered = outcome.is_success().then_some(message.time);
        course.verdict = Some(Verdict {
            status: exchange.status,
            label: exchange.verdict.or(message.summary.label),
            time: message.time,
        });
    } else if exchange.event != Event::Accepted
        && outcome.is_some()
        && (exchange.event == Event::Released || course.kind == Kind::Call)
    {
        course.released = course.released.or(Some(message.time));
    }
    if exchange.closes {
        record.closed_by = record.closed_by.or(Some(if course.released.is_some() {
            ClosedBy::Release
        } else {
            ClosedBy::FinalResponse
        }));
    }
}
