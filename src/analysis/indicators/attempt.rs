//! One call, registration or other conversation, as the indicators judge it.

use std::io;

use crate::base::time::{Span, Timestamp};
use crate::index::{Message, MessageId};
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::protocol::{Kind, Role, Tone};
use crate::record::{CallId, ClosedBy, Course, Outcome, Record};

pub struct Attempt {
    pub call: CallId,
    pub course: Course,
    /// From the first request until the caller was told that it rings.
    pub ringing: Option<Span>,
    /// The network brought the call to the called party, whatever that party did with it.
    pub is_delivered: bool,
    /// It was answered, and then ended by a fault.
    pub is_dropped: bool,
    /// Until it rang or had its final answer. With neither, until the capture ends.
    wait: Span,
}

impl Attempt {
    /// `once` has each of the call's messages once.
    pub fn of(model: &Model, call: CallId, once: &[MessageId]) -> io::Result<Option<Attempt>> {
        let (course, leg) = (model.call(call).course, model.record(model.call(call).first_leg));
        if course.outcome == Outcome::Partial {
            return Ok(None);
        }
        let rang = ringing(model, call, leg).filter(|_| course.kind == Kind::Call);
        let capture_end = model.index.period.map_or(course.end, |(_, end)| end);
        let is_delivered = match (course.outcome, course.status()) {
            (Outcome::Answered | Outcome::Cancelled, _) => true,
            (Outcome::Unfinished, _) => rang.is_some(),
            // Busy, away or declined; or a timer ran out while it rang.
            (Outcome::Failed, Some(status)) if leg.protocol.name() == "sip" => {
                matches!(status, 480 | 486 | 600 | 603) || (matches!(status, 408 | 487) && rang.is_some())
            }
            // Q.850: cleared, busy, not responding, no answer, rejected.
            (Outcome::Failed, Some(cause)) => matches!(cause, 16..=19 | 21) || (cause == 31 && rang.is_some()),
            _ => false,
        };
        Ok(Some(Attempt {
            call,
            course,
            ringing: rang.map(|time| time - leg.course.start),
            is_delivered,
            is_dropped: course.outcome == Outcome::Answered && is_dropped(model, call, once)?,
            wait: rang.or(course.verdict.map(|verdict| verdict.time)).unwrap_or(capture_end) - leg.course.start,
        }))
    }

    pub fn is_judged(&self) -> bool {
        matches!(self.course.kind, Kind::Call | Kind::Registration | Kind::Message)
    }

    pub fn is_inadequate(&self, limit: Span) -> bool {
        self.is_judged() && (self.course.outcome == Outcome::Failed || self.wait > limit)
    }
}

/// The first 180 that reached the caller, or with none the first 183. In ISUP, the first sign of progress.
fn ringing(model: &Model, call: CallId, first: &Record) -> Option<Timestamp> {
    let legs = model.records_of(call).filter(|leg| (leg.from, leg.protocol) == (first.from, first.protocol));
    let messages = legs.flat_map(|leg| &leg.messages).map(|&id| model.message(id));
    let decided = model.call(call).course.verdict.map(|verdict| verdict.time);
    let rank = |message: &Message| match message.summary.sip() {
        Some(facts) => [180, 183].iter().position(|&code| (facts.method, facts.status) == (Method::Invite, Some(code))),
        None => (message.summary.tone == Tone::Progress).then_some(0),
    };
    let early = messages.filter(|message| decided.is_none_or(|decided| message.time <= decided));
    early.filter_map(|message| Some((rank(message)?, message.time))).min().map(|(_, time)| time)
}

/// The release that ended the call gives the cause of a fault, or a re-INVITE found the dialog gone.
fn is_dropped(model: &Model, call: CallId, once: &[MessageId]) -> io::Result<bool> {
    let first = model.record(model.call(call).first_leg);
    if first.closed_by == Some(ClosedBy::ReinviteFailure) {
        return Ok(true);
    }
    let (answered, released) = (model.call(call).course.answered, model.call(call).course.released);
    let is_release = |message: &&Message| match message.summary.sip() {
        Some(facts) => (facts.method, facts.status) == (Method::Bye, None),
        None => message.summary.role == Role::Request && model.text(message.summary.label).starts_with("REL"),
    };
    // An earlier release is that of a fork, or of a leg that was transferred away.
    let ends_call = |message: &&Message| Some(message.time) >= answered && Some(message.time) <= released;
    let Some(release) = once.iter().map(|&id| model.message(id)).filter(ends_call).rfind(is_release) else {
        return Ok(false);
    };
    if release.summary.sip().is_none() {
        return Ok(release.summary.tone == Tone::Error);
    }
    let (mut is_fault, bytes) = (false, model.index.stores.read(release.location)?);
    release
        .protocol
        .read_field("sip.header.reason", &bytes, &mut |reason| is_fault |= reason.split(',').any(tells_of_fault));
    Ok(is_fault)
}

/// `Q.850;cause=41`, `SIP;cause=503`, or `RELEASE_CAUSE;cause=2` as 3GPP handsets write it.
fn tells_of_fault(reason: &str) -> bool {
    let mut parts = reason.split(';').map(|part| part.trim().to_ascii_lowercase());
    let protocol = parts.next().unwrap_or_default();
    let cause =
        parts.find_map(|part| part.strip_prefix("cause")?.trim_start().strip_prefix('=')?.trim().parse::<u32>().ok());
    match (&*protocol, cause) {
        ("q.850", Some(cause)) => !matches!(cause, 0 | 16 | 31),
        ("sip", Some(cause)) => cause >= 400 && !matches!(cause, 486 | 487 | 600 | 603),
        ("release_cause", Some(cause)) => cause > 1,
        _ => false,
    }
}
