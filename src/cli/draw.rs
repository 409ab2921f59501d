//! The command `draw`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};

use super::arguments::Source;
use super::export::anonymised;
use super::failure::{Failure, tell};
use super::load::{Loaded, load, load_with_buffer};
use crate::analysis::flows::{Folding, Network};
use crate::base::units::count;
use crate::capture::Input;
use crate::draw::graph;
use crate::draw::ladder::{self, Colouring, Ladder};
use crate::draw::media::{Sheet, Tracks};
use crate::draw::{Clock, Palette, TimeMode, tree};
use crate::export::{Excerpt, ExportError, ImageFormat, LadderFormat, write_file};
use crate::media::StreamId;
use crate::query::Level;
use crate::record::CallId;

#[derive(Subcommand)]
pub enum Subject {
    /// The messages of one or more calls, as .svg, .png, .pdf, .txt, .mmd (Mermaid) or .puml (PlantUML)
    Ladder {
        #[command(flatten)]
        common: Common,
        /// How to show the time of each row
        #[arg(long, value_enum, default_value_t)]
        time: TimeMode,
        /// What the colour of an arrow stands for
        #[arg(long, value_enum, default_value_t)]
        colour: Colouring,
        /// Give every retransmission and duplicate a row
        #[arg(long)]
        unfold: bool,
        /// Show keep-alives too
        #[arg(long)]
        keep_alives: bool,
        /// Leave out media streams and key presses
        #[arg(long)]
        no_media: bool,
    },
    /// The nodes, interfaces and signalling flows of the chosen calls, or of all, as .svg, .png or .pdf
    Graph {
        #[command(flatten)]
        common: Common,
        /// Draw each handset on its own
        #[arg(long)]
        unfold: bool,
    },
    /// The charts of a call's media, or of one stream, as .svg, .png or .pdf
    Media {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        buffer: super::arguments::Buffer,
        /// Only this stream, as `streams` numbers them
        #[arg(long, value_name = "N")]
        stream: Option<u64>,
        /// Also give the E-model's score, and that of the window formula
        #[arg(long)]
        other_scores: bool,
    },
    /// The prefix tree of many calls, or with one --call and no tree option its outline, as .svg, .png or .pdf
    Tree {
        #[command(flatten)]
        common: Common,
        /// Mark the path of this call
        #[arg(long, value_name = "N")]
        mark: Option<u64>,
        #[command(flatten)]
        options: super::tree::Options,
    },
}

#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    source: Source,
    /// The file to write; its extension chooses the format
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    theme: Theme,
    /// Replace numbers, names and addresses by pseudonyms
    #[arg(long, alias = "anonymize")]
    anonymise: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Theme {
    #[default]
    Light,
    Dark,
}

pub fn run(subject: &Subject) -> Result<(), Failure> {
    match *subject {
        Subject::Ladder { ref common, time, colour, unfold, keep_alives, no_media } => {
            let format = LadderFormat::of(&common.output)?;
            let loaded = load(&common.source)?;
            let notes = if common.anonymise { Default::default() } else { loaded.notes.clone() };
            let options =
                ladder::Options { unfold, keep_alives, hide_media: no_media, notes, ..ladder::Options::default() };
            let Excerpt { cast, calls, .. } = common.prepare(loaded.excerpt(calls_to_draw(&loaded)?))?;
            let ladder = Ladder::of(&cast, &calls, &options)?;
            common.write(&format.encode(&ladder, &Clock::new(time), colour, common.palette())?)
        }
        Subject::Graph { ref common, unfold } => {
            let format = ImageFormat::of(&common.output)?;
            let loaded = load(&common.source)?;
            let Excerpt { cast, calls, .. } = common.prepare(loaded.excerpt(loaded.chosen_calls()?))?;
            let network = Network::of(&cast, &calls, if unfold { Folding::Overflow } else { Folding::Handsets });
            let figure = graph::Figure::of(network.into(), graph::Size::PAGE);
            let drawing = graph::drawing(&cast, &calls, &figure, &Clock::new(TimeMode::Utc), common.palette());
            common.write(&format.encode(&drawing)?)
        }
        Subject::Media { ref common, ref buffer, stream, other_scores } => {
            let format = ImageFormat::of(&common.output)?;
            let loaded = load_with_buffer(&common.source, buffer.span())?;
            let (calls, streams) = media_to_draw(&loaded, stream)?;
            let Excerpt { cast, calls, streams, .. } = common.prepare(Excerpt { streams, ..loaded.excerpt(calls) })?;
            let tracks = Tracks::of(cast.columns.model.clone(), cast.names(), &calls, &streams);
            let drawing = Sheet::new(tracks.into(), buffer.span()).drawing(
                &Clock::new(TimeMode::Utc),
                other_scores,
                common.palette(),
            );
            common.write(&format.encode(&drawing)?)
        }
        Subject::Tree { ref common, mark, ref options } => {
            let (format, recipe) = (ImageFormat::of(&common.output)?, options.recipe()?);
            if common.anonymise && recipe.sampling().compared.is_some() {
                return Err(ExportError::AnonymisedComparison.into());
            }
            let loaded = load(&common.source)?;
            let drawing = if common.source.call.len() == 1 && mark.is_none() && *options == Default::default() {
                let clock = Clock::new(TimeMode::SinceStart);
                let Excerpt { cast, calls, .. } = common.prepare(loaded.excerpt(calls_to_draw(&loaded)?))?;
                tree::outline::drawing(&cast, &calls, &clock, common.palette())
            } else {
                let missing = |number| Failure::Usage(format!("There is no call {number} to mark."));
                let find = |number| CallId::from_number(number, loaded.model().calls.len()).ok_or(missing(number));
                let (mut excerpt, mut marked) = (loaded.excerpt(loaded.chosen_calls()?), mark.map(find).transpose()?);
                if common.anonymise {
                    let cleaned = anonymised(&excerpt)?;
                    (marked, excerpt) = (marked.and_then(|call| cleaned.call(call)), cleaned.excerpt);
                }
                let grown = super::tree::grow(&excerpt.cast.columns, &excerpt.calls, &recipe)?;
                tree::drawing(&grown, &recipe, marked.as_slice(), common.palette())
            };
            common.write(&format.encode(&drawing)?)
        }
    }
}

