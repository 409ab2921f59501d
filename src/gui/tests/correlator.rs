use super::*;

const LEGS: &str =
    "a>b INVITE 1 id=1 X-Ticket:t-20260131-77 | c>d INVITE 1 id=2 caller=7 called=8 X-Case:t-20260131-77";

fn correlator(settings: Option<&Path>, lines: &str) -> Window {
    let mut window = Window::with(settings, vec![input(script(lines).pcap())]);
    window.click("Correlator");
    window
}

fn build_rule(window: &mut Window) {
    window.click("New rule");
    window.click("Find a field");
    window.write("20260131");
    window.click("Left field sip.header.x-ticket:");
    window.click("Right field sip.header.x-case:");
}

#[test]
fn picking_two_fields_makes_two_calls_one() {
    let mut window = correlator(None, LEGS);
    build_rule(&mut window);
    assert!(window.shows("Effect: 2 → 1 call") && window.shows("Calls 1, 2 become call 1"));
    assert_eq!(window.calls(), [1, 2]);
    window.click("Apply");
    assert_eq!(window.calls(), [1]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.calls(), [1, 2]);
    window.click("Discard");
    assert!(window.shows("Effect: 2 calls"));
}

#[test]
fn a_field_can_be_dragged_onto_another() {
    let mut window = correlator(None, LEGS);
    window.click("New rule");
    window.click("Find a field");
    window.write("20260131");
    let [from, to] = ["Left field sip.header.x-case:", "Right field sip.header.x-ticket:"]
        .map(|name| window.find(name).rect().center());
    window.0.hover_at(from);
    window.0.drag_at(from);
    for share in [0.5, 1.0] {
        window.0.run_steps(2);
        window.0.hover_at(from.lerp(to, share));
    }
    window.0.run_steps(2);
    window.0.drop_at(to);
    window.settle();
    assert!(window.shows("Effect: 2 → 1 call"));
}

#[test]
fn two_marked_records_are_explained_joined_by_hand_and_get_a_suggestion() {
    let mut window = correlator(None, LEGS);
    window.click("Record 1 SIP");
    window.click("Record 2 SIP");
    assert!(
        window.shows("Records 1 and 2 are in different calls")
            && window.shows("✗ sip.called, last 7 digits: +12025550142 and 8")
    );
    window.click("Join by hand");
    assert_eq!(window.calls(), [1]);
    window.click("Leave it to the rules");
    window.click("Suggest");
    window.click("Try sip.header.x-ticket and sip.header.x-case");
    window.click("Apply");
    assert_eq!(window.calls(), [1]);
}

#[test]
fn the_header_leads_to_the_reasons_and_a_built_in_rule_can_be_switched_off() {
    let mut window = Window::of(&script("a>b INVITE 1 id=1 | b>c INVITE 1 id=2"));
    window.0.get_by_role_and_label(Role::Button, "1 likely link").click();
    window.settle();
    window.click("Back-to-back agent: numbers: records 1 and 2. ? likely");
    assert!(window.shows("Records 1 and 2 are one call"));
    window.click("Use Back-to-back agent: numbers");
    assert!(window.shows("Effect: 1 → 2 calls. 1 split") && window.shows("holds, but it is switched off"));
    window.click("Rule: Back-to-back agent: numbers");
    for page in ["Gaps", "Near misses", "Effect", "Copy"] {
        window.click(page);
    }
    assert!(window.shows("Effect: 1 → 1 call"));
}

#[test]
fn edits_outlast_the_window_whether_applied_or_saved_or_not() {
    let folder = tempfile::tempdir().unwrap();
    let (settings, rules) = (folder.path().join("settings.toml"), folder.path().join("own.toml"));
    let start = || correlator(Some(&settings), LEGS);
    build_rule(&mut start());
    let mut window = start();
    assert!(window.shows("Effect: 2 → 1 call"));
    window.click("Apply");
    let mut window = start();
    assert!(window.calls() == [1] && window.shows("not saved"));
    window.ask_for_path(Purpose::SaveRules);
    window.press(Modifiers::COMMAND, Key::A);
    window.type_path(&rules);
    let window = start();
    assert!(window.calls() == [1] && window.shows("own.toml") && !window.shows("not saved"));
    std::fs::write(&rules, "version = 1\nrule = 7").unwrap();
    assert!(start().shows("own.toml, line 2"));
}

#[test]
fn the_inspector_begins_a_rule_from_a_field() {
    let mut window = Window::of(&script(&LEGS.replace("X-Case", "X-Ticket")));
    window.choose_from_menu("X-Ticket", "Correlate on it");
    assert!(window.shows("Effect: 2 → 1 call"));
}
