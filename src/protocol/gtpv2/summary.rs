//! Which record a message belongs to, and what it means there. A record is one control tunnel.

use super::names::{self, Part};
use super::syntax::{CAUSE, F_TEID, IMSI, MSISDN, Message, TunnelEnd};
use crate::base::endpoint::{Address, Flow};
use crate::base::fingerprint;
use crate::base::strings::Interner;
use crate::protocol::mobile::digits;
use crate::protocol::{Detail, Event, Exchange, Opening, Role, Summary, Token, Tone};

const ECHO_REQUEST: u8 = 1;
const ECHO_RESPONSE: u8 = 2;
const CREATE_SESSION_REQUEST: u8 = 32;
const CREATE_SESSION_RESPONSE: u8 = 33;
const DELETE_SESSION_REQUEST: u8 = 36;
const DELETE_SESSION_RESPONSE: u8 = 37;
/// Causes from here on refuse a request.
const FIRST_REFUSAL: u8 = 64;

pub fn summarise(message: &Message<'_>, flow: Flow, strings: &mut Interner) -> Summary {
    let (src, dst) = (flow.src.address, flow.dst.address);
    let is_response = names::message(message.kind).is_some_and(|known| known.part == Part::Response);
    let is_echo = matches!(message.kind, ECHO_REQUEST | ECHO_RESPONSE);
    let cause = message.get(CAUSE, 0).and_then(|cause| cause.first().copied()).filter(|_| is_response);
    let (tone, event) = match cause {
        Some(FIRST_REFUSAL..) => (Tone::Error, Event::Refused),
        Some(_) => (Tone::Success, Event::Accepted),
        None if message.kind == ECHO_RESPONSE => (Tone::Success, Event::Accepted),
        None if message.kind == DELETE_SESSION_REQUEST => (Tone::Plain, Event::Released),
        None => (Tone::Plain, Event::None),
    };
    let transaction = match is_response {
        true => (dst, src, message.kind - 1, message.sequence),
        false => (src, dst, message.kind, message.sequence),
    };
    let receivers_teid = message.teid.filter(|&teid| teid != 0);
    let sender = senders_end(message);
    // A gateway may use one TEID towards both of its neighbours, so the peer is part of the token.
    let tunnel = |owner: Address, teid: u32, peer: Address| Token::of((owner, teid, peer));
    let receivers = receivers_teid.and_then(|teid| tunnel(dst, teid, src));
    let senders = sender.as_ref().and_then(|end| tunnel(src, end.teid, dst));
    // Later requests go to the address in the F-TEID, which need not be the one that this message came from.
    let announced = sender.as_ref().and_then(|end| {
        let mut addresses = end.addresses.iter().flatten().map(|address| address.0);
        let address = addresses.find(|address| Some(address.is_ipv4()) == src.ip().map(|ip| ip.is_ipv4()))?;
        tunnel(Address::Ip(address), end.teid, dst).filter(|&token| Some(token) != senders)
    });
    let teids: Vec<String> =
        receivers_teid.into_iter().chain(sender.map(|end| end.teid)).map(|teid| teid.to_string()).collect();
    let subscriber = message.get(MSISDN, 0).or_else(|| message.get(IMSI, 0));
    let exchange = Exchange {
        tokens: match is_response {
            _ if is_echo => [Token::of((src.min(dst), src.max(dst))), None, None],
            true => [Token::of(transaction), announced.or(receivers), senders],
            false => [receivers.or(announced), senders, Token::of(transaction)],
        },
        key: strings.intern(&match teids.is_empty() {
            _ if is_echo => "Echo".to_owned(),
            true => format!("Sequence {}", message.sequence),
            false => format!("TEID {}", teids.join(" / ")),
        }),
        key_is_provisional: teids.len() < 2,
        opening: match message.kind {
            ECHO_REQUEST => Opening::IfUnknown,
            _ if is_response => Opening::Never,
            _ if receivers.is_none() => Opening::Always,
            CREATE_SESSION_REQUEST => Opening::IfUnknown,
            _ => Opening::Never,
        },
        event,
        status: cause.map(u32::from),
        verdict: strings.intern(&cause.map(names::cause).unwrap_or_default()),
        closes: message.kind == DELETE_SESSION_RESPONSE
            || (message.kind == CREATE_SESSION_RESPONSE && event == Event::Refused),
        caller: strings.intern(&subscriber.map(digits).unwrap_or_default()),
        ..Exchange::default()
    };
    let label = match message.piggybacked() {
        Some(second) => format!("{} + {}", names::label(message.kind), names::label(second.kind)),
        None => names::label(message.kind),
    };
    Summary {
        label: strings.intern(&label),
        tone,
        role: if is_response { Role::Response } else { Role::Request },
        transaction: fingerprint(transaction) as u32,
        across_hops: fingerprint((transaction, is_response)) as u32,
        keep_alive: is_echo,
        detail: Detail::Exchange(exchange),
    }
}

/// Where the sender wants the control messages of this session.
fn senders_end(message: &Message<'_>) -> Option<TunnelEnd> {
    // A PGW names itself in the second F-TEID, which an SGW only passes on.
    let of_pgw = || message.get(F_TEID, 1).filter(|_| message.kind == CREATE_SESSION_RESPONSE);
    TunnelEnd::parse(message.get(F_TEID, 0).or_else(of_pgw)?).filter(|end| end.teid != 0)
}
