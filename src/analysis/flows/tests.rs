use super::*;
use crate::testing::ims::{self, all_calls};
use crate::testing::{Capture, message, script};

fn network(cast: &Cast) -> Network {
    Network::of(cast, &all_calls(cast), Folding::Handsets)
}

fn flows(network: &Network) -> Vec<String> {
    let line = |flow: &Flow| format!("{}: {}", network.path_words(flow).replace("192.0.2.", ""), flow.volume.messages);
    network.flows.iter().map(line).collect()
}

fn loads(network: &Network) -> String {
    network.graph.node_weights().map(|party| format!("{} {}", party.title, party.load)).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_first_registration_is_three_round_trips_of_four() {
    let network = network(&ims::registration());
    assert_eq!(flows(&network), ["UE ↔ P-CSCF ↔ I-CSCF ↔ S-CSCF: 4", "I-CSCF ↔ HSS: 4", "S-CSCF ↔ HSS: 4"]);
    assert_eq!(loads(&network), "UE 2, P-CSCF 4, I-CSCF 6, HSS 4, S-CSCF 4");
    let edges =
        network.graph.edge_weights().map(|link| format!("{} {}", link.interfaces.join("+"), link.traffic.messages));
    assert_eq!(edges.collect::<Vec<_>>(), ["Gm 4", "Mw 4", "Cx 4", "Mw 4", "Cx 4"]);
}

#[test]
fn a_set_up_with_preconditions_has_eight_messages_in_round_trips() {
    let network = network(&ims::session());
    let from_caller = network.flows.iter().filter(|flow| flow.round_trip && flow.path[0].index() == 0);
    assert_eq!(from_caller.map(|flow| flow.volume.messages).collect::<Vec<_>>(), [6, 2]);
    assert_eq!(loads(&network), "UE A 7, P-CSCF A 12, S-CSCF A 12, I-CSCF 6, HSS 1, S-CSCF B 12, P-CSCF B 12, UE B 5");
    let answers = network.flows.iter().find(|flow| !flow.round_trip && flow.path.len() == 7).unwrap();
    assert_eq!(answers.labels, ["180 Ringing", "200 OK"]);
}

#[test]
fn duplicates_do_not_count_and_retransmissions_count_apart() {
    let network = network(&script("a>b OPTIONS 1 | a>b OPTIONS 1 | a>b OPTIONS 1 wait=500 | b>a 200 OPTIONS 1").cast());
    assert_eq!((network.flows[0].volume.messages, network.flows[0].volume.retransmissions), (2, 1));
    assert_eq!(loads(&network), "192.0.2.1 1, 192.0.2.2 1");
}

#[test]
fn each_branch_of_a_fork_has_its_path_and_the_ack_of_a_refusal_goes_one_hop() {
    let lines = "a>b INVITE 1 | b>c INVITE 1 via=a1 branch=x | b>d INVITE 1 via=a1 branch=y
        c>b 486 INVITE 1 via=a1 branch=x | b>c ACK 1 branch=x | d>b 200 INVITE 1 via=a1 branch=y | b>a 200 INVITE 1";
    assert_eq!(
        flows(&network(&script(lines).cast())),
        ["1 ↔ proxy ↔ 4: 2", "1 → proxy → 3: 1", "3 → proxy: 1", "proxy → 3: 1"]
    );
}

#[test]
fn a_request_is_followed_through_a_node_that_hides_its_vias() {
    let lines = "a>b INVITE 1 | b>c INVITE 1 | c>b 200 INVITE 1 | b>a 200 INVITE 1 | c>b BYE 9 back | b>a BYE 4 back";
    assert_eq!(flows(&network(&script(lines).cast())), ["1 ↔ 2 ↔ 3: 2", "3 → 2 → 1: 1"]);
}

#[test]
fn the_one_handset_that_is_refused_stays_out_of_the_fold() {
    let register = |phone: char| {
        format!(
            "{phone}>a REGISTER 1 id={phone} | a>{phone} {} REGISTER 1 id={phone}",
            if phone == 'f' { 403 } else { 200 }
        )
    };
    let lines: Vec<String> = ('b'..='m').map(register).collect();
    assert_eq!(flows(&network(&script(&lines.join("|")).cast())), ["11 endpoints ↔ 1: 22", "6 ↔ 1: 2"]);
}

#[test]
fn a_request_is_followed_across_the_legs_of_a_back_to_back_agent() {
    let lines =
        "a>b INVITE 1 id=in X-CID:in | b>c INVITE 7 id=out X-CID:in | c>b 200 INVITE 7 id=out | b>a 200 INVITE 1 id=in
        a>b BYE 2 id=in | b>a 200 BYE 2 id=in | b>c BYE 8 id=out | c>b 200 BYE 8 id=out";
    assert_eq!(flows(&network(&script(lines).cast())), ["1 ↔ B2BUA ↔ 3: 4"]);
}

#[test]
fn the_two_addresses_of_a_border_controller_are_bridged_by_an_edge_with_no_messages() {
    let lines = "a>b INVITE 1 id=in | c>d INVITE 7 id=out X-CID:in | d>c 200 INVITE 7 id=out | b>a 200 INVITE 1 id=in
        d>c BYE 1 id=out back | b>a BYE 1 id=in back";
    let network = network(&script(lines).cast());
    assert_eq!(flows(&network), ["1 ↔ 2 ↔ 3 ↔ 4: 2", "4 → 3 → 2 → 1: 1"]);
    assert_eq!(network.graph.edge_weights().map(Link::is_inferred).collect::<Vec<_>>(), [false, false, true]);
}

#[test]
fn handsets_fold_and_the_trunk_beside_them_does_not() {
    let mut capture = Capture::default();
    for phone in 0..300 {
        let address = format!("198.51.{}.{}:5060", 100 + phone / 200, phone % 200 + 1);
        capture.udp(&address, "192.0.2.2:5060", message(&format!("a>b INVITE 1 id={phone}"), "").as_bytes());
        let onward = message(&format!("b>c INVITE 1 id={phone} via=a1"), "");
        capture.udp("192.0.2.2:5060", "192.0.2.3:5060", onward.as_bytes());
    }
    let cast = capture.cast();
    assert_eq!(flows(&network(&cast)), ["300 endpoints → proxy → 3: 300"]);
    assert_eq!(network(&cast).flows[0].volume.calls.len(), 300);
    let parties = |folding| Network::of(&cast, &all_calls(&cast), folding).graph.node_count();
    assert_eq!([parties(Folding::Overflow), parties(Folding::Nothing)], [36, 302]);
}
