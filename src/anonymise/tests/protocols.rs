//! What each protocol gives away.

use super::*;
use crate::testing::mobile::{CX, REQUEST, avp, diameter, element, f_teid, gtp, ie, open, pdu, tgpp};
use crate::testing::ss7::{ber, isup_number, packed, unitdata};
use crate::testing::{labels, message};

const NUMBER: &str = "12025550142";
const IMSI: &str = "001010123456789";
const KEY: &[u8] = b"\xa1\xb2\xc3\xd4\xe5\xf6\x07\x18";
const CELL: &[u8] = &[0x01, 0x9b, 0x77, 0x31];

/// One subscriber, at 192.0.2.77, in every protocol.
pub fn one_of_each() -> Capture {
    let (mut capture, a, b) = (Capture::default(), "192.0.2.1", "192.0.2.2");
    let (number, imsi) = (packed(NUMBER, 15), packed(IMSI, 15));
    let national = isup_number(&NUMBER[1..]);
    let iam = [&[1, 0, 0x20, 1, 10, 0, 2, 9, 7], &national[..], b"\xc7\x08Philippa\0"].concat();
    let sdp = SDP.replace(a, "192.0.2.77") + "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:c2VjcmV0+2V5/w==|2^20\r\n";
    let body = [
        format!("--part\r\nContent-Type: application/sdp\r\n\r\n{sdp}\r\n").as_bytes(),
        b"--part\r\nContent-Type: text/plain\r\n\r\ncall the police\r\n--part\r\nContent-Type: application/isup\r\n\r\n",
        &iam,
        b"\r\n--part--\r\n",
    ]
    .concat();
    let head = format!(
        "INVITE tel:+{NUMBER} SIP/2.0\r\nVia: SIP/2.0/UDP [2001:db8::77]:5060;branch=z9hG4bK1\r\n\
        f: \"Zoë Quimby\" <sip:{IMSI}@carrier.example>;tag=1\r\nTo: <tel:+{NUMBER}>\r\nCall-ID: x{NUMBER}y@192.0.2.77\r\n\
        CSeq: 1 INVITE\r\nX-Line: quimby\r\nAuthorization: Digest response=\"6629fae49393a053\", ck=0a1b2c3d\r\n\
        Content-Type: multipart/mixed;boundary=part\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    capture.udp(&format!("{a}:5060"), &format!("{b}:5060"), &[head.as_bytes(), &body].concat());
    let avps = [
        avp(263, "node.carrier.example;1;2"),
        avp(1, IMSI),
        avp(8, [192, 0, 2, 77]),
        tgpp(701, &number),
        tgpp(612, tgpp(625, KEY)),
        tgpp(507, "permit out 17 from 192.0.2.77 4000 to any"),
        tgpp(606, "<Name>Quimby</Name>"),
        tgpp(99_999, &imsi),
    ];
    capture.tcp(&format!("{a}:3868"), &format!("{b}:3868"), &diameter(REQUEST, 303, CX, 1, &avps));
    let place = ie(86, 0, &[&[0x10, 0, 0xf1, 0x10], CELL].concat());
    let filter = ie(84, 0, &[0x21, 0x31, 0, 9, 0x10, 192, 0, 2, 77, 255, 255, 255, 255]);
    let elements =
        [ie(1, 0, &imsi), ie(76, 0, &number), f_teid(0, 10, 5, 77), place, ie(93, 0, &filter), ie(107, 0, KEY)];
    capture.udp(&format!("{a}:2123"), &format!("{b}:2123"), &gtp(32, Some(0), 1, &elements));
    let attach = open(
        &[&[7, 0x41, 0x71, 8][..], &packed(&format!("9{IMSI}"), 15), &[2, 0xe0, 0xe0, 0, 4, 2, 1, 0xd0, 0x11], KEY]
            .concat(),
    );
    let bearers = [vec![0], element(50, &[0x0a, 0x1f, 192, 0, 2, 77, 0, 0, 0, 5])].concat();
    let s1ap = pdu(0, 12, &[(8, &[0, 1]), (26, &attach), (100, CELL), (73, KEY), (51, &bearers)]);
    capture.sctp(&format!("{a}:36412"), &format!("{b}:36412"), 18, &s1ap);
    let concealed = [&[0x7e, 0, 0x41, 0x79, 0, 13, 1, 0, 0xf1, 0x10, 0, 0, 0, 0][..], &packed(&IMSI[5..], 15)].concat();
    capture.sctp(
        &format!("{a}:38412"),
        &format!("{b}:38412"),
        60,
        &pdu(0, 15, &[(85, &[0, 1]), (38, &open(&concealed))]),
    );
    capture.m3ua(1, 2, 5, &[&[1, 0], &iam[..]].concat());
    let argument = ber(0x30, &[&ber(0x80, &[&imsi]), &ber(0x82, &[&[0x91], &number]), &ber(0x8e, &[KEY])]);
    let invoke = ber(0xa1, &[&[2, 1, 1, 2, 1, 4], &argument]);
    capture.m3ua(1, 2, 3, &unitdata(6, 7, &ber(0x62, &[&[0x48, 1, 9], &ber(0x6c, &[&invoke])])));
    let megaco = format!(
        "!/1 [{a}]:2944 T=7{{C=3{{A=tdm/1/2{{M{{L{{\r\n{sdp}}}}}}},N=tdm/1/2{{OE=1{{dd/ce{{ds=\"{NUMBER}\"}}}}}}}}}}"
    );
    capture.udp(&format!("{a}:2944"), &format!("{b}:2944"), megaco.as_bytes());
    let mgcp = format!("NTFY 81 aaln/1@carrier.example MGCP 1.0\r\nO: D/4,D/7,D/1\r\n\r\n{sdp}");
    capture.udp(&format!("{a}:2427"), &format!("{b}:2727"), mgcp.as_bytes());
    capture
}

#[test]
fn no_identity_or_secret_is_left_in_text_digits_or_binary() {
    let capture = one_of_each();
    let texts = "2025550142 0123456789 192.0.2.77 2001:db8 Zoë Quimby quimby Philippa marguerite carrier example police \
        6629fae49393a053 0a1b2c3d c2VjcmV0 D/4,D/7";
    let digits = [packed(&NUMBER[..10], 0), packed(&NUMBER[1..], 0), packed(&IMSI[..14], 0), packed(&IMSI[5..], 0)];
    let mut secrets: Vec<&[u8]> = texts.split_whitespace().map(str::as_bytes).collect();
    secrets.extend(digits.iter().map(Vec::as_slice).chain([KEY, CELL, &[192, 0, 2, 77]]));
    let model = without(capture.pcap(), &secrets);
    assert_eq!(model.order.len(), capture.frames.len());
    assert_eq!(labels(&model), labels(&capture.model()));
    assert!(holds(&model.bytes(model.order[0]).unwrap(), "response=\"0000000000000000\", ck=00000000\r\n"));
    assert_eq!(outline(model), outline(capture.model()));
}

#[test]
fn an_identity_has_one_pseudonym_in_every_protocol() {
    let model = model_of(cleaned(&one_of_each().model()));
    let first = |field| values(&model, field).into_iter().next().unwrap_or_else(|| panic!("no {field}"));
    let (number, imsi, sip) = (first("gtpv2.msisdn"), first("gtpv2.imsi"), model.bytes(model.order[0]).unwrap());
    let address = first("diameter.ue_address");
    assert_eq!(values(&model, "isup.called_number"), [&number[1..]; 2]);
    assert_eq!([first("map.msisdn"), first("diameter.msisdn")], [number.as_str(); 2]);
    assert_eq!(["map.imsi", "s1ap.imsi", "ngap.imsi"].map(first), [imsi.as_str(); 3]);
    assert_eq!(["gtpv2.tunnel", "s1ap.tunnel"].map(first), [format!("5@{address}").as_str(); 2]);
    assert_eq!(["megaco.media.local", "mgcp.media"].map(first), [format!("{address}:4000").as_str(); 2]);
    assert!(holds(&model.bytes(model.order[1]).unwrap(), format!("permit out 17 from {address} 4000 to any")));
    for part in [format!("tel:+{number} "), format!("sip:{imsi}@"), format!("@{address}\r")] {
        assert!(holds(&sip, &part), "{part}");
    }
}

#[test]
fn voice_and_keys_are_blanked_and_the_figures_stay() {
    let (mut capture, ends) = (Capture::default(), ["192.0.2.2:4002", "192.0.2.1:4000"]);
    capture.udp("192.0.2.1:5060", "192.0.2.2:5060", &invite());
    let info = message("a>b INFO 2 to=t Content-Type:application/dtmf-relay", "Signal=7\r\nDuration=160\r\n");
    capture.udp("192.0.2.1:5060", "192.0.2.2:5060", info.as_bytes());
    let (pcm, amr) = (KEY.repeat(20), [&[0xf3, 0xff][..], &KEY.repeat(4)[..30]].concat());
    for (ssrc, kind, payload) in [(1u32, 0, &pcm), (2, 96, &amr)] {
        for number in (0..40u16).filter(|&number| number != 9) {
            let (kind, payload) = if number == 30 { (101, &[7, 0x8a, 0, 160][..]) } else { (kind, &payload[..]) };
            let ticks = (u32::from(number) * 160).to_be_bytes();
            let packet = [&[0x80, kind][..], &number.to_be_bytes(), &ticks, &ssrc.to_be_bytes(), payload].concat();
            capture.wait_ms(10).udp(ends[0], ends[1], &packet);
        }
    }
    let report = b"\x80\xc9\0\x01\0\0\0\x02\x81\xca\0\x04\0\0\0\x02\x01\x08Philippa\0\0";
    capture.udp("192.0.2.2:4003", "192.0.2.1:4001", report);
    let model = without(capture.pcap(), &[&KEY[..2], b"Philippa", b"Signal=7"]);
    assert_eq!(model.index.frames.len(), capture.frames.len());
    let shown: Vec<_> = model.media.streams.iter().map(|it| format!("{} {}", it.codec_and_mode(), it.dtmf())).collect();
    assert_eq!(shown, ["PCMU 0", "AMR 12.2 0"]);
    assert_eq!(outline(model), outline(capture.model()));
}
