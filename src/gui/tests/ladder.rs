use super::*;

#[test]
fn names_and_settings_are_remembered_and_edits_can_be_undone() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Window::with(Some(&folder.path().join("settings.toml")), vec![input(script(CALLS).pcap())]);
    let mut window = open();
    window.choose_from_menu("Lifeline 192.0.2.2", "Rename…");
    window.write("Edge");
    window.press(Modifiers::NONE, Key::Enter);
    window.choose_from_menu("Lifeline Edge", "Hide");
    assert!(window.shows("Every message is hidden"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.click("Layers");
    let window = open();
    assert!(window.shows("INVITE from 192.0.2.1 to Edge") && window.shows("Ethernet"));
}

#[test]
fn the_ladder_is_exported_to_a_typed_path() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::sample("Busy"));
    window.ask_for_path(Purpose::Export(Order::of(What::Picture(Picture::Ladder))));
    window.type_path(&folder.path().join("call.txt"));
    assert!(
        window.shows("Saved") && std::fs::read_to_string(folder.path().join("call.txt")).unwrap().contains("Q.850 17")
    );
}

#[test]
fn a_role_can_be_overridden() {
    let mut window = Window::of(&script(CALLS));
    window.choose_from_menu("Lifeline 192.0.2.2", "Role");
    window.click("P-CSCF");
    assert!(window.shows("Lifeline P-CSCF"));
}
