//! The names and meanings of messages, elements, causes and interfaces.

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Request,
    Response,
}

pub struct Known {
    pub part: Part,
    pub help: &'static str,
    procedure: &'static str,
    ending: &'static str,
}

const ASKED: [&str; 2] = ["Request", "Response"];
const NOTIFIED: [&str; 2] = ["Notification", "Acknowledge"];
const COMMANDED: [&str; 2] = ["Command", "Failure Indication"];

/// The type of the request. That of the response is the next.
#[rustfmt::skip]
const PROCEDURES: &[(u8, &str, [&str; 2], &str)] = &[
    (1, "Echo", ASKED, "Checks that the peer is there and has not restarted."),
    (25, "SRVCC PS to CS", ASKED, "The MME asks the MSC to take a call over."),
    (27, "SRVCC PS to CS Complete", NOTIFIED, "The UE has arrived in the circuit network."),
    (29, "SRVCC PS to CS Cancel", NOTIFIED, "The handover to the circuit network is called off."),
    (32, "Create Session", ASKED, "Connects a UE to an access point, and gives it an address and a default bearer."),
    (34, "Modify Bearer", ASKED, "Tells the gateway where the UE's packets go now."),
    (36, "Delete Session", ASKED, "Disconnects a UE from an access point."),
    (38, "Change Notification", ASKED, "Reports that the UE has moved."),
    (64, "Modify Bearer", COMMANDED, "Asks the gateway to apply a changed subscription."),
    (66, "Delete Bearer", COMMANDED, "Asks the gateway to remove a bearer that the radio has lost."),
    (68, "Bearer Resource", COMMANDED, "The UE asks for a bearer, or for a change to one."),
    (95, "Create Bearer", ASKED, "Sets up a dedicated bearer, such as the one with QCI 1 for a call's voice."),
    (97, "Update Bearer", ASKED, "Changes the QoS or the packet filters of a bearer."),
    (99, "Delete Bearer", ASKED, "Removes a bearer, as at the end of a call."),
    (101, "Delete PDN Connection Set", ASKED, "Removes the sessions of a node that has partly failed."),
    (128, "Identification", ASKED, "A new MME asks the old one who a UE is."),
    (130, "Context", ASKED, "A new MME fetches a UE's state from the old one."),
    (133, "Forward Relocation", ASKED, "Hands a UE over to another MME."),
    (135, "Forward Relocation Complete", NOTIFIED, "The UE has arrived at the new MME."),
    (137, "Forward Access Context", NOTIFIED, "Passes radio state on during a handover."),
    (139, "Relocation Cancel", ASKED, "Calls a handover off."),
    (149, "Detach", NOTIFIED, "Tells the UE's other serving node that it has detached."),
    (160, "Create Forwarding Tunnel", ASKED, "Sets up a path for packets during a handover."),
    (162, "Suspend", NOTIFIED, "Pauses the bearers while the UE is in the circuit network."),
    (164, "Resume", NOTIFIED, "Resumes suspended bearers."),
    (166, "Create Indirect Data Forwarding Tunnel", ASKED, "Sets up a path through the SGW for packets during a handover."),
    (168, "Delete Indirect Data Forwarding Tunnel", ASKED, "Removes the path that a handover used."),
    (170, "Release Access Bearers", ASKED, "The UE goes idle, so the SGW forgets its base station."),
    (176, "Downlink Data", ["Notification", "Notification Acknowledge"], "Packets wait for an idle UE, which must be paged."),
    (179, "PGW Restart", ["Notification", "Notification Acknowledge"], "The SGW reports that a PGW has restarted."),
    (200, "Update PDN Connection Set", ASKED, "Changes the group that sessions are restored with."),
    (211, "Modify Access Bearers", ASKED, "Tells the SGW of the UE's new base station."),
];

/// Messages that are no half of a pair.
#[rustfmt::skip]
const SINGLE: &[(u8, &str, &str, &str)] = &[
    (3, "Version Not Supported", "Indication", "The peer does not speak this version of GTP."),
    (70, "Downlink Data Notification", "Failure Indication", "The UE did not answer its paging."),
    (73, "Stop Paging", "Indication", "The UE has been reached by another way."),
    (132, "Context", "Acknowledge", "The new MME confirms that it has taken a UE over."),
];

