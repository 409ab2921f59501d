//! Reads captures on a thread of its own, and hands over what it has from time to time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use super::action::Notice;
use super::app::App;
use super::correlator::{Joined, Rulebook};
use super::settings::Settings;
use super::watch::FileWatch;
use super::{Start, timings};
use crate::base::units::count;
use crate::correlate::Setup;
use crate::index::Loader;
use crate::model::Model;
use crate::record::Options;

const FIRST_UPDATE: Duration = Duration::from_millis(150);
const SHORTEST_PAUSE: Duration = Duration::from_millis(300);
/// Each update builds the whole model anew. Waiting this many times as long keeps that a small share of the work.
const PAUSE_FACTOR: u32 = 6;

pub const FAULT: &str = "Reading stopped because of a fault in Callscope.";

pub struct Loading {
    pub start: Start,
    has_published: bool,
    updates: Receiver<Update>,
    shared: Arc<Shared>,
}

enum Update {
    Model { model: Arc<Model>, joined: Box<Joined>, is_complete: bool },
    Failed(String),
}

#[derive(Default)]
struct Shared {
    cancelled: AtomicBool,
    /// The bits of an `f32`, which is not a number when the size is unknown.
    progress: AtomicU32,
}

impl Loading {
    pub fn start(ctx: &egui::Context, start: Start, settings: &Settings, rulebook: &Rulebook) -> Loading {
        let ((sender, updates), shared) = (channel(), Arc::new(Shared::default()));
        let (ctx, inputs, state) = (ctx.clone(), start.inputs.clone(), shared.clone());
        let (options, setup) = reading_with(settings, rulebook);
        std::thread::spawn(move || {
            let publish = |update| {
                _ = sender.send(update);
                ctx.request_repaint();
            };
            match Loader::open(&inputs) {
                Ok(loader) => read(loader, &options, &setup, &state, publish),
                Err(error) => publish(Update::Failed(error.to_string())),
            }
        });
        Loading { start, has_published: false, updates, shared }
    }

    fn poll(&self) -> Option<Update> {
        match self.updates.try_recv() {
            Err(TryRecvError::Disconnected) => Some(Update::Failed(FAULT.to_owned())),
            received => received.ok(),
        }
    }

    pub fn progress(&self) -> Option<f32> {
        Some(f32::from_bits(self.shared.progress.load(Ordering::Relaxed))).filter(|share| !share.is_nan())
    }

    /// What has been read so far stays open.
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl App {
    pub fn follow_loading(&mut self, ctx: &egui::Context) {
        while let Some((update, loading)) = self.loading.as_mut().and_then(|loading| Some((loading.poll()?, loading))) {
            let (model, joined, is_complete) = match update {
                Update::Model { model, joined, is_complete } => (model, *joined, is_complete),
                Update::Failed(reason) => {
                    (self.notice, self.loading) = (Some(Notice::Trouble(reason)), None);
                    return;
                }
            };
            let (start, is_new) = (loading.start.clone(), !std::mem::replace(&mut loading.has_published, true));
            self.live = None;
            self.take_model(&start, is_new, model, joined);
            if is_new {
                self.watch = Some(FileWatch::start(ctx, &start.inputs));
            }
            if let Some((session, _)) = self.open.as_mut().filter(|_| is_complete) {
                let warning = session.columns.model.index.warnings.first().cloned();
                self.notice =
                    session.finish_loading(start.call).or(warning).map(Notice::Trouble).or(self.notice.take());
                self.loading = None;
                timings::note(format_args!("loaded"), Instant::now());
            }
        }
    }
}

/// What a new input starts with. Links made by hand belong to the capture that is open, and stay behind.
pub fn reading_with(settings: &Settings, rulebook: &Rulebook) -> (Options, Setup) {
    let options = Options { transfer_numbers: settings.transfer_numbers.clone() };
    (options, Setup { rules: rulebook.tuning.applied.rules.clone(), ..Setup::default() })
}

fn read(mut loader: Loader, options: &Options, setup: &Setup, shared: &Shared, publish: impl Fn(Update)) {
    let publish = |index, is_complete| {
        let (model, joined) = Joined::of(Model::build(index, options), setup);
        publish(Update::Model { model, joined: Box::new(joined), is_complete });
    };
    let mut next_update = Instant::now() + FIRST_UPDATE;
    let mut has_more = true;
    while has_more && !shared.cancelled.load(Ordering::Relaxed) {
        has_more = loader.advance();
        shared.progress.store(loader.progress().unwrap_or(f32::NAN).to_bits(), Ordering::Relaxed);
        let now = Instant::now();
        if has_more && now >= next_update {
            publish(loader.snapshot(), false);
            next_update = Instant::now() + SHORTEST_PAUSE.max(now.elapsed() * PAUSE_FACTOR);
        }
    }
    let mut index = loader.finish();
    if has_more {
        index.warnings.push(format!(
            "Reading was cancelled after {}; later calls are missing.",
            count(index.frames.len(), "frame")
        ));
    }
    publish(index, true);
}
