//! Gives the Diameter and packet-core sockets of a lab machine to the functions that own them.
//!
//! `ports` groups the SIP ports of an address. What it leaves apart is joined here, also across the addresses of one
//! machine: every client of a loopback address sends from 127.0.0.1, wherever it listens itself.

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use petgraph::unionfind::UnionFind;

use super::conduct::{NodeRole, Sample, Sampler};
use super::ports::Functions;
use crate::base::endpoint::{Address, Endpoint, Flow};
use crate::base::strings::Symbol;
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, HashSet};
use crate::index::{Index, Message, MessageId};
use crate::protocol::sip::Facts;
use crate::protocol::{Detail, Role};

/// A function turns to the HSS as soon as it has the SIP request.
const ASKS_WITHIN: Span = Span::from_millis(500);

/// A whole address, or what listens at one of its ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub address: Address,
    pub port: Option<u16>,
}

pub struct Owners {
    functions: Functions,
    /// The Diameter sockets of 127.0.0.1 and ::1.
    loose: HashSet<Endpoint>,
    leaders: HashMap<Place, Place>,
}

/// Sorted collections, so that the same capture always gives the same nodes.
#[derive(Default)]
struct Evidence {
    speaks_sip: BTreeSet<Place>,
    /// The Origin-Hosts that each place sends.
    names: BTreeMap<Place, BTreeSet<String>>,
    /// The places that SIP knows by each host name.
    sip_names: BTreeMap<String, BTreeSet<Place>>,
    /// For each Diameter client, how often each place was holding the SIP request that it asked about.
    votes: BTreeMap<Place, BTreeMap<Place, usize>>,
    /// Who acts as each function of the packet core, in each protocol.
    actors: BTreeMap<NodeRole, BTreeMap<&'static str, BTreeSet<Place>>>,
    /// The UEs that each place sends AARs about, and the places that each address talks SIP with.
    served: BTreeSet<(Place, IpAddr)>,
    sip_peers: HashMap<Address, BTreeSet<Place>>,
    latest_request: HashMap<Symbol, (Place, Timestamp)>,
    diameter_seen: HashSet<u32>,
}

/// Places that are one function so far.
#[derive(Default)]
struct Group {
    peers: Vec<usize>,
    speaks_sip: bool,
    has_whole_address: bool,
}

impl Owners {
    pub fn find(index: &Index, order: &[MessageId]) -> Owners {
        let functions = Functions::find(index, order);
        let mut owners = Owners { functions, loose: HashSet::default(), leaders: HashMap::default() };
        let ends = |flow: Flow| [flow.src, flow.dst];
        let is_in_doubt = |end: Endpoint| is_localhost(end.address) || owners.functions.listening_port(end).is_some();
        if !index.flows.iter().copied().flat_map(ends).any(is_in_doubt) {
            return owners;
        }
        let of_core = || index.messages.iter().filter(|message| message.summary.sip().is_none());
        let of_diameter = of_core().filter(|message| message.protocol.name() == "diameter");
        let sockets = of_diameter.flat_map(|message| ends(index.flow_of(message)));
        owners.loose = sockets.filter(|socket| is_localhost(socket.address)).collect();
        if of_core().next().is_some() {
            let (mut evidence, mut sampler) = (Evidence::default(), Sampler::new(index));
            for message in order.iter().map(|&id| index.message(id)) {
                let flow = index.flows[message.flow.index()];
                evidence.note(message, ends(flow).map(|end| owners.place(end)), &mut sampler);
            }
            owners.join(index, &evidence);
        }
        owners
    }

    /// The place that the endpoint's function is known by.
    pub fn of(&self, endpoint: Endpoint) -> Place {
        let place = self.place(endpoint);
        self.leaders.get(&place).copied().unwrap_or(place)
    }

    fn place(&self, endpoint: Endpoint) -> Place {
        let port = self.functions.listening_port(endpoint).or(self.loose.contains(&endpoint).then_some(endpoint.port));
        Place { address: endpoint.address, port }
    }

    /// Never joins two places that talk to each other, two that speak SIP, or two whole addresses.
    fn join(&mut self, index: &Index, evidence: &Evidence) {
        let ends = || index.flows.iter().map(|flow| [self.place(flow.src), self.place(flow.dst)]);
        let places: Vec<Place> = ends().flatten().collect::<BTreeSet<_>>().into_iter().collect();
        let number = |place: Place| places.partition_point(|&other| other < place);
        let new_group = |place: &Place| Group {
            speaks_sip: evidence.speaks_sip.contains(place),
            has_whole_address: place.port.is_none(),
            peers: Vec::new(),
        };
        let mut groups: Vec<Group> = places.iter().map(new_group).collect();
        for [src, dst] in ends().map(|ends| ends.map(number)) {
            groups[src].peers.push(dst);
            groups[dst].peers.push(src);
        }
        let mut sets = UnionFind::<usize>::new(places.len());
        for (a, b) in evidence.pairs().into_iter().filter(|&(a, b)| may_share_a_machine(a, b)) {
            let mut roots = [a, b].map(|place| sets.find_mut(number(place)));
            roots.sort_by_key(|&root| groups[root].peers.len());
            let Ok([small, large]) = groups.get_disjoint_mut(roots) else { continue };
            let are_two = (small.speaks_sip && large.speaks_sip)
                || (small.has_whole_address && large.has_whole_address)
                || small.peers.iter().any(|&peer| sets.find(peer) == roots[1]);
            if !are_two {
                large.peers.append(&mut small.peers);
                large.speaks_sip |= small.speaks_sip;
                large.has_whole_address |= small.has_whole_address;
                sets.union(roots[0], roots[1]);
                groups.swap(roots[1], sets.find(roots[1]));
            }
        }
        let rank = |place: &Place| {
            (!evidence.speaks_sip.contains(place), place.port.is_some(), is_localhost(place.address), place.port)
        };
        let mut best = places.clone();
        for (at, place) in places.iter().enumerate() {
            let leader = &mut best[sets.find(at)];
            *leader = std::cmp::min_by_key(*leader, *place, rank);
        }
        self.leaders = places.iter().enumerate().map(|(at, &place)| (place, best[sets.find(at)])).collect();
    }
}

