//! The rows of a ladder.

use std::io;

use super::lanes::Lanes;
use super::media::{Band, KeyMark};
use super::{LeftOut, Options};
use crate::base::text::{printable, shorten};
use crate::base::time::{Span, Timestamp};
use crate::base::{HashMap, HashSet};
use crate::capture::ReadAhead;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::{ProtocolId, Role, Tone};
use crate::record::{CallId, Link, RecordId, Repeat, sort_by_time};

/// Longer than a first retransmission takes, and about where a listener starts to notice.
const LONG_PAUSE: Span = Span::from_secs(2);
const LONGEST_TEXT: usize = 300;

pub struct Row {
    pub time: Timestamp,
    pub content: Content,
}

pub enum Content {
    Arrow(Arrow),
    Band(Band),
    Key(KeyMark),
    Note(super::Note),
    Gap(Span),
}

pub struct Arrow {
    pub message: MessageId,
    /// Lifelines, by their place.
    pub ends: [usize; 2],
    pub label: String,
    pub gist: String,
    /// What is wrong with the message, or went wrong on its way.
    pub trouble: Option<String>,
    /// How often it was sent, where its retransmissions are folded into it.
    pub times_sent: usize,
    pub repeat: Option<Repeat>,
    pub tone: Tone,
    pub is_response: bool,
    pub protocol: ProtocolId,
    /// Its record's place among the ladder's legs.
    pub leg: usize,
    /// On the first arrow of a record that a link leads to: its rule, and whether it is certain.
    pub joined_by: Option<(String, bool)>,
    /// Its record is no part of the call, and only stands beside it.
    pub is_context: bool,
}

pub fn of_messages(
    model: &Model,
    calls: &[CallId],
    legs: &[RecordId],
    options: &Options,
    lanes: &mut Lanes<'_>,
) -> io::Result<(Vec<Row>, LeftOut)> {
    let (mut messages, context) = (model.messages_of(calls), context_messages(model, calls));
    messages.extend(&context);
    sort_by_time(&model.index, &mut messages);
    let links = calls.iter().flat_map(|&call| model.links_of(call));
    let mut leading_to: HashMap<RecordId, Link> = HashMap::default();
    links.for_each(|link| _ = leading_to.entry(link.in_order().1).or_insert(link));
    let is_keep_alive = |id: MessageId| model.message(id).summary.keep_alive;
    // Whoever opens a conversation of nothing but keep-alives has asked for them.
    let is_all_keep_alives = |call| model.records_of(call).flat_map(|leg| &leg.messages).all(|&id| is_keep_alive(id));
    let wants_keep_alives: HashMap<CallId, bool> =
        calls.iter().map(|&call| (call, options.keep_alives || is_all_keep_alives(call))).collect();
    let leg_places: HashMap<RecordId, usize> = legs.iter().copied().zip(0..).collect();
    let (mut rows, mut left_out) = (Vec::<Row>::new(), LeftOut::default());
    let (mut row_of, mut reader) = (HashMap::<MessageId, usize>::default(), ReadAhead::new(&model.index.stores));
    for id in messages {
        let (message, placement) = (model.message(id), model.placement(id));
        if let Some(repeat) = placement.repeat.filter(|_| !options.unfold) {
            if let Some(Content::Arrow(first)) = row_of.get(&placement.original).map(|&row| &mut rows[row].content) {
                first.times_sent += usize::from(repeat == Repeat::Retransmission);
            }
            continue;
        } else if is_keep_alive(id) && !wants_keep_alives.get(&model.call_of(id)).unwrap_or(&options.keep_alives) {
            left_out.keep_alives += 1;
            continue;
        }
        let (flow, (sender, receiver)) = (model.index.flow_of(message), model.ends(id));
        let leg_is_hidden =
            model.record(placement.record).messages.first().is_some_and(|first| options.hidden_legs.contains(first));
        let ends = lanes.of(Some(sender), flow.src).zip(lanes.of(Some(receiver), flow.dst));
        let Some((from, to)) = ends.filter(|_| !leg_is_hidden && !options.hidden_protocols.contains(&message.protocol))
        else {
            left_out.switched_off += 1;
            continue;
        };
        let bytes = reader.read(message.location)?;
        let problem = model.problems(id, bytes).into_iter().next().map(|problem| problem.reason);
        let arrow = Arrow {
            message: id,
            ends: [from, to],
            label: one_line(model.label(id)),
            gist: one_line(&message.protocol.gist(bytes)),
            trouble: problem.map(|text| one_line(&text)),
            times_sent: 1,
            repeat: placement.repeat,
            tone: message.summary.tone,
            is_response: message.summary.role == Role::Response,
            protocol: message.protocol,
            leg: leg_places.get(&placement.record).copied().unwrap_or(0),
            joined_by: leading_to
                .remove(&placement.record)
                .filter(|_| !options.hide_links)
                .map(|link| (one_line(model.joins.rule_name(link.rule)), link.is_certain)),
            is_context: context.contains(&id),
        };
        row_of.insert(id, rows.len());
        rows.push(Row { time: message.time, content: Content::Arrow(arrow) });
    }
    Ok((rows, left_out))
}

