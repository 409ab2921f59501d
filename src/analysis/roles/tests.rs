use super::{Overrides, Profile, Roles, gateways};
use crate::capture::FrameId;
use crate::model::Model;
use crate::protocol::Role;
use crate::record::NodeId;
use crate::testing::mobile::*;
use crate::testing::{Capture, message, script};

fn names(profile: &Profile) -> String {
    profile.roles.iter().map(|finding| finding.role.name()).collect::<Vec<_>>().join("+")
}

/// The roles of each node, in the order of their first appearance.
fn roles(capture: &Capture) -> Vec<String> {
    Roles::infer(&capture.model()).0.iter().map(names).collect()
}

fn lifelines(model: &Model) -> Vec<String> {
    let roles = Roles::infer(model);
    let line =
        |(node, profile): (&crate::record::Node, _)| format!("{} {}", names(profile), node.addresses().join(" "));
    model.nodes.all.iter().zip(&roles.0).map(line).collect()
}

fn cx(flags: u8, command: u32, origin: &str, more: &[Vec<u8>]) -> Vec<u8> {
    let rest = if flags == REQUEST { tgpp(601, "sip:+12025550142@example.com") } else { number(268, 2001) };
    diameter(flags, command, CX, command, &[avp(263, format!("s;{command}")), avp(264, origin), rest, more.concat()])
}

/// A registration through a P-, I- and S-CSCF that share 192.0.2.2 with their HSS.
fn lab() -> Capture {
    let mut capture = Capture::default();
    let sip = |capture: &mut Capture, src: &str, dst: &str, line: &str| {
        let text = message(&format!("{line} caller=+12025550142"), "");
        capture.udp(&format!("192.0.2.{src}"), &format!("192.0.2.{dst}"), text.as_bytes());
    };
    sip(&mut capture, "1:5060", "2:5060", "a>b REGISTER 1 Contact:<sip:192.0.2.1>");
    let aar = diameter(REQUEST, 265, RX, 1, &[avp(263, "rx"), avp(264, "one.example.com"), avp(8, [192, 0, 2, 1])]);
    capture.tcp("127.0.0.1:40001", "127.0.0.5:3868", &aar);
    let aaa = diameter(ANSWER, 265, RX, 1, &[avp(263, "rx"), avp(264, "two.example.com"), number(268, 2001)]);
    capture.tcp("127.0.0.5:3868", "127.0.0.1:40001", &aaa);
    sip(&mut capture, "2:5060", "2:4060", "b>b:4060 REGISTER 1 via=a1 branch=p");
    capture.tcp("192.0.2.2:40002", "192.0.2.2:3868", &cx(REQUEST, 300, "three.example.com", &[]));
    capture.tcp("192.0.2.2:3868", "192.0.2.2:40002", &cx(ANSWER, 300, "four.example.com", &[]));
    sip(&mut capture, "2:4060", "2:6060", "b:4060>b:6060 REGISTER 1 via=p branch=i");
    capture.tcp("192.0.2.2:40003", "192.0.2.2:3868", &cx(REQUEST, 303, "five.example.com", &[]));
    let watchdog = diameter(REQUEST, 280, 0, 9, &[avp(264, "five.example.com")]);
    capture.wait_ms(9000).tcp("192.0.2.2:40004", "192.0.2.2:3868", &watchdog);
    capture
}

#[test]
fn the_sip_and_diameter_sockets_of_a_function_are_one_node() {
    assert_eq!(
        lifelines(&lab().model()),
        [
            "UE 192.0.2.1",
            "P-CSCF 192.0.2.2:5060 127.0.0.1:40001",
            "PCRF 127.0.0.5",
            "I-CSCF 192.0.2.2:4060 192.0.2.2:40002",
            "HSS 192.0.2.2:3868",
            "S-CSCF 192.0.2.2:6060 192.0.2.2:40003 192.0.2.2:40004",
        ]
    );
}

#[test]
fn a_role_has_evidence_and_gives_way_to_the_users_choice() {
    let (model, node) = (lab().model(), NodeId::at(3));
    let inferred = Roles::infer(&model);
    assert_eq!(inferred[node].name.as_deref(), Some("three.example.com"));
    assert_eq!(inferred[node].roles[0].evidence[0].to_string(), "Sends UAR on Cx (frame 5).");
    let choices = [("192.0.2.2:4060", "ibcf"), ("192.0.2.1", "no such role")];
    let chosen = inferred.with(&Overrides(choices.map(|(a, b)| (a.to_owned(), b.to_owned())).into()), &model.nodes.all);
    assert_eq!([node, NodeId::at(0)].map(|node| names(&chosen[node])), ["IBCF", "UE"]);
}

#[test]
fn a_relay_is_not_taken_for_the_nodes_behind_it() {
    let mut relayed = cx(REQUEST, 300, "i.example.com", &[avp(282, "i.example.com")]);
    relayed[15] = 0;
    let answer = cx(ANSWER, 300, "hss.example.com", &[]);
    let mut capture = Capture::default();
    capture.tcp("192.0.2.1:40001", "192.0.2.2:3868", &cx(REQUEST, 300, "i.example.com", &[]));
    capture.tcp("192.0.2.2:40002", "192.0.2.3:3868", &relayed).tcp("192.0.2.3:3868", "192.0.2.2:40002", &answer);
    assert_eq!(roles(capture.tcp("192.0.2.2:3868", "192.0.2.1:40001", &answer)), ["I-CSCF", "DRA", "HSS"]);
    let mut one_hop = Capture::default();
    one_hop.tcp("192.0.2.2:3868", "192.0.2.1:40001", &diameter(REQUEST, 280, 0, 1, &[avp(264, "dra.example.com")]));
    assert_eq!(roles(one_hop.tcp("192.0.2.2:3868", "192.0.2.1:40001", &answer)), ["", ""]);
}

