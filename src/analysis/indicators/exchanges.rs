//! Requests and their answers, counted by kind, by node and by response code.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Ratio;
use super::benchmark::Leg;
use crate::analysis::tree::Transaction;
use crate::base::strings::Symbol;
use crate::base::time::Span;
use crate::base::{HashMap, HashSet};
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::protocol::{Kind, ProtocolId, Tone};
use crate::record::{NodeId, Outcome, Record};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RequestKind {
    pub protocol: ProtocolId,
    pub label: Symbol,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub requests: usize,
    pub succeeded: usize,
    pub failed: usize,
    pub unanswered: usize,
    /// Until each final answer.
    pub delays: Vec<Span>,
}

#[derive(Clone, Copy, Default)]
pub struct Code {
    pub responses: usize,
    pub failures: usize,
}

#[derive(Default)]
pub struct Exchanges {
    codes: BTreeMap<u16, Code>,
    requests: HashMap<RequestKind, Tally>,
    nodes: HashMap<(NodeId, RequestKind), Tally>,
    /// Those that are known to get answers. Others, such as paging, cannot succeed or fail.
    answerable: HashSet<RequestKind>,
}

type Tallies = Vec<(RequestKind, Tally)>;

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Succeeded,
    Failed,
    /// A redirection, a request that its sender cancelled, or a challenge that was then met.
    Neither,
    Unanswered,
}

impl Exchanges {
    /// `once` has each of the call's messages once.
    pub fn add(&mut self, model: &Model, legs: &[Leg<'_>], mut once: Vec<MessageId>) {
        once.sort_unstable();
        let is_first_copy = |id: &MessageId| once.binary_search(id).is_ok();
        let met = met_challenges(model, legs);
        for (leg, transactions) in legs {
            let was_cancelled = leg.course.outcome == Outcome::Cancelled
                || leg.messages.iter().any(|&id| method_of(model, id) == Some(Method::Cancel));
            let is_call = leg.course.kind == Kind::Call && leg.course.outcome != Outcome::Partial;
            for transaction in transactions {
                let judge = |answer| judge(model, answer, was_cancelled, &met);
                for &id in transaction.messages.iter().filter(|id| is_first_copy(id)) {
                    let status = model.message(id).summary.sip().and_then(|facts| facts.status);
                    if let Some(status @ 200..700) = status {
                        let code = self.codes.entry(status).or_default();
                        code.responses += 1;
                        code.failures += usize::from(judge(id) == Ending::Failed);
                    }
                }
                let Some(request) = transaction.request else { continue };
                let (ending, delay) = match leg.protocol.name() {
                    // A call on a circuit is refused by a release, which is a request of its own.
                    "isup" | "bicc" if is_call && leg.messages[0] == request => of_circuit(leg),
                    "isup" | "bicc" | "cap" | "tcap" => continue,
                    _ => (transaction.answer.map_or(Ending::Unanswered, judge), transaction.delay(model)),
                };
                let kind = RequestKind { protocol: leg.protocol, label: model.message(request).summary.label };
                if ending != Ending::Unanswered || transaction.expects_answer(model) {
                    self.answerable.insert(kind);
                }
                self.nodes.entry((model.ends(request).1, kind)).or_default().add(ending, delay);
                if is_first_copy(&request) {
                    self.requests.entry(kind).or_default().add(ending, delay);
                }
            }
        }
    }

    pub fn finish(self, model: &Model) -> (BTreeMap<u16, Code>, Tallies, Vec<(NodeId, Tallies)>) {
        let is_listed = |kind: &RequestKind| self.answerable.contains(kind);
        let sort = |tallies: &mut Tallies| {
            tallies.sort_by_key(|(kind, tally)| (kind.protocol, Reverse(tally.requests), model.text(kind.label)))
        };
        let mut requests: Tallies = self.requests.into_iter().filter(|(kind, _)| is_listed(kind)).collect();
        sort(&mut requests);
        let mut nodes = BTreeMap::<NodeId, Tallies>::new();
        for ((node, kind), tally) in self.nodes.into_iter().filter(|((_, kind), _)| is_listed(kind)) {
            nodes.entry(node).or_default().push((kind, tally));
        }
        let mut nodes: Vec<_> = nodes.into_iter().collect();
        nodes.iter_mut().for_each(|(_, tallies)| sort(tallies));
        nodes
            .sort_by_cached_key(|(_, tallies)| Reverse(tallies.iter().map(|(_, tally)| tally.requests).sum::<usize>()));
        (self.codes, requests, nodes)
    }
}

impl Tally {
    /// Of the requests that succeeded, failed or got no answer.
    pub fn success(&self) -> Ratio {
        Ratio { part: self.succeeded, whole: self.succeeded + self.failed + self.unanswered }
    }

