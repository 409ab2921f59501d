//! Figures as people read them.

use super::time::Span;

/// A duration with its unit and about three digits: `0.42 ms`, `180 ms`, `4.02 s`, `3 min 07 s`.
pub fn duration(span: Span) -> String {
    let seconds = span.abs().seconds();
    let sign = if span < Span::ZERO { "-" } else { "" };
    let whole = seconds.round() as u64;
    // Spelling a rounded float exactly is slow.
    let with_decimals = |value: f64, decimals: usize, unit: &str| {
        let scale = 10u64.pow(decimals as u32);
        let steps = (value * scale as f64).round() as u64;
        format!("{sign}{}.{:0decimals$} {unit}", steps / scale, steps % scale)
    };
    match seconds {
        0.0 => "0 ms".to_owned(),
        ..0.000_995 => with_decimals(seconds * 1e3, 2, "ms"),
        ..0.009_95 => with_decimals(seconds * 1e3, 1, "ms"),
        ..0.999_5 => format!("{sign}{} ms", (seconds * 1e3).round() as u64),
        ..9.995 => with_decimals(seconds, 2, "s"),
        ..59.95 => with_decimals(seconds, 1, "s"),
        ..3599.5 => format!("{sign}{} min {:02} s", whole / 60, whole % 60),
        _ => format!("{sign}{} h {:02} min", whole / 3600, whole / 60 % 60),
    }
}

/// `1,204,311`
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 call`, `2,048 calls`
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_change_unit_without_odd_roundings() {
        let shown = [0, 5, 180, 4020, 59_990, 187_000, 7_260_000].map(|millis| duration(Span::from_millis(millis)));
        assert_eq!(shown, ["0 ms", "5.0 ms", "180 ms", "4.02 s", "1 min 00 s", "3 min 07 s", "2 h 01 min"]);
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!([count(1, "call"), count(1_204_311, "frame")], ["1 call", "1,204,311 frames"]);
    }
}
