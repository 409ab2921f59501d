//! Tells the user when an open capture changes on disk.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use egui::Context;

use crate::capture::{Bookmark, Input, Version};

const LOOK_EVERY: Duration = Duration::from_millis(if cfg!(test) { 20 } else { 1000 });

/// Looks on a thread of its own, since a network drive can take long to answer.
pub struct FileWatch {
    news: Receiver<String>,
    _is_wanted: Arc<()>,
}

struct Watched {
    path: PathBuf,
    version: Version,
    bookmark: Bookmark,
    has_grown: bool,
}

impl FileWatch {
    pub fn start(ctx: &Context, inputs: &[Input]) -> FileWatch {
        let watch = |input: &Input| {
            let Input::Path(path) = input else { return None };
            let version = Version::of(path)?;
            Some(Watched {
                path: path.clone(),
                version,
                bookmark: Bookmark::in_file(path, version.len)?,
                has_grown: false,
            })
        };
        let mut files: Vec<Watched> = inputs.iter().filter_map(watch).collect();
        let (ctx, (sender, news), is_wanted) = (ctx.clone(), channel(), Arc::new(()));
        let own = Arc::downgrade(&is_wanted);
        std::thread::spawn(move || {
            while own.strong_count() > 0 && !files.is_empty() {
                std::thread::sleep(LOOK_EVERY);
                files.retain_mut(|file| {
                    let Some((text, is_final)) = file.news() else { return true };
                    _ = sender.send(text);
                    ctx.request_repaint();
                    !is_final
                });
            }
        });
        FileWatch { news, _is_wanted: is_wanted }
    }

    pub fn poll(&self) -> Option<String> {
        self.news.try_recv().ok()
    }
}

impl Watched {
    /// A sentence or two, and whether there is nothing more to tell after it.
    fn news(&mut self) -> Option<(String, bool)> {
        let name = self.path.display();
        let Some(version) = Version::of(&self.path) else {
            let advice = "What was read stays open, and File › Save capture as… keeps it.";
            return Some((format!("{name} was deleted or moved. {advice}"), true));
        };
        let before = std::mem::replace(&mut self.version, version);
        if before != version && !self.bookmark.holds_in_file(&self.path) {
            let advice = "Its messages may now be missing or wrong, until File › Reload.";
            return Some((format!("{name} was cut or written over since it was opened. {advice}"), true));
        }
        (version.len > before.len && !std::mem::replace(&mut self.has_grown, true))
            .then(|| (format!("{name} is still growing. File › Follow as it grows shows what comes."), false))
    }
}
