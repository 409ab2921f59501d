//! Decides which matches become links. Nothing here depends on the order of the rules.
//!
//! Links by hand come first, then certain ones, then likely ones with the closest first, and last the records
//! that only serve a call.

use super::groups::Groups;
use super::matches::Matches;
use super::refusal::{Reason, Refusal};
use super::timing::Outline;
use super::{Correlator, Meet, Pick, Rule, Setup, attach, guards, nearest};
use crate::record::{Joins, Link, RecordId, RuleId};

pub type Found<'a> = (RuleId, &'a Rule, &'a Matches);

struct Assembly<'a> {
    outlines: &'a [Outline],
    rules: &'a [Rule],
    /// The place of each rule by its name, which settles what would otherwise be a draw.
    ranks: Vec<usize>,
    groups: Groups<'a>,
    links: Vec<Link>,
    /// From a record of a call to one that serves it.
    serving: Vec<Link>,
    refusals: Vec<Refusal>,
}

pub fn assemble(correlator: &Correlator, setup: &Setup, found: &[Found<'_>]) -> (Joins, Vec<Refusal>) {
    let (model, outlines, rules) = (correlator.model(), &correlator.outlines[..], &setup.rules[..]);
    let ranks = rules.iter().map(|rule| rules.iter().filter(|other| other.name < rule.name).count()).collect();
    let groups = Groups::new(outlines, setup.by_hand.parted_records(model));
    let (links, serving, refusals) = Default::default();
    let mut assembly = Assembly { outlines, rules, ranks, groups, links, serving, refusals };
    for [left, right] in setup.by_hand.joined_records(model) {
        assembly.add(Link { left, right, rule: None, is_certain: true });
    }
    let of_tier = |is_certain: bool| -> Vec<Found<'_>> {
        found.iter().copied().filter(|(_, rule, _)| !rule.attach && rule.is_certain == is_certain).collect()
    };
    assembly.join_by(&of_tier(true));
    assembly.join_by(&of_tier(false));
    for attaching in found.iter().filter(|(_, rule, _)| rule.attach) {
        let links = assembly.picked(attaching);
        assembly.serving.extend(links);
    }
    let mut serving = std::mem::take(&mut assembly.serving);
    serving.sort_by_key(|link| (link.left, assembly.preference(link)));
    let (attached, context) = attach::resolve(correlator, &serving, &mut assembly.groups);
    assembly.links.extend(attached);
    for &(rule, _, matches) in found {
        let refused = matches.refused.iter().cloned();
        assembly.refusals.extend(refused.map(|(reason, records)| Refusal { rule, reason, records }));
    }
    assembly.finish(context)
}

