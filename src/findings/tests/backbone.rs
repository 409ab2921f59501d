use super::*;
use crate::testing::mobile::*;

const PEER: &str = "192.0.2.2:40000";
const SERVER: &str = "192.0.2.9:3868";

fn session() -> Vec<u8> {
    avp(263, "b.example.com;1")
}

pub fn unknown_user(result: u32) -> Capture {
    let result = avp(297, [number(266, 10415), number(298, result)].concat());
    let mut capture = script("a>b REGISTER 1 called=+12025550101");
    capture.tcp(PEER, SERVER, &diameter(REQUEST, 300, CX, 1, &[session(), tgpp(601, "sip:+12025550101@example.com")]));
    capture.tcp(SERVER, PEER, &diameter(ANSWER, 300, CX, 1, &[session(), result]));
    capture.say("b>a 403 REGISTER 1 called=+12025550101", "");
    capture
}

#[test]
fn a_refusal_that_follows_an_unknown_user_is_one_story() {
    let words = [
        "192.0.2.9 answered the Diameter UAR",
        "5001 USER_UNKNOWN",
        "Then 192.0.2.2 refused the REGISTER with 403",
        "provisioned",
    ];
    assert_eq!(frames(&expect(&unknown_user(5001), "error core-error, >error rejected", &words)), [3, 4, 2]);
    expect(&unknown_user(2001), "error rejected", &[]);
}

#[test]
fn gtp_fails_from_cause_64_on() {
    let answered_with = |cause| {
        let (mme, gateway, mut capture) = ("192.0.2.1:2123", "192.0.2.2:2123", Capture::default());
        capture.udp(mme, gateway, &gtp(32, Some(0), 1, &[f_teid(0, 10, 7, 1)]));
        brief(&findings(capture.udp(gateway, mme, &gtp(33, Some(7), 1, &[ie(2, 0, &[cause, 0])]))))
    };
    assert_eq!([answered_with(73), answered_with(18)], ["error core-error", ""]);
}

#[test]
fn a_gateways_error_counts_unless_it_answers_an_audit() {
    let refused = |command: &str| {
        let (controller, gateway, mut capture) = ("192.0.2.1:2944", "192.0.2.2:2944", Capture::default());
        capture.udp(controller, gateway, format!("!/1 [192.0.2.1] T=1{{C=5{{{command}=t1}}}}").as_bytes());
        brief(&findings(capture.udp(
            gateway,
            controller,
            format!("!/1 [192.0.2.2] P=1{{C=5{{{command}=t1{{ER=435{{}}}}}}}}").as_bytes(),
        )))
    };
    assert_eq!([refused("MF"), refused("AV")], ["warning core-error", "note core-error"]);
}

#[test]
fn a_bearer_is_lost_only_during_the_call_and_not_to_a_handover() {
    let aborted = |cause: u32, is_early: bool| {
        let (mut capture, success) =
            (script("a>b INVITE 1 P-Charging-Vector:icid-value=c1"), || [session(), number(268, 2001)]);
        capture.tcp(PEER, SERVER, &diameter(REQUEST, 265, RX, 1, &[session(), tgpp(505, "c1")]));
        capture.tcp(SERVER, PEER, &diameter(ANSWER, 265, RX, 1, &success())).say("b>a 200 INVITE 1 | a>b ACK 1", "");
        let hang_up = |capture: &mut Capture| _ = capture.say("b>a BYE 1 back | a>b 200 BYE 1 back", "");
        if !is_early {
            hang_up(&mut capture);
        }
        capture.tcp(SERVER, PEER, &diameter(REQUEST, 274, RX, 2, &[session(), tgpp(500, cause.to_be_bytes())]));
        capture.tcp(PEER, SERVER, &diameter(ANSWER, 274, RX, 2, &success()));
        if is_early {
            hang_up(&mut capture);
        }
        capture
    };
    expect(&aborted(0, true), "error bearer-lost", &["192.0.2.9 reported", "Then 192.0.2.2 ended the call"]);
    assert_eq!([aborted(0, false), aborted(3, true)].map(|capture| brief(&findings(&capture))), ["", ""]);
}

#[test]
fn a_later_refusal_by_another_node_is_a_story_of_its_own() {
    let mut capture = unknown_user(5001);
    capture.frames.pop();
    capture.say("b>c REGISTER 1 via=a1 called=+12025550101", "").wait_ms(900);
    capture.say("c>b 503 REGISTER 1 called=+12025550101 | b>a 503 REGISTER 1 called=+12025550101", "");
    expect(&capture, "error rejected, warning core-error", &["192.0.2.3 refused"]);
}
