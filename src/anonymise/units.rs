//! Takes frames apart down to their messages, cleans each part, and puts them together again.

use std::ops::Range;

use super::joining::{self, Group, Piece, Source, Whole};
use super::media::Streams;
use super::pseudonyms::Pseudonyms;
use super::rewrite::Rewriter;
use super::stream::{self, Content};
use super::{LeftOut, checksums};
use crate::base::endpoint::Flow;
use crate::base::sense::{Marks, Sense};
use crate::base::strings::Interner;
use crate::base::{HashMap, HashSet};
use crate::capture::FrameId;
use crate::index::MessageId;
use crate::model::Model;
use crate::packet::{Context, End, Header, Stage, Transport, Tree, sctp, walk};
use crate::protocol::ProtocolId;

const SCTP_ACKNOWLEDGEMENT: u8 = 3;
/// The header of a chunk of padding (RFC 4820), which takes the place of each chunk that is not kept.
const SCTP_PADDING: Sense = Sense::Instead(&[0x84, 0]);

pub struct Units<'a> {
    model: &'a Model,
    rewriter: Rewriter<'a>,
    streams: Streams<'a>,
    /// The message that each ICMP error quotes.
    bounces: HashMap<FrameId, MessageId>,
    strings: Interner,
    /// The frames come first, and every unit after those that carried it.
    units: Vec<Unit>,
    waiting: Vec<Piece>,
}

/// A frame, or something that frames carried: a datagram, a stretch of a stream, a message.
struct Unit {
    original: Vec<u8>,
    clean: Vec<u8>,
    frame: FrameId,
    sources: Vec<(usize, Source)>,
    stages: Vec<Stage>,
    verdict: Result<(), LeftOut>,
    /// The TCP connection that it is a segment of.
    connection: Option<Flow>,
}

