//! Telephone numbers packed two digits to a byte, the first in the low half.

/// Address signals as ISUP and SCCP pack them. Those above 9 are shown as A to F.
pub fn signals(bytes: &[u8], is_odd: bool) -> String {
    let count = (bytes.len() * 2).saturating_sub(is_odd.into());
    halves(bytes).take(count).map(|half| char::from(b"0123456789ABCDEF"[half])).collect()
}

/// Digits as mobile networks pack them, up to the filler.
pub fn mobile(bytes: &[u8]) -> String {
    halves(bytes).map_while(|half| b"0123456789*#abc".get(half)).map(|&digit| char::from(digit)).collect()
}

fn halves(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.iter().flat_map(|byte| [byte & 0x0f, byte >> 4]).map(usize::from)
}

/// Two digits to a byte, the first in the low half, and `filler` after an odd one.
pub fn pack(digits: &str, filler: u8) -> Vec<u8> {
    digits.as_bytes().chunks(2).map(|pair| pair[0] & 15 | pair.get(1).map_or(filler, |digit| digit & 15) << 4).collect()
}
