//! The command `export`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Buffer, Source};
use super::failure::{Failure, tell};
use super::load::{Loaded, load_with_buffer};
use crate::base::units::count;
use crate::capture::{FileFormat, Input};
use crate::draw::{Clock, TimeMode};
use crate::export::table::{Sheet, Table, TableFormat};
use crate::export::{Cleaned, Document, Excerpt, ExportError, Side, extension, write_file};
use crate::media::{self, MediaKind, Playback, Stream};
use crate::model::Notes;
use crate::protocol::Kind;
use crate::query::{Field, Level};
use crate::record::RecordId;

const ENDINGS: &str = ".pcapng, .pcap, .html, .sqlite, .csv, .jsonl, .xml or .wav";

#[derive(Args)]
pub struct ExportArguments {
    #[command(flatten)]
    source: Source,
    /// The file to write: .pcapng or .pcap (the frames), .html (report), .sqlite, .csv or .jsonl (a table),
    /// .xml (SIPp scenario) or .wav
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// Replace numbers, names and addresses by pseudonyms, and remove credentials and voice
    #[arg(long, alias = "anonymize")]
    anonymise: bool,
    /// Only this stream, by its id in `streams`
    #[arg(long, value_name = "N")]
    stream: Option<u64>,
    #[command(flatten)]
    buffer: Buffer,
    /// For .csv and .jsonl: the table to write [default: calls]
    #[arg(long, value_enum)]
    table: Option<Table>,
    /// For .csv and .jsonl: a row for each call with these fields, parted by commas
    #[arg(long, value_name = "FIELDS", value_delimiter = ',', conflicts_with = "table")]
    columns: Vec<String>,
    /// For .xml: the leg to replay, by its id in `records` [default: the caller's]
    #[arg(long, value_name = "N", conflicts_with_all = ["call", "filter", "stream"])]
    record: Option<u64>,
    /// For .xml: the side of the leg that SIPp plays [default: caller]
    #[arg(long, value_enum)]
    side: Option<Side>,
    /// For .wav: leave out the packets that miss the receiver's buffer
    #[arg(long)]
    as_played: bool,
}

pub fn run(arguments: &ExportArguments) -> Result<(), Failure> {
    let inputs: Vec<Input> = arguments.source.files.iter().cloned().map(Input::from_argument).collect();
    let Some(mut document) = arguments.document()? else { return save_audio(arguments, &inputs) };
    let loaded = load_with_buffer(&arguments.source, arguments.buffer.span())?;
    let mut excerpt = chosen(&loaded, arguments.stream)?;
    if let Document::Scenario { leg, .. } = &mut document {
        (excerpt, *leg) = one_call(&loaded, excerpt, arguments.record)?;
    }
    if let Document::Report { notes, .. } = &mut document {
        *notes = loaded.notes.clone();
    }
    if arguments.anonymise {
        let cleaned = anonymised(&excerpt)?;
        if let Document::Scenario { leg: Some(leg), .. } = &mut document {
            *leg = cleaned.record(*leg).ok_or(ExportError::Nothing("leg that could be cleaned"))?;
        }
        excerpt = cleaned.excerpt;
    }
    document.save(&excerpt, &arguments.output, &loaded.inputs)?.iter().for_each(|note| tell("warning", note));
    Ok(())
}

/// Tells what had to be left out.
pub fn anonymised(excerpt: &Excerpt) -> Result<Cleaned, Failure> {
    let cleaned = excerpt.anonymised()?;
    cleaned.notes.iter().for_each(|note| tell("warning", note));
    Ok(cleaned)
}

