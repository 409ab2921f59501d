//! A lesson: a ladder, and the stops at which something is said. It is made from a scenario or from the user's calls.

use std::io;
use std::sync::Arc;

use crate::analysis::Cast;
use crate::analysis::explain::explain;
use crate::analysis::flows::{Folding, Network};
use crate::analysis::procedures::Procedures;
use crate::base::endpoint::PointCode;
use crate::base::time::Span;
use crate::capture::{FrameId, Input};
use crate::correlate::{Correlator, Setup};
use crate::draw::ladder::{Content, Ladder, Options};
use crate::index::{Loader, MessageId};
use crate::model::Model;
use crate::query::Columns;
use crate::record::{CallId, NodeNames};
use crate::scenario::{self, Cue, Narration, Part, Scenario};

/// The streams of a call's two directions start within this of each other.
const STREAMS_START_WITHIN: Span = Span::from_millis(25);

pub struct Lesson {
    pub title: String,
    pub summary: String,
    /// The question and the answer of an exercise.
    pub riddle: Option<(String, String)>,
    pub cast: Arc<Cast>,
    pub ladder: Ladder,
    pub network: Arc<Network>,
    /// The first is before any message, and shows the summary.
    pub stops: Vec<Stop>,
    /// What a scenario became.
    pub capture: Option<Input>,
}

#[derive(Default)]
pub struct Stop {
    /// How many of the ladder's rows show by now.
    pub rows: usize,
    /// `None` for media.
    pub message: Option<MessageId>,
    pub narration: Narration,
}

/// A scenario, read like any other capture.
pub struct Performance {
    pub model: Model,
    capture: Input,
    cues: Vec<Cue>,
    first_step: usize,
}

/// What is said at a stop.
pub struct Words {
    pub heading: String,
    pub text: String,
    pub aside: String,
    /// The message, each line with whether it matters here.
    pub lines: Vec<(String, bool)>,
}

impl Performance {
    pub fn of(scenario: &Scenario) -> io::Result<Performance> {
        let (bytes, cues) = scenario.capture()?;
        let capture = Input::Bytes { name: format!("Lesson: {}", scenario.title), bytes: bytes.into() };
        let mut loader = Loader::open(std::slice::from_ref(&capture)).map_err(io::Error::other)?;
        while loader.advance() {}
        let correlator = Correlator::new(Model::build(loader.finish(), &Default::default()));
        let model = correlator.correlate(&Setup::built_in()).map_or_else(|_| correlator.model().clone(), |it| it.model);
        Ok(Performance { model, capture, cues, first_step: scenario.first_step })
    }

    /// The call that the scenario is about.
    pub fn call(&self) -> Option<CallId> {
        let is_told = |id: &&MessageId| self.cues[self.model.message(**id).frame.index()].step >= self.first_step;
        self.model.order.iter().find(is_told).map(|&id| self.model.call_of(id))
    }
}

impl Lesson {
    pub fn of_scenario(scenario: &Scenario) -> io::Result<Lesson> {
        let Performance { model, capture, cues, .. } = Performance::of(scenario)?;
        let (mut names, mut options) =
            (NodeNames::default(), Options { unfold: true, keep_alives: true, ..Options::default() });
        for (node, address) in scenario.nodes.iter().zip(scenario.addresses()) {
            let (ip, point_code) = (address.to_string(), PointCode(scenario::point_code(address)).to_string());
            // An MGCF speaks SIP from its address and ISUP from its point code, and is one lifeline.
            if model.nodes.all.iter().any(|known| known.address.ip() == Some(address.into())) {
                options.arrangement.merged_into.insert(point_code.clone(), ip.clone());
                names.set(point_code, &format!("{} (SS7)", node.name));
            } else {
                names.set(point_code, &node.name);
            }
            names.set(ip, &node.name);
        }
        let calls: Vec<CallId> = (0..model.calls.len()).map(CallId::at).collect();
        let cast = Arc::new(Cast::new(Arc::new(Columns::new(Arc::new(model), names)), Default::default()));
        // Findings would give away the answer to an exercise, and a script leaves no doubt of what belongs together.
        let ladder = Ladder::of(&cast, &calls, &Options { hide_findings: true, hide_links: true, ..options })?;
        let mut stops = scenario_stops(scenario, &cues, cast.model(), &ladder);
        // What only sets the stage is there from the start.
        let rows = stops.first().map_or(0, |first| first.rows.saturating_sub(1));
        stops.insert(0, Stop { rows, ..Stop::default() });
        Ok(Lesson {
            title: scenario.title.clone(),
            summary: scenario.summary.clone(),
            riddle: (!scenario.question.is_empty()).then(|| (scenario.question.clone(), scenario.answer.clone())),
            network: Arc::new(Network::of(&cast, &calls, Folding::Nothing)),
            cast,
            ladder,
            stops,
            capture: Some(capture),
        })
    }

