//! What a session description gives away.

use crate::base::bytes::{before, lines};
use crate::base::sense::{Marks, Sense};

#[rustfmt::skip]
const TECHNICAL: [&str; 21] = [
    "rtpmap", "fmtp", "ptime", "maxptime", "curr", "des", "conf", "rtcp-fb", "rtcp-xr", "framerate", "framesize",
    "imageattr", "silencesupp", "sqn", "cdsc", "tcap", "pcfg", "acfg", "mid", "group", "ipbcp",
];
const WITH_PORTS: [&str; 4] = ["rtcp", "candidate", "altc", "extmap"];
const SECRET: [&str; 4] = ["key-mgmt", "ice-pwd", "zrtp-hash", "fingerprint"];

pub fn mark(text: &[u8], marks: &mut Marks<'_>) {
    marks.add(text, Sense::TEXT);
    for line in lines(text).map(<[u8]>::trim_ascii) {
        if let [kind @ b'a'..=b'z', b'=', value @ ..] = line {
            marks.keep(line, 2);
            mark_value(*kind, value, marks);
        }
    }
}

/// What follows the `=` of a line of this kind.
pub fn mark_value(kind: u8, value: &[u8], marks: &mut Marks<'_>) {
    match kind {
        b'v' | b't' | b'r' | b'z' => marks.add(value, Sense::TEXT_WITH_COUNTS),
        b'b' => {
            marks.add(value, Sense::TEXT_WITH_COUNTS);
            marks.add(before(value, b':'), Sense::TECHNICAL);
        }
        b'm' => marks.add(value, Sense::TECHNICAL),
        b'k' => marks.add(value, Sense::Instead(b"x")),
        b'a' => mark_attribute(value, marks),
        _ => marks.add(value, Sense::TEXT),
    }
}

fn mark_attribute(attribute: &[u8], marks: &mut Marks<'_>) {
    let name = before(attribute, b':');
    let value = attribute.get(name.len() + 1..).unwrap_or_default();
    let is_among = |names: &[&str]| names.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()));
    let first_words = |count| value.split_inclusive(|&byte| byte == b' ').take(count).map(<[u8]>::len).sum();
    marks.add(attribute, Sense::TEXT);
    if is_among(&TECHNICAL) || name.get(..3).is_some_and(|head| head.eq_ignore_ascii_case(b"t38")) {
        marks.add(attribute, Sense::TECHNICAL);
    } else if is_among(&WITH_PORTS) {
        marks.add(value, Sense::TEXT_WITH_PORTS);
    } else if is_among(&SECRET) {
        marks.add(value, Sense::Instead(b"0"));
    } else if is_among(&["crypto"]) {
        // The tag and the suite. Keys are known in any text by the word before them.
        let head = &value[..first_words(2)];
        marks.add(if head.contains(&b':') { &[] } else { head }, Sense::TECHNICAL);
    } else if is_among(&["ssrc"]) {
        marks.within(value, 0..first_words(1), Sense::TEXT_WITH_COUNTS);
    }
}
