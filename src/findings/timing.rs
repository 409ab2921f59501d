//! What took too long, or had to be said twice.

use std::collections::BTreeMap;

use super::case::{Case, times};
use super::step::Step;
use super::{Fault, Finding, Severity};
use crate::base::HashMap;
use crate::base::time::Span;
use crate::base::units::duration;
use crate::protocol::Kind;
use crate::protocol::sip::Method;
use crate::record::{NodeId, RecordId};

/// The same bytes so long after the answer are a new probe, and no retransmission.
const ANSWER_LOST_WITHIN: Span = Span::from_secs(8);
/// No transaction lives so long, so the clock of the capture has jumped.
const LONGEST_WAIT: Span = Span::from_secs(300);
/// Timers are not exact.
const LEEWAY: Span = Span::from_secs(2);

/// Counts the repeats that a lost or late message forced. Those that never got an answer have findings of their own.
pub fn retransmissions(case: &Case<'_>) -> Vec<Finding> {
    let mut by_hop: BTreeMap<[NodeId; 2], Vec<(&Step<'_>, usize)>> = BTreeMap::new();
    for step in case.own_steps().filter(|step| !step.resent.is_empty()) {
        let transaction = case.transaction_of(step);
        let repeats = match transaction.final_response() {
            Some(answer) if step.is_request() => {
                step.resent.iter().filter(|again| again.time - answer.time < ANSWER_LOST_WITHIN).count()
            }
            // Other responses are repeated only because their request was, or by the node before.
            Some(_) if step.is_of(Method::Invite) && step.status() >= Some(200) => {
                if step.is_success() && case.is_relayed(step) { 0 } else { step.resent.len() }
            }
            _ => 0,
        };
        if repeats > 0 && matches!(step.protocol(), "sip" | "diameter" | "gtpv2" | "megaco" | "mgcp") {
            by_hop.entry([step.from.min(step.to), step.from.max(step.to)]).or_default().push((step, repeats));
        }
    }
    let check = |repeated: Vec<(&Step<'_>, usize)>| {
        let total: usize = repeated.iter().map(|(_, repeats)| repeats).sum();
        let &(worst, repeats) = repeated.iter().rev().max_by_key(|(_, repeats)| repeats)?;
        let (from, to) = (case.name(worst.from), case.name(worst.to));
        let mut event = format!("{from} had to send its {} to {to} {}", worst.title(), times(repeats + 1));
        event +=
            &if total > repeats { format!(", and this hop has {total} retransmissions in all.") } else { ".".into() };
        let finding = worst.finding(Fault::Retransmissions, Severity::Warning, "", event);
        let evidence = repeated.iter().flat_map(|(step, _)| step.resent_frames());
        let advice = format!("Check for packet loss between them, and the load of {to}.");
        (total as f64 >= case.thresholds.retransmissions).then(|| finding.advise(advice).with_frames(evidence))
    };
    by_hop.into_values().filter_map(check).collect()
}

/// The time for which the caller heard nothing. How long the callee let it ring does not count.
pub fn slow_setup(case: &Case<'_>) -> Vec<Finding> {
    let check = || {
        let first_leg = case.model.call(case.call).first_leg;
        let caller = case.model.record(first_leg).from;
        let opens = |step: &&Step<'_>| step.record == first_leg && (step.is(Method::Invite) || step.label == "IAM");
        let opening = case.own_steps().find(opens).filter(|step| step.sip().is_none_or(|it| it.to_tag.is_none()))?;
        let ends = |step: &&Step<'_>| {
            (step.to == caller && ends_the_wait(step)) || (step.from == caller && step.is(Method::Cancel))
        };
        let end = case.after(opening).find(ends)?;
        // Dialling further digits and typing a password are the caller's own time.
        let is_callers = |step: &Step<'_>| step.from == caller && (step.is(Method::Invite) || step.label == "SAM");
        let pauses = || case.steps[opening.place..=end.place].array_windows().filter(|[_, next]| !is_callers(next));
        let waited = Span::from_seconds(pauses().map(|[a, b]| (b.time - a.time).seconds()).sum());
        if waited <= Span::from_seconds(case.thresholds.slow_setup_s) || waited > LONGEST_WAIT {
            return None;
        }
        let [before, after] = pauses().max_by_key(|[a, b]| b.time - a.time)?;
        let pause = duration(after.time - before.time);
        // A caller that gives up was waiting for the node that had the request last.
        let last_asked = case.steps[opening.place..end.place].iter().rfind(|step| step.label == opening.label)?;
        let place = match after.is(Method::Cancel) {
            true => format!("at {}, which had the {} last", case.name(last_asked.to), last_asked.title()),
            false => format!("at {}, before its {}", case.name(after.from), after.title()),
        };
        let was_lost =
            |request: &Step<'_>| request.last_sent() > before.time && after.time - request.last_sent() < LEEWAY;
        let lost = case.transaction_of(after).request.filter(|it| was_lost(it) && it.time <= before.time);
        let (hop, advice) = match lost.or(Some(before).filter(|it| was_lost(it) && it.is_request())) {
            Some(lost) => (
                format!(
                    "on the hop from {} to {}, where the {} was sent again",
                    case.name(lost.from),
                    case.name(lost.to),
                    lost.title()
                ),
                "Check for packet loss on that hop.",
            ),
            None => (place, "Check what that node waited for: DNS, a database, paging or a further hop."),
        };
        let until =
            if end.is(Method::Cancel) { "in silence, and gave up".to_owned() } else { format!("for {}", end.title()) };
        let event = format!("The caller waited {} {until}; {pause} of that went by {hop}.", duration(waited));
        let finding = after.finding(Fault::SlowSetup, Severity::Warning, &format!("After a wait of {pause}."), event);
        let sequel = end.is(Method::Cancel).then(|| format!("the caller gave up after {}", duration(waited)));
        Some(Finding { sequel, ..finding }.advise(advice).with_frames([before, opening, end].map(Step::frame)))
    };
    check().filter(|_| case.course.kind == Kind::Call).into_iter().collect()
}

