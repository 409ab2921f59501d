//! Failures in the protocols behind the call: Diameter, GTP, the radio network, gateways and SS7 services.

use super::case::{Case, quote};
use super::step::Step;
use super::{Fault, Finding, Severity};
use crate::protocol::sip::Method;
use crate::protocol::{Detail, Kind};
use crate::record::Outcome;

pub fn errors(case: &Case<'_>) -> Vec<Finding> {
    let is_core = |step: &&Step<'_>| !matches!(step.protocol(), "sip" | "isup" | "bicc") && !is_returned(step);
    let errors = case.steps.iter().filter(is_core).filter(|step| step.is_error() && !case.is_relayed(step));
    errors.map(|step| error(case, step)).collect()
}

/// A base station hands back what it could not deliver, which repeats the core's own refusal.
fn is_returned(step: &Step<'_>) -> bool {
    step.label == "NASNonDeliveryIndication"
}

fn error(case: &Case<'_>, step: &Step<'_>) -> Finding {
    let (from, to, result) = (case.name(step.from), case.name(step.to), result(case, step));
    let request = case.transaction_of(step).request.filter(|_| !step.is_request());
    let protocol = step.message.protocol.title();
    let event = match (request, &result) {
        (Some(request), Some(result)) => {
            format!("{from} answered the {protocol} {} of {to} with {result}.", request.title())
        }
        (Some(request), None) => format!("{from} refused the {protocol} {} of {to}.", request.title()),
        (None, Some(result)) if step.label == "DownlinkNASTransport" => {
            format!("{from} turned the UE at {to} away with {result}.")
        }
        (None, Some(result)) => format!("{from} sent {to} the {protocol} {} with {result}.", step.title()),
        (None, None) => format!("{from} sent {to} the {protocol} {}.", step.title()),
    };
    // Alone it is an error only if it ended its own session. A call that fails of it makes it one too.
    let has_failed = case.course.outcome == Outcome::Failed && case.course.kind == Kind::Other;
    let (severity, advice) = match meaning(step) {
        (Severity::Error, advice) if !has_failed || step.message.summary.keep_alive => (Severity::Warning, advice),
        meaning => meaning,
    };
    let mark = if severity == Severity::Note { "" } else { "The failure starts here." };
    step.finding(Fault::CoreError, severity, mark, event).advise(advice).with_frames(request.map(Step::frame))
}

/// The code or cause with its name.
fn result(case: &Case<'_>, step: &Step<'_>) -> Option<String> {
    let Detail::Exchange(exchange) = step.message.summary.detail else { return None };
    let name = Some(quote(case.model.text(exchange.verdict))).filter(|name| !name.is_empty());
    match (name, exchange.status) {
        (Some(name), Some(code)) if !name.contains(&code.to_string()) => Some(format!("{code} {name}")),
        (None, Some(code)) => Some(format!("error {code}")),
        (name, _) => name.or_else(|| step.value(&format!("{}.cause", step.protocol()))),
    }
}

fn meaning(step: &Step<'_>) -> (Severity, &'static str) {
    use Severity::*;
    let experimental = || step.value("diameter.experimental_result_code").is_some();
    let advice = match (step.protocol(), step.cause()) {
        ("diameter", Some(5001)) if experimental() => {
            "Check that the subscriber is provisioned, under this very identity."
        }
        ("diameter", Some(5002)) if experimental() => "Check that the public identity belongs to the private one.",
        ("diameter", Some(5003)) if experimental() => return (Warning, "Check why the user is not registered."),
        ("diameter", Some(5004)) if experimental() => "Check the subscriber's right to roam in this network.",
        ("diameter", Some(5065)) if experimental() => "Check that the PCRF has a Gx session for the UE's address.",
        ("diameter", Some(5061..=5063)) if experimental() => {
            "Check the media in the request against the subscriber's policy."
        }
        ("diameter", Some(5420)) if experimental() => "Check that the subscriber has a packet subscription.",
        ("diameter", Some(5030)) => "Check that the subscriber is provisioned, under this very identity.",
        ("diameter", Some(4010 | 4012)) => "Check the subscriber's credit and barring.",
        ("diameter", Some(3002..=3005)) => "Check the Diameter routing, and that the destination is up.",
        ("diameter", Some(5002)) => "It knows no such session: check whether it has restarted.",
        ("gtpv2", Some(64)) => "It knows no such session: check whether it has restarted.",
        ("gtpv2", Some(73 | 84)) => "Check its free resources and addresses.",
        ("gtpv2", Some(78 | 92 | 93)) => "Check the APN, and the subscriber's right and credit to use it.",
        // Controllers ask a gateway about idle terminations, and are told that those are in no context.
        ("megaco", Some(411 | 431 | 435)) if is_audit(step) => {
            return (Note, "An audit gets this answer when nothing is there.");
        }
        ("megaco", Some(510)) => "Check the gateway's free resources.",
        ("megaco" | "mgcp", _) => {
            "Check that the gateway and its controller agree on terminations, packages and state."
        }
        ("s1ap" | "ngap", _) if step.label == "ErrorIndication" => "Check the message before it, and the logs of both.",
        ("s1ap" | "ngap", _) => "Check the subscription, the radio conditions and the logs of both.",
        _ => "Check its logs for that moment.",
    };
    (Error, advice)
}

