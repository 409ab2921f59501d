//! Streams with known faults, built packet by packet.

mod audio;
mod calls;
mod loss;
mod recognition;
mod scores;

use super::{Figures, Stream};
use crate::model::Model;
use crate::testing::{Capture, message, model_of};

const CALLER: &str = "192.0.2.1:4000";
const CALLEE: &str = "192.0.2.2:6000";
const SSRC: u32 = 0x1234_5678;

#[derive(Clone)]
struct Sent {
    at_ms: f64,
    sequence: u16,
    timestamp: u32,
    payload_type: u8,
    marker: bool,
    payload: Vec<u8>,
}

impl Sent {
    fn bytes(&self) -> Vec<u8> {
        let start = [0x80, u8::from(self.marker) << 7 | self.payload_type];
        let (sequence, timestamp) = (self.sequence.to_be_bytes(), self.timestamp.to_be_bytes());
        [&start[..], &sequence, &timestamp, &SSRC.to_be_bytes(), &self.payload].concat()
    }
}

/// PCMA at 20 ms from the first second on, with no fault.
fn speech(packets: u32) -> Vec<Sent> {
    coded(packets, 8, 160, &[0xaa; 160])
}

fn coded(packets: u32, payload_type: u8, ticks: u32, payload: &[u8]) -> Vec<Sent> {
    let packet = |n: u32| Sent {
        at_ms: 1000.0 + 20.0 * f64::from(n),
        sequence: n as u16,
        timestamp: n * ticks,
        payload_type,
        marker: false,
        payload: payload.to_vec(),
    };
    (0..packets).map(packet).collect()
}

fn delay(packets: &mut [Sent], millis: f64) {
    packets.iter_mut().for_each(|packet| packet.at_ms += millis);
}

fn without(mut packets: Vec<Sent>, is_lost: impl Fn(u16) -> bool) -> Vec<Sent> {
    packets.retain(|packet| !is_lost(packet.sequence));
    packets
}

/// `media` is what follows the port on the `m=` line, with `|` before each further line.
fn sdp(endpoint: &str, media: &str) -> String {
    let ((address, port), (kind, rest)) = (endpoint.split_once(':').unwrap(), media.split_once(' ').unwrap());
    format!("v=0\r\nc=IN IP4 {address}\r\nm={kind} {port} {}\r\n", rest.replace('|', "\r\n"))
}

impl Capture {
    fn rtp(&mut self, src: &str, dst: &str, packets: &[Sent]) -> &mut Self {
        packets.iter().for_each(|packet| _ = self.at_ms(packet.at_ms).udp(src, dst, &packet.bytes()));
        self
    }

    /// One line of a script, with a body.
    fn signal(&mut self, at_ms: f64, line: &str, body: &str) -> &mut Self {
        let end = |at: usize| format!("192.0.2.{}:5060", line.as_bytes()[at] - b'a' + 1);
        self.at_ms(at_ms).udp(&end(0), &end(2), message(line, body).as_bytes())
    }

    fn answered_call(&mut self, media: &str) -> &mut Self {
        self.signal(0.0, "a>b INVITE 1", &sdp(CALLER, media)).signal(500.0, "b>a 200 INVITE 1", &sdp(CALLEE, media))
    }

    fn in_time_order(&mut self) -> Model {
        self.frames.sort_by_key(|frame| frame.0);
        self.model()
    }
}

fn unsignalled(packets: &[Sent]) -> Model {
    Capture::default().rtp(CALLER, CALLEE, packets).in_time_order()
}

fn signalled(media: &str, packets: &[Sent]) -> Model {
    Capture::default().answered_call(media).rtp(CALLER, CALLEE, packets).in_time_order()
}

fn only_stream(model: &Model) -> &Stream {
    assert_eq!(model.media.streams.len(), 1);
    &model.media.streams[0]
}

fn figures(packets: &[Sent]) -> Figures {
    only_stream(&unsignalled(packets)).figures
}

/// Not arrived, late and early.
fn losses(figures: Figures) -> [u64; 3] {
    [figures.not_arrived, figures.late, figures.early]
}

fn poor_audio() -> Model {
    model_of(include_bytes!("../../../samples/poor-audio.pcap").to_vec())
}
