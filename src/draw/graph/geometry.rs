//! The ways of edges, and the change from the figure's lengths to those on screen.

use crate::draw::{Area, Canvas, Point, Shape, point};

/// A small graph is not blown up beyond this.
const LARGEST_FIT: f32 = 1.35;
const CURVE_STEPS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub width: f32,
    pub height: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sight {
    pub scale: f32,
    /// Where the figure's origin comes to lie.
    pub origin: Point,
}

/// From the rim of one card to that of another. It has two points at least.
#[derive(Clone)]
pub struct Route(Vec<Point>);

impl Sight {
    pub fn fitting(bounds: Area, size: Size) -> Sight {
        let scale = (size.width / bounds.width()).min(size.height / bounds.height()).clamp(0.05, LARGEST_FIT);
        let centre = bounds.centre();
        Sight { scale, origin: point(size.width / 2.0 - centre.x * scale, size.height / 2.0 - centre.y * scale) }
    }

    /// What lies at `fixed` stays there.
    pub fn zoomed(self, factor: f32, fixed: Point) -> Sight {
        let scale = (self.scale * factor).clamp(0.15_f32.min(self.scale), 4.0);
        Sight { scale, origin: between(fixed, self.origin, scale / self.scale) }
    }

    fn point(self, at: Point) -> Point {
        point(self.origin.x + at.x * self.scale, self.origin.y + at.y * self.scale)
    }

    pub(super) fn area(self, area: Area) -> Area {
        Area::around(self.point(area.centre()), area.width() * self.scale, area.height() * self.scale)
    }

    pub fn canvas(self, mut canvas: Canvas) -> Canvas {
        for shape in &mut canvas.shapes {
            match shape {
                Shape::Line { points, width, .. } => {
                    points.iter_mut().for_each(|at| *at = self.point(*at));
                    *width *= self.scale;
                }
                Shape::Polygon { points, .. } => points.iter_mut().for_each(|at| *at = self.point(*at)),
                Shape::Box { area, radius, .. } => (*area, *radius) = (self.area(*area), *radius * self.scale),
                Shape::Dot { centre, radius, .. } => (*centre, *radius) = (self.point(*centre), *radius * self.scale),
                // Every size of text takes room in the window's store of glyphs, so zooming must not make endless ones.
                Shape::Text { at, font, .. } => {
                    (*at, font.size) = (self.point(*at), ((font.size * self.scale * 4.0).floor() / 4.0).max(0.25))
                }
            }
        }
        canvas
    }
}

impl Route {
    /// Straight, or bent just enough to pass the cards in between.
    pub(super) fn between(cards: &[Area], from: usize, to: usize) -> Route {
        if from == to {
            let (card, centre) = (cards[from], cards[from].centre());
            let beside = |other: &&Area| (other.centre().y - centre.y).abs() < card.height();
            let crowding: f32 = cards.iter().filter(beside).map(|other| other.left - card.left).sum();
            return Route::around_corner(card, crowding > 0.0);
        }
        let (start, end) = (cards[from].centre(), cards[to].centre());
        let (middle, side) = (between(start, end, 0.5), normal(start, end));
        let bent = |bend: f32| {
            let control = point(middle.x + side.x * bend, middle.y + side.y * bend);
            let steps = if bend == 0.0 { 1 } else { CURVE_STEPS };
            let at = |share: f32| between(between(start, control, share), between(control, end, share), share);
            Route((0..=steps).map(|step| at(step as f32 / steps as f32)).collect())
        };
        let is_free = |route: &Route| {
            cards.iter().enumerate().all(|(at, &card)| at == from || at == to || !route.crosses(grown(card, 5.0)))
        };
        let mut tries = [0.0, -60.0, 60.0, -110.0, 110.0, -170.0, 170.0, -240.0, 240.0].into_iter().map(bent);
        tries.find(is_free).unwrap_or_else(|| bent(0.0)).leaving(cards[from]).reversed().leaving(cards[to]).reversed()
    }

    /// For what a node sends to itself.
    fn around_corner(card: Area, at_left: bool) -> Route {
        const RADIUS: f32 = 13.0;
        let at = |step: usize| {
            let angle = std::f32::consts::PI * (1.0 + 1.5 * step as f32 / CURVE_STEPS as f32);
            let x = if at_left { card.left - RADIUS * angle.cos() } else { card.right + RADIUS * angle.cos() };
            point(x, card.top + RADIUS * angle.sin())
        };
        Route((0..=CURVE_STEPS).map(at).collect())
    }

