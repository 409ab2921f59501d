//! Finds the things of one model in a later one of the same input.

use super::Model;
use crate::capture::FrameId;
use crate::index::MessageId;
use crate::media::StreamId;
use crate::record::{CallId, RecordId};

/// Frames and messages keep their ids until live input lets go of its oldest. Each method gives `None` for what has gone.
#[derive(Clone, Copy)]
pub struct Renumbering<'a> {
    pub old: &'a Model,
    pub new: &'a Model,
}

impl Renumbering<'_> {
    pub fn frames_dropped(self) -> u64 {
        self.new.index.frames_dropped.saturating_sub(self.old.index.frames_dropped)
    }

    pub fn frame(self, id: FrameId) -> Option<FrameId> {
        FrameId::from_number(id.number().checked_sub(self.frames_dropped())?, self.new.index.frames.len())
    }

    pub fn message(self, id: MessageId) -> Option<MessageId> {
        if self.frames_dropped() == 0 {
            return Some(id);
        }
        let mut beside = self.new.messages_in(self.frame(self.old.last_frame_of(id))?);
        beside.find(|&other| self.new.message(other).content == self.old.message(id).content)
    }

    pub fn record(self, id: RecordId) -> Option<RecordId> {
        let message = self.old.record(id).messages.iter().find_map(|&message| self.message(message))?;
        Some(self.new.placement(message).record)
    }

    /// The call that holds its first record.
    pub fn call(self, id: CallId) -> Option<CallId> {
        let record = self.old.call(id).records.iter().find_map(|&record| self.record(record))?;
        Some(self.new.call_of_record(record))
    }

    pub fn stream(self, id: StreamId) -> Option<StreamId> {
        let old = &self.old.media[id];
        let alike = self.new.media.streams.iter().filter(|new| (new.flow, new.ssrc) == (old.flow, old.ssrc));
        alike.filter(|new| new.start <= old.end && old.start <= new.end).map(|new| new.id).next()
    }
}