impl ExportArguments {
    /// `None` for audio.
    fn document(&self) -> Result<Option<Document>, Failure> {
        let (path, ending) = (&self.output, extension(&self.output));
        let document = match &*ending {
            "pcap" => Some(Document::Capture(FileFormat::Pcap)),
            "pcapng" => Some(Document::Capture(FileFormat::Pcapng)),
            "html" | "htm" => {
                Some(Document::Report { notes: Notes::default(), clock: Clock::new(TimeMode::SinceStart) })
            }
            "sqlite" | "db" => Some(Document::Database),
            "csv" | "jsonl" => Some(Document::Table(self.sheet()?, TableFormat::of(path)?)),
            "xml" => Some(Document::Scenario { leg: None, side: self.side.unwrap_or_default() }),
            "wav" if self.anonymise => Err(ExportError::AnonymisedAudio)?,
            "wav" => None,
            _ => Err(ExportError::UnknownFormat(path.display().to_string(), ENDINGS))?,
        };
        let (is_table, is_scenario) = (matches!(document, Some(Document::Table(..))), ending == "xml");
        let misplaced = [
            ("--table", self.table.is_some() && !is_table),
            ("--columns", !self.columns.is_empty() && !is_table),
            ("--record", self.record.is_some() && !is_scenario),
            ("--side", self.side.is_some() && !is_scenario),
            ("--as-played", self.as_played && document.is_some()),
        ];
        match misplaced.into_iter().find(|flag| flag.1) {
            Some((flag, _)) => Err(Failure::Usage(format!("{flag} does not apply to a .{ending} file."))),
            None => Ok(document),
        }
    }

    fn sheet(&self) -> Result<Sheet, Failure> {
        if self.columns.is_empty() {
            return Ok(Sheet::Of(self.table.unwrap_or_default()));
        }
        let field = |name: &String| {
            let unknown = || Failure::Usage(format!("There is no field {name}; `callscope fields` lists them."));
            Field::named(name.trim()).ok_or_else(unknown)
        };
        Ok(Sheet::CallList(self.columns.iter().map(field).collect::<Result<_, _>>()?))
    }
}

/// One stream with the signalling of its call, or else all that `--call` and `--filter` let through.
fn chosen(loaded: &Loaded, stream: Option<u64>) -> Result<Excerpt, Failure> {
    let media = &loaded.model().media;
    if let Some(id) = stream.map(|number| loaded.stream(number)).transpose()? {
        return Ok(Excerpt { streams: vec![id], ..loaded.excerpt(media[id].call().into_iter().collect()) });
    }
    let (mut excerpt, chosen) = (loaded.excerpt(loaded.chosen_calls()?), loaded.chosen(Level::Stream)?);
    let loose = media.streams.iter().filter(|stream| stream.call().is_none() && chosen[stream.id.index()]);
    excerpt.streams.extend(loose.map(|stream| stream.id));
    Ok(excerpt)
}

/// The call of `--record`, or else the first of the chosen ones that has SIP.
fn one_call(loaded: &Loaded, chosen: Excerpt, record: Option<u64>) -> Result<(Excerpt, Option<RecordId>), Failure> {
    let model = loaded.model();
    if let Some(number) = record {
        let records = count(model.records.len(), "record");
        let missing = || Failure::Usage(format!("There is no record {number}: the capture holds {records}."));
        let leg = RecordId::from_number(number, model.records.len()).ok_or_else(missing)?;
        return Ok((loaded.excerpt(vec![model.call_of_record(leg)]), Some(leg)));
    }
    let rank = |&&call: &&_| (model.call_ids_of(call).is_empty(), model.call(call).course.kind != Kind::Call);
    let call = *chosen.calls.iter().min_by_key(rank).ok_or(ExportError::Nothing("call"))?;
    if chosen.calls.len() > 1 {
        let calls = count(chosen.calls.len(), "call");
        tell("note", &format!("Replaying call {call} of {calls}; choose another with --call or --record."));
    }
    Ok((loaded.excerpt(vec![call]), None))
}

fn save_audio(arguments: &ExportArguments, inputs: &[Input]) -> Result<(), Failure> {
    let buffer = arguments.buffer.span();
    let loaded = load_with_buffer(&arguments.source, buffer)?;
    let streams = chosen_streams(&loaded, arguments.stream)?;
    let playback = if arguments.as_played { Playback::AsPlayed(buffer) } else { Playback::AsCaptured };
    let recording =
        media::record(&loaded.model().index, &streams, playback).map_err(|error| Failure::Failed(error.to_string()))?;
    recording.notes.iter().for_each(|note| tell("warning", note));
    Ok(write_file(&arguments.output, &recording.wav, inputs)?)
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
