//! Calls as cards of two lines, one more if they have media, and one for each column that those do not cover.

use egui::{Painter, Rect, Response, Stroke, Ui, vec2};

use super::listing::Listing;
use super::{columns, respond};
use crate::base::units::duration;
use crate::draw::ladder::sign;
use crate::draw::{Caption, Font, Mood, Palette, Quality, percent, what};
use crate::findings::{Fault, Severity};
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::settings::DEFAULT_COLUMNS;
use crate::gui::theme::{self, SMALL, STRONG};
use crate::gui::widgets::{self, RowList, styled};
use crate::protocol::Kind;
use crate::record::{CallId, Outcome};

const LINE: f32 = 18.0;
const PADDING: f32 = 8.0;
const VERDICT: Font = Font::bold(11.5);

pub struct Card {
    pub response: Response,
    painter: Painter,
}

pub fn show(ui: &mut Ui, scene: &Scene<'_>, listing: &Listing, list: &mut RowList, reveal: Option<usize>) {
    let (model, palette) = (&listing.source.model, scene.palette);
    let extras: Vec<_> = listing.columns.iter().filter(|(field, _)| !DEFAULT_COLUMNS.contains(&&*field.name)).collect();
    let shows = |name: &str| listing.columns.iter().any(|(field, _)| field.name == name);
    let fixed_lines = if listing.has_media && (shows("mos") || shows("loss")) { 3 } else { 2 };
    list.show(ui, "cards", Card::height(fixed_lines + extras.len()), listing.rows.len(), reveal, |ui, row| {
        let call = listing.rows[row];
        let (caption, course) = (Caption::of(model, &listing.source.names, call), &model.call(call).course);
        let is_selected = scene.session.place.calls.contains(&listing.call_in(scene, row));
        let (problem, mood) =
            problem(listing, call).filter(|_| shows("finding")).unwrap_or((String::new(), Mood::Neutral));
        let summary = || format!("{} {problem}", caption.line()).trim_end().to_owned();
        let card = Card::new(ui, fixed_lines + extras.len(), is_selected, || format!("Call {call}: {}", summary()));
        let (mut first, number) = (card.line(0), format!("#{call}"));
        if shows("call") && STRONG.width(&caption.parties) + SMALL.width(&number) + 32.0 < card.response.rect.width() {
            first.right(&number, SMALL, palette.muted);
        }
        let talk = course.talk().filter(|_| course.kind == Kind::Call && shows("talk")).map(duration);
        let detail = what(model, call).filter(|_| shows("kind")).or(talk).unwrap_or_default();
        let start = if shows("start") { course.start.format(&scene.clock.zone, "%H:%M:%S") } else { String::new() };
        let taken = VERDICT.width(&caption.verdict) + VERDICT.width(&problem) + SMALL.width(&start) + 48.0;
        let detail =
            if problem.is_empty() || taken + SMALL.width(&detail) < card.response.rect.width() { &detail } else { "" };
        let mut is_cut = first.left(&caption.parties, STRONG, palette.text).is_cut
            | card
                .line(1)
                .right(&start, SMALL, palette.muted)
                .left(&caption.verdict, VERDICT, palette.of(caption.mood))
                .left(&problem, VERDICT, palette.of(mood))
                .left(detail, SMALL, palette.muted)
                .is_cut;
        if fixed_lines == 3 {
            let mut third = card.line(2);
            if let Some(quality) = caption.quality.as_ref().filter(|_| shows("mos")) {
                third.left(
                    &format!("{} {}", quality.score, quality.word.to_lowercase()),
                    VERDICT,
                    palette.of(quality.mood),
                );
            }
            match model.media.worst_loss_percent(call) {
                Some(loss) if shows("loss") => third.left(&format!("{} loss", percent(loss)), SMALL, palette.muted),
                Some(_) => &mut third,
                None => third.left("No media", SMALL, palette.muted),
            };
        }
        let values: Vec<_> = extras
            .iter()
            .map(|column| (columns::title(&column.0.name), columns::value(scene, listing, column, call)))
            .collect();
        for (number, (title, value)) in (fixed_lines..).zip(&values) {
            is_cut |= card
                .line(number)
                .left(title, SMALL, palette.muted)
                .left(if value.is_empty() { "–" } else { value }, SMALL, palette.text)
                .is_cut;
        }
        respond(ui, &card.response, scene, listing, row);
        if is_cut {
            card.response.on_hover_ui(|ui| {
                ui.label(styled(&summary(), SMALL, palette.text));
                values
                    .iter()
                    .for_each(|(title, value)| _ = ui.label(styled(&format!("{title}: {value}"), SMALL, palette.text)));
            });
        }
    });
}

/// The root cause, unless it is only a note or says no more than the verdict.
fn problem(listing: &Listing, call: CallId) -> Option<(String, Mood)> {
    let &(fault, severity) = listing.source.examiner.ready_labels()?[call.index()].first()?;
    let is_verdict = fault == Fault::Rejected && listing.source.model.call(call).course.outcome == Outcome::Failed;
    (severity != Severity::Note && !is_verdict)
        .then(|| (format!("{} {}", sign(severity), fault.title()), Mood::of(severity)))
}

impl Card {
    pub fn height(lines: usize) -> f32 {
        lines as f32 * LINE + 2.0 * PADDING
    }

    pub fn new(ui: &mut Ui, lines: usize, is_selected: bool, name: impl Fn() -> String) -> Card {
        let (response, palette) = (widgets::row(ui, Card::height(lines), is_selected, name), theme::palette(ui));
        let (rect, painter) = (response.rect, ui.painter().clone());
        painter.hline(rect.x_range(), rect.top() + 0.5, Stroke::new(1.0, palette.border.on(palette.panel, 0.7)));
        if is_selected {
            painter.rect_filled(Rect::from_min_size(rect.min, vec2(3.0, rect.height())), 0.0, palette.accent);
        }
        Card { response, painter }
    }

    pub fn line(&self, number: usize) -> Line<'_> {
        let rect = self.response.rect;
        Line::new(
            &self.painter,
            Rect::from_min_size(rect.min + vec2(12.0, PADDING + number as f32 * LINE), vec2(rect.width() - 24.0, LINE)),
        )
    }

    pub fn score(line: &mut Line<'_>, quality: &Quality, palette: &Palette) {
        line.right(
            &format!("{}{}", if quality.mood == Mood::Bad { "⚠ " } else { "" }, quality.score),
            VERDICT,
            palette.of(quality.mood),
        );
    }
}
