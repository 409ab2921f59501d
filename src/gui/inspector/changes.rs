//! What differs between a message and the same one on the hop before, or a pinned one.

use std::io;
use std::time::{Duration, Instant};

use egui::text::LayoutJob;
use egui::{TextFormat, Ui};
use similar::{Algorithm, ChangeTag, DiffOp};

use super::subject::Subject;
use super::text::{format, scrolled};
use crate::base::text::{decode, printable, shorten};
use crate::base::units::count;
use crate::gui::action::Action;
use crate::gui::scene::Scene;
use crate::gui::theme::SMALL;
use crate::gui::widgets::{self, styled};
use crate::index::MessageId;
use crate::model::Model;

const MOST_LINES: usize = 1500;

pub struct Comparison {
    other: MessageId,
    lines: Vec<ChangedLine>,
}

struct ChangedLine {
    change: ChangeTag,
    /// What it shares with its counterpart at the start, what differs, and what it shares at the end.
    parts: [String; 3],
}

impl Comparison {
    pub fn of(model: &Model, other: MessageId, message: MessageId) -> io::Result<Comparison> {
        let (old, new) = (lines_of(model, other)?, lines_of(model, message)?);
        let deadline = Instant::now() + Duration::from_secs(1);
        let mut lines = Vec::new();
        for operation in similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(deadline)) {
            let (gone, come) = (&old[operation.old_range()], &new[operation.new_range()]);
            if let DiffOp::Equal { .. } = operation {
                lines.extend(come.iter().map(|line| ChangedLine::new(ChangeTag::Equal, line, &[])));
            } else {
                lines.extend(gone.iter().map(|line| ChangedLine::new(ChangeTag::Delete, line, come)));
                lines.extend(come.iter().map(|line| ChangedLine::new(ChangeTag::Insert, line, gone)));
            }
        }
        Ok(Comparison { other, lines })
    }

    fn count(&self, change: ChangeTag) -> usize {
        self.lines.iter().filter(|line| line.change == change).count()
    }
}

fn lines_of(model: &Model, id: MessageId) -> io::Result<Vec<String>> {
    let (protocol, bytes) = (model.message(id).protocol, model.bytes(id)?);
    let text = if protocol.is_text(&bytes) {
        decode(&bytes).into_owned()
    } else {
        protocol.layers(&bytes).iter().map(|layer| layer.outline()).collect()
    };
    Ok(text.lines().take(MOST_LINES).map(|line| shorten(&printable(line), 4000).into_owned()).collect())
}

impl ChangedLine {
    /// Its counterpart is the line among `others` that begins most like it, and at least with the same name.
    fn new(change: ChangeTag, line: &str, others: &[String]) -> ChangedLine {
        let shared = |a: &mut dyn Iterator<Item = char>, b: &mut dyn Iterator<Item = char>| {
            a.zip(b).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum::<usize>()
        };
        let name_len = line.find([':', '=', ' ']).map_or(line.len(), |at| at + 1);
        let counterpart = others
            .iter()
            .map(|other| (shared(&mut line.chars(), &mut other.chars()), other))
            .max_by_key(|(head, _)| *head);
        let parts = match counterpart.filter(|(head, _)| *head >= name_len) {
            Some((head, other)) => {
                let tail = line.len() - shared(&mut line[head..].chars().rev(), &mut other[head..].chars().rev());
                [&line[..head], &line[head..tail], &line[tail..]]
            }
            None => [line, "", ""],
        };
        ChangedLine { change, parts: parts.map(str::to_owned) }
    }
}

pub fn show(ui: &mut Ui, scene: &Scene<'_>, subject: &Subject) {
    let (palette, pinned) = (scene.palette, scene.session.pinned);
    let Some(message) = subject.key.message else {
        return widgets::nothing(ui, "This frame holds no message", "Only messages can be compared.");
    };
    widgets::bar(ui, |ui| {
        widgets::at_right(ui, |ui| {
            let (title, pin) = if pinned.is_some() { ("Unpin", None) } else { ("Pin this", Some(message)) };
            if ui
                .add(widgets::quiet(title))
                .on_hover_text("Every message that you select is compared with the pinned one")
                .clicked()
            {
                scene.ask(Action::Pin(pin));
            }
            let Some(comparison) = &subject.comparison else { return };
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 6.0;
                ui.add_space(6.0);
                for (change, sign, color) in
                    [(ChangeTag::Insert, '+', palette.good), (ChangeTag::Delete, '−', palette.error)]
                {
                    ui.label(styled(&format!("{sign}{}", comparison.count(change)), SMALL, color))
                        .on_hover_text(count(comparison.count(change), "line"));
                }
                let whence = if pinned == Some(comparison.other) { "the pinned message" } else { "the previous hop" };
                let link = styled(&format!("from {whence}"), SMALL, palette.accent);
                if ui
                    .link(link)
                    .on_hover_text(format!("Go to frame {}", scene.model.message(comparison.other).frame))
                    .clicked()
                {
                    scene.ask(Action::SelectMessage(comparison.other));
                }
            });
        });
    });
    let Some(comparison) = &subject.comparison else {
        let hint = if pinned == Some(message) {
            "It is pinned. Select another message to compare with it."
        } else {
            "Pin it, then select any other message to compare the two."
        };
        return widgets::nothing(ui, "This message is not seen on an earlier hop", hint);
    };
    scrolled(ui, scene, ("changes", message), |ui| {
        comparison.lines.iter().for_each(|line| changed_line(ui, scene, line))
    });
}

fn changed_line(ui: &mut Ui, scene: &Scene<'_>, line: &ChangedLine) {
    let palette = scene.palette;
    let (sign, tint) = match line.change {
        ChangeTag::Equal => ("  ", None),
        ChangeTag::Delete => ("− ", Some(palette.error)),
        ChangeTag::Insert => ("+ ", Some(palette.good)),
    };
    let mut job = LayoutJob::single_section(sign.to_owned(), format(tint.unwrap_or(palette.muted)));
    for (place, part) in line.parts.iter().enumerate() {
        let background =
            tint.filter(|_| place == 1).map(|tint| tint.on(palette.surface, 0.3).into()).unwrap_or_default();
        job.append(
            part,
            0.0,
            TextFormat { background, ..format(if tint.is_some() { palette.text } else { palette.muted }) },
        );
    }
    let ground = ui.painter().add(egui::Shape::Noop);
    let rect = widgets::message_line(ui, job).rect;
    if let Some(tint) = tint {
        let strip = egui::Rect::from_x_y_ranges(ui.clip_rect().x_range(), rect.expand(1.0).y_range());
        ui.painter().set(ground, egui::Shape::rect_filled(strip, 0.0, tint.on(palette.surface, 0.1)));
    }
}
