//! Streams that belong to no call, listed in place of calls.

use egui::Ui;

use super::cards::Card;
use super::listing::Listing;
use crate::base::units::duration;
use crate::draw::{Quality, codec_words};
use crate::gui::action::Action;
use crate::gui::scene::Scene;
use crate::gui::session::{Pane, View};
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{RowList, Watch};

#[derive(Default)]
pub struct LooseStreams {
    list: RowList,
    revealed: Watch<Option<usize>>,
}

impl LooseStreams {
    /// `is_new` says that the user has just asked for this list.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, listing: &Listing, is_new: bool) {
        let (media, palette, rows) = (&listing.source.model.media, scene.palette, &listing.loose);
        let select = |row: usize| {
            scene.ask(Action::SelectStream(rows[row]));
            if scene.session.place.view == View::Ladder {
                scene.ask(Action::SwitchTo(View::Media));
            }
        };
        let selected = scene.session.place.stream.and_then(|stream| rows.binary_search(&stream).ok());
        scene
            .keys_for(Pane::Calls)
            .target(|| selected, rows.len())
            .or((is_new && selected.is_none()).then_some(0))
            .into_iter()
            .for_each(select);
        let reveal = selected.filter(|_| self.revealed.changed(selected));
        self.list.show(ui, "streams", Card::height(3), rows.len(), reveal, |ui, row| {
            let stream = &media[rows[row]];
            let (from, to, codec) =
                (stream.flow.src.to_string(), format!("→ {}", stream.flow.dst), codec_words(stream));
            let card =
                Card::new(ui, 3, selected == Some(row), || format!("Stream {}: {from} {to} · {codec}", stream.id));
            let mut first = card.line(0);
            Quality::of_stream(stream, stream.mos())
                .into_iter()
                .for_each(|quality| Card::score(&mut first, &quality, palette));
            let start = stream.start.format(&scene.clock.zone, "%H:%M:%S");
            let is_cut = first.left(&from, STRONG, palette.text).is_cut
                | card.line(1).left(&to, SMALL, palette.text).is_cut
                | card
                    .line(2)
                    .right(&start, SMALL, palette.muted)
                    .left(&format!("{} · {codec}", duration(stream.end - stream.start)), SMALL, palette.muted)
                    .is_cut;
            if card.response.clicked() {
                select(row);
            } else if is_cut {
                card.response.on_hover_text(format!("{from} {to}\n{codec}"));
            }
        });
    }
}
