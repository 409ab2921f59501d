//! The two columns of fields, from which pairs are made by picking or dragging.

use std::io;

use egui::{DragAndDrop, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::base::units::grouped;
use crate::correlate::{Comparison, FieldSample, Pair, Rule, Survey};
use crate::gui::derived::Derived;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::theme::{self, BODY, SMALL};
use crate::gui::widgets::{self, RowList, styled};
use crate::protocol::{FieldType, ProtocolId};
use crate::query::Field;

const ROW: f32 = 35.0;
const NAME: crate::draw::Font = crate::draw::Font::regular(12.5);

#[derive(Default)]
pub struct FieldColumns {
    /// The number of messages tells one state of a loading capture from the next.
    surveys: [Derived<(usize, ProtocolId), io::Result<Survey>>; 2],
    lists: [RowList; 2],
    search: String,
    /// It waits for a field of the other side.
    picked: Option<Choice>,
}

#[derive(Clone, PartialEq)]
struct Choice {
    side: usize,
    field: String,
}

impl FieldColumns {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, rule: &mut Rule) {
        widgets::text_field(ui, &mut self.search, "Find a field", "Find a field by name or value");
        let rows = if rule.pairs.is_empty() { 9.5 } else { (ui.ctx().content_rect().height() / 200.0).floor() + 0.5 };
        let mut made = None;
        ui.columns(2, |columns| {
            for (side, ui) in columns.iter_mut().enumerate() {
                let frame = theme::plain(scene.palette.surface).stroke(Stroke::new(1.0, scene.palette.border));
                frame.show(ui, |ui| {
                    ui.set_height(rows * ROW);
                    ui.set_width(ui.available_width());
                    made = self.column(ui, scene, rule.sides[side].protocol, side).or(made.take());
                });
            }
        });
        let hint = match &self.picked {
            Some(picked) => {
                format!("Now pick the field on the {} that it must agree with.", ["right", "left"][picked.side])
            }
            None => "Pick a field on each side, or drag one onto another, to make a pair.".to_owned(),
        };
        ui.label(styled(&hint, SMALL, if self.picked.is_some() { scene.palette.accent } else { scene.palette.muted }));
        if let Some(mut choices) = made {
            choices.sort_by_key(|choice: &Choice| choice.side);
            let comparison = usual_comparison(&choices[0].field, &choices[1].field);
            // Numbers recur from call to call, so they need a window from the start.
            if comparison != Comparison::Equal && rule.pairs.is_empty() && rule.window.is_none() {
                (rule.window, rule.is_certain) = (Some(crate::base::time::Span::from_secs(1)), false);
            }
            rule.pairs.push(Pair::of(&choices[0].field, &choices[1].field, comparison));
            self.picked = None;
        }
    }

    /// Returns the two fields of a pair, once it is complete.
    fn column(&mut self, ui: &mut Ui, scene: &Scene<'_>, protocol: ProtocolId, side: usize) -> Option<[Choice; 2]> {
        let survey = self.surveys[side].get(ui.ctx(), (scene.model.order.len(), protocol), |_| {
            let correlator = scene.session.joined.correlator.clone();
            move || correlator.survey(protocol)
        });
        let survey = survey.as_deref()?.as_ref().ok()?;
        let wanted = self.search.trim().to_lowercase();
        let is_wanted = |field: &&FieldSample| {
            field.name.contains(&wanted) || field.examples.iter().any(|value| value.to_lowercase().contains(&wanted))
        };
        // A header that the sample lacks can still be asked for by its full name.
        let typed = Field::named(&wanted)
            .filter(|field| field.is_of(protocol) && survey.fields.iter().all(|it| it.name != wanted));
        let typed =
            typed.map(|it| FieldSample { name: it.name, help: it.help, examples: Vec::new(), having: 0, distinct: 0 });
        let fields: Vec<&FieldSample> = survey.fields.iter().filter(is_wanted).chain(&typed).collect();
        if fields.is_empty() {
            let reason = if survey.records == 0 {
                format!("The capture holds no {}.", protocol.title())
            } else {
                "No field matches.".to_owned()
            };
            widgets::nothing(ui, "", &reason);
            return None;
        }
        let (mut made, picked) = (None, &mut self.picked);
        self.lists[side].show(ui, ["left fields", "right fields"][side], ROW, fields.len(), None, |ui, place| {
            let choice = Choice { side, field: fields[place].name.clone() };
            let response = row(ui, fields[place], survey, side, picked.as_ref() == Some(&choice));
            response.dnd_set_drag_payload(choice.clone());
            if let Some(dragged) = response.dnd_release_payload::<Choice>().filter(|dragged| dragged.side != side) {
                made = Some([(*dragged).clone(), choice]);
            } else if response.clicked() {
                match picked.take() {
                    Some(other) if other.side != side => made = Some([other, choice]),
                    other => *picked = Some(choice).filter(|choice| other.as_ref() != Some(choice)),
                }
            }
        });
        made
    }
}

fn row(ui: &mut Ui, field: &FieldSample, survey: &Survey, side: usize, is_picked: bool) -> egui::Response {
    let palette = theme::palette(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click_and_drag());
    let name = || format!("{} field {}:", ["Left", "Right"][side], field.name);
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_picked, name()));
    let is_target =
        response.contains_pointer() && DragAndDrop::payload::<Choice>(ui.ctx()).is_some_and(|it| it.side != side);
    if is_picked || is_target || response.dragged() {
        ui.painter().rect_filled(rect, 0.0, palette.selection);
    } else if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 0.0, palette.raised);
    }
    let (having, in_words) = match survey.sampled == survey.records {
        true => (
            format!("{}/{}", field.having, survey.records),
            format!("{} of {} records have it.", field.having, survey.records),
        ),
        false => (
            format!("{} %", (field.having * 100).div_ceil(survey.sampled)),
            format!(
                "{} of {} records have it, in a sample of all {}.",
                field.having,
                survey.sampled,
                grouped(survey.records)
            ),
        ),
    };
    let (upper, lower) = rect.shrink2(vec2(7.0, 2.0)).split_top_bottom_at_fraction(0.53);
    Line::new(ui.painter(), upper).left(&field.name, NAME, palette.text);
    Line::new(ui.painter(), lower).right(&having, SMALL, palette.muted).left(
        &field.examples.join(", "),
        SMALL,
        palette.muted,
    );
    response.on_hover_ui(|ui| {
        ui.label(styled(&field.name, theme::STRONG, palette.text));
        ui.label(styled(&format!("{} {in_words}", field.help), SMALL, palette.muted));
        field.examples.iter().for_each(|value| _ = ui.label(styled(value, BODY, palette.text)));
    })
}

fn usual_comparison(left: &str, right: &str) -> Comparison {
    let both = |test: &dyn Fn(&str) -> bool| test(left) && test(right);
    let is_of_type = |name: &str, kind| Field::named(name).is_some_and(|field| field.kind == kind);
    if both(&|name| ["caller", "called", "_number", "destination", "msisdn"].iter().any(|end| name.ends_with(end))) {
        Comparison::Suffix { digits: 7 }
    } else if both(&|name| is_of_type(name, FieldType::Duration)) {
        Comparison::WithinPercent(5.0)
    } else if both(&|name| is_of_type(name, FieldType::Time)) {
        Comparison::WithinAmount(0.05)
    } else {
        Comparison::Equal
    }
}
