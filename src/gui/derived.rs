//! Slow work, kept off the window's thread.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use egui::Context;

/// Most work is done within this, and then shows in the same pass with no flicker. Tests wait for all of it.
const PATIENCE: Duration = if cfg!(test) { Duration::from_secs(600) } else { Duration::from_millis(6) };

pub struct Job<V>(Receiver<V>);

pub enum Poll<V> {
    Running,
    /// With no value if the work panicked.
    Done(Option<V>),
}

/// A value that follows from a key, and is made anew when the key changes.
///
/// One job runs at a time. Keys that come and go meanwhile are never worked on.
pub struct Derived<K, V> {
    latest: Option<(K, Option<Arc<V>>)>,
    running: Option<(K, Job<V>)>,
}

/// Freeing a large model takes longer than a frame may.
pub fn discard(value: impl Send + 'static) {
    _ = std::thread::Builder::new().spawn(move || drop(value));
}

impl<V: Send + 'static> Job<V> {
    pub fn spawn(ctx: &Context, work: impl FnOnce() -> V + Send + 'static) -> Job<V> {
        let (ctx, (sender, receiver)) = (ctx.clone(), channel());
        std::thread::spawn(move || {
            _ = sender.send(work());
            ctx.request_repaint();
        });
        Job(receiver)
    }

    pub fn poll(&self) -> Poll<V> {
        self.wait(Duration::ZERO)
    }

    fn wait(&self, patience: Duration) -> Poll<V> {
        match self.0.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => Poll::Running,
            received => Poll::Done(received.ok()),
        }
    }
}

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Derived { latest: None, running: None }
    }
}

impl<K: PartialEq, V: Send + Sync + 'static> Derived<K, V> {
    /// The newest value there is, which is that of an earlier key while the work for this one runs.
    pub fn get<W: FnOnce() -> V + Send + 'static>(
        &mut self,
        ctx: &Context,
        key: K,
        prepare: impl FnOnce(&K) -> W,
    ) -> Option<Arc<V>> {
        self.collect(Duration::ZERO);
        if self.running.is_none() && self.latest.as_ref().is_none_or(|(known, _)| *known != key) {
            let job = Job::spawn(ctx, prepare(&key));
            self.running = Some((key, job));
            self.collect(PATIENCE);
        }
        self.latest.as_ref()?.1.clone()
    }

    /// That of the value which `get` returned.
    pub fn key(&self) -> Option<&K> {
        self.latest.as_ref().map(|(key, _)| key)
    }

    /// Waits for the work that is running.
    pub fn finish(mut self) {
        self.collect(Duration::from_secs(600));
    }

    pub fn is_current(&self) -> bool {
        self.running.is_none()
    }

    fn collect(&mut self, patience: Duration) {
        if let Some(Poll::Done(value)) = self.running.as_ref().map(|(_, job)| job.wait(patience)) {
            let latest = self.running.take().map(|(key, _)| (key, value.map(Arc::new)));
            std::mem::replace(&mut self.latest, latest).and_then(|(_, old)| old).into_iter().for_each(discard);
        }
    }
}
