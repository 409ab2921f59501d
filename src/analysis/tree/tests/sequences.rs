use super::*;
use crate::testing::mobile::{avp, diameter, number};

const THROUGH_A_PROXY: &str = "a>b INVITE 1 | b>a 100 INVITE 1 | b>c INVITE 1 via=a1 | c>b 100 INVITE 1
    c>b 486 INVITE 1 | b>c ACK 1 | b>a 486 INVITE 1 | b>a 486 INVITE 1 wait=500 | a>b ACK 1";

fn by(by: By, capture: &Capture) -> Vec<String> {
    sequences(&grown(capture, &Recipe { by, ..Recipe::default() }), " ")
}

#[test]
fn a_record_is_one_hop_and_a_call_has_each_message_once() {
    let (capture, busy) = (script(THROUGH_A_PROXY), "INVITE 100/INVITE 486/INVITE ACK");
    assert_eq!((by(By::Record, &capture), by(By::Call, &capture)), (vec![busy.to_owned(); 2], vec![busy.to_owned()]));
    let repeated = grown(&capture, &Recipe { by: By::Call, retransmissions: true, ..Recipe::default() });
    assert_eq!(sequences(&repeated, " "), ["INVITE 100/INVITE 486/INVITE ACK 486/INVITE"]);
}

#[test]
fn each_fork_rings_and_is_acknowledged() {
    let capture = script(
        "a>b INVITE 1 | b>c INVITE 1 via=a1 branch=c | b>d INVITE 1 via=a1 branch=d
        c>b 180 INVITE 1 branch=c to=c | b>a 180 INVITE 1 to=c | d>b 180 INVITE 1 branch=d to=d | b>a 180 INVITE 1 to=d
        c>b 486 INVITE 1 branch=c to=c | b>c ACK 1 branch=c to=c
        d>b 200 INVITE 1 branch=d to=d | b>a 200 INVITE 1 to=d | a>b ACK 1 to=d branch=x | b>d ACK 1 to=d branch=y via=x",
    );
    assert_eq!(by(By::Call, &capture), ["INVITE 180/INVITE 180/INVITE 486/INVITE ACK 200/INVITE ACK"]);
}

#[test]
fn a_b2bua_that_numbers_its_requests_anew_passes_on_the_same_messages() {
    let capture = script(
        "a>b INVITE 1 | b>a 100 INVITE 1 | b>c INVITE 70 | c>b 100 INVITE 70 | c>b 200 INVITE 70 | b>c ACK 70
        b>a 200 INVITE 1 | a>b ACK 1 | a>b BYE 2 wait=5000 | b>a 200 BYE 2 | b>c BYE 71 | c>b 200 BYE 71",
    );
    assert_eq!(by(By::Call, &capture), ["INVITE 100/INVITE 200/INVITE ACK BYE 200/BYE"]);
}

#[test]
fn a_border_controller_passes_messages_on_from_another_address() {
    let capture =
        script("a>b INVITE 1 | c>d INVITE 70 | d>c 486 INVITE 70 | c>d ACK 70 | b>a 486 INVITE 1 | a>b ACK 1");
    assert_eq!(by(By::Call, &capture), ["INVITE 486/INVITE ACK"]);
    let changed = script(
        "a>b INVITE 1 | c>d INVITE 70 | d>c 200 INVITE 70 | b>a 200 INVITE 1 | d>c INVITE 5 back wait=3000 | b>a INVITE 9 back",
    );
    assert_eq!(by(By::Call, &changed), ["INVITE 200/INVITE INVITE"]);
}

#[test]
fn a_proxy_that_tries_elsewhere_sends_a_further_request() {
    let capture = script(
        "a>b INVITE 1 | b>c INVITE 1 via=a1 branch=c | c>b 302 INVITE 1 branch=c | b>d INVITE 1 via=a1 branch=d
        d>e INVITE 1 via=d branch=e | e>d 200 INVITE 1 branch=e | d>b 200 INVITE 1 branch=d | b>a 200 INVITE 1",
    );
    assert_eq!(by(By::Call, &capture), ["INVITE 302/INVITE INVITE 200/INVITE"]);
}

#[test]
fn a_subscriber_has_all_that_it_opened_and_no_caller_is_counted() {
    let capture = script(
        "a>b REGISTER 1 id=r | b>a 200 REGISTER 1 id=r | c>b PUBLISH 1 id=p caller=carol | b>c 200 PUBLISH 1 id=p caller=carol
        a>b INVITE 1 id=i | a>b INVITE 1 id=x caller=anonymous",
    );
    assert_eq!(by(By::Subscriber, &capture), ["PUBLISH 200/PUBLISH", "REGISTER 200/REGISTER INVITE"]);
    assert_eq!(grown(&capture, &Recipe { by: By::Subscriber, ..Recipe::default() }).sequences().left_out, 1);
}

#[test]
fn a_diameter_refusal_has_a_branch_of_its_own() {
    let mut capture = Capture::default();
    for (id, result) in [(1, 2001), (2, 5001)] {
        let session = avp(263, format!("session;{id}"));
        capture.tcp(
            "192.0.2.1:4000",
            "192.0.2.2:3868",
            &diameter(0x80, 300, 16_777_216, id, std::slice::from_ref(&session)),
        );
        capture.tcp(
            "192.0.2.2:3868",
            "192.0.2.1:4000",
            &diameter(0, 300, 16_777_216, id, &[session, number(268, result)]),
        );
    }
    assert_eq!(by(By::Record, &capture), ["UAR 5001/UAA", "UAR UAA"]);
}
