//! What the user can ask to have exported.

use super::session::{Session, View};
use crate::export::Side;
use crate::export::table::Table;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    pub what: What,
    pub which: Which,
    pub anonymise: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Capture,
    Report,
    Database,
    Scenario(Side),
    Audio,
    Picture(Picture),
    CallList,
    Table(Table),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Picture {
    Ladder,
    Graph,
    Outline,
    Tree,
    Media,
    Overview,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Which {
    Selected,
    Listed,
    All,
}

impl Order {
    pub fn of(what: What) -> Order {
        Order { what, which: Which::Selected, anonymise: false }
    }

    /// What the view shows. `shows_all` says that the graph is of the whole list.
    pub fn of_view(session: &Session, shows_all: bool) -> Order {
        let (place, is_narrowed) = (&session.place, !session.filter.is_empty() || session.scope.is_some());
        let (what, which) = match place.view {
            View::Graph => (What::Picture(Picture::Graph), if shows_all { Which::Listed } else { Which::Selected }),
            View::Tree if session.shows_outline() => (What::Picture(Picture::Outline), Which::Selected),
            View::Tree => (What::Picture(Picture::Tree), Which::Listed),
            View::Overview => (What::Picture(Picture::Overview), if is_narrowed { Which::Listed } else { Which::All }),
            View::Frames => (What::Capture, Which::Selected),
            View::Ladder if !place.calls.is_empty() => (What::Picture(Picture::Ladder), Which::Selected),
            _ => (What::Picture(Picture::Media), Which::Selected),
        };
        let has_selection = !place.calls.is_empty() || place.stream.is_some();
        Order {
            what,
            which: if has_selection || which == Which::All { which } else { Which::Listed },
            anonymise: false,
        }
    }

    /// Made of numbers and our own words, so that nothing in a capture can choose a path.
    pub fn file_name(self, session: &Session) -> String {
        let stem = match (self.which, &session.place.calls[..], session.place.stream) {
            (Which::Selected, [call], _) => format!("call-{call}"),
            (Which::Selected, [], Some(stream)) => format!("stream-{stream}"),
            _ => "calls".to_owned(),
        };
        let part = match self.what {
            What::Picture(Picture::Ladder) | What::Table(Table::Calls) => String::new(),
            What::Picture(_) | What::Table(_) => format!("-{}", self.what.title().to_lowercase().replace(' ', "-")),
            _ => String::new(),
        };
        format!("{stem}{part}{}.{}", if self.anonymise { "-anonymised" } else { "" }, self.what.extensions()[0])
    }
}

impl What {
    pub fn title(self) -> &'static str {
        match self {
            What::Capture => "Capture",
            What::Report => "Report",
            What::Database => "Database",
            What::Scenario(Side::Caller) => "SIPp as caller",
            What::Scenario(Side::Callee) => "SIPp as callee",
            What::Audio => "Audio",
            What::Picture(Picture::Ladder) => "Ladder",
            What::Picture(Picture::Graph) => "Graph",
            What::Picture(Picture::Media) => "Media charts",
            What::Picture(Picture::Outline) => "Outline",
            What::Picture(Picture::Tree) => "Tree",
            What::Picture(Picture::Overview) => "Overview",
            What::CallList => "Call list",
            What::Table(Table::Calls) => "Calls",
            What::Table(Table::Records) => "Records",
            What::Table(Table::Messages) => "Messages",
            What::Table(Table::Links) => "Links",
            What::Table(Table::Streams) => "Streams",
        }
    }

    /// The usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            What::Capture => &["pcapng", "pcap"],
            What::Report => &["html"],
            What::Database => &["sqlite"],
            What::Scenario(_) => &["xml"],
            What::Audio => &["wav"],
            What::Picture(Picture::Ladder) => &["png", "svg", "pdf", "txt", "mmd", "puml"],
            What::Picture(_) => &["png", "svg", "pdf"],
            What::CallList | What::Table(_) => &["csv", "jsonl"],
        }
    }

    pub fn can_be_copied(self) -> bool {
        !matches!(self, What::Capture | What::Report | What::Database | What::Audio)
    }
}
