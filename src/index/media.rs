//! Rows for the datagrams that look like media. Which of them are is decided later, from all of them.

use super::{Fate, Index};
use crate::base::HashMap;
use crate::base::endpoint::Flow;
use crate::base::rows::Rows;
use crate::base::time::Timestamp;
use crate::capture::{Frame, FrameId, LinkType, Location};
use crate::packet::{Arrival, Payload, PlainDatagram, Skip};
use crate::protocol::{rtcp, rtp, udptl};

/// The `offset` of a payload that does not lie within its frame.
const ELSEWHERE: u16 = u16::MAX;

#[derive(Clone, Default)]
pub struct MediaRows {
    /// Each with its packets, which lie together because they are only ever read together.
    pub sources: Vec<(Source, Packets)>,
    pub rtcp: Rows<RtcpRow>,
    /// The payloads of reassembled datagrams, by the frame that completed them.
    elsewhere: HashMap<FrameId, Location>,
    /// The other frames of those datagrams.
    fragments: HashMap<FrameId, Box<[FrameId]>>,
}

/// In small chunks, since there are many sources and some send little.
pub type Packets = Rows<RtpRow, 128>;

/// One sender on one flow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Source {
    pub flow: Flow,
    /// UDPTL has none.
    pub ssrc: Option<u32>,
}

/// A packet of RTP, or of UDPTL.
#[derive(Clone, Copy, Default)]
pub struct RtpRow {
    pub time: Timestamp,
    pub frame: FrameId,
    pub timestamp: u32,
    pub sequence: u16,
    /// Of the payload as it was sent.
    pub size: u16,
    offset: u16,
    marker_and_type: u8,
    /// Differs between copies seen on other interfaces or in other encapsulations.
    pub route: u8,
    /// The first bytes of the payload, which tell the codec's mode or the key pressed.
    pub head: [u8; 4],
    /// The snap length spared them.
    pub has_head: bool,
}

#[derive(Clone)]
pub struct RtcpRow {
    pub frame: FrameId,
    pub flow: Flow,
    pub compound: rtcp::Compound,
}

/// Finds the source of each packet while loading.
#[derive(Default)]
pub struct Sources {
    /// The number of each source, and the routes that its packets took.
    all: HashMap<Source, (u32, smallvec::SmallVec<[u32; 4]>)>,
    /// By the way of a [`PlainDatagram`], and the SSRC.
    known: HashMap<(u64, u32), Sender>,
    /// What to enter there if the decoder finds this frame to be RTP.
    awaited: Option<(FrameId, (u64, u32))>,
}

#[derive(Clone, Copy)]
struct Sender {
    source: u32,
    route: u8,
}

/// RTP in a [`PlainDatagram`].
pub struct PlainRtp {
    key: (u64, u32),
    /// With no frame and route yet.
    row: RtpRow,
}

impl PlainRtp {
    #[inline(always)]
    pub fn of(frame: &Frame<'_>, link: LinkType) -> Option<PlainRtp> {
        let datagram = PlainDatagram::of(frame, link)?;
        let bytes = &frame.data[datagram.payload.clone()];
        let header = rtp::Header::parse(bytes, false)?;
        let offset = u16::try_from(datagram.payload.start + header.payload.start).ok().filter(|&at| at != ELSEWHERE)?;
        let row = RtpRow::of(&header, FrameId::default(), frame.time).with_body(&bytes[header.payload.clone()], 0);
        Some(PlainRtp { key: (datagram.way(frame), header.ssrc), row: RtpRow { offset, ..row } })
    }
}

impl Sources {
    /// Takes the packet if it is of a known stream, which spares most frames of a capture the decoder.
    #[inline(always)]
    pub fn add_if_known(&mut self, frame: FrameId, packet: &PlainRtp, index: &mut Index) -> bool {
        let Some(&Sender { source, route }) = self.known.get(&packet.key) else {
            self.awaited = Some((frame, packet.key));
            return false;
        };
        // Changing the row before it is copied would stall the processor on every packet.
        let row = index.media.sources[source as usize].1.push_mut(packet.row);
        (row.frame, row.route) = (frame, route);
        index.fates[frame.index()] = Fate::Skipped(Skip::OtherUdp);
        true
    }

