//! Summarises SIP on the second core, a batch at a time, while the first goes on reading.
//!
//! A message gets its row at once, and its summary a batch later. Batches end by size alone and are taken back
//! in order, so the result never depends on timing.

use std::sync::Arc;
use std::thread::JoinHandle;

use super::{Message, MessageId};
use crate::base::rows::Rows;
use crate::base::strings::{Interner, Strings, Symbol};
use crate::protocol::{Summary, sip};

/// Large enough to be worth a thread, and small enough to stay in the processor's cache.
const BATCH_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Backlog {
    waiting: Batch,
    running: Option<(Arc<Batch>, JoinHandle<Summaries>)>,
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
    pub fn add(&mut self, id: MessageId, bytes: &[u8], rows: &mut Rows<Message>, strings: &mut Interner) {
        self.waiting.bytes.extend_from_slice(bytes);
        self.waiting.ends.push((id, self.waiting.bytes.len()));
        if self.waiting.bytes.len() < BATCH_BYTES {
            return;
        }
        let (done, spare) = self.collect().unzip();
        let batch = Arc::new(std::mem::replace(&mut self.waiting, spare.unwrap_or_default()));
        let shared = batch.clone();
        let thread = std::thread::Builder::new().spawn(move || shared.summarise());
        done.into_iter().for_each(|summaries| enter(summaries, rows, strings));
        match thread {
            Ok(thread) => self.running = Some((batch, thread)),
            Err(_) => enter(batch.summarise(), rows, strings),
        }
    }

    /// Gives every row its summary.
    pub fn clear(&mut self, rows: &mut Rows<Message>, strings: &mut Interner) {
        let last = std::mem::take(&mut self.waiting).summarise();
        self.collect()
            .map(|(done, _)| done)
            .into_iter()
            .chain([last])
            .for_each(|summaries| enter(summaries, rows, strings));
    }

    /// Waits for the running batch, and returns its buffers too, to be filled again.
    fn collect(&mut self) -> Option<(Summaries, Batch)> {
        let (batch, thread) = self.running.take()?;
        let summaries = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let mut spare = Arc::into_inner(batch).unwrap_or_default();
        spare.bytes.clear();
        spare.ends.clear();
        Some((summaries, spare))
    }
}

impl Batch {
    fn summarise(&self) -> Summaries {
        let (mut strings, mut start) = (Interner::default(), 0);
        let summarise = |&(id, end): &(MessageId, usize)| {
            Some((id, sip::summarise(&self.bytes[std::mem::replace(&mut start, end)..end], &mut strings)?))
        };
        (self.ends.iter().filter_map(summarise).collect(), strings.into_strings())
    }
}

fn enter((summaries, own): Summaries, rows: &mut Rows<Message>, strings: &mut Interner) {
    let symbols: Vec<Symbol> = own.iter().map(|text| strings.intern(text)).collect();
    for (id, mut summary) in summaries {
        sip::symbols_of(&mut summary).for_each(|symbol| *symbol = symbols[symbol.index()]);
        rows[id.index()].summary = summary;
    }
}
