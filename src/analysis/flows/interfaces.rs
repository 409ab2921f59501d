//! The names that 3GPP gives to the edges between functions.

use crate::analysis::roles::NodeRole::{self, *};
use crate::index::MessageId;
use crate::model::Model;

/// So many Diameter messages of an edge are read for their application.
pub const SAMPLES: usize = 24;
pub const DIAMETER: &str = "Diameter";
const CSCFS: &[NodeRole] = &[PCscf, ICscf, SCscf, ECscf];

/// The protocol, the roles at either end, and the name. The first that fits holds.
const INTERFACES: &[(&str, &[NodeRole], &[NodeRole], &str)] = &[
    ("sip", &[Ue], &[PCscf], "Gm"),
    ("sip", CSCFS, CSCFS, "Mw"),
    ("sip", &[SCscf], &[As], "ISC"),
    ("sip", &[ICscf], &[As], "Ma"),
    ("sip", CSCFS, &[Bgcf], "Mi"),
    ("sip", &[Bgcf], &[Mgcf], "Mj"),
    ("sip", &[Bgcf], &[Bgcf], "Mk"),
    ("sip", CSCFS, &[Mgcf], "Mg"),
    ("sip", &[SCscf], &[Mrfc], "Mr"),
    ("sip", CSCFS, &[Ibcf], "Mx"),
    ("sip", &[Ibcf], &[Ibcf], "Ici"),
    ("megaco", &[Mgcf], &[Mgw], "Mn"),
    ("megaco", &[Mrfc], &[Mgw], "Mp"),
    ("megaco", &[PCscf], &[Mgw], "Iq"),
    ("gtpv2", &[Mme], &[Sgw], "S11"),
    ("gtpv2", &[Sgw], &[Pgw], "S5/S8"),
    ("gtpv2", &[Sgsn], &[Sgw], "S4"),
    ("gtpv2", &[Epdg], &[Pgw], "S2b"),
    ("gtpv2", &[Mme], &[Mme], "S10"),
    ("s1ap", &[Enb], &[Mme], "S1-MME"),
    ("ngap", &[Gnb], &[Amf], "N2"),
];

/// Where the roles do not tell, the protocol's name stands in.
pub fn name(model: &Model, id: MessageId, roles: [Option<NodeRole>; 2]) -> String {
    let protocol = model.message(id).protocol;
    if protocol.name() == "diameter" {
        let mut name = DIAMETER.to_owned();
        protocol.read_field("diameter.application", &model.bytes(id).unwrap_or_default(), &mut |application| {
            if application != "Base" && application.starts_with(char::is_alphabetic) {
                name = application.to_owned();
            }
        });
        return name;
    }
    let known = roles[0].zip(roles[1]).and_then(|(a, b)| {
        INTERFACES.iter().find(|(of, one, other, _)| {
            *of == protocol.name() && (one.contains(&a) && other.contains(&b) || one.contains(&b) && other.contains(&a))
        })
    });
    known.map_or(protocol.title(), |interface| interface.3).to_owned()
}
