use serde_json::json;

use super::{columns, rows, run, run_with_input, sample};

const ALL: [&str; 4] = ["busy-call.pcap", "registration.pcap", "cancelled-call.pcap", "answered-call.pcap"];

#[test]
fn every_promised_field_is_there() {
    for (command, fields) in [
        (&["summary"][..], "frames messages records calls streams skipped warnings"),
        (&["messages"], "frames time protocol label src dst repeat record call"),
        (&["layers", "--frame", "1"], "protocol offset length fields"),
        (
            &["streams", "clean-audio.pcap"],
            "call ssrc src dst codec expected received duplicates reordered not_arrived late early bursts pace",
        ),
        (&["streams", "clean-audio.pcap"], "jitter_max_ms mos mos_band mos_e_model mos_window dtmf"),
        (&["nodes"], "name addresses roles sent received"),
        (&["records"], "id call protocol kind key start end caller called outcome status closed_by messages"),
        (
            &["calls"],
            "id kind start end caller called outcome status setup talk protocols records messages call_ids mos",
        ),
    ] {
        let rows = rows(&[command, &["answered-call.pcap"]].concat());
        assert!(fields.split(' ').all(|field| rows[0].get(field).is_some()), "{command:?}: {}", rows[0]);
    }
}

#[test]
fn the_samples_merge_into_their_calls() {
    let expected = json!([
        [1, "call", "+12025550101", "answered", 200, 3, 24],
        [2, "registration", "+12025550101", "succeeded", 200, 1, 4],
        [3, "call", "+12025550102", "cancelled", 487, 2, 14],
        [4, "call", "+12025550103", "failed", 486, 2, 8],
    ]);
    assert_eq!(
        columns(
            &rows(&[&["calls"], &ALL[..]].concat()),
            &["id", "kind", "caller", "outcome", "status", "records", "messages"]
        ),
        expected
    );
}

#[test]
fn filter_and_call_narrow_every_table() {
    let narrowed = |command, flags: &[&str]| rows(&[&[command], &ALL[..], flags].concat());
    assert_eq!(columns(&narrowed("calls", &["--filter", "status >= 400"]), &["id"]), json!([[3], [4]]));
    assert_eq!(columns(&narrowed("records", &["--call", "3"]), &["closed_by"]), json!([["cancel"], ["cancel"]]));
    assert_eq!(
        columns(&narrowed("messages", &["--call", "4", "--filter", "sip.status == 486"]), &["dst"]),
        json!([["127.0.3.1:5060"], ["127.0.1.12:5060"]])
    );
    assert_eq!(columns(&narrowed("summary", &["--call", "2"]), &["frames", "messages", "calls"]), json!([[50, 4, 1]]));
    assert_eq!(narrowed("calls", &["--names", "names.csv", "--filter", "node == Dispatch"]).len(), 1);
}

#[test]
fn layers_are_listed_outermost_first() {
    let layers = rows(&["layers", "busy-call.pcap", "--frame", "1"]);
    assert_eq!(
        columns(&layers[..4], &["protocol", "offset"]),
        json!([["ethernet", 0], ["ipv4", 14], ["udp", 34], ["sip", 42]])
    );
    assert_eq!(layers[4]["protocol"], "sdp");
}

#[test]
fn standard_input_gives_the_same_bytes_as_the_file() {
    let piped = run_with_input(&["messages", "-", "--format", "csv"], &sample("busy-call.pcap"));
    assert_eq!(
        (piped.out.lines().count(), &piped.out),
        (9, &run(&["messages", "busy-call.pcap", "--format", "csv"]).out)
    );
}

#[test]
fn text_from_the_wire_is_neither_a_formula_nor_a_terminal_command() {
    let mut file = sample("busy-call.pcap");
    let at = file.windows(12).position(|window| window == b"+12025550177").unwrap();
    file[at..at + 12].copy_from_slice(b"=SUM(1)\x1b[31m");
    let [csv, table] = ["csv", "table"].map(|format| run_with_input(&["calls", "-", "--format", format], &file).out);
    assert!(csv.contains(",+12025550103,'=SUM(1)") && table.contains("=SUM(1)") && !(csv + &table).contains('\x1b'));
}

/// With `UPDATE_DOCS=1` this writes the page.
#[test]
fn the_field_reference_is_that_of_the_registry() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/fields.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (introduction, _) = page.split_once("| Field | Type | Meaning |").unwrap();
    let line = |row: &serde_json::Value| {
        format!(
            "| `{}` | {} | {} |\n",
            row["name"].as_str().unwrap(),
            row["type"].as_str().unwrap(),
            row["help"].as_str().unwrap()
        )
    };
    let expected = format!(
        "{introduction}| Field | Type | Meaning |\n|---|---|---|\n{}",
        rows(&["fields"]).iter().map(line).collect::<String>()
    );
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == expected, "run `UPDATE_DOCS=1 cargo test field_reference`");
}
