use super::*;
use crate::analysis::tree::outline::{Outline, Part};

fn lines(text: &str, finest: Part) -> Vec<String> {
    let rows = Outline::of(&script(text).cast(), &[CallId::at(0)]).rows;
    let line = |row: &super::super::outline::Row| format!("{}{}: {}", " ".repeat(row.depth - 2), row.title, row.result);
    rows.iter().filter(|row| row.depth >= 2 && row.part <= finest).map(line).collect()
}

#[test]
fn a_challenge_lies_outside_the_dialog() {
    let call = "a>b INVITE 1 | b>a 407 INVITE 1 to=p | a>b ACK 1 to=p | a>b INVITE 2 | a>b INVITE 2 wait=500
        b>a 200 INVITE 2 | a>b ACK 2 | b>a BYE 1 back";
    assert_eq!(
        lines(call, Part::Message),
        [
            "INVITE: 407 Other",
            " INVITE: ",
            " 407 Other: ",
            "ACK: ",
            "Dialog 1: Ended by BYE",
            " INVITE: 200 OK",
            "  INVITE: Sent 2 times",
            "  200 OK: ",
            " ACK: ",
            " BYE: No final answer",
            "  BYE: ",
        ]
    );
}

#[test]
fn a_fork_branches_into_dialogs() {
    let call = "a>b INVITE 1 | b>a 180 INVITE 1 to=x | b>a 180 INVITE 1 to=y | a>b PRACK 2 to=x | b>a 200 PRACK 2 to=x
        b>a 200 INVITE 1 to=y";
    assert_eq!(
        lines(call, Part::Transaction),
        [
            "INVITE: 200 OK",
            "Dialog 1: Never confirmed",
            " INVITE: No final answer",
            " PRACK: 200 OK",
            "Dialog 2: Confirmed",
            " INVITE: 200 OK",
        ]
    );
}