pub fn message(kind: u8) -> Option<Known> {
    let paired = PROCEDURES.iter().find_map(|&(request, procedure, endings, help)| {
        let place = usize::from(kind.checked_sub(request)?);
        Some(Known { ending: endings.get(place)?, part: [Part::Request, Part::Response][place], procedure, help })
    });
    paired.or_else(|| {
        let &(_, procedure, ending, help) = SINGLE.iter().find(|single| single.0 == kind)?;
        Some(Known { part: Part::Response, procedure, ending, help })
    })
}

pub fn label(kind: u8) -> String {
    message(kind).map_or_else(|| format!("Message {kind}"), |known| format!("{} {}", known.procedure, known.ending))
}

pub fn explain(label: &str) -> Option<&'static str> {
    let first = label.split(" + ").next()?;
    let is_it = |known: &Known| first.strip_prefix(known.procedure).is_some_and(|rest| rest.trim() == known.ending);
    (0..=u8::MAX).filter_map(message).find(is_it).map(|known| known.help)
}

#[rustfmt::skip]
pub fn element(kind: u8) -> Option<(&'static str, &'static str)> {
    Some(match kind {
        1 => ("IMSI", "The identity of the SIM."),
        2 => ("Cause", "How the request went, or why it is made. 16 to 63 accept, and 64 and up refuse."),
        3 => ("Recovery", "Counts the sender's restarts."),
        51 => ("STN-SR", "The number that an SRVCC transfer is sent to."),
        59 => ("TEID-C", "The sender's tunnel id for a handover on Sv."),
        71 => ("APN", "The access point: the network that the UE connects to."),
        72 => ("AMBR", "The most that all bearers without a guarantee may carry together."),
        73 => ("EPS bearer id", "Names a bearer of this UE. It is 0 until the MME has chosen one."),
        74 => ("IP address", "The address of a node."),
        75 => ("MEI", "The identity of the device."),
        76 => ("MSISDN", "The subscriber's number."),
        77 => ("Indication", "Flags that vary the procedure."),
        78 => ("Protocol configuration options", "Settings between UE and PGW, such as the addresses of DNS and P-CSCF."),
        79 => ("PDN address allocation", "The UE's address. Zeros ask for one."),
        80 => ("Bearer QoS", "The class, priority and bit rates of a bearer."),
        81 => ("Flow QoS", "The class and bit rates that the UE asks for."),
        82 => ("RAT type", "The radio technology."),
        83 => ("Serving network", "Country and network code."),
        84 => ("Bearer TFT", "The packet filters that pick this bearer's traffic."),
        85 => ("Traffic aggregate description", "The packet filters that the UE asks for."),
        86 => ("User location", "The UE's area and cell."),
        87 => ("F-TEID", "One end of a tunnel: where its owner wants the packets."),
        92 => ("Delay value", "How long to hold back paging, in steps of 50 ms."),
        93 => ("Bearer context", "Everything about one bearer."),
        94 => ("Charging id", "Ties the bearer to its charging records."),
        95 => ("Charging characteristics", "How the subscriber is charged."),
        97 => ("Bearer flags", "Flags that vary the handling of the bearer."),
        99 => ("PDN type", "The IP versions of the session."),
        100 => ("Procedure transaction id", "Ties the message to a request of the UE."),
        103..=108 => ("MM context", "The UE's security state. It holds secret keys."),
        109 => ("PDN connection", "One session that moves to another node."),
        114 => ("UE time zone", "The UE's offset from UTC."),
        117 => ("GUTI", "The UE's temporary identity."),
        126 => ("Port number", "The UDP port to answer to."),
        127 => ("APN restriction", "Limits the access points that may be used together."),
        128 => ("Selection mode", "Who chose the access point, and whether the subscription was checked."),
        131 => ("Change reporting action", "Which moves of the UE to report."),
        132 => ("FQ-CSID", "The group of sessions that fail together."),
        135 => ("Node type", "Whether the sender is an MME or an SGSN."),
        136 => ("FQDN", "The name of a node."),
        152 => ("Node features", "Optional features that the sender has."),
        155 => ("Allocation and retention priority", "Which bearer gives way when resources are short."),
        172 => ("RAN or NAS cause", "Why the radio network or the UE released the bearer."),
        180 => ("Overload control", "Asks the peer to send less."),
        181 => ("Load control", "How busy the sender is."),
        197 => ("Extended protocol configuration options", "Settings between UE and PGW."),
        255 => ("Private extension", "Data that a vendor defined."),
        _ => return None,
    })
}

