//! What a transaction says, and how it threads into the record of its context.

use super::words;
use crate::base::fingerprint;
use crate::base::layer::Item;
use crate::base::strings::Interner;
use crate::packet::{Context, Transport};
use crate::protocol::gateway::{self, named};
use crate::protocol::{Detail, Event, Exchange, Opening, Role, Summary, Token, TokenUse, Tone};

#[derive(Default)]
pub struct Transaction<'a> {
    part: Part,
    id: Option<u32>,
    /// The first of them, as written.
    context: &'a str,
    commands: Vec<&'a Item>,
    error: Option<&'a Item>,
    pub end: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    Request,
    Pending,
    Reply,
    Ack,
    #[default]
    Unreadable,
}

pub fn summarise(transaction: &Transaction<'_>, context: &Context, strings: &mut Interner) -> Summary {
    let (src, dst) = gateway::ends(context);
    let (role, asker, asked) = match transaction.part {
        Part::Pending | Part::Reply => (Role::Response, dst, src),
        _ => (Role::Request, src, dst),
    };
    let has = |name: &str| transaction.commands.iter().any(|command| command.name == name);
    let is_audit = transaction.only(|command| command.name.starts_with("Audit"));
    // The reply to an audit of all contexts names some, and must not take them from their records.
    let number = transaction.context.parse::<u32>().ok().filter(|_| role == Role::Request || !is_audit);
    let tokens = [
        transaction.id.and_then(|id| Token::of((asker, asked, id))),
        // An association has several addresses, and the reply can come from another one.
        transaction.id.filter(|_| context.transport == Transport::Sctp).and_then(|id| Token::of((asker, id))),
        number.and_then(Token::of),
    ];
    let key = match (number, transaction.commands.first()) {
        (None, Some(command)) if transaction.context != "$" => &command.value,
        _ => transaction.context,
    };
    let by_id = if transaction.part == Part::Request { TokenUse::Teach } else { TokenUse::FindAndTeach };
    let mut exchange = Exchange {
        tokens,
        uses: [by_id, by_id, TokenUse::BetweenNodes],
        key: strings.intern(key),
        key_is_provisional: number.is_none(),
        follows_request: transaction.part != Part::Request,
        ..Exchange::default()
    };
    let tone = match (transaction.part, transaction.error) {
        (Part::Request, _) if number.is_none() => {
            (exchange.opening, exchange.can_stand_alone) = (Opening::Always, transaction.context != "$");
            Tone::Plain
        }
        (Part::Request, _) if has("Subtract") => {
            exchange.event = Event::Released;
            Tone::Plain
        }
        (Part::Reply, Some(error)) => {
            (exchange.event, exchange.status, exchange.closes_if_decisive) =
                (Event::Refused, error.value.parse().ok(), true);
            exchange.verdict = strings.intern(exchange.status.and_then(words::error_name).unwrap_or(""));
            Tone::Error
        }
        (Part::Reply, None) => {
            (exchange.event, exchange.closes) = (Event::Accepted, has("Subtract"));
            Tone::Success
        }
        (Part::Pending, _) => Tone::Progress,
        _ => Tone::Plain,
    };
    let mark = fingerprint((asker, transaction.id)) as u32;
    Summary {
        label: strings.intern(&transaction.label()),
        tone,
        role,
        transaction: mark,
        across_hops: mark,
        keep_alive: is_audit || transaction.only(is_heartbeat),
        detail: Detail::Exchange(exchange),
    }
}

/// The report that the controller has been silent, or that a termination is still there.
fn is_heartbeat(command: &Item) -> bool {
    let mut events = within(command, "ObservedEvents").peekable();
    let is_one = |event: &str| ["it/ito", "hangterm/thb"].iter().any(|name| event.eq_ignore_ascii_case(name));
    command.name == "Notify" && events.peek().is_some() && events.all(is_one)
}

/// The events or signals in a descriptor of the command, without their time stamps.
pub fn within<'a>(command: &'a Item, descriptor: &'a str) -> impl Iterator<Item = &'a str> {
    let members =
        command.children.iter().filter(move |child| child.name == descriptor).flat_map(|child| &child.children);
    members.filter_map(|member| member.name.rsplit(':').next()).filter(|name| name.contains('/'))
}

impl<'a> Transaction<'a> {
    pub fn of(item: &'a Item) -> Option<Transaction<'a>> {
        let part = match &*item.name {
            "Transaction" => Part::Request,
            "Pending" => Part::Pending,
            "Reply" | "Error" => Part::Reply,
            "TransactionResponseAck" | "Segment" => Part::Ack,
            _ => return None,
        };
        let id = match (&*item.name, item.children.first()) {
            ("Error", _) => "",
            ("TransactionResponseAck", Some(first)) if first.value.is_empty() => &first.name,
            ("TransactionResponseAck", Some(first)) => &first.value,
            _ => &item.value,
        };
        let contexts = || item.children.iter().filter(|child| child.name == "Context");
        let commands = contexts().flat_map(|context| &context.children).filter(|child| words::is_command(&child.name));
        Some(Transaction {
            part,
            // A range of acknowledged ids, or a segment's number, may follow.
            id: id.split(['-', '/']).next().and_then(|id| id.parse().ok()),
            context: contexts().next().map_or("", |context| &context.value),
            commands: commands.collect(),
            error: first_named(item, "Error"),
            end: item.range.end,
        })
    }

    pub fn commands(&self) -> &[&'a Item] {
        &self.commands
    }

    fn only(&self, test: impl Fn(&Item) -> bool) -> bool {
        !self.commands.is_empty() && self.commands.iter().all(|command| test(command))
    }

    /// `Add`, `Add + Modify reply`, `Modify error 430`
    pub fn label(&self) -> String {
        let mut names: Vec<&str> = Vec::new();
        for command in &self.commands {
            if !names.contains(&&*command.name) {
                names.push(&command.name);
            }
        }
        let names = names.join(" + ");
        match (self.part, self.error, names.is_empty()) {
            (Part::Request, _, true) => "Transaction".to_owned(),
            (Part::Request, _, false) => names,
            (Part::Reply, Some(error), true) => format!("Error {}", error.value),
            (Part::Reply, Some(error), false) => format!("{names} error {}", error.value),
            (Part::Reply, None, true) => "Reply".to_owned(),
            (Part::Reply, None, false) => format!("{names} reply"),
            (Part::Pending, ..) => "Pending".to_owned(),
            (Part::Ack, ..) => "Ack".to_owned(),
            (Part::Unreadable, ..) => "Unreadable".to_owned(),
        }
    }

    pub fn gist(&self) -> Vec<String> {
        const SHOWN: usize = 3;
        let mut facts: Vec<String> = self.error.map(error_text).into_iter().collect();
        for command in self.commands.iter().take(SHOWN) {
            let mut words = vec![&*command.value];
            let settings = ["Mode", "Method", "Reason"].into_iter().filter_map(|name| first_named(command, name));
            words.extend(settings.map(|setting| &*setting.value));
            words.extend(within(command, "Signals").chain(within(command, "ObservedEvents")).take(SHOWN));
            facts.push(words.join(" "));
        }
        facts
    }
}

pub fn error_text(error: &Item) -> String {
    named(error.value.parse().ok().and_then(words::error_name), &error.value)
}

fn first_named<'a>(item: &'a Item, name: &str) -> Option<&'a Item> {
    if item.name == name { Some(item) } else { item.children.iter().find_map(|child| first_named(child, name)) }
}
