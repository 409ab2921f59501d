//! Where the parameters of an ISUP or BICC message lie (Q.763, T1.113).
//!
//! What they mean is the protocol's business. The layout is here because it tells the forms of MTP3 apart.

use std::ops::Range;

use smallvec::SmallVec;

use crate::base::bytes::Bytes;

/// The parameters of one message. Ranges count from its type.
#[derive(Default)]
pub struct Layout {
    pub parameters: SmallVec<[Parameter; 12]>,
    /// Where reading stopped, and why.
    pub fault: Option<(usize, &'static str)>,
    /// Just after the last byte that was read.
    pub end: usize,
}

pub struct Parameter {
    pub code: u8,
    /// With the code and length, where it has them.
    pub whole: Range<usize>,
    pub value: Range<usize>,
}

/// How well bytes agree with the layout of a user part.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    None,
    Beginning,
    Padded,
    Exact,
}

struct Format {
    /// Code and length.
    fixed: &'static [(u8, usize)],
    variable: &'static [u8],
    has_optional: bool,
}

pub(super) fn fit(message: &[u8]) -> Fit {
    let Some(format) = Format::of(message) else { return Fit::None };
    let first_pointer = message.u8_at(1 + format.fixed.iter().map(|field| field.1).sum::<usize>()).unwrap_or(0);
    let pointers = format.variable.len() + usize::from(format.has_optional);
    // Senders put the first parameter right after the pointers.
    let points_well = usize::from(first_pointer) == pointers;
    let layout = Layout::of(message);
    let rest = message.get(layout.end..).unwrap_or_default();
    match layout.fault {
        None if rest.is_empty() && (points_well || first_pointer == 0) => Fit::Exact,
        None if rest.len() < 4 && rest.iter().all(|&byte| byte == 0) => Fit::Padded,
        _ if pointers > 0 && points_well => Fit::Beginning,
        _ => Fit::None,
    }
}

impl Layout {
    /// `message` begins with its type.
    pub fn of(message: &[u8]) -> Layout {
        let mut layout = Layout { end: message.len().min(1), ..Layout::default() };
        layout.fault = match Format::of(message) {
            Some(format) => layout.read(&format, message).err(),
            None if message.is_empty() => Some((0, "The message ends before its type.")),
            None => Some((0, "The layout of this message type is not known.")),
        };
        layout
    }

    fn read(&mut self, format: &Format, message: &[u8]) -> Result<(), (usize, &'static str)> {
        let ends_early = (message.len(), "The message ends before its mandatory part does.");
        let mut at = 1;
        for &(code, len) in format.fixed {
            message.get(at..at + len).ok_or(ends_early)?;
            self.parameters.push(Parameter { code, whole: at..at + len, value: at..at + len });
            at += len;
            self.end = at;
        }
        for &code in format.variable {
            let pointer = message.u8_at(at).ok_or(ends_early)?;
            if pointer == 0 {
                return Err((at, "A mandatory parameter is missing."));
            }
            let start = at + usize::from(pointer);
            self.take(code, start, start, message)?;
            at += 1;
        }
        if !format.has_optional {
            return Ok(());
        }
        let pointer = message.u8_at(at).ok_or(ends_early)?;
        self.end = self.end.max(at + 1);
        if pointer == 0 {
            return Ok(());
        }
        at += usize::from(pointer);
        while let code @ 1.. = message.u8_at(at).ok_or((message.len(), "The optional part has no end mark."))? {
            at = self.take(code, at, at + 1, message)?;
        }
        self.end = self.end.max(at + 1);
        Ok(())
    }

    /// Returns where the parameter ends.
    fn take(&mut self, code: u8, start: usize, len_at: usize, message: &[u8]) -> Result<usize, (usize, &'static str)> {
        let end = message.u8_at(len_at).map(|len| len_at + 1 + usize::from(len)).filter(|&end| end <= message.len());
        let end = end.ok_or((start.min(message.len()), "A parameter reaches beyond the end of the message."))?;
        self.parameters.push(Parameter { code, whole: start..end, value: len_at + 1..end });
        self.end = self.end.max(end);
        Ok(end)
    }
}

impl Format {
    fn of(message: &[u8]) -> Option<Format> {
        let (fixed, variable, has_optional): (&[_], &[_], _) = match *message {
            // ANSI's IAM has one fixed field fewer and one pointer more than ITU's, whose first pointer is 2.
            [0x01, _, _, _, _, 3, 3..=255, ..] => (&[(0x06, 1), (0x07, 2), (0x09, 1)], &[0x1d, 0x04], true),
            [0x01, ..] => (&[(0x06, 1), (0x07, 2), (0x09, 1), (0x02, 1)], &[0x04], true),
            [0x02, ..] => (&[], &[0x05], true),
            [0x03, ..] => (&[(0x0e, 2)], &[], true),
            [0x04, ..] => (&[(0x0f, 2)], &[], true),
            [0x05, ..] => (&[(0x10, 1)], &[], false),
            [0x06 | 0x07, ..] => (&[(0x11, 2)], &[], true),
            [0x0c | 0x2f, ..] => (&[], &[0x12], true),
            [0x0d | 0x0e, ..] => (&[(0x22, 1)], &[], true),
            // ANSI's RLC has no optional part.
            [0x10] | [0x11..=0x16 | 0x24 | 0x2e | 0x30 | 0xe9 | 0xec, ..] => (&[], &[], false),
            [0x08 | 0x09 | 0x10 | 0x32..=0x38 | 0x40..=0x43 | 0xed, ..] => (&[], &[], true),
            [0x17 | 0x29 | 0x2a, ..] => (&[], &[0x16], false),
            [0x18..=0x1b, ..] => (&[(0x15, 1)], &[0x16], false),
            [0x1f | 0x20, ..] => (&[(0x18, 1)], &[], true),
            [0x21, ..] => (&[(0x18, 1)], &[0x12], true),
            [0x2b, ..] => (&[], &[0x16, 0x26], false),
            [0x2c, ..] => (&[(0x24, 1)], &[], true),
            [0x2d, ..] => (&[], &[0x20], true),
            [0xea, ..] => (&[(0x06, 1)], &[], false),
            [0xeb, ..] => (&[(0xe6, 1), (0xe5, 1)], &[], true),
            _ => return None,
        };
        Some(Format { fixed, variable, has_optional })
    }
}
