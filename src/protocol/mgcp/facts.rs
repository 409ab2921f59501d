//! What the index keeps of a message, and how it threads into a record.

use super::syntax::{Message, StartLine};
use super::words;
use crate::base::fingerprint;
use crate::base::strings::Interner;
use crate::base::text::{decode, shorten};
use crate::packet::Context;
use crate::protocol::{Detail, Event, Exchange, Opening, Role, Summary, Token, TokenUse, Tone, gateway};

pub fn summarise(message: &Message<'_>, context: &Context, strings: &mut Interner) -> Summary {
    let (src, dst) = gateway::ends(context);
    // The code 000 acknowledges a response, and so travels the way that the command did.
    let is_response = message.status().is_some_and(|code| code >= 100);
    let (role, asker, asked) = if is_response { (Role::Response, dst, src) } else { (Role::Request, src, dst) };
    let (label, tone, mut exchange) = match message.start {
        StartLine::Command { verb, endpoint, .. } => {
            let verb = decode(verb).to_uppercase();
            let exchange = command(&verb, endpoint, message, strings);
            (verb, Tone::Plain, exchange)
        }
        StartLine::Response { code, comment } => {
            let (tone, exchange) = response(message, strings);
            (format!("{} {}", decode(code), shorten(&decode(comment), 32)).trim_end().to_owned(), tone, exchange)
        }
    };
    exchange.tokens[0] = Token::of((asker, asked, message.transaction));
    let mark = fingerprint((asker, message.transaction)) as u32;
    // Some gateways show that they are alive by a report of nothing.
    let reports_nothing = label == "NTFY" && message.value("O").is_none();
    Summary {
        label: strings.intern(&label),
        tone,
        role,
        transaction: mark,
        across_hops: mark,
        keep_alive: reports_nothing || matches!(&*label, "AUEP" | "AUCX"),
        detail: Detail::Exchange(exchange),
    }
}

fn command(verb: &str, endpoint: &[u8], message: &Message<'_>, strings: &mut Interner) -> Exchange {
    let event = if verb == "DLCX" { Event::Released } else { Event::None };
    let mut exchange = Exchange { event, closes: verb == "DLCX", ..Exchange::default() };
    if let Some(call) = message.value("C") {
        exchange.tokens = [None, Token::of(call.to_ascii_lowercase()), endpoint_token(endpoint)];
        exchange.uses = [TokenUse::Teach, TokenUse::BetweenNodes, TokenUse::Teach];
        exchange.opening = if verb == "CRCX" { Opening::IfUnknown } else { Opening::Never };
        exchange.key = strings.intern_bytes(call);
    } else {
        // With no call id, a command belongs to the call that its endpoint is in, if there is one.
        exchange.tokens[1] = endpoint_token(endpoint).filter(|_| !matches!(verb, "AUEP" | "RSIP"));
        exchange.uses = [TokenUse::Teach, TokenUse::Find, TokenUse::Find];
        (exchange.opening, exchange.can_stand_alone) = (Opening::IfUnknown, true);
        (exchange.key, exchange.key_is_provisional) = (strings.intern_bytes(endpoint), true);
    }
    exchange
}

fn response(message: &Message<'_>, strings: &mut Interner) -> (Tone, Exchange) {
    let status = message.status();
    let (tone, event) = match status.unwrap_or(0) {
        ..100 => (Tone::Plain, Event::None),
        100..200 => (Tone::Progress, Event::None),
        200..300 => (Tone::Success, Event::Accepted),
        _ => (Tone::Error, Event::Refused),
    };
    // A gateway that was left the choice of endpoint names it with the new connection.
    let chosen = message.value("Z").filter(|_| message.value("I").is_some()).and_then(endpoint_token);
    let exchange = Exchange {
        tokens: [None, chosen, None],
        uses: [TokenUse::FindAndTeach, TokenUse::Teach, TokenUse::Teach],
        event,
        status,
        verdict: strings.intern(status.and_then(words::status).unwrap_or("")),
        closes_if_decisive: event == Event::Refused,
        follows_request: true,
        ..Exchange::default()
    };
    (tone, exchange)
}

fn endpoint_token(endpoint: &[u8]) -> Option<Token> {
    let is_one = !endpoint.iter().any(|byte| matches!(byte, b'$' | b'*'));
    is_one.then(|| Token::of(("endpoint", endpoint.to_ascii_lowercase())))?
}
