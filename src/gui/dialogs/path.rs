//! Asks for a file with a path field that lists what it could become.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Key, Modifiers, TextEdit, Ui, vec2};

use super::{Purpose, confirm, focused_field};
use crate::gui::action::{Action, Actions};
use crate::gui::paint::Line;
use crate::gui::settings::Settings;
use crate::gui::theme::{self, BODY, SMALL};
use crate::gui::widgets::{self, RowList, Watch, styled};

const MOST_ENTRIES: usize = 5000;

pub struct PathDialog {
    pub purpose: Purpose,
    text: String,
    listed: Watch<String>,
    /// Names in the folder that begin as typed. A folder's ends in the separator.
    entries: Vec<String>,
    chosen: Option<usize>,
    list: RowList,
}

impl PathDialog {
    pub fn new(purpose: Purpose, settings: &Settings, name: &str) -> PathDialog {
        let recent = settings
            .recent_files
            .first()
            .and_then(|file| Path::new(file).parent())
            .filter(|folder| folder.is_dir())
            .map(Path::to_owned);
        let text = recent.or_else(|| std::env::current_dir().ok()).unwrap_or_default().join(name).display().to_string();
        PathDialog {
            purpose,
            text,
            listed: Watch::default(),
            entries: Vec::new(),
            chosen: None,
            list: RowList::default(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, actions: &Actions) {
        let (palette, before) = (theme::palette(ui), self.chosen);
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if let Some(last) = self.entries.len().checked_sub(1).filter(|_| pressed(Key::ArrowDown)) {
            self.chosen = Some(self.chosen.map_or(0, |chosen| (chosen + 1).min(last)));
        } else if pressed(Key::ArrowUp) {
            self.chosen = self.chosen.and_then(|chosen| chosen.checked_sub(1));
        }
        let mut picked = self.chosen.filter(|_| pressed(Key::Enter));
        let field = focused_field(ui, &mut self.text, "Path", "");
        self.forget_the_folder_before_a_pasted_path();
        if self.listed.changed(self.text.clone()) {
            (self.entries, self.chosen) = (self.matching_entries(), None);
        }
        ui.allocate_ui(
            vec2(ui.available_width(), (ui.ctx().content_rect().height() - 300.0).clamp(60.0, 260.0)),
            |ui| {
                self.list.show(
                    ui,
                    "entries",
                    24.0,
                    self.entries.len(),
                    self.chosen.filter(|_| self.chosen != before),
                    |ui, place| {
                        let name = &self.entries[place];
                        let row = widgets::row(ui, 24.0, self.chosen == Some(place), || name.clone());
                        Line::new(ui.painter(), row.rect.shrink2(vec2(9.0, 0.0))).left(
                            name,
                            BODY,
                            if name.ends_with(MAIN_SEPARATOR) { palette.accent } else { palette.text },
                        );
                        picked = picked.or(row.clicked().then_some(place));
                    },
                );
            },
        );
        let is_picked =
            picked.and_then(|place| self.entries.get(place).cloned()).map(|name| self.pick(&name)).is_some();
        if is_picked {
            let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(self.text.chars().count()))));
            state.store(ui.ctx(), field.id);
        }
        let (path, extensions) = (resolve(&self.text), self.purpose.extensions());
        let (title, is_valid) = match extensions {
            [] if self.purpose == Purpose::Follow => ("Follow", path.exists()),
            [] => ("Open", !path.is_dir()),
            _ => (
                if path.is_file() { "Replace" } else { "Save" },
                path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known))),
            ),
        };
        if !extensions.is_empty() {
            ui.label(styled(
                &format!("The ending chooses the format: .{}", extensions.join(", .")),
                SMALL,
                palette.muted,
            ));
        }
        if confirm(ui, title, is_valid) || (is_picked && is_valid && extensions.is_empty() && !path.is_dir()) {
            actions.ask(Action::UsePaths(self.purpose, vec![path]));
            ui.close();
        }
    }

    /// The folder with its closing separator, and the beginning of a name.
    pub(super) fn parts(&self) -> (&str, &str) {
        self.text.split_at(self.text.rfind(std::path::is_separator).map_or(0, |at| at + 1))
    }

    /// As in a shell, a whole path that is typed after the offered folder starts afresh.
    fn forget_the_folder_before_a_pasted_path(&mut self) {
        if let Some(at) = ["//", "/~/"].iter().filter_map(|restart| self.text.rfind(restart)).max().filter(|&at| at > 0)
        {
            self.text.drain(..=at);
        }
    }

    fn matching_entries(&self) -> Vec<String> {
        let (folder, typed) = self.parts();
        let entries = std::fs::read_dir(resolve(folder).join(".")).into_iter().flatten().flatten();
        let names = entries.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry));
        let matching = names.filter(|(name, _)| {
            name.to_lowercase().starts_with(&typed.to_lowercase()) && (!name.starts_with('.') || !typed.is_empty())
        });
        let mut found: Vec<String> = matching
            .take(MOST_ENTRIES)
            .map(|(name, entry)| if entry.path().is_dir() { format!("{name}{MAIN_SEPARATOR}") } else { name })
            .collect();
        found.sort_by_key(|name| (!name.ends_with(MAIN_SEPARATOR), name.to_lowercase()));
        found.splice(
            0..0,
            (typed.is_empty() && resolve(folder).parent().is_some()).then(|| format!("..{MAIN_SEPARATOR}")),
        );
        found
    }

    fn pick(&mut self, name: &str) {
        let folder = self.parts().0;
        self.text = match resolve(folder).parent().filter(|_| name.trim_end_matches(MAIN_SEPARATOR) == "..") {
            Some(parent) => parent.join("").display().to_string(),
            None => format!("{folder}{name}"),
        };
    }
}

pub(super) fn resolve(typed: &str) -> PathBuf {
    let typed = typed.trim().trim_matches(['"', '\'']);
    typed.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| typed.into())
}
