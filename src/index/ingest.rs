//! Takes what the packet decoder finds, and makes rows of it.

use std::num::NonZeroU32;

use super::backlog::Backlog;
use super::dialogues::Dialogues;
use super::media::Sources;
use super::prepared::Carriage;
use super::{Bounce, EncryptedEnds, Fate, FlowId, Index, Message, MessageId};
use crate::base::endpoint::Flow;
use crate::base::strings::{Interner, Symbol};
use crate::base::time::Timestamp;
use crate::base::units::count;
use crate::base::{HashMap, fingerprint};
use crate::capture::{Frame, FrameId, Location, Scratch, Stores};
use crate::packet::{Arrival, Boundary, Payload, Sink, Skip, Start, Transport};
use crate::protocol::{self, Protocol, ProtocolId, Summary, sip};

/// A web proxy's capture would otherwise list every connection it makes.
const MAX_ENCRYPTED_ENDS: usize = 1000;

pub struct Ingest {
    pub index: Index,
    pub strings: Interner,
    scratch: Scratch,
    scratch_failed: bool,
    overflows: usize,
    /// By its fingerprint, each flow's id and its latest message.
    flows: HashMap<u64, (FlowId, MessageId)>,
    pub sources: Sources,
    /// By the point codes, and the packets that carry them.
    ss7_flows: HashMap<(Flow, Flow), FlowId>,
    /// The time and frame of the latest message.
    latest: Option<(Timestamp, FrameId)>,
    dialogues: Dialogues,
    backlog: Backlog,
    sip: Option<ProtocolId>,
    /// The protocols to ask about other payloads, and about those of SS7.
    candidates: [Vec<ProtocolId>; 2],
}

impl Ingest {
    pub fn new(stores: Stores) -> Ingest {
        let scratch = stores.scratch();
        Ingest {
            index: Index { stores, ..Index::default() },
            strings: Interner::default(),
            scratch,
            scratch_failed: false,
            overflows: 0,
            flows: HashMap::default(),
            sources: Sources::default(),
            ss7_flows: HashMap::default(),
            latest: None,
            dialogues: Dialogues::default(),
            backlog: Backlog::default(),
            sip: ProtocolId::all().find(|protocol| protocol.name() == sip::Sip.name()),
            candidates: [false, true].map(|by_ss7| ProtocolId::all().filter(|id| id.is_carried(by_ss7)).collect()),
        }
    }

    #[inline(always)]
    pub fn add_frame(&mut self, frame: &Frame<'_>) -> FrameId {
        let time = frame.time;
        let (earliest, latest) = self.index.period.unwrap_or((time, time));
        self.index.period = Some((earliest.min(time), latest.max(time)));
        self.index.fates.push(Fate::Pending);
        FrameId::at(self.index.frames.push(frame.row()))
    }

    pub fn snapshot(&mut self) -> Index {
        self.backlog.clear(&mut self.index, &mut self.strings);
        Index { strings: self.strings.strings().clone(), ..self.index.clone() }
    }

    pub fn into_index(mut self) -> Index {
        self.backlog.clear(&mut self.index, &mut self.strings);
        self.index.warnings.extend((self.overflows > 0).then(|| {
            let times = count(self.overflows, "time");
            format!("Reassembly reached its memory limit {times}. What was waiting then is shown as cut, or counted as skipped.")
        }));
        Index { strings: self.strings.into_strings(), ..self.index }
    }

    fn settle(&mut self, frames: &[FrameId], fate: Fate) {
        for frame in frames {
            let known = &mut self.index.fates[frame.index()];
            *known = fate.max(*known);
        }
    }

    fn keep(&mut self, bytes: &[u8]) -> Option<Location> {
        let kept = self.scratch.keep(bytes);
        if let Err(error) = &kept
            && !std::mem::replace(&mut self.scratch_failed, true)
        {
            self.index.warnings.push(format!("Reassembled messages are missing, because {error}."));
        }
        kept.ok()
    }

