//! The textbook procedures of an IMS, hop by hop, with the role of each node given.

use super::mobile::{ANSWER, CX, REQUEST, avp, diameter, number, tgpp};
use super::{Capture, message};
use crate::analysis::Cast;
use crate::analysis::roles::Overrides;
use crate::record::CallId;

const HSS: &str = "192.0.2.8:3868";

/// The first registration, through the nodes `a` to `d`.
pub fn registration() -> Cast {
    let mut capture = Capture::default();
    for (cseq, command, status) in [(1, 303, 401), (2, 301, 200)] {
        let request = format!("REGISTER {cseq}");
        hops(&mut capture, "abcd", &request, 0..2);
        ask_hss(&mut capture, 3, 300, cseq);
        hops(&mut capture, "abcd", &request, 2..3);
        ask_hss(&mut capture, 4, command, cseq);
        respond(&mut capture, "abcd", &format!("{status} {request}"));
    }
    with_roles(&capture, &["UE", "P-CSCF", "I-CSCF", "S-CSCF"])
}

/// A set-up with preconditions between two networks, through the nodes `a` to `g`.
pub fn session() -> Cast {
    const FIRST: &str = "abcdefg";
    const LATER: &str = "abcefg";
    let mut capture = Capture::default();
    for hop in 0..6 {
        hops(&mut capture, FIRST, "INVITE 1", hop..hop + 1);
        respond(&mut capture, &FIRST[hop..hop + 2], "100 INVITE 1");
        if hop == 2 {
            ask_hss(&mut capture, 4, 302, 1);
        }
    }
    for (status, requests) in [(183, &["PRACK 2", "UPDATE 3"][..]), (180, &["PRACK 4"]), (200, &[])] {
        respond(&mut capture, FIRST, &format!("{status} INVITE 1"));
        for request in requests {
            hops(&mut capture, LATER, request, 0..5);
            respond(&mut capture, LATER, &format!("200 {request}"));
        }
    }
    hops(&mut capture, LATER, "ACK 1", 0..5);
    with_roles(&capture, &["UE", "P-CSCF", "S-CSCF", "I-CSCF", "S-CSCF", "P-CSCF", "UE"])
}

pub fn all_calls(cast: &Cast) -> Vec<CallId> {
    (0..cast.model().calls.len()).map(CallId::at).collect()
}

fn hops(capture: &mut Capture, path: &str, request: &str, which: std::ops::Range<usize>) {
    let branch = |hop: usize| format!("{}{}", &path[hop..=hop], request.replace(' ', ""));
    for hop in which {
        let via = hop.checked_sub(1).map(|before| format!("via={}", branch(before))).unwrap_or_default();
        send(capture, &path[hop..=hop], &path[hop + 1..=hop + 1], &format!("{request} branch={} {via}", branch(hop)));
    }
}

fn respond(capture: &mut Capture, path: &str, response: &str) {
    for hop in (0..path.len() - 1).rev() {
        let (client, request) = (&path[hop..=hop], response[4..].replace(' ', ""));
        send(capture, &path[hop + 1..=hop + 1], client, &format!("{response} branch={client}{request}"));
    }
}

fn send(capture: &mut Capture, src: &str, dst: &str, line: &str) {
    let socket = |node: &str| format!("192.0.2.{}:5060", node.as_bytes()[0] - b'a' + 1);
    capture.udp(&socket(src), &socket(dst), message(&format!("{src}>{dst} {line}"), "").as_bytes());
}

fn ask_hss(capture: &mut Capture, host: u8, command: u32, round: u32) {
    let (client, id) = (format!("192.0.2.{host}:3868"), command * 10 + round);
    let (session, user) = (avp(263, format!("cx;{id}")), tgpp(601, "sip:+12025550142@example.com"));
    capture.tcp(&client, HSS, &diameter(REQUEST, command, CX, id, &[session.clone(), user]));
    capture.tcp(HSS, &client, &diameter(ANSWER, command, CX, id, &[session, number(268, 2001)]));
}

fn with_roles(capture: &Capture, roles: &[&str]) -> Cast {
    let chosen = (1..).zip(roles).map(|(host, role)| (format!("192.0.2.{host}"), role.to_string()));
    Cast::new(capture.columns().into(), Overrides(chosen.collect()))
}
