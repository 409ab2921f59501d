//! Names the NAS message that a base station passes on, and finds the IMSI in it. Nothing ciphered is guessed at.

use crate::protocol::mobile::{digits, plmn};

const EPS_MOBILITY: u8 = 7;
const FIVE_G_MOBILITY: u8 = 0x7e;

pub struct Nas {
    pub name: &'static str,
    pub imsi: Option<String>,
}

impl Nas {
    /// `None` if the message is ciphered or unknown.
    pub fn parse(bytes: &[u8]) -> Option<Nas> {
        match *Nas::clear(bytes) {
            [0xc7, ..] => Some(Nas { name: "Service request", imsi: None }),
            [EPS_MOBILITY, kind, ref body @ ..] => Some(Nas { name: eps_name(kind)?, imsi: eps_imsi(kind, body) }),
            [FIVE_G_MOBILITY, 0, kind, ref body @ ..] => {
                Some(Nas { name: five_g_name(kind)?, imsi: five_g_imsi(kind, body) })
            }
            _ => None,
        }
    }

    /// Security headers 1 and 3 protect integrity alone.
    pub fn clear(bytes: &[u8]) -> &[u8] {
        match bytes {
            [0x17 | 0x37, _, _, _, _, _, clear @ ..] | [FIVE_G_MOBILITY, 1 | 3, _, _, _, _, _, clear @ ..] => clear,
            _ => bytes,
        }
    }

    /// A security mode reject is the UE's, and the network may try again.
    pub fn turns_the_ue_away(&self) -> bool {
        self.name.ends_with("reject") && !self.name.starts_with("Security")
    }
}

#[rustfmt::skip]
fn eps_name(kind: u8) -> Option<&'static str> {
    Some(match kind {
        0x41 => "Attach request", 0x42 => "Attach accept", 0x43 => "Attach complete", 0x44 => "Attach reject",
        0x45 => "Detach request", 0x46 => "Detach accept",
        0x48 => "Tracking area update request", 0x49 => "Tracking area update accept",
        0x4a => "Tracking area update complete", 0x4b => "Tracking area update reject",
        0x4c => "Extended service request", 0x4d => "Control plane service request", 0x4e => "Service reject",
        0x52 => "Authentication request", 0x53 => "Authentication response", 0x54 => "Authentication reject",
        0x55 => "Identity request", 0x56 => "Identity response", 0x5c => "Authentication failure",
        0x5d => "Security mode command", 0x5e => "Security mode complete", 0x5f => "Security mode reject",
        0x60 => "EMM status", 0x61 => "EMM information",
        _ => return None,
    })
}

#[rustfmt::skip]
fn five_g_name(kind: u8) -> Option<&'static str> {
    Some(match kind {
        0x41 => "Registration request", 0x42 => "Registration accept", 0x43 => "Registration complete",
        0x44 => "Registration reject", 0x45 | 0x47 => "Deregistration request", 0x46 | 0x48 => "Deregistration accept",
        0x4c => "Service request", 0x4d => "Service reject", 0x4e => "Service accept",
        0x54 => "Configuration update command", 0x55 => "Configuration update complete",
        0x56 => "Authentication request", 0x57 => "Authentication response", 0x58 => "Authentication reject",
        0x59 => "Authentication failure", 0x5a => "Authentication result",
        0x5b => "Identity request", 0x5c => "Identity response",
        0x5d => "Security mode command", 0x5e => "Security mode complete", 0x5f => "Security mode reject",
        0x64 => "5GMM status", 0x67 => "UL NAS transport", 0x68 => "DL NAS transport",
        _ => return None,
    })
}

fn eps_imsi(kind: u8, body: &[u8]) -> Option<String> {
    let ((0x41 | 0x45, [_, len, rest @ ..]) | (0x56, [len, rest @ ..])) = (kind, body) else { return None };
    // The first half of the first byte says which kind of identity follows.
    let identity = rest.get(..usize::from(*len)).filter(|identity| identity.len() >= 4 && identity[0] & 7 == 1)?;
    Some(digits(identity).split_off(1))
}

/// A concealed identity is readable only under the null scheme.
fn five_g_imsi(kind: u8, body: &[u8]) -> Option<String> {
    let ((0x41 | 0x45, [_, 0, len, rest @ ..]) | (0x5c, [0, len, rest @ ..])) = (kind, body) else { return None };
    match rest.get(..usize::from(*len))? {
        identity @ [1, _, _, _, _, _, 0, _, subscriber @ ..] => {
            Some(plmn(&identity[1..])?.replace('-', "") + &digits(subscriber))
        }
        _ => None,
    }
}
