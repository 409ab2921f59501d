//! Calls as sequences of symbols.

use std::io;

use super::{By, Sampling, Side, once_end_to_end};
use crate::base::strings::{Interner, Symbol};
use crate::base::time::Timestamp;
use crate::base::{HashMap, row_id};
use crate::index::{Message, MessageId};
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::protocol::{Detail, Role, Tone};
use crate::query::{Columns, Filter, Level};
use crate::record::{CallId, Repeat};

row_id! {
    SymbolId
}

/// Stands before, between and after the sequences, so that a walk in either direction meets it.
pub const END: SymbolId = SymbolId::at(0);

pub struct Sequences {
    pub sampling: Sampling,
    /// How many calls went in, on each side of a comparison.
    pub calls: [usize; 2],
    /// Calls that are in no subscriber's sequence, since they name no caller.
    pub left_out: usize,
    pub(super) steps: Vec<Step>,
    symbols: Vec<(String, Tone)>,
    ids: HashMap<String, SymbolId>,
}

#[derive(Clone, Copy, Default)]
pub struct Step {
    pub symbol: SymbolId,
    pub time: Timestamp,
    pub side: Side,
    message: MessageId,
    call: CallId,
}

struct Builder<'a> {
    model: &'a Model,
    sequences: Sequences,
    /// By label, result and the method that was answered, so that no text is made for most messages.
    known: HashMap<(Symbol, Option<u32>, Method, bool), SymbolId>,
}

impl Sequences {
    /// Fails if a compared filter has a mistake, or if the capture can no longer be read.
    pub fn of(columns: &Columns, calls: &[CallId], sampling: &Sampling) -> io::Result<Sequences> {
        let sequences = Sequences {
            sampling: sampling.clone(),
            calls: [0; 2],
            left_out: 0,
            steps: vec![Step::default()],
            symbols: vec![(String::new(), Tone::Plain)],
            ids: HashMap::default(),
        };
        let mut builder = Builder { model: &columns.model, sequences, known: HashMap::default() };
        match &sampling.compared {
            None => builder.add_calls(calls, Side::A)?,
            Some(filters) => {
                for (text, side) in filters.iter().zip(Side::BOTH) {
                    let passes = columns.select(&Filter::parse(text).map_err(io::Error::other)?, Level::Call)?;
                    let calls: Vec<CallId> = calls.iter().copied().filter(|call| passes[call.index()]).collect();
                    builder.add_calls(&calls, side)?;
                }
            }
        }
        Ok(builder.sequences)
    }

    /// Every symbol that occurs, in the order of first use.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        self.symbols[1..].iter().map(|(text, _)| text.as_str())
    }

    pub(super) fn id(&self, text: &str) -> Option<SymbolId> {
        self.ids.get(text).copied()
    }

    pub(super) fn text(&self, id: SymbolId) -> &str {
        &self.symbols[id.index()].0
    }

    pub(super) fn tone(&self, id: SymbolId) -> Tone {
        self.symbols[id.index()].1
    }
}

impl Step {
    pub fn place(&self) -> (MessageId, CallId) {
        (self.message, self.call)
    }
}

impl Builder<'_> {
    fn add_calls(&mut self, calls: &[CallId], side: Side) -> io::Result<()> {
        let (model, with_repeats) = (self.model, self.sequences.sampling.retransmissions);
        self.sequences.calls[side as usize] = calls.len();
        match self.sequences.sampling.by {
            By::Record => calls.iter().flat_map(|&call| model.records_of(call)).try_for_each(|record| {
                self.add(record.messages.iter().copied().filter(|&id| counts(model, id, with_repeats)), side)
            }),
            By::Call => calls.iter().try_for_each(|&call| self.add(once_end_to_end(model, call, with_repeats), side)),
            By::Subscriber => self.of_subscribers(calls).into_iter().try_for_each(|calls| {
                let mut messages: Vec<MessageId> =
                    calls.iter().flat_map(|&call| once_end_to_end(model, call, with_repeats)).collect();
                crate::record::sort_by_time(&model.index, &mut messages);
                self.add(messages, side)
            }),
        }
    }

    fn of_subscribers(&mut self, calls: &[CallId]) -> Vec<Vec<CallId>> {
        let (mut users, mut all) = (Interner::default(), Vec::<Vec<CallId>>::new());
        for &call in calls {
            let course = &self.model.call(call).course;
            // Diameter and GTP write a number without its plus.
            let user = self.model.text(course.caller).trim_start_matches('+');
            if user.is_empty() || course.caller_is_anonymous {
                self.sequences.left_out += 1;
                continue;
            }
            let place = users.intern(user).index();
            all.resize_with(all.len().max(place), Vec::new);
            all[place - 1].push(call);
        }
        all
    }

    fn add(&mut self, messages: impl IntoIterator<Item = MessageId>, side: Side) -> io::Result<()> {
        for id in messages {
            let (symbol, time) = (self.symbol_of(id)?, self.model.message(id).time);
            self.sequences.steps.push(Step { symbol, time, side, message: id, call: self.model.call_of(id) });
        }
        self.sequences.steps.push(Step::default());
        Ok(())
    }

    fn symbol_of(&mut self, id: MessageId) -> io::Result<SymbolId> {
        let Message { summary, protocol, .. } = self.model.message(id);
        let is_refusal = summary.role == Role::Response && summary.tone == Tone::Error;
        let (status, method) = match summary.detail {
            Detail::Sip(facts) => (facts.status.map(u32::from), facts.method),
            Detail::Exchange(exchange) => (exchange.status.filter(|_| is_refusal), Method::default()),
        };
        let key = (summary.label, status, method, is_refusal);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let label = self.model.label(id);
        let (text, is_always_so) = match (summary.sip(), status) {
            (Some(_), Some(_)) => {
                let mut name = String::new();
                protocol.read_field("sip.cseq.method", &self.model.bytes(id)?, &mut |value| name = value.to_owned());
                let code = label.split(' ').next().unwrap_or_default();
                (
                    format!("{code}/{}", if name.is_empty() { "?" } else { &name }.to_uppercase()),
                    method != Method::Other,
                )
            }
            // An answer that refuses has the label of one that accepts, and must not hide in its branch.
            (None, Some(status)) => (format!("{status}/{label}"), true),
            (None, None) if is_refusal => (format!("error/{label}"), true),
            _ => (label.to_owned(), true),
        };
        // One label may be sent for good and for bad reasons, as an ISUP release is.
        let tone = if summary.role == Role::Request { Tone::Plain } else { summary.tone };
        let Sequences { symbols, ids, .. } = &mut self.sequences;
        let symbol = *ids.entry(text).or_insert_with_key(|text| {
            symbols.push((text.clone(), tone));
            SymbolId::at(symbols.len() - 1)
        });
        self.known.extend(is_always_so.then_some((key, symbol)));
        Ok(symbol)
    }
}

/// A duplicate never does, since it was sent only once.
pub fn counts(model: &Model, id: MessageId, with_retransmissions: bool) -> bool {
    model.placement(id).repeat.is_none_or(|repeat| with_retransmissions && repeat == Repeat::Retransmission)
}
