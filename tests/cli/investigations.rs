use super::{rows, run};

const VERSION_1: &str = "../tests/formats/investigation-1.callscope";

#[test]
fn an_investigation_of_version_1_opens_whole() {
    assert_eq!(rows(&["calls", VERSION_1]).len(), 1, "the two conversations were joined by hand");
    let folder = tempfile::tempdir().unwrap();
    for (command, name) in [(&["draw", "ladder"][..], "call.txt"), (&["export"], "call.html")] {
        let written = |flags: &[&str]| {
            let path = folder.path().join(name);
            let run = run(&[command, &[VERSION_1, "-o", path.to_str().unwrap()], flags].concat());
            assert_eq!(run.code, 0, "{}", run.err);
            std::fs::read_to_string(path).unwrap()
        };
        let (plain, anonymised) = (written(&[]), written(&["--anonymise"]));
        assert!(
            ["Dispatch", "S-CSCF", "Reported on Monday", "Passed on at once"].iter().all(|text| plain.contains(text)),
            "{name}"
        );
        assert!(!anonymised.contains("Monday") && !anonymised.contains("Passed on"), "{name}");
    }
}
