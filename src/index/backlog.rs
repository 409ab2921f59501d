//! Summarises reassembled SIP on other threads, a batch at a time, while the first goes on decoding.
//!
//! A message gets its row at once, and its summary some batches later. Batches end by size alone and are taken back
//! in order, so the result never depends on timing.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::JoinHandle;

use super::{Index, MessageId};
use crate::base::strings::{Interner, Strings};
use crate::protocol::{Summary, sip};

/// Large enough to be worth a thread, and small enough to stay in the processor's cache.
const BATCH_BYTES: usize = 1 << 20;
/// Enough to keep every core busy while the oldest is waited for.
const MOST_RUNNING: usize = 3;

#[derive(Default)]
pub struct Backlog {
    waiting: Batch,
    /// With no thread if none could be had.
    running: VecDeque<(Arc<Batch>, Option<JoinHandle<Summaries>>)>,
}

#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    /// Each message, and where its bytes end.
    ends: Vec<(MessageId, usize)>,
}

/// With a string table of their own.
type Summaries = (Vec<(MessageId, Summary)>, Strings);

impl Backlog {
    pub fn add(&mut self, id: MessageId, bytes: &[u8], index: &mut Index, strings: &mut Interner) {
        self.waiting.bytes.extend_from_slice(bytes);
        self.waiting.ends.push((id, self.waiting.bytes.len()));
        if self.waiting.bytes.len() < BATCH_BYTES {
            return;
        }
        let (done, spare) = (self.running.len() == MOST_RUNNING).then(|| self.collect()).flatten().unzip();
        let batch = Arc::new(std::mem::replace(&mut self.waiting, spare.unwrap_or_default()));
        let shared = batch.clone();
        self.running.push_back((batch, std::thread::Builder::new().spawn(move || shared.summarise()).ok()));
        done.into_iter().for_each(|summaries| enter(summaries, index, strings));
    }

    /// Gives every row its summary.
    pub fn clear(&mut self, index: &mut Index, strings: &mut Interner) {
        self.running.push_back((Arc::new(std::mem::take(&mut self.waiting)), None));
        while let Some((summaries, _)) = self.collect() {
            enter(summaries, index, strings);
        }
    }

    /// Waits for the oldest batch, and returns its buffers too, to be filled again.
    fn collect(&mut self) -> Option<(Summaries, Batch)> {
        let (batch, thread) = self.running.pop_front()?;
        let join = |thread: JoinHandle<_>| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let summaries = thread.map_or_else(|| batch.summarise(), join);
        let mut spare = Arc::into_inner(batch).unwrap_or_default();
        spare.bytes.clear();
        spare.ends.clear();
        Some((summaries, spare))
    }
}

impl Batch {
    fn summarise(&self) -> Summaries {
        let (mut summaries, mut strings, mut start) = (Vec::with_capacity(self.ends.len()), Interner::default(), 0);
        for &(id, end) in &self.ends {
            let bytes = &self.bytes[std::mem::replace(&mut start, end)..end];
            summaries.extend(sip::summarise(bytes, &mut strings).map(|summary| (id, summary)));
        }
        (summaries, strings.into_strings())
    }
}

fn enter((summaries, own): Summaries, index: &mut Index, strings: &mut Interner) {
    let symbols = strings.intern_all(&own);
    for (id, summary) in &summaries {
        index.messages[id.index()].summary = *summary;
        index.take_symbols(*id, &symbols);
    }
}
