use super::*;
use crate::record::Repeat;
use crate::testing::ss7::{bytes_of, records, survives_damage, values};
use crate::testing::{Capture, labels};

const AGENT: &str = "192.0.2.1:2727";
const GATEWAY: &str = "192.0.2.2:2427";

/// Datagrams that begin with `<` come from the gateway. An `@` stands for the end of a command line.
fn talk(datagrams: &[&str]) -> Capture {
    let mut capture = Capture::default();
    for text in datagrams {
        let (src, dst) = if text.starts_with('<') { (GATEWAY, AGENT) } else { (AGENT, GATEWAY) };
        let text = text.trim_start_matches('<').replace('@', "@gw.example.com MGCP 1.0").replace('\n', "\r\n");
        capture.udp(src, dst, text.as_bytes()).wait_ms(500);
    }
    capture
}

fn call() -> Capture {
    talk(&[
        "CRCX 1 aaln/1@\nC: A1\nM: recvonly\n",
        "<200 1 OK\nI: 7\n\nv=0\nc=IN IP4 192.0.2.2\nm=audio 4000 RTP/AVP 0\n",
        "<NTFY 1 AALN/1@\nX: 5\nO: hu\n",
        "200 1 OK\n.\nDLCX 2 aaln/1@\nC: a1\nI: 7\n",
        "<250 2 OK\nP: PS=10, PL=0\n",
        "RQNT 3 aaln/1@\nX: 6\nR: hd\n",
        "<501 3 Not ready\n",
    ])
}

#[test]
fn a_call_takes_in_what_its_endpoint_does_while_it_lasts() {
    let columns = call().columns();
    assert_eq!(labels(&columns.model), ["CRCX", "200 OK", "NTFY", "200 OK", "DLCX", "250 OK", "RQNT", "501 Not ready"]);
    let expected = ["mgcp other A1: succeeded 200, 6 closed", "mgcp other aaln/1@gw.example.com: failed 501, 2 closed"];
    assert_eq!(records(&columns.model), expected);
    assert_eq!(values(&columns, "mgcp.media"), ["192.0.2.2:4000"]);
    assert_eq!(values(&columns, "mgcp.endpoint"), ["aaln/1@gw.example.com"]);
    assert_eq!(bytes_of(&columns.model, 3, "mgcp.call_id"), b"C: a1");
}

#[test]
fn a_refused_connection_can_be_tried_again() {
    let model =
        talk(&["CRCX 1 ds/1@\nC: 1\n", "<502 1\n", "CRCX 2 ds/2@\nC: 1\n", "<100 2\n", "<200 2\n", "000 2\n"]).model();
    assert_eq!(records(&model), ["mgcp other 1: failed 502, 2 closed", "mgcp other 1: succeeded 200, 4 open"]);
}

#[test]
fn an_audit_and_its_answer_are_keep_alives_and_can_be_retransmitted() {
    let model =
        talk(&["AUEP 1 ds/1@\n", "AUEP 1 ds/1@\n", "<200 1 OK\n", "RQNT 2 ds/1@\nX: 1\n", "<200 2 OK\n"]).model();
    let hidden: Vec<bool> = model.order.iter().map(|&id| model.message(id).summary.keep_alive).collect();
    assert_eq!(hidden, [true, true, true, false, false]);
    assert_eq!(model.placement(model.order[1]).repeat, Some(Repeat::Retransmission));
}

#[test]
fn text_that_merely_begins_with_numbers_is_not_mgcp() {
    let mut capture = Capture::default();
    for text in ["123 456 7", "200 1 OK\nhello there", "PING 1 a b", "200 1 OK\n"] {
        capture.udp("192.0.2.1:9000", "192.0.2.2:9000", text.as_bytes());
    }
    assert_eq!(labels(&capture.model()), ["200 OK"]);
}

#[test]
fn a_line_that_is_no_parameter_is_a_problem() {
    assert_eq!(Mgcp.problems(b"200 1 OK\nI: 7\nnonsense\n")[0].offset, 14);
}

#[test]
fn damage_does_no_harm() {
    survives_damage(&call());
}
