//! An open capture, with all that the window knows of it.

mod place;
mod selection;

pub use place::{Place, View};

use std::sync::Arc;

use super::calls::{Pick, Scope};
use super::correlator::{Desk, Joined};
use super::derived::Derived;
use super::frames::FrameScope;
use super::{Start, derived, samples};
use crate::analysis::Cast;
use crate::analysis::roles::Overrides;
use crate::analysis::tree::Recipe;
use crate::base::time::Span;
use crate::base::units::count;
use crate::capture::Input;
use crate::draw::ladder;
use crate::findings::Thresholds;
use crate::index::MessageId;
use crate::media::DEFAULT_BUFFER;
use crate::model::{Model, Notes, Renumbering};
use crate::query::{Columns, Filter, FilterError};
use crate::record::{CallId, NodeNames};

pub struct Session {
    pub inputs: Vec<Input>,
    pub columns: Arc<Columns>,
    pub cast: Arc<Cast>,
    pub roles: Overrides,
    /// The names and roles that came with an investigation. The user's own go before them.
    pub brought: (NodeNames, Overrides),
    pub notes: Notes,
    /// Rises whenever `columns` is replaced, so that what was derived from it is made anew.
    pub generation: u64,
    /// It holds all that there is so far.
    pub is_complete: bool,
    pub is_live: bool,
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
    pub pick: Option<Pick>,
    pub frame_scope: FrameScope,
    pub ladder: ladder::Options,
    pub tree: Recipe,
    /// `None` until the user chooses between the two trees.
    pub wants_outline: Option<bool>,
    /// The Media view follows this at once, and the model as soon as it has been measured again.
    pub buffer: Span,
    remeasured: Derived<Span, Model>,
    examined: Derived<u64, ()>,
    pub listening: Listening,
    pub joined: Joined,
    pub desk: Desk,
}

#[derive(Clone, Copy)]
pub struct Listening {
    pub selected_only: bool,
    pub as_played: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pane {
    Calls,
    View,
    Inspector,
}

impl Session {
    pub fn new(start: &Start, model: Arc<Model>, joined: Joined, names: &NodeNames, roles: &Overrides) -> Session {
        let columns = Arc::new(Columns::new(model, samples::with_their_names(&start.inputs, names)));
        let mut session = Session {
            inputs: start.inputs.clone(),
            cast: Arc::new(Cast::new(columns.clone(), roles.clone())),
            roles: roles.clone(),
            brought: Default::default(),
            notes: Notes::default(),
            columns,
            generation: 0,
            is_complete: false,
            is_live: false,
            place: Place { view: start.view, ..Place::default() },
            earlier: Vec::new(),
            later: Vec::new(),
            pane: Pane::Calls,
            pinned: None,
            search_text: String::new(),
            search_mistake: None,
            filter: String::new(),
            scope: None,
            pick: None,
            frame_scope: FrameScope::All,
            ladder: ladder::Options::default(),
            tree: Recipe::default(),
            wants_outline: None,
            buffer: DEFAULT_BUFFER,
            remeasured: Derived::default(),
            examined: Derived::default(),
            listening: Listening { selected_only: false, as_played: true },
            joined,
            desk: Desk::default(),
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

    pub fn can_reload(&self) -> bool {
        !self.inputs.iter().any(Input::is_pipe)
    }

    /// The open file, or the one that was followed until it was stopped.
    pub fn followable(&self) -> Option<Input> {
        match &self.inputs[..] {
            [input @ (Input::Path(path) | Input::Followed(path))] if !self.is_live && !input.is_pipe() => {
                Some(Input::Followed(path.clone()))
            }
            _ => None,
        }
    }

    /// Takes a later model of the same input.
    pub fn replace_model(&mut self, model: Arc<Model>) {
        let renumbering = Renumbering { old: &self.columns.model, new: &model };
        self.earlier.iter_mut().chain(&mut self.later).chain([&mut self.place]).for_each(|it| it.renumber(renumbering));
        self.desk.marks = self.desk.marks.iter().filter_map(|&record| renumbering.record(record)).collect();
        let has_lost_selection = self.place.calls.is_empty() && self.place.frame.is_none();
        // What was measured for the old calls must not bring them back.
        self.remeasured = Derived::default();
        self.renew(model, self.columns.names.clone());
        if self.earlier.is_empty() || has_lost_selection {
            self.select_first();
        }
    }

    pub fn replace_names(&mut self, names: &NodeNames, roles: &Overrides) {
        let mut all_names;
        (all_names, self.roles) = self.brought.clone();
        self.roles.0.extend(roles.0.clone());
        all_names.extend(&samples::with_their_names(&self.inputs, names));
        self.renew(self.columns.model.clone(), all_names);
    }

    pub fn ladder_options(&self) -> ladder::Options {
        ladder::Options { notes: self.notes.clone(), ..self.ladder.clone() }
    }

    fn renew(&mut self, model: Arc<Model>, names: NodeNames) {
        self.use_columns(Columns::new(model, names).with_thresholds(self.columns.examiner.thresholds));
    }

    /// Takes on the thresholds. Once all is read, looks for the findings of every call, which the list does not wait for.
    pub fn examine(&mut self, ctx: &egui::Context, thresholds: Thresholds) {
        let Columns { model, names, examiner, .. } = &*self.columns;
        if examiner.thresholds != thresholds {
            self.use_columns(Columns::new(model.clone(), names.clone()).with_thresholds(thresholds));
        }
        if self.is_complete {
            self.examined.get(ctx, self.generation, |_| {
                let columns = self.columns.clone();
                move || _ = columns.examiner.labels()
            });
        }
    }

    fn use_columns(&mut self, columns: Columns) {
        let columns = Arc::new(columns);
        let cast = Arc::new(Cast::new(columns.clone(), self.roles.clone()));
        derived::discard((std::mem::replace(&mut self.columns, columns), std::mem::replace(&mut self.cast, cast)));
        self.generation += 1;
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

    /// Once the slider has been let go, the list, the ladder and filters take on its buffer too.
    pub fn follow_buffer(&mut self, ctx: &egui::Context) {
        if self.is_complete
            && self.buffer != self.columns.model.media.buffer
            && !ctx.input(|input| input.pointer.any_down())
        {
            let model = self.remeasured.get(ctx, self.buffer, |&buffer| {
                let model = self.columns.model.clone();
                move || model.with_buffer(buffer)
            });
            model
                .filter(|model| model.media.buffer == self.buffer)
                .into_iter()
                .for_each(|model| self.replace_model(model));
        }
    }

    pub fn pick(&mut self, pick: Option<Pick>) {
        if let Some(&first) = pick.as_ref().map(|pick| pick.calls(&self.columns.model)).unwrap_or_default().first() {
            self.select_calls(vec![first]);
        }
        self.pick = pick;
    }

    /// While an expression is half typed, the list stays as it was.
    pub fn search(&mut self, text: String) {
        self.search_mistake = Filter::parse(&text).err();
        if self.search_mistake.is_none() && self.filter != text.trim() {
            (self.filter, self.pick) = (text.trim().to_owned(), None);
        }
        self.search_text = text;
    }
}