    /// Adds the message, or each of those that share the payload.
    fn add_messages(&mut self, payload: Payload<'_>, protocol: ProtocolId, summary: Summary) {
        let Payload { bytes, context, .. } = &payload;
        if let Some(known) = self.dialogues.protocol_of(&summary).filter(|&known| known != protocol)
            && let Some(summary) = known.adopt(bytes, context, &mut self.strings)
        {
            return self.add_message(payload, known, summary);
        }
        let parts = protocol.split(bytes, context, &mut self.strings);
        if parts.is_empty() {
            return self.add_message(payload, protocol, summary);
        }
        for (range, summary) in parts {
            let mut part = payload.part(range.clone());
            part.context.cut &= range.end == bytes.len();
            self.add_message(part, protocol, summary);
        }
    }

    /// Brings their flows into the cache. In a loop of its own, the processor fetches many at once.
    pub fn expect<'a>(&self, carriages: impl Iterator<Item = &'a Carriage>) {
        std::hint::black_box(carriages.filter(|carriage| self.flows.contains_key(&carriage.flow_print)).count());
    }

    /// A message that was summarised ahead, with the `symbols` of its string table.
    #[inline(always)]
    pub fn add_sip(&mut self, arrival: Arrival, sip: &(Carriage, Location, Summary), symbols: &[Symbol]) {
        let ((carriage, location, summary), Some(protocol)) = (sip, self.sip) else { return };
        let flow = self.flow_id(carriage);
        let id = self.push(Message::new(arrival, carriage, *location, flow, protocol, summary));
        self.index.take_symbols(id, symbols);
        self.index.fates[arrival.frame.index()] = Fate::Signalling;
    }

    /// For the message that is added next.
    #[inline(always)]
    fn flow_id(&mut self, carriage: &Carriage) -> FlowId {
        let (id, index) = (MessageId::at(self.index.messages.len()), &mut self.index);
        let new = || (FlowId::at(index.flows.push(carriage.flow)), id);
        let known = self.flows.entry(carriage.flow_print).or_insert_with(new);
        known.1 = id;
        known.0
    }

    fn ss7_flow_id(&mut self, parties: Flow, carrier: Flow) -> FlowId {
        *self.ss7_flows.entry((parties, carrier)).or_insert_with(|| {
            let id = FlowId::at(self.index.flows.push(parties));
            self.index.carriers.extend((carrier != Flow::UNKNOWN).then_some((id, carrier)));
            id
        })
    }

    fn add_message(&mut self, payload: Payload<'_>, protocol: ProtocolId, mut summary: Summary) {
        self.dialogues.note(protocol, &mut summary);
        let Some(location) = payload.location.or_else(|| self.keep(payload.bytes)) else {
            return self.settle(payload.frames, Fate::Skipped(Skip::OverLimit));
        };
        let carriage = Carriage::of(&payload);
        let flow = match payload.context.routing {
            Some(_) => self.ss7_flow_id(payload.context.parties(), carriage.flow),
            None => self.flow_id(&carriage),
        };
        let frame_list = (payload.frames != [payload.arrival.frame]).then(|| {
            let mut frames = payload.frames.to_vec();
            frames.sort_unstable();
            frames.dedup();
            self.index.frame_lists.push(frames.into()) as u32
        });
        self.index.labels.insert(summary.label);
        self.push(Message {
            frame_list,
            ..Message::new(payload.arrival, &carriage, location, flow, protocol, &summary)
        });
        self.settle(payload.frames, Fate::Signalling);
    }

    #[inline(always)]
    fn push(&mut self, message: Message) -> MessageId {
        let place = Some((message.time, message.frame));
        self.index.is_out_of_order |= std::mem::replace(&mut self.latest, place) > place;
        self.index.sip_contents.push(message.summary.sip().and(NonZeroU32::new(message.content as u32)));
        MessageId::at(self.index.messages.push(message))
    }

    fn note_encrypted(&mut self, kind: Skip, flow: Flow, frames: usize) {
        let (src, dst) = (flow.src.address, flow.dst.address);
        let port = (kind == Skip::Tls).then(|| flow.src.port.min(flow.dst.port));
        let ends = EncryptedEnds { kind, ends: [src.min(dst), src.max(dst)], port };
        if self.index.encrypted.len() < MAX_ENCRYPTED_ENDS || self.index.encrypted.contains_key(&ends) {
            *self.index.encrypted.entry(ends).or_default() += frames;
        }
    }
}

