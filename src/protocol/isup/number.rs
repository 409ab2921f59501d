//! Numbers and causes, which CAP borrows in the same coding.

use crate::base::digits;

/// The digits of a called, calling or similar number, without the signal that ends them.
pub fn digits_of(value: &[u8]) -> String {
    after_head(value, 2)
}

pub fn subsequent_digits(value: &[u8]) -> String {
    after_head(value, 1)
}

fn after_head(value: &[u8], head_len: usize) -> String {
    let is_odd = value.first().is_some_and(|first| first & 0x80 != 0);
    let mut digits = digits::signals(value.get(head_len..).unwrap_or_default(), is_odd);
    digits.truncate(digits.find('F').unwrap_or(digits.len()));
    digits
}

pub fn cause_of(value: &[u8]) -> Option<u8> {
    value.get(cause_at(value)).map(|cause| cause & 0x7f)
}

/// A byte that names a recommendation can stand between the location and the cause.
pub fn cause_at(value: &[u8]) -> usize {
    if value.first().is_some_and(|first| first & 0x80 == 0) && value.len() > 2 { 2 } else { 1 }
}
