//! NGAP (3GPP TS 38.413), between a 5G base station and the AMF.

mod sessions;

use super::access::Content::{self, *};
use super::access::Opener::{Core, Either, Station};
use super::access::{Causes, Dialect, Effect, PROTOCOL_CAUSES, Procedure, TRANSPORT_CAUSES, fields, procedure};

pub static NGAP: Dialect = Dialect {
    name: "ngap",
    title: "NGAP",
    port: 38412,
    payload_protocol: 60,
    sides: ["gNB", "AMF"],
    procedures: PROCEDURES,
    elements: ELEMENTS,
    id_bytes: [4, 5],
    choices_have_marker: false,
    bearer_words: ["session ", "5QI "],
    causes: [RADIO_CAUSES, TRANSPORT_CAUSES, NAS_CAUSES, PROTOCOL_CAUSES, OTHER_CAUSES],
    ordinary_causes: &[
        "normal-release",
        "deregister",
        "user-inactivity",
        "successful-handover",
        "ims-voice-eps-fallback-or-rat-fallback-triggered",
    ],
    fields: fields!("ngap"),
};

#[rustfmt::skip]
const PROCEDURES: &[Procedure] = &[
    procedure(0, Core, Effect::None, &["AMFConfigurationUpdate", "AMFConfigurationUpdateAcknowledge", "AMFConfigurationUpdateFailure"], "The AMF's settings have changed."),
    procedure(1, Core, Effect::None, &["AMFStatusIndication"], "The AMF is going out of service."),
    procedure(2, Station, Effect::None, &["CellTrafficTrace"], "Reports that a UE is being traced."),
    procedure(3, Core, Effect::None, &["DeactivateTrace"], "Stops tracing a UE."),
    procedure(4, Core, Effect::None, &["DownlinkNASTransport"], "Carries a message from the AMF to the UE."),
    procedure(6, Core, Effect::None, &["DownlinkRANConfigurationTransfer"], "Carries settings from another base station."),
    procedure(7, Core, Effect::None, &["DownlinkRANStatusTransfer"], "Passes packet counters on during a handover."),
    procedure(9, Either, Effect::ReportsError, &["ErrorIndication"], "The sender could not act on a message."),
    procedure(10, Station, Effect::None, &["HandoverCancel", "HandoverCancelAcknowledge"], "The base station calls a handover off."),
    procedure(11, Station, Effect::None, &["HandoverNotify"], "The UE has arrived at its new base station."),
    procedure(12, Station, Effect::None, &["HandoverRequired", "HandoverCommand", "HandoverPreparationFailure"], "The base station asks the AMF to move the UE to another one."),
    procedure(13, Core, Effect::HandsIn, &["HandoverRequest", "HandoverRequestAcknowledge", "HandoverFailure"], "The AMF asks a base station to take a UE over."),
    procedure(14, Core, Effect::SetsUp, &["InitialContextSetupRequest", "InitialContextSetupResponse", "InitialContextSetupFailure"], "Gives the base station a UE's keys and sessions."),
    procedure(15, Station, Effect::Connects, &["InitialUEMessage"], "A UE has connected, and this carries its first message."),
    procedure(16, Core, Effect::None, &["LocationReportingControl"], "Asks where a UE is."),
    procedure(18, Station, Effect::None, &["LocationReport"], "Tells where a UE is."),
    procedure(19, Station, Effect::None, &["NASNonDeliveryIndication"], "A message did not reach the UE."),
    procedure(20, Either, Effect::None, &["NGReset", "NGResetAcknowledge"], "The sender has lost the state of some or all UEs."),
    procedure(21, Station, Effect::None, &["NGSetupRequest", "NGSetupResponse", "NGSetupFailure"], "A base station introduces itself to the AMF."),
    procedure(22, Core, Effect::None, &["OverloadStart"], "The AMF asks for less signalling."),
    procedure(23, Core, Effect::None, &["OverloadStop"], "The AMF's overload is over."),
    procedure(24, Core, Effect::None, &["Paging"], "Asks the base station to wake an idle UE."),
    procedure(25, Station, Effect::HandsIn, &["PathSwitchRequest", "PathSwitchRequestAcknowledge", "PathSwitchRequestFailure"], "A base station has taken a UE over directly, and asks for its packets."),
    procedure(26, Core, Effect::None, &["PDUSessionResourceModifyRequest", "PDUSessionResourceModifyResponse"], "Adds, changes or removes QoS flows, such as the one with 5QI 1 for a call's voice."),
    procedure(27, Station, Effect::None, &["PDUSessionResourceModifyIndication", "PDUSessionResourceModifyConfirm"], "The base station moves the tunnels of sessions."),
    procedure(28, Core, Effect::None, &["PDUSessionResourceReleaseCommand", "PDUSessionResourceReleaseResponse"], "Removes the radio resources of sessions."),
    procedure(29, Core, Effect::None, &["PDUSessionResourceSetupRequest", "PDUSessionResourceSetupResponse"], "Gives sessions their radio resources and tunnels."),
    procedure(30, Station, Effect::None, &["PDUSessionResourceNotify"], "The base station has dropped flows, or cannot keep their guarantee."),
    procedure(35, Station, Effect::None, &["RANConfigurationUpdate", "RANConfigurationUpdateAcknowledge", "RANConfigurationUpdateFailure"], "The base station's settings have changed."),
    procedure(36, Core, Effect::None, &["RerouteNASRequest"], "Sends a UE's first message to another AMF."),
    procedure(37, Station, Effect::None, &["RRCInactiveTransitionReport"], "The UE has become inactive or active."),
    procedure(39, Core, Effect::None, &["TraceStart"], "Starts tracing a UE."),
    procedure(40, Core, Effect::None, &["UEContextModificationRequest", "UEContextModificationResponse", "UEContextModificationFailure"], "Changes a UE's keys or limits."),
    procedure(41, Core, Effect::Releases, &["UEContextReleaseCommand", "UEContextReleaseComplete"], "Ends the UE's connection."),
    procedure(42, Station, Effect::None, &["UEContextReleaseRequest"], "The base station asks to let a UE go, as when it is inactive or lost."),
    procedure(43, Core, Effect::None, &["UERadioCapabilityCheckRequest", "UERadioCapabilityCheckResponse"], "Asks whether the UE's radio is fit for IMS voice here."),
    procedure(44, Station, Effect::None, &["UERadioCapabilityInfoIndication"], "Tells the AMF what the UE's radio can do."),
    procedure(46, Station, Effect::None, &["UplinkNASTransport"], "Carries a message from the UE to the AMF."),
    procedure(48, Station, Effect::None, &["UplinkRANConfigurationTransfer"], "Carries settings to another base station."),
    procedure(49, Station, Effect::None, &["UplinkRANStatusTransfer"], "Passes packet counters on during a handover."),
    procedure(51, Core, Effect::None, &["WriteReplaceWarningRequest", "WriteReplaceWarningResponse"], "Starts the broadcast of a public warning."),
    procedure(52, Station, Effect::None, &["SecondaryRATDataUsageReport"], "Reports the data that a second radio carried."),
];

