//! The selected call beside a reference: a built-in scenario, or another call of the capture.

use std::io;

use egui::{ComboBox, DragValue, Frame, Margin, Rect, Sense, Ui, vec2};

use super::lesson::Performance;
use super::{Page, back_button};
use crate::analysis::Cast;
use crate::analysis::compare::{self, Comparison, Verdict};
use crate::analysis::procedures::Procedures;
use crate::draw::{Caption, Font, Palette};
use crate::gui::action::Action;
use crate::gui::derived::Derived;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::session::View;
use crate::gui::theme::{BODY, SMALL, STRONG, TITLE};
use crate::gui::widgets::{self, RowList, styled};
use crate::record::{CallId, Outcome};
use crate::scenario::{self, Scenario};

const ROW_HEIGHT: f32 = 26.0;
const COLUMN_WIDTH: f32 = 340.0;

#[derive(Default)]
pub struct ComparisonView {
    reference: Reference,
    compared: Derived<(u64, CallId, Reference), io::Result<Compared>>,
    list: RowList,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Reference {
    /// The healthy scenario that is most like the call.
    #[default]
    Nearest,
    Scenario(usize),
    Call(CallId),
}

struct Compared {
    title: String,
    comparison: Comparison,
}

impl ComparisonView {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, call: CallId) -> Option<Page> {
        let (session, palette, mut next) = (scene.session, scene.palette, None);
        if matches!(self.reference, Reference::Call(other) if other.index() >= scene.model.calls.len()) {
            self.reference = Reference::Nearest;
        }
        widgets::bar(ui, |ui| {
            next = back_button(ui);
            ui.add_space(12.0);
            ui.spacing_mut().item_spacing.x = 8.0;
            self.choose(ui, scene, call);
        });
        let compared =
            self.compared.get(ui.ctx(), (session.generation, call, self.reference), |&(_, call, reference)| {
                let cast = session.cast.clone();
                move || compare(&cast, call, reference)
            });
        let Compared { title, comparison } = match compared.as_deref().filter(|_| self.compared.is_current()) {
            Some(Ok(compared)) => compared,
            Some(Err(error)) => {
                widgets::nothing(ui, "The calls could not be compared", &error.to_string());
                return next;
            }
            None => return next,
        };
        Frame::new().inner_margin(Margin::symmetric(18, 12)).show(ui, |ui| {
            ui.label(styled(&verdict(comparison), TITLE, palette.text));
            ui.label(styled(&small_print(comparison), SMALL, palette.muted));
        });
        let own = format!("Call {call}: {}", Caption::of(scene.model, &session.columns.names, call).parties);
        let (head, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        ui.painter().rect_filled(head, 0.0, palette.panel);
        if cells(ui, head, [title, &own, "Difference"].map(|text| (text, STRONG, palette.muted))) {
            response.on_hover_text(styled(&format!("{title} and {own}"), BODY, palette.text));
        }
        let lines = &comparison.lines;
        self.list.show(ui, "comparison", ROW_HEIGHT, lines.len(), None, |ui, place| row(ui, scene, &lines[place]));
        next
    }

