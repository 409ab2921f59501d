//! Decodes one frame again, layer by layer, for someone who is looking at it.

use std::io;

use super::Model;
use crate::base::bytes::hex_preview;
use crate::base::layer::Layer;
use crate::base::units::count;
use crate::capture::{FrameId, Location};
use crate::index::{Fate, MessageId};
use crate::packet::{Context, End, Header, Transport, Tree, describe_websocket, sctp_messages, walk};

/// The frame's own bytes, then each run of bytes that was pieced together with its help.
pub struct Dissection {
    pub buffers: Vec<Buffer>,
}

pub struct Buffer {
    pub title: String,
    pub bytes: Vec<u8>,
    /// Outermost first.
    pub layers: Vec<Layer>,
    location: Location,
}

impl Model {
    /// With all the messages that the frame carried part of.
    pub fn dissect_frame(&self, frame: FrameId) -> io::Result<Dissection> {
        self.dissect(frame, &self.messages_in(frame).collect::<Vec<_>>())
    }

    pub fn last_frame_of(&self, id: MessageId) -> FrameId {
        let message = self.message(id);
        self.index.frames_of(message).last().copied().unwrap_or(message.frame)
    }

    pub fn dissect(&self, frame: FrameId, messages: &[MessageId]) -> io::Result<Dissection> {
        let (mut dissection, payload) = self.dissect_headers(frame)?;
        let is_websocket = messages.iter().any(|&id| self.message(id).transport == Transport::WebSocket);
        if let Some(last) = dissection.buffers.last_mut().filter(|_| !payload.is_empty()) {
            let bytes = &last.bytes[payload.clone()];
            let layer = match self.index.fates[frame.index()] {
                _ if is_websocket => describe_websocket(bytes),
                Fate::Media => {
                    let layers = self.media_layers(frame, bytes);
                    last.layers.extend(layers.into_iter().map(|layer| layer.shifted(payload.start)));
                    None
                }
                fate if messages.is_empty() => Some(undecoded(bytes, fate)),
                _ => None,
            };
            last.layers.extend(layer.map(|layer| layer.shifted(payload.start)));
        }
        messages.iter().try_for_each(|&id| self.add_message(id, &mut dissection.buffers))?;
        // Each message of a bundle belongs after its own SS7 headers.
        dissection.buffers.iter_mut().for_each(|buffer| buffer.layers.sort_by_key(|layer| layer.range.start));
        Ok(dissection)
    }

    /// The layers below the messages, and where their payload lies in the last buffer.
    pub fn dissect_headers(&self, frame: FrameId) -> io::Result<(Dissection, std::ops::Range<usize>)> {
        let row = &self.index.frames[frame.index()];
        let mut buffers = vec![self.buffer(format!("Frame {frame}"), row.location)?];
        let mut context = Context::new(row.interface, row.wire_len as usize > row.location.len());
        let mut next = Header::of_link(self.index.interfaces[row.interface.index()].link);
        let mut payload = 0..row.location.len();
        while let (Some(header), Some(buffer)) = (next.take(), buffers.last_mut()) {
            let mut tree = Tree::recording();
            let (range, end) = walk(header, &buffer.bytes, payload.start, &mut context, &mut tree);
            buffer.layers.extend(tree.take());
            payload = range;
            match (end, self.index.rebuilt.get(&(frame, context.depth))) {
                (End::Quote(_), _) => next = Some(Header::Ip),
                (End::Fragment(fragment), Some(&whole)) => {
                    buffers.push(self.buffer("Reassembled datagram".to_owned(), whole)?);
                    (next, payload) = (Header::of_ip_protocol(fragment.protocol), 0..whole.len());
                }
                (End::Chunks(_), whole) => {
                    payload = buffer.walk_chunks(payload, context);
                    if let Some(&whole) = whole {
                        let buffer = buffers.push_mut(self.buffer("Reassembled SCTP message".to_owned(), whole)?);
                        (next, payload) = (Header::of_user_data(&buffer.bytes, &context), 0..whole.len());
                    }
                }
                (End::Segment(_), _) if buffer.bytes[payload.clone()].starts_with(b"HEP3") => next = Some(Header::Hep3),
                _ => {}
            }
        }
        Ok((Dissection { buffers }, payload))
    }

    fn add_message(&self, id: MessageId, buffers: &mut Vec<Buffer>) -> io::Result<()> {
        let message = self.message(id);
        let within = buffers
            .iter()
            .enumerate()
            .find_map(|(at, buffer)| Some((at, message.location.offset_in(buffer.location)?)));
        let (at, offset) = within.unwrap_or((buffers.len(), 0));
        if within.is_none() {
            let frames = self.index.frames_of(message).len();
            let title = if frames > 1 {
                format!("Message from {}", count(frames, "frame"))
            } else {
                "Unpacked message".to_owned()
            };
            buffers.push(self.buffer(title, message.location)?);
        }
        let buffer = &mut buffers[at];
        let bytes = &buffer.bytes[offset..offset + message.location.len()];
        let mut layers = message.protocol.layers(bytes);
        if message.cut {
            layers.iter_mut().for_each(|layer| layer.problems.clear());
            layers.iter_mut().take(1).for_each(|layer| layer.problems = self.problems(id, bytes));
        }
        buffer.layers.extend(layers.into_iter().map(|layer| layer.shifted(offset)));
        Ok(())
    }

    fn buffer(&self, title: String, location: Location) -> io::Result<Buffer> {
        Ok(Buffer { title, bytes: self.index.stores.read(location)?, layers: Vec::new(), location })
    }
}

impl Buffer {
    /// Adds the SS7 headers within SCTP chunks, and returns where the last payload lies.
    fn walk_chunks(&mut self, chunks: std::ops::Range<usize>, context: Context) -> std::ops::Range<usize> {
        let (mut payload, mut tree) = (chunks.clone(), Tree::recording());
        for (chunk, data) in sctp_messages(&self.bytes[..chunks.end], chunks.start) {
            let mut context = context;
            context.chunk = Some(chunk);
            if let Some(header) = Header::of_user_data(&self.bytes[data.clone()], &context) {
                payload = walk(header, &self.bytes[..data.end], data.start, &mut context, &mut tree).0;
            }
        }
        self.layers.extend(tree.take());
        payload
    }
}

impl Dissection {
    pub fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.buffers.iter().flat_map(|buffer| &buffer.layers)
    }
}

fn undecoded(bytes: &[u8], fate: Fate) -> Layer {
    let mut layer = Layer::new("data", format!("Data, {}", count(bytes.len(), "byte")), 0..bytes.len());
    layer.add("Bytes", hex_preview(bytes), 0..bytes.len());
    if let Fate::Skipped(reason) = fate {
        layer.add("Not decoded", reason.name(), 0..bytes.len()).help(Some(reason.explanation()));
    }
    layer
}
