//! What the session descriptions of all records say, and when.

use std::io;

use super::Period;
use super::codec::MediaKind;
use crate::base::endpoint::Endpoint;
use crate::base::time::Timestamp;
use crate::base::{HashMap, HashSet};
use crate::capture::ReadAhead;
use crate::index::{Index, Message};
use crate::protocol::{Role, Tone, sdp};
use crate::record::{CallId, Conversations, Outcome, Record, RecordId};

pub struct Signalling<'a> {
    pub conversations: &'a Conversations,
    /// By record, and then by time.
    descriptions: Vec<Description>,
    /// The places of the descriptions that name each endpoint, by time.
    by_endpoint: HashMap<Endpoint, Vec<usize>>,
    pub error: Option<io::Error>,
}

/// One `m=` section that took effect.
pub struct Description {
    pub record: RecordId,
    pub time: Timestamp,
    /// It was sent by the node that opened the record.
    pub by_opener: bool,
    pub media: sdp::Media,
}

impl<'a> Signalling<'a> {
    pub fn read(index: &Index, conversations: &'a Conversations) -> Signalling<'a> {
        let mut descriptions = Vec::new();
        let (mut reader, mut error) = (ReadAhead::new(&index.stores), None);
        let refused = refused_transactions(index, conversations);
        // The transaction that brought each record its first answer.
        let mut first_answered: HashMap<RecordId, u32> = HashMap::default();
        for &id in &conversations.order {
            let (message, placement) = (index.message(id), conversations.placements[id.index()]);
            if placement.repeat.is_some() || !message.protocol.may_describe_media(&message.summary) {
                continue;
            }
            let (record, transaction) = (placement.record, message.summary.transaction);
            let opening = &conversations.records[record.index()];
            // An opening request that fails can still have had early media.
            let is_change = opening.course.outcome == Outcome::Partial
                || first_answered.get(&record).is_some_and(|&first| first != transaction);
            if is_change && refused.contains(&(record, transaction)) {
                continue;
            }
            let sessions = reader.read(message.location).map(|bytes| message.protocol.descriptions(bytes));
            let sessions = sessions.map_err(|cause| error = Some(cause)).unwrap_or_default();
            if !sessions.is_empty() && message.summary.role == Role::Response {
                first_answered.entry(record).or_insert(transaction);
            }
            let by_opener = conversations.nodes.ends(message.flow).0 == opening.from;
            let in_use = sessions.into_iter().flat_map(|session| session.media).filter(|media| media.port != Some(0));
            descriptions.extend(in_use.map(|media| Description { record, time: message.time, by_opener, media }));
        }
        descriptions.sort_by_key(|description| description.record);
        let mut by_endpoint: HashMap<Endpoint, Vec<usize>> = HashMap::default();
        for (at, description) in descriptions.iter().enumerate() {
            description.endpoints().for_each(|endpoint| by_endpoint.entry(endpoint).or_default().push(at));
        }
        by_endpoint.values_mut().for_each(|places| places.sort_by_key(|&at| descriptions[at].time));
        Signalling { conversations, descriptions, by_endpoint, error }
    }

    pub fn record(&self, id: RecordId) -> &Record {
        &self.conversations.records[id.index()]
    }

    /// Before any rule has joined it to others.
    pub fn call_of(&self, id: RecordId) -> CallId {
        self.conversations.calls.of_record[id.index()]
    }

    pub fn of_record(&self, record: RecordId) -> &[Description] {
        let end_of = |is_before: &dyn Fn(RecordId) -> bool| self.descriptions.partition_point(|d| is_before(d.record));
        &self.descriptions[end_of(&|other| other < record)..end_of(&|other| other <= record)]
    }

    /// The descriptions nearest to `time` that name `endpoint`. Ports are reused, so there can be any number.
    pub fn naming(&self, endpoint: Endpoint, time: Timestamp) -> impl Iterator<Item = &Description> {
        const EACH_WAY: usize = 48;
        let places = self.by_endpoint.get(&endpoint).map_or(&[][..], Vec::as_slice);
        let now = places.partition_point(|&at| self.descriptions[at].time <= time);
        places[now.saturating_sub(EACH_WAY)..places.len().min(now + EACH_WAY)].iter().map(|&at| &self.descriptions[at])
    }

    pub fn is_over(&self, id: RecordId, time: Timestamp) -> bool {
        let record = self.record(id);
        let has_failed = matches!(record.course.outcome, Outcome::Failed | Outcome::Cancelled | Outcome::Redirected);
        let call = &self.conversations.calls.all[self.call_of(id).index()].course;
        let is_released = call.released.is_some_and(|released| released < time);
        record.course.end < time && (has_failed || is_released || record.course.released.is_some())
    }

    /// A session that is one-way from its start is not on hold.
    pub fn holds(&self, id: RecordId, kind: MediaKind) -> Vec<Period> {
        let course = &self.record(id).course;
        let (mut holds, mut since, mut held_by) = (Vec::new(), None, [false; 2]);
        for description in self.of_record(id).iter().filter(|description| description.kind() == kind) {
            let was_held = held_by.contains(&true);
            held_by[usize::from(description.by_opener)] = description.media.is_held();
            let is_established =
                course.outcome == Outcome::Partial || course.answered.is_some_and(|time| time < description.time);
            if !held_by.contains(&true) {
                holds.extend(since.take().map(|since| since..description.time));
            } else if !was_held && is_established {
                since = Some(description.time);
            }
        }
        holds.extend(since.map(|since| since..course.end));
        holds
    }
}

impl Description {
    pub fn endpoints(&self) -> impl Iterator<Item = Endpoint> {
        self.media.endpoint().into_iter().chain(self.media.candidates.iter().copied()).map(Endpoint::from)
    }

    pub fn kind(&self) -> MediaKind {
        MediaKind::named(&self.media.kind)
    }

    pub fn is_udptl(&self) -> bool {
        self.media.transport.eq_ignore_ascii_case("udptl")
    }
}

/// Those that were answered with a failure, and by no fork with success.
fn refused_transactions(index: &Index, conversations: &Conversations) -> HashSet<(RecordId, u32)> {
    let answered_with = |tones: &'static [Tone]| {
        let placed = index.messages.iter().zip(&conversations.placements);
        let is_wanted = |message: &Message| tones.contains(&message.summary.tone);
        placed.filter(move |pair| is_wanted(pair.0)).map(|(message, place)| (place.record, message.summary.transaction))
    };
    let mut refused: HashSet<_> = answered_with(&[Tone::Error, Tone::Detour]).collect();
    answered_with(&[Tone::Success]).for_each(|accepted| _ = refused.remove(&accepted));
    refused
}