#[test]
fn the_cscfs_are_told_from_sip_alone() {
    let via = "Via:SIP/2.0/UDP";
    let route = "Service-Route:<sip:s.example.com;lr>";
    let lines = format!(
        "a>b REGISTER 1 | b>c REGISTER 1 via=a1 P-Visited-Network-ID:example.com | c>d REGISTER 1 via=b1 {via} \
         | d>c 200 REGISTER 1 via=b1 {via} {route} | c>b 200 REGISTER 1 via=a1 {route} | b>a 200 REGISTER 1 {route} \
         | d>e INVITE 1 id=x Route:<sip:192.0.2.5;lr>,<sip:back@192.0.2.4;lr>"
    );
    assert_eq!(roles(&script(&lines)), ["", "P-CSCF", "proxy", "S-CSCF", "AS"]);
    let keys = "c>b 401 REGISTER 1 via=a1 WWW-Authenticate:Digest_ck=00 | b>a 401 REGISTER 1";
    let mut capture = Capture::default();
    for (line, (src, dst)) in keys.split('|').zip([(3, 2), (2, 1)]) {
        let text = message(line, "").replace('_', " ");
        capture.udp(&format!("192.0.2.{src}:5060"), &format!("192.0.2.{dst}:5060"), text.as_bytes());
    }
    assert_eq!(roles(&capture), ["", "P-CSCF", ""]);
}

#[test]
fn what_any_proxy_does_makes_no_cscf() {
    assert_eq!(roles(&script("a>b REGISTER 1 | b>c REGISTER 1 via=a1 Path:<sip:192.0.2.2;lr>")), ["", "proxy", ""]);
    assert_eq!(roles(&script("a>b REGISTER 1 | b>a 200 REGISTER 1 Service-Route:<sip:s.example.com;lr>")), ["", ""]);
}

#[test]
fn a_b2bua_continues_a_call_and_a_phone_that_calls_back_does_not() {
    assert_eq!(roles(&script("a>b INVITE 1 | b>c INVITE 1 id=new")), ["", "B2BUA", ""]);
    let rewritten = "a>b INVITE 1 | b>c INVITE 1 id=new called=42 | c>b 200 INVITE 1 id=new | b>a 200 INVITE 1";
    assert_eq!(roles(&script(rewritten)), ["", "B2BUA", ""]);
    assert_eq!(
        roles(&script("a>b INVITE 1 | b>a INVITE 1 id=new | b>a 200 INVITE 1 | a>b 200 INVITE 1 id=new")),
        ["", ""]
    );
    assert_eq!(roles(&script("a>b INVITE 1 | b>a 486 INVITE 1 | b>c INVITE 1 id=new")), ["", "", ""]);
}

#[test]
fn the_packet_core_is_told_by_its_procedures_and_tunnel_ends() {
    let mut capture = Capture::default();
    capture.sctp("192.0.2.9:36412", "192.0.2.1:36412", 18, &pdu(0, 12, &[(8, &[0, 5])]));
    capture.udp("192.0.2.1:2123", "192.0.2.2:2123", &gtp(32, Some(0), 1, &[f_teid(0, 10, 7, 1), f_teid(1, 7, 0, 3)]));
    capture.udp("192.0.2.2:2123", "192.0.2.3:2123", &gtp(32, Some(0), 1, &[f_teid(0, 6, 8, 2)]));
    capture.udp("192.0.2.2:2123", "192.0.2.1:2123", &gtp(33, Some(7), 1, &[f_teid(0, 11, 8, 2), f_teid(1, 7, 9, 3)]));
    assert_eq!(roles(&capture), ["eNB", "MME", "SGW", "PGW"]);
}

#[test]
fn gateways_and_service_control_are_told_by_who_gives_the_commands() {
    let (mut roles, mut observer) = (Roles(vec![Profile::default(); 6]), gateways::Observer::default());
    for (protocol, label, src, dst) in [
        ("sip", "INVITE", 0, 1),
        ("megaco", "Add", 1, 2),
        ("megaco", "Notify", 2, 1),
        ("mgcp", "CRCX", 3, 2),
        ("cap", "initialDP", 4, 5),
        ("cap", "connect", 5, 4),
    ] {
        observer.note((protocol, label, Role::Request), FrameId::at(0), (NodeId::at(src), NodeId::at(dst)), &mut roles);
    }
    observer.conclude(&mut roles);
    assert_eq!(roles.0.iter().map(names).collect::<Vec<_>>(), ["", "MGCF", "MGW", "MGC", "SSP", "SCP"]);
}

#[test]
fn a_pbx_that_registers_with_its_provider_is_no_ue() {
    let own = "caller=+12025550142 Contact:<sip:192.0.2";
    let lines = format!("a>b REGISTER 1 {own}.1> | b>a 200 REGISTER 1 | b>c REGISTER 1 id=trunk {own}.2>");
    assert_eq!(roles(&script(&lines)), ["UE", "", ""]);
}
