//! The part of a capture that an export is about.

use std::sync::Arc;

use crate::analysis::Cast;
use crate::correlate::Setup;
use crate::media::StreamId;
use crate::model::Model;
use crate::query::Level;
use crate::record::CallId;

#[derive(Clone)]
pub struct Excerpt {
    pub cast: Arc<Cast>,
    /// What the calls were joined by.
    pub setup: Setup,
    /// In the order in which they are to be listed.
    pub calls: Vec<CallId>,
    /// Those of the calls, and any that belong to none.
    pub streams: Vec<StreamId>,
    pub is_anonymised: bool,
}

impl Excerpt {
    /// The calls with all their streams.
    pub fn of(cast: Arc<Cast>, setup: Setup, calls: Vec<CallId>) -> Excerpt {
        let streams = calls.iter().flat_map(|&call| cast.model().media.streams_of(call)).map(|it| it.id).collect();
        Excerpt { cast, setup, calls, streams, is_anonymised: false }
    }

    pub fn model(&self) -> &Model {
        self.cast.model()
    }

    /// For each row of `level`, whether it is part of the excerpt.
    pub fn chosen(&self, level: Level) -> Vec<bool> {
        let (model, calls) = (self.model(), || self.calls.iter().copied());
        let mut chosen = vec![false; level.rows(model)];
        let mark = |row: usize| chosen[row] = true;
        match level {
            Level::Call => calls().map(CallId::index).for_each(mark),
            Level::Record => calls().flat_map(|call| &model.call(call).records).map(|id| id.index()).for_each(mark),
            Level::Message => {
                let records = calls().flat_map(|call| model.records_of(call));
                records.flat_map(|record| &record.messages).map(|id| id.index()).for_each(mark)
            }
            Level::Stream => self.streams.iter().map(|id| id.index()).for_each(mark),
        }
        chosen
    }
}
