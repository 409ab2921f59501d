//! What the captures hold as a whole.

use std::collections::BTreeMap;

use super::Model;
use crate::base::units::{count, grouped};
use crate::index::Fate;
use crate::packet::Skip;
use crate::record::{CallId, Outcome};

impl Model {
    /// Neither a call nor a stream.
    pub fn is_empty(&self) -> bool {
        self.calls.is_empty() && self.media.streams.is_empty()
    }

    /// The one to show first: the earliest of the weightiest kind, and one that was seen to open if there is any.
    pub fn first_call(&self) -> Option<CallId> {
        (0..self.calls.len())
            .map(CallId::at)
            .min_by_key(|&id| (self.call(id).course.kind, self.call(id).course.outcome == Outcome::Partial))
    }

    /// Duplicates do not count.
    pub fn message_count(&self) -> usize {
        self.message_count
    }

    /// The number of frames that were passed over for each reason, the commonest first.
    pub fn skipped(&self) -> &[(Skip, usize)] {
        self.skipped.get_or_init(|| self.count_skipped())
    }

    fn count_skipped(&self) -> Vec<(Skip, usize)> {
        let mut counts = BTreeMap::new();
        for fate in self.index.fates.iter() {
            if let Fate::Skipped(reason) = fate {
                *counts.entry(*reason).or_default() += 1;
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, frames)| std::cmp::Reverse(frames));
        counts
    }

    /// One line for each encrypted conversation, the busiest first.
    pub fn encrypted(&self) -> Vec<String> {
        let mut all: Vec<_> = self.index.encrypted.iter().collect();
        all.sort_by_key(|&(_, frames)| std::cmp::Reverse(frames));
        all.into_iter().map(|(ends, &frames)| format!("{ends}, {}", count(frames, "packet"))).collect()
    }

    /// Says what a capture with no call holds instead.
    pub fn why_no_calls(&self) -> Option<String> {
        if !self.calls.is_empty() {
            return None;
        } else if self.index.frames.len() == 0 {
            return Some("The capture holds no frames.".to_owned());
        }
        let mut reasons: Vec<_> =
            self.skipped().iter().map(|(reason, frames)| format!("{} {}", grouped(*frames), reason.name())).collect();
        if !self.media.streams.is_empty() {
            reasons.insert(0, count(self.media.streams.len(), "media stream"));
        }
        let mut text = format!("No readable signalling in {}", count(self.index.frames.len(), "frame"));
        text += &if reasons.is_empty() { ".".to_owned() } else { format!(": {}.", reasons.join(", ")) };
        text.extend(self.guess_at_undecoded().map(|guess| format!(" {guess}")));
        if let Some(busiest) = self.encrypted().first() {
            text += &format!(" Encrypted: {busiest}.");
        }
        Some(text)
    }
}
