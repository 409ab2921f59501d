//! When and where records run, and the conditions of a rule that rest on that.

use super::{Meet, Rule};
use crate::base::time::{Span, Timestamp};
use crate::model::Model;
use crate::protocol::{Kind, ProtocolId, Role, Tone};
use crate::record::{NodeId, Outcome, Record, RecordId};

/// How long a record that was not seen to close is taken to go on after its last message.
pub const GRACE: Span = Span::from_secs(2);
/// After this, a request is no longer waited for.
const TIMEOUT: Span = Span::from_secs(32);

/// The little of a record that matching looks at again and again.
#[derive(Clone, Copy)]
pub struct Outline {
    pub start: Timestamp,
    /// The end of its lifetime.
    pub until: Timestamp,
    pub from: NodeId,
    pub to: NodeId,
    /// The first record of its leg.
    pub leg: RecordId,
    pub protocol: ProtocolId,
    pub kind: Kind,
    pub is_partial: bool,
}

impl Outline {
    pub fn of(record: &Record) -> Outline {
        let course = &record.course;
        let has_ended = record.closed_by.is_some();
        Outline {
            start: course.start,
            until: if has_ended { course.released.unwrap_or(course.end) } else { course.end + GRACE },
            from: record.from,
            to: record.to,
            leg: record.first_of_call,
            protocol: record.protocol,
            kind: course.kind,
            is_partial: course.outcome == Outcome::Partial,
        }
    }

    pub fn gap(&self, other: &Outline) -> Span {
        (other.start - self.start).abs()
    }

    pub fn overlaps(&self, other: &Outline) -> bool {
        self.start <= other.until && other.start <= self.until
    }

    pub fn meets(&self, right: &Outline, meet: Meet) -> bool {
        let share_a_node = [self.from, self.to].iter().any(|node| [right.from, right.to].contains(node));
        match meet {
            Meet::Anywhere => share_a_node,
            Meet::Onward => self.to == right.from,
            Meet::Never => !share_a_node,
        }
    }

    /// No record that starts later than this can be linked to it.
    pub fn reach(&self, rule: &Rule) -> Timestamp {
        const NEVER: Timestamp = Timestamp::from_nanos(i64::MAX);
        let by_window = rule.window.map_or(NEVER, |window| self.start + window);
        let by_waiting = if rule.waiting { self.until + TIMEOUT } else { NEVER };
        by_window.min(by_waiting).min(if rule.overlap { self.until } else { NEVER })
    }
}

/// Whether, at `time`, the receiver of the record held a request of it that it had not yet finally answered.
pub fn is_waiting(model: &Model, id: RecordId, time: Timestamp) -> bool {
    const LOOK_BACK: usize = 16;
    let record = model.record(id);
    let before = &record.messages[..record.messages.partition_point(|&id| model.message(id).time <= time)];
    let mut answered = Vec::new();
    before.iter().rev().take(LOOK_BACK).any(|&id| {
        let (message, summary) = (model.message(id), &model.message(id).summary);
        match summary.role {
            Role::Response if summary.tone != Tone::Progress => answered.push(summary.transaction),
            Role::Response => {}
            Role::Request => {
                // Requests such as ACK get no answer, so only those like the opening one count.
                let is_like_opening = summary.label == model.message(record.messages[0]).summary.label;
                let is_open = !answered.contains(&summary.transaction) && time - message.time <= TIMEOUT;
                return is_like_opening && is_open && model.ends(id).1 == record.to;
            }
        }
        false
    })
}
