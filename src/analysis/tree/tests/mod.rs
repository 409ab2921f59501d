mod operators;
mod outline;
mod sequences;
mod speed;

use super::*;
use crate::testing::{Capture, script};

/// One record for each word, with a request named after each of its letters.
fn spelled(words: &[(&str, usize)]) -> Capture {
    let all = words.iter().flat_map(|&(word, times)| std::iter::repeat_n(word, times)).enumerate();
    let lines = all.flat_map(|(id, word)| {
        word.chars()
            .enumerate()
            .map(move |(place, letter)| format!("a>b {letter} {place} to=t id={id} caller={word}\n"))
    });
    script(&lines.collect::<String>())
}

fn grown(capture: &Capture, recipe: &Recipe) -> Tree {
    let columns = capture.columns();
    let calls: Vec<CallId> = (0..columns.model.calls.len()).map(CallId::at).collect();
    Tree::grow(Sequences::of(&columns, &calls, &recipe.sampling()).unwrap().into(), recipe)
}

fn with(operators: impl IntoIterator<Item = Operator>) -> Recipe {
    let mut recipe = Recipe::default();
    operators.into_iter().for_each(|operator| recipe.add(operator));
    recipe
}

fn letters(word: &str) -> Path {
    word.chars().map(String::from).collect()
}

/// Every sequence that the tree holds, in alphabetical order.
fn sequences(tree: &Tree, between: &str) -> Vec<String> {
    let ending = |id| std::iter::repeat_n(tree.path(id).join(between), tree.ending(id).iter().sum());
    let mut all: Vec<String> = tree.below(Tree::TOP).flat_map(ending).collect();
    all.sort();
    all
}
