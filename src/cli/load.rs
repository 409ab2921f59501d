//! Reads a command's captures, and picks the rows that it was asked for.

use std::path::Path;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use unicode_width::UnicodeWidthStr;

use super::arguments::{RuleArguments, Source};
use super::failure::{Failure, tell};
use crate::analysis::Cast;
use crate::analysis::roles::Overrides;
use crate::base::time::Span;
use crate::base::units::count;
use crate::capture::Input;
use crate::correlate::{Correlation, Correlator, Setup, warnings};
use crate::export::Excerpt;
use crate::index::Loader;
use crate::investigation;
use crate::media::{DEFAULT_BUFFER, StreamId};
use crate::model::{Model, Notes};
use crate::query::{Columns, Filter, FilterError, Level};
use crate::record::{CallId, NodeNames, Options};

pub struct Loaded {
    pub columns: Arc<Columns>,
    filter: Option<Filter>,
    calls: Vec<CallId>,
    setup: Setup,
    roles: Overrides,
    pub notes: Notes,
    /// The captures, also where an investigation named them.
    pub inputs: Vec<Input>,
}

pub fn load(source: &Source) -> Result<Loaded, Failure> {
    load_with_buffer(source, DEFAULT_BUFFER)
}

/// The figures of the streams, and so the filter, follow the size of the receiver's buffer.
pub fn load_with_buffer(source: &Source, buffer: Span) -> Result<Loaded, Failure> {
    Ok(load_with_reasons(source, buffer)?.0)
}

/// Also gives what it takes to explain the links, which other commands let go of at once.
pub fn load_with_reasons(source: &Source, buffer: Span) -> Result<(Loaded, Correlator, Setup), Failure> {
    // Mistakes in the arguments are told before a long read.
    let filter =
        source.filter.as_ref().map(|text| Filter::parse(text).map_err(|error| point_at(text, &error))).transpose()?;
    let named: Vec<Input> = source.files.iter().cloned().map(Input::from_argument).collect();
    let opened = investigation::among(&named)
        .map(|(path, others)| investigation::open(&path, &others))
        .transpose()
        .map_err(Failure::Failed)?;
    let work = opened.as_ref().map(|opened| &opened.work);
    let (mut names, roles) = work.map(|work| (work.names.clone(), work.roles.clone())).unwrap_or_default();
    names.extend(&source.names.as_deref().map(read_names).transpose()?.unwrap_or_default());
    let setup = read_rules(&source.rules, work.map(|work| work.setup.clone()))?;
    if !source.dictionary.is_empty() {
        crate::protocol::diameter::use_dictionaries(&source.dictionary).map_err(Failure::Failed)?;
    }
    let inputs = opened.as_ref().map_or(named, |opened| opened.inputs.clone());
    if inputs.iter().filter(|input| **input == Input::Stdin).count() > 1 {
        return Err(Failure::Usage("Standard input can be read only once.".to_owned()));
    }
    let mut model = Model::build(read(&inputs)?.finish(), &Options { transfer_numbers: source.stn_sr.clone() });
    model.set_buffer(buffer);
    let correlator = Correlator::new(model);
    let Correlation { model, refusals } = correlator.correlate(&setup)?;
    warnings(&refusals, &model).iter().for_each(|warning| tell("warning", warning));
    model.index.warnings.iter().for_each(|warning| tell("warning", warning));
    model.why_no_calls().iter().for_each(|reason| tell("note", reason));
    let known = |&number: &u64| {
        let missing = || {
            Failure::Usage(format!(
                "There is no call {number}: the capture holds {}.",
                count(model.calls.len(), "call")
            ))
        };
        CallId::from_number(number, model.calls.len()).ok_or_else(missing)
    };
    let calls = source.call.iter().map(known).collect::<Result<_, _>>()?;
    let (notes, lost) = opened.map(|opened| opened.notes(&model)).unwrap_or_default();
    if lost > 0 {
        tell("warning", &format!("Left out: {} on messages that were not read.", count(lost, "note")));
    }
    let columns = Arc::new(Columns::new(Arc::new(model), names).with_thresholds(source.thresholds.0));
    // The process ends with the command, and the system frees a large model faster than we could.
    std::mem::forget(columns.clone());
    Ok((Loaded { columns, filter, calls, setup: setup.clone(), roles, notes, inputs }, correlator, setup))
}

