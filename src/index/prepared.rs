//! What can be said of a frame without knowing any other, which other threads work out ahead of the index.

use super::media::PlainRtp;
use crate::base::endpoint::Flow;
use crate::base::fingerprint;
use crate::base::strings::{Interner, Strings};
use crate::capture::{Batch, Frame, LinkType, Location};
use crate::packet::{self, Payload, Transport};
use crate::protocol::{Summary, sip};

/// For the frames of one batch. Each list is in their order.
#[derive(Default)]
pub struct Prepared {
    pub kinds: Vec<FrameKind>,
    pub rtp: Vec<PlainRtp>,
    pub sip: Vec<(Carriage, Location, Summary)>,
    /// Of the summaries.
    pub strings: Strings,
}

#[derive(Clone, Copy)]
pub enum FrameKind {
    Rtp,
    /// One message, which needs no other frame.
    Sip,
    Other,
}

/// How a message travelled.
#[derive(Clone, Copy)]
pub struct Carriage {
    pub flow: Flow,
    pub flow_print: u64,
    pub transport: Transport,
    pub cut: bool,
    pub content: u64,
    pub route: u32,
}

impl Prepared {
    pub fn of(batch: &Batch) -> Prepared {
        let (mut all, mut strings) = (Prepared::default(), Interner::with_capacity(batch.len()));
        // Room that is never written to costs nothing, and growing does.
        all.rtp.reserve(batch.len());
        all.sip.reserve(batch.size() / 256);
        for (frame, link) in batch.frames() {
            let kind = if let Some(rtp) = PlainRtp::of(&frame, link) {
                all.rtp.push(rtp);
                FrameKind::Rtp
            } else {
                all.add_sip(&frame, link, &mut strings).map_or(FrameKind::Other, |()| FrameKind::Sip)
            };
            all.kinds.push(kind);
        }
        Prepared { strings: strings.into_strings(), ..all }
    }

    #[inline(always)]
    fn add_sip(&mut self, frame: &Frame<'_>, link: LinkType, strings: &mut Interner) -> Option<()> {
        let payload = packet::datagram_in(frame, link).filter(|payload| payload.context.routing.is_none())?;
        let summary = sip::summarise(payload.bytes, strings)?;
        self.sip.push((Carriage::of(&payload), payload.location?, summary));
        Some(())
    }
}

impl Carriage {
    #[inline(always)]
    pub fn of(payload: &Payload<'_>) -> Carriage {
        let context = &payload.context;
        let flow_print = fingerprint(context.flow);
        let parties = if context.routing.is_some() { fingerprint(context.parties()) } else { flow_print };
        Carriage {
            flow: context.flow,
            flow_print,
            transport: context.transport,
            cut: context.cut,
            content: fingerprint((parties, payload.bytes)),
            route: (context.route >> 32) as u32,
        }
    }
}
