//! Cuts a call into its set-up, its re-INVITEs and its release.

use super::setup::{Part, Setup};
use super::{Procedure, Reader, Step, is_challenge};
use crate::analysis::Cast;
use crate::base::HashSet;
use crate::base::time::Timestamp;
use crate::protocol::sip::Method;
use crate::record::{CallId, Outcome};

/// What an offer names besides its codecs.
const NO_CODECS: [&str; 2] = ["telephone-event", "cn"];

pub(super) fn recognise(
    cast: &Cast,
    call: CallId,
    steps: &[Step<'_>],
    reader: &mut Reader<'_>,
) -> Vec<(Timestamp, Procedure)> {
    let outcome = cast.model().call(call).course.outcome;
    let is_established = matches!(outcome, Outcome::Answered | Outcome::Partial);
    let cuts = if is_established { cuts(steps, outcome == Outcome::Partial) } else { Vec::new() };
    let setup = Setup::of(cast, call, &steps[..cuts.first().copied().unwrap_or(steps.len())]);
    let mut found: Vec<_> = setup.recognise(reader).into_iter().collect();
    for (place, &start) in cuts.iter().enumerate() {
        let (first, end) = (&steps[start], cuts.get(place + 1).copied().unwrap_or(steps.len()));
        let before = place.checked_sub(1).map_or(0, |earlier| cuts[earlier]);
        let procedure = match first.facts.method {
            Method::Bye if is_of_network(first, &setup, reader) => Procedure::ReleaseByPcscf,
            Method::Bye => Procedure::ReleaseByUser,
            _ => change(&steps[before..start], &steps[start..end], reader),
        };
        found.push((first.time, procedure));
    }
    found
}

/// A P-CSCF may hide the Vias of a BYE that it only passes on. So either its other side is in the capture and
/// shows no BYE before this one, or it gives a lost bearer as the reason.
fn is_of_network(bye: &Step<'_>, setup: &Setup<'_>, reader: &mut Reader<'_>) -> bool {
    let mut has_lost_bearer = || reader.values(bye.id, "sip.reason.cause").iter().any(|cause| cause == "503");
    bye.facts.via_count == 1
        && (setup.is_in_between(bye.src) || (setup.role(bye.src) == Some(Part::Edge) && has_lost_bearer()))
}

/// Where each re-INVITE begins, counted once over all its hops, and the first BYE.
fn cuts(steps: &[Step<'_>], mut is_confirmed: bool) -> Vec<usize> {
    let (mut cuts, mut waiting, mut was_challenged) = (Vec::new(), HashSet::default(), false);
    for (at, step) in steps.iter().enumerate() {
        let facts = step.facts;
        if step.asks(Method::Bye) && is_confirmed {
            cuts.push(at);
            break;
        } else if step.asks(Method::Invite) && facts.to_tag.is_some() && is_confirmed {
            cuts.extend((waiting.is_empty() && !was_challenged).then_some(at));
            waiting.insert((facts.call_id, facts.branch, facts.cseq));
        } else if let Some(status @ 200..) = step.answers(Method::Invite) {
            is_confirmed |= status < 300;
            if waiting.remove(&(facts.call_id, facts.branch, facts.cseq)) {
                was_challenged = is_challenge(status);
            }
        }
    }
    cuts
}

fn change(before: &[Step<'_>], steps: &[Step<'_>], reader: &mut Reader<'_>) -> Procedure {
    if steps.iter().rev().find_map(|step| step.answers(Method::Invite)) >= Some(300) {
        return Procedure::ReinviteFailed;
    }
    let reserves_anew = steps.iter().any(|step| step.answers(Method::Invite) == Some(183));
    let (old, new) = (agreed_codecs(before, reader), agreed_codecs(steps, reader));
    match reserves_anew || (!old.is_empty() && new.iter().any(|codec| !old.contains(codec))) {
        true => Procedure::ReinviteNewCodec,
        false => Procedure::ReinviteWithinResources,
    }
}

/// Those of the last session description, which is an answer if the exchange was completed.
fn agreed_codecs(steps: &[Step<'_>], reader: &mut Reader<'_>) -> Vec<String> {
    let described = steps.iter().rev().map(|step| reader.values(step.id, "sdp.codec")).find(|all| !all.is_empty());
    described.into_iter().flatten().filter(|codec| !NO_CODECS.contains(&codec.as_str())).collect()
}