    /// Without the start that lies within `card`.
    fn leaving(mut self, card: Area) -> Route {
        let Some(outside) = self.0.iter().position(|&at| !contains(card, at)).filter(|&at| at > 0) else { return self };
        let (from, to) = (self.0[outside - 1], self.0[outside]);
        self.0[outside - 1] = between(from, to, overlap(from, to, card).map_or(0.0, |(_, leaves)| leaves));
        self.0.drain(..outside - 1);
        self
    }

    pub(super) fn reversed(mut self) -> Route {
        self.0.reverse();
        self
    }

    pub(super) fn seen(&self, sight: Sight) -> Route {
        Route(self.0.iter().map(|&at| sight.point(at)).collect())
    }

    pub(super) fn crosses(&self, area: Area) -> bool {
        self.0.windows(2).any(|pair| overlap(pair[0], pair[1], area).is_some())
    }

    /// The point at a share of the way, and the direction to its right.
    pub fn at(&self, share: f32) -> (Point, Point) {
        let place = share * (self.0.len() - 1) as f32;
        let step = (place as usize).min(self.0.len() - 2);
        let (from, to) = (self.0[step], self.0[step + 1]);
        (between(from, to, place - step as f32), normal(from, to))
    }

    /// The same way, further to its right, and running on under the cards by `beyond`.
    pub(super) fn beside(&self, offset: f32, beyond: f32) -> Vec<Point> {
        let last = self.0.len() - 1;
        let shifted = |(step, at): (usize, &Point)| {
            let side = normal(self.0[step.saturating_sub(1)], self.0[(step + 1).min(last)]);
            let ahead = if step == 0 { -beyond } else { f32::from(step == last) * beyond };
            point(at.x + side.x * offset + side.y * ahead, at.y + side.y * offset - side.x * ahead)
        };
        self.0.iter().enumerate().map(shifted).collect()
    }

    pub fn distance_to(&self, at: Point) -> f32 {
        let to_piece = |pair: &[Point]| {
            let (from, to) = (pair[0], pair[1]);
            let along = (at.x - from.x) * (to.x - from.x) + (at.y - from.y) * (to.y - from.y);
            distance(at, between(from, to, (along / distance(from, to).powi(2).max(0.01)).clamp(0.0, 1.0)))
        };
        self.0.windows(2).map(to_piece).fold(f32::INFINITY, f32::min)
    }
}

pub fn between(from: Point, to: Point, share: f32) -> Point {
    point(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share)
}

pub fn distance(a: Point, b: Point) -> f32 {
    (a.x - b.x).hypot(a.y - b.y)
}

/// One point long, and to the right of the way from `from` to `to`.
pub fn normal(from: Point, to: Point) -> Point {
    let length = distance(from, to).max(0.001);
    point((from.y - to.y) / length, (to.x - from.x) / length)
}

/// The shares of the way from `from` to `to` at which it enters and leaves `area`.
pub fn overlap(from: Point, to: Point, area: Area) -> Option<(f32, f32)> {
    let (mut enters, mut leaves) = (0.0_f32, 1.0_f32);
    for (start, end, low, high) in [(from.x, to.x, area.left, area.right), (from.y, to.y, area.top, area.bottom)] {
        if start.max(end) < low || start.min(end) > high {
            return None;
        } else if start != end {
            let (a, b) = ((low - start) / (end - start), (high - start) / (end - start));
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        }
    }
    (enters <= leaves).then_some((enters, leaves))
}

pub fn contains(area: Area, at: Point) -> bool {
    (area.left..=area.right).contains(&at.x) && (area.top..=area.bottom).contains(&at.y)
}

pub fn meet(a: Area, b: Area) -> bool {
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
}

pub fn union(a: Area, b: Area) -> Area {
    Area {
        left: a.left.min(b.left),
        top: a.top.min(b.top),
        right: a.right.max(b.right),
        bottom: a.bottom.max(b.bottom),
    }
}

pub fn grown(area: Area, by: f32) -> Area {
    Area::around(area.centre(), area.width() + 2.0 * by, area.height() + 2.0 * by)
}
