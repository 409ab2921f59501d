//! What can be concluded from records and calls. Knows no pixels.

mod cast;
pub mod compare;
pub mod explain;
pub mod flows;
pub mod indicators;
pub mod load;
pub mod procedures;
pub mod roles;
pub mod tree;

pub use cast::Cast;
