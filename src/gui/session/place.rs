//! What is selected, and the view that shows it.

use crate::capture::FrameId;
use crate::index::MessageId;
use crate::media::StreamId;
use crate::model::Renumbering;
use crate::record::CallId;

#[derive(Clone, Default, PartialEq)]
pub struct Place {
    pub view: View,
    pub calls: Vec<CallId>,
    pub message: Option<MessageId>,
    pub frame: Option<FrameId>,
    pub stream: Option<StreamId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum View {
    #[default]
    Ladder,
    Graph,
    Tree,
    Media,
    Overview,
    Frames,
    Correlator,
    Lessons,
}

impl View {
    pub const ALL: [(View, &str); 8] = [
        (View::Ladder, "Ladder"),
        (View::Graph, "Graph"),
        (View::Tree, "Tree"),
        (View::Media, "Media"),
        (View::Overview, "Overview"),
        (View::Frames, "Frames"),
        (View::Correlator, "Correlator"),
        (View::Lessons, "Lessons"),
    ];

    pub fn title(self) -> &'static str {
        View::ALL.iter().find(|(view, _)| *view == self).map_or("", |(_, title)| title)
    }
}

impl Place {
    /// What has gone is no longer selected.
    pub fn renumber(&mut self, renumbering: Renumbering<'_>) {
        self.calls = self.calls.iter().filter_map(|&call| renumbering.call(call)).collect();
        self.calls.sort_unstable();
        self.calls.dedup();
        self.message = self.message.and_then(|message| renumbering.message(message));
        self.frame = self.frame.and_then(|frame| renumbering.frame(frame));
        self.stream = self.stream.and_then(|stream| renumbering.stream(stream));
        // A call that was split no longer holds all its messages.
        if let Some(message) = self.message.filter(|_| self.calls.len() == 1) {
            self.calls = vec![renumbering.new.call_of(message)];
        }
    }
}
