//! How the legs of a call hang together, and what stands beside it.

use super::Model;
use crate::base::time::Span;
use crate::index::MessageId;
use crate::protocol::Kind;
use crate::record::{CallId, Link, Record, RecordId};

/// Bearers and sessions are torn down a little after the call that they served.
const AFTERMATH: Span = Span::from_secs(2);

impl Model {
    /// The links between the call's legs, in the order in which the legs began.
    /// The hops of one leg need none: they share [`crate::record::Record::first_of_call`].
    pub fn links_of(&self, call: CallId) -> Vec<Link> {
        let to_earlier =
            |&record: &RecordId| self.joins.links_at(record).filter(move |link| link.in_order().1 == record);
        let mut links: Vec<Link> = self.call(call).records.iter().flat_map(to_earlier).copied().collect();
        links.sort_by_key(|link| (link.in_order().1, link.in_order().0));
        links
    }

    /// The links to long-lived records that are shown beside the call. Each has such a record on its right.
    pub fn context_of(&self, call: CallId) -> Vec<Link> {
        let links = self.call(call).records.iter().flat_map(|&record| self.joins.context_at(record));
        let mut links: Vec<Link> = links.filter(|link| self.call_of_record(link.right) != call).copied().collect();
        links.sort_by_key(|link| link.right);
        links.dedup_by_key(|link| link.right);
        links
    }

    /// Whether the record only shows that a peer is there.
    pub fn is_keep_alive(&self, record: &Record) -> bool {
        // The kind spares most records the look at their messages.
        record.course.kind != Kind::Call && record.messages.iter().all(|&id| self.message(id).summary.keep_alive)
    }

    /// The messages of a context record that fall within the call.
    pub fn messages_during(&self, record: RecordId, call: CallId) -> &[MessageId] {
        let (messages, course) = (&self.record(record).messages, &self.call(call).course);
        let from = messages.partition_point(|&id| self.message(id).time < course.start);
        let to = messages.partition_point(|&id| self.message(id).time <= course.end + AFTERMATH);
        &messages[from..to.max(from)]
    }
}