    pub fn of_call(cast: Arc<Cast>, call: CallId) -> io::Result<Lesson> {
        let ladder = Ladder::of(&cast, &[call], &Options::default())?;
        let stop = |(row, content): (usize, &Content)| match content {
            Content::Arrow(arrow) if !is_trying(cast.model(), arrow.message) => {
                Some(Stop { rows: row + 1, message: Some(arrow.message), ..Stop::default() })
            }
            Content::Band(band) => {
                let narration =
                    Narration { text: format!("A stream starts: {}. {}", band.label, band.gist), marks: Vec::new() };
                Some(Stop { rows: row + 1, message: None, narration })
            }
            _ => None,
        };
        let stops = ladder.rows.iter().map(|row| &row.content).enumerate().filter_map(stop);
        Ok(Lesson {
            title: ladder.caption.parties.clone(),
            summary: format!("{}. {}", ladder.caption.verdict, procedures_in(&cast, call)),
            riddle: None,
            network: Arc::new(Network::of(&cast, &[call], Folding::Overflow)),
            stops: std::iter::once(Stop::default()).chain(stops).collect(),
            cast,
            ladder,
            capture: None,
        })
    }

    /// Without `narrated`, only what any capture would tell, which gives no exercise away.
    pub fn words(&self, at: usize, narrated: bool) -> io::Result<Words> {
        let (stop, unsaid) = (&self.stops[at], Narration::default());
        let narration = if narrated { &stop.narration } else { &unsaid };
        let Some(id) = stop.message else {
            let (heading, text) = if at == 0 { (&*self.title, &self.summary) } else { ("Media", &narration.text) };
            let text = if text.is_empty() && at > 0 { "Audio flows as RTP." } else { text };
            return Ok(Words {
                heading: heading.to_owned(),
                text: text.to_owned(),
                aside: String::new(),
                lines: Vec::new(),
            });
        };
        let (model, explanation) = (self.cast.model(), explain(&self.cast, id)?);
        let (from, to) = model.ends(id);
        let marks = if narration.marks.is_empty() && narrated { &explanation.marks } else { &narration.marks };
        let marked = crate::analysis::explain::marked(&explanation.lines, marks);
        Ok(Words {
            heading: format!("{}   {} → {}", model.label(id), self.cast.title_of(from), self.cast.title_of(to)),
            text: if narration.text.is_empty() { explanation.meaning } else { narration.text.clone() },
            aside: explanation.context,
            lines: explanation.lines.into_iter().zip(marked).collect(),
        })
    }
}

fn scenario_stops(scenario: &Scenario, cues: &[Cue], model: &Model, ladder: &Ladder) -> Vec<Stop> {
    let row_of: crate::base::HashMap<MessageId, usize> =
        ladder.arrows().map(|(row, arrow)| (arrow.message, row)).collect();
    let (mut stops, mut told) = (Vec::<Stop>::new(), vec![false; scenario.steps.len()]);
    for (frame, cue) in cues.iter().enumerate().filter(|(_, cue)| cue.step >= scenario.first_step) {
        let narration = || scenario.steps[cue.step].narration.clone();
        let message = model.messages_in(FrameId::at(frame)).next().filter(|&id| !is_trying(model, id));
        let stop = match (cue.part, message.and_then(|id| row_of.get(&id))) {
            (Part::Named, Some(row)) => Stop { rows: row + 1, message, narration: narration() },
            (Part::Implied, Some(row)) => Stop { rows: row + 1, message, ..Stop::default() },
            (Part::Media, _) if !std::mem::replace(&mut told[cue.step], true) => {
                let start = model.index.frames[frame].time;
                let before = ladder.rows.partition_point(|row| row.time < start);
                let later = ladder.rows[before..].iter();
                let bands = later.take_while(|row| {
                    matches!(row.content, Content::Band(_)) && row.time - start <= STREAMS_START_WITHIN
                });
                // The mark of a pause has the time at which that began.
                let is_pause =
                    before.checked_sub(1).is_some_and(|last| matches!(ladder.rows[last].content, Content::Gap(_)));
                Stop {
                    rows: match bands.count() {
                        0 => before - usize::from(is_pause),
                        bands => before + bands,
                    },
                    message: None,
                    narration: narration(),
                }
            }
            _ => continue,
        };
        stops.push(Stop { rows: stop.rows.max(stops.last().map_or(0, |last| last.rows)), ..stop });
    }
    stops
}

/// A 100 Trying appears with the next message, since there is nothing to say of each one.
fn is_trying(model: &Model, id: MessageId) -> bool {
    model.message(id).summary.sip().is_some_and(|facts| facts.status == Some(100))
}

/// A sentence that names them in their order.
pub fn procedures_in(cast: &Cast, call: CallId) -> String {
    const MOST_NAMED: usize = 6;
    let procedures = Procedures::of(cast);
    let mut titles: Vec<&str> = procedures.in_call(call).iter().map(|it| it.procedure.title()).collect();
    titles.dedup();
    match titles.len() {
        0 => "It follows none of the 20 procedures of the IMS traffic model.".to_owned(),
        1..=MOST_NAMED => format!("It follows: {}.", titles.join(" → ")),
        _ => format!("It follows: {} → …", titles[..MOST_NAMED].join(" → ")),
    }
}
