//! Holds a call against a reference, message by message.
//!
//! Two captures seldom see the same hops, so each message counts once from end to end.

use std::io;

use similar::{Algorithm, DiffOp};

use super::tree::once_end_to_end;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::protocol::{ProtocolId, Tone};
use crate::record::CallId;

/// Keeps the alignment quick, whatever the calls.
const MOST_MESSAGES: usize = 2000;
/// Their presence changes what a message means. Most others only tell the make of a phone.
const TELLING_HEADERS: [&str; 7] =
    ["RSeq", "Reason", "Refer-To", "Replaces", "History-Info", "Diversion", "Service-Route"];

pub struct Comparison {
    pub lines: Vec<Line>,
    /// The protocols that only one side has. They are left out, since the other capture may not have seen them.
    pub left_out: Vec<ProtocolId>,
    pub is_cut: bool,
}

#[derive(Debug, PartialEq)]
pub struct Line {
    pub reference: Option<String>,
    pub own: Option<(MessageId, String)>,
    pub verdict: Verdict,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Same,
    Missing,
    Extra,
    /// With what differs.
    Changed(String),
}

struct Entry {
    id: MessageId,
    /// The same in messages that play one part, such as any final response to an INVITE.
    part: String,
    label: String,
    /// Each with its name, and empty where the message has none.
    traits: Vec<(&'static str, String)>,
}

impl Comparison {
    pub fn of(own: (&Model, CallId), reference: (&Model, CallId)) -> io::Result<Comparison> {
        let [ours, theirs] = [own, reference].map(|(model, call)| model.protocols_of(call));
        let (shared, mut left_out): (Vec<_>, Vec<_>) =
            ours.iter().copied().partition(|protocol| theirs.contains(protocol));
        left_out.extend(theirs.iter().filter(|protocol| !ours.contains(protocol)));
        let (new, old) = (entries(own, &shared)?, entries(reference, &shared)?);
        let [old_parts, new_parts] = [&old, &new].map(|all| all.iter().map(|entry| &entry.part).collect::<Vec<_>>());
        let mut lines = Vec::new();
        for operation in similar::capture_diff_slices(Algorithm::Myers, &old_parts, &new_parts) {
            let (gone, come) = (&old[operation.old_range()], &new[operation.new_range()]);
            if let DiffOp::Equal { .. } = operation {
                lines.extend(gone.iter().zip(come).map(|(old, new)| Line::of(Some(old), Some(new))));
            } else {
                lines.extend(gone.iter().map(|old| Line::of(Some(old), None)));
                lines.extend(come.iter().map(|new| Line::of(None, Some(new))));
            }
        }
        Ok(Comparison { lines, left_out, is_cut: old.len().max(new.len()) == MOST_MESSAGES })
    }

