//! S1AP (3GPP TS 36.413), between an LTE base station and the MME.

mod bearers;
pub mod emit;

use super::access::Content::{self, *};
use super::access::Opener::{Core, Either, Station};
use super::access::{Causes, Dialect, Effect, PROTOCOL_CAUSES, Procedure, TRANSPORT_CAUSES, fields, procedure};
use bearers::entry;

pub static S1AP: Dialect = Dialect {
    name: "s1ap",
    title: "S1AP",
    port: 36412,
    payload_protocol: 18,
    sides: ["eNB", "MME"],
    procedures: PROCEDURES,
    elements: ELEMENTS,
    id_bytes: [3, 4],
    choices_have_marker: true,
    bearer_words: ["bearer ", "QCI "],
    causes: [RADIO_CAUSES, TRANSPORT_CAUSES, NAS_CAUSES, PROTOCOL_CAUSES, OTHER_CAUSES],
    ordinary_causes: &[
        "normal-release",
        "detach",
        "user-inactivity",
        "successful-handover",
        "cs-fallback-triggered",
        "load-balancing-tau-required",
    ],
    fields: fields!("s1ap"),
};

#[rustfmt::skip]
const PROCEDURES: &[Procedure] = &[
    procedure(0, Station, Effect::None, &["HandoverRequired", "HandoverCommand", "HandoverPreparationFailure"], "The base station asks the MME to move the UE to another one."),
    procedure(1, Core, Effect::HandsIn, &["HandoverRequest", "HandoverRequestAcknowledge", "HandoverFailure"], "The MME asks a base station to take a UE over."),
    procedure(2, Station, Effect::None, &["HandoverNotify"], "The UE has arrived at its new base station."),
    procedure(3, Station, Effect::HandsIn, &["PathSwitchRequest", "PathSwitchRequestAcknowledge", "PathSwitchRequestFailure"], "A base station has taken a UE over directly, and asks for its packets."),
    procedure(4, Station, Effect::None, &["HandoverCancel", "HandoverCancelAcknowledge"], "The base station calls a handover off."),
    procedure(5, Core, Effect::None, &["E-RABSetupRequest", "E-RABSetupResponse"], "Sets up radio bearers, such as the one with QCI 1 for a call's voice."),
    procedure(6, Core, Effect::None, &["E-RABModifyRequest", "E-RABModifyResponse"], "Changes the QoS of radio bearers."),
    procedure(7, Core, Effect::None, &["E-RABReleaseCommand", "E-RABReleaseResponse"], "Removes radio bearers, as at the end of a call."),
    procedure(8, Station, Effect::None, &["E-RABReleaseIndication"], "The base station has dropped bearers by itself."),
    procedure(9, Core, Effect::SetsUp, &["InitialContextSetupRequest", "InitialContextSetupResponse", "InitialContextSetupFailure"], "Gives the base station a UE's keys and bearers, so that data can flow."),
    procedure(10, Core, Effect::None, &["Paging"], "Asks the base station to wake an idle UE."),
    procedure(11, Core, Effect::None, &["DownlinkNASTransport"], "Carries a message from the MME to the UE."),
    procedure(12, Station, Effect::Connects, &["InitialUEMessage"], "A UE has connected, and this carries its first message."),
    procedure(13, Station, Effect::None, &["UplinkNASTransport"], "Carries a message from the UE to the MME."),
    procedure(14, Either, Effect::None, &["Reset", "ResetAcknowledge"], "The sender has lost the state of some or all UEs."),
    procedure(15, Either, Effect::ReportsError, &["ErrorIndication"], "The sender could not act on a message."),
    procedure(16, Station, Effect::None, &["NASNonDeliveryIndication"], "A message did not reach the UE."),
    procedure(17, Station, Effect::None, &["S1SetupRequest", "S1SetupResponse", "S1SetupFailure"], "A base station introduces itself to the MME."),
    procedure(18, Station, Effect::None, &["UEContextReleaseRequest"], "The base station asks to let a UE go, as when it is inactive or lost."),
    procedure(21, Core, Effect::None, &["UEContextModificationRequest", "UEContextModificationResponse", "UEContextModificationFailure"], "Changes a UE's keys or limits, or starts a fallback to the circuit network."),
    procedure(22, Station, Effect::None, &["UECapabilityInfoIndication"], "Tells the MME what the UE's radio can do."),
    procedure(23, Core, Effect::Releases, &["UEContextReleaseCommand", "UEContextReleaseComplete"], "Ends the UE's connection."),
    procedure(24, Station, Effect::None, &["ENBStatusTransfer"], "Passes packet counters on during a handover."),
    procedure(25, Core, Effect::None, &["MMEStatusTransfer"], "Passes packet counters on during a handover."),
    procedure(26, Core, Effect::None, &["DeactivateTrace"], "Stops tracing a UE."),
    procedure(27, Core, Effect::None, &["TraceStart"], "Starts tracing a UE."),
    procedure(29, Station, Effect::None, &["ENBConfigurationUpdate", "ENBConfigurationUpdateAcknowledge", "ENBConfigurationUpdateFailure"], "The base station's settings have changed."),
    procedure(30, Core, Effect::None, &["MMEConfigurationUpdate", "MMEConfigurationUpdateAcknowledge", "MMEConfigurationUpdateFailure"], "The MME's settings have changed."),
    procedure(31, Core, Effect::None, &["LocationReportingControl"], "Asks where a UE is."),
    procedure(33, Station, Effect::None, &["LocationReport"], "Tells where a UE is."),
    procedure(34, Core, Effect::None, &["OverloadStart"], "The MME asks for less signalling."),
    procedure(35, Core, Effect::None, &["OverloadStop"], "The MME's overload is over."),
    procedure(36, Core, Effect::None, &["WriteReplaceWarningRequest", "WriteReplaceWarningResponse"], "Starts the broadcast of a public warning."),
    procedure(40, Station, Effect::None, &["ENBConfigurationTransfer"], "Carries settings to another base station."),
    procedure(41, Core, Effect::None, &["MMEConfigurationTransfer"], "Carries settings from another base station."),
    procedure(42, Station, Effect::None, &["CellTrafficTrace"], "Reports that a UE is being traced."),
    procedure(48, Core, Effect::None, &["UERadioCapabilityMatchRequest", "UERadioCapabilityMatchResponse"], "Asks whether the UE's radio is fit for VoLTE here."),
    procedure(50, Station, Effect::None, &["E-RABModificationIndication", "E-RABModificationConfirm"], "The base station moves bearers, as to a 5G node beside it."),
    procedure(54, Core, Effect::None, &["ConnectionEstablishmentIndication"], "Completes a connection that carries no message for the UE."),
];

