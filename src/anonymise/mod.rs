//! Frames with pseudonyms in place of identities, and with no secrets, content or voice.
//!
//! Nothing changes its length, so sequence numbers, fragment offsets and length fields all hold. Every copy starts as
//! zeros, and gets only what a header or protocol has accounted for.

mod addresses;
mod checksums;
mod joining;
mod media;
mod pseudonyms;
mod rewrite;
mod stream;
mod text;
mod units;
mod vocabulary;

use std::collections::BTreeMap;
use std::io;

use crate::base::time::Timestamp;
use crate::base::units::count;
use crate::capture::{FrameId, InterfaceId, ReadAhead};
use crate::model::Model;
use pseudonyms::Pseudonyms;
use units::Units;

pub struct Anonymised {
    /// In the order in which they were asked for.
    pub frames: Vec<CleanFrame>,
    /// How many frames could not be cleaned.
    pub left_out: BTreeMap<LeftOut, usize>,
}

pub struct CleanFrame {
    pub time: Timestamp,
    /// Of the original's interface, only the link type is fit to pass on.
    pub interface: InterfaceId,
    pub bytes: Vec<u8>,
    pub wire_len: u32,
}

/// When several apply to one frame, the later in this list tells more and wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LeftOut {
    NotDecoded,
    Incomplete,
    Compressed,
    Encrypted,
}

/// Cleans these frames of the model. The same capture always gives the same pseudonyms, whichever frames are chosen.
pub fn anonymise(model: &Model, frames: &[FrameId]) -> io::Result<Anonymised> {
    let pseudonyms = Pseudonyms::of(model)?;
    let (mut units, mut reader) = (Units::new(model, &pseudonyms), ReadAhead::new(&model.index.stores));
    for &frame in frames {
        units.add_frame(frame, reader.read(model.index.frames[frame.index()].location)?);
    }
    let mut anonymised = Anonymised { frames: Vec::new(), left_out: BTreeMap::new() };
    for (frame, cleaned) in frames.iter().zip(units.finish()) {
        let row = &model.index.frames[frame.index()];
        let (time, interface, wire_len) = (row.time, row.interface, row.wire_len);
        match cleaned {
            Ok(bytes) => anonymised.frames.push(CleanFrame { time, interface, bytes, wire_len }),
            Err(reason) => *anonymised.left_out.entry(reason).or_default() += 1,
        }
    }
    Ok(anonymised)
}

impl Anonymised {
    /// A sentence for the user, if any frame was left out.
    pub fn note(&self) -> Option<String> {
        let reasons: Vec<_> = self.left_out.iter().map(|(why, frames)| format!("{frames} {}", why.name())).collect();
        let frames = count(self.left_out.values().sum(), "frame");
        (!reasons.is_empty())
            .then(|| format!("Left out {frames} that could not be anonymised: {}.", reasons.join(", ")))
    }
}

impl LeftOut {
    pub fn name(self) -> &'static str {
        match self {
            LeftOut::NotDecoded => "with no signalling or media that Callscope decodes",
            LeftOut::Incomplete => "with part of a message whose beginning is missing",
            LeftOut::Compressed => "compressed",
            LeftOut::Encrypted => "encrypted",
        }
    }
}

#[cfg(test)]
pub mod tests;
