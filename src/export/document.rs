//! The files that an excerpt can become, other than drawings and audio.

use std::io::Write;
use std::path::Path;

use super::file::write_with;
use super::frames::Frames;
use super::report::Report;
use super::sipp::{Scenario, Side};
use super::sqlite::write_database;
use super::table::{Sheet, TableFormat};
use super::{Excerpt, ExportError};
use crate::capture::{FileFormat, Input};
use crate::draw::Clock;
use crate::model::Notes;
use crate::record::RecordId;

pub enum Document {
    Capture(FileFormat),
    Report {
        notes: Notes,
        clock: Clock,
    },
    Database,
    Table(Sheet, TableFormat),
    /// With no leg named, the caller's own in the excerpt's first call.
    Scenario {
        leg: Option<RecordId>,
        side: Side,
    },
}

impl Document {
    /// Returns what the user should know about the file.
    pub fn save(&self, excerpt: &Excerpt, path: &Path, inputs: &[Input]) -> Result<Vec<String>, ExportError> {
        let sources: Vec<String> = inputs.iter().map(Input::short_name).collect();
        write_with(path, inputs, |out| self.write(excerpt, &sources, out))
    }

    pub fn write(
        &self,
        excerpt: &Excerpt,
        sources: &[String],
        out: &mut dyn Write,
    ) -> Result<Vec<String>, ExportError> {
        match self {
            Document::Capture(format) => Frames::of(excerpt)?.write(*format, out),
            // What people write in notes cannot be cleaned.
            Document::Report { clock, .. } if excerpt.is_anonymised => {
                Report { excerpt, sources: &[], notes: &Notes::default(), clock }.write(out)
            }
            Document::Report { notes, clock } => Report { excerpt, sources, notes, clock }.write(out),
            Document::Database => write_database(excerpt, out).map(|()| Vec::new()),
            Document::Table(sheet, format) => Ok(sheet.write(excerpt, *format, out).map(|()| Vec::new())?),
            Document::Scenario { leg, side } => {
                let (model, call) = (excerpt.model(), *excerpt.calls.first().ok_or(ExportError::Nothing("call"))?);
                let leg = leg.map_or_else(|| Scenario::first_leg(model, call), Ok)?;
                let Scenario { xml, notes } = Scenario::of(model, leg, *side)?;
                Ok(out.write_all(xml.as_bytes()).map(|()| notes)?)
            }
        }
    }
}
