//! The window. Views read a [`scene::Scene`] and ask for actions; `apply` is the one place that carries them out.

mod action;
mod app;
mod apply;
mod calls;
mod casework;
mod commands;
mod correlator;
mod derived;
mod dialogs;
mod exporting;
mod findings;
mod frames;
mod graph;
mod inspector;
mod keys;
mod ladder;
mod lessons;
mod live;
mod loading;
mod media;
mod menu;
mod order;
mod overview;
mod paint;
mod samples;
mod scene;
mod search;
mod session;
mod settings;
mod status;
mod theme;
mod timings;
mod tree;
mod watch;
mod welcome;
mod widgets;
mod workspace;
mod writing;

pub use session::View;

use std::path::PathBuf;
use std::time::Instant;

use crate::capture::Input;
use crate::protocol::diameter::use_dictionaries;
use app::App;
use settings::SettingsFile;

/// What the command line asks the window to show.
#[derive(Clone, Default)]
pub struct Start {
    pub inputs: Vec<Input>,
    pub call: Option<u64>,
    pub view: View,
    /// For live input, in place of the setting.
    pub keep_mb: Option<u32>,
}

/// Returns when the window has been closed, or with why it could not be opened.
pub fn open(start: Start, dictionaries: &[PathBuf], rules: &[PathBuf], without_built_in: bool) -> Result<(), String> {
    timings::note(format_args!("start"), Instant::now());
    let mut app = App::new(SettingsFile::in_config_folder(), start);
    app.rulebook.follow_arguments(rules, without_built_in)?;
    if let Err(reason) = use_dictionaries(&[&app.settings.dictionaries, dictionaries].concat()) {
        app.notice = Some(action::Notice::Trouble(reason));
    }
    let mut viewport = egui::ViewportBuilder::default()
        .with_title("Callscope")
        .with_app_id("callscope")
        .with_inner_size(app.settings.window_size)
        .with_clamp_size_to_monitor_size(true)
        .with_min_inner_size([760.0, 480.0]);
    viewport.icon = theme::icon(128).map(|icon| {
        egui::IconData {
            width: 128,
            height: 128,
            rgba: icon.pixels.iter().flat_map(|pixel| pixel.to_srgba_unmultiplied()).collect(),
        }
        .into()
    });
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        theme::install(&creation.egui_ctx);
        creation.egui_ctx.set_zoom_factor(app.settings.zoom);
        Ok(Box::new(app))
    });
    eframe::run_native("Callscope", eframe::NativeOptions { viewport, ..Default::default() }, create).map_err(|error| match error {
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
            "The window could not be opened, because there is no display. Run on a desktop or over `ssh -X`, or use a command such as `callscope calls FILE`.".to_owned()
        }
        other => format!("The window could not be opened ({other}). It needs OpenGL 2, which Mesa also provides in software; commands such as `callscope calls FILE` need none."),
    })
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let began = Instant::now();
        self.show(ui);
        timings::note(format_args!("frame {}", self.open.as_ref().map_or("", |open| open.0.place.view.title())), began);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.save_settings();
        if !self.casework.is_unsaved {
            self.casework.recovery.clear();
        }
    }
}

#[cfg(test)]
mod tests;
