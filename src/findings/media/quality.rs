//! Audio that arrived, but badly or in the wrong codec.

use super::{Session, bounds, other, stream_finding};
use crate::base::time::Timestamp;
use crate::capture::FrameId;
use crate::findings::case::quote;
use crate::findings::causes::codecs;
use crate::findings::{Fault, Finding, Severity, Thresholds};
use crate::media::{Category, MediaKind, Side, Stream, Timeline};
use crate::model::Model;

/// Nobody stays on a call that loses more than this share, while tools do thin captures out so.
const THINNED_SHARE: f64 = 0.9;
/// With this share early and as many late, the fault may well lie in the time stamps of the capture.
const BUNCHED_SHARE: f64 = 0.3;
/// A few packets say nothing of quality, and may be probes that open a NAT.
const FEWEST_PACKETS: u64 = 25;

/// The first hop on which one side's audio is poor.
pub fn of_side(session: &Session<'_>, side: Side) -> Option<Finding> {
    let (model, thresholds) = (session.case.model, session.case.thresholds);
    let whose = format!("The audio from {} to {}", side.name(), other(side).name());
    let judged =
        || session.audio_from(side).filter_map(|stream| Some((stream, judge(model, stream, thresholds, &whose)?)));
    let (stream, mut finding) =
        judged().find(|(_, finding)| finding.fault == Fault::PoorAudio).or_else(|| judged().next())?;
    let earlier = session.audio_from(side).take_while(|earlier| earlier.id != stream.id);
    let feeds = |it: &&Stream| it.flow.src != stream.flow.src && it.start < stream.end && it.end > stream.start;
    if let Some(good) = earlier.filter(feeds).last().filter(|_| finding.fault == Fault::PoorAudio) {
        finding.event += &format!(" It was still good on the hop before, to {}.", good.flow.dst);
    }
    Some(finding)
}

pub fn of_loose_streams(model: &Model, thresholds: &Thresholds) -> Vec<Finding> {
    let loose =
        model.media.streams.iter().filter(|stream| stream.call().is_none() && stream.kind() == MediaKind::Audio);
    loose.filter_map(|stream| judge(model, stream, thresholds, &format!("Stream {}", stream.id))).collect()
}

fn judge(model: &Model, stream: &Stream, thresholds: &Thresholds, whose: &str) -> Option<Finding> {
    let (figures, hop) = (&stream.figures, format!("from {} to {}", stream.flow.src, stream.flow.dst));
    let percent = |packets: u64| 100.0 * packets as f64 / figures.expected.max(1) as f64;
    let note = |event| {
        Some(stream_finding(stream, Fault::CaptureGap, Severity::Note, event).with_frames(bounds(model, stream)))
    };
    if figures.expected < FEWEST_PACKETS {
        return None;
    } else if percent(figures.not_arrived) > 100.0 * THINNED_SHARE {
        let missing = percent(figures.not_arrived).floor();
        return note(format!(
            "The capture lacks {missing:.0} % of the packets {hop}. It looks thinned out, so quality is not judged."
        ));
    }
    let scores =
        figures.scores.filter(|scores| scores.mos.min(scores.worst.mos) < thresholds.poor_mos && figures.lost() > 0)?;
    let categories = [
        (
            figures.early,
            "came too early for the buffer",
            "Check the sender's clock, and for queues that empty in bursts.",
        ),
        (
            figures.late,
            "came too late for the buffer",
            "Check for queues and missing priority before the capture point.",
        ),
        (figures.not_arrived, "never arrived", "Check for congestion and link errors before the capture point."),
    ];
    let (packets, category, advice) = categories.into_iter().max_by_key(|category| category.0)?;
    if let Some(reported) = stream.reported_lost().filter(|&lost| i64::from(lost) * 10 < figures.not_arrived as i64)
        && packets == figures.not_arrived
        && is_reported_after_losses(model, stream)
    {
        return note(format!(
            "The capture lacks {packets} packets {hop}, but their receiver reports {} lost.",
            reported.max(0)
        ));
    }
    if percent(figures.early.min(figures.late)) > 100.0 * BUNCHED_SHARE {
        let event = format!(
            "{whose} comes in bunches: {:.0} % of the packets {hop} are early or late.",
            percent(figures.early + figures.late)
        );
        let advice = "Check first whether the capturing device stamps packets in batches, and then for queues.";
        let finding = stream_finding(stream, Fault::PoorAudio, Severity::Warning, event);
        return Some(finding.advise(advice).with_frames(first_loss(model, stream, stream.start)));
    }
    let (severity, verdict) = match scores.mos < thresholds.poor_mos {
        true => (Severity::Error, format!("is poor, with MOS {:.1}", scores.mos)),
        false => {
            let [since, until] =
                [scores.worst.start, scores.worst.end].map(|time| (time - stream.start).seconds().round() as u64);
            (Severity::Warning, format!("falls to MOS {:.1} between {since} s and {until} s", scores.worst.mos))
        }
    };
    let event = format!("{whose} {verdict}: {:.1} % of the packets {hop} {category}.", percent(packets));
    let finding = stream_finding(stream, Fault::PoorAudio, severity, event).advise(advice);
    Some(finding.with_frames(first_loss(model, stream, scores.worst.start)))
}

