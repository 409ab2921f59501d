//! What the index keeps of a message, and how it threads into a record.

use super::syntax::{Component, ComponentKind, DESTINATION_ID, Message, ORIGINATING_ID, Stage};
use super::{Application, CAP, MAP, cap, map, schema};
use crate::base::fingerprint;
use crate::base::strings::Interner;
use crate::packet::Context;
use crate::protocol::{Claim, Detail, Event, Exchange, Opening, Role, Sending, Summary, Token, TokenUse, Tone};
use crate::protocol::{ber, isup, q850};

pub fn summarise(
    application: &Application,
    message: &Message<'_>,
    claim: Claim,
    context: &Context,
    strings: &mut Interner,
) -> Summary {
    let (stage, parties) = (message.stage, context.parties());
    let (is_cap, is_map) = (application.name == CAP.name, application.name == MAP.name);
    let [own, peers] = [ORIGINATING_ID, DESTINATION_ID].map(|tag| message.element.child(tag).map(|id| id.content));
    let [calling_title, called_title] = context.routing.map_or([0; 2], |routing| routing.titles);
    // An id belongs to the node that chose it. Its global title still names it when the answer takes another way.
    let by_title = peers.map(|id| (called_title, id)).or(own.map(|id| (calling_title, id)));
    // A trace that was rebuilt without addresses may not even show the direction, which leaves the id alone.
    let is_blank = context.routing.is_some_and(|routing| routing.src == routing.dst);
    let by_title = by_title.filter(|&(title, _)| title != 0 || is_blank);
    let tokens = [
        peers.and_then(|id| Token::of((parties.dst.address, id))),
        own.and_then(|id| Token::of((parties.src.address, id))),
        by_title.and_then(Token::of),
    ];
    let mut exchange = Exchange {
        tokens,
        uses: [TokenUse::WhileOpen; 3],
        key: strings.intern(&ber::hex(own.or(peers).unwrap_or_default())),
        opening: if matches!(stage, Stage::Begin | Stage::Unidirectional) { Opening::Always } else { Opening::Never },
        closes: matches!(stage, Stage::End | Stage::Abort | Stage::Unidirectional),
        sending: Sending::Once { sequence: context.sequence() },
        claim,
        ..Exchange::default()
    };
    let mut tone = Tone::Plain;
    match (stage, refusal(application, message)) {
        (Stage::Begin, _) => {}
        (_, Some((status, verdict, its_tone))) => {
            (exchange.event, exchange.status, exchange.verdict) = (Event::Refused, status, strings.intern(verdict));
            tone = its_tone;
        }
        (Stage::Abort, None) => (exchange.event, tone) = (Event::Refused, Tone::Error),
        (Stage::End | Stage::Unidirectional, None) => (exchange.event, tone) = (Event::Accepted, Tone::Success),
        // A service's first instruction is its answer, while in MAP an error can still follow.
        (Stage::Continue, None) if is_cap => exchange.event = Event::Accepted,
        (Stage::Continue, None) => {}
    }
    let invokes = || message.components().filter(|component| component.kind == ComponentKind::Invoke);
    let mut number = |component: Option<Component<'_>>, field| {
        let read = |one: Component<'_>| schema::find(application.operation(&one)?.members(&one), one.parameter?, field);
        strings.intern(&component.and_then(read).unwrap_or_default())
    };
    if is_cap {
        exchange.caller = number(invokes().next(), "calling_number");
        exchange.called = number(invokes().next(), "called_number");
    } else if is_map {
        let routes_a_call = |one: &Component<'_>| one.code().is_some_and(|code| map::ROUTING_A_CALL.contains(&code));
        exchange.called = number(invokes().find(routes_a_call), "msisdn");
    }
    let answers_begin = exchange.closes || message.dialogue().is_some();
    let is_request = exchange.opening == Opening::Always || (!answers_begin && invokes().next().is_some());
    let (role, asker) = if is_request { (Role::Request, parties.src) } else { (Role::Response, parties.dst) };
    let invoke_id = message.components().next().and_then(|component| component.invoke_id).map(|id| id.content);
    let label = label(application, message);
    Summary {
        label: strings.intern(&label),
        tone,
        role,
        transaction: fingerprint((asker.address, invoke_id.filter(|_| stage == Stage::Continue && !answers_begin)))
            as u32,
        across_hops: fingerprint(message.element.whole) as u32,
        keep_alive: is_cap && stage == Stage::Continue && is_activity_test(message),
        detail: Detail::Exchange(exchange),
    }
}

/// The status, the reason and the tone of the first component that refuses something.
fn refusal(application: &Application, message: &Message<'_>) -> Option<(Option<u32>, &'static str, Tone)> {
    message.components().find_map(|component| match (component.kind, component.code()) {
        (ComponentKind::Error, code) => Some((code, code.and_then(application.error_name).unwrap_or(""), Tone::Error)),
        (ComponentKind::Reject, _) => Some((None, "", Tone::Error)),
        (ComponentKind::Invoke, Some(cap::RELEASE_CALL)) if application.name == CAP.name => {
            let cause = component.parameter.and_then(|cause| isup::cause_of(cause.content));
            let name = cause.and_then(|cause| q850::cause_name(cause.into()));
            Some((cause.map(u32::from), name.unwrap_or(""), Tone::Detour))
        }
        _ => None,
    })
}

/// The test, or a result with no content, which in the first phases of CAP only the test has.
fn is_activity_test(message: &Message<'_>) -> bool {
    let mut components = message.components().map(|component| (component.kind, component.code()));
    let first = components.next();
    matches!(first, Some((ComponentKind::Invoke, Some(cap::ACTIVITY_TEST)) | (ComponentKind::Result, None)))
        && components.next().is_none()
}

/// `RRB + ACH + CUE`, `SRI result`, `Error absentSubscriber`
pub fn label(application: &Application, message: &Message<'_>) -> String {
    const SHOWN: usize = 4;
    let name = |component: Component<'_>| {
        let known = application.operation(&component).map(|operation| operation.label);
        let number = component.code().map(|code| format!(" {code}")).unwrap_or_default();
        match (component.kind, known, component.code().and_then(application.error_name)) {
            (ComponentKind::Invoke, Some(label), _) => label.to_owned(),
            (ComponentKind::Result, Some(label), _) => format!("{label} result"),
            (ComponentKind::Error, _, Some(error)) => format!("Error {error}"),
            (kind, ..) => format!("{kind:?}{number}"),
        }
    };
    let mut names: Vec<String> = message.components().take(SHOWN + 1).map(name).collect();
    if let Some(surplus) = names.get_mut(SHOWN) {
        *surplus = "…".to_owned();
    }
    names.dedup();
    if names.is_empty() { message.stage.name().to_owned() } else { names.join(" + ") }
}
