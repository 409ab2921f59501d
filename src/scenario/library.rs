//! The built-in scenarios, and the parts that they share.

use std::sync::LazyLock;

use super::Scenario;

macro_rules! files {
    ($folder:literal: $($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../assets/scenarios/", $folder, $name, ".scenario")))),*]
    };
}

/// In the order in which they are best taught.
const SCENARIOS: &[(&str, &str)] = files!("":
    "basic-call", "digest-challenge", "transfer", "first-registration", "first-registration-roaming",
    "registration-event", "reregistration", "reregistration-roaming", "deregistration-by-user",
    "deregistration-by-user-roaming", "deregistration-on-timeout", "deregistration-by-hss",
    "deregistration-by-service", "basic-session", "session-setup", "session-setup-caller-roaming",
    "session-setup-callee-roaming", "volte-call", "reinvite-new-codec", "reinvite-within-resources",
    "reinvite-failed", "release-by-user", "release-by-pcscf", "caller-gives-up", "no-resources", "far-end-failure",
    "callee-rejects", "roaming-barred", "redirection-to-circuit", "redirection-within-ims", "redirection-by-pcscf",
    "redirection-by-ue", "application-server", "forking", "breakout", "number-translation", "srvcc",
    "emergency-call", "one-way-audio", "lost-ack", "unknown-user", "late-packets",
);

const PARTS: &[(&str, &str)] = files!("parts/":
    "ims", "ims-third-party", "ims-gateway", "sip", "register", "subscribe", "invite", "dial", "ring", "pick-up",
    "call", "hang-up", "offer-with-preconditions", "prack", "meet-preconditions", "ask-for-bearer", "bearer",
    "release-bearer", "seize-circuit", "answer-on-circuit", "free-circuit", "forwarded", "sip-call", "sip-ack",
    "sip-bye", "repeat-200",
);

pub fn built_in() -> &'static [Scenario] {
    static ALL: LazyLock<Vec<Scenario>> = LazyLock::new(|| {
        let read = |(name, text): &(&str, &str)| Scenario::parse(name, text).expect("built-in scenarios are tested");
        SCENARIOS.iter().map(read).collect()
    });
    &ALL
}

pub fn scenario(name: &str) -> Option<&'static str> {
    SCENARIOS.iter().find(|file| file.0 == name).map(|file| file.1)
}

/// Of a scenario or a part.
pub fn text_of(name: &str) -> Option<&'static str> {
    SCENARIOS.iter().chain(PARTS).find(|file| file.0 == name).map(|file| file.1)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    SCENARIOS.iter().chain(PARTS).map(|file| file.0)
}
