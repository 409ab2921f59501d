use super::*;
use crate::testing::{socket, wire};

const UNHEARD: &str = "a>b INVITE 1 | a>b INVITE 1 wait=500 | a>b INVITE 1 wait=1000 | a>b INVITE 1 wait=2000";
pub const LOST_ACK: &str = "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 200 INVITE 1 via=a1 | b>a 200 INVITE 1 | a>b ACK 1
    c>b 200 INVITE 1 via=a1 wait=500 | c>b 200 INVITE 1 via=a1 wait=1000 | c>b 200 INVITE 1 via=a1 wait=10000
    c>b BYE 1 back wait=20400 | b>c 200 BYE 1 back";

#[test]
fn no_response_needs_a_sender_that_repeats_itself() {
    let finding = expect(&script(UNHEARD), "error no-response", &["192.0.2.2 did not answer the INVITE", "4 times"]);
    assert_eq!(frames(&finding), [1, 2, 3, 4]);
    assert_eq!(told(&["a>b INVITE 1"]), "note cut-short");
    assert_eq!(told(&["a>b INVITE 1", MUCH_LATER]), "note capture-gap");
}

#[test]
fn the_silent_hop_is_the_cause_of_a_time_out() {
    let onward = UNHEARD.replace("a>b INVITE 1", "b>c INVITE 1 via=a1");
    let capture =
        script(&format!("a>b INVITE 1 | b>a 100 INVITE 1 | {onward} | b>a 408 INVITE 1 wait=28000 | a>b ACK 1"));
    expect(
        &capture,
        "error no-response, >error rejected",
        &["192.0.2.3 did not answer", "Then 192.0.2.2 refused the INVITE with 408"],
    );
}

#[test]
fn over_tcp_only_time_tells() {
    let after = |wait_ms| {
        let mut capture = Capture::default();
        capture.tcp("192.0.2.1:5060", "192.0.2.2:5060", message("a>b INVITE 1", "").as_bytes());
        brief(&findings(capture.wait_ms(wait_ms).say("a>b OPTIONS 1 id=2 | b>a 200 OPTIONS 1 id=2", "")))
    };
    assert_eq!([after(9000), after(2000)], ["error no-response", "note cut-short"]);
}

#[test]
fn one_direction_alone_is_a_note() {
    expect(
        &script("a>b INVITE 1 | a>b INVITE 1 wait=500 | a>b ACK 1 wait=3000 | a>b BYE 2 wait=9000"),
        "note capture-gap",
        &["one direction"],
    );
    assert_eq!(
        told(&["b>a 180 INVITE 1 | b>a 200 INVITE 1 wait=2000 | b>a 200 BYE 2 wait=9000"]),
        "note capture-gap, note capture-gap"
    );
}

#[test]
fn no_ack_needs_a_callee_that_missed_it() {
    expect(
        &script(LOST_ACK),
        "error no-ack",
        &["No ACK reached 192.0.2.3", "hung up after 3", "on its way to 192.0.2.2:5060"],
    );
    let past_the_capture = "a>b INVITE 1 | b>a 200 INVITE 1 | a>b BYE 2 wait=20000 | b>a 200 BYE 2";
    assert_eq!(told(&[past_the_capture]), "note capture-gap");
}

#[test]
fn a_node_that_leaves_the_path_and_a_cancelled_fork_are_normal() {
    let past_b = "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 200 INVITE 1 via=a1 | b>a 200 INVITE 1 | a>c ACK 1 | a>c BYE 2 wait=9000 | c>a 200 BYE 2";
    let fork = "a>b INVITE 1 | b>c INVITE 1 via=a1 | b>d INVITE 1 via=a1 branch=x | d>b 180 INVITE 1 branch=x to=d
        c>b 200 INVITE 1 | b>a 200 INVITE 1 | b>d CANCEL 1 branch=x | d>b 200 CANCEL 1 branch=x to=d | d>b 487 INVITE 1 branch=x to=d
        b>d ACK 1 branch=x to=d | a>b ACK 1 | b>c ACK 1";
    assert_eq!([told(&[past_b, MUCH_LATER]), told(&[fork, HANG_UP, MUCH_LATER])], ["", ""]);
}

#[test]
fn unreachable_needs_an_error_that_quotes_the_message() {
    let with_icmp = |kind: u8| {
        let mut capture = script(UNHEARD);
        let quoted = capture.frames[0].1[14..].to_vec();
        capture.packet(
            socket("192.0.2.2:0"),
            socket("192.0.2.1:0"),
            1,
            &[&[kind, 3, 0, 0, 0, 0, 0, 0], &quoted[..]].concat(),
        );
        capture
    };
    let finding = expect(&with_icmp(3), "error unreachable", &["port unreachable", "192.0.2.2:5060"]);
    assert_eq!(frames(&finding), [1, 5]);
    expect(&with_icmp(5), "error no-response", &[]);
}

