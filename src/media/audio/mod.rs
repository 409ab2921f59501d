//! The sound of streams as a WAV file.

mod decode;

use std::io::{self, Cursor};

use super::codec::MediaKind;
use super::timeline::Content;
use super::{Category, DEFAULT_BUFFER, Side, Stream, StreamId, Timeline};
use crate::base::time::{Span, Timestamp};
use crate::base::units::{count, duration};
use crate::capture::ReadAhead;
use crate::index::{Index, RtpRow};
use decode::Decoder;

/// Over an hour and a half of Opus in stereo.
const MOST_SAMPLES: usize = 600 << 20;
const LONGEST_PAUSE: Span = Span::from_secs(60);
/// Streams that follow each other on one hop can overlap by this much.
const HANDOVER: Span = Span::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playback {
    /// Every packet in its place, however late it came.
    AsCaptured,
    /// Without the packets that miss a buffer of this size.
    AsPlayed(Span),
}

pub struct Recording {
    pub wav: Vec<u8>,
    /// What was left out or changed, a sentence each.
    pub notes: Vec<String>,
}

/// Each is one sentence for the user.
#[derive(Debug, thiserror::Error)]
pub enum AudioError {
    #[error("There is no audio stream.")]
    NoStream,
    #[error("Stream {0} is SRTP, whose audio is encrypted.")]
    Encrypted(StreamId),
    #[error("Stream {0} is {1}, which Callscope cannot decode.")]
    Undecodable(StreamId, String),
    #[error("Stream {0} is {1}, which only a build with the feature `amr` can decode.")]
    NeedsAmr(StreamId, String),
    #[error("Stream {0} has no whole payload in the capture.")]
    NoPayload(StreamId),
    #[error("The audio would last {0}, which is too long for one file.")]
    TooLong(String),
    #[error("The capture could not be read again: {0}.")]
    Io(#[from] io::Error),
    #[error("The audio could not be encoded: {0}.")]
    Wav(#[from] hound::Error),
}

/// A packet, and when it is heard.
struct Clip {
    time: Timestamp,
    /// Its stream's place among those that are heard.
    voice: usize,
    row: RtpRow,
}

/// One stream is mono. Of several, the caller's side goes left and the callee's right, each from its last hop.
/// `streams` belong to one call, or with no call to one pair of endpoints.
pub fn record(index: &Index, streams: &[&Stream], playback: Playback) -> Result<Recording, AudioError> {
    let (voices, mut notes) = choose(index, streams)?;
    let rate = voices.iter().flat_map(|(stream, _)| &stream.profile.formats).filter_map(decode::sample_rate).max();
    let rate = rate.ok_or(AudioError::NoStream)?;
    let channels = if streams.iter().filter(|stream| stream.kind() == MediaKind::Audio).count() > 1 { 2 } else { 1 };
    let mut clips: Vec<Clip> =
        voices.iter().enumerate().flat_map(|(voice, (stream, _))| clips(index, stream, voice, playback)).collect();
    clips.sort_by_key(|clip| clip.time);
    let (places, shortened) = place(&clips, rate);
    if shortened > 0 {
        notes.push(format!("Shortened {} to {}.", count(shortened, "long pause"), duration(LONGEST_PAUSE)));
    }
    let length = places.last().copied().unwrap_or(0);
    if length > MOST_SAMPLES / channels {
        return Err(AudioError::TooLong(duration(Span::from_seconds(length as f64 / f64::from(rate)))));
    }
    let mut decoders: Vec<_> = voices.iter().map(|_| Decoder::new(rate)).collect();
    let (mut samples, mut undecoded) = (Vec::<i16>::with_capacity((length + rate as usize) * channels), 0);
    let mut reader = ReadAhead::new(&index.stores);
    for (clip, place) in clips.iter().zip(places) {
        let (stream, side) = voices[clip.voice];
        let payload = index.payload_of(&clip.row).filter(|payload| payload.len() == usize::from(clip.row.size));
        let bytes = payload.map(|payload| reader.read(payload)).transpose()?;
        let format = stream.profile.format(clip.row.payload_type());
        let Some(sound) = bytes.and_then(|bytes| decoders[clip.voice].decode(format, bytes)) else {
            undecoded += 1;
            continue;
        };
        samples.resize(samples.len().max((place + sound.len()) * channels), 0);
        let channel = samples[place * channels..].iter_mut().skip(side as usize % channels).step_by(channels);
        channel.zip(sound).for_each(|(sample, value)| *sample = value);
    }
    if undecoded > 0 {
        notes.push(format!("Left silent: {} that could not be decoded.", count(undecoded, "packet")));
    }
    Ok(Recording { wav: wav(&samples, channels as u16, rate)?, notes })
}

impl Stream {
    /// Why the stream cannot be heard, if so.
    pub fn check_audible(&self, index: &Index) -> Result<(), AudioError> {
        let is_whole = |row: &RtpRow| {
            let is_main = row.payload_type() == self.profile.main().payload_type && row.size > 0;
            is_main && index.payload_of(row).is_some_and(|payload| payload.len() == usize::from(row.size))
        };
        match decode::sample_rate(self.profile.main()) {
            _ if self.profile.is_encrypted => Err(AudioError::Encrypted(self.id)),
            None if self.profile.main().packing.is_some() => Err(AudioError::NeedsAmr(self.id, self.codec_and_mode())),
            None => Err(AudioError::Undecodable(self.id, self.codec_and_mode())),
            Some(_) if !self.packets(index).any(is_whole) => Err(AudioError::NoPayload(self.id)),
            Some(_) => Ok(()),
        }
    }
}

type Voices<'a> = Vec<(&'a Stream, Side)>;

/// The streams to be heard, and why any are not that no other hop makes up for.
fn choose<'a>(index: &Index, streams: &[&'a Stream]) -> Result<(Voices<'a>, Vec<String>), AudioError> {
    let side = |stream: &Stream| {
        stream.tie.map_or(if stream.flow == streams[0].flow { Side::Caller } else { Side::Callee }, |tie| tie.from)
    };
    let mut audio: Vec<&Stream> =
        streams.iter().copied().filter(|stream| stream.kind() == MediaKind::Audio || streams.len() == 1).collect();
    audio.sort_by_key(|stream| std::cmp::Reverse((stream.tie.map(|tie| tie.hop_order()), stream.figures.received)));
    let mut checked: Vec<_> = audio.into_iter().map(|stream| (stream, stream.check_audible(index))).collect();
    checked.sort_by_key(|(_, verdict)| verdict.is_err());
    let (mut voices, mut refusals) = (Voices::new(), Vec::new());
    for (stream, verdict) in checked {
        let is_covered = voices.iter().any(|&(other, other_side)| {
            let (shared, own) = (other.end.min(stream.end) - other.start.max(stream.start), stream.end - stream.start);
            other_side == side(stream) && (shared > HANDOVER || shared.seconds() > own.seconds() * 0.75)
        });
        match verdict {
            _ if is_covered => {}
            Ok(()) => voices.push((stream, side(stream))),
            Err(refusal) => refusals.push(refusal),
        }
    }
    if voices.is_empty() {
        return Err(refusals.into_iter().next().unwrap_or(AudioError::NoStream));
    }
    Ok((voices, refusals.iter().map(AudioError::to_string).collect()))
}

