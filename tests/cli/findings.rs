use serde_json::json;

use super::*;

#[test]
fn findings_are_listed_with_their_frames() {
    let found = rows(&["findings", "poor-audio.pcap"]);
    assert_eq!(columns(&found[..1], &["call", "id", "severity"]), json!([[1, "poor-audio", "error"]]));
    assert!(found[0]["frames"][0].is_u64());
    assert!(run(&["findings", "poor-audio.pcap"]).out.contains(found[0]["text"].as_str().unwrap()));
    assert!(rows(&["findings", "clean-audio.pcap"]).is_empty());
}

#[test]
fn thresholds_are_flags_of_every_table() {
    let poor = |mos| rows(&["calls", "poor-audio.pcap", "--filter", "finding == poor-audio", "--poor-mos", mos]).len();
    assert_eq!([poor("3"), poor("1")], [1, 0]);
    assert_eq!(run(&["findings", "poor-audio.pcap", "--poor-mos", "9"]).code, 2);
}

#[test]
fn an_exported_ladder_carries_its_findings() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["call.svg", "call.txt"] {
        let path = folder.path().join(name);
        assert_eq!(run(&["draw", "ladder", "poor-audio.pcap", "-o", path.to_str().unwrap()]).code, 0);
        assert!(std::fs::read_to_string(path).unwrap().contains("✗ Poor audio"));
    }
}
