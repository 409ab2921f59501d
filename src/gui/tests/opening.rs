use super::*;

#[test]
fn a_bad_path_is_told_and_the_open_capture_stays() {
    let folder = tempfile::tempdir().unwrap();
    let (mut window, path) = (Window::of(&script(CALLS)), folder.path().join("busy.pcap"));
    window.press(Modifiers::COMMAND, Key::L);
    window.type_path(&path);
    assert!(window.shows("busy.pcap does not exist.") && window.calls() == [1, 2]);
    std::fs::write(&path, script("a>b INVITE 1 called=112").pcap()).unwrap();
    window.press(Modifiers::COMMAND, Key::L);
    window.type_path(&path);
    assert!(window.shows("→ 112") && !window.shows("does not exist"));
    window.press(Modifiers::COMMAND, Key::W);
    assert!(window.shows("RECENT") && window.shows("busy.pcap"));
}

#[test]
fn a_dropped_file_is_opened() {
    #[derive(Debug)]
    struct Dropped(tempfile::NamedTempFile);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            self.0.path()
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(self.path()).map_err(|error| error.to_string())
        }
    }
    let (mut window, file) =
        (Window::with(None, Vec::new()), std::sync::Arc::new(Dropped(tempfile::NamedTempFile::new().unwrap())));
    std::fs::write(file.0.path(), script(CALLS).pcap()).unwrap();
    window.0.input_mut().dropped_files.push(file.clone());
    window.settle();
    assert_eq!(window.calls(), [1, 2]);
}

#[test]
fn a_capture_with_no_call_says_what_it_holds_and_leads_to_the_frames() {
    let mut window = Window::of(Capture::default().tcp("192.0.2.1:40000", "192.0.2.2:5061", &[0x17, 3, 3, 0, 1, 9]));
    assert!(window.shows("no call that can be read") && window.shows("TLS between 192.0.2.1 and 192.0.2.2"));
    window.click("1 encrypted TLS");
    assert!(window.shows("192.0.2.1:40000 192.0.2.2:5061 TCP"));
}

/// The harness also fails on a missing glyph, and on a control with no accessible name.
#[test]
fn every_view_and_tab_draws_every_sample() {
    for sample in SAMPLES {
        let mut window = Window::with(None, vec![sample.input()]);
        let calls = window.calls();
        assert_eq!(calls.first(), Some(&1), "{}", sample.title);
        // The lessons take the place of the list of calls, and have tests of their own.
        let views = View::ALL.into_iter().filter(|(view, _)| *view != View::Lessons).map(|(_, title)| title);
        for title in ["Layers", "Bytes", "Changes", "Message"].into_iter().chain(views) {
            window.0.get_by_role_and_label(Role::Tab, title).click();
            window.settle();
            assert_eq!(window.calls(), calls, "{} in {title}", sample.title);
        }
    }
}