#[rustfmt::skip]
const ELEMENTS: &[(u16, &str, Content)] = &[
    (10, "UE id of the AMF", CoreId),
    (85, "UE id of the gNB", StationId),
    (114, "UE ids", BothIds),
    (15, "Cause", Cause),
    (38, "NAS message", Nas),
    (1, "AMF name", NodeName),
    (82, "gNB name", NodeName),
    (71, "Sessions to set up", List(sessions::to_set_up)),
    (74, "Sessions to set up", List(sessions::to_set_up)),
    (73, "Sessions to set up", List(sessions::to_hand_in)),
    (72, "Sessions set up", List(sessions::set_up)),
    (75, "Sessions set up", List(sessions::set_up)),
    (53, "Sessions admitted", List(sessions::admitted)),
    (54, "Sessions that failed", Failures(sessions::failed)),
    (55, "Sessions that failed", Failures(sessions::failed)),
    (56, "Sessions that failed", Failures(sessions::failed)),
    (58, "Sessions that failed", Failures(sessions::failed)),
    (132, "Sessions that failed", Failures(sessions::failed)),
    (64, "Sessions to modify", List(sessions::to_modify)),
    (65, "Sessions modified", List(sessions::modified)),
    (76, "Sessions to switch", List(sessions::to_switch)),
    (77, "Sessions switched", List(sessions::switched)),
    (79, "Sessions to release", List(sessions::to_release)),
    (70, "Sessions released", List(sessions::released)),
    (60, "Sessions", List(sessions::listed)),
    (133, "Sessions", List(sessions::listed)),
    (0, "Allowed NSSAI", Opaque("The network slices that the UE may use.")),
    (19, "Criticality diagnostics", Opaque("What the sender did not understand.")),
    (21, "Default paging DRX", Opaque("How often UEs listen for paging.")),
    (26, "5G-S-TMSI", Opaque("The UE's temporary identity.")),
    (27, "Global RAN node id", Opaque("The identity of the base station.")),
    (28, "GUAMI", Opaque("The identity of the AMF.")),
    (29, "Handover type", Opaque("Between which radio technologies the UE moves.")),
    (31, "Index to RFSP", Opaque("Steers the UE among frequencies.")),
    (34, "Masked IMEISV", Opaque("The model of the device.")),
    (36, "Mobility restriction list", Opaque("Where the UE may not go.")),
    (80, "PLMN support list", Opaque("The networks and slices that the AMF serves.")),
    (86, "Relative AMF capacity", Opaque("The AMF's share of new UEs.")),
    (88, "Reset type", Opaque("Whether all UEs are lost, or which.")),
    (90, "RRC establishment cause", Opaque("Why the UE connected.")),
    (93, "Security context", Opaque("The key for the next hop. It is a secret.")),
    (94, "Security key", Opaque("The key of the radio link. It is a secret.")),
    (96, "Served GUAMI list", Opaque("The identities of the AMF.")),
    (100, "UE id of the source AMF", FormerCoreId),
    (102, "Supported tracking areas", Opaque("The areas that the base station serves.")),
    (103, "TAI list", Opaque("The areas to page in.")),
    (110, "UE aggregate maximum bit rate", Opaque("The most that all flows without a guarantee may carry together.")),
    (112, "UE context request", Opaque("The base station asks for a context for this UE.")),
    (115, "UE paging identity", Opaque("The UE that is paged.")),
    (117, "UE radio capability", Opaque("What the UE's radio can do.")),
    (119, "UE security capabilities", Opaque("The algorithms that the UE has.")),
    (121, "User location", Opaque("The UE's cell and area.")),
];

