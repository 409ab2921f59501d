use serde_json::json;

use super::{columns, rows, run};

#[test]
fn flows_follow_requests_through_the_proxy() {
    let flows = rows(&["flows", "registration.pcap"]);
    assert_eq!(columns(&flows, &["round_trip", "volume"]), json!([[true, 4]]));
    let (names, busy) = (rows(&["nodes", "busy-call.pcap"]), rows(&["flows", "busy-call.pcap"]));
    let longest = busy.iter().max_by_key(|flow| (flow["round_trip"] == true, flow["path"].as_array().unwrap().len()));
    assert_eq!(longest.unwrap()["path"], names.iter().map(|node| node["name"].clone()).collect::<serde_json::Value>());
}

#[test]
fn procedures_are_named() {
    let named = |file| columns(&rows(&["procedures", file]), &["procedure"]);
    assert_eq!(named("answered-call.pcap"), json!([["basic-setup"], ["release-by-user"]]));
    assert_eq!(named("busy-call.pcap"), json!([["callee-rejects"]]));
    assert_eq!(named("cancelled-call.pcap"), json!([["caller-gives-up"]]));
    assert_eq!(named("registration.pcap"), json!([["first-registration"]]));
}

#[test]
fn the_graph_is_drawn_with_its_failures() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.svg").display().to_string();
    assert_eq!(run(&["draw", "graph", "busy-call.pcap", "--call", "1", "-o", &path]).code, 0);
    assert!(std::fs::read_to_string(&path).unwrap().contains(">✗ 1<"));
}