impl Evidence {
    fn note(&mut self, message: &Message, [src, dst]: [Place; 2], sampler: &mut Sampler<'_>) {
        let subscriber = match &message.summary.detail {
            Detail::Sip(facts) => return self.note_sip(message, facts, [src, dst], sampler),
            Detail::Exchange(exchange) => exchange.caller,
        };
        let protocol = message.protocol.name();
        // What a relay passes on tells nothing about the relay.
        if protocol == "diameter"
            && !message.summary.keep_alive
            && !self.diameter_seen.insert(message.summary.across_hops)
        {
            return;
        }
        let Some(sample) = sampler.sample(message).filter(|sample| !sample.has("diameter.avp.route-record")) else {
            return;
        };
        if let Some(name) = sample.first("diameter.origin_host") {
            self.names.entry(src).or_default().insert(name.to_lowercase());
        }
        match sample.senders_role().map(|role| role.0) {
            Some(role @ (NodeRole::Mme | NodeRole::Pgw)) => {
                self.actors.entry(role).or_default().entry(protocol).or_default().insert(src);
            }
            Some(NodeRole::PCscf) => {
                let addresses = sample.values("diameter.ue_address");
                self.served.extend(addresses.iter().filter_map(|address| Some((src, address.parse().ok()?))));
            }
            _ => {}
        }
        let holds_a_request = matches!(sample.label, "UAR" | "LIR" | "MAR" | "SAR" | "UDR" | "AAR");
        if let Some(&(holder, since)) = self.latest_request.get(&subscriber)
            && holds_a_request
            && message.time - since <= ASKS_WITHIN
        {
            *self.votes.entry(src).or_default().entry(holder).or_default() += 1;
        }
    }

    fn note_sip(&mut self, message: &Message, facts: &Facts, [src, dst]: [Place; 2], sampler: &mut Sampler<'_>) {
        self.speaks_sip.extend([src, dst]);
        self.sip_peers.entry(src.address).or_default().insert(dst);
        if message.summary.role == Role::Request {
            for user in [facts.caller, facts.called].into_iter().filter(|user| !user.is_empty()) {
                self.latest_request.insert(user, (dst, message.time));
            }
            sampler.sample(message).inspect(|sample| self.note_hosts(sample, src, dst));
        }
    }

    /// The top Via names the sender, and the top Route the receiver. So does a Request-URI with the receiver's port.
    fn note_hosts(&mut self, request: &Sample<'_>, src: Place, dst: Place) {
        let route = request.hosts("sip.header.route").into_iter().next();
        let target = || request.hosts("sip.request_uri").pop().filter(|(_, port)| port.is_some() && *port == dst.port);
        let receiver = route.or_else(target).map(|(host, _)| (host, dst));
        let sender = request.first("sip.via.host").map(|host| (host.to_lowercase(), src));
        for (host, place) in receiver.into_iter().chain(sender) {
            self.sip_names.entry(host).or_default().insert(place);
        }
    }

    /// Places that seem to have one owner, the surest first.
    fn pairs(&self) -> Vec<(Place, Place)> {
        let mut by_name: BTreeMap<&String, Vec<Place>> = BTreeMap::new();
        for (place, names) in &self.names {
            only(names).inspect(|name| by_name.entry(name).or_default().push(*place));
        }
        let mut pairs: Vec<_> =
            by_name.values().flat_map(|places| places.windows(2)).map(|two| (two[0], two[1])).collect();
        for (name, places) in &by_name {
            let in_sip = self.sip_names.get(*name).and_then(only);
            pairs.extend(places.iter().filter_map(|place| Some((*place, *in_sip?))));
        }
        for (client, ue) in &self.served {
            pairs.extend(self.sip_peers.get(&Address::Ip(*ue)).and_then(only).map(|proxy| (*client, *proxy)));
        }
        for (client, votes) in &self.votes {
            let all: usize = votes.values().sum();
            pairs.extend(votes.iter().find(|(_, count)| **count * 2 > all).map(|(holder, _)| (*client, *holder)));
        }
        for (role, by_protocol) in &self.actors {
            let mut sole: Vec<Place> = by_protocol.values().filter_map(only).copied().collect();
            // A socket that only keeps its connection alive has nothing but its name to go by.
            let prefix = format!("{}.", role.name().to_lowercase());
            let named: BTreeSet<_> =
                by_name.iter().filter(|named| named.0.starts_with(&prefix)).map(|named| named.1[0]).collect();
            sole.extend(only(&named).filter(|place| is_localhost(place.address)));
            pairs.extend(sole.iter().flat_map(|&a| sole.iter().map(move |&b| (a, b))));
        }
        pairs
    }
}

fn only<T: Ord>(set: &BTreeSet<T>) -> Option<&T> {
    set.first().filter(|_| set.len() == 1)
}

fn is_localhost(address: Address) -> bool {
    [Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()].map(Address::Ip).contains(&address)
}

fn may_share_a_machine(a: Place, b: Place) -> bool {
    a.address == b.address || [a, b].iter().any(|place| place.address.ip().is_some_and(|ip| ip.is_loopback()))
}
