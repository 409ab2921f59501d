//! The small things in a line: names, numbers, times and options. Each error is a reason for the user.

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::scenario::step::{Fact, Piece};
use crate::scenario::{Actor, Node};

const LONGEST_TIME: Duration = Duration::from_secs(7 * 24 * 3600);

/// The nodes, as one file calls them.
pub struct Names<'a> {
    pub nodes: &'a [Node],
    pub renames: &'a [(String, String)],
}

impl<'a> Names<'a> {
    pub fn renamed(&self, name: &'a str) -> &'a str {
        self.renames.iter().find(|(from, _)| from.eq_ignore_ascii_case(name)).map_or(name, |(_, to)| to)
    }

    pub fn actor(&self, name: &str) -> Result<Actor, String> {
        let name = self.renamed(name);
        self.nodes.iter().position(|node| node.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let hint = nearest(name, self.nodes.iter().map(|node| node.name.as_str()));
            format!("no `node` line above declares `{name}`{hint}")
        })
    }

    /// `{UEa}` stands for the node's name, and `{UEa.number}` for one of its facts. `{{` is a brace.
    pub fn pieces(&self, mut text: &str) -> Result<Vec<Piece>, String> {
        use Fact::*;
        let facts = [("number", Number), ("uri", Uri), ("contact", Contact), ("address", Address), ("host", Host)];
        let mut pieces = Vec::new();
        while let Some((before, rest)) = text.split_once('{') {
            pieces.push(Piece::Text(before.to_owned()));
            let (piece, after) = match (rest.strip_prefix('{'), rest.split_once('}')) {
                (Some(after), _) => (Piece::Text("{".to_owned()), after),
                (None, None) => return Err("a `{` is not closed; write `{{` for the brace itself".to_owned()),
                (None, Some((inner, after))) => match inner.split_once('.') {
                    Some((name, fact)) => (Piece::Fact(self.actor(name)?, choose("fact", fact, facts)?), after),
                    None => (Piece::Text(self.nodes[self.actor(inner)?].name.clone()), after),
                },
            };
            pieces.push(piece);
            text = after;
        }
        pieces.push(Piece::Text(text.to_owned()));
        Ok(pieces)
    }
}

/// The first word and the rest.
pub fn first(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Each word, as `key=value` or a bare key.
pub fn options(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    text.split_whitespace().map(|word| word.split_once('=').map_or((word, None), |(key, value)| (key, Some(value))))
}

pub fn unknown_option(key: &str, of: &str, known: &[&str]) -> String {
    match known {
        [] => format!("{of} takes no options, and `{key}` follows it"),
        _ => format!("`{key}` is no option of {of}, which takes {}", known.join(" ")),
    }
}

pub fn choose<T>(what: &str, word: &str, choices: impl IntoIterator<Item = (&'static str, T)>) -> Result<T, String> {
    let mut names = Vec::new();
    for (name, choice) in choices {
        if name.eq_ignore_ascii_case(word) {
            return Ok(choice);
        }
        names.push(name);
    }
    Err(format!("`{word}` is no {what} here; choose from {}", names.join(", ")))
}

/// A question that names the likeliest candidate, if any is near.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let distances = candidates.into_iter().map(|name| (strsim::damerau_levenshtein(&word, &name.to_lowercase()), name));
    let best = distances.min_by_key(|candidate| candidate.0).filter(|&(distance, _)| distance <= 1 + word.len() / 5);
    best.map(|(_, name)| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// What can be part of a host name.
pub fn label(word: &str) -> Result<&str, String> {
    let is_fit = word.len() <= 32
        && word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    is_fit
        .then_some(word)
        .ok_or_else(|| format!("the name `{word}` must be a letter and up to 31 more letters, digits or -"))
}

pub fn address(word: &str) -> Result<Ipv4Addr, String> {
    word.parse().map_err(|_| format!("`{word}` is not an IPv4 address"))
}

pub fn phone_number(word: &str) -> Result<String, String> {
    let digits = word.strip_prefix('+').unwrap_or(word);
    let is_fit = (1..=15).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_fit.then(|| word.to_owned()).ok_or_else(|| format!("`{word}` is not a number of up to 15 digits"))
}

pub fn number(word: &str, range: RangeInclusive<u32>) -> Result<u32, String> {
    let number = word.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("`{word}` is not a number from {} to {}", range.start(), range.end()))
}

pub fn duration(text: &str) -> Result<Duration, String> {
    let text = text.trim();
    let in_unit = |(unit, seconds): (&str, f64)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds);
    let seconds = [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0)].into_iter().find_map(in_unit);
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|&time| time <= LONGEST_TIME)
        .ok_or_else(|| format!("`{text}` is not a time of up to a week, such as 20ms, 1.5s or 10min"))
}

/// A share of 1.
pub fn percentage(word: &str) -> Result<f64, String> {
    let percent = word.strip_suffix('%').and_then(|number| number.parse::<f64>().ok());
    let share = percent.filter(|percent| (0.0..=100.0).contains(percent)).map(|percent| percent / 100.0);
    share.ok_or_else(|| format!("`{word}` is not a percentage such as 2.5%"))
}

pub fn append(text: &mut String, line: &str) {
    if !text.is_empty() {
        text.push(' ');
    }
    text.push_str(line);
}
