use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn root(symbol: &str) -> Operator {
    Operator::Root { symbol: symbol.to_owned() }
}

fn skip(after: &str, symbol: &str) -> Operator {
    Operator::Skip { after: letters(after), symbol: symbol.to_owned() }
}

fn skip_from(after: &str, symbol: &str) -> Operator {
    Operator::SkipFrom { after: letters(after), symbol: symbol.to_owned() }
}

fn keep_only(after: &str, symbols: &str) -> Operator {
    Operator::KeepOnly { after: letters(after), symbols: letters(symbols) }
}

fn apply(word: &str, operators: impl IntoIterator<Item = Operator>) -> Vec<String> {
    sequences(&grown(&spelled(&[(word, 1)]), &with(operators)), "")
}

fn nested(tree: &Tree, id: BranchId) -> String {
    let node = |&child: &BranchId| match nested(tree, child) {
        below if below.is_empty() => format!("{} {}", tree.symbol(child), tree[child].count()),
        below => format!("{} {} ({below})", tree.symbol(child), tree[child].count()),
    };
    tree[id].children.iter().map(node).collect::<Vec<_>>().join(", ")
}

#[test]
fn sequences_share_their_beginnings() {
    let tree =
        grown(&spelled(&[("GBC", 1), ("ABD", 100), ("ABC", 1000), ("AEF", 200), ("GBD", 5)]), &Recipe::default());
    assert_eq!(nested(&tree, Tree::TOP), "A 1300 (B 1100 (C 1000, D 100), E 200 (F 200)), G 6 (B 6 (D 5, C 1))");
    let shares = ["A", "AB", "GBC"].map(|path| tree.share(tree.find(&letters(path)).unwrap()));
    assert_eq!(shares, [1300.0 / 1306.0, 1100.0 / 1300.0, 1.0 / 6.0]);
}

#[test]
fn each_operator_does_what_its_example_says() {
    assert_eq!(apply("ABCABD", [root("A")]), ["ABCABD", "ABD"]);
    assert_eq!(apply("ABCD", [root("C"), Operator::Reverse]), ["CBA"]);
    assert_eq!(apply("ABCD", [Operator::Reverse]), ["DCBA"]);
    assert_eq!(apply("ABCBD", [skip("A", "B")]), ["ACBD"]);
    assert_eq!(apply("ABCBDBE", [skip_from("AB", "B")]), ["ABCDE"]);
    assert_eq!(apply("ABCBDBE", [keep_only("AB", "CE")]), ["ABCE"]);
    assert_eq!(apply("ABAC", [skip("", "A")]), ["BAC"]);
    assert_eq!(apply("ABAC", [root("A"), skip_from("", "A")]), ["ABC", "AC"]);
    assert_eq!(apply("ABC", [root("X")]), [""; 0]);
}

#[test]
fn an_operator_acts_on_its_own_branch_alone() {
    let tree = grown(&spelled(&[("ABC", 1), ("GBC", 1)]), &with([skip_from("A", "C"), skip("G", "B")]));
    assert_eq!(sequences(&tree, ""), ["AB", "GC"]);
}

#[test]
fn an_operator_follows_its_node_when_a_later_one_skips_above_it() {
    assert_eq!(apply("ABCDE", [skip("ABC", "D"), skip("A", "B")]), ["ACE"]);
    let recipe =
        with([Operator::Timing { at: letters("ABC") }, Operator::Timing { at: letters("AB") }, skip("A", "B")]);
    let tree = grown(&spelled(&[("ABC", 1)]), &recipe);
    let timed = tree.place_of(0).unwrap();
    assert_eq!((tree.path(timed), tree[timed].median), (letters("AC"), Some(Span::from_millis(20))));
    assert_eq!(tree.why_idle(1, &recipe.operators[1]).as_deref(), Some("the tree has no such node"));
}

