use super::*;

#[test]
fn a_search_narrows_the_list_and_selects_what_it_finds() {
    let mut window = Window::of(&script(CALLS));
    assert_eq!(window.calls(), [1, 2]);
    window.search("202-555-0177");
    assert!(window.calls() == [2] && window.shows("486 Busy Here from 192.0.2.2 to 192.0.2.1"));
    window.search("kind == registration");
    assert_eq!(window.calls(), [3]);
    window.click("Clear the search");
    window.click("Failed");
    assert_eq!(window.calls(), [2]);
}

#[test]
fn the_search_bar_completes_names_and_keeps_the_list_through_a_mistake() {
    let mut window = Window::of(&script(CALLS));
    window.search("sip.user_a");
    window.press(Modifiers::NONE, Key::Tab);
    assert_eq!((window.search_text(), window.calls()), ("sip.user_agent ", vec![1]));
    window.write("&& stauts > 1");
    assert!(window.shows("Did you mean status?"));
    assert_eq!(window.calls(), [1]);
}

#[test]
fn a_field_becomes_a_filter_or_a_column_and_the_table_sorts() {
    let mut window = Window::of(&script(CALLS));
    window.choose_from_menu("User-Agent:Desk/1", "Add as a column");
    window.press(Modifiers::COMMAND, Key::T);
    window.click("Sort by Caller");
    assert!(window.calls() == [2, 1] && window.shows("Sort by sip.user_agent"));
    window.choose_from_menu("User-Agent:Desk/1", "Filter by it");
    assert_eq!((window.search_text(), window.calls()), ("sip.user_agent == \"Desk/1\"", vec![1]));
}

#[test]
fn the_keyboard_walks_calls_and_messages_and_back() {
    let mut window = Window::of(&script(CALLS));
    for key in [Key::ArrowDown, Key::ArrowRight, Key::ArrowDown] {
        window.press(Modifiers::NONE, key);
    }
    assert!(window.shows("SIP/2.0 486 Busy Here"));
    window.press(Modifiers::ALT, Key::ArrowLeft);
    window.press(Modifiers::ALT, Key::ArrowLeft);
    assert!(window.shows("User-Agent:Desk/1"));
    window.press(Modifiers::NONE, Key::F1);
    assert!(window.shows("Go to frame: Ctrl+G"));
}

#[test]
fn several_calls_draw_as_one_ladder() {
    let mut window = Window::of(&script(CALLS));
    window.find("Call 2:").click_modifiers(Modifiers::COMMAND);
    window.settle();
    assert!(window.shows("2 calls · 4 messages") && window.shows("200 OK from") && window.shows("486 Busy Here from"));
}
