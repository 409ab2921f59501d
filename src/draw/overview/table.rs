//! A table whose rows lead to their calls.

use super::{Behind, Figure, SMALL, Target, heading};
use crate::base::text::shorten;
use crate::draw::{Anchor, Area, Font, Palette, point};

const ROW_HEIGHT: f32 = 24.0;
const BODY: Font = Font::regular(12.5);
const HEAD: Font = Font::bold(11.5);
const NARROWEST_NAME: f32 = 130.0;

pub struct Table {
    pub title: &'static str,
    pub note: String,
    /// Of the figures. Where the width lacks, the last ones go.
    pub heads: &'static [&'static str],
    pub rows: Vec<Row>,
}

pub struct Row {
    pub name: String,
    pub detail: String,
    /// It is a part of the nearest row above that is none.
    pub is_part: bool,
    /// Each with whether it tells of trouble.
    pub figures: Vec<(String, bool)>,
    pub behind: Behind,
}

impl Table {
    /// Returns where it ends.
    pub fn draw(&self, figure: &mut Figure, area: Area, palette: &Palette) -> f32 {
        heading(&mut figure.canvas, area, self.title, &self.note, palette);
        let (widths, inside) = (self.widths(area.width()), area.right - 8.0);
        let figures_left = inside - widths.iter().sum::<f32>();
        let rights = || {
            widths.iter().scan(figures_left, |right, width| {
                Some(*{
                    *right += width;
                    right
                })
            })
        };
        let mut top = area.top + 20.0;
        for (head, right) in self.heads.iter().zip(rights()) {
            figure.canvas.text(point(right, top + 12.0), Anchor::Right, head, HEAD, palette.muted, f32::INFINITY);
        }
        let has_parts = self.rows.iter().any(|row| row.is_part);
        for row in &self.rows {
            top += ROW_HEIGHT;
            let (canvas, y) = (&mut figure.canvas, top + ROW_HEIGHT / 2.0);
            if !row.is_part {
                canvas.line(point(area.left, top), point(area.right, top), palette.border, 1.0);
            }
            let font = if has_parts && !row.is_part { Font::bold(12.5) } else { BODY };
            let mut left = area.left + if row.is_part { 24.0 } else { 8.0 };
            for (text, font, color) in [(&row.name, font, palette.text), (&row.detail, SMALL, palette.muted)] {
                if figures_left - left > 24.0 {
                    left += canvas.text(
                        point(left, y),
                        Anchor::Left,
                        &shorten(text, 300),
                        font,
                        color,
                        figures_left - left,
                    ) + 8.0;
                }
            }
            for ((text, is_trouble), right) in row.figures.iter().zip(rights()) {
                let color = if *is_trouble {
                    palette.error
                } else if text == "0" {
                    palette.muted
                } else {
                    palette.text
                };
                canvas.text(point(right, y), Anchor::Right, text, BODY, color, f32::INFINITY);
            }
            let figures = self.heads.iter().zip(&row.figures).map(|(head, (text, _))| format!("{head} {text}"));
            let name = format!("{} {}", row.name, row.detail);
            figure.targets.push(Target {
                area: Area { top, bottom: top + ROW_HEIGHT, ..area },
                name: format!("{}: {}", name.trim_end(), figures.collect::<Vec<_>>().join(", ")),
                help: "",
                behind: row.behind.clone(),
            });
        }
        top + ROW_HEIGHT
    }

    fn widths(&self, room: f32) -> Vec<f32> {
        let padding = (room / 45.0).clamp(12.0, 36.0);
        let width = |(column, head): (usize, &&str)| {
            let figures = self.rows.iter().map(|row| BODY.width(&row.figures[column].0));
            figures.fold(HEAD.width(head), f32::max).max(44.0) + padding
        };
        let mut left = room - NARROWEST_NAME;
        let fits = |width: &f32| {
            left -= width;
            left >= 0.0
        };
        self.heads.iter().enumerate().map(width).take_while(fits).collect()
    }
}
