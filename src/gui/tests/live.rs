use std::io::Write;

use super::*;
use crate::base::units::count;
use crate::gui::action::Action;
use crate::gui::commands::Command;
use crate::gui::session::Session;
use crate::model::Noted;
use crate::testing::message;

/// Busy calls with these numbers, as the frames of a file. The first batch has the file's header too.
fn calls(numbers: std::ops::Range<u32>, padding: usize) -> Vec<u8> {
    let mut capture = Capture::default();
    for number in numbers.clone() {
        let (parties, filler) = (format!("id={number} caller=+1202555{number:04}"), "x".repeat(padding));
        let [invite, busy] =
            ["a>b INVITE 1", "b>a 486 INVITE 1"].map(|line| message(&format!("{line} {parties}"), &filler));
        capture.at_ms(f64::from(number) * 1e4).udp("192.0.2.1:5060", "192.0.2.2:5060", invite.as_bytes());
        capture.udp("192.0.2.2:5060", "192.0.2.1:5060", busy.as_bytes());
    }
    capture.pcap().split_off(if numbers.start == 0 { 0 } else { 24 })
}

impl Window {
    fn following(file: &tempfile::NamedTempFile) -> Window {
        Window::with(None, vec![Input::Followed(file.path().to_owned())])
    }

    /// Fails only after a minute.
    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        for _ in 0..3000 {
            self.0.step();
            if self.shows(text) {
                return self.0.run_steps(3);
            }
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        panic!("nothing shows {text}");
    }

    fn ask(&mut self, action: Action) {
        let ctx = self.0.ctx.clone();
        self.0.state_mut().apply(&ctx, action);
        self.0.run_steps(3);
    }

    fn session(&self) -> &Session {
        &self.0.state().open.as_ref().unwrap().0
    }

    fn selected_caller(&self) -> &str {
        let model = &self.session().columns.model;
        model.text(model.call(self.session().place.calls[0]).course.caller)
    }
}

#[test]
fn calls_come_in_while_the_selection_stays_and_a_pause_loses_none() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let mut window = Window::following(&file);
    window.wait_for("No frames yet");
    file.write_all(&calls(0..2, 0)).unwrap();
    window.wait_for("Call 2:");
    window.click("Call 2:");
    file.write_all(&calls(2..3, 0)).unwrap();
    window.wait_for("Call 3:");
    window.ask(Action::Run(Command::Pause));
    file.write_all(&calls(3..5, 0)).unwrap();
    window.wait_for("Paused, 4 frames since");
    assert_eq!(window.calls(), [1, 2, 3]);
    window.ask(Action::Run(Command::Pause));
    window.wait_for("Call 5:");
    assert_eq!(window.selected_caller(), "+12025550001");

    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("kept.pcap");
    window.ask_for_path(Purpose::SaveCapture);
    window.type_path(&saved);
    assert!(std::fs::read(saved).unwrap()[24..] == calls(0..5, 0)[24..]);
    window.click("Stop");
    window.wait_for("The input has ended");
    assert_eq!(window.calls(), [1, 2, 3, 4, 5]);
}

#[test]
fn the_selection_and_notes_outlast_the_oldest_frames_in_every_view() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&calls(0..12, 30_000)).unwrap();
    let mut window = Window::following(&file);
    window.wait_for("12 conversations");
    let model = window.session().columns.model.clone();
    let [first, last] = [0, 22].map(|message| model.order[message]);
    window.ask(Action::Edit(Box::new(move |edits| {
        edits.notes.set(Noted::Message(first), "early");
        edits.notes.set(Noted::Message(last), "late");
    })));
    window.ask(Action::SelectMessage(last));
    let views = View::ALL.into_iter().rev().map(|(view, _)| view);
    views.clone().for_each(|view| window.ask(Action::SwitchTo(view)));

    window.ask(Action::Keep { megabytes: 1 });
    file.write_all(&calls(12..17, 30_000)).unwrap();
    window.wait_for("Let go with the oldest frames, 1 note: “early”");
    let (session, dropped) = (window.session(), window.session().columns.model.index.frames_dropped);
    assert!(dropped > 0 && window.shows(&format!("{} let go", count(dropped as usize, "older frame"))));
    assert_eq!(session.notes.get(Noted::Message(session.place.message.unwrap())), Some("late"));
    views.for_each(|view| window.ask(Action::SwitchTo(view)));
    assert_eq!(window.selected_caller(), "+12025550011");
}

#[test]
fn a_capture_that_grows_is_cut_or_is_deleted_while_open_says_so() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&calls(0..2, 0)).unwrap();
    let mut window = Window::with(None, vec![Input::Path(file.path().to_owned())]);
    file.write_all(&calls(2..3, 0)).unwrap();
    window.wait_for("is still growing");
    file.as_file().set_len(100).unwrap();
    window.wait_for("was cut or written over since it was opened");
    View::ALL.into_iter().for_each(|(view, _)| window.ask(Action::SwitchTo(view)));

    std::fs::write(file.path(), calls(0..2, 0)).unwrap();
    let mut window = Window::with(None, vec![Input::Path(file.path().to_owned())]);
    drop(file);
    window.wait_for("was deleted or moved");
    assert_eq!(window.calls(), [1, 2]);
}
