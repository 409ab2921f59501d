//! What can be concluded from records and calls. Knows no pixels.

mod cast;
pub mod flows;
pub mod load;
pub mod indicators;
pub mod procedures;
pub mod roles;
pub mod tree;

pub use cast::Cast;
