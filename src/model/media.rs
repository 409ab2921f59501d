//! What takes both the media and the messages to tell.

use std::io;

use super::Model;
use crate::base::HashSet;
use crate::base::layer::Layer;
use crate::capture::FrameId;
use crate::index::MessageId;
use crate::media::{Carried, KeyPress, StreamId};
use crate::protocol::sip::{self, Method};
use crate::protocol::{Role, rtcp, rtp, udptl};
use crate::record::CallId;

impl Model {
    /// The keys that SIP INFO carried, in time order, each with its message on the first hop that shows it.
    pub fn info_keys(&self, call: CallId) -> io::Result<Vec<(MessageId, KeyPress)>> {
        let (mut keys, mut seen) = (Vec::new(), HashSet::default());
        for id in self.messages_of(&[call]) {
            let message = self.message(id);
            let is_info = message.summary.sip().is_some_and(|facts| facts.method == Method::Info);
            if is_info && message.summary.role == Role::Request && seen.insert(message.summary.across_hops) {
                let (time, frame) = (message.time, message.frame);
                let press = sip::key_press(&self.bytes(id)?);
                keys.extend(press.map(|(key, duration)| (id, KeyPress { key, time, duration, frame })));
            }
        }
        Ok(keys)
    }

    /// A stream and those between the same two endpoints, either way, that belong to no call.
    pub fn loose_streams_with(&self, id: StreamId) -> Vec<StreamId> {
        let flow = self.media[id].flow;
        let alike = self
            .media
            .streams
            .iter()
            .filter(|other| other.call().is_none() && [flow, flow.reversed()].contains(&other.flow));
        alike.map(|stream| stream.id).collect()
    }

    /// For the UDP payload of a frame of media.
    pub(super) fn media_layers(&self, frame: FrameId, bytes: &[u8]) -> Vec<Layer> {
        let stream = match self.media.carried_by(&self.index, frame) {
            Some(Carried::Packet(id)) => &self.media[id],
            Some(Carried::Rtcp) => return rtcp::layers(bytes),
            None => return Vec::new(),
        };
        if stream.ssrc.is_none() {
            return udptl::layer(bytes).into_iter().collect();
        }
        let row = &self.index.frames[frame.index()];
        let cut = row.wire_len as usize > row.location.len();
        let format = rtp::Header::parse(bytes, cut).map(|header| stream.profile.format(header.payload_type));
        let Some(mut layer) =
            rtp::layer(bytes, cut, format.and_then(|format| format.name.as_deref()), stream.profile.is_encrypted)
        else {
            return Vec::new();
        };
        layer.title += &format!(", stream {}", stream.id);
        if format.is_some_and(|format| format.name_is_assumed) {
            layer.title += ", codec assumed";
        }
        vec![layer]
    }
}
