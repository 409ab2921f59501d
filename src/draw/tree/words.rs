//! What the tree says about itself and its nodes.

use super::{Item, What};
use crate::analysis::indicators::Spread;
use crate::analysis::tree::{BranchId, Recipe, Side, Tree};
use crate::base::text::{printable, shorten};
use crate::base::units::{count, duration, grouped};
use crate::protocol::Tone;

/// A title, and a line of facts.
pub fn heading(tree: &Tree, recipe: &Recipe) -> (String, String) {
    let sequences = tree.sequences();
    let title = match tree.is_compared() {
        true => format!("{} against {}", count(sequences.calls[0], "call"), grouped(sequences.calls[1])),
        false => count(sequences.calls[0], "call"),
    };
    let ways = tree.below(Tree::TOP).filter(|&id| tree[id].is_cut || tree.ending(id) != [0; 2]).count();
    let facts = [
        Some(format!("One sequence for each {}", recipe.by.name())),
        Some(count(ways, "different path")),
        (sequences.left_out > 0).then(|| format!("{} with no caller left out", count(sequences.left_out, "call"))),
        recipe.is_reversed().then(|| "time runs upwards".to_owned()),
    ];
    (title, facts.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

/// An item's title and its figures.
pub fn label(tree: &Tree, recipe: &Recipe, what: What, counts: [usize; 2]) -> (String, Vec<String>) {
    let (title, parent, median) = match what {
        What::Node(Tree::TOP) => {
            let noun = if recipe.root().is_some() { "occurrence" } else { recipe.by.name() };
            (count(counts[0] + counts[1], noun), None, None)
        }
        What::Node(id) => {
            let sign = if tree.tone(id) == Tone::Error { "✗ " } else { "" };
            (format!("{sign}{}", printable(&shorten(tree.symbol(id), 200))), tree[id].parent, tree[id].median)
        }
        What::End(id) => ((if recipe.is_reversed() { "Starts here" } else { "Ends here" }).to_owned(), Some(id), None),
        What::More(id, _) if tree[id].is_cut => ("Goes on…".to_owned(), Some(id), None),
        What::More(id, first) => (format!("{} more…", grouped(tree[id].children.len() - first)), Some(id), None),
    };
    // Where all go one way there is no share worth reading, and so the forks stand out.
    let fork = parent.filter(|&parent| tree[parent].counts != counts);
    let of_parent = |side: usize| fork.map(|parent| share(counts[side], tree[parent].counts[side]));
    let figures = match tree.is_compared() {
        true => Side::BOTH
            .into_iter()
            .map(|side| {
                let (name, number) = (side.name(), counts[side as usize]);
                let part = of_parent(side as usize).filter(|_| number > 0).map(|share| format!(" ({share})"));
                format!("{name} {}{}", grouped(number), part.unwrap_or_default())
            })
            .collect(),
        false if parent.is_none() => Vec::new(),
        false => {
            let parts = [Some(grouped(counts[0])), of_parent(0), median.map(duration)];
            vec![parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")]
        }
    };
    (title, figures)
}

/// A few of many never read as none, nor the rest as all.
fn share(part: usize, whole: usize) -> String {
    match 100.0 * part as f64 / whole.max(1) as f64 {
        _ if part == whole => "100 %".to_owned(),
        ..0.05 => "<0.1 %".to_owned(),
        99.95.. => ">99.9 %".to_owned(),
        percent @ (..9.95 | 99.0..) => format!("{percent:.1} %"),
        percent => format!("{percent:.0} %"),
    }
}

/// The last few symbols of a node's path.
pub fn short_path(tree: &Tree, id: BranchId, symbols: usize) -> String {
    let path = tree.path(id);
    let start = path.len().saturating_sub(symbols);
    format!("{}{}", if start > 0 { "… " } else { "" }, path[start..].join(" → "))
}

/// Lines that say all about an item.
pub fn describe(tree: &Tree, item: &Item) -> Vec<String> {
    let id = item.what.node();
    let (mut lines, all) = (vec![short_path(tree, id, 24)], tree[Tree::TOP].count());
    lines.push(match item.what {
        What::Node(Tree::TOP) => return vec![item.title.clone()],
        What::Node(_) => format!("{} of {} come this way", grouped(item.count()), grouped(all)),
        What::End(_) => format!("{} of {} go no further", grouped(item.count()), grouped(tree[id].count())),
        What::More(..) => format!("{} go on in ways that are not drawn", grouped(item.count())),
    });
    if item.what == What::Node(id) {
        let delays = Spread::of_spans(tree.delays(id));
        if let [Some(least), Some(median), Some(slow), Some(most)] =
            [0.0, 50.0, 95.0, 100.0].map(|percent| delays.span_at(percent).map(duration))
        {
            lines.push(format!("From the node above: median {median}, 95 % within {slow}, {least} to {most}"));
        }
    }
    lines.extend(item.differs.then(|| "Only one side comes this way, or one does far more often".to_owned()));
    lines
}
