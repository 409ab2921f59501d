//! Points and spans of time, at the nanosecond precision that captures can have.

use std::fmt;
use std::ops::{Add, Sub};

use jiff::fmt::temporal::DateTimePrinter;
use jiff::tz::TimeZone;

const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// Nanoseconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(i64);

/// The time between two timestamps, which can be negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span(i64);

impl Timestamp {
    pub const fn from_nanos(nanos: i64) -> Self {
        Timestamp(nanos)
    }

    pub const fn nanos(self) -> i64 {
        self.0
    }

    /// `2026-01-31 14:00:00.250`
    pub fn in_utc(self) -> String {
        const PRINTER: DateTimePrinter = DateTimePrinter::new().separator(b' ').precision(Some(3));
        PRINTER.datetime_to_string(&TimeZone::UTC.to_datetime(self.instant()))
    }

    /// Formats by a `strftime` pattern.
    pub fn format(self, zone: &TimeZone, pattern: &str) -> String {
        self.instant().to_zoned(zone.clone()).strftime(pattern).to_string()
    }

    fn instant(self) -> jiff::Timestamp {
        jiff::Timestamp::from_nanosecond(i128::from(self.0)).unwrap_or_default()
    }
}

impl Span {
    pub const ZERO: Span = Span(0);

    pub const fn from_millis(millis: i64) -> Self {
        Span(millis.saturating_mul(1_000_000))
    }

    pub const fn from_secs(seconds: i64) -> Self {
        Span(seconds.saturating_mul(NANOS_PER_SECOND))
    }

    pub fn from_seconds(seconds: f64) -> Self {
        Span((seconds * 1e9).round() as i64)
    }

    pub fn seconds(self) -> f64 {
        if self.0.unsigned_abs() < 1 << 53 {
            return self.0 as f64 / 1e9;
        }
        // Converting the whole count first would round away microseconds.
        (self.0 / NANOS_PER_SECOND) as f64 + (self.0 % NANOS_PER_SECOND) as f64 / 1e9
    }

    pub fn abs(self) -> Span {
        Span(self.0.saturating_abs())
    }
}

impl Sub for Timestamp {
    type Output = Span;

    fn sub(self, earlier: Timestamp) -> Span {
        Span(self.0.saturating_sub(earlier.0))
    }
}

impl Add<Span> for Timestamp {
    type Output = Timestamp;

    fn add(self, span: Span) -> Timestamp {
        Timestamp(self.0.saturating_add(span.0))
    }
}

/// Seconds since 1970, with every digit that the capture has.
impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Span(self.0).fmt(f)
    }
}

/// Seconds, exactly, with at least one decimal.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nanos, unit) = (self.0.unsigned_abs(), NANOS_PER_SECOND as u64);
        // Tables and rules spell hundreds of thousands of times, and `write!` is several times slower.
        let (mut whole, mut fraction) = (itoa::Buffer::new(), itoa::Buffer::new());
        let nine_digits = &fraction.format(unit + nanos % unit)[1..];
        let decimals = &nine_digits[..nine_digits.trim_end_matches('0').len().max(1)];
        let sign = if self.0 < 0 { "-" } else { "" };
        [sign, whole.format(nanos / unit), ".", decimals].into_iter().try_for_each(|part| f.write_str(part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_print_exactly() {
        assert_eq!(Timestamp::from_nanos(1_700_000_000_000_000_001).to_string(), "1700000000.000000001");
        assert_eq!(Span::from_millis(-50).to_string(), "-0.05");
        assert_eq!(Span::from_secs(3).to_string(), "3.0");
    }
}