    /// How many messages are missing, extra and changed.
    pub fn counts(&self) -> [usize; 3] {
        let count = |is_it: fn(&Verdict) -> bool| self.lines.iter().filter(|line| is_it(&line.verdict)).count();
        [
            count(|it| *it == Verdict::Missing),
            count(|it| *it == Verdict::Extra),
            count(|it| matches!(it, Verdict::Changed(_))),
        ]
    }
}

impl Line {
    fn of(old: Option<&Entry>, new: Option<&Entry>) -> Line {
        let verdict = match (old, new) {
            (Some(old), Some(new)) => {
                let pairs = old.traits.iter().zip(&new.traits).filter(|(old, new)| old.1 != new.1);
                let differences: Vec<String> = pairs.map(|((name, was), (_, is))| difference(name, was, is)).collect();
                if differences.is_empty() { Verdict::Same } else { Verdict::Changed(differences.join("; ")) }
            }
            (Some(_), None) => Verdict::Missing,
            (None, _) => Verdict::Extra,
        };
        Line { reference: old.map(|old| old.label.clone()), own: new.map(|new| (new.id, new.label.clone())), verdict }
    }
}

fn difference(name: &str, was: &str, is: &str) -> String {
    match (was, is) {
        ("", is) if is == name => format!("has {name}"),
        ("", is) => format!("has {name} {is}"),
        (_, "") => format!("has no {name}"),
        (was, is) => format!("{name} {is} in place of {was}"),
    }
}

fn entries((model, call): (&Model, CallId), protocols: &[ProtocolId]) -> io::Result<Vec<Entry>> {
    let counts = |id: &MessageId| {
        let message = model.message(*id);
        // Any hop may send a 100 Trying, or not.
        protocols.contains(&message.protocol) && message.summary.sip().is_none_or(|facts| facts.status != Some(100))
    };
    once_end_to_end(model, call, false)
        .into_iter()
        .filter(counts)
        .take(MOST_MESSAGES)
        .map(|id| entry(model, id))
        .collect()
}

fn entry(model: &Model, id: MessageId) -> io::Result<Entry> {
    let (message, label, bytes) = (model.message(id), model.label(id), model.bytes(id)?);
    let read = |field: &str| {
        let mut values: Vec<String> = Vec::new();
        message.protocol.read_field(field, &bytes, &mut |value| values.push(value.to_owned()));
        values
    };
    let Some(facts) = message.summary.sip() else {
        let result = if message.summary.tone == Tone::Error { "failure" } else { "success" };
        return Ok(Entry {
            id,
            part: label.to_owned(),
            label: label.to_owned(),
            traits: vec![("result", result.to_owned())],
        });
    };
    let method = read("sip.cseq.method").concat();
    let (part, label) = match facts.status {
        None if facts.method == Method::Invite && facts.to_tag.is_some() => {
            ("re-INVITE".to_owned(), "re-INVITE".to_owned())
        }
        None => (label.to_owned(), label.to_owned()),
        Some(status @ (..200 | 401 | 407)) => (format!("{status}/{method}"), format!("{label} ({method})")),
        Some(_) => (format!("final/{method}"), format!("{label} ({method})")),
    };
    let mut codecs = read("sdp.codec");
    codecs.retain(|codec| !["telephone-event", "CN"].iter().any(|other| other.eq_ignore_ascii_case(codec)));
    let mut directions = read("sdp.direction");
    directions.retain(|direction| direction != "sendrecv");
    let mut traits = vec![
        ("status", facts.status.map(|status| status.to_string()).unwrap_or_default()),
        ("codec", codecs.first().map(|codec| codec.to_uppercase()).unwrap_or_default()),
        ("direction", directions.join(", ")),
    ];
    let presence = |name: &'static str| {
        (name, read(&format!("sip.header.{}", name.to_lowercase())).first().map_or("", |_| name).to_owned())
    };
    traits.extend(TELLING_HEADERS.map(presence));
    Ok(Entry { id, part, label, traits })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scenario_model;

    fn differences(own: &str, reference: &str) -> Vec<String> {
        let (own, reference) = (scenario_model(own), scenario_model(reference));
        let comparison = Comparison::of((&own, CallId::at(0)), (&reference, CallId::at(0))).unwrap();
        let told = comparison.lines.into_iter().filter_map(|line| match line.verdict {
            Verdict::Same => None,
            Verdict::Missing => Some(format!("-{}", line.reference?)),
            Verdict::Extra => Some(format!("+{}", line.own?.1)),
            Verdict::Changed(what) => Some(format!("{}: {what}", line.own?.1)),
        });
        told.chain(comparison.left_out.iter().map(|protocol| format!("without {}", protocol.name()))).collect()
    }

    #[test]
    fn hops_and_identifiers_make_no_difference() {
        assert_eq!(differences("session-setup-caller-roaming", "session-setup"), [""; 0]);
        let codecs = ["INVITE: codec PCMA in place of AMR-WB", "200 OK (INVITE): codec PCMA in place of AMR-WB"];
        assert_eq!(differences("basic-call", "basic-session"), [&codecs[..], &["without diameter"]].concat());
    }

    #[test]
    fn missing_extra_and_changed_messages_are_told_apart() {
        let refusal = "486 Busy Here (INVITE): status 486 in place of 200; has no codec";
        assert_eq!(differences("callee-rejects", "basic-session"), [refusal, "-BYE", "-200 OK (BYE)"]);
        let extra = differences("digest-challenge", "basic-call");
        assert_eq!(extra, ["+407 Proxy Authentication Required (INVITE)", "+ACK", "+INVITE"]);
    }
}
