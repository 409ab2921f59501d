//! Refusals, traced back to the node that first said so.

use super::case::{Case, quote, times};
use super::causes::{self, Cause};
use super::step::Step;
use super::{Fault, Finding, Severity};
use crate::base::text::printable;
use crate::base::time::Span;
use crate::base::units::duration;
use crate::protocol::Kind;
use crate::protocol::sip::Method;
use crate::record::Outcome;

/// A node that translates a refusal, into another code or protocol, does so within moments.
const PASSED_ON_WITHIN: Span = Span::from_secs(1);
/// The code under which SER and its offspring add their process id and the like to any response.
const DEBUG_WARNING: &str = "392";
const MOST_HOPS: usize = 70;

/// Why the call as a whole failed.
pub fn of_call(case: &Case<'_>) -> Vec<Finding> {
    let verdict = case.verdict().filter(|step| case.course.outcome == Outcome::Failed && is_call_control(step));
    let Some(verdict) = verdict else { return Vec::new() };
    let origin = std::iter::successors(Some(verdict), |step| passed_on(case, step)).take(MOST_HOPS).last();
    let origin = origin.unwrap_or(verdict);
    if let Some(401 | 407) = origin.status() {
        return vec![challenge(case, origin)];
    }
    let mut finding = refused(case, origin, Severity::Error);
    if origin.place != verdict.place {
        finding.frames.push(verdict.frame());
        if (origin.status(), origin.cause()) != (verdict.status(), verdict.cause()) {
            finding.event += &format!(" The caller got {}.", printable(&answer(verdict)));
        }
    }
    vec![finding]
}

fn is_call_control(step: &Step<'_>) -> bool {
    matches!(step.protocol(), "sip" | "isup" | "bicc") || (step.protocol() == "cap" && !step.is_error())
}

/// The refusal from further along the path that this one repeats.
fn passed_on<'a>(case: &Case<'a>, refusal: &Step<'_>) -> Option<&'a Step<'a>> {
    let own = case.record_of(refusal);
    case.before(refusal).find(|step| {
        let record = case.record_of(step);
        let decided_its_hop =
            record.course.outcome == Outcome::Failed && record.course.verdict.is_some_and(|it| it.time == step.time);
        let is_same = step.message.summary.across_hops == refusal.message.summary.across_hops;
        // Another leg may start at another address of the same box, or at its point code.
        let is_next_hop = step.to == refusal.from || record.first_of_call != own.first_of_call;
        let is_prompt = refusal.time - step.time <= PASSED_ON_WITHIN;
        step.record > refusal.record
            && is_call_control(step)
            && decided_its_hop
            && is_next_hop
            && (is_same || is_prompt)
    })
}

/// `486 Busy Here`, or `cause 17 (User busy)`.
fn answer(step: &Step<'_>) -> String {
    match (step.sip(), step.cause()) {
        (None, Some(number)) => format!("{} {}", step.message.protocol.title(), Cause::of_isup(number)),
        _ => step.title(),
    }
}

