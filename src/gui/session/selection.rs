//! The one selection that all views share, and the way back through earlier ones.

use super::{Place, Session, View};
use crate::capture::FrameId;
use crate::index::{Fate, MessageId};
use crate::media::{Carried, StreamId};
use crate::protocol::Kind;
use crate::record::CallId;

const HISTORY: usize = 200;

impl Session {
    /// Those of the selected calls, or else the selected one with its way back.
    pub fn streams(&self) -> Vec<StreamId> {
        let model = &self.columns.model;
        match self.place.stream.filter(|_| self.place.calls.is_empty()) {
            Some(stream) => model.loose_streams_with(stream),
            None => {
                self.place.calls.iter().flat_map(|&call| model.media.streams_of(call)).map(|stream| stream.id).collect()
            }
        }
    }

    pub(super) fn select_first(&mut self) {
        let model = self.columns.model.clone();
        let has_call = model.first_call().is_some_and(|call| model.call(call).course.kind != Kind::Other);
        match model.media.streams.iter().find(|stream| stream.call().is_none()).filter(|_| !has_call) {
            Some(stream) => {
                self.select_stream(stream.id);
                self.place.view = if self.place.view == View::Ladder { View::Media } else { self.place.view };
            }
            None => self.select_calls(model.first_call().into_iter().collect()),
        }
        self.place.frame = self.place.frame.or(FrameId::from_number(1, model.index.frames.len()));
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
            stream: None,
            view: self.place.view,
        });
    }

    pub fn select_message(&mut self, message: MessageId) {
        self.select(Some(message), None, self.columns.model.last_frame_of(message));
    }

    pub fn select_stream(&mut self, id: StreamId) {
        let model = &self.columns.model;
        let first_frame = model.media.streams.get(id.index()).and_then(|stream| stream.frames(&model.index).next());
        first_frame.into_iter().for_each(|frame| self.select(None, Some(id), frame));
    }

    pub fn select_frame(&mut self, frame: FrameId) {
        let model = &self.columns.model;
        let (message, is_media) = (model.messages_in(frame).next(), model.index.fates[frame.index()] == Fate::Media);
        match is_media.then(|| model.media.carried_by(&model.index, frame)).flatten() {
            Some(Carried::Packet(stream)) => self.select(None, Some(stream), frame),
            _ => self.select(message, None, frame),
        }
    }

    /// The selection of calls follows, unless it already holds the call in question.
    fn select(&mut self, message: Option<MessageId>, stream: Option<StreamId>, frame: FrameId) {
        let model = &self.columns.model;
        let owner =
            message.map(|message| Some(model.call_of(message))).or(stream.map(|stream| model.media[stream].call()));
        let calls = match owner {
            Some(call) if call.is_none_or(|call| !self.place.calls.contains(&call)) => call.into_iter().collect(),
            _ => self.place.calls.clone(),
        };
        let stream = stream.or(self.place.stream.filter(|_| owner.is_none()));
        self.go_to(Place { calls, message, frame: Some(frame), stream, view: self.place.view });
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
}
