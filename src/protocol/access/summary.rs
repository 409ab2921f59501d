//! Which record a message belongs to, and what it means there. A record is the signalling connection of one UE.

use super::nas::Nas;
use super::pdu::{Cause, Outcome, Pdu};
use super::{Content, Effect, Opener};
use crate::base::endpoint::Flow;
use crate::base::fingerprint;
use crate::base::strings::Interner;
use crate::packet::Context;
use crate::protocol::mobile::either_way;
use crate::protocol::{Detail, Event, Exchange, Opening, Role, Sending, Summary, Token, Tone};

#[derive(Default)]
struct Found {
    station_id: Option<u64>,
    core_id: Option<u64>,
    cause: Option<Cause>,
    nas: Option<Nas>,
    has_failed_bearers: bool,
}

pub fn summarise(pdu: &Pdu<'_>, context: &Context, strings: &mut Interner) -> Summary {
    let found = Found::in_pdu(pdu);
    let (association, is_initiating) = (either_way(context.flow), pdu.outcome == Outcome::Initiating);
    let effect = pdu.procedure.map_or(Effect::None, |procedure| procedure.effect);
    let refusal = found.nas.as_ref().filter(|nas| nas.turns_the_ue_away());
    let mut exchange = match (found.station_id, found.core_id) {
        (None, None) => between_nodes(pdu, association, strings),
        _ => of_ue(pdu, &found, association, strings),
    };
    exchange.sending = Sending::Once { sequence: context.chunk.map(|chunk| chunk.tsn) };
    if let Some(nas) = refusal {
        (exchange.event, exchange.verdict) = (Event::Refused, strings.intern(nas.name));
    } else if let Some(cause) = found.cause.as_ref().filter(|_| exchange.event != Event::None) {
        // Each group numbers its causes by itself, so a number alone would be no status.
        exchange.verdict = strings.intern(&cause.name);
    }
    // A path switch learns the core's id only from its answer.
    let is_path_switch =
        effect == Effect::HandsIn && pdu.procedure.is_some_and(|known| known.opener == Opener::Station);
    let ue = if is_path_switch { found.station_id } else { found.core_id };
    Summary {
        label: strings.intern(&pdu.label()),
        tone: match pdu.outcome {
            _ if refusal.is_some() || found.has_failed_bearers || effect == Effect::ReportsError => Tone::Error,
            Outcome::Initiating => Tone::Plain,
            Outcome::Successful => Tone::Success,
            Outcome::Unsuccessful => Tone::Error,
        },
        role: if is_initiating { Role::Request } else { Role::Response },
        transaction: fingerprint((pdu.code, ue)) as u32,
        across_hops: fingerprint((association, pdu.bytes)) as u32,
        keep_alive: false,
        detail: Detail::Exchange(exchange),
    }
}

fn of_ue(pdu: &Pdu<'_>, found: &Found, association: Flow, strings: &mut Interner) -> Exchange {
    let effect = pdu.procedure.map_or(Effect::None, |procedure| procedure.effect);
    let ids = [found.station_id, found.core_id];
    let [station, core] = [0, 1].map(|side| Token::of((association, side, ids[side]?)));
    let named = pdu.dialect.sides.iter().zip(ids).filter_map(|(side, id)| Some(format!("{side} {}", id?)));
    // In a handover that the core opens, the base station's id is new, and may have been another UE's before.
    let core_first = effect == Effect::HandsIn && pdu.sender() == Some(pdu.dialect.sides[0]);
    let is_ordinary = |cause: &Cause| pdu.dialect.ordinary_causes.contains(&&*cause.name);
    Exchange {
        tokens: if core_first { [core, station, None] } else { [station, core, None] },
        key: strings.intern(&named.collect::<Vec<_>>().join(" / ")),
        key_is_provisional: ids.contains(&None),
        opening: match (effect, pdu.outcome) {
            (Effect::Connects | Effect::HandsIn, Outcome::Initiating) => Opening::Always,
            _ => Opening::Never,
        },
        event: match (effect, pdu.outcome) {
            (Effect::SetsUp | Effect::HandsIn, Outcome::Successful) => Event::Accepted,
            (Effect::SetsUp | Effect::HandsIn, Outcome::Unsuccessful) => Event::Refused,
            // An area update or a detach needs no context, and ends in an ordinary release.
            (Effect::Releases, Outcome::Initiating) if found.cause.as_ref().is_some_and(is_ordinary) => Event::Accepted,
            (Effect::Releases, Outcome::Initiating) => Event::Refused,
            (Effect::Releases, _) => Event::Released,
            _ => Event::None,
        },
        closes: matches!(
            (effect, pdu.outcome),
            (Effect::Releases, Outcome::Successful) | (Effect::HandsIn, Outcome::Unsuccessful)
        ),
        caller: strings.intern(found.nas.as_ref().and_then(|nas| nas.imsi.as_deref()).unwrap_or_default()),
        ..Exchange::default()
    }
}

/// Messages that get no answer, such as paging, make one record for each procedure and pair of nodes.
fn between_nodes(pdu: &Pdu<'_>, association: Flow, strings: &mut Interner) -> Exchange {
    let is_initiating = pdu.outcome == Outcome::Initiating;
    let key = pdu.procedure.map_or_else(|| format!("Procedure {}", pdu.code), |known| known.labels[0].to_owned());
    Exchange {
        tokens: [Token::of((association, pdu.code)), None, None],
        key: strings.intern(&key),
        opening: if is_initiating { Opening::IfUnknown } else { Opening::Never },
        event: match (pdu.outcome, pdu.procedure) {
            (Outcome::Successful, _) => Event::Accepted,
            (Outcome::Unsuccessful, _) => Event::Refused,
            (_, Some(known)) if known.effect == Effect::ReportsError => Event::Refused,
            (_, Some(known)) if known.labels.len() == 1 => Event::Accepted,
            _ => Event::None,
        },
        closes: !is_initiating,
        ..Exchange::default()
    }
}

impl Found {
    fn in_pdu(pdu: &Pdu<'_>) -> Found {
        let mut found = Found::default();
        for mut element in pdu.elements().into_iter().flatten() {
            let reader = &mut element.contents;
            match element.known.map(|known| known.1) {
                Some(Content::Cause) => found.cause = pdu.dialect.cause(reader),
                Some(Content::Nas) => found.nas = reader.open().and_then(|nas| Nas::parse(nas.rest())),
                Some(Content::Failures(_)) => found.has_failed_bearers = true,
                Some(content) => {
                    let [station, core] = pdu.dialect.ue_ids(content, reader).unwrap_or_default();
                    // A second id of a kind is the one that will replace the first.
                    (found.station_id, found.core_id) = (found.station_id.or(station), found.core_id.or(core));
                }
                None => {}
            }
        }
        found
    }
}
