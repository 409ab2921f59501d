//! What a message gives away.

use super::syntax::{Message, StartLine, piggybacked};
use crate::base::bytes::{lines, split_once};
use crate::base::sense::{Marks, Sense, Words};
use crate::protocol::sdp;

pub fn mark(bytes: &[u8], marks: &mut Marks<'_>) {
    marks.add(bytes, Sense::text(0, Words::Gateway));
    for message in piggybacked(bytes).filter_map(Message::parse) {
        marks.add(message.transaction_text, Sense::Plain);
        match message.start {
            StartLine::Response { code, .. } => marks.keep(code, 3),
            StartLine::Command { verb, version, .. } => {
                marks.keep(verb, 4);
                marks.add(version, Sense::text(1, Words::Gateway));
            }
        }
        for (name, value) in lines(message.head).skip(1).filter_map(|line| split_once(line, b':')) {
            marks.add(name, Sense::text(1, Words::Gateway));
            match &name.trim_ascii().to_ascii_uppercase()[..] {
                b"K" | b"P" | b"RD" => marks.add(value, Sense::text(10, Words::Gateway)),
                b"L" | b"A" | b"E" => marks.add(value, Sense::text(3, Words::Gateway)),
                // Events and signals spell out the keys that were pressed, and the caller's number.
                b"O" | b"S" => {
                    value.split(|byte| !byte.is_ascii_digit()).for_each(|keys| marks.add(keys, Sense::Instead(b"0")))
                }
                _ => {}
            }
        }
        sdp::mark(message.body, marks);
    }
}
