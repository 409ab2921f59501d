//! Which calls the list shows, in which order, with the values of its columns.

use std::io;
use std::sync::Arc;

use super::Pick;
use crate::gui::scene::Scene;
use crate::gui::session::Session;
use crate::gui::settings::Settings;
use crate::media::StreamId;
use crate::query::{Column, Columns, Field, Filter, Level};
use crate::record::CallId;

/// A ready-made filter, offered as a chip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scope {
    pub title: &'static str,
    filter: &'static str,
    pub is_trouble: bool,
    pub help: &'static str,
}

const ALL: Scope = Scope { title: "All", filter: "", is_trouble: false, help: "Conversations of every kind" };
const CALLS: Scope = Scope {
    title: "Calls",
    filter: "kind == call",
    is_trouble: false,
    help: "Calls alone, without registrations and other chatter",
};
const OTHER: Scope = Scope {
    title: "Other",
    filter: "kind == other",
    is_trouble: false,
    help: "Everything else, such as the core network's own exchanges",
};
const PROBLEMS: Scope = Scope {
    title: "Problems",
    filter: "severity == error || severity == warning",
    is_trouble: true,
    help: "Conversations of every kind with an error or a warning among their findings",
};
/// Lists streams in place of calls.
pub const LOOSE: Scope = Scope {
    title: "Media only",
    filter: "",
    is_trouble: false,
    help: "Streams whose signalling is not in the capture",
};
const SCOPES: &[Scope] = &[
    ALL,
    CALLS,
    PROBLEMS,
    Scope {
        title: "Failed",
        filter: "outcome == failed",
        is_trouble: true,
        help: "Conversations of every kind that were refused",
    },
    Scope {
        title: "Poor audio",
        filter: "mos < 3",
        is_trouble: true,
        help: "Calls whose worst stream has a MOS under 3",
    },
    Scope { title: "Registrations", filter: "kind == registration", is_trouble: false, help: "REGISTER" },
    Scope { title: "Subscriptions", filter: "kind == subscription", is_trouble: false, help: "SUBSCRIBE and NOTIFY" },
    Scope { title: "Messages", filter: "kind == message", is_trouble: false, help: "Instant messages and SMS" },
    Scope {
        title: "Options",
        filter: "kind == options",
        is_trouble: false,
        help: "OPTIONS, which mostly check that a peer is there",
    },
    OTHER,
];

/// The list's search and chip. A view that sums up many calls has this in the key of its `Derived`.
#[derive(Clone, PartialEq)]
pub struct Narrowing {
    generation: u64,
    pub filter: String,
    pub scope: Option<Scope>,
}

/// What the search finds.
struct Found {
    is_found: Vec<bool>,
    loose: Vec<StreamId>,
    counts: Vec<(Scope, usize)>,
    scope: Scope,
}

#[derive(Clone, PartialEq)]
pub struct Request {
    pub narrowing: Narrowing,
    /// The findings of all calls are at hand. Until then the list does without them.
    is_examined: bool,
    pub pick: Option<Pick>,
    pub sort_by: String,
    pub descending: bool,
    columns: Vec<String>,
}

pub struct Listing {
    pub request: Request,
    /// What the rows refer to. While a capture loads, the session may be one step further.
    pub source: Arc<Columns>,
    pub rows: Vec<CallId>,
    /// The streams with no call that the search finds.
    pub loose: Vec<StreamId>,
    pub has_media: bool,
    pub scope: Scope,
    /// How many of the search's results each scope holds.
    pub counts: Vec<(Scope, usize)>,
    pub columns: Vec<(Field, Arc<Column>)>,
}

impl Narrowing {
    pub fn of(scene: &Scene<'_>) -> Narrowing {
        Narrowing::in_session(scene.session)
    }

    pub fn in_session(session: &Session) -> Narrowing {
        Narrowing { generation: session.generation, filter: session.filter.clone(), scope: session.scope }
    }

    /// Until the user chooses a chip, the list puts calls first. This takes conversations of every kind instead.
    pub fn of_every_kind(self) -> Narrowing {
        Narrowing { scope: self.scope.or(Some(ALL)), ..self }
    }

