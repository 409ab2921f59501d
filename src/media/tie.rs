//! Finds the record whose session descriptions announce a stream.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Period;
use super::signalling::{Description, Signalling};
use crate::base::time::{Span, Timestamp};
use crate::index::Source;
use crate::record::{CallId, Outcome, RecordId};

/// Packets that were under way at the release still belong to the call.
const AFTER_RELEASE: Span = Span::from_secs(-2);
/// The first packets can overtake the description that announces them.
const BEFORE_DESCRIPTION: Span = Span::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tie {
    pub record: RecordId,
    pub call: CallId,
    /// Whose speech the stream carries.
    pub from: Side,
    /// Only one of its ends is announced.
    pub is_inferred: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Caller,
    Callee,
}

/// What one record says of a stream's two ends.
#[derive(Default)]
struct Evidence<'a> {
    src: Option<&'a Description>,
    dst: Option<&'a Description>,
    /// The last time before the stream's start at which it named either.
    announced: Option<Timestamp>,
}

impl Tie {
    pub fn find(source: Source, period: Period, signalling: &Signalling<'_>) -> Option<Tie> {
        let mut records: BTreeMap<RecordId, Evidence<'_>> = BTreeMap::new();
        for (endpoint, is_src) in [(source.flow.src, true), (source.flow.dst, false)] {
            for description in signalling.naming(endpoint, period.start) {
                // The answer that names the sender of early media may come long after it.
                let began = signalling.record(description.record).course.start;
                if description.is_udptl() != source.ssrc.is_none()
                    || began > period.end + BEFORE_DESCRIPTION
                    || signalling.is_over(description.record, period.start + AFTER_RELEASE)
                {
                    continue;
                }
                let evidence = records.entry(description.record).or_default();
                (if is_src { &mut evidence.src } else { &mut evidence.dst }).get_or_insert(description);
                if description.time <= period.start {
                    evidence.announced = evidence.announced.max(Some(description.time));
                }
            }
        }
        // A server may use one port for all its calls, so one end alone says nothing of a stream that was there first.
        records.retain(|&id, evidence| {
            let course = &signalling.record(id).course;
            !evidence.is_one_sided() || course.start <= period.start || course.outcome == Outcome::Partial
        });
        let nodes_at_ends = |id: RecordId| {
            let record = signalling.record(id);
            let addresses = [record.from, record.to].map(|node| signalling.conversations.nodes[node].address);
            [source.flow.src, source.flow.dst].iter().filter(|end| addresses.contains(&end.address)).count()
        };
        let (&best, evidence) = records.iter().max_by_key(|&(&id, evidence)| {
            let is_running = !signalling.is_over(id, period.start);
            // Behind NAT, the address that the signalling came from is the best hint at the other end.
            let hint = if evidence.is_one_sided() { nodes_at_ends(id) } else { 0 };
            (is_running, evidence.announced.is_some(), evidence.strength(), hint, evidence.announced, Reverse(id))
        })?;
        // A proxy passes the same description on, so several records of the call can fit.
        let (call, strength) = (signalling.call_of(best), evidence.strength());
        let alike =
            records.iter().filter(|(id, other)| signalling.call_of(**id) == call && other.strength() >= strength);
        let (&record, evidence) =
            alike.max_by_key(|&(&id, other)| (other.strength(), nodes_at_ends(id), Reverse(id)))?;
        let from_opener = evidence.dst.map(|dst| !dst.by_opener).or(evidence.src.map(|src| src.by_opener))?;
        let from = if from_opener { Side::Caller } else { Side::Callee };
        Some(Tie { record, call, from, is_inferred: evidence.is_one_sided() })
    }

    /// Rises along the way that the media takes. Records are in the order in which the call reached them.
    pub(super) fn hop_order(self) -> i64 {
        self.record.index() as i64 * if self.from == Side::Caller { 1 } else { -1 }
    }
}

impl Evidence<'_> {
    fn is_one_sided(&self) -> bool {
        self.src.is_none() || self.dst.is_none()
    }

    /// An offer with its answer tells most, since it also shows who is on which side.
    fn strength(&self) -> u8 {
        self.src.zip(self.dst).map_or(0, |(src, dst)| 1 + u8::from(src.by_opener != dst.by_opener))
    }
}

impl Side {
    pub fn name(self) -> &'static str {
        match self {
            Side::Caller => "caller",
            Side::Callee => "callee",
        }
    }
}
