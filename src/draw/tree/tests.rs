use proptest::prelude::*;

use super::*;
use crate::analysis::tree::Sequences;
use crate::draw::{Clock, Shape, TimeMode};
use crate::testing::{Capture, script, seeded};

/// One call for each list of responses.
fn capture(calls: &[Vec<u16>]) -> Capture {
    let call = |(id, codes): (usize, &Vec<u16>)| {
        let responses =
            codes.iter().enumerate().map(|(place, code)| format!("|b>a {code} INVITE 1 id={id} Place:{place}"));
        format!("a>b INVITE 1 id={id}{}\n", responses.collect::<String>())
    };
    script(&calls.iter().enumerate().map(call).collect::<String>())
}

fn grown(capture: &Capture, recipe: &Recipe) -> Tree {
    let columns = capture.columns();
    let calls: Vec<CallId> = (0..columns.model.calls.len()).map(CallId::at).collect();
    Tree::grow(Sequences::of(&columns, &calls, &recipe.sampling()).unwrap().into(), recipe)
}

#[test]
fn the_trunk_runs_straight_and_a_rare_failure_turns_off_thin() {
    let calls: Vec<Vec<u16>> = [vec![503], vec![]].into_iter().chain(vec![vec![180, 200]; 98]).collect();
    let (recipe, palette) = (Recipe::default(), &Palette::LIGHT);
    let tree = grown(&capture(&calls), &recipe);
    let drawing = drawing(&tree, &recipe, &[], palette);
    let left =
        |wanted: &str| drawing.texts().iter().find(|(text, _)| *text == wanted).map(|(_, area)| area.left.round());
    assert_eq!([left("180/INVITE"), left("200/INVITE")], [left("INVITE"); 2]);
    assert!(left("INVITE") < left("✗ 503/INVITE") && left("✗ 503/INVITE") < left("Ends here"));
    assert!(left("1 · 1.0 % · 10 ms").is_some());
    let widths = |color| {
        drawing.shapes.iter().filter_map(move |shape| match shape {
            Shape::Line { width, color: own, .. } if *own == color => Some(*width),
            _ => None,
        })
    };
    let failure: Vec<f32> = widths(palette.error.on(palette.surface, 0.6)).collect();
    assert_eq!((failure, widths(palette.guide).fold(0.0, f32::max)), (vec![1.5], 15.0));

    let layout = Layout::of(&tree, &recipe);
    let marked = Marks::path_of(&tree, &layout, &[CallId::at(1)]);
    let titles: Vec<&str> = (0..layout.items.len())
        .filter(|place| marked.contains(place))
        .map(|place| &*layout.items[place].title)
        .collect();
    assert_eq!(titles, ["100 records", "INVITE", "Ends here"]);
}

#[test]
fn thin_branches_beyond_the_limit_are_summed_up_and_still_lead_to_their_calls() {
    let calls: Vec<Vec<u16>> = (0..1600).map(|call| vec![101 + call / 40, 400 + call % 40]).collect();
    let tree = grown(&capture(&calls), &Recipe::default());
    let layout = Layout::of(&tree, &Recipe::default());
    let summed = layout.items.iter().filter(|item| matches!(item.what, What::More(..)));
    assert_eq!((layout.left_out, summed.map(|item| item.what.messages(&tree).count()).sum()), (142, 142));
}

#[test]
fn nothing_and_one_message_still_draw() {
    let (recipe, one) = (Recipe::default(), capture(&[vec![]]));
    for (drawing, wanted) in [
        (drawing(&grown(&Capture::default(), &recipe), &recipe, &[], &Palette::DARK), "0 records"),
        (drawing(&grown(&one, &recipe), &recipe, &[], &Palette::DARK), "INVITE"),
        (
            outline::drawing(&one.cast(), &[CallId::at(0)], &Clock::new(TimeMode::Utc), &Palette::DARK),
            "○ No final answer",
        ),
    ] {
        drawing.assert_legible();
        assert!(drawing.texts().iter().any(|(text, _)| *text == wanted), "{wanted}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_tree_is_legible_and_no_branch_runs_through_a_node(
        calls in prop::collection::vec(prop::collection::vec(prop::sample::select(vec![180, 183, 200, 486]), 0..6), 1..25),
        is_compared: bool,
    ) {
        let mut recipe = Recipe { depth: 5, ..Recipe::default() };
        recipe.add(Operator::Timing { at: vec!["INVITE".to_owned(), "180/INVITE".to_owned()] });
        recipe.operators.extend(is_compared.then(|| Operator::Compare { filters: ["call < 9", "call > 5"].map(str::to_owned) }));
        let tree = grown(&capture(&calls), &recipe);
        drawing(&tree, &recipe, &[CallId::at(0)], &Palette::LIGHT).assert_legible();
        let layout = Layout::of(&tree, &recipe);
        let ends = |item: &Item| Some([layout.centre(&layout.items[item.parent?]), layout.centre(item)]);
        let branches: Vec<_> = layout.items.iter().filter_map(ends).collect();
        for ([from, to], [other_from, other_to]) in branches.iter().flat_map(|a| branches.iter().map(move |b| (a, b))) {
            prop_assert!(from.y != other_from.y || from.x >= other_from.x || to.x < other_from.x.min(other_to.x));
        }
    }
}
