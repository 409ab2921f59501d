//! Records of every protocol but SIP. Each protocol says what its messages mean, and the threading is the same.

use super::course::Verdict;
use super::{ClosedBy, NodeId, Outcome, Record, RecordId};
use crate::base::strings::{Strings, Symbol};
use crate::base::{HashMap, HashSet};
use crate::index::Message;
use crate::protocol::{Event, Exchange, Kind, Opening, ProtocolId, Role, Token, TokenUse};

#[derive(Default)]
pub struct Threader {
    known: HashMap<(ProtocolId, Token), RecordId>,
    has_final_key: HashMap<RecordId, bool>,
    /// Records of one request, which its answer will close.
    alone: HashSet<RecordId>,
}

impl Threader {
    /// Finds the message's record and brings that up to date. Messages come in time order, without repeats.
    pub fn place(
        &mut self,
        strings: &mut Strings,
        message: &Message,
        exchange: &Exchange,
        (src, dst): (NodeId, NodeId),
        records: &mut Vec<Record>,
    ) -> RecordId {
        let known = self.find(message.protocol, exchange, (src, dst), records).filter(|id| match exchange.opening {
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
        let record = &mut records[id.index()];
        self.teach(id, record, exchange, (src, dst));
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
            true => strings.add(&[course.called, exchange.called].map(|digits| strings.get(digits)).concat()),
            false => course.called.or(exchange.called),
        };
        let is_answer = message.summary.role == Role::Response && (exchange.closes || exchange.event != Event::None);
        if known.is_none() && exchange.can_stand_alone {
            self.alone.insert(id);
        } else if is_answer && self.alone.remove(&id) {
            let event = if exchange.event == Event::None { Event::Accepted } else { exchange.event };
            follow(record, message, &Exchange { event, closes: true, ..*exchange }, false);
        } else if !self.alone.contains(&id) {
            follow(record, message, exchange, src == record.from);
        }
        id
    }

    fn find(
        &self,
        protocol: ProtocolId,
        exchange: &Exchange,
        ends: (NodeId, NodeId),
        records: &[Record],
    ) -> Option<RecordId> {
        let known = |token: Option<Token>| self.known.get(&(protocol, token?)).copied();
        exchange.tokens.into_iter().zip(exchange.uses).find_map(|(token, usage)| match usage {
            TokenUse::FindAndTeach | TokenUse::Find => known(token),
            TokenUse::Teach => None,
            TokenUse::WhileOpen => known(token).filter(|id| records[id.index()].closed_by.is_none()),
            TokenUse::BetweenNodes => known(between(token?, ends)),
        })
    }

    fn teach(&mut self, id: RecordId, record: &Record, exchange: &Exchange, ends: (NodeId, NodeId)) {
        for (token, usage) in exchange.tokens.into_iter().zip(exchange.uses) {
            let taught = match (token, usage) {
                (None, _) | (_, TokenUse::Find) => continue,
                (Some(token), TokenUse::BetweenNodes) => {
                    [ends, (record.from, record.to)].map(|ends| between(token, ends))
                }
                _ => [token, None],
            };
            self.known.extend(taught.into_iter().flatten().map(|token| ((record.protocol, token), id)));
        }
    }
}

fn between(token: Token, (a, b): (NodeId, NodeId)) -> Option<Token> {
    Token::of((token, a.min(b), a.max(b)))
}

fn follow(record: &mut Record, message: &Message, exchange: &Exchange, from_opener: bool) {
    let course = &mut record.course;
    let outcome = match exchange.event {
        Event::None => None,
        Event::Accepted => Some(Outcome::success(course.kind)),
        Event::Released if from_opener => Some(Outcome::Cancelled),
        Event::Refused | Event::Released => Some(Outcome::Failed),
    };
    let decided = outcome.filter(|_| course.outcome == Outcome::Unfinished);
    if let Some(outcome) = decided {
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
    if exchange.closes || (exchange.closes_if_decisive && decided.is_some()) {
        record.closed_by = record.closed_by.or(Some(if course.released.is_some() || course.kind == Kind::Call {
            ClosedBy::Release
        } else {
            ClosedBy::FinalResponse
        }));
    }
}