    pub fn add(&mut self, payload: &Payload<'_>, index: &mut Index) {
        let (bytes, Arrival { frame, time }, flow) = (payload.bytes, payload.arrival, payload.context.flow);
        if let Some(header) = rtp::Header::parse(bytes, payload.context.cut) {
            let sender =
                self.add_row(RtpRow::of(&header, frame, time), Some(header.ssrc), header.payload, payload, index);
            self.known.extend(self.awaited.take_if(|(awaited, _)| *awaited == frame).map(|(_, key)| (key, sender)));
        } else if let Some(compound) = rtcp::Compound::parse(bytes) {
            index.media.rtcp.push(RtcpRow { frame, flow, compound });
        } else if let Some(packet) = udptl::Packet::parse(bytes) {
            let row = RtpRow { frame, time, sequence: packet.sequence, ..RtpRow::default() };
            self.add_row(row, None, packet.primary, payload, index);
        } else {
            return;
        }
        if payload.frames.len() > 1 {
            index.media.fragments.insert(frame, payload.frames.into());
        }
    }

    #[inline(always)]
    fn add_row(
        &mut self,
        row: RtpRow,
        ssrc: Option<u32>,
        body: std::ops::Range<usize>,
        payload: &Payload<'_>,
        index: &mut Index,
    ) -> Sender {
        let (source, sources) = (Source { flow: payload.context.flow, ssrc }, &mut index.media.sources);
        let (number, routes) = self.all.entry(source).or_insert_with(|| {
            sources.push((source, Rows::default()));
            (sources.len() as u32 - 1, Default::default())
        });
        let route = (payload.context.route >> 32) as u32 ^ payload.context.route as u32;
        let place = routes.iter().position(|&known| known == route).unwrap_or(routes.len());
        if place == routes.len() && place < usize::from(u8::MAX) {
            routes.push(route);
        }

        let frame = &index.frames[row.frame.index()];
        let lacking =
            if payload.context.cut { (frame.wire_len as usize).saturating_sub(frame.location.len()) } else { 0 };
        let mut row = RtpRow { route: place as u8, ..row.with_body(&payload.bytes[body.clone()], lacking) };
        let location = payload.location.map(|location| location.part(body));
        let offset = location.and_then(|location| location.offset_in(frame.location)?.try_into().ok());
        row.offset = offset.unwrap_or(ELSEWHERE);
        if let Some(location) = location.filter(|_| row.offset == ELSEWHERE) {
            index.media.elsewhere.insert(row.frame, location);
        }
        sources[*number as usize].1.push(row);
        Sender { source: *number, route: row.route }
    }
}

impl RtpRow {
    #[inline(always)]
    fn of(header: &rtp::Header, frame: FrameId, time: Timestamp) -> RtpRow {
        let rtp::Header { sequence, timestamp, marker, payload_type, .. } = *header;
        let marker_and_type = u8::from(marker) << 7 | payload_type;
        RtpRow { frame, time, sequence, timestamp, marker_and_type, ..RtpRow::default() }
    }

    /// The snap length took `lacking` bytes from the end of the body.
    #[inline(always)]
    fn with_body(self, body: &[u8], lacking: usize) -> RtpRow {
        let padded = || std::array::from_fn(|at| body.get(at).copied().unwrap_or(0));
        RtpRow {
            head: body.first_chunk().copied().unwrap_or_else(padded),
            size: (body.len() + lacking).try_into().unwrap_or(u16::MAX),
            has_head: body.len() >= self.head.len() || lacking == 0,
            ..self
        }
    }

    pub fn payload_type(&self) -> u8 {
        self.marker_and_type & 0x7f
    }

    pub fn marker(&self) -> bool {
        self.marker_and_type & 0x80 != 0
    }

    /// Through a wrap of the counter, either way.
    pub fn steps_since(&self, earlier: &RtpRow) -> i32 {
        (self.sequence.wrapping_sub(earlier.sequence) as i16).into()
    }

    pub fn ticks_since(&self, earlier: &RtpRow) -> i32 {
        self.timestamp.wrapping_sub(earlier.timestamp) as i32
    }
}

impl Index {
    /// All frames of the datagram of media that a frame completed.
    #[inline]
    pub fn fragments_with<'a>(&'a self, last: &'a FrameId) -> &'a [FrameId] {
        self.media.fragments.get(last).map_or(std::slice::from_ref(last), |frames| frames)
    }

    /// As much of the packet's payload as the capture holds.
    pub fn payload_of(&self, row: &RtpRow) -> Option<Location> {
        if row.offset == ELSEWHERE {
            return self.media.elsewhere.get(&row.frame).copied();
        }
        let (frame, start) = (self.frames[row.frame.index()].location, usize::from(row.offset));
        Some(frame.part(start..frame.len().min(start + usize::from(row.size))))
    }
}