fn is_audit(step: &Step<'_>) -> bool {
    let commands = step.values("megaco.command");
    !commands.is_empty() && commands.iter().all(|command| command.starts_with("Audit"))
}

/// The first sign that the network lost the call's bearer, with the later ones as further evidence.
pub fn bearer_lost(case: &Case<'_>) -> Vec<Finding> {
    let ends_call = |step: &Step<'_>| {
        let is_decided =
            || case.course.outcome == Outcome::Failed && case.course.verdict.is_some_and(|it| it.time <= step.time);
        case.course.kind == Kind::Call && (is_decided() || case.course.released.is_some_and(|time| time <= step.time))
            || (step.is(Method::Cancel) && case.course.outcome == Outcome::Cancelled)
    };
    let during: Vec<&Step<'_>> = case.steps.iter().take_while(|step| !ends_call(step)).collect();
    if during.iter().any(|step| is_handover(step)) {
        return Vec::new();
    }
    let is_call = case.course.kind == Kind::Call;
    let mut signs = during.iter().filter_map(|&step| Some((step, sign_of_loss(step, is_call)?)));
    let Some((first, sign)) = signs.next() else { return Vec::new() };
    let ending = case.steps.get(during.len()).filter(|_| is_call);
    let mut event = format!("{} reported that {sign} ({}).", case.name(first.from), first.title());
    let hang_up = case.after(first).find(|step| step.is(Method::Bye) && ending.is_some());
    let sequel = hang_up.map(|bye| format!("{} ended the call", case.name(bye.from)));
    event.extend(sequel.iter().map(|sequel| format!(" Then {sequel}.")));
    let severity = if ending.is_some() { Severity::Error } else { Severity::Warning };
    let finding = Finding { sequel, ..first.finding(Fault::BearerLost, severity, "The bearer is lost.", event) };
    let evidence = signs.map(|(step, _)| step).chain(hang_up).map(Step::frame);
    vec![finding.advise("Check the radio coverage, and the cell's capacity for voice bearers.").with_frames(evidence)]
}

/// A call that moves to the circuit network gives up its bearer on purpose.
fn is_handover(step: &Step<'_>) -> bool {
    step.label.contains("PS to CS")
        || (step.label == "ASR"
            && step.values("diameter.avp.abort-cause").iter().any(|cause| is_value(cause, 3, "PS_TO_CS")))
}

fn is_value(value: &str, number: u32, name: &str) -> bool {
    value.parse() == Ok(number) || value.contains(name)
}

/// Some signs are everyday events unless a call is under way.
fn sign_of_loss(step: &Step<'_>, is_call: bool) -> Option<String> {
    let has = |field, number, name| step.values(field).iter().any(|value| is_value(value, number, name));
    let action = |number, name| has("diameter.avp.specific-action", number, name);
    let radio_cause = || {
        let cause = step.value(&format!("{}.cause", step.protocol()))?;
        ["lost", "failure", "not-available", "pre-emption"].iter().any(|word| cause.contains(word)).then_some(cause)
    };
    let sign = match step.label {
        "RAR" if action(9, "FAILED_RESOURCES") => "the bearer could not be set up",
        "RAR" if action(2, "LOSS_OF_BEARER") || action(4, "RELEASE_OF_BEARER") => "the bearer was lost",
        "ASR" if has("diameter.avp.abort-cause", 2, "INSUFFICIENT_BEARER") => "there were no resources for the bearer",
        "ASR" if is_call && has("diameter.avp.abort-cause", 0, "BEARER_RELEASED") => "the bearer was released",
        "CCR" if is_call && has("diameter.avp.rule-failure-code", 10, "RESOURCE_ALLOCATION") => {
            "the bearer could not be set up"
        }
        "Delete Bearer Command" if is_call => "the bearer was lost",
        "E-RABReleaseIndication" => {
            return radio_cause().map(|cause| format!("it dropped the bearer, with cause {cause}"));
        }
        "UEContextReleaseRequest" if is_call => {
            return radio_cause().map(|cause| format!("it lost the UE, with cause {cause}"));
        }
        _ => return None,
    };
    Some(sign.to_owned())
}
