use egui::OutputCommand;

use super::*;
use crate::testing::{labels, model_of};

impl Window {
    pub fn order(&mut self, choices: &[&str]) {
        self.press(Modifiers::COMMAND, Key::E);
        for choice in choices {
            let radio = self.0.query_by_role_and_label(Role::RadioButton, choice);
            radio.unwrap_or_else(|| self.find(choice)).click();
            self.settle();
        }
    }

    /// In place of the button, which would open the system's dialog.
    pub fn save_order(&mut self, path: &Path) {
        let Some(Dialog::Export(order)) = self.0.state().dialog else { panic!("the dialog is not open") };
        self.ask_for_path(Purpose::Export(order));
        self.type_path(path);
    }

    fn copy_order(&mut self) -> OutputCommand {
        self.0.get_by_role_and_label(Role::Button, "Copy").click_accesskit();
        loop {
            self.0.step();
            if let Some(command) = self.0.output().platform_output.commands.first() {
                return command.clone();
            }
            assert!(!matches!(self.0.state().notice, Some(crate::gui::action::Notice::Trouble(_))));
        }
    }
}

#[test]
fn the_listed_calls_are_saved_as_a_capture() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::of(&script(CALLS)));
    window.search("status == 486");
    window.order(&["Capture", "What the list shows"]);
    window.save_order(&folder.path().join("calls.pcapng"));
    let saved = model_of(std::fs::read(folder.path().join("calls.pcapng")).unwrap());
    assert!(window.shows("Saved") && labels(&saved) == ["INVITE", "486 Busy Here"]);
}

#[test]
fn the_call_list_is_copied_with_its_columns_and_its_order() {
    let mut window = Window::of(&script(CALLS));
    let settings = &mut window.0.state_mut().settings;
    (settings.columns, settings.sort_descending) = (vec!["caller".to_owned(), "status".to_owned()], true);
    window.order(&["Call list", "What the list shows"]);
    let expected = "caller\tstatus\n+12025550177\t486\n+49301234567\t200\n";
    assert_eq!(window.copy_order(), OutputCommand::CopyText(expected.to_owned()));
}

#[test]
fn the_drawing_of_the_view_is_copied_as_a_picture() {
    let mut window = Window::sample("Busy");
    window.order(&[]);
    assert!(matches!(window.copy_order(), OutputCommand::CopyImage(image) if image.width() > 1000));
}

#[test]
fn an_anonymised_ladder_has_neither_numbers_nor_names_and_audio_is_refused() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::of(&script(CALLS)));
    window.choose_from_menu("Lifeline 192.0.2.2", "Rename…");
    window.write("Edge");
    window.press(Modifiers::NONE, Key::Enter);
    window.order(&["Anonymise"]);
    window.save_order(&folder.path().join("call.txt"));
    let text = std::fs::read_to_string(folder.path().join("call.txt")).unwrap();
    assert!(text.contains("200 OK") && !text.contains("301234567") && !text.contains("Edge"), "{text}");
    window.order(&["Audio", "Anonymise"]);
    assert!(window.shows("would be silence") && window.find("Save…").accesskit_node().is_disabled());
}
