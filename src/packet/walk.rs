//! The walk through the parse graph. Loading and the layer tree take the same one.

use std::net::IpAddr;
use std::ops::Range;

use super::header::Header;
use super::{Skip, Transport};
use crate::base::endpoint::{Address, Flow, PointCode};
use crate::base::layer::Layer;
use crate::capture::InterfaceId;

const MAX_DEPTH: u8 = 32;

/// What the headers walked so far say about their payload.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    /// The innermost addresses and ports.
    pub flow: Flow,
    pub transport: Transport,
    /// The payload's end is missing.
    pub cut: bool,
    pub depth: u8,
    /// Differs between copies of a packet seen on other interfaces or in other encapsulations.
    pub route: u64,
    /// The bytes that the innermost IP header promises and the capture lacks.
    pub(super) missing: u32,
    pub(super) tunnel_route: u64,
    /// Set for SCTP user data.
    pub chunk: Option<Chunk>,
    /// The forward sequence number of MTP2.
    pub(super) signal_unit: Option<u16>,
    /// Set for the user parts of SS7.
    pub routing: Option<Routing>,
}

#[derive(Clone, Copy, Debug)]
pub struct Routing {
    pub src: PointCode,
    pub dst: PointCode,
    /// Which user part the payload is for.
    pub service: u8,
    /// The network's point codes have 24 bits.
    pub(super) is_wide: bool,
    /// Of SCCP's calling and called party, or 0.
    pub subsystems: [u8; 2],
    /// Fingerprints of their global titles, or 0.
    pub titles: [u32; 2],
}

impl Routing {
    pub const SCCP: u8 = 3;
    pub const ISUP: u8 = 5;
    pub const BICC: u8 = 13;
    pub const GATEWAY_CONTROL: u8 = 14;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chunk {
    pub tsn: u32,
    pub payload_protocol: u32,
}

/// One header's verdict: where its payload lies, and what that is.
pub struct Step {
    pub payload: Range<usize>,
    pub next: Next,
}

pub enum Next {
    Header(Header),
    End(End),
}

/// Where the walk stops, since what follows is no header or needs other packets.
#[derive(Clone, Copy, Debug)]
pub enum End {
    Datagram,
    Segment(Segment),
    /// SCTP chunks, with the association's verification tag.
    Chunks(u32),
    Fragment(Fragment),
    Piece(Piece),
    /// A datagram compressed with zlib or gzip.
    Compressed,
    /// The packet quoted by an ICMP error, and the error's meaning.
    Quote(&'static str),
    Skip(Skip),
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub seq: u32,
    pub syn: bool,
    pub fin: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Fragment {
    pub id: u32,
    pub offset: usize,
    pub more: bool,
    pub protocol: u8,
}

/// One segment of an SCCP message.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub is_first: bool,
    pub remaining: u8,
    pub reference: u32,
}

/// Collects layers when someone is looking, and costs one branch when not.
#[derive(Default)]
pub struct Tree {
    layers: Option<Vec<Layer>>,
    base: usize,
    stages: Option<Vec<Stage>>,
}

/// One header that a walk passed.
pub struct Stage {
    pub header: Header,
    /// With its payload and anything after that.
    pub range: Range<usize>,
    pub payload: Range<usize>,
    /// As the header left it.
    pub context: Context,
}

/// Walks from `header` at `start` to the innermost payload, and returns where that lies in `bytes`.
#[inline(always)]
pub fn walk(
    mut header: Header,
    bytes: &[u8],
    start: usize,
    context: &mut Context,
    tree: &mut Tree,
) -> (Range<usize>, End) {
    let mut range = start..bytes.len();
    loop {
        if context.depth >= MAX_DEPTH {
            return (range, End::Skip(Skip::OverLimit));
        }
        context.depth += 1;
        tree.base = range.start;
        let rest = &bytes[range.clone()];
        let step =
            header.decode(rest, context, tree).filter(|step| step.payload.start <= step.payload.end.min(rest.len()));
        let Some(step) = step else {
            let (skip, reason) = match context.cut {
                true => (Skip::Cut, "The frame is cut off within this header."),
                false => (Skip::Malformed, "The header is too short or contradicts itself."),
            };
            tree.layer("malformed", rest.len(), |layer| {
                layer.title = format!("Unreadable header ({header})");
                layer.problem(0, reason);
            });
            return (range, End::Skip(skip));
        };
        let payload = range.start + step.payload.start..range.start + step.payload.end.min(rest.len());
        if let Some(stages) = &mut tree.stages {
            stages.push(Stage { header, range, payload: payload.clone(), context: *context });
        }
        range = payload;
        match step.next {
            Next::Header(next) => header = next,
            Next::End(end) => return (range, end),
        }
    }
}

impl Context {
    pub fn new(interface: InterfaceId, cut: bool) -> Context {
        let (flow, transport, route) = (Flow::UNKNOWN, Transport::Unknown, interface.number());
        Context {
            flow,
            transport,
            cut,
            depth: 0,
            route,
            missing: 0,
            tunnel_route: 0,
            chunk: None,
            signal_unit: None,
            routing: None,
        }
    }

