use super::*;

#[test]
fn a_sample_opens_with_its_call_drawn_and_a_message_can_be_inspected() {
    let mut window = Window::sample("Answered call");
    assert!(window.shows("✓ Answered") && window.shows("INVITE sip:+12025550142"));
    window.click("407 Proxy Authentication Required from Edge proxy to Front Desk");
    assert!(window.shows("Proxy-Authenticate: Digest") && window.shows("A proxy's challenge"));
    window.click("Layers");
    assert!(window.shows("IPv4, 127.0.2.1 → 127.0.1.10") && window.shows("Status line: SIP/2.0 407"));
}

#[test]
fn changes_show_what_a_proxy_did_and_any_message_can_be_pinned() {
    let mut window = Window::sample("Answered call");
    window.click("INVITE from Edge proxy to Core proxy");
    window.click("Changes");
    assert!(
        window.shows("from the previous hop") && window.shows("+ Record-Route:") && window.shows("− Max-Forwards: 70")
    );
    window.click("Pin this");
    window.click("100 Trying from Core proxy to Edge proxy");
    assert!(window.shows("from the pinned message") && window.shows("+ SIP/2.0 100"));
}

#[test]
fn a_click_on_a_byte_selects_its_field() {
    let mut window = Window::of(&script("a>b OPTIONS 1"));
    window.click("Bytes");
    window.click("Bytes from 0000");
    assert!(window.shows("Bytes 0 to 5 · Destination: 02:00:00:00:00:02"));
}
