//! A rule's window, and what it demands beside its pairs.

use egui::{ComboBox, Slider, SliderClamping, Ui};

use crate::base::time::Span;
use crate::correlate::{Meet, Pick, Rule};
use crate::gui::widgets;

pub fn show(ui: &mut Ui, rule: &mut Rule) {
    ui.horizontal(|ui| {
        let mut has_window = rule.window.is_some();
        if ui
            .checkbox(&mut has_window, "Start within")
            .on_hover_text("The largest gap between the two starts")
            .changed()
        {
            rule.window = has_window.then_some(Span::from_secs(1));
        }
        rule.window.iter_mut().for_each(|window| seconds(ui, window, "Window"));
    });
    let mut is_nearest = rule.pick == Pick::Nearest;
    ui.checkbox(&mut is_nearest, "Link only records that are each other's nearest");
    rule.pick = if is_nearest { Pick::Nearest } else { Pick::All };
    if is_nearest {
        ui.horizontal(|ui| {
            ui.label("Margin").on_hover_text(
                "A second candidate that is no more than this further away is as good. Then neither is joined.",
            );
            seconds(ui, &mut rule.margin, "Margin");
        });
    }
    ui.checkbox(&mut rule.is_certain, "Its links are certain")
        .on_hover_text("Otherwise they are shown as likely, and more guards apply.");
    ui.add_space(4.0);
    widgets::heading(ui, "Further demands");
    let meetings = [
        (None, "At any nodes"),
        (Some(Meet::Anywhere), "They meet at a node"),
        (Some(Meet::Onward), "The right starts where the left ends"),
        (Some(Meet::Never), "They share no node"),
    ];
    let current = meetings.iter().find(|(meet, _)| *meet == rule.meet).map_or("", |(_, title)| title);
    let choice = ComboBox::from_id_salt("meet").selected_text(current).width(ui.available_width());
    let shown = choice.show_ui(ui, |ui| meetings.map(|(meet, title)| ui.selectable_value(&mut rule.meet, meet, title)));
    shown.response.accessible_name("Nodes");
    for (flag, title, help) in [
        (&mut rule.ordered, "The right starts later", "The right record starts no earlier than the left one."),
        (&mut rule.overlap, "Their lifetimes overlap", "One starts before the other is released."),
        (
            &mut rule.waiting,
            "A request of the left is waiting",
            "The right record starts while the left one's request has no final answer.",
        ),
        (
            &mut rule.unique,
            "The values name one call",
            "A value that is seen to open several calls is reported, and joins nothing.",
        ),
        (
            &mut rule.attach,
            "The right only serves the call",
            "It joins the left record's call, or stands beside several as context. It never joins two calls.",
        ),
    ] {
        ui.checkbox(flag, title).on_hover_text(help);
    }
    for (side, name) in rule.sides.iter_mut().zip(["Left filter", "Right filter"]) {
        widgets::text_field(ui, &mut side.filter, name, &format!("{name}, such as kind == call")).on_hover_text(name);
    }
}

fn seconds(ui: &mut Ui, span: &mut Span, name: &str) {
    let mut seconds = span.seconds();
    ui.spacing_mut().slider_width = (ui.available_width() - 80.0).max(40.0);
    let slider =
        Slider::new(&mut seconds, 0.001..=86_400.0).logarithmic(true).suffix(" s").clamping(SliderClamping::Edits);
    let shown = |seconds: f64, _| ((seconds * 1e3).round() / 1e3).to_string();
    if named_slider(ui, slider.custom_formatter(shown), name).changed() {
        *span = Span::from_millis((seconds * 1e3).round() as i64);
    }
}

/// A slider is a rail and a field for its figure, and each needs a name.
pub fn named_slider(ui: &mut Ui, slider: Slider<'_>, name: &str) -> egui::Response {
    let label = ui.interact(
        egui::Rect::from_min_size(ui.cursor().min, egui::Vec2::ZERO),
        ui.scope_id().with(name),
        egui::Sense::hover(),
    );
    label.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, name));
    ui.add(slider).labelled_by(label.id)
}
