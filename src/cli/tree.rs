//! The command `tree`, and the options that `draw tree` shares with it.

use std::sync::Arc;

use clap::Args;
use serde_json::json;

use super::arguments::{Format, TableArguments};
use super::failure::{Failure, tell};
use super::load::{load, point_at};
use super::output::{Cell, Output};
use crate::analysis::indicators::{Bins, Spread};
use crate::analysis::tree::{BranchId, By, Operator, Path, Recipe, Sequences, Tree};
use crate::base::units::count;
use crate::query::{Columns, Filter};
use crate::record::CallId;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    table: TableArguments,
    #[command(flatten)]
    options: Options,
}

/// A path is symbols with `>` between them, such as 'INVITE>100/INVITE'.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Tree (a PATH is symbols with > between them, such as 'INVITE>100/INVITE')")]
pub struct Options {
    /// What there is one sequence for [default: record]
    #[arg(long, value_enum)]
    by: Option<By>,
    /// Start a sequence at every occurrence of this symbol
    #[arg(long, value_name = "SYMBOL")]
    root: Option<String>,
    /// Grow backwards, from the root or else from the ends
    #[arg(long)]
    reverse: bool,
    /// Stop at paths of N symbols [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    depth: Option<u16>,
    /// Count retransmissions too
    #[arg(long)]
    retransmissions: bool,
    /// Drop the path's last symbol at that place only; may be repeated
    #[arg(long, value_name = "PATH")]
    skip: Vec<String>,
    /// Drop the symbol in all that follows the path, or with no path everywhere; may be repeated
    #[arg(long, value_name = "[PATH>]SYMBOL")]
    skip_from: Vec<String>,
    /// Drop all other symbols in what follows the path; may be repeated
    #[arg(long, value_name = "[PATH>]SYMBOL,...")]
    keep_only: Vec<String>,
    /// Give a histogram of the time from the node's parent to the node; may be repeated
    #[arg(long, value_name = "PATH")]
    timing: Vec<String>,
    /// Count the calls of two filters side by side, and mark where they differ
    #[arg(long, num_args = 2, value_names = ["A", "B"], action = clap::ArgAction::Set)]
    compare: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    const NAMES: &[&str] = &["path", "count", "share", "median_ms", "histogram"];
    const COMPARED: &[&str] = &["path", "count", "share", "median_ms", "count_a", "count_b", "differs", "histogram"];
    let (recipe, format) = (arguments.options.recipe()?, arguments.table.format);
    let loaded = load(&arguments.table.source)?;
    let tree = grow(&loaded.columns, &loaded.chosen_calls()?, &recipe)?;
    let is_timing = |place: &usize| matches!(recipe.operators[*place], Operator::Timing { .. });
    let timed: Vec<BranchId> =
        (0..recipe.operators.len()).filter(is_timing).filter_map(|place| tree.place_of(place)).collect();
    let names = if tree.is_compared() { COMPARED } else { NAMES };
    let mut output = Output::new(format, &names[..names.len() - usize::from(arguments.options.timing.is_empty())])?;
    for id in tree.below(Tree::TOP) {
        let mut cells = vec![
            path(&tree, id, format),
            tree[id].count().into(),
            Cell::figure(Some(tree.share(id)), if format == Format::Table { 3 } else { 9 }),
            Cell::figure(tree[id].median.map(|median| median.seconds() * 1e3), 3),
        ];
        if tree.is_compared() {
            let [a, b] = tree[id].counts;
            cells.extend([a.into(), b.into(), Cell::Json(tree.differs(id).into())]);
        }
        if !arguments.options.timing.is_empty() {
            cells.push(timed.contains(&id).then(|| histogram(&tree, id, format)).into());
        }
        output.row(&cells)?;
    }
    Ok(output.finish()?)
}

/// Tells what the tree leaves out, and which options found nothing to act on.
pub fn grow(columns: &Columns, calls: &[CallId], recipe: &Recipe) -> Result<Tree, Failure> {
    let sequences = Sequences::of(columns, calls, &recipe.sampling())?;
    if sequences.left_out > 0 {
        tell("note", &format!("Left out {} with no caller.", count(sequences.left_out, "call")));
    }
    let tree = Tree::grow(Arc::new(sequences), recipe);
    for (place, operator) in recipe.operators.iter().enumerate() {
        if let Some(reason) = tree.why_idle(place, operator) {
            tell("warning", &format!("{operator}: {reason}."));
        }
    }
    if recipe.depth == Recipe::default().depth && tree.below(Tree::TOP).any(|id| tree[id].is_cut) {
        tell("note", &format!("Some paths go on beyond {} symbols; --depth shows more.", recipe.depth));
    }
    Ok(tree)
}

