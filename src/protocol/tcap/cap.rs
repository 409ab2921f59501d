//! The operations of CAP, with which a switch lets a service node steer a call.

use super::schema::Coding::*;
use super::schema::{Member, Operation};
use super::syntax::{Component, ComponentKind};
use super::{FieldSpec, FieldType, fields};

pub const RELEASE_CALL: u32 = 22;
pub const ACTIVITY_TEST: u32 = 55;

pub const FIELDS: &[FieldSpec] = fields!("cap":
    "service_key" Number "Which service the switch asks for.",
    "calling_number" Text "The calling party number.",
    "called_number" Text "The called party number, in either of its codings.",
    "original_called_number" Text "The number that was first called, before any diversion.",
    "redirecting_number" Text "The number that last diverted the call.",
    "destination" Text "The number that the service sends the call to.",
    "imsi" Text "The IMSI of the subscriber who has the service.",
    "call_reference" Text "The switch's reference for the call, in hexadecimal.",
    "msc" Text "The number of the switch.",
    "event" Number "Each point in the call that is armed or reported.",
    "cause" Number "The Q.850 cause of a release.",
);

/// Whether this is an invoke that MAP has no like of. The two use many of the same codes.
pub fn is_telling(component: &Component<'_>) -> bool {
    let argument = component.parameter.map(|parameter| parameter.tag);
    let first =
        component.parameter.and_then(|parameter| parameter.first()).map(|first| (first.tag, first.content.len()));
    component.kind == ComponentKind::Invoke
        && matches!(
            (component.code(), argument, first),
            (Some(0 | 60), Some(0x30), Some((0x80, ..=4)))
                | (Some(20 | 23 | 35), Some(0x30), Some((0xa0, _)))
                | (Some(35), Some(0x30), Some((0x80, _)))
                | (Some(24), Some(0x30), Some((0x80, 1)))
                | (Some(RELEASE_CALL | 34 | 36), Some(0x04), _)
                | (Some(31 | ACTIVITY_TEST), None, _)
        )
}

pub fn error_name(code: u32) -> Option<&'static str> {
    Some(match code {
        0 => "canceled",
        1 => "cancelFailed",
        3 => "eTCFailed",
        4 => "improperCallerResponse",
        6 => "missingCustomerRecord",
        7 => "missingParameter",
        8 => "parameterOutOfRange",
        10 => "requestedInfoError",
        11 => "systemFailure",
        12 => "taskRefused",
        13 => "unavailableResource",
        14 => "unexpectedComponentSequence",
        15 => "unexpectedDataValue",
        16 => "unexpectedParameter",
        17 => "unknownLegID",
        _ => return None,
    })
}

#[rustfmt::skip]
const EVENTS: &[(u32, &str)] = &[
    (2, "collectedInfo"), (3, "analyzedInformation"), (4, "routeSelectFailure"), (5, "oCalledPartyBusy"), (6, "oNoAnswer"),
    (7, "oAnswer"), (8, "oMidCall"), (9, "oDisconnect"), (10, "oAbandon"), (12, "termAttemptAuthorized"), (13, "tBusy"),
    (14, "tNoAnswer"), (15, "tAnswer"), (16, "tMidCall"), (17, "tDisconnect"), (18, "tAbandon"), (19, "oTermSeized"),
    (27, "callAccepted"),
];
const EVENT: Member = Member(0x80, "Event", Choice(EVENTS), "event");
const LEG: &[Member] = &[Member(0x80, "Sending side", Integer, ""), Member(0x81, "Receiving side", Integer, "")];
const CAUSE: &[Member] = &[Member(0x80, "Cause", Cause, "cause")];
const DESTINATION: Member =
    Member(0xa0, "Destination routing address", Holds(&[Member(0x04, "Number", IsupNumber, "destination")]), "");

macro_rules! argument {
    ($($member:expr),* $(,)?) => { &[Member(0x30, "Argument", Holds(&[$($member),*]), "")] };
}
pub(super) use argument;

