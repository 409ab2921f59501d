//! Paints the part of a tree that is in sight.

use super::layout::{FIGURES, INDENT, ROW, TITLE};
use super::{Item, Layout, What};
use crate::analysis::tree::{Side, Tree};
use crate::base::HashSet;
use crate::draw::{Anchor, Area, Canvas, Color, Font, Palette, Point, Shape, point};
use crate::protocol::Tone;
use crate::record::CallId;

const THICKEST: f32 = 15.0;
const THINNEST: f32 = 1.4;
const BEND: f32 = 12.0;

pub struct Painter<'a> {
    pub tree: &'a Tree,
    pub layout: &'a Layout,
    pub marks: &'a Marks,
    pub palette: &'a Palette,
}

/// By the places of items in their layout.
#[derive(Default)]
pub struct Marks {
    pub on_path: HashSet<usize>,
    pub chosen: Option<usize>,
    pub hovered: Option<usize>,
}

impl Marks {
    /// The items that any of `calls` passes through.
    pub fn path_of(tree: &Tree, layout: &Layout, calls: &[CallId]) -> HashSet<usize> {
        let (calls, mut on_path): (HashSet<CallId>, _) = (calls.iter().copied().collect(), HashSet::default());
        for (place, item) in layout.items.iter().enumerate().filter(|_| !calls.is_empty()) {
            // A subscriber's sequence runs through other calls before it reaches this one.
            if item.what.messages(tree).any(|(_, call)| calls.contains(&call)) {
                on_path.extend(std::iter::successors(Some(place), |&place| layout.items[place].parent));
            }
        }
        on_path
    }
}

