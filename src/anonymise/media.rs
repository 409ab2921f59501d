//! Blanks voice, pictures and keys, and keeps what tells codec, mode and loss.

use crate::base::HashMap;
use crate::base::endpoint::Flow;
use crate::base::sense::{Marks, Sense};
use crate::capture::FrameId;
use crate::index::Fate;
use crate::media::{Codec, Packing, Stream};
use crate::model::Model;
use crate::packet::Context;
use crate::protocol::{rtcp, rtp, udptl};

pub struct Streams<'a> {
    model: &'a Model,
    /// In order of their starts.
    by_source: HashMap<(Flow, Option<u32>), Vec<&'a Stream>>,
}

impl<'a> Streams<'a> {
    pub fn of(model: &'a Model) -> Streams<'a> {
        let mut by_source: HashMap<_, Vec<_>> = HashMap::default();
        model
            .media
            .streams
            .iter()
            .for_each(|stream| by_source.entry((stream.flow, stream.ssrc)).or_default().push(stream));
        Streams { model, by_source }
    }

    /// Marks a datagram that the model counts as media. Many others look like it.
    pub fn mark(&self, bytes: &[u8], context: &Context, frame: FrameId, marks: &mut Marks<'_>) -> Option<()> {
        (self.model.index.fates[frame.index()] == Fate::Media).then_some(())?;
        let Some(header) = rtp::Header::parse(bytes, context.cut) else {
            return rtcp::Compound::parse(bytes)
                .map(|_| rtcp::mark(bytes, marks))
                .or_else(|| udptl::mark(bytes, marks));
        };
        let streams = self.by_source.get(&(context.flow, Some(header.ssrc)))?;
        let time = self.model.index.frames[frame.index()].time;
        let profile = &streams[streams.partition_point(|stream| stream.start <= time).saturating_sub(1)].profile;
        // Of an extension only the length stays. It can hold the level of the voice, or a name.
        let extension_len = if bytes[0] & 0x10 != 0 { 4 } else { 0 };
        marks.keep(bytes, 12 + 4 * usize::from(bytes[0] & 0x0f) + extension_len);
        if header.payload.end < bytes.len() {
            marks.after(bytes, bytes.len() - 1, Sense::Plain);
        }
        let format = profile.formats.iter().find(|format| format.payload_type == header.payload_type);
        if let Some(format) = format.filter(|_| !profile.is_encrypted) {
            mark_payload(format.name.as_deref().unwrap_or_default(), format.packing, &bytes[header.payload], marks);
        }
        Some(())
    }
}

fn mark_payload(name: &str, packing: Option<Packing>, payload: &[u8], marks: &mut Marks<'_>) {
    let Some(&first) = payload.first() else { return };
    match Codec::named(name) {
        Codec::Pcmu => marks.add(payload, Sense::Byte(0xff)),
        Codec::Pcma => marks.add(payload, Sense::Byte(0xd5)),
        Codec::Amr | Codec::AmrWb if packing == Some(Packing::OctetAligned) => keep_contents(payload, 8, 8, 0, marks),
        Codec::Amr | Codec::AmrWb => keep_contents(payload, 4, 6, 0, marks),
        // A compact frame has no header, and is known by its size.
        Codec::Evs if is_compact_evs(payload) => {}
        Codec::Evs => keep_contents(payload, if first & 0x80 != 0 { 8 } else { 0 }, 8, 1, marks),
        Codec::Opus => {
            marks.keep(payload, 1);
            // The count of frames, now said to be of varying length and unpadded.
            if let [_, count, ..] = payload
                && first & 3 == 3
            {
                put(payload, 1, count & 0x3f | 0x80, marks);
            }
        }
        Codec::G723 => keep_bits(payload, 0, 0x03, marks),
        Codec::Gsm => keep_bits(payload, 0, 0xf0, marks),
        Codec::ComfortNoise => marks.keep(payload, 1),
        // Any digit becomes 0. With only ten of them, a pseudonym for each would not hide a card number.
        Codec::Event => marks.within(payload, usize::from(first <= 9)..4, Sense::Plain),
        // A unit of filler data.
        _ if name.eq_ignore_ascii_case("H264") => put(payload, 0, 12, marks),
        _ => {}
    }
}

/// Keeps a table of contents, whose entries have `width` bits, with the one at `flag` set in all but the last.
fn keep_contents(payload: &[u8], start: usize, width: usize, flag: usize, marks: &mut Marks<'_>) {
    /// Bounds what is kept of a payload that is not what its name says.
    const MOST_FRAMES: usize = 12;
    let is_set = |bit: usize| payload.get(bit / 8).is_some_and(|byte| byte & 0x80 >> (bit % 8) != 0);
    let further = (0..MOST_FRAMES).take_while(|entry| is_set(start + entry * width + flag)).count();
    let bits = start + (further + 1) * width;
    marks.keep(payload, bits / 8);
    keep_bits(payload, bits / 8, !(0xff >> (bits % 8)), marks);
}

fn is_compact_evs(payload: &[u8]) -> bool {
    const SIZES: [usize; 21] = [6, 17, 18, 20, 23, 24, 32, 33, 36, 40, 41, 46, 50, 58, 60, 61, 80, 120, 160, 240, 320];
    SIZES.contains(&payload.len()) || (payload.len() == 7 && payload[0] & 0x80 == 0)
}

fn keep_bits(payload: &[u8], at: usize, mask: u8, marks: &mut Marks<'_>) {
    payload.get(at).inspect(|&byte| put(payload, at, byte & mask, marks));
}

fn put(payload: &[u8], at: usize, byte: u8, marks: &mut Marks<'_>) {
    marks.within(payload, at..at + 1, Sense::Byte(byte));
}
