//! Small controls that several views share.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{
    Align, Button, Frame, Layout, Margin, PopupCloseBehavior, Rect, Response, RichText, Role, Sense, Stroke, TextEdit,
    Ui, WidgetInfo, pos2, vec2,
};

use super::paint::Line;
use super::theme::{self, BODY, RADIUS, SMALL, STRONG};
use crate::base::text::{printable, shorten};
use crate::draw::{Color, Font};

pub const BAR_HEIGHT: f32 = 36.0;

/// Text from a capture, made safe and short enough for a label.
pub fn styled(text: &str, font: Font, color: Color) -> RichText {
    RichText::new(printable(&shorten(text, 1500))).font(font.into()).color(color)
}

/// A strip of fixed height with a line below it.
pub fn bar(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), BAR_HEIGHT), Sense::hover());
    ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, Stroke::new(1.0, theme::palette(ui).border));
    let mut inner = ui.new_child(
        egui::UiBuilder::new().max_rect(rect.shrink2(vec2(8.0, 0.0))).layout(Layout::left_to_right(Align::Center)),
    );
    inner.spacing_mut().item_spacing.x = 2.0;
    contents(&mut inner);
    ui.add_space(-ui.spacing().item_spacing.y);
}

pub fn at_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::right_to_left(Align::Center), contents);
}

pub fn tab_width(title: &str) -> f32 {
    STRONG.width(title) + 18.0
}

pub fn tab(ui: &mut Ui, title: &str, is_selected: bool) -> Response {
    let palette = theme::palette(ui);
    let (rect, response) =
        ui.allocate_exact_size(vec2(tab_width(title), ui.available_height().min(BAR_HEIGHT + 6.0)), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_selected, title));
    let (font, color) = if is_selected {
        (STRONG, palette.text)
    } else {
        (BODY, if response.hovered() { palette.text } else { palette.muted })
    };
    if response.has_focus() {
        ui.painter().rect_filled(rect.shrink2(vec2(0.0, 5.0)), RADIUS, palette.raised);
    }
    ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, title, font.into(), color.into());
    if is_selected {
        ui.painter().rect_filled(
            Rect::from_min_max(pos2(rect.left() + 6.0, rect.bottom() - 2.5), rect.max - vec2(6.0, 0.0)),
            1.0,
            palette.accent,
        );
    }
    response
}

/// A button that shows its frame only under the pointer.
pub fn quiet<'a>(text: impl egui::IntoAtoms<'a>) -> Button<'a> {
    Button::new(text).frame_when_inactive(false)
}

/// A menu that stays open while its switches are flipped.
pub fn options_menu(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) -> Response {
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let button = quiet(title).right_text(RichText::new("▼").size(7.0).weak());
    MenuButton::from_button(button).config(config).ui(ui, contents).0.accessible_name(title)
}

/// A checkbox over a value that the view may not change. Returns whether it was clicked.
pub fn switch(ui: &mut Ui, mut is_on: bool, text: impl Into<egui::WidgetText>) -> bool {
    ui.checkbox(&mut is_on, text.into()).clicked()
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(styled(text, Font::bold(11.5), theme::palette(ui).muted));
}

pub fn field_frame(ui: &Ui, outline: Color) -> Frame {
    theme::plain(theme::palette(ui).surface)
        .stroke(Stroke::new(1.0, outline))
        .corner_radius(RADIUS)
        .inner_margin(Margin::symmetric(9, 5))
}

pub fn text_field(ui: &mut Ui, text: &mut String, name: &str, hint: &str) -> Response {
    let frame = field_frame(ui, theme::palette(ui).guide);
    ui.add(TextEdit::singleline(text).frame(frame).hint_text(hint.to_owned()).desired_width(f32::INFINITY))
        .accessible_name(name)
}

/// A whole-width row of a list that is painted by hand. It takes no keyboard focus, since the arrows go to its pane.
pub fn row(ui: &mut Ui, height: f32, is_selected: bool, name: impl Fn() -> String) -> Response {
    let palette = theme::palette(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, name()));
    if is_selected || response.hovered() {
        ui.painter().rect_filled(rect, 0.0, if is_selected { palette.selection } else { palette.raised });
    }
    response
}

/// A table cell. Text that is cut gets a tooltip.
pub fn cell(ui: &mut Ui, text: &str, color: Color, is_figure: bool) {
    let (font, mut line) = (Font::regular(12.5), Line::new(ui.painter(), ui.max_rect().shrink2(vec2(5.0, 0.0))));
    let is_cut = if is_figure { line.right(text, font, color) } else { line.left(text, font, color) }.is_cut;
    if is_cut {
        ui.interact(ui.max_rect(), ui.next_auto_id(), Sense::hover()).on_hover_text(styled(text, BODY, color));
    }
}

/// Says why a pane has nothing to show.
pub fn nothing(ui: &mut Ui, title: &str, explanation: &str) {
    let palette = theme::palette(ui);
    Frame::new().inner_margin(Margin::symmetric(20, 36)).show(ui, |ui| {
        ui.vertical_centered(|ui| {
            ui.label(styled(title, STRONG, palette.text));
            ui.label(styled(explanation, SMALL, palette.muted));
        });
    });
}

/// A selectable line of a message. It breaks between words, unless that costs a row, as a long URI would.
pub fn message_line(ui: &mut Ui, mut job: egui::text::LayoutJob) -> Response {
    job.wrap.max_width = ui.available_width();
    let mut galley = ui.painter().layout_job(job.clone());
    if galley.rows.len() > 1 {
        job.wrap.break_anywhere = true;
        let tight = ui.painter().layout_job(job);
        galley = if tight.rows.len() < galley.rows.len() { tight } else { galley };
    }
    ui.add(egui::Label::new(galley).selectable(true))
}

pub fn unreadable(ui: &mut Ui, error: &std::io::Error) {
    nothing(ui, "The capture can no longer be read", &format!("The reason: {error}."));
}

/// The scroll offset that brings `top..bottom` into a view of `height`, unless it is in sight at `offset`.
pub fn offset_to_show(top: f32, bottom: f32, offset: f32, height: f32) -> Option<f32> {
    if top < offset - height || bottom > offset + 2.0 * height {
        Some((top - height / 3.0).max(0.0))
    } else if top < offset {
        Some(top)
    } else {
        (bottom > offset + height).then_some(bottom - height)
    }
}

/// A list of equal rows that paints only those in sight, and scrolls to a row when asked.
#[derive(Default)]
pub struct RowList {
    offset: f32,
}

impl RowList {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        name: &str,
        height: f32,
        len: usize,
        reveal: Option<usize>,
        mut row: impl FnMut(&mut Ui, usize),
    ) {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let mut area = egui::ScrollArea::vertical().id_salt(name).auto_shrink(false);
            if let Some(offset) = reveal.and_then(|row| {
                offset_to_show(row as f32 * height, (row + 1) as f32 * height, self.offset, ui.available_height())
            }) {
                area = area.vertical_scroll_offset(offset);
            }
            self.offset = area
                .show_rows(ui, height, len, |ui, rows| {
                    rows.filter(|&place| place < len).for_each(|place| row(ui, place))
                })
                .state
                .clamped_offset()
                .y;
        });
    }
}

/// Tells when a value differs from that of the pass before.
pub struct Watch<T>(Option<T>);

impl<T> Default for Watch<T> {
    fn default() -> Self {
        Watch(None)
    }
}

impl<T: PartialEq> Watch<T> {
    pub fn changed(&mut self, value: T) -> bool {
        let changed = self.0.as_ref() != Some(&value);
        self.0 = Some(value);
        changed
    }
}
