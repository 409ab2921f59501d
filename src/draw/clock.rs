//! The ways of showing when something happened.

use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::base::time::Timestamp;
use crate::base::units::duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum TimeMode {
    /// Seconds since the first row
    #[default]
    SinceStart,
    /// Time since the row before
    SincePrevious,
    /// Clock time in this computer's time zone
    Local,
    /// Clock time in UTC
    Utc,
}

/// Shows times in one mode. Dates are in UTC unless local time is asked for, so that files come out alike anywhere.
#[derive(Clone)]
pub struct Clock {
    pub mode: TimeMode,
    pub zone: TimeZone,
}

impl TimeMode {
    pub const ALL: [TimeMode; 4] = [TimeMode::SinceStart, TimeMode::SincePrevious, TimeMode::Local, TimeMode::Utc];

    pub fn title(self) -> &'static str {
        match self {
            TimeMode::SinceStart => "Since start",
            TimeMode::SincePrevious => "Since previous",
            TimeMode::Local => "Local time",
            TimeMode::Utc => "UTC",
        }
    }
}

impl Clock {
    pub fn new(mode: TimeMode) -> Clock {
        Clock { mode, zone: if mode == TimeMode::Local { TimeZone::system() } else { TimeZone::UTC } }
    }

    pub fn row_time(&self, time: Timestamp, start: Timestamp, previous: Option<Timestamp>) -> String {
        match self.mode {
            TimeMode::SinceStart => format!("{:.3} s", (time - start).seconds()),
            TimeMode::SincePrevious => previous
                .map_or("0 ms".to_owned(), |previous| format!("+{}", duration(time - previous)).replace("+-", "-")),
            TimeMode::Local | TimeMode::Utc => time.format(&self.zone, "%H:%M:%S%.3f"),
        }
    }

    pub fn date_and_time(&self, time: Timestamp) -> String {
        time.format(&self.zone, "%Y-%m-%d %H:%M:%S%.3f %Z")
    }
}