impl<'a> Units<'a> {
    pub fn new(model: &'a Model, pseudonyms: &'a Pseudonyms) -> Units<'a> {
        Units {
            model,
            rewriter: Rewriter::new(pseudonyms),
            streams: Streams::of(model),
            bounces: model.index.bounces.iter().map(|bounce| (bounce.frame, bounce.message)).collect(),
            strings: Interner::default(),
            units: Vec::new(),
            waiting: Vec::new(),
        }
    }

    pub fn add_frame(&mut self, frame: FrameId, bytes: &[u8]) {
        let row = &self.model.index.frames[frame.index()];
        let unit = self.add(bytes.to_vec(), frame, Vec::new());
        if let Some(header) = Header::of_link(self.model.index.interfaces[row.interface.index()].link) {
            self.open(unit, Some(header), Context::new(row.interface, row.wire_len as usize > bytes.len()));
        }
    }

    /// The clean bytes of each frame, in the order in which they were added.
    pub fn finish(mut self) -> impl Iterator<Item = Result<Vec<u8>, LeftOut>> {
        let frames = self.units.len();
        while !self.waiting.is_empty() {
            let mut pieces = self.take_outermost();
            pieces.sort_by_key(|piece| (piece.group, piece.frame));
            for pieces in pieces.chunk_by(|one, other| one.group == other.group) {
                joining::join(pieces).into_iter().for_each(|whole| self.add_whole(pieces[0].group, whole));
            }
        }
        let mut understood = HashSet::default();
        (0..self.units.len()).rev().for_each(|unit| self.close(unit, &mut understood));
        self.units.into_iter().take(frames).map(|unit| unit.verdict.map(|()| unit.clean))
    }

    /// The pieces to join next: a whole must be opened before the pieces within it can meet their neighbours.
    /// The depth of a walk bounds the rounds.
    fn take_outermost(&mut self) -> Vec<Piece> {
        let carriers: HashSet<Group> =
            self.waiting.iter().filter(|piece| piece.carries_fragment()).map(|piece| piece.group).collect();
        let kind = self.waiting.iter().map(|piece| piece.group).min().map(|group| group.kind());
        let is_due = |piece: &mut Piece| match carriers.is_empty() {
            true => Some(piece.group.kind()) == kind,
            false => carriers.contains(&piece.group),
        };
        self.waiting.extract_if(.., is_due).collect()
    }

    fn add(&mut self, original: Vec<u8>, frame: FrameId, sources: Vec<(usize, Source)>) -> usize {
        let (clean, verdict) = (vec![0; original.len()], Err(LeftOut::NotDecoded));
        self.units.push(Unit { original, clean, frame, sources, stages: Vec::new(), verdict, connection: None });
        self.units.len() - 1
    }

    fn add_whole(&mut self, group: Group, Whole { bytes, sources, has_start, context, frame }: Whole) {
        let unit = self.add(bytes, frame, sources);
        match group {
            Group::Stream(_) => self.open_stream(unit, context),
            _ if !has_start => self.units[unit].verdict = Err(LeftOut::Incomplete),
            Group::Datagram { protocol, .. } => {
                Header::of_ip_protocol(protocol).into_iter().for_each(|header| self.open(unit, Some(header), context))
            }
            Group::Chunks { .. } => {
                self.open(unit, Header::of_user_data(&self.units[unit].original, &context), context)
            }
            Group::Segments { .. } => self.open(unit, None, context),
        }
    }

    /// Cleans the headers of a unit, and cleans what they carry or sets it aside to be joined.
    fn open(&mut self, unit: usize, header: Option<Header>, mut context: Context) {
        let (bytes, frame) = (std::mem::take(&mut self.units[unit].original), self.units[unit].frame);
        let (mut tree, mut marks) = (Tree::tracing(), Marks::new(&bytes));
        let (mut range, end) =
            header.map_or((0..bytes.len(), End::Datagram), |header| walk(header, &bytes, 0, &mut context, &mut tree));
        if let End::Quote(_) = end {
            range = walk(Header::Ip, &bytes[..range.end], range.start, &mut context, &mut tree).0;
        }
        let stages = tree.into_stages();
        stages.iter().for_each(|stage| stage.mark(&bytes, &mut marks));
        let (flow, time) = (context.flow, self.model.index.frames[frame.index()].time);
        let piece = |group, range: Range<usize>, place, is_first, is_last| {
            let (bytes, source) = (bytes[range.clone()].to_vec(), Source { unit, range, header: 0..0 });
            Piece { group, source, bytes, place, is_first, is_last, context, frame, time }
        };
        let mut verdict = Err(LeftOut::NotDecoded);
        match (end, context.routing) {
            (End::Datagram, _) => verdict = self.mark_payload(&bytes[range.clone()], &context, frame, &mut marks),
            (End::Quote(_), _) => verdict = Ok(()),
            (End::Compressed, _) => verdict = Err(LeftOut::Compressed),
            (End::Skip(reason), _) if reason.is_encrypted() => verdict = Err(LeftOut::Encrypted),
            (End::Skip(_), _) | (End::Piece(_), None) => {}
            (End::Fragment(one), _) => {
                let group = Group::Datagram { flow, id: one.id, protocol: one.protocol };
                self.waiting.push(piece(group, range.clone(), one.offset as u32, one.offset == 0, !one.more));
            }
            (End::Segment(segment), _) => {
                self.units[unit].connection = Some(flow.min(flow.reversed()));
                let place = segment.seq.wrapping_add(segment.syn.into());
                self.waiting
                    .extend((!range.is_empty()).then(|| piece(Group::Stream(flow), range.clone(), place, true, true)));
            }
            (End::Piece(one), Some(routing)) => {
                let (ends, title) = ((routing.src, routing.dst), routing.titles[0]);
                let group = Group::Segments { ends, title, reference: one.reference };
                self.waiting.push(piece(
                    group,
                    range.clone(),
                    !u32::from(one.remaining),
                    one.is_first,
                    one.remaining == 0,
                ));
            }
            (End::Chunks(tag), _) => {
                for raw in sctp::chunks(&bytes[..range.end], range.start) {
                    let chunk = &bytes[raw.range.clone()];
                    marks.keep(chunk, if raw.kind == SCTP_ACKNOWLEDGEMENT { chunk.len() } else { 4 });
                    marks.within(chunk, 0..if raw.kind == SCTP_ACKNOWLEDGEMENT { 0 } else { 2 }, SCTP_PADDING);
                    let Some(data) = sctp::Data::parse(&bytes, &raw) else { continue };
                    let ports = (flow.src.port, flow.dst.port);
                    let group = Group::Chunks { ports, tag, stream: data.stream, message: data.interleaved_message };
                    let mut piece = piece(group, data.user_data.clone(), data.place, data.first, data.last);
                    (piece.context.chunk, piece.context.cut) = (Some(data.chunk), raw.cut);
                    piece.source.header = raw.range.start..data.user_data.start;
                    self.waiting.push(piece);
                }
            }
        }
        self.rewriter.apply(marks, &bytes, &mut self.units[unit].clean);
        if let Some(message) = self.quoted_in(frame).filter(|_| matches!(end, End::Quote(_))) {
            self.units[unit].clean[range].iter_mut().zip(message).for_each(|(byte, clean)| *byte = clean);
        }
        let unit = &mut self.units[unit];
        (unit.original, unit.stages, unit.verdict) = (bytes, stages, verdict);
    }

    fn open_stream(&mut self, unit: usize, context: Context) {
        let (bytes, frame) = (std::mem::take(&mut self.units[unit].original), self.units[unit].frame);
        let mut marks = Marks::new(&bytes);
        let (contents, reason) = stream::split(&bytes, &mut marks);
        self.rewriter.apply(marks, &bytes, &mut self.units[unit].clean);
        self.units[unit].verdict = Err(reason);
        for Content { bytes, ranges, header, is_cut } in contents {
            let mut offset = 0;
            let source = |range: Range<usize>| {
                offset += range.len();
                (offset - range.len(), Source { unit, range, header: 0..0 })
            };
            let (inner, mut context) = (self.add(bytes, frame, ranges.into_iter().map(source).collect()), context);
            context.cut = is_cut;
            self.open(inner, header, context);
        }
    }

    fn mark_payload(
        &mut self,
        bytes: &[u8],
        context: &Context,
        frame: FrameId,
        marks: &mut Marks<'_>,
    ) -> Result<(), LeftOut> {
        let is_udp = context.transport == Transport::Udp;
        let mut asked = ProtocolId::all().filter(|protocol| protocol.is_carried(context.routing.is_some()));
        let is_rtp = is_udp && matches!(bytes, [0x80..=0xbf, ..]);
        let Some(protocol) = asked.find(|one| !is_rtp && one.summarise(bytes, context, &mut self.strings).is_some())
        else {
            let marked = is_udp.then(|| self.streams.mark(bytes, context, frame, marks));
            return marked.flatten().ok_or(LeftOut::NotDecoded);
        };
        // A TCAP message need not show its application, which the model knows from the dialogue.
        let differs = |&id: &MessageId| self.model.message(id).protocol != protocol;
        let is_this = |&id: &MessageId| self.model.bytes(id).is_ok_and(|known| known == bytes);
        let adopted = context.routing.and_then(|_| self.model.messages_in(frame).filter(differs).find(is_this));
        adopted.map_or(protocol, |id| self.model.message(id).protocol).mark(bytes, marks);
        Ok(())
    }

    /// The clean form of the message that an ICMP error quotes. The quotation alone may end within a word.
    fn quoted_in(&mut self, frame: FrameId) -> Option<Vec<u8>> {
        let id = *self.bounces.get(&frame)?;
        let bytes = self.model.bytes(id).ok()?;
        let (mut marks, mut clean) = (Marks::new(&bytes), vec![0; bytes.len()]);
        self.model.message(id).protocol.mark(&bytes, &mut marks);
        self.rewriter.apply(marks, &bytes, &mut clean);
        Some(clean)
    }

    /// Mends the checksums of a unit whose contents are final, and deals it out to those that carried it.
    fn close(&mut self, unit: usize, understood: &mut HashSet<Flow>) {
        let (carriers, [unit, ..]) = self.units.split_at_mut(unit) else { return };
        // A connection with signalling keeps all its segments, since a hole would hold back what follows it.
        if unit.connection.is_some_and(|connection| understood.contains(&connection)) {
            unit.verdict = Ok(());
        }
        for stage in unit.stages.iter().rev().filter(|_| unit.verdict.is_ok()) {
            checksums::mend(stage, &unit.original, &mut unit.clean, &mut self.rewriter.addresses);
        }
        for (offset, Source { unit: carrier, range, header }) in std::mem::take(&mut unit.sources) {
            let carrier = &mut carriers[carrier];
            if unit.verdict.is_ok() || carrier.connection.is_some() {
                carrier.clean[range.clone()].copy_from_slice(&unit.clean[offset..offset + range.len()]);
            }
            if unit.verdict.is_ok() && !header.is_empty() {
                carrier.clean[header.clone()].copy_from_slice(&carrier.original[header]);
            }
            understood.extend(carrier.connection.filter(|_| unit.verdict.is_ok()));
            carrier.verdict = match (carrier.verdict, unit.verdict) {
                (Err(one), Err(other)) => Err(one.max(other)),
                _ => Ok(()),
            };
        }
    }
}
