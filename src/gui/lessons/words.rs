//! What is said at a stop, and beside it the lines of the message that matter.

use egui::text::LayoutJob;
use egui::{FontId, Margin, Rect, ScrollArea, Stroke, TextFormat, Ui, UiBuilder, vec2};

use super::lesson::{Lesson, Words};
use crate::draw::Font;
use crate::gui::theme::{self, mono};
use crate::gui::widgets::{self, styled};

const HEADING: f32 = 16.0;
const TEXT: f32 = 15.0;
const ASIDE: f32 = 13.0;

#[derive(Default)]
pub struct WordsPane {
    shows_all_lines: bool,
    /// Of an exercise: the answer has been asked for, and it stands where the message would.
    pub is_revealed: bool,
    pub shows_answer: bool,
}

impl WordsPane {
    pub fn show(&mut self, ui: &mut Ui, lesson: &Lesson, at: usize, scale: f32) {
        let words = match lesson.words(at, self.is_revealed || lesson.riddle.is_none()) {
            Ok(words) => words,
            Err(error) => return widgets::unreadable(ui, &error),
        };
        let (whole, palette) = (ui.available_rect_before_wrap(), theme::palette(ui));
        let (left, right) = whole.split_left_right_at_fraction(0.5);
        scrolled(ui, left, ("told", at), |ui| {
            ui.label(styled(&words.heading, Font::bold(HEADING * scale), palette.text));
            ui.label(styled(&words.text, Font::regular(TEXT * scale), palette.text));
            if !words.aside.is_empty() {
                ui.label(styled(&words.aside, Font::regular(ASIDE * scale), palette.muted));
            }
            if let Some((question, _)) = &lesson.riddle {
                ui.label(styled(question, Font::bold(ASIDE * scale), palette.accent));
            }
        });
        ui.painter().vline(right.left(), right.y_range().shrink(12.0), Stroke::new(1.0, palette.border));
        scrolled(ui, right, ("lines", at), |ui| match &lesson.riddle {
            Some((_, answer)) if self.shows_answer => {
                widgets::heading(ui, "THE ANSWER");
                ui.label(styled(answer, Font::regular(TEXT * scale), palette.text));
            }
            _ if at == 0 => {
                let keys =
                    "→ and ← step forward and back. Space plays. F5 presents. A click on a message returns to it.";
                ui.label(styled(keys, Font::regular(ASIDE * scale), palette.muted));
            }
            _ if words.lines.is_empty() => {}
            _ => self.lines(ui, &words, scale),
        });
        ui.advance_cursor_after_rect(whole);
    }

    fn lines(&mut self, ui: &mut Ui, words: &Words, scale: f32) {
        let (palette, has_marks) = (theme::palette(ui), words.lines.iter().any(|line| line.1));
        let shows_all = self.shows_all_lines || !has_marks;
        ui.horizontal(|ui| {
            widgets::heading(ui, if shows_all { "THE MESSAGE" } else { "THE LINES THAT MATTER" });
            if has_marks {
                widgets::at_right(ui, |ui| _ = ui.checkbox(&mut self.shows_all_lines, "Whole message"));
            }
        });
        ui.spacing_mut().item_spacing.y = 2.0;
        let shown = || words.lines.iter().filter(|line| shows_all || line.1);
        let indent = shown().map(|(text, _)| text.len() - text.trim_start_matches(' ').len()).min().unwrap_or(0);
        let font = FontId { size: (mono().size + 0.5) * scale, ..mono() };
        for (text, is_marked) in shown() {
            let (text, mut job) = (&text[indent..], LayoutJob::default());
            let ground = if *is_marked && shows_all { palette.selection.into() } else { egui::Color32::TRANSPARENT };
            let name_len =
                text.find([':', '=']).filter(|&at| *is_marked && !text[..at].contains(" sip")).map_or(0, |at| at + 1);
            let ink = if *is_marked || !has_marks { palette.text } else { palette.muted };
            for (part, color) in [(&text[..name_len], palette.accent), (&text[name_len..], ink)] {
                job.append(
                    part,
                    0.0,
                    TextFormat { background: ground, ..TextFormat::simple(font.clone(), color.into()) },
                );
            }
            widgets::message_line(ui, job);
        }
    }
}

fn scrolled(ui: &mut Ui, rect: Rect, id: (&str, usize), contents: impl FnOnce(&mut Ui)) {
    let mut inner = ui.new_child(UiBuilder::new().max_rect(rect.shrink2(vec2(0.0, 1.0))).id_salt(id.0));
    let area = ScrollArea::vertical().id_salt(id).auto_shrink(false).content_margin(Margin::symmetric(18, 10));
    area.show(&mut inner, contents);
}