fn read_rules(arguments: &RuleArguments, of_investigation: Option<Setup>) -> Result<Setup, Failure> {
    let mut setup = of_investigation.unwrap_or_else(Setup::built_in);
    setup.rules.retain(|rule| !arguments.no_builtin_rules || rule.as_built_in().is_none());
    arguments.rules.iter().try_for_each(|path| setup.add_file(path)).map_err(Failure::Failed)?;
    Ok(setup)
}

impl Loaded {
    pub fn model(&self) -> &Model {
        &self.columns.model
    }

    pub fn cast(&self) -> Cast {
        Cast::new(self.columns.clone(), self.roles.clone())
    }

    pub fn excerpt(&self, calls: Vec<CallId>) -> Excerpt {
        Excerpt::of(Arc::new(self.cast()), self.setup.clone(), calls)
    }

    pub fn is_narrowed(&self) -> bool {
        self.filter.is_some() || !self.calls.is_empty()
    }

    /// For each row of `level`, whether `--filter` and `--call` let it through.
    pub fn chosen(&self, level: Level) -> Result<Vec<bool>, Failure> {
        let model = self.model();
        let mut chosen = match &self.filter {
            Some(filter) => self.columns.select(filter, level)?,
            None => vec![true; level.rows(model)],
        };
        if !self.calls.is_empty() {
            for (row, chosen) in chosen.iter_mut().enumerate() {
                *chosen &= level.any_related(model, row, Level::Call, |call| self.calls.contains(&CallId::at(call)));
            }
        }
        Ok(chosen)
    }

    /// The stream that `--stream` names.
    pub fn stream(&self, number: u64) -> Result<StreamId, Failure> {
        let streams = self.model().media.streams.len();
        match StreamId::from_number(number, streams) {
            Some(id) if self.chosen(Level::Stream)?[id.index()] => Ok(id),
            Some(_) => {
                Err(Failure::Usage(format!("Stream {number} is not among those that --call and --filter choose.")))
            }
            None => Err(Failure::Usage(format!(
                "There is no stream {number}: the capture holds {}.",
                count(streams, "stream")
            ))),
        }
    }

    pub fn chosen_calls(&self) -> Result<Vec<CallId>, Failure> {
        Ok(self
            .chosen(Level::Call)?
            .iter()
            .enumerate()
            .filter(|(_, chosen)| **chosen)
            .map(|(row, _)| CallId::at(row))
            .collect())
    }
}

/// The bar shows only on a terminal.
fn read(inputs: &[Input]) -> Result<Loader, Failure> {
    const STEPS: u64 = 1000;
    let mut loader = Loader::open(inputs)?;
    let template = if loader.progress().is_some() { "Reading {wide_bar} {percent} %" } else { "Reading {spinner}" };
    let bar = ProgressBar::new(STEPS)
        .with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
    while loader.advance() {
        bar.set_position((loader.progress().unwrap_or(0.0) * STEPS as f32) as u64);
    }
    bar.finish_and_clear();
    Ok(loader)
}

fn read_names(path: &Path) -> Result<NodeNames, Failure> {
    let mut names = NodeNames::default();
    let imported = std::fs::read(path).map_err(|error| error.to_string()).and_then(|file| names.import(&file));
    imported
        .map(|_| names)
        .map_err(|reason| Failure::Failed(format!("The names in {} could not be read: {reason}.", path.display())))
}

pub fn point_at(text: &str, error: &FilterError) -> Failure {
    let (before, within) = (text[..error.place.start].width(), text[error.place.clone()].width());
    Failure::Usage(format!(
        "{error}\n  {}\n  {}{}",
        text.replace(['\n', '\r'], " "),
        " ".repeat(before),
        "^".repeat(within.max(1))
    ))
}