#[rustfmt::skip]
pub const OPERATIONS: &[Operation] = &[
    Operation::new(0, "IDP", "initialDP", "The switch has met a trigger, and asks the service what to do with the call.").taking(argument![
        Member(0x80, "Service key", Integer, "service_key"),
        Member(0x82, "Called party number", IsupNumber, "called_number"),
        Member(0x83, "Calling party number", IsupNumber, "calling_number"),
        Member(0x85, "Calling party's category", Integer, ""),
        Member(0x8a, "Location number", IsupNumber, ""),
        Member(0x8c, "Original called number", IsupNumber, "original_called_number"),
        Member(0xbb, "Bearer capability", Opaque, ""),
        Member(0x9c, "Event", Choice(EVENTS), "event"),
        Member(0x9d, "Redirecting number", IsupNumber, "redirecting_number"),
        Member(0x9e, "Redirection information", Opaque, ""),
        Member(0x91, "Cause", Cause, "cause"),
        Member(0x9f32, "IMSI", Digits, "imsi"),
        Member(0xbf33, "Subscriber state", Opaque, ""),
        Member(0xbf34, "Location", Opaque, ""),
        Member(0xbf35, "Basic service", Opaque, ""),
        Member(0x9f36, "Call reference", Hex, "call_reference"),
        Member(0x9f37, "MSC address", Address, "msc"),
        Member(0x9f38, "Called party BCD number", Address, "called_number"),
        Member(0x9f39, "Time and time zone", Digits, ""),
    ]),
    Operation::new(16, "ARI", "assistRequestInstructions", "An announcement machine asks the service what to play."),
    Operation::new(17, "ETC", "establishTemporaryConnection", "Connects the caller to an announcement machine elsewhere."),
    Operation::new(18, "DFC", "disconnectForwardConnection", "Disconnects the announcement machine."),
    Operation::new(19, "CTR", "connectToResource", "Connects the caller to the switch's own announcements."),
    Operation::new(20, "CON", "connect", "Sends the call on to the number that the service chose.").taking(argument![
        DESTINATION,
        Member(0x86, "Original called number", IsupNumber, "original_called_number"),
        Member(0x9d, "Redirecting number", IsupNumber, "redirecting_number"),
        Member(0x9e, "Redirection information", Opaque, ""),
        Member(0xae, "Generic numbers", Opaque, ""),
    ]),
    Operation::new(22, "RC", "releaseCall", "The service ends or refuses the call.").taking(&[Member(0x04, "Cause", Cause, "cause")]),
    Operation::new(23, "RRB", "requestReportBCSMEvent", "Asks to be told of events such as answer, busy and release.").taking(argument![
        Member(0xa0, "Events", Holds(&[Member(0x30, "Armed", Holds(&[
            EVENT,
            Member(0x81, "Monitor mode", Choice(&[(0, "interrupted"), (1, "notifyAndContinue"), (2, "transparent")]), ""),
            Member(0xa2, "Leg", Holds(LEG), ""),
        ]), "")]), ""),
    ]),
    Operation::new(24, "ERB", "eventReportBCSM", "Reports an event that the service asked for.").taking(argument![
        EVENT,
        Member(0xa2, "Details", Holds(&[
            Member(0xa2, "Route select failure", Holds(CAUSE), ""),
            Member(0xa3, "Called party busy", Holds(CAUSE), ""),
            Member(0xa7, "Disconnect", Holds(CAUSE), ""),
            Member(0xa8, "Busy", Holds(CAUSE), ""),
            Member(0xac, "Disconnect", Holds(CAUSE), ""),
        ]), ""),
        Member(0xa3, "Leg", Holds(LEG), ""),
        Member(0xa4, "Call information", Holds(&[Member(0x80, "Message type", Choice(&[(0, "request"), (1, "notification")]), "")]), ""),
    ]),
    Operation::new(27, "CI", "collectInformation", "Asks the switch to collect more digits."),
    Operation::new(31, "CUE", "continue", "Lets the call go on unchanged."),
    Operation::new(32, "ICA", "initiateCallAttempt", "The service starts a call or a leg of its own.").taking(argument![DESTINATION]),
    Operation::new(33, "RT", "resetTimer", "Asks the switch to wait longer for instructions."),
    Operation::new(34, "FCI", "furnishChargingInformation", "Adds data to the switch's charging record."),
    Operation::new(35, "ACH", "applyCharging", "Grants the call a length of time."),
    Operation::new(36, "ACR", "applyChargingReport", "Reports how much of the granted time was used."),
    Operation::new(41, "CG", "callGap", "Asks the switch to send fewer requests."),
    Operation::new(44, "CIRP", "callInformationReport", "Reports the times and the cause of a call that has ended."),
    Operation::new(45, "CIRQ", "callInformationRequest", "Asks for a report when the call ends."),
    Operation::new(46, "SCI", "sendChargingInformation", "Sends advice of charge for the phone."),
    Operation::new(47, "PA", "playAnnouncement", "Plays an announcement or a tone."),
    Operation::new(48, "PC", "promptAndCollectUserInformation", "Plays a prompt and collects digits."),
    Operation::new(49, "SRR", "specializedResourceReport", "The announcement has finished."),
    Operation::new(53, "CAN", "cancel", "Withdraws earlier requests."),
    Operation::new(55, "AT", "activityTest", "Checks that the dialogue still exists."),
    Operation::new(60, "IDP-SMS", "initialDPSMS", "Asks the service what to do with a short message.").taking(argument![
        Member(0x80, "Service key", Integer, "service_key"),
        Member(0x81, "Destination number", Address, "called_number"),
        Member(0x82, "Calling party number", Address, "calling_number"),
        Member(0x84, "IMSI", Digits, "imsi"),
    ]),
    Operation::new(61, "FCI-SMS", "furnishChargingInformationSMS", "Adds data to the charging record of a short message."),
    Operation::new(62, "CON-SMS", "connectSMS", "Sends the short message on with changed addresses."),
    Operation::new(63, "RRSE", "requestReportSMSEvent", "Asks to be told whether the short message is delivered."),
    Operation::new(64, "ERS", "eventReportSMS", "Reports what became of the short message."),
    Operation::new(65, "CUE-SMS", "continueSMS", "Lets the short message go on unchanged."),
    Operation::new(66, "REL-SMS", "releaseSMS", "Refuses the short message."),
    Operation::new(86, "DFCWA", "disconnectForwardConnectionWithArgument", "Disconnects the announcement machine from one party."),
    Operation::new(88, "CWA", "continueWithArgument", "Lets the call go on with some details changed."),
    Operation::new(90, "DL", "disconnectLeg", "Releases one party of the call."),
    Operation::new(93, "ML", "moveLeg", "Joins a party to the call."),
    Operation::new(95, "SL", "splitLeg", "Parts a party from the call."),
    Operation::new(96, "ER", "entityReleased", "Reports that a part of the call has gone."),
    Operation::new(97, "PT", "playTone", "Plays a tone to a party."),
];
