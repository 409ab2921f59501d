//! Rows for the datagrams that look like media. Which of them are is decided later, from all of them.

use super::{Fate, Index};
use crate::base::HashMap;
use crate::base::endpoint::Flow;
use crate::base::rows::Rows;
use crate::base::time::Timestamp;
use crate::capture::{FrameId, Location};
use crate::packet::Payload;
use crate::protocol::{rtcp, rtp, udptl};

/// The `offset` of a payload that does not lie within its frame.
const ELSEWHERE: u16 = u16::MAX;

#[derive(Clone, Default)]
pub struct MediaRows {
    /// Each with its packets, which lie together because they are only ever read together.
    pub sources: Rows<(Source, Rows<RtpRow>)>,
    pub rtcp: Rows<RtcpRow>,
    /// The payloads of reassembled datagrams, by the frame that completed them.
    elsewhere: HashMap<FrameId, Location>,
    /// The other frames of those datagrams.
    fragments: HashMap<FrameId, Box<[FrameId]>>,
}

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

/// The number of each source while loading, and the routes that its packets took.
#[derive(Default)]
pub struct Sources(HashMap<Source, (usize, smallvec::SmallVec<[u32; 4]>)>);

impl Sources {
    pub fn add(&mut self, payload: &Payload<'_>, index: &mut Index) {
        let (bytes, frame, flow) = (payload.bytes, payload.arrival.frame, payload.context.flow);
        let row = RtpRow { frame, time: payload.arrival.time, ..RtpRow::default() };
        if let Some(header) = rtp::Header::parse(bytes, payload.context.cut) {
            let rtp::Header { sequence, timestamp, .. } = header;
            let marker_and_type = u8::from(header.marker) << 7 | header.payload_type;
            let row = RtpRow { sequence, timestamp, marker_and_type, ..row };
            self.add_row(row, Some(header.ssrc), header.payload, payload, index);
        } else if let Some(compound) = rtcp::Compound::parse(bytes) {
            index.media.rtcp.push(RtcpRow { frame, flow, compound });
        } else if let Some(packet) = udptl::Packet::parse(bytes) {
            self.add_row(RtpRow { sequence: packet.sequence, ..row }, None, packet.primary, payload, index);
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
        mut row: RtpRow,
        ssrc: Option<u32>,
        body: std::ops::Range<usize>,
        payload: &Payload<'_>,
        index: &mut Index,
    ) {
        let source = Source { flow: payload.context.flow, ssrc };
        let sources = &mut index.media.sources;
        let (number, routes) =
            self.0.entry(source).or_insert_with(|| (sources.push((source, Rows::default())), Default::default()));
        let route = (payload.context.route >> 32) as u32 ^ payload.context.route as u32;
        let place = routes.iter().position(|&known| known == route).unwrap_or(routes.len());
        if place == routes.len() && place < usize::from(u8::MAX) {
            routes.push(route);
        }
        row.route = place as u8;
        match payload.bytes[body.clone()].first_chunk() {
            Some(head) => row.head = *head,
            None => row.head[..body.len()].copy_from_slice(&payload.bytes[body.clone()]),
        }
        let frame = &index.frames[row.frame.index()];
        let lacking =
            if payload.context.cut { (frame.wire_len as usize).saturating_sub(frame.location.len()) } else { 0 };
        row.size = (body.len() + lacking).try_into().unwrap_or(u16::MAX);
        row.has_head = body.len() >= row.head.len() || lacking == 0;
        let location = payload.location.map(|location| location.part(body));
        let offset = location.and_then(|location| location.offset_in(frame.location)?.try_into().ok());
        row.offset = offset.unwrap_or(ELSEWHERE);
        if let Some(location) = location.filter(|_| row.offset == ELSEWHERE) {
            index.media.elsewhere.insert(row.frame, location);
        }
        sources[*number].1.push(row);
    }
}

impl RtpRow {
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
    /// With the other fragments of the datagram that the frame completed.
    pub fn mark_as_media(&mut self, last: FrameId) {
        for frame in self.media.fragments.get(&last).map_or(std::slice::from_ref(&last), |frames| frames) {
            let fate = &mut self.fates[frame.index()];
            *fate = Fate::Media.max(*fate);
        }
    }

    /// All frames of the datagram of media that a frame completed.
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
