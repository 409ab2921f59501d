//! Roles from what nodes put into SIP messages, and what they change while passing them on.

use std::collections::BTreeMap;

use super::backbone::Leads;
use super::sessions::{self, Marks};
use super::{NodeRole, Roles};
use crate::base::strings::Symbol;
use crate::base::{HashMap, HashSet};
use crate::capture::FrameId;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::{Facts, Method, Tag};
use crate::record::{Node, NodeId, Sample, Sampler};

#[derive(Default)]
pub struct Observer {
    /// The opening requests that each node got, by Call-ID and branch.
    arrivals: HashMap<(NodeId, Symbol, Tag), MessageId>,
    /// The latest final answer to a REGISTER that each node got.
    register_answers: HashMap<(NodeId, Symbol), MessageId>,
    passes_registers_on: HashSet<NodeId>,
    accepts_registers: HashSet<NodeId>,
    /// Where each node sent its requests for each host and port.
    next_hops: HashMap<(String, Option<u16>, NodeId), NodeId>,
    /// Nodes that look like an S-CSCF, unless they turn out to pass REGISTER on.
    registrars: BTreeMap<NodeId, FrameId>,
    /// Sender and receiver of each request with a second Route, and its host unless that is plainly the sender.
    detours: BTreeMap<(NodeId, NodeId, Option<String>), FrameId>,
    speakers: HashSet<NodeId>,
    pub sessions: sessions::Observer,
}

impl Observer {
    pub fn note(&mut self, model: &Model, id: MessageId, facts: &Facts, sampler: &mut Sampler<'_>, roles: &mut Roles) {
        let (src, dst) = model.ends(id);
        self.speakers.extend([src, dst]);
        match (facts.status, facts.method) {
            (None, Method::Ack | Method::Cancel) => {}
            (None, _) if facts.to_tag.is_none() => self.note_opening(model, id, facts, sampler, roles),
            (Some(200 | 401), Method::Register) => self.note_register_answer(model, id, facts, sampler, roles),
            _ => {}
        }
    }

    fn note_opening(
        &mut self,
        model: &Model,
        id: MessageId,
        facts: &Facts,
        sampler: &mut Sampler<'_>,
        roles: &mut Roles,
    ) {
        let (message, (src, dst)) = (model.message(id), model.ends(id));
        let before = facts.branch_before.and_then(|branch| self.arrivals.get(&(src, facts.call_id, branch)).copied());
        self.arrivals.extend(facts.branch.map(|branch| ((dst, facts.call_id, branch), id)));
        let mut add = |node, role, deed: &str| roles.add(node, role, deed, message.frame);
        let is_register = facts.method == Method::Register;
        if before.is_some() {
            add(src, NodeRole::Proxy, "Passes requests on with their Call-ID and its own Via on top");
        }
        if is_register && facts.via_count > 1 {
            self.passes_registers_on.insert(src);
        }
        let Some(request) = sampler.sample(message) else { return };
        let routes = request.hosts("sip.header.route");
        if let Some((host, port)) = routes.first().cloned().or_else(|| request.hosts("sip.request_uri").pop()) {
            self.next_hops.insert((host, port, src), dst);
        }
        if let Some((host, port)) = routes.get(1) {
            let is_via = request.first("sip.via.host").is_some_and(|via| via.eq_ignore_ascii_case(host));
            let leads_back = is_at(&model.nodes[src], host, *port) || (is_via && has_port(&model.nodes[src], *port));
            let unless_named = (!leads_back).then(|| host.clone());
            self.detours.entry((src, dst, unless_named)).or_insert(message.frame);
            // Only an S-CSCF tells a server whom it is to serve.
            if leads_back && request.has("sip.header.p-served-user") {
                add(src, NodeRole::SCscf, "Sends a request with P-Served-User, and a Route back to itself");
            }
        }
        if facts.via_count == 1 && is_register && registers_itself(&request, &model.nodes[src]) {
            add(src, NodeRole::Ue, "Sends a REGISTER for itself, with one Via and its own Contact");
        } else if facts.via_count == 1 && request.has("sip.header.security-verify") {
            add(src, NodeRole::Ue, "Starts a request under an IPsec agreement");
        }
        // A plain edge proxy adds a Path too, so that counts only in an IMS.
        let is_ims = request.has("sip.header.p-charging-vector") || request.has("sip.imsi");
        let marks = ["P-Visited-Network-ID", "Path"].into_iter().take(if is_ims { 2 } else { 1 });
        let field = |header: &str| format!("sip.header.{}", header.to_lowercase());
        let marks: Vec<_> = marks.filter(|header| is_register && request.has(&field(header))).collect();
        let sent = (!is_register && is_ims || request.has("sip.header.p-called-party-id")).then(|| Marks::of(&request));
        if facts.via_count == 2 && !marks.is_empty() {
            let received = before.and_then(|before| sampler.read(model.message(before)));
            for header in
                marks.into_iter().filter(|header| received.as_ref().is_none_or(|got| !got.has(&field(header))))
            {
                add(src, NodeRole::PCscf, &format!("Adds {header} to a REGISTER"));
            }
        }
        if let Some((sent, before)) = sent.zip(before)
            && let Some(got) = sampler.read(model.message(before)).map(|got| Marks::of(&got))
        {
            self.sessions.note([&got, &sent], facts.via_count, [model.ends(before).0, src, dst], message.frame, roles);
        }
    }

