//! The fields of media streams, and those that calls take from them.

use std::io;

use super::column::Values;
use super::fields::field;
use super::registry::Source;
use crate::media::{MediaKind, Stream};
use crate::protocol::FieldSpec;
use crate::protocol::FieldType::{Address, Duration, Number, Text, Time};
use crate::record::CallId;

#[rustfmt::skip]
pub const FIELDS: &[(FieldSpec, Source)] = {
    use Source::{Call, Media, Stream};
    &[
        field("mos", Number, "Listening quality from 1 to 5. A call has that of its worst stream.", Media(worst_mos, mos)),
        field("loss", Number, "The percentage of packets that were missing, late or early. A call has that of its worst stream.", Media(worst_loss, loss)),
        field("codec", Text, "The codec of each stream.", Media(codecs, codec)),
        field("dtmf", Text, "The keys pressed: one value for each stream, and one for SIP INFO.", Media(keys, dtmf)),
        field("streams", Number, "How many media streams the call has.", Call(|call, out| out.show(out.model.media.streams_of(call).count()))),
        field("rtp.stream", Number, "The stream's number.", Stream(|stream, out| out.show(stream.id))),
        field("rtp.ssrc", Number, "The number by which the sender names the stream.", Stream(|stream, out| out.maybe(stream.ssrc))),
        field("rtp.src", Address, "The endpoint that the stream comes from.", Stream(|stream, out| out.show(stream.flow.src))),
        field("rtp.dst", Address, "The endpoint that the stream goes to.", Stream(|stream, out| out.show(stream.flow.dst))),
        field("rtp.addr", Address, "Either endpoint of the stream.", Stream(|stream, out| [stream.flow.src, stream.flow.dst].iter().for_each(|end| out.show(end)))),
        field("rtp.port", Number, "Either port of the stream.", Stream(|stream, out| [stream.flow.src, stream.flow.dst].iter().for_each(|end| out.show(end.port)))),
        field("rtp.from", Text, "caller or callee: the side that sends the stream.", Stream(|stream, out| out.maybe(stream.tie.map(|tie| tie.from.name())))),
        field("rtp.start", Time, "The arrival of the first packet.", Stream(|stream, out| out.show(stream.start))),
        field("rtp.end", Time, "The arrival of the last packet.", Stream(|stream, out| out.show(stream.end))),
        field("rtp.duration", Duration, "From the first packet to the last.", Stream(|stream, out| out.show(stream.end - stream.start))),
        field("rtp.kind", Text, "audio, video, fax or other.", Stream(|stream, out| out.text(stream.kind().name()))),
        field("rtp.codec", Text, "The codec that most packets have.", Stream(codec)),
        field("rtp.mode", Number, "The commonest bit rate of AMR, AMR-WB or EVS, or the mean of Opus, in kbit/s.", Stream(|stream, out| out.maybe(stream.profile.mode.as_ref()))),
        field("rtp.packing", Text, "bandwidth-efficient or octet-aligned, for AMR and AMR-WB.", Stream(|stream, out| out.maybe(stream.profile.main().packing.map(|packing| packing.name())))),
        field("rtp.payload_type", Number, "Each payload type in use.", Stream(|stream, out| stream.ssrc.iter().flat_map(|_| &stream.profile.formats).for_each(|format| out.show(format.payload_type)))),
        field("rtp.clock_rate", Number, "Timestamp ticks a second.", Stream(|stream, out| out.maybe(stream.ssrc.map(|_| stream.profile.main().clock_rate)))),
        field("rtp.packet_time", Duration, "How much audio a packet holds.", Stream(|stream, out| out.maybe(stream.profile.packet_time))),
        field("rtp.encrypted", Text, "Present on streams that are SRTP.", Stream(|stream, out| out.maybe(stream.profile.is_encrypted.then_some("encrypted")))),
        field("rtp.expected", Number, "How many packets were sent, by their sequence numbers.", Stream(|stream, out| out.show(stream.figures.expected))),
        field("rtp.received", Number, "How many distinct packets arrived.", Stream(|stream, out| out.show(stream.figures.received))),
        field("rtp.duplicates", Number, "How many further copies arrived.", Stream(|stream, out| out.show(stream.figures.duplicates))),
        field("rtp.reordered", Number, "How many packets arrived after one that was sent later.", Stream(|stream, out| out.show(stream.figures.reordered))),
        field("rtp.not_arrived", Number, "How many packets never arrived.", Stream(|stream, out| out.show(stream.figures.not_arrived))),
        field("rtp.late", Number, "How many packets of audio arrived too late for the buffer.", Stream(|stream, out| of_audio(stream, stream.figures.late, out))),
        field("rtp.early", Number, "How many packets of audio arrived too early for the buffer.", Stream(|stream, out| of_audio(stream, stream.figures.early, out))),
        field("rtp.loss", Number, "The percentage of packets that were missing, late or early.", Stream(loss)),
        field("rtp.bursts", Number, "One for every 8 losses in a row.", Stream(|stream, out| out.show(stream.figures.bursts))),
        field("rtp.pace", Text, "dynamic if packets fill at least 0.8 of the time, and otherwise slow.", Stream(|stream, out| out.maybe(stream.figures.pace.map(|pace| pace.name())))),
        field("rtp.jitter_max_ms", Number, "The highest jitter, in milliseconds.", Stream(|stream, out| figure(stream.figures.jitter_max_ms, out))),
        field("rtp.jitter_mean_ms", Number, "The mean jitter, in milliseconds.", Stream(|stream, out| figure(stream.figures.jitter_mean_ms, out))),
        field("rtp.mos", Number, "Listening quality, calibrated to PESQ.", Stream(mos)),
        field("rtp.mos_worst", Number, "The MOS of the worst 10 s.", Stream(|stream, out| figure(stream.figures.scores.map(|scores| scores.worst.mos), out))),
        field("rtp.mos_band", Text, "narrow or wide: the scale of the MOS.", Stream(|stream, out| out.maybe(stream.figures.scores.map(|scores| scores.band.name())))),
        field("rtp.mos_e_model", Number, "The MOS of ITU-T G.107, for comparing with other tools.", Stream(|stream, out| figure(stream.figures.scores.map(|scores| scores.e_model), out))),
        field("rtp.mos_window", Number, "The MOS published with the loss categories. It is far from PESQ.", Stream(|stream, out| figure(stream.figures.scores.map(|scores| scores.window), out))),
        field("rtp.dtmf", Text, "The keys that the stream's telephone events carry.", Stream(dtmf)),
        field("rtp.round_trip", Duration, "The round-trip time, as far as RTCP tells it.", Stream(|stream, out| out.maybe(stream.round_trip))),
        field("rtp.rtcp_lost", Number, "How many packets the receiver last reported as lost.", Stream(|stream, out| out.maybe(stream.reported_lost()))),
        field("rtp.rtcp_jitter_max_ms", Number, "The highest jitter that the receiver reported, in milliseconds.", Stream(|stream, out| figure(stream.reported_jitter_max_ms(), out))),
        field("rtp.rtcp_mos", Number, "The listening MOS that the receiver last reported in RTCP XR.", Stream(|stream, out| figure(stream.reported_mos(), out))),
        field("rtp.assumed", Text, "Each figure of the stream that rests on an assumption.", Stream(|stream, out| stream.assumed().iter().for_each(|assumed| out.text(assumed.name())))),
    ]
};

