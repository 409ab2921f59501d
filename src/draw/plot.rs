//! Lets plotters draw into our shapes, so that one chart serves the window and every file format.

use std::convert::Infallible;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::{
    Cartesian2d, ChartBuilder, ChartContext, DrawingArea, IntoDrawingArea, IntoFont, RGBAColor, ShapeStyle,
};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind};

use super::{Anchor, Area, Canvas, Color, Font, Palette, Point, Shape, point};

/// plotters counts in whole pixels, which would make curves jagged. It gets this many to a point.
const FINENESS: f32 = 4.0;
/// Room for the figures of the vertical axis, and of the horizontal one.
pub const AXIS_WIDTH: f32 = 40.0;
pub const AXIS_HEIGHT: f32 = 20.0;
const AXIS_FONT: Font = Font::regular(10.5);

pub type Chart<'a, 'b> = ChartContext<'a, Backend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type Drawn = Result<(), plotters::drawing::DrawingAreaErrorKind<Infallible>>;
type Done = Result<(), DrawingErrorKind<Infallible>>;

pub struct Backend<'a> {
    canvas: &'a mut Canvas,
    area: Area,
}

pub struct Axes<'a> {
    pub x: std::ops::Range<f64>,
    pub y: std::ops::Range<f64>,
    /// Of a stack of charts, only the lowest has figures on its horizontal axis.
    pub x_figures: Option<&'a dyn Fn(&f64) -> String>,
}

/// Draws a grid whose inside is exactly `plot`, and then what `series` adds.
/// Values must be kept near the axes: far beyond them, the arithmetic of plotters overflows.
pub fn chart(
    canvas: &mut Canvas,
    plot: Area,
    axes: Axes<'_>,
    palette: &Palette,
    series: impl FnOnce(&mut Chart<'_, '_>) -> Drawn,
) {
    let area = Area { left: plot.left - AXIS_WIDTH, bottom: plot.bottom + AXIS_HEIGHT, ..plot };
    let root: DrawingArea<Backend<'_>, Shift> = Backend { canvas, area }.into_drawing_area();
    let draw = || -> Drawn {
        let mut chart = ChartBuilder::on(&root)
            .y_label_area_size(fine(AXIS_WIDTH))
            .x_label_area_size(fine(AXIS_HEIGHT))
            .build_cartesian_2d(axes.x, axes.y)?;
        let blank = |_: &f64| String::new();
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(stroke(palette.border.on(palette.surface, 0.7), 1.0))
            .axis_style(stroke(palette.guide, 1.0))
            .set_all_tick_mark_size(fine(2.5))
            .x_labels((plot.width() / 56.0) as usize + 1)
            .y_labels(((plot.height() / 17.0) as usize).clamp(3, 7))
            .x_label_formatter(axes.x_figures.unwrap_or(&blank))
            .y_label_formatter(&|&value| figure(value))
            .label_style(("", f64::from(AXIS_FONT.size)).into_font().color(&ink(palette.muted)))
            .draw()?;
        series(&mut chart)
    };
    // The backend cannot fail, so nothing else can but a layout with no room, where nothing is to be drawn.
    _ = draw();
}

/// Short enough for the margin, however many calls a bar stands for.
fn figure(value: f64) -> String {
    let (unit, mark) = match value.abs() {
        1e6.. => (1e6, "M"),
        1e4.. => (1e3, "k"),
        _ => (1.0, ""),
    };
    format!("{}{mark}", (value / unit * 100.0).round() / 100.0 + 0.0).replace('-', "−")
}

/// Only a horizontal axis, along the bottom of `plot`.
pub fn time_axis(canvas: &mut Canvas, plot: Area, axes: Axes<'_>, palette: &Palette) {
    let area = Area { bottom: plot.bottom + AXIS_HEIGHT, ..plot };
    let root: DrawingArea<Backend<'_>, Shift> = Backend { canvas, area }.into_drawing_area();
    let chart = ChartBuilder::on(&root).x_label_area_size(fine(AXIS_HEIGHT)).build_cartesian_2d(axes.x, axes.y);
    _ = chart.and_then(|mut chart| {
        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(stroke(palette.guide, 1.0))
            .set_all_tick_mark_size(fine(2.5))
            .x_labels((plot.width() / 56.0) as usize + 1)
            .x_label_formatter(axes.x_figures.unwrap_or(&|_| String::new()))
            .label_style(("", f64::from(AXIS_FONT.size)).into_font().color(&ink(palette.muted)))
            .draw()
    });
}