    fn note_register_answer(
        &mut self,
        model: &Model,
        id: MessageId,
        facts: &Facts,
        sampler: &mut Sampler<'_>,
        roles: &mut Roles,
    ) {
        const KEY: &str = "sip.header.www-authenticate.ck";
        let (message, (src, dst)) = (model.message(id), model.ends(id));
        let before = self.register_answers.remove(&(src, facts.call_id)).map(|before| model.message(before));
        self.accepts_registers.extend((facts.status == Some(200)).then_some(src));
        if facts.via_count > 1 {
            self.register_answers.insert((dst, facts.call_id), id);
        }
        let Some(answer) = sampler.sample(message) else { return };
        let mut add = |role, deed: &str| roles.add(src, role, deed, message.frame);
        if facts.status == Some(200) {
            // With fewer Vias and a route to elsewhere, this may be a proxy whose far side was not captured.
            let routes = answer.hosts("sip.header.service-route");
            let names_itself = routes.iter().any(|(host, port)| is_at(&model.nodes[src], host, *port));
            if before.is_none() && !routes.is_empty() && facts.via_count >= if names_itself { 2 } else { 3 } {
                self.registrars.entry(src).or_insert(message.frame);
            }
            return;
        }
        if facts.protected_ports != [0; 2] {
            add(NodeRole::PCscf, "Offers IPsec in the Security-Server of a 401");
        }
        if !answer.has(KEY) && before.and_then(|before| sampler.read(before)).is_some_and(|got| got.has(KEY)) {
            add(NodeRole::PCscf, "Takes the keys ck and ik out of a 401");
        }
    }

    pub fn conclude(self, model: &Model, leads: &Leads, roles: &mut Roles) {
        for (&node, &frame) in self.registrars.iter().filter(|(node, _)| !self.passes_registers_on.contains(*node)) {
            roles.add(node, NodeRole::SCscf, "Is the first to send a 200 with a Service-Route", frame);
        }
        let nodes = || (0..model.nodes.all.len()).map(NodeId::at);
        let by_name: HashMap<String, NodeId> =
            nodes().filter_map(|node| Some((roles[node].name.as_ref()?.to_lowercase(), node))).collect();
        for (server, &frame) in &leads.servers {
            let named = by_name.get(&server.0).filter(|node| self.speakers.contains(*node));
            if let Some(&node) = self.next_hops.get(server).or(named) {
                roles.add(node, NodeRole::SCscf, "Is the Server-Name that the HSS gives to the I-CSCF", frame);
            }
        }
        for (&(sender, receiver, ref host), &frame) in &self.detours {
            let leads_back = host.as_ref().is_none_or(|host| by_name.get(host) == Some(&sender));
            if leads_back
                && roles[sender].is_any(&[NodeRole::SCscf])
                && !roles[receiver].is_any(&[NodeRole::PCscf, NodeRole::ICscf])
            {
                roles.add(receiver, NodeRole::As, "Gets a request whose second Route leads back to the S-CSCF", frame);
            }
        }
        // A PBX registers with its provider just as a phone does, but no phone is a registrar.
        for node in &self.accepts_registers {
            roles.0[node.index()].roles.retain(|finding| finding.role != NodeRole::Ue);
        }
        for node in nodes().filter(|node| self.speakers.contains(node)) {
            if let Some(&frame) = model.nodes[node].address.ip().and_then(|ip| leads.ue_addresses.get(&ip)) {
                roles.add(node, NodeRole::Ue, "Speaks SIP from an address that the packet core knows as a UE's", frame);
            }
        }
    }
}

/// Whether a URI's host and port are the node's address.
fn is_at(node: &Node, host: &str, port: Option<u16>) -> bool {
    host.parse().ok().is_some_and(|ip| node.address.ip() == Some(ip)) && has_port(node, port)
}

fn has_port(node: &Node, port: Option<u16>) -> bool {
    node.port.is_none_or(|own| own == port.unwrap_or(5060))
}

/// Behind NAT the Contact is not the sender's address, but it is that of its Via.
fn registers_itself(request: &Sample<'_>, sender: &Node) -> bool {
    let bare = |host: String| host.trim_matches(['[', ']']).to_lowercase();
    let is_own = |host: &String| {
        host.parse().ok().is_some_and(|ip| sender.address.ip() == Some(ip))
            || request.first("sip.via.host").map(bare).as_ref() == Some(host)
    };
    let same = |part: &str| request.first(&format!("sip.from.{part}")) == request.first(&format!("sip.to.{part}"));
    same("user") && same("host") && request.first("sip.contact.host").map(bare).is_some_and(|host| is_own(&host))
}
