//! Follows each message of a call from node to node, through proxies and across joined legs.

use smallvec::SmallVec;

use crate::base::HashMap;
use crate::base::time::Span;
use crate::index::{Message, MessageId};
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::protocol::{Role, Tone};
use crate::record::NodeId;

/// A node that passes a request on without its Via does so within this time.
const PASSED_ON_WITHIN: Span = Span::from_secs(2);
/// These two keep the work linear in calls of any length, and end a loop.
const MOST_CANDIDATES: usize = 16;
const MOST_HOPS: usize = 70;

/// One message on each hop that it took, in order.
pub type Hops = SmallVec<[MessageId; 4]>;

pub struct Trip {
    pub out: Hops,
    /// The first response other than 100 that came back all the way.
    pub back: Option<Hops>,
}

/// Messages are known by their place among those of the call.
struct Tracer<'a> {
    model: &'a Model,
    ids: &'a [MessageId],
    messages: Vec<&'a Message>,
    /// The same message on the hop before, and on one after.
    before: Vec<Option<usize>>,
    after: Vec<Option<usize>>,
    responses: Vec<SmallVec<[usize; 4]>>,
}

/// `messages` are those of one call in time order, without repeats. Each branch of a fork is a trip of its own.
pub fn trips(model: &Model, messages: &[MessageId]) -> Vec<Trip> {
    let mut tracer = Tracer {
        model,
        ids: messages,
        messages: messages.iter().map(|&id| model.message(id)).collect(),
        before: vec![None; messages.len()],
        after: vec![None; messages.len()],
        responses: vec![SmallVec::new(); messages.len()],
    };
    tracer.pair_responses();
    tracer.follow_requests();
    tracer.follow_responses();
    tracer.trips()
}

