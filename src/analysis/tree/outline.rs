//! One call as an outline of legs, dialogs, transactions and messages.

use super::{Transaction, transactions};
use crate::analysis::Cast;
use crate::base::HashMap;
use crate::base::time::Timestamp;
use crate::base::units::count;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::{Facts, Method};
use crate::protocol::{Kind, Tone};
use crate::record::{CallId, Course, Outcome, Record, Repeat};

/// Each row stands before those that it holds.
pub struct Outline {
    pub rows: Vec<Row>,
}

pub struct Row {
    pub part: Part,
    pub depth: usize,
    pub title: String,
    pub detail: String,
    pub result: String,
    pub tone: Tone,
    pub start: Timestamp,
    /// A transaction ends with its answer. A message has no end.
    pub end: Option<Timestamp>,
    /// The first that it holds.
    pub message: MessageId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Call,
    Leg,
    Dialog,
    Transaction,
    Message,
}

/// What a leg holds: a dialog, or one transaction that is in none.
struct Group {
    is_dialog: bool,
    /// Each transaction, with those of its messages that belong here.
    members: Vec<(usize, Vec<MessageId>)>,
}

struct Writer<'a> {
    cast: &'a Cast,
    rows: Vec<Row>,
    retransmissions: HashMap<MessageId, usize>,
}

impl Outline {
    pub fn of(cast: &Cast, calls: &[CallId]) -> Outline {
        let model = cast.model();
        let mut writer = Writer { cast, rows: Vec::new(), retransmissions: HashMap::default() };
        for &call in calls {
            let Some(&first) = model.records_of(call).flat_map(|record| record.messages.first()).next() else {
                continue;
            };
            let course = &model.call(call).course;
            let legs = count(model.records_of(call).count(), "leg");
            writer.course(Part::Call, format!("Call {call}"), legs, course, first);
            model.records_of(call).for_each(|record| writer.leg(record));
        }
        Outline { rows: writer.rows }
    }

    pub fn has_children(&self, row: usize) -> bool {
        self.rows.get(row + 1).is_some_and(|next| next.depth > self.rows[row].depth)
    }
}

impl Writer<'_> {
    fn course(&mut self, part: Part, title: String, detail: String, course: &Course, message: MessageId) {
        let verdict = course.verdict.map_or("", |verdict| self.cast.model().text(verdict.label));
        let (result, tone) = match course.outcome {
            Outcome::Answered => ("Answered", Tone::Success),
            Outcome::Succeeded => ("Succeeded", Tone::Success),
            Outcome::Cancelled => ("Cancelled", Tone::Detour),
            Outcome::Redirected => (verdict, Tone::Detour),
            Outcome::Failed => (verdict, Tone::Error),
            Outcome::Unfinished => ("No final answer", Tone::Progress),
            Outcome::Partial => ("Start not captured", Tone::Plain),
        };
        let (depth, result, start, end) = (part as usize, result.to_owned(), course.start, Some(course.end));
        self.rows.push(Row { part, depth, title, detail, result, tone, start, end, message });
    }

    fn leg(&mut self, record: &Record) {
        let (model, Some(&first)) = (self.cast.model(), record.messages.first()) else { return };
        for placement in record.messages.iter().map(|&id| model.placement(id)) {
            if placement.repeat == Some(Repeat::Retransmission) {
                *self.retransmissions.entry(placement.original).or_default() += 1;
            }
        }
        let title = format!("{} → {}", self.cast.title_of(record.from), self.cast.title_of(record.to));
        let detail = format!("{} leg · {}", record.protocol.title(), model.text(record.key));
        self.course(Part::Leg, title, detail.trim_end_matches([' ', '·']).to_owned(), &record.course, first);
        let (all, mut dialogs) = (transactions(model, record), 0);
        for Group { is_dialog, members } in groups(model, record, &all) {
            if is_dialog {
                dialogs += 1;
                self.dialog(dialogs, members.iter().flat_map(|(_, messages)| messages.iter().copied()).collect());
            }
            for (place, messages) in &members {
                self.transaction(&all[*place], messages, 2 + usize::from(is_dialog));
            }
        }
    }

    fn dialog(&mut self, number: usize, messages: Vec<MessageId>) {
        let model = self.cast.model();
        let all = || messages.iter().map(|&id| model.message(id));
        let has = |test: fn(&Facts) -> bool| all().filter_map(|message| message.summary.sip()).any(test);
        let (result, tone) = if has(|facts| facts.method == Method::Bye) {
            ("Ended by BYE", Tone::Plain)
        } else if has(|facts| facts.subscription_ended) {
            ("Terminated", Tone::Plain)
        } else if has(|facts| facts.method.opens().is_some() && matches!(facts.status, Some(200..300))) {
            ("Confirmed", Tone::Success)
        } else if has(|facts| facts.method == Method::Invite && matches!(facts.status, Some(101..200))) {
            ("Never confirmed", Tone::Detour)
        } else {
            ("", Tone::Plain)
        };
        self.rows.push(Row {
            part: Part::Dialog,
            depth: 2,
            title: format!("Dialog {number}"),
            detail: String::new(),
            result: result.to_owned(),
            tone,
            start: model.message(messages[0]).time,
            end: all().map(|message| message.time).max(),
            message: messages[0],
        });
    }

    /// `messages` is all of the transaction, or one fork's part of it.
    fn transaction(&mut self, transaction: &Transaction, messages: &[MessageId], depth: usize) {
        let model = self.cast.model();
        // A request that wants no answer needs no row above it.
        if let ([only], false) = (messages, transaction.expects_answer(model)) {
            return self.message(*only, depth);
        }
        let is_own = |id: &MessageId| messages.contains(id) || transaction.request == Some(messages[0]);
        let is_final =
            |id: &&MessageId| model.message(**id).summary.sip().is_some_and(|facts| facts.status >= Some(200));
        let answer = transaction.answer.filter(is_own).or_else(|| messages.iter().find(is_final).copied());
        let first = transaction.request.unwrap_or(messages[0]);
        let cseq = model.message(first).summary.sip().map(|facts| format!("CSeq {}", facts.cseq));
        self.rows.push(Row {
            part: Part::Transaction,
            depth,
            title: transaction.request.map_or("Request not captured", |request| model.label(request)).to_owned(),
            detail: cseq.unwrap_or_default(),
            result: answer.map_or_else(|| "No final answer".to_owned(), |answer| answer_words(model, answer)),
            tone: answer.map_or(Tone::Progress, |answer| model.message(answer).summary.tone),
            start: model.message(first).time,
            end: answer.map(|answer| model.message(answer).time),
            message: messages[0],
        });
        messages.iter().for_each(|&id| self.message(id, depth + 1));
    }

    fn message(&mut self, id: MessageId, depth: usize) {
        let (model, message) = (self.cast.model(), self.cast.model().message(id));
        self.rows.push(Row {
            part: Part::Message,
            depth,
            title: model.label(id).to_owned(),
            detail: format!("from {}", self.cast.title_of(model.ends(id).0)),
            result: self.retransmissions.get(&id).map(|again| format!("Sent {} times", again + 1)).unwrap_or_default(),
            tone: message.summary.tone,
            start: message.time,
            end: None,
            message: id,
        });
    }
}

