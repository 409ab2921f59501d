//! What is remembered from one run to the next, and the file that holds it.

use std::io::ErrorKind;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::correlator::KeptRules;
use super::inspector::Tab;
use crate::analysis::roles::Overrides;
use crate::base::text::decode_file;
use crate::capture::Input;
use crate::draw::TimeMode;
use crate::draw::ladder::Colouring;
use crate::export::write_file;
use crate::findings::Thresholds;
use crate::record::NodeNames;

const VERSION: i64 = 1;
const RECENT_FILES: usize = 8;
pub const DEFAULT_COLUMNS: [&str; 10] =
    ["call", "start", "kind", "caller", "called", "outcome", "finding", "talk", "mos", "loss"];

/// Keys may be added within a version. Renaming one, or changing its meaning, takes a new version and a migration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub version: i64,
    pub theme: Theme,
    pub zoom: f32,
    pub window_size: [f32; 2],
    pub time: TimeMode,
    pub colouring: Colouring,
    pub other_scores: bool,
    pub slow_limit_ms: u32,
    /// How much of live input is kept.
    pub keep_mb: u32,
    pub calls_as_table: bool,
    pub columns: Vec<String>,
    pub sort_by: String,
    pub sort_descending: bool,
    pub inspector: bool,
    pub inspector_tab: Tab,
    pub transfer_numbers: Vec<String>,
    pub recent_files: Vec<String>,
    pub dictionaries: Vec<PathBuf>,
    pub thresholds: Thresholds,
    pub names: NodeNames,
    pub roles: Overrides,
    pub rules: KeptRules,
    /// Keys of a later release, kept for it.
    #[serde(flatten)]
    unknown: toml::Table,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

pub struct SettingsFile {
    /// `None` when there is nowhere to write, or the file must be left alone.
    path: Option<PathBuf>,
    saved: Settings,
    pub window_size: Option<[f32; 2]>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            version: VERSION,
            theme: Theme::System,
            zoom: 1.0,
            window_size: [1600.0, 960.0],
            time: TimeMode::default(),
            colouring: Colouring::default(),
            other_scores: false,
            slow_limit_ms: crate::analysis::indicators::DEFAULT_SLOW_LIMIT_MS,
            keep_mb: 250,
            calls_as_table: false,
            columns: DEFAULT_COLUMNS.map(str::to_owned).into(),
            sort_by: "start".to_owned(),
            sort_descending: false,
            inspector: true,
            inspector_tab: Tab::default(),
            transfer_numbers: Vec::new(),
            recent_files: Vec::new(),
            dictionaries: Vec::new(),
            thresholds: Thresholds::default(),
            names: NodeNames::default(),
            roles: Overrides::default(),
            rules: KeptRules::default(),
            unknown: toml::Table::new(),
        }
    }
}

impl Settings {
    pub fn remember(&mut self, inputs: &[Input]) {
        for input in inputs.iter().rev() {
            let Input::Path(path) = input else { continue };
            if let Some(path) =
                path.canonicalize().ok().filter(|path| path.is_file()).as_deref().and_then(|path| path.to_str())
            {
                self.recent_files.retain(|known| known != path);
                self.recent_files.insert(0, path.to_owned());
            }
        }
        self.recent_files.truncate(RECENT_FILES);
    }

    fn parse(file: &[u8]) -> Result<Settings, String> {
        let text = decode_file(file)?;
        let mut settings: Settings = toml::from_str(&text).map_err(|error| {
            let line = error.span().map_or(1, |span| text[..span.start].matches('\n').count() + 1);
            format!("line {line}: {}", error.message())
        })?;
        let within = |value: f32, low: f32, high: f32| if value.is_nan() { low } else { value.clamp(low, high) };
        (settings.zoom, settings.window_size) =
            (within(settings.zoom, 0.5, 5.0), settings.window_size.map(|side| within(side, 480.0, 8192.0)));
        settings.keep_mb = settings.keep_mb.max(1);
        settings.thresholds = settings.thresholds.checked();
        Ok(settings)
    }
}

