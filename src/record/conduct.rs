//! What one message of a core protocol shows its sender to be.

use crate::base::HashMap;
use crate::base::strings::Symbol;
use crate::capture::ReadAhead;
use crate::index::{FlowId, Index, Message};
use crate::protocol::{Role, Tone};

/// Nodes show what they are at once, so only so many messages of a kind are read on each flow.
const SAMPLES_OF_A_KIND: u8 = 16;

macro_rules! node_roles {
    ($($role:ident $name:literal,)*) => {
        /// In the order in which they are listed, the most telling first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum NodeRole { $($role),* }

        impl NodeRole {
            pub const ALL: &[NodeRole] = &[$(NodeRole::$role),*];

            pub fn name(self) -> &'static str {
                match self { $(NodeRole::$role => $name),* }
            }
        }
    };
}

node_roles! {
    Ue "UE", PCscf "P-CSCF", ICscf "I-CSCF", SCscf "S-CSCF", ECscf "E-CSCF", As "AS", Bgcf "BGCF", Ibcf "IBCF",
    Mrfc "MRFC", Mgcf "MGCF", Mgc "MGC", Mgw "MGW", Hss "HSS", Pcrf "PCRF", Ocs "OCS", Cdf "CDF", Dra "DRA",
    Enb "eNB", Gnb "gNB", Mme "MME", Amf "AMF", Sgsn "SGSN", Epdg "ePDG", Sgw "SGW", Pgw "PGW",
    Ssp "SSP", Scp "SCP", B2bua "B2BUA", Proxy "proxy",
}

/// A message with its bytes at hand.
pub struct Sample<'a> {
    pub message: &'a Message,
    pub label: &'a str,
    bytes: &'a [u8],
}

pub struct Sampler<'a> {
    index: &'a Index,
    reader: ReadAhead<'a>,
    taken: HashMap<(FlowId, Symbol), u8>,
}

impl NodeRole {
    pub fn named(name: &str) -> Option<NodeRole> {
        NodeRole::ALL.iter().copied().find(|role| role.name().eq_ignore_ascii_case(name.trim()))
    }
}

impl<'a> Sampler<'a> {
    pub fn new(index: &'a Index) -> Sampler<'a> {
        Sampler { index, reader: ReadAhead::new(&index.stores), taken: HashMap::default() }
    }

    /// `None` once enough of its kind have been seen.
    pub fn sample<'b>(&'b mut self, message: &'b Message) -> Option<Sample<'b>> {
        let taken = self.taken.entry((message.flow, message.summary.label)).or_default();
        *taken = Some(*taken + 1).filter(|&taken| taken <= SAMPLES_OF_A_KIND)?;
        self.read(message)
    }

    /// A message that can no longer be read is no evidence.
    pub fn read<'b>(&'b mut self, message: &'b Message) -> Option<Sample<'b>> {
        Some(Sample { message, label: self.index.label_of(message), bytes: self.reader.read(message.location).ok()? })
    }
}

impl Sample<'_> {
    pub fn values(&self, field: &str) -> Vec<String> {
        let mut values = Vec::new();
        self.message.protocol.read_field(field, self.bytes, &mut |value| values.push(value.to_owned()));
        values
    }

    pub fn first(&self, field: &str) -> Option<String> {
        self.values(field).into_iter().next()
    }

    pub fn has(&self, field: &str) -> bool {
        self.first(field).is_some()
    }

    /// The host and port of each SIP URI in a field, in order.
    pub fn hosts(&self, field: &str) -> Vec<(String, Option<u16>)> {
        let values = self.values(field);
        let uris = values.iter().flat_map(|value| value.split(','));
        uris.filter_map(|uri| host_and_port(uri.split_once("sip:").or_else(|| uri.split_once("sips:"))?.1)).collect()
    }

    /// The sender's role, and what it did that shows it. Whether a Diameter message was relayed is not asked here.
    pub fn senders_role(&self) -> Option<(NodeRole, String)> {
        let protocol = self.message.protocol;
        match protocol.name() {
            "diameter" => self.in_diameter(),
            "gtpv2" => self.in_gtp(),
            name @ ("s1ap" | "ngap") => {
                let role = NodeRole::named(&self.first(&format!("{name}.sender"))?)?;
                Some((role, format!("Sends {} in {}", self.label, protocol.title())))
            }
            _ => None,
        }
    }

