//! The original frames of an excerpt, with all that it takes to read them again.

mod connections;

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{Excerpt, ExportError};
use crate::base::HashMap;
use crate::base::time::Span;
use crate::base::units::count;
use crate::capture::{FileFormat, FrameId, InterfaceId, Precision, ReadAhead, Writer};
use crate::index::{Fate, MessageId};
use crate::media::Stream;
use crate::model::Model;
use crate::query::Level;

/// RTCP starts with the answer, and says goodbye a little after the last packet.
const AROUND_STREAM: Span = Span::from_secs(60);

pub struct Frames<'a> {
    model: &'a Model,
    /// In the order of the capture.
    pub ids: Vec<FrameId>,
    /// Messages of other calls that cannot be parted from the chosen ones.
    pub strangers: usize,
}

/// The frames and messages that are taken so far.
struct Taken<'a> {
    model: &'a Model,
    frames: Vec<bool>,
    messages: Vec<bool>,
}

impl<'a> Frames<'a> {
    pub fn of(excerpt: &'a Excerpt) -> Result<Frames<'a>, ExportError> {
        let (model, chosen) = (excerpt.model(), excerpt.chosen(Level::Message));
        let index = &model.index;
        let mut taken = Taken { model, frames: vec![false; index.frames.len()], messages: vec![false; chosen.len()] };
        for id in (0..chosen.len()).filter(|&row| chosen[row]).map(MessageId::at) {
            index.frames_of(model.message(id)).iter().for_each(|&frame| taken.add(frame));
        }
        let packets = excerpt.streams.iter().flat_map(|&id| model.media[id].frames(index));
        for last in packets.chain(control_frames(excerpt)) {
            index.fragments_with(&last).iter().for_each(|&frame| taken.add(frame));
        }
        index.bounces.iter().filter(|bounce| chosen[bounce.message.index()]).for_each(|it| taken.add(it.frame));
        connections::groundwork(model, &taken.frames)?.into_iter().for_each(|frame| taken.add(frame));
        let ids: Vec<FrameId> = (0..index.frames.len()).filter(|&row| taken.frames[row]).map(FrameId::at).collect();
        let strangers = taken.messages.iter().zip(&chosen).filter(|(taken, chosen)| **taken && !**chosen).count();
        if ids.is_empty() { Err(ExportError::Nothing("call")) } else { Ok(Frames { model, ids, strangers }) }
    }

    pub fn all(model: &'a Model) -> Frames<'a> {
        Frames { model, ids: (0..model.index.frames.len()).map(FrameId::at).collect(), strangers: 0 }
    }

    /// Returns what the user should know about the file.
    pub fn write(&self, format: FileFormat, out: &mut dyn Write) -> Result<Vec<String>, ExportError> {
        let index = &self.model.index;
        let rows = || self.ids.iter().map(|frame| &index.frames[frame.index()]);
        let used: Vec<InterfaceId> = rows().map(|row| row.interface).collect::<BTreeSet<_>>().into_iter().collect();
        let described = used.iter().map(|id| &index.interfaces[id.index()]);
        let interfaces: Vec<_> = described.map(|interface| (interface.link, interface.name.as_deref())).collect();
        let links = interfaces.iter().map(|(link, _)| link.0).collect::<BTreeSet<_>>().len();
        if format == FileFormat::Pcap && links > 1 {
            return Err(ExportError::MixedLinks(links));
        }
        // Old programs read no pcap in nanoseconds.
        let is_coarse = rows().all(|row| row.time.nanos() % 1000 == 0);
        let precision = if is_coarse { Precision::Microseconds } else { Precision::Nanoseconds };
        let mut writer = Writer::with_interfaces(out, format, &interfaces, precision)?;
        let mut reader = ReadAhead::new(&index.stores);
        rows().try_for_each(|row| -> io::Result<()> {
            let interface = used.partition_point(|&id| id < row.interface) as u32;
            writer.frame_on(interface, row.time, reader.read(row.location)?, row.wire_len)
        })?;
        let shared = (self.strangers > 0).then(|| {
            let messages = count(self.strangers, "message");
            format!("The file also holds {messages} of other calls, from frames that the chosen calls share or need.")
        });
        let merged = (format == FileFormat::Pcap && used.len() > 1)
            .then(|| format!("A pcap does not tell the {} interfaces apart; a .pcapng does.", used.len()));
        Ok(shared.into_iter().chain(merged).collect())
    }
}

impl Taken<'_> {
    /// A message that shares the frame is taken whole, or the stream would be out of step at its edge.
    fn add(&mut self, frame: FrameId) {
        let (model, mut waiting) = (self.model, smallvec::SmallVec::<[FrameId; 8]>::from_slice(&[frame]));
        while let Some(frame) = waiting.pop() {
            let is_known = std::mem::replace(&mut self.frames[frame.index()], true);
            if is_known || model.index.fates[frame.index()] != Fate::Signalling {
                continue;
            }
            for id in model.messages_in(frame).filter(|id| !std::mem::replace(&mut self.messages[id.index()], true)) {
                waiting.extend_from_slice(model.index.frames_of(model.message(id)));
            }
        }
    }
}

/// RTCP from either end of a stream. A stream's own reports lack copies, sender reports and goodbyes.
fn control_frames(excerpt: &Excerpt) -> Vec<FrameId> {
    let (model, chosen) = (excerpt.model(), excerpt.chosen(Level::Stream));
    let mut by_ends: HashMap<_, Vec<&Stream>> = HashMap::default();
    for stream in &model.media.streams {
        for flow in [stream.flow, stream.flow.reversed()] {
            // RTCP takes the ports of RTP, or the next ones.
            for step in [0, 1] {
                let [src, dst] = [flow.src, flow.dst].map(|end| (end.address, end.port.wrapping_add(step)));
                by_ends.entry((src, dst)).or_default().push(stream);
            }
        }
    }
    let rows = model.index.media.rtcp.iter().filter(|row| {
        let time = model.index.frames[row.frame.index()].time;
        let ends = [row.flow.src, row.flow.dst].map(|end| (end.address, end.port));
        // Ports are used again by later calls, so the nearest stream in time has the say.
        let streams = by_ends.get(&(ends[0], ends[1])).map_or(&[][..], Vec::as_slice);
        let next = streams.partition_point(|stream| stream.start <= time);
        let near = &streams[next.saturating_sub(8)..streams.len().min(next + 2)];
        let distance = |stream: &Stream| (stream.start - time).max(time - stream.end).max(Span::ZERO);
        let candidates = near.iter().filter(|stream| distance(stream) <= AROUND_STREAM);
        let owner = candidates.min_by_key(|stream| (stream.ssrc != Some(row.compound.sender), distance(stream)));
        owner.is_some_and(|stream| chosen[stream.id.index()])
    });
    rows.map(|row| row.frame).collect()
}

#[cfg(test)]
mod tests;
