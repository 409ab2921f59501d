//! Indexes inputs that have an end, a batch at a time.

use super::Index;
use super::indexer::Indexer;
use super::prepared::Prepared;
use crate::capture::{Feed, Input, OpenError};

pub struct Loader {
    feed: Feed<Prepared>,
    indexer: Indexer,
}

impl Loader {
    pub fn open(inputs: &[Input]) -> Result<Loader, OpenError> {
        let feed = Feed::open(inputs, Prepared::of)?;
        Ok(Loader { indexer: Indexer::new(feed.stores.clone()), feed })
    }

    /// Reads one batch. Returns whether there may be more.
    pub fn advance(&mut self) -> bool {
        self.feed.with_next(|batch, prepared| self.indexer.add(batch, prepared))
    }

    pub fn progress(&self) -> Option<f32> {
        self.feed.progress
    }

    pub fn snapshot(&mut self) -> Index {
        self.indexer.snapshot()
    }

    pub fn finish(self) -> Index {
        self.indexer.finish()
    }
}
