//! The row of a stream.

use super::Cell;
use crate::media::{MediaKind, Stream};

#[rustfmt::skip]
pub const NAMES: &[&str] = &[
    "id", "call", "src", "dst", "codec", "mode", "expected", "not_arrived", "late", "early", "bursts", "jitter_max_ms",
    "mos", "mos_band", "dtmf", "assumed",
    "ssrc", "record", "from", "start", "end", "kind", "payload_type", "clock_rate", "packing", "packet_time", "encrypted",
    "received", "duplicates", "reordered", "loss", "pace", "jitter_mean_ms", "mos_worst", "mos_worst_at", "mos_e_model",
    "mos_window", "round_trip", "rtcp_reports", "rtcp_lost", "rtcp_jitter_max_ms", "rtcp_mos",
];

pub fn cells(stream: &Stream) -> [Cell<'_>; NAMES.len()] {
    let (figures, profile, scores) = (&stream.figures, &stream.profile, stream.figures.scores);
    let of_audio = |packets: u64| (stream.kind() == MediaKind::Audio).then_some(packets).into();
    let format = stream.ssrc.map(|_| profile.main());
    let figure = |value| Cell::figure(value, 3);
    [
        stream.id.number().into(),
        stream.call().map(|call| call.number()).into(),
        stream.flow.src.to_string().into(),
        stream.flow.dst.to_string().into(),
        stream.codec().into(),
        profile.mode.as_deref().into(),
        figures.expected.into(),
        figures.not_arrived.into(),
        of_audio(figures.late),
        of_audio(figures.early),
        figures.bursts.into(),
        figure(figures.jitter_max_ms),
        figure(stream.mos()),
        scores.map(|scores| scores.band.name()).into(),
        stream.dtmf().into(),
        stream.assumed().iter().map(|assumed| assumed.name()).collect::<Vec<_>>().into(),
        stream.ssrc.into(),
        stream.tie.map(|tie| tie.record.number()).into(),
        stream.tie.map(|tie| tie.from.name()).into(),
        stream.start.into(),
        stream.end.into(),
        stream.kind().name().into(),
        format.map(|format| u32::from(format.payload_type)).into(),
        format.map(|format| format.clock_rate).into(),
        format.and_then(|format| format.packing).map(|packing| packing.name()).into(),
        profile.packet_time.into(),
        Cell::Json(profile.is_encrypted.into()),
        figures.received.into(),
        figures.duplicates.into(),
        figures.reordered.into(),
        figure(Some(figures.loss_percent())),
        figures.pace.map(|pace| pace.name()).into(),
        figure(figures.jitter_mean_ms),
        figure(scores.map(|scores| scores.worst.mos)),
        scores.map(|scores| scores.worst.start).into(),
        figure(scores.map(|scores| scores.e_model)),
        figure(scores.map(|scores| scores.window)),
        stream.round_trip.into(),
        stream.reports.len().into(),
        Cell::Json(stream.reported_lost().into()),
        figure(stream.reported_jitter_max_ms()),
        figure(stream.reported_mos()),
    ]
}
