use super::*;

const THROUGH_PROXY: &str =
    "a>b INVITE 1 id=1 | b>c INVITE 1 id=1 via=a1 | c>b 200 INVITE 1 id=1 via=a1 | b>a 200 INVITE 1 id=1
    a>b INVITE 1 id=2 wait=9000 | b>d INVITE 1 id=2 via=a1 | d>b 486 INVITE 1 id=2 via=a1 | b>a 486 INVITE 1 id=2";

fn graph() -> Window {
    let mut window = Window::of(&script(THROUGH_PROXY));
    window.click("Graph");
    window
}

#[test]
fn an_edge_a_node_and_a_flow_lead_to_their_calls() {
    let mut window = graph();
    assert!(window.shows("Node 192.0.2.3") && !window.shows("Node 192.0.2.4"));
    window.click("All listed");
    window.click("SIP, proxy to 192.0.2.4: 2 messages in 1 call");
    assert_eq!(window.calls(), [2]);
    window.click("Node proxy. Receives 4 messages");
    assert_eq!(window.calls(), [1, 2]);
    window.click("Flow 192.0.2.1 ↔ proxy ↔ 192.0.2.3");
    assert_eq!(window.calls(), [1]);
    window.find("SIP, 192.0.2.1 to proxy").click_secondary();
    window.settle();
    assert_eq!(window.calls(), [2]);
}

#[test]
fn the_graph_follows_the_search() {
    let mut window = graph();
    window.click("All listed");
    window.search("status == 486");
    assert!(window.shows("Node 192.0.2.4") && !window.shows("Node 192.0.2.3"));
    window.write("0");
    assert!(window.shows("There is no call to draw"));
}

#[test]
fn the_slider_selects_one_message_after_another() {
    let mut window = graph();
    window.0.get_by_role(Role::Slider).focus();
    (0..3).for_each(|_| window.press(Modifiers::NONE, Key::ArrowRight));
    let session = &window.0.state().open.as_ref().unwrap().0;
    assert_eq!(session.place.message.map(|id| session.columns.model.label(id)), Some("200 OK"));
    assert!(window.shows("3 of 4"));
}

#[test]
fn a_node_stays_where_it_is_dragged_until_reset() {
    let mut window = graph();
    let place = |window: &Window| window.find("Node proxy").rect().center();
    let (before, by) = (place(&window), egui::vec2(0.0, 60.0));
    window.0.hover_at(before);
    window.0.drag_at(before);
    window.settle();
    window.0.hover_at(before + by);
    window.settle();
    window.0.drop_at(before + by);
    window.settle();
    assert!(place(&window).distance(before + by) < 1.0);
    ["Fit", "Reset"].into_iter().for_each(|button| window.click(button));
    assert_eq!(place(&window), before);
}

#[test]
fn what_if_names_the_node_that_gives_out_first() {
    let mut window = graph();
    window.click("What if");
    assert!(window.shows("proxy gives out first") && window.shows("Callee rejects"));
    window.find("Service rate of 192.0.2.4").focus();
    window.settle();
    window.press(Modifiers::COMMAND, Key::A);
    window.write("0.1");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("192.0.2.4 is overloaded"));
    window.click("Callee rejects");
    assert_eq!(window.calls(), [2]);
}

#[test]
fn the_graph_is_exported() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), graph());
    window.ask_for_path(Purpose::Export(Order::of(What::Picture(Picture::Graph))));
    window.type_path(&folder.path().join("graph.svg"));
    assert!(std::fs::read_to_string(folder.path().join("graph.svg")).unwrap().contains("↔ proxy ↔"));
}