#[rustfmt::skip]
const ELEMENTS: &[(u16, &str, Content)] = &[
    (0, "UE id of the MME", CoreId),
    (8, "UE id of the eNB", StationId),
    (99, "UE ids", BothIds),
    (2, "Cause", Cause),
    (26, "NAS message", Nas),
    (60, "eNB name", NodeName),
    (61, "MME name", NodeName),
    (16, "Bearers to set up", List(entry)),
    (24, "Bearers to set up", List(entry)),
    (53, "Bearers to set up", List(entry)),
    (18, "Bearers admitted", List(entry)),
    (28, "Bearers set up", List(entry)),
    (51, "Bearers set up", List(entry)),
    (19, "Bearers that failed", Failures(entry)),
    (29, "Bearers that failed", Failures(entry)),
    (32, "Bearers that failed", Failures(entry)),
    (34, "Bearers that failed", Failures(entry)),
    (48, "Bearers that failed", Failures(entry)),
    (22, "Bearers to switch", List(entry)),
    (95, "Bearers to switch", List(entry)),
    (30, "Bearers to modify", List(entry)),
    (199, "Bearers to modify", List(entry)),
    (31, "Bearers modified", List(entry)),
    (33, "Bearers to release", List(entry)),
    (69, "Bearers released", List(entry)),
    (110, "Bearers released", List(entry)),
    (1, "Handover type", Opaque("Between which radio technologies the UE moves.")),
    (4, "Target id", Opaque("The base station that is to take the UE over.")),
    (40, "Security context", Opaque("The key for the next hop. It is a secret.")),
    (41, "Handover restriction list", Opaque("Where the UE may not go.")),
    (43, "UE paging id", Opaque("The UE that is paged.")),
    (44, "Paging DRX", Opaque("How often the UE listens for paging.")),
    (46, "TAI list", Opaque("The areas to page in.")),
    (58, "Criticality diagnostics", Opaque("What the sender did not understand.")),
    (59, "Global eNB id", Opaque("The identity of the base station.")),
    (64, "Supported tracking areas", Opaque("The areas that the base station serves.")),
    (66, "UE aggregate maximum bit rate", Opaque("The most that all bearers without a guarantee may carry together.")),
    (67, "TAI", Opaque("The UE's tracking area.")),
    (73, "Security key", Opaque("The key of the radio link. It is a secret.")),
    (74, "UE radio capability", Opaque("What the UE's radio can do.")),
    (75, "GUMMEI", Opaque("The identity of the MME that the UE knows.")),
    (80, "UE identity index", Opaque("Decides when the UE listens for paging.")),
    (87, "Relative MME capacity", Opaque("The MME's share of new UEs.")),
    (88, "UE id of the source MME", FormerCoreId),
    (92, "Reset type", Opaque("Whether all UEs are lost, or which.")),
    (96, "S-TMSI", Opaque("The UE's temporary identity.")),
    (100, "E-UTRAN CGI", Opaque("The UE's cell.")),
    (104, "Source to target container", Opaque("Radio state for the new base station.")),
    (105, "Served GUMMEIs", Opaque("The identities of the MME.")),
    (107, "UE security capabilities", Opaque("The algorithms that the UE has.")),
    (108, "CS fallback indicator", Opaque("The UE is to move to the circuit network for a call.")),
    (109, "Core network domain", Opaque("Whether the paging is for packets or for a circuit call.")),
    (123, "Target to source container", Opaque("Radio settings for the UE.")),
    (124, "SRVCC operation possible", Opaque("A call can be handed to the circuit network.")),
    (134, "RRC establishment cause", Opaque("Why the UE connected.")),
    (137, "Default paging DRX", Opaque("How often UEs listen for paging.")),
    (192, "Masked IMEISV", Opaque("The model of the device.")),
];

