//! Runs exports, and makes audio to save or to play, off the window's thread.

use std::error::Error;
use std::path::{Path, PathBuf};

use egui::Context;

use super::action::Notice;
use super::app::App;
use super::derived::Job;
use super::exporting::Export;
use super::order::{Order, What};
use super::session::Session;
use crate::capture::FileFormat;
use crate::export::{ExportError, Frames, write_file, write_with};
use crate::media::{self, AudioError, MediaKind, Playback, Recording};

/// What the user should know about the result, and what was done.
type Done = Result<(Vec<String>, String), Box<dyn Error>>;

impl App {
    pub fn export(&mut self, ctx: &Context, order: Order, path: PathBuf) {
        match (order.what, Export::of(self, ctx, order)) {
            (What::Audio, _) if order.anonymise => {
                self.notice = Some(Notice::Trouble(ExportError::AnonymisedAudio.to_string()))
            }
            (What::Audio, _) => self.write_audio(ctx, path, saved),
            (_, Some(export)) => self.start(ctx, move || Ok((export.save(&path)?, saved(&path)?))),
            (_, None) => {}
        }
    }

    pub fn save_capture(&mut self, ctx: &Context, path: PathBuf) {
        let Some((session, _)) = &self.open else { return };
        let (model, inputs) = (session.columns.model.clone(), session.inputs.clone());
        self.start(ctx, move || {
            let format = FileFormat::of(&path).unwrap_or(FileFormat::Pcapng);
            Ok((write_with(&path, &inputs, |out| Frames::all(&model).write(format, out))?, saved(&path)?))
        });
    }

    pub fn copy_export(&mut self, ctx: &Context, order: Order) {
        let (Some(export), clipboard) = (Export::of(self, ctx, order), ctx.clone()) else { return };
        self.start(ctx, move || Ok((export.copy(&clipboard)?, "Copied to the clipboard".to_owned())));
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
        let Some((session, _)) = &self.open else { return };
        let (record, inputs) = (recorder(session), session.inputs.clone());
        self.start(ctx, move || {
            let Recording { wav, notes } = record()?;
            write_file(&path, &wav, &inputs)?;
            Ok((notes, then(&path)?))
        });
    }

    fn start(&mut self, ctx: &Context, work: impl FnOnce() -> Done + Send + 'static) {
        self.notice = Some(Notice::Done("Exporting…".to_owned()));
        self.writing.push(Job::spawn(ctx, move || match work() {
            Ok((notes, done)) if notes.is_empty() => Notice::Done(done),
            Ok((notes, done)) => Notice::Trouble(format!("{done}. {}", notes.join(" "))),
            Err(error) => Notice::Trouble(error.to_string()),
        }));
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