    fn choose(&mut self, ui: &mut Ui, scene: &Scene<'_>, call: CallId) {
        const NEAREST: &str = "The nearest healthy scenario";
        const OTHER_CALL: &str = "Another call of this capture";
        let (label, calls) = (ui.label("Compare with"), scene.model.calls.len());
        let chosen = match self.reference {
            Reference::Nearest => NEAREST,
            Reference::Scenario(place) => &scenario::built_in()[place].title,
            Reference::Call(_) => OTHER_CALL,
        };
        let choices =
            ComboBox::from_id_salt("reference").selected_text(chosen).width(300.0).height(480.0).show_ui(ui, |ui| {
                ui.selectable_value(&mut self.reference, Reference::Nearest, NEAREST);
                if calls > 1 {
                    ui.selectable_value(
                        &mut self.reference,
                        Reference::Call(CallId::at(usize::from(call.index() == 0))),
                        OTHER_CALL,
                    );
                }
                ui.separator();
                for (place, scenario) in scenario::built_in().iter().enumerate() {
                    ui.selectable_value(&mut self.reference, Reference::Scenario(place), &scenario.title);
                }
            });
        choices.response.labelled_by(label.id);
        if let Reference::Call(other) = &mut self.reference {
            let mut number = other.number();
            ui.add(DragValue::new(&mut number).range(1..=calls).speed(0.1).prefix("Call "))
                .accessible_name("The other call");
            *other = CallId::from_number(number, calls).unwrap_or(*other);
        }
    }
}

fn compare(cast: &Cast, call: CallId, reference: Reference) -> io::Result<Compared> {
    let (model, own) = (cast.model(), (cast.model(), call));
    let with = |scenario: &Scenario| {
        let performance = Performance::of(scenario)?;
        let comparison = Comparison::of(own, (&performance.model, performance.call().ok_or(io::ErrorKind::NotFound)?))?;
        Ok(Compared { title: scenario.title.clone(), comparison })
    };
    match reference {
        Reference::Scenario(place) => with(&scenario::built_in()[place]),
        Reference::Call(other) => {
            let title = format!("Call {other}: {}", Caption::of(model, cast.names(), other).parties);
            Ok(Compared { title, comparison: Comparison::of(own, (model, other))? })
        }
        Reference::Nearest => {
            let healthy = || scenario::built_in().iter().filter(|scenario| scenario.claims.is_healthy == Some(true));
            let procedure = Procedures::of(cast).of_call(call).map(|procedure| procedure.name());
            let follows = |it: &&Scenario| procedure.is_some() && it.claims.procedure.as_deref() == procedure;
            let mut candidates: Vec<&Scenario> = healthy().filter(follows).collect();
            if candidates.is_empty() {
                // A call that failed is best held against one that worked.
                candidates.extend(healthy().filter(|it| it.claims.outcome.is_some_and(Outcome::is_success)));
            }
            let all: Vec<Compared> = candidates.into_iter().map(with).collect::<io::Result<_>>()?;
            all.into_iter().min_by_key(|compared| distance(&compared.comparison)).ok_or(io::ErrorKind::NotFound.into())
        }
    }
}

/// Agreement counts too, or the shortest reference would be the nearest.
fn distance(comparison: &Comparison) -> impl Ord + use<> {
    let [missing, extra, changed] = comparison.counts();
    let aligned = comparison.lines.len() - missing - extra;
    (aligned == 0, (2 * (missing + extra) + changed) as isize - 2 * aligned as isize, comparison.left_out.len())
}

fn verdict(comparison: &Comparison) -> String {
    match comparison.counts() {
        _ if comparison.lines.is_empty() => "The two have no protocol in common".to_owned(),
        [0, 0, 0] => "The same messages, in the same order".to_owned(),
        [missing, extra, changed] => format!("{missing} missing · {extra} extra · {changed} changed"),
    }
}

fn small_print(comparison: &Comparison) -> String {
    let mut text = "Each message counts once from end to end, without retransmissions and 100 Trying.".to_owned();
    if !comparison.left_out.is_empty() {
        let titles: Vec<&str> = comparison.left_out.iter().map(|protocol| protocol.title()).collect();
        text += &format!(" Left out, since only one side has it: {}.", titles.join(", "));
    }
    if comparison.is_cut {
        text += " The call is too long to compare to its end.";
    }
    text
}

fn row(ui: &mut Ui, scene: &Scene<'_>, line: &compare::Line) {
    let Palette { text, muted, error, accent, warning, surface, .. } = *scene.palette;
    let (note, color) = match &line.verdict {
        Verdict::Same => (String::new(), muted),
        Verdict::Missing => ("− Missing".to_owned(), error),
        Verdict::Extra => ("+ Extra".to_owned(), accent),
        Verdict::Changed(what) => (format!("≠ Changed: {what}"), warning),
    };
    let (reference, own) = (line.reference.as_deref().unwrap_or(""), line.own.as_ref().map_or("", |own| &own.1));
    let name = || format!("{} {note}", if own.is_empty() { reference } else { own });
    let response = widgets::row(ui, ROW_HEIGHT, false, name);
    if !note.is_empty() && !response.hovered() {
        ui.painter().rect_filled(response.rect, 0.0, color.on(surface, 0.09));
    }
    let is_cut = cells(ui, response.rect, [(reference, BODY, text), (own, BODY, text), (&note, BODY, color)]);
    if let Some((message, _)) = line.own.as_ref().filter(|_| response.clicked()) {
        scene.ask(Action::SelectMessage(*message));
        scene.ask(Action::SwitchTo(View::Ladder));
    } else if is_cut {
        response.on_hover_text(styled(&name(), BODY, text));
    }
}

/// Returns whether any was cut.
fn cells(ui: &Ui, row: Rect, cells: [(&str, Font, crate::draw::Color); 3]) -> bool {
    let (row, mut is_cut) = (row.shrink2(vec2(18.0, 0.0)), false);
    let width = COLUMN_WIDTH.min(row.width() * 0.28);
    for (column, (text, font, color)) in cells.into_iter().enumerate() {
        let left = row.left() + column as f32 * width;
        let room = row.with_min_x(left).with_max_x(if column == 2 { row.right() } else { left + width - 12.0 });
        is_cut |= Line::new(ui.painter(), room).left(text, font, color).is_cut;
    }
    is_cut
}
