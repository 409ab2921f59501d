//! Nodes: the parties that a ladder gives a lifeline each.

use super::ports::Functions;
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
    /// Every port that it used, in order.
    pub ports: Vec<u16>,
}

#[derive(Default)]
pub struct Nodes {
    pub all: Vec<Node>,
    of_flow: Vec<(NodeId, NodeId)>,
}

impl Nodes {
    pub fn of(index: &Index, order: &[MessageId]) -> Nodes {
        let functions = Functions::find(index, order);
        let mut nodes = Nodes::default();
        let mut ids: HashMap<(Address, Option<u16>), NodeId> = HashMap::default();
        for flow in index.flows.iter() {
            let [src, dst] = [flow.src, flow.dst].map(|endpoint| {
                let (address, port) = (endpoint.address, functions.listening_port(endpoint));
                let id = *ids.entry((address, port)).or_insert_with(|| {
                    nodes.all.push(Node { address, port, ports: Vec::new() });
                    NodeId::at(nodes.all.len() - 1)
                });
                nodes.all[id.index()].ports.push(endpoint.port);
                id
            });
            nodes.of_flow.push((src, dst));
        }
        for node in &mut nodes.all {
            node.ports.sort_unstable();
            node.ports.dedup();
        }
        nodes
    }

    /// The sender and the receiver.
    pub fn ends(&self, flow: FlowId) -> (NodeId, NodeId) {
        self.of_flow[flow.index()]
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
