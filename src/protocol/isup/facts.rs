//! What the index keeps of a message, and how it threads into a record.

use super::messages::{MessageType, Part};
use super::parameters::{CALLED, CALLING, SUBSEQUENT};
use super::{Message, digits_of, number};
use crate::base::fingerprint;
use crate::base::strings::Interner;
use crate::packet::Context;
use crate::protocol::{Detail, Event, Exchange, Kind, Opening, Role, Sending, Summary, Token, TokenUse, Tone, q850};

pub fn summarise(message: &Message<'_>, context: &Context, strings: &mut Interner) -> Option<Summary> {
    let (circuit, code, routing) = (message.circuit?, *message.bytes.first()?, context.routing?);
    let part = message.kind().map_or(Part::Within, |kind| kind.part);
    // Maintenance has records of its own, so that blocking a busy circuit does not disturb its call.
    let procedure = match part {
        Part::Maintenance | Part::Audit => Some(code),
        Part::Acknowledges(request) => Some(request),
        _ => None,
    };
    let token = Token::of((routing.src.min(routing.dst), routing.src.max(routing.dst), circuit, procedure));
    let mut exchange = Exchange {
        tokens: [token, None, None],
        uses: [TokenUse::WhileOpen; 3],
        key: strings.intern(&circuit.to_string()),
        sending: Sending::Once { sequence: context.sequence() },
        ..Exchange::default()
    };
    if matches!(part, Part::Setup | Part::Progress | Part::Answer | Part::Release) {
        exchange.kind = Kind::Call;
    }
    let (role, tone) = play(part, message, &mut exchange, strings);
    if let Some(calling) = message.value(CALLING) {
        exchange.caller = strings.intern(&digits_of(calling));
    }
    if let Some(more) = message.value(SUBSEQUENT).filter(|_| code == 0x02) {
        (exchange.called, exchange.called_continues) = (strings.intern(&number::subsequent_digits(more)), true);
    }
    let transaction = match part {
        Part::Setup | Part::Progress | Part::Answer | Part::Rejection => 0x01,
        Part::Release | Part::Reset | Part::Released => 0x0c,
        _ => procedure.unwrap_or(code),
    };
    Some(Summary {
        label: strings.intern(&message.label()),
        tone,
        role,
        transaction: fingerprint((token, transaction)) as u32,
        across_hops: fingerprint(("isup", code)) as u32,
        keep_alive: procedure.and_then(MessageType::of).is_some_and(|request| request.part == Part::Audit),
        detail: Detail::Exchange(exchange),
    })
}

fn play(part: Part, message: &Message<'_>, exchange: &mut Exchange, strings: &mut Interner) -> (Role, Tone) {
    match part {
        Part::Setup => {
            exchange.opening = Opening::Always;
            exchange.called = strings.intern(&message.value(CALLED).map(digits_of).unwrap_or_default());
            (Role::Request, Tone::Plain)
        }
        Part::Progress => (Role::Response, Tone::Progress),
        Part::Answer => {
            exchange.event = Event::Accepted;
            (Role::Response, Tone::Success)
        }
        Part::Release => {
            let cause = message.cause();
            (exchange.event, exchange.status) = (Event::Released, cause.map(u32::from));
            exchange.verdict = strings.intern(cause.and_then(|cause| q850::cause_name(cause.into())).unwrap_or(""));
            (Role::Request, if matches!(cause, None | Some(16 | 31)) { Tone::Plain } else { Tone::Error })
        }
        Part::Reset => {
            (exchange.opening, exchange.can_stand_alone, exchange.event) = (Opening::IfUnknown, true, Event::Refused);
            (Role::Request, Tone::Detour)
        }
        Part::Released => {
            // When both ends release at once, a second RLC follows the one that closed the record.
            (exchange.uses, exchange.closes) = (Default::default(), true);
            (Role::Response, Tone::Plain)
        }
        Part::Rejection => {
            (exchange.event, exchange.closes) = (Event::Refused, true);
            (Role::Response, Tone::Error)
        }
        Part::Within => (Role::Request, Tone::Plain),
        Part::Maintenance | Part::Audit => {
            exchange.opening = Opening::Always;
            (Role::Request, Tone::Plain)
        }
        Part::Acknowledges(_) => {
            (exchange.event, exchange.closes) = (Event::Accepted, true);
            (Role::Response, Tone::Success)
        }
    }
}