#[test]
fn a_node_has_the_delays_from_its_parent_either_way() {
    let capture = script("a>b A 1 to=t | a>b B 2 to=t wait=90 | a>b A 3 to=t | a>b B 4 to=t wait=290");
    for (recipe, path) in [(with([root("A")]), "AB"), (with([root("B"), Operator::Reverse]), "BA")] {
        let tree = grown(&capture, &recipe);
        let id = tree.find(&letters(path)).unwrap();
        assert_eq!(tree.delays(id).collect::<Vec<_>>(), [100, 300].map(Span::from_millis));
        assert_eq!((tree[id].median, tree[tree[id].parent.unwrap()].median), (Some(Span::from_millis(200)), None));
        assert_eq!(capture.model().label(tree.example(id).unwrap()), &path[1..]);
    }
}

#[test]
fn a_comparison_marks_the_ways_that_differ_beyond_chance() {
    let capture = spelled(&[("ABX", 50), ("ACX", 50), ("ABY", 90), ("ACY", 10), ("ADY", 1)]);
    let filters = ["caller contains X", "caller contains Y"].map(str::to_owned);
    let tree = grown(&capture, &with([Operator::Compare { filters }]));
    let judged =
        ["A", "AB", "AD", "ADY"].map(|path| tree.find(&letters(path)).map(|id| (tree[id].counts, tree.differs(id))));
    assert_eq!(judged, [([100, 101], false), ([50, 90], true), ([0, 1], true), ([0, 1], false)].map(Some));
    assert!(!tree.parts_at(tree.find(&letters("A")).unwrap(), [50, 56]));
}

#[test]
fn a_root_visits_each_message_once_for_each_level() {
    let tree = grown(&spelled(&[(&"A".repeat(300), 1)]), &Recipe { depth: 3, ..with([root("A")]) });
    assert_eq!((nested(&tree, Tree::TOP), tree.visits.len()), ("A 300 (A 299 (A 298))".to_owned(), 300 + 897));
    assert!(tree[tree.find(&letters("AAA")).unwrap()].is_cut);
}

#[test]
fn a_recipe_comes_back_from_a_file() {
    let compare = Operator::Compare { filters: ["status == 486".to_owned(), String::new()] };
    let timing = Operator::Timing { at: letters("AB") };
    let recipe =
        with([root("A"), Operator::Reverse, skip("A", "B"), skip_from("", "C"), keep_only("A", "DE"), timing, compare]);
    assert_eq!(toml::from_str::<Recipe>(&toml::to_string(&recipe).unwrap()).unwrap(), recipe);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_tree_holds_what_each_sequence_gives_by_itself(
        words in prop::collection::vec("[A-C]{1,8}", 1..6),
        after in "[A-C]{0,2}",
        (kind, is_rooted, is_reversed) in (0..3, any::<bool>(), any::<bool>()),
    ) {
        let dropping = [skip(&after, "B"), skip_from(&after, "B"), keep_only(&after, "C")][kind as usize].clone();
        let recipe = with([is_rooted.then(|| root("A")), is_reversed.then_some(Operator::Reverse), Some(dropping)].into_iter().flatten());
        let walk = |rest: &str| rest.chars().fold(String::new(), |path, next| {
            let is_dropped = [path == after && next == 'B', next == 'B', next != 'C'][kind as usize] && path.starts_with(&after);
            if is_dropped && !(is_rooted && path.is_empty()) { path } else { format!("{path}{next}") }
        });
        let mut expected = Vec::new();
        for word in &words {
            let word: String = if is_reversed { word.chars().rev().collect() } else { word.clone() };
            let starts = (0..word.len()).filter(|&at| if is_rooted { &word[at..=at] == "A" } else { at == 0 });
            expected.extend(starts.map(|at| walk(&word[at..])).filter(|path| !path.is_empty()));
        }
        expected.sort();
        let capture = spelled(&words.iter().map(|word| (word.as_str(), 1)).collect::<Vec<_>>());
        prop_assert_eq!(sequences(&grown(&capture, &recipe), ""), expected);
    }
}
