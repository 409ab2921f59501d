//! Drawings as PNG and PDF, by way of their SVG.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg;

use super::{ExportError, svg};
use crate::draw::{Drawing, REGULAR_FONT, SEMIBOLD_FONT};

/// About 400 MB while it is rendered. Viewers give up on larger pictures anyway.
const MAX_PIXELS: f32 = 100e6;
/// The longest side of a page that PDF viewers accept, in points.
const MAX_PAGE: f32 = 14_400.0;

/// At twice the size where that fits, so that it is sharp on any screen.
pub fn png(drawing: &Drawing) -> Result<Vec<u8>, ExportError> {
    let fits = |scale: &f32| drawing.width * drawing.height * scale * scale <= MAX_PIXELS;
    let scale = [2.0, 1.0].into_iter().find(fits).ok_or(ExportError::TooLarge)?;
    pixels(&svg::write(drawing, svg::Reader::WithFonts), scale)?.encode_png().map_err(failed)
}

/// A clipboard holds every pixel, so a picture for it is kept smaller than a PNG.
pub fn clipboard_pixels(drawing: &Drawing) -> Result<Pixmap, ExportError> {
    let fits = |scale: &f32| drawing.width * drawing.height * scale * scale <= MAX_PIXELS / 4.0;
    let scale = [2.0, 1.0].into_iter().find(fits).ok_or(ExportError::TooLarge)?;
    pixels(&svg::write(drawing, svg::Reader::WithFonts), scale)
}

pub fn pdf(drawing: &Drawing) -> Result<Vec<u8>, ExportError> {
    let tree = parse(&svg::write(drawing, svg::Reader::WithFonts))?;
    let dpi = (72.0 * drawing.width.max(drawing.height) / MAX_PAGE).max(96.0);
    svg2pdf::to_pdf(&tree, svg2pdf::ConversionOptions::default(), svg2pdf::PageOptions { dpi }).map_err(failed)
}

pub fn pixels(svg: &str, scale: f32) -> Result<Pixmap, ExportError> {
    let tree = parse(svg)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale).ceil() as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or(ExportError::TooLarge)?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok(pixmap)
}

fn parse(svg: &str) -> Result<usvg::Tree, ExportError> {
    let mut options = usvg::Options::default();
    for font in [REGULAR_FONT, SEMIBOLD_FONT] {
        options.fontdb_mut().load_font_data(font.to_vec());
    }
    usvg::Tree::from_str(svg, &options).map_err(failed)
}

fn failed(error: impl ToString) -> ExportError {
    ExportError::Render(error.to_string())
}
