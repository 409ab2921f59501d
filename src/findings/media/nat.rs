//! A private address in SDP that has left its network.

use std::net::IpAddr;

use super::{Description, Session, bounds, other, side_of, stream_finding};
use crate::base::endpoint::Address;
use crate::findings::{Fault, Finding, Severity};
use crate::media::{Stream, StreamId};

/// Most networks mend such an address, so it is a fault only where the media shows that none did.
/// `unanswered` is a stream that got no audio back.
pub fn check(session: &Session<'_>, unanswered: Option<StreamId>) -> Option<Finding> {
    let private = session.descriptions.iter().filter(|it| it.media.kind == "audio" && it.media.candidates.is_empty());
    private.filter_map(|description| judge(session, description, unanswered)).min_by_key(|finding| finding.severity)
}

fn judge(session: &Session<'_>, description: &Description<'_>, unanswered: Option<StreamId>) -> Option<Finding> {
    let (case, step) = (session.case, description.step);
    let wanted = description.endpoint().filter(|endpoint| is_private(endpoint.address))?;
    let flow = case.model.index.flow_of(step.message);
    if case.course.answered.is_none() || case.is_relayed(step) {
        return None;
    }
    let (sent_there, sent_from_there) = (
        session.streams.iter().find(|stream| stream.flow.dst == wanted),
        session.streams.iter().find(|stream| stream.flow.src.address == wanted.address),
    );
    let lone = unanswered.map(|id| &case.model.media[id]);
    let is_translated = !is_private(flow.src.address);
    let start = format!("{} is behind NAT, and asked for audio at its private address {wanted}", case.name(step.from));
    let (severity, event, stream) = match (sent_there, sent_from_there) {
        (Some(&lost), None) if is_translated && !is_private(lost.flow.src.address) => {
            let is_mended = |it: &&Stream| it.flow.dst.address == flow.src.address && it.end > lost.end;
            if session.streams.iter().any(is_mended) {
                return None;
            }
            let event = format!("{start}, and {} sends it there.", lost.flow.src.address);
            (Severity::Error, event, Some(lost))
        }
        (None, Some(&own)) if lone.is_some_and(|it| it.id == own.id) && !is_private(own.flow.dst.address) => {
            (Severity::Error, format!("{start}, which {} cannot reach from outside.", own.flow.dst.address), Some(own))
        }
        (None, None) if is_translated && lone.is_some_and(|it| it.flow.src.address == flow.src.address) => {
            (Severity::Error, format!("{start}."), lone)
        }
        (None, None) if is_translated && session.streams.is_empty() && !is_rewritten(session, description) => {
            let event = format!("{start}. The capture holds no media to show whether that did harm.");
            (Severity::Note, event, None)
        }
        _ => return None,
    };
    let mark = if severity == Severity::Note { "" } else { "A private address, behind NAT." };
    let advice =
        "Check the NAT handling: STUN or ICE on the client, or a relay that sends to where the audio comes from.";
    let evidence = stream.and_then(|stream| bounds(case.model, stream).first().copied());
    let finding = step.finding(Fault::NatSdp, severity, mark, event).advise(advice).with_frames(evidence);
    Some(Finding { stream: stream.map(|stream| stream.id), ..finding })
}

/// Audio that is sent to such an address flows in the capture, and is heard by nobody.
pub fn unheard(session: &Session<'_>, cause: &Finding) -> Option<Finding> {
    let model = session.case.model;
    let lost = &model.media[cause.stream.filter(|_| cause.severity == Severity::Error)?];
    let (speaker, listener) = (side_of(lost).name(), other(side_of(lost)).name());
    let event = format!("The {listener} cannot hear the {speaker}, whose audio goes to {}.", lost.flow.dst);
    let finding = stream_finding(lost, Fault::OneWayAudio, Severity::Error, event);
    is_private(lost.flow.dst.address)
        .then(|| finding.with_sequel(format!("the {listener} heard nothing")).with_frames(bounds(model, lost)))
}

/// Whether the next node put another address in its place.
fn is_rewritten(session: &Session<'_>, description: &Description<'_>) -> bool {
    session.descriptions.iter().any(|onward| {
        onward.step.from == description.step.to
            && onward.side == description.side
            && onward.media.address != description.media.address
    })
}

/// Those of RFC 1918, and those that carriers share out behind their own NAT.
fn is_private(address: Address) -> bool {
    match address.ip() {
        Some(IpAddr::V4(ip)) => ip.is_private() || ip.is_loopback() || matches!(ip.octets(), [100, 64..128, ..]),
        _ => false,
    }
}
