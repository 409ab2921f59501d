use proptest::prelude::*;

use super::geometry::meet;
use super::*;
use crate::analysis::Cast;
use crate::analysis::flows::Folding;
use crate::draw::{Clock, Drawing, TimeMode};
use crate::testing::ims::{self, all_calls};
use crate::testing::{Capture, script, seeded};

const PANE: Size = Size { width: 640.0, height: 360.0 };

fn figure(cast: &Cast, size: Size) -> Figure {
    Figure::of(Arc::new(Network::of(cast, &all_calls(cast), Folding::Handsets)), size)
}

fn page(cast: &Cast) -> Drawing {
    drawing(cast, &all_calls(cast), &figure(cast, Size::PAGE), &Clock::new(TimeMode::Utc), &Palette::LIGHT)
}

fn pane(cast: &Cast, lit: Option<MessageId>) -> Drawing {
    let figure = figure(cast, PANE);
    let message = lit.and_then(|id| LitMessage::of(&figure.network, cast.model(), id));
    let Canvas { shapes } =
        figure.paint(figure.fit(PANE), &Marks { message, ..Marks::default() }, &Palette::DARK).canvas;
    Drawing { title: String::new(), width: PANE.width, height: PANE.height, background: Palette::DARK.surface, shapes }
}

#[track_caller]
fn assert_shows(drawing: &Drawing, words: &[&str]) {
    drawing.assert_legible();
    let texts = drawing.texts();
    words.iter().for_each(|word| assert!(texts.iter().any(|(text, _)| text == word), "{word} is missing"));
}

#[test]
fn a_session_runs_from_caller_to_callee_with_the_i_cscf_and_the_hss_above() {
    let cast = ims::session();
    let figure = figure(&cast, Size::PAGE);
    let at =
        |title: &str| figure.centres[figure.network.graph.node_weights().position(|it| it.title == title).unwrap()];
    let way = ["UE A", "P-CSCF A", "S-CSCF A", "S-CSCF B", "P-CSCF B", "UE B"].map(at);
    assert!(way.windows(2).all(|pair| pair[0].x < pair[1].x && pair[0].y == pair[1].y));
    assert!((way[2].x..way[3].x).contains(&at("I-CSCF").x));
    assert!(at("HSS").y < way[0].y && at("I-CSCF").y < way[0].y);
    assert_shows(&page(&cast), &["Gm", "Mw", "Cx", "IMS CORE"]);
}

#[test]
fn a_long_way_stays_readable_in_a_narrow_pane_and_every_message_can_be_lit() {
    let cast = ims::session();
    assert!(figure(&cast, PANE).fit(PANE).scale > 0.75);
    for &id in &cast.model().order {
        assert_shows(&pane(&cast, Some(id)), &[cast.model().label(id)]);
    }
}

#[test]
fn the_smallest_graphs_draw_something() {
    assert_shows(&page(&Capture::default().cast()), &["No messages to draw"]);
    assert_shows(&page(&script("a>b OPTIONS 1").cast()), &["192.0.2.1", "192.0.2.2", "SIP"]);
    assert_shows(&page(&script("a>a OPTIONS 1").cast()), &["192.0.2.1", "SIP"]);
}

#[test]
fn a_refusal_is_marked_on_its_edge_and_a_challenge_is_not() {
    let lines = "a>b INVITE 1 | b>a 407 INVITE 1 | a>b INVITE 2 | b>a 486 INVITE 2";
    assert_shows(&page(&script(lines).cast()), &["✗ 1"]);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn any_network_is_legible(hops in prop::collection::vec((0..14u8, 0..14u8, 0..4u8, 0..6usize), 0..40)) {
        const LINES: [&str; 6] = ["INVITE 1", "INVITE 1 via=a1", "486 INVITE 1", "200 INVITE 1", "BYE 2", "REGISTER 1"];
        let line = |&(src, dst, call, kind): &(u8, u8, u8, usize)| {
            format!("{}>{} {} id={call}", char::from(b'a' + src), char::from(b'a' + dst), LINES[kind])
        };
        let cast = script(&hops.iter().map(line).collect::<Vec<_>>().join("|")).cast();
        page(&cast).assert_legible();
        pane(&cast, cast.model().order.last().copied()).assert_legible();
        let cards = figure(&cast, PANE).cards();
        prop_assert!(cards.iter().enumerate().all(|(at, &card)| cards[..at].iter().all(|&other| !meet(card, other))));
        crate::analysis::procedures::Procedures::of(&cast);
    }
}
