//! Says in plain words what a message does, and which of its lines matter.

use std::io;

use super::Cast;
use crate::base::layer::{Item, Layer};
use crate::base::text::{decode, printable, shorten};
use crate::base::units::duration;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::protocol::{Role, Tone};
use crate::record::Repeat;

const MOST_LINES: usize = 400;
const LONGEST_LINE: usize = 600;
/// The mark of a SIP request's first line.
const REQUEST_URI: &str = "Request-URI";
/// Every proxy changes these, so they are no news.
const ROUTINE: [&str; 3] = ["Via", "Max-Forwards", "Content-Length"];

pub struct Explanation {
    /// What a message of its kind is for.
    pub meaning: String,
    /// How this one came to be sent: passed on, repeated, or in answer.
    pub context: String,
    pub marks: Vec<String>,
    /// The message as text, or else as an outline of its fields.
    pub lines: Vec<String>,
}

pub fn explain(cast: &Cast, id: MessageId) -> io::Result<Explanation> {
    let model = cast.model();
    let (message, lines) = (model.message(id), lines_of(model, id)?);
    let (sender, facts) = (cast.title_of(model.ends(id).0), message.summary.sip());
    let request = model.transaction_of(id).find(|&other| model.message(other).summary.role == Role::Request);
    let mut marks = usual_marks(model, id);
    let context = if model.placement(id).repeat == Some(Repeat::Retransmission) {
        let since = message.time - model.message(model.placement(id).original).time;
        format!("{sender} sends it again, {} after the first time.", duration(since))
    } else if let Some(before) = model.on_previous_hop(id).filter(|_| facts.is_some() && !is_hop_by_hop(model, id)) {
        let changes = changes(&lines_of(model, before)?, &lines);
        let told = changes.iter().filter(|(_, names)| !names.is_empty());
        let told: Vec<String> = told.map(|(verb, names)| format!("{verb} {}", listed(names))).collect();
        marks.extend(changes.into_iter().flat_map(|(_, names)| names));
        match told.is_empty() {
            true => format!("{sender} passes it on."),
            false => format!("{sender} passes it on. It {}.", told.join("; it ")),
        }
    } else if let Some((request, delay)) = request.zip(model.response_time(id)) {
        format!("{sender} answers the {} after {}.", model.label(request), duration(delay))
    } else {
        String::new()
    };
    let meaning = match facts.map(|facts| (facts.method, facts.status, facts.to_tag.is_some())) {
        Some((Method::Ack, ..)) if is_hop_by_hop(model, id) => {
            "Confirms a refusal, on this hop alone, so that it is not repeated."
        }
        Some((Method::Invite, None, false)) => "Starts a call. Any SDP in it offers codecs, and an address for media.",
        Some((Method::Invite, None, true)) => "Changes a call that is up: hold, a new codec, or a session refresh.",
        Some((Method::Invite, Some(200), _)) => "The INVITE is accepted, and an ACK must follow.",
        Some((Method::Bye, Some(200), _)) => "The BYE is accepted, and the call is over.",
        Some((Method::Cancel, Some(200), _)) => "The CANCEL has arrived. The INVITE gets a response of its own.",
        Some((_, Some(200), _)) => "The request that CSeq names has succeeded.",
        _ => message.protocol.explain(model.label(id)).unwrap_or_default(),
    };
    Ok(Explanation { meaning: meaning.to_owned(), context, marks, lines })
}

/// For each line, whether a mark names it, or names the group that it is in.
pub fn marked(lines: &[String], marks: &[String]) -> Vec<bool> {
    let mut group: Option<usize> = None;
    let is_marked = |(at, line): (usize, &String)| {
        let (text, indent) = (line.trim_start(), line.len() - line.trim_start().len());
        let names = |mark: &String| match text.split_at_checked(mark.len()) {
            _ if mark.eq_ignore_ascii_case(REQUEST_URI) => at == 0 && text.ends_with("SIP/2.0"),
            Some((start, rest)) if start.eq_ignore_ascii_case(mark) => {
                mark.ends_with('=') || !rest.starts_with(|c: char| c.is_alphanumeric() || c == '-')
            }
            _ => false,
        };
        group = group.filter(|&outer| indent > outer).or(marks.iter().any(names).then_some(indent));
        group.is_some()
    };
    lines.iter().enumerate().map(is_marked).collect()
}

fn lines_of(model: &Model, id: MessageId) -> io::Result<Vec<String>> {
    let (protocol, bytes) = (model.message(id).protocol, model.bytes(id)?);
    let outline = |mut layer: Layer| {
        drop_framing(&mut layer.items);
        layer.outline()
    };
    let text = match protocol.is_text(&bytes) {
        true => decode(&bytes).into_owned(),
        false => protocol.layers(&bytes).into_iter().map(outline).collect(),
    };
    Ok(text.trim().lines().take(MOST_LINES).map(|line| shorten(&printable(line), LONGEST_LINE).into_owned()).collect())
}

/// The code, flags and length of each element would bury its value.
fn drop_framing(items: &mut Vec<Item>) {
    items.retain(|item| item.name != "Header");
    items.iter_mut().for_each(|item| drop_framing(&mut item.children));
}

