//! Signalling flows: which way the messages of some calls go, and how much each node and edge carries.

mod interfaces;
mod parties;
mod trips;

pub use parties::{Folding, Party};
pub use petgraph::graph::{EdgeIndex as LinkId, NodeIndex as PartyId};

use std::cmp::Reverse;

use petgraph::graph::UnGraph;
use smallvec::SmallVec;

use super::Cast;
use crate::base::HashMap;
use crate::base::strings::Symbol;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::{Kind, ProtocolId, Tone};
use crate::record::{CallId, NodeId, Repeat};
use trips::Trip;

pub type Path = SmallVec<[PartyId; 8]>;

#[derive(Default)]
pub struct Network {
    /// Each edge leads the way of its first message.
    pub graph: UnGraph<Party, Link>,
    /// Round trips first, and then by the messages that they put on all their hops.
    pub flows: Vec<Flow>,
    /// The ways that opening requests took: those of calls first, and then the commonest.
    pub openings: Vec<Path>,
    party_of: HashMap<NodeId, PartyId>,
    link_of: HashMap<(PartyId, PartyId), LinkId>,
}

/// Messages, and the calls that they belong to.
#[derive(Default)]
pub struct Tally {
    /// Without duplicates and retransmissions.
    pub messages: usize,
    pub retransmissions: usize,
    pub calls: Vec<CallId>,
    pub first: Option<MessageId>,
}

/// All that passes between two parties, either way.
#[derive(Default)]
pub struct Link {
    /// `Gm`, `Cx`, or the protocol where the roles do not tell.
    pub interfaces: Vec<String>,
    pub traffic: Tally,
    /// Refusals, other than challenges, redirections and the answer to a cancelled request.
    pub failures: Tally,
    protocols: SmallVec<[ProtocolId; 1]>,
}

/// All messages with the same path and kind of trip.
pub struct Flow {
    pub path: Path,
    pub round_trip: bool,
    /// In the order in which they first appear.
    pub labels: Vec<String>,
    /// Each message counts once from end to end, and each retransmission on its hop.
    pub volume: Tally,
}

impl Network {
    pub fn of(cast: &Cast, calls: &[CallId], folding: Folding) -> Network {
        let mut network = Network::default();
        for party in parties::gather(cast, calls, folding) {
            let nodes = party.nodes.clone();
            let id = network.graph.add_node(party);
            network.party_of.extend(nodes.into_iter().map(|node| (node, id)));
        }
        let mut builder = Builder::new(cast.model(), network);
        calls.iter().for_each(|&call| builder.add_call(call));
        builder.finish()
    }

    pub fn party_of(&self, node: NodeId) -> Option<PartyId> {
        self.party_of.get(&node).copied()
    }

    /// Those of a message, if both are in this network.
    pub fn ends(&self, model: &Model, message: MessageId) -> Option<(PartyId, PartyId)> {
        let (src, dst) = model.ends(message);
        self.party_of(src).zip(self.party_of(dst))
    }

    pub fn link_between(&self, a: PartyId, b: PartyId) -> Option<LinkId> {
        self.link_of.get(&(a.min(b), a.max(b))).copied()
    }

    fn connect(&mut self, from: PartyId, to: PartyId) -> LinkId {
        *self
            .link_of
            .entry((from.min(to), from.max(to)))
            .or_insert_with(|| self.graph.add_edge(from, to, Link::default()))
    }

    /// `UE A ↔ P-CSCF ↔ S-CSCF`, or with plain arrows for one way.
    pub fn path_words(&self, flow: &Flow) -> String {
        let titles: Vec<&str> = flow.path.iter().map(|&party| self.graph[party].title.as_str()).collect();
        titles.join(if flow.round_trip { " ↔ " } else { " → " })
    }
}

impl Link {
    /// Calls go on from one end to the other, though the capture holds no message between them.
    pub fn is_inferred(&self) -> bool {
        self.interfaces.is_empty()
    }
}

impl Tally {
    /// Calls must come one after another.
    fn add(&mut self, call: CallId, message: MessageId, is_retransmission: bool) {
        *(if is_retransmission { &mut self.retransmissions } else { &mut self.messages }) += 1;
        self.first.get_or_insert(message);
        if self.calls.last() != Some(&call) {
            self.calls.push(call);
        }
    }
}

