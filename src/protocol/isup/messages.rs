//! The message types, and the part that each plays.

pub struct MessageType {
    pub code: u8,
    pub label: &'static str,
    pub part: Part,
    pub help: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Setup,
    Progress,
    Answer,
    Release,
    Reset,
    Released,
    /// The far end does not have the circuit.
    Rejection,
    /// Anything else during a call.
    Within,
    Maintenance,
    /// Maintenance that changes nothing.
    Audit,
    /// With the code of the request.
    Acknowledges(u8),
}

impl MessageType {
    pub fn of(code: u8) -> Option<&'static MessageType> {
        TYPES.iter().find(|kind| kind.code == code)
    }

    pub fn labelled(label: &str) -> Option<&'static MessageType> {
        TYPES.iter().find(|kind| kind.label == label)
    }
}

const fn kind(code: u8, label: &'static str, part: Part, help: &'static str) -> MessageType {
    MessageType { code, label, part, help }
}

#[rustfmt::skip]
static TYPES: &[MessageType] = {
    use Part::*;
    &[
        kind(0x01, "IAM", Setup, "Initial address: seizes a circuit and asks for a call."),
        kind(0x02, "SAM", Within, "Subsequent address: more digits of the called number."),
        kind(0x03, "INR", Within, "Information request: asks for something the IAM lacked, such as the caller's number."),
        kind(0x04, "INF", Within, "Information: answers an INR."),
        kind(0x05, "COT", Within, "Continuity: tells whether the speech path so far works."),
        kind(0x06, "ACM", Progress, "Address complete: the number is enough to reach the called party, who may be ringing."),
        kind(0x07, "CON", Answer, "Connect: the call is answered at once, with no ACM."),
        kind(0x08, "FOT", Within, "Forward transfer: asks for an operator."),
        kind(0x09, "ANM", Answer, "Answer: the called party has picked up, and charging starts."),
        kind(0x0c, "REL", Release, "Release: ends or refuses the call, and gives the cause."),
        kind(0x0d, "SUS", Within, "Suspend: a party has hung up for now, and the circuit is kept."),
        kind(0x0e, "RES", Within, "Resume: the suspended party is back."),
        kind(0x10, "RLC", Released, "Release complete: the circuit is free for another call."),
        kind(0x11, "CCR", Maintenance, "Continuity check request: asks for a loop to test the circuit."),
        kind(0x12, "RSC", Reset, "Reset circuit: frees a circuit whose state is in doubt."),
        kind(0x13, "BLO", Maintenance, "Blocking: no new calls may use the circuit."),
        kind(0x14, "UBL", Maintenance, "Unblocking: the circuit may be used again."),
        kind(0x15, "BLA", Acknowledges(0x13), "The blocking is acknowledged."),
        kind(0x16, "UBA", Acknowledges(0x14), "The unblocking is acknowledged."),
        kind(0x17, "GRS", Maintenance, "Group reset: frees a range of circuits."),
        kind(0x18, "CGB", Maintenance, "Group blocking: no new calls may use a range of circuits."),
        kind(0x19, "CGU", Maintenance, "Group unblocking: a range of circuits may be used again."),
        kind(0x1a, "CGBA", Acknowledges(0x18), "The group blocking is acknowledged."),
        kind(0x1b, "CGUA", Acknowledges(0x19), "The group unblocking is acknowledged."),
        kind(0x1f, "FAR", Within, "Facility request: asks for a service during the call."),
        kind(0x20, "FAA", Within, "The facility is granted."),
        kind(0x21, "FRJ", Within, "The facility is refused."),
        kind(0x24, "LPA", Acknowledges(0x11), "The loop for the continuity check is in place."),
        kind(0x28, "PAM", Within, "Pass-along: carries another message from end to end."),
        kind(0x29, "GRA", Acknowledges(0x17), "The group reset is acknowledged."),
        kind(0x2a, "CQM", Audit, "Group query: asks for the state of a range of circuits."),
        kind(0x2b, "CQR", Acknowledges(0x2a), "Gives the state of a range of circuits."),
        kind(0x2c, "CPG", Progress, "Call progress: reports ringing, forwarding, an announcement or hold."),
        kind(0x2d, "USR", Within, "Carries data from one user to the other."),
        kind(0x2e, "UCIC", Rejection, "Unequipped circuit: the receiver does not have this circuit."),
        kind(0x2f, "CFN", Within, "Confusion: a message or parameter was not understood."),
        kind(0x30, "OLM", Rejection, "Overload: the exchange takes no ordinary calls for now."),
        kind(0x31, "CRG", Within, "Charge information, in a national format."),
        kind(0x32, "NRM", Within, "Network resource management: changes echo control along the path."),
        kind(0x33, "FAC", Within, "Facility: carries a supplementary service, such as a transfer."),
        kind(0x34, "UPT", Audit, "User part test: asks whether ISUP is running at the far end."),
        kind(0x35, "UPA", Acknowledges(0x34), "ISUP is running."),
        kind(0x36, "IDR", Within, "Identification request: asks who is calling, to trace a malicious call."),
        kind(0x37, "IRS", Within, "Answers an identification request."),
        kind(0x38, "SGM", Within, "Segmentation: the rest of a message that was too long."),
        kind(0x40, "LOP", Within, "Loop prevention, before a call is transferred."),
        kind(0x41, "APM", Within, "Application transport: in BICC, sets up the bearer and its codec."),
        kind(0x42, "PRI", Within, "Pre-release information: data sent just before the release."),
        kind(0x43, "SDN", Within, "Subsequent directory number: more digits of a ported number."),
        kind(0xe9, "CRA", Acknowledges(0xea), "The circuit is reserved."),
        kind(0xea, "CRM", Maintenance, "Circuit reservation: holds a circuit for a call that will follow."),
        kind(0xeb, "CVR", Acknowledges(0xec), "Gives the result of a circuit validation."),
        kind(0xec, "CVT", Audit, "Circuit validation: checks that both ends describe the circuit alike."),
        kind(0xed, "EXM", Progress, "Exit: the call has left this network."),
    ]
};