fn refused(case: &Case<'_>, refusal: &Step<'_>, at_most: Severity) -> Finding {
    let (node, request) = (case.name(refusal.from), case.transaction_of(refusal).request);
    let what = if refusal.sip().is_some() { refusal.method() } else { "call".to_owned() };
    let stated = Cause::stated_in(refusal).filter(|_| refusal.sip().is_some());
    let remarks = stated
        .iter()
        .map(Cause::to_string)
        .chain(refusal.value("sip.header.warning").filter(|it| !it.starts_with(DEBUG_WARNING)).map(|it| warning(&it)));
    let remarks: String = remarks.map(|remark| format!(", {remark}")).collect();
    let mut sequel = format!("{node} refused the {what} with {}{remarks}", answer(refusal));
    let offer = request.map(causes::offered).filter(|offer| !offer.is_empty());
    let cause = stated.as_ref().and_then(Cause::q850).or(refusal.cause());
    let (fault, severity, advice) = match (refusal.status(), offer) {
        (Some(482 | 483), _) if !refusal.is_of(Method::Options) => {
            (Fault::Loop, Severity::Error, way_round(case, refusal))
        }
        (Some(422), _) => {
            let least =
                refusal.value("sip.header.min-se").map(|it| format!(" of {} s", quote(&it))).unwrap_or_default();
            (Fault::SessionTimer, Severity::Error, format!("Raise Session-Expires to its Min-SE{least}."))
        }
        (Some(488 | 606), Some(offer)) => {
            sequel += &format!(", to an offer of {offer}");
            (
                Fault::CodecMismatch,
                Severity::Error,
                "Check the codecs, media types and encryption that it allows.".into(),
            )
        }
        (Some(403), _) if refusal.is_of(Method::Register) && request.is_some_and(|it| answers_challenge(case, it)) => (
            Fault::AuthFailed,
            Severity::Error,
            "That try answered its challenge: check the user name and the password or key.".into(),
        ),
        (Some(403), _) if refusal.label.to_lowercase().contains("password") => {
            (Fault::AuthFailed, Severity::Error, "Check the user name and the password.".into())
        }
        (status, _) => {
            let (severity, advice) = causes::meaning(status, cause);
            (Fault::Rejected, severity, advice.to_owned())
        }
    };
    let by_kind = match case.course.kind {
        // Any response to a probe shows that the peer is there.
        Kind::Options => Severity::Note,
        Kind::Subscription | Kind::Other => Severity::Warning,
        Kind::Call | Kind::Registration | Kind::Message => Severity::Error,
    };
    let severity = severity.max(at_most).max(by_kind);
    let mark = if severity == Severity::Note { "" } else { "The refusal starts here." };
    let finding = refusal.finding(fault, severity, mark, format!("{sequel}."));
    finding.advise(advice).with_sequel(sequel).with_frames(request.map(Step::frame))
}

/// The text of a Warning header, without its code and agent.
fn warning(value: &str) -> String {
    format!("warning “{}”", quote(value.split('"').nth(1).unwrap_or(value)))
}

fn way_round(case: &Case<'_>, refusal: &Step<'_>) -> String {
    let request = case.transaction_of(refusal).request;
    let passes = request.into_iter().flat_map(|last| {
        let is_same = move |step: &&Step<'_>| step.message.summary.across_hops == last.message.summary.across_hops;
        case.before(refusal).filter(is_same).filter(move |step| step.to == last.to)
    });
    match (passes.count(), request.and_then(|request| request.value("sip.header.max-forwards"))) {
        (passes @ 2.., _) => format!(
            "The request came to it {}, last from {}: check the routing of both for this number.",
            times(passes),
            case.name(refusal.to)
        ),
        (_, Some(hops)) if refusal.status() == Some(483) => {
            format!(
                "It came with Max-Forwards {}: check for a routing loop, or a node that sets too few.",
                quote(&hops)
            )
        }
        _ => "Check for a route that leads back to it.".to_owned(),
    }
}

fn is_challenge(step: &Step<'_>) -> bool {
    matches!(step.status(), Some(401 | 407))
}

fn has_credentials(request: &Step<'_>) -> bool {
    ["sip.header.authorization.response", "sip.header.proxy-authorization.response"]
        .iter()
        .any(|field| request.value(field).is_some())
}

fn answers_challenge(case: &Case<'_>, request: &Step<'_>) -> bool {
    has_credentials(request) || case.before(request).any(|step| is_challenge(step) && step.to == request.from)
}

/// One challenge is normal. Only the same challenge to the try that answered it is a failure.
fn challenge(case: &Case<'_>, last: &Step<'_>) -> Finding {
    let (server, request) = (case.name(last.from), case.transaction_of(last).request);
    let earlier_finals = case.before(last).filter(|step| {
        step.from == last.from
            && step.status() >= Some(200)
            && step.sip().map(|it| it.method) == last.sip().map(|it| it.method)
    });
    let is_stale = |step: &Step<'_>| {
        let flags = ["sip.header.www-authenticate.stale", "sip.header.proxy-authenticate.stale"];
        flags.iter().any(|field| step.value(field).is_some_and(|flag| flag.eq_ignore_ascii_case("true")))
    };
    let earlier: Vec<_> = earlier_finals.take_while(|step| step.status() == last.status()).collect();
    let is_resynchronising = request.is_some_and(|request| request.value("sip.header.authorization.auts").is_some());
    if earlier.len() <= usize::from(is_stale(last) || is_resynchronising) {
        let (fault, why) = match case.encryption_beside(last) {
            Some(ends) => (Fault::Encrypted, format!("It may be within the {ends}.")),
            None if case.watched_after(last) < case.thresholds.patience() => {
                (Fault::CutShort, "The capture ends soon after.".into())
            }
            None => (Fault::CaptureGap, "The client has no credentials, or its next try took another way.".into()),
        };
        let event = format!("The capture holds no answer to the challenge of {server}. {why}");
        return last.finding(fault, Severity::Note, "", event);
    }
    let (how_often, what) = (times(earlier.len() + 1), last.method());
    let (event, advice) = match request.is_none_or(has_credentials) {
        true => (
            format!("{server} challenged the {what} {how_often} in a row, and did not accept the credentials"),
            "Check the user name, the realm and the password or key.",
        ),
        false => (
            format!("{server} challenged the {what} {how_often} in a row, and the last try had no credentials"),
            "Check that the client has a password for this realm, and that the challenge reaches it.",
        ),
    };
    let evidence = request.into_iter().chain(earlier).map(Step::frame);
    let finding = last.finding(Fault::AuthFailed, Severity::Error, "Challenged again.", format!("{event}."));
    finding.advise(advice).with_sequel(event).with_frames(evidence)
}