/// Whether most of the missing packets were due before the receiver's last report.
fn is_reported_after_losses(model: &Model, stream: &Stream) -> bool {
    let Some(report) = stream.reports.last() else { return false };
    let (time, gaps) = (
        model.index.frames[report.frame.index()].time,
        Timeline::of(stream, &model.index).analyse(model.media.buffer).gaps,
    );
    let covered: u64 = gaps.iter().filter(|gap| gap.start < time).map(|gap| u64::from(gap.count)).sum();
    covered * 2 > stream.figures.not_arrived
}

/// The first packet from `since` on that missed the buffer or follows a gap.
fn first_loss(model: &Model, stream: &Stream, since: Timestamp) -> Option<FrameId> {
    let analysis = Timeline::of(stream, &model.index).analyse(model.media.buffer);
    let gap = analysis.gaps.iter().map(|gap| gap.start).find(|&start| start >= since);
    let mut packets = analysis.packets.iter().filter(|packet| packet.arrival >= since);
    let found =
        packets.find(|packet| packet.category != Category::OnTime || gap.is_some_and(|gap| packet.arrival >= gap));
    found.or(analysis.packets.first()).map(|packet| packet.frame)
}

/// A main payload type that none of the receiver's descriptions lists.
pub fn unnegotiated(session: &Session<'_>, side: Side) -> Option<Finding> {
    let case = session.case;
    session.audio_from(side).filter(|stream| stream.figures.received >= FEWEST_PACKETS).find_map(|stream| {
        let (record, payload_type) = (stream.tie?.record, stream.profile.main().payload_type);
        let mut wishes = session.descriptions.iter().filter(|it| it.endpoint() == Some(stream.flow.dst));
        let wish = wishes.clone().rfind(|it| it.step.time <= stream.start).or_else(|| wishes.clone().next())?;
        // An offer that the capture missed may have brought the codec in.
        let is_whole = case.model.record(record).course.answered.is_some()
            && session.descriptions.len() < super::MOST_ITEMS
            && !case.own_steps().any(|step| step.message.cut);
        let is_noise = stream.codec().is_some_and(|name| ["CN", "telephone-event"].contains(&name));
        if !is_whole
            || is_noise
            || wishes.any(|it| it.media.formats.iter().any(|format| format.payload_type == Some(payload_type)))
        {
            return None;
        }
        let named = stream.codec().map(|name| format!(" ({})", quote(name))).unwrap_or_default();
        let event = format!(
            "{} sends payload type {payload_type}{named} to {}, whose SDP for {} does not list it.",
            stream.flow.src,
            stream.flow.dst,
            codecs(&wish.media)
        );
        let finding = stream_finding(stream, Fault::UnnegotiatedCodec, Severity::Error, event);
        let finding = Finding {
            mark: format!("Payload type {payload_type} is sent, and not listed here."),
            marked: vec![wish.step.id],
            ..finding
        };
        let evidence = bounds(case.model, stream).into_iter().take(1).chain([wish.step.frame()]);
        Some(
            finding
                .advise("The receiver may drop it: check the sender, and any node that rewrites SDP.")
                .with_frames(evidence),
        )
    })
}