impl Sink for Ingest {
    fn payload(&mut self, payload: Payload<'_>) {
        // Most frames are RTP, and no signalling over UDP begins as it does.
        let is_rtp = payload.context.transport == Transport::Udp && matches!(payload.bytes, [0x80..=0xbf, ..]);
        if let Some(protocol) = self.sip.filter(|_| !is_rtp && payload.context.routing.is_none())
            && let Some(blank) = sip::blank_summary(payload.bytes)
        {
            let id = MessageId::at(self.index.messages.len());
            self.add_message(payload, protocol, blank);
            if self.index.messages.len() > id.index() {
                self.backlog.add(id, payload.bytes, &mut self.index, &mut self.strings);
            }
            return;
        }
        for &protocol in self.candidates[usize::from(payload.context.routing.is_some())].iter().filter(|_| !is_rtp) {
            if let Some(summary) = protocol.summarise(payload.bytes, &payload.context, &mut self.strings) {
                return self.add_messages(payload, protocol, summary);
            }
        }
        if payload.context.transport == Transport::Udp {
            self.sources.add(&payload, &mut self.index);
        }
        self.settle(payload.frames, Fate::Skipped(unrecognised(&payload)));
    }

    fn skip(&mut self, frames: &[FrameId], reason: Skip, flow: Flow) {
        self.settle(frames, Fate::Skipped(reason));
        if reason.is_encrypted() {
            self.note_encrypted(reason, flow, frames.len());
        }
    }

    fn overflow(&mut self) {
        self.overflows += 1;
    }

    fn bounce(&mut self, quoted: Payload<'_>, reason: &'static str) {
        /// Errors come back within moments, so the message is among the latest.
        const SEARCHED: usize = 256;
        let Some(&(flow, latest)) = self.flows.get(&fingerprint(quoted.context.flow)) else { return };
        let recent = (latest.index().saturating_sub(SEARCHED)..=latest.index()).rev().map(MessageId::at);
        let begins_alike = |&id: &MessageId| {
            let location = self.index.message(id).location;
            let head = self.index.stores.read(location.part(0..quoted.bytes.len().min(location.len())));
            head.is_ok_and(|head| quoted.bytes.starts_with(&head))
        };
        let found = recent.filter(|&id| self.index.message(id).flow == flow).take(8).find(begins_alike);
        self.index.bounces.extend(found.map(|message| Bounce { message, frame: quoted.arrival.frame, reason }));
    }

    fn rebuilt(&mut self, frame: FrameId, depth: u8, bytes: &[u8]) -> Option<Location> {
        self.keep(bytes).inspect(|&location| _ = self.index.rebuilt.insert((frame, depth), location))
    }

    fn boundary(&self, bytes: &[u8]) -> Boundary {
        protocol::boundary(bytes)
    }

    fn find_start(&self, bytes: &[u8]) -> Option<Start> {
        protocol::find_start(bytes)
    }
}

fn unrecognised(payload: &Payload<'_>) -> Skip {
    let is_blank =
        payload.bytes.len() <= 8 && payload.bytes.iter().all(|byte| matches!(byte, b'\r' | b'\n' | b' ' | 0));
    match payload.context.transport {
        Transport::Udp if payload.context.cut && payload.bytes.len() < 16 => Skip::Cut,
        _ if payload.context.routing.is_some() => Skip::OtherSs7,
        _ if is_blank => Skip::KeepAlive,
        Transport::Udp | Transport::Unknown => Skip::OtherUdp,
        Transport::Tcp | Transport::WebSocket | Transport::Tls => Skip::OtherTcp,
        Transport::Sctp => Skip::OtherSctp,
        Transport::Mtp3 => Skip::OtherSs7,
    }
}

impl Message {
    #[inline(always)]
    fn new(
        Arrival { frame, time }: Arrival,
        carriage: &Carriage,
        location: Location,
        flow: FlowId,
        protocol: ProtocolId,
        summary: &Summary,
    ) -> Message {
        let Carriage { transport, cut, content, route, .. } = *carriage;
        Message {
            time,
            frame,
            frame_list: None,
            location,
            flow,
            protocol,
            transport,
            cut,
            content,
            route,
            summary: *summary,
        }
    }
}
