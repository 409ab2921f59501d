//! Notes on the capture itself. None of them blames a call.

use super::case::Case;
use super::{Fault, Finding, Severity};
use crate::base::time::Span;
use crate::base::units::{count, duration};
use crate::capture::FrameId;
use crate::index::Fate;
use crate::model::Model;
use crate::packet::Skip;
use crate::protocol::Kind;
use crate::record::Outcome;

/// A note on the whole capture links to so many of its frames.
const EXAMPLES: usize = 5;

pub fn of_call(case: &Case<'_>) -> Vec<Finding> {
    let (mut notes, course) = (Vec::new(), case.course);
    let (Some(first), Some(last)) = (case.own_steps().next(), case.own_steps().next_back()) else { return notes };
    let cut: Vec<_> = case.own_steps().filter(|step| step.message.cut).collect();
    if let Some(step) = cut.first() {
        let others =
            if cut.len() > 1 { format!(" and of {}", count(cut.len() - 1, "further message")) } else { String::new() };
        let event = format!("The capture holds only the start of the {}{others}.", step.title());
        let note = step.finding(Fault::CutShort, Severity::Note, "", event);
        notes.push(
            note.advise("Capture whole packets, with all their fragments.")
                .with_frames(cut.iter().map(|it| it.frame())),
        );
    }
    if course.kind != Kind::Call {
        return notes;
    }
    let is_incomplete = matches!(course.outcome, Outcome::Partial | Outcome::Unfinished);
    if let Some((step, ends)) = case.own_steps().find_map(|step| Some((step, case.encryption_beside(step)?)))
        && is_incomplete
    {
        notes.push(step.finding(
            Fault::Encrypted,
            Severity::Note,
            "",
            format!("The rest of the call may be within the {ends}."),
        ));
    }
    if course.outcome == Outcome::Partial {
        let event = format!("The opening of the call is not in the capture, which first shows its {}.", first.title());
        notes.push(first.finding(Fault::CaptureGap, Severity::Note, "", event));
    } else if let Some(answered) = course.answered.filter(|_| course.released.is_none())
        && case.model.records_of(case.call).all(|record| {
            record.course.kind != Kind::Call || record.course.outcome != Outcome::Answered || record.closed_by.is_none()
        })
    {
        let event = match case.survey.end - answered {
            Span::ZERO => "The capture ends with the answer.".to_owned(),
            left => format!("The capture ends {} after the answer, with no release.", duration(left)),
        };
        notes.push(last.finding(Fault::CutShort, Severity::Note, "", event));
    }
    notes
}

pub fn of_files(model: &Model) -> Vec<Finding> {
    let index = &model.index;
    let note = |fault, event: String, reasons: &[Skip]| {
        let is_example = |(_, fate): &(usize, &Fate)| matches!(fate, Fate::Skipped(reason) if reasons.contains(reason));
        let frames = index.fates.iter().enumerate().filter(is_example).map(|(at, _)| FrameId::at(at));
        let mut note = Finding::new(fault, Severity::Note, event).with_frames(frames.take(EXAMPLES));
        note.time = note.frames.first().map(|frame| index.frames[frame.index()].time).unwrap_or_default();
        note
    };
    let mut notes = Vec::new();
    for &(reason, frames) in model.skipped() {
        let (fault, what) = match reason {
            Skip::Tls | Skip::Esp => {
                let busiest = index.encrypted.iter().filter(|(ends, _)| ends.kind == reason).max_by_key(|(_, it)| **it);
                let most = busiest.map(|(ends, _)| format!(", most of all {ends}")).unwrap_or_default();
                (Fault::Encrypted, format!("encrypted{most}. Any signalling within is hidden."))
            }
            Skip::Cut => (Fault::CutShort, "cut before their payload. Capture whole packets.".to_owned()),
            Skip::Incomplete => (
                Fault::CaptureGap,
                "fragments of packets whose start is missing. Check the capture's filter.".to_owned(),
            ),
            _ => continue,
        };
        let verb = if frames == 1 { "is" } else { "are" };
        notes.push(note(fault, format!("{} {verb} {what}", count(frames, "frame")), &[reason]));
    }
    let last_frame = index.frames.len().checked_sub(1).map(FrameId::at);
    for warning in &index.warnings {
        let is_cut = warning.contains("is cut off");
        let fault = if is_cut { Fault::CutShort } else { Fault::CaptureGap };
        notes.push(Finding::new(fault, Severity::Note, warning).with_frames(last_frame.filter(|_| is_cut)));
    }
    notes
}
