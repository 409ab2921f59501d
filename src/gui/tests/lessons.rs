use super::*;
use crate::scenario::built_in;

fn lesson(title: &str) -> Window {
    let mut window = Window::with(None, Vec::new());
    window.click("Browse the lessons");
    window.find(title).scroll_to_me();
    window.settle();
    window.click(title);
    window
}

#[test]
fn a_lesson_is_stepped_through_by_key_and_button() {
    let mut window = lesson("First registration");
    assert!(
        window.shows("Step 0 of 20") && window.shows("It takes two rounds") && !window.shows("Message 1: REGISTER")
    );
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.shows("Message 1: REGISTER") && !window.shows("Message 2") && window.shows("has no proof yet"));
    window.press(Modifiers::NONE, Key::PageDown);
    assert!(window.shows("Step 2 of 20") && window.shows("REGISTER   Pa → I") && window.shows("Graph of the lesson"));
    assert!(window.shows("Path: <sip:term@pa.home.example;lr>") && !window.shows("Max-Forwards"));
    window.click("Whole message");
    assert!(window.shows("Max-Forwards: 69"));
    window.click("Next");
    window.click("Message 1: REGISTER");
    assert!(window.shows("Step 1 of 20") && !window.shows("Message 3"));
    window.press(Modifiers::NONE, Key::End);
    assert!(window.shows("Step 20 of 20") && window.shows("Service-Route: <sip:orig@sa.home.example;lr>"));
    window.click("Open as a capture");
    assert_eq!(window.calls(), [1]);
}

#[test]
fn playing_moves_on_by_itself_and_presenting_hides_the_menus() {
    let mut window = lesson("Re-registration");
    window.press(Modifiers::NONE, Key::F5);
    assert!(!window.shows("Tools") && window.shows("Leave"));
    window.0.key_press(Key::Space);
    window.0.run_steps(3);
    assert!(window.shows("Pause") && window.shows("Step 1 of 10"));
    window.0.run_steps(400);
    assert!(window.shows("Step 10 of 10") && !window.shows("Pause"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.shows("Tools"));
}

#[test]
fn an_exercise_keeps_its_answer_and_narration_until_asked() {
    let mut window = lesson("The caller hears nothing");
    window.click("Next");
    assert!(window.shows("Which line") && window.shows("c=IN IP4 192.168.1.20") && !window.shows("NAT"));
    window.click("Show the answer");
    assert!(window.shows("The caller is behind a NAT"));
    window.click("Back to the message");
    assert!(window.shows("The NAT has rewritten") && window.shows("c=IN IP4 192.168.1.20"));
}

#[test]
fn a_call_of_the_capture_is_named_explained_and_compared() {
    let mut window = Window::sample("Busy");
    window.0.get_by_role_and_label(Role::Tab, "Lessons").click();
    window.settle();
    assert!(window.shows("It follows: Callee rejects."));
    window.click("Step through it");
    window.press(Modifiers::NONE, Key::ArrowRight);
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.shows("Core proxy passes it on. It adds Record-Route"));
    window.click("All lessons");
    window.click("Compare with a reference");
    assert!(window.shows("BYE − Missing"));
    window.click("486 Busy Here (INVITE) ≠ Changed: status 486 in place of 200");
    assert_eq!(window.calls(), [1]);
}

#[test]
fn a_scenario_file_opens_as_a_lesson_and_its_mistake_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ping.scenario");
    std::fs::write(&path, "version 1\ninclude sip\nCaller > Proxy OPTION").unwrap();
    let mut window = Window::with(None, vec![Input::Path(path.clone())]);
    assert!(window.shows("ping.scenario, line 3"));
    std::fs::write(&path, "version 1\ninclude sip\nCaller > Proxy OPTIONS\n  Are you there?").unwrap();
    window.click("Read the file again");
    window.click("Next");
    assert!(window.shows("Are you there?"));
}

/// The harness also fails on a missing glyph.
#[test]
fn every_lesson_draws_its_last_step() {
    let mut window = Window::with(None, Vec::new());
    window.click("Browse the lessons");
    for scenario in built_in() {
        window.find(&scenario.title).click_accesskit();
        window.settle();
        assert!(window.shows(&scenario.summary), "{}", scenario.name);
        window.press(Modifiers::NONE, Key::End);
        assert!(window.shows("Message ") && !window.shows("Step 0 "), "{}", scenario.name);
        window.click("All lessons");
    }
}