impl Painter<'_> {
    pub fn paint(&self, sight: Area) -> Canvas {
        let (layout, mut canvas) = (self.layout, Canvas::default());
        let is_in_sight = |(_, item): &(usize, &Item)| {
            let (area, from) = (layout.area(item), item.parent.map_or(0.0, |up| layout.centre(&layout.items[up]).x));
            area.bottom >= sight.top
                && area.top - ROW <= sight.bottom
                && area.right >= sight.left
                && from - THICKEST <= sight.right
        };
        let shown: Vec<(usize, &Item)> = layout.items.iter().enumerate().filter(is_in_sight).collect();
        shown.iter().for_each(|&(place, item)| self.ground(&mut canvas, place, item));
        // Where branches share a stretch, the nearer one lies on top.
        shown.iter().rev().for_each(|(_, item)| self.branch(&mut canvas, item));
        for &(_, item) in shown.iter().filter(|(place, _)| self.marks.on_path.contains(place)) {
            let points = self.course(item, 0.0);
            canvas.shapes.extend(points.map(|points| Shape::Line {
                points,
                color: self.thread(),
                width: 2.4,
                dashed: false,
            }));
        }
        shown.iter().for_each(|&(place, item)| self.node(&mut canvas, place, item));
        canvas
    }

    /// In a comparison the hues belong to the sides.
    fn thread(&self) -> Color {
        if self.tree.is_compared() { self.palette.text } else { self.palette.accent }
    }

    fn ground(&self, canvas: &mut Canvas, place: usize, item: &Item) {
        let (palette, area) = (self.palette, self.layout.area(item));
        if self.marks.chosen == Some(place) {
            canvas.fill(area, 7.0, palette.selection);
        } else if self.marks.hovered == Some(place) {
            canvas.fill(area, 7.0, palette.raised);
        } else if item.differs {
            canvas.fill(area, 7.0, palette.late.on(palette.surface, 0.16));
        }
    }

    /// By the square root, or all but the trunk would be hairs. Each side of a comparison has its own scale.
    fn thickness(&self, item: &Item, side: usize) -> f32 {
        let share = item.counts[side] as f32 / self.layout.items[0].counts[side].max(1) as f32;
        let most = if self.tree.is_compared() { THICKEST * 0.55 } else { THICKEST };
        if item.counts[side] == 0 { 0.0 } else { (most * share.sqrt()).max(THINNEST) }
    }

    fn branch(&self, canvas: &mut Canvas, item: &Item) {
        let palette = self.palette;
        for side in Side::BOTH.into_iter().filter(|&side| item.counts[side as usize] > 0) {
            let width = self.thickness(item, side as usize);
            let (shift, color) = match (self.tree.is_compared(), self.tone(item)) {
                (true, _) => (
                    if side == Side::A { -width } else { width } / 2.0,
                    side_color(side, palette).on(palette.surface, 0.6),
                ),
                (false, Tone::Error) => (0.0, palette.error.on(palette.surface, 0.6)),
                (false, _) => (0.0, palette.guide),
            };
            canvas.shapes.extend(self.course(item, shift).map(|points| Shape::Line {
                points,
                color,
                width,
                dashed: false,
            }));
        }
    }

    /// From the parent: straight down, or around two bends between the rows. `shift` is to the right of that.
    fn course(&self, item: &Item, shift: f32) -> Option<Vec<Point>> {
        let (from, to) = (self.layout.centre(&self.layout.items[item.parent?]), self.layout.centre(item));
        let mut points = vec![point(from.x + shift, from.y)];
        if to.x > from.x {
            let (level, quarter) =
                (from.y + ROW / 2.0, (0..=6).map(|step| (step as f32 * 15.0).to_radians().sin_cos()));
            let (inner, outer) = (BEND - shift, BEND + shift);
            points.extend(
                quarter.clone().map(|(sin, cos)| point(from.x + BEND - inner * cos, level - BEND + inner * sin)),
            );
            points.extend(quarter.map(|(sin, cos)| point(to.x - BEND + outer * sin, level + BEND - outer * cos)));
        }
        points.push(point(to.x + shift, to.y));
        Some(points)
    }

    fn tone(&self, item: &Item) -> Tone {
        if let What::Node(id) = item.what { self.tree.tone(id) } else { Tone::Plain }
    }

    fn node(&self, canvas: &mut Canvas, place: usize, item: &Item) {
        let (palette, centre, is_node) = (self.palette, self.layout.centre(item), matches!(item.what, What::Node(_)));
        let ink = match self.tone(item) {
            Tone::Error => palette.error,
            Tone::Detour => palette.warning,
            _ if is_node => palette.text,
            _ => palette.muted,
        };
        let rim = match self.tone(item) {
            _ if self.marks.on_path.contains(&place) => self.thread(),
            Tone::Error | Tone::Detour => ink,
            _ => palette.muted,
        };
        let radius = ((self.thickness(item, 0) + self.thickness(item, 1)) / 2.0 + 1.5).max(4.0);
        if let What::End(_) = item.what {
            canvas.fill(Area::around(centre, 2.0 * radius + 4.0, 3.5), 1.5, rim);
        } else {
            canvas.shapes.push(Shape::Dot { centre, radius, color: rim });
            let is_hollow = !self.marks.on_path.contains(&place);
            canvas.shapes.extend(is_hollow.then_some(Shape::Dot {
                centre,
                radius: radius - 1.6,
                color: palette.surface,
            }));
        }
        let (mut left, y) = (centre.x + INDENT, centre.y - if item.figures.is_empty() { 0.0 } else { 7.5 });
        let room = item.words_width() - if item.differs { 16.0 } else { 0.0 };
        let font = if is_node { TITLE } else { Font::regular(12.0) };
        let used = canvas.text(point(left, y), Anchor::Left, &item.title, font, ink, room);
        if item.differs {
            canvas.text(point(left + used + 6.0, y), Anchor::Left, "≠", TITLE, palette.warning, 16.0);
        }
        for (text, side) in item.figures.iter().zip(Side::BOTH) {
            let color = if self.tree.is_compared() { side_color(side, palette) } else { palette.muted };
            left += canvas.text(point(left, centre.y + 8.0), Anchor::Left, text, FIGURES, color, f32::INFINITY) + 8.0;
        }
    }
}

pub fn side_color(side: Side, palette: &Palette) -> Color {
    palette.series(if side == Side::A { 0 } else { 2 })
}
