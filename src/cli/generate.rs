//! The command `generate`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::failure::{Failure, tell};
use super::measure::measure;
use crate::base::units::count;
use crate::capture::{FileFormat, Input};
use crate::export::{ExportError, stream_file};
use crate::scenario::{self, Load, Scenario, Source, Traffic};

const DEFAULT_RATE: f64 = 10.0;

#[derive(Args)]
pub struct GenerateArguments {
    /// Scenario files or built-in names; in a mix, NAME:3 makes one three times as likely
    #[arg(value_name = "SCENARIO", required_unless_present_any = ["list", "show", "like"])]
    scenarios: Vec<PathBuf>,
    /// The capture to write, ending in .pcap or .pcapng
    #[arg(short, long, value_name = "PATH", required_unless_present_any = ["list", "show"])]
    output: Option<PathBuf>,
    /// Draw so many calls at random; without it, each scenario is played once
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    calls: Option<u64>,
    /// The mean number of new calls a second [default: 10]
    #[arg(long, value_name = "R", value_parser = rate)]
    rate: Option<f64>,
    /// The same seed gives the same bytes
    #[arg(long, value_name = "S", default_value_t = Traffic::DEFAULT_SEED)]
    seed: u64,
    /// Draw the calls from the tree of SIP sequences in this capture; may be repeated
    #[arg(long, value_name = "CAPTURE", conflicts_with = "scenarios")]
    like: Vec<PathBuf>,
    /// With --like, measure only the calls that match
    #[arg(long, value_name = "EXPR", requires = "like", allow_hyphen_values = true)]
    filter: Option<String>,
    /// Name the built-in scenarios
    #[arg(long, exclusive = true)]
    list: bool,
    /// Print the text of a built-in scenario or part
    #[arg(long, value_name = "NAME", exclusive = true)]
    show: Option<String>,
}

pub fn run(arguments: &GenerateArguments) -> Result<(), Failure> {
    let Some(path) = &arguments.output else { return arguments.show.as_deref().map_or_else(list, show) };
    let format = FileFormat::of(path)
        .ok_or_else(|| ExportError::UnknownFormat(path.display().to_string(), ".pcap or .pcapng"))?;
    let mix: Vec<(Scenario, Option<f64>)> =
        arguments.scenarios.iter().map(|name| weighted(name)).collect::<Result<_, _>>()?;
    if arguments.calls.is_none() && mix.iter().any(|entry| entry.1.is_some()) {
        return Err(Failure::Usage("Weights need --calls, to say how many calls are drawn.".to_owned()));
    }
    let tree =
        (!arguments.like.is_empty()).then(|| measure(&arguments.like, arguments.filter.as_deref())).transpose()?;
    let measured = tree.as_ref().map(|tree| tree.0[0].count as u64);
    let load = match arguments.calls.or(measured).or(arguments.rate.map(|_| mix.len() as u64)) {
        Some(calls) => Load::Poisson { calls, per_second: arguments.rate.unwrap_or(DEFAULT_RATE) },
        None => Load::EachOnce,
    };
    let weights = mix.iter().map(|(scenario, weight)| (scenario, weight.unwrap_or(1.0))).collect();
    let traffic =
        Traffic { source: tree.as_ref().map_or(Source::Mix(weights), Source::Tree), load, seed: arguments.seed };
    let read = mix.iter().flat_map(|entry| &entry.0.files).chain(&arguments.like);
    let inputs: Vec<Input> = read.cloned().map(Input::from_argument).collect();
    let style = ProgressStyle::with_template("Writing {spinner} {human_pos} frames");
    let bar = ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    let (mut totals, mut is_too_long) = (Default::default(), false);
    let outcome = stream_file(path, &inputs, |file| {
        let mut sink = BufWriter::with_capacity(1 << 20, file);
        let written = traffic.write(&mut sink, format, |_| bar.inc(1));
        totals = written.inspect_err(|error| is_too_long = error.kind() == io::ErrorKind::InvalidData)?;
        sink.flush()
    });
    bar.finish_and_clear();
    if is_too_long {
        return Err(Failure::Failed(
            "The calls would go on beyond the last year that this format can hold.".to_owned(),
        ));
    }
    outcome?;
    let [calls, messages, frames] = [(totals.calls, "call"), (totals.messages, "message"), (totals.frames, "frame")]
        .map(|(number, noun)| count(number as usize, noun));
    tell("note", &format!("Wrote {calls} with {messages} in {frames}."));
    Ok(())
}

fn list() -> Result<(), Failure> {
    let width = scenario::built_in().iter().map(|scenario| scenario.name.len()).max().unwrap_or(0);
    let line = |scenario: &Scenario| {
        writeln!(io::stdout(), "{:width$}  {}: {}", scenario.name, scenario.topic, scenario.title)
    };
    Ok(scenario::built_in().iter().try_for_each(line)?)
}

fn show(name: &str) -> Result<(), Failure> {
    let text = scenario::text_of(name).ok_or_else(|| {
        Failure::Usage(format!(
            "There is no built-in scenario or part called {name}. `generate --list` names the scenarios."
        ))
    })?;
    Ok(io::stdout().write_all(text.as_bytes())?)
}

/// `NAME` or `NAME:WEIGHT`.
fn weighted(argument: &Path) -> Result<(Scenario, Option<f64>), Failure> {
    let parts = argument.to_str().filter(|_| !argument.is_file()).and_then(|text| text.rsplit_once(':'));
    let (name, weight) = match parts.and_then(|(name, weight)| Some((name, weight.parse::<f64>().ok()?))) {
        Some((name, weight)) if weight > 0.0 && weight <= 1e12 => (Path::new(name), Some(weight)),
        Some((name, _)) => return Err(Failure::Usage(format!("The weight of {name} must be a number above 0."))),
        None => (argument, None),
    };
    Ok((Scenario::open(name).map_err(|mistake| Failure::Failed(mistake.to_string()))?, weight))
}

fn rate(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|rate| (0.001..=1e6).contains(rate))
        .ok_or("give a number from 0.001 to 1000000".to_owned())
}
