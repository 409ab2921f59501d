//! Tests on one value of a field.

use std::cmp::Ordering;
use std::net::{IpAddr, SocketAddr};

use ipnet::IpNet;
use regex::{Regex, RegexBuilder};

use super::Field;
use crate::protocol::FieldType;

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Equals,
    Differs,
    /// Holds when the value stands in one of these orders to the one given.
    Ordered(Ordering, Ordering),
    Contains,
    Matches,
}

pub enum Test {
    Present,
    /// In lower case: text is compared in any letter case.
    Is(String),
    Contains(String),
    Matches(Regex),
    Between(f64, f64),
    Ordered(f64, [Ordering; 2]),
    InNetwork(IpNet),
    IsEndpoint(SocketAddr),
}

impl Operator {
    pub fn named(word: &str) -> Option<Operator> {
        use Ordering::{Equal, Greater, Less};
        Some(match &*word.to_lowercase() {
            "==" | "=" | "eq" => Operator::Equals,
            "!=" | "ne" => Operator::Differs,
            "<" | "lt" => Operator::Ordered(Less, Less),
            "<=" | "le" => Operator::Ordered(Less, Equal),
            ">" | "gt" => Operator::Ordered(Greater, Greater),
            ">=" | "ge" => Operator::Ordered(Greater, Equal),
            "contains" => Operator::Contains,
            "~" | "matches" => Operator::Matches,
            _ => return None,
        })
    }
}

impl Test {
    pub fn new(field: &Field, operator: Operator, value: &str) -> Result<Test, String> {
        let figure = |text: &str| {
            literal(field.kind, text)
                .ok_or_else(|| format!("{} needs {}, not {text}.", field.name, example(field.kind)))
        };
        Ok(match (operator, field.kind) {
            (Operator::Contains, _) => Test::Contains(value.to_lowercase()),
            (Operator::Matches, _) => {
                Test::Matches(RegexBuilder::new(value).case_insensitive(true).build().map_err(regex_mistake)?)
            }
            (Operator::Ordered(a, b), _) => Test::Ordered(figure(value)?, [a, b]),
            (_, FieldType::Text) => Test::Is(value.to_lowercase()),
            (_, FieldType::Address) => address_test(value)
                .ok_or_else(|| format!("{value} is not an address or a network such as 10.0.0.0/24."))?,
            _ => {
                let (low, high) = value.split_once("..").unwrap_or((value, value));
                Test::Between(figure(low)?, figure(high)?)
            }
        })
    }

    pub fn passes(&self, value: &str) -> bool {
        match self {
            Test::Present => true,
            Test::Is(wanted) => {
                value.eq_ignore_ascii_case(wanted) || (!value.is_ascii() && value.to_lowercase() == *wanted)
            }
            Test::Contains(part) => value.to_lowercase().contains(part),
            Test::Matches(pattern) => pattern.is_match(value),
            Test::Between(low, high) => number_in(value).is_some_and(|number| (*low..=*high).contains(&number)),
            Test::Ordered(limit, orders) => {
                number_in(value).is_some_and(|number| orders.contains(&number.total_cmp(limit)))
            }
            Test::InNetwork(network) => {
                let ip = value.parse::<IpAddr>().or_else(|_| value.parse::<SocketAddr>().map(|socket| socket.ip()));
                ip.is_ok_and(|ip| network.contains(&ip))
            }
            Test::IsEndpoint(endpoint) => value.parse() == Ok(*endpoint),
        }
    }
}

/// The number that a value begins with, or that follows its name in brackets: `46`, `0x1f`, `User busy (17)`.
pub fn number_in(value: &str) -> Option<f64> {
    let number = |text: &str| match text.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok().map(|number| number as f64),
        None => text.parse().ok().filter(|number: &f64| number.is_finite()),
    };
    number(value.split(' ').next()?).or_else(|| number(value.strip_suffix(')')?.rsplit_once('(')?.1))
}

fn literal(kind: FieldType, text: &str) -> Option<f64> {
    let plain = || number_in(text).filter(|_| !text.contains(' ') || text.ends_with(')'));
    match kind {
        FieldType::Duration => {
            let units = [("ms", 1e3, 1.0), ("min", 1.0, 60.0), ("s", 1.0, 1.0), ("m", 1.0, 60.0), ("h", 1.0, 3600.0)];
            units
                .iter()
                .find_map(|(unit, per, times)| Some(number_in(text.strip_suffix(unit)?.trim())? / per * times))
                .or_else(plain)
        }
        FieldType::Time => plain().or_else(|| {
            let in_utc = || {
                text.parse::<jiff::civil::DateTime>()?.to_zoned(jiff::tz::TimeZone::UTC).map(|time| time.timestamp())
            };
            text.parse::<jiff::Timestamp>().or_else(|_| in_utc()).ok().map(|time| time.as_duration().as_secs_f64())
        }),
        _ => plain(),
    }
}

fn example(kind: FieldType) -> &'static str {
    match kind {
        FieldType::Duration => "a duration such as 2.5 or 300ms",
        FieldType::Time => "a time such as \"2026-01-31 14:00:00\" (UTC), or seconds since 1970",
        _ => "a number",
    }
}

/// A node can also be asked for by its name, but a mistyped address must not pass for one.
fn address_test(value: &str) -> Option<Test> {
    if let Ok(network) = value.parse::<IpNet>().or_else(|_| value.parse::<IpAddr>().map(IpNet::from)) {
        Some(Test::InNetwork(network))
    } else if let Ok(endpoint) = value.parse() {
        Some(Test::IsEndpoint(endpoint))
    } else {
        let is_mistyped = value.contains('.') && value.chars().all(|c| c.is_ascii_digit() || "./:".contains(c));
        (!is_mistyped).then(|| Test::Is(value.to_lowercase()))
    }
}

fn regex_mistake(error: regex::Error) -> String {
    let text = error.to_string();
    format!(
        "This is no regular expression: {}.",
        text.lines().last().unwrap_or_default().trim_start_matches("error: ").trim_end_matches('.')
    )
}
