//! Targets that take any bytes, and must neither panic nor hang. `docs/limits.md` says how to run them.

mod texts;
mod traffic;

pub type Target = fn(&[u8]);

pub const TARGETS: [(&str, Target); 11] = [
    ("capture", traffic::capture),
    ("frame", traffic::frame),
    ("message", traffic::message),
    ("media", traffic::media),
    ("filter", texts::filter),
    ("rules", texts::rules),
    ("table", texts::table),
    ("names", texts::names),
    ("dictionary", texts::dictionary),
    ("scenario", texts::scenario),
    ("investigation", texts::investigation),
];

#[cfg(test)]
mod tests;
