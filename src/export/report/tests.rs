use super::*;
use crate::draw::TimeMode;
use crate::index::MessageId;
use crate::testing::{Capture, excerpt_of, message, model_of, script};

fn report(excerpt: &Excerpt, notes: &Notes, source: &str) -> (String, Vec<String>) {
    let (mut html, clock) = (Vec::new(), &Clock::new(TimeMode::SinceStart));
    let told = Report { excerpt, sources: &[source.to_owned()], notes, clock }.write(&mut html).unwrap();
    (String::from_utf8(html).unwrap(), told)
}

#[test]
fn a_call_has_its_verdict_a_control_for_each_arrow_its_graph_and_its_charts() {
    let excerpt = excerpt_of(model_of(include_bytes!("../../../samples/poor-audio.pcap").to_vec()), &[1]);
    let (html, _) = report(&excerpt, &Notes::default(), "a.pcap");
    assert!(["✓ Answered", "<h3>Graph", ">12 late<", "<pre>INVITE sip:"].iter().all(|part| html.contains(part)));
    assert_eq!(html.matches("<input").count(), excerpt.model().message_count());
    assert!(["<script", "src=", "url(", "href=\"http"].iter().all(|outside| !html.contains(outside)));
}

#[test]
fn a_finding_leads_to_its_arrow() {
    let excerpt = excerpt_of(script("a>b INVITE 1 | b>a 503 INVITE 1 | a>b ACK 1").model(), &[1]);
    let (html, finding) =
        (report(&excerpt, &Notes::default(), "a.pcap").0, &excerpt.cast.findings_of(CallId::at(0)).unwrap()[0]);
    assert!(html.contains(&format!("{} <label for=\"m2\">frame&nbsp;2<", escape(&finding.text()))));
}

#[test]
fn text_from_the_wire_from_notes_and_from_file_names_stays_text() {
    let (hostile, mut capture) = ("\"><script>&lt;\x1b", Capture::default());
    let line = format!("b>a 486 INVITE 1 caller={hostile} Subject:{hostile}");
    capture.udp("192.0.2.2:5060", "192.0.2.1:5060", message(&line, hostile).replace("Busy Here", hostile).as_bytes());
    let mut notes = Notes::default();
    notes.set(Noted::Call(MessageId::at(0)), &format!("on the call\n{hostile}"));
    notes.set(Noted::Message(MessageId::at(0)), &format!("on the message {hostile}"));
    let (html, _) = report(&excerpt_of(capture.model(), &[1]), &notes, hostile);
    assert!(!html.contains("<script") && !html.contains('\x1b'));
    assert!(html.contains("aria-label=\"486 &quot;&gt;&lt;script&gt;&amp;lt;·\""));
    assert!(html.contains("on the call\n&quot;") && html.contains("<label for=\"m1\">"));
    assert_eq!(html.matches("on the message").count(), 2);
}

#[test]
fn calls_beyond_the_limit_are_listed_and_counted() {
    let lines: Vec<String> = (0..=MOST_DRAWN).map(|id| format!("a>b OPTIONS 1 id={id}")).collect();
    let excerpt = excerpt_of(script(&lines.join("|")).model(), &(1..=lines.len()).collect::<Vec<_>>());
    let (html, told) = report(&excerpt, &Notes::default(), "a.pcap");
    assert_eq!((html.matches("<section").count(), html.matches("<tr><td>").count()), (100, 101));
    assert!(told == ["The report draws the first 100 of 101 calls."] && html.contains(&told[0]));
}
