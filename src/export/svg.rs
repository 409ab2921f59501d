//! Drawings as SVG. Text stays text, so that it can be searched and copied.

use crate::base::text::printable;
use crate::draw::{Anchor, Color, Drawing, Point, Shape};

/// From the middle of a line of text down to its baseline, in ems.
const BASELINE: f32 = 0.364;

#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    /// Our own renderer, which has the typeface.
    WithFonts,
    /// It may use a wider typeface, so each text is told its length.
    Unknown,
}

pub fn write(drawing: &Drawing, reader: Reader) -> String {
    let Drawing { width, height, .. } = drawing;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Inter, 'Segoe UI', Helvetica, Arial, sans-serif" stroke-linejoin="round" xml:space="preserve">"#
        ),
        format!("<title>{}</title>", escape(&drawing.title)),
        format!(r#"<rect width="{width}" height="{height}" {}/>"#, paint("fill", drawing.background)),
    ];
    lines.extend(drawing.shapes.iter().map(|shape| element(shape, reader)));
    lines.join("\n") + "\n</svg>\n"
}

fn element(shape: &Shape, reader: Reader) -> String {
    match shape {
        Shape::Line { points, color, width, dashed } => {
            let dashes = if *dashed { r#" stroke-dasharray="5 3""# } else { "" };
            format!(
                r#"<polyline points="{}" fill="none" {} stroke-width="{width}"{dashes}/>"#,
                list(points),
                paint("stroke", *color)
            )
        }
        Shape::Polygon { points, color } => {
            format!(r#"<polygon points="{}" {}/>"#, list(points), paint("fill", *color))
        }
        Shape::Box { area, radius, fill, outline } => {
            let outline = outline.map(|color| format!(" {}", paint("stroke", color))).unwrap_or_default();
            let (left, top, width, height) = (area.left, area.top, area.width().max(0.0), area.height().max(0.0));
            format!(
                r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}" {}{outline}/>"#,
                paint("fill", *fill)
            )
        }
        Shape::Dot { centre, radius, color } => {
            format!(r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" {}/>"#, centre.x, centre.y, paint("fill", *color))
        }
        Shape::Text { at, anchor, text, font, color } => {
            let anchor = match anchor {
                Anchor::Left => "",
                Anchor::Centre => r#" text-anchor="middle""#,
                Anchor::Right => r#" text-anchor="end""#,
            };
            let weight = if font.bold { r#" font-weight="600""# } else { "" };
            let length = match reader {
                Reader::WithFonts => String::new(),
                Reader::Unknown => format!(r#" textLength="{:.1}" lengthAdjust="spacingAndGlyphs""#, font.width(text)),
            };
            let (x, y, size) = (at.x, at.y + font.size * BASELINE, font.size);
            format!(
                r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}"{weight}{anchor}{length} {}>{}</text>"#,
                paint("fill", *color),
                escape(text)
            )
        }
    }
}

fn paint(property: &str, Color { rgb: [red, green, blue], alpha }: Color) -> String {
    let solid = format!(r##"{property}="#{red:02x}{green:02x}{blue:02x}""##);
    if alpha == 255 { solid } else { format!(r#"{solid} {property}-opacity="{:.2}""#, f32::from(alpha) / 255.0) }
}

fn list(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.1},{:.1}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}

pub fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
