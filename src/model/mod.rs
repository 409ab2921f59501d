//! Everything known about the open captures, as one value that never changes.

mod dissect;
mod frames;
mod guess;
mod hops;
mod legs;
mod media;
mod notes;
mod overview;
mod renumbering;

pub use dissect::Dissection;
pub use notes::{Noted, Notes};
pub use renumbering::Renumbering;

use std::io;
use std::sync::{Arc, OnceLock};

use crate::base::layer::Problem;
use crate::base::strings::Symbol;
use crate::base::time::Span;
use crate::capture::FrameId;
use crate::index::{Index, Message, MessageId};
use crate::media::Media;
use crate::protocol::ProtocolId;
use crate::record::{
    Call, CallId, Calls, Conversations, Joins, NodeId, Nodes, Options, Placement, Record, RecordId, sort_by_time,
};

/// The traffic, and one way of grouping its records into calls.
#[derive(Clone)]
pub struct Model {
    traffic: Arc<Traffic>,
    pub calls: Vec<Call>,
    call_of_record: Vec<CallId>,
    message_count: usize,
    pub joins: Arc<Joins>,
    pub media: Media,
}

/// What no rule can change. The models of one capture share it.
pub struct Traffic {
    pub index: Index,
    /// All messages by time, then frame, then place in the stream.
    pub order: Vec<MessageId>,
    placements: Vec<Placement>,
    pub nodes: Nodes,
    pub records: Vec<Record>,
    skipped: OnceLock<Vec<(crate::packet::Skip, usize)>>,
    guess: OnceLock<Option<String>>,
    by_frame: OnceLock<Vec<(FrameId, MessageId)>>,
}

impl std::ops::Deref for Model {
    type Target = Traffic;

    fn deref(&self) -> &Traffic {
        &self.traffic
    }
}

impl Model {
    /// Each leg is a call of its own, until [`Model::with_joins`].
    pub fn build(mut index: Index, options: &Options) -> Model {
        let conversations = Conversations::of(&mut index, options);
        let media = Media::of(&mut index, &conversations);
        let Conversations { order, placements, nodes, records, calls } = conversations;
        let (skipped, guess, by_frame) = Default::default();
        let traffic = Arc::new(Traffic { index, order, placements, nodes, records, skipped, guess, by_frame });
        Model::of(traffic, calls, Arc::default(), media)
    }

    /// The same traffic, with the calls that `joins` make of it.
    pub fn with_joins(&self, joins: Arc<Joins>) -> Model {
        let (calls, mut media) = (Calls::gather(&self.records, &joins), self.media.clone());
        media.follow_calls(&calls.of_record);
        Model::of(self.traffic.clone(), calls, joins, media)
    }

    fn of(traffic: Arc<Traffic>, calls: Calls, joins: Arc<Joins>, media: Media) -> Model {
        let message_count = calls.all.iter().map(|call| call.course.messages as usize).sum();
        Model { traffic, calls: calls.all, call_of_record: calls.of_record, message_count, joins, media }
    }

    /// The same captures, with the streams judged for another size of the receiver's buffer.
    pub fn with_buffer(&self, buffer: Span) -> Model {
        let mut model = self.clone();
        model.set_buffer(buffer);
        model
    }

    pub fn set_buffer(&mut self, buffer: Span) {
        self.media.set_buffer(&self.traffic.index, buffer);
    }

    pub fn message(&self, id: MessageId) -> &Message {
        self.index.message(id)
    }

    pub fn record(&self, id: RecordId) -> &Record {
        &self.records[id.index()]
    }

    pub fn call(&self, id: CallId) -> &Call {
        &self.calls[id.index()]
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        self.index.strings.get(symbol)
    }

    pub fn label(&self, id: MessageId) -> &str {
        self.index.label_of(self.message(id))
    }

    pub fn placement(&self, id: MessageId) -> Placement {
        self.placements[id.index()]
    }

    pub fn call_of_record(&self, id: RecordId) -> CallId {
        self.call_of_record[id.index()]
    }

    pub fn call_of(&self, id: MessageId) -> CallId {
        self.call_of_record(self.placement(id).record)
    }

    /// The sender and the receiver.
    pub fn ends(&self, id: MessageId) -> (NodeId, NodeId) {
        self.nodes.ends(self.message(id).flow)
    }

    pub fn bytes(&self, id: MessageId) -> io::Result<Vec<u8>> {
        self.index.stores.read(self.message(id).location)
    }

    pub fn records_of(&self, call: CallId) -> impl Iterator<Item = &Record> {
        self.call(call).records.iter().map(|&id| self.record(id))
    }

    /// In time order.
    pub fn messages_of(&self, calls: &[CallId]) -> Vec<MessageId> {
        let mut messages: Vec<_> =
            calls.iter().flat_map(|&call| self.records_of(call)).flat_map(|record| &record.messages).copied().collect();
        sort_by_time(&self.index, &mut messages);
        messages
    }

    pub fn protocols_of(&self, call: CallId) -> Vec<ProtocolId> {
        let mut protocols: Vec<_> = self.records_of(call).map(|record| record.protocol).collect();
        protocols.sort_unstable();
        protocols.dedup();
        protocols
    }

    /// The distinct SIP Call-IDs, in the order of first use.
    pub fn call_ids_of(&self, call: CallId) -> Vec<&str> {
        let mut keys: Vec<Symbol> =
            self.records_of(call).filter(|record| record.protocol.name() == "sip").map(|record| record.key).collect();
        keys.sort_unstable();
        keys.dedup();
        keys.into_iter().filter_map(|key| self.index.strings.known(key)).collect()
    }

    /// The messages that a frame carried part of.
    pub fn messages_in(&self, frame: FrameId) -> impl Iterator<Item = MessageId> {
        let pairs = self.by_frame.get_or_init(|| {
            let of_message =
                |(at, message)| self.index.frames_of(message).iter().map(move |&frame| (frame, MessageId::at(at)));
            let mut pairs: Vec<_> = self.index.messages.iter().enumerate().flat_map(of_message).collect();
            pairs.sort();
            pairs
        });
        pairs[pairs.partition_point(|pair| pair.0 < frame)..]
            .iter()
            .take_while(move |pair| pair.0 == frame)
            .map(|pair| pair.1)
    }

    /// What is wrong with a message, given its bytes. One that the capture cut is not blamed for what it lacks.
    pub fn problems(&self, id: MessageId, bytes: &[u8]) -> Vec<Problem> {
        let message = self.message(id);
        match message.cut {
            true => vec![Problem {
                offset: bytes.len(),
                reason: format!("Cut short: only the first {} bytes are in the capture.", bytes.len()),
            }],
            false => message.protocol.problems(bytes),
        }
    }
}
