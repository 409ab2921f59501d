use super::{run, run_with_input, sample};

#[test]
fn an_unreadable_input_gives_one_sentence_and_exit_code_1() {
    for (file, sentence) in [
        ("absent.pcap", "absent.pcap does not exist."),
        ("README.md", "README.md is not a pcap or pcapng capture."),
        ("record", "record is a folder, not a capture file. Name its files, or open the window with --follow."),
        ("-", "Standard input is empty."),
    ] {
        let run = run(&["calls", file]);
        assert_eq!((run.code, run.out.as_str(), run.err), (1, "", format!("error: {sentence}\n")));
    }
}

#[test]
fn a_cut_file_gives_its_calls_a_warning_and_exit_code_0() {
    let run = run_with_input(&["calls", "-"], &sample("answered-call.pcap")[..5000]);
    assert!(
        run.code == 0 && run.out.contains("unfinished") && run.err.starts_with("warning: Standard input is cut off"),
        "{}",
        run.err
    );
}

#[test]
fn wrong_usage_gives_exit_code_2() {
    for arguments in [
        &["calls"][..],
        &["calls", "busy-call.pcap", "--call", "2"],
        &["layers", "busy-call.pcap", "--frame", "0"],
        &["--view", "none"],
    ] {
        assert_eq!(run(arguments).code, 2, "{arguments:?}");
    }
    let run = run(&["calls", "busy-call.pcap", "--filter", "kind == call && stauts > 1"]);
    assert_eq!((run.code, run.err.lines().last()), (2, Some("                  ^^^^^^")));
}

#[cfg(all(feature = "gui", target_os = "linux"))]
#[test]
fn with_no_display_the_error_says_what_to_do() {
    let run = run(&["busy-call.pcap"]);
    assert!(run.code == 1 && run.err.contains("no display") && run.err.contains("callscope calls"), "{}", run.err);
}

#[test]
fn a_temporary_folder_that_cannot_be_written_costs_only_what_would_go_there() {
    let (call, folder) = (sample("busy-call.pcap"), tempfile::tempdir().unwrap());
    let (path, missing) = (folder.path().join("long.pcap"), folder.path().join("missing"));
    std::fs::write(&path, [&call[..24], &call[24..].repeat(6_000_000 / call.len())].concat()).unwrap();
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_callscope"))
        .args(["calls", "-"])
        .envs(["TMPDIR", "TMP"].map(|name| (name, &missing)))
        .stdin(std::fs::File::open(path).unwrap())
        .output()
        .unwrap();
    let (out, err) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && out.contains("486"), "{out}");
    assert!(err.contains("could not be read beyond") && err.contains("missing cannot be written"), "{err}");
}
