//! The nodes of the graph. Each is one node of the capture, or many that are alike.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Tally;
use crate::analysis::Cast;
use crate::analysis::roles::NodeRole;
use crate::base::HashMap;
use crate::base::text::printable;
use crate::base::units::{count, grouped};
use crate::protocol::Tone;
use crate::protocol::sip::Method;
use crate::record::{CallId, NodeId};

/// A graph of no more nodes than this is readable as it is.
const MOST_UNFOLDED: usize = 10;
/// Fewer handsets are easier to read one by one, and so few with refusals are worth pointing at.
const FEWEST_FOLDED: usize = 4;
/// No drawing is readable with more.
const MOST_PARTIES: usize = 36;
/// A node with no role and more peers than this is no handset.
const MOST_PEERS: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Folding {
    #[default]
    Handsets,
    /// Only the quietest nodes, and only if there are too many to draw.
    Overflow,
    Nothing,
}

#[derive(Default)]
pub struct Party {
    pub nodes: Vec<NodeId>,
    /// Stays the same while more of a capture is read.
    pub key: String,
    /// `P-CSCF`, `UE B`, `20,000 handsets`, or a name or an address.
    pub title: String,
    /// What the title leaves out of role and address.
    pub detail: String,
    /// As in the table of nodes.
    pub name: String,
    pub role: Option<NodeRole>,
    /// The number of messages that it receives.
    pub load: usize,
    /// What it sends and receives.
    pub traffic: Tally,
}

#[derive(Default)]
struct Seen {
    order: usize,
    messages: usize,
    /// Only a few more than a handset can have.
    peers: SmallVec<[NodeId; 4]>,
    /// It speaks more than SIP, or others register with it.
    is_server: bool,
    has_failure: bool,
}

/// In the order of their first appearance.
pub fn gather(cast: &Cast, calls: &[CallId], folding: Folding) -> Vec<Party> {
    let seen = survey(cast, calls);
    let mut nodes: Vec<NodeId> = seen.keys().copied().collect();
    nodes.sort_by_key(|node| seen[node].order);
    let mut groups: Vec<Vec<NodeId>> = match folding {
        Folding::Handsets if calls.len() > 1 && nodes.len() > MOST_UNFOLDED => fold_handsets(cast, &nodes, &seen),
        _ => nodes.iter().map(|&node| vec![node]).collect(),
    };
    let mut rest = Vec::new();
    if folding != Folding::Nothing && groups.len() > MOST_PARTIES {
        let weight = |group: &Vec<NodeId>| group.iter().map(|node| seen[node].messages).sum::<usize>();
        groups.sort_by_cached_key(|group| (Reverse(weight(group)), seen[&group[0]].order));
        rest = groups.split_off(MOST_PARTIES - 1).concat();
    }
    groups.sort_by_key(|group| seen[&group[0]].order);
    let mut parties: Vec<Party> = groups.into_iter().map(|nodes| party(cast, nodes)).collect();
    tell_apart(&mut parties);
    if !rest.is_empty() {
        let title = count(rest.len(), "other node");
        let (key, detail) = ("others".to_owned(), "the quietest".to_owned());
        parties.push(Party { nodes: rest, key, name: title.clone(), title, detail, ..Party::default() });
    }
    parties
}

fn survey(cast: &Cast, calls: &[CallId]) -> HashMap<NodeId, Seen> {
    let (model, mut seen) = (cast.model(), HashMap::<NodeId, Seen>::default());
    for &id in calls.iter().flat_map(|&call| model.records_of(call)).flat_map(|record| &record.messages) {
        let ((src, dst), summary) = (model.ends(id), &model.message(id).summary);
        let registers = summary.sip().is_some_and(|facts| facts.method == Method::Register && facts.status.is_none());
        for (node, peer) in [(src, dst), (dst, src)] {
            let order = seen.len();
            let entry = seen.entry(node).or_insert_with(|| Seen { order, ..Seen::default() });
            entry.messages += 1;
            entry.is_server |= summary.sip().is_none() || (registers && node == dst);
            entry.has_failure |= summary.tone == Tone::Error;
            if entry.peers.len() <= MOST_PEERS && !entry.peers.contains(&peer) {
                entry.peers.push(peer);
            }
        }
    }
    seen
}

