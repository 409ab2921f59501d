//! Faults in what a message holds.

use super::case::{Case, quote};
use super::causes::codecs;
use super::silence::is_answered_elsewhere;
use super::step::Step;
use super::{Fault, Finding, Severity};
use crate::base::HashSet;
use crate::protocol::sdp;
use crate::protocol::sip::Method;

/// A problem is laid at the node that first sent it, and not at those that passed it on.
pub fn malformed(case: &Case<'_>) -> Vec<Finding> {
    let mut inherited = HashSet::default();
    let mut check = |step: &Step<'_>| {
        let reason = step.message.protocol.problems(&step.bytes).into_iter().next()?.reason;
        let mark = step.message.summary.across_hops;
        inherited.insert((step.to, mark, reason.clone()));
        if step.from != step.to && inherited.contains(&(step.from, mark, reason.clone())) {
            return None;
        }
        let response = case.transaction_of(step).final_response().filter(|_| step.is_request());
        // What the peer took without complaint did no harm, and a binary protocol may be a variant that we misread.
        let is_tolerated = match response {
            Some(response) => !response.is_error(),
            None => {
                !step.is_request()
                    || step.sip().is_none()
                    || is_answered_elsewhere(case, step)
                    || case.course.outcome.is_success()
            }
        };
        let severity = if is_tolerated { Severity::Note } else { Severity::Warning };
        let event = format!("{} sent a malformed {}. {}", case.name(step.from), step.title(), quote(&reason));
        Some(
            step.finding(Fault::Malformed, severity, &reason, event)
                .advise("Check its software, and any ALG on the way."),
        )
    };
    case.own_steps().filter(|step| !step.message.cut).filter_map(&mut check).collect()
}

/// The keys of IMS AKA are meant for the P-CSCF, which must take them out of the challenge.
pub fn keys_exposed(case: &Case<'_>) -> Vec<Finding> {
    let check = |step: &Step<'_>| {
        step.sip().filter(|facts| facts.status == Some(401) && facts.via_count == 1)?;
        ["sip.header.www-authenticate.ck", "sip.header.www-authenticate.ik"].iter().find_map(|key| step.value(key))?;
        // A P-CSCF that hides the UE's Via is still entitled to them.
        let request = case.transaction_of(step).request?;
        let of_network =
            ["sip.header.path", "sip.header.p-visited-network-id", "sip.header.authorization.integrity-protected"];
        if of_network.iter().any(|field| request.value(field).is_some()) {
            return None;
        }
        let (from, to) = (case.name(step.from), case.name(step.to));
        let event = format!(
            "{from} sent the session keys ck and ik to the client {to}, where anyone on the path can read them."
        );
        let finding = step.finding(Fault::KeysExposed, Severity::Error, "The session keys reach the client.", event);
        Some(finding.advise("The P-CSCF must remove them from the challenge."))
    };
    case.own_steps().filter_map(check).collect()
}

/// An answer that accepts the call and nothing that was offered.
pub fn no_common_codec(case: &Case<'_>) -> Vec<Finding> {
    let check = |answer: &Step<'_>| {
        let request = case.transaction_of(answer).request?;
        let (offered, answered) = (request.media(), answer.media());
        let is_audio = |media: &&sdp::Media| media.kind == "audio";
        let offers: Vec<_> = offered.iter().filter(is_audio).filter(|media| media.port != Some(0)).take(8).collect();
        let answers: Vec<_> = answered.iter().filter(is_audio).take(8).collect();
        let (offer, first_answer) = (offers.first()?, answers.first()?);
        let in_use = || answers.iter().filter(|media| media.port != Some(0));
        let instead = match in_use().next() {
            // Audio may give way to fax.
            None if answered.iter().any(|media| media.port != Some(0)) => return None,
            None => "by refusing the audio".to_owned(),
            Some(_) if in_use().any(|answer| offers.iter().any(|offer| shares_codec(offer, answer))) => return None,
            Some(_) => format!("with {}", codecs(first_answer)),
        };
        let event = format!("{} answered an offer of {} {instead}.", case.name(answer.from), codecs(offer));
        let finding = answer.finding(Fault::CodecMismatch, Severity::Error, "No codec in common.", event);
        Some(finding.advise("Check the codecs that both sides allow.").with_frames([request.frame()]))
    };
    let answers = case.own_steps().filter(|step| step.is_of(Method::Invite) && step.is_success());
    answers.filter(|step| !case.is_relayed(step)).filter_map(check).collect()
}

fn shares_codec(offer: &sdp::Media, answer: &sdp::Media) -> bool {
    let is_same = |one: &sdp::Format, other: &sdp::Format| {
        // A dynamic type that one side does not name can only be compared by its number.
        let is_unnamed = |format: &sdp::Format| format.name.parse::<u8>().is_ok();
        let goes_by_number = one.payload_type < Some(96) || is_unnamed(one) || is_unnamed(other);
        one.name.eq_ignore_ascii_case(&other.name) || (goes_by_number && one.payload_type == other.payload_type)
    };
    let mut offered = offer.formats.iter().filter(|format| format.is_codec());
    offered.any(|one| answer.formats.iter().any(|other| is_same(one, other)))
}
