//! Puts pieces together, and remembers where each came from, so that the clean whole can be dealt out again.
//!
//! Loading hands a message on as soon as it can. Here all pieces are at hand, and every copy of one must get its share.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::endpoint::{Flow, PointCode};
use crate::base::time::{Span, Timestamp};
use crate::capture::FrameId;
use crate::packet::{Context, End, Header, Skip, Tree, walk};

/// After so long, the id of a datagram or the reference of a message names another.
const PATIENCE: Span = Span::from_secs(20);

/// What the pieces of one whole have in common. Each kind can carry those that follow it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Group {
    Datagram { flow: Flow, id: u32, protocol: u8 },
    Stream(Flow),
    Chunks { ports: (u16, u16), tag: u32, stream: u16, message: Option<u32> },
    Segments { ends: (PointCode, PointCode), title: u32, reference: u32 },
}

pub struct Piece {
    pub group: Group,
    pub source: Source,
    pub bytes: Vec<u8>,
    /// In bytes for datagrams and streams, and else in pieces. It may wrap.
    pub place: u32,
    pub is_first: bool,
    pub is_last: bool,
    pub context: Context,
    pub frame: FrameId,
    pub time: Timestamp,
}

/// Where bytes lie in the unit that carried them.
#[derive(Clone)]
pub struct Source {
    pub unit: usize,
    pub range: Range<usize>,
    /// A header that is only kept if these bytes are.
    pub header: Range<usize>,
}

pub struct Whole {
    pub bytes: Vec<u8>,
    /// Each with its offset in `bytes`.
    pub sources: Vec<(usize, Source)>,
    pub has_start: bool,
    pub context: Context,
    /// The last that carried part of it.
    pub frame: FrameId,
}

/// The pieces are of one group, in order of arrival.
pub fn join(pieces: &[Piece]) -> Vec<Whole> {
    let (mut wholes, mut placed) = (Vec::new(), BTreeMap::<i64, Vec<&Piece>>::new());
    let (mut last, mut position) = (None::<&Piece>, 0i64);
    for piece in pieces {
        let is_stream = matches!(piece.group, Group::Stream(_));
        position += match (last, piece.group) {
            (None, _) => 0,
            // Traces rebuilt from a phone's log give both directions one address, and so mix two sequences.
            (Some(last), Group::Stream(flow)) if flow.src == flow.dst => last.bytes.len() as i64,
            (Some(last), _) => i64::from(piece.place.wrapping_sub(last.place) as i32),
        };
        let is_late = !is_stream && last.is_some_and(|last| (piece.time - last.time).abs() > PATIENCE);
        if is_late || contradicts(&placed, position, piece) {
            gather(std::mem::take(&mut placed), &mut wholes);
        }
        placed.entry(position).or_default().push(piece);
        last = Some(piece);
    }
    gather(placed, &mut wholes);
    wholes
}

/// Whether a neighbour has other bytes in the same place.
fn contradicts(placed: &BTreeMap<i64, Vec<&Piece>>, position: i64, piece: &Piece) -> bool {
    let Some((&at, others)) = placed.range(..=position).next_back() else { return false };
    let other = &others[0].bytes;
    match piece.counts_bytes() {
        true => other.iter().skip((position - at) as usize).zip(&piece.bytes).any(|(one, other)| one != other),
        false => at == position && *other != piece.bytes,
    }
}

/// Makes a whole of each run of pieces that has no hole.
fn gather(placed: BTreeMap<i64, Vec<&Piece>>, wholes: &mut Vec<Whole>) {
    // The position that would follow the run so far.
    let mut next = None;
    for (position, copies) in placed {
        let first = copies[0];
        let follows = next.is_some_and(|next| position <= next) && (first.counts_bytes() || !first.is_first);
        if !follows {
            let (context, frame) = (first.context, first.frame);
            wholes.push(Whole { bytes: Vec::new(), sources: Vec::new(), has_start: first.is_first, context, frame });
            next = Some(position);
        }
        let (Some(whole), Some(end)) = (wholes.last_mut(), next) else { continue };
        let offset = whole.bytes.len() - (end - position) as usize;
        for piece in copies {
            if let Some(new) = piece.bytes.get(whole.bytes.len() - offset..) {
                whole.bytes.extend_from_slice(new);
                whole.context.cut = piece.context.cut || !piece.is_last;
            }
            whole.sources.push((offset, piece.source.clone()));
            whole.frame = whole.frame.max(piece.frame);
        }
        next = match first.counts_bytes() {
            true => Some(position + (whole.bytes.len() - offset) as i64),
            false => (!first.is_last && !first.context.cut).then_some(position + 1),
        };
    }
}

impl Piece {
    /// Whether it begins a tunnel's datagram that holds a fragment of another.
    pub fn carries_fragment(&self) -> bool {
        let (Group::Datagram { protocol, .. }, true) = (self.group, self.is_first) else { return false };
        let mut context = self.context;
        context.cut = true;
        let end = Header::of_ip_protocol(protocol)
            .map(|header| walk(header, &self.bytes, 0, &mut context, &mut Tree::default()).1);
        // ESP shows what it holds only at its end.
        matches!(end, Some(End::Fragment(_) | End::Skip(Skip::Esp)))
    }

    fn counts_bytes(&self) -> bool {
        matches!(self.group, Group::Datagram { .. } | Group::Stream(_))
    }
}

impl Group {
    pub fn kind(&self) -> std::mem::Discriminant<Group> {
        std::mem::discriminant(self)
    }
}
