use super::Options;
use crate::base::time::Span;
use crate::model::Model;
use crate::testing::{input, load, script};

const ANSWERED: &str = "a>b INVITE 1 | b>a 180 INVITE 1 | b>a 200 INVITE 1 | a>b ACK 1";

/// `kind outcome status closed_by` of each record.
fn described(model: &Model) -> Vec<String> {
    let describe = |record: &super::Record| {
        let status = record.course.status().map_or("-".to_owned(), |status| status.to_string());
        format!(
            "{} {} {status} {}",
            record.course.kind.name(),
            record.course.outcome.name(),
            record.closed_by.map_or("open", |by| by.name())
        )
    };
    model.records.iter().map(describe).collect()
}

#[track_caller]
fn check(lines: &str, expected: &[&str]) -> Model {
    let model = script(lines).model();
    assert_eq!(described(&model), expected, "{lines}");
    model
}

fn outcomes(model: &Model) -> Vec<&str> {
    model.calls.iter().map(|call| call.course.outcome.name()).collect()
}

fn nodes(lines: &str) -> Vec<String> {
    script(lines).model().nodes.all.iter().map(|node| format!("{node} {:?}", node.ports)).collect()
}

#[test]
fn a_bye_from_either_side_closes_once_it_is_answered() {
    let model =
        check(&format!("{ANSWERED} | b>a BYE 7 back wait=5000 | a>b 200 BYE 7 back"), &["call answered 200 bye"]);
    let course = model.calls[0].course;
    assert_eq!((course.setup(), course.talk()), (Some(Span::from_millis(20)), Some(Span::from_millis(5020))));
    check(&format!("{ANSWERED} | a>b BYE 2 | b>a 481 BYE 2"), &["call answered 200 bye"]);
    check(&format!("{ANSWERED} | a>b BYE 2"), &["call answered 200 open"]);
    check(&format!("{ANSWERED} | a>b BYE 2 | b>a 407 BYE 2"), &["call answered 200 open"]);
}

#[test]
fn a_487_closes_after_cancel_whatever_its_to_tag() {
    check(
        "a>b INVITE 1 | a>b CANCEL 1 | b>a 200 CANCEL 1 to=x | b>a 487 INVITE 1 | a>b ACK 1",
        &["call cancelled 487 cancel"],
    );
    check("a>b INVITE 1 | b>a 487 INVITE 1", &["call failed 487 final-response"]);
    check("a>b INVITE 1 | a>b CANCEL 1 | b>a 200 INVITE 1 | b>a 200 CANCEL 1", &["call answered 200 open"]);
}

#[test]
fn another_final_answer_closes_and_a_new_try_is_a_new_record_of_the_call() {
    check("a>b INVITE 1 | b>a 486 INVITE 1 | a>b ACK 1", &["call failed 486 final-response"]);
    let lines = "a>b INVITE 1 | b>a 302 INVITE 1 | a>b INVITE 2 | a>b ACK 1 | b>a 200 INVITE 2";
    let model = check(lines, &["call redirected 302 final-response", "call answered 200 open"]);
    assert_eq!((outcomes(&model), model.records[0].messages.len()), (vec!["answered"], 3));
}

#[test]
fn only_408_and_481_to_a_reinvite_close() {
    for (status, closed_by) in
        [(408, "reinvite-failure"), (481, "reinvite-failure"), (488, "open"), (491, "open"), (500, "open")]
    {
        check(
            &format!("{ANSWERED} | a>b INVITE 2 to=t | b>a {status} INVITE 2"),
            &[&format!("call answered 200 {closed_by}")],
        );
    }
    check(&format!("{ANSWERED} | a>b INFO 2 to=t | b>a 481 INFO 2"), &["call answered 200 open"]);
}

