//! What a reader needs of a TCP connection beside the segments of the chosen messages.

use std::io;

use crate::base::HashMap;
use crate::base::endpoint::Flow;
use crate::capture::{FrameId, ReadAhead};
use crate::index::Fate;
use crate::model::Model;
use crate::packet::{Context, End, Header, Skip, Transport, Tree, starts_websocket_text, walk};

struct Segment {
    flow: Flow,
    is_syn: bool,
    has_data: bool,
    /// A WebSocket can be read from here on without knowing what came before.
    starts_text: bool,
}

/// What one direction has sent, and is not yet known to be needed.
#[derive(Default)]
struct Past {
    /// The SYN, and any HTTP that made it a WebSocket.
    opening: Vec<FrameId>,
    data: Vec<FrameId>,
}

/// The openings of the connections that the `taken` frames use, without which a port that is used again looks like
/// a repetition. A compressed WebSocket message refers back to earlier ones, so those are needed too.
pub fn groundwork(model: &Model, taken: &[bool]) -> io::Result<Vec<FrameId>> {
    let (index, mut reader) = (&model.index, ReadAhead::new(&model.index.stores));
    let is_wanted = |frame: FrameId| taken[frame.index()] && index.fates[frame.index()] == Fate::Signalling;
    let (mut pasts, mut end) = (HashMap::<Flow, Past>::default(), 0);
    for frame in (0..taken.len()).map(FrameId::at).filter(|&frame| is_wanted(frame)) {
        if let Some(Segment { flow, .. }) = segment(model, frame, &mut reader)? {
            pasts.extend([flow, flow.reversed()].map(|flow| (flow, Past::default())));
            end = frame.index() + 1;
        }
    }
    let mut needed = Vec::new();
    for frame in (0..end).map(FrameId::at).filter(|frame| index.fates[frame.index()] != Fate::Media) {
        let Some(segment) = segment(model, frame, &mut reader)? else { continue };
        let Some(past) = pasts.get_mut(&segment.flow) else { continue };
        if segment.is_syn {
            *past = Past { opening: vec![frame], data: Vec::new() };
        } else if segment.has_data && index.fates[frame.index()] == Fate::Skipped(Skip::NoData) {
            past.opening.push(frame);
        } else if segment.has_data {
            past.data.push(frame);
        }
        if is_wanted(frame) {
            let opens_websocket_message = model.messages_in(frame).map(|id| model.message(id)).any(|message| {
                message.transport == Transport::WebSocket && index.frames_of(message).first() == Some(&frame)
            });
            if opens_websocket_message && !segment.starts_text {
                needed.append(&mut past.data);
            }
            for flow in [segment.flow, segment.flow.reversed()] {
                pasts.entry(flow).and_modify(|past| needed.append(&mut past.opening));
            }
        }
    }
    Ok(needed)
}

/// The segment that a frame holds or completes.
fn segment(model: &Model, frame: FrameId, reader: &mut ReadAhead<'_>) -> io::Result<Option<Segment>> {
    let row = &model.index.frames[frame.index()];
    let mut context = Context::new(row.interface, row.wire_len as usize > row.location.len());
    let mut next = Header::of_link(model.index.interfaces[row.interface.index()].link).zip(Some(row.location));
    while let Some((header, location)) = next {
        let bytes = reader.read(location)?;
        let (payload, end) = walk(header, bytes, 0, &mut context, &mut Tree::default());
        next = match end {
            End::Fragment(fragment) => {
                Header::of_ip_protocol(fragment.protocol).zip(model.index.rebuilt.get(&(frame, context.depth)).copied())
            }
            End::Segment(segment) => {
                let (has_data, starts_text) = (!payload.is_empty(), starts_websocket_text(&bytes[payload]));
                return Ok(Some(Segment { flow: context.flow, is_syn: segment.syn, has_data, starts_text }));
            }
            _ => None,
        };
    }
    Ok(None)
}
