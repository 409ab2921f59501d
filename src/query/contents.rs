//! Reads fields from the bytes of many messages, on both cores.

use std::io;

use crate::base::strings::{Interner, Strings, Symbol};
use crate::base::{HashMap, cores};
use crate::capture::ReadAhead;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::ProtocolId;

/// The messages that one core takes at a time.
const SHARE: usize = 4096;

/// The values of one field, in the order of the messages.
#[derive(Default)]
pub struct Contents {
    shares: Vec<Share>,
}

#[derive(Default)]
struct Share {
    values: Vec<(MessageId, Symbol)>,
    strings: Strings,
}

/// Hands out the values of a field of `protocol` in the order of all messages, as symbols of `strings`.
pub fn of_all(
    model: &Model,
    protocol: ProtocolId,
    name: &str,
    strings: &mut Interner,
    mut take: impl FnMut(MessageId, Symbol),
) -> io::Result<()> {
    let all = model.index.messages.iter().enumerate().map(|(at, message)| (MessageId::at(at), message));
    let own = all.filter(|(_, message)| message.protocol == protocol || message.protocol.encloses(protocol.name()));
    if let Some(role) = protocol.role_labelled_by(name) {
        let mut words: HashMap<Symbol, Symbol> = HashMap::default();
        for (id, message) in own.filter(|(_, message)| message.summary.role == role) {
            let label = message.summary.label;
            let first_word = || strings.intern(model.text(label).split([' ', '\t']).next().unwrap_or_default());
            let word = *words.entry(label).or_insert_with(first_word);
            if !word.is_empty() {
                take(id, word);
            }
        }
        return Ok(());
    }
    let messages: Vec<MessageId> = own.map(|(id, _)| id).collect();
    read(model, &messages, &[name], |_, _| true)?.iter().for_each(|contents| contents.enter(strings, &mut take));
    Ok(())
}

/// One [`Contents`] for each of `names`. A message is asked for those fields that `is_wanted` there.
pub fn read(
    model: &Model,
    messages: &[MessageId],
    names: &[&str],
    is_wanted: impl Fn(usize, MessageId) -> bool + Sync,
) -> io::Result<Vec<Contents>> {
    let read_share = |share: &&[MessageId]| -> io::Result<Vec<Share>> {
        let mut found: Vec<(Vec<_>, Interner)> =
            names.iter().map(|_| (Vec::new(), Interner::with_capacity(share.len()))).collect();
        let (mut reader, mut asked, mut places) = (ReadAhead::new(&model.index.stores), Vec::new(), Vec::new());
        let stored: Vec<_> = share.iter().map(|&id| (model.message(id).protocol, model.message(id).location)).collect();
        for (at, (&id, &(protocol, location))) in share.iter().zip(&stored).enumerate() {
            places.clear();
            places.extend((0..names.len()).filter(|&place| is_wanted(place, id)));
            asked.clear();
            asked.extend(places.iter().map(|&place| names[place]));
            let bytes = reader.read_before(location, stored[at + 1..].iter().map(|next| next.1))?;
            protocol.read_fields(&asked, bytes, &mut |field, value| {
                let (values, strings) = &mut found[places[field]];
                values.extend((!value.is_empty()).then(|| (id, strings.intern(value))));
            });
        }
        Ok(found.into_iter().map(|(values, strings)| Share { values, strings: strings.into_strings() }).collect())
    };
    let mut all: Vec<Contents> = names.iter().map(|_| Contents::default()).collect();
    for shares in cores::map(&messages.chunks(SHARE).collect::<Vec<_>>(), read_share) {
        all.iter_mut().zip(shares?).for_each(|(contents, share)| contents.shares.push(share));
    }
    Ok(all)
}

impl Contents {
    /// Hands out each value as a symbol of `strings`.
    pub fn enter(&self, strings: &mut Interner, mut take: impl FnMut(MessageId, Symbol)) {
        strings.reserve(self.shares.iter().map(|share| share.strings.len()).sum::<usize>() / 2);
        for share in &self.shares {
            let symbols = strings.intern_all(&share.strings);
            share.values.iter().for_each(|&(id, symbol)| take(id, symbols[symbol.index()]));
        }
    }
}
