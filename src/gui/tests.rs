//! Drives the window as a user would, with no display.

use std::path::Path;

use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::app::App;
use super::dialogs::{Dialog, Purpose};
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
        while self.0.state().loading.is_some() || !self.0.state().writing.is_empty() {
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

#[test]
fn a_sample_opens_with_its_call_drawn_and_a_message_can_be_inspected() {
    let mut window = Window::sample("Answered call");
    assert!(window.shows("✓ Answered") && window.shows("INVITE sip:+12025550142"));
    window.click("407 Proxy Authentication Required from Edge proxy to Front Desk");
    assert!(window.shows("Proxy-Authenticate: Digest") && window.shows("A proxy's challenge"));
    window.click("Layers");
    assert!(window.shows("IPv4, 127.0.2.1 → 127.0.1.10") && window.shows("Status line: SIP/2.0 407"));
}

#[test]
fn changes_show_what_a_proxy_did_and_any_message_can_be_pinned() {
    let mut window = Window::sample("Answered call");
    window.click("INVITE from Edge proxy to Core proxy");
    window.click("Changes");
    assert!(
        window.shows("from the previous hop") && window.shows("+ Record-Route:") && window.shows("− Max-Forwards: 70")
    );
    window.click("Pin this");
    window.click("100 Trying from Core proxy to Edge proxy");
    assert!(window.shows("from the pinned message") && window.shows("+ SIP/2.0 100"));
}

#[test]
fn a_click_on_a_byte_selects_its_field() {
    let mut window = Window::of(&script("a>b OPTIONS 1"));
    window.click("Bytes");
    window.click("Bytes from 0000");
    assert!(window.shows("Bytes 0 to 5 · Destination: 02:00:00:00:00:02"));
}

#[test]
fn a_search_narrows_the_list_and_selects_what_it_finds() {
    let mut window = Window::of(&script(CALLS));
    assert_eq!(window.calls(), [1, 2]);
    window.search("202-555-0177");
    assert!(window.calls() == [2] && window.shows("486 Busy Here from 192.0.2.2 to 192.0.2.1"));
    window.search("kind == registration");
    assert_eq!(window.calls(), [3]);
    window.click("Clear the search");
    window.click("Failed");
    assert_eq!(window.calls(), [2]);
}

#[test]
fn the_search_bar_completes_names_and_keeps_the_list_through_a_mistake() {
    let mut window = Window::of(&script(CALLS));
    window.search("sip.user_a");
    window.press(Modifiers::NONE, Key::Tab);
    assert_eq!((window.search_text(), window.calls()), ("sip.user_agent ", vec![1]));
    window.write("&& stauts > 1");
    assert!(window.shows("Did you mean status?"));
    assert_eq!(window.calls(), [1]);
}

#[test]
fn a_field_becomes_a_filter_or_a_column_and_the_table_sorts() {
    let mut window = Window::of(&script(CALLS));
    window.choose_from_menu("User-Agent:Desk/1", "Add as a column");
    window.press(Modifiers::COMMAND, Key::T);
    window.click("Sort by Caller");
    assert!(window.calls() == [2, 1] && window.shows("Sort by sip.user_agent"));
    window.choose_from_menu("User-Agent:Desk/1", "Filter by it");
    assert_eq!((window.search_text(), window.calls()), ("sip.user_agent == \"Desk/1\"", vec![1]));
}

#[test]
fn the_keyboard_walks_calls_and_messages_and_back() {
    let mut window = Window::of(&script(CALLS));
    for key in [Key::ArrowDown, Key::ArrowRight, Key::ArrowDown] {
        window.press(Modifiers::NONE, key);
    }
    assert!(window.shows("SIP/2.0 486 Busy Here"));
    window.press(Modifiers::ALT, Key::ArrowLeft);
    window.press(Modifiers::ALT, Key::ArrowLeft);
    assert!(window.shows("User-Agent:Desk/1"));
    window.press(Modifiers::NONE, Key::F1);
    assert!(window.shows("Go to frame: Ctrl+G"));
}

#[test]
fn several_calls_draw_as_one_ladder() {
    let mut window = Window::of(&script(CALLS));
    window.find("Call 2:").click_modifiers(Modifiers::COMMAND);
    window.settle();
    assert!(window.shows("2 calls · 4 messages") && window.shows("200 OK from") && window.shows("486 Busy Here from"));
}

#[test]
fn names_and_settings_are_remembered_and_edits_can_be_undone() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Window::with(Some(&folder.path().join("settings.toml")), vec![input(script(CALLS).pcap())]);
    let mut window = open();
    window.choose_from_menu("Lifeline 192.0.2.2", "Rename…");
    window.write("Edge");
    window.press(Modifiers::NONE, Key::Enter);
    window.choose_from_menu("Lifeline Edge", "Hide");
    assert!(window.shows("Every message is hidden"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.click("Layers");
    let window = open();
    assert!(window.shows("INVITE from 192.0.2.1 to Edge") && window.shows("Ethernet"));
}

#[test]
fn a_bad_path_is_told_and_the_open_capture_stays() {
    let folder = tempfile::tempdir().unwrap();
    let (mut window, path) = (Window::of(&script(CALLS)), folder.path().join("busy.pcap"));
    window.press(Modifiers::COMMAND, Key::L);
    window.type_path(&path);
    assert!(window.shows("busy.pcap does not exist.") && window.calls() == [1, 2]);
    std::fs::write(&path, script("a>b INVITE 1 called=112").pcap()).unwrap();
    window.press(Modifiers::COMMAND, Key::L);
    window.type_path(&path);
    assert!(window.shows("→ 112") && !window.shows("does not exist"));
    window.press(Modifiers::COMMAND, Key::W);
    assert!(window.shows("RECENT") && window.shows("busy.pcap"));
}

#[test]
fn a_dropped_file_is_opened() {
    #[derive(Debug)]
    struct Dropped(tempfile::NamedTempFile);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            self.0.path()
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(self.path()).map_err(|error| error.to_string())
        }
    }
    let (mut window, file) =
        (Window::with(None, Vec::new()), std::sync::Arc::new(Dropped(tempfile::NamedTempFile::new().unwrap())));
    std::fs::write(file.0.path(), script(CALLS).pcap()).unwrap();
    window.0.input_mut().dropped_files.push(file.clone());
    window.settle();
    assert_eq!(window.calls(), [1, 2]);
}

