//! A ladder in the diagram languages Mermaid and PlantUML.
//!
//! Both act on much punctuation, so whatever is not known to be harmless is written as its code point.

use crate::base::units::duration;
use crate::draw::ladder::{Arrow, Content, Ladder};
use crate::protocol::Tone;

pub fn mermaid(ladder: &Ladder) -> String {
    let escape = |text: &str| escaped(text, " .,+-=/()[]?!@'", |c| format!("#{};", u32::from(c)));
    let join = |lines: Vec<String>| lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("<br/>");
    let mut lines = vec!["sequenceDiagram".to_owned()];
    lines.extend(
        ladder
            .lanes
            .iter()
            .enumerate()
            .map(|(place, lane)| format!("    participant n{place} as {}", join(lane.head()))),
    );
    let last = ladder.lanes.len().saturating_sub(1);
    lines.extend(ladder.rows.iter().map(|row| match &row.content {
        Content::Band(band) => {
            format!("    n{}-)n{}: {}", band.ends[0], band.ends[1], join(vec![band.label.clone(), band.gist.clone()]))
        }
        Content::Note(note) => format!("    Note right of n{}: {}", note.ends[0], join(note.lines.clone())),
        Content::Key(mark) => format!("    Note over n{}: key {}", mark.ends[0], escape(&mark.key.to_string())),
        Content::Gap(pause) => format!("    Note over n0,n{last}: {} later", duration(*pause)),
        Content::Arrow(arrow) => {
            let (stroke, tip) =
                (if arrow.is_response { "--" } else { "-" }, if arrow.tone == Tone::Error { "x" } else { ">>" });
            format!("    n{}{stroke}{tip}n{}: {}", arrow.ends[0], arrow.ends[1], join(text_of(arrow)))
        }
    }));
    lines.join("\n") + "\n"
}

pub fn plant_uml(ladder: &Ladder) -> String {
    let escape = |text: &str| escaped(text, " .,:;+()?@", |c| format!("<U+{:04X}>", u32::from(c)));
    let join = |lines: Vec<String>| lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("\\n");
    let mut lines =
        vec!["@startuml".to_owned(), format!("title {}", escape(&ladder.caption.line())), "hide footbox".to_owned()];
    lines.extend(
        ladder
            .lanes
            .iter()
            .enumerate()
            .map(|(place, lane)| format!("participant \"{}\" as n{place}", join(lane.head()))),
    );
    lines.extend(ladder.rows.iter().map(|row| match &row.content {
        Content::Band(band) => format!(
            "n{} -[#00775A]>> n{} : {}",
            band.ends[0],
            band.ends[1],
            join(vec![band.label.clone(), band.gist.clone()])
        ),
        Content::Note(note) => format!("note right of n{} : {}", note.ends[0], join(note.lines.clone())),
        Content::Key(mark) => format!("note over n{} : key {}", mark.ends[0], escape(&mark.key.to_string())),
        Content::Gap(pause) => format!("... {} later ...", duration(*pause)),
        Content::Arrow(arrow) => {
            let (color, dashes) =
                (if arrow.tone == Tone::Error { "[#C2360A]" } else { "" }, if arrow.is_response { "-" } else { "" });
            format!("n{} -{color}{dashes}> n{} : {}", arrow.ends[0], arrow.ends[1], join(text_of(arrow)))
        }
    }));
    lines.join("\n") + "\n@enduml\n"
}

fn text_of(arrow: &Arrow) -> Vec<String> {
    [arrow.full_label()].into_iter().chain(arrow.notes()).collect()
}

fn escaped(text: &str, harmless: &str, code: impl Fn(char) -> String) -> String {
    let chars: Vec<char> = text.chars().collect();
    let is_word = |at: Option<usize>| at.and_then(|at| chars.get(at)).is_some_and(|c| c.is_alphanumeric());
    let written = chars.iter().enumerate().map(|(at, &c)| {
        // Within a word, as in `AMR-WB` or an address, these begin no markup.
        let joins_words = "-:/_".contains(c) && is_word(at.checked_sub(1)) && is_word(Some(at + 1));
        if c.is_ascii_alphanumeric() || !c.is_ascii() || harmless.contains(c) || joins_words {
            c.to_string()
        } else {
            code(c)
        }
    });
    written.collect()
}
