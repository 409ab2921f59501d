//! Feeds frames to the decoder, a batch at a time, and can publish what it has at any point.

use super::Index;
use super::ingest::Ingest;
use crate::capture::{Frames, Input, OpenError};
use crate::packet::Decoder;

/// Small enough that progress moves and a cancel is noticed at once.
const BATCH: usize = 2048;

pub struct Loader {
    frames: Frames,
    decoder: Decoder,
    ingest: Ingest,
}

impl Loader {
    pub fn open(inputs: &[Input]) -> Result<Loader, OpenError> {
        let frames = Frames::open(inputs)?;
        Ok(Loader { ingest: Ingest::new(frames.stores.clone()), decoder: Decoder::default(), frames })
    }

    /// Reads one batch. Returns whether there may be more.
    pub fn advance(&mut self) -> bool {
        for _ in 0..BATCH {
            let Some((frame, interface)) = self.frames.next() else { return false };
            let id = self.ingest.add_frame(&frame);
            self.decoder.feed(id, &frame, interface.link, &mut self.ingest);
        }
        true
    }

    pub fn progress(&self) -> Option<f32> {
        self.frames.progress()
    }

    pub fn snapshot(&mut self) -> Index {
        Index { interfaces: self.frames.interfaces.clone(), ..self.ingest.snapshot() }
    }

    pub fn finish(mut self) -> Index {
        self.decoder.finish(&mut self.ingest);
        let mut index = self.ingest.into_index();
        index.interfaces = self.frames.interfaces;
        index.warnings.splice(0..0, self.frames.warnings);
        index
    }
}
