//! The graph as a page for a file: heading, figure, and the list of its flows.

use super::{Figure, Marks, Size, flow_color};
use crate::analysis::Cast;
use crate::base::units::{count, grouped};
use crate::draw::{Anchor, Area, Caption, Clock, Drawing, Font, Palette, point};
use crate::record::CallId;

const MARGIN: f32 = 16.0;
const ROW: f32 = 20.0;
const MOST_ROWS: usize = 24;
const TEXT: Font = Font::regular(11.5);
const STRONG: Font = Font::bold(11.5);
const KEY: &str = "A bar is the number of messages that a node receives. An edge counts messages both ways, and ✗ the refusals among them.";

impl Size {
    /// What a figure for a file is laid out for.
    pub const PAGE: Size = Size { width: 1500.0, height: 1000.0 };
}

pub fn drawing(cast: &Cast, calls: &[CallId], figure: &Figure, clock: &Clock, palette: &Palette) -> Drawing {
    let (model, network, bounds) = (cast.model(), &*figure.network, figure.bounds());
    let size = Size { width: (bounds.width() + MARGIN).max(820.0).ceil(), height: bounds.height().ceil() };
    let caption = Caption::of_calls(model, cast.names(), calls);
    let start = calls.iter().map(|&call| model.call(call).course.start).min();
    let mut canvas = caption.draw(start, clock, size.width, palette);
    canvas.place(figure.paint(figure.fit(size), &Marks::default(), palette).canvas, Caption::HEIGHT);
    let (mut y, right) = (Caption::HEIGHT + size.height + 8.0, size.width - MARGIN);
    let shown = &network.flows[..network.flows.len().min(MOST_ROWS)];
    let widest = shown.iter().map(|flow| STRONG.width(&network.path_words(flow))).fold(110.0, f32::max);
    let (path_room, left) = (widest.min(size.width * 0.58), MARGIN + 24.0);
    let labels_left = left + path_room + 20.0;
    if !shown.is_empty() {
        let heads =
            [(left, Anchor::Left, "FLOW"), (labels_left, Anchor::Left, "MESSAGES"), (right, Anchor::Right, "VOLUME")];
        for (x, anchor, head) in heads {
            canvas.text(point(x, y), anchor, head, Font::bold(9.5), palette.muted, f32::INFINITY);
        }
        canvas.line(point(MARGIN, y + 10.0), point(right, y + 10.0), palette.border, 1.0);
        y += 4.0;
    }
    for (place, flow) in shown.iter().enumerate() {
        y += ROW;
        let color = flow_color(network, place, palette).unwrap_or(palette.guide);
        canvas.fill(Area::around(point(MARGIN + 8.0, y), 16.0, 4.0), 2.0, color);
        let font = if flow.round_trip { STRONG } else { TEXT };
        canvas.text(point(left, y), Anchor::Left, &network.path_words(flow), font, palette.text, path_room);
        let used =
            canvas.text(point(right, y), Anchor::Right, &grouped(flow.volume.messages), STRONG, palette.text, 90.0);
        let room = right - used - 16.0 - labels_left;
        canvas.text(point(labels_left, y), Anchor::Left, &flow.labels.join(", "), TEXT, palette.muted, room);
    }
    let left_out = network.flows.len() - shown.len();
    let more = (left_out > 0).then(|| format!("And {}.", count(left_out, "more flow")));
    for note in more.as_deref().into_iter().chain([KEY]) {
        y += ROW + 4.0;
        canvas.text(point(MARGIN, y), Anchor::Left, note, Font::regular(10.5), palette.muted, right - MARGIN);
    }
    Drawing {
        title: caption.line(),
        width: size.width,
        height: y + ROW,
        background: palette.surface,
        shapes: canvas.shapes,
    }
}
