//! Messages that got no answer, told apart from those whose answer the capture missed.

use super::case::{Case, Transaction, times};
use super::step::Step;
use super::{Fault, Finding, Severity};
use crate::base::time::Span;
use crate::base::units::duration;
use crate::packet::Transport;
use crate::protocol::Kind;
use crate::protocol::sip::Method;

/// SIP gives up on a transaction after this long.
const TRANSACTION_LIFE: Span = Span::from_secs(32);
/// The longest that SIP waits between two retransmissions of a response.
const LONGEST_REPEAT: Span = Span::from_secs(4);
/// Proxies end an INVITE that shows no progress for three minutes.
const LONGEST_RINGING: Span = Span::from_secs(200);
/// A response that has not come by then is not merely under way.
const UNDER_WAY: Span = Span::from_secs(1);

pub fn unreachable(case: &Case<'_>) -> Vec<Finding> {
    let check = |step: &Step<'_>| {
        let bounce = case.survey.bounces.get(&step.id)?;
        let (flow, transaction) = (case.model.index.flow_of(step.message), case.transaction_of(step));
        let got_through = step.is_request() && !transaction.responses.is_empty();
        let severity = if got_through || step.message.summary.keep_alive { Severity::Warning } else { case.harm() };
        let (from, to, what) = (case.name(step.from), case.name(step.to), step.title());
        let event = format!("The {what} from {from} did not reach {to}: ICMP reports “{}”.", bounce.reason);
        let advice = match bounce.reason {
            "port unreachable" => format!("Check that the service is running and listens on {}.", flow.dst),
            "packet too big" | "reassembly timed out" => "Check the MTU of the path, or use TCP.".to_owned(),
            _ => format!("Check the routes and firewalls on the way to {}.", flow.dst),
        };
        let mark = format!("Not delivered: {} (ICMP).", bounce.reason);
        Some(step.finding(Fault::Unreachable, severity, &mark, event).advise(advice).with_frames([bounce.frame]))
    };
    case.own_steps().filter_map(check).collect()
}

pub fn no_response(case: &Case<'_>) -> Vec<Finding> {
    let check = |transaction: &Transaction<'_>| {
        let request = transaction.request.filter(|request| expects_response(request) && !request.is_context)?;
        let is_open = transaction.final_response().is_none() && !case.survey.bounces.contains_key(&request.id);
        (is_open && !is_answered_elsewhere(case, request)).then(|| unanswered(case, request, transaction))?
    };
    case.transactions.iter().filter_map(check).collect()
}

fn expects_response(request: &Step<'_>) -> bool {
    match request.protocol() {
        "sip" => !request.is(Method::Ack),
        // Peers on SCTP answer each other over any of their addresses.
        "diameter" => !request.message.summary.keep_alive,
        "mgcp" => true,
        "gtpv2" => request.label.ends_with("Request"),
        "megaco" => !request.resent.is_empty(),
        _ => false,
    }
}

/// Behind NAT, or on a host with several addresses, the response can be in another record.
pub fn is_answered_elsewhere(case: &Case<'_>, request: &Step<'_>) -> bool {
    case.after(request).any(|step| {
        step.message.summary.transaction == request.message.summary.transaction && step.status() >= Some(200)
    })
}

