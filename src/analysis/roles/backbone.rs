//! Roles and names from Diameter, GTPv2, S1AP and NGAP.

use std::collections::BTreeMap;
use std::net::IpAddr;

use super::{NodeRole, Roles};
use crate::base::strings::Symbol;
use crate::base::{HashMap, HashSet};
use crate::capture::FrameId;
use crate::index::Message;
use crate::protocol::Role;
use crate::record::{NodeId, Sample, Sampler};

#[derive(Default)]
pub struct Observer {
    nodes: BTreeMap<NodeId, Seen>,
    diameter_arrivals: HashSet<(NodeId, Symbol, u32)>,
    leads: Leads,
}

/// What these protocols say about SIP nodes.
#[derive(Default)]
pub struct Leads {
    /// The hosts that the HSS gave as Server-Name, with the port and who was told.
    pub servers: BTreeMap<(String, Option<u16>, NodeId), FrameId>,
    pub ue_addresses: HashMap<IpAddr, FrameId>,
}

#[derive(Default)]
struct Seen {
    /// The Origin-Hosts of messages that no agent passes on.
    own_names: Vec<String>,
    name_towards_radio: Option<String>,
    claims: Vec<Claim>,
    relays_at: Option<FrameId>,
}

/// A role that holds if the message was the node's own.
struct Claim {
    role: NodeRole,
    deed: String,
    frame: FrameId,
    origin: Option<String>,
    is_answer: bool,
    is_routed: bool,
}

/// Keeps the searches among a node's names and claims short, however many hosts stand behind it.
const MOST_KEPT: usize = 64;

impl Observer {
    pub fn note(
        &mut self,
        message: &Message,
        (src, dst): (NodeId, NodeId),
        sampler: &mut Sampler<'_>,
        roles: &mut Roles,
    ) {
        let protocol = message.protocol.name();
        if !matches!(protocol, "diameter" | "gtpv2" | "s1ap" | "ngap") {
            return;
        }
        let seen = self.nodes.entry(src).or_default();
        if protocol == "diameter" && !message.summary.keep_alive {
            let (label, id) = (message.summary.label, message.summary.across_hops);
            if self.diameter_arrivals.remove(&(src, label, id)) {
                seen.relays_at.get_or_insert(message.frame);
            }
            self.diameter_arrivals.insert((dst, label, id));
        }
        let Some(sample) = sampler.sample(message) else { return };
        seen.note(&sample);
        // A gateway that refuses a session names no tunnel end of its own.
        if let Some((asker, _)) = (sample.label == "Create Session Request").then(|| sample.senders_role()).flatten() {
            let role = if matches!(asker, NodeRole::Mme | NodeRole::Sgsn) { NodeRole::Sgw } else { NodeRole::Pgw };
            roles.add(dst, role, &format!("Gets a Create Session Request from an {}", asker.name()), message.frame);
        }
        for address in sample.values(&format!("{protocol}.ue_address")).iter().filter_map(|text| text.parse().ok()) {
            self.leads.ue_addresses.entry(address).or_insert(message.frame);
        }
        if matches!(sample.label, "UAA" | "LIA") {
            for (host, port) in sample.hosts("diameter.server_name") {
                self.leads.servers.entry((host, port, dst)).or_insert(message.frame);
            }
        }
    }

    pub fn conclude(self, roles: &mut Roles) -> Leads {
        for (node, seen) in self.nodes {
            if let Some(frame) = seen.relays_at {
                roles.add(node, NodeRole::Dra, "Passes Diameter messages on", frame);
            }
            let mut names: Vec<&String> = seen.own_names.iter().collect();
            for claim in &seen.claims {
                if seen.is_own(claim) {
                    roles.add(node, claim.role, &claim.deed, claim.frame);
                    names.extend(&claim.origin);
                } else if !seen.own_names.is_empty() && seen.answers_for_several() && claim.is_answer {
                    roles.add(node, NodeRole::Dra, "Delivers the answers of several other hosts", claim.frame);
                }
            }
            let sole_name = names.first().filter(|first| names.iter().all(|name| name.eq_ignore_ascii_case(first)));
            roles.0[node.index()].name = sole_name.map(|&name| name.clone()).or(seen.name_towards_radio.clone());
        }
        self.leads
    }
}

impl Seen {
    fn note(&mut self, sample: &Sample<'_>) {
        let protocol = sample.message.protocol.name();
        let origin = sample.first("diameter.origin_host");
        let own_name = origin.clone().filter(|_| matches!(sample.label, "CER" | "CEA" | "DWR" | "DWA"));
        if self.name_towards_radio.is_none() {
            self.name_towards_radio = sample.first(&format!("{protocol}.node_name"));
        }
        if let Some(name) = own_name.filter(|name| self.own_names.len() < MOST_KEPT && !self.own_names.contains(name)) {
            self.own_names.push(name);
        }
        let Some((role, deed)) = sample.senders_role() else { return };
        let is_routed = sample.has("diameter.avp.route-record");
        let is_known = |claim: &Claim| (&claim.deed, &claim.origin, claim.is_routed) == (&deed, &origin, is_routed);
        if self.claims.len() < MOST_KEPT && !self.claims.iter().any(is_known) {
            let (frame, is_answer) = (sample.message.frame, sample.message.summary.role == Role::Response);
            self.claims.push(Claim { role, deed, frame, origin, is_answer, is_routed });
        }
    }

    fn is_own(&self, claim: &Claim) -> bool {
        let Some(origin) = &claim.origin else { return true };
        if self.own_names.iter().any(|name| name.eq_ignore_ascii_case(origin)) {
            return true;
        }
        // With no name of its own to go by, a node that speaks for several hosts may be an agent in front of them.
        let is_doubtful =
            self.claims.iter().any(|other| other.is_routed || other.origin.as_ref().is_some_and(|o| o != origin));
        self.relays_at.is_none() && !is_doubtful && self.own_names.is_empty()
    }

    fn answers_for_several(&self) -> bool {
        let mut origins = self.claims.iter().filter(|claim| claim.is_answer).filter_map(|claim| claim.origin.as_ref());
        origins.next().is_some_and(|first| origins.any(|other| other != first))
    }
}
