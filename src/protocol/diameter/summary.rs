//! Which record a message belongs to, and what it means there.

use std::borrow::Cow;

use super::commands::{self, *};
use super::syntax::*;
use super::value::{meaning, plain, user};
use crate::base::endpoint::Flow;
use crate::base::fingerprint;
use crate::base::strings::Interner;
use crate::protocol::mobile::{digits, either_way};
use crate::protocol::{Detail, Event, Exchange, Opening, Role, Summary, Token, Tone};

/// Result-Code or Experimental-Result-Code.
pub struct Answer {
    pub code: u32,
    name: Option<&'static str>,
}

/// What a transaction does to its session.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Opens it, so that a refusal ends it.
    First,
    /// Opens it or carries on with it.
    Any,
    Later,
    Last,
    /// Is all of it.
    Only,
}

pub fn summarise(message: &Message<'_>, flow: Flow, strings: &mut Interner) -> Summary {
    let answer = Answer::of(message);
    let tone = match answer.as_ref().map(|answer| answer.code) {
        _ if message.is_request() => Tone::Plain,
        Some(1000..2000) => Tone::Progress,
        Some(2000..3000) => Tone::Success,
        Some(3006) => Tone::Detour,
        None if !message.is_protocol_error() => Tone::Plain,
        _ => Tone::Error,
    };
    let is_between_peers = matches!(message.command, CAPABILITIES_EXCHANGE | DEVICE_WATCHDOG | DISCONNECT_PEER);
    let session = message.avps().get(SESSION_ID);
    // The addresses are left out, since SCTP may answer over another path.
    let ports = (flow.src.port.min(flow.dst.port), flow.src.port.max(flow.dst.port));
    let transaction = (message.hop_by_hop, message.end_to_end, message.command, ports);
    let hop = (flow.src.address.min(flow.dst.address), flow.src.address.max(flow.dst.address));
    let lasting = match session {
        _ if is_between_peers => Token::of(either_way(flow)),
        Some(session) => Token::of((session.data, hop)),
        None => None,
    };
    let key = session.or_else(|| message.avps().get(ORIGIN_HOST));
    let (caller, called) = parties(message);
    let mut exchange = Exchange {
        tokens: match message.is_request() {
            // Peers that reconnect often start their ids anew.
            _ if is_between_peers => [lasting, None, None],
            true => [lasting, Token::of(transaction), None],
            false => [Token::of(transaction), lasting, None],
        },
        key: strings.intern(&key.map(|key| plain(key.data)).unwrap_or_default()),
        key_is_provisional: session.is_none(),
        status: answer.as_ref().map(|answer| answer.code),
        verdict: strings.intern(&answer.as_ref().map(Answer::to_string).unwrap_or_default()),
        caller: strings.intern(user(&caller)),
        called: strings.intern(user(&called)),
        ..Exchange::default()
    };
    match (message.is_request(), step(message)) {
        (true, Step::First | Step::Any | Step::Only) => exchange.opening = Opening::IfUnknown,
        (true, Step::Last) => exchange.event = Event::Released,
        (true, Step::Later) => {}
        (false, step) => {
            exchange.event = match tone {
                _ if matches!(step, Step::Later | Step::Last) => Event::None,
                Tone::Success => Event::Accepted,
                Tone::Error | Tone::Detour => Event::Refused,
                Tone::Plain | Tone::Progress => Event::None,
            };
            exchange.closes = matches!(step, Step::Last | Step::Only) || (step == Step::First && tone == Tone::Error);
        }
    }
    Summary {
        label: strings.intern(&commands::label(message)),
        tone,
        role: if message.is_request() { Role::Request } else { Role::Response },
        transaction: fingerprint(transaction) as u32,
        across_hops: fingerprint((message.end_to_end, message.command, message.is_request(), key.map(|key| key.data)))
            as u32,
        // A peer that refuses the connection is news.
        keep_alive: is_between_peers && tone != Tone::Error,
        detail: Detail::Exchange(exchange),
    }
}