    fn in_diameter(&self) -> Option<(NodeRole, String)> {
        use NodeRole::*;
        // Any agent on the way may give a routing error.
        let may_be_of_agent = self.message.summary.role == Role::Response
            && self.message.summary.tone != Tone::Success
            && self.first("diameter.result").is_none_or(|code| code.starts_with('3'));
        let application = self.first("diameter.application").filter(|_| !may_be_of_agent)?;
        let role = match (application.as_str(), self.label) {
            ("Cx", "UAR" | "LIR") => ICscf,
            ("Cx", "MAR" | "SAR" | "RTA" | "PPA") => SCscf,
            ("Cx", "UAA" | "LIA" | "MAA" | "SAA" | "RTR" | "PPR") => Hss,
            ("Sh", "UDR" | "PUR" | "SNR" | "PNA") => As,
            ("Sh", "UDA" | "PUA" | "SNA" | "PNR") => Hss,
            ("S6a", "ULR" | "AIR" | "PUR" | "NOR" | "CLA" | "IDA") => Mme,
            ("S6a", "ULA" | "AIA" | "PUA" | "NOA" | "CLR" | "IDR") => Hss,
            ("Rx", "AAR" | "STR") => PCscf,
            ("Rx", "AAA" | "STA" | "RAR" | "ASR") | ("Gx", "CCA" | "RAR") => Pcrf,
            ("Gx", "CCR" | "RAA") => Pgw,
            ("Ro/Gy", "CCA") => Ocs,
            ("Rf", "ACA") => Cdf,
            (_, "ACR" | "CCR") => {
                let role =
                    NodeRole::named(&self.values("diameter.avp.node-functionality").pop()?.replace("-GW", "GW"))?;
                return Some((role, format!("Calls itself so in the Node-Functionality of its {}", self.label)));
            }
            _ => return None,
        };
        Some((role, format!("Sends {} on {application}", self.label)))
    }

    /// A node passes on the tunnel ends of those beyond it, so the one nearest to the receiver tells.
    fn in_gtp(&self) -> Option<(NodeRole, String)> {
        use NodeRole::*;
        let nearest_first: &[(&str, NodeRole)] = match self.label.split(" + ").next()? {
            "Create Session Request" => {
                &[("S11 MME", Mme), ("S4-C SGSN", Sgsn), ("S5/S8-C SGW", Sgw), ("S2b-C ePDG", Epdg)]
            }
            "Create Session Response" => &[("S11/S4 SGW", Sgw), ("S5/S8-C PGW", Pgw), ("S2b-C PGW", Pgw)],
            "Create Bearer Request" => &[("S1-U SGW", Sgw), ("S4-U SGW", Sgw), ("S5/S8-U PGW", Pgw)],
            "Create Bearer Response" | "Modify Bearer Request" => &[("S1-U eNB", Mme), ("S5/S8-U SGW", Sgw)],
            // An SGSN sends it only for the rare IMS call over HSPA.
            "SRVCC PS to CS Request" => return Some((Mme, "Asks an MSC to take a call over".to_owned())),
            _ => return None,
        };
        let interfaces = self.values("gtpv2.interface");
        let (interface, role) = nearest_first.iter().find(|known| interfaces.iter().any(|name| name == known.0))?;
        Some((*role, format!("Sends a {} with a tunnel end of type {interface}", self.label)))
    }
}

/// Of a URI after its scheme. The host is in lower case and without brackets.
fn host_and_port(uri: &str) -> Option<(String, Option<u16>)> {
    let uri = uri.split('>').next()?;
    let place = uri.rsplit('@').next()?.split([';', '?', ' ']).next()?;
    let (host, port) = match place.strip_prefix('[') {
        Some(bracketed) => bracketed.split_once(']')?,
        None => place.split_once(':').unwrap_or((place, "")),
    };
    Some((host.to_lowercase(), port.trim_start_matches(':').parse().ok()))
}