fn unanswered(case: &Case<'_>, request: &Step<'_>, transaction: &Transaction<'_>) -> Option<Finding> {
    let (from, to, what) = (case.name(request.from), case.name(request.to), request.title());
    let note = |fault, event: String| Some(request.finding(fault, Severity::Note, "", event).about("response"));
    let (watched, sent, progress) =
        (case.watched_after(request), request.resent.len() + 1, transaction.responses.last());
    let sees_responses = case.survey.sees(request.to, request.from);
    let gave_up = case.after(request).find(|step| {
        step.from == request.from && matches!(step.status(), Some(408 | 504)) && step.record != request.record
    });
    let is_stuck = match progress {
        _ if went_on(case, request, sees_responses) => false,
        Some(last) if request.is(Method::Invite) => {
            // Ringing can last for minutes, but 100 Trying cannot.
            last.status() == Some(100) && (gave_up.is_some() || case.watched_after(last) > TRANSACTION_LIFE)
        }
        // Only a sender that has heard nothing repeats itself, whatever the capture sees.
        _ if sent > 3 || (sent == 3 && sees_responses) || gave_up.is_some() => true,
        _ if sent > 1 => sent == 3 && case.survey.end - request.last_sent() <= LONGEST_REPEAT,
        _ => {
            let is_never_repeated = request.message.transport != Transport::Udp || request.protocol() == "diameter";
            is_never_repeated && sees_responses && watched > case.thresholds.patience()
        }
    };
    if is_stuck && (sent > 1 || case.encryption_beside(request).is_none()) {
        return (!was_passed_on(case, request)).then(|| stuck(case, request, progress.copied()));
    }
    if !sees_responses && case.survey.signalling_end - case.course.start > UNDER_WAY {
        let event = format!("The capture holds nothing that {to} sent to {from}, so it may show one direction only.");
        note(Fault::CaptureGap, event)
    } else if went_on(case, request, sees_responses)
        || watched > if progress.is_some() { LONGEST_RINGING } else { TRANSACTION_LIFE }
    {
        note(Fault::CaptureGap, format!("The final response of {to} to the {what} is not in the capture."))
    } else {
        let is_last_hop = !was_passed_on(case, request);
        note(Fault::CutShort, format!("The capture ends before {to} has answered the {what}.")).filter(|_| is_last_hop)
    }
}

fn stuck(case: &Case<'_>, request: &Step<'_>, progress: Option<&Step<'_>>) -> Finding {
    let (from, to, what) = (case.name(request.from), case.name(request.to), request.title());
    let mut event = match progress {
        Some(progress) => format!("{to} took the {what} from {from} with {}, and never answered it", progress.title()),
        None => format!("{to} did not answer the {what} from {from}"),
    };
    event += &match request.resent.len() {
        0 => ".".to_owned(),
        more => {
            format!(", which was sent {} in {}.", times(more + 1), duration(request.last_sent() - request.time))
        }
    };
    let advice = match progress {
        Some(_) => format!("Check what {to} was waiting for."),
        None if request.message.transport != Transport::Udp => format!("Check the logs and the load of {to}."),
        None => format!(
            "Check that it listens on {}, and that no firewall or NAT drops the request or the response.",
            case.model.index.flow_of(request.message).dst
        ),
    };
    let is_minor = request.message.summary.keep_alive || request.is(Method::Cancel);
    let severity = if is_minor { Severity::Warning } else { case.harm() };
    let mark = if progress.is_some() { "No final response." } else { "No response." };
    request.finding(Fault::NoResponse, severity, mark, event).advise(advice).with_frames(request.resent_frames())
}

/// Whether the sender acted as it only would after a final response.
fn went_on(case: &Case<'_>, request: &Step<'_>, sees_responses: bool) -> bool {
    let Some(facts) = request.sip() else { return false };
    case.after(request).any(|step| {
        let Some(later) = step.sip().filter(|later| later.call_id == facts.call_id && step.from == request.from) else {
            return false;
        };
        let is_same_try = later.cseq == facts.cseq && later.from_tag == facts.from_tag;
        match later.status {
            Some(status) => {
                is_same_try && later.method == facts.method && (200..300).contains(&status) && !is_forked(case, request)
            }
            None if step.to != request.to => false,
            None if facts.method == Method::Invite => is_same_try && later.method == Method::Ack,
            None => {
                !sees_responses
                    && later.method != facts.method
                    && step.time - request.last_sent() < LONGEST_REPEAT
                    && request.resent.len() < 3
            }
        }
    })
}

fn is_forked(case: &Case<'_>, request: &Step<'_>) -> bool {
    case.before(request).chain(case.after(request)).any(|other| {
        other.from == request.from && other.message.summary.across_hops == request.message.summary.across_hops
    })
}

/// Whether the receiver is itself waiting for a further node, which is then the one to name.
fn was_passed_on(case: &Case<'_>, request: &Step<'_>) -> bool {
    case.after(request).any(|step| {
        let is_onward = step.from == request.to && step.record != request.record && step.is_request();
        is_onward
            && (step.label == request.label || step.protocol() == "diameter")
            && case.transaction_of(step).final_response().is_none()
    })
}

