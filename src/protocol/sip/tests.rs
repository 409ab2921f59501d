use super::*;
use crate::capture::InterfaceId;

const HEADERS: &str =
    "Via: SIP/2.0/UDP h;branch=1\r\nFrom: <sip:a@h>;tag=1\r\nTo: <sip:b@h>\r\nCall-ID: c\r\nCSeq: 1 INVITE\r\n";

fn field(message: impl AsRef<[u8]>, name: &str) -> Vec<String> {
    let mut values = Vec::new();
    Sip.read_field(name, message.as_ref(), &mut |value| values.push(value.to_owned()));
    values
}

fn parties(message: &str) -> [String; 3] {
    let mut strings = Interner::default();
    let summary = Sip.summarise(message.as_bytes(), &Context::new(InterfaceId::at(0), false), &mut strings).unwrap();
    let facts = summary.sip().unwrap();
    [summary.label, facts.caller, facts.called].map(|symbol| strings.strings().get(symbol).to_owned())
}

fn problems(message: &str) -> Vec<String> {
    field(message, "sip.problem")
}

#[test]
fn compact_folded_and_oddly_cased_headers_are_read() {
    let message = b"INVITE sip:b@h SIP/2.0\nv: SIP / 2.0 / UDP\n [2001:db8::1] : 5070 ; BRANCH = z1 ,\n\tSIP/2.0/TCP h2;branch=z2\n\
        F  : \"M\xfcller, \\\"K\\\" <x>\" <sip:a@h>\n ;tag = t1\ncAlL-iD:abc\n\n";
    assert_eq!(field(message, "sip.via.host"), ["2001:db8::1", "h2"]);
    assert_eq!(field(message, "sip.via.branch"), ["z1", "z2"]);
    assert_eq!(field(message, "sip.from.name"), ["Müller, \"K\" <x>"]);
    assert_eq!(field(message, "sip.from.tag"), ["t1"]);
    assert_eq!(field(message, "sip.header.call-id"), ["abc"]);
}

#[test]
fn parties_are_user_parts_alone() {
    let invite = |uri, from| parties(&format!("INVITE {uri} SIP/2.0\r\nFrom: {from}\r\nTo: <sip:to@h>\r\n\r\n"));
    assert_eq!(invite("tel:+1555;phone-context=x", "sip:%2B1666;npdi@h;tag=1"), ["INVITE", "+1666", "+1555"]);
    assert_eq!(invite("urn:service:sos", "<sips:a:secret@[::1]:5061>"), ["INVITE", "a", "service:sos"]);
    assert_eq!(invite("sip:192.0.2.1", "<sip:a@h>"), ["INVITE", "a", "to"]);
}

#[test]
fn an_anonymous_caller_is_looked_for_in_other_headers() {
    let invite =
        |more| parties(&format!("INVITE sip:b@h SIP/2.0\r\nFrom: <sip:Anonymous@anonymous.invalid>\r\n{more}\r\n"));
    assert_eq!(invite("Contact: <sip:c@h>\r\nP-Asserted-Identity: <tel:+1555>, <sip:x@h>\r\n")[1], "+1555");
    assert_eq!(invite("Contact: <sip:c@h>\r\n")[1], "c");
    assert_eq!(invite("")[1], "Anonymous");
}

#[test]
fn labels_are_the_code_and_reason() {
    let labels = ["SIP/2.0 486 Busy Here", "SIP/2.0  200   OK ", "SIP/2.0 100 "].map(|line| parties(line)[0].clone());
    assert_eq!(labels, ["486 Busy Here", "200 OK", "100"]);
}

#[test]
fn other_text_protocols_are_not_taken_for_sip() {
    for text in [
        "NOTIFY * HTTP/1.1\r\n\r\n",
        "OPTIONS rtsp://h RTSP/1.0\r\n\r\n",
        "HTTP/1.1 200 OK\r\n\r\n",
        "Via: SIP/2.0\r\n",
        "\r\n\r\n",
    ] {
        assert!(Message::parse(text.as_bytes()).is_none(), "{text}");
    }
}

