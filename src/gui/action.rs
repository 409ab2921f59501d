//! What the user can ask for.

use std::cell::RefCell;
use std::path::PathBuf;

use super::calls::{Pick, Scope};
use super::commands::Command;
use super::correlator::{Desk, Tuning};
use super::dialogs::{Dialog, Purpose};
use super::frames::FrameScope;
use super::order::Order;
use super::session::{Listening, Pane, View};
use super::settings::Settings;
use crate::analysis::roles::Overrides;
use crate::analysis::tree::Recipe;
use crate::base::time::Span;
use crate::capture::{FrameId, Input};
use crate::draw::ladder;
use crate::index::MessageId;
use crate::media::StreamId;
use crate::record::{CallId, NodeNames};

pub enum Action {
    Run(Command),
    Open(Vec<Input>),
    UsePaths(Purpose, Vec<PathBuf>),
    /// Each is followed by what the user had asked for.
    SaveWork(Box<Action>),
    DiscardWork(Box<Action>),
    Show(Dialog),
    Tell(Option<Notice>),
    Copy(String),
    CopyExport(Order),
    SelectCalls(Vec<CallId>),
    SelectMessage(MessageId),
    SelectFrame(FrameId),
    SelectStream(StreamId),
    SetBuffer(Span),
    /// The bound on live input.
    Keep {
        megabytes: u32,
    },
    Listen(Listening),
    SwitchTo(View),
    /// In the Tree view: the selected call's outline, or else the tree of the listed calls.
    ShowOutline(bool),
    ListFrames(FrameScope),
    /// Gives a pane the arrow keys.
    Enter(Pane),
    Pin(Option<MessageId>),
    Search(String),
    Narrow(Scope),
    /// Lists only these calls and selects the first, until the search or the chip changes.
    Pick(Option<Pick>),
    Set(Box<dyn FnOnce(&mut Settings)>),
    Edit(Box<dyn FnOnce(&mut Edits)>),
    /// A change to the rules. One that `continues` a drag or a word is undone together with the one before.
    Tune {
        continues: bool,
        change: Box<dyn FnOnce(&mut Tuning)>,
    },
    Arrange(Box<dyn FnOnce(&mut Desk)>),
}

pub enum Notice {
    /// Shown in the status bar.
    Done(String),
    /// Shown as a banner until it is dismissed.
    Trouble(String),
}

/// Everything that undo covers.
#[derive(Clone, PartialEq)]
pub struct Edits {
    pub ladder: ladder::Options,
    pub tree: Recipe,
    pub notes: crate::model::Notes,
    pub names: NodeNames,
    pub roles: Overrides,
    pub columns: Vec<String>,
    pub tuning: Tuning,
}

#[derive(Default)]
pub struct Undo {
    pub done: Vec<Edits>,
    pub undone: Vec<Edits>,
}

/// Collects what is asked for during one pass.
#[derive(Default)]
pub struct Actions(RefCell<Vec<Action>>);

impl Actions {
    pub fn ask(&self, action: Action) {
        self.0.borrow_mut().push(action);
    }

    pub fn set(&self, change: impl FnOnce(&mut Settings) + 'static) {
        self.ask(Action::Set(Box::new(change)));
    }

    pub fn edit(&self, change: impl FnOnce(&mut Edits) + 'static) {
        self.ask(Action::Edit(Box::new(change)));
    }

    pub fn tune(&self, change: impl FnOnce(&mut Tuning) + 'static) {
        self.ask(Action::Tune { continues: false, change: Box::new(change) });
    }

    pub fn arrange(&self, change: impl FnOnce(&mut Desk) + 'static) {
        self.ask(Action::Arrange(Box::new(change)));
    }

    pub fn take(&self) -> Vec<Action> {
        self.0.take()
    }
}
