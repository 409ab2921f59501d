//! The operations of MAP, with which the nodes of a mobile network find and serve a subscriber.

use super::cap::argument;
use super::schema::Coding::*;
use super::schema::{Member, Operation};
use super::{FieldSpec, FieldType, fields};

pub const FIELDS: &[FieldSpec] = fields!("map":
    "imsi" Text "The subscriber's IMSI.",
    "msisdn" Text "The subscriber's number.",
    "imei" Text "The IMEI of the phone.",
    "roaming_number" Text "The temporary number that leads a call or a handover to the serving switch.",
    "forwarded_to" Text "The number that the call is diverted to.",
    "call_reference" Text "The gateway switch's reference for the call, in hexadecimal.",
    "node" Text "The number of each network node that is named.",
);

/// The operations whose MSISDN is the number that someone is calling.
pub const ROUTING_A_CALL: [u32; 2] = [4, 22];

pub fn error_name(code: u32) -> Option<&'static str> {
    Some(match code {
        1 => "unknownSubscriber",
        3 => "unknownMSC",
        5 => "unidentifiedSubscriber",
        6 => "absentSubscriberSM",
        7 => "unknownEquipment",
        8 => "roamingNotAllowed",
        9 => "illegalSubscriber",
        10 => "bearerServiceNotProvisioned",
        11 => "teleserviceNotProvisioned",
        12 => "illegalEquipment",
        13 => "callBarred",
        14 => "forwardingViolation",
        15 => "cug-Reject",
        16 => "illegalSS-Operation",
        17 => "ss-ErrorStatus",
        18 => "ss-NotAvailable",
        21 => "facilityNotSupported",
        25 => "noHandoverNumberAvailable",
        26 => "subsequentHandoverFailure",
        27 => "absentSubscriber",
        31 => "subscriberBusyForMT-SMS",
        32 => "sm-DeliveryFailure",
        33 => "messageWaitingListFull",
        34 => "systemFailure",
        35 => "dataMissing",
        36 => "unexpectedDataValue",
        39 => "noRoamingNumberAvailable",
        44 => "numberChanged",
        45 => "busySubscriber",
        46 => "noSubscriberReply",
        47 => "forwardingFailed",
        48 => "or-NotAllowed",
        49 => "ati-NotAllowed",
        51 => "resourceLimitation",
        71 => "unknownAlphabet",
        72 => "ussd-Busy",
        _ => return None,
    })
}

const fn imsi(tag: u32) -> Member {
    Member(tag, "IMSI", Digits, "imsi")
}

const fn msisdn(tag: u32) -> Member {
    Member(tag, "MSISDN", Address, "msisdn")
}

const fn node(tag: u32, name: &'static str) -> Member {
    Member(tag, name, Address, "node")
}

const fn roaming(tag: u32, name: &'static str) -> Member {
    Member(tag, name, Address, "roaming_number")
}

const ROAMING: Member = roaming(0x04, "Roaming number");
const IMEI: Member = Member(0x04, "IMEI", Digits, "imei");
const FORWARDING: Member =
    Member(0x30, "Forwarding data", Holds(&[Member(0x85, "Forwarded-to number", Address, "forwarded_to")]), "");
const HLR: &[Member] = &[node(0x04, "HLR number"), Member(0x30, "Result", Holds(&[node(0x04, "HLR number")]), "")];
const SUBSCRIBER: &[Member] = &[
    imsi(0x04),
    Member(0x30, "Argument", Holds(&[imsi(0x04)]), ""),
    Member(0xa3, "Argument", Holds(&[imsi(0x04)]), ""),
];
const SHORT_MESSAGE: &[Member] = argument![
    imsi(0x80),
    node(0x84, "Service centre"),
    msisdn(0x82),
    Member(0x04, "Short message", Opaque, ""),
    imsi(0x04)
];

