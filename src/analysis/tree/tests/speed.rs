//! A measurement, not a check. `docs/tree.md` tells how to run it.

use std::time::Instant;

use super::*;
use crate::capture::Input;
use crate::draw::tree::Layout;
use crate::testing::{cast_of, load};

/// The median of nine runs.
fn millis<T>(work: impl Fn() -> T) -> f64 {
    let mut times = [0; 9].map(|_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed()
    });
    times.sort();
    times[4].as_secs_f64() * 1e3
}

#[test]
#[ignore = "measures, and needs a large capture"]
fn tree_speed() {
    let path = std::env::var_os("CAPTURE").expect("CAPTURE names the file to measure on");
    let cast = cast_of(load(&[Input::Path(path.into())], &Default::default()));
    let calls: Vec<CallId> = (0..cast.model().calls.len()).map(CallId::at).collect();
    let (invite, trying) = (|| vec!["INVITE".to_owned()], || "100/INVITE".to_owned());
    let operators = [
        Operator::Root { symbol: "INVITE".to_owned() },
        Operator::Reverse,
        Operator::Skip { after: invite(), symbol: trying() },
        Operator::SkipFrom { after: invite(), symbol: trying() },
        Operator::KeepOnly { after: invite(), symbols: vec!["BYE".to_owned()] },
        Operator::Timing { at: [invite(), vec![trying()]].concat() },
        Operator::Compare { filters: ["outcome == failed", "outcome != failed"].map(str::to_owned) },
    ];
    let recipes = By::ALL.map(|by| (format!("By {}", by.name()), Recipe { by, ..Recipe::default() }));
    println!("{} messages\nsequences   tree and layout", cast.model().message_count());
    for (name, recipe) in recipes.into_iter().chain(operators.map(|operator| (operator.to_string(), with([operator]))))
    {
        let sample = || Arc::new(Sequences::of(&cast.columns, &calls, &recipe.sampling()).unwrap());
        let sequences = sample();
        let grow = || {
            let tree = Tree::grow(sequences.clone(), &recipe);
            (Layout::of(&tree, &recipe), crate::draw::tree::timings(&tree, &recipe))
        };
        println!("{:6.1} ms {:6.1} ms  {name}", millis(sample), millis(grow));
    }
}