fn ends_the_wait(step: &Step<'_>) -> bool {
    match step.status() {
        None => matches!(step.label, "ACM" | "CPG" | "ANM" | "CON" | "REL"),
        Some(_) if !step.is_of(Method::Invite) => false,
        Some(100 | 300..=399 | 401 | 407 | 422) => false,
        // While resources are still being reserved, the callee is not alerted and the caller hears nothing.
        Some(183) => !step.values("sip.header.require").iter().any(|it| it.contains("precondition")),
        Some(_) => true,
    }
}

/// A release at the moment when the session ran out, with no refresh before it (RFC 4028).
pub fn session_timer(case: &Case<'_>) -> Vec<Finding> {
    let mut refreshed: HashMap<RecordId, &Step<'_>> = HashMap::default();
    let mut release = None;
    for step in case.own_steps() {
        if step.is(Method::Bye) && refreshed.contains_key(&step.record) {
            release = Some(step);
            break;
        } else if step.is_success() && (step.is_of(Method::Invite) || step.is_of(Method::Update)) {
            refreshed.insert(step.record, step);
        }
    }
    let check = |bye: &Step<'_>| {
        let last = refreshed.get(&bye.record)?;
        let header = last.value("sip.header.session-expires")?;
        let seconds: i64 = header.split(';').next()?.trim().parse::<u32>().ok().filter(|&it| it > 0)?.into();
        // The other side hangs up a little before the end, by the lesser of 32 s and a third.
        let is_near = |due: Span| (bye.time - (last.time + due)).abs() <= LEEWAY;
        let early = Span::from_millis(seconds * 1000 - (seconds * 1000 / 3).min(32_000));
        let says_hang_up = bye.value("sip.reason.cause").is_some_and(|cause| cause == "16" || cause == "200");
        if says_hang_up || !(is_near(early) || is_near(Span::from_secs(seconds))) {
            return None;
        }
        let refresher = match last.value("sip.header.session-expires.refresher").as_deref() {
            Some("uas") => format!("the side of {}", case.name(last.from)),
            _ => format!("the side of {}", case.name(last.to)),
        };
        let (node, after) = (case.name(bye.from), duration(bye.time - last.time));
        let sequel = format!("{node} ended the call as its session timer of {seconds} s ran out");
        let event = format!("{sequel}: no refresh had succeeded for {after}.");
        let finding = bye.finding(Fault::SessionTimer, Severity::Error, "The session timer ran out.", event);
        let advice = format!("Check that {refresher} sends a re-INVITE or UPDATE in time, and that it arrives.");
        Some(finding.advise(advice).with_sequel(sequel).with_frames([last.frame()]))
    };
    release.and_then(check).into_iter().collect()
}