#[test]
fn a_refusal_that_is_tried_again_does_not_close() {
    for status in [401, 403, 407, 422, 423, 488, 491] {
        let refused = format!("a>b INVITE 1 | b>a {status} INVITE 1 | a>b ACK 1");
        check(&format!("{refused} | a>b INVITE 2 | b>a 200 INVITE 2"), &["call answered 200 open"]);
        check(&format!("{refused} | a>b INVITE 2"), &["call unfinished - open"]);
        check(&refused, &[&format!("call failed {status} final-response")]);
    }
}

#[test]
fn a_challenged_registration_is_one_record_and_a_loop_of_challenges_fails() {
    let challenged = "a>b REGISTER 1 | b>a 401 REGISTER 1 | a>b REGISTER 2";
    check(&format!("{challenged} | b>a 200 REGISTER 2"), &["registration succeeded 200 final-response"]);
    let looping = format!("{challenged} | b>a 401 REGISTER 2 | a>b REGISTER 3 | b>a 401 REGISTER 3 | a>b REGISTER 4");
    check(&looping, &["registration failed 401 final-response"]);
    check("a>b REGISTER 1 Expires:0 | b>a 200 REGISTER 1", &["registration succeeded 200 expiry-zero"]);
}

#[test]
fn a_new_tag_after_a_challenge_continues_the_record_and_the_call() {
    let lines = "a>b INVITE 1 | b>a 407 INVITE 1 | a>b INVITE 2 from=g | b>c INVITE 2 from=g via=a2 | c>b 200 INVITE 2 from=g | b>a 200 INVITE 2 from=g";
    assert_eq!(outcomes(&check(lines, &["call answered 200 open"; 2])), ["answered"]);
    let unchallenged = check(
        "a>b OPTIONS 1 | b>a 200 OPTIONS 1 | a>b OPTIONS 2 from=g",
        &["options succeeded 200 final-response", "options unfinished - open"],
    );
    assert_eq!(unchallenged.calls.len(), 2);
}

#[test]
fn a_subscription_closes_on_expiry_zero_on_running_out_and_on_a_fatal_answer() {
    let active = "a>b SUBSCRIBE 1 Expires:60 | b>a 200 SUBSCRIBE 1 Expires:30 | b>a NOTIFY 1 back";
    check(active, &["subscription succeeded 200 open"]);
    check(
        &format!("{active} | a>b SUBSCRIBE 2 to=t Expires:0 | b>a 200 SUBSCRIBE 2"),
        &["subscription succeeded 200 expiry-zero"],
    );
    check(&format!("{active} | a>b 481 NOTIFY 1 back"), &["subscription succeeded 200 fatal-response"]);
    check(&format!("{active} | a>b 500 NOTIFY 1 back"), &["subscription succeeded 200 open"]);
    check(
        &format!("{active} | b>a NOTIFY 2 back Subscription-State:terminated"),
        &["subscription succeeded 200 terminated"],
    );
    check(
        &format!("{active} | c>d MESSAGE 1 id=x wait=31000"),
        &["subscription succeeded 200 ran-out", "message unfinished - open"],
    );
}

#[test]
fn a_transfer_to_the_stn_sr_ends_at_its_200() {
    let options = Options { transfer_numbers: vec!["+1 202 555 0142".to_owned()] };
    assert_eq!(described(&load(&[input(script(ANSWERED).pcap())], &options)), ["call answered 200 srvcc"]);
}

#[test]
fn a_dialog_that_an_i_cscf_leaves_is_one_call_with_a_talk_time() {
    let lines = "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 200 INVITE 1 | b>a 200 INVITE 1 | a>c ACK 1 | c>a BYE 1 back wait=1000 | a>c 200 BYE 1 back";
    let model = check(lines, &["call answered 200 open", "call answered 200 open", "call partial - bye"]);
    assert_eq!((outcomes(&model), model.calls[0].course.talk()), (vec!["answered"], Some(Span::from_millis(1020))));
}

