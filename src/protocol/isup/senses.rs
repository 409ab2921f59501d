//! What a message gives away.

use super::parameters::{APPLICATION_TRANSPORT, CALLED, CALLING, CAUSE, SUBSEQUENT};
use super::{Message, bearer, number};
use crate::base::bytes::range_in;
use crate::base::sense::{Marks, Sense};
use crate::protocol::sdp;

/// An optional parameter that is removed gets this code, which has no international meaning.
const REMOVED: Sense = Sense::Instead(&[0xfc]);
const MOST_POINTERS: usize = 3;

pub fn mark(message: &Message<'_>, marks: &mut Marks<'_>) {
    let (bytes, parameters) = (message.bytes, &message.layout.parameters);
    let fixed = parameters.iter().take_while(|parameter| parameter.whole == parameter.value);
    let pointers_at = fixed.last().map_or(1, |parameter| parameter.whole.end);
    let starts = parameters.iter().map(|parameter| parameter.whole.start).filter(|&start| start >= pointers_at);
    let read_to = if message.layout.fault.is_some_and(|fault| fault.0 > 0) { usize::MAX } else { message.layout.end };
    marks.keep(bytes, starts.fold(read_to.min(pointers_at + MOST_POINTERS), usize::min));
    for parameter in parameters {
        let head = &bytes[parameter.whole.start..parameter.value.start];
        marks.add(head, Sense::Plain);
        if mark_value(parameter.code, &bytes[parameter.value.clone()], marks).is_none() && head.len() == 2 {
            marks.add(&head[..1], REMOVED);
        }
    }
}

fn mark_value(code: u8, value: &[u8], marks: &mut Marks<'_>) -> Option<()> {
    match code {
        CALLED | CALLING | 0x0b | 0x0c | 0x21 | 0x28 | 0x3f | 0x45 | 0x6f | 0xeb => mark_number(value, 2, marks),
        SUBSEQUENT => mark_number(value, 1, marks),
        0xc0 => {
            marks.keep(value, 1);
            mark_number(value.get(1..)?, 2, marks);
        }
        CAUSE => mark_cause(value, marks),
        APPLICATION_TRANSPORT => mark_bearer(value, marks)?,
        // Indicators, counters and the kind of bearer.
        0x02 | 0x06..=0x09 | 0x0e..=0x11 | 0x13 | 0x15 | 0x16 | 0x18 | 0x1d | 0x22 | 0x24 | 0x26 | 0x27 | 0x29 => {
            marks.add(value, Sense::Plain)
        }
        0x2a | 0x2c | 0x2d | 0x2e | 0x30 | 0x31 | 0x34..=0x39 | 0x3d | 0x3e | 0x40 | 0xea => {
            marks.add(value, Sense::Plain)
        }
        _ => return None,
    }
    Some(())
}

pub fn mark_number(value: &[u8], head_len: usize, marks: &mut Marks<'_>) {
    let is_odd = value.first().is_some_and(|first| first & 0x80 != 0);
    marks.keep(value, head_len);
    marks.after(value, head_len, Sense::Digits(0, is_odd.into()));
}

/// Without the diagnostics, which can hold a new number.
pub fn mark_cause(value: &[u8], marks: &mut Marks<'_>) {
    marks.keep(value, number::cause_at(value) + 1);
}

fn mark_bearer(value: &[u8], marks: &mut Marks<'_>) -> Option<()> {
    // Only where the two addresses after the header are empty.
    let mut at = match value {
        [0x85, _, 0xc0, 0, 0, ..] => 5,
        [0x85, _, 0x40, _, 0, 0, ..] => 6,
        _ => return None,
    };
    marks.keep(value, at);
    for (id, content) in bearer::elements(value) {
        let range = range_in(value, content);
        marks.within(value, at..range.start, Sense::Plain);
        at = range.end;
        match id {
            1 | 2 | 4..=7 | 9 | 11 => marks.add(content, Sense::Plain),
            8 => marks.keep(content, 2),
            _ => {}
        }
    }
    sdp::mark(bearer::tunnelled(value).unwrap_or_default(), marks);
    Some(())
}
