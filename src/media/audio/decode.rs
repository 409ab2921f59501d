//! Payloads to samples.

use audio_codec::{BoxedResampler, CodecType};

use crate::base::HashMap;
use crate::media::codec::Codec;
use crate::media::profile::Format;

/// The longest Opus packet is 120 ms.
const MOST_OPUS_SAMPLES: usize = 5760;

type Decode = Box<dyn FnMut(&[u8]) -> Option<Vec<i16>>>;

/// Decodes the packets of one stream, in playing order, to one sample rate.
pub struct Decoder {
    rate: u32,
    by_payload_type: HashMap<u8, Option<(Decode, Option<BoxedResampler>)>>,
}

/// `None` for a codec that this build cannot decode.
pub fn sample_rate(format: &Format) -> Option<u32> {
    match format.codec {
        Codec::Pcma | Codec::Pcmu => Some(8000),
        Codec::G722 => Some(16_000),
        Codec::Opus => Some(48_000),
        Codec::Amr | Codec::AmrWb if cfg!(feature = "amr") => format.codec.clock_rate(),
        _ => None,
    }
}

impl Decoder {
    pub fn new(rate: u32) -> Decoder {
        Decoder { rate, by_payload_type: HashMap::default() }
    }

    pub fn decode(&mut self, format: &Format, payload: &[u8]) -> Option<Vec<i16>> {
        let open = || {
            let (own, wanted) = (sample_rate(format)? as usize, self.rate as usize);
            let resampler = if own == wanted { None } else { Some(BoxedResampler::new(own, wanted).ok()?) };
            Some((open(format)?, resampler))
        };
        let (decode, resampler) = self.by_payload_type.entry(format.payload_type).or_insert_with(open).as_mut()?;
        let sound = decode(payload)?;
        Some(match resampler {
            Some(resampler) => resampler.resample(&sound),
            None => sound,
        })
    }
}

fn open(format: &Format) -> Option<Decode> {
    let mut decoder = audio_codec::create_decoder(match format.codec {
        Codec::Pcma => CodecType::PCMA,
        Codec::Pcmu => CodecType::PCMU,
        Codec::G722 => CodecType::G722,
        Codec::Opus => return opus(),
        #[cfg(feature = "amr")]
        Codec::Amr | Codec::AmrWb => return amr(format),
        _ => return None,
    });
    Some(Box::new(move |payload| Some(decoder.decode(payload))))
}

/// A mono decoder mixes stereo packets down.
fn opus() -> Option<Decode> {
    let mut decoder = Box::new(opus_rs::OpusDecoder::new(48_000, 1).ok()?);
    let mut sound = vec![0.0; MOST_OPUS_SAMPLES];
    Some(Box::new(move |payload| {
        let length = decoder.decode(payload, MOST_OPUS_SAMPLES, &mut sound).ok()?;
        Some(sound.get(..length)?.iter().map(|sample| (sample * 32_768.0) as i16).collect())
    }))
}

#[cfg(feature = "amr")]
fn amr(format: &Format) -> Option<Decode> {
    use codec_core::codecs::amr::{AmrCodec, AmrFrameType, AmrPayloadCodec, AmrPayloadConfig};
    use codec_core::types::{CodecConfig, CodedFrame, FrameKind, VariableRateCodec};

    use crate::media::payload::Packing;

    let config = if format.codec == Codec::Amr { CodecConfig::amr_nb() } else { CodecConfig::amr_wb() };
    let mut decoder = AmrCodec::new(&config).ok()?;
    let unpacker = AmrPayloadCodec::new(match format.packing? {
        Packing::BandwidthEfficient => AmrPayloadConfig::bandwidth_efficient(decoder.variant()),
        Packing::OctetAligned => AmrPayloadConfig::octet_aligned(decoder.variant()),
    })
    .ok()?;
    Some(Box::new(move |payload| {
        let mut sound = Vec::new();
        for frame in unpacker.unpack(payload).ok()?.frames {
            let (kind, mode) = match frame.frame_type {
                AmrFrameType::Speech(mode) => (FrameKind::Speech, mode.index()),
                AmrFrameType::Sid(_) => (FrameKind::ComfortNoise, 0),
                AmrFrameType::NoData => (FrameKind::NoData, 0),
                AmrFrameType::SpeechLost => (FrameKind::Lost, 0),
            };
            let coded = CodedFrame { kind, mode, quality_ok: frame.quality_ok, data: frame.data };
            sound.extend(decoder.decode_frame(&coded).ok()?);
        }
        Some(sound)
    }))
}
