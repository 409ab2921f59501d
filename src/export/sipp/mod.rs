//! A SIPp scenario that replays one side of a SIP leg. This file orders the steps, and `rewrite` spells the messages.

mod rewrite;
mod spelling;

use super::ExportError;
use crate::base::time::{Span, Timestamp};
use crate::base::units::duration;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::syntax::{Message, StartLine, is_token};
use crate::protocol::sip::{Facts, Method};
use crate::record::{CallId, Outcome, RecordId};
use rewrite::Rewriter;

/// A shorter wait is a node at work, and a longer one only holds up the test.
const SHORTEST_PAUSE: Span = Span::from_millis(200);
const LONGEST_PAUSE: Span = Span::from_secs(3);
/// Each step looks at those around it, which takes time by the square.
const MOST_STEPS: usize = 2000;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Side {
    /// The node that sent the opening request
    #[default]
    Caller,
    /// The node that received it
    Callee,
}

pub struct Scenario {
    pub xml: String,
    /// Where the replay differs from the capture.
    pub notes: Vec<String>,
}

struct Step<'a> {
    message: Message<'a>,
    facts: Facts,
    time: Timestamp,
    is_sent: bool,
}

/// What SIPp is to keep of a message that it receives.
#[derive(Default)]
struct Keep {
    routes: bool,
    challenge: bool,
    /// Each a variable, and the header whose tag it takes.
    tags: Vec<(String, &'static str)>,
    rseq: Option<String>,
    /// Each a variable, and the header that it takes whole.
    headers: Vec<(String, &'static str)>,
}

impl Scenario {
    /// The caller's own leg if that is SIP, and else the first that is.
    pub fn first_leg(model: &Model, call: CallId) -> Result<RecordId, ExportError> {
        let mut legs = [model.call(call).first_leg].into_iter().chain(model.call(call).records.iter().copied());
        let leg = legs.find(|&leg| model.record(leg).protocol.name() == "sip");
        leg.ok_or_else(|| ExportError::NoScenario(format!("call {call} has no SIP leg")))
    }

    pub fn of(model: &Model, leg: RecordId, side: Side) -> Result<Scenario, ExportError> {
        let refuse = |reason: &str| ExportError::NoScenario(format!("record {leg} {reason}"));
        let ids = conversation(model, leg);
        if model.record(leg).protocol.name() != "sip" {
            return Err(refuse("is not SIP"));
        } else if ids.len() > MOST_STEPS {
            return Err(refuse("has too many messages"));
        }
        let bytes = ids.iter().map(|&id| model.bytes(id)).collect::<Result<Vec<_>, _>>()?;
        let (mut steps, mut opener) = (Vec::<Step<'_>>::new(), None);
        for (&id, bytes) in ids.iter().zip(&bytes) {
            let row = model.message(id);
            let Some((message, &facts)) = Message::parse(bytes).zip(row.summary.sip()) else { continue };
            let (sender, receiver) = model.ends(id);
            let (first_sender, first_tag) = opener.unwrap_or((sender, facts.from_tag));
            // Where both sides have one address, only the tags tell them apart.
            let is_callers = match sender == receiver {
                true => (facts.from_tag == first_tag) == facts.status.is_none(),
                false => sender == first_sender,
            };
            let step = Step { message, facts, time: row.time, is_sent: is_callers == (side == Side::Caller) };
            if facts.status.is_some() && !steps.iter().any(|request| step.answers(request)) {
                continue;
            } else if row.cut && step.is_sent {
                return Err(refuse("has a message that the capture cut short"));
            }
            opener = Some((first_sender, first_tag));
            steps.push(step);
        }
        let first = ids.first().filter(|_| !steps.is_empty()).ok_or_else(|| refuse("has no request"))?;
        let flow = model.index.flow_of(model.message(*first));
        let opener_sent_first = opener.is_some_and(|(sender, _)| sender == model.ends(*first).0);
        let outward = if opener_sent_first == (side == Side::Caller) { flow } else { flow.reversed() };
        let mut rewriter = Rewriter::new(&steps, outward);
        let texts: Vec<_> = (0..steps.len()).map(|at| steps[at].is_sent.then(|| rewriter.message(at))).collect();
        let course = &model.record(leg).course;
        let is_left_open = course.outcome == Outcome::Answered && steps.iter().all(|it| it.facts.method != Method::Bye);
        let challenges = || steps.iter().zip(&rewriter.keep).filter(|(_, keep)| keep.challenge).map(|(step, _)| step);
        let is_aka = |step: &Step<'_>| memchr::memmem::find(step.message.bytes, b"AKAv").is_some();
        let notes = [
            (
                course.outcome == Outcome::Partial,
                "The capture lacks the opening of this leg, and so does the scenario.",
            ),
            (is_left_open, "The capture holds no BYE for this leg, so the scenario sends and expects none."),
            (challenges().next().is_some(), "Give SIPp the credentials with -au and -ap."),
            (challenges().any(is_aka), "The challenge is AKA: add aka_K and aka_OP to [authentication] in the file."),
            (rewriter.has_binary_body, "SIPp may add a line end to a binary body."),
        ];
        Ok(Scenario {
            xml: write(&steps, &texts, &rewriter.keep, side),
            notes: notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect(),
        })
    }
}

impl Step<'_> {
    /// Whether this is a response to `request`.
    fn answers(&self, request: &Step<'_>) -> bool {
        self.facts.status.is_some()
            && request.facts.status.is_none()
            && request.is_sent != self.is_sent
            && (request.facts.cseq, request.facts.method) == (self.facts.cseq, self.facts.method)
    }
}

/// With the other tries of the same Call-ID between the same two nodes, such as the one after a challenge.
fn conversation(model: &Model, leg: RecordId) -> Vec<MessageId> {
    let own = model.record(leg);
    let is_same = |id: &MessageId| {
        let (placement, other) = (model.placement(*id), model.record(model.placement(*id).record));
        placement.repeat.is_none()
            && (other.protocol, other.key) == (own.protocol, own.key)
            && match (other.from, other.to) == (own.from, own.to) {
                true => other.hops_before == own.hops_before,
                // A spiral comes back the other way with a call of its own.
                false => (other.to, other.from) == (own.from, own.to) && other.course.kind != own.course.kind,
            }
    };
    model.messages_of(&[model.call_of_record(leg)]).into_iter().filter(is_same).collect()
}

fn write(steps: &[Step<'_>], texts: &[Option<String>], keep: &[Keep], side: Side) -> String {
    let name = if side == Side::Caller { "caller" } else { "callee" };
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scenario name=\"Replay of the {name}\">\n");
    for (at, step) in steps.iter().enumerate() {
        let expects_more = steps.get(at + 1).is_some_and(|next| !next.is_sent);
        let Some(text) = &texts[at] else {
            xml += &receive(&steps[..at], step, &keep[at], expects_more);
            continue;
        };
        let wait = at.checked_sub(1).map_or(Span::ZERO, |before| step.time - steps[before].time);
        if wait >= SHORTEST_PAUSE {
            let millis = (wait.min(LONGEST_PAUSE).seconds() * 1e3).round();
            xml += &format!("  <!-- {} in the capture -->\n  <pause milliseconds=\"{millis}\"/>\n", duration(wait));
        }
        // SIPp holds back the next message until one that it retransmits is answered.
        let is_repeated = expects_more && steps[at + 1].answers(step);
        let retransmit = if is_repeated { " retrans=\"500\"" } else { "" };
        xml += &format!("  <send{retransmit}>\n    <![CDATA[\n{text}    ]]>\n  </send>\n");
    }
    xml + "</scenario>\n"
}

fn receive(earlier: &[Step<'_>], step: &Step<'_>, keep: &Keep, expects_more: bool) -> String {
    let mut xml = String::new();
    // Another peer may report its progress differently.
    if let (Some(status), Some(last)) = (step.facts.status, earlier.last()) {
        let mut optional = |code: u16| xml += &format!("  <recv response=\"{code}\" optional=\"true\"/>\n");
        if step.answers(last) && status != 100 {
            optional(100);
        }
        if step.facts.method == Method::Invite && status >= 200 {
            let awaited = earlier.iter().rev().take_while(|other| !other.is_sent);
            let is_awaited = |code: &u16| awaited.clone().any(|other| other.facts.status == Some(*code));
            [180, 183].into_iter().filter(|code| !is_awaited(code)).for_each(optional);
        }
    }
    let what = match step.message.start {
        StartLine::Request { method, .. } if is_token(method) => format!("request=\"{}\"", method.escape_ascii()),
        _ => format!("response=\"{}\"", step.facts.status.unwrap_or_default()),
    };
    let is_needed = !keep.tags.is_empty() || keep.rseq.is_some();
    let is_optional = step.facts.status.is_some_and(|status| status < 200) && expects_more && !is_needed;
    let flags =
        [(is_optional, " optional=\"true\""), (keep.routes, " rrs=\"true\""), (keep.challenge, " auth=\"true\"")];
    let flags: String = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
    let tags = keep.tags.iter().map(|(variable, header)| {
        let short = header[..1].to_lowercase();
        (variable, format!("({header}|{short}) *:[^[:cntrl:]]*; *tag *= *([^;[:space:]]+)"))
    });
    let patterns = tags.chain(keep.rseq.iter().map(|variable| (variable, "(RSeq) *: *([0-9]+)".to_owned())));
    let search = |(variable, pattern): (&String, String)| {
        let how = "search_in=\"msg\" case_indep=\"true\"";
        format!("      <ereg regexp=\"[[:cntrl:]]{pattern}\" {how} assign_to=\"unused,unused,{variable}\"/>\n")
    };
    xml += &match patterns.map(search).collect::<String>() {
        actions if actions.is_empty() => format!("  <recv {what}{flags}/>\n"),
        actions => format!("  <recv {what}{flags}>\n    <action>\n{actions}    </action>\n  </recv>\n"),
    };
    if !keep.headers.is_empty() {
        let copy = |(variable, header): &(String, &str)| {
            format!("      <assignstr assign_to=\"{variable}\" value=\"[last_{header}:]\"/>\n")
        };
        let actions: String = keep.headers.iter().map(copy).collect();
        xml += &format!("  <nop>\n    <action>\n{actions}    </action>\n  </nop>\n");
    }
    xml
}

#[cfg(test)]
mod tests;
