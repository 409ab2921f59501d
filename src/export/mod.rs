//! Drawings and tables to files. Knows nothing of egui.

mod cleaned;
mod diagram;
mod document;
mod excerpt;
mod file;
mod frames;
mod render;
mod report;
mod sipp;
mod sqlite;
mod svg;
pub mod table;
mod text;

pub use cleaned::Cleaned;
pub use document::Document;
pub use excerpt::Excerpt;
pub use file::{stream_file, write_file, write_with};
pub use frames::Frames;
pub use render::{clipboard_pixels, pixels};
pub use sipp::Side;

use std::path::Path;

use crate::draw::ladder::{Colouring, Ladder};
use crate::draw::{Clock, Drawing, Palette};

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("{0} is one of the captures being read, and is left as it is.")]
    OverInput(String),
    #[error("{0} could not be written: {1}.")]
    Write(String, String),
    #[error("The name {0} must end in {1}, to say which format is wanted.")]
    UnknownFormat(String, &'static str),
    #[error("The drawing is too large for a picture. Choose fewer calls, or write an SVG.")]
    TooLarge,
    #[error("The drawing could not be rendered: {0}.")]
    Render(String),
    #[error("There is no {0} to export.")]
    Nothing(&'static str),
    #[error("The capture could not be read again: {0}.")]
    Read(#[from] std::io::Error),
    #[error("These frames have {0} link types, and a pcap holds only one. Write a .pcapng.")]
    MixedLinks(usize),
    #[error("The database could not be written: {0}.")]
    Database(#[from] rusqlite::Error),
    #[error("No SIPp scenario can be made: {0}.")]
    NoScenario(String),
    #[error("Anonymised audio would be silence, so there is nothing to save.")]
    AnonymisedAudio,
    #[error("A comparison cannot be anonymised, since it shows its filters and they may name anyone.")]
    AnonymisedComparison,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ImageFormat {
    Svg,
    Png,
    Pdf,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LadderFormat {
    Image(ImageFormat),
    Text,
    Mermaid,
    PlantUml,
}

impl ImageFormat {
    pub fn of(path: &Path) -> Result<ImageFormat, ExportError> {
        match &*extension(path) {
            "svg" => Ok(ImageFormat::Svg),
            "png" => Ok(ImageFormat::Png),
            "pdf" => Ok(ImageFormat::Pdf),
            _ => Err(ExportError::UnknownFormat(path.display().to_string(), ".svg, .png or .pdf")),
        }
    }

    pub fn encode(self, drawing: &Drawing) -> Result<Vec<u8>, ExportError> {
        match self {
            ImageFormat::Svg => Ok(svg::write(drawing, svg::Reader::Unknown).into_bytes()),
            ImageFormat::Png => render::png(drawing),
            ImageFormat::Pdf => render::pdf(drawing),
        }
    }
}

impl LadderFormat {
    pub fn of(path: &Path) -> Result<LadderFormat, ExportError> {
        let unknown =
            |_| ExportError::UnknownFormat(path.display().to_string(), ".svg, .png, .pdf, .txt, .mmd or .puml");
        match &*extension(path) {
            "txt" => Ok(LadderFormat::Text),
            "mmd" => Ok(LadderFormat::Mermaid),
            "puml" => Ok(LadderFormat::PlantUml),
            _ => ImageFormat::of(path).map(LadderFormat::Image).map_err(unknown),
        }
    }

    pub fn encode(
        self,
        ladder: &Ladder,
        clock: &Clock,
        colouring: Colouring,
        palette: &Palette,
    ) -> Result<Vec<u8>, ExportError> {
        match self {
            LadderFormat::Image(format) => format.encode(&ladder.drawing(clock, colouring, palette)),
            LadderFormat::Text => Ok(text::write(ladder, clock).into_bytes()),
            LadderFormat::Mermaid => Ok(diagram::mermaid(ladder).into_bytes()),
            LadderFormat::PlantUml => Ok(diagram::plant_uml(ladder).into_bytes()),
        }
    }
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

#[cfg(test)]
mod tests;