fn figure(value: Option<f64>, out: &mut Values<'_>) {
    out.maybe(value.map(|value| (value * 1e3).round() / 1e3));
}

fn of_audio(stream: &Stream, packets: u64, out: &mut Values<'_>) {
    out.maybe((stream.kind() == MediaKind::Audio).then_some(packets));
}

fn mos(stream: &Stream, out: &mut Values<'_>) {
    figure(stream.mos(), out);
}

fn loss(stream: &Stream, out: &mut Values<'_>) {
    figure(Some(stream.figures.loss_percent()), out);
}

fn codec(stream: &Stream, out: &mut Values<'_>) {
    out.maybe(stream.codec());
}

fn dtmf(stream: &Stream, out: &mut Values<'_>) {
    out.text(&stream.dtmf());
}

fn worst_mos(call: CallId, out: &mut Values<'_>) -> io::Result<()> {
    figure(out.model.media.worst_mos(call), out);
    Ok(())
}

fn worst_loss(call: CallId, out: &mut Values<'_>) -> io::Result<()> {
    figure(out.model.media.worst_loss_percent(call), out);
    Ok(())
}

fn codecs(call: CallId, out: &mut Values<'_>) -> io::Result<()> {
    let model = out.model;
    model.media.streams_of(call).for_each(|stream| codec(stream, out));
    Ok(())
}

fn keys(call: CallId, out: &mut Values<'_>) -> io::Result<()> {
    let model = out.model;
    model.media.streams_of(call).for_each(|stream| dtmf(stream, out));
    out.text(&model.info_keys(call)?.iter().map(|(_, press)| press.key).collect::<String>());
    Ok(())
}