#[test]
fn retransmissions_are_no_duplicates() {
    let sent_thrice = |wait| {
        format!("a>b INVITE 1 | a>b INVITE 1 wait={wait} | {}", ANSWERED.replacen('|', &format!("wait={wait} |"), 1))
    };
    expect(
        &script(&format!("{} | {HANG_UP}", sent_thrice(500))),
        "warning retransmissions",
        &["INVITE to 192.0.2.2 3 times"],
    );
    assert_eq!(told(&[&sent_thrice(0), HANG_UP]), "");
}

#[test]
fn slow_setup_names_the_hop_and_leaves_out_the_ringing() {
    let call = |before_ringing, ringing| {
        script(&format!(
            "a>b INVITE 1 | b>a 100 INVITE 1 | b>c INVITE 1 via=a1 wait={before_ringing} | c>b 180 INVITE 1 | b>a 180 INVITE 1
            c>b 200 INVITE 1 wait={ringing} | b>a 200 INVITE 1 | a>b ACK 1 | b>c ACK 1 | {HANG_UP}"
        ))
    };
    expect(&call(6000, 0), "warning slow-setup", &["6.01 s of that went by at 192.0.2.2, before its INVITE"]);
    assert_eq!(brief(&findings(&call(0, 20_000))), "");
}

#[test]
fn the_time_that_a_caller_takes_is_not_slow_setup() {
    let typing = "a>b INVITE 1 | b>a 407 INVITE 1 | a>b ACK 1 | a>b INVITE 2 wait=20000 | b>a 200 INVITE 2 | a>b ACK 2";
    assert_eq!(told(&[typing, "a>b BYE 3 | b>a 200 BYE 3"]), "");
    let gives_up = "a>b INVITE 1 | b>a 100 INVITE 1 | a>b CANCEL 1 wait=9000 | b>a 200 CANCEL 1 | b>a 487 INVITE 1";
    expect(&script(gives_up), "warning slow-setup", &["gave up", "at 192.0.2.2"]);
}

#[test]
fn a_session_timer_runs_out_only_without_a_refresh() {
    let call = |middle: &str| {
        script(&format!(
            "a>b INVITE 1 | b>a 200 INVITE 1 Session-Expires:90;refresher=uac | a>b ACK 1 | {middle} | a>b 200 BYE 1 back"
        ))
    };
    expect(&call("b>a BYE 1 back wait=60000"), "error session-timer", &["timer of 90 s", "side of 192.0.2.1"]);
    let refreshed = "a>b UPDATE 2 wait=45000 | b>a 200 UPDATE 2 Session-Expires:90 | b>a BYE 1 back wait=15000";
    assert_eq!([refreshed, "b>a BYE 1 back wait=40000"].map(|middle| brief(&findings(&call(middle)))), ["", ""]);
}

#[test]
fn the_ends_of_a_capture_are_notes() {
    expect(&script(ANSWERED), "note cut-short", &["no release"]);
    expect(&script(HANG_UP), "note capture-gap", &["opening"]);
    let mut file = script(&format!("{ANSWERED} | {HANG_UP} | a>b OPTIONS 1 id=2")).pcap();
    file.truncate(file.len() - 20);
    assert_eq!(brief(&examine(model_of(file), Thresholds::default())), "note cut-short");
}

#[test]
fn a_message_that_the_capture_cut_is_not_malformed() {
    let (mut capture, invite) = (Capture::default(), message("a>b INVITE 1", &sdp("192.0.2.1:4000", "8")));
    let packet = wire::ip(
        socket("192.0.2.1:0").ip(),
        socket("192.0.2.2:0").ip(),
        wire::UDP,
        &wire::udp(5060, 5060, invite.as_bytes()),
    );
    capture.frame(wire::ethernet(&wire::fragments(&packet, 1, 296)[0]));
    capture.say(&format!("b>a 200 INVITE 1 | a>b ACK 1 | {HANG_UP}"), "");
    expect(&capture, "note cut-short", &["only the start of the INVITE"]);
}

#[test]
fn encrypted_traffic_is_a_note_on_the_capture() {
    let over_tcp =
        |payload: &[u8]| brief(&findings(Capture::default().tcp("192.0.2.1:40000", "192.0.2.2:5061", payload)));
    assert_eq!(
        [over_tcp(&[&[23, 3, 3, 0, 32][..], &[0x5a; 32]].concat()), over_tcp(&[0x5a; 37])],
        ["note encrypted", ""]
    );
}
