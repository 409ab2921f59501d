//! Writes a short CAP dialogue: one question and one instruction.

use crate::base::digits::pack;
use crate::protocol::isup::emit::number;

const CAP_2: [u8; 7] = [4, 0, 0, 1, 0, 50, 1];

/// How the service control point ends the dialogue.
pub enum Instruction<'a> {
    Connect { number: &'a str },
    Continue,
    ReleaseCall { cause: u8 },
}

/// Opens a dialogue about a number that has just been dialled.
pub fn initial_dp(transaction: u32, service_key: u8, caller: &str, called: &str) -> Vec<u8> {
    let argument = [
        ber(&[0x80], &[&[service_key]]),
        ber(&[0x83], &[&number(caller, true)]),
        // The event is collectedInfo.
        ber(&[0x9c], &[&[2]]),
        ber(&[0x9f, 0x36], &[&transaction.to_be_bytes()]),
        ber(&[0x9f, 0x38], &[&[0x91], &pack(called, 15)]),
    ];
    let id = ber(&[0x48], &[&transaction.to_be_bytes()]);
    ber(&[0x62], &[&id, &dialogue(0x60, &[]), &invoke(0, &ber(&[0x30], &[&argument.concat()]))])
}

pub fn end(transaction: u32, instruction: &Instruction<'_>) -> Vec<u8> {
    const ACCEPTED: [u8; 12] = [0xa2, 3, 2, 1, 0, 0xa3, 5, 0xa1, 3, 2, 1, 0];
    let component = match instruction {
        Instruction::Connect { number: digits } => {
            invoke(20, &ber(&[0x30], &[&ber(&[0xa0], &[&ber(&[0x04], &[&number(digits, false)])])]))
        }
        Instruction::Continue => invoke(31, &[]),
        Instruction::ReleaseCall { cause } => invoke(22, &ber(&[0x04], &[&[0x80, 0x80 | cause]])),
    };
    ber(&[0x64], &[&ber(&[0x49], &[&transaction.to_be_bytes()]), &dialogue(0x61, &ACCEPTED), &component])
}

fn dialogue(tag: u8, result: &[u8]) -> Vec<u8> {
    let unit = ber(&[tag], &[&[0x80, 2, 7, 0x80], &ber(&[0xa1], &[&ber(&[0x06], &[&CAP_2])]), result]);
    ber(&[0x6b], &[&ber(&[0x28], &[&[6, 7, 0, 0x11, 0x86, 5, 1, 1, 1], &ber(&[0xa0], &[&unit])])])
}

fn invoke(operation: u8, argument: &[u8]) -> Vec<u8> {
    ber(&[0x6c], &[&ber(&[0xa1], &[&[2, 1, 1, 2, 1, operation], argument])])
}

/// With numbers of at most 15 digits, nothing here reaches 128 bytes.
fn ber(tag: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let contents = parts.concat();
    [tag, &[contents.len() as u8], &contents].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::ss7::{unitdata, values};
    use crate::testing::{Capture, labels};

    #[test]
    fn what_is_written_is_what_is_read() {
        let mut capture = Capture::default();
        capture.m3ua(1, 2, 3, &unitdata(146, 146, &initial_dp(9, 5, "120255501010000", "180055501990000")));
        capture.m3ua(2, 1, 3, &unitdata(146, 146, &end(9, &Instruction::Connect { number: "12025550177" })));
        let columns = capture.columns();
        assert_eq!((labels(&columns.model), columns.model.records.len()), (vec!["IDP", "CON"], 1));
        assert!(values(&columns, "cap.called")[0].ends_with("180055501990000"));
    }
}
