use super::*;
use crate::testing::ss7::{ber, bytes_of, records, survives_damage, values};
use crate::testing::{Capture, labels, wire};

const CONTROLLER: &str = "192.0.2.1:2944";
const GATEWAY: &str = "192.0.2.2:2944";

const ADD: &str = "MEGACO/1 [192.0.2.1]:2944
    Transaction = 1 { Context = $ { Add = DS/1/5 { Signals { cg/rt } }, O-Add = rtp/$ { Media { LocalControl { Mode = ReceiveOnly },
    Remote {\nv=0\nc=IN IP4 192.0.2.9\nm=audio 5000 RTP/AVP 8\nv=0\nc=IN IP4 192.0.2.9\nm=image 5002 udptl t38\n} } } } }";
const ADDED: &str =
    "!/1 <mg.example.com> p=1{c=7{a=ds/1/5,a=rtp/3{m{l{\nv=0\nc=IN IP4 192.0.2.2\nm=audio 4000 RTP/AVP 8\n}}}}}\0";

/// Transactions that begin with `<` come from the gateway.
fn talk(transactions: &[&str]) -> Capture {
    let mut capture = Capture::default();
    add_talk(&mut capture, transactions);
    capture
}

fn add_talk(capture: &mut Capture, transactions: &[&str]) {
    for text in transactions {
        match text.strip_prefix('<') {
            Some(text) => capture.udp(GATEWAY, CONTROLLER, format!("!/2 MTP{{0a0b}} {text}").as_bytes()),
            None => capture.udp(CONTROLLER, GATEWAY, format!("!/2 [192.0.2.1]\n{text}").as_bytes()),
        };
    }
}

fn call() -> Capture {
    let mut capture = Capture::default();
    capture.udp(CONTROLLER, GATEWAY, ADD.as_bytes()).udp(GATEWAY, CONTROLLER, ADDED.as_bytes());
    let notify = "<T=1{C=7{N=ds/1/5{OE=4{20231114T22132000:dd/ce{ds=\"42\"}}}}}";
    add_talk(&mut capture, &[notify, "P=1{C=7{N=ds/1/5}}", "T=2{C=7{S=*}}", "<PN=2{}", "<P=2{C=7{S=*}}", "K{2}"]);
    capture
}

#[test]
fn long_and_compact_text_make_one_record_of_the_context_that_the_reply_names() {
    let columns = call().columns();
    assert_eq!(records(&columns.model), ["megaco other 7: succeeded, 8 closed"]);
    let expected = ["Add", "Add reply", "Notify", "Notify reply", "Subtract", "Pending", "Subtract reply", "Ack"];
    assert_eq!(labels(&columns.model), expected);
    assert_eq!(values(&columns, "megaco.termination"), ["ds/1/5", "rtp/3"]);
    assert_eq!(values(&columns, "megaco.media"), ["192.0.2.9:5000", "192.0.2.9:5002", "192.0.2.2:4000"]);
    assert_eq!(values(&columns, "megaco.media.local"), ["192.0.2.2:4000"]);
    assert_eq!([values(&columns, "megaco.signal"), values(&columns, "megaco.event")], [["cg/rt"], ["dd/ce"]]);
    assert_eq!(bytes_of(&columns.model, 0, "megaco.mode"), b"Mode = ReceiveOnly");
    assert_eq!(Megaco.gist(ADDED.as_bytes()), "ds/1/5 · rtp/3 · PCMA · 192.0.2.2:4000");
}

#[test]
fn a_refusal_fails_the_record_and_a_context_id_can_be_used_again() {
    let refused = ["T=1{C=${A=$}}", "<P=1{C=-{A=${ER=510{\"full\"}}}}"];
    let again = ["T=2{C=${A=$}}", "<P=2{C=7{A=t}}", "T=3{C=${A=$}}", "<P=3{C=7{A=t}}", "T=4{C=7{MF=t}}"];
    let expected = [
        "megaco other $: failed 510, 2 closed",
        "megaco other 7: succeeded, 2 open",
        "megaco other 7: succeeded, 3 open",
    ];
    assert_eq!(records(&talk(&[&refused[..], &again].concat()).model()), expected);
}

#[test]
fn audits_and_heartbeats_are_keep_alives_and_take_no_context_from_its_call() {
    let audit = ["T=1{C=${A=$}}", "<P=1{C=7{A=t}}", "T=2{C=*{AV=t{AT{}}}}", "<P=2{C=7{AV=t}}", "T=3{C=7{MF=t}}"];
    let model = talk(&[&audit[..], &["<T=9{C=-{N=ROOT{OE=1{it/ito}}}}", "P=9{C=-{N=ROOT}}", "<K{9}"]].concat()).model();
    let expected = [
        "megaco other 7: succeeded, 3 open",
        "megaco other t: succeeded, 2 closed",
        "megaco other ROOT: succeeded, 3 closed",
    ];
    assert_eq!(records(&model), expected);
    let hidden: Vec<bool> = model.order.iter().map(|&id| model.message(id).summary.keep_alive).collect();
    assert_eq!(hidden, [false, false, true, true, false, true, true, true]);
}

#[test]
fn each_transaction_of_a_message_goes_to_its_own_record() {
    let model = talk(&["T=1{C=${A=a}} T=2{C=${A=b}}", "<P=2{C=8{A=b}}\nP=1{C=7{A=a}}"]).model();
    assert_eq!(records(&model), ["megaco other 7: succeeded, 2 open", "megaco other 8: succeeded, 2 open"]);
    assert!(model.order.iter().all(|&id| Megaco.problems(&model.bytes(id).unwrap()).is_empty()));
}