/// Handsets fold if they hang on the same nodes.
fn fold_handsets(cast: &Cast, nodes: &[NodeId], seen: &HashMap<NodeId, Seen>) -> Vec<Vec<NodeId>> {
    let mut by_peers: HashMap<SmallVec<[NodeId; 4]>, Vec<NodeId>> = HashMap::default();
    let mut groups = Vec::new();
    for &node in nodes {
        let Seen { peers, is_server, .. } = &seen[&node];
        let may_fold = match role_of(cast, node) {
            Some(role) => role == NodeRole::Ue,
            None => peers.len() <= MOST_PEERS && !is_server,
        };
        let mut peers = peers.clone();
        peers.sort_unstable();
        match may_fold {
            true => by_peers.entry(peers).or_default().push(node),
            false => groups.push(vec![node]),
        }
    }
    for members in by_peers.into_values() {
        // A trunk hangs on the same proxy as the handsets do, and carries as much as many of them.
        let mut volumes: Vec<usize> = members.iter().map(|node| seen[node].messages).collect();
        volumes.sort_unstable();
        let heavy = (volumes[volumes.len() / 2] * 4).max(volumes.iter().sum::<usize>() / 5);
        let is_trunk = |&node: &NodeId| role_of(cast, node).is_none() && seen[&node].messages >= heavy;
        let failures_are_rare = members.iter().filter(|&node| seen[node].has_failure).count() < FEWEST_FOLDED;
        let stands_out = |node: &NodeId| is_trunk(node) || (failures_are_rare && seen[node].has_failure);
        let (mut single, handsets): (Vec<NodeId>, Vec<NodeId>) = members.into_iter().partition(stands_out);
        if handsets.len() >= FEWEST_FOLDED {
            groups.push(handsets)
        } else {
            single.extend(handsets)
        }
        groups.extend(single.into_iter().map(|node| vec![node]));
    }
    groups
}

fn role_of(cast: &Cast, node: NodeId) -> Option<NodeRole> {
    Some(cast.roles()[node].roles.first()?.role)
}

fn party(cast: &Cast, nodes: Vec<NodeId>) -> Party {
    let (first, role) = (nodes[0], nodes.iter().find_map(|&node| role_of(cast, node)));
    let node = &cast.model().nodes[first];
    let address = node.to_string();
    if nodes.len() > 1 {
        let title = count(nodes.len(), if role.is_some() { "handset" } else { "endpoint" });
        let (key, detail) = (format!("{address}+"), format!("{address} +{}", grouped(nodes.len() - 1)));
        return Party { nodes, key, name: title.clone(), title, detail, role, ..Party::default() };
    }
    let (given, own) = (cast.names().of(node), cast.roles()[first].name.as_deref());
    let detail = match (given, cast.role_of(first)) {
        (Some(given), Some(roles)) if !given.contains(&roles) => format!("{roles} · {address}"),
        (None, None) => own.map(|name| printable(name).into_owned()).unwrap_or_default(),
        _ => address.clone(),
    };
    let name = given.or(own).map_or_else(|| address.clone(), str::to_owned);
    Party { nodes, key: address, title: cast.title_of(first), detail, name, role, ..Party::default() }
}

/// Parties with one title become `UE A`, `UE B` and so on.
fn tell_apart(parties: &mut [Party]) {
    let mut namesakes: HashMap<String, Vec<usize>> = HashMap::default();
    parties.iter().enumerate().for_each(|(at, party)| namesakes.entry(party.title.clone()).or_default().push(at));
    for places in namesakes.into_values().filter(|places| places.len() > 1) {
        for (rank, &at) in places.iter().enumerate() {
            let mark = if places.len() <= 26 { char::from(b'A' + rank as u8).to_string() } else { grouped(rank + 1) };
            parties[at].title = format!("{} {mark}", parties[at].title);
        }
    }
}
