//! A copy of unsaved work, which only a crash leaves behind.

use std::fs::File;
use std::path::{Path, PathBuf};

use egui::Context;

use crate::gui::derived::Derived;
use crate::investigation::{EXTENSION, Work};

#[derive(Default)]
pub struct Recovery {
    folder: Option<PathBuf>,
    own: Option<Claim>,
    written: Derived<Work, ()>,
    /// Copies whose window is gone.
    pub leftovers: Vec<PathBuf>,
}

/// The lock tells other windows that the copy's own is still running. The system lifts it on a crash.
struct Claim {
    path: PathBuf,
    _lock: File,
}

impl Recovery {
    pub fn in_folder(folder: Option<PathBuf>) -> Recovery {
        let files = folder.iter().flat_map(std::fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let is_leftover =
            |path: &PathBuf| path.extension().is_some_and(|own| own == EXTENSION) && Claim::on(path).is_some();
        let mut leftovers: Vec<PathBuf> = files.filter(is_leftover).collect();
        leftovers.sort();
        Recovery { folder, leftovers, ..Recovery::default() }
    }

    /// Returns whether `path` was a leftover, which then is this window's copy.
    pub fn adopt(&mut self, path: &Path) -> bool {
        let Some(place) = self.leftovers.iter().position(|leftover| leftover == path) else { return false };
        self.clear();
        self.own = Claim::on(&self.leftovers.remove(place));
        true
    }

    pub fn keep(
        &mut self,
        ctx: &Context,
        work: Work,
        write: impl FnOnce(&Work, &Path) -> Result<(), String> + Send + 'static,
    ) {
        if let Some(folder) = self.folder.as_ref().filter(|_| self.own.is_none()) {
            _ = std::fs::create_dir_all(folder);
            let name = format!("{}-{}.{EXTENSION}", jiff::Zoned::now().strftime("%Y-%m-%d-%H%M%S"), std::process::id());
            self.own = Claim::on(&folder.join(name));
        }
        if let Some(Claim { path, .. }) = &self.own {
            self.written.get(ctx, work, |work| {
                let (work, path) = (work.clone(), path.clone());
                // What keeps the copy from being written is told when the user saves.
                move || _ = write(&work, &path)
            });
        }
    }

    pub fn clear(&mut self) {
        if let Some(Claim { path, .. }) = self.own.take() {
            std::mem::take(&mut self.written).finish();
            _ = std::fs::remove_file(&path);
            _ = std::fs::remove_file(path.with_extension("lock"));
        }
    }
}

impl Claim {
    fn on(path: &Path) -> Option<Claim> {
        let lock = File::create(path.with_extension("lock")).ok()?;
        lock.try_lock().ok().map(|()| Claim { path: path.to_owned(), _lock: lock })
    }
}
