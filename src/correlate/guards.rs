//! Tells values and records that belong to one call from those that several calls share.

use petgraph::unionfind::UnionFind;

use super::matches::{CROWD, Matches};
use super::refusal::Reason;
use super::terms::ending;
use super::timing::{GRACE, Outline};
use super::{Correlator, Pick, Rule};
use crate::base::HashSet;
use crate::protocol::Kind;
use crate::record::{Link, RecordId};

/// Drops the matches that would chain a crowd together, or that rest on a value which some node never changes.
pub fn refuse_welds(correlator: &Correlator, rule: &Rule, matches: &mut Matches) {
    let can_weld = rule.pick == Pick::All && !rule.attach;
    if matches.pairs.is_empty() || !(can_weld || rule.unique) {
        return;
    }
    let mut chains = UnionFind::<u32>::new(correlator.outlines.len());
    let mut is_matched = vec![false; correlator.outlines.len()];
    for [left, right] in &matches.pairs {
        chains.union(left.index() as u32, right.index() as u32);
        (is_matched[left.index()], is_matched[right.index()]) = (true, true);
    }
    let labelled = chains.into_labeling().into_iter().enumerate().filter(|(at, _)| is_matched[*at]);
    let mut members: Vec<_> = labelled.map(|(at, chain)| (chain, RecordId::at(at))).collect();
    members.sort();
    let mut records = Vec::new();
    for chain in members.chunk_by(|a, b| a.0 == b.0) {
        records.clear();
        records.extend(chain.iter().map(|member| member.1));
        let reason = match records.len() > CROWD {
            true => Reason::Crowd,
            false if rule.unique && opens_several_calls(correlator, &records) => Reason::Stuck,
            false => continue,
        };
        records.iter().for_each(|record| is_matched[record.index()] = false);
        matches.refused.push((reason, records.clone()));
    }
    matches.pairs.retain(|[left, _]| is_matched[left.index()]);
}

/// A call enters the capture once, or once more behind each border controller. `records` are in time order.
fn opens_several_calls(correlator: &Correlator, records: &[RecordId]) -> bool {
    const DIGITS: usize = 4;
    let (model, outline) = (correlator.model(), |id: RecordId| &correlator.outlines[id.index()]);
    let caller = |id: RecordId| ending(model.text(model.record(id).course.caller), DIGITS);
    let mut origins = smallvec::SmallVec::<[RecordId; 4]>::new();
    for (at, &id) in records.iter().enumerate().filter(|(_, id)| outline(**id).kind != Kind::Other) {
        let (own, earlier) = (outline(id), records[..at].iter().map(|&id| outline(id)));
        let mut running = earlier.clone().filter(|other| other.until + GRACE >= own.start).peekable();
        if earlier.clone().any(|other| other.leg == own.leg) {
            continue;
        } else if running.peek().is_none() && !origins.is_empty() {
            return true;
        } else if running.any(|other| other.to == own.from && other.protocol == own.protocol) {
            continue;
        }
        let is_other_call = |&origin: &RecordId| {
            let answers = model.record(origin).course.answered.zip(model.record(id).course.answered);
            let (first, is_other_caller) = (outline(origin), || caller(origin) != caller(id));
            match first.from == own.from {
                true => answers.is_some() || is_other_caller(),
                false => {
                    answers.is_some_and(|(a, b)| (a - b).abs() > GRACE) || (first.to == own.to && is_other_caller())
                }
            }
        };
        if origins.iter().any(is_other_call) {
            return true;
        }
        origins.push(id);
    }
    origins.len() > 2 && origins.iter().map(|&id| caller(id)).collect::<HashSet<_>>().len() > 2
}

/// The records that are no call, and that `links` tie to calls which follow one another. A registration always counts.
pub fn long_lived(outlines: &[Outline], links: &[Link]) -> HashSet<RecordId> {
    let mut served: Vec<_> =
        links.iter().filter_map(|link| call_and_other(outlines, link)).map(|[call, other]| (other, call)).collect();
    served.sort_unstable();
    let outlives = |calls: &&[(RecordId, RecordId)]| {
        let mut until = outlines[calls[0].1.index()].until;
        let has_pause = calls.iter().map(|(_, call)| &outlines[call.index()]).any(|call| {
            let is_after = call.start > until;
            until = until.max(call.until);
            is_after
        });
        has_pause || outlines[calls[0].0.index()].kind == Kind::Registration
    };
    served.chunk_by(|a, b| a.0 == b.0).filter(outlives).map(|calls| calls[0].0).collect()
}

/// If just one of the link's records is a call: that one, and the other.
pub fn call_and_other(outlines: &[Outline], link: &Link) -> Option<[RecordId; 2]> {
    match [link.left, link.right].map(|record| outlines[record.index()].kind == Kind::Call) {
        [true, false] => Some([link.left, link.right]),
        [false, true] => Some([link.right, link.left]),
        _ => None,
    }
}