const RADIO_CAUSES: Causes = Causes {
    root: 45,
    names: "unspecified txnrelocoverall-expiry successful-handover release-due-to-ngran-generated-reason
        release-due-to-5gc-generated-reason handover-cancelled partial-handover
        ho-failure-in-target-5GC-ngran-node-or-target-system ho-target-not-allowed tngrelocoverall-expiry
        tngrelocprep-expiry cell-not-available unknown-targetID no-radio-resources-available-in-target-cell
        unknown-local-UE-NGAP-ID inconsistent-remote-UE-NGAP-ID handover-desirable-for-radio-reason
        time-critical-handover resource-optimisation-handover reduce-load-in-serving-cell user-inactivity
        radio-connection-with-ue-lost radio-resources-not-available invalid-qos-combination
        failure-in-radio-interface-procedure interaction-with-other-procedure unknown-PDU-session-ID
        unknown-qos-flow-ID multiple-PDU-session-ID-instances multiple-qos-flow-ID-instances
        encryption-and-or-integrity-protection-algorithms-not-supported ng-intra-system-handover-triggered
        ng-inter-system-handover-triggered xn-handover-triggered not-supported-5QI-value ue-context-transfer
        ims-voice-eps-fallback-or-rat-fallback-triggered up-integrity-protection-not-possible
        up-confidentiality-protection-not-possible slice-not-supported ue-in-rrc-inactive-state-not-reachable
        redirection resources-not-available-for-the-slice ue-max-integrity-protected-data-rate-reason
        release-due-to-cn-detected-mobility n26-interface-not-available release-due-to-pre-emption",
};
const NAS_CAUSES: Causes = Causes { root: 4, names: "normal-release authentication-failure deregister unspecified" };
const OTHER_CAUSES: Causes = Causes {
    root: 6,
    names: "control-processing-overload not-enough-user-plane-processing-resources hardware-failure om-intervention
        unknown-PLMN-or-SNPN unspecified",
};
