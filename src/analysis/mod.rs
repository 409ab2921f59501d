//! What can be concluded from records and calls. Knows no pixels.

pub mod roles;
