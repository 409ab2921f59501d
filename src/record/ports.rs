//! Which ports belong to one function, on an address that runs several.
//!
//! An address that talks to itself must run several. Its ports are grouped by what the messages give away,
//! and two ports that talk to each other are never put in one group.

use petgraph::unionfind::UnionFind;

use crate::base::endpoint::{Address, Endpoint};
use crate::base::strings::Symbol;
use crate::base::{HashMap, HashSet};
use crate::index::{Index, Message, MessageId};
use crate::packet::Transport;
use crate::protocol::Role;
use crate::protocol::sip::{Facts, Tag};

const DEFAULT_SIP_PORT: u16 = 5060;

#[derive(Default)]
pub struct Functions {
    listening_ports: HashMap<Endpoint, u16>,
}

/// Sockets are numbered in the order in which they turn up.
#[derive(Default)]
struct Evidence {
    shared: HashSet<Address>,
    numbers: HashMap<Endpoint, usize>,
    sockets: Vec<Socket>,
    /// Pairs that seem to have one owner, the surest first.
    same_owner: [Vec<(usize, usize)>; 2],
    noted: HashSet<(usize, usize, bool)>,
    /// The port at which each request arrived.
    arrivals: HashMap<(Address, Symbol, Tag), u16>,
}

struct Socket {
    endpoint: Endpoint,
    peers: Vec<usize>,
    /// How often it was named in a Via or took a request, as a listening socket is.
    listens: usize,
    /// Agreed for IPsec, and so never the port that a function is known by.
    protected: bool,
}

impl Functions {
    pub fn find(index: &Index, order: &[MessageId]) -> Functions {
        let talks_to_itself =
            index.flows.iter().filter(|flow| flow.src.address == flow.dst.address && flow.src.port != flow.dst.port);
        let mut evidence =
            Evidence { shared: talks_to_itself.map(|flow| flow.src.address).collect(), ..Evidence::default() };
        if !evidence.shared.is_empty() {
            order.iter().for_each(|&id| evidence.note(index, index.message(id)));
        }
        evidence.into_functions()
    }

    /// `None` on an address that is one node.
    pub fn listening_port(&self, endpoint: Endpoint) -> Option<u16> {
        self.listening_ports.get(&endpoint).copied()
    }
}

impl Evidence {
    fn socket(&mut self, endpoint: Endpoint) -> Option<usize> {
        self.shared.contains(&endpoint.address).then(|| {
            *self.numbers.entry(endpoint).or_insert_with(|| {
                self.sockets.push(Socket { endpoint, peers: Vec::new(), listens: 0, protected: false });
                self.sockets.len() - 1
            })
        })
    }

    fn note(&mut self, index: &Index, message: &Message) {
        let flow = index.flow_of(message);
        let (client, server) =
            if message.summary.role == Role::Response { (flow.dst, flow.src) } else { (flow.src, flow.dst) };
        let (client_socket, server_socket) = (self.socket(client), self.socket(server));
        if let Some(server) = server_socket {
            self.sockets[server].listens += 1;
        }
        let facts = message.summary.sip();
        // A proxy that routes a request to itself connects from a port of its own to its listening one.
        let spirals = message.transport != Transport::Udp
            && facts.is_some_and(|facts| facts.via_port == Some(server.port) && facts.via_count > 1);
        if let (Some(a), Some(b)) = (client_socket, server_socket)
            && client.address == server.address
            && a != b
            && !spirals
            && self.noted.insert((a, b, false))
        {
            self.sockets[a].peers.push(b);
            self.sockets[b].peers.push(a);
        }
        if let Some(facts) = facts {
            self.note_sip(facts, flow.src, client, server);
        }
    }

    fn note_sip(&mut self, facts: &Facts, sender: Endpoint, client: Endpoint, server: Endpoint) {
        let arrival = |evidence: &Evidence, branch: Option<Tag>| {
            evidence.arrivals.get(&(sender.address, facts.call_id, branch?)).copied()
        };
        // A proxy forwards from where it received, and a server answers from there.
        let received_at = arrival(self, if facts.status.is_none() { facts.branch_before } else { facts.branch });
        if let Some(port) = received_at {
            self.same_owner(0, sender, port);
        }
        if let Some(branch) = facts.branch.filter(|_| facts.status.is_none() && self.shared.contains(&server.address)) {
            self.arrivals.insert((server.address, facts.call_id, branch), server.port);
        }
        // Senders that leave out the port do not always mean the default one.
        let (rank, via_port) = facts.via_port.map_or((1, DEFAULT_SIP_PORT), |port| (0, port));
        if let Some(named) = self.same_owner(rank, client, via_port).filter(|_| rank == 0) {
            self.sockets[named].listens += 1;
        }
        for port in facts.protected_ports.into_iter().filter(|&port| port != 0) {
            if let Some(protected) = self.same_owner(0, sender, port) {
                self.sockets[protected].protected = true;
            }
        }
    }

    /// Returns the socket at `port`.
    fn same_owner(&mut self, rank: usize, known: Endpoint, port: u16) -> Option<usize> {
        let (a, b) = (self.socket(known)?, self.socket(Endpoint { port, ..known })?);
        if a != b && self.noted.insert((a, b, true)) {
            self.same_owner[rank].push((a, b));
        }
        Some(b)
    }

    fn into_functions(mut self) -> Functions {
        let mut groups = UnionFind::<usize>::new(self.sockets.len());
        for &(a, b) in self.same_owner.iter().flatten() {
            let mut roots = [groups.find_mut(a), groups.find_mut(b)];
            roots.sort_by_key(|&root| self.sockets[root].peers.len());
            let [small, large] = roots;
            if small != large && !self.sockets[small].peers.iter().any(|&peer| groups.find(peer) == large) {
                let mut peers = std::mem::take(&mut self.sockets[large].peers);
                peers.append(&mut self.sockets[small].peers);
                groups.union(small, large);
                self.sockets[groups.find(small)].peers = peers;
            }
        }
        let rank = |socket: &Socket| {
            let is_default = socket.endpoint.port == DEFAULT_SIP_PORT;
            (socket.listens > 0, !socket.protected, is_default, socket.listens, std::cmp::Reverse(socket.endpoint.port))
        };
        let mut best: Vec<usize> = (0..self.sockets.len()).collect();
        for (number, socket) in self.sockets.iter().enumerate() {
            let leader = &mut best[groups.find(number)];
            if rank(socket) > rank(&self.sockets[*leader]) {
                *leader = number;
            }
        }
        let port_of = |number| self.sockets[best[groups.find(number)]].endpoint.port;
        Functions {
            listening_ports: self
                .sockets
                .iter()
                .enumerate()
                .map(|(number, socket)| (socket.endpoint, port_of(number)))
                .collect(),
        }
    }
}
