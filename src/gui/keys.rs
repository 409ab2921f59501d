//! The keys that act on whichever pane was entered last.

use egui::{Context, Event, Key, Modifiers};

pub const PAGE: isize = 12;

/// For the help. Everything else is in the table of commands.
pub const DESCRIPTIONS: [(&str, &str); 6] = [
    ("↑ ↓", "Previous or next call, message or field"),
    ("Page Up, Page Down, Home, End", "Further at once"),
    ("← →", "Between calls, messages and the inspector"),
    ("Space", "Fold or unfold a field"),
    ("Ctrl+click, Shift+click", "Several calls in one ladder"),
    ("Ctrl+C", "Copy what is selected"),
];

#[derive(Clone, Copy, Default)]
pub struct Keys {
    /// Rows down, or up if negative.
    pub rows: isize,
    /// Panes to the right, or to the left if negative.
    pub panes: isize,
    pub toggle: bool,
    pub copy: bool,
}

pub fn read(ctx: &Context) -> Keys {
    if ctx.memory(|memory| memory.focused().is_some()) || ctx.any_popup_open() {
        return Keys::default();
    }
    let text_is_selected =
        ctx.with_plugin(|labels: &mut egui::text_selection::LabelSelectionState| labels.has_selection()) == Some(true);
    ctx.input_mut(|input| {
        let copy = !text_is_selected && input.events.contains(&Event::Copy);
        let mut presses = |key| input.count_and_consume_key(Modifiers::NONE, key) as isize;
        let steps = [
            (Key::ArrowDown, Key::ArrowUp, 1),
            (Key::PageDown, Key::PageUp, PAGE),
            (Key::End, Key::Home, i32::MAX as isize),
        ];
        let rows = steps.into_iter().map(|(down, up, rows)| (presses(down) - presses(up)) * rows).sum();
        Keys { rows, panes: presses(Key::ArrowRight) - presses(Key::ArrowLeft), toggle: presses(Key::Space) > 0, copy }
    })
}

impl Keys {
    /// Where the keys lead from the row `current` of `len`, if anywhere.
    pub fn target(self, current: impl FnOnce() -> Option<usize>, len: usize) -> Option<usize> {
        let last = len.checked_sub(1).filter(|_| self.rows != 0)?;
        Some(current().map_or(0, |current| current.saturating_add_signed(self.rows).min(last)))
    }
}
