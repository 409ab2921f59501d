//! An open capture, and what is selected in it.

use std::sync::Arc;

use super::calls::Scope;
use super::frames::FrameScope;
use super::{Start, samples};
use crate::base::units::count;
use crate::capture::{FrameId, Input};
use crate::draw::ladder;
use crate::index::MessageId;
use crate::model::Model;
use crate::query::{Columns, Filter, FilterError};
use crate::record::{CallId, NodeNames};

const HISTORY: usize = 200;

pub struct Session {
    pub inputs: Vec<Input>,
    pub columns: Arc<Columns>,
    /// Rises whenever `columns` is replaced, so that what was derived from it is made anew.
    pub generation: u64,
    pub is_complete: bool,
    pub place: Place,
    earlier: Vec<Place>,
    later: Vec<Place>,
    pub pane: Pane,
    pub pinned: Option<MessageId>,
    pub search_text: String,
    pub search_mistake: Option<FilterError>,
    /// The last search text that had no mistake.
    pub filter: String,
    /// `None` until the user chooses one.
    pub scope: Option<Scope>,
    pub frame_scope: FrameScope,
    pub ladder: ladder::Options,
}

/// The one selection that all views share, and the view that shows it.
#[derive(Clone, Default, PartialEq)]
pub struct Place {
    pub view: View,
    pub calls: Vec<CallId>,
    pub message: Option<MessageId>,
    pub frame: Option<FrameId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum View {
    #[default]
    Ladder,
    Frames,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pane {
    Calls,
    View,
    Inspector,
}

impl View {
    pub const ALL: [(View, &str); 2] = [(View::Ladder, "Ladder"), (View::Frames, "Frames")];
}

impl Session {
    pub fn new(start: &Start, model: Arc<Model>, names: &NodeNames) -> Session {
        let mut session = Session {
            inputs: start.inputs.clone(),
            columns: Arc::new(Columns::new(model, samples::with_their_names(&start.inputs, names))),
            generation: 0,
            is_complete: false,
            place: Place { view: start.view, ..Place::default() },
            earlier: Vec::new(),
            later: Vec::new(),
            pane: Pane::Calls,
            pinned: None,
            search_text: String::new(),
            search_mistake: None,
            filter: String::new(),
            scope: None,
            frame_scope: FrameScope::All,
            ladder: ladder::Options::default(),
        };
        session.select_first();
        session
    }

    pub fn title(&self) -> String {
        let first = self.inputs.first().map(Input::short_name).unwrap_or_default();
        if self.inputs.len() > 1 {
            format!("{first} and {}", count(self.inputs.len() - 1, "other file"))
        } else {
            first
        }
    }

    /// Takes a model that holds more of the same capture. Calls may be numbered anew, and messages never are.
    pub fn replace_model(&mut self, model: Arc<Model>) {
        let old = &self.columns.model;
        for call in
            self.earlier.iter_mut().chain(&mut self.later).chain([&mut self.place]).flat_map(|place| &mut place.calls)
        {
            *call = old
                .records_of(*call)
                .flat_map(|record| record.messages.first())
                .next()
                .map_or(*call, |&message| model.call_of(message));
        }
        self.place.calls.dedup();
        (self.columns, self.generation) =
            (Arc::new(Columns::new(model, self.columns.names.clone())), self.generation + 1);
        if self.earlier.is_empty() {
            self.select_first();
        }
    }

    pub fn replace_names(&mut self, names: &NodeNames) {
        let names = samples::with_their_names(&self.inputs, names);
        (self.columns, self.generation) =
            (Arc::new(Columns::new(self.columns.model.clone(), names)), self.generation + 1);
    }

    /// Selects the call that was asked for, or says that there is none such.
    pub fn finish_loading(&mut self, call: Option<u64>) -> Option<String> {
        self.is_complete = true;
        let (number, calls) = (call?, self.columns.model.calls.len());
        let Some(call) = CallId::from_number(number, calls) else {
            return Some(format!("There is no call {number}: the capture holds {}.", count(calls, "call")));
        };
        self.select_calls(vec![call]);
        None
    }

    fn select_first(&mut self) {
        self.select_calls(self.columns.model.first_call().into_iter().collect());
        self.place.frame = self.place.frame.or(FrameId::from_number(1, self.columns.model.index.frames.len()));
        self.earlier.clear();
    }

    pub fn select_calls(&mut self, calls: Vec<CallId>) {
        let model = &self.columns.model;
        let first = || model.records_of(*calls.first()?).flat_map(|record| record.messages.first()).next().copied();
        let message = self.place.message.filter(|&message| calls.contains(&model.call_of(message))).or_else(first);
        self.go_to(Place {
            calls,
            message,
            frame: message.map(|message| model.last_frame_of(message)),
            view: self.place.view,
        });
    }

    pub fn select_message(&mut self, message: MessageId) {
        self.select(Some(message), self.columns.model.last_frame_of(message));
    }

    pub fn select_frame(&mut self, frame: FrameId) {
        let message = self.columns.model.messages_in(frame).next();
        self.select(message, frame);
    }

    fn select(&mut self, message: Option<MessageId>, frame: FrameId) {
        let other_call =
            message.map(|message| self.columns.model.call_of(message)).filter(|call| !self.place.calls.contains(call));
        let calls = other_call.map_or_else(|| self.place.calls.clone(), |call| vec![call]);
        self.go_to(Place { calls, message, frame: Some(frame), view: self.place.view });
    }

    pub fn switch_to(&mut self, view: View) {
        self.go_to(Place { view, ..self.place.clone() });
    }

    fn go_to(&mut self, place: Place) {
        if place != self.place {
            self.earlier.push(std::mem::replace(&mut self.place, place));
            self.earlier.drain(..self.earlier.len().saturating_sub(HISTORY));
            self.later.clear();
        }
    }

    pub fn can_go(&self) -> (bool, bool) {
        (!self.earlier.is_empty(), !self.later.is_empty())
    }

    pub fn go_back(&mut self) {
        self.later.extend(self.earlier.pop().map(|place| std::mem::replace(&mut self.place, place)));
    }

    pub fn go_forward(&mut self) {
        self.earlier.extend(self.later.pop().map(|place| std::mem::replace(&mut self.place, place)));
    }

    /// While an expression is half typed, the list stays as it was.
    pub fn search(&mut self, text: String) {
        self.search_mistake = Filter::parse(&text).err();
        if self.search_mistake.is_none() {
            self.filter = text.trim().to_owned();
        }
        self.search_text = text;
    }
}
