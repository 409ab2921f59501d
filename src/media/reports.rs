//! Gives each stream the RTCP reports about it.

use super::{Stream, median};
use crate::base::endpoint::{Address, Flow};
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, HashSet};
use crate::capture::FrameId;
use crate::index::{Index, RtcpRow};
use crate::protocol::rtcp::{Metrics, Reception};

/// A report that says the same again so soon is a copy.
const COPY_WITHIN: Span = Span::from_millis(50);
/// Reports go on while a stream pauses, but one much later is about another call.
const REPORTED_WITHIN: Span = Span::from_secs(60);
/// In seconds. Anything longer comes from a faulty clock.
const LONGEST_ROUND_TRIP: f64 = 30.0;
/// How many streams with one SSRC are tried, of those that began last.
const MOST_TRIED: usize = 32;

/// What the receiver said in one datagram.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    pub time: Timestamp,
    pub frame: FrameId,
    pub reception: Option<Reception>,
    pub jitter_ms: Option<f64>,
    /// From the point of capture to the receiver and back.
    pub round_trip: Option<Span>,
    /// From an extended report.
    pub metrics: Option<Metrics>,
}

/// Returns the frames that are RTCP: those that can be read, and those from the sender of a stream.
pub fn attach(index: &Index, streams: &mut [Stream]) -> HashSet<FrameId> {
    let mut by_ssrc: HashMap<u32, Vec<usize>> = HashMap::default();
    for (at, ssrc) in streams.iter().enumerate().filter_map(|(at, stream)| Some((at, stream.ssrc?))) {
        by_ssrc.entry(ssrc).or_default().push(at);
    }
    let flows: HashMap<Flow, usize> = streams.iter().enumerate().map(|(at, stream)| (stream.flow, at)).collect();
    let mut frames = HashSet::default();
    // When each sender report passed, by its SSRC, its stamp and where it went.
    let mut stamps: HashMap<(u32, u32, Address), Timestamp> = HashMap::default();
    for row @ RtcpRow { frame, flow, compound } in index.media.rtcp.iter() {
        if compound.is_readable || by_ssrc.contains_key(&compound.sender) || flows.contains_key(&flow.reversed()) {
            frames.insert(*frame);
        }
        let time = index.frames[frame.index()].time;
        if let Some(stamp) = compound.stamp {
            stamps.entry((compound.sender, stamp, flow.dst.address)).or_insert(time);
        }
        let receptions = compound.receptions.iter().map(|reception| (reception.ssrc, Some(*reception), None));
        let metrics = compound.metrics.iter().map(|metrics| (metrics.ssrc, None, Some(*metrics)));
        for (ssrc, reception, metrics) in receptions.chain(metrics) {
            let Some(at) = by_ssrc.get(&ssrc).and_then(|places| subject(row, time, places, streams)) else { continue };
            let round_trip = reception.filter(|reception| reception.last_stamp != 0).and_then(|reception| {
                let passed = stamps.get(&(ssrc, reception.last_stamp, flow.src.address))?;
                // Reporters round their delay, which can take a short round trip just below zero.
                let seconds = (time - *passed).seconds() - reception.seconds_since_stamp;
                (-0.005..LONGEST_ROUND_TRIP).contains(&seconds).then(|| Span::from_seconds(seconds.max(0.0)))
            });
            let clock_rate = f64::from(streams[at].profile.main().clock_rate);
            let jitter_ms = reception.map(|reception| f64::from(reception.jitter_ticks) * 1e3 / clock_rate);
            add(&mut streams[at].reports, Report { time, frame: *frame, reception, jitter_ms, round_trip, metrics });
        }
    }
    set_round_trips(streams);
    frames
}

/// A relay keeps the SSRC, so the report belongs to the stream on its own hop.
fn subject(row: &RtcpRow, time: Timestamp, places: &[usize], streams: &[Stream]) -> Option<usize> {
    let begun = &places[..places.partition_point(|&at| streams[at].start <= time)];
    let back = row.flow.reversed();
    let on_hop = begun.iter().rev().take(MOST_TRIED).copied().filter(|&at| {
        let Stream { flow, end, holds, .. } = &streams[at];
        flow.dst.address == back.dst.address
            && (time - *end < REPORTED_WITHIN || holds.iter().any(|hold| hold.contains(&time)))
    });
    on_hop.min_by_key(|&at| {
        let Flow { src, dst } = streams[at].flow;
        (src.address != back.src.address, dst.port.abs_diff(back.dst.port) > 1, src.port.abs_diff(back.src.port) > 1)
    })
}

fn add(reports: &mut Vec<Report>, report: Report) {
    let progress = |report: &Report| report.reception.map(|reception| reception.highest_sequence);
    match reports.last_mut().filter(|last| (report.time - last.time).abs() <= COPY_WITHIN) {
        Some(last) if report.reception.is_none() || progress(last) == progress(&report) => {
            last.metrics = last.metrics.or(report.metrics);
        }
        _ => reports.push(report),
    }
}

/// The whole way is that to the receiver plus that to the sender, which the reports on the opposite stream show.
fn set_round_trips(streams: &mut [Stream]) {
    let typical =
        |stream: &Stream, read: fn(&Report) -> Option<f64>| median(stream.reports.iter().filter_map(read).collect());
    let to_receiver = |stream: &Stream| typical(stream, |report| Some(report.round_trip?.seconds()));
    let halves: HashMap<_, f64> =
        streams.iter().filter_map(|stream| Some(((stream.flow, stream.call()), to_receiver(stream)?))).collect();
    for stream in streams {
        let stated = typical(stream, |report| Some(f64::from(report.metrics?.round_trip_ms?) / 1e3));
        let to_sender = halves.get(&(stream.flow.reversed(), stream.call())).copied();
        let measured = [to_receiver(stream), to_sender].into_iter().flatten().reduce(|a, b| a + b);
        stream.round_trip = stated.or(measured).map(Span::from_seconds);
    }
}

impl Stream {
    /// The receiver counts from the stream's start, so its last report holds the total.
    pub fn reported_lost(&self) -> Option<i32> {
        self.reports.iter().rev().find_map(|report| Some(report.reception?.cumulative_lost))
    }

    pub fn reported_jitter_max_ms(&self) -> Option<f64> {
        self.reports.iter().filter_map(|report| report.jitter_ms).max_by(f64::total_cmp)
    }

    pub fn reported_mos(&self) -> Option<f64> {
        self.reports.iter().rev().find_map(|report| report.metrics?.mos_listening)
    }
}
