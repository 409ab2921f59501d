use super::*;

const TRAFFIC: &str = "a>b INVITE 1 id=1 | b>a 100 INVITE 1 id=1 | b>a 200 INVITE 1 id=1
    a>b INVITE 1 id=2 caller=bob | b>a 100 INVITE 1 id=2 caller=bob | b>a 486 INVITE 1 id=2 caller=bob wait=300
    a>b INVITE 1 id=3 | b>a 200 INVITE 1 id=3
    a>b INVITE 1 id=4 caller=bob | b>a 100 INVITE 1 id=4 caller=bob | b>a 486 INVITE 1 id=4 caller=bob";

fn in_view(title: &str) -> Window {
    let mut window = Window::of(&script(TRAFFIC));
    window.click(title);
    window
}

#[test]
fn a_branch_lists_its_calls_and_the_tree_keeps_all() {
    let mut window = in_view("Tree");
    window.click("INVITE → 100/INVITE → 486/INVITE: 2 · 67 %");
    assert!(window.calls() == [2, 4] && window.shows("SIP/2.0 486 Busy Here") && window.shows("4 records"));
    window.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(window.calls(), [1]);
    window.click("✗ 1 failing branch");
    window.click("2 × INVITE → 100/INVITE → 486/INVITE");
    assert_eq!(window.calls(), [2, 4]);
    window.click("Stop listing only");
    assert_eq!(window.calls(), [1, 2, 3, 4]);
    window.search("caller == bob");
    assert!(window.shows("2 records") && !window.shows("200/INVITE"));
    window.search("caller == nobody");
    assert!(window.shows("The list holds no calls"));
}

#[test]
fn an_operator_is_listed_removed_and_undone() {
    let mut window = in_view("Tree");
    window.choose_from_menu("INVITE → 100/INVITE: 3", "Skip 100/INVITE here");
    assert!(window.shows("INVITE → 200/INVITE: 2 · 50 %"));
    window.choose_from_menu("INVITE → 486/INVITE: 2", "What led to 486/INVITE");
    assert!(window.shows("486/INVITE → 100/INVITE → INVITE: 2"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.choose_from_menu("INVITE → 486/INVITE: 2", "Timing");
    window.click("INVITE → 486/INVITE, 320 ms to");
    assert_eq!(window.calls(), [2]);
    window.click("Remove: Skip 100/INVITE after INVITE");
    assert!(window.shows("INVITE → 200/INVITE: 1 · 25 %"));
}

#[test]
fn keep_only_and_compare_ask_for_more() {
    let mut window = in_view("Tree");
    window.choose_from_menu("INVITE: 4", "Keep only…");
    window.click("486/INVITE");
    window.click("Apply");
    assert!(window.shows("INVITE → Ends here: 2 · 50 %"));
    window.choose_from_menu("INVITE: 4", "Compare…");
    window.write("caller == bob");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("INVITE → Ends here: A 0 B 2 (50 %), differs"));
}

#[test]
fn the_outline_folds_and_selects_messages() {
    let mut window = in_view("Tree");
    window.click("Selected call");
    window.click("200 OK · from");
    assert!(window.shows("SIP/2.0 200 OK"));
    window.click("Dialog 1 · Confirmed");
    window.press(Modifiers::NONE, Key::Space);
    assert!(window.shows("Dialog 1") && !window.shows("200 OK · from"));
}

#[test]
fn the_overview_narrows_the_search_by_a_bar_and_lists_the_calls_of_a_tile() {
    let mut window = in_view("Overview");
    assert!(window.shows("Answered (ASR): 50.0 %, 2 of 4"));
    window.click("Inadequately handled: 50.0 %");
    assert_eq!(window.calls(), [2, 4]);
    window.search("555-0101");
    window.click("Final responses, 200: 2 responses");
    assert_eq!((window.search_text(), window.calls()), ("\"555-0101\" && sip.status == 200", vec![1, 3]));
}

#[test]
fn the_tree_and_the_overview_are_exported() {
    let folder = tempfile::tempdir().unwrap();
    for (view, wanted) in [("Tree", "486/INVITE"), ("Overview", "50.0 %")] {
        let (mut window, path) = (in_view(view), folder.path().join(format!("{view}.svg")));
        window.order(&[]);
        window.save_order(&path);
        assert!(std::fs::read_to_string(path).unwrap().contains(wanted), "{view}");
    }
}