struct Builder<'a> {
    model: &'a Model,
    network: Network,
    flow_of: HashMap<(Path, bool), usize>,
    labels: crate::base::HashSet<(usize, Symbol)>,
    /// The weightiest kind of call that opened along each path, how many did, and whether one was answered.
    openings: HashMap<Path, (Kind, usize, bool)>,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model, network: Network) -> Self {
        let (flow_of, labels, openings) = Default::default();
        Builder { model, network, flow_of, labels, openings }
    }

    fn add_call(&mut self, call: CallId) {
        let model = self.model;
        let mut messages = model.messages_of(&[call]);
        let mut repeated: HashMap<MessageId, usize> = HashMap::default();
        messages.retain(|&id| {
            let placement = model.placement(id);
            if placement.repeat != Some(Repeat::Duplicate) {
                self.add_message(call, id, placement.repeat.is_some());
            }
            if placement.repeat == Some(Repeat::Retransmission) {
                *repeated.entry(placement.original).or_default() += 1;
            }
            placement.repeat.is_none()
        });
        for trip in trips::trips(model, &messages) {
            self.add_trip(call, &trip, &mut repeated);
        }
    }

    fn add_message(&mut self, call: CallId, id: MessageId, is_retransmission: bool) {
        let Some((src, dst)) = self.network.ends(self.model, id) else { return };
        let edge = self.network.connect(src, dst);
        let (message, graph) = (self.model.message(id), &mut self.network.graph);
        graph[src].traffic.add(call, id, is_retransmission);
        if src != dst {
            graph[dst].traffic.add(call, id, is_retransmission);
        }
        graph[dst].load += usize::from(!is_retransmission);

        // Two Diameter applications can share an edge, and its first message may be a watchdog.
        let is_early = graph[edge].traffic.messages < interfaces::SAMPLES && message.protocol.name() == "diameter";
        if is_early || !graph[edge].protocols.contains(&message.protocol) {
            let name = interfaces::name(self.model, id, [&graph[src], &graph[dst]].map(|party| party.role));
            let link = &mut graph[edge];
            link.protocols.extend(Some(message.protocol).filter(|protocol| !link.protocols.contains(protocol)));
            link.interfaces.extend(Some(name).filter(|name| !link.interfaces.contains(name)));
        }
        graph[edge].traffic.add(call, id, is_retransmission);
        if message.summary.tone == Tone::Error {
            graph[edge].failures.add(call, id, is_retransmission);
        }
    }

    fn add_trip(&mut self, call: CallId, trip: &Trip, repeated: &mut HashMap<MessageId, usize>) {
        let (model, first, round_trip) = (self.model, trip.out[0], trip.back.is_some());
        let path = self.path_of(call, &trip.out);
        let record = model.record(model.placement(first).record);
        if record.messages.first() == Some(&first) {
            let (kind, count, is_answered) = self.openings.entry(path.clone()).or_default();
            (*kind, *count, *is_answered) = (record.course.kind.min(*kind), *count + 1, *is_answered || round_trip);
        }
        let flows = &mut self.network.flows;
        let place = *self.flow_of.entry((path, round_trip)).or_insert_with_key(|(path, _)| {
            flows.push(Flow { path: path.clone(), round_trip, labels: Vec::new(), volume: Tally::default() });
            flows.len() - 1
        });
        let flow = &mut flows[place];
        for hops in [&trip.out].into_iter().chain(&trip.back) {
            flow.volume.add(call, hops[0], false);
            flow.volume.retransmissions += hops.iter().filter_map(|id| repeated.remove(id)).sum::<usize>();
            if self.labels.insert((place, model.message(hops[0]).summary.label)) {
                flow.labels.push(model.label(hops[0]).to_owned());
            }
        }
    }

    /// Where a hop starts at another party than the one before ended at, an edge with no messages bridges the gap.
    fn path_of(&mut self, call: CallId, hops: &[MessageId]) -> Path {
        let mut path = Path::new();
        for &id in hops {
            let Some((src, dst)) = self.network.ends(self.model, id) else { continue };
            if let Some(&reached) = path.last().filter(|&&reached| reached != src) {
                let edge = self.network.connect(reached, src);
                let calls = &mut self.network.graph[edge].traffic.calls;
                calls.extend((calls.last() != Some(&call)).then_some(call));
            }
            path.extend((path.last() != Some(&src)).then_some(src).into_iter().chain([dst]));
        }
        path
    }

    fn finish(self) -> Network {
        let mut network = self.network;
        network.flows.sort_by_key(|flow| (!flow.round_trip, Reverse(flow.volume.messages * (flow.path.len() - 1))));
        let mut openings: Vec<_> = self.openings.into_iter().collect();
        openings.sort_by_cached_key(|(path, (kind, count, is_answered))| {
            (*kind, Reverse(*count * path.len()), !is_answered, path.clone())
        });
        network.openings = openings.into_iter().map(|(path, _)| path).collect();
        for link in network.graph.edge_weights_mut().filter(|link| link.interfaces.len() > 1) {
            link.interfaces.retain(|name| name != interfaces::DIAMETER);
        }
        network
    }
}

#[cfg(test)]
mod tests;
