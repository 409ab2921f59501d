//! Messages to nodes, records and calls. Knows no correlation rule.

mod call;
mod conduct;
mod course;
mod exchange;
mod joins;
mod names;
mod nodes;
mod owners;
mod ports;
mod repeats;
mod sip;

pub use call::{Call, CallId, Calls};
pub use conduct::{NodeRole, Sample, Sampler};
pub use course::{ClosedBy, Course, Outcome};
pub use joins::{Joins, Link, RuleId};
pub use names::NodeNames;
pub use nodes::{Node, NodeId, Nodes};
pub use repeats::Repeat;

use crate::base::cores;
use crate::base::row_id;
use crate::base::strings::Symbol;
use crate::index::{Index, MessageId};
use crate::protocol::{Detail, ProtocolId};

row_id! {
    /// A record's place in the order of their first messages.
    RecordId
}

/// One conversation of one protocol on one hop.
pub struct Record {
    pub protocol: ProtocolId,
    pub key: Symbol,
    /// The node that sent the opening request, and the one that received it.
    pub from: NodeId,
    pub to: NodeId,
    /// In time order, with every retransmission and copy.
    pub messages: Vec<MessageId>,
    pub course: Course,
    pub closed_by: Option<ClosedBy>,
    /// How many hops the opening request had passed, where the protocol tells.
    pub hops_before: u8,
    /// The first of the records that are one call whatever the rules say. Together they are a leg.
    pub first_of_call: RecordId,
}

/// What the user knows about the network and the capture cannot tell.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// The numbers that SRVCC transfers are sent to.
    pub transfer_numbers: Vec<String>,
}

/// Where a message stands among the others.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    pub repeat: Option<Repeat>,
    /// The message that it repeats, or the message itself.
    pub original: MessageId,
    pub record: RecordId,
}

pub struct Conversations {
    /// All messages by time, then frame, then place in the stream.
    pub order: Vec<MessageId>,
    pub placements: Vec<Placement>,
    pub nodes: Nodes,
    pub records: Vec<Record>,
    /// As they are with no rule.
    pub calls: Calls,
}

impl Conversations {
    pub fn of(index: &mut Index, options: &Options) -> Conversations {
        let mut order: Vec<MessageId> = (0..index.messages.len()).map(MessageId::at).collect();
        if index.is_out_of_order {
            sort_by_time(index, &mut order);
        }
        let (mut placements, nodes) = cores::side_by_side(|| repeats::mark(index, &order), || Nodes::of(index, &order));
        let mut records = Vec::new();
        let (mut sip, mut others) = (sip::Threader::default(), exchange::Threader::default());
        for &id in &order {
            let (message, placement) = (&index.messages[id.index()], placements[id.index()]);
            let ends = nodes.ends(message.flow);
            let placed = match &message.summary.detail {
                _ if placement.repeat.is_some() => placements[placement.original.index()].record,
                Detail::Sip(facts) => sip.place(message, facts, ends, &mut records),
                Detail::Exchange(exchange) => others.place(&mut index.strings, message, exchange, ends, &mut records),
            };
            placements[id.index()].record = placed;
        }
        drop((sip, others));
        let (members, ends) = by_record(&order, &placements, records.len());
        let mut numbered: Vec<_> = records.iter_mut().enumerate().collect();
        cores::for_each(&mut numbered, |(at, record)| {
            record.messages = members[at.checked_sub(1).map_or(0, |before| ends[before])..ends[*at]].to_vec();
            let counted = record.messages.iter().filter(|id| placements[id.index()].repeat != Some(Repeat::Duplicate));
            for &id in counted {
                (record.course.messages, record.course.end) = (record.course.messages + 1, index.message(id).time);
            }
            sip::judge(record, index, &placements, options);
        });
        let calls = Calls::gather(&records, &Joins::default());
        Conversations { order, placements, nodes, records, calls }
    }
}

impl Record {
    /// A record with no message yet, which will stand at `id`.
    fn new(id: RecordId, protocol: ProtocolId, key: Symbol, (from, to): (NodeId, NodeId)) -> Record {
        let (messages, course) = (Vec::new(), Course::default());
        Record { protocol, key, from, to, messages, course, closed_by: None, hops_before: 0, first_of_call: id }
    }
}

/// The messages in order, with those of each record together, and where each record's end.
fn by_record(order: &[MessageId], placements: &[Placement], records: usize) -> (Vec<MessageId>, Vec<usize>) {
    let (mut members, mut places, mut total) = (vec![MessageId::default(); order.len()], vec![0; records], 0);
    placements.iter().for_each(|placement| places[placement.record.index()] += 1);
    places.iter_mut().for_each(|place| total += std::mem::replace(place, total));
    for &id in order {
        let place = &mut places[placements[id.index()].record.index()];
        (members[*place], *place) = (id, *place + 1);
    }
    (members, places)
}

pub fn sort_by_time(index: &Index, messages: &mut [MessageId]) {
    // Captures are nearly in order already, which the stable sort makes use of.
    messages.sort_by_key(|&id| (index.message(id).time, index.message(id).frame, id));
}

#[cfg(test)]
mod tests;
