use super::*;
use crate::testing::{Capture, message, script};

fn scenario(capture: &Capture, side: Side) -> String {
    let xml = Scenario::of(&capture.model(), RecordId::at(0), side).unwrap().xml;
    roxmltree::Document::parse(&xml).unwrap();
    xml
}

/// `>` is sent, `<` awaited, and `?` optional.
fn steps(xml: &str) -> String {
    let document = roxmltree::Document::parse(xml).unwrap();
    let step = |node: roxmltree::Node<'_, '_>| match node.tag_name().name() {
        "send" => Some(format!(">{}", node.text()?.split_whitespace().find(|word| *word != "SIP/2.0")?)),
        "recv" => {
            let sign = if node.has_attribute("optional") { '?' } else { '<' };
            Some(format!("{sign}{}", node.attribute("request").or(node.attribute("response"))?))
        }
        "pause" => Some(format!("{}ms", node.attribute("milliseconds")?)),
        _ => None,
    };
    document.root_element().children().filter_map(step).collect::<Vec<_>>().join(" ")
}

#[test]
fn either_side_is_replayed_without_retransmissions_and_long_waits() {
    let capture = script(
        "a>b INVITE 1 | a>b INVITE 1 wait=60 | b>a 180 INVITE 1 | b>a 200 INVITE 1 Contact:<sip:b@192.0.2.2>
        a>b ACK 1 branch=x | b>a BYE 1 back wait=60000 | a>b 200 BYE 1 back",
    );
    let caller = scenario(&capture, Side::Caller);
    assert_eq!(steps(&caller), ">INVITE ?100 ?180 ?183 <200 >ACK <BYE >200");
    assert!(
        caller.contains("ACK [next_url] SIP/2.0") && caller.contains(";tag=[$tag3]") && !caller.contains("192.0.2")
    );
    assert_eq!(steps(&scenario(&capture, Side::Callee)), "<INVITE >180 >200 <ACK 3000ms >BYE ?100 <200");
}

#[test]
fn a_cancel_takes_the_branch_of_its_invite_and_the_invite_is_answered_from_memory() {
    let capture =
        script("a>b INVITE 1 | b>a 180 INVITE 1 | a>b CANCEL 1 | b>a 200 CANCEL 1 | b>a 487 INVITE 1 | a>b ACK 1");
    let caller = scenario(&capture, Side::Caller);
    assert!(steps(&caller).starts_with(">INVITE ?100 <180 >CANCEL"));
    assert_eq!(caller.matches("branch=z9hG4bK-[pid]-[call_number]-1;").count(), 3);
    assert!(scenario(&capture, Side::Callee).contains("SIP/2.0 487 Other\n      [$via1]\n"));
}

#[test]
fn captured_credentials_give_way_to_those_of_the_replay() {
    let capture = script(
        "a>b INVITE 1 Authorization:old-secret | b>a 401 INVITE 1 | a>b ACK 1 | a>b INVITE 2 Authorization:new-secret",
    );
    let xml = scenario(&capture, Side::Caller);
    assert!(!xml.contains("secret") && xml.contains("auth=\"true\"") && xml.matches("[authentication]").count() == 1);
}

#[test]
fn media_moves_to_the_replay_and_text_from_the_wire_is_no_keyword_or_markup() {
    let sdp = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=]]><exec/>\r\nc=IN IP4 192.0.2.1\r\nm=audio 4000 RTP/AVP 8\r\n\
               a=rtcp:4001\r\nm=video 0 RTP/AVP 96\r\n";
    let mut capture = Capture::default();
    capture.udp("192.0.2.1:5060", "192.0.2.2:5060", message("a>b INVITE 1 Subject:[file]\\x41\x1b", sdp).as_bytes());
    let xml = scenario(&capture, Side::Caller);
    assert!(xml.contains(r"Subject: \x5Bfile\x5D\x5Cx41\x1B") && xml.contains(r"s=\x5D\x5D><exec/>"), "{xml}");
    assert!(xml.contains("[media_ip]\n      m=audio [media_port] RTP/AVP 8\n      m=video 0 RTP/AVP 96\n"));
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn damaged_messages_give_well_formed_xml_or_a_refusal(frame in 0..4usize, at in 42..400usize, byte: u8, cut: bool) {
        let mut capture = script("a>b INVITE 1 Contact:<sip:a@192.0.2.1> | b>a 183 INVITE 1 RSeq:1 | a>b PRACK 2 RAck:1 | b>a 200 INVITE 1");
        let bytes = &mut capture.frames[frame].1;
        let at = at % bytes.len();
        if cut { bytes.truncate(at) } else { bytes[at] = byte }
        let model = capture.model();
        for (leg, side) in (0..model.records.len()).flat_map(|leg| [(leg, Side::Caller), (leg, Side::Callee)]) {
            if let Ok(scenario) = Scenario::of(&model, RecordId::at(leg), side) {
                roxmltree::Document::parse(&scenario.xml).unwrap();
            }
        }
    }
}
