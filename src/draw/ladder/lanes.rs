//! Lifelines: which there are, what heads them, and in which order they stand.

use std::collections::{BTreeMap, BTreeSet};

use super::Row;
use crate::base::HashMap;
use crate::base::endpoint::Endpoint;
use crate::base::text::printable;
use crate::media::{Side, Stream};
use crate::model::Model;
use crate::record::{CallId, NodeId, NodeNames, Outcome};

#[derive(Clone, Debug)]
pub struct Lane {
    /// The address, with a port where that is needed. Names and arrangements refer to it.
    pub key: String,
    pub name: Option<String>,
    /// The node that it stands for, or is a port of.
    pub node: Option<NodeId>,
    /// The keys of the lifelines that were merged into it.
    pub merged: Vec<String>,
}

/// What the user has done to the lifelines, by their keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    /// These keep this order among themselves.
    pub order: Vec<String>,
    pub hidden: BTreeSet<String>,
    pub merged_into: BTreeMap<String, String>,
    pub split_by_port: BTreeSet<String>,
}

/// Collects lifelines while rows are made.
pub struct Lanes<'a> {
    model: &'a Model,
    names: &'a NodeNames,
    arrangement: &'a Arrangement,
    /// Where each node comes on the way from the caller.
    path: HashMap<NodeId, usize>,
    lanes: Vec<Lane>,
    /// For a lifeline that only media touches, the node that announced it.
    beside: HashMap<usize, NodeId>,
    by_key: HashMap<String, usize>,
    by_endpoint: HashMap<(Option<NodeId>, Endpoint), Option<usize>>,
}

impl<'a> Lanes<'a> {
    pub fn along_path(
        model: &'a Model,
        names: &'a NodeNames,
        calls: &[CallId],
        arrangement: &'a Arrangement,
    ) -> Lanes<'a> {
        let mut path = HashMap::default();
        for &call in calls {
            let first = model.record(model.call(call).first_leg);
            let opened = model
                .records_of(call)
                .filter(|leg| leg.course.kind == first.course.kind && leg.course.outcome != Outcome::Partial);
            for node in
                [first].into_iter().chain(opened).chain(model.records_of(call)).flat_map(|leg| [leg.from, leg.to])
            {
                let next = path.len();
                path.entry(node).or_insert(next);
            }
        }
        Lanes {
            model,
            names,
            arrangement,
            path,
            lanes: Vec::new(),
            beside: HashMap::default(),
            by_key: HashMap::default(),
            by_endpoint: HashMap::default(),
        }
    }

    /// The lifeline of one end of a message, unless it is hidden.
    pub fn of(&mut self, node: Option<NodeId>, endpoint: Endpoint) -> Option<usize> {
        if let Some(&known) = self.by_endpoint.get(&(node, endpoint)) {
            return known;
        }
        let found = self.find(node, endpoint);
        self.by_endpoint.insert((node, endpoint), found);
        found
    }

    /// An address that also signals keeps its lifeline. Any other gets one beside the node that announced it.
    pub fn of_stream(&mut self, stream: &Stream) -> Option<[usize; 2]> {
        let (model, tie) = (self.model, stream.tie?);
        let record = model.record(tie.record);
        let owners = if tie.from == Side::Caller { [record.from, record.to] } else { [record.to, record.from] };
        let [from, to] = [(stream.flow.src, owners[0]), (stream.flow.dst, owners[1])].map(|(endpoint, owner)| {
            let is_there = |node: &&NodeId| model.nodes[**node].address == endpoint.address;
            let node =
                self.path.keys().filter(is_there).min_by_key(|&&node| (node != owner, self.path[&node])).copied();
            let lane = self.of(node, endpoint)?;
            self.beside.entry(lane).or_insert(owner);
            Some(lane)
        });
        Some([from?, to?])
    }

    fn find(&mut self, node: Option<NodeId>, endpoint: Endpoint) -> Option<usize> {
        let mut own = node.map_or_else(|| endpoint.address.to_string(), |node| self.model.nodes[node].to_string());
        if self.arrangement.split_by_port.contains(&own) {
            own = endpoint.to_string();
        }
        let key = self.arrangement.merged_into.get(&own).unwrap_or(&own);
        if self.arrangement.hidden.contains(key) {
            return None;
        }
        let place = *self.by_key.entry(key.clone()).or_insert_with(|| {
            self.lanes.push(Lane {
                key: key.clone(),
                name: self.names.get(key).map(|name| printable(name).into_owned()),
                node,
                merged: Vec::new(),
            });
            self.lanes.len() - 1
        });
        let lane = &mut self.lanes[place];
        if lane.key == own {
            lane.node = node;
            lane.name =
                lane.name.take().or_else(|| Some(printable(self.names.of(&self.model.nodes[node?])?).into_owned()));
        } else if !lane.merged.contains(&own) {
            lane.merged.push(own);
        }
        Some(place)
    }

    /// Puts the lifelines that rows use in their final order, and tells the rows.
    pub fn arrange(self, rows: &mut [Row]) -> Vec<Lane> {
        let mut is_used = vec![false; self.lanes.len()];
        rows.iter_mut().flat_map(Row::ends_mut).for_each(|end| is_used[*end] = true);
        let mut order: Vec<usize> = (0..self.lanes.len()).filter(|&lane| is_used[lane]).collect();
        order.sort_by_key(|&lane| {
            let node = self.lanes[lane].node;
            (
                node.or(self.beside.get(&lane).copied())
                    .and_then(|node| self.path.get(&node))
                    .copied()
                    .unwrap_or(usize::MAX),
                node.is_none(),
            )
        });
        // The dragged ones trade places among themselves, and the others stay where they are.
        let rank = |lane: usize| self.arrangement.order.iter().position(|key| *key == self.lanes[lane].key);
        let mut dragged: Vec<usize> = order.iter().copied().filter(|&lane| rank(lane).is_some()).collect();
        dragged.sort_by_key(|&lane| rank(lane));
        order.iter_mut().filter(|lane| rank(**lane).is_some()).zip(dragged).for_each(|(place, lane)| *place = lane);
        let mut final_place = vec![0; self.lanes.len()];
        order.iter().enumerate().for_each(|(place, &lane)| final_place[lane] = place);
        rows.iter_mut().flat_map(Row::ends_mut).for_each(|end| *end = final_place[*end]);
        order.into_iter().map(|lane| self.lanes[lane].clone()).collect()
    }
}

impl Lane {
    /// One or two lines, the first of them the lifeline's title.
    pub fn head(&self) -> Vec<String> {
        let more = if self.merged.is_empty() { String::new() } else { format!(" +{}", self.merged.len()) };
        match (&self.name, self.key.parse::<std::net::SocketAddr>()) {
            (Some(name), _) => vec![name.clone(), format!("{}{more}", self.key)],
            (None, Ok(socket)) => vec![socket.ip().to_string(), format!("port {}{more}", socket.port())],
            (None, Err(_)) => vec![format!("{}{more}", self.key)],
        }
    }

    pub fn title(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.key)
    }
}

impl Arrangement {
    pub fn merge(&mut self, key: &str, into: &str) {
        self.merged_into.values_mut().filter(|target| *target == key).for_each(|target| into.clone_into(target));
        self.merged_into.insert(key.to_owned(), into.to_owned());
    }
}
