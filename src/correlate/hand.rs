//! Records that the user joined or parted, named so that the names outlast the session.

use crate::capture::FrameId;
use crate::model::Model;
use crate::record::RecordId;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ByHand {
    pub joined: Vec<[Anchor; 2]>,
    /// No chain of links may lead from one of these to the other.
    pub parted: Vec<[Anchor; 2]>,
}

/// A record, by where its first message stands in the capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Anchor {
    pub frame: FrameId,
    /// The message's place among those of the frame.
    pub place: usize,
}

impl ByHand {
    /// The later word on two records holds.
    pub fn set(&mut self, mut pair: [Anchor; 2], are_one: bool) {
        pair.sort();
        self.forget(pair);
        if are_one { &mut self.joined } else { &mut self.parted }.push(pair);
    }

    pub fn forget(&mut self, pair: [Anchor; 2]) {
        self.joined.retain(|known| *known != pair);
        self.parted.retain(|known| *known != pair);
    }

    /// For when the first frames of the capture have been let go.
    pub fn drop_frames(&mut self, dropped: u64) {
        let moved = |anchor: Anchor| {
            Some(Anchor { frame: FrameId::at(anchor.frame.index().checked_sub(dropped.try_into().ok()?)?), ..anchor })
        };
        for pairs in [&mut self.joined, &mut self.parted] {
            *pairs = pairs.iter().filter_map(|&[a, b]| Some([moved(a)?, moved(b)?])).collect();
        }
    }

    pub(super) fn joined_records(&self, model: &Model) -> Vec<[RecordId; 2]> {
        self.joined.iter().filter_map(|&pair| Anchor::records(pair, model)).collect()
    }

    pub(super) fn parted_records(&self, model: &Model) -> Vec<[RecordId; 2]> {
        self.parted.iter().filter_map(|&pair| Anchor::records(pair, model)).collect()
    }
}

impl Anchor {
    pub fn of(model: &Model, record: RecordId) -> Option<Anchor> {
        let first = *model.record(record).messages.first()?;
        let frame = model.last_frame_of(first);
        Some(Anchor { frame, place: model.messages_in(frame).position(|message| message == first)? })
    }

    pub fn records(pair: [Anchor; 2], model: &Model) -> Option<[RecordId; 2]> {
        let [a, b] = pair.map(|it| model.messages_in(it.frame).nth(it.place).map(|id| model.placement(id).record));
        Some([a?, b?])
    }
}
