//! The Media view.

mod pointer;
mod tools;

use std::ops::Range;
use std::sync::Arc;

use egui::{ScrollArea, Sense, Ui, vec2};

use super::action::Action;
use super::derived::Derived;
use super::scene::Scene;
use super::session::Pane;
use super::widgets::{self, Watch};
use super::{ladder, paint};
use crate::base::time::{Span, Timestamp};
use crate::base::units::count;
use crate::draw::media::{Figure, Sheet, Sight, Tracks};
use crate::media::StreamId;

/// The axis does not zoom in beyond a few packets.
const SHORTEST_SIGHT: f64 = 0.2;

#[derive(Default)]
pub struct MediaView {
    tracks: Derived<Subject, Tracks>,
    sheet: Derived<(Subject, Span), Sheet>,
    figure: Derived<(Subject, Span, Sight, bool), Drawn>,
    /// What was last asked for, and what of it is in sight.
    zoomed_on: Watch<(Timestamp, Vec<StreamId>)>,
    times: Option<Range<f64>>,
    shown: Option<Arc<Tracks>>,
}

/// The model's generation, and the streams.
type Subject = (u64, Vec<StreamId>);

struct Drawn {
    sheet: Arc<Sheet>,
    figure: Figure,
}

impl MediaView {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let (session, ctx) = (scene.session, ui.ctx().clone());
        let subject = (session.generation, session.streams());
        if subject.1.is_empty() {
            self.shown = None;
            return no_media(ui, scene);
        }
        self.shown = self.tracks.get(&ctx, subject.clone(), |(_, streams)| {
            let (columns, calls, streams) = (session.columns.clone(), session.place.calls.clone(), streams.clone());
            move || Tracks::of(columns.model.clone(), &columns.names, &calls, &streams)
        });
        // Each step waits for the one before, and meanwhile the last picture stays.
        let (Some(tracks), Some(subject)) = (self.shown.clone(), self.tracks.key().cloned()) else { return };
        let left_out =
            (tracks.streams_left_out > 0).then(|| format!("{} not shown", count(tracks.streams_left_out, "stream")));
        ladder::caption(ui, scene, &tracks.caption, Some(tracks.origin), left_out);
        if self.zoomed_on.changed((tracks.origin, subject.1.clone())) {
            self.times = None;
        }
        self.controls(ui, scene, &tracks);
        let sheet = self.sheet.get(&ctx, (subject, session.buffer), |&(_, buffer)| {
            let tracks = tracks.clone();
            move || Sheet::new(tracks, buffer)
        });
        let (Some(sheet), Some((subject, buffer))) = (sheet, self.sheet.key().cloned()) else { return };
        let keys = scene.keys_for(Pane::View);
        if keys.rows != 0 {
            self.zoom(&tracks, 1.5f64.powi(keys.rows.clamp(-60, 60) as i32), None);
        } else if keys.copy {
            scene.ask(Action::Copy(
                (0..sheet.tracks.streams().count())
                    .map(|track| sheet.describe(track).join("\n"))
                    .collect::<Vec<_>>()
                    .join("\n\n"),
            ));
        }
        let sight = Sight {
            times: self.times(&tracks),
            width: ui.available_width(),
            height: ui.available_height(),
            other_scores: scene.settings.other_scores,
        };
        let drawn = self.figure.get(&ctx, (subject, buffer, sight, scene.palette.is_dark), |(_, _, sight, _)| {
            let (sight, palette) = (sight.clone(), scene.palette);
            move || Drawn { figure: sheet.draw(&sight, palette), sheet }
        });
        let Some(drawn) = drawn else { return };
        ScrollArea::vertical().id_salt("media").auto_shrink(false).show(ui, |ui| {
            let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), drawn.figure.height), Sense::hover());
            paint::shapes(ui.painter(), rect.min, &drawn.figure.canvas);
            self.respond(ui, scene, &drawn, rect.min);
        });
    }

    fn times(&self, tracks: &Tracks) -> Range<f64> {
        self.times.clone().unwrap_or_else(|| tracks.first_sight.clone())
    }

    /// Widens what is in sight by `factor`, around a time that stays in its place.
    fn zoom(&mut self, tracks: &Tracks, factor: f64, around: Option<f64>) {
        let Range { start, end } = self.times(tracks);
        let (around, length) = (around.unwrap_or((start + end) / 2.0), ((end - start) * factor).max(SHORTEST_SIGHT));
        self.look_at(tracks, around - (around - start) * length / (end - start), length);
    }

    fn look_at(&mut self, tracks: &Tracks, start: f64, length: f64) {
        let length = length.min(tracks.whole.end - tracks.whole.start);
        let start = start.min(tracks.whole.end - length).max(tracks.whole.start);
        self.times = Some(start..start + length);
    }
}

fn no_media(ui: &mut Ui, scene: &Scene<'_>) {
    if scene.model.media.streams.is_empty() {
        widgets::nothing(
            ui,
            "This capture holds no media",
            "It may have been taken where only signalling passes, or with a filter that left RTP out.",
        );
    } else {
        widgets::nothing(
            ui,
            "No media of this call is in the capture",
            "The filter streams > 0 lists the calls that have some.",
        );
    }
}
