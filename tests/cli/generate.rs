use serde_json::json;

use super::*;

fn generated(folder: &tempfile::TempDir, name: &str, arguments: &[&str]) -> String {
    let path = folder.path().join(name).display().to_string();
    let run = run(&[&["generate", "-o", &path], arguments].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    path
}

#[test]
fn the_list_has_one_scenario_a_line_with_its_name_first() {
    let list = run(&["generate", "--list"]).out;
    let names: Vec<&str> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(names.len() >= 28 && names.contains(&"volte-call"));
    assert!(run(&["generate", "--show", names[0]]).out.starts_with("version 1\n"));
}

#[test]
fn version_1_of_the_format_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = generated(&folder, "a.pcapng", &["../tests/formats/scenario-1.scenario"]);
    assert_eq!(
        columns(&rows(&["calls", &path]), &["kind", "caller", "called", "outcome"]),
        json!([
            ["registration", "+12025550177", "+12025550177", "succeeded"],
            ["call", "+12025550177", "+12025550142", "answered"]
        ])
    );
    let streams = rows(&["streams", &path]);
    let spoiled = streams.iter().find(|stream| stream["src"].as_str().unwrap().starts_with("198.51.100.77")).unwrap();
    assert_eq!(
        [&spoiled["codec"], &spoiled["expected"], &spoiled["not_arrived"]],
        [&json!("PCMA"), &json!(100), &json!(10)]
    );
    assert!(spoiled["late"].as_u64() > Some(0));
}

#[test]
fn traffic_drawn_from_a_tree_gives_that_tree_back() {
    let folder = tempfile::tempdir().unwrap();
    let mix = ["callee-rejects:3", "caller-gives-up:1", "reregistration:2", "--calls", "200"];
    let original = generated(&folder, "a.pcap", &mix);
    let copy = generated(&folder, "b.pcap", &["--like", &original, "--calls", "3000", "--rate", "100"]);
    let (measured, drawn) = (rows(&["tree", &original]), rows(&["tree", &copy]));
    let number = |row: &Value, name: &str| row[name].as_f64().unwrap_or(0.0);
    let is_sip = |row: &&Value| ["INVITE", "REGISTER"].contains(&row["path"][0].as_str().unwrap_or_default());
    let is_first = |row: &&Value| row["path"].as_array().unwrap().len() == 1;
    let records: f64 = measured.iter().filter(is_sip).filter(is_first).map(|row| number(row, "count")).sum();
    assert_eq!(measured.iter().filter(is_sip).count(), drawn.iter().filter(is_sip).count());
    for row in measured.iter().filter(is_sip) {
        let twin = drawn.iter().find(|twin| twin["path"] == row["path"]).unwrap();
        let share = number(row, "count") / records;
        assert!(
            (number(twin, "count") / 3000.0 - share).abs() < 3.5 * (share * (1.0 - share) / 3000.0).sqrt(),
            "{row} {twin}"
        );
        assert!(
            (number(twin, "median_ms") - number(row, "median_ms")).abs() <= 0.1 * number(row, "median_ms"),
            "{row} {twin}"
        );
    }
}

#[test]
fn a_mistake_leaves_no_file_and_an_input_is_never_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let [scenario, capture] = ["bad.scenario", "out.pcap"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&scenario, "version 1\nnode A\nA > B INVITE").unwrap();
    let failed = run(&["generate", &scenario, "-o", &capture]);
    assert!(
        failed.code == 1 && failed.err.contains("bad.scenario, line 3: ") && !std::path::Path::new(&capture).exists()
    );
    generated(&folder, "out.pcap", &["basic-call"]);
    for wrong in [
        &["--like", &capture][..],
        &["basic-call:2"],
        &["basic-call:0", "--calls", "2"],
        &["basic-call", "--rate", "0"],
    ] {
        assert_eq!(run(&[&["generate", "-o", &capture], wrong].concat()).code, 2, "{wrong:?}");
    }
    assert_eq!(run(&["generate", "basic-call", "-o", "out.txt"]).code, 2);
}
