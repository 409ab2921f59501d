//! Reads inputs to their end, a little ahead of the decoder.
//!
//! A second thread reads batches, and prepares each while it is still in that core's cache. When the decoder runs out of
//! them, its thread does the same. So neither core waits while there is work.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use super::merge::Frames;
use super::{Batch, Input, OpenError, Stores};

/// Small enough to stay in the processor's cache.
const BATCH_BYTES: usize = 384 << 10;
const BATCHES_AHEAD: usize = 6;
/// Waking a core can take longer than a batch, above all in a virtual machine. So a short wait is spent awake.
const STAY_AWAKE: Duration = Duration::from_millis(1);
const NAP: Duration = Duration::from_millis(100);
/// A fault of the other thread must not pass for the end of the file.
const FAULT: &str = "the reading thread has panicked";

pub struct Feed<P> {
    reading: Arc<Mutex<Reading<P>>>,
    prepare: fn(&Batch) -> P,
    turns: Receiver<Turn<P>>,
    /// Empty batches, for the other thread and for this one. Their number bounds how far reading runs ahead.
    spares: Sender<Batch>,
    own_spare: Option<Batch>,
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
    turns: Sender<Turn<P>>,
    has_ended: bool,
}

impl<P: Send + 'static> Feed<P> {
    pub fn open(inputs: &[Input], prepare: fn(&Batch) -> P) -> Result<Feed<P>, OpenError> {
        let frames = Frames::open(inputs)?;
        let (stores, progress) = (frames.stores.clone(), frames.progress());
        let ((sender, turns), (spares, returned)) = (channel(), channel());
        let reading = Arc::new(Mutex::new(Reading { frames, announced: 0, turns: sender, has_ended: false }));
        (0..BATCHES_AHEAD).for_each(|_| _ = spares.send(Batch::default()));
        let shared = reading.clone();
        let work = move || {
            while let Some(spare) = soon(|| returned.try_recv().ok()).or_else(|| returned.recv().ok())
                && let Some(reading) = soon(|| shared.try_lock().ok()).or_else(|| shared.lock().ok())
                && !reading.has_ended
            {
                read_and_prepare(reading, spare, prepare);
            }
        };
        std::thread::Builder::new().spawn(work).map_err(|error| OpenError::Io("The capture".into(), error))?;
        Ok(Feed {
            reading,
            prepare,
            turns,
            spares,
            own_spare: Some(Batch::default()),
            has_ended: false,
            stores,
            progress,
        })
    }

    /// Lends the next batch. Returns whether there are more.
    pub fn with_next(&mut self, take: impl FnOnce(&Batch, P)) -> bool {
        if self.has_ended {
            return false;
        }
        let mut help = || help(&self.reading, &mut self.own_spare, self.prepare);
        let turn = receive(&self.turns, &mut help);
        let (batch, prepared) = receive(&turn.ready, &mut help);
        take(&batch, prepared);
        (self.progress, self.has_ended) = (turn.progress, turn.is_last);
        self.own_spare.replace(batch).into_iter().for_each(|spare| _ = self.spares.send(spare));
        !self.has_ended
    }
}

/// Reads a batch, unless the other thread is doing so.
fn help<P>(reading: &Mutex<Reading<P>>, spare: &mut Option<Batch>, prepare: fn(&Batch) -> P) {
    match reading.try_lock() {
        Err(TryLockError::Poisoned(_)) => panic!("{FAULT}"),
        Ok(reading) if !reading.has_ended => {
            if let Some(spare) = spare.take() {
                read_and_prepare(reading, spare, prepare);
            }
        }
        _ => {}
    }
}

fn read_and_prepare<P>(mut reading: MutexGuard<'_, Reading<P>>, spare: Batch, prepare: fn(&Batch) -> P) {
    let (mut batch, Reading { frames, announced, turns, has_ended }) = (spare.without_frames(), &mut *reading);
    *has_ended = !frames.fill(&mut batch, BATCH_BYTES);
    batch.interfaces = frames.interfaces[std::mem::replace(announced, frames.interfaces.len())..].into();
    batch.warnings = std::mem::take(&mut frames.warnings);
    let (sender, ready) = channel();
    _ = turns.send(Turn { ready, progress: frames.progress(), is_last: *has_ended });
    drop(reading);
    let prepared = prepare(&batch);
    _ = sender.send((batch, prepared));
}

fn receive<T>(from: &Receiver<T>, meanwhile: &mut impl FnMut()) -> T {
    loop {
        let look = || from.try_recv().inspect_err(|_| meanwhile()).ok();
        match soon(look).map_or_else(|| from.recv_timeout(NAP), Ok) {
            Ok(value) => return value,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => panic!("{FAULT}"),
        }
    }
}

/// Tries again and again, for as long as it pays to stay awake.
fn soon<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let began = Instant::now();
    loop {
        match attempt() {
            None if began.elapsed() < STAY_AWAKE => std::thread::yield_now(),
            result => return result,
        }
    }
}