fn answer_words(model: &Model, id: MessageId) -> String {
    match model.message(id).summary.detail {
        crate::protocol::Detail::Exchange(exchange) if !exchange.verdict.is_empty() => model.text(exchange.verdict),
        _ => model.label(id),
    }
    .to_owned()
}

/// A transaction lies in the dialog that it touches. One that forks into several is split among them.
fn groups(model: &Model, record: &Record, all: &[Transaction]) -> Vec<Group> {
    let facts_of = |id: MessageId| model.message(id).summary.sip().filter(|facts| facts.to_tag.is_some());
    let tags = |facts: &Facts| (facts.from_tag.min(facts.to_tag), facts.from_tag.max(facts.to_tag));
    // A refusal has a tag too, and its ACK, and some phones copy it into their next try. None of these makes a dialog.
    let shows_dialog = |facts: &&Facts| match facts.status {
        Some(status) => (101..300).contains(&status) && facts.method != Method::Cancel,
        None => matches!(facts.method, Method::Bye | Method::Notify | Method::Prack | Method::Update | Method::Info),
    };
    let has_dialogs = matches!(record.course.kind, Kind::Call | Kind::Subscription);
    let messages = all.iter().flat_map(|transaction| &transaction.messages).filter(|_| has_dialogs);
    let mut places: HashMap<_, Option<usize>> =
        messages.filter_map(|&id| facts_of(id)).filter(shows_dialog).map(|facts| (tags(facts), None)).collect();
    let mut groups: Vec<Group> = Vec::new();
    for (number, transaction) in all.iter().enumerate() {
        let dialog_of = |&id: &MessageId| facts_of(id).map(tags).filter(|tags| places.contains_key(tags));
        let mut dialogs: Vec<_> = transaction.messages.iter().map(dialog_of).collect();
        let first = dialogs.iter().copied().flatten().next();
        if dialogs.iter().flatten().all(|&dialog| Some(dialog) == first) {
            dialogs.fill(first);
        }
        let mut outside = None;
        for (&id, dialog) in transaction.messages.iter().zip(dialogs) {
            let slot = dialog.and_then(|dialog| places.get_mut(&dialog)).unwrap_or(&mut outside);
            let place = *slot.get_or_insert_with(|| {
                groups.push(Group { is_dialog: dialog.is_some(), members: Vec::new() });
                groups.len() - 1
            });
            match groups[place].members.last_mut() {
                Some((known, messages)) if *known == number => messages.push(id),
                _ => groups[place].members.push((number, vec![id])),
            }
        }
    }
    groups
}
