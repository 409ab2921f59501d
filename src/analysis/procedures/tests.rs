use super::*;
use crate::analysis::roles::Overrides;
use crate::testing::mobile::*;
use crate::testing::{Capture, message, script};

const ANSWERED: &str = "a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 200 INVITE 1 via=a1 | b>a 200 INVITE 1";

/// The procedures of all calls, with `b` as the P-CSCF and `c` as the S-CSCF where `is_ims`.
fn found(capture: &Capture, is_ims: bool) -> String {
    let roles = [("192.0.2.2", "P-CSCF"), ("192.0.2.3", "S-CSCF")].map(|(node, role)| (node.into(), role.into()));
    let overrides = Overrides(roles.into_iter().filter(|_| is_ims).collect());
    let all = Procedures::of(&Cast::new(capture.columns().into(), overrides)).all;
    let counted = all.iter().filter(|occurrence| !occurrence.is_sequel);
    counted.map(|occurrence| occurrence.procedure.name()).collect::<Vec<_>>().join(" ")
}

fn send(capture: &mut Capture, line: &str, body: &str) {
    let host = |at: usize| format!("192.0.2.{}:5060", line.as_bytes()[at] - b'a' + 1);
    capture.udp(&host(0), &host(2), message(line, body).as_bytes());
}

#[test]
fn a_session_is_cut_into_set_up_and_release() {
    let by = |lines: &str| found(&script(&format!("{ANSWERED} | {lines}")), false);
    assert_eq!(by("a>b BYE 2 | b>c BYE 2 via=a2"), "basic-setup release-by-user");
    assert_eq!(by("c>b BYE 2 back | b>a BYE 2 back via=c2"), "basic-setup release-by-user");
    assert_eq!(by("b>c BYE 2 | c>b 200 BYE 2"), "basic-setup release-by-pcscf");
}

#[test]
fn a_bye_from_a_p_cscf_whose_far_side_is_not_captured_needs_a_reason_to_be_its_own() {
    let with =
        |header: &str| found(&script(&format!("a>b INVITE 1 | b>a 200 INVITE 1 | b>a BYE 1 back {header}")), true);
    assert_eq!(with(""), "basic-setup release-by-user");
    assert_eq!(with("Reason:SIP;cause=503"), "basic-setup release-by-pcscf");
}

#[test]
fn re_invites_are_told_apart_by_their_answers() {
    let sdp = |payload: u8| format!("v=0\r\nc=IN IP4 192.0.2.1\r\nm=audio 4000 RTP/AVP {payload}\r\n");
    let mut capture = Capture::default();
    for (cseq, status, payload) in [(1, 200, 8), (2, 200, 8), (3, 200, 9), (4, 488, 0)] {
        let tag = if cseq > 1 { "to=t" } else { "" };
        send(&mut capture, &format!("a>b INVITE {cseq} {tag}"), &sdp(payload));
        send(&mut capture, &format!("b>c INVITE {cseq} {tag} via=a{cseq}"), &sdp(payload));
        send(&mut capture, &format!("c>b {status} INVITE {cseq} via=a{cseq}"), &sdp(payload));
        send(&mut capture, &format!("b>a {status} INVITE {cseq}"), &sdp(payload));
    }
    assert_eq!(found(&capture, false), "basic-setup reinvite-within-resources reinvite-new-codec reinvite-failed");
    assert_eq!(Procedures::of(&capture.cast()).of_call(CallId::at(0)), Some(Procedure::ReinviteFailed));
}

#[test]
fn failures_and_redirections_are_named_by_who_made_them() {
    let ended = |lines: &str| found(&script(&format!("a>b INVITE 1 | {lines}")), true);
    let from_server = |answer: &str| ended(&format!("b>c INVITE 1 via=a1 | c>b {answer} via=a1 | b>a {answer}"));
    let from_callee = |status: u16| {
        let back = format!("d>c {status} INVITE 1 | c>b {status} INVITE 1 | b>a {status} INVITE 1");
        ended(&format!("b>c INVITE 1 via=a1 | c>d INVITE 1 via=b1 | {back}"))
    };
    assert_eq!(ended("a>b CANCEL 1 | b>a 487 INVITE 1"), "caller-gives-up");
    assert_eq!(ended("a>b CANCEL 1 Reason:SIP;cause=580 | b>a 487 INVITE 1"), "no-resources");
    assert_eq!(ended("b>a 503 INVITE 1"), "no-resources");
    assert_eq!([from_server("503 INVITE 1"), from_server("480 INVITE 1")], ["far-end-failure"; 2]);
    assert_eq!([from_callee(486), from_callee(480)], ["callee-rejects"; 2]);
    assert_eq!(from_server("302 INVITE 1 Contact:<tel:+12025550199>"), "redirection-to-circuit");
    assert_eq!(from_server("302 INVITE 1 Contact:<sip:desk@example.com>"), "redirection-within-ims");
    assert_eq!(from_server("181 INVITE 1"), "redirection-within-ims");
    assert_eq!(ended("b>a 302 INVITE 1"), "redirection-by-pcscf");
    assert_eq!(from_callee(302), "redirection-by-ue");
}

#[test]
fn each_round_of_a_registration_is_a_procedure() {
    let lines = "a>b REGISTER 1 | b>a 401 REGISTER 1 | a>b REGISTER 2 | b>a 200 REGISTER 2
        a>b REGISTER 3 | b>a 401 REGISTER 3 | a>b REGISTER 4 | b>a 200 REGISTER 4
        a>b REGISTER 5 Expires:0 | b>a 200 REGISTER 5";
    assert_eq!(found(&script(lines), false), "first-registration reregistration deregistration-by-user");
    assert_eq!(found(&script("a>b REGISTER 7 | b>a 200 REGISTER 7"), false), "reregistration");
    assert_eq!(found(&script("a>b MESSAGE 1 | b>a 200 MESSAGE 1"), false), "");
}

#[test]
fn a_removal_on_cx_and_its_notify_count_once() {
    let removed = |request: Option<(u32, u32)>, event: &str| {
        let mut capture = Capture::default();
        if let Some((command, kind)) = request {
            let avps = [avp(263, "s"), tgpp(601, "sip:+12025550142@example.com"), tgpp(614, kind.to_be_bytes())];
            capture.tcp("192.0.2.3:3868", "192.0.2.9:3868", &diameter(REQUEST, command, CX, 1, &avps));
        }
        send(
            &mut capture,
            "c>b NOTIFY 1 to=t Event:reg",
            &format!("<contact state=\"terminated\" event=\"{event}\"/>"),
        );
        found(&capture, true)
    };
    assert_eq!([removed(Some((301, 4)), "expired"), removed(None, "expired")], ["deregistration-on-timeout"; 2]);
    assert_eq!(removed(Some((304, 0)), "deactivated"), "deregistration-by-hss");
    assert_eq!([removed(Some((301, 8)), "rejected"), removed(None, "rejected")], ["deregistration-by-service"; 2]);
    assert_eq!(removed(Some((301, 1)), "registered"), "");
}
