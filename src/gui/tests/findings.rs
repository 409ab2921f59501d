use super::*;

const TROUBLED: &str = "a>b INVITE 1 | a>b INVITE 1 wait=500 | a>b INVITE 1 wait=1000 | b>a 404 INVITE 1 | a>b ACK 1
    a>b INVITE 1 id=2 | b>a 486 INVITE 1 id=2 wait=3000 | a>b INVITE 1 id=3 | b>a 483 INVITE 1 id=3";

#[test]
fn the_strip_tells_the_cause_and_links_to_its_frames() {
    let mut window = Window::of(&script(TROUBLED));
    assert!(window.shows("192.0.2.2 refused the INVITE with 404") && window.shows("had to send its INVITE"));
    window.click("Go to frame 4");
    assert_eq!(window.0.state().open.as_ref().unwrap().0.place.frame.map(|frame| frame.number()), Some(4));
    window.choose_from_menu("⚠ Retransmissions", "List calls with this finding");
    assert_eq!(window.calls(), [1]);
}

#[test]
fn the_chip_and_the_cards_follow_the_thresholds_which_are_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Window::with(Some(&folder.path().join("settings.toml")), vec![input(script(TROUBLED).pcap())]);
    let mut window = open();
    window.click("Problems");
    assert_eq!(window.calls(), [1, 3]);
    assert!(window.shows("✗ Loop"));
    window.click("Tools");
    window.click("Thresholds of findings…");
    window.0.get_by_role_and_label(Role::SpinButton, "Slow set-up").focus();
    window.settle();
    window.write("2");
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!(window.calls(), [1, 2, 3]);
    assert!(open().shows("⚠ Slow set-up"));
}
