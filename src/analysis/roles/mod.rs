//! What each node is, as told by what it does. A node gets no role rather than a doubtful one.

mod backbone;
mod gateways;
mod legs;
mod sessions;
mod sip;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::capture::FrameId;
use crate::model::Model;
pub use crate::record::NodeRole;
use crate::record::{Node, NodeId, Sampler};

/// A tooltip has room for no more.
const MOST_EVIDENCE: usize = 4;

pub struct Roles(Vec<Profile>);

#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// The most telling first.
    pub roles: Vec<Finding>,
    /// What the node calls itself: its Origin-Host, or its name in S1AP or NGAP.
    pub name: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub role: NodeRole,
    pub evidence: Vec<Evidence>,
}

#[derive(Clone, Debug)]
pub struct Evidence {
    deed: String,
    /// Where it first shows, unless the user set the role.
    pub frame: Option<FrameId>,
}

/// The role names that the user chose, by the text of each node.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Overrides(pub BTreeMap<String, String>);

impl Roles {
    /// Takes one pass over the messages, and reads the bytes of a few on each flow.
    pub fn infer(model: &Model) -> Roles {
        let mut roles = Roles(vec![Profile::default(); model.nodes.all.len()]);
        let mut sampler = Sampler::new(&model.index);
        let (mut sip, mut backbone, mut gateways) =
            (sip::Observer::default(), backbone::Observer::default(), gateways::Observer::default());
        for &id in &model.order {
            let (message, (src, dst), repeat) = (model.message(id), model.ends(id), model.placement(id).repeat);
            if repeat.is_some() || src == dst {
                continue;
            }
            gateways.note(
                (message.protocol.name(), model.label(id), message.summary.role),
                message.frame,
                (src, dst),
                &mut roles,
            );
            match message.summary.sip() {
                Some(facts) => sip.note(model, id, facts, &mut sampler, &mut roles),
                None => backbone.note(message, (src, dst), &mut sampler, &mut roles),
            }
        }
        let leads = backbone.conclude(&mut roles);
        legs::find_back_to_back_agents(model, &mut roles);
        let sessions = std::mem::take(&mut sip.sessions);
        sip.conclude(model, &leads, &mut roles);
        gateways.conclude(&mut roles);
        sessions.conclude(&mut roles);
        roles.0.iter_mut().for_each(Profile::tidy);
        roles
    }

    /// The same with the user's choices in place of what was inferred. Names of no role are passed over.
    pub fn with(&self, overrides: &Overrides, nodes: &[Node]) -> Roles {
        let chosen = |(profile, node): (&Profile, &Node)| {
            let Some(role) = overrides.0.get(&node.to_string()).and_then(|name| NodeRole::named(name)) else {
                return profile.clone();
            };
            let evidence = vec![Evidence { deed: "Set by you".to_owned(), frame: None }];
            Profile { roles: vec![Finding { role, evidence }], ..profile.clone() }
        };
        Roles(self.0.iter().zip(nodes).map(chosen).collect())
    }

    fn add(&mut self, node: NodeId, role: NodeRole, deed: &str, frame: FrameId) {
        let findings = &mut self.0[node.index()].roles;
        let at = findings.iter().position(|finding| finding.role == role).unwrap_or(findings.len());
        if at == findings.len() {
            findings.push(Finding { role, evidence: Vec::new() });
        }
        let evidence = &mut findings[at].evidence;
        if evidence.len() < MOST_EVIDENCE && evidence.iter().all(|known| known.deed != deed) {
            evidence.push(Evidence { deed: deed.to_owned(), frame: Some(frame) });
        }
    }
}

impl std::ops::Index<NodeId> for Roles {
    type Output = Profile;

    fn index(&self, node: NodeId) -> &Profile {
        &self.0[node.index()]
    }
}

impl Profile {
    /// What it calls itself, and the evidence for each role.
    pub fn sentences(&self) -> Vec<String> {
        let evidence = self
            .roles
            .iter()
            .flat_map(|finding| finding.evidence.iter().map(|evidence| format!("{}: {evidence}", finding.role.name())));
        self.name.iter().map(|name| format!("It calls itself {name}.")).chain(evidence).collect()
    }

    fn is_any(&self, roles: &[NodeRole]) -> bool {
        self.roles.iter().any(|finding| roles.contains(&finding.role))
    }

    /// Drops the roles that a more telling one explains.
    fn tidy(&mut self) {
        use NodeRole::*;
        let is_ims = self.is_any(&[PCscf, ICscf, SCscf, ECscf, As, Bgcf, Ibcf]);
        // A PBX or a border controller registers just as a phone does.
        let is_network = is_ims || self.is_any(&[Proxy, B2bua, Mgcf]);
        self.roles.retain(|finding| !((finding.role == Proxy && is_ims) || (finding.role == Ue && is_network)));
        self.roles.sort_by_key(|finding| finding.role);
    }
}

/// A sentence.
impl std::fmt::Display for Evidence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.frame {
            Some(frame) => write!(f, "{} (frame {frame}).", self.deed),
            None => write!(f, "{}.", self.deed),
        }
    }
}

#[cfg(test)]
mod tests;