#[test]
fn a_gateway_may_answer_from_another_address_of_its_association() {
    let mut capture = Capture::default();
    capture.sctp(CONTROLLER, GATEWAY, 7, ADD.as_bytes()).sctp("192.0.2.3:2944", CONTROLLER, 7, ADDED.as_bytes());
    capture.sctp(CONTROLLER, GATEWAY, 7, b"!/1 mgc T=2{C=7{MF=rtp/3}}");
    capture.sctp(CONTROLLER, "192.0.2.4:2944", 7, b"!/1 mgc T=3{C=7{MF=rtp/3}}");
    assert_eq!(records(&capture.model()), ["megaco other 7: succeeded, 3 open", "megaco other 7: partial, 1 open"]);
}

#[test]
fn tcp_is_cut_into_messages_by_tpkt() {
    let wrapped = [&[3, 0][..], &wire::be16(4 + ADD.len()), ADD.as_bytes()].concat();
    let stream = [&wrapped[..], &[3, 0, 0, 26], b"!/1 mgc T=2{C=7{S=ds}}"].concat();
    for size in [4, 30, 1000] {
        let mut capture = Capture::default();
        stream.chunks(size).for_each(|segment| _ = capture.tcp(CONTROLLER, GATEWAY, segment));
        assert_eq!(labels(&capture.model()), ["Add", "Subtract"], "{size}");
    }
}

fn binary(transactions: &[&[u8]]) -> Vec<u8> {
    let sender = ber(0xa1, &[&ber(0xa0, &[&[0x80, 4, 192, 0, 2, 1]])]);
    ber(0x30, &[&ber(0xa1, &[&[0x80, 1, 2], &sender, &ber(0xa2, &[&ber(0xa1, transactions)])])])
}

/// Wraps `content` in each tag, from the last to the first.
fn nested(tags: &[u16], content: &[&[u8]]) -> Vec<u8> {
    tags.iter().rev().fold(content.concat(), |inner, &tag| ber(tag, &[&inner]))
}

fn binary_call() -> Capture {
    let line =
        |id, text: &str| ber(0x30, &[&[0x80, 4, 0, 0, 0xb0, id], &nested(&[0xa1, 0x04, 0x16], &[text.as_bytes()])]);
    let sdp = [line(1, "0"), line(8, "IN IP4 192.0.2.2"), line(15, "audio 4000 RTP/AVP 8")].concat();
    let any = nested(&[0xa0, 0x30], &[&[0xa0, 3, 4, 1, 0x5c, 0x81, 2, 0x20, 0]]);
    let chosen = nested(&[0xa0, 0x30], &[&[0xa0, 0, 0x81, 2, 0x20, 5]]);
    let add = nested(&[0xa3, 0x30, 0xa0, 0xa0], &[&any, &[0xa1, 0]]);
    let request =
        |id| ber(0xa0, &[&[0x80, 1, id], &nested(&[0xa1, 0x30], &[&[0x80, 5, 0, 0xff, 0xff, 0xff, 0xfe], &add])]);
    let added = nested(&[0xa3, 0xa0], &[&chosen, &nested(&[0xa1, 0xa1, 0xa1, 0xa0, 0xa1, 0xa0, 0x30], &[&sdp])]);
    let reply = ber(0xa2, &[&[0x80, 1, 1], &nested(&[0xa2, 0xa1, 0x30], &[&[0x80, 1, 7], &added])]);
    let refusal = ber(0xa2, &[&[0x80, 1, 2], &nested(&[0xa2, 0xa0], &[&[0x80, 2, 1, 0xfe]])]);
    let mut capture = Capture::default();
    capture.m3ua(1, 2, 14, &binary(&[&request(1), &request(2)])).m3ua(2, 1, 14, &binary(&[&reply, &refusal]));
    capture
}

#[test]
fn binary_reads_as_the_text_does() {
    let columns = binary_call().columns();
    let model = &columns.model;
    assert_eq!(labels(model), ["Add", "Add", "Add reply", "Error 510"]);
    assert_eq!(records(model), ["megaco other 7: succeeded, 2 open", "megaco other $: failed 510, 2 closed"]);
    assert_eq!(
        [values(&columns, "megaco.termination"), values(&columns, "megaco.media")],
        [["2005"], ["192.0.2.2:4000"]]
    );
    assert!(model.order.iter().all(|&id| Megaco.problems(&model.bytes(id).unwrap()).is_empty()));
    let reply = model.bytes(model.order[2]).unwrap();
    assert_eq!(Megaco.problems(&reply[..reply.len() - 1]).len(), 1);
}

#[test]
fn broken_text_shows_where_it_stopped() {
    let stop = |text: &str| Megaco.problems(text.as_bytes()).pop().map(|problem| problem.offset);
    assert_eq!(
        [stop(ADD), stop(ADDED), stop("!/1 a T=1{C=7{A=t"), stop("!/1 a T=1{}}")],
        [None, None, Some(17), Some(11)]
    );
    assert_eq!(stop("!/1 a ; a comment {\nT=1{C=7{A=t}}"), None);
    assert_eq!(Megaco.layers(b"!/1 a T=1{C=7{A=t")[0].title, "Megaco (text), Add");
    assert!(stop(&format!("!/1 a {}", "T{".repeat(50_000))).is_some_and(|offset| offset < 100));
}

#[test]
fn damage_does_no_harm() {
    survives_damage(&call());
    survives_damage(&binary_call());
}
