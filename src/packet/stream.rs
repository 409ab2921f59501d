//! Cuts an ordered byte stream into messages, and finds its feet again after a hole.

use std::collections::VecDeque;

use memchr::memmem;

use super::decoder::{OVERHEAD, deliver, unwrap};
use super::header::hep;
use super::websocket::{self, WebSocket};
use super::{Arrival, Boundary, Context, End, FrameList, Header, MAX_MESSAGE, Payload, Sink, Skip, Start};
use crate::base::bytes::Bytes;
use crate::capture::Location;

/// Longer than the headers of any real message.
const LONG_BEGINNING: usize = 16 << 10;

#[derive(Default)]
pub struct Stream {
    state: State,
    /// Bytes that make no whole message yet, and the segments that they came in.
    pending: Vec<u8>,
    sources: VecDeque<Source>,
    /// Nothing can be done with fewer bytes than this.
    needed: usize,
    /// The messages within are an agent's reports, and were not sent between these two ends.
    carries_hep: bool,
}

#[derive(Default)]
enum State {
    /// Anywhere in a stream of unknown content.
    #[default]
    Searching,
    /// At the start of a message.
    InStep,
    Hep,
    WebSocket(Box<WebSocket>),
    Encrypted,
}

struct Source {
    /// How many of its bytes are still pending, and where those can be read again.
    len: usize,
    location: Option<Location>,
    context: Context,
    frames: FrameList,
    arrival: Arrival,
}

/// What to do with the next bytes.
enum Action {
    Take(usize),
    Drop(usize, Skip),
    Wait,
}

impl Stream {
    pub fn add(&mut self, payload: Payload<'_>, sink: &mut impl Sink) {
        if matches!(self.state, State::Searching) {
            self.recognise(payload.bytes, sink);
        }
        let Payload { bytes, location, context, frames, arrival } = payload;
        self.sources.push_back(Source { len: bytes.len(), location, context, frames: frames.into(), arrival });
        if self.pending.is_empty() {
            let used = self.read(bytes, sink);
            self.pending.extend_from_slice(&bytes[used..]);
        } else {
            let mut pending = std::mem::take(&mut self.pending);
            pending.extend_from_slice(bytes);
            let used = self.read(&pending, sink);
            if used < pending.len() {
                pending.drain(..used);
                self.pending = pending;
            }
        }
    }

    pub fn held_bytes(&self) -> usize {
        let within = if let State::WebSocket(socket) = &self.state { socket.held_bytes() } else { 0 };
        self.pending.len() + self.sources.len() * OVERHEAD + within
    }

    /// Reads a segment whose place in the stream has passed. Whole messages in it are still worth a row:
    /// they are copies, or they came too late to be put in order.
    pub fn read_again(&self, payload: Payload<'_>, sink: &mut impl Sink) {
        let state = if matches!(self.state, State::Encrypted) { State::Encrypted } else { State::Searching };
        Stream { state, carries_hep: self.carries_hep, ..Stream::default() }.add(payload, sink);
        sink.skip(payload.frames, Skip::Repeated, payload.context.flow);
    }

    /// Bytes are missing here, or the stream has ended: hands on the message so far, marked as cut.
    pub fn interrupt(&mut self, sink: &mut impl Sink) {
        let mut pending = std::mem::take(&mut self.pending);
        if pending.len() > LONG_BEGINNING {
            self.needed = 0;
            pending.drain(..self.read(&pending, sink));
        }
        if !pending.is_empty() {
            match self.state {
                State::Searching if !matches!(sink.boundary(&pending), Boundary::Undecided) => {
                    self.drop(pending.len(), Skip::OtherTcp, sink)
                }
                _ => self.take(&pending, true, sink),
            }
        }
        if !matches!(self.state, State::Encrypted) {
            self.state = State::Searching;
        }
        self.needed = 0;
    }

    /// Some wrappings show only at the start of a segment.
    fn recognise(&mut self, segment: &[u8], sink: &mut impl Sink) {
        let state = match segment {
            [0x14..=0x17, 3, 1..=4, ..=0x48, _, ..] => State::Encrypted,
            _ if websocket::starts_text_frame(segment) => State::WebSocket(Box::default()),
            _ => return,
        };
        let stale = std::mem::take(&mut self.pending).len();
        self.drop(stale, Skip::OtherTcp, sink);
        (self.state, self.needed) = (state, 0);
    }