fn clips(index: &Index, stream: &Stream, voice: usize, playback: Playback) -> Vec<Clip> {
    let timeline = Timeline::of(stream, index);
    let buffer = if let Playback::AsPlayed(buffer) = playback { buffer } else { DEFAULT_BUFFER };
    let (judged, mut clips) = (timeline.analyse(buffer).packets, Vec::new());
    for epoch in &timeline.epochs {
        let mut held_delay = None;
        for (entry, packet) in timeline.entries[epoch.clone()].iter().zip(&judged[epoch.clone()]) {
            let Some(offset_ms) = packet.offset_ms else { continue };
            // Following the reference sample by sample would click, so a receiver slips a whole packet at a time.
            let reference = entry.transit() - f64::from(offset_ms) / 1e3;
            let delay: &mut f64 = held_delay.get_or_insert(reference);
            if playback != Playback::AsCaptured && (reference - *delay).abs() > stream.profile.step() {
                *delay = reference;
            }
            let is_heard = playback == Playback::AsCaptured || packet.category == Category::OnTime;
            let has_decoder = decode::sample_rate(stream.profile.format(entry.packet.payload_type())).is_some();
            if is_heard && (entry.content == Content::Signal || has_decoder) {
                let time = timeline.time(*delay) + Span::from_seconds(entry.media);
                clips.push(Clip { time, voice, row: entry.packet });
            }
        }
    }
    clips
}

/// The sample at which each clip begins, and how many pauses were shortened.
fn place(clips: &[Clip], rate: u32) -> (Vec<usize>, usize) {
    let mut origin = clips.first().map(|clip| clip.time).unwrap_or_default();
    let (mut last, mut shortened, mut places) = (origin, 0, Vec::with_capacity(clips.len()));
    for clip in clips {
        let excess = clip.time - (last + LONGEST_PAUSE);
        if excess > Span::ZERO {
            (origin, shortened) = (origin + excess, shortened + 1);
        }
        last = clip.time;
        // The odd fraction keeps times that lie exactly between two samples from rounding now up and now down.
        places.push(((clip.time - origin).seconds() * f64::from(rate) + 0.4321) as usize);
    }
    (places, shortened)
}

fn wav(samples: &[i16], channels: u16, sample_rate: u32) -> Result<Vec<u8>, hound::Error> {
    let spec = hound::WavSpec { channels, sample_rate, bits_per_sample: 16, sample_format: hound::SampleFormat::Int };
    let mut file = Cursor::new(Vec::with_capacity(64 + 2 * samples.len()));
    let mut writer = hound::WavWriter::new(&mut file, spec)?;
    samples.iter().try_for_each(|&sample| writer.write_sample(sample))?;
    writer.finalize()?;
    Ok(file.into_inner())
}
