use super::*;
use crate::correlate::Anchor;
use crate::index::MessageId;
use crate::model::Noted;
use crate::record::{Options, RecordId};
use crate::testing::{load, script};

const CALLS: &str = "a>b INVITE 1 id=1 | b>a 486 INVITE 1 id=1 | c>d INVITE 1 id=2";

/// A folder with `captures/a.pcap` and `cases/a.callscope`, and what the latter holds.
fn saved() -> (tempfile::TempDir, PathBuf, Work) {
    let folder = tempfile::tempdir().unwrap();
    ["captures", "cases"].iter().for_each(|name| std::fs::create_dir(folder.path().join(name)).unwrap());
    let (capture, path) = (folder.path().join("captures/a.pcap"), folder.path().join("cases/a.callscope"));
    std::fs::write(&capture, script(CALLS).pcap()).unwrap();
    let inputs = [Input::Path(capture)];
    let model = load(&inputs, &Options::default());
    let mut work = Work {
        setup: Setup::built_in(),
        names: NodeNames::default(),
        roles: Overrides::default(),
        filter: "status == 486".to_owned(),
        tree: Recipe::default(),
        notes: Notes::default(),
    };
    work.setup.rules[0].is_enabled = false;
    work.setup.by_hand.set([0, 1].map(|record| Anchor::of(&model, RecordId::at(record)).unwrap()), true);
    work.names.set("192.0.2.1".to_owned(), "Büro");
    work.tree.operators.push(crate::analysis::tree::Operator::Reverse);
    work.notes.set(Noted::Message(MessageId::at(1)), "Busy.\n'''\"\\ again\u{1b}");
    work.notes.set(Noted::Call(MessageId::at(2)), "The second try");
    std::fs::write(&path, work.to_text(&model, &Stamp::of_all(&inputs).unwrap(), &path, None).unwrap()).unwrap();
    (folder, path, work)
}

fn refusal(path: &Path) -> String {
    open(path, &[]).err().unwrap()
}

#[test]
fn everything_comes_back_after_the_whole_folder_has_moved() {
    let ((folder, path, work), elsewhere) = (saved(), tempfile::tempdir().unwrap());
    assert!(std::fs::read_to_string(path).unwrap().contains("path = \"../captures/a.pcap\""));
    std::fs::rename(folder.path(), elsewhere.path().join("moved")).unwrap();
    let opened = open(&elsewhere.path().join("moved/cases/a.callscope"), &[]).unwrap();
    let (notes, lost) = opened.notes(&load(&opened.inputs, &Options::default()));
    assert!(Work { notes, ..opened.work } == work && lost == 0);
}

#[test]
fn a_moved_capture_is_told_and_then_found_by_its_hash() {
    let (folder, path, _) = saved();
    let moved = folder.path().join("renamed.pcap");
    std::fs::rename(folder.path().join("captures/a.pcap"), &moved).unwrap();
    assert!(refusal(&path).contains("../captures/a.pcap is not there"));
    assert!(open(&path, &[Input::Path(moved.clone())]).is_ok());
    std::fs::rename(moved, folder.path().join("cases/a.pcap")).unwrap();
    assert!(open(&path, &[]).is_ok());
}

#[test]
fn a_changed_capture_is_refused_and_one_that_has_only_grown_is_not() {
    let (folder, path, _) = saved();
    std::fs::write(folder.path().join("captures/a.pcap"), script(&format!("{CALLS} | d>c 200 INVITE 1 id=2")).pcap())
        .unwrap();
    assert!(open(&path, &[]).is_ok());
    std::fs::write(folder.path().join("captures/a.pcap"), script(&CALLS.replace("486", "480")).pcap()).unwrap();
    assert!(refusal(&path).contains("has changed"));
}

#[test]
fn a_later_version_and_a_mistake_are_told() {
    let (_folder, path, _) = saved();
    std::fs::write(&path, "version = 2\ncaptures = 7").unwrap();
    assert!(refusal(&path).contains("format version 2"));
    std::fs::write(&path, "version = 1\ncaptures = 7").unwrap();
    assert!(refusal(&path).contains("line 2"));
}
