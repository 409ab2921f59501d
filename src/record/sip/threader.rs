//! Decides which record each SIP message belongs to.

use super::by_call_id::ByCallId;
use super::{allows_retry, is_challenge, is_opening};
use crate::base::HashMap;
use crate::base::strings::Symbol;
use crate::index::Message;
use crate::protocol::Kind;
use crate::protocol::sip::{Facts, Method, Tag};
use crate::record::{NodeId, Record, RecordId};

type Hop = (NodeId, NodeId);

#[derive(Default)]
pub struct Threader {
    /// The first record of each Call-ID and opener's tag.
    openers: ByCallId<Option<Tag>, RecordId>,
    legs: ByCallId<(Option<Tag>, Hop), Leg>,
    /// Records whose last answer was a challenge, by From address in place of the tag.
    challenged: HashMap<Key, Leg>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    call_id: Symbol,
    opener: Option<Tag>,
    hop: Hop,
}

/// The latest record with a key.
#[derive(Clone, Copy)]
struct Leg {
    record: RecordId,
    opening: Option<Try>,
    answered: bool,
    closed: bool,
    /// The record before it with the same key, whose last ACK may come after this one has opened.
    before: Option<(RecordId, Try)>,
}

#[derive(Clone, Copy)]
struct Try {
    method: Method,
    cseq: u32,
    branch: Option<Tag>,
}

impl Threader {
    pub fn place(&mut self, message: &Message, facts: &Facts, (src, dst): Hop, records: &mut Vec<Record>) -> RecordId {
        let hop = if facts.status.is_none() { (src, dst) } else { (dst, src) };
        let (key, known) = self.find(facts, hop);
        let by_address = Key { opener: facts.from_address, ..key };
        let continued =
            if is_opening(facts) { self.challenged.remove(&by_address).filter(|_| known.is_none()) } else { None };
        if let Some(leg) = continued {
            self.openers.get_or_insert(key.call_id, key.opener, records[leg.record.index()].first_of_call);
        }
        let mut leg = match known.or(continued) {
            Some(leg) if !leg.is_superseded_by(facts) => leg,
            old => {
                let id = RecordId::at(records.len());
                let first_of_call = *self.openers.get_or_insert(key.call_id, key.opener, id);
                records.push(Record { first_of_call, ..Record::new(id, message.protocol, key.call_id, key.hop) });
                let before = old.and_then(|old| Some((old.record, old.opening?)));
                Leg { record: id, opening: None, answered: false, closed: false, before }
            }
        };
        if let Some((before, _)) =
            leg.before.filter(|(_, attempt)| attempt.covers(facts) && !leg.opening.is_some_and(|own| own.covers(facts)))
        {
            return before;
        }
        leg.follow(facts);
        if facts.status.is_some_and(is_challenge) && !leg.closed {
            self.challenged.insert(by_address, leg);
        }
        *self.legs.get_or_insert(key.call_id, (key.opener, key.hop), leg) = leg;
        leg.record
    }

    /// The tags tell whose request it is: From and To swap when the callee sends one.
    /// That also parts the two records of a call that crosses one pair of nodes both ways.
    #[inline(always)]
    fn find(&self, facts: &Facts, hop: Hop) -> (Key, Option<Leg>) {
        let from_opener = Key { call_id: facts.call_id, opener: facts.from_tag, hop };
        let leg = |key: Key| self.legs.get(key.call_id, (key.opener, key.hop));
        let known = leg(from_opener);
        if known.is_some() || facts.to_tag.is_none() || is_opening(facts) {
            return (from_opener, known.copied());
        }
        let to_opener = Key { call_id: facts.call_id, opener: facts.to_tag, hop: (hop.1, hop.0) };
        let is_opener = |tag| self.openers.get(facts.call_id, tag).is_some();
        match leg(to_opener) {
            Some(&leg) => (to_opener, Some(leg)),
            None if is_opener(facts.from_tag) => (from_opener, None),
            // A subscription is opened by the side that is notified.
            None if is_opener(facts.to_tag) || facts.method == Method::Notify => (to_opener, None),
            None => (from_opener, None),
        }
    }
}

impl Leg {
    fn is_superseded_by(&self, facts: &Facts) -> bool {
        let Some(opening) = self.opening.filter(|opening| is_opening(facts) && !opening.covers(facts)) else {
            return false;
        };
        match (opening.method, facts.method) {
            (Method::Invite, Method::Invite) => self.closed,
            (Method::Invite, _) => self.closed && facts.method.opens() != Some(Kind::Other),
            (old, new) => old != new && new.opens() != Some(Kind::Other),
        }
    }

    fn follow(&mut self, facts: &Facts) {
        if is_opening(facts) && self.opening.is_none_or(|opening| opening.method == facts.method) {
            self.opening = Some(Try { method: facts.method, cseq: facts.cseq, branch: facts.branch });
        }
        let Some(status) = facts.status else { return };
        match (facts.method, status) {
            (Method::Invite, 200..300) => self.answered = true,
            (Method::Invite, 408 | 481) => self.closed = true,
            (Method::Invite, 300..) if !self.answered && !allows_retry(status) => self.closed = true,
            (Method::Bye, 200..) if !is_challenge(status) => self.closed = true,
            _ => {}
        }
    }
}

impl Try {
    /// Whether the message is of this transaction, or its ACK or CANCEL.
    fn covers(&self, facts: &Facts) -> bool {
        self.cseq == facts.cseq && self.branch == facts.branch
    }
}