/// A length in the units of the backend.
pub fn fine(points: f32) -> i32 {
    (points * FINENESS).round() as i32
}

pub fn stroke(color: Color, width: f32) -> ShapeStyle {
    ShapeStyle { color: ink(color), filled: false, stroke_width: fine(width) as u32 }
}

pub fn filled(color: Color) -> ShapeStyle {
    ShapeStyle { color: ink(color), filled: true, stroke_width: 0 }
}

fn ink(Color { rgb: [red, green, blue], alpha }: Color) -> RGBAColor {
    RGBAColor(red, green, blue, f64::from(alpha) / 255.0)
}

fn color_of(BackendColor { rgb, alpha }: BackendColor) -> Color {
    Color { rgb: rgb.into(), alpha: (alpha * 255.0).round() as u8 }
}

impl Backend<'_> {
    fn place(&self, (x, y): BackendCoord) -> Point {
        point(self.area.left + x as f32 / FINENESS, self.area.top + y as f32 / FINENESS)
    }

    fn add(&mut self, shape: Shape) -> Done {
        self.canvas.shapes.push(shape);
        Ok(())
    }
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (fine(self.area.width()).max(1) as u32, fine(self.area.height()).max(1) as u32)
    }

    fn ensure_prepared(&mut self) -> Done {
        Ok(())
    }

    fn present(&mut self) -> Done {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, color: BackendColor) -> Done {
        self.add(Shape::Dot { centre: self.place(at), radius: 0.5, color: color_of(color) })
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Done {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Done {
        let points: Vec<Point> = path.into_iter().map(|at| self.place(at)).collect();
        if points.len() < 2 || style.color().alpha == 0.0 {
            return Ok(());
        }
        self.add(Shape::Line {
            points,
            color: color_of(style.color()),
            width: style.stroke_width() as f32 / FINENESS,
            dashed: false,
        })
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S, fill: bool) -> Done {
        if !fill {
            return self.draw_path([from, (to.0, from.1), to, (from.0, to.1), from], style);
        }
        let (from, to) = (self.place(from), self.place(to));
        self.add(Shape::Box {
            area: Area { left: from.x, top: from.y, right: to.x, bottom: to.y },
            radius: 0.0,
            fill: color_of(style.color()),
            outline: None,
        })
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, style: &S, _: bool) -> Done {
        self.add(Shape::Dot {
            centre: self.place(centre),
            radius: radius as f32 / FINENESS,
            color: color_of(style.color()),
        })
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, style: &S) -> Done {
        self.add(Shape::Polygon {
            points: corners.into_iter().map(|at| self.place(at)).collect(),
            color: color_of(style.color()),
        })
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Done {
        let (font, mut at) = (Font::regular(style.size() as f32), self.place(at));
        at.y += match style.anchor().v_pos {
            VPos::Top => font.size / 2.0 + 1.0,
            VPos::Center => 0.0,
            VPos::Bottom => -font.size / 2.0,
        };
        let anchor = match style.anchor().h_pos {
            HPos::Left => Anchor::Left,
            HPos::Center => Anchor::Centre,
            HPos::Right => Anchor::Right,
        };
        // A figure at the very end of an axis would reach into the next chart.
        if anchor != Anchor::Centre || at.x + font.width(text) / 2.0 <= self.area.right + 8.0 {
            self.canvas.text(at, anchor, text, font, color_of(style.color()), f32::INFINITY);
        }
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(
        &self,
        text: &str,
        style: &S,
    ) -> Result<(u32, u32), DrawingErrorKind<Infallible>> {
        let font = Font::regular(style.size() as f32);
        Ok((fine(font.width(text)) as u32, fine(font.size) as u32))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn figures_on_an_axis_stay_short() {
        assert_eq!([-0.001, -20.0, 2500.0, 12_500.0, 4e6].map(super::figure), ["0", "−20", "2500", "12.5k", "4M"]);
    }
}
