//! Each finding is raised by one capture, and not by one that is nearly the same.

mod backbone;
mod media;
mod refusals;
mod scenarios;
mod silence;

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::query::{Filter, Level};
use crate::testing::{Capture, message, model_of, script, seeded};

const ANSWERED: &str = "a>b INVITE 1 | b>a 180 INVITE 1 | b>a 200 INVITE 1 | a>b ACK 1";
const HANG_UP: &str = "a>b BYE 2 | b>a 200 BYE 2";
/// Another conversation, which shows that the capture goes on and sees both directions.
const MUCH_LATER: &str = "a>b OPTIONS 1 id=later wait=60000 | b>a 200 OPTIONS 1 id=later";

/// Of every call, and then of the capture. Nodes go by their addresses.
fn examine(model: Model, thresholds: Thresholds) -> Vec<Finding> {
    let model = Arc::new(model);
    let examiner = Examiner::new(model.clone(), thresholds);
    let of_call = |call| examiner.of_call(CallId::at(call), &|node| model.nodes[node].to_string()).unwrap();
    (0..model.calls.len()).flat_map(of_call).chain(examiner.of_capture()).collect()
}

fn findings(capture: &Capture) -> Vec<Finding> {
    examine(capture.model(), Thresholds::default())
}

/// `error no-ack, note cut-short`, with `>` before a consequence.
fn brief(findings: &[Finding]) -> String {
    let words =
        |it: &Finding| format!("{}{} {}", if it.is_consequence { ">" } else { "" }, it.severity.name(), it.fault.id());
    findings.iter().map(words).collect::<Vec<_>>().join(", ")
}

fn told(parts: &[&str]) -> String {
    brief(&findings(&script(&parts.join("|"))))
}

/// Checks the ids, and that the first finding says each of `words`.
#[track_caller]
fn expect(capture: &Capture, ids: &str, words: &[&str]) -> Finding {
    let found = findings(capture);
    assert_eq!(brief(&found), ids, "{found:#?}");
    words.iter().for_each(|word| assert!(found[0].text().contains(word), "no `{word}` in: {}", found[0].text()));
    found[0].clone()
}

fn frames(finding: &Finding) -> Vec<u64> {
    finding.frames.iter().map(|frame| frame.number()).collect()
}

impl Capture {
    /// Lines of a script, each with the same body. `_` in a header stands for a space.
    fn say(&mut self, lines: &str, body: &str) -> &mut Self {
        for line in lines.split('|').map(str::trim) {
            let end = |at: usize| format!("192.0.2.{}:5060", line.as_bytes()[at] - b'a' + 1);
            self.udp(&end(0), &end(2), message(line, body).replace('_', " ").as_bytes());
        }
        self
    }
}

fn sdp(endpoint: &str, formats: &str) -> String {
    let (address, port) = endpoint.split_once(':').unwrap();
    format!("v=0\r\nc=IN IP4 {address}\r\nm=audio {port} RTP/AVP {}\r\n", formats.replace('|', "\r\n"))
}

#[test]
fn an_ordinary_call_has_none() {
    assert_eq!(told(&[ANSWERED, HANG_UP]), "");
}

#[test]
fn filters_know_findings_and_follow_the_thresholds() {
    let capture = script("a>b INVITE 1 | b>a 404 INVITE 1 | a>b INVITE 1 id=2 | b>a 486 INVITE 1 id=2 wait=3000");
    let select =
        |columns: &crate::query::Columns, text| columns.select(&Filter::parse(text).unwrap(), Level::Call).unwrap();
    let columns = capture.columns();
    assert!(columns.examiner.ready_labels().is_none());
    assert_eq!(select(&columns, "finding == rejected"), [true, true]);
    assert_eq!(select(&columns, "severity == error"), [true, false]);
    assert_eq!(select(&columns, "finding == slow-setup"), [false, false]);
    let strict = columns.with_thresholds(Thresholds { slow_setup_s: 2.0, ..Thresholds::default() });
    assert_eq!(select(&strict, "finding == slow-setup"), [false, true]);
}

#[test]
fn thresholds_out_of_range_give_way_to_the_defaults() {
    let wild = Thresholds { poor_mos: f64::NAN, slow_setup_s: -1.0, retransmissions: 5.0, ..Thresholds::default() };
    assert_eq!(wild.checked(), Thresholds { retransmissions: 5.0, ..Thresholds::default() });
}

#[test]
fn text_from_the_capture_cannot_steer_a_terminal() {
    let found = findings(&script("a>b INVITE 1 | b>a 403 INVITE 1 Reason:SIP;cause=403;text=\"\u{1b}[2J\""));
    assert!(found[0].text().contains("[2J") && !found[0].text().contains('\u{1b}'));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn damaged_and_thinned_captures_give_findings_that_point_at_real_frames(
        which in 0..3_usize,
        changes in prop::collection::vec((any::<usize>(), any::<usize>(), 0..4_u8, any::<u8>()), 1..12),
    ) {
        let mut capture = [backbone::unknown_user(5001), media::talk(4000, 4000), script(silence::LOST_ACK)].into_iter().nth(which).unwrap();
        for (frame, at, how, byte) in changes {
            let place = frame % capture.frames.len().min(12);
            let (time, bytes) = &mut capture.frames[place];
            let at = at % bytes.len().max(1);
            match how {
                0 => bytes.truncate(at),
                1 => bytes.iter_mut().skip(at).take(1).for_each(|old| *old = byte),
                2 => *time += u64::from(byte) * 700_000,
                _ => bytes.clear(),
            }
        }
        for finding in examine(model_of(capture.pcap()), Thresholds::default()) {
            prop_assert!(finding.frames.iter().all(|frame| frame.index() < capture.frames.len()));
            prop_assert!(finding.event.ends_with('.') && !finding.text().contains(char::is_control));
        }
    }
}
