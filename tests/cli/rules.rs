use serde_json::json;

use super::*;

const RULES: [&str; 2] = ["--rules", "pbx-rules.toml"];

#[test]
fn a_rules_file_joins_the_legs_of_the_pbx_for_every_command() {
    assert_eq!(rows(&["calls", "pbx-legs.pcap"]).len(), 12);
    assert!(rows(&["links", "pbx-legs.pcap"]).is_empty());
    let calls = rows(&[&["calls", "pbx-legs.pcap"], &RULES[..]].concat());
    assert_eq!(columns(&calls, &["records"]), json!([[2], [2], [2], [2], [2], [2]]));
    assert_eq!(rows(&[&["summary", "pbx-legs.pcap", "--no-builtin-rules"], &RULES[..]].concat())[0]["calls"], 6);
    let links = rows(&[&["links", "pbx-legs.pcap", "--call", "1"], &RULES[..]].concat());
    assert_eq!(
        columns(&links, &["left", "right", "rule", "certain"]),
        json!([[1, 3, "PBX: number to extension", false]])
    );
    assert_eq!(links[0]["evidence"][0], "sip.called, last 4 digits: +12025550142 and 0142");
}

#[test]
fn the_built_in_rules_can_be_left_out() {
    // With another Call-ID on the second hop, the proxy looks like a back-to-back agent.
    let mut capture = sample("busy-call.pcap");
    let key = rows(&["records", "busy-call.pcap"])[0]["key"].as_str().unwrap().as_bytes().to_vec();
    let other = b"other";
    let mut at = 24;
    while let Some(head) = capture.get(at..at + 16) {
        let end = at + 16 + u32::from_le_bytes(head[8..12].try_into().unwrap()) as usize;
        let frame = &mut capture[at + 16..end];
        let is_onward = [&frame[26..30], &frame[30..34]].contains(&&[127, 0, 4, 22][..]);
        if let Some(place) = frame.windows(key.len()).position(|bytes| bytes == key).filter(|_| is_onward) {
            frame[place..place + other.len()].copy_from_slice(other);
        }
        at = end;
    }
    let calls = |flags: &[&str]| {
        run_with_input(&[&["calls", "-", "--format", "jsonl"], flags].concat(), &capture).out.lines().count()
    };
    assert_eq!((calls(&[]), calls(&["--no-builtin-rules"])), (1, 2));
}

#[test]
fn a_mistake_in_the_rules_stops_the_command_with_file_and_line() {
    let run = run(&["calls", "pbx-legs.pcap", "--rules", "names.csv"]);
    assert_eq!((run.code, &*run.out), (1, ""));
    assert!(run.err.starts_with("error: names.csv, line 1: "), "{}", run.err);
}
