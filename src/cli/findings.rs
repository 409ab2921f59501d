//! The command `findings`, and the flags for its thresholds.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load_with_buffer;
use super::output::{Cell, Output};
use crate::base::time::Span;
use crate::findings::{Finding, THRESHOLDS, Thresholds};
use crate::query::Level;
use crate::record::CallId;

/// A table has the first so many columns, and its text is not cut.
const IN_TABLE: usize = 5;
const NAMES: &[&str] = &["call", "id", "severity", "frame", "text", "frames", "time", "consequence", "stream"];

#[derive(Clone, Copy, Default)]
pub struct ThresholdFlags(pub Thresholds);

pub fn run(arguments: &TableArguments, buffer: Span) -> Result<(), Failure> {
    let loaded = load_with_buffer(&arguments.source, buffer)?;
    let (cast, shown) = (loaded.cast(), if arguments.format == Format::Table { IN_TABLE } else { NAMES.len() });
    let mut output = Output::new(arguments.format, &NAMES[..shown])?.with_whole_last_column();
    for call in loaded.chosen_calls()? {
        for finding in cast.findings_of(call)? {
            output.row(&cells(Some(call), &finding)[..shown])?;
        }
    }
    let streams = loaded.chosen(Level::Stream)?;
    for finding in loaded.columns.examiner.of_capture() {
        if finding.stream.map_or(!loaded.is_narrowed(), |stream| streams[stream.index()]) {
            output.row(&cells(None, &finding)[..shown])?;
        }
    }
    Ok(output.finish()?)
}

fn cells(call: Option<CallId>, finding: &Finding) -> [Cell<'static>; NAMES.len()] {
    [
        call.map(CallId::number).into(),
        finding.fault.id().into(),
        finding.severity.name().into(),
        finding.frames.first().map(|frame| frame.number()).into(),
        finding.text().into(),
        finding.frames.iter().map(|frame| frame.number()).collect::<Vec<_>>().into(),
        finding.frames.first().map(|_| finding.time).into(),
        Cell::Json(finding.is_consequence.into()),
        finding.stream.map(|stream| stream.number()).into(),
    ]
}

impl Args for ThresholdFlags {
    fn augment_args(command: Command) -> Command {
        command.args(THRESHOLDS.iter().map(|threshold| {
            let (range, default) = (&threshold.range, *(threshold.value)(&mut Thresholds::default()));
            let within_range = move |text: &str| {
                let number = text.parse::<f64>().ok().filter(|number| range.contains(number));
                number.ok_or_else(|| format!("it takes a number from {} to {}", range.start(), range.end()))
            };
            Arg::new(threshold.flag)
                .long(threshold.flag)
                .value_name("N")
                .value_parser(within_range)
                .help_heading("Thresholds of findings")
                .help(format!("{} [default: {default}]", threshold.help))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ThresholdFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = ThresholdFlags::default();
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for threshold in &THRESHOLDS {
            if let Some(&given) = matches.get_one::<f64>(threshold.flag) {
                *(threshold.value)(&mut self.0) = given;
            }
        }
        Ok(())
    }
}
