use super::*;

const CREDENTIALS: &str = "Authorization:Digest_username=\"a\",response=\"1f\"";

fn sent(lines: &str) -> Capture {
    let mut capture = Capture::default();
    capture.say(lines, "");
    capture
}

#[test]
fn a_refusal_is_laid_at_the_node_that_first_said_so() {
    let capture =
        script("a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 503 INVITE 1 Reason:Q.850;cause=34 | b>a 500 INVITE 1");
    let words =
        ["192.0.2.3 refused the INVITE with 503", "Q.850 cause 34 (No circuit available)", "The caller got 500"];
    assert_eq!(frames(&expect(&capture, "error rejected", &words)), [3, 2, 4]);
}

#[test]
fn a_refusal_that_was_overcome_or_chosen_is_no_fault() {
    let second_route = "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 503 INVITE 1 | b>d INVITE 1 via=a1 branch=x
        d>b 200 INVITE 1 branch=x | b>a 200 INVITE 1 | a>b ACK 1 | b>d ACK 1";
    assert_eq!(told(&[second_route, HANG_UP]), "");
    assert_eq!(told(&["a>b INVITE 1 | b>a 486 INVITE 1"]), "note rejected");
    assert_eq!(told(&["a>b OPTIONS 1 | b>a 404 OPTIONS 1"]), "note rejected");
    assert_eq!(told(&["a>b INVITE 1 | a>b CANCEL 1 | b>a 200 CANCEL 1 | b>a 487 INVITE 1"]), "");
}

#[test]
fn a_refusal_within_a_call_is_a_warning_unless_two_requests_crossed() {
    assert_eq!(told(&[ANSWERED, "a>b REFER 5 to=t | b>a 403 REFER 5", HANG_UP]), "warning rejected");
    assert_eq!(told(&[ANSWERED, "a>b BYE 2 | b>a BYE 1 back | b>a 481 BYE 2 | a>b 481 BYE 1 back"]), "");
}

#[test]
fn authentication_fails_when_the_answer_to_a_challenge_is_refused() {
    let answered_with = |status: &str| {
        sent(&format!("a>b REGISTER 1 | b>a 401 REGISTER 1 | a>b REGISTER 2 {CREDENTIALS} | b>a {status}"))
    };
    expect(&answered_with("401 REGISTER 2"), "error auth-failed", &["twice", "did not accept the credentials"]);
    expect(&answered_with("403 REGISTER 2"), "error auth-failed", &["403"]);
    expect(&answered_with("401 REGISTER 2 WWW-Authenticate:Digest_stale=true"), "note cut-short", &[]);
    assert_eq!(brief(&findings(&answered_with("200 REGISTER 2"))), "");
    assert_eq!(told(&["a>b REGISTER 1 | b>a 401 REGISTER 1", MUCH_LATER]), "note capture-gap");
    assert_eq!(told(&["a>b REGISTER 1 | b>a 403 REGISTER 1"]), "error rejected");
}

#[test]
fn codecs_mismatch_in_a_refusal_or_in_an_answer() {
    let offer = sdp("192.0.2.1:4000", "18 96|a=rtpmap:96 opus/48000");
    expect(
        Capture::default().say("a>b INVITE 1", &offer).say("b>a 488 INVITE 1", ""),
        "error codec-mismatch",
        &["G729, opus"],
    );
    let answered = |formats| {
        let mut capture = Capture::default();
        capture.say("a>b INVITE 1", &offer).say("b>a 200 INVITE 1", &sdp("192.0.2.2:6000", formats));
        brief(&findings(capture.say(&format!("a>b ACK 1 | {HANG_UP}"), "")))
    };
    assert_eq!([answered("8"), answered("107|a=rtpmap:107 OPUS/48000")], ["error codec-mismatch", ""]);
}

#[test]
fn a_loop_is_no_spiral() {
    let round = "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b INVITE 1 via=b1";
    let looped = script(&format!("{round} | b>c 482 INVITE 1 | c>b 482 INVITE 1 | b>a 482 INVITE 1"));
    expect(&looped, "error loop", &["192.0.2.2 refused", "twice, last from 192.0.2.3"]);
    assert_eq!(told(&[round, "b>c 486 INVITE 1 | c>b 486 INVITE 1 | b>a 486 INVITE 1"]), "note rejected");
    assert_eq!(told(&["a>b OPTIONS 1 Max-Forwards:0 | b>a 483 OPTIONS 1"]), "note rejected");
}

#[test]
fn too_short_a_session_timer_counts_unless_it_is_raised() {
    let refused = "a>b INVITE 1 | b>a 422 INVITE 1 Min-SE:1800 | a>b ACK 1";
    expect(&script(refused), "error session-timer", &["1800 s"]);
    assert_eq!(told(&[refused, "a>b INVITE 2 | b>a 200 INVITE 2 | a>b ACK 2 | a>b BYE 3 | b>a 200 BYE 3"]), "");
}

#[test]
fn a_call_is_dropped_when_its_release_names_a_failure() {
    let released = |cause| told(&[ANSWERED, &format!("a>b BYE 2 Reason:Q.850;cause={cause} | b>a 200 BYE 2")]);
    assert_eq!([released(41), released(16)], ["error dropped", ""]);
}

#[test]
fn a_malformed_request_matters_when_it_is_refused() {
    let answered_with = |status| format!("a>b MESSAGE 1 Max-Forwards:many | b>a {status} MESSAGE 1");
    expect(
        &script(&answered_with(400)),
        "error malformed, >error rejected",
        &["192.0.2.1 sent a malformed MESSAGE", "Max-Forwards", "400"],
    );
    assert_eq!(told(&[&answered_with(200)]), "note malformed");
    assert_eq!(told(&[&answered_with(200).replace("many", "70")]), "");
}

#[test]
fn keys_are_exposed_only_to_a_client() {
    let keys = "WWW-Authenticate:Digest_nonce=\"n\",ck=\"c0ffee\",ik=\"0ddba1\"";
    let challenged = |last_hop| {
        sent(&format!(
            "a>b REGISTER 1 | b>c REGISTER 1 via=a1 | c>b 401 REGISTER 1 via=a1 {keys} | b>a 401 REGISTER 1 {last_hop}"
        ))
    };
    let finding = expect(&challenged(keys), "error keys-exposed, note cut-short", &["192.0.2.2 sent the session keys"]);
    assert!(!finding.text().contains("c0ffee"));
    expect(&challenged(""), "note cut-short", &[]);
    expect(
        &sent(&format!("b>c REGISTER 1 Path:<sip:p.example.com> | c>b 401 REGISTER 1 {keys}")),
        "note cut-short",
        &[],
    );
}
