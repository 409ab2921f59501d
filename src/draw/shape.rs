//! What drawings are made of. Lengths are in points, from the top left.

use super::{Color, Font};
use crate::base::text::printable;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Line {
        points: Vec<Point>,
        color: Color,
        width: f32,
        dashed: bool,
    },
    /// Convex and filled.
    Polygon {
        points: Vec<Point>,
        color: Color,
    },
    Box {
        area: Area,
        radius: f32,
        fill: Color,
        outline: Option<Color>,
    },
    Dot {
        centre: Point,
        radius: f32,
        color: Color,
    },
    /// One line, whose middle is at the height of `at`.
    Text {
        at: Point,
        anchor: Anchor,
        text: String,
        font: Font,
        color: Color,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Left,
    Centre,
    Right,
}

/// Shapes from back to front.
#[derive(Default)]
pub struct Canvas {
    pub shapes: Vec<Shape>,
}

pub struct Drawing {
    pub title: String,
    pub width: f32,
    pub height: f32,
    pub background: Color,
    pub shapes: Vec<Shape>,
}

pub const fn point(x: f32, y: f32) -> Point {
    Point { x, y }
}

impl Area {
    pub fn around(centre: Point, width: f32, height: f32) -> Area {
        Area {
            left: centre.x - width / 2.0,
            top: centre.y - height / 2.0,
            right: centre.x + width / 2.0,
            bottom: centre.y + height / 2.0,
        }
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        point((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }
}

impl Canvas {
    pub fn line(&mut self, from: Point, to: Point, color: Color, width: f32) {
        self.shapes.push(Shape::Line { points: vec![from, to], color, width, dashed: false });
    }

    pub fn dashes(&mut self, from: Point, to: Point, color: Color, width: f32) {
        self.shapes.push(Shape::Line { points: vec![from, to], color, width, dashed: true });
    }

    pub fn fill(&mut self, area: Area, radius: f32, fill: Color) {
        self.shapes.push(Shape::Box { area, radius, fill, outline: None });
    }

    pub fn card(&mut self, area: Area, radius: f32, fill: Color, outline: Color) {
        self.shapes.push(Shape::Box { area, radius, fill, outline: Some(outline) });
    }

    /// Shortens the text to `room`, and returns how wide it came out.
    pub fn text(&mut self, at: Point, anchor: Anchor, text: &str, font: Font, color: Color, room: f32) -> f32 {
        let text = font.fit(&printable(text), room).into_owned();
        let width = font.width(&text);
        if !text.is_empty() {
            self.shapes.push(Shape::Text { at, anchor, text, font, color });
        }
        width
    }

    pub fn scaled(mut self, scale: f32) -> Canvas {
        let place = |at: &mut Point| *at = point(at.x * scale, at.y * scale);
        for shape in &mut self.shapes {
            match shape {
                Shape::Line { points, width, .. } => {
                    points.iter_mut().for_each(place);
                    *width *= scale;
                }
                Shape::Polygon { points, .. } => points.iter_mut().for_each(place),
                Shape::Box { area: Area { left, top, right, bottom }, radius, .. } => {
                    [left, top, right, bottom, radius].into_iter().for_each(|length| *length *= scale)
                }
                Shape::Dot { centre: at, radius: size, .. } | Shape::Text { at, font: Font { size, .. }, .. } => {
                    place(at);
                    *size *= scale;
                }
            }
        }
        self
    }

    /// Adds the shapes of `other`, moved down by `down`.
    pub fn place(&mut self, other: Canvas, down: f32) {
        self.shapes.extend(other.shapes.into_iter().map(|mut shape| {
            match &mut shape {
                Shape::Line { points, .. } | Shape::Polygon { points, .. } => {
                    points.iter_mut().for_each(|point| point.y += down)
                }
                Shape::Box { area, .. } => (area.top, area.bottom) = (area.top + down, area.bottom + down),
                Shape::Dot { centre: at, .. } | Shape::Text { at, .. } => at.y += down,
            }
            shape
        }));
    }
}

#[cfg(test)]
impl Drawing {
    /// Each text with the room that its letters take.
    pub fn texts(&self) -> Vec<(&str, Area)> {
        let measured = self.shapes.iter().filter_map(|shape| {
            let Shape::Text { at, anchor, text, font, .. } = shape else { return None };
            let shift = [(Anchor::Left, 0.5), (Anchor::Right, -0.5)]
                .iter()
                .find(|side| side.0 == *anchor)
                .map_or(0.0, |side| side.1);
            Some((
                text.as_str(),
                Area::around(point(at.x + shift * font.width(text), at.y), font.width(text), font.size),
            ))
        });
        measured.collect()
    }

    #[track_caller]
    pub fn assert_legible(&self) {
        let texts = self.texts();
        for (place, (text, a)) in texts.iter().enumerate() {
            assert!(
                a.left >= 0.0 && a.right <= self.width && a.top >= 0.0 && a.bottom <= self.height,
                "{text} is clipped"
            );
            for (other, b) in &texts[..place] {
                assert!(
                    a.left >= b.right || b.left >= a.right || a.top >= b.bottom || b.top >= a.bottom,
                    "{text} overlaps {other}"
                );
            }
        }
    }
}
