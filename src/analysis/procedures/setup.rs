//! How the set-up of a session went, and at whose hands.

use super::{Procedure, Reader, Step};
use crate::analysis::Cast;
use crate::analysis::roles::NodeRole;
use crate::base::time::Timestamp;
use crate::protocol::Tone;
use crate::protocol::sip::Method;
use crate::record::{CallId, NodeId, Outcome};

/// SIP's "service unavailable" and "precondition failure", and "resource unavailable" of Q.850.
const CAUSES_OF_NO_RESOURCES: [&str; 3] = ["503", "580", "47"];

pub(super) struct Setup<'a> {
    cast: &'a Cast,
    call: CallId,
    steps: &'a [Step<'a>],
    /// The opening INVITE on each hop.
    invites: Vec<&'a Step<'a>>,
}

/// What a node is to a session.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    User,
    /// The P-CSCF.
    Edge,
    Server,
}

impl<'a> Setup<'a> {
    pub fn of(cast: &'a Cast, call: CallId, steps: &'a [Step<'a>]) -> Setup<'a> {
        let invites = steps.iter().filter(|step| step.asks(Method::Invite) && step.facts.to_tag.is_none());
        Setup { cast, call, steps, invites: invites.collect() }
    }

    pub fn recognise(&self, reader: &mut Reader<'_>) -> Option<(Timestamp, Procedure)> {
        let (first, course) = (self.invites.first()?, &self.cast.model().call(self.call).course);
        let procedure = self.redirection(reader).unwrap_or_else(|| match course.outcome {
            Outcome::Cancelled if self.lacks_resources(reader) => Procedure::NoResources,
            Outcome::Cancelled => Procedure::CallerGivesUp,
            Outcome::Failed => self.failure(course.status()),
            _ => Procedure::BasicSetup,
        });
        Some((first.time, procedure))
    }

    /// The first response to the INVITE with such a status, which is the one from the node that made it.
    fn origin(&self, wanted: impl Fn(u16) -> bool) -> Option<&Step<'_>> {
        self.steps.iter().find(|step| step.answers(Method::Invite).is_some_and(&wanted))
    }

    fn redirection(&self, reader: &mut Reader<'_>) -> Option<Procedure> {
        let moved = self.origin(|status| (300..400).contains(&status));
        let sign = moved.or_else(|| self.origin(|status| status == 181))?;
        // A P-CSCF that cannot reach its user says so, and the S-CSCF then forwards the call.
        let unreachable = self.origin(|status| matches!(status, 408 | 480)).filter(|step| step.time <= sign.time);
        if unreachable.is_some_and(|step| self.part(step.src) == Part::Edge) {
            return Some(Procedure::RedirectionByPcscf);
        }
        Some(match moved.map_or(Part::Server, |step| self.part(step.src)) {
            Part::User => Procedure::RedirectionByUe,
            Part::Edge => Procedure::RedirectionByPcscf,
            Part::Server if self.leads_to_circuit(sign, reader) => Procedure::RedirectionToCircuit,
            Part::Server => Procedure::RedirectionWithinIms,
        })
    }

    fn leads_to_circuit(&self, sign: &Step<'_>, reader: &mut Reader<'_>) -> bool {
        let mut later = self.invites.iter().filter(|invite| invite.time >= sign.time);
        let is_breakout = |invite: &Step<'_>| self.has_role(invite.dst, &[NodeRole::Mgcf, NodeRole::Bgcf]);
        reader.mentions(sign.id, "sip.contact", &["tel:"])
            || later.clone().any(|invite| is_breakout(invite))
            || later.next_back().is_some_and(|last| reader.mentions(last.id, "sip.request_uri", &["tel:"]))
    }

    fn lacks_resources(&self, reader: &mut Reader<'_>) -> bool {
        let model = self.cast.model();
        let cancel = self.steps.iter().find(|step| step.asks(Method::Cancel));
        let causes = cancel.map(|cancel| reader.values(cancel.id, "sip.reason.cause")).unwrap_or_default();
        let is_refused_bearer = |&id: &_| match model.label(id) {
            "ASR" => true,
            "AAA" | "Create Bearer Response" => model.message(id).summary.tone == Tone::Error,
            _ => false,
        };
        causes.iter().any(|cause| CAUSES_OF_NO_RESOURCES.contains(&cause.as_str()))
            || cancel.is_some_and(|cancel| reader.mentions(cancel.id, "sip.header.reason", &["precondition", "bearer"]))
            || model.records_of(self.call).flat_map(|record| &record.messages).any(is_refused_bearer)
    }

    fn failure(&self, status: Option<u32>) -> Procedure {
        let origin = self.origin(|other| Some(u32::from(other)) == status).map(|step| step.src);
        let callers_edge = self
            .invites
            .first()
            .map(|first| first.dst)
            .filter(|&node| self.role(node) == Some(Part::Edge) || self.is_in_between(node));
        // The caller's proxy may also be the callee's, so it must be the first to send this status on any hop.
        let is_near = origin.is_some() && origin == callers_edge;
        match status {
            Some(486 | 600 | 603) => Procedure::CalleeRejects,
            Some(580) if is_near => Procedure::NoResources,
            Some(488 | 503) if is_near && origin.is_some_and(|node| self.role(node) == Some(Part::Edge)) => {
                Procedure::NoResources
            }
            Some(403 | 480 | 488 | 606) if origin.is_some_and(|node| self.part(node) == Part::User) => {
                Procedure::CalleeRejects
            }
            _ => Procedure::FarEndFailure,
        }
    }

    /// Whether it passed the INVITE on under the Call-ID with which it came.
    pub fn is_in_between(&self, node: NodeId) -> bool {
        let received = self.invites.iter().find(|invite| invite.dst == node);
        received.is_some_and(|got| {
            self.invites.iter().any(|sent| sent.src == node && sent.facts.call_id == got.facts.call_id)
        })
    }

    pub fn role(&self, node: NodeId) -> Option<Part> {
        match self.cast.roles()[node].roles.first()?.role {
            NodeRole::Ue => Some(Part::User),
            NodeRole::PCscf => Some(Part::Edge),
            NodeRole::Proxy => None,
            _ => Some(Part::Server),
        }
    }

    /// By its role; or by its place behind the I-CSCF, where S-CSCF, P-CSCF and user follow each other.
    fn part(&self, node: NodeId) -> Part {
        let sender_to =
            |node: &NodeId| self.invites.iter().rfind(|invite| invite.dst == *node).map(|invite| invite.src);
        let mut upstream = std::iter::successors(sender_to(&node), sender_to).take(3);
        self.role(node).unwrap_or_else(|| match upstream.position(|node| self.has_role(node, &[NodeRole::ICscf])) {
            Some(0) => Part::Server,
            Some(1) => Part::Edge,
            _ if self.is_in_between(node) || self.has_role(node, &[NodeRole::Proxy]) => Part::Server,
            _ => Part::User,
        })
    }

    fn has_role(&self, node: NodeId, roles: &[NodeRole]) -> bool {
        self.cast.roles()[node].roles.iter().any(|finding| roles.contains(&finding.role))
    }
}