    /// The calls that are left, in the order of their start times. This may read the capture, so it belongs in a job.
    pub fn calls(&self, source: &Columns) -> io::Result<Vec<CallId>> {
        let found = self.find(source)?;
        within(source, &found.is_found, found.scope)
    }

    fn find(&self, source: &Columns) -> io::Result<Found> {
        let is_found = select(source, &self.filter, Level::Call)?;
        let count = |&scope: &Scope| Ok((scope, within(source, &is_found, scope)?.len()));
        let has_problems = self.scope == Some(PROBLEMS) || source.examiner.ready_labels().is_some();
        let mut counts = SCOPES
            .iter()
            .filter(|&&scope| scope != PROBLEMS || has_problems)
            .map(count)
            .collect::<io::Result<Vec<_>>>()?;
        let streams_found = select(source, &self.filter, Level::Stream)?;
        let streams = source.model.media.streams.iter();
        let streams = streams.filter(|stream| stream.call().is_none() && streams_found[stream.id.index()]);
        let loose: Vec<StreamId> = streams.map(|stream| stream.id).collect();
        counts.push((LOOSE, loose.len()));
        let holds = |wanted: Scope| counts.iter().find(|(scope, _)| *scope == wanted).map_or(0, |(_, count)| *count);
        // Calls come first, but a search must not hide what it finds.
        let scope = match self.scope {
            Some(chosen) => chosen,
            None if self.filter.is_empty() && holds(CALLS) > 0 => CALLS,
            None if holds(ALL) == holds(OTHER) && holds(LOOSE) > 0 => LOOSE,
            None => ALL,
        };
        Ok(Found { is_found, loose, counts, scope })
    }
}

fn select(source: &Columns, text: &str, level: Level) -> io::Result<Vec<bool>> {
    source.select(&Filter::parse(text).map_err(io::Error::other)?, level)
}

fn within(source: &Columns, is_found: &[bool], scope: Scope) -> io::Result<Vec<CallId>> {
    let passes = select(source, scope.filter, Level::Call)?;
    Ok((0..is_found.len()).filter(|&row| is_found[row] && passes[row]).map(CallId::at).collect())
}

impl Request {
    pub fn of(scene: &Scene<'_>) -> Request {
        Request::in_session(scene.session, scene.settings)
    }

    pub fn in_session(session: &Session, settings: &Settings) -> Request {
        Request {
            narrowing: Narrowing::in_session(session),
            is_examined: session.columns.examiner.ready_labels().is_some(),
            pick: session.pick.clone(),
            sort_by: settings.sort_by.clone(),
            descending: settings.sort_descending,
            columns: settings.columns.clone(),
        }
    }
}

impl Listing {
    pub fn make(source: Arc<Columns>, request: Request) -> io::Result<Listing> {
        let Found { is_found, loose, counts, scope } = request.narrowing.find(&source)?;
        let mut rows = match &request.pick {
            Some(pick) => pick.calls(&source.model),
            None => within(&source, &is_found, scope)?,
        };
        match Field::named(&request.sort_by).filter(|field| field.name != "start") {
            Some(field) => source.sort(&mut rows, CallId::index, &field, Level::Call, request.descending)?,
            None if request.descending => rows.reverse(),
            None => {}
        }
        let fields = request.columns.iter().filter_map(|name| Field::named(name));
        let columns = fields
            .filter(|field| request.is_examined || !["finding", "severity"].contains(&&*field.name))
            .map(|field| source.get(&field, Level::Call).map(|column| (field, column)))
            .collect::<io::Result<_>>()?;
        let has_media = rows.iter().any(|&call| source.model.media.streams_of(call).next().is_some());
        Ok(Listing { request, source, rows, loose, has_media, scope, counts, columns })
    }

    pub fn position_of(&self, call: CallId) -> Option<usize> {
        self.rows.iter().position(|&row| row == call)
    }

    /// The call of a row, as the session knows it now.
    pub fn call_in(&self, scene: &Scene<'_>, row: usize) -> CallId {
        let first = self.source.model.records_of(self.rows[row]).flat_map(|record| record.messages.first()).next();
        first.map_or(self.rows[row], |&message| scene.model.call_of(message))
    }
}
