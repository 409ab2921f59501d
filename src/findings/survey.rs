//! What the capture could see, so that a check can tell what did not happen from what was not captured.

use crate::base::endpoint::Address;
use crate::base::time::Timestamp;
use crate::base::{HashMap, HashSet};
use crate::index::{Bounce, EncryptedEnds, FlowId, MessageId};
use crate::model::Model;
use crate::record::NodeId;

#[derive(Default)]
pub struct Survey {
    /// Each sender and receiver of any message.
    directions: HashSet<(NodeId, NodeId)>,
    /// By the first sending of the message that they quote.
    pub bounces: HashMap<MessageId, Bounce>,
    /// By their two addresses, the lower first.
    encrypted: HashMap<[Address; 2], EncryptedEnds>,
    /// The addresses that any stream runs between, the lower first.
    media_paths: HashSet<[Address; 2]>,
    pub media_hosts: HashSet<Address>,
    /// When each address had streams that belong to no call.
    pub loose_media: HashMap<Address, (Timestamp, Timestamp)>,
    pub signalling_end: Timestamp,
    pub media_end: Timestamp,
    pub end: Timestamp,
}

impl Survey {
    /// Takes a pass over the flows and the streams, and none over the messages.
    pub fn of(model: &Model) -> Survey {
        let index = &model.index;
        let mut survey = Survey {
            directions: (0..index.flows.len()).map(|flow| model.nodes.ends(FlowId::at(flow))).collect(),
            encrypted: index.encrypted.keys().map(|&ends| (pair(ends.ends[0], ends.ends[1]), ends)).collect(),
            signalling_end: model.order.last().map(|&id| model.message(id).time).unwrap_or_default(),
            end: index.period.unwrap_or_default().1,
            ..Survey::default()
        };
        for &bounce in &index.bounces {
            survey.bounces.entry(model.placement(bounce.message).original).or_insert(bounce);
        }
        for stream in &model.media.streams {
            let ends = pair(stream.flow.src.address, stream.flow.dst.address);
            survey.media_paths.insert(ends);
            survey.media_hosts.extend(ends);
            survey.media_end = survey.media_end.max(stream.end);
            for address in ends.into_iter().filter(|_| stream.call().is_none()) {
                let period = survey.loose_media.entry(address).or_insert((stream.start, stream.end));
                period.1 = period.1.max(stream.end);
            }
        }
        survey
    }

    pub fn sees(&self, sender: NodeId, receiver: NodeId) -> bool {
        self.directions.contains(&(sender, receiver))
    }

    pub fn sees_media_between(&self, one: Address, other: Address) -> bool {
        self.media_paths.contains(&pair(one, other))
    }

    pub fn encrypted_between(&self, one: Address, other: Address) -> Option<&EncryptedEnds> {
        self.encrypted.get(&pair(one, other))
    }
}

fn pair(one: Address, other: Address) -> [Address; 2] {
    [one.min(other), one.max(other)]
}
