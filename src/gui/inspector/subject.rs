//! What the inspector shows, read and decoded once for each selection.

use std::io;
use std::ops::Range;

use super::changes::Comparison;
use crate::base::bytes::{lines, range_in};
use crate::base::layer::{Item, Layer};
use crate::base::text::{decode, printable, shorten};
use crate::base::units::{count, duration};
use crate::capture::FrameId;
use crate::gui::scene::Scene;
use crate::index::{Fate, MessageId};
use crate::model::{Dissection, Model};

/// Beyond this a message is no longer read as text, and the other tabs still have all of it.
const MOST_LINES: usize = 1500;
const LONGEST_LINE: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub struct Key {
    pub generation: u64,
    pub frame: FrameId,
    pub message: Option<MessageId>,
    pub pinned: Option<MessageId>,
}

pub struct Subject {
    pub key: Key,
    pub title: String,
    pub meaning: Option<&'static str>,
    pub problems: Vec<String>,
    pub dissection: Dissection,
    /// How many of the dissection's last layers are the message's own.
    pub own_layers: usize,
    /// For a protocol that people read as it is.
    pub text: Option<Vec<TextLine>>,
    pub comparison: Option<Comparison>,
}

pub struct TextLine {
    pub text: String,
    /// The outermost item that starts in it.
    pub item: Option<Item>,
    pub has_problem: bool,
}

impl Subject {
    pub fn read(model: &Model, key: Key) -> io::Result<Subject> {
        let Some(id) = key.message else {
            let meaning = match model.index.fates[key.frame.index()] {
                Fate::Skipped(reason) => Some(reason.explanation()),
                _ => None,
            };
            let (title, dissection) = (format!("Frame {}", key.frame), model.dissect_frame(key.frame)?);
            let problems =
                dissection.layers().flat_map(|layer| &layer.problems).map(|problem| problem.reason.clone()).collect();
            return Ok(Subject {
                key,
                title,
                meaning,
                problems,
                dissection,
                own_layers: 0,
                text: None,
                comparison: None,
            });
        };
        let (protocol, bytes) = (model.message(id).protocol, model.bytes(id)?);
        let (layers, problems) = (protocol.layers(&bytes), model.problems(id, &bytes));
        let bounces = model
            .index
            .bounces
            .iter()
            .filter(|bounce| model.placement(bounce.message).original == model.placement(id).original);
        let bounce = bounces
            .map(|bounce| format!("Not delivered: {}, says the ICMP error in frame {}.", bounce.reason, bounce.frame))
            .next();
        let faults: Vec<usize> = problems.iter().map(|problem| problem.offset).collect();
        Ok(Subject {
            key,
            title: model.label(id).to_owned(),
            meaning: protocol.explain(model.label(id)),
            problems: bounce.into_iter().chain(problems.into_iter().map(|problem| problem.reason)).collect(),
            dissection: model.dissect(key.frame, &[id])?,
            own_layers: layers.len(),
            text: protocol.is_text(&bytes).then(|| text_lines(&bytes, &layers, &faults)),
            comparison: key
                .pinned
                .filter(|&pinned| pinned != id)
                .or_else(|| model.on_previous_hop(id))
                .map(|other| Comparison::of(model, other, id))
                .transpose()?,
        })
    }

    pub fn facts(&self, scene: &Scene<'_>) -> Vec<String> {
        let (model, row) = (scene.model, &scene.model.index.frames[self.key.frame.index()]);
        let Some(id) = self.key.message else {
            let interface = &model.index.interfaces[row.interface.index()];
            let cut = (row.wire_len as usize > row.location.len()).then(|| format!("of {} on the wire", row.wire_len));
            let file = (scene.session.inputs.len() > 1).then(|| interface.file.clone());
            let facts = [Some(count(row.location.len(), "byte")), cut, interface.name.clone(), file];
            return vec![
                scene.clock.date_and_time(row.time),
                facts.into_iter().flatten().collect::<Vec<_>>().join(" · "),
            ];
        };
        let message = model.message(id);
        let (flow, frames) = (model.index.flow_of(message), model.index.frames_of(message));
        let numbers = frames.iter().take(20).map(FrameId::to_string).collect::<Vec<_>>().join(", ");
        let details = [
            Some(format!("{} {numbers}", if frames.len() > 1 { "Frames" } else { "Frame" })),
            Some(message.time.format(&scene.clock.zone, "%H:%M:%S%.6f")),
            model.placement(id).repeat.map(|repeat| repeat.name().to_owned()),
            model.response_time(id).map(|delay| format!("after {}", duration(delay))),
        ];
        vec![
            format!("{} → {} · {}", flow.src, flow.dst, message.transport.name().to_uppercase()),
            details.into_iter().flatten().collect::<Vec<_>>().join(" · "),
        ]
    }
}

fn text_lines(bytes: &[u8], layers: &[Layer], faults: &[usize]) -> Vec<TextLine> {
    let mut items: Vec<&Item> = Vec::new();
    layers.iter().for_each(|layer| layer.visit(&mut |item| items.push(item)));
    items.sort_by_key(|item| item.range.start);
    let item_in = |range: &Range<usize>| {
        items
            .get(items.partition_point(|item| item.range.start < range.start))
            .filter(|item| item.range.start < range.end)
    };
    let mut all = lines(bytes).map(|line| {
        let range = range_in(bytes, line);
        let text = shorten(&printable(&decode(line).replace('\t', "    ")), LONGEST_LINE).into_owned();
        TextLine {
            text,
            item: item_in(&range).map(|&item| item.clone()),
            has_problem: faults.iter().any(|fault| range.contains(fault)),
        }
    });
    let mut shown: Vec<TextLine> = all.by_ref().take(MOST_LINES).collect();
    let more = all.count();
    shown.extend((more > 0).then(|| TextLine {
        text: format!("… and {} under Layers and Bytes", count(more, "more line")),
        item: None,
        has_problem: false,
    }));
    shown
}
