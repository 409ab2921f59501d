//! The overview's headline figures.

use super::{Behind, Figure, SMALL, Target};
use crate::analysis::indicators::{Attempt, Measures, Ratio};
use crate::base::time::Span;
use crate::base::units::{duration, grouped};
use crate::draw::{Anchor, Area, Font, Palette, percent, point};
use crate::protocol::Kind;
use crate::record::Outcome;

pub const HEIGHT: f32 = 70.0;

pub struct Tile {
    title: &'static str,
    value: String,
    note: String,
    is_trouble: bool,
    help: &'static str,
    behind: Behind,
}

/// Those that have something to measure.
pub fn of(measures: &Measures, limit: Span) -> Vec<Tile> {
    let filter = |text: &str| Behind::Filter(text.to_owned());
    let picked = |title: &str, test: &dyn Fn(&Attempt) -> bool| {
        Behind::Calls(title.to_owned(), measures.attempts.iter().filter(|one| test(one)).map(|one| one.call).collect())
    };
    let ratio = |title, ratio: Ratio, note: String, help, behind| {
        Some(Tile { title, value: ratio_words(ratio)?, note, is_trouble: false, help, behind })
    };
    let of = |ratio: Ratio| format!("{} of {}", grouped(ratio.part), grouped(ratio.whole));
    let (answered, delivered, dropped) = (measures.success(Kind::Call), measures.effectiveness(), measures.dropped());
    let (registered, inadequate) = (measures.success(Kind::Registration), measures.inadequate(limit));
    let (ringing, rate) = (measures.ringing_delay(), measures.attempts_per_second());
    // The capture may have ended too soon for these, and yet they lower the ratio.
    let open = match measures.of_kind(Kind::Call).filter(|call| call.course.outcome == Outcome::Unfinished).count() {
        0 => String::new(),
        open => format!(" · {} open", grouped(open)),
    };
    let all = [
        (answered.whole > 0).then(|| Tile {
            title: "Call attempts",
            value: grouped(answered.whole),
            note: rate.map(rate_words).unwrap_or_default(),
            is_trouble: false,
            help: "Calls whose first request is in the capture. A call counts once, however many legs it has.",
            behind: filter("kind == call && outcome != partial"),
        }),
        ratio(
            "Answered (ASR)",
            answered,
            of(answered) + &open,
            "The share of call attempts that were answered. An open one has no final answer in the capture.",
            filter("outcome == answered"),
        ),
        ratio(
            "Delivered (NER)",
            delivered,
            format!("{} not delivered", grouped(delivered.whole - delivered.part)),
            "Busy, declined, unanswered and cancelled calls count as delivered. A click lists the others.",
            picked("Not delivered", &|one| one.course.kind == Kind::Call && !one.is_delivered),
        ),
        ringing.span_at(50.0).zip(ringing.span_at(95.0)).map(|(median, slow)| Tile {
            title: "Delay to ringing",
            value: duration(median),
            note: format!("95 % within {}", duration(slow)),
            is_trouble: false,
            help: "The median, from the first request until the caller is told that it rings.",
            behind: picked("Calls that rang", &|one| one.ringing.is_some()),
        }),
        (dropped.whole > 0).then(|| Tile {
            title: "Dropped calls",
            value: grouped(dropped.part),
            note: format!("of {} answered", grouped(dropped.whole)),
            is_trouble: dropped.part > 0,
            help: "Answered calls whose release names a fault, or that a failed re-INVITE ended.",
            behind: picked("Dropped", &|one| one.is_dropped),
        }),
        ratio(
            "Registered",
            registered,
            of(registered),
            "The share of registrations that succeeded. A challenge that was then met is no failure.",
            filter("kind == registration && outcome != partial"),
        ),
        ratio(
            "Inadequately handled",
            inadequate,
            format!("{} failed or slow", grouped(inadequate.part)),
            "Calls, registrations and messages that failed, or waited longer than the limit for ringing or a final answer.",
            picked("Inadequately handled", &|one| one.is_inadequate(limit)),
        )
        .map(|tile| Tile { is_trouble: inadequate.part > 0, ..tile }),
        (measures.partial_calls > 0).then(|| Tile {
            title: "Start not captured",
            value: grouped(measures.partial_calls),
            note: "left out of the ratios".to_owned(),
            is_trouble: false,
            help: "Calls whose first request is not in the capture are no attempts.",
            behind: filter("kind == call && outcome == partial"),
        }),
    ];
    all.into_iter().flatten().collect()
}

/// One failure among thousands never reads as none.
pub fn ratio_words(ratio: Ratio) -> Option<String> {
    Some(match ratio.percent()? {
        _ if ratio.part == ratio.whole => "100 %".to_owned(),
        99.95.. => ">99.9 %".to_owned(),
        share => percent(share),
    })
}

fn rate_words(per_second: f64) -> String {
    match per_second {
        10.0.. => format!("{} a second", grouped(per_second.round() as usize)),
        0.1.. => format!("{per_second:.2} a second"),
        0.002.. => format!("{:.1} a minute", per_second * 60.0),
        _ => format!("{:.1} an hour", per_second * 3600.0),
    }
}

impl Tile {
    pub fn draw(&self, figure: &mut Figure, area: Area, palette: &Palette) {
        figure.canvas.card(area, 8.0, palette.panel, palette.border);
        for (down, text, font, color) in [
            (15.0, self.title, SMALL, palette.muted),
            (35.0, &self.value, Font::bold(19.0), if self.is_trouble { palette.error } else { palette.text }),
            (55.0, &self.note, SMALL, palette.muted),
        ] {
            figure.canvas.text(
                point(area.left + 11.0, area.top + down),
                Anchor::Left,
                text,
                font,
                color,
                area.width() - 16.0,
            );
        }
        let name = format!("{}: {}, {}", self.title, self.value, self.note);
        figure.targets.push(Target { area, name, help: self.help, behind: self.behind.clone() });
    }
}
