//! Reads a SIP record's outcome from its messages.

use super::{allows_retry, closing, is_challenge, is_opening};
use crate::base::time::Timestamp;
use crate::index::{Index, Message};
use crate::protocol::Kind;
use crate::protocol::sip::{Facts, Method, Tag};
use crate::record::course::Verdict;
use crate::record::{ClosedBy, Course, Options, Outcome, Placement, Record};

/// So many challenges in a row are a loop, even if the capture ends on a further try.
const CHALLENGE_LOOP: usize = 3;

/// A message that is no repeat.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub message: &'a Message,
    pub facts: &'a Facts,
    /// It is a try of the opening request, or a response to one.
    pub of_opening: bool,
}

pub fn judge(record: &mut Record, index: &Index, placements: &[Placement], options: &Options) {
    let mut steps = Vec::with_capacity(record.messages.len());
    for &id in &record.messages {
        let (message, repeat) = (index.message(id), placements[id.index()].repeat);
        steps.extend(message.summary.sip().filter(|_| repeat.is_none()).map(|facts| Step {
            message,
            facts,
            of_opening: false,
        }));
    }
    let Some(&first) = steps.first() else { return };
    let opening = steps.iter().find(|step| is_opening(step.facts)).copied();
    let course = &mut record.course;
    course.start = first.message.time;
    name_parties(course, opening.unwrap_or(first).facts, opening.is_none() && first.facts.method == Method::Notify);
    if let Some(opening) = opening {
        course.kind = opening.facts.method.opens().unwrap_or_default();
        record.hops_before = opening.facts.via_count.saturating_sub(1);
        mark_tries(&mut steps, opening.facts.method);
        decide(course, &steps);
    } else {
        course.kind = steps.iter().map(|step| step.facts.method.belongs_to()).min().unwrap_or_default();
    }
    let capture_end = index.period.map_or(course.end, |(_, latest)| latest);
    record.closed_by = closing::close(course, &steps, capture_end);
    let digits = |number: &str| number.chars().filter(char::is_ascii_digit).collect::<String>();
    let is_transfer =
        |number: &String| !digits(number).is_empty() && digits(number) == digits(index.strings.get(course.called));
    if course.outcome == Outcome::Answered
        && record.closed_by.is_none()
        && options.transfer_numbers.iter().any(is_transfer)
    {
        record.closed_by = Some(ClosedBy::Srvcc);
    }
}

fn name_parties(course: &mut Course, facts: &Facts, swapped: bool) {
    (course.caller, course.called) = if swapped { (facts.called, facts.caller) } else { (facts.caller, facts.called) };
    (course.caller_name, course.called_name, course.caller_is_anonymous) =
        (facts.caller_name, facts.called_name, facts.caller_is_anonymous);
}

fn mark_tries(steps: &mut [Step<'_>], method: Method) {
    let mut tries: Vec<(Option<Tag>, u32)> = Vec::new();
    let (mut refused, mut accepted) = (false, false);
    for facts in steps.iter().map(|step| step.facts).filter(|facts| facts.method == method) {
        match facts.status {
            // Some phones copy the challenge's To tag into their next try.
            None if is_opening(facts) || (refused && !accepted) => tries.push((facts.from_tag, facts.cseq)),
            Some(200..300) => accepted = true,
            Some(status) => refused |= allows_retry(status),
            None => {}
        }
    }
    tries.sort_unstable();
    for step in steps {
        step.of_opening =
            step.facts.method == method && tries.binary_search(&(step.facts.from_tag, step.facts.cseq)).is_ok();
    }
}

fn decide(course: &mut Course, steps: &[Step<'_>]) {
    let finals = || steps.iter().filter(|step| step.of_opening && step.facts.status >= Some(200));
    let success = finals().find(|step| step.facts.status < Some(300));
    // One fork that answers makes the call. A registration stands or falls with its latest try.
    let mut decisive = if course.kind == Kind::Call { success.or(finals().next_back()) } else { finals().next_back() };
    if let Some(last) = decisive.filter(|last| last.facts.status.is_some_and(allows_retry)) {
        let latest_try = steps.iter().rfind(|step| step.of_opening && step.facts.status.is_none());
        let is_pending = latest_try
            .is_some_and(|step| (step.facts.from_tag, step.facts.cseq) != (last.facts.from_tag, last.facts.cseq));
        let challenges = finals().rev().take_while(|step| step.facts.status.is_some_and(is_challenge)).count();
        if is_pending && challenges < CHALLENGE_LOOP {
            decisive = finals().rfind(|step| step.facts.status < Some(300));
        }
    }
    course.verdict = decisive.map(|Step { message, facts, .. }| Verdict {
        status: facts.status.map(u32::from),
        label: message.summary.label,
        time: message.time,
    });
    course.outcome = match decisive.map(|step| (step.facts.status, step.message.time)) {
        None => Outcome::Unfinished,
        Some((Some(200..300), _)) => Outcome::success(course.kind),
        Some((Some(300..400), _)) => Outcome::Redirected,
        Some((Some(487), time)) if was_withdrawn(steps, time) => Outcome::Cancelled,
        Some(_) => Outcome::Failed,
    };
    course.answered = success.filter(|_| course.outcome.is_success()).map(|step| step.message.time);
}

/// A caller may also give up on an early dialog with BYE.
fn was_withdrawn(steps: &[Step<'_>], refused_at: Timestamp) -> bool {
    steps.iter().any(|step| {
        step.facts.method == Method::Cancel || (step.facts.method == Method::Bye && step.message.time <= refused_at)
    })
}
