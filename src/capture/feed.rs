//! Reads inputs to their end on threads of its own, a little ahead of the decoder.
//!
//! Two threads take turns to read a batch. Each then prepares its batch while that is still in its core's cache.

use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};

use super::merge::Frames;
use super::{Batch, Input, OpenError, Stores};

/// Large enough to be worth waking a thread, and small enough to stay in the processor's cache.
const BATCH_BYTES: usize = 384 << 10;
const BATCHES_AHEAD: usize = 5;
const THREADS: usize = 2;

pub struct Feed<P> {
    turns: Receiver<Turn<P>>,
    spares: Sender<Batch>,
    has_ended: bool,
    pub stores: Stores,
    /// The share of all input that has been handed out, unless one of them is a pipe.
    pub progress: Option<f32>,
}

/// A batch's place in the order, which is taken before the batch is ready.
struct Turn<P> {
    ready: Receiver<(Batch, P)>,
    progress: Option<f32>,
    is_last: bool,
}

struct Reading<P> {
    frames: Frames,
    announced: usize,
    turns: SyncSender<Turn<P>>,
    spares: Receiver<Batch>,
    has_ended: bool,
}

impl<P: Send + 'static> Feed<P> {
    pub fn open(inputs: &[Input], prepare: fn(&Batch) -> P) -> Result<Feed<P>, OpenError> {
        let frames = Frames::open(inputs)?;
        let (stores, progress) = (frames.stores.clone(), frames.progress());
        let ((sender, turns), (spares, returned)) = (sync_channel(BATCHES_AHEAD), channel());
        let reading = Reading { frames, announced: 0, turns: sender, spares: returned, has_ended: false };
        let reading = Arc::new(Mutex::new(reading));
        for _ in 0..THREADS {
            let reading = reading.clone();
            let next = move || reading.lock().ok()?.next();
            let work = move || {
                for (batch, ready) in std::iter::from_fn(next) {
                    let prepared = prepare(&batch);
                    _ = ready.send((batch, prepared));
                }
            };
            std::thread::Builder::new().spawn(work).map_err(|error| OpenError::Io("The capture".into(), error))?;
        }
        Ok(Feed { turns, spares, has_ended: false, stores, progress })
    }

    /// Lends the next batch. Returns whether there are more.
    pub fn with_next(&mut self, take: impl FnOnce(&Batch, P)) -> bool {
        if self.has_ended {
            return false;
        }
        // A fault of a reading thread must not pass for the end of the file.
        let turn = self.turns.recv().expect("a reading thread has panicked");
        let (batch, prepared) = turn.ready.recv().expect("a reading thread has panicked");
        take(&batch, prepared);
        (self.progress, self.has_ended) = (turn.progress, turn.is_last);
        _ = self.spares.send(batch);
        !self.has_ended
    }
}

impl<P> Reading<P> {
    /// `None` at the end, or when no one listens any more.
    fn next(&mut self) -> Option<(Batch, Sender<(Batch, P)>)> {
        if self.has_ended {
            return None;
        }
        let (mut batch, frames) =
            (self.spares.try_recv().map(Batch::without_frames).unwrap_or_default(), &mut self.frames);
        self.has_ended = !frames.fill(&mut batch, BATCH_BYTES);
        batch.interfaces = frames.interfaces[std::mem::replace(&mut self.announced, frames.interfaces.len())..].into();
        batch.warnings = std::mem::take(&mut frames.warnings);
        let (sender, ready) = channel();
        self.turns.send(Turn { ready, progress: frames.progress(), is_last: self.has_ended }).ok()?;
        Some((batch, sender))
    }
}
