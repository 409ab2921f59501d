//! What can be concluded from records and calls. Knows no pixels.

mod cast;
pub mod flows;
pub mod load;
pub mod procedures;
pub mod roles;

pub use cast::Cast;
