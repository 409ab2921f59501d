//! Media: a packet every 20 ms to where the SDP asked for it, spoiled as the step says.

use std::f64::consts::TAU;
use std::net::SocketAddrV4;
use std::sync::LazyLock;
use std::time::Duration;

use audio_codec::Encoder;

use super::{Acted, Cue, MOST_PACKETS, Packet, Part, Stage};
use crate::packet::emit::Carrier;
use crate::scenario::Actor;
use crate::scenario::step::{Codec, Talk};

const PACKET_TIME: Duration = Duration::from_millis(20);
const G711_PACKET: usize = 160;
/// How closely packets follow each other when a queue empties.
const BURST_SPACING: Duration = Duration::from_micros(300);

/// Two seconds of four notes, in which a gap is easy to hear. In A-law and in μ-law.
static TUNE: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let sample =
        |at: usize| (6000.0 * (TAU * [392.0, 494.0, 588.0, 494.0][at / 4000] * at as f64 / 8000.0).sin()) as i16;
    let samples: Vec<i16> = (0..16_000).map(sample).collect();
    [audio_codec::pcma::PcmaEncoder::new().encode(&samples), audio_codec::pcmu::PcmuEncoder::new().encode(&samples)]
});

impl Stage<'_> {
    pub(super) fn talk(&mut self, talk: &Talk) -> Acted {
        self.stream(talk)?;
        if talk.both_ways {
            self.stream(&Talk { from: talk.to, to: talk.from, length: talk.length, ..Talk::default() })?;
        }
        if !talk.meanwhile {
            self.clock += talk.length + PACKET_TIME;
        }
        Ok(())
    }

    /// A gateway's session is described by its controller.
    fn speaker_for(&self, actor: Actor) -> Actor {
        let is_controller = |&other: &Actor| self.nodes[other].gateway == Some(actor) && self.voices[other].is_some();
        (0..self.nodes.len()).find(is_controller).unwrap_or(actor)
    }

    fn stream(&mut self, talk: &Talk) -> Acted {
        let (from, to) = (self.speaker_for(talk.from), self.speaker_for(talk.to));
        let (voice, dst) = (self.voice(from).clone(), self.voice(to).socket);
        let Some(codec) = voice.codec.filter(|_| voice.peer == Some(dst)) else {
            return Err(format!("{} and {} have not exchanged an offer and an answer", self.name(from), self.name(to)));
        };
        let src = SocketAddrV4::new(self.address(self.nodes[from].gateway.unwrap_or(from)), voice.socket.port());
        let count = (talk.length.as_millis() / PACKET_TIME.as_millis()) as u32;
        if (voice.packets_sent + count) as usize > MOST_PACKETS {
            return Err(format!("one call can have at most {MOST_PACKETS} packets"));
        }
        // Packets keep to one beat for the whole call, so that their timestamps run on through a pause.
        let first_beat = (self.clock.as_millis() / PACKET_TIME.as_millis()) as u32 + 1;
        let phase = Duration::from_micros(u64::from(voice.ssrc % 2000));
        for at in 0..count {
            let (due, beat) = (PACKET_TIME * at, first_beat.wrapping_add(at));
            if (talk.at..talk.at + talk.gap).contains(&due) || self.rng.f64() < talk.loss {
                continue;
            }
            let mut delay = (talk.jitter + Duration::from_micros(400)).mul_f64(self.rng.f64());
            if (talk.at..talk.at + talk.stall).contains(&due) {
                let queued = ((due - talk.at).as_millis() / PACKET_TIME.as_millis()) as u32;
                delay = talk.at + talk.stall - due + BURST_SPACING * queued;
            }
            let sequence = (voice.ssrc >> 17).wrapping_add(voice.packets_sent + at) as u16;
            let timestamp = (voice.ssrc >> 3).wrapping_add(beat.wrapping_mul(codec.clock_rate() / 50));
            let mut payload = Vec::with_capacity(12 + G711_PACKET);
            payload.extend([0x80, u8::from(at == 0) << 7 | codec.payload_type()]);
            payload.extend(
                sequence.to_be_bytes().into_iter().chain(timestamp.to_be_bytes()).chain(voice.ssrc.to_be_bytes()),
            );
            self.add_sound(codec, beat, &mut payload);
            let (time, cue) = (PACKET_TIME * beat + phase + delay, Cue { step: self.step, part: Part::Media });
            self.packets.push(Packet { time, src, dst, carrier: Carrier::Udp, payload, cue });
        }
        self.voice(from).packets_sent += count;
        Ok(())
    }

    fn add_sound(&mut self, codec: Codec, beat: u32, payload: &mut Vec<u8>) {
        let (mode, bits): (u8, usize) = match codec {
            Codec::AmrWb => (8, 477),
            Codec::Amr => (7, 244),
            Codec::Pcma | Codec::Pcmu => {
                let tune = &TUNE[usize::from(codec == Codec::Pcmu)];
                let start = beat as usize % (tune.len() / G711_PACKET) * G711_PACKET;
                return payload.extend_from_slice(&tune[start..start + G711_PACKET]);
            }
        };
        // One good frame, octet-aligned as in RFC 4867. Its bits are filler, not speech.
        payload.extend([0xf0, mode << 3 | 0x04]);
        payload.extend((1..bits.div_ceil(8)).map(|_| self.rng.u8(..)).chain([0]));
    }
}
