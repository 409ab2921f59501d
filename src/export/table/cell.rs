//! One value of a table, and how each format spells it.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use crate::base::text::{is_plain, printable, shorten};
use crate::base::time::{Span, Timestamp};
use crate::base::units;

const WIDEST_CELL: usize = 100;

pub enum Cell<'a> {
    Null,
    Count(u64),
    Text(Cow<'a, str>),
    Time(Timestamp),
    Duration(Span),
    Words(Vec<&'a str>),
    Json(Value),
}

impl Cell<'_> {
    pub fn figure(value: Option<f64>, decimals: i32) -> Self {
        let scale = 10f64.powi(decimals);
        value.map_or(Cell::Null, |value| Cell::Json(((value * scale).round() / scale).into()))
    }

    pub(super) fn is_figure(&self) -> bool {
        matches!(self, Cell::Count(_) | Cell::Duration(_) | Cell::Json(Value::Number(_)))
    }

    pub(super) fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Cell::Null => out.write_all(b"null"),
            Cell::Count(count) => out.write_all(itoa::Buffer::new().format(*count).as_bytes()),
            Cell::Words(words) => write_inert_json(out, words),
            Cell::Text(text) => write_inert_json(out, text),
            Cell::Time(time) => write!(out, "{time}"),
            Cell::Duration(span) => write!(out, "{span}"),
            Cell::Json(value) => write_inert_json(out, value),
        }
    }

    pub(super) fn plain(&self) -> String {
        fn word(value: &Value) -> Cow<'_, str> {
            value.as_str().map_or_else(|| value.to_string().into(), Cow::from)
        }
        match self {
            Cell::Null | Cell::Json(Value::Null) => String::new(),
            Cell::Count(count) => count.to_string(),
            Cell::Text(text) => text.to_string(),
            Cell::Words(words) => words.join(" "),
            Cell::Time(time) => time.to_string(),
            Cell::Duration(span) => span.to_string(),
            Cell::Json(Value::Array(values)) if !values.iter().any(Value::is_object) => {
                values.iter().map(word).collect::<Vec<_>>().join(" ")
            }
            Cell::Json(value) => word(value).into_owned(),
        }
    }

    /// Adds what people read, which is cut to the width of a column unless it is to stay whole.
    pub(super) fn show(&self, out: &mut String, is_whole: bool) {
        let mut add = |text: &str| *out += &shorten(&printable(text), if is_whole { usize::MAX } else { WIDEST_CELL });
        match self {
            Cell::Null | Cell::Json(Value::Null) => *out += "-",
            Cell::Time(time) => *out += &time.in_utc(),
            Cell::Duration(span) => *out += &units::duration(*span),
            Cell::Count(count) => *out += itoa::Buffer::new().format(*count),
            Cell::Text(text) => add(text),
            _ => add(&self.plain()),
        }
    }

    /// A spreadsheet would run text that begins like a formula. A phone number is harmless, and stays as it is.
    pub(super) fn for_spreadsheets(&self) -> String {
        let text = printable(&self.plain()).into_owned();
        let is_number = |digits: &str| digits.chars().all(|c| c.is_ascii_digit() || c == '.');
        let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
            && !text.strip_prefix(['+', '-']).is_some_and(is_number);
        if is_formula { format!("'{text}") } else { text }
    }
}

/// JSON lets DEL and the second set of control characters stand as they are, and a terminal would obey them.
fn write_inert_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    struct Inert;
    impl serde_json::ser::Formatter for Inert {
        fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut text: &str) -> io::Result<()> {
            if is_plain(text) {
                return out.write_all(text.as_bytes());
            }
            while let Some((at, control)) = text.char_indices().find(|(_, c)| c.is_control()) {
                write!(out, "{}\\u{:04x}", &text[..at], u32::from(control))?;
                text = &text[at + control.len_utf8()..];
            }
            out.write_all(text.as_bytes())
        }
    }
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Inert))?)
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Cell::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Cell::Text(text.into())
    }
}

impl From<u64> for Cell<'_> {
    fn from(count: u64) -> Self {
        Cell::Count(count)
    }
}

impl From<u32> for Cell<'_> {
    fn from(count: u32) -> Self {
        Cell::Count(count.into())
    }
}

impl From<usize> for Cell<'_> {
    fn from(count: usize) -> Self {
        Cell::Count(count as u64)
    }
}

impl From<Timestamp> for Cell<'_> {
    fn from(time: Timestamp) -> Self {
        Cell::Time(time)
    }
}

impl From<Span> for Cell<'_> {
    fn from(span: Span) -> Self {
        Cell::Duration(span)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Cell<'_> {
    fn from(values: Vec<T>) -> Self {
        Cell::Json(values.into())
    }
}