/// What the long-lived records beside the calls say while they last.
fn context_messages(model: &Model, calls: &[CallId]) -> HashSet<MessageId> {
    let drawn: HashSet<CallId> = calls.iter().copied().collect();
    let context = calls.iter().flat_map(|&call| model.context_of(call).into_iter().map(move |link| (link.right, call)));
    let others = context.filter(|&(record, _)| !drawn.contains(&model.call_of_record(record)));
    others.flat_map(|(record, call)| model.messages_during(record, call)).copied().collect()
}

/// What a finding says of a message goes before any problem in its syntax.
pub fn mark(rows: &mut [Row], marks: &HashMap<MessageId, &str>) {
    for row in rows {
        if let Content::Arrow(arrow) = &mut row.content {
            arrow.trouble = marks.get(&arrow.message).map(|mark| one_line(mark)).or(arrow.trouble.take());
        }
    }
}

pub fn with_gaps(rows: Vec<Row>) -> Vec<Row> {
    let mut all: Vec<Row> = Vec::with_capacity(rows.len());
    for row in rows {
        if let Some(since) = all.last().map(|last| last.time).filter(|&since| row.time - since >= LONG_PAUSE) {
            all.push(Row { time: since, content: Content::Gap(row.time - since) });
        }
        all.push(row);
    }
    all
}

fn one_line(text: &str) -> String {
    shorten(&printable(text), LONGEST_TEXT).into_owned()
}

impl Row {
    pub fn arrow(&self) -> Option<&Arrow> {
        match &self.content {
            Content::Arrow(arrow) => Some(arrow),
            _ => None,
        }
    }

    pub(super) fn ends_mut(&mut self) -> &mut [usize] {
        match &mut self.content {
            Content::Arrow(arrow) => &mut arrow.ends,
            Content::Band(band) => &mut band.ends,
            Content::Key(mark) => &mut mark.ends,
            Content::Note(note) => &mut note.ends,
            Content::Gap(_) => &mut [],
        }
    }
}

impl Arrow {
    /// What follows the label: `×3`, or that the row is a repeat.
    pub fn repeats_text(&self) -> Option<String> {
        self.repeat
            .map(|repeat| repeat.name().to_owned())
            .or((self.times_sent > 1).then(|| format!("×{}", self.times_sent)))
            .or(self.is_context.then(|| "context".to_owned()))
    }

    /// The label with its repeats, for formats that have no styles.
    pub fn full_label(&self) -> String {
        self.repeats_text().map_or_else(|| self.label.clone(), |repeats| format!("{} ({repeats})", self.label))
    }

    /// The lines below the arrow.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let link = self.joined_by.iter().map(|(rule, is_certain)| {
            if *is_certain { format!("Joined · {rule}") } else { format!("? Likely joined · {rule}") }
        });
        Some(self.gist.clone())
            .filter(|gist| !gist.is_empty())
            .into_iter()
            .chain(self.trouble.iter().map(|trouble| format!("⚠ {trouble}")))
            .chain(link)
    }
}
