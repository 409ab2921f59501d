//! Input that grows, rotates and outlasts its bound.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use super::*;
use crate::base::time::Span;
use crate::capture::{Input, Tap};
use crate::index::Recorder;
use crate::model::Renumbering;
use crate::record::{CallId, Options, Outcome};
use crate::testing::{Capture, input};

const FILE_HEADER: usize = 24;

struct Following {
    tap: Tap,
    recorder: Recorder,
}

impl Following {
    fn of(input: Input) -> Following {
        Following { tap: Tap::open(input), recorder: Recorder::default() }
    }

    /// Takes input until `is_enough`, which fails only after a minute.
    fn until(&mut self, is_enough: impl Fn(&crate::index::Index) -> bool) -> Model {
        for _ in 0..6000 {
            self.recorder.add(self.tap.take(Duration::from_millis(10)).0).unwrap();
            if is_enough(self.recorder.index()) {
                return self.model();
            }
        }
        panic!("only {} frames came", self.recorder.index().frames.len());
    }

    /// Their sequence numbers.
    fn frames(&mut self, count: usize) -> Vec<u32> {
        let model = self.until(|index| index.frames.len() >= count);
        model.index.messages.iter().map(|message| message.summary.sip().unwrap().cseq).collect()
    }

    fn model(&mut self) -> Model {
        Model::build(self.recorder.snapshot(), &Options::default())
    }
}

fn file(numbers: std::ops::Range<u32>) -> Vec<u8> {
    let mut capture = Capture::default();
    for number in numbers {
        let request = message(&format!("a>b MESSAGE {number} id={number}"), "");
        capture.at_ms(number.into()).udp("192.0.2.1:5060", "192.0.2.2:5060", request.as_bytes());
    }
    capture.pcap()
}

fn append(path: &Path, bytes: &[u8]) {
    std::fs::File::options().append(true).open(path).unwrap().write_all(bytes).unwrap();
}

#[test]
fn a_frame_that_is_half_written_is_waited_for() {
    let (folder, whole) = (tempfile::tempdir().unwrap(), file(0..3));
    let (path, (first, rest)) = (folder.path().join("a"), whole.split_at(whole.len() - 50));
    std::fs::write(&path, first).unwrap();
    let mut following = Following::of(Input::Followed(path.clone()));
    assert_eq!(following.frames(2), [0, 1]);
    append(&path, rest);
    assert_eq!(following.frames(3), [0, 1, 2]);
    assert_eq!(following.recorder.index().warnings, [""; 0]);
}

#[test]
fn a_rotation_is_read_once_through_renaming_packing_and_reuse_of_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("ring0"), file(0..2)).unwrap();
    let mut following = Following::of(Input::Followed(folder.path().to_owned()));
    following.frames(2);
    append(&path("ring0"), &file(2..3)[FILE_HEADER..]);
    std::fs::rename(path("ring0"), path("old")).unwrap();
    following.frames(3);
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(&file(0..3)).unwrap();
    std::fs::write(path("old.gz"), packer.finish().unwrap()).unwrap();
    std::fs::write(path("ring0"), file(3..4)).unwrap();
    following.frames(4);
    std::fs::write(path("ring0"), file(4..8)).unwrap();
    assert_eq!(following.frames(8), [0, 1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(following.recorder.index().interfaces.len(), 1);
    assert!(following.model().bytes(Default::default()).unwrap().starts_with(b"MESSAGE"), "the first is still kept");
}

#[test]
fn a_stray_file_and_a_deleted_one_are_told_of() {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("ring");
    std::fs::create_dir(&inner).unwrap();
    std::fs::write(inner.join("notes.txt"), "These are a few words, and no capture.").unwrap();
    let mut following = Following::of(Input::Followed(inner.clone()));
    following.until(|index| index.warnings.len() == 1);
    std::fs::remove_dir_all(&inner).unwrap();
    let warnings = following.until(|index| index.warnings.len() == 2).index.warnings.clone();
    assert!(warnings[0].ends_with("notes.txt is not a pcap or pcapng capture. It is passed over."), "{warnings:?}");
    assert!(warnings[1].contains("ring was deleted or moved"), "{warnings:?}");
}

#[test]
fn past_the_bound_the_oldest_go_and_the_rest_are_found_again() {
    let mut following = Following::of(input(file(100..200)));
    let old = following.until(|index| index.frames.len() == 100);
    let frame_bytes = (file(100..101).len() - FILE_HEADER) as u64;
    following.recorder.keep_within(100 * frame_bytes).unwrap();
    assert_eq!(following.recorder.index().frames_dropped, 0);
    following.recorder.keep_within(40 * frame_bytes).unwrap();
    let new = following.model();
    assert_eq!((new.index.frames_dropped, new.calls.len()), (70, 30));
    assert!(originals(&new) == originals(&old)[70..]);
    let renumbering = Renumbering { old: &old, new: &new };
    assert_eq!(
        [69, 70, 99].map(|call| renumbering.call(CallId::at(call))),
        [None, Some(CallId::at(0)), Some(CallId::at(29))]
    );
}

#[test]
fn a_message_on_a_connection_that_was_already_open_shows_after_a_silence() {
    let mut capture = Capture::default();
    capture.tcp("192.0.2.1:5060", "192.0.2.2:5060", message("a>b INVITE 1", "").as_bytes());
    let mut following = Following::of(input(capture.pcap()));
    assert!(following.until(|index| index.frames.len() == 1).calls.is_empty());
    following.recorder.pass_time(Span::from_secs(2));
    assert_eq!(following.model().calls[0].course.outcome, Outcome::Unfinished);
}