const RADIO_CAUSES: Causes = Causes {
    root: 36,
    names: "unspecified tx2relocoverall-expiry successful-handover release-due-to-eutran-generated-reason
        handover-cancelled partial-handover ho-failure-in-target-EPC-eNB-or-target-system ho-target-not-allowed
        tS1relocoverall-expiry tS1relocprep-expiry cell-not-available unknown-targetID
        no-radio-resources-available-in-target-cell unknown-mme-ue-s1ap-id unknown-enb-ue-s1ap-id
        unknown-pair-ue-s1ap-id handover-desirable-for-radio-reason time-critical-handover
        resource-optimisation-handover reduce-load-in-serving-cell user-inactivity radio-connection-with-ue-lost
        load-balancing-tau-required cs-fallback-triggered ue-not-available-for-ps-service radio-resources-not-available
        failure-in-radio-interface-procedure invalid-qos-combination interrat-redirection
        interaction-with-other-procedure unknown-E-RAB-ID multiple-E-RAB-ID-instances
        encryption-and-or-integrity-protection-algorithms-not-supported s1-intra-system-handover-triggered
        s1-inter-system-handover-triggered x2-handover-triggered redirection-towards-1xRTT not-supported-QCI-value
        invalid-CSG-Id release-due-to-pre-emption",
};
const NAS_CAUSES: Causes =
    Causes { root: 4, names: "normal-release authentication-failure detach unspecified csg-subscription-expiry" };
const OTHER_CAUSES: Causes = Causes {
    root: 6,
    names: "control-processing-overload not-enough-user-plane-processing-resources hardware-failure om-intervention
        unspecified unknown-PLMN",
};
