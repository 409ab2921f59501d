//! Drives the window as a user would, with no display.

mod calls;
mod casework;
mod correlator;
mod export;
mod findings;
mod graph;
mod inspector;
mod ladder;
mod lessons;
mod live;
mod media;
mod opening;
mod tree;

use std::path::Path;

use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::app::App;
use super::dialogs::{Dialog, Purpose};
use super::order::{Order, Picture, What};
use super::samples::SAMPLES;
use super::settings::SettingsFile;
use super::{Start, View, theme};
use crate::capture::Input;
use crate::testing::{Capture, input, script};

const CALLS: &str =
    "a>b INVITE 1 id=1 caller=+49301234567 User-Agent:Desk/1 | b>a 200 INVITE 1 id=1 caller=+49301234567
    a>b INVITE 1 id=2 caller=+12025550177 | b>a 486 INVITE 1 id=2 caller=+12025550177 | c>b REGISTER 1 id=3";

struct Window(Harness<'static, App>);

impl Window {
    fn with(settings: Option<&Path>, inputs: Vec<Input>) -> Window {
        let app = App::new(SettingsFile::at(settings.map(Path::to_owned)), Start { inputs, ..Start::default() });
        let builder = Harness::builder().with_size([1280.0, 720.0]).with_context_setup(theme::install);
        let mut window = Window(builder.build_ui_state(|ui, app: &mut App| app.show(ui), app));
        window.settle();
        window
    }

    fn of(capture: &Capture) -> Window {
        Window::with(None, vec![input(capture.pcap())])
    }

    fn sample(title: &str) -> Window {
        let mut window = Window::with(None, Vec::new());
        window.click(title);
        window
    }

    /// Runs until nothing is being read or written, and nothing moves.
    fn settle(&mut self) {
        self.0.run_steps(3);
        while self.0.state().loading.is_some()
            || self.0.state().casework.is_busy()
            || !self.0.state().writing.is_empty()
        {
            std::thread::sleep(std::time::Duration::from_millis(2));
            self.0.step();
        }
        self.0.run();
    }

    #[track_caller]
    fn find<'a>(&'a self, text: &'a str) -> Node<'a> {
        let exact = self.0.query_all_by_label(text).next();
        exact
            .or_else(|| self.0.query_all_by_label_contains(text).next())
            .unwrap_or_else(|| panic!("nothing shows {text}"))
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    fn click(&mut self, text: &str) {
        self.find(text).click();
        self.settle();
    }

    #[track_caller]
    fn choose_from_menu(&mut self, text: &str, entry: &str) {
        self.find(text).click_secondary();
        self.settle();
        self.click(entry);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn write(&mut self, text: &str) {
        self.0.event(egui::Event::Text(text.to_owned()));
        self.settle();
    }

    fn search(&mut self, text: &str) {
        self.press(Modifiers::COMMAND, Key::F);
        self.write(text);
    }

    /// Passes over the system's dialog, which a test must not open.
    fn ask_for_path(&mut self, purpose: Purpose) {
        self.0.state_mut().dialog = Some(Dialog::type_path(purpose, &self.0.state().settings, ""));
        self.settle();
    }

    fn type_path(&mut self, path: &Path) {
        self.write(&path.display().to_string());
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// The numbers of the listed calls, from the top.
    fn calls(&self) -> Vec<u32> {
        let labels = self.0.query_all_by_role(Role::ListItem).filter_map(|node| node.accesskit_node().label());
        labels.filter_map(|label| label.strip_prefix("Call ")?.split(':').next()?.parse().ok()).collect()
    }

    fn search_text(&self) -> &str {
        &self.0.state().open.as_ref().unwrap().0.search_text
    }
}
