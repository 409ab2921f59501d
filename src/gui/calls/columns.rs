//! Columns of the call list: their titles and values, and the menus that choose and sort them.

use egui::{Id, Ui};

use super::listing::Listing;
use crate::base::time::{Span, Timestamp};
use crate::base::units::duration;
use crate::gui::scene::Scene;
use crate::gui::settings::DEFAULT_COLUMNS;
use crate::gui::widgets::{self, switch};
use crate::protocol::FieldType;
use crate::query::{Column, Field, Level, completions};
use crate::record::CallId;

/// Offered without being searched for.
const COMMON: [&str; 9] =
    ["severity", "codec", "status", "setup", "duration", "messages", "protocol", "key", "sip.user_agent"];

pub fn title(name: &str) -> String {
    match name {
        "call" => "No.".to_owned(),
        "key" => "Call-ID or key".to_owned(),
        "mos" | "dtmf" => name.to_uppercase(),
        _ if name.contains(['.', '_']) => name.to_owned(),
        _ => name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect(),
    }
}

pub fn value(
    scene: &Scene<'_>,
    listing: &Listing,
    (field, column): &(Field, std::sync::Arc<Column>),
    call: CallId,
) -> String {
    const MOST: usize = 4;
    let shown = |text: &str| match (field.kind, text.parse::<f64>()) {
        (FieldType::Time, Ok(seconds)) => Timestamp::from_nanos((seconds * 1e6).round() as i64 * 1000)
            .format(&scene.clock.zone, "%Y-%m-%d %H:%M:%S%.3f"),
        (FieldType::Duration, Ok(seconds)) => duration(Span::from_millis((seconds * 1e3).round() as i64)),
        (FieldType::Number, Ok(share)) if field.name.ends_with("loss") => crate::draw::percent(share),
        _ => text.to_owned(),
    };
    let values = column.values_for(&listing.source.model, Level::Call, call.index(), MOST + 1);
    let more = (values.len() > MOST).then(|| "…".to_owned());
    values.into_iter().take(MOST).map(shown).chain(more).collect::<Vec<_>>().join(", ")
}

pub fn chooser(ui: &mut Ui, scene: &Scene<'_>) {
    ui.set_width(240.0);
    let id = Id::unique("column search");
    let mut typed: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    widgets::text_field(ui, &mut typed, "Find a field", "Any field, such as sip.from.host");
    let mut names: Vec<String> = match typed.trim() {
        "" => DEFAULT_COLUMNS
            .iter()
            .chain(&COMMON)
            .map(|&name| name.to_owned())
            .chain(scene.settings.columns.iter().cloned())
            .collect(),
        typed => Field::named(typed)
            .iter()
            .chain(completions(typed))
            .map(|field| field.name.clone())
            .filter(|name| !name.ends_with('*'))
            .take(12)
            .collect(),
    };
    let mut seen = std::collections::BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    for name in names {
        let is_shown = scene.settings.columns.contains(&name);
        if switch(ui, is_shown, title(&name)) {
            scene.actions.edit(move |edits| {
                if is_shown { edits.columns.retain(|column| *column != name) } else { edits.columns.push(name) }
            });
        }
    }
    ui.data_mut(|data| data.insert_temp(id, typed));
}

pub fn sorter(ui: &mut Ui, scene: &Scene<'_>) {
    let settings = scene.settings;
    let others = settings.columns.iter().map(String::as_str).filter(|name| !["call", "start"].contains(name));
    for name in ["start"].into_iter().chain(others) {
        if ui.radio(settings.sort_by == name, title(name)).clicked() {
            let name = name.to_owned();
            scene.actions.set(|settings| settings.sort_by = name);
        }
    }
    ui.separator();
    if switch(ui, settings.sort_descending, "Greatest first") {
        scene.actions.set(|settings| settings.sort_descending ^= true);
    }
}
