//! The commands and applications, and what they are for.

use super::syntax::Message;

pub const RE_AUTH: u32 = 258;
pub const AA: u32 = 265;
pub const ACCOUNTING: u32 = 271;
pub const CREDIT_CONTROL: u32 = 272;
pub const ABORT_SESSION: u32 = 274;
pub const SESSION_TERMINATION: u32 = 275;
pub const CAPABILITIES_EXCHANGE: u32 = 257;
pub const DEVICE_WATCHDOG: u32 = 280;
pub const DISCONNECT_PEER: u32 = 282;
pub const S6A: u32 = 16_777_251;

pub struct Command {
    code: u32,
    /// Of the request and of the answer.
    labels: [&'static str; 2],
    pub name: &'static str,
    pub help: &'static str,
}

const fn command(code: u32, labels: [&'static str; 2], name: &'static str, help: &'static str) -> Command {
    Command { code, labels, name, help }
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    command(CAPABILITIES_EXCHANGE, ["CER", "CEA"], "Capabilities-Exchange", "Two peers open a connection and agree on applications."),
    command(RE_AUTH, ["RAR", "RAA"], "Re-Auth", "The server changes a session: on Gx it installs or removes rules, and on Rx it reports an event."),
    command(AA, ["AAR", "AAA"], "AA", "Asks for authorisation. On Rx the P-CSCF describes the media, so that they get a bearer."),
    command(268, ["DER", "DEA"], "Diameter-EAP", "One round of EAP authentication, as for calling over Wi-Fi."),
    command(ACCOUNTING, ["ACR", "ACA"], "Accounting", "A node reports a session or an event for offline charging."),
    command(CREDIT_CONTROL, ["CCR", "CCA"], "Credit-Control", "On Gx the gateway asks for a session's policy. On Ro and Gy a node asks for credit."),
    command(ABORT_SESSION, ["ASR", "ASA"], "Abort-Session", "The server asks the client to end a session, as when its bearer is lost."),
    command(SESSION_TERMINATION, ["STR", "STA"], "Session-Termination", "The client ends a session. On Rx this frees the call's bearer."),
    command(DEVICE_WATCHDOG, ["DWR", "DWA"], "Device-Watchdog", "Checks that an idle peer is still there."),
    command(DISCONNECT_PEER, ["DPR", "DPA"], "Disconnect-Peer", "A peer announces that it closes the connection."),
    command(300, ["UAR", "UAA"], "User-Authorization", "The I-CSCF asks the HSS whether a user may register, and at which S-CSCF."),
    command(301, ["SAR", "SAA"], "Server-Assignment", "The S-CSCF tells the HSS that it serves a user or no longer does, and fetches the profile."),
    command(302, ["LIR", "LIA"], "Location-Info", "The I-CSCF asks the HSS which S-CSCF serves the called user."),
    command(303, ["MAR", "MAA"], "Multimedia-Auth", "The S-CSCF fetches what it needs to challenge a user."),
    command(304, ["RTR", "RTA"], "Registration-Termination", "The HSS ends a user's registration."),
    command(305, ["PPR", "PPA"], "Push-Profile", "The HSS sends the S-CSCF a changed profile."),
    command(306, ["UDR", "UDA"], "User-Data", "An application server reads a user's data from the HSS."),
    command(307, ["PUR", "PUA"], "Profile-Update", "On Sh an application server stores a user's data. On S6a the MME has forgotten an idle UE."),
    command(308, ["SNR", "SNA"], "Subscribe-Notifications", "An application server asks to be told when a user's data changes."),
    command(309, ["PNR", "PNA"], "Push-Notification", "The HSS tells an application server that a user's data has changed."),
    command(316, ["ULR", "ULA"], "Update-Location", "The MME tells the HSS that it serves a UE, and fetches the subscription."),
    command(317, ["CLR", "CLA"], "Cancel-Location", "The HSS removes a UE from an MME."),
    command(318, ["AIR", "AIA"], "Authentication-Information", "The MME fetches what it needs to challenge a SIM."),
    command(319, ["IDR", "IDA"], "Insert-Subscriber-Data", "The HSS changes a subscription at the MME, or asks for the UE's state."),
    command(320, ["DSR", "DSA"], "Delete-Subscriber-Data", "The HSS removes part of a subscription at the MME."),
    command(321, ["PUR", "PUA"], "Purge-UE", "The MME tells the HSS that it has forgotten an idle UE."),
    command(322, ["RSR", "RSA"], "Reset", "The HSS has restarted, and may have lost where its subscribers are."),
    command(323, ["NOR", "NOA"], "Notify", "The MME tells the HSS of a change, such as the gateway that it chose."),
    command(324, ["ECR", "ECA"], "ME-Identity-Check", "The MME asks whether a device is barred."),
];

pub fn find(code: u32) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.code == code)
}

pub fn label(message: &Message<'_>) -> std::borrow::Cow<'static, str> {
    match (find(message.command), message.is_request()) {
        (Some(command), is_request) => command.labels[usize::from(!is_request)].into(),
        (None, true) => format!("Request {}", message.command).into(),
        (None, false) => format!("Answer {}", message.command).into(),
    }
}

/// The code of the first command with this label, and whether that is its request.
pub fn labelled(label: &str) -> Option<(u32, bool)> {
    let command = COMMANDS.iter().find(|command| command.labels.contains(&label))?;
    Some((command.code, command.labels[0] == label))
}

pub fn explain(label: &str) -> Option<&'static str> {
    COMMANDS.iter().find(|command| command.labels.contains(&label)).map(|command| command.help)
}

/// The interface's name, or the number of an unknown application.
pub fn application(id: u32) -> std::borrow::Cow<'static, str> {
    let name = match id {
        0 => "Base",
        1 => "NASREQ",
        3 => "Rf",
        4 => "Ro/Gy",
        16_777_216 => "Cx",
        16_777_217 => "Sh",
        16_777_236 => "Rx",
        16_777_238 => "Gx",
        S6A => "S6a",
        16_777_252 => "S13",
        16_777_264 => "SWm",
        16_777_265 => "SWx",
        16_777_272 => "S6b",
        16_777_302 => "Sy",
        _ => return id.to_string().into(),
    };
    name.into()
}
