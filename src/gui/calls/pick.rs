//! A set of calls that no filter could name, such as those on one branch of the tree.

use std::sync::Arc;

use crate::index::MessageId;
use crate::model::{Model, Renumbering};
use crate::record::CallId;

/// Narrows the list alone: the views that sum up many calls keep all that the search and the chip leave.
#[derive(Clone)]
pub struct Pick {
    pub title: String,
    /// One of each call, since calls are numbered anew while a capture loads and messages never are.
    messages: Arc<[MessageId]>,
}

impl Pick {
    /// `model` is the one that numbered the calls. They may come in any order, and more than once.
    pub fn new(title: String, model: &Model, calls: impl IntoIterator<Item = CallId>) -> Pick {
        let first_message = |call| model.records_of(call).flat_map(|record| record.messages.first()).next().copied();
        Pick { title, messages: calls.into_iter().filter_map(first_message).collect() }
    }

    pub fn renumbered(self, renumbering: Renumbering<'_>) -> Pick {
        let calls = self.calls(renumbering.old).into_iter().filter_map(|call| renumbering.call(call));
        Pick::new(self.title, renumbering.new, calls)
    }

    /// In the order of their start times.
    pub fn calls(&self, model: &Model) -> Vec<CallId> {
        let mut calls: Vec<CallId> = self.messages.iter().map(|&message| model.call_of(message)).collect();
        calls.sort_unstable();
        calls.dedup();
        calls
    }
}

impl PartialEq for Pick {
    fn eq(&self, other: &Pick) -> bool {
        Arc::ptr_eq(&self.messages, &other.messages)
    }
}
