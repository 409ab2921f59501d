//! The field registry, and filters over it. Knows no correlation rule.

mod column;
mod compare;
mod contents;
mod fields;
mod lexer;
mod media;
mod parser;
mod records;
mod registry;
mod search;
mod select;

pub use column::{Column, Columns, Level};
pub use compare::number_in;
pub use parser::{Filter, FilterError};
pub use records::Messages;
pub use registry::{Field, all_fields, completions};

#[cfg(test)]
mod tests;