fn step(message: &Message<'_>) -> Step {
    let number = |id| message.avps().get(id).and_then(|avp| avp.number());
    match message.command {
        CAPABILITIES_EXCHANGE => Step::First,
        SESSION_TERMINATION | DISCONNECT_PEER => Step::Last,
        RE_AUTH | ABORT_SESSION => Step::Later,
        AA if number(RX_REQUEST_TYPE) == Some(1) => Step::Later,
        CREDIT_CONTROL => match number(CC_REQUEST_TYPE) {
            Some(1) => Step::First,
            Some(2) => Step::Later,
            Some(3) => Step::Last,
            Some(4) => Step::Only,
            _ => Step::Any,
        },
        ACCOUNTING => match number(ACCOUNTING_RECORD_TYPE) {
            Some(1) => Step::Only,
            Some(3) => Step::Later,
            Some(4) => Step::Last,
            _ => Step::Any,
        },
        // Cx, Sh and S6a keep no session.
        300..=324 => Step::Only,
        _ => Step::Any,
    }
}

/// The caller or else the subscriber, and the called party. Each is empty where the message does not tell.
pub fn parties<'a>(message: &Message<'a>) -> (Cow<'a, str>, Cow<'a, str>) {
    // The best first: calling party, public identity, number, IMSI, private identity.
    let mut subscriber: [Option<Cow<'a, str>>; 5] = Default::default();
    let mut called = None;
    let in_service = message.avps().filter(|avp| matches!(avp.id, SERVICE_INFORMATION | USER_IDENTITY));
    let in_groups = in_service.flat_map(|group| group.members()).flat_map(|avp| {
        let members = (avp.id == IMS_INFORMATION).then(|| avp.members());
        std::iter::once(avp).chain(members.into_iter().flatten())
    });
    for avp in message.avps().chain(in_groups).filter(|avp| avp.missing == 0) {
        let (slot, text) = match (avp.id, subscription(&avp)) {
            (CALLED_PARTY_ADDRESS, _) => (&mut called, plain(avp.data)),
            (CALLING_PARTY_ADDRESS, _) => (&mut subscriber[0], plain(avp.data)),
            (PUBLIC_IDENTITY, _) => (&mut subscriber[1], plain(avp.data)),
            (_, Some((Subscription::Uri, text))) => (&mut subscriber[1], text),
            (MSISDN, _) => (&mut subscriber[2], digits(avp.data).into()),
            (_, Some((Subscription::Number, text))) => (&mut subscriber[2], text),
            (_, Some((Subscription::Imsi, text))) => (&mut subscriber[3], text),
            (_, Some((Subscription::Private, text))) => (&mut subscriber[4], text),
            (USER_NAME, _) => (&mut subscriber[4], plain(avp.data)),
            _ => continue,
        };
        slot.get_or_insert(text);
    }
    (subscriber.into_iter().flatten().next().unwrap_or_default(), called.unwrap_or_default())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Subscription {
    Number,
    Imsi,
    Uri,
    Private,
}

/// What a Subscription-Id holds.
pub fn subscription<'a>(avp: &Avp<'a>) -> Option<(Subscription, Cow<'a, str>)> {
    let group = Some(avp).filter(|avp| avp.id == SUBSCRIPTION_ID)?;
    let kind = match group.members().get(SUBSCRIPTION_ID_TYPE)?.number()? {
        0 => Subscription::Number,
        1 => Subscription::Imsi,
        2 => Subscription::Uri,
        _ => Subscription::Private,
    };
    Some((kind, plain(group.members().get(SUBSCRIPTION_ID_DATA)?.data)))
}

impl Answer {
    /// Where a message has both kinds, a failure counts before a success.
    pub fn of(message: &Message<'_>) -> Option<Answer> {
        let answers = message.avps().filter(|_| !message.is_request()).filter_map(|avp| {
            let (code, group) = match avp.id {
                RESULT_CODE => (avp, None),
                EXPERIMENTAL_RESULT => (avp.members().get(EXPERIMENTAL_RESULT_CODE)?, Some(&avp)),
                _ => return None,
            };
            Some(Answer { code: code.number()?, name: meaning(&code, group) })
        });
        answers.max_by_key(|answer| answer.code >= 3000)
    }
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.code)?;
        self.name.map_or(Ok(()), |name| write!(f, " {name}"))
    }
}
