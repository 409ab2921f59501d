//! The thread that records live input, and builds a model of it whenever the window has taken the last.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::base::time::Span;
use crate::capture::Tap;
use crate::correlate::Setup;
use crate::findings::{Examiner, Thresholds};
use crate::gui::correlator::Joined;
use crate::index::{Index, Recorder};
use crate::model::Model;
use crate::record::Options;

const TICK: Duration = Duration::from_millis(50);
const SHORTEST_PAUSE: Duration = Duration::from_millis(400);
/// Each update builds the whole model anew. Waiting this many times as long leaves most of the time for recording.
const PAUSE_FACTOR: u32 = 2;

pub struct Shared {
    wishes: Mutex<Wishes>,
    /// Holds one at most, so that a window which is paused or hidden costs nothing.
    update: Mutex<Option<Update>>,
    pub must_stop: AtomicBool,
    /// With those that have been let go.
    pub frames: AtomicU64,
}

/// What the window would otherwise have to change in each model that it gets.
#[derive(Clone, PartialEq)]
pub struct Wishes {
    pub setup: Setup,
    /// What the frame numbers in `setup` count from.
    pub frames_dropped: u64,
    pub buffer: Span,
    pub thresholds: Thresholds,
    pub most_bytes: u64,
}

pub struct Update {
    /// `None` if the input ended before its first frame.
    pub traffic: Option<(Arc<Model>, Joined, Examiner)>,
    pub end: Option<Result<(), String>>,
}

impl Shared {
    pub fn new(wishes: Wishes) -> Shared {
        let (update, must_stop, frames) = Default::default();
        Shared { wishes: Mutex::new(wishes), update, must_stop, frames }
    }

    pub fn wishes(&self) -> MutexGuard<'_, Wishes> {
        self.wishes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn update(&self) -> MutexGuard<'_, Option<Update>> {
        self.update.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn record(tap: Tap, options: &Options, shared: &Shared, wake: impl Fn()) {
    let publish = |index: Option<Index>, end| {
        let traffic = index.map(|index| analyse(index, options, shared));
        *shared.update() = Some(Update { traffic, end });
        wake();
    };
    let (mut recorder, mut published) = (Recorder::default(), [0; 4]);
    let (mut last_frame, mut next_update) = (Instant::now(), Instant::now());
    let end = loop {
        let must_stop = shared.must_stop.load(Ordering::Relaxed);
        let (batch, end) = tap.take(TICK);
        last_frame = if batch.len() > 0 { Instant::now() } else { last_frame };
        let most_bytes = shared.wishes().most_bytes;
        if let Err(error) = recorder.add(batch).and_then(|()| recorder.keep_within(most_bytes)) {
            break Err(format!("Live input was stopped, because {error}. What had come before is kept."));
        }
        shared.frames.store(recorder.index().frames_dropped + recorder.index().frames.len() as u64, Ordering::Relaxed);
        if let Some(end) = end.or(must_stop.then_some(Ok(()))) {
            break end.map_err(|error| error.to_string());
        }
        let now = Instant::now();
        if now >= next_update && shared.update().is_none() {
            recorder.pass_time(Span::from_seconds(last_frame.elapsed().as_secs_f64()));
            let index = recorder.index();
            let state = [index.frames_dropped as usize, index.frames.len(), index.messages.len(), index.warnings.len()];
            if std::mem::replace(&mut published, state) != state {
                publish(Some(recorder.snapshot()), None);
            }
            next_update = Instant::now() + SHORTEST_PAUSE.max(now.elapsed() * PAUSE_FACTOR);
        }
    };
    drop(tap);
    publish(Some(recorder.finish()).filter(|index| index.frames.len() > 0 || published != [0; 4]), Some(end));
}

fn analyse(index: Index, options: &Options, shared: &Shared) -> (Arc<Model>, Joined, Examiner) {
    let Wishes { mut setup, frames_dropped, buffer, thresholds, .. } = shared.wishes().clone();
    setup.by_hand.drop_frames(index.frames_dropped.saturating_sub(frames_dropped));
    let mut unjoined = Model::build(index, options);
    unjoined.set_buffer(buffer);
    let (model, joined) = Joined::of(unjoined, &setup);
    // Findings that came a moment after each update would make the list flicker.
    let examiner = Examiner::new(model.clone(), thresholds);
    _ = examiner.labels();
    (model, joined, examiner)
}