#[test]
fn nested_multipart_bodies_give_a_layer_each() {
    let body = "--a\r\nContent-Type: application/sdp\r\n\r\nv=0\r\nm=audio 4 RTP/AVP 0\r\n\r\n--a\r\nContent-Type: multipart/mixed;boundary=ab\r\n\r\n\
        --ab\r\ncontent-type: application/pidf+xml\r\n\r\n<x/>\r\n--ab--\r\n--a--\r\n";
    let message =
        format!("INVITE sip:b@h SIP/2.0\r\n{HEADERS}Content-Type: multipart/mixed; boundary=\"a\"\r\n\r\n{body}");
    let layers = Sip.layers(message.as_bytes());
    assert_eq!(layers.iter().map(|layer| layer.protocol).collect::<Vec<_>>(), ["sip", "sdp", "xml"]);
    assert_eq!(&message[layers[2].range.clone()], "<x/>");
    assert_eq!(field(&message, "sdp.codec"), ["PCMU"]);
}

#[test]
fn ims_identities_are_found() {
    let message = "REGISTER sip:h SIP/2.0\r\nAuthorization: Digest realm=\"a,b\", username=\"001010000000001@ims.mnc001.mcc001.3gppnetwork.org\"\r\n\
        Contact: <sip:u@h>;+sip.instance=\"<urn:gsma:imei:00000000-123456-0>\"\r\nP-Charging-Vector: icid-value=\"x;1\";orig-ioi=h\r\n\r\n";
    assert_eq!(field(message, "sip.imsi"), ["001010000000001"]);
    assert_eq!(field(message, "sip.imei"), ["000000001234560"]);
    assert_eq!(field(message, "sip.icid"), ["x;1"]);
}

#[test]
fn each_fault_is_named_and_a_sound_message_has_none() {
    let sound = format!("INVITE sip:b@h SIP/2.0\r\n{HEADERS}Content-Length: 0\r\n\r\n");
    assert_eq!(problems(&sound), [""; 0]);
    for (right, wrong, word) in [
        ("sip:b@h SIP", "<sip:b@h> SIP", "angle brackets"),
        ("sip:b@h SIP", "sip:b@h  SIP", "single spaces"),
        ("h SIP/2.0", "h SIP/3.0", "version"),
        ("1 INVITE", "1 BYE", "method differs"),
        ("1 INVITE", "4294967296 INVITE", "32 bits"),
        ("Length: 0", "Length: -1", "not a number"),
        ("Length: 0", "Length: 9", "promises 9"),
        ("To: ", "To: \"Desk ", "not closed"),
        ("To: ", "To: Desk, Front ", "in quotes"),
        ("branch=1", "branch=1;;", "empty"),
        ("Call-ID: c\r\n", "", "Call-ID header is missing"),
        ("Call-ID: c\r\n", "i: c\r\ni: d\r\n", "only once"),
    ] {
        let found = problems(&sound.replacen(right, wrong, 1));
        assert!(found.len() == 1 && found[0].contains(word), "{wrong}: {found:?}");
    }
}

#[test]
fn a_stream_is_resumed_at_a_real_start_line() {
    let start = |text: &str| Sip.find_start(text.as_bytes());
    assert_eq!(start("</x>INVITE sip:b@h SIP/2.0\r\nVia: h"), Some(Start::At(4)));
    assert_eq!(start("SIP/2.0 200 OK\r\nBYE sip:b@h SIP/2.0\r\nVia: h"), Some(Start::At(16)));
    assert_eq!(start("VITE sip:b@h SIP/2.0\r\nVia: SIP/2.0/TCP h\r\nTo: x\r\n"), None);
    assert_eq!(start("a=ptime:20\r\nINV"), Some(Start::PerhapsAt(12)));
}
