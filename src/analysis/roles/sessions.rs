//! Roles from the headers that only an IMS node adds to a call, for captures that hold no registration and no Diameter.

use std::collections::BTreeMap;

use super::{NodeRole, Roles};
use crate::capture::FrameId;
use crate::record::{NodeId, Sample};

/// What an opening request carries.
pub struct Marks {
    is_from_phone: bool,
    is_asserted: bool,
    is_charged: bool,
    names_called_party: bool,
    uri: String,
    routes: Vec<String>,
}

/// Who passed a call on, from whom and to whom.
#[derive(Default)]
pub struct Observer(BTreeMap<[NodeId; 3], FrameId>);

impl Marks {
    pub fn of(request: &Sample<'_>) -> Marks {
        let has = |header: &str| request.has(&format!("sip.header.{header}"));
        let (is_asserted, is_charged) = (has("p-asserted-identity"), has("p-charging-vector"));
        let routes = request.values("sip.header.route").join(",").to_lowercase();
        Marks {
            is_from_phone: has("p-access-network-info") && has("p-preferred-identity") && !is_asserted && !is_charged,
            is_asserted,
            is_charged,
            names_called_party: has("p-called-party-id"),
            uri: request.first("sip.request_uri").unwrap_or_default(),
            routes: routes.split_terminator(',').map(str::to_owned).collect(),
        }
    }

    fn has_sole_route(&self, words: &[&str]) -> bool {
        matches!(&self.routes[..], [route] if words.iter().any(|word| route.contains(word)))
    }
}

impl Observer {
    /// The middle one of `nodes` got a request from the first, and passed it on to the last.
    pub fn note(&mut self, [got, sent]: [&Marks; 2], vias: u8, nodes: [NodeId; 3], frame: FrameId, roles: &mut Roles) {
        use NodeRole::*;
        self.0.entry(nodes).or_insert(frame);
        let [previous, node, next] = nodes;
        let mut add = |node, role, deed| roles.add(node, role, deed, frame);
        if vias == 2 && got.is_from_phone && sent.is_asserted && sent.is_charged {
            add(previous, Ue, "Starts a request with its access network and the identity that it prefers");
            add(node, PCscf, "Asserts a phone's identity, and gives its request a charging id");
            if sent.uri.starts_with("urn:service:sos") && sent.routes.len() == 1 {
                add(next, ECscf, "Is the Route that a P-CSCF gives to an emergency call");
            } else if sent.has_sole_route(&[":orig@", ";orig"]) {
                add(next, SCscf, "Is the originating Route of a request from a P-CSCF");
            }
        }
        if got.is_charged
            && !got.names_called_party
            && sent.names_called_party
            && got.uri != sent.uri
            && sent.routes.len() == 1
        {
            add(node, SCscf, "Replaces the Request-URI with a contact, and keeps it in P-Called-Party-ID");
            if sent.has_sole_route(&[":term@"]) {
                add(next, PCscf, "Is the terminating Route of a request from an S-CSCF");
            }
        }
        if got.names_called_party
            && got.has_sole_route(&[":term@"])
            && got.is_charged
            && !sent.is_charged
            && sent.routes.is_empty()
        {
            add(next, Ue, "Gets a request from a P-CSCF, without its charging id");
        }
    }

    /// Needs all other roles.
    pub fn conclude(self, roles: &mut Roles) {
        use NodeRole::*;
        for ([previous, node, next], frame) in self.0 {
            let is_plain = roles[node].roles.iter().all(|finding| finding.role == Proxy);
            if is_plain && roles[previous].is_any(&[SCscf]) && roles[next].is_any(&[Mgcf]) {
                roles.add(node, Bgcf, "Passes calls from an S-CSCF on to an MGCF", frame);
            }
        }
    }
}
