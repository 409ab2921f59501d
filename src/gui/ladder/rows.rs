//! What a row of the ladder does under the pointer. Each function returns whether that is on it.

use egui::{CursorIcon, Rect, Role, Sense, Ui, WidgetInfo};

use super::copy_message;
use crate::base::units::duration;
use crate::capture::FrameId;
use crate::draw::TimeMode;
use crate::draw::ladder::{Arrow, Band, Ladder};
use crate::gui::action::Action;
use crate::gui::casework::note_entry;
use crate::gui::dialogs::Dialog;
use crate::gui::frames::FrameScope;
use crate::gui::scene::Scene;
use crate::gui::session::View;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::styled;
use crate::model::Noted;

pub fn arrow(ui: &Ui, scene: &Scene<'_>, ladder: &Ladder, arrow: &Arrow, rect: Rect) -> bool {
    let (model, palette, id) = (scene.model, scene.palette, arrow.message);
    let response = ui.interact(rect, ui.scope_id().with(id), Sense::CLICK);
    let [from, to] = arrow.ends.map(|lane| ladder.lanes[lane].title());
    response.widget_info(|| {
        WidgetInfo::selected(
            Role::ListItem,
            true,
            scene.session.place.message == Some(id),
            format!("{} from {from} to {to}", arrow.label),
        )
    });
    if response.clicked() || response.secondary_clicked() {
        scene.ask(Action::SelectMessage(id));
    }
    response.context_menu(|ui| {
        if ui.button("Copy message").clicked() {
            copy_message(scene, id);
        }
        note_entry(ui, scene, Noted::Message(id));
        if ui.button("Pin, to compare others with it").clicked() {
            scene.ask(Action::Pin(Some(id)));
        }
        if ui.button("Show among the frames").clicked() {
            scene.ask(Action::ListFrames(FrameScope::All));
        }
    });
    let is_hovered = response.hovered();
    response.on_hover_ui_at_pointer(|ui| {
        let (message, flow) = (model.message(id), model.index.flow_of(model.message(id)));
        ui.label(styled(&arrow.full_label(), STRONG, palette.text));
        message.protocol.explain(&arrow.label).into_iter().for_each(|meaning| _ = ui.label(meaning));
        let delay = model.response_time(id).map(|delay| format!("{} after its request", duration(delay)));
        let clock_time = Some(scene.clock.date_and_time(message.time))
            .filter(|_| !matches!(scene.clock.mode, TimeMode::Local | TimeMode::Utc));
        for note in arrow.notes().chain([format!("{} → {}", flow.src, flow.dst)]).chain(delay).chain(clock_time) {
            ui.label(styled(&note, SMALL, palette.muted));
        }
    });
    is_hovered
}

pub fn band(ui: &Ui, scene: &Scene<'_>, band: &Band, rect: Rect) -> bool {
    let (response, text) = (
        ui.interact(rect, ui.scope_id().with(("band", band.stream)), Sense::CLICK),
        format!("{} · {}", band.label, band.gist),
    );
    response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, &text));
    if response.clicked() {
        scene.ask(Action::SelectStream(band.stream));
        scene.ask(Action::SwitchTo(View::Media));
    }
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text_at_pointer(format!("{text}\nClick for its charts."))
        .hovered()
}

pub fn key(ui: &Ui, scene: &Scene<'_>, key: char, frame: FrameId, rect: Rect) -> bool {
    let response = ui.interact(rect, ui.scope_id().with(("key", frame)), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, format!("Key {key} pressed")));
    if response.clicked() {
        scene.ask(Action::SelectFrame(frame));
    }
    response.on_hover_text_at_pointer(format!("Key {key}, sent as a telephone event in frame {frame}")).hovered()
}

pub fn note(ui: &Ui, scene: &Scene<'_>, noted: Noted, rect: Rect) -> bool {
    let (response, text) = (
        ui.interact(rect, ui.scope_id().with(noted), Sense::CLICK),
        scene.session.notes.get(noted).unwrap_or_default(),
    );
    response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, format!("Note: {text}")));
    if response.clicked() {
        scene.ask(Action::Show(Dialog::Note(noted, text.to_owned())));
    }
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text_at_pointer(styled(text, SMALL, scene.palette.text))
        .hovered()
}
