//! What closed a SIP record, and when its call was released.

use super::judge::Step;
use super::{allows_retry, is_challenge};
use crate::base::HashMap;
use crate::base::time::{Span, Timestamp};
use crate::protocol::Kind;
use crate::protocol::sip::{Facts, Method, Tag};
use crate::record::{ClosedBy, Course, Outcome};

pub fn close(course: &mut Course, steps: &[Step<'_>], capture_end: Timestamp) -> Option<ClosedBy> {
    match (course.outcome, course.kind) {
        (Outcome::Unfinished, Kind::Call) | (Outcome::Answered | Outcome::Partial, Kind::Call) => {
            close_call(course, steps)
        }
        (Outcome::Unfinished, _) => None,
        (Outcome::Cancelled, _) => Some(ClosedBy::Cancel),
        (Outcome::Failed | Outcome::Redirected, _) => Some(ClosedBy::FinalResponse),
        (_, Kind::Subscription) => close_subscription(steps, capture_end),
        (_, Kind::Registration) if asked_to_end(steps, Method::Register) => Some(ClosedBy::ExpiryZero),
        _ => steps.iter().any(|step| step.facts.status >= Some(200)).then_some(ClosedBy::FinalResponse),
    }
}

#[derive(Clone, Copy, Default)]
struct Dialog {
    confirmed: bool,
    released: Option<Timestamp>,
    closed_by: Option<ClosedBy>,
}

/// A fork can be answered twice. The call lasts until the last of its dialogs ends.
fn close_call(course: &mut Course, steps: &[Step<'_>]) -> Option<ClosedBy> {
    let mut dialogs: HashMap<[Option<Tag>; 2], Dialog> = HashMap::default();
    let is_partial = course.outcome == Outcome::Partial;
    let mut refusal = None;
    for Step { message, facts, of_opening } in steps {
        let (confirms, closed_by) = match (facts.method, facts.status) {
            (Method::Invite, Some(200..300)) if *of_opening => (true, None),
            (Method::Invite, Some(408 | 481)) if !of_opening => (false, Some(ClosedBy::ReinviteFailure)),
            (Method::Invite, Some(status @ 300..)) if is_partial && !allows_retry(status) => {
                refusal = Some(if status == 487 { ClosedBy::Cancel } else { ClosedBy::FinalResponse });
                continue;
            }
            (Method::Bye, Some(status @ 200..)) if !is_challenge(status) => (false, Some(ClosedBy::Bye)),
            (Method::Bye, None) => (false, None),
            _ => continue,
        };
        let dialog = dialogs.entry(tags(facts)).or_default();
        dialog.confirmed |= confirms;
        dialog.closed_by = dialog.closed_by.or(closed_by);
        dialog.released = dialog.released.or((!confirms).then_some(message.time));
    }
    // A peer that mangles its tags still ends the only dialog that there is.
    let confirmed = dialogs.values().filter(|dialog| dialog.confirmed).count();
    let last = if confirmed > 1 {
        dialogs
            .values()
            .filter(|dialog| dialog.confirmed)
            .max_by_key(|dialog| (dialog.released.is_none(), dialog.released, dialog.closed_by.is_none()))
    } else {
        dialogs
            .values()
            .filter(|dialog| dialog.released.is_some())
            .max_by_key(|dialog| (dialog.confirmed, dialog.released, dialog.closed_by.is_none()))
    };
    // A stray INVITE with a To tag is a change of the session, whose failure closes nothing.
    let has_request = steps.iter().any(|step| step.facts.method == Method::Invite && step.facts.status.is_none());
    course.released = last.and_then(|dialog| dialog.released);
    last.and_then(|dialog| dialog.closed_by).or(refusal.filter(|_| !has_request))
}

fn tags(facts: &Facts) -> [Option<Tag>; 2] {
    [facts.from_tag.min(facts.to_tag), facts.from_tag.max(facts.to_tag)]
}

fn close_subscription(steps: &[Step<'_>], capture_end: Timestamp) -> Option<ClosedBy> {
    if asked_to_end(steps, Method::Subscribe) {
        return Some(ClosedBy::ExpiryZero);
    }
    let (mut asked, mut expiry) = (None, None);
    for Step { message, facts, .. } in
        steps.iter().filter(|step| matches!(step.facts.method, Method::Subscribe | Method::Notify))
    {
        let granted = match (facts.method, facts.status) {
            // The answers that RFC 6665 says end a subscription.
            (_, Some(404 | 405 | 410 | 416 | 480..=485 | 489 | 501 | 604)) => return Some(ClosedBy::FatalResponse),
            (Method::Notify, None) if facts.subscription_ended => {
                let is_due = expiry.is_some_and(|expiry| message.time + Span::from_secs(1) >= expiry);
                return Some(if is_due { ClosedBy::RanOut } else { ClosedBy::Terminated });
            }
            (Method::Notify, None) => facts.expires,
            (Method::Subscribe, Some(200..300)) => facts.expires.or(asked),
            (Method::Subscribe, None) => {
                asked = facts.expires;
                None
            }
            _ => None,
        };
        expiry = granted.map(|seconds| message.time + Span::from_secs(seconds.into())).or(expiry);
    }
    expiry.filter(|&expiry| expiry <= capture_end).map(|_| ClosedBy::RanOut)
}

/// Whether the last request of `method` has an expiry of 0 and was accepted.
fn asked_to_end(steps: &[Step<'_>], method: Method) -> bool {
    let of_method = || steps.iter().map(|step| step.facts).filter(|facts| facts.method == method);
    let last = of_method().rfind(|facts| facts.status.is_none()).filter(|last| last.expires == Some(0));
    last.is_some_and(|last| of_method().any(|facts| facts.cseq == last.cseq && matches!(facts.status, Some(200..300))))
}
