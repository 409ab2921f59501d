//! SIP records, after the rules that Tóthfalusi (2021) measured in an operator's IMS core.
//!
//! Messages are first threaded into records, and each record is then judged from all its messages.
//! So a response that was captured a moment before its request does no harm.

mod by_call_id;
mod closing;
mod judge;
mod threader;

pub use judge::judge;
pub use threader::Threader;

use crate::protocol::sip::{Facts, Method};

/// A request that can start a record.
fn is_opening(facts: &Facts) -> bool {
    facts.status.is_none()
        && facts.method.opens().is_some()
        && (facts.to_tag.is_none() || facts.method == Method::Register)
}

fn is_challenge(status: u16) -> bool {
    matches!(status, 401 | 407)
}

/// A refusal that leaves the record open for a new try.
fn allows_retry(status: u16) -> bool {
    is_challenge(status) || matches!(status, 403 | 422 | 423 | 488 | 491)
}