#[test]
fn a_capture_with_no_call_says_what_it_holds_and_leads_to_the_frames() {
    let mut window = Window::of(Capture::default().tcp("192.0.2.1:40000", "192.0.2.2:5061", &[0x17, 3, 3, 0, 1, 9]));
    assert!(window.shows("no call that can be read") && window.shows("TLS between 192.0.2.1 and 192.0.2.2"));
    window.click("1 encrypted TLS");
    assert!(window.shows("192.0.2.1:40000 192.0.2.2:5061 TCP"));
}

#[test]
fn the_ladder_is_exported_to_a_typed_path() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::sample("Busy"));
    window.ask_for_path(Purpose::ExportLadder);
    window.type_path(&folder.path().join("call.txt"));
    assert!(
        window.shows("Saved") && std::fs::read_to_string(folder.path().join("call.txt")).unwrap().contains("Q.850 17")
    );
}

#[test]
fn a_band_leads_to_the_charts_and_everything_follows_the_buffer() {
    let mut window = Window::sample("Poor audio");
    assert!(window.shows("Key 4 pressed"));
    window.click("3.0 % missing · 2.0 % late · 0.5 % early");
    assert!(window.shows("18 missing · 12 late · 3 early"));
    window.0.get_by_role(Role::Slider).focus();
    (0..20).for_each(|_| window.press(Modifiers::NONE, Key::ArrowRight));
    assert!(window.shows("18 missing · 3 late · 0 early") && window.shows("buffer 300 ms"));
    window.click("Charts of stream 2");
    window.click("Layers");
    assert!(window.shows("RTP"));
}

#[test]
fn audio_is_saved_and_a_capture_of_media_alone_opens_on_its_charts() {
    let (folder, mut capture) = (tempfile::tempdir().unwrap(), Capture::default());
    for number in 0..50u16 {
        let header =
            [&[0x80, 8][..], &number.to_be_bytes(), &(u32::from(number) * 160).to_be_bytes(), &[0, 0, 0, 7]].concat();
        capture.udp("192.0.2.1:4000", "192.0.2.2:4002", &[header, vec![0xd5; 160]].concat()).wait_ms(10);
    }
    let mut window = Window::of(&capture);
    assert!(window.shows("Stream 1: 192.0.2.1:4000") && window.shows("0 missing · 0 late"));
    window.ask_for_path(Purpose::SaveAudio);
    window.type_path(&folder.path().join("stream.wav"));
    assert_eq!(hound::WavReader::open(folder.path().join("stream.wav")).unwrap().duration(), 8000);
}

#[test]
fn a_role_can_be_overridden() {
    let mut window = Window::of(&script(CALLS));
    window.choose_from_menu("Lifeline 192.0.2.2", "Role");
    window.click("P-CSCF");
    assert!(window.shows("Lifeline P-CSCF"));
}

/// The harness also fails on a missing glyph, and on a control with no accessible name.
#[test]
fn every_view_and_tab_draws_every_sample() {
    for sample in SAMPLES {
        let mut window = Window::with(None, vec![sample.input()]);
        for title in View::ALL.map(|(_, title)| title).into_iter().chain(["Layers", "Bytes", "Changes", "Message"]) {
            window.0.get_by_role_and_label(Role::Tab, title).click();
            window.settle();
            assert_eq!(window.calls(), [1], "{} in {title}", sample.title);
        }
    }
}