    pub fn sum<'a>(all: impl Iterator<Item = &'a Tally>) -> Tally {
        all.fold(Tally::default(), |mut sum, tally| {
            (sum.requests, sum.succeeded) = (sum.requests + tally.requests, sum.succeeded + tally.succeeded);
            (sum.failed, sum.unanswered) = (sum.failed + tally.failed, sum.unanswered + tally.unanswered);
            sum.delays.extend(&tally.delays);
            sum
        })
    }

    fn add(&mut self, result: Ending, delay: Option<Span>) {
        self.requests += 1;
        self.succeeded += usize::from(result == Ending::Succeeded);
        self.failed += usize::from(result == Ending::Failed);
        self.unanswered += usize::from(result == Ending::Unanswered);
        self.delays.extend(delay);
    }
}

fn judge(model: &Model, answer: MessageId, was_cancelled: bool, met: &HashSet<MessageId>) -> Ending {
    let summary = &model.message(answer).summary;
    match (summary.sip().and_then(|facts| facts.status), summary.tone) {
        (Some(487), _) if !was_cancelled => Ending::Failed,
        (Some(401 | 407), _) if !met.contains(&answer) => Ending::Failed,
        (_, Tone::Detour) => Ending::Neither,
        (_, Tone::Error) => Ending::Failed,
        _ => Ending::Succeeded,
    }
}

fn of_circuit(leg: &Record) -> (Ending, Option<Span>) {
    let ending = match leg.course.outcome {
        Outcome::Answered | Outcome::Succeeded => Ending::Succeeded,
        Outcome::Failed => Ending::Failed,
        Outcome::Cancelled | Outcome::Redirected => Ending::Neither,
        Outcome::Unfinished | Outcome::Partial => Ending::Unanswered,
    };
    (ending, leg.course.verdict.map(|verdict| verdict.time - leg.course.start))
}

/// The challenges after which the same node tried again, and was not merely challenged again to the end.
fn met_challenges(model: &Model, legs: &[Leg<'_>]) -> HashSet<MessageId> {
    let is_challenge =
        |id: MessageId| model.message(id).summary.sip().is_some_and(|facts| matches!(facts.status, Some(401 | 407)));
    let mut all: Vec<&Transaction> = legs.iter().flat_map(|(_, transactions)| transactions).collect();
    all.sort_by_key(|transaction| Reverse(model.message(transaction.messages[0]).time));
    let (mut met, mut passed) = (HashSet::default(), HashSet::default());
    for transaction in all {
        let first = transaction.messages[0];
        let (src, dst) = model.ends(first);
        let asker = (if transaction.request == Some(first) { src } else { dst }, method_of(model, first));
        match transaction.answer.filter(|&answer| is_challenge(answer)) {
            Some(_) if passed.contains(&asker) => met.extend(transaction.messages.iter().copied()),
            Some(_) => {}
            None => _ = passed.insert(asker),
        }
    }
    met
}

fn method_of(model: &Model, id: MessageId) -> Option<Method> {
    model.message(id).summary.sip().map(|facts| facts.method)
}