#[rustfmt::skip]
pub fn cause(value: u8) -> String {
    let name = match value {
        2 => "Local detach", 3 => "Complete detach", 4 => "RAT changed to non-3GPP", 5 => "ISR deactivation",
        6 => "Error indication from the radio network", 7 => "IMSI detach only", 8 => "Reactivation requested",
        9 => "Reconnection to this APN disallowed", 10 => "Access changed to 3GPP", 11 => "PDN connection inactive",
        12 => "PGW not responding", 13 => "Network failure", 14 => "QoS parameter mismatch",
        16 => "Request accepted", 17 => "Request accepted partially", 18 => "New PDN type by network preference",
        19 => "New PDN type for single address bearers",
        64 => "Context not found", 65 => "Invalid message format", 66 => "Version not supported by next peer",
        67 => "Invalid length", 68 => "Service not supported", 69 => "Mandatory IE incorrect",
        70 => "Mandatory IE missing", 72 => "System failure", 73 => "No resources available",
        74 => "Semantic error in the TFT operation", 75 => "Syntactic error in the TFT operation",
        76 => "Semantic errors in packet filters", 77 => "Syntactic errors in packet filters",
        78 => "Missing or unknown APN", 80 => "GRE key not found", 81 => "Relocation failure", 82 => "Denied in RAT",
        83 => "Preferred PDN type not supported", 84 => "All dynamic addresses are occupied",
        85 => "UE context without TFT already activated", 86 => "Protocol type not supported",
        87 => "UE not responding", 88 => "UE refuses", 89 => "Service denied", 90 => "Unable to page UE",
        91 => "No memory available", 92 => "User authentication failed", 93 => "APN access denied: no subscription",
        94 => "Request rejected", 95 => "P-TMSI signature mismatch", 96 => "IMSI or IMEI not known",
        100 => "Remote peer not responding", 101 => "Collision with network initiated request",
        102 => "Unable to page UE due to suspension", 103 => "Conditional IE missing",
        104 => "APN restriction incompatible", 107 => "Invalid reply from remote peer", 108 => "Fallback to GTPv1",
        109 => "Invalid peer", 110 => "Temporarily rejected during handover or area update",
        112 => "Rejected for a PMIPv6 reason", 113 => "APN congestion", 114 => "Bearer handling not supported",
        115 => "UE already re-attached", 116 => "Multiple PDN connections for this APN not allowed",
        120 => "GTP-C entity congestion", 121 => "Late overlapping request", 122 => "Timed out request",
        _ => return format!("Cause {value}"),
    };
    name.to_owned()
}

#[rustfmt::skip]
pub fn interface(value: u8) -> String {
    const NAMES: [&str; 40] = [
        "S1-U eNB", "S1-U SGW", "S12 RNC", "S12 SGW", "S5/S8-U SGW", "S5/S8-U PGW", "S5/S8-C SGW", "S5/S8-C PGW",
        "S5/S8 PMIP SGW", "S5/S8 PMIP PGW", "S11 MME", "S11/S4 SGW", "S10 MME", "S3 MME", "S3 SGSN", "S4-U SGSN",
        "S4-U SGW", "S4-C SGSN", "S16 SGSN", "Downlink forwarding eNB", "Uplink forwarding eNB", "Forwarding RNC",
        "Forwarding SGSN", "Downlink forwarding SGW", "Sm MBMS-GW", "Sn MBMS-GW", "Sm MME", "Sn SGSN",
        "Uplink forwarding SGW", "Sn-U SGSN", "S2b-C ePDG", "S2b-U ePDG", "S2b-C PGW", "S2b-U PGW", "S2a-U TWAN",
        "S2a-C TWAN", "S2a-C PGW", "S2a-U PGW", "S11-U MME", "S11-U SGW",
    ];
    NAMES.get(usize::from(value)).map_or_else(|| value.to_string(), |&name| name.to_owned())
}