impl Common {
    fn palette(&self) -> &'static Palette {
        match self.theme {
            Theme::Light => &Palette::LIGHT,
            Theme::Dark => &Palette::DARK,
        }
    }

    /// Anonymised, if that was asked for.
    fn prepare(&self, excerpt: Excerpt) -> Result<Excerpt, Failure> {
        Ok(if self.anonymise { anonymised(&excerpt)?.excerpt } else { excerpt })
    }

    fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        let inputs: Vec<Input> = self.source.files.iter().cloned().map(Input::from_argument).collect();
        Ok(write_file(&self.output, bytes, &inputs)?)
    }
}

/// With no choice made, the call that the window would select.
fn calls_to_draw(loaded: &Loaded) -> Result<Vec<CallId>, Failure> {
    let model = loaded.model();
    let calls = if loaded.is_narrowed() { loaded.chosen_calls()? } else { model.first_call().into_iter().collect() };
    match calls[..] {
        [] => return Err(Failure::Failed("There is no call to draw.".to_owned())),
        [first] if !loaded.is_narrowed() && model.calls.len() > 1 => {
            tell(
                "note",
                &format!(
                    "Drawing call {first} of {}; choose others with --call or --filter.",
                    count(model.calls.len(), "call")
                ),
            );
        }
        _ => {}
    }
    Ok(calls)
}

/// With no choice made, the first stream and those that belong with it.
fn media_to_draw(loaded: &Loaded, number: Option<u64>) -> Result<(Vec<CallId>, Vec<StreamId>), Failure> {
    let (model, chosen) = (loaded.model(), loaded.chosen(Level::Stream)?);
    let (media, of_call) = (&model.media, |call| model.media.streams_of(call).map(|stream| stream.id));
    let streams: Vec<StreamId> = match (number, media.streams.first()) {
        (Some(number), _) => vec![loaded.stream(number)?],
        (None, Some(first)) if !loaded.is_narrowed() => {
            first.call().map_or_else(|| model.loose_streams_with(first.id), |call| of_call(call).collect())
        }
        _ => {
            let loose = media.streams.iter().filter(|stream| stream.call().is_none()).map(|stream| stream.id);
            (0..model.calls.len())
                .map(CallId::at)
                .flat_map(of_call)
                .chain(loose)
                .filter(|stream| chosen[stream.index()])
                .collect()
        }
    };
    if streams.is_empty() {
        return Err(Failure::Failed("There is no media to draw.".to_owned()));
    } else if number.is_none() && !loaded.is_narrowed() && streams.len() < media.streams.len() {
        tell(
            "note",
            &format!(
                "Drawing {} of {}; choose others with --call or --stream.",
                streams.len(),
                count(media.streams.len(), "stream")
            ),
        );
    }
    let mut calls: Vec<CallId> = streams.iter().filter_map(|&stream| media[stream].call()).collect();
    calls.dedup();
    Ok((calls, streams))
}
