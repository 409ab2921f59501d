//! Frames as a list shows them.

use super::Model;
use crate::base::layer::Layer;
use crate::capture::FrameId;
use crate::index::Fate;
use crate::protocol::read_from_layers;
use crate::record::CallId;

#[derive(Default)]
pub struct FrameLine {
    pub source: String,
    pub destination: String,
    pub protocol: String,
    pub contents: String,
}

impl Model {
    /// Every frame that carried part of these calls, in order.
    pub fn frames_of(&self, calls: &[CallId]) -> Vec<FrameId> {
        let messages = calls.iter().flat_map(|&call| self.records_of(call)).flat_map(|record| &record.messages);
        let mut frames: Vec<FrameId> =
            messages.flat_map(|&id| self.index.frames_of(self.message(id))).copied().collect();
        frames.extend(
            calls.iter().flat_map(|&call| self.media.streams_of(call)).flat_map(|stream| stream.frames(&self.index)),
        );
        frames.sort_unstable();
        frames.dedup();
        frames
    }

    pub fn describe_frame(&self, frame: FrameId) -> FrameLine {
        let messages: Vec<_> = self.messages_in(frame).take(8).collect();
        if let Some(first) = messages.first().map(|&id| self.message(id)) {
            let label = |&id| {
                let part = (self.last_frame_of(id) != frame).then_some("part");
                let note = part.or(self.placement(id).repeat.map(|repeat| repeat.name()));
                note.map_or_else(|| self.label(id).to_owned(), |note| format!("{} ({note})", self.label(id)))
            };
            let (flow, contents) =
                (self.index.flow_of(first), messages.iter().map(label).collect::<Vec<_>>().join(" | "));
            return FrameLine {
                source: flow.src.to_string(),
                destination: flow.dst.to_string(),
                protocol: first.protocol.title().to_owned(),
                contents,
            };
        }
        let layers: Vec<Layer> = match self.dissect_frame(frame) {
            Ok(dissection) => dissection.buffers.into_iter().flat_map(|buffer| buffer.layers).collect(),
            Err(error) => return FrameLine { contents: format!("Unreadable: {error}"), ..FrameLine::default() },
        };
        let innermost = layers.iter().rfind(|layer| layer.protocol != "data");
        let contents = match self.index.fates[frame.index()] {
            Fate::Skipped(reason) => innermost
                .map_or_else(|| reason.name().to_owned(), |layer| format!("{} · {}", reason.name(), layer.title)),
            _ => innermost.map(|layer| layer.title.clone()).unwrap_or_default(),
        };
        let [source, destination] = ["src", "dst"].map(|side| end_in(&layers, side));
        FrameLine {
            source,
            destination,
            protocol: innermost.map(|layer| layer.protocol.to_uppercase()).unwrap_or_default(),
            contents,
        }
    }
}

/// The innermost address of one side, with its port if it has one.
fn end_in(layers: &[Layer], side: &str) -> String {
    let last = |layers: &[Layer], field: String| {
        let mut last = None;
        read_from_layers(layers, &field, &mut |value| last = Some(value.to_owned()));
        last
    };
    // What an ICMP error quotes is another packet.
    let layers = &layers[..layers.iter().position(|layer| layer.protocol.starts_with("icmp")).unwrap_or(layers.len())];
    let Some((at, ip)) =
        (0..layers.len()).rev().find_map(|at| Some((at, last(&layers[at..=at], format!("ip.{side}"))?)))
    else {
        return last(layers, format!("eth.{side}")).unwrap_or_default();
    };
    match ["udp", "tcp", "sctp"].iter().find_map(|transport| last(&layers[at..], format!("{transport}.{side}port"))) {
        Some(port) if ip.contains(':') => format!("[{ip}]:{port}"),
        Some(port) => format!("{ip}:{port}"),
        None => ip,
    }
}
