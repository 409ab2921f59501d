//! Measures the tree of a capture's SIP records, for `generate --like`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::arguments::Source;
use super::failure::{Failure, tell};
use super::load::load;
use crate::analysis::tree::{BranchId, Recipe, Sequences, Tree};
use crate::base::units::count;
use crate::model::Model;
use crate::protocol::sip::is_token;
use crate::scenario::{Branch, Branching};

/// As fine a histogram as sampling can tell.
const MOST_DELAYS: usize = 1000;

pub fn measure(files: &[PathBuf], filter: Option<&str>) -> Result<Branching, Failure> {
    let loaded = load(&Source { files: files.to_vec(), filter: filter.map(str::to_owned), ..Source::default() })?;
    let recipe = Recipe::default();
    let sequences = Sequences::of(&loaded.columns, &loaded.chosen_calls()?, &recipe.sampling())?;
    let tree = Tree::grow(Arc::new(sequences), &recipe);
    let (mut branches, mut due, mut cut) = (vec![Branch::default()], vec![(Tree::TOP, 0)], 0);
    while let Some((id, place)) = due.pop() {
        cut += if tree[id].is_cut { tree[id].count() } else { 0 };
        for &child in &tree[id].children {
            let Some(branch) = branch_of(loaded.model(), &tree, child) else { continue };
            let next = branches.len();
            branches.push(branch);
            branches[place].children.push(next);
            due.push((child, next));
        }
    }
    branches[0].count = branches[0].children.iter().map(|&child| branches[child].count).sum();
    if branches[0].count == 0 {
        return Err(Failure::Failed("There is no SIP to measure.".to_owned()));
    }
    match tree[Tree::TOP].count() - branches[0].count {
        0 => {}
        others => tell("note", &format!("Left out {} that are not SIP.", count(others, "record"))),
    }
    if cut > 0 {
        tell("note", &format!("Up to {} were cut after {} messages.", count(cut, "record"), recipe.depth));
    }
    Ok(Branching(branches))
}

/// What the tree does not hold, such as who sends the message, is taken from its first example.
fn branch_of(model: &Model, tree: &Tree, id: BranchId) -> Option<Branch> {
    let example = tree.example(id)?;
    let facts = model.message(example).summary.sip()?;
    let method = tree.symbol(id).rsplit('/').next().filter(|method| is_token(method.as_bytes()))?;
    let ((src, dst), opener) = (model.ends(example), model.record(model.placement(example).record).from);
    let mut delays: Vec<Duration> =
        tree.delays(id).filter_map(|delay| Duration::try_from_secs_f64(delay.seconds()).ok()).collect();
    delays.sort_unstable();
    let kept = delays.len().min(MOST_DELAYS);
    Some(Branch {
        method: method.chars().take(64).collect(),
        status: facts.status,
        // A node that talks to itself shows no direction.
        is_from_opener: if src == dst { facts.status.is_none() } else { src == opener },
        is_within_dialog: facts.to_tag.is_some(),
        expires: facts.expires,
        count: tree[id].count(),
        delays: (0..kept).map(|slice| delays[(2 * slice + 1) * delays.len() / (2 * kept)]).collect(),
        children: Vec::new(),
    })
}
