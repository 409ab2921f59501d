//! With `CALLSCOPE_TIMINGS` set, says on standard error how long things take. `benches/window.py` reads it.

use std::io::Write;
use std::sync::LazyLock;
use std::time::Instant;

static START: LazyLock<Option<Instant>> =
    LazyLock::new(|| std::env::var_os("CALLSCOPE_TIMINGS").map(|_| Instant::now()));

/// One line: milliseconds since the first such line, milliseconds since `began`, and what happened.
pub fn note(what: std::fmt::Arguments<'_>, began: Instant) {
    if let Some(start) = *START {
        let [now_ms, took_ms] = [start, began].map(|since| since.elapsed().as_secs_f64() * 1e3);
        _ = writeln!(std::io::stderr(), "{now_ms:.1} {took_ms:.2} {what}");
    }
}
