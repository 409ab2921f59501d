//! Input that may never end: a pipe, or files that grow. A thread waits for it, and others take what has come.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::follow::Follower;
use super::reader::Reader;
use super::{Batch, Frame, Input, Interface, InterfaceId, OpenError, Stores};
use crate::base::{HashMap, fingerprint};

const LOOK_EVERY: Duration = Duration::from_millis(200);
/// So much is handed out at once, with no waiting for more.
const PLENTY: usize = 1 << 20;
/// Beyond this the sender has to wait.
const MOST_WAITING: usize = 64 << 20;
const MOST_WARNINGS: usize = 100;

pub struct Tap(Arc<Shared>);

#[derive(Default)]
struct Shared {
    waiting: Mutex<Waiting>,
    changed: Condvar,
    is_closed: AtomicBool,
}

#[derive(Default)]
struct Waiting {
    batch: Batch,
    end: Option<Result<(), OpenError>>,
}

/// The sending end.
pub struct Outlet {
    shared: Arc<Shared>,
    name: String,
    /// Each file of a rotation describes the same interfaces again.
    interfaces: HashMap<u64, InterfaceId>,
    warnings: usize,
}

impl Tap {
    pub fn open(input: Input) -> Tap {
        let shared = Arc::new(Shared::default());
        let mut outlet =
            Outlet { shared: shared.clone(), name: input.name(), interfaces: HashMap::default(), warnings: 0 };
        std::thread::spawn(move || {
            let end = match &input {
                Input::Followed(path) if !path.exists() => Err(OpenError::Missing(input.name())),
                Input::Followed(path) => {
                    let mut follower = Follower::new(path.clone());
                    while outlet.is_wanted() {
                        follower.poll(&mut outlet);
                        std::thread::sleep(LOOK_EVERY);
                    }
                    Ok(())
                }
                pipe => outlet.drain(pipe),
            };
            outlet.shared.waiting().end = Some(end);
            outlet.shared.changed.notify_all();
        });
        Tap(shared)
    }

    /// What has come within `patience`, and how the input ended if it has. The frames' locations mean nothing.
    pub fn take(&self, patience: Duration) -> (Batch, Option<Result<(), OpenError>>) {
        let is_little = |waiting: &mut Waiting| waiting.batch.size() < PLENTY && waiting.end.is_none();
        let waited = self.0.changed.wait_timeout_while(self.0.waiting(), patience, is_little);
        let Waiting { batch, end } = std::mem::take(&mut *waited.unwrap_or_else(PoisonError::into_inner).0);
        self.0.changed.notify_all();
        (batch, end)
    }
}

impl Drop for Tap {
    fn drop(&mut self) {
        self.0.is_closed.store(true, Ordering::Relaxed);
        self.take(Duration::ZERO);
    }
}

impl Shared {
    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Outlet {
    pub fn is_wanted(&self) -> bool {
        !self.shared.is_closed.load(Ordering::Relaxed)
    }

    pub fn send(&mut self, frame: &Frame<'_>, interface: &Interface) {
        let is_full = |waiting: &mut Waiting| waiting.batch.size() > MOST_WAITING;
        let waited = self.shared.changed.wait_while(self.shared.waiting(), is_full);
        let batch = &mut waited.unwrap_or_else(PoisonError::into_inner).batch;
        let next = InterfaceId::at(self.interfaces.len());
        let id =
            *self.interfaces.entry(fingerprint((frame.interface, interface.link.0, &interface.name))).or_insert(next);
        batch.interfaces.extend((id == next).then(|| Interface { file: self.name.clone(), ..interface.clone() }));
        let was_little = batch.size() < PLENTY;
        batch.push(&Frame { interface: id, ..*frame }, interface.link);
        if was_little && batch.size() >= PLENTY {
            self.shared.changed.notify_all();
        }
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings += 1;
        let warning =
            if self.warnings == MOST_WARNINGS { "Further warnings are left out.".to_owned() } else { warning };
        self.shared.waiting().batch.warnings.extend((self.warnings <= MOST_WARNINGS).then_some(warning));
    }

    fn drain(&mut self, pipe: &Input) -> Result<(), OpenError> {
        let mut interfaces = Vec::new();
        let mut reader = Reader::open(pipe, &mut Stores::default(), &mut interfaces)?;
        // Whoever takes the frames keeps them.
        reader.window.spooling = false;
        while self.is_wanted() {
            match reader.advance(&mut interfaces) {
                Ok(true) => self.send(&reader.frame(), &interfaces[reader.current.interface.index()]),
                ending => {
                    reader.warnings(ending.err()).for_each(|warning| self.warn(warning));
                    break;
                }
            }
        }
        Ok(())
    }
}
