//! Leads frames through the decoder into the index, and can publish what it has at any point.

use super::Index;
use super::ingest::Ingest;
use super::prepared::{FrameKind, Prepared};
use crate::base::time::Timestamp;
use crate::capture::{Batch, Stores};
use crate::packet::{Arrival, Decoder};

/// How often, in frames, to look for pieces that have waited too long.
const SWEEP_EVERY: usize = 16_384;

pub struct Indexer {
    decoder: Decoder,
    ingest: Ingest,
}

impl Indexer {
    pub fn new(stores: Stores) -> Indexer {
        Indexer { decoder: Decoder::default(), ingest: Ingest::new(stores) }
    }

    /// `prepared` is of this batch.
    pub fn add(&mut self, batch: &Batch, prepared: Prepared) {
        self.ingest.index.interfaces.extend_from_slice(&batch.interfaces);
        self.ingest.index.warnings.extend_from_slice(&batch.warnings);
        let symbols = self.ingest.strings.intern_all(&prepared.strings);
        self.ingest.expect(prepared.sip.iter().map(|(carriage, ..)| carriage));
        let (mut rtp, mut sip) = (prepared.rtp.iter(), prepared.sip.iter());
        for ((frame, link), kind) in batch.frames().zip(&prepared.kinds) {
            let (id, ingest) = (self.ingest.add_frame(&frame), &mut self.ingest);
            let is_taken = match kind {
                FrameKind::Rtp => rtp.next().is_some_and(|rtp| ingest.sources.add_if_known(id, rtp, &mut ingest.index)),
                FrameKind::Sip => sip
                    .next()
                    .map(|sip| ingest.add_sip(Arrival { frame: id, time: frame.time }, sip, &symbols))
                    .is_some(),
                FrameKind::Other => false,
            };
            if !is_taken {
                self.decoder.feed(id, &frame, link, ingest);
            }
            if id.index() % SWEEP_EVERY == SWEEP_EVERY - 1 {
                self.pass_time(frame.time);
            }
        }
    }

    /// As far as it goes. The latest messages may lack their summaries, and there are no strings.
    pub fn index(&self) -> &Index {
        &self.ingest.index
    }

    pub fn note_dropped(&mut self, frames: u64) {
        self.ingest.index.frames_dropped = frames;
    }

    pub fn pass_time(&mut self, now: Timestamp) {
        self.decoder.pass_time(now, &mut self.ingest);
    }

    pub fn snapshot(&mut self) -> Index {
        self.ingest.snapshot()
    }

    pub fn finish(mut self) -> Index {
        self.decoder.finish(&mut self.ingest);
        self.ingest.into_index()
    }
}
