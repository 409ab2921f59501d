//! The prefix tree of many calls, and the outline of one.

mod layout;
pub mod outline;
mod paint;
mod words;

pub use layout::{Item, Layout, What};
pub use paint::{Marks, Painter, side_color};
pub use words::{describe, heading, short_path};

use super::overview::{Bars, Behind, Figure};
use super::{Anchor, Area, Canvas, Drawing, Font, Palette, point};
use crate::analysis::indicators::Spread;
use crate::analysis::tree::{BranchId, Operator, Recipe, Side, Tree};
use crate::record::CallId;

const MARGIN: f32 = 16.0;
const NOTE: Font = Font::regular(11.5);
pub const TIMING_HEIGHT: f32 = 150.0;

/// A histogram for each timing operator whose node the tree has, with the operator's place in the recipe.
pub fn timings(tree: &Tree, recipe: &Recipe) -> Vec<(usize, Bars)> {
    let asked = recipe.operators.iter().enumerate().filter(|(_, operator)| matches!(operator, Operator::Timing { .. }));
    asked.filter_map(|(place, _)| Some((place, timing(tree, recipe, tree.place_of(place)?)))).collect()
}

fn timing(tree: &Tree, recipe: &Recipe, id: BranchId) -> Bars {
    let mut ends = [tree[id].parent.map_or("", |parent| tree.symbol(parent)), tree.symbol(id)];
    if recipe.is_reversed() {
        ends.reverse();
    }
    let title = if tree[id].depth > 1 { ends.join(" → ") } else { tree.symbol(id).to_owned() };
    let calls: Vec<CallId> = tree.messages(id).map(|(_, call)| call).collect();
    let delays: Vec<_> = tree.delays(id).collect();
    let mut bars = Bars::of_delays(&title, &delays, "time", |bin| {
        Behind::Calls(format!("{title}, {}", bin.words), bin.members.iter().map(|&member| calls[member]).collect())
    });
    bars.instead = "A first symbol has nothing before it";
    if tree.is_compared() && !delays.is_empty() {
        let median = |side| {
            let of_side = tree.sides(id).zip(&delays).filter(|(own, _)| *own == side).map(|(_, &delay)| delay);
            let median = Spread::of_spans(of_side).span_at(50.0);
            format!("{} {}", side.name(), median.map_or("none".to_owned(), crate::base::units::duration))
        };
        bars.note = format!("median {}", Side::BOTH.map(median).join(" · "));
    }
    bars
}

/// The whole picture for a file. The paths of `marked` stand out.
pub fn drawing(tree: &Tree, recipe: &Recipe, marked: &[CallId], palette: &Palette) -> Drawing {
    let (layout, (title, note)) = (Layout::of(tree, recipe), heading(tree, recipe));
    let timings = timings(tree, recipe);
    let width = layout.width.max(if timings.len() > 1 { 860.0 } else { 560.0 });
    let (mut canvas, room) = (Canvas::default(), width - 2.0 * MARGIN);
    canvas.text(point(MARGIN, 24.0), Anchor::Left, &title, Font::bold(16.0), palette.text, room);
    let mut lines = vec![(note, palette.muted)];
    for operator in &recipe.operators {
        match operator {
            Operator::Compare { filters } => lines.extend(filters.iter().zip(Side::BOTH).map(|(filter, side)| {
                (
                    format!("{}: {}", side.name(), if filter.is_empty() { "all" } else { filter }),
                    side_color(side, palette),
                )
            })),
            _ => lines.push((operator.to_string(), palette.text)),
        }
    }
    let mut top = 46.0;
    for (line, color) in lines {
        canvas.text(point(MARGIN, top), Anchor::Left, &line, NOTE, color, room);
        top += 17.0;
    }
    let marks = Marks { on_path: Marks::path_of(tree, &layout, marked), ..Marks::default() };
    let whole = Area { left: 0.0, top: 0.0, right: layout.width, bottom: layout.height };
    canvas.place(Painter { tree, layout: &layout, marks: &marks, palette }.paint(whole), top);
    top += layout.height;
    for pair in timings.chunks(2) {
        let mut figure = Figure::default();
        for (column, (_, bars)) in pair.iter().enumerate() {
            let each = (room / timings.len().min(2) as f32).min(560.0);
            let left = MARGIN + column as f32 * each;
            bars.draw(
                &mut figure,
                Area { left, top: 0.0, right: left + each - MARGIN, bottom: TIMING_HEIGHT },
                palette,
            );
        }
        canvas.place(figure.canvas, top);
        top += TIMING_HEIGHT + MARGIN;
    }
    Drawing { title, width, height: top, background: palette.surface, shapes: canvas.shapes }
}

#[cfg(test)]
mod tests;
