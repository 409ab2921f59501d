//! Lifelines: which there are, what heads them, and in which order they stand.

use std::collections::{BTreeMap, BTreeSet};

use super::Row;
use crate::analysis::Cast;
use crate::base::HashMap;
use crate::base::endpoint::Endpoint;
use crate::base::text::printable;
use crate::media::{Side, Stream};
use crate::model::Model;
use crate::record::{CallId, NodeId, Outcome};

#[derive(Clone, Debug)]
pub struct Lane {
    /// The address, with a port where that is needed. Names and arrangements refer to it.
    pub key: String,
    pub name: Option<String>,
    pub role: Option<String>,
    /// Sentences on what the node calls itself, and on why it has its role.
    pub evidence: Vec<String>,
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
    cast: &'a Cast,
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
    pub fn along_path(cast: &'a Cast, calls: &[CallId], arrangement: &'a Arrangement) -> Lanes<'a> {
        let (model, mut path) = (cast.model(), HashMap::default());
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
            cast,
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
                name: self.cast.names().get(key).map(|name| printable(name).into_owned()),
                node,
                role: None,
                evidence: Vec::new(),
                merged: Vec::new(),
            });
            self.lanes.len() - 1
        });
        let lane = &mut self.lanes[place];
        if lane.key == own {
            (lane.node, lane.role) = (node, node.and_then(|node| self.cast.role_of(node)));
            lane.evidence = node.map(|node| self.cast.roles()[node].sentences()).unwrap_or_default();
            lane.name = lane
                .name
                .take()
                .or_else(|| Some(printable(self.cast.names().of(&self.model.nodes[node?])?).into_owned()));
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
    /// Name, role and address, as far as they are known. The first line is the lifeline's title.
    pub fn head(&self) -> Vec<String> {
        let more = if self.merged.is_empty() { String::new() } else { format!(" +{}", self.merged.len()) };
        let is_in_name =
            |role: &String| self.name.as_ref().is_some_and(|name| name.to_lowercase().contains(&role.to_lowercase()));
        let mut lines: Vec<String> =
            self.name.iter().chain(self.role.iter().filter(|role| !is_in_name(role))).cloned().collect();
        match self.key.parse::<std::net::SocketAddr>() {
            Ok(socket) if lines.is_empty() => {
                lines.extend([socket.ip().to_string(), format!("port {}{more}", socket.port())])
            }
            _ => lines.push(format!("{}{more}", self.key)),
        }
        lines
    }

    pub fn title(&self) -> &str {
        self.name.as_deref().or(self.role.as_deref()).unwrap_or(&self.key)
    }
}

impl Arrangement {
    pub fn merge(&mut self, key: &str, into: &str) {
        self.merged_into.values_mut().filter(|target| *target == key).for_each(|target| into.clone_into(target));
        self.merged_into.insert(key.to_owned(), into.to_owned());
    }
}
