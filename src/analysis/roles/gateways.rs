//! Roles at the edge to the circuit network: gateways, their controllers and service control.

use std::collections::BTreeMap;

use super::{NodeRole, Roles};
use crate::base::HashSet;
use crate::capture::FrameId;
use crate::protocol::Role;
use crate::record::NodeId;

#[derive(Default)]
pub struct Observer {
    speaks_sip: HashSet<NodeId>,
    /// The first frame in which each node controls a gateway or speaks ISUP or BICC, and what it does there.
    towards_circuits: BTreeMap<NodeId, (FrameId, &'static str)>,
}

impl Observer {
    /// Goes by the name of the protocol, the label and the role of each message.
    pub fn note(
        &mut self,
        (protocol, label, role): (&str, &str, Role),
        frame: FrameId,
        (src, dst): (NodeId, NodeId),
        roles: &mut Roles,
    ) {
        let asks = |commands: &[&str]| {
            let mut words = label.split(|c: char| !c.is_ascii_alphanumeric());
            role == Role::Request && words.any(|word| commands.iter().any(|known| known.eq_ignore_ascii_case(word)))
        };
        match protocol {
            "sip" => self.speaks_sip.extend([src, dst]),
            // A gateway sends requests too, but never these.
            "megaco" | "mgcp"
                if asks(&["Add", "Modify", "Move", "Subtract", "AuditValue", "CRCX", "MDCX", "RQNT", "AUEP"]) =>
            {
                roles.add(src, NodeRole::Mgc, "Gives commands to a media gateway", frame);
                roles.add(dst, NodeRole::Mgw, "Takes commands for its terminations or endpoints", frame);
                self.towards_circuits.entry(src).or_insert((frame, "Ends SIP, and controls a media gateway"));
            }
            "isup" | "bicc" => {
                for node in [src, dst] {
                    self.towards_circuits.entry(node).or_insert((frame, "Ends SIP, and speaks ISUP or BICC"));
                }
            }
            "cap" if asks(&["InitialDP", "IDP"]) => {
                roles.add(src, NodeRole::Ssp, "Asks for instructions with InitialDP", frame);
                roles.add(dst, NodeRole::Scp, "Is asked for instructions with InitialDP", frame);
            }
            _ => {}
        }
    }

    /// A border controller has a gateway too, but passes its calls on in SIP.
    pub fn conclude(self, roles: &mut Roles) {
        use NodeRole::*;
        for (node, (frame, deed)) in self.towards_circuits {
            if self.speaks_sip.contains(&node) && !roles[node].is_any(&[Proxy, B2bua, PCscf, Ibcf, Mrfc, As]) {
                roles.add(node, Mgcf, deed, frame);
                roles.0[node.index()].roles.retain(|finding| finding.role != Mgc);
            }
        }
    }
}
