//! A call in a few words, for lists, headers and the titles of drawings.

use super::{Anchor, Canvas, Clock, Font, Palette, Quality, point};
use crate::base::text::printable;
use crate::base::units::{count, duration};
use crate::model::Model;
use crate::protocol::Kind;
use crate::record::{CallId, NodeNames, Outcome};

#[derive(Clone)]
pub struct Caption {
    /// `+12025550101 → +12025550142`
    pub parties: String,
    /// With a sign in front, so that colour is not all that tells: `✓ Answered`, `✗ 486 Busy Here`.
    pub verdict: String,
    pub mood: Mood,
    pub quality: Option<Quality>,
    pub facts: Vec<String>,
    /// Of a call that rules have joined: `2 links, 1 likely`. It is doubtful if any is only likely.
    pub links: Option<(String, Mood)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mood {
    Good,
    Neutral,
    Doubtful,
    Bad,
}

impl Caption {
    pub const HEIGHT: f32 = 62.0;

    pub fn of(model: &Model, names: &NodeNames, id: CallId) -> Caption {
        let (call, course) = (model.call(id), &model.call(id).course);
        let leg = model.record(call.first_leg);
        let party = |user, node| {
            model
                .index
                .strings
                .known(user)
                .or(names.of(&model.nodes[node]))
                .map_or_else(|| model.nodes[node].to_string(), str::to_owned)
        };
        let (caller, called) = (party(course.caller, leg.from), party(course.called, leg.to));
        let parties = printable(&if caller == called { caller } else { format!("{caller} → {called}") }).into_owned();
        let answer = course.verdict.map(|verdict| printable(model.text(verdict.label))).unwrap_or_default();
        let (sign, words, mood) = match course.outcome {
            Outcome::Answered => ('✓', "Answered", Mood::Good),
            Outcome::Succeeded => ('✓', "Succeeded", Mood::Good),
            Outcome::Cancelled => ('↩', "Cancelled", Mood::Neutral),
            Outcome::Redirected => ('↗', &*answer, Mood::Neutral),
            Outcome::Failed => ('✗', &*answer, Mood::Bad),
            Outcome::Unfinished => ('○', "No final answer", Mood::Doubtful),
            Outcome::Partial => ('○', "Start not captured", Mood::Neutral),
        };
        let facts = [
            what(model, id),
            course.setup().map(|setup| {
                format!("{} {}", if course.kind == Kind::Call { "set up in" } else { "took" }, duration(setup))
            }),
            course.talk().filter(|_| course.kind == Kind::Call).map(|talk| format!("talked {}", duration(talk))),
            Some(count(call.records.len(), "leg")),
            Some(count(course.messages as usize, "message")),
        ];
        Caption {
            parties,
            verdict: format!("{sign} {words}"),
            mood,
            quality: Quality::of_call(model, id),
            facts: facts.into_iter().flatten().collect(),
            links: links(model, id),
        }
    }

    pub fn of_calls(model: &Model, names: &NodeNames, calls: &[CallId]) -> Caption {
        if let [only] = calls {
            return Caption::of(model, names, *only);
        }
        let messages = calls.iter().map(|&call| model.call(call).course.messages as usize).sum();
        Caption {
            parties: count(calls.len(), "call"),
            verdict: String::new(),
            mood: Mood::Neutral,
            quality: None,
            facts: vec![count(messages, "message")],
            links: None,
        }
    }

    /// The heading of an exported drawing.
    pub fn draw(
        &self,
        start: Option<crate::base::time::Timestamp>,
        clock: &Clock,
        width: f32,
        palette: &Palette,
    ) -> Canvas {
        const MARGIN: f32 = 16.0;
        let (mut canvas, room) = (Canvas::default(), width - 2.0 * MARGIN);
        let verdict_font = Font::bold(13.0);
        let verdict_room = verdict_font.width(&self.verdict).min(room / 2.0);
        let used = canvas.text(
            point(MARGIN, 24.0),
            Anchor::Left,
            &self.parties,
            Font::bold(16.0),
            palette.text,
            room - verdict_room - 14.0,
        );
        canvas.text(
            point(MARGIN + used + 14.0, 25.0),
            Anchor::Left,
            &self.verdict,
            verdict_font,
            palette.of(self.mood),
            verdict_room,
        );
        let facts: Vec<String> =
            start.map(|start| clock.date_and_time(start)).into_iter().chain(self.all_facts()).collect();
        canvas.text(point(MARGIN, 46.0), Anchor::Left, &facts.join(" · "), Font::regular(11.5), palette.muted, room);
        canvas
    }

    pub fn line(&self) -> String {
        let parts = [self.parties.clone(), self.verdict.clone()].into_iter().chain(self.all_facts());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
    }

    fn all_facts(&self) -> impl Iterator<Item = String> {
        let links = self.links.iter().map(|(text, _)| text.clone());
        self.facts.iter().cloned().chain(links).chain(self.quality.iter().map(|quality| quality.score.clone()))
    }
}

fn links(model: &Model, id: CallId) -> Option<(String, Mood)> {
    let (links, context) = (model.links_of(id), model.context_of(id).len());
    let likely = links.iter().filter(|link| !link.is_certain).count();
    let parts = [
        (links.len() > likely).then(|| count(links.len() - likely, "certain link")),
        (likely > 0)
            .then(|| if likely < links.len() { format!("{likely} likely") } else { count(likely, "likely link") }),
        (context > 0).then(|| format!("{context} as context")),
    ];
    let text = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    (!text.is_empty()).then_some((text, if likely > 0 { Mood::Doubtful } else { Mood::Neutral }))
}

/// What a conversation is, unless it is a plain call.
pub fn what(model: &Model, id: CallId) -> Option<String> {
    let leg = model.record(model.call(id).first_leg);
    Some(match model.call(id).course.kind {
        Kind::Call => return None,
        Kind::Registration => "Registration".to_owned(),
        Kind::Subscription => "Subscription".to_owned(),
        Kind::Message => "Message".to_owned(),
        Kind::Options => "Options".to_owned(),
        Kind::Other => format!("{} {}", leg.protocol.title(), printable(model.label(*leg.messages.first()?))),
    })
}
