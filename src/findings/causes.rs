//! The reasons that messages state, and what an engineer would check for each.

use std::fmt;

use super::Severity;
use super::case::quote;
use super::step::Step;
use crate::protocol::{q850, sdp};

/// From a Reason header, or from ISUP.
pub struct Cause {
    /// `Q.850`, `SIP`, `RELEASE_CAUSE` and so on. It is empty for ISUP itself.
    scheme: String,
    number: Option<u32>,
    text: String,
}

impl Cause {
    pub fn of_isup(number: u32) -> Cause {
        Cause { scheme: String::new(), number: Some(number), text: String::new() }
    }

    pub fn stated_in(step: &Step<'_>) -> Option<Cause> {
        if step.sip().is_none() {
            return step.cause().map(Cause::of_isup);
        }
        let Some(header) = step.value("sip.header.reason") else {
            return Some(Cause {
                scheme: "ISUP".to_owned(),
                ..Cause::of_isup(step.value("isup.cause")?.parse().ok()?)
            });
        };
        // The parameters of a later entry must not be taken for those of the first.
        let first_has_text = header.split(',').next().is_some_and(|first| first.to_lowercase().contains("text"));
        Some(Cause {
            scheme: quote(&header.split([';', ',']).next()?.to_uppercase()),
            number: step.value("sip.reason.cause").and_then(|number| number.parse().ok()),
            text: quote(&step.value("sip.header.reason.text").filter(|_| first_has_text).unwrap_or_default()),
        })
    }

    pub fn q850(&self) -> Option<u32> {
        self.number.filter(|_| ["", "ISUP", "Q.850"].iter().any(|scheme| self.scheme.eq_ignore_ascii_case(scheme)))
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.text.to_lowercase().contains(word)
    }

    /// Whether it is more than somebody hanging up.
    pub fn is_failure(&self) -> bool {
        match (self.q850(), self.number) {
            (Some(number), _) => matches!(number, 27 | 34..=111),
            (None, Some(408 | 500..600)) => true,
            // The causes of 3GPP TS 24.229 from 2 on are time-outs and lost bearers.
            (None, Some(2..)) if self.scheme.eq_ignore_ascii_case("RELEASE_CAUSE") => true,
            _ => ["timeout", "expired", "bearer"].iter().any(|word| self.mentions(word)),
        }
    }
}

/// `Q.850 cause 17 (User busy)`
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let standard = self.q850().and_then(|number| q850::cause_name(number.into()));
        let text = Some(self.text.as_str()).filter(|text| !text.is_empty()).or(standard);
        let parts = [
            Some(self.scheme.clone()).filter(|scheme| !scheme.is_empty()),
            Some(self.number.map_or("reason".to_owned(), |number| format!("cause {number}"))),
            text.map(|text| format!("({text})")),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}

/// How grave a refusal is, and what to check, by its SIP status and its Q.850 cause.
pub fn meaning(status: Option<u16>, cause: Option<u32>) -> (Severity, &'static str) {
    use Severity::*;
    match (status, cause) {
        (Some(486 | 600), None | Some(16 | 17 | 21 | 31)) | (None | Some(480), Some(17)) => {
            (Note, "The callee is busy, which is no fault of the network.")
        }
        (Some(603), None | Some(16 | 21 | 31)) | (None, Some(16 | 21 | 31)) => {
            (Note, "The called side declined, which need be no fault of the network.")
        }
        (None | Some(408 | 480 | 487), Some(19)) => (Note, "Nobody picked up, which is no fault of the network."),
        (_, Some(1 | 22 | 28)) | (Some(404 | 410 | 484 | 604), None) => {
            (Error, "Check the address and its format, and that this node knows it.")
        }
        (_, Some(2 | 3 | 25)) => (Error, "Check the routing for this number."),
        (_, Some(34 | 42 | 44 | 47)) => (Error, "Check the free capacity of the trunk."),
        (_, Some(57 | 58 | 65 | 88)) => (Error, "Check that the far side supports this kind of call."),
        (Some(480), _) | (_, Some(18 | 20)) => (Warning, "Check that the callee is registered and can be reached."),
        (Some(400), _) => (Error, "Check the syntax of the request."),
        (Some(402), _) => (Error, "Check the account's credit."),
        (Some(403), _) => (Error, "Check the account, its rights, and the addresses that this node trusts."),
        (Some(405 | 489 | 501), _) => (Error, "Check that this node offers the service."),
        (Some(408 | 504), _) => (Error, "Something behind it did not answer in time: check its next hop."),
        (Some(413 | 513), _) => (Error, "Check the size of the request."),
        (Some(415), _) => (Error, "Check the type of the body against the Accept header."),
        (Some(420 | 421), _) => (Error, "Check the extensions in Require and Supported."),
        (Some(423), _) => (Error, "Raise the expiry to its Min-Expires."),
        (Some(481), _) => (Error, "It knows no such dialog: check whether it had ended it or restarted, and the tags."),
        (Some(487), _) => (Warning, "The capture holds no CANCEL: check for a ringing time-out."),
        (Some(503), _) => (Error, "Check its load, and the state of its next hops."),
        (Some(580), _) => (Error, "Check why the bearer for the media was not set up."),
        _ => (Error, "Check its logs for that moment."),
    }
}

/// `PCMA, G729 over RTP/SAVP`, for each medium that a message offers.
pub fn offered(step: &Step<'_>) -> String {
    let in_use = step.media().into_iter().filter(|media| media.port != Some(0));
    quote(&in_use.map(|media| format!("{} over {}", codecs(&media), media.transport)).collect::<Vec<_>>().join(" and "))
}

pub fn codecs(media: &sdp::Media) -> String {
    let mut names: Vec<&str> = Vec::new();
    for format in media.formats.iter().filter(|format| format.is_codec()) {
        if !names.contains(&format.name.as_str()) {
            names.push(&format.name);
        }
    }
    if names.is_empty() { "no codec".to_owned() } else { quote(&names.join(", ")) }
}
