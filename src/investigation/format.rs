//! The investigation file. Keys may be added within a version; any other change takes a new one and a migration.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::captures::Capture;
use super::{Stamp, Work};
use crate::analysis::roles::Overrides;
use crate::analysis::tree::Recipe;
use crate::base::text::decode_file;
use crate::capture::FrameId;
use crate::correlate::{Anchor, ByHand, Setup};
use crate::model::{Model, Noted, Notes};
use crate::record::NodeNames;

const VERSION: i64 = 1;

#[derive(Serialize, Deserialize)]
pub struct File {
    version: i64,
    pub recovery_of: Option<PathBuf>,
    #[serde(default)]
    filter: String,
    /// The text of a rules file, where the rules are not the built-in ones.
    rules: Option<String>,
    pub captures: Vec<Capture>,
    #[serde(default)]
    names: NodeNames,
    #[serde(default)]
    roles: Overrides,
    #[serde(default)]
    tree: Recipe,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    by_hand: Vec<HandLink>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Note>,
}

#[derive(Serialize, Deserialize)]
struct HandLink {
    /// Or else parted.
    joined: bool,
    records: [Spot; 2],
}

#[derive(Serialize, Deserialize)]
pub struct Note {
    on: On,
    #[serde(flatten)]
    spot: Spot,
    pub text: String,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum On {
    Call,
    Message,
}

/// A message, by its last frame and its place among those of that frame. Both count from 1.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Spot {
    frame: NonZeroU32,
    message: NonZeroU32,
}

#[derive(Deserialize)]
struct Versioned {
    version: i64,
}

impl File {
    pub fn parse(bytes: &[u8]) -> Result<File, String> {
        let text = decode_file(bytes)?;
        let with_line = |error: toml::de::Error| {
            let line = error.span().map_or(1, |span| text[..span.start].matches('\n').count() + 1);
            format!("line {line}: {}", error.message())
        };
        match toml::from_str::<Versioned>(&text).map_err(with_line)?.version {
            VERSION => toml::from_str(&text).map_err(with_line),
            other => Err(format!(
                "it has format version {other}, and this release reads version {VERSION}. Use a later release"
            )),
        }
    }

    pub fn of(work: &Work, model: &Model, stamps: &[Stamp], folder: &Path, recovery_of: Option<PathBuf>) -> File {
        let ByHand { joined, parted } = &work.setup.by_hand;
        let links = joined.iter().map(|pair| (true, pair)).chain(parted.iter().map(|pair| (false, pair)));
        File {
            version: VERSION,
            recovery_of,
            filter: work.filter.clone(),
            rules: (work.setup.rules != Setup::built_in().rules).then(|| work.setup.to_text(folder)),
            captures: stamps.iter().map(|stamp| stamp.seen_from(folder)).collect(),
            names: work.names.only_of(&model.nodes.all),
            roles: work.roles.clone(),
            tree: work.tree.clone(),
            by_hand: links.map(|(joined, pair)| HandLink { joined, records: pair.map(Spot::from) }).collect(),
            notes: work.notes.iter().map(|(noted, text)| Note::of(model, noted, text)).collect(),
        }
    }

    pub fn work(&self, folder: &Path) -> Result<Work, String> {
        let mut setup = Setup::built_in();
        self.rules
            .iter()
            .try_for_each(|text| setup.add_text(text, folder))
            .map_err(|reason| format!("in its rules, {}", reason.trim_end_matches('.')))?;
        self.by_hand.iter().for_each(|link| setup.by_hand.set(link.records.map(Anchor::from), link.joined));
        let (names, roles, filter, tree) =
            (self.names.clone(), self.roles.clone(), self.filter.clone(), self.tree.clone());
        Ok(Work { setup, names, roles, filter, tree, notes: Notes::default() })
    }
}

impl Note {
    pub fn of(model: &Model, noted: Noted, text: &str) -> Note {
        let (on, message) = match noted {
            Noted::Call(message) => (On::Call, message),
            Noted::Message(message) => (On::Message, message),
        };
        let frame = model.last_frame_of(message);
        let place = model.messages_in(frame).position(|other| other == message).unwrap_or(0);
        Note { on, spot: Anchor { frame, place }.into(), text: text.to_owned() }
    }

    pub fn noted(&self, model: &Model) -> Option<Noted> {
        let Anchor { frame, place } = self.spot.into();
        let message = model.messages_in(frame).nth(place)?;
        Some(match self.on {
            On::Call => Noted::Call(message),
            On::Message => Noted::Message(message),
        })
    }
}

impl From<Anchor> for Spot {
    fn from(anchor: Anchor) -> Spot {
        let [frame, message] =
            [anchor.frame.index(), anchor.place].map(|index| NonZeroU32::MIN.saturating_add(index as u32));
        Spot { frame, message }
    }
}

impl From<Spot> for Anchor {
    fn from(spot: Spot) -> Anchor {
        Anchor { frame: FrameId::at(spot.frame.get() as usize - 1), place: spot.message.get() as usize - 1 }
    }
}
