//! A ladder whose arrows show their messages when they are clicked.

use std::io;

use super::{Report, frame, paragraphs, remark, svg};
use crate::base::text::decode;
use crate::draw::ladder::{Arrow, Colouring, Ladder, Layout, Marks, Painter};
use crate::draw::{Canvas, Drawing};
use crate::export::svg::escape;
use crate::model::Noted;

/// What is left beside the message on a laptop's screen, and what a lifeline needs where there are many.
const PAGE_WIDTH: f32 = 880.0;
const LANE_WIDTH: f32 = 112.0;

impl Report<'_> {
    pub(super) fn ladder(&self, ladder: &Ladder) -> io::Result<String> {
        let (clock, palette) = (self.clock, Report::PALETTE);
        let (roomy, room) = (Layout::roomy(ladder, clock), PAGE_WIDTH.max(ladder.lanes.len() as f32 * LANE_WIDTH));
        let layout =
            &if (PAGE_WIDTH..=room).contains(&roomy.width) { roomy } else { Layout::within(ladder, clock, room) };
        let painter = Painter { ladder, layout, clock, colouring: Colouring::Leg, palette, marks: &Marks::default() };
        let picture = |title: &str, height, Canvas { shapes }| {
            svg(&Drawing { title: title.to_owned(), width: layout.width, height, background: palette.surface, shapes })
        };
        let mut body = painter.body(0..ladder.rows.len(), 0.0..layout.height);
        body.place(painter.times(0..ladder.rows.len()), 0.0);
        let heads = picture("Lifelines", layout.head_height, painter.heads());
        let mut rows = picture("Messages", layout.height, body);
        for (place, arrow) in ladder.arrows() {
            let (area, id) = (layout.row(ladder, place), arrow.message);
            let [top, height] = [area.top, area.height()].map(|length| length / layout.height * 100.0);
            let class = if self.notes.get(Noted::Message(id)).is_some() { " class=\"noted\"" } else { "" };
            let (label, message) = (escape(&arrow.full_label()), self.message(arrow)?);
            rows += &format!(
                r#"<input type="radio" name="message" id="m{id}"{class} aria-label="{label}" style="top:{top:.4}%;height:{height:.4}%"><aside>{message}</aside>"#
            );
            rows.push('\n');
        }
        Ok(frame("ladder", layout.width, &format!(r#"<div class="heads">{heads}</div><div class="rows">{rows}</div>"#)))
    }

    fn message(&self, arrow: &Arrow) -> io::Result<String> {
        let (model, id) = (self.excerpt.model(), arrow.message);
        let (message, bytes) = (model.message(id), model.bytes(id)?);
        let flow = model.index.flow_of(message);
        let frames: Vec<String> = model.index.frames_of(message).iter().map(ToString::to_string).collect();
        let (is_text, layers) = (message.protocol.is_text(&bytes), message.protocol.layers(&bytes));
        // Text is shown as it was sent, and what it encloses in binary is spelled out after it.
        let enclosed = layers.iter().filter(|layer| !is_text || message.protocol.encloses(layer.protocol));
        let parts = is_text.then(|| decode(&bytes).into_owned()).into_iter().chain(enclosed.map(|it| it.outline()));
        let remarks = [
            arrow.trouble.as_ref().map(|trouble| remark("bad", "Problem", trouble, "")),
            self.notes.get(Noted::Message(id)).map(|note| remark("own", "Note", note, "")),
        ];
        Ok(format!(
            r#"<h2>{}</h2><p class="muted">{} → {}<br>{} · {} {}</p>{}{}"#,
            escape(&arrow.full_label()),
            flow.src,
            flow.dst,
            escape(&self.clock.date_and_time(message.time)),
            if frames.len() == 1 { "frame" } else { "frames" },
            frames.join(", "),
            remarks.into_iter().flatten().collect::<String>(),
            parts.map(|part| format!("<pre>{}</pre>", paragraphs(&part))).collect::<String>()
        ))
    }
}