impl Tracer<'_> {
    fn of_role(&self, role: Role) -> Vec<usize> {
        (0..self.ids.len()).filter(|&at| self.messages[at].summary.role == role).collect()
    }

    fn ends(&self, at: usize) -> (NodeId, NodeId) {
        self.model.ends(self.ids[at])
    }

    fn status(&self, at: usize) -> Option<u16> {
        self.messages[at].summary.sip()?.status
    }

    fn pair_responses(&mut self) {
        let mut requests = HashMap::default();
        for (at, message) in self.messages.iter().enumerate() {
            let key = (self.model.placement(self.ids[at]).record, message.summary.transaction);
            match message.summary.role {
                Role::Request => _ = requests.insert(key, at),
                Role::Response if self.status(at) == Some(100) => {}
                Role::Response => requests.get(&key).into_iter().for_each(|&request| self.responses[request].push(at)),
            }
        }
    }

    fn follow_requests(&mut self) {
        let requests = self.of_role(Role::Request);
        // Vias hold whatever the clocks of several capture points say, so all are known beforehand.
        let with_branch = |&at: &usize| {
            let facts = self.messages[at].summary.sip()?;
            Some(((self.ends(at).1, facts.call_id, facts.branch?, facts.method), at))
        };
        let by_branch: HashMap<_, _> = requests.iter().filter_map(with_branch).collect();
        let mut arrived: HashMap<(NodeId, &str), SmallVec<[usize; 2]>> = HashMap::default();
        let (mut openings, mut other_side) = (Vec::new(), HashMap::<NodeId, NodeId>::default());
        for at in requests {
            let ((src, dst), facts) = (self.ends(at), self.messages[at].summary.sip());
            let family = family(self.model.label(self.ids[at]));
            let by_via = facts.and_then(|it| by_branch.get(&(src, it.call_id, it.branch_before?, it.method)).copied());
            // The ACK of a refusal shares the branch of its INVITE, and goes one hop only.
            let is_local = facts.is_some_and(|it| {
                let of_invite = |branch| by_branch.contains_key(&(dst, it.call_id, branch, Method::Invite));
                it.method == Method::Ack && it.branch.is_some_and(of_invite)
            });
            let by_time = |node: NodeId| {
                let candidates = arrived.get(&(node, family)).filter(|_| !is_local)?;
                let recent = &candidates[candidates.len().saturating_sub(MOST_CANDIDATES)..];
                recent.iter().copied().find(|&earlier| self.continues(earlier, at))
            };
            let mut earlier = by_via.filter(|&earlier| earlier != at).or_else(|| by_time(src));
            earlier = earlier.or_else(|| by_time(*other_side.get(&src)?));
            if family == "INVITE" && facts.is_none_or(|facts| facts.to_tag.is_none()) {
                if let Some(dead_end) = self.dead_end_before(at, &openings).filter(|_| earlier.is_none()) {
                    let entrance = self.ends(dead_end).1;
                    other_side.extend([(src, entrance), (entrance, src)]);
                    earlier = Some(dead_end);
                }
                openings.push(at);
            }
            if let Some(earlier) = earlier {
                (self.before[at], self.after[earlier]) = (Some(earlier), Some(at));
            }
            arrived.entry((dst, family)).or_default().push(at);
        }
    }

    /// A call can go on from another node than the one it reached: a border controller has an address on each
    /// side, and a hop may be missing from the capture.
    fn dead_end_before(&self, opening: usize, earlier: &[usize]) -> Option<usize> {
        let (src, dst) = self.ends(opening);
        earlier.iter().rev().take(MOST_CANDIDATES).copied().find(|&other| {
            let (from, to) = self.ends(other);
            let is_apart = from != src && to != src && to != dst && from != dst;
            is_apart && self.after[other].is_none() && self.continues(other, opening)
        })
    }

    /// Whether a request is one that its sender had received, where no Via tells.
    fn continues(&self, earlier: usize, later: usize) -> bool {
        let (first, second) = (self.messages[earlier], self.messages[later]);
        let key = |at: usize| self.model.record(self.model.placement(self.ids[at]).record).key;
        let is_same = first.summary.sip().is_some() && first.summary.across_hops == second.summary.across_hops;
        let is_reply = self.ends(later).1 == self.ends(earlier).0 && key(earlier) == key(later) && !is_same;
        // An agent may try one destination after another while the caller waits.
        let opens = first.summary.sip().is_some_and(|facts| facts.method == Method::Invite && facts.to_tag.is_none());
        let is_over =
            |&response: &usize| self.status(response) >= Some(200) && self.messages[response].time < second.time;
        let is_due = match opens {
            true => !self.responses[earlier].iter().take(MOST_CANDIDATES).any(is_over),
            false => self.after[earlier].is_none() && second.time - first.time <= PASSED_ON_WITHIN,
        };
        is_due && !is_reply
    }

    /// A response goes the way of its request, backwards.
    fn follow_responses(&mut self) {
        for request in self.of_role(Role::Request) {
            let Some(upstream) = self.before[request] else { continue };
            for response in self.responses[request].clone() {
                let mut candidates = self.responses[upstream].iter().copied().take(MOST_CANDIDATES * 4);
                if let Some(next) =
                    candidates.find(|&next| self.before[next].is_none() && self.are_alike(response, next))
                {
                    (self.after[response], self.before[next]) = (Some(next), Some(response));
                }
            }
        }
    }

    fn are_alike(&self, a: usize, b: usize) -> bool {
        let (first, second) = (self.messages[a], self.messages[b]);
        // An RLC has no result, and stands for the 200 to a BYE.
        let tone =
            |message: &Message| if message.summary.tone == Tone::Plain { Tone::Success } else { message.summary.tone };
        match self.status(a) {
            _ if first.protocol != second.protocol => tone(first) == tone(second),
            Some(status) => self.status(b) == Some(status),
            None => first.summary.label == second.summary.label,
        }
    }

    fn trips(&self) -> Vec<Trip> {
        let chain = |from: usize, links: &[Option<usize>]| -> SmallVec<[usize; 4]> {
            std::iter::successors(Some(from), |&at| links[at]).take(MOST_HOPS).collect()
        };
        let hops = |places: &[usize]| places.iter().map(|&at| self.ids[at]).collect::<Hops>();
        let (mut trips, mut has_returned) = (Vec::new(), vec![false; self.ids.len()]);
        for last in self.of_role(Role::Request).into_iter().filter(|&at| self.after[at].is_none()) {
            let mut out = chain(last, &self.before);
            out.reverse();
            let mut ways_back = self.responses[last].iter().map(|&response| chain(response, &self.after));
            let back = ways_back.find(|back| back.len() == out.len());
            back.iter().for_each(|back| has_returned[back[0]] = true);
            trips.push((out[0], Trip { out: hops(&out), back: back.map(|back| hops(&back)) }));
        }
        for first in self.of_role(Role::Response) {
            if self.before[first].is_none() && !has_returned[first] {
                trips.push((first, Trip { out: hops(&chain(first, &self.after)), back: None }));
            }
        }
        trips.sort_by_key(|(first, _)| *first);
        trips.into_iter().map(|(_, trip)| trip).collect()
    }
}

/// A gateway turns these requests into each other.
fn family(label: &str) -> &str {
    match label {
        "IAM" => "INVITE",
        "REL" => "BYE",
        other => other,
    }
}
