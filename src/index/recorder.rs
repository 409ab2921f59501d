//! Indexes input that may never end, and keeps its newest frames within a bound.

use std::io;

use super::Index;
use super::indexer::Indexer;
use super::prepared::Prepared;
use crate::base::time::{Span, Timestamp};
use crate::capture::{Batch, FrameRow, ReadAhead, Stores};

/// What a pcap file spends on each frame beside its bytes.
const FRAME_OVERHEAD: u64 = 16;
const BATCH_BYTES: usize = 1 << 20;

/// Holds a copy of every frame that it keeps, since a pipe cannot be read again and a rotation overwrites its files.
pub struct Recorder {
    indexer: Indexer,
    kept_bytes: u64,
    latest: Timestamp,
}

impl Default for Recorder {
    fn default() -> Recorder {
        Recorder { indexer: Indexer::new(Stores::default()), kept_bytes: 0, latest: Timestamp::default() }
    }
}

impl Recorder {
    pub fn index(&self) -> &Index {
        self.indexer.index()
    }

    /// Fails if the temporary folder is full, and is then as it was.
    pub fn add(&mut self, mut batch: Batch) -> io::Result<()> {
        batch.keep_in(&self.index().stores.scratch())?;
        for (frame, _) in batch.frames() {
            (self.kept_bytes, self.latest) = (self.kept_bytes + size(&frame.row()), frame.time);
        }
        self.indexer.add(&batch, Prepared::of(&batch));
        Ok(())
    }

    /// Gives up on missing pieces as if the capture had run on for `silence` after its latest frame.
    pub fn pass_time(&mut self, silence: Span) {
        self.indexer.pass_time(self.latest + silence);
    }

    /// Past the bound, lets go of the oldest frames until a quarter of it is free, and indexes the rest anew.
    /// All ids then start afresh.
    pub fn keep_within(&mut self, most_bytes: u64) -> io::Result<()> {
        if self.kept_bytes <= most_bytes {
            return Ok(());
        }
        let (old, mut new, mut left) = (self.index(), Recorder::default(), self.kept_bytes);
        let is_dropped = |row: &&FrameRow| {
            let is_too_much = left > most_bytes / 4 * 3;
            left -= size(row);
            is_too_much
        };
        let dropped = old.frames.iter().take_while(is_dropped).count();
        let (mut batch, mut reader) = (Batch::default(), ReadAhead::new(&old.stores));
        (batch.interfaces, batch.warnings) = (old.interfaces.clone(), old.warnings.clone());
        for row in old.frames.iter().skip(dropped) {
            batch.push(&row.with_data(reader.read(row.location)?), old.interfaces[row.interface.index()].link);
            if batch.size() > BATCH_BYTES {
                new.add(std::mem::take(&mut batch))?;
            }
        }
        new.add(batch)?;
        new.indexer.note_dropped(old.frames_dropped + dropped as u64);
        *self = new;
        Ok(())
    }

    pub fn snapshot(&mut self) -> Index {
        self.indexer.snapshot()
    }

    pub fn finish(self) -> Index {
        self.indexer.finish()
    }
}

fn size(row: &FrameRow) -> u64 {
    row.location.len() as u64 + FRAME_OVERHEAD
}
