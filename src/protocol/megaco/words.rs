//! The vocabulary: long and compact names with their meanings, and the error codes.

/// Long name, compact name, meaning.
type Word = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
pub const COMMANDS: [Word; 8] = [
    ("Add", "A", "Puts a termination into a context. The first one creates the context."),
    ("Modify", "MF", "Changes a termination: its media, its direction, its tones or the events to report."),
    ("Subtract", "S", "Takes a termination out of its context. The last one ends the context."),
    ("Move", "MV", "Moves a termination into this context from another."),
    ("Notify", "N", "The gateway reports an event that it was asked to watch for."),
    ("AuditValue", "AV", "Asks for the present state of a termination. It also serves as a heartbeat."),
    ("AuditCapability", "AC", "Asks what a termination is able to do."),
    ("ServiceChange", "SC", "A gateway or termination goes into or out of service."),
];

#[rustfmt::skip]
const NAMES: &[Word] = &[
    ("Transaction", "T", "A request. Its reply has the same id."),
    ("Reply", "P", "Answers the request with this id."),
    ("Context", "C", "The terminations that are connected for one call. $ asks for a new context, - is none and * is all."),
    ("Pending", "PN", "The request has arrived and will take a while."),
    ("TransactionResponseAck", "K", "The reply has arrived."),
    ("Error", "ER", "The message or command was refused."),
    ("Media", "M", "The streams of a termination."),
    ("Stream", "ST", "One stream. Streams with the same number are connected within a context."),
    ("LocalControl", "O", "How the gateway handles the stream."),
    ("Local", "L", "What the gateway receives, and where. $ leaves a value to the gateway."),
    ("Remote", "R", "What the gateway sends, and where to."),
    ("Mode", "MO", "Which ways media flows, seen from outside the context."),
    ("Events", "E", "What the gateway should watch for and report."),
    ("ObservedEvents", "OE", "What the gateway has seen."),
    ("Signals", "SG", "The tones or announcements to play. An empty list stops them."),
    ("Statistics", "SA", "Counts of packets, loss and jitter."),
    ("Audit", "AT", "What the reply should report."),
    ("DigitMap", "DM", "The patterns of the numbers that can be dialled."),
    ("Topology", "TP", "Who hears whom within the context."),
    ("TerminationState", "TS", ""), ("ServiceStates", "SI", ""), ("Buffer", "BF", ""), ("EventBuffer", "EB", ""),
    ("ReservedValue", "RV", ""), ("ReservedGroup", "RG", ""), ("Priority", "PR", ""), ("Emergency", "EG", ""),
    ("Services", "SV", ""), ("Method", "MT", ""), ("Reason", "RE", ""), ("Delay", "DL", ""), ("Profile", "PF", ""),
    ("ServiceChangeAddress", "AD", ""), ("MgcIdToTry", "MG", ""), ("Version", "V", ""), ("Packages", "PG", ""),
    ("ImmAckRequired", "IA", ""), ("ContextAudit", "CA", ""), ("Modem", "MD", ""), ("Mux", "MX", ""),
    ("SignalList", "SL", ""), ("Segment", "SM", ""),
];

/// Among the parameters of an event or signal, every other name is the package's own.
#[rustfmt::skip]
const WITHIN_PACKAGE: &[Word] = &[
    ("Embed", "EM", ""), ("DigitMap", "DM", ""), ("KeepActive", "KA", ""), ("Stream", "ST", ""), ("SignalType", "SY", ""),
    ("Duration", "DR", ""), ("NotifyCompletion", "NC", ""),
];

#[rustfmt::skip]
const VALUES: &[Word] = &[
    ("SendOnly", "SO", ""), ("ReceiveOnly", "RC", ""), ("SendReceive", "SR", ""), ("Inactive", "IN", ""), ("Loopback", "LB", ""),
    ("Failover", "FL", ""), ("Forced", "FO", ""), ("Graceful", "GR", ""), ("Restart", "RS", ""), ("Disconnected", "DC", ""),
    ("HandOff", "HO", ""), ("Test", "TE", ""), ("OutOfService", "OS", ""), ("InService", "IV", ""),
];

pub fn long_name(word: &str, parent: &str) -> Option<&'static str> {
    match parent {
        "Topology" | "Mux" => None,
        "Context" => {
            // O- makes a command optional, and W- asks for one reply for all that a wildcard matches.
            let bare = word.rsplit('-').next().unwrap_or(word);
            find(&COMMANDS, bare).or_else(|| find(NAMES, word))
        }
        _ if parent.contains('/') => find(WITHIN_PACKAGE, word),
        _ => find(NAMES, word),
    }
}

pub fn long_value(word: &str, name: &str) -> Option<&'static str> {
    matches!(name, "Mode" | "Method" | "ServiceStates").then(|| find(VALUES, word))?
}

fn find(words: &[Word], word: &str) -> Option<&'static str> {
    words
        .iter()
        .find(|(long, short, _)| word.eq_ignore_ascii_case(short) || word.eq_ignore_ascii_case(long))
        .map(|found| found.0)
}

pub fn is_command(name: &str) -> bool {
    COMMANDS.iter().any(|command| command.0 == name)
}

pub fn help(name: &str) -> Option<&'static str> {
    let name = if name == "Ack" { "TransactionResponseAck" } else { name };
    COMMANDS.iter().chain(NAMES).find(|word| word.0 == name && !word.2.is_empty()).map(|word| word.2)
}

/// H.248.8.
pub fn error_name(code: u32) -> Option<&'static str> {
    Some(match code {
        400 | 403 | 422 | 442 => "Syntax error",
        401 => "Protocol error",
        402 | 504 => "Not authorised",
        406 => "Version not supported",
        410 => "Incorrect identifier",
        411 => "Unknown context",
        412 => "No context available",
        421 => "Unknown action",
        430 => "Unknown termination",
        431 => "No termination matches",
        432 => "No termination available",
        433 => "Termination already in a context",
        434 => "Context is full",
        435 => "Termination not in this context",
        440 => "Unknown package",
        441 => "Local or Remote descriptor missing",
        443 => "Unknown command",
        444 => "Unknown descriptor",
        445 | 450 => "Unknown property",
        446 => "Unknown parameter",
        447 => "Descriptor not allowed here",
        449 => "Value not supported",
        451 => "Unknown event",
        452 => "Unknown signal",
        457 => "Parameter missing",
        471 => "Implied Add failed",
        474 => "Invalid SDP",
        500 => "Internal gateway failure",
        501 => "Not implemented",
        502 => "Not ready",
        503 => "Service unavailable",
        505 => "Not yet registered",
        510 => "Insufficient resources",
        512 => "Cannot detect the event",
        513 => "Cannot generate the signal",
        514 => "Cannot play the announcement",
        515 => "Media type not supported",
        517 => "Mode not supported",
        521 => "Termination is changing service",
        526 => "Insufficient bandwidth",
        529 => "Hardware failure",
        530 | 531 => "Network failure",
        _ => return None,
    })
}
