//! What the streams of a call show, held against what its SDP promised.

mod flow;
mod nat;
mod quality;

pub use quality::of_loose_streams;

use super::case::Case;
use super::step::Step;
use super::{Fault, Finding, Severity};
use crate::base::endpoint::Endpoint;
use crate::base::time::Timestamp;
use crate::capture::FrameId;
use crate::media::{MediaKind, Side, Stream};
use crate::model::Model;
use crate::protocol::{Kind, sdp};
use crate::record::RecordId;

/// A call with more streams or descriptions than this is judged by its first ones, which keeps it linear.
const MOST_ITEMS: usize = 256;

struct Session<'a> {
    case: &'a Case<'a>,
    /// The caller's and then the callee's, each in the order in which the media passes the hops.
    streams: Vec<&'a Stream>,
    /// In time order.
    descriptions: Vec<Description<'a>>,
}

/// One `m=` section of a SIP message.
struct Description<'a> {
    step: &'a Step<'a>,
    /// The side of its hop that sent it.
    side: Side,
    media: sdp::Media,
}

pub fn check(case: &Case<'_>) -> Vec<Finding> {
    if case.course.kind != Kind::Call {
        return Vec::new();
    }
    let describe = |step| {
        let side = if case.record_of(step).from == step.from { Side::Caller } else { Side::Callee };
        step.media().into_iter().map(move |media| Description { step, side, media })
    };
    let is_refused = |step: &Step<'_>| case.transaction_of(step).final_response().is_some_and(Step::is_error);
    let steps = case.own_steps().filter(|step| {
        step.sip().is_some() && !(step.is_request() && is_refused(step) && case.course.answered.is_some())
    });
    let session = Session {
        case,
        streams: case.model.media.streams_of(case.call).take(MOST_ITEMS).collect(),
        descriptions: steps.flat_map(describe).take(MOST_ITEMS).collect(),
    };
    let one_way = flow::one_way(&session);
    let mut findings = Vec::from_iter(nat::check(&session, one_way.as_ref().and_then(|finding| finding.stream)));
    findings.extend(one_way.or_else(|| nat::unheard(&session, findings.first()?)));
    findings.extend(flow::no_media(&session));
    findings.extend(flow::stopped(&session));
    for side in [Side::Caller, Side::Callee] {
        findings.extend(quality::unnegotiated(&session, side));
        findings.extend(quality::of_side(&session, side));
    }
    findings
}

impl<'a> Session<'a> {
    fn audio_from(&self, side: Side) -> impl DoubleEndedIterator<Item = &'a Stream> + Clone {
        self.streams.iter().copied().filter(move |stream| side_of(stream) == side && stream.kind() == MediaKind::Audio)
    }

    /// What one side of a hop had last said about audio.
    fn audio_in_force(&self, record: RecordId, side: Side, time: Timestamp) -> Option<&Description<'a>> {
        let of_side = self.descriptions.iter().filter(|it| it.step.record == record && it.side == side);
        of_side.rev().find(|it| it.step.time <= time && it.media.kind == "audio")
    }

    /// The descriptions of a hop's two sides, if both then asked for audio in both directions.
    fn two_way(&self, record: RecordId, time: Timestamp) -> Option<[&Description<'a>; 2]> {
        let open =
            |side| self.audio_in_force(record, side, time).filter(|it| !it.media.is_held() && it.endpoint().is_some());
        Some([open(Side::Caller)?, open(Side::Callee)?])
    }
}

impl Description<'_> {
    fn endpoint(&self) -> Option<Endpoint> {
        self.media.endpoint().map(Endpoint::from)
    }
}

fn side_of(stream: &Stream) -> Side {
    stream.tie.map_or(Side::Caller, |tie| tie.from)
}

fn other(side: Side) -> Side {
    if side == Side::Caller { Side::Callee } else { Side::Caller }
}

/// The first frame of a stream, and the last.
fn bounds(model: &Model, stream: &Stream) -> Vec<FrameId> {
    let frames = || stream.frames(&model.index).filter(|frame| model.index.frames[frame.index()].time <= stream.end);
    frames().next().into_iter().chain(frames().max_by_key(|frame| model.index.frames[frame.index()].time)).collect()
}

fn stream_finding(stream: &Stream, fault: Fault, severity: Severity, event: String) -> Finding {
    let finding = Finding::new(fault, severity, event).about(side_of(stream).name());
    Finding { stream: Some(stream.id), time: stream.start, ..finding }
}
