//! The command `export`.

use super::arguments::ExportArguments;
use super::failure::{Failure, tell};
use super::load::{Loaded, load_with_buffer};
use crate::base::units::count;
use crate::capture::Input;
use crate::export::write_file;
use crate::media::{self, MediaKind, Playback, Stream};
use crate::query::Level;

pub fn run(arguments: &ExportArguments) -> Result<(), Failure> {
    let (path, buffer) = (&arguments.output, arguments.buffer.span());
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav")) {
        return Err(Failure::Usage(format!("{} must end in .wav.", path.display())));
    }
    let loaded = load_with_buffer(&arguments.source, buffer)?;
    let streams = chosen_streams(&loaded, arguments.stream)?;
    let playback = if arguments.as_played { Playback::AsPlayed(buffer) } else { Playback::AsCaptured };
    let recording =
        media::record(&loaded.model().index, &streams, playback).map_err(|error| Failure::Failed(error.to_string()))?;
    recording.notes.iter().for_each(|note| tell("warning", note));
    let inputs: Vec<Input> = arguments.source.files.iter().cloned().map(Input::from_argument).collect();
    Ok(write_file(path, &recording.wav, &inputs)?)
}

/// One stream, or the audio of one conversation.
fn chosen_streams(loaded: &Loaded, number: Option<u64>) -> Result<Vec<&Stream>, Failure> {
    let (media, chosen) = (&loaded.model().media, loaded.chosen(Level::Stream)?);
    if let Some(number) = number {
        return Ok(vec![&media[loaded.stream(number)?]]);
    }
    let is_wanted = |stream: &&Stream| chosen[stream.id.index()] && stream.kind() == MediaKind::Audio;
    let streams: Vec<&Stream> = media.streams.iter().filter(is_wanted).collect();
    let conversation = |stream: &Stream| stream.call().ok_or(stream.flow.min(stream.flow.reversed()));
    if streams.iter().any(|stream| conversation(stream) != conversation(streams[0])) {
        return Err(Failure::Usage(format!(
            "These {} belong to more than one call. Choose with --call or --stream; `callscope streams` lists them.",
            count(streams.len(), "audio stream")
        )));
    }
    Ok(streams)
}