/// Each hop makes these anew, though they look like the ones on the hop before.
fn is_hop_by_hop(model: &Model, id: MessageId) -> bool {
    let Some(facts) = model.message(id).summary.sip() else { return false };
    let is_of_refusal = || {
        let record = &model.record(model.placement(id).record).messages;
        let mut earlier =
            record.iter().take_while(|&&other| other != id).filter_map(|&it| model.message(it).summary.sip());
        earlier.any(|other| other.method == Method::Invite && other.cseq == facts.cseq && other.status >= Some(300))
    };
    facts.status == Some(100) || facts.method == Method::Cancel || (facts.method == Method::Ack && is_of_refusal())
}

fn usual_marks(model: &Model, id: MessageId) -> Vec<String> {
    let summary = &model.message(id).summary;
    let marks: &[&str] = match summary.sip().map(|facts| (facts.method, facts.status)) {
        Some((_, Some(401 | 407))) => &["WWW-Authenticate", "Proxy-Authenticate"],
        Some((_, Some(300..=399))) => &["Contact"],
        Some(_) if summary.tone == Tone::Error => &["CSeq", "Reason", "Warning", "Retry-After"],
        Some((Method::Register, None)) => &["To", "Contact", "Expires", "Authorization"],
        Some((Method::Register, _)) => &["Contact", "Service-Route", "P-Associated-URI"],
        Some((_, Some(_))) => &["CSeq", "RSeq", "c=", "m=", "a=curr"],
        Some((Method::Invite, _)) => &[REQUEST_URI, "From", "c=", "m=", "a=curr"],
        Some(_) => &["CSeq", "RAck", "Reason", "Event", "Subscription-State", "Refer-To", "m=", "a=curr"],
        None => &[
            "Public-Identity",
            "Server-Name",
            "Result-Code",
            "Experimental-Result",
            "Flow-Description",
            "Cause",
            "Called",
        ],
    };
    marks.iter().map(|&mark| mark.to_owned()).collect()
}

/// What was added, taken out and changed between two copies of a SIP message.
fn changes(old: &[String], new: &[String]) -> [(&'static str, Vec<String>); 3] {
    let (before, after) = (headers(old), headers(new));
    let values = |all: &[(&str, &str)], name: &str| -> Vec<String> {
        all.iter().filter(|header| header.0.eq_ignore_ascii_case(name)).map(|header| header.1.to_owned()).collect()
    };
    let mut changes = [("adds", Vec::new()), ("takes out", Vec::new()), ("changes", Vec::new())];
    if old.first() != new.first() && new.first().is_some_and(|line| line.ends_with("SIP/2.0")) {
        changes[2].1.push(REQUEST_URI.to_owned());
    }
    let mut seen: Vec<&str> = ROUTINE.to_vec();
    for &(name, _) in after.iter().chain(&before) {
        if seen.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            continue;
        }
        seen.push(name);
        let (was, is) = (values(&before, name), values(&after, name));
        let kind = match (was.iter().all(|value| is.contains(value)), is.iter().all(|value| was.contains(value))) {
            (true, true) => continue,
            (true, false) => 0,
            (false, true) => 1,
            (false, false) => 2,
        };
        changes[kind].1.push(name.to_owned());
    }
    if !old.iter().skip(before.len() + 1).eq(new.iter().skip(after.len() + 1)) {
        changes[2].1.push("the body".to_owned());
    }
    changes
}

fn headers(lines: &[String]) -> Vec<(&str, &str)> {
    let head = lines.iter().skip(1).take_while(|line| !line.is_empty());
    head.map(|line| line.split_once(':').map_or((line.trim(), ""), |(name, value)| (name.trim(), value.trim())))
        .collect()
}

/// `A, B and C`, with no more than a handful named.
fn listed(names: &[String]) -> String {
    const MOST_NAMED: usize = 5;
    match names {
        [only] => only.clone(),
        [most @ .., last] if names.len() <= MOST_NAMED => format!("{} and {last}", most.join(", ")),
        _ => format!(
            "{} and {} more",
            names[..MOST_NAMED.min(names.len())].join(", "),
            names.len().saturating_sub(MOST_NAMED)
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cast_of, scenario_model};

    fn explained(scenario: &str, place: usize) -> Explanation {
        let cast = cast_of(scenario_model(scenario));
        explain(&cast, cast.model().order[place]).unwrap()
    }

    #[test]
    fn a_message_that_is_passed_on_says_what_changed() {
        assert_eq!(
            explained("basic-session", 2).context,
            "P-CSCF passes it on. It adds Record-Route, P-Asserted-Identity and P-Charging-Vector; \
             it takes out Route and P-Preferred-Identity."
        );
        assert_eq!(explained("first-registration", 9).context, "P-CSCF passes it on. It changes WWW-Authenticate.");
    }

    #[test]
    fn an_answer_names_its_request_and_the_ack_of_a_refusal_is_not_passed_on() {
        assert!(explained("first-registration", 3).context.starts_with("HSS answers the UAR after "));
        let ack = explained("unknown-user", 11);
        assert!(ack.meaning.starts_with("Confirms a refusal") && ack.context.is_empty());
    }

    #[test]
    fn marks_name_whole_headers_and_take_in_a_group() {
        let lines =
            ["BYE sip:a SIP/2.0", "to: a", "Tone: b", "m=audio", "Group", "  Inner: 1", "Next"].map(str::to_owned);
        let marks = ["Request-URI", "To", "m=", "Group"].map(str::to_owned);
        assert_eq!(marked(&lines, &marks), [true, true, false, true, true, true, false]);
    }
}
