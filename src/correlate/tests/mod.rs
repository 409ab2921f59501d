mod at_scale;
mod files;
mod guards;
mod network;
mod protocols;
mod rules;
mod tuning;

use std::path::Path;

use super::refusal::Reason;
use super::*;
use crate::record::RecordId;
use crate::testing::{Capture, script};
use network::{Leg, Network};

const ALICE: &str = "+12025550101";
const BOB: &str = "+12025550142";
const CAROL: &str = "+12025550177";

fn correlator(capture: &Capture) -> Correlator {
    Correlator::new(capture.model().with_joins(Arc::default()))
}

/// The text of a rules file, with no built-in rule.
#[track_caller]
fn only(text: &str) -> Setup {
    let mut setup = Setup::default();
    setup.add_text(text, Path::new("")).unwrap();
    setup
}

/// One rule between SIP records, from its settings.
#[track_caller]
fn sip_rule(settings: &str) -> Setup {
    only(&format!("[[rule]]\nname = 'test'\nleft = 'sip'\nright = 'sip'\n{settings}"))
}

/// The numbers of each call's records, as `1+2 3`.
fn calls(model: &Model) -> String {
    let numbers =
        |call: &crate::record::Call| call.records.iter().map(RecordId::to_string).collect::<Vec<_>>().join("+");
    model.calls.iter().map(numbers).collect::<Vec<_>>().join(" ")
}

fn joined(capture: &Capture, setup: &Setup) -> String {
    calls(&correlator(capture).correlate(setup).unwrap().model)
}

/// The calls under the built-in rules, and each link as its rule, with a question mark if it is only likely.
fn built_in(capture: &Capture) -> (String, Vec<String>) {
    let model = capture.model();
    let name = |link: &crate::record::Link| {
        format!("{}{}", model.joins.rule_name(link.rule), if link.is_certain { "" } else { "?" })
    };
    (calls(&model), model.joins.links().map(name).collect())
}

#[track_caller]
fn assert_joins(capture: &Capture, calls: &str, links: &[&str]) {
    let (found_calls, found_links) = built_in(capture);
    assert_eq!((&*found_calls, found_links.iter().map(String::as_str).collect::<Vec<_>>()), (calls, links.to_vec()));
}

fn reasons(capture: &Capture, setup: &Setup) -> Vec<Reason> {
    let mut reasons: Vec<_> =
        correlator(capture).correlate(setup).unwrap().refusals.iter().map(|it| it.reason).collect();
    reasons.sort();
    reasons.dedup();
    reasons
}
