//! Numbers, words and addresses.

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, Ipv6Addr};

use super::super::pseudonyms::Key;
use super::super::rewrite::Rewriter;
use super::*;
use crate::base::sense::{Style, Words};

fn cleaner() -> impl Fn(&str) -> String {
    let pseudonyms = Pseudonyms::with(Key::fixed(1));
    move |text| {
        let mut bytes = text.as_bytes().to_vec();
        Rewriter::new(&pseudonyms).text(&mut bytes, Style { figures: 0, words: Words::Common });
        String::from_utf8(bytes).unwrap()
    }
}

#[test]
fn no_two_share_a_pseudonym() {
    let letters = || ('a'..='z').flat_map(|one| ('a'..='z').map(move |other| format!("{one}{other}")));
    let numbers = (0..3000).map(|number| number.to_string());
    let addresses = (0..=255).flat_map(|n| [format!("{n}.1.2.3"), format!("172.{n}.0.9"), format!("2001:db8::{n:x}")]);
    let originals: BTreeSet<String> = letters().chain(numbers).chain(addresses).collect();
    let pseudonyms: BTreeSet<String> = originals.iter().map(String::as_str).map(cleaner()).collect();
    assert_eq!(pseudonyms.len(), originals.len());
}

#[test]
fn spellings_of_one_identity_agree() {
    let clean = cleaner();
    let number = clean("+12025550142");
    assert!(number.ends_with(&clean("5550142")) && !number.ends_with(&clean("6550142")));
    assert_eq!(clean("+1-202-555-0142").replace('-', ""), number);
    assert_eq!(clean("Quimby.EXAMPLE").to_lowercase(), clean("quimby.example"));
    assert_eq!(clean("k7x%40192.0.2.1%3A5060"), clean("k7x@192.0.2.1:5060").replace('@', "%40").replace(':', "%3A"));
    let address = |text| clean(text).parse::<Ipv6Addr>().unwrap();
    assert_eq!(address("2001:0DB8:0:0:0:0:0:00AB"), address("2001:db8::ab"));
    assert_eq!(address("2001:db8:1:2::1").segments()[..4], address("2001:db8:1:2:a:b:c:d").segments()[..4]);
}

#[test]
fn quantities_stay_and_short_numbers_do_not() {
    let clean = cleaner();
    for text in ["SIP;cause=486;text=\"Busy Here\"", ";expires=3600;q=0.5", "0.0.0.0:4000", &"0".repeat(32)] {
        assert_eq!(clean(text), text);
    }
    for text in ["sip:5060@pbx", "tel:201", "sip:201;user=phone", "\"55 01 42\"", "user=201", "pbx.net:201@pbx"] {
        assert_ne!(clean(text), text);
    }
}

#[test]
fn an_address_stays_private_or_public_and_takes_no_other_s_place() {
    let mut capture = Capture::default();
    let originals = [[10, 0, 0, 1], [10, 0, 1, 2], [10, 1, 0, 3], [192, 168, 0, 1], [172, 16, 0, 1], [192, 0, 2, 1]];
    let originals = originals.map(Ipv4Addr::from);
    originals.iter().for_each(|address| _ = capture.udp(&format!("{address}:5060"), "192.0.2.2:5060", &invite()));
    for (frame, original) in all_frames(&capture.model()).frames.iter().zip(originals) {
        let pseudonym = Ipv4Addr::from_octets(frame.bytes[26..30].try_into().unwrap());
        assert!(!originals.contains(&pseudonym) && pseudonym.is_private() == original.is_private());
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_keeps_its_length(text in r#"([0-9a-fx:.%+é"=; @-]|::|inline:|ck=|SIP/2\.0|1\.2\.){0,40}"#) {
        prop_assert_eq!(cleaner()(&text).len(), text.len());
    }
}