#[rustfmt::skip]
pub const OPERATIONS: &[Operation] = &[
    Operation::new(2, "UL", "updateLocation", "Tells the HLR which switch now serves the subscriber.")
        .taking(argument![imsi(0x04), node(0x81, "MSC number"), node(0x04, "VLR number")]).giving(HLR),
    Operation::new(3, "CL", "cancelLocation", "Tells the former switch to forget the subscriber.").taking(SUBSCRIBER),
    Operation::new(4, "PRN", "provideRoamingNumber", "Asks the serving switch for a number that leads a call to the subscriber.")
        .taking(argument![imsi(0x80), node(0x81, "MSC number"), msisdn(0x82), node(0x88, "Gateway MSC"), Member(0x89, "Call reference", Hex, "call_reference")])
        .giving(&[ROAMING, Member(0x30, "Result", Holds(&[ROAMING]), "")]),
    Operation::new(6, "RCH", "resumeCallHandling", "Hands a call back to the gateway switch to be diverted.")
        .taking(argument![Member(0x80, "Call reference", Hex, "call_reference"), imsi(0x83)]),
    Operation::new(7, "ISD", "insertSubscriberData", "Gives the serving node the subscriber's profile.").taking(argument![imsi(0x80), msisdn(0x81)]),
    Operation::new(8, "DSD", "deleteSubscriberData", "Removes part of the subscriber's profile.").taking(argument![imsi(0x80)]),
    Operation::new(10, "REGSS", "registerSS", "Sets up a supplementary service, such as a diversion."),
    Operation::new(11, "ERASS", "eraseSS", "Removes a supplementary service."),
    Operation::new(12, "ACTSS", "activateSS", "Turns a supplementary service on."),
    Operation::new(13, "DEACTSS", "deactivateSS", "Turns a supplementary service off."),
    Operation::new(14, "INTSS", "interrogateSS", "Asks for the state of a supplementary service."),
    Operation::new(15, "AFR", "authenticationFailureReport", "Reports that a subscriber failed to authenticate.").taking(SUBSCRIBER),
    Operation::new(22, "SRI", "sendRoutingInfo", "Asks the HLR where to send a call for this number.")
        .taking(argument![
            msisdn(0x80),
            Member(0x83, "Interrogation type", Choice(&[(0, "basicCall"), (1, "forwarding")]), ""),
            node(0x86, "Gateway MSC"),
            Member(0x87, "Call reference", Hex, "call_reference"),
        ])
        .giving(&[
            Member(0x30, "Result", Holds(&[imsi(0x04), ROAMING, FORWARDING]), ""),
            Member(0xa3, "Result", Holds(&[imsi(0x89), ROAMING, FORWARDING, Member(0xa8, "CAMEL routing", Opaque, ""), node(0x82, "Serving MSC"), msisdn(0x8c)]), ""),
        ]),
    Operation::new(23, "UGL", "updateGprsLocation", "Tells the HLR which SGSN now serves the subscriber.")
        .taking(argument![imsi(0x04), node(0x04, "SGSN number")]).giving(HLR),
    Operation::new(24, "SRI-GPRS", "sendRoutingInfoForGprs", "Asks the HLR which SGSN serves the subscriber.").taking(argument![imsi(0x80)]),
    Operation::new(29, "SES", "sendEndSignal", "The phone has arrived after a handover. The result comes when the call ends."),
    Operation::new(33, "PAS", "processAccessSignalling", "Passes radio signalling to the anchor switch after a handover."),
    Operation::new(34, "FAS", "forwardAccessSignalling", "Passes radio signalling from the anchor switch after a handover."),
    Operation::new(37, "RESET", "reset", "The HLR has restarted, and its subscribers must register again."),
    Operation::new(43, "CIMEI", "checkIMEI", "Asks whether the phone is barred.").taking(&[IMEI, Member(0x30, "Argument", Holds(&[IMEI]), "")]),
    Operation::new(44, "MT-FSM", "mt-forwardSM", "Delivers a short message to the subscriber.").taking(SHORT_MESSAGE),
    Operation::new(45, "SRI-SM", "sendRoutingInfoForSM", "Asks the HLR where to send a short message.")
        .taking(argument![msisdn(0x80), node(0x82, "Service centre")])
        .giving(&[Member(0x30, "Result", Holds(&[imsi(0x04), Member(0xa0, "Location", Holds(&[node(0x81, "Serving node")]), "")]), "")]),
    Operation::new(46, "MO-FSM", "mo-forwardSM", "Submits a short message. Before version 3 it also delivers one.").taking(SHORT_MESSAGE),
    Operation::new(47, "RSMDS", "reportSM-DeliveryStatus", "Tells the HLR that a short message is waiting.").taking(argument![msisdn(0x04), node(0x04, "Service centre")]),
    Operation::new(55, "SI", "sendIdentification", "Asks the former VLR who has this temporary identity."),
    Operation::new(56, "SAI", "sendAuthenticationInfo", "Asks the HLR for challenges and keys.")
        .taking(&[imsi(0x04), Member(0x30, "Argument", Holds(&[imsi(0x80)]), "")]),
    Operation::new(57, "RD", "restoreData", "Asks the HLR for a profile that the VLR has lost.").taking(SUBSCRIBER),
    Operation::new(58, "SIMSI", "sendIMSI", "Asks for the IMSI that belongs to a number.").taking(&[msisdn(0x04)]).giving(&[imsi(0x04)]),
    Operation::new(59, "PUSSR", "processUnstructuredSS-Request", "Passes on a USSD code that the subscriber dialled.")
        .taking(argument![Member(0x04, "Coding scheme", Hex, ""), Member(0x04, "USSD string", Opaque, ""), msisdn(0x80)]),
    Operation::new(60, "USSR", "unstructuredSS-Request", "Shows the subscriber a USSD prompt."),
    Operation::new(61, "USSN", "unstructuredSS-Notify", "Shows the subscriber a USSD notice."),
    Operation::new(62, "ATSI", "anyTimeSubscriptionInterrogation", "Asks the HLR for a subscriber's services."),
    Operation::new(63, "ISC", "informServiceCentre", "Tells the service centre of messages that are waiting."),
    Operation::new(64, "ASC", "alertServiceCentre", "The subscriber can take short messages again.").taking(argument![msisdn(0x04), node(0x04, "Service centre")]),
    Operation::new(65, "ATM", "anyTimeModification", "Changes a subscriber's services in the HLR."),
    Operation::new(66, "RFSM", "readyForSM", "The phone is reachable, or has memory again.").taking(argument![imsi(0x80)]),
    Operation::new(67, "PMS", "purgeMS", "Tells the HLR that the subscriber's data has been dropped.").taking(SUBSCRIBER),
    Operation::new(68, "PHO", "prepareHandover", "Asks another switch to take over the radio link of a call.")
        .taking(&[Member(0xa3, "Argument", Holds(&[Member(0x80, "Target cell", Hex, ""), Member(0xa2, "Radio signalling", Opaque, ""), imsi(0x84)]), "")])
        .giving(&[
            Member(0x30, "Result", Holds(&[roaming(0x04, "Handover number")]), ""),
            Member(0xa3, "Result", Holds(&[roaming(0x80, "Handover number")]), ""),
        ]),
    Operation::new(69, "PSHO", "prepareSubsequentHandover", "Asks the anchor switch for a further handover."),
    Operation::new(70, "PSI", "provideSubscriberInfo", "Asks the serving node for the subscriber's location and state.").taking(argument![imsi(0x80)]),
    Operation::new(71, "ATI", "anyTimeInterrogation", "A service asks the HLR for the subscriber's location and state.")
        .taking(argument![Member(0xa0, "Subscriber", Holds(&[imsi(0x80), msisdn(0x81)]), ""), Member(0xa1, "Requested", Opaque, ""), node(0x83, "Service node")]),
    Operation::new(83, "PSL", "provideSubscriberLocation", "Asks the serving node to position the phone."),
    Operation::new(85, "SRI-LCS", "sendRoutingInfoForLCS", "Asks the HLR which node can position the phone."),
    Operation::new(86, "SLR", "subscriberLocationReport", "Reports the phone's position, as for an emergency call."),
    Operation::new(89, "NMME", "noteMM-Event", "Tells a service that the subscriber has attached or moved."),
];
