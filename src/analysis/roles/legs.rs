//! Finds back-to-back agents: nodes that continue a call under a new Call-ID.

use super::{NodeRole, Roles};
use crate::base::strings::Symbol;
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, HashSet};
use crate::model::Model;
use crate::protocol::Kind;
use crate::record::{NodeId, Outcome, Record};

const CONTINUES_WITHIN: Span = Span::from_secs(2);
const RELAYS_WITHIN: Span = Span::from_millis(250);

pub fn find_back_to_back_agents(model: &Model, roles: &mut Roles) {
    let is_leg = |record: &&Record| {
        record.protocol.name() == "sip" && record.course.kind == Kind::Call && record.course.outcome != Outcome::Partial
    };
    // The latest leg into each node: for each number, and under the empty symbol for any.
    let mut latest: HashMap<(NodeId, Symbol), &Record> = HashMap::default();
    let mut call_ids: HashSet<(NodeId, Symbol)> = HashSet::default();
    for leg in model.records.iter().filter(is_leg) {
        let numbers = [leg.course.caller, leg.course.called, Symbol::EMPTY];
        let mut incoming = numbers.iter().filter_map(|&number| latest.get(&(leg.from, number)));
        if call_ids.insert((leg.from, leg.key)) && incoming.any(|incoming| continues(incoming, leg)) {
            let frame = model.message(leg.messages[0]).frame;
            roles.add(leg.from, NodeRole::B2bua, "Continues a call under a new Call-ID", frame);
        }
        call_ids.insert((leg.to, leg.key));
        latest.extend(numbers.map(|number| ((leg.to, number), leg)));
    }
}

fn continues(incoming: &Record, outgoing: &Record) -> bool {
    let (first, second) = (&incoming.course, &outgoing.course);
    let agree = |a: Symbol, b: Symbol| !a.is_empty() && a == b;
    let (same_caller, same_called) = (agree(first.caller, second.caller), agree(first.called, second.called));
    let gap = |first: Option<Timestamp>, second: Option<Timestamp>| Some(first? - second?);
    let (first_verdict, second_verdict) = (first.verdict.map(|it| it.time), second.verdict.map(|it| it.time));
    let is_waiting = first_verdict.is_none_or(|time| time >= second.start);
    let relays_answer = first.outcome == second.outcome
        && first_verdict >= second_verdict
        && gap(first_verdict, second_verdict).is_some_and(|gap| gap <= RELAYS_WITHIN);
    let relays_release = gap(first.released, second.released).is_some_and(|gap| gap.abs() <= RELAYS_WITHIN);
    is_waiting
        && second.start - first.start <= CONTINUES_WITHIN
        && match (same_caller, same_called) {
            // Two load generators call each other with the same numbers, so a call back needs more than those.
            (true, true) => outgoing.to != incoming.from || relays_answer,
            (false, false) => relays_answer && relays_release,
            _ => relays_answer,
        }
}
