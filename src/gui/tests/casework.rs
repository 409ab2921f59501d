use super::*;

/// A window on a capture file in `folder`, with a note on its busy call's answer.
fn noted(folder: &Path) -> Window {
    std::fs::write(folder.join("a.pcap"), script(CALLS).pcap()).unwrap();
    let mut window = Window::with(Some(&folder.join("settings.toml")), vec![Input::Path(folder.join("a.pcap"))]);
    window.search("status == 486");
    window.choose_from_menu("486 Busy Here from", "Add a note…");
    window.write("Ask the carrier");
    window.click("OK");
    window
}

#[test]
fn a_note_shows_in_the_ladder_and_comes_back_with_the_investigation() {
    let folder = tempfile::tempdir().unwrap();
    let (mut window, path) = (noted(folder.path()), folder.path().join("case.callscope"));
    window.press(Modifiers::COMMAND, Key::R);
    assert!(window.shows("Note: Ask the carrier"));
    window.ask_for_path(Purpose::SaveInvestigation);
    window.type_path(&path);
    window.press(Modifiers::COMMAND, Key::W);
    assert!(window.shows("case.callscope") && !window.shows("not saved"));
    let window = Window::with(Some(&folder.path().join("settings.toml")), vec![Input::Path(path)]);
    assert!(window.shows("Note: Ask the carrier") && window.search_text() == "status == 486");
    assert!(!window.0.state().casework.is_unsaved && window.0.state().casework.recovery.leftovers.is_empty());
}

#[test]
fn closing_with_unsaved_work_asks_first() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = noted(folder.path());
    window.press(Modifiers::COMMAND, Key::W);
    window.click("Cancel");
    assert!(window.shows("Note: Ask the carrier"));
    window.press(Modifiers::COMMAND, Key::W);
    window.click("Discard");
    assert!(window.shows("SAMPLES") && std::fs::read_dir(folder.path().join("recovery")).unwrap().count() == 0);
}

#[test]
fn a_crash_leaves_a_copy_that_the_next_window_offers() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Window::with(Some(&folder.path().join("settings.toml")), Vec::new());
    let running = noted(folder.path());
    assert!(!open().shows("UNSAVED WORK"));
    drop(running);
    let mut window = open();
    window.click("Recover unsaved work");
    assert!(window.shows("Note: Ask the carrier") && window.0.state().casework.is_unsaved);
}
