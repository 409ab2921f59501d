//! What the window shows with no capture: ways to open one.

use std::path::Path;

use egui::{Button, Context, Id, Rect, Role, Sense, Stroke, StrokeKind, TextureHandle, Ui, WidgetInfo, vec2};

use super::action::{Action, Actions};
use super::commands::Command;
use super::paint::Line;
use super::samples::SAMPLES;
use super::session::View;
use super::settings::Settings;
use super::theme::{self, BODY, SMALL, STRONG, TITLE};
use super::widgets::{heading, styled};
use crate::capture::Input;
use crate::draw::Font;

const WIDTH: f32 = 820.0;
const CARD_HEIGHT: f32 = 54.0;
const GAP: f32 = 10.0;

pub fn show(ui: &mut Ui, settings: &Settings, leftovers: &[std::path::PathBuf], actions: &Actions) {
    let width = WIDTH.min(ui.available_width() - 40.0);
    let (side, above) = ((ui.available_width() - width) / 2.0, ((ui.available_height() - 600.0) * 0.4).max(20.0));
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space(above);
        ui.horizontal(|ui| {
            ui.add_space(side);
            ui.vertical(|ui| {
                ui.set_width(width);
                title(ui);
                ui.add_space(20.0);
                opener(ui, actions);
                let leftovers = leftovers.iter().map(|path| Input::Path(path.clone()));
                cards(
                    ui,
                    "UNSAVED WORK",
                    leftovers.map(|input| ("Recover unsaved work".to_owned(), input.short_name(), input)).collect(),
                    actions,
                );
                let recent = settings.recent_files.iter().take(6).map(|path| {
                    let input = Input::Path(path.into());
                    (
                        input.short_name(),
                        Path::new(path).parent().map(|folder| folder.display().to_string()).unwrap_or_default(),
                        input,
                    )
                });
                cards(ui, "RECENT", recent.collect(), actions);
                cards(
                    ui,
                    "SAMPLES",
                    SAMPLES
                        .iter()
                        .map(|sample| (sample.title.to_owned(), sample.description.to_owned(), sample.input()))
                        .collect(),
                    actions,
                );
                ui.add_space(20.0);
            });
        });
    });
}

fn title(ui: &mut Ui) {
    let palette = theme::palette(ui);
    let known: Option<TextureHandle> = ui.data(|data| data.get_temp(Id::unique("icon")));
    let icon = known.or_else(|| Some(ui.ctx().load_texture("icon", theme::icon(128)?, egui::TextureOptions::LINEAR)));
    ui.horizontal(|ui| {
        if let Some(icon) = icon {
            ui.add(egui::Image::new((icon.id(), vec2(64.0, 64.0))).alt_text("Callscope"));
            ui.data_mut(|data| data.insert_temp(Id::unique("icon"), icon));
        }
        ui.add_space(4.0);
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.add_space(3.0);
            ui.label(styled("Callscope", Font::bold(28.0), palette.text));
            ui.label(styled("See what happened in a SIP, IMS or VoLTE call.", Font::regular(14.0), palette.muted));
        });
    });
}

fn opener(ui: &mut Ui, actions: &Actions) {
    let palette = theme::palette(ui);
    let frame = theme::plain(palette.related)
        .stroke(Stroke::new(1.0, palette.accent.on(palette.surface, 0.3)))
        .corner_radius(12)
        .inner_margin(22);
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label(styled("Drop a capture on this window", TITLE, palette.text));
        ui.label(styled(
            "pcap or pcapng, also packed with gzip or zstd. Several files are merged by time.",
            BODY,
            palette.muted,
        ));
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding = vec2(16.0, 8.0);
            let open = Button::new(styled("Open a capture…", STRONG, palette.surface));
            let plain = |text| Button::new(text).fill(palette.surface).stroke(Stroke::new(1.0, palette.guide));
            for (button, command) in [
                (open.fill(palette.accent).stroke(Stroke::new(1.0, palette.accent)), Command::Open),
                (plain("Type a path…"), Command::OpenPath),
                (plain("Follow live…"), Command::FollowPath),
                (plain("Browse the lessons"), Command::Show(View::Lessons)),
            ] {
                if ui.add(button).clicked() {
                    actions.ask(Action::Run(command));
                }
            }
        });
    });
}

fn cards(ui: &mut Ui, title: &str, entries: Vec<(String, String, Input)>, actions: &Actions) {
    if entries.is_empty() {
        return;
    }
    let palette = theme::palette(ui);
    ui.add_space(18.0);
    heading(ui, title);
    let across = if ui.available_width() > 700.0 { 3 } else { 2 };
    let size = vec2((ui.available_width() + GAP) / across as f32, CARD_HEIGHT + GAP);
    let (area, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), entries.len().div_ceil(across) as f32 * size.y - GAP),
        Sense::hover(),
    );
    for (place, (name, detail, input)) in entries.into_iter().enumerate() {
        let rect = Rect::from_min_size(
            area.min + size * vec2((place % across) as f32, (place / across) as f32),
            size - vec2(GAP, GAP),
        );
        let response = ui
            .interact(rect, Id::unique((title, place)), Sense::click())
            .on_hover_cursor(egui::CursorIcon::PointingHand);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        let outline = if response.hovered() || response.has_focus() { palette.accent } else { palette.border };
        ui.painter().rect(rect, 9.0, palette.panel, Stroke::new(1.0, outline), StrokeKind::Inside);
        let (upper, lower) = rect.shrink2(vec2(14.0, 8.0)).split_top_bottom_at_fraction(0.5);
        let is_cut = Line::new(ui.painter(), upper).left(&name, STRONG, palette.text).is_cut
            | Line::new(ui.painter(), lower).left(&detail, SMALL, palette.muted).is_cut;
        if response.clicked() {
            actions.ask(Action::Open(vec![input]));
        } else if is_cut {
            response.on_hover_text(format!("{name}\n{detail}"));
        }
    }
}

/// Covers the window while files are dragged over it.
pub fn drop_hint(ctx: &Context) {
    if ctx.input(|input| input.raw.hovered_files.is_empty()) {
        return;
    }
    let (palette, rect) = (theme::palette_of(ctx.theme()), ctx.content_rect());
    let painter = ctx.layer_painter(egui::LayerId::new(egui::Order::Tooltip, Id::unique("drop")));
    painter.rect(
        rect.shrink(10.0),
        14.0,
        egui::Color32::from(palette.related).gamma_multiply(0.93),
        Stroke::new(2.0, palette.accent),
        StrokeKind::Inside,
    );
    painter.text(
        rect.center(),
        egui::Align2::CENTER_CENTER,
        "Drop to open",
        Font::bold(24.0).into(),
        palette.accent.into(),
    );
}
