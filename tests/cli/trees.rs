use serde_json::json;

use super::{columns, rows, run};

const THREE_CALLS: [&str; 3] = ["answered-call.pcap", "busy-call.pcap", "cancelled-call.pcap"];

#[test]
fn a_tree_grows_backwards_from_a_root() {
    let tree = rows(&[
        "tree",
        "busy-call.pcap",
        "--by",
        "call",
        "--root",
        "486/INVITE",
        "--reverse",
        "--skip-from",
        "100/INVITE",
        "--depth",
        "2",
    ]);
    assert_eq!(
        columns(&tree, &["path", "count", "share"]),
        json!([[["486/INVITE"], 1, 1.0], [["486/INVITE", "INVITE"], 1, 1.0]])
    );
    assert!(tree[0]["median_ms"].is_null() && tree[1]["median_ms"].as_f64() > Some(0.0));
}

#[test]
fn a_comparison_and_a_timing_add_fields() {
    let options = [
        "--by",
        "call",
        "--keep-only",
        "INVITE>486/INVITE",
        "--timing",
        "INVITE>486/INVITE",
        "--compare",
        "status == 486",
        "status != 486",
    ];
    let tree = rows(&[&["tree"], &THREE_CALLS[..], &options].concat());
    assert_eq!(columns(&tree, &["count_a", "count_b", "differs"]), json!([[1, 2, false], [1, 0, true]]));
    assert!(tree[0]["histogram"].is_null() && tree[1]["histogram"][0]["count"] == 1);
}

#[test]
fn a_mistaken_operator_is_told() {
    assert!(run(&["tree", "busy-call.pcap", "--root", "486"]).err.contains("no message is 486"));
    assert_eq!(run(&["tree", "busy-call.pcap", "--skip", "INVITE>"]).code, 2);
    assert_eq!(run(&["tree", "busy-call.pcap", "--compare", "status ==", ""]).code, 2);
}

#[test]
fn indicators_have_their_contract_names() {
    let all = rows(&[&["kpis", "registration.pcap"], &THREE_CALLS[..]].concat());
    let wanted =
        ["asr", "ner", "registration_success"].map(|name| all.iter().find(|row| row["name"] == name).unwrap().clone());
    assert_eq!(
        columns(&wanted, &["value", "unit", "samples"]),
        json!([[33.333, "%", 3], [100.0, "%", 3], [100.0, "%", 1]])
    );
}

#[test]
fn one_call_draws_as_an_outline_and_many_as_a_tree() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree.svg");
    for (options, wanted) in [(&["--call", "1"][..], "SIP leg"), (&["--mark", "1"], "486/INVITE")] {
        assert_eq!(run(&[&["draw", "tree", "busy-call.pcap", "-o", path.to_str().unwrap()], options].concat()).code, 0);
        assert!(std::fs::read_to_string(&path).unwrap().contains(wanted), "{wanted}");
    }
}
