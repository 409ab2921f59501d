use super::*;
use crate::scenario::{Scenario, built_in};

fn of(scenario: &Scenario) -> Vec<Finding> {
    examine(model_of(scenario.capture().unwrap().0), Thresholds::default())
}

#[test]
fn no_healthy_scenario_has_an_error_or_a_warning() {
    let healthy: Vec<_> = built_in().iter().filter(|scenario| scenario.claims.is_healthy == Some(true)).collect();
    assert!(healthy.len() > 20);
    for scenario in healthy {
        let faults: Vec<_> = of(scenario).into_iter().filter(|it| it.severity != Severity::Note).collect();
        assert!(faults.is_empty(), "{}: {faults:#?}", scenario.name);
    }
}

#[test]
fn a_failure_that_is_handed_on_is_one_story() {
    let found = built_in().iter().find(|scenario| scenario.name == "no-resources").map(of).unwrap();
    assert!(found.len() > 1 && found[1..].iter().all(|finding| finding.is_consequence), "{found:#?}");
}

#[test]
fn every_other_scenario_has_its_cause_first() {
    let causes = [
        ("one-way-audio", "nat-sdp"),
        ("lost-ack", "no-ack"),
        ("unknown-user", "core-error"),
        ("late-packets", "poor-audio"),
        ("roaming-barred", "core-error"),
        ("release-by-pcscf", "bearer-lost"),
        ("reinvite-failed", "codec-mismatch"),
        ("callee-rejects", "rejected"),
    ];
    for scenario in built_in().iter().filter(|scenario| scenario.claims.is_healthy == Some(false)) {
        let first = of(scenario).first().map(|finding| finding.fault.id());
        let expected = causes.iter().find(|(name, _)| *name == scenario.name).map(|(_, cause)| *cause);
        assert!(first.is_some() && (expected.is_none() || first == expected), "{}: {first:?}", scenario.name);
    }
}