/// Requests inside a dialog that were refused, where that is not the ordinary result of two that crossed.
pub fn within_call(case: &Case<'_>) -> Vec<Finding> {
    let is_fault = |step: &&Step<'_>| {
        let (Some(facts), request) = (step.sip(), case.transaction_of(step).request) else { return false };
        let is_inside = match request.and_then(Step::sip) {
            Some(asked) => {
                asked.to_tag.is_some() && case.record_of(step).course.verdict.is_none_or(|it| it.time != step.time)
            }
            None => case.course.outcome == Outcome::Partial,
        };
        let is_over = || {
            case.before(step)
                .any(|other| other.is(Method::Cancel) || (other.is(Method::Bye) && other.from == step.from))
        };
        let is_tried_again = || {
            case.after(step).any(|other| other.record == step.record && other.is_of(facts.method) && other.is_success())
        };
        let is_ordinary = match facts.status {
            Some(491) => true,
            Some(481) => {
                is_over()
                    || (facts.method == Method::Subscribe
                        && request.and_then(Step::sip).is_some_and(|it| it.expires == Some(0)))
            }
            Some(422 | 423 | 500) => is_tried_again(),
            _ => false,
        };
        let is_probe = matches!(facts.method, Method::Cancel | Method::Options) || step.message.summary.keep_alive;
        let is_echo = || {
            case.before(step)
                .take_while(|other| step.time - other.time <= PASSED_ON_WITHIN)
                .any(|other| other.record != step.record && other.is_of(facts.method) && other.status() == facts.status)
        };
        is_inside && !is_probe && !is_ordinary && !case.is_relayed(step) && !is_echo()
    };
    let refusals = case.own_steps().filter(|step| step.is_error()).filter(is_fault);
    refusals.map(|step| refused(case, step, Severity::Warning)).collect()
}

/// An answered call whose release names a failure.
pub fn dropped(case: &Case<'_>) -> Vec<Finding> {
    let Some(answered) = case.course.answered.filter(|_| case.course.kind == Kind::Call) else { return Vec::new() };
    let is_release = |step: &&Step<'_>| {
        (step.is(Method::Bye) || step.label == "REL")
            && step.time >= answered
            && case.record_of(step).course.outcome != Outcome::Cancelled
    };
    let check = |release: &Step<'_>| {
        let cause = Cause::stated_in(release).filter(Cause::is_failure)?;
        let sequel = format!(
            "{} ended the call after {} with {cause}",
            case.name(release.from),
            duration(release.time - answered)
        );
        let (fault, advice) = match () {
            _ if cause.mentions("bearer") && cause.q850().is_none() => {
                (Fault::BearerLost, "Check the radio coverage, and the logs of the PCRF.")
            }
            _ if cause.mentions("session") && (cause.mentions("expir") || cause.mentions("time")) => {
                (Fault::SessionTimer, "Check which side is to refresh the session, and that its requests arrive.")
            }
            _ => (Fault::Dropped, "Check its logs for that moment."),
        };
        let finding = release.finding(fault, Severity::Error, "The call is dropped here.", format!("{sequel}."));
        Some(finding.advise(advice).with_sequel(sequel))
    };
    case.own_steps().find(is_release).and_then(check).into_iter().collect()
}
