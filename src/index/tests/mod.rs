//! From a file's bytes to messages.

mod encapsulations;
mod files;
mod limits;
mod live;
mod reassembly;
mod shortcuts;

use crate::model::Model;
use crate::testing::message;

/// Distinct messages, some with a body that does not end in a line break and quotes a start line.
fn numbered(count: usize) -> Vec<Vec<u8>> {
    let body = |number: usize| {
        if number.is_multiple_of(2) { "SIP/2.0 200 OK\r\n".repeat(number * 7) + "end" } else { String::new() }
    };
    (0..count).map(|number| message(&format!("a>b MESSAGE {number}"), &body(number)).into_bytes()).collect()
}

/// The bytes of each message that is no repeat.
fn originals(model: &Model) -> Vec<Vec<u8>> {
    model.order.iter().filter(|&&id| model.placement(id).repeat.is_none()).map(|&id| model.bytes(id).unwrap()).collect()
}

fn skipped(model: &Model) -> Vec<(&'static str, usize)> {
    model.skipped().iter().map(|(reason, frames)| (reason.name(), *frames)).collect()
}
