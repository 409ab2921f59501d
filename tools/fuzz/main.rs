//! Hands libFuzzer's inputs to the target that `CALLSCOPE_TARGET` names.

#![no_main]

use std::sync::LazyLock;

use callscope::fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = std::env::var("CALLSCOPE_TARGET").unwrap_or_default();
    TARGETS.iter().find(|target| target.0 == name).expect("CALLSCOPE_TARGET names a target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
