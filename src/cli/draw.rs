//! The command `draw`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};

use super::arguments::Source;
use super::failure::{Failure, tell};
use super::load::{Loaded, load};
use crate::base::units::count;
use crate::capture::Input;
use crate::draw::ladder::{self, Colouring, Ladder};
use crate::draw::{Clock, Palette, TimeMode};
use crate::export::{LadderFormat, write_file};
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
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Theme {
    #[default]
    Light,
    Dark,
}

pub fn run(subject: &Subject) -> Result<(), Failure> {
    match *subject {
        Subject::Ladder { ref common, time, colour, unfold, keep_alives } => {
            let format = LadderFormat::of(&common.output)?;
            let loaded = load(&common.source)?;
            let options = ladder::Options { unfold, keep_alives, ..ladder::Options::default() };
            let ladder = Ladder::of(loaded.model(), &loaded.columns.names, &calls_to_draw(&loaded)?, &options)?;
            common.write(&format.encode(&ladder, &Clock::new(time), colour, common.palette())?)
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
