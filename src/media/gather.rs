//! Decides which of the datagrams that look like media are streams.

use std::sync::OnceLock;

use super::arrivals::Arrivals;
use super::profile::Profile;
use super::signalling::Signalling;
use super::{Figures, Stream, StreamId, Tie};
use crate::base::cores;
use crate::base::time::Span;
use crate::index::{Index, RtpRow, Source};
use crate::record::{Conversations, Outcome};

/// With no SDP, so many packets must follow on from the one before.
const STEPS_OF_PROOF: usize = 4;
const LARGEST_STEP: i32 = 16;
/// A pause after which the ports may belong to another call.
const PAUSE: Span = Span::from_millis(500);
const FIRST_USER_PORT: u16 = 1024;

pub fn streams(index: &mut Index, conversations: &Conversations) -> Vec<Stream> {
    let signalling = OnceLock::new();
    let mut found: Vec<(usize, Vec<Stream>)> =
        (0..index.media.sources.len()).map(|place| (place, Vec::new())).collect();
    cores::for_each(&mut found, |(place, streams)| {
        let (source, ref rows) = index.media.sources[*place];
        let (arrivals, packets) = Arrivals::of(rows);
        let is_proven = source.ssrc.is_some() && proves_itself(&packets);
        // Stray DNS is no reason to read all the SDP of a capture again.
        if !is_proven && source.flow.src.port.min(source.flow.dst.port) < FIRST_USER_PORT {
            return;
        }
        let signalling = signalling.get_or_init(|| Signalling::read(index, conversations));
        for (range, tie) in split_by_call(source, &packets, signalling) {
            if is_proven || tie.is_some() {
                let stream = describe(source, &packets[range.clone()], tie, signalling);
                streams.push(Stream { source: *place, arrivals: arrivals.part(range), ..stream });
            }
        }
    });
    let mut streams: Vec<Stream> = found.into_iter().flat_map(|(_, streams)| streams).collect();
    if let Some(error) = signalling.into_inner().and_then(|signalling| signalling.error) {
        index.warnings.push(format!("Streams may lack their calls, because SDP could not be read again: {error}."));
    }
    streams.sort_by_key(|stream| (stream.start, stream.source));
    streams.iter_mut().enumerate().for_each(|(at, stream)| stream.id = StreamId::at(at));
    streams
}

/// Other protocols can have a constant where the SSRC is, but not both counters rising beside it.
fn proves_itself(packets: &[RtpRow]) -> bool {
    const LARGEST_TICK_STEP: u32 = 1 << 20;
    let (mut changes, mut steps, mut clock_runs) = (0, 0, false);
    for [before, packet] in packets.array_windows() {
        let (step, ticks) = (packet.steps_since(before), packet.ticks_since(before));
        changes += usize::from(step != 0);
        if (1..=LARGEST_STEP).contains(&step) && ticks.unsigned_abs() < LARGEST_TICK_STEP {
            steps += 1;
            // The packets of one key press share a timestamp.
            clock_runs |= ticks > 0 || (packet.size == 4 && packet.payload_type() >= 96);
        }
    }
    clock_runs && steps >= STEPS_OF_PROOF && steps * 3 >= changes
}

/// Test tools and some gateways use the same ports and SSRC for one call after another.
fn split_by_call(
    source: Source,
    packets: &[RtpRow],
    signalling: &Signalling<'_>,
) -> Vec<(std::ops::Range<usize>, Option<Tie>)> {
    let follows = |a: &RtpRow, b: &RtpRow| b.time - a.time < PAUSE && b.steps_since(a).abs() <= LARGEST_STEP;
    let mut parts: Vec<(std::ops::Range<usize>, Option<Tie>)> = Vec::new();
    for piece in packets.chunk_by(follows) {
        let (start, end) = (piece[0].time, piece[piece.len() - 1].time);
        let tie = Tie::find(source, start..end, signalling);
        let at = parts.last().map_or(0, |(range, _)| range.end);
        let is_other_call = |known: Option<Tie>, new: Tie| {
            let course = &signalling.record(new.record).course;
            let began_since = course.start > packets[at - 1].time && course.outcome != Outcome::Partial;
            known.map_or(began_since, |known| {
                known.call != new.call && (began_since || signalling.is_over(known.record, start))
            })
        };
        match parts.last_mut() {
            Some((range, known)) if !tie.is_some_and(|new| is_other_call(*known, new)) => {
                range.end += piece.len();
                *known = known.or(tie);
            }
            _ => parts.push((at..at + piece.len(), tie)),
        }
    }
    parts
}

fn describe(source: Source, packets: &[RtpRow], tie: Option<Tie>, signalling: &Signalling<'_>) -> Stream {
    let times = || packets.iter().map(|packet| packet.time);
    let (start, end) = (times().min().unwrap_or_default(), times().max().unwrap_or_default());
    let described = tie.map_or(&[][..], |tie| signalling.of_record(tie.record));
    let profile = if source.ssrc.is_some() { Profile::of(packets, source.flow, described) } else { Profile::fax() };
    Stream {
        id: StreamId::default(),
        flow: source.flow,
        ssrc: source.ssrc,
        start,
        end,
        tie,
        holds: tie.map(|tie| signalling.holds(tie.record, profile.kind)).unwrap_or_default(),
        profile,
        keys: Vec::new(),
        reports: Vec::new(),
        round_trip: None,
        figures: Figures::default(),
        source: 0,
        arrivals: Arrivals::default(),
    }
}
