//! Audio that never flowed, or stopped.

use super::{Session, bounds, other, side_of, stream_finding};
use crate::base::endpoint::Endpoint;
use crate::base::time::Span;
use crate::base::units::duration;
use crate::findings::{Fault, Finding, Severity};
use crate::media::{Side, Stream};
use crate::protocol::sip::Method;

/// In a shorter call, media may just not have started.
const SHORTEST_TALK: Span = Span::from_secs(2);
/// Media stops a little before or after the signalling that moves or holds it.
const SETTLING: Span = Span::from_secs(2);

/// The finding's stream is the one that did flow.
pub fn one_way(session: &Session<'_>) -> Option<Finding> {
    [Side::Caller, Side::Callee].into_iter().find_map(|mute| unheard(session, mute))
}

fn unheard(session: &Session<'_>, mute: Side) -> Option<Finding> {
    let (case, listener) = (session.case, other(mute));
    let answered = case.course.answered?;
    // The listener's own audio shows that the capture sees media on the hop nearest to it.
    let talk = |stream: &Stream| stream.end - stream.start.max(answered);
    let own = session.audio_from(listener).find(|stream| talk(stream) >= SHORTEST_TALK)?;
    let (record, flow) = (own.tie?.record, own.flow);
    let is_return = |stream: &&Stream| {
        let is_on_hop = side_of(stream) == mute && stream.tie.is_some_and(|tie| tie.record == record);
        let arrives = stream.flow.dst.address == flow.src.address && stream.flow != flow;
        (is_on_hop || arrives) && stream.id != own.id && stream.end > answered
    };
    let loose = case.survey.loose_media.get(&flow.src.address).filter(|(from, to)| *from < own.end && *to > own.start);
    if session.streams.iter().any(is_return) || loose.is_some() {
        return None;
    }
    let since = own.start.max(answered);
    let asked = session.two_way(record, since + SHORTEST_TALK)?;
    let wish = asked[usize::from(listener == Side::Callee)];
    let (mute_name, listener_name) = (mute.name(), listener.name());
    let upstream = session.audio_from(mute).rfind(|stream| stream.end > answered);
    let event = format!(
        "The {listener_name} sent audio for {} and got none: nothing came from {} to {}.",
        duration(talk(own)),
        flow.dst.address,
        wish.endpoint()?
    );
    let advice = match upstream {
        Some(stream) => format!("The {mute_name}'s audio gets as far as {}: check that relay.", stream.flow.dst),
        None => format!("Check that the {mute_name} sends, and the NAT and firewalls between the two."),
    };
    let finding = stream_finding(own, Fault::OneWayAudio, Severity::Error, event).advise(advice);
    let finding = Finding { mark: "No audio comes to this address.".to_owned(), marked: vec![wish.step.id], ..finding };
    Some(
        finding
            .with_sequel(format!("the {listener_name} heard nothing"))
            .with_frames([wish.step.frame()])
            .with_frames(bounds(case.model, own)),
    )
}

/// Only where the capture is known to hold the media of such a hop.
pub fn no_media(session: &Session<'_>) -> Option<Finding> {
    let (case, survey) = (session.case, session.case.survey);
    let answered = case.course.answered?;
    let end = case.course.released.unwrap_or(survey.end);
    if end - answered < SHORTEST_TALK || session.streams.iter().any(|stream| stream.end > answered) {
        return None;
    }
    case.model.call(case.call).records.iter().take(super::MOST_ITEMS).find_map(|&id| {
        let [one, two] = session.two_way(id, answered + SHORTEST_TALK)?;
        let ends = [one.endpoint()?, two.endpoint()?];
        let record = case.model.record(id);
        let hosts = [record.from, record.to].map(|node| case.model.nodes[node].address);
        let is_watched = |end: &Endpoint| hosts.contains(&end.address) && survey.media_hosts.contains(&end.address);
        let is_on_path = ends.iter().all(|end| hosts.contains(&end.address)) && !survey.media_hosts.is_empty();
        let is_certain = survey.sees_media_between(ends[0].address, ends[1].address);
        let may_be_loose = ends
            .iter()
            .filter_map(|end| survey.loose_media.get(&end.address))
            .any(|(from, to)| *from < end && *to > answered);
        if !(is_certain || is_on_path || ends.iter().any(is_watched))
            || may_be_loose
            || case.encryption_beside(one.step).is_some()
        {
            return None;
        }
        let event = format!(
            "No media flowed between {} and {} in {} of talk, though the capture holds other media.",
            ends[0],
            ends[1],
            duration(end - answered)
        );
        let severity = if is_certain { Severity::Error } else { Severity::Warning };
        let finding = two.step.finding(Fault::NoMedia, severity, "No media follows.", event);
        Some(finding.advise("Check that each can reach the other's address and port.").with_frames([one.step.frame()]))
    })
}

/// A stream that ends long before its call, with no hold or new offer to explain it.
pub fn stopped(session: &Session<'_>) -> Option<Finding> {
    let (case, survey) = (session.case, session.case.survey);
    let answered = case.course.answered?;
    let last_of = |side| session.streams.iter().copied().filter(move |it| side_of(it) == side).max_by_key(|it| it.end);
    let lasts: Vec<&Stream> =
        [Side::Caller, Side::Callee].into_iter().filter_map(last_of).filter(|it| it.end > answered).collect();
    let (first, last) = (*lasts.iter().min_by_key(|it| it.end)?, *lasts.iter().max_by_key(|it| it.end)?);
    let first_bye = case.own_steps().find(|step| step.is(Method::Bye) && step.time > first.end + Span::from_secs(-2));
    let end = first_bye.map(|bye| bye.time).or(case.course.released).unwrap_or(last.end);
    // A sender that suppresses silence may rest for a while.
    let rests = first.figures.pace.is_some_and(|pace| pace.name() == "slow");
    let limit = Span::from_seconds(case.thresholds.media_stopped_s * if rests { 3.0 } else { 1.0 });
    let is_renegotiated = session
        .descriptions
        .iter()
        .any(|it| it.step.time > answered + SETTLING && (it.step.time - first.end).abs() <= SETTLING.max(limit));
    if end - first.end < limit || is_renegotiated || session.two_way(first.tie?.record, first.end + SETTLING).is_none()
    {
        return None;
    }
    let (after, early) = (duration(first.end - answered), duration(end - first.end));
    let last_frames = || [first, last].into_iter().filter_map(|stream| bounds(case.model, stream).pop());
    let (severity, event, advice) = if last.end - first.end >= limit {
        let side = side_of(first).name();
        let event = format!(
            "The {side}'s audio from {} stopped {after} after the answer, and the call went on for {early}.",
            first.flow.src
        );
        (Severity::Error, event, "Check that sender's link, and any NAT or firewall that may have closed the port.")
    } else if survey.media_end - last.end >= limit {
        let event = format!(
            "All audio stopped {after} after the answer, first from {}, and the call went on for {early}.",
            first.flow.src
        );
        // A probe that keeps only the start of each stream leaves the same picture.
        (Severity::Warning, event, "Check the link between the two, and any media relay on it.")
    } else {
        let event = format!(
            "All media in the capture ends {early} before this call does, so the capture may have left out the rest."
        );
        return Some(
            stream_finding(first, Fault::CaptureGap, Severity::Note, event).about("media").with_frames(last_frames()),
        );
    };
    let finding = stream_finding(first, Fault::MediaStopped, severity, event).advise(advice);
    Some(
        Finding { time: first.end, ..finding }.with_frames(last_frames()).with_frames(first_bye.map(|bye| bye.frame())),
    )
}
