//! Nodes: the parties that a ladder gives a lifeline each.

use super::owners::{Owners, Place};
use crate::base::endpoint::{Address, Endpoint};
use crate::base::{HashMap, row_id};
use crate::index::{FlowId, Index, MessageId};

row_id! {
    /// A node's place in the order of first appearance.
    NodeId
}

pub struct Node {
    pub address: Address,
    /// The port that it listens on, if its address runs several functions.
    pub port: Option<u16>,
    /// Every port that it used there, in order.
    pub ports: Vec<u16>,
    /// Its sockets on other addresses of the same machine, in order.
    pub elsewhere: Vec<Endpoint>,
}

#[derive(Default)]
pub struct Nodes {
    pub all: Vec<Node>,
    of_flow: Vec<(NodeId, NodeId)>,
}

impl Nodes {
    pub fn of(index: &Index, order: &[MessageId]) -> Nodes {
        let owners = Owners::find(index, order);
        let mut nodes = Nodes::default();
        let mut ids: HashMap<Place, NodeId> = HashMap::default();
        nodes.of_flow = vec![Default::default(); index.flows.len()];
        // Flows are numbered as they are decoded, and a TCP segment may have waited for that.
        let mut is_placed = vec![false; index.flows.len()];
        let order = if index.is_out_of_order { order } else { &[] };
        for at in order.iter().map(|&id| index.message(id).flow.index()).chain(0..index.flows.len()) {
            if std::mem::replace(&mut is_placed[at], true) {
                continue;
            }
            let flow = index.flows[at];
            let [src, dst] = [flow.src, flow.dst].map(|endpoint| {
                let place @ Place { address, port } = owners.of(endpoint);
                let id = *ids.entry(place).or_insert_with(|| {
                    nodes.all.push(Node { address, port, ports: Vec::new(), elsewhere: Vec::new() });
                    NodeId::at(nodes.all.len() - 1)
                });
                match endpoint.address == address {
                    true => nodes.all[id.index()].ports.push(endpoint.port),
                    false => nodes.all[id.index()].elsewhere.push(endpoint),
                }
                id
            });
            nodes.of_flow[at] = (src, dst);
        }
        for node in &mut nodes.all {
            node.ports.sort_unstable();
            node.ports.dedup();
            node.elsewhere.sort_unstable();
            node.elsewhere.dedup();
        }
        nodes
    }

    /// The sender and the receiver.
    pub fn ends(&self, flow: FlowId) -> (NodeId, NodeId) {
        self.of_flow[flow.index()]
    }
}

impl Node {
    /// The address if the node has it to itself, and else each of its sockets.
    pub fn addresses(&self) -> Vec<String> {
        let sockets = self.ports.iter().map(|&port| Endpoint { address: self.address, port }.to_string());
        let here = if self.port.is_some() { sockets.collect() } else { vec![self.address.to_string()] };
        here.into_iter().chain(self.elsewhere.iter().map(Endpoint::to_string)).collect()
    }
}

impl std::ops::Index<NodeId> for Nodes {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.all[id.index()]
    }
}

/// The address, with the listening port where that is needed to tell nodes apart.
impl std::fmt::Display for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.port {
            Some(port) => Endpoint { address: self.address, port }.fmt(f),
            None => self.address.fmt(f),
        }
    }
}
