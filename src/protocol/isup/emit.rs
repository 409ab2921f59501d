//! Writes the messages of a basic call.

use super::messages::MessageType;
use crate::base::digits::pack;

pub const LABELS: [&str; 6] = ["IAM", "ACM", "CPG", "ANM", "REL", "RLC"];

/// What the messages of a call say. The numbers are international, and digits alone.
pub struct Call<'a> {
    pub circuit: u16,
    pub caller: &'a str,
    pub called: &'a str,
    pub cause: u8,
}

/// `label` is one of [`LABELS`].
pub fn message(label: &str, call: &Call<'_>) -> Option<Vec<u8>> {
    let sized = |value: Vec<u8>| [vec![value.len() as u8], value].concat();
    let parameters = match label {
        // An ordinary subscriber asks for 3.1 kHz audio.
        "IAM" => {
            let (called, caller) = (sized(number(call.called, false)), sized(number(call.caller, true)));
            [&[0, 0x60, 0x01, 0x0a, 3, 2, 1 + called.len() as u8][..], &called, &[0x0a], &caller, &[0]].concat()
        }
        // The subscriber is free, and the call will be charged.
        "ACM" => vec![0x16, 0x14, 0],
        "CPG" => vec![1, 0],
        "REL" => vec![2, 0, 2, 0x82, 0x80 | call.cause],
        "ANM" | "RLC" => vec![0],
        _ => return None,
    };
    Some([&call.circuit.to_le_bytes()[..], &[MessageType::labelled(label)?.code], &parameters].concat())
}

/// An international number. The network vouches for that of a caller.
pub fn number(digits: &str, is_callers: bool) -> Vec<u8> {
    [vec![(digits.len() as u8 & 1) << 7 | 4, if is_callers { 0x13 } else { 0x10 }], pack(digits, 0)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Capture;
    use crate::testing::ss7::{records, values};

    #[test]
    fn what_is_written_is_what_is_read() {
        let (mut capture, call) =
            (Capture::default(), Call { circuit: 7, caller: "12025550101", called: "112", cause: 16 });
        for (label, src) in LABELS.into_iter().zip([1, 2, 2, 2, 1, 2]) {
            capture.m3ua(src, 3 - src, 5, &message(label, &call).unwrap());
        }
        let columns = capture.columns();
        assert_eq!(records(&columns.model), ["isup call 7: answered, 6 closed"]);
        assert_eq!(values(&columns, "isup.cause"), ["Normal clearing (16)"]);
        assert!(values(&columns, "isup.called")[0].ends_with("112"));
    }
}
