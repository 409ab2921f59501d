//! Files that the window writes: drawings, and audio to save or to play. All of it is made off the window's thread.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Context;

use super::action::Notice;
use super::app::App;
use super::calls::Narrowing;
use super::derived::Job;
use super::session::Session;
use super::theme;
use crate::analysis::tree::{Sequences, Tree};
use crate::base::time::Span;
use crate::draw::ladder::Ladder;
use crate::draw::media::{Sheet, Tracks};
use crate::draw::overview::Overview;
use crate::draw::{Clock, tree};
use crate::export::{ImageFormat, LadderFormat, write_file};
use crate::media::{self, AudioError, MediaKind, Playback, Recording};

/// A file's bytes, and what the user should know about them.
type Made = Result<(Vec<u8>, Vec<String>), Box<dyn Error>>;

impl App {
    pub fn export_ladder(&mut self, ctx: &Context, path: PathBuf) {
        let Some((session, _)) = &self.open else { return };
        let (cast, calls, options) = (session.cast.clone(), session.place.calls.clone(), session.ladder.clone());
        let (clock, colouring, palette) =
            (Clock::new(self.settings.time), self.settings.colouring, theme::palette_of(ctx.theme()));
        self.write(ctx, path, saved, move |path| {
            let ladder = Ladder::of(&cast, &calls, &options)?;
            Ok((LadderFormat::of(path)?.encode(&ladder, &clock, colouring, palette)?, Vec::new()))
        });
    }

    pub fn export_graph(&mut self, ctx: &Context, path: PathBuf) {
        let Some(draw) = self.open.as_ref().and_then(|(_, workspace)| workspace.graph.exporter()) else { return };
        let (clock, palette) = (Clock::new(self.settings.time), theme::palette_of(ctx.theme()));
        self.write(ctx, path, saved, move |path| {
            Ok((ImageFormat::of(path)?.encode(&draw(&clock, palette))?, Vec::new()))
        });
    }

    pub fn export_charts(&mut self, ctx: &Context, path: PathBuf) {
        let Some((session, _)) = &self.open else { return };
        let (columns, calls, streams, buffer) =
            (session.columns.clone(), session.place.calls.clone(), session.streams(), session.buffer);
        let (clock, other_scores, palette) =
            (Clock::new(self.settings.time), self.settings.other_scores, theme::palette_of(ctx.theme()));
        self.write(ctx, path, saved, move |path| {
            let sheet =
                Sheet::new(Arc::new(Tracks::of(columns.model.clone(), &columns.names, &calls, &streams)), buffer);
            Ok((ImageFormat::of(path)?.encode(&sheet.drawing(&clock, other_scores, palette))?, Vec::new()))
        });
    }

    pub fn export_tree(&mut self, ctx: &Context, path: PathBuf) {
        let Some((session, _)) = &self.open else { return };
        let (cast, selected, recipe) = (session.cast.clone(), session.place.calls.clone(), session.tree.clone());
        let (narrowing, is_outline) = (Narrowing::in_session(session), session.shows_outline());
        let (clock, palette) = (Clock::new(self.settings.time), theme::palette_of(ctx.theme()));
        self.write(ctx, path, saved, move |path| {
            let drawing = if is_outline {
                tree::outline::drawing(&cast, &selected, &clock, palette)
            } else {
                let sequences = Sequences::of(&cast.columns, &narrowing.calls(&cast.columns)?, &recipe.sampling())?;
                tree::drawing(&Tree::grow(sequences.into(), &recipe), &recipe, &selected, palette)
            };
            Ok((ImageFormat::of(path)?.encode(&drawing)?, Vec::new()))
        });
    }

    pub fn export_overview(&mut self, ctx: &Context, path: PathBuf) {
        let Some((session, _)) = &self.open else { return };
        let (cast, narrowing) = (session.cast.clone(), Narrowing::in_session(session).of_every_kind());
        let (clock, palette) = (Clock::new(self.settings.time), theme::palette_of(ctx.theme()));
        let limit = Span::from_millis(self.settings.slow_limit_ms.into());
        self.write(ctx, path, saved, move |path| {
            let overview = Overview::of(&cast, &narrowing.calls(&cast.columns)?, limit, &clock)?;
            Ok((ImageFormat::of(path)?.encode(&overview.drawing(palette))?, Vec::new()))
        });
    }

    pub fn save_audio(&mut self, ctx: &Context, path: PathBuf) {
        self.write_audio(ctx, path, saved);
    }

    pub fn play(&mut self, ctx: &Context) {
        // The folder, and the voices in it, go when the window closes.
        if self.audio_folder.is_none() {
            self.audio_folder = tempfile::Builder::new().prefix("callscope-audio").tempdir().ok();
        }
        let Some(folder) = &self.audio_folder else {
            self.notice =
                Some(Notice::Trouble("The temporary folder cannot be written. Save the audio instead.".to_owned()));
            return;
        };
        let taken = std::fs::read_dir(folder.path()).map_or(0, Iterator::count);
        let hand_over = |path: &Path| match open::that(path) {
            Ok(()) => Ok("Handed to the system's player".to_owned()),
            Err(_) => Err(format!(
                "No player for WAV files could be started. The audio is in {} until the window closes.",
                path.display()
            )),
        };
        self.write_audio(ctx, folder.path().join(format!("audio-{}.wav", taken + 1)), hand_over);
    }

    fn write_audio(&mut self, ctx: &Context, path: PathBuf, then: fn(&Path) -> Result<String, String>) {
        let Some(record) = self.open.as_ref().map(|(session, _)| recorder(session)) else { return };
        self.write(ctx, path, then, move |_| Ok(record().map(|recording| (recording.wav, recording.notes))?));
    }

    fn write(
        &mut self,
        ctx: &Context,
        path: PathBuf,
        then: fn(&Path) -> Result<String, String>,
        make: impl FnOnce(&Path) -> Made + Send + 'static,
    ) {
        let inputs = self.open.as_ref().map(|(session, _)| session.inputs.clone()).unwrap_or_default();
        let work = move || -> Result<Notice, Box<dyn Error>> {
            let (bytes, notes) = make(&path)?;
            write_file(&path, &bytes, &inputs)?;
            let done = then(&path)?;
            Ok(if notes.is_empty() {
                Notice::Done(done)
            } else {
                Notice::Trouble(format!("{done}. {}", notes.join(" ")))
            })
        };
        self.writing.push(Job::spawn(ctx, move || work().unwrap_or_else(|error| Notice::Trouble(error.to_string()))));
    }
}

fn saved(path: &Path) -> Result<String, String> {
    Ok(format!("Saved {}", path.display()))
}

fn recorder(session: &Session) -> impl FnOnce() -> Result<Recording, AudioError> + Send + use<> {
    let (model, listening) = (session.columns.model.clone(), session.listening);
    let streams = session
        .place
        .stream
        .filter(|_| listening.selected_only)
        .map_or_else(|| session.streams(), |stream| vec![stream]);
    let playback = if listening.as_played { Playback::AsPlayed(session.buffer) } else { Playback::AsCaptured };
    move || {
        let audio: Vec<_> =
            streams.iter().map(|&id| &model.media[id]).filter(|stream| stream.kind() == MediaKind::Audio).collect();
        media::record(&model.index, &audio, playback)
    }
}
