//! Puts findings in the order in which an engineer wants them: each cause first, and then what followed from it.

use super::case::times;
use super::{Fault, Finding, Severity};
use crate::base::time::Span;
use crate::base::{HashMap, HashSet};

/// A node acts on a failure that it is told of within this time.
const REACTION: Span = Span::from_secs(5);
/// One box may have other addresses for SIP than for the core. Only promptness then ties its refusal to a failure.
const AT_ONCE: Span = Span::from_millis(200);
/// A node that waits in vain gives up within this time.
const TIME_OUT: Span = Span::from_secs(200);
const MOST_FRAMES: usize = 24;
/// Causes are looked for among so many findings, which keeps the worst call linear.
const MOST_CAUSES: usize = 64;

pub fn tell(found: Vec<Finding>) -> Vec<Finding> {
    let mut found = without_echoes(found);
    found.sort_by_key(|finding| (finding.fault, finding.time));
    let mut stories: Vec<Vec<Finding>> = Vec::new();
    for finding in found {
        let candidates = stories.iter_mut().take(MOST_CAUSES).filter(|story| {
            let passed_on = story[1..].iter().rfind(|link| link.fault == Fault::CoreError);
            explains(&story[0], &finding) || passed_on.is_some_and(|link| explains(link, &finding))
        });
        match candidates.min_by_key(|story| (!shares_node(&story[0], &finding), story[0].time)) {
            Some(story) => follow(story, finding),
            None => stories.push(vec![finding]),
        }
    }
    let mut stories = without_repeats(stories);
    stories.sort_by_key(|story| story[0].severity);
    let mut told: Vec<Finding> = stories.into_iter().flatten().collect();
    for finding in &mut told {
        let mut seen = HashSet::default();
        finding.frames.retain(|&frame| seen.insert(frame));
        finding.frames.truncate(MOST_FRAMES);
    }
    told
}

/// Drops what a graver finding already says.
fn without_echoes(mut found: Vec<Finding>) -> Vec<Finding> {
    let is_silence =
        |finding: &&Finding| matches!(finding.fault, Fault::NoAck | Fault::NoResponse | Fault::Unreachable);
    let silent: HashSet<_> = found.iter().filter(is_silence).flat_map(|finding| finding.marked.clone()).collect();
    let timed_out =
        found.iter().any(|finding| finding.fault == Fault::NoResponse && finding.severity == Severity::Error);
    let mut seen = HashSet::default();
    // Of two checks that reach the same verdict on a message, the later one has looked closer.
    found.reverse();
    found.retain(|finding| match finding.fault {
        Fault::Retransmissions => !finding.marked.iter().any(|message| silent.contains(message)),
        Fault::SlowSetup => !timed_out,
        Fault::SessionTimer | Fault::BearerLost => seen.insert(finding.fault),
        _ => true,
    });
    found.reverse();
    found
}

fn explains(cause: &Finding, effect: &Finding) -> bool {
    use Fault::*;
    let delay = effect.time - cause.time;
    let within = |limit| (Span::ZERO..=limit).contains(&delay);
    let is_ending = matches!(effect.fault, Rejected | AuthFailed | CodecMismatch | Dropped | SessionTimer);
    let is_silent_audio = matches!(effect.fault, NoMedia | OneWayAudio | MediaStopped);
    match cause.fault {
        _ if cause.severity == Severity::Note => false,
        BearerLost => ((is_ending || effect.fault == SlowSetup) && within(TIME_OUT)) || is_silent_audio,
        // A busy callee is busy whatever else went wrong.
        _ if effect.severity == Severity::Note => false,
        CoreError if effect.fault == SlowSetup => effect.sequel.is_some() && within(TIME_OUT),
        CoreError if hands_on(cause, effect) => (is_ending || effect.fault == CoreError) && within(REACTION),
        CoreError => is_ending && within(AT_ONCE),
        Unreachable | NoResponse => is_ending && within(TIME_OUT) && hands_on_silence(cause, effect),
        Malformed => {
            effect.fault == Rejected
                && effect.topic.starts_with("400")
                && cause.frames.iter().any(|it| effect.frames.contains(it))
        }
        NoAck => effect.fault == Dropped || effect.fault == SessionTimer || is_silent_audio,
        CodecMismatch | NatSdp => is_silent_audio && cause.sequel.is_none(),
        _ => false,
    }
}

/// The node that was told of one failure reported the next.
fn hands_on(cause: &Finding, effect: &Finding) -> bool {
    cause.nodes.zip(effect.nodes).is_some_and(|([_, told], [reporter, _])| told == reporter)
}

/// The node that waited in vain is the one that gave up.
fn hands_on_silence(cause: &Finding, effect: &Finding) -> bool {
    let gave_up = cause.nodes.zip(effect.nodes).is_some_and(|([waiter, _], [reporter, _])| waiter == reporter);
    gave_up || matches!(effect.fault, Fault::SessionTimer)
}

fn shares_node(one: &Finding, other: &Finding) -> bool {
    one.nodes.zip(other.nodes).is_some_and(|(one, other)| one.contains(&other[0]))
}

fn follow(story: &mut Vec<Finding>, effect: Finding) {
    // A missing ACK and a lost bearer tell of the hang-up themselves.
    let tells_ending =
        story[0].fault == Fault::NoAck || (story[0].fault == Fault::BearerLost && story[0].sequel.is_some());
    let is_untold = !tells_ending && story[1..].iter().rev().take(MOST_CAUSES).all(|earlier| earlier.sequel.is_none());
    let cause = &mut story[0];
    cause.severity = cause.severity.min(effect.severity);
    if let Some(sequel) = effect.sequel.as_ref().filter(|_| is_untold) {
        cause.event += &format!(" Then {sequel}.");
        let after_first = cause.frames.len().min(1);
        cause.frames.splice(after_first..after_first, effect.frames.first().copied());
    }
    let mark =
        if effect.sequel.is_some() || effect.fault == Fault::CoreError { String::new() } else { effect.mark.clone() };
    story.push(Finding { is_consequence: true, advice: String::new(), mark, ..effect });
}

/// The same thing on the same hop is told once, and a note on the capture once for all hops.
fn without_repeats(stories: Vec<Vec<Finding>>) -> Vec<Vec<Finding>> {
    let (mut distinct, mut places) = (Vec::<(Vec<Finding>, usize)>::new(), HashMap::default());
    for mut story in stories {
        let first = &story[0];
        let key = (first.fault, first.nodes.filter(|_| !is_on_capture(first)), first.topic.clone());
        match places.get(&key) {
            Some(&place) => {
                let ((known, seen), again): (&mut (Vec<Finding>, usize), _) =
                    (&mut distinct[place], story.swap_remove(0));
                known[0].severity = known[0].severity.min(again.severity);
                known[0].frames.extend(again.frames);
                known[0].marked.extend(again.marked);
                *seen += 1;
            }
            None => {
                places.insert(key, distinct.len());
                distinct.push((story, 1));
            }
        }
    }
    let with_count = |(mut story, seen): (Vec<Finding>, usize)| {
        if seen > 1 && !is_on_capture(&story[0]) {
            story[0].event += &format!(" This happened {}.", times(seen));
        }
        story
    };
    distinct.into_iter().map(with_count).collect()
}

fn is_on_capture(finding: &Finding) -> bool {
    matches!(finding.fault, Fault::CaptureGap | Fault::CutShort | Fault::Encrypted)
}
