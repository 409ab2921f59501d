//! Drawings as plain shapes and text. The window and the file writers paint the same data. Knows nothing of egui.

mod caption;
mod clock;
pub mod correlation;
mod font;
pub mod graph;
pub mod ladder;
pub mod media;
pub mod overview;
mod palette;
mod plot;
mod quality;
mod shape;
pub mod tree;

pub use caption::{Caption, Mood, what};
pub use clock::{Clock, TimeMode};
pub use font::{Font, REGULAR_FONT, SEMIBOLD_FONT};
pub use palette::{Color, Palette};
pub use quality::{Quality, codec_words, percent};
pub use shape::{Anchor, Area, Canvas, Drawing, Point, Shape, point};