impl Options {
    pub fn recipe(&self) -> Result<Recipe, Failure> {
        let mut operators: Vec<Operator> =
            self.root.iter().map(|symbol| Operator::Root { symbol: symbol.clone() }).collect();
        operators.extend(self.reverse.then_some(Operator::Reverse));
        if let [a, b] = &self.compare[..] {
            [a, b]
                .into_iter()
                .try_for_each(|text| Filter::parse(text).map(drop).map_err(|error| point_at(text, &error)))?;
            operators.push(Operator::Compare { filters: [a.clone(), b.clone()] });
        }
        // Older operators follow their nodes, so a path may be written with or without what the others drop.
        for text in &self.timing {
            operators.push(Operator::Timing { at: split(text, '>')? });
        }
        for text in self.skip.iter().rev() {
            operators.push(last_apart(text).map(|(after, symbol)| Operator::Skip { after, symbol })?);
        }
        for text in self.skip_from.iter().rev() {
            operators.push(last_apart(text).map(|(after, symbol)| Operator::SkipFrom { after, symbol })?);
        }
        for text in self.keep_only.iter().rev() {
            let (after, symbols) = last_apart(text)?;
            operators.push(Operator::KeepOnly { after, symbols: split(&symbols, ',')? });
        }
        let depth = self.depth.map_or(Recipe::default().depth, usize::from);
        Ok(Recipe { by: self.by.unwrap_or_default(), retransmissions: self.retransmissions, depth, operators })
    }
}

fn split(text: &str, separator: char) -> Result<Vec<String>, Failure> {
    let symbols: Vec<String> = text.split(separator).map(|symbol| symbol.trim().to_owned()).collect();
    match symbols.iter().any(String::is_empty) {
        true => Err(Failure::Usage(format!("A symbol is missing in `{text}`. Write a path as 'INVITE>100/INVITE'."))),
        false => Ok(symbols),
    }
}

fn last_apart(text: &str) -> Result<(Path, String), Failure> {
    let mut path = split(text, '>')?;
    let last = path.pop().unwrap_or_default();
    Ok((path, last))
}

/// For people, a node stands below its parent, and further right only where the way forks.
fn path(tree: &Tree, id: BranchId, format: Format) -> Cell<'static> {
    match format {
        Format::Jsonl => tree.path(id).into(),
        Format::Csv => tree.path(id).join(">").into(),
        Format::Table => {
            let lineage = std::iter::successors(Some(id), |&id| tree[id].parent);
            let siblings =
                |id: BranchId| tree[id].parent.map(|parent| &tree[parent].children).filter(|all| all.len() > 1);
            let mut lines: Vec<&str> = lineage
                .filter_map(|own| {
                    Some(match (own == id, siblings(own)?.last() == Some(&own)) {
                        (true, false) => "├ ",
                        (true, true) => "└ ",
                        (false, false) => "│ ",
                        (false, true) => "  ",
                    })
                })
                .collect();
            lines.reverse();
            (lines.concat() + tree.symbol(id)).into()
        }
    }
}

/// The bins that hold anything. The last may have no end.
fn histogram(tree: &Tree, id: BranchId, format: Format) -> Cell<'static> {
    let Some(bins) = Bins::of(&Spread::of_spans(tree.delays(id))) else { return Cell::Null };
    let mut counts = vec![0; bins.len];
    tree.delays(id).for_each(|delay| counts[bins.place_of(delay)] += 1);
    let millis = |span: crate::base::time::Span| (span.seconds() * 1e6).round() / 1e3;
    let bin = |(place, count): (usize, usize)| {
        let (from, to) = (millis(bins.edge(place)), bins.end_of(place).map(millis));
        match format {
            Format::Jsonl => json!({ "from_ms": from, "to_ms": to, "count": count }),
            _ => json!(format!("{from}..{}ms:{count}", to.map(|to| to.to_string()).unwrap_or_default())),
        }
    };
    counts.into_iter().enumerate().filter(|(_, count)| *count > 0).map(bin).collect::<Vec<_>>().into()
}