#[test]
fn crossing_a_pair_of_nodes_both_ways_makes_two_records() {
    let lines = "a>b INVITE 1 | b>a INVITE 1 via=a1 | a>b 200 INVITE 1 | b>a 200 INVITE 1 | a>b BYE 1 back | b>a 200 BYE 1 back";
    let model = check(lines, &["call answered 200 open", "call answered 200 bye"]);
    assert_eq!(model.calls.len(), 1);
}

#[test]
fn a_fork_is_one_call_and_its_cancelled_branch_no_failure() {
    let forks = "b>c INVITE 1 via=a1 | b>d INVITE 1 via=a1 branch=x | d>b 200 INVITE 1 branch=x | b>c CANCEL 1 | c>b 487 INVITE 1 to=u";
    assert_eq!(outcomes(&check(forks, &["call cancelled 487 cancel", "call answered 200 open"])), ["answered"]);
    let answered_twice = format!("{ANSWERED} | b>a 200 INVITE 1 to=u | a>b BYE 2 to=u | b>a 200 BYE 2 to=u");
    assert_eq!(check(&answered_twice, &["call answered 200 open"]).calls[0].course.talk(), None);
}

#[test]
fn a_call_takes_its_status_from_the_callers_leg() {
    let model = script("a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 503 INVITE 1 | b>a 500 INVITE 1").model();
    assert_eq!(model.calls[0].course.status(), Some(500));
}

#[test]
fn messages_whose_opening_was_missed_make_a_partial_record() {
    check("a>b INVITE 5 to=t | b>a 200 INVITE 5", &["call partial - open"]);
    check("b>a 486 INVITE 1 | a>b ACK 1", &["call partial - final-response"]);
    let model = check("b>a NOTIFY 9 back | a>b 200 NOTIFY 9 back", &["subscription partial - open"]);
    assert_eq!(model.text(model.calls[0].course.caller), "+12025550101");
}

#[test]
fn a_response_captured_before_its_request_still_counts() {
    check("b>a 200 OPTIONS 1 | a>b OPTIONS 1", &["options succeeded 200 final-response"]);
}

#[test]
fn an_anonymous_caller_is_taken_from_another_leg() {
    let model =
        script("a>b INVITE 1 caller=anonymous | b>c INVITE 1 caller=anonymous via=a1 P-Asserted-Identity:<tel:+1555>")
            .model();
    assert_eq!(model.text(model.calls[0].course.caller), "+1555");
}

#[test]
fn retransmissions_count_and_duplicates_do_not() {
    let model = script("a>b INVITE 1 | a>b INVITE 1 | a>b INVITE 1 wait=500 | a>b INVITE 1").model();
    let repeats: Vec<_> =
        model.order.iter().map(|&id| model.placement(id).repeat.map(|repeat| repeat.name())).collect();
    assert_eq!(repeats, [None, Some("duplicate"), Some("retransmission"), Some("duplicate")]);
    assert_eq!(model.message_count(), 2);
}

#[test]
fn other_ports_of_an_address_make_no_new_node() {
    assert_eq!(
        nodes("a:40001>b INVITE 1 | b:6100>a:5100 BYE 1 back"),
        ["192.0.2.1 [5100, 40001]", "192.0.2.2 [5060, 6100]"]
    );
}

#[test]
fn an_address_that_talks_to_itself_is_split_by_listening_port() {
    let lines = "a>b:6100 INVITE 1 | b:40001>b:6060 INVITE 1 via=a1 via-port=5060 branch=p | b:6060>b:40001 100 INVITE 1 via-port=5060 branch=p \
        | b:40002>b:4060 INVITE 1 via=p via-port=6060 branch=s";
    assert_eq!(
        nodes(lines)[1..],
        ["192.0.2.2:5060 [6100, 40001]", "192.0.2.2:6060 [6060, 40002]", "192.0.2.2:4060 [4060]"]
    );
}

#[test]
fn a_wrong_via_does_not_weld_two_ports_that_talk_to_each_other() {
    assert_eq!(nodes("a:5061>a INVITE 1 via-port=5060").len(), 2);
}