impl SettingsFile {
    pub fn in_config_folder() -> SettingsFile {
        SettingsFile::at(
            directories::ProjectDirs::from("", "", "callscope")
                .map(|folders| folders.config_dir().join("settings.toml")),
        )
    }

    pub fn at(path: Option<PathBuf>) -> SettingsFile {
        SettingsFile { path, saved: Settings::default(), window_size: None }
    }

    /// A file that cannot be understood is never written over. The second value says so.
    pub fn load(&mut self) -> (Settings, Option<String>) {
        let Some(path) = &self.path else { return (Settings::default(), None) };
        let parsed = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Settings::default()),
            read => read.map_err(|error| error.to_string()).and_then(|file| Settings::parse(&file)),
        };
        let trouble = match parsed {
            Ok(settings) => {
                self.saved = settings;
                (self.saved.version > VERSION).then(|| "they are of a later release".to_owned())
            }
            Err(reason) => Some(reason),
        };
        let trouble = trouble.map(|reason| {
            format!("The settings in {} are left as they are, and changes are not saved: {reason}.", path.display())
        });
        self.path.take_if(|_| trouble.is_some());
        (self.saved.clone(), trouble)
    }

    pub fn folder(&self) -> Option<&std::path::Path> {
        self.path.as_deref()?.parent()
    }

    pub fn holds(&self, settings: &Settings) -> bool {
        self.saved == *settings
    }

    pub fn save(&mut self, settings: &mut Settings) -> Result<(), String> {
        settings.window_size = self.window_size.unwrap_or(settings.window_size);
        self.saved = settings.clone();
        let Some(path) = &self.path else { return Ok(()) };
        let text = toml::to_string(settings).map_err(|error| error.to_string())?;
        _ = path.parent().map(std::fs::create_dir_all);
        // One report is enough.
        write_file(path, text.as_bytes(), &[])
            .map_err(|error| format!("Settings are not being saved. {error}"))
            .inspect_err(|_| self.path = None)
    }
}

impl From<Theme> for egui::ThemePreference {
    fn from(theme: Theme) -> Self {
        match theme {
            Theme::System => egui::ThemePreference::System,
            Theme::Light => egui::ThemePreference::Light,
            Theme::Dark => egui::ThemePreference::Dark,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Loads `text`, changes the theme and saves. Returns what was loaded, any trouble, and the file afterwards.
    fn round_trip(text: &str) -> (Settings, Option<String>, String) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("settings.toml");
        std::fs::write(&path, text).unwrap();
        let mut file = SettingsFile::at(Some(path.clone()));
        let (settings, trouble) = file.load();
        file.save(&mut Settings { theme: Theme::Light, ..settings.clone() }).unwrap();
        (settings, trouble, std::fs::read_to_string(path).unwrap())
    }

    #[test]
    fn every_key_of_version_1_is_read() {
        let text = include_str!("../../tests/formats/settings-1.toml");
        let (settings, trouble, after) = round_trip(text);
        assert_eq!((trouble, settings.unknown.len()), (None, 0));
        let (mut before, after): (toml::Table, toml::Table) = (text.parse().unwrap(), after.parse().unwrap());
        before["theme"] = "light".into();
        assert!(before.iter().all(|(key, value)| after[key] == *value), "{after}");
    }

    #[test]
    fn unknown_keys_are_kept() {
        assert!(round_trip("\u{feff}later = 7\r\n").2.contains("later = 7"));
    }

    #[test]
    fn a_broken_or_later_file_is_reported_and_left_alone() {
        for (text, word) in [("zoom = 1\ntheme = [", "line 2"), ("version = 2", "later release")] {
            let (_, trouble, after) = round_trip(text);
            assert!(trouble.unwrap().contains(word));
            assert_eq!(after, text);
        }
    }
}