    /// Who talks to whom: in SS7 the point codes, unless they are equal and only the IP addresses tell the two apart.
    pub fn parties(&self) -> Flow {
        match self.routing {
            Some(Routing { src, dst, .. }) if src != dst || self.flow == Flow::UNKNOWN => {
                Flow { src: src.into(), dst: dst.into() }
            }
            _ => self.flow,
        }
    }

    /// The number that SCTP or MTP2 gave the payload, and would give it again if it sent it again.
    pub fn sequence(&self) -> Option<u32> {
        self.chunk.map(|chunk| chunk.tsn).or(self.signal_unit.map(u32::from))
    }

    /// Notes something that tells this way through the network from another.
    pub(super) fn pass(&mut self, mark: u64) {
        self.route = (self.route.rotate_left(23) ^ mark).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    pub(super) fn enter_ip(&mut self, src: IpAddr, dst: IpAddr) {
        let bits = |ip| match ip {
            IpAddr::V4(ip) => u64::from(ip.to_bits()),
            IpAddr::V6(ip) => ip.to_bits() as u64,
        };
        // The addresses so far turn out to be a tunnel's.
        self.pass(self.tunnel_route);
        self.tunnel_route = bits(src).rotate_left(32) ^ bits(dst);
        self.flow = Flow::UNKNOWN;
        (self.flow.src.address, self.flow.dst.address) = (Address::Ip(src), Address::Ip(dst));
    }

    pub(super) fn enter_transport(&mut self, transport: Transport, src_port: u16, dst_port: u16) {
        (self.transport, self.flow.src.port, self.flow.dst.port) = (transport, src_port, dst_port);
    }
}

impl Step {
    pub fn to(header: Header, start: usize) -> Option<Step> {
        Some(Step { payload: start..usize::MAX, next: Next::Header(header) })
    }

    pub fn end(end: End, start: usize) -> Option<Step> {
        Some(Step { payload: start..usize::MAX, next: Next::End(end) })
    }

    pub fn of(next: Next, start: usize) -> Option<Step> {
        Some(Step { payload: start..usize::MAX, next })
    }
}

impl From<Header> for Next {
    fn from(header: Header) -> Next {
        Next::Header(header)
    }
}

impl From<Skip> for Next {
    fn from(skip: Skip) -> Next {
        Next::End(End::Skip(skip))
    }
}

impl Tree {
    pub fn recording() -> Tree {
        Tree { layers: Some(Vec::new()), ..Tree::default() }
    }

    /// Notes only where each header lies.
    pub fn tracing() -> Tree {
        Tree { stages: Some(Vec::new()), ..Tree::default() }
    }

    pub fn into_stages(self) -> Vec<Stage> {
        self.stages.unwrap_or_default()
    }

    /// The layers since the last call.
    pub fn take(&mut self) -> Vec<Layer> {
        self.layers.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Describes a header of `len` bytes. Ranges within `describe` count from the header's start.
    #[inline]
    pub(super) fn layer(&mut self, protocol: &'static str, len: usize, describe: impl FnOnce(&mut Layer)) {
        if let Some(layers) = &mut self.layers {
            let mut layer = Layer::new(protocol, "", 0..len);
            describe(&mut layer);
            layers.push(layer.shifted(self.base));
        }
    }
}