    /// Returns how many of the bytes it used.
    fn read(&mut self, bytes: &[u8], sink: &mut impl Sink) -> usize {
        let mut at = 0;
        while at < bytes.len() && bytes.len() - at >= self.needed {
            let rest = &bytes[at..];
            self.needed = 0;
            match self.next_action(rest, sink) {
                Action::Take(len) if len > MAX_MESSAGE => {
                    self.drop(1, Skip::OverLimit, sink);
                    self.state = State::Searching;
                    at += 1;
                }
                Action::Take(len) if len > rest.len() => self.needed = len,
                Action::Take(len) => {
                    self.take(&rest[..len], false, sink);
                    at += len;
                }
                Action::Drop(len, reason) => {
                    self.drop(len, reason, sink);
                    at += len;
                }
                // Looking through a long beginning again for each further byte would take quadratic time.
                Action::Wait => {
                    self.needed = if rest.len() > LONG_BEGINNING { rest.len() + rest.len() / 16 } else { 0 };
                    break;
                }
            }
        }
        at
    }

    fn next_action(&mut self, rest: &[u8], sink: &impl Sink) -> Action {
        let boundary = match self.state {
            State::Searching => return self.search(rest, sink),
            State::Encrypted => return Action::Drop(rest.len(), Skip::Tls),
            State::InStep => sink.boundary(rest),
            State::Hep => hep_boundary(rest),
            State::WebSocket(_) => websocket::boundary(rest),
        };
        match boundary {
            Boundary::Message(len) => Action::Take(len.max(1)),
            Boundary::Filler(len) => Action::Drop(len.clamp(1, rest.len()), Skip::KeepAlive),
            Boundary::Undecided => Action::Wait,
            Boundary::Foreign => {
                self.state = State::Searching;
                Action::Drop(1, Skip::OtherTcp)
            }
        }
    }

    fn search(&mut self, rest: &[u8], sink: &impl Sink) -> Action {
        match websocket::handshake(rest) {
            Boundary::Message(len) => {
                self.state = State::WebSocket(Box::default());
                return Action::Drop(len, Skip::NoData);
            }
            Boundary::Undecided => return Action::Wait,
            _ => {}
        }
        if let Boundary::Filler(len) = sink.boundary(rest) {
            return Action::Drop(len.clamp(1, rest.len()), Skip::KeepAlive);
        }
        let start = if self.carries_hep { None } else { sink.find_start(rest) };
        let before = match start {
            Some(Start::At(at)) => &rest[..at],
            _ => rest,
        };
        let (state, at) = match (memmem::find(before, hep::MAGIC), start) {
            (Some(at), _) => (State::Hep, at),
            (_, Some(Start::At(at))) => (State::InStep, at),
            (_, Some(Start::PerhapsAt(0))) => return Action::Wait,
            (_, Some(Start::PerhapsAt(at))) => (State::Searching, at),
            (_, None) => (State::Searching, rest.len()),
        };
        self.state = state;
        Action::Drop(at, Skip::OtherTcp)
    }

    fn take(&mut self, bytes: &[u8], cut: bool, sink: &mut impl Sink) {
        let Some(mut source) = self.consume(bytes.len()) else { return };
        source.context.cut = cut;
        let Source { location, context, arrival, .. } = source;
        let payload = Payload { bytes, location, context, frames: &source.frames, arrival };
        match &mut self.state {
            State::WebSocket(socket) => socket.add(payload, sink),
            State::Hep => {
                let (payload, end) = unwrap(Header::Hep3, payload);
                self.carries_hep |= !matches!(end, End::Skip(_));
                deliver(payload, end, sink);
            }
            _ => sink.payload(payload),
        }
    }

    fn drop(&mut self, len: usize, reason: Skip, sink: &mut impl Sink) {
        if let Some(source) = self.consume(len) {
            sink.skip(&source.frames, reason, source.context.flow);
        }
    }

    /// Removes the next `len` bytes from the sources, and tells where they came from.
    fn consume(&mut self, mut len: usize) -> Option<Source> {
        let mut taken: Option<Source> = None;
        while let Some(first) = self.sources.front_mut().filter(|_| len > 0) {
            let used = len.min(first.len);
            match &mut taken {
                None => {
                    let location = first.location.map(|location| location.part(0..used));
                    taken = Some(Source { len: used, location, frames: first.frames.clone(), ..*first });
                }
                Some(taken) => {
                    taken.frames.extend_from_slice(&first.frames);
                    (taken.location, taken.arrival) = (None, taken.arrival.max(first.arrival));
                }
            }
            first.location = first.location.map(|location| location.part(used..first.len));
            first.len -= used;
            len -= used;
            if first.len == 0 {
                self.sources.pop_front();
            }
        }
        taken
    }
}

fn hep_boundary(bytes: &[u8]) -> Boundary {
    match bytes.u16_at(4) {
        None => Boundary::Undecided,
        Some(len @ 6..) if bytes.starts_with(hep::MAGIC) => Boundary::Message(len.into()),
        Some(_) => Boundary::Foreign,
    }
}
