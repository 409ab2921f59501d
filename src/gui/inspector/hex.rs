//! The bytes in hexadecimal, tied both ways to the tree.

use std::ops::Range;

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::subject::Subject;
use super::tree::{Tree, nodes};
use crate::gui::action::Action;
use crate::gui::scene::Scene;
use crate::gui::theme::{SMALL, mono};
use crate::gui::widgets::{RowList, Watch};

const ROW_HEIGHT: f32 = 17.0;
const MARGIN: f32 = 12.0;

#[derive(Default)]
pub struct Hex {
    buffer: usize,
    list: RowList,
    revealed: Watch<(crate::capture::FrameId, Option<usize>)>,
}

/// Where things stand in a row, counted in characters.
struct Columns {
    per_row: usize,
    digits: usize,
}

impl Hex {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, subject: &Subject, tree: &mut Tree) {
        let (palette, nodes, buffers) = (scene.palette, nodes(subject), &subject.dissection.buffers);
        let selected = tree.selected.and_then(|place| nodes.get(place));
        let is_new = self.revealed.changed((subject.key.frame, tree.selected));
        if is_new || self.buffer >= buffers.len() {
            self.buffer = selected.map_or(0, |node| node.buffer);
        }
        ui.add_space(6.0);
        if buffers.len() > 1 {
            ui.horizontal_wrapped(|ui| {
                ui.add_space(MARGIN);
                for (place, buffer) in buffers.iter().enumerate() {
                    ui.selectable_value(&mut self.buffer, place, egui::RichText::new(&buffer.title).font(SMALL.into()));
                }
            });
        }
        let bytes = &buffers[self.buffer].bytes;
        let marked = selected
            .filter(|node| node.buffer == self.buffer)
            .map_or(0..0, |node| node.range.start.min(bytes.len())..node.range.end.min(bytes.len()));
        let advance = ui.painter().layout_no_wrap("0".repeat(100), mono(), palette.text.into()).size().x / 100.0;
        let digits = format!("{:x}", bytes.len()).len().max(4);
        let fits = |columns: &Columns| {
            columns.character(columns.per_row) as f32 * advance + 2.0 * MARGIN <= ui.available_width()
        };
        let columns = [32, 16, 8]
            .map(|per_row| Columns { per_row, digits })
            .into_iter()
            .find(fits)
            .unwrap_or(Columns { per_row: 4, digits });
        let reveal = is_new.then_some(marked.start / columns.per_row);
        let buffer = self.buffer;
        self.list.show(ui, "hex", ROW_HEIGHT, bytes.len().div_ceil(columns.per_row), reveal, |ui, row| {
            let range = row * columns.per_row..((row + 1) * columns.per_row).min(bytes.len());
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
            let x = |characters: usize| rect.left() + MARGIN + characters as f32 * advance;
            if let Some(Range { start, end }) =
                Some(marked.start.max(range.start)..marked.end.min(range.end)).filter(|part| !part.is_empty())
            {
                let (first, last) = (start - range.start, end - 1 - range.start);
                for (from, to) in [
                    (columns.hex(first), columns.hex(last) + 2),
                    (columns.character(first), columns.character(last) + 1),
                ] {
                    ui.painter().rect_filled(
                        Rect::from_x_y_ranges(x(from) - 1.5..=x(to) + 1.5, rect.y_range()),
                        0.0,
                        palette.selection,
                    );
                }
            }
            let [offset, hex, characters] = columns.texts(range.start, &bytes[range.clone()]);
            response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, format!("Bytes from {offset}: {hex}")));
            for (text, at, color) in [
                (offset, 0, palette.muted),
                (hex, columns.hex(0), palette.text),
                (characters, columns.character(0), palette.muted),
            ] {
                ui.painter().text(pos2(x(at), rect.center().y), Align2::LEFT_CENTER, text, mono(), color.into());
            }
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
                let distance = |byte: &usize| {
                    (x(columns.hex(*byte) + 1) - pointer.x)
                        .abs()
                        .min((x(columns.character(*byte)) + advance / 2.0 - pointer.x).abs())
                };
                let nearest = (0..range.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
                tree.select_byte(&nodes, buffer, range.start + nearest);
                ui.ctx().request_repaint();
            }
            response.context_menu(|ui| {
                for (title, part) in [("Copy the marked bytes", &bytes[marked.clone()]), ("Copy all bytes", &bytes[..])]
                {
                    if !part.is_empty() && ui.button(title).clicked() {
                        scene.ask(Action::Copy(part.iter().map(|byte| format!("{byte:02x}")).collect()));
                    }
                }
            });
        });
    }
}

impl Columns {
    fn hex(&self, byte: usize) -> usize {
        self.digits + 2 + 3 * byte + byte / 8
    }

    fn character(&self, byte: usize) -> usize {
        self.hex(self.per_row - 1) + 4 + byte
    }

    fn texts(&self, offset: usize, bytes: &[u8]) -> [String; 3] {
        let group = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ");
        let characters =
            bytes.iter().map(|&byte| if byte.is_ascii_graphic() || byte == b' ' { char::from(byte) } else { '·' });
        [
            format!("{offset:0digits$x}", digits = self.digits),
            bytes.chunks(8).map(group).collect::<Vec<_>>().join("  "),
            characters.collect(),
        ]
    }
}