impl Assembly<'_> {
    fn join_by(&mut self, rules: &[Found<'_>]) {
        let before = self.refusals.len();
        let proposed = rules.iter().flat_map(|found| self.picked(found)).collect();
        self.add_all(proposed);
        // Two equally good candidates are one if they have just been joined to each other.
        let has_tie = |id: RuleId| self.refusals[before..].iter().any(|it| it.rule == id && it.reason == Reason::Tie);
        let again: Vec<_> = rules.iter().filter(|found| has_tie(found.0)).collect();
        self.refusals.retain(|refusal| !again.iter().any(|found| found.0 == refusal.rule));
        let proposed = again.into_iter().flat_map(|found| self.picked(found)).collect();
        self.add_all(proposed);
    }

    fn picked(&mut self, &(id, rule, matches): &Found<'_>) -> Vec<Link> {
        let link = |[left, right]: [RecordId; 2]| Link { left, right, rule: Some(id), is_certain: rule.is_certain };
        // A guess adds nothing to what is known for certain.
        let is_news = |&[left, right]: &[RecordId; 2]| match rule.is_certain {
            true => self.outlines[left.index()].leg != self.outlines[right.index()].leg,
            false => !self.groups.are_one(left, right),
        };
        if rule.pick == Pick::All || !matches.pairs.iter().any(is_news) {
            return matches.pairs.iter().copied().filter(is_news).map(link).collect();
        }
        let is_guess_onward = !rule.is_certain && !rule.attach && rule.meet == Some(Meet::Onward);
        let mut links = Vec::new();
        for nearest::Picked { pair, rival } in nearest::pick(self.outlines, rule, &matches.pairs, &self.groups) {
            match rival {
                _ if !is_news(&pair) || (is_guess_onward && self.groups.has_arrival(pair[1])) => {}
                Some(rival) => self.refusals.push(Refusal {
                    rule: id,
                    reason: Reason::Tie,
                    records: vec![pair[0], pair[1], rival],
                }),
                None => links.push(link(pair)),
            }
        }
        links
    }

    fn add_all(&mut self, mut links: Vec<Link>) {
        let long_lived = guards::long_lived(self.outlines, &links);
        links.sort_by_cached_key(|link| self.preference(link));
        for link in links {
            let rule = link.rule.map(|id| (id, &self.rules[id.index()]));
            let served = guards::call_and_other(self.outlines, &link).filter(|[_, other]| long_lived.contains(other));
            // A call can come to an application server several times, and a leg that goes onward shows that it did.
            // So does a later call from one of its ends: a phone that is transferred calls through its usual proxy.
            let may_repeat =
                |rule: &Rule| rule.meet == Some(Meet::Onward) || (rule.ordered && rule.meet == Some(Meet::Anywhere));
            let must_not_repeat = rule.filter(|(_, rule)| !rule.is_certain && !may_repeat(rule));
            // A leg that is known to come from another at its sender did not come through a border controller.
            let is_guess_across_border = must_not_repeat.is_some_and(|(_, rule)| rule.meet == Some(Meet::Never));
            if let Some([left, right]) = served {
                self.serving.push(Link { left, right, ..link });
            } else if let Some((rule, _)) = must_not_repeat
                && !self.groups.are_one(link.left, link.right)
                && self.groups.repeat_a_hop(link.left, link.right)
            {
                self.refusals.push(Refusal { rule, reason: Reason::SameHop, records: vec![link.left, link.right] });
            } else if !(is_guess_across_border && self.groups.has_arrival(link.in_order().1)) {
                self.add(link);
            }
        }
    }

    fn add(&mut self, link: Link) {
        if self.groups.join(link.left, link.right) {
            self.links.push(link);
        }
    }

    /// The least is the best: a certain link, between records that meet, and close in time.
    fn preference(&self, link: &Link) -> impl Ord + use<> {
        let (earlier, later) = link.in_order();
        let (a, b) = (&self.outlines[earlier.index()], &self.outlines[later.index()]);
        let rank = link.rule.map(|rule| self.ranks[rule.index()] as u32);
        (link.rule.is_some(), !link.is_certain, a.to != b.from, a.gap(b), earlier, later, rank, link.left)
    }

    /// Two legs of several hops each agree many times over. The best link between them stands for all.
    fn finish(mut self, context: Vec<Link>) -> (Joins, Vec<Refusal>) {
        let legs = |link: &Link| {
            let [a, b] = [link.left, link.right].map(|record| self.outlines[record.index()].leg);
            (a.min(b), a.max(b))
        };
        let mut keyed: Vec<_> = self.links.iter().map(|link| (legs(link), *link)).collect();
        keyed.sort_unstable_by_key(|(legs, _)| *legs);
        let between_legs = keyed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike[0].0.0 != alike[0].0.1);
        let best =
            between_legs.filter_map(|alike| alike.iter().map(|it| it.1).min_by_key(|link| self.preference(link)));
        let links = best.collect();
        let groups = &self.groups;
        self.refusals.retain(|refusal| refusal.records.iter().any(|&id| !groups.are_one(id, refusal.records[0])));
        self.refusals.retain(|it| it.reason != Reason::Tie || !groups.are_one(it.records[0], it.records[1]));
        self.refusals.sort_by_key(|refusal| (self.ranks[refusal.rule.index()], refusal.reason, refusal.records[0]));
        let names = self.rules.iter().map(|rule| rule.name.clone()).collect();
        (Joins::new(self.outlines.len(), links, context, names), self.refusals)
    }
}
