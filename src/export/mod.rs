//! Drawings and tables to files. Knows nothing of egui.

mod file;

pub use file::write_file;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("{0} is one of the captures being read, and is left as it is.")]
    OverInput(String),
    #[error("{0} could not be written: {1}.")]
    Write(String, String),
}
