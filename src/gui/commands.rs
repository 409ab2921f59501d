//! One table of commands. It feeds the menus, the shortcuts and the help.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::action::{Action, Actions};
use super::session::View;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Open,
    OpenPath,
    Reload,
    Follow,
    FollowPath,
    Pause,
    SaveCapture,
    Save,
    SaveAs,
    ImportNames,
    Export,
    SaveAudio,
    Play,
    Close,
    Quit,
    CancelLoading,
    Undo,
    Redo,
    Find,
    GoToFrame,
    Back,
    Forward,
    Show(View),
    ToggleTable,
    ToggleInspector,
    ToggleTheme,
    ZoomIn,
    ZoomOut,
    ZoomReset,
    Details,
    Thresholds,
    TransferNumbers,
    AddDictionary,
    ForgetDictionaries,
    LoadRules,
    SaveRules,
    SaveRulesAs,
    ResetRules,
    Keys,
    Fields,
}

pub struct Entry {
    pub command: Command,
    pub title: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
    pub needs_capture: bool,
}

/// A menu's title, and its groups of entries.
pub type Menu = (&'static str, &'static [&'static [Entry]]);

const CTRL: Modifiers = Modifiers::COMMAND;

const fn always(command: Command, title: &'static str, shortcut: Option<KeyboardShortcut>) -> Entry {
    Entry { command, title, shortcut, needs_capture: false }
}

const fn when_open(command: Command, title: &'static str, shortcut: Option<KeyboardShortcut>) -> Entry {
    Entry { command, title, shortcut, needs_capture: true }
}

const fn key(modifiers: Modifiers, key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(modifiers, key))
}

#[rustfmt::skip]
pub const MENUS: [Menu; 5] = [
    ("File", &[
        &[
            always(Command::Open, "Open…", key(CTRL, Key::O)),
            always(Command::OpenPath, "Open by path…", key(CTRL, Key::L)),
            when_open(Command::Reload, "Reload", key(CTRL, Key::R)),
        ],
        &[
            when_open(Command::Follow, "Follow as it grows", None),
            always(Command::FollowPath, "Follow a file or folder…", None),
            when_open(Command::Pause, "Pause or resume", key(CTRL, Key::Space)),
        ],
        &[
            when_open(Command::SaveAs, "Save investigation as…", key(CTRL.plus(Modifiers::SHIFT), Key::S)),
            when_open(Command::Save, "Save investigation", key(CTRL, Key::S)),
        ],
        &[
            when_open(Command::SaveCapture, "Save capture as…", None),
            when_open(Command::Export, "Export…", key(CTRL, Key::E)),
            when_open(Command::SaveAudio, "Save audio…", None),
            when_open(Command::Play, "Play audio", key(CTRL, Key::P)),
        ],
        &[when_open(Command::Close, "Close", key(CTRL, Key::W)), always(Command::Quit, "Quit", key(CTRL, Key::Q))],
    ]),
    ("Edit", &[
        // A shortcut also matches with Shift held, so the longer one comes first.
        &[always(Command::Redo, "Redo", key(CTRL.plus(Modifiers::SHIFT), Key::Z)), always(Command::Undo, "Undo", key(CTRL, Key::Z))],
        &[when_open(Command::Find, "Search", key(CTRL, Key::F)), when_open(Command::GoToFrame, "Go to frame…", key(CTRL, Key::G))],
    ]),
    ("View", &[
        &[
            when_open(Command::Show(View::Ladder), "Ladder", key(Modifiers::NONE, Key::Num1)),
            when_open(Command::Show(View::Graph), "Graph", key(Modifiers::NONE, Key::Num2)),
            when_open(Command::Show(View::Tree), "Tree", key(Modifiers::NONE, Key::Num3)),
            when_open(Command::Show(View::Media), "Media", key(Modifiers::NONE, Key::Num4)),
            when_open(Command::Show(View::Overview), "Overview", key(Modifiers::NONE, Key::Num5)),
            when_open(Command::Show(View::Frames), "Frames", key(Modifiers::NONE, Key::Num6)),
            when_open(Command::Show(View::Correlator), "Correlator", key(Modifiers::NONE, Key::Num7)),
            always(Command::Show(View::Lessons), "Lessons", key(Modifiers::NONE, Key::Num8)),
        ],
        &[when_open(Command::Back, "Back", key(Modifiers::ALT, Key::ArrowLeft)), when_open(Command::Forward, "Forward", key(Modifiers::ALT, Key::ArrowRight))],
        &[
            when_open(Command::ToggleTable, "Calls as cards or table", key(CTRL, Key::T)),
            when_open(Command::ToggleInspector, "Show or hide the inspector", key(CTRL, Key::I)),
            always(Command::ToggleTheme, "Light or dark", key(CTRL, Key::D)),
        ],
        &[
            always(Command::ZoomIn, "Zoom in", key(CTRL, Key::Plus)),
            always(Command::ZoomOut, "Zoom out", key(CTRL, Key::Minus)),
            always(Command::ZoomReset, "Actual size", key(CTRL, Key::Num0)),
        ],
    ]),
    ("Tools", &[
        &[when_open(Command::Details, "What the capture holds…", None), always(Command::Thresholds, "Thresholds of findings…", None)],
        &[always(Command::ImportNames, "Import node names…", None), always(Command::TransferNumbers, "SRVCC transfer numbers…", None)],
        &[always(Command::LoadRules, "Load correlation rules…", None), always(Command::SaveRules, "Save correlation rules", None)],
        &[always(Command::AddDictionary, "Add a Diameter dictionary…", None), always(Command::ForgetDictionaries, "Forget added dictionaries", None)],
    ]),
    ("Help", &[&[always(Command::Keys, "Keyboard", key(Modifiers::NONE, Key::F1)), always(Command::Fields, "Filter fields", None)]]),
];

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    MENUS.iter().flat_map(|(_, groups)| groups.iter().copied().flatten())
}

pub fn read_shortcuts(ctx: &Context, has_capture: bool, actions: &Actions) {
    let is_typing = ctx.text_edit_focused();
    for entry in entries().filter(|entry| has_capture || !entry.needs_capture) {
        // A text field has its own use for digits, arrows and undo.
        let is_left_to_text = is_typing
            && matches!(
                entry.command,
                Command::Show(_) | Command::Undo | Command::Redo | Command::Back | Command::Forward
            );
        if !is_left_to_text
            && entry.shortcut.is_some_and(|shortcut| ctx.input_mut(|input| input.consume_shortcut(&shortcut)))
        {
            actions.ask(Action::Run(entry.command));
        }
    }
    for (button, command) in
        [(egui::PointerButton::Extra1, Command::Back), (egui::PointerButton::Extra2, Command::Forward)]
    {
        if ctx.input(|input| input.pointer.button_pressed(button)) {
            actions.ask(Action::Run(command));
        }
    }
}
