//! An excerpt read anew from its anonymised frames. Every format is made from that, so none can show an original.

use std::io;
use std::sync::Arc;

use super::frames::Frames;
use super::{Excerpt, ExportError};
use crate::analysis::Cast;
use crate::anonymise::anonymise;
use crate::base::time::Timestamp;
use crate::base::{HashMap, HashSet};
use crate::capture::{FileFormat, Input, Precision, Writer};
use crate::correlate::{Anchor, ByHand, Correlator, Setup};
use crate::index::{Loader, MessageId};
use crate::model::Model;
use crate::protocol::{ProtocolId, Role};
use crate::query::Columns;
use crate::record::{CallId, NodeNames, Options, RecordId};

pub struct Cleaned {
    pub excerpt: Excerpt,
    /// What was left out.
    pub notes: Vec<String>,
    original: Arc<Cast>,
    /// Each original message, as it is numbered now.
    messages: HashMap<MessageId, MessageId>,
}

impl Excerpt {
    /// Node names and roles that the user gave stay behind, since they are tied to the true addresses.
    pub fn anonymised(&self) -> Result<Cleaned, ExportError> {
        let (old, frames) = (self.model(), Frames::of(self)?);
        let (bytes, notes) = clean(old, &frames)?;
        let input = Input::Bytes { name: "The anonymised capture".to_owned(), bytes: bytes.into() };
        let mut loader = Loader::open(&[input]).map_err(|_| ExportError::Nothing("frame that could be cleaned"))?;
        while loader.advance() {}
        let mut model = Model::build(loader.finish(), &Options::default());
        if model.is_empty() {
            return Err(ExportError::Nothing("frame that could be cleaned"));
        }
        model.set_buffer(old.media.buffer);
        let is_exported = |id: &MessageId| frames.ids.binary_search(&old.last_frame_of(*id)).is_ok();
        let messages = counterparts(old, old.order.iter().copied().filter(is_exported), &model);
        let carry = |pairs: &[[Anchor; 2]]| {
            let anchor = |record| Anchor::of(&model, counterpart(old, record, &messages, &model)?);
            let records = pairs.iter().filter_map(|&pair| Anchor::records(pair, old));
            records.filter_map(|[a, b]| Some([anchor(a)?, anchor(b)?])).collect()
        };
        let by_hand = ByHand { joined: carry(&self.setup.by_hand.joined), parted: carry(&self.setup.by_hand.parted) };
        let setup = Setup { by_hand, ..self.setup.clone() };
        let model = Correlator::new(model).correlate(&setup)?.model;
        let chosen = self.calls.iter().flat_map(|&call| old.records_of(call)).flat_map(|record| &record.messages);
        let found = chosen.filter_map(|id| Some(model.call_of(*messages.get(id)?)));
        let others = (0..model.calls.len()).map(CallId::at).filter(|_| frames.strangers == 0);
        let mut seen = HashSet::default();
        let calls: Vec<CallId> = found.chain(others).filter(|&call| seen.insert(call)).collect();
        let loose = model.media.streams.iter().filter(|stream| stream.call().is_none());
        let streams =
            calls.iter().flat_map(|&call| model.media.streams_of(call)).chain(loose).map(|it| it.id).collect();
        let thresholds = self.cast.columns.examiner.thresholds;
        let columns = Columns::new(Arc::new(model), NodeNames::default()).with_thresholds(thresholds);
        let cast = Cast::new(Arc::new(columns), Default::default());
        let excerpt = Excerpt { cast: Arc::new(cast), setup, calls, streams, is_anonymised: true };
        Ok(Cleaned { excerpt, notes, original: self.cast.clone(), messages })
    }
}

impl Cleaned {
    /// What an original record has become.
    pub fn record(&self, id: RecordId) -> Option<RecordId> {
        counterpart(self.original.model(), id, &self.messages, self.excerpt.model())
    }

    pub fn call(&self, id: CallId) -> Option<CallId> {
        let record = self.original.model().call(id).records.iter().find_map(|&record| self.record(record))?;
        Some(self.excerpt.model().call_of_record(record))
    }
}

/// A pcapng of the frames that could be cleaned. Interfaces lose their names.
fn clean(model: &Model, frames: &Frames<'_>) -> io::Result<(Vec<u8>, Vec<String>)> {
    let (anonymised, mut file) = (anonymise(model, &frames.ids)?, Vec::new());
    let interfaces: Vec<_> = model.index.interfaces.iter().map(|interface| (interface.link, None)).collect();
    let mut writer = Writer::with_interfaces(&mut file, FileFormat::Pcapng, &interfaces, Precision::Nanoseconds)?;
    let note = anonymised.note();
    for frame in anonymised.frames {
        writer.frame_on(frame.interface.index() as u32, frame.time, &frame.bytes, frame.wire_len)?;
    }
    Ok((file, note.into_iter().collect()))
}

/// Cleaning keeps times and order. Where messages of one instant went missing, the rest cannot be told apart.
fn counterparts(old: &Model, exported: impl Iterator<Item = MessageId>, new: &Model) -> HashMap<MessageId, MessageId> {
    let mut alike: HashMap<(Timestamp, ProtocolId, bool), [Vec<MessageId>; 2]> = HashMap::default();
    let all = exported.map(|id| (0, old, id)).chain(new.order.iter().map(|&id| (1, new, id)));
    for (side, model, id) in all {
        let message = model.message(id);
        let key = (message.time, message.protocol, message.summary.role == Role::Request);
        alike.entry(key).or_default()[side].push(id);
    }
    alike
        .into_values()
        .filter(|[old, new]| old.len() == new.len())
        .flat_map(|[old, new]| old.into_iter().zip(new))
        .collect()
}

fn counterpart(old: &Model, id: RecordId, messages: &HashMap<MessageId, MessageId>, new: &Model) -> Option<RecordId> {
    old.record(id).messages.iter().find_map(|id| messages.get(id)).map(|&id| new.placement(id).record)
}
