//! The meanings of verbs, parameters and codes.

pub fn verb(verb: &str) -> Option<&'static str> {
    Some(match verb {
        "CRCX" => "Create connection: the gateway opens a media port for an endpoint.",
        "MDCX" => "Modify connection: changes where media goes, its codec or its direction.",
        "DLCX" => "Delete connection: ends the media of a call.",
        "RQNT" => "Request notification: says which tones to play and which events to report.",
        "NTFY" => "Notify: the gateway reports events, such as off-hook or dialled digits.",
        "AUEP" => "Audit endpoint: asks for its state. It also serves as a heartbeat.",
        "AUCX" => "Audit connection: asks for its state.",
        "RSIP" => "Restart in progress: endpoints go into or out of service.",
        "EPCF" => "Endpoint configuration: sets the coding of the line side.",
        _ => return None,
    })
}

/// The long name, the field and the meaning. The last two may be empty.
pub fn parameter(name: &str) -> Option<(&'static str, &'static str, &'static str)> {
    Some(match &*name.to_uppercase() {
        "A" => ("Capabilities", "", ""),
        "B" => ("Bearer information", "", ""),
        "C" => ("Call id", "mgcp.call_id", "The same for all connections of one call."),
        "D" => ("Digit map", "", "The patterns of the numbers that can be dialled."),
        "E" => ("Reason", "mgcp.reason", "Why the gateway deletes a connection or restarts."),
        "ES" => ("Event states", "", ""),
        "F" => ("Requested information", "", "What an audit asks for."),
        "I" => ("Connection id", "mgcp.connection_id", "The gateway's name for the connection."),
        "K" => ("Acknowledged responses", "", "Transactions whose responses have arrived."),
        "L" => ("Local options", "", "The codecs, packet time and echo control that the gateway should use."),
        "M" => ("Mode", "mgcp.mode", "Which ways media flows."),
        "N" => ("Notified entity", "", "Where the gateway should send its reports."),
        "O" => ("Observed events", "mgcp.event", "What the endpoint has seen: hd is off-hook, hu is on-hook."),
        "P" => (
            "Connection parameters",
            "mgcp.statistics",
            "Packets sent (PS), received (PR) and lost (PL), and jitter (JI).",
        ),
        "Q" => ("Quarantine handling", "", ""),
        "R" => ("Requested events", "", "What the endpoint should watch for and report."),
        "RD" => ("Restart delay", "", ""),
        "RM" => ("Restart method", "", "Whether the endpoints come into service or leave it, and how."),
        "S" => ("Signals", "mgcp.signal", "What to play: dl is dial tone, rg ringing, rt ringback."),
        "T" => ("Detect events", "", ""),
        "X" => ("Request id", "", "Ties a report to the request that asked for it."),
        "Z" => ("Specific endpoint", "mgcp.endpoint", "The endpoint that the gateway chose."),
        "Z2" => ("Second endpoint", "mgcp.endpoint", ""),
        _ => return None,
    })
}

pub fn status(code: u32) -> Option<&'static str> {
    Some(match code {
        0 => "Response acknowledged",
        100 => "In progress",
        101 => "Queued",
        200 => "Done",
        250 => "Connection deleted",
        400 => "Transient error",
        401 => "Already off-hook",
        402 => "Already on-hook",
        403 | 502 => "Insufficient resources",
        404 | 526 => "Insufficient bandwidth",
        405 | 520 => "Endpoint is restarting",
        406 => "Timed out",
        407 => "Aborted",
        409 => "Overloaded",
        410 => "No endpoint available",
        500 => "Unknown endpoint",
        501 => "Endpoint not ready",
        504 => "Unknown command",
        505 | 509 => "Remote description not usable",
        510 => "Protocol error",
        511 => "Unknown extension",
        512 => "Cannot detect the event",
        513 => "Cannot generate the signal",
        514 => "Cannot play the announcement",
        515 => "Unknown connection id",
        516 => "Unknown call id",
        517 => "Mode not supported",
        518 => "Unknown package",
        519 => "No digit map",
        521 => "Endpoint redirected",
        522 => "Unknown event or signal",
        524 | 532 | 541 => "Local options not usable",
        527 => "Remote description missing",
        528 => "Version not supported",
        529 => "Hardware failure",
        534 => "No common codec",
        539 => "Parameter not supported",
        540 => "Too many connections",
        _ => return None,
    })
}