/// An ACK need not take the way of its 200, so only the node that answered can tell that none came.
pub fn no_ack(case: &Case<'_>) -> Vec<Finding> {
    let answers = case.own_steps().filter(|step| step.is_of(Method::Invite) && step.is_success());
    answers.filter(|answer| !case.is_relayed(answer)).filter_map(|answer| unacknowledged(case, answer)).collect()
}

fn unacknowledged(case: &Case<'_>, answer: &Step<'_>) -> Option<Finding> {
    let facts = answer.sip()?;
    let of_dialog = |step: &&Step<'_>| step.sip().is_some_and(|other| other.call_id == facts.call_id);
    // Some callers get the To tag wrong, which matters only where two forks answered.
    let is_rival = |step: &Step<'_>| {
        step.message.summary.across_hops == answer.message.summary.across_hops
            && step.sip().is_some_and(|it| it.to_tag != facts.to_tag)
    };
    let has_rival = case.before(answer).chain(case.after(answer)).any(is_rival);
    let mut acks = case.after(answer).filter(of_dialog).filter(|step| {
        step.is(Method::Ack)
            && step.sip().is_some_and(|ack| ack.cseq == facts.cseq && (ack.to_tag == facts.to_tag || !has_rival))
    });
    let (furthest, delivered) = (acks.clone().last(), acks.find(|ack| ack.to == answer.from));
    let in_vain = answer.resent.iter().filter(|again| delivered.is_none_or(|ack| again.time > ack.time)).count();
    let hang_up = case.after(answer).filter(of_dialog).find(|step| step.is(Method::Bye)).filter(|bye| {
        bye.from == answer.from && (bye.time - (answer.time + TRANSACTION_LIFE)).abs() < Span::from_secs(2)
    });
    let (callee, peer) = (case.name(answer.from), case.name(answer.to));
    // An ACK that the capture missed would have ended the repeats.
    let repeats_to_the_end = answer.last_sent() - answer.time > Span::from_secs(10)
        || case.survey.end - answer.last_sent() <= LONGEST_REPEAT;
    let is_evident = (in_vain >= 2 && repeats_to_the_end && (delivered.is_none() || in_vain >= 3))
        || (hang_up.is_some() && (in_vain > 0 || (delivered.is_none() && case.survey.sees(answer.to, answer.from))));
    if !is_evident {
        let is_missed = furthest.is_none() && case.watched_after(answer) > UNDER_WAY && case.course.kind == Kind::Call;
        let event = format!(
            "The ACK for the {} of {callee} is not in the capture, and may have taken another way.",
            answer.title()
        );
        return is_missed.then(|| answer.finding(Fault::CaptureGap, Severity::Note, "", event).about("ACK"));
    }
    let mut event = match delivered {
        Some(_) => format!("{callee} did not take the ACK that was sent to it"),
        None => format!("No ACK reached {callee}"),
    };
    event += &match (answer.resent.len(), hang_up) {
        (0, Some(bye)) => format!(": it hung up {} after its {}.", duration(bye.time - answer.time), answer.title()),
        (more, bye) => format!(
            ": it sent its {} {}{}.",
            answer.title(),
            times(more + 1),
            bye.map(|bye| format!(" and hung up after {}", duration(bye.time - answer.time))).unwrap_or_default()
        ),
    };
    let advice = match (delivered, furthest) {
        (Some(_), _) => "Check the ACK's port, tags and CSeq, and any firewall or NAT on the last hop.".to_owned(),
        (None, Some(ack)) => format!(
            "The ACK was last seen on its way to {}: check the Contact and Record-Route of the answer, and any NAT.",
            case.model.index.flow_of(ack.message).dst
        ),
        (None, None) => {
            format!("Check that the answer gets past {peer}, and that its Contact and Record-Route can be reached.")
        }
    };
    let evidence = furthest.into_iter().chain(hang_up).map(Step::frame).chain(answer.resent_frames());
    Some(answer.finding(Fault::NoAck, Severity::Error, "No ACK came.", event).advise(advice).with_frames(evidence))
}
