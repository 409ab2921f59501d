//! The drawings by which a rule is tuned: records on a timeline, and a histogram of start gaps.

mod gaps;
mod timeline;

pub use gaps::histogram;
pub use timeline::Timeline;

use crate::model::Model;
use crate::record::{NodeNames, RecordId};

/// `12 SIP +12025550101 → +12025550142`. A record with no parties shows its nodes.
pub fn record_title(model: &Model, names: &NodeNames, id: RecordId) -> String {
    let record = model.record(id);
    let node = |node| names.of(&model.nodes[node]).map_or_else(|| model.nodes[node].to_string(), str::to_owned);
    let parties = match [record.course.caller, record.course.called].map(|party| model.index.strings.known(party)) {
        [Some(caller), Some(called)] => format!("{caller} → {called}"),
        _ => {
            let first = record.messages.first().map_or("", |&first| model.label(first));
            format!("{first}, {} → {}", node(record.from), node(record.to))
        }
    };
    format!("{id} {} {parties}", record.protocol.title())
}

#[cfg(test)]
mod tests;
